"""Making the runs, several at once if asked. Each has a thread that waits for it.

All else happens in the main thread, which takes results and interrupts from one queue. So an
interrupt never falls between a run's start or end and its row in the log.
"""

import math
import signal
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from queue import Empty, SimpleQueue
from typing import NamedTuple

from relicli.errors import InputError
from relicli.inputs.trial_log import FAIL, OVERDUE, PASS, SKIP, START
from relicli.rig.kept_output import KeptOutput
from relicli.rig.log import Log
from relicli.rig.process import Finished, Process

# A run is overdue at this multiple of the longest pass, but not before so many seconds.
_OVERDUE_FACTOR, _OVERDUE_LEAST = 3, 1.0
STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT)
_TICK = 0.1  # seconds between looks for overdue runs


class Settings(NamedTuple):
    command: Sequence[str]
    jobs: int
    timeout: float  # in seconds, like the pause
    pause: float
    max_runs: float
    output_folder: str | None


@dataclass
class _Job:
    process: Process
    started: str
    output: KeptOutput | None
    is_overdue: bool = False


class Runner:
    def __init__(self, settings: Settings, log: Log, warn: Callable[[str], None]) -> None:
        self._settings, self._log, self._warn = settings, log, warn
        self._jobs: dict[int, _Job] = {}
        self._ends: SimpleQueue[Future[Finished] | None] = SimpleQueue()  # None: an interrupt
        self._free_from = deque([-math.inf] * settings.jobs)  # for each idle job, after its pause
        self._obstacles: list[str] = []  # after one, no run is started
        self.made = 0

    def run(self, is_wanted: Callable[[], bool], failed: Callable[[Finished], None]) -> None:
        """Start runs while one more is wanted. Each that has started is seen to its end."""
        with self._signals(), ThreadPoolExecutor(self._settings.jobs) as threads:
            try:
                while (wait := self._start_what_is_due(is_wanted, threads)) is not None:
                    if (run := self._next_end(wait)) and not run.passed:
                        failed(run)
                    self._mark_overdue()
            finally:
                for job in self._jobs.values():
                    job.process.kill()
                threads.shutdown()
                for job in self._jobs.values():
                    self._warn_of(job.process.survival)
        if self._obstacles:
            raise InputError(*self._obstacles)

    def _warn_of(self, *problems: str | None) -> None:
        for problem in filter(None, problems):
            self._warn(problem)

    def _record(
        self, kind: str, number: int, started: str, seconds: float | None = None, ending: str = ""
    ) -> bool:
        """If the log cannot take it, the other runs are still seen to their end."""
        try:
            self._log.add(kind, number, started, seconds, ending)
        except InputError as error:
            self._obstacles += error.problems
            return False
        return True

    @contextmanager
    def _signals(self) -> Iterator[None]:
        # Where SIGCHLD is ignored, the system throws exit statuses away and Python reports 0.
        before = {signal.SIGCHLD: signal.signal(signal.SIGCHLD, signal.SIG_DFL)}
        for stop in STOP_SIGNALS:
            if signal.getsignal(stop) is not signal.SIG_IGN:  # as under nohup
                before[stop] = signal.signal(stop, lambda *_: self._ends.put(None))
        try:
            yield
        finally:
            for number, handler in before.items():
                signal.signal(number, handler)

    def _start_what_is_due(
        self, is_wanted: Callable[[], bool], threads: ThreadPoolExecutor
    ) -> float | None:
        """How long to wait before looking again, or None when all is done."""
        while self._ends.empty():
            may_start = self._free_from and self.made < self._settings.max_runs
            if self._obstacles or not may_start or not is_wanted():
                return _TICK if self._jobs else None
            if (rest := self._free_from[0] - time.monotonic()) > 0:
                return min(rest, _TICK)
            self._start(self._log.history.next_number, threads)
        return 0

    def _start(self, number: int, threads: ThreadPoolExecutor) -> None:
        settings, output = self._settings, None
        started = datetime.now(UTC).isoformat(timespec="seconds")
        if not self._record(START, number, started):
            return
        try:
            output = KeptOutput(settings.output_folder, number) if settings.output_folder else None
            process = Process(settings.command, number)
        except InputError as error:
            self._obstacles += error.problems
            self._record(SKIP, number, started, ending="could not be started")
            if output:
                output.close(keep=False)
            return
        self._jobs[number] = _Job(process, started, output)
        self._free_from.popleft()
        self.made += 1
        copy = output.write if output else lambda _: None
        threads.submit(process.follow, settings.timeout, copy).add_done_callback(self._ends.put)

    def _next_end(self, wait: float) -> Finished | None:
        try:
            end = self._ends.get(timeout=wait)
        except Empty:
            return None
        if end is None:
            raise KeyboardInterrupt
        run = end.result()
        job = self._jobs.pop(run.number)
        self._record(PASS if run.passed else FAIL, run.number, job.started, run.seconds, run.ending)
        self._free_from.append(time.monotonic() + self._settings.pause)
        if job.output:
            job.output.close(keep=not run.passed)
        if not run.passed:
            self._warn_of(job.process.survival, job.output.problem if job.output else None)
        return run

    def _mark_overdue(self) -> None:
        """Only now can it be said: a kill would leave no time to."""
        if (longest := self._log.history.longest_pass) is None:
            return
        due = max(_OVERDUE_LEAST, _OVERDUE_FACTOR * longest)
        for number, job in self._jobs.items():
            if not job.is_overdue and job.process.age > due:
                job.is_overdue = True
                self._record(OVERDUE, number, job.started, job.process.age)
