"""What a plan is to demonstrate: the fields that most plans share, and the goals that they make."""

from collections.abc import Callable
from decimal import Decimal
from itertools import product

from relicli.commands.shared_fields import CONFIDENCES, CONSUMER_RISKS, check_sweep, risks
from relicli.core.demonstration.fixed import MAX_FAILURES, Goal
from relicli.core.precision import complement
from relicli.inputs import kinds
from relicli.inputs.fields import Field, Values
from relicli.inputs.lists import list_of

RELIABILITY = Field("reliability", list_of(kinds.TARGET), "The reliability to demonstrate.", "R")
UNRELIABILITY = Field(
    "unreliability",
    list_of(kinds.UNRELIABILITY),
    "The same as a failure probability, such as 1/500.",
    instead_of="reliability",
)
TARGETS = (RELIABILITY, UNRELIABILITY)
FAILURES = Field(
    "failures", list_of(kinds.count(0, MAX_FAILURES)), "Failures allowed.", default="0"
)
GOOD = Field("good", kinds.RELIABILITY, "A value that ought to pass. Adds the producer's risk.")
PRODUCER_RISK = Field(
    "producer_risk",
    kinds.RISK,
    "Find the smallest plan that fails a good item no more often than this.",
)
SERIES = Field(
    "series", kinds.count(1, kinds.MAX_COMPONENTS), "The target is for a chain of so many elements."
)
PLAN = Field("plan", kinds.choice(("fixed", "anytime")), "")
RISKS = (CONFIDENCES, CONSUMER_RISKS, FAILURES, PLAN)


def reliabilities(values: Values) -> list[Decimal]:
    if UNRELIABILITY in values:
        return [complement(chance) for chance in values.need(UNRELIABILITY)]
    return values.need(RELIABILITY)


def read_goals(
    values: Values,
    targets: list[Decimal],
    as_target: Callable[[Decimal], Decimal] = Decimal,
    failures: list[int] | None = None,
) -> list[Goal]:
    """One for each combination of the lists, the first option varying slowest.

    `as_target` turns the good value into the targets' terms. A question that does not take
    failures gives its own.
    """
    values.forbid(
        PRODUCER_RISK, (FAILURES,), "the plan that keeps both risks finds the failures to allow"
    )
    values.forbid(SERIES, (PRODUCER_RISK,), "a plan for a chain allows no failures")
    values.only_with(PRODUCER_RISK, GOOD)
    good, producer_risk = values.get(GOOD), values.get(PRODUCER_RISK)
    if good is not None and (good := as_target(good)) <= max(targets):
        raise values.place(GOOD).error(
            f"{values.place(GOOD).text()} is no better than the target; the target is what must "
            "be demonstrated, and good is a better value that ought to pass"
        )
    consumer_risks = risks(values)
    if producer_risk and producer_risk + max(consumer_risks) >= 1:
        raise values.place(PRODUCER_RISK).error(
            "the two risks add up to 100% or more, which a coin toss achieves; "
            "give a risk such as 10%"
        )
    failures = failures or ([0] if producer_risk else values.need(FAILURES))
    if SERIES in values and any(failures):
        raise values.place(FAILURES).error(
            "a plan for a chain allows no failures; "
            "judge tests with failures by relicli bound --series"
        )
    check_sweep(values, targets, consumer_risks, failures)
    return [Goal(*each, good, producer_risk) for each in product(targets, consumer_risks, failures)]
