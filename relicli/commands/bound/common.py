"""What every bound has: the fields that ask for a verdict, and the row."""

from decimal import Decimal
from typing import NotRequired, TypedDict

from relicli.commands.shared_fields import CONFIDENCE, CONSUMER_RISK, REQUIRE
from relicli.core.precision import complement, float_down
from relicli.core.verdict import Verdict
from relicli.inputs import kinds
from relicli.inputs.fields import Field
from relicli.report.result import Column, Table
from relicli.report.rounding import percent, reliability

TESTS = Field("tests", kinds.count(1), "The number of tests of one item.")
FAILURES = Field(
    "failures",
    kinds.count(0, kinds.MAX_FAILURES),
    "The failures in those tests, or in that time.",
    default="0",
    if_empty="and was taken as 0; write 0",
)
PLAN = Field(
    "plan",
    kinds.choice(("fixed", "first-failure", "anytime")),
    "Test counts were set beforehand, each item ran until it failed, or the tests go on.",
    default="fixed",
)
ANYTIME_PLAN = Field(
    "plan", kinds.choice(("anytime",)), "The evidence may be judged again and again as it grows."
)
TWO_SIDED = Field("two_sided", kinds.FLAG, "Give an upper bound too, at half the risk each.")
ANY_TIME = "anytime; it holds however often the evidence is judged, and whenever testing stops"
JUDGING = (CONFIDENCE, CONSUMER_RISK, REQUIRE)
# For a bound that has one plan and one method, which may still be named.
FIXED_PLAN = PLAN.of_kind(kinds.choice(("fixed",), "this bound is for tests set beforehand"))
ONE_METHOD = Field(
    "method", kinds.choice(("auto", "exact"), "this bound has one method"), "", default="auto"
)

METHOD_COLUMNS = (
    Column("confidence", "confidence", percent),
    Column("method", "method", is_text=True),
    Column("guaranteed", "confidence is", {True: "exact", False: "approximate"}.__getitem__, True),
)
# For a bound on a reliability.
BRIEF = (
    Column("lower_bound", "lower bound", reliability),
    Column("tests", "tests"),
    Column("failures", "failures"),
    Column("more_tests", "tests to go"),
)


class ComponentRow(TypedDict):
    name: str
    tests: int | None
    failures: int | None
    verdict: Verdict | None
    more_tests: int | None
    # For a running time.
    time: NotRequired[float]
    more_time: NotRequired[float | None]
    # For a life test.
    test_time: NotRequired[float]
    # For a known figure, and its rate in use if it was given as one.
    reliability: NotRequired[float]
    rate: NotRequired[float]
    # For data that enter by their own bound.
    lower_bound: NotRequired[float]
    confidence: NotRequired[float]
    acceleration: NotRequired[float]


class LowerBoundRow(TypedDict):
    """A row has all of these, whatever the evidence."""

    lower_bound: float
    estimate: float | None
    confidence: float
    method: str
    guaranteed: bool
    tests: int | None
    failures: int | None
    limiting: str | None
    more_tests: int | None
    more_time: float | None
    verdict: Verdict | None
    components: list[ComponentRow]


def bound_row(
    bound: Decimal, risk: Decimal, method: str, verdict: Verdict | None, *, guaranteed: bool
) -> LowerBoundRow:
    """The caller fills in what its kind of evidence has."""
    return LowerBoundRow(
        lower_bound=float_down(bound),
        estimate=None,
        confidence=float_down(complement(risk)),
        method=str(method),
        guaranteed=guaranteed,
        tests=None,
        failures=None,
        limiting=None,
        more_tests=None,
        more_time=None,
        verdict=verdict,
        components=[],
    )


def summary(row: LowerBoundRow, *beside_the_bound: Column) -> Table:
    bound, tests, failures, _ = BRIEF
    estimate = Column("estimate", "estimate", reliability)
    return Table([bound, *beside_the_bound, estimate, tests, failures, *METHOD_COLUMNS], [row])
