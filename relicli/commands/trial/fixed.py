"""Plans of a fixed length with so many failures allowed, stopped once the verdict is certain."""

import re
from decimal import Decimal
from typing import NamedTuple, Self

from relicli.commands.question import frozen
from relicli.commands.shared_fields import risk
from relicli.commands.trial.plan import GOAL_FIELDS, RELIABILITY, CountedRuns, Demonstration, option
from relicli.core.demonstration.fixed import (
    MAX_FAILURES,
    PassFail,
    Plan,
    shortest_plan,
    two_risk_plan,
)
from relicli.core.limits import clopper_pearson
from relicli.core.precision import ZERO, complement
from relicli.inputs import kinds
from relicli.inputs.fields import Field, Values
from relicli.report.rounding import counted, percent, percent_up

FAILURES = Field(
    "failures",
    kinds.count(0, MAX_FAILURES),
    "Allow so many failures, and stop once the verdict is certain.",
)
GOOD = Field("good", kinds.RELIABILITY, "A higher reliability, which ought to pass.")
PRODUCER_RISK = Field(
    "producer_risk",
    kinds.RISK,
    "Follow the smallest plan that fails a good program no more often than this.",
)
_SHARE = r"([0-9]+(?:\.[0-9]+)?)%"
_GOAL_ALONE = re.compile(f"--reliability {_SHARE} --confidence {_SHARE}")


@frozen
class FixedPlan(Demonstration):
    plan: Plan

    @classmethod
    def read(cls, values: Values) -> "FixedPlan":
        goal, consumer_risk = values.need(RELIABILITY), risk(values)
        plan = shortest_plan(PassFail(goal), values.get(FAILURES) or 0, consumer_risk)
        return (AllowedFailures if plan.failures else PassesInARow)(consumer_risk, goal, plan)

    @property
    def method(self) -> str:
        return "exact" if self.plan.failures else "first-failure"

    def length(self, failures: int) -> int:
        return int(self.plan.length)

    def ends_at(self, failures: int) -> int:
        """The rest of the plan's runs could all fail."""
        return int(self.plan.length) - self.plan.failures + failures

    def rejects(self, tests: int, failures: int) -> bool:
        return failures > self.plan.failures

    def lower_bound(self, tally: CountedRuns) -> Decimal:
        """Exact where the outcomes rank by the failures of an acceptance, and below those by how
        late the rejection came. A trial that is not over gets the worst that may yet come."""
        tests, failures = tally.tests, tally.failures
        if tally.to_go != 0:
            tests, failures = tests - bool(tally.rejected_by), self.plan.failures
        return clopper_pearson(tests, failures, self.risk) if tests > failures else ZERO

    def why_rejected(self, tally: CountedRuns) -> str:
        return f", one more than the {self.plan.failures} allowed" if self.plan.failures else ""

    def notes(self) -> list[str]:
        if not self.plan.failures:
            return []
        return [
            f"The plan allows {counted(self.plan.failures, 'failure')} in "
            f"{counted(int(self.plan.length), 'run')}, and stops once the verdict is certain."
        ]


class PassesInARow(FixedPlan):
    title = "Passes in a row (the other plans take these options too)"
    example = "relicli trial -R 90% -- true"
    asked_by = (RELIABILITY,)
    fields = GOAL_FIELDS

    @property
    def options(self) -> str:
        return self.goal_options

    def resumes(self, options: str | None, failures: int) -> bool:
        """Its bound holds whenever it stops, so its goal may change: after a failure, only up."""
        if options is None or options == self.options:
            return True
        before, now = _GOAL_ALONE.fullmatch(options), (self.goal, complement(self.risk))
        if before is None:
            return False
        pairs = zip(before.groups(), now, strict=True)
        return not failures or all(Decimal(old) <= 100 * new for old, new in pairs)


class AllowedFailures(FixedPlan):
    title = "Some failures allowed"
    example = "relicli trial -R 90% --failures 1 -- true"
    asked_by = (FAILURES,)
    fields = (*GOAL_FIELDS, FAILURES)

    @property
    def options(self) -> str:
        return f"{self.goal_options} --failures {self.plan.failures}"


class Producer(NamedTuple):
    """A reliability that ought to pass, and the most that it may risk failing."""

    good: Decimal
    risk: Decimal

    @classmethod
    def read(cls, values: Values, target: Decimal, consumer_risk: Decimal) -> Self:
        values.need_all(GOOD, PRODUCER_RISK)
        producer = cls(values.need(GOOD), values.need(PRODUCER_RISK))
        if producer.good <= target:
            raise values.place(GOOD).error(
                f"{percent(producer.good)} is no better than the reliability to demonstrate, "
                f"{percent(target)}; give a higher one that ought to pass"
            )
        if producer.risk + consumer_risk >= 1:
            raise values.place(PRODUCER_RISK).error(
                "the two risks add up to 100% or more; give a risk such as 10%"
            )
        return producer

    @property
    def options(self) -> str:
        return f"{option('good', self.good)} {option('producer-risk', self.risk)}"

    def fixed_plan(self, target: Decimal, consumer_risk: Decimal) -> Plan:
        return two_risk_plan(PassFail(target), PassFail(self.good), consumer_risk, self.risk)

    def note(self, chance_to_fail: Decimal | float) -> str:
        return (
            f"A program as good as {percent(self.good)} fails this plan with a chance of "
            f"{percent_up(chance_to_fail)}. Passing does not show {percent(self.good)}."
        )


@frozen
class TwoRisks(FixedPlan):
    producer: Producer

    title = "The smallest plan that keeps both risks"
    example = "relicli trial -R 80% --good 95% --producer-risk 10% -- true"
    asked_by = (PRODUCER_RISK, GOOD)
    fields = (*GOAL_FIELDS, GOOD, PRODUCER_RISK)

    @classmethod
    def read(cls, values: Values) -> Self:
        target, consumer_risk = values.need(RELIABILITY), risk(values)
        producer = Producer.read(values, target, consumer_risk)
        return cls(consumer_risk, target, producer.fixed_plan(target, consumer_risk), producer)

    @property
    def options(self) -> str:
        return f"{self.goal_options} {self.producer.options}"

    def notes(self) -> list[str]:
        chance = self.plan.chance_to_fail(PassFail(self.producer.good))
        return [*super().notes(), self.producer.note(chance)]
