"""What n0 takes, and the goals that it adds up to."""

from functools import partial
from itertools import product, starmap

from relicli.commands.analysis import CONFIDENCES, CONSUMER_RISKS, LOT, MISSION, check_sweep, risks
from relicli.core.demonstration.design import Goal, Weibull
from relicli.core.demonstration.fixed import MAX_FAILURES
from relicli.inputs import kinds
from relicli.inputs.fields import Field, Values
from relicli.inputs.lists import list_of
from relicli.report.rounding import figure

RELIABILITY = Field(
    "reliability", list_of(kinds.RELIABILITY), "The reliability to demonstrate.", "R"
)
MTBF = Field("mtbf", list_of(kinds.DURATION), "The MTBF to demonstrate.", instead_of="reliability")
FAILURES = Field(
    "failures", list_of(kinds.count(0, MAX_FAILURES)), "Failures allowed.", default="0"
)
SERIES = Field(
    "series", kinds.count(1, kinds.MAX_COMPONENTS), "The target is for a chain of so many elements."
)
SHAPE = Field(
    "shape", kinds.WEIBULL_SHAPE, "The shape of a Weibull life, to trade units against test time."
)
TEST_TIME = Field("test_time", kinds.DURATION, "With a shape: how long each unit is tested.")
UNITS = Field(
    "tests",
    kinds.count(1, 10**12),
    "With a shape: how many units are tested.",
    instead_of="test_time",
)
GOOD = Field(
    "good", kinds.later("X"), "A reliability or MTBF that ought to pass. Adds the producer's risk."
)
PRODUCER_RISK = Field(
    "producer_risk",
    kinds.RISK,
    "Find the smallest plan that fails a good item no more often than this.",
)
SEQUENTIAL = Field("sequential", kinds.FLAG, "With both risks: a plan that may stop early.")

FIELDS = (
    RELIABILITY, MTBF, CONFIDENCES, CONSUMER_RISKS, FAILURES, SERIES, LOT,
    SHAPE, MISSION, TEST_TIME, UNITS, GOOD, PRODUCER_RISK, SEQUENTIAL,
)  # fmt: skip


def goals(values: Values) -> list[Goal]:
    """One for each combination of the lists, the first option varying slowest."""
    _check_combination(values)
    targets = values.get(MTBF) or values.need(RELIABILITY)
    good = values.read_as(GOOD, kinds.DURATION if MTBF in values else kinds.RELIABILITY)
    if good is not None and good <= max(targets):
        raise values.place(GOOD).error(
            f"{figure(good, digits=30)} is no better than the target, "
            f"{figure(max(targets), digits=30)}; the target is what must be demonstrated, "
            "and good is a higher value that ought to pass"
        )
    consumer_risks, producer_risk = risks(values), values.get(PRODUCER_RISK)
    if producer_risk and producer_risk + max(consumer_risks) >= 1:
        raise values.place(PRODUCER_RISK).error(
            "the two risks add up to 100% or more, which a coin toss achieves; "
            "give a risk such as 10%"
        )
    failures = [0] if producer_risk else values.need(FAILURES)
    if SERIES in values and any(failures):
        raise values.place(FAILURES).error(
            "a plan for a chain allows no failures; "
            "judge tests with failures by relicli bound --series"
        )
    check_sweep(values, targets, consumer_risks, failures)
    goal = partial(
        Goal,
        is_mtbf=MTBF in values,
        lot=values.get(LOT),
        weibull=_weibull(values),
        good=good,
        producer_risk=producer_risk,
        sequential=bool(values.get(SEQUENTIAL)),
    )
    return list(starmap(goal, product(targets, consumer_risks, failures)))


def _check_combination(values: Values) -> None:
    values.forbid(
        MTBF,
        (LOT, SHAPE, MISSION, TEST_TIME, UNITS),
        "an MTBF plan is a total test time at a constant failure rate",
    )
    values.forbid(LOT, (SHAPE, SERIES), "a lot is sampled by plain pass/fail tests")
    values.forbid(
        PRODUCER_RISK, (FAILURES,), "the plan that keeps both risks finds the failures to allow"
    )
    values.forbid(SERIES, (PRODUCER_RISK,), "a plan for a chain allows no failures")
    values.only_with(PRODUCER_RISK, GOOD)
    if values.get(SEQUENTIAL):
        values.only_with(SEQUENTIAL, GOOD, PRODUCER_RISK)
        values.forbid(
            SEQUENTIAL, (LOT, UNITS), "a sequential plan sets the number of tests as it goes"
        )
    if UNITS in values and SHAPE not in values:
        raise values.place(UNITS).error(
            "is for Weibull plans, with a shape; to see what so many tests show, "
            "use relicli bound --tests"
        )


def _weibull(values: Values) -> Weibull | None:
    for field in (MISSION, TEST_TIME):
        values.only_with(field, SHAPE)
    values.only_with(SHAPE, MISSION)
    shape = values.get(SHAPE)
    if shape is None:
        return None
    if TEST_TIME not in values and UNITS not in values:
        raise values.place(SHAPE).error(
            f"needs {values.spell(TEST_TIME)} or {values.spell(UNITS)} as well"
        )
    return Weibull(shape, values.need(MISSION), values.get(TEST_TIME), values.get(UNITS) or 0)
