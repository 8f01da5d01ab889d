"""The plan that goes on past failures, with a bound that holds whenever it stops."""

from decimal import Decimal
from functools import lru_cache
from typing import Self

from relicli.commands.shared_fields import risk
from relicli.commands.trial.plan import GOAL_FIELDS, RELIABILITY, CountedRuns, Demonstration
from relicli.core.demonstration.anytime import anytime_plan, anytime_verdict, spent_risk
from relicli.core.demonstration.fixed import PassFail
from relicli.core.limits import clopper_pearson
from relicli.core.verdict import Verdict
from relicli.inputs import kinds
from relicli.inputs.fields import Field, Values
from relicli.report.rounding import counted

PLAN = Field(
    "plan",
    kinds.choice(["anytime"], "trial ends at the first failure unless an option says otherwise"),
    "Go on past failures, until the reliability is shown or is out of reach.",
)


class Anytime(Demonstration):
    title = "Evidence that keeps growing"
    example = "relicli trial -R 95% --plan anytime --max-runs 100 -- true"
    asked_by = (PLAN,)
    fields = (*GOAL_FIELDS, PLAN)
    method = "anytime"

    @classmethod
    def read(cls, values: Values) -> Self:
        return cls(risk(values), values.need(RELIABILITY))

    @property
    def options(self) -> str:
        return f"{self.goal_options} --plan anytime"

    def length(self, failures: int) -> int:
        return _length(self.goal, failures, self.risk)

    ends_at = length

    def rejects(self, tests: int, failures: int) -> bool:
        verdict = anytime_verdict(PassFail(self.goal), Decimal(tests), failures, self.risk)
        return verdict is Verdict.ADJUST

    def lower_bound(self, tally: CountedRuns) -> Decimal:
        return clopper_pearson(tally.tests, tally.failures, spent_risk(self.risk, tally.failures))

    def why_rejected(self, tally: CountedRuns) -> str:
        return (
            f", and with {counted(tally.failures, 'failure')} in {counted(tally.tests, 'run')} "
            "even the upper limit is below the target"
        )

    def notes(self) -> list[str]:
        return ["The bound holds however often the log is judged, and whenever the runs stop."]


@lru_cache(maxsize=16)  # it is asked for before every run
def _length(target: Decimal, failures: int, risk: Decimal) -> int:
    return int(anytime_plan(PassFail(target), failures, risk).length)
