"""Many JUnit reports as the runs of one suite, in memory that grows with the distinct tests."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from relicli.core.system.structure import Record
from relicli.errors import InputError
from relicli.inputs.logs.junit_case import ReportedCase
from relicli.inputs.reading import Reading

MAX_DISTINCT = 1_000_000
_KEPT_RUNS = 100  # of each test, for the plot
_FAILING_AFTER = 3  # runs with no pass


@dataclass(slots=True)
class CaseHistory:
    """One test's runs."""

    key: tuple[str, str]
    runs: int = 0
    own_failures: int = 0
    # Its latest runs as bits, the last in the lowest: those that failed, and those never passed.
    failed: int = 0
    never_passed: int = 0
    without_pass: int = 0  # how many runs in a row, up to the last
    since: str = ""  # the report in which those began

    def add(self, case: ReportedCase, report: str) -> None:
        self.runs += 1
        if not (case.failures or self.failed):  # nearly always
            return
        is_down = bool(case.failures) and case.failed_at_last
        self.own_failures += bool(case.failures)
        self.failed = (self.failed << 1 | bool(case.failures)) % 2**_KEPT_RUNS
        self.never_passed = (self.never_passed << 1 | is_down) % 2**_KEPT_RUNS
        self.without_pass = self.without_pass + 1 if is_down else 0
        if self.without_pass == 1:
            self.since = report

    @property
    def state(self) -> str:
        if self.without_pass >= min(_FAILING_AFTER, self.runs):
            return "failing"
        return "flaky" if self.own_failures else "clean"

    @property
    def at_best(self) -> Record:
        """Without the trouble that may not have been its own."""
        return Record(self.runs, self.own_failures)

    def latest_outcomes(self) -> Iterator[str]:
        """The last first."""
        for back in range(min(self.runs, _KEPT_RUNS)):
            if self.failed >> back & 1:
                yield "failed" if self.never_passed >> back & 1 else "passed on a retry"
            else:
                yield "passed"


class Runs:
    """The reports are added in the order in which they were run."""

    def __init__(self) -> None:
        self._histories: dict[tuple[str, str], CaseHistory] = {}
        self.reports = self.cases = 0
        self._failed_runs = self._failed_for_all = 0
        self._failed_besides = Counter[tuple[str, str]]()  # for each test
        self._streak = self._tied = self._bearing = 0
        self.trouble: list[tuple[str, str]] = []  # the first report with any, and its case's name
        self._started: float | None = None

    def add(self, cases: Iterable[ReportedCase], report: str, started: float | None) -> None:
        self._tied = self._tied + 1 if started is not None and started == self._started else 0
        self._started, self.reports = started, self.reports + 1
        histories, ran, failed = self._histories, [], []
        for case in cases:
            if case.failures:
                failed.append(case)
            if case.is_selected and case.is_test and self._has_run(case):
                ran.append(case)
        if failed and not self._failed_runs:  # a report with the same timestamp may be later
            self._streak = max(0, self._least_runs() - self._tied)
        known = len(histories)
        for case in ran:
            if (key := case.key) not in histories:
                histories[key] = CaseHistory(key)
            histories[key].add(case, report)
        self.cases += len(ran)
        self._bearing += bool(ran or failed)
        if failed:
            self._count_failures(failed, ran, report)
        if len(histories) > known and self._failed_runs:
            self._streak = 0
        if len(histories) > MAX_DISTINCT:
            raise InputError(
                f"{report}: the reports name more than the limit of {MAX_DISTINCT:,} tests; "
                "use select"
            )

    def _has_run(self, case: ReportedCase) -> bool:
        if case.may_be_todo:  # it is none if it has run before
            return case.key in self._histories
        return bool(case.failures) or not case.skips

    def _count_failures(
        self, failed: list[ReportedCase], ran: list[ReportedCase], report: str
    ) -> None:
        """A report is one failed run, unless it repeats its tests and so holds several runs."""
        repeats = Counter(case.key for case in ran)
        self._failed_runs += min(len(failed), max(repeats.values(), default=1))
        on_all = sum(case.bears_on_all for case in failed)
        self._failed_for_all += bool(on_all)
        on_some = Counter(
            key
            for case in failed
            if not case.bears_on_all
            for key in {case.key, *(other.key for other in case.bears_on)}
        )
        for key in on_some.keys() | (repeats if on_all else ()):
            failed_runs = min(on_some[key] + on_all, repeats[key] or 1)
            self._failed_besides[key] += failed_runs - bool(on_all)
        self.trouble = self.trouble or [
            (report, case.name) for case in failed if case.bears_on_all or case.bears_on
        ]

    def _least_runs(self) -> int:
        return min((history.runs for history in self._histories.values()), default=0)

    @property
    def record(self) -> Record:
        """A test is one run of all the selected cases, so there are as many as the least has."""
        tests = self._least_runs()
        failures = min(self._failed_runs, tests)
        return Record(tests, failures, min(self._streak, tests - failures) if failures else tests)

    @property
    def at_best(self) -> Record:
        """For a baseline, which must not look worse than it was. Like reports give `record`."""
        histories = self._histories.values()
        if {history.runs for history in histories} == {self._bearing}:
            return self.record
        return Record(max(h.runs for h in histories), max(h.own_failures for h in histories))

    @property
    def distinct(self) -> int:
        return len(self._histories)

    def tell(self, reading: Reading) -> None:
        """How `record` was counted."""
        named, tests = self.by_name(), self._least_runs()
        if len(named) > 1:
            reading.note(
                f"A test is one run of all {len(named):,} cases, and fails if any of them does."
            )
        if (most := max((history.runs for history in named.values()), default=0)) > tests:
            least = next(name for name, history in named.items() if history.runs == tests)
            reading.caveats.append(
                f"The tests are limited by {least}, which has {tests:,} of the {most:,} runs; "
                "the failures of all count."
            )

    def record_of(self, history: CaseHistory) -> Record:
        """As `record` would be if only this test were selected, but for the order."""
        failures = self._failed_for_all + self._failed_besides[history.key]
        return Record(history.runs, min(failures, history.runs))

    def by_name(self) -> dict[str, CaseHistory]:
        """Each name is one that `select` matches."""
        named: dict[str, CaseHistory] = {}
        for (group, name), history in self._histories.items():
            label = name.strip() if group in ("", name) else f"{group}::{name}"
            while label in named:
                label += " (again)"
            named[label] = history
        return named
