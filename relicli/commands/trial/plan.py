"""What every plan of a trial has: a rule for stopping, and the words for where the runs stand."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, ClassVar, NotRequired, TypedDict

from relicli.commands.baseline import ComparedRow
from relicli.commands.phrases import at_confidence
from relicli.commands.question import Alternative, frozen
from relicli.commands.shared_fields import CONFIDENCE, CONSUMER_RISK
from relicli.core.precision import complement, float_down, settle
from relicli.core.verdict import Verdict
from relicli.inputs import kinds
from relicli.inputs.fields import Field, Values
from relicli.report.result import Column
from relicli.report.rounding import counted, percent, reliability

if TYPE_CHECKING:
    from relicli.inputs.trial_history import History, Run

# A log of this many runs has about the largest size that can be read back.
MAX_RUNS = 10_000_000

RELIABILITY = Field("reliability", kinds.TARGET, "The reliability to demonstrate.", "R")
GOAL_FIELDS = (RELIABILITY, CONFIDENCE, CONSUMER_RISK)


class TrialComponentRow(TypedDict):
    name: str
    tests: int
    failures: int
    verdict: Verdict | None
    more_tests: int | None


class TrialRow(ComparedRow):
    lower_bound: float | None
    estimate: float | None
    confidence: float
    method: str
    guaranteed: bool
    tests: int
    failures: int
    limiting: str
    more_tests: int | None
    more_time: None
    verdict: Verdict | None
    components: list[TrialComponentRow]
    needed: int
    failure_rate: NotRequired[float | None]
    failure_rate_lower: NotRequired[float]
    failure_rate_upper: NotRequired[float]


@dataclass
class CountedRuns:
    """The runs that count, up to the failure that ends the trial if there is one."""

    plan: "TrialPlan"
    tests: int = 0
    failures: int = 0
    rejected_by: "Run | None" = None
    cut_off: int = 0  # runs that never ended, and are not among the tests

    def count(self, run: "Run") -> None:
        if self.rejected_by:
            return
        self.tests += 1
        if run.failed:
            self.failures += 1
            if self.plan.rejects(self.tests, self.failures):
                self.rejected_by = run

    def wants_another(self, history: "History") -> bool:
        """Whether one more run is needed even if all that are now running pass.

        Failures only put the end off, so no run is started that an acceptance could do without.
        """
        tests, failures = self.tests + history.in_line, self.failures + history.failures_in_line
        if self.rejected_by or (history.failures_in_line and self.plan.rejects(tests, failures)):
            return False
        return bool(history.to_repeat) or tests < min(self.plan.ends_at(failures), MAX_RUNS)

    @property
    def to_go(self) -> int | None:
        """If no more fail."""
        return None if self.rejected_by else max(0, self.plan.ends_at(self.failures) - self.tests)


@frozen
class TrialPlan(Alternative, ABC):
    risk: Decimal
    goal: Decimal | None  # the reliability that the runs are judged against

    columns: ClassVar[Sequence[Column]] = (
        Column("needed", "needed"),
        Column("lower_bound", "lower bound", reliability),
        Column("tests", "tests"),
        Column("failures", "failures"),
        Column("confidence", "confidence", percent),
        Column("method", "method", is_text=True),
        Column("guaranteed", "confidence is", lambda _: "exact", is_text=True),
    )

    @classmethod
    @abstractmethod
    def read(cls, values: Values) -> "TrialPlan": ...

    @property
    @abstractmethod
    def options(self) -> str:
        """The options that ask for just this plan, always spelt alike. The log records them."""

    @property
    @abstractmethod
    def method(self) -> str: ...

    @property
    def goal_options(self) -> str:
        goal = f"{option('reliability', self.goal)} " if self.goal else ""
        return goal + option("confidence", complement(self.risk))

    @abstractmethod
    def length(self, failures: int) -> int:
        """The plan's number of tests, as n0 gives it."""

    @abstractmethod
    def ends_at(self, failures: int) -> int:
        """The runs after which it ends, if no more fail. More failures never make them fewer."""

    @abstractmethod
    def rejects(self, tests: int, failures: int) -> bool:
        """Whether this last failure ends it. One that does would also have if it came sooner."""

    @abstractmethod
    def lower_bound(self, tally: CountedRuns) -> Decimal | None: ...

    @abstractmethod
    def sentence(self, tally: CountedRuns) -> str:
        """Without its full stop."""

    @abstractmethod
    def notes(self) -> list[str]: ...

    def resumes(self, options: str | None, failures: int) -> bool:
        """Whether it may go on from a log of that plan. The first release recorded none."""
        return options == self.options

    def verdict(self, tally: CountedRuns) -> Verdict | None:
        if tally.rejected_by:
            return Verdict.ADJUST
        return Verdict.CONTINUE if tally.to_go else Verdict.ACCEPT

    def row(self, name: str, tally: CountedRuns) -> TrialRow:
        tests, failures, verdict = tally.tests, tally.failures, self.verdict(tally)
        bound = self.lower_bound(tally)
        part = TrialComponentRow(
            name=name, tests=tests, failures=failures, verdict=verdict, more_tests=tally.to_go
        )
        return TrialRow(
            lower_bound=None if bound is None else float_down(bound),
            estimate=float_down(settle(Decimal(tests - failures) / tests)) if tests else None,
            confidence=float_down(complement(self.risk)),
            method=self.method,
            guaranteed=True,
            tests=tests,
            failures=failures,
            limiting=name,
            more_tests=tally.to_go,
            more_time=None,
            verdict=verdict,
            components=[part],
            needed=self.length(failures),
        )


@frozen
class Demonstration(TrialPlan):
    """A plan that runs until a reliability is shown, or is not going to be."""

    goal: Decimal

    @abstractmethod
    def why_rejected(self, tally: CountedRuns) -> str:
        """What follows the words "Run 7 failed"."""

    def sentence(self, tally: CountedRuns) -> str:
        goal = f"{percent(self.goal)} reliability {at_confidence(self.risk)}"
        if run := tally.rejected_by:
            return (
                f"Run {run.number} failed ({run.ending or 'as the log says'})"
                f"{self.why_rejected(tally)}; {goal} is not shown"
            )
        runs = counted(tally.tests, "run")
        if tally.failures:
            runs = f"{tally.tests - tally.failures} of {runs}"
        elif not tally.to_go and not tally.cut_off:
            runs += " in a row"
        if tally.to_go:
            return f"{runs} passed, and {tally.to_go} more must, to show {goal}"
        return f"{runs} passed, which shows {goal}"


def option(name: str, share: Decimal) -> str:
    return f"--{name} {percent(share)}"
