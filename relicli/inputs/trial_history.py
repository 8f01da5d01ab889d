"""Which runs of a trial's log count, and in what order. `trial` and `bound` both go by this.

- Runs count in the order in which they started, so a quick pass waits for a slow run before it.
- A run that never ended keeps its place for the next call, which makes it again. If it was
  overdue, it hung, and is a failure.
- A pass counts only for the program that made it. A failure counts whatever made it.
"""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import IO

from relicli.errors import InputError, quoted
from relicli.inputs import trial_log
from relicli.inputs.fields import folded
from relicli.inputs.kinds import MAX_COMPONENTS
from relicli.inputs.reading import Reading
from relicli.inputs.trial_log import CALL, FAIL, OVERDUE, PASS, SKIP, START, Event, Torn, TrialCall

HUNG = "it hung, and never ended"
_MOST_ROWS_NAMED = 5


@dataclass(slots=True)
class Run:
    number: int
    row: int = 0  # of its latest start
    failed: bool | None = None  # None until it has ended
    ending: str = ""
    is_overdue: bool = False
    counts: bool = True


class History:
    """One component's runs. `take` is given its rows in turn, and returns the runs now counted."""

    def __init__(self, name: str, program: str | None) -> None:
        self.name, self._program = name, program
        self._call: TrialCall | None = None
        self.last_call: TrialCall | None = None  # of those that made a run
        self._last_number = 0
        self.longest_pass: float | None = None  # in seconds
        # The runs from the first one with no result on: how many, and how many have failed.
        self._line: deque[Run] = deque()
        self.in_line = self.failures_in_line = 0
        self._running: dict[int, Run] = {}
        self.to_repeat: dict[int, Run] = {}
        # The rows at which the runs that never ended were started.
        self.cut_off: list[int] = []
        self.hung: list[int] = []
        self.other_programs: dict[str, None] = {}
        self.failures = self.passes_left_out = self.of_no_known_program = 0

    @property
    def has_runs(self) -> bool:
        return bool(self.last_call or self.of_no_known_program)

    @property
    def next_number(self) -> int:
        return min(self.to_repeat, default=self._last_number + 1)

    def take(self, event: Event) -> list[Run]:
        counted = []
        if event.kind == START:
            if event.run in self._running:  # the row of its call has been removed
                counted = self.end_call()
            run = self._place(event.run)
            run.row, run.is_overdue = event.row, False
            self._running[run.number] = run
        elif event.kind in (PASS, FAIL):
            number = event.run
            self._end(
                self._running.pop(number) if number in self._running else self._place(number), event
            )
            counted = self._counted()
        elif event.kind == CALL:
            counted = self.end_call()
            self._call = TrialCall.read(event.ending)
        elif event.kind == OVERDUE and event.run in self._running:
            self._running[event.run].is_overdue = True
        elif event.kind == SKIP and event.run in self._running:
            self.to_repeat[event.run] = self._running.pop(event.run)
        return counted

    def end_call(self) -> list[Run]:
        """What is still running has never ended."""
        for run in self._running.values():
            self.last_call = self._call
            if run.is_overdue:
                self.hung.append(run.row)
                self._fail(run, HUNG)
            else:
                self.cut_off.append(run.row)
                self.to_repeat[run.number] = run
        self._running.clear()
        return self._counted()

    def waiting_failures(self) -> list[Run]:
        """Those behind a run with no result. They count even so, and the passes there do not."""
        return [run for run in self._line if run.failed]

    def torn_failure(self) -> Event:
        """The row for a failure that was cut short: of the earliest run that it may be of."""
        number = min(self._running, default=self.next_number)
        return Event(0, FAIL, self.name, number, ending="cut short")

    def _place(self, number: int | None) -> Run:
        if number in self.to_repeat:
            return self.to_repeat.pop(number)
        self._line.append(run := Run(number or self._last_number + 1))
        self._last_number = max(self._last_number, run.number)
        self.in_line += 1
        return run

    def _end(self, run: Run, event: Event) -> None:
        call = self.last_call = self._call
        is_own = call is None or call.program == self._program
        if call is None:
            self.of_no_known_program += 1
        elif not is_own:
            self.other_programs[call.program] = None
        if event.kind == FAIL:
            self._fail(run, event.ending)
        elif is_own:
            run.failed = False
            with suppress(ValueError):
                self.longest_pass = max(self.longest_pass or 0.0, float(event.seconds))
        else:
            run.failed, run.counts = False, False
            self.passes_left_out += 1
            self.in_line -= 1

    def _fail(self, run: Run, ending: str) -> None:
        run.failed, run.ending = True, ending
        self.failures += 1
        self.failures_in_line += 1

    def _counted(self) -> list[Run]:
        counted = []
        while self._line and (failed := self._line[0].failed) is not None:
            if (run := self._line.popleft()).counts:
                counted.append(run)
                self.in_line -= 1
                self.failures_in_line -= failed
        return counted

    def warnings(self, file: str, *, is_in_use: bool = False) -> Iterator[str]:
        if is_in_use and (unended := sorted(self.hung + self.cut_off)):
            overdue = "; one that is overdue counts as a failure" if self.hung else ""
            yield (
                f"{file}: its trial is still running, with no result yet for {_runs(unended)}"
                f"{overdue}. Judge the log once the trial has ended"
            )
        if self.hung and not is_in_use:
            yield (
                f"{file}: {_runs(self.hung)} never ended, and had far outlasted every pass. That "
                "is a hang, and counts as a failure; if the program was not to blame, change "
                "start to skip there"
            )
        if self.cut_off and not is_in_use:
            yield (
                f"{file}: {_runs(self.cut_off)} never ended. Such a run is no test, but if the "
                "program hung or brought the machine down, leaving it out voids the bound; "
                "change start there to fail if so, and to skip if not"
            )
        if self.other_programs:
            yield (
                f"{file} holds runs of another program than {quoted(self._program or '')}: "
                f"{', '.join(map(quoted, self.other_programs))}. Their failures count, and their "
                f"passes ({self.passes_left_out}) do not; start a new log for a new program"
            )


def _runs(rows: list[int]) -> str:
    if len(rows) == 1:
        return f"1 run (row {rows[0]})"
    more = ", ..." if len(rows) > _MOST_ROWS_NAMED else ""
    return f"{len(rows)} runs (rows {', '.join(map(str, rows[:_MOST_ROWS_NAMED]))}{more})"


def read_tests(
    stream: IO[bytes], file: str, selector: Callable[[list[str]], bool] | None, reading: Reading
) -> Iterator[tuple[str, bool]]:
    """Each run that counts for the last program of its component: the name, and if it failed."""
    is_in_use = trial_log.is_in_use(file)
    programs = {folded(name): last for name, last in trial_log.last_programs(stream).items()}
    histories: dict[str, History] = {}

    @lru_cache(maxsize=MAX_COMPONENTS)
    def history_of(name: str) -> History | None:
        if selector and not selector([name]):
            return None
        if len(histories) > MAX_COMPONENTS:
            raise InputError(
                f"{file} names more than the limit of {MAX_COMPONENTS:,} components; use select"
            )
        return histories.setdefault(folded(name), History(name, programs.get(folded(name))))

    name = ""
    for event in trial_log.read_events(stream, file):
        if isinstance(event, Torn):
            reading.warn(event.warning(file))
            if event.is_failure and (history := history_of(event.component or name)):
                yield from _tests(history, history.take(history.torn_failure()))
            elif event.is_failure and event.component is None:  # it may be of any component
                yield name, True
        elif history := history_of(name := event.component):
            for run in history.take(event):
                yield history.name, bool(run.failed)
    for history in histories.values():
        yield from _tests(history, [*history.end_call(), *history.waiting_failures()])
        for warning in history.warnings(file, is_in_use=is_in_use):
            reading.warn(warning)
        if history.last_call and (plan := history.last_call.open_ended_plan):
            reading.open_ended_logs[file] = plan


def _tests(history: History, runs: list[Run]) -> Iterator[tuple[str, bool]]:
    return ((history.name, bool(run.failed)) for run in runs)
