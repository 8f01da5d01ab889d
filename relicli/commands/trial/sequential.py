"""n0's sequential probability ratio test, followed run by run."""

from bisect import bisect_left
from operator import attrgetter
from typing import Self

from relicli.commands.question import frozen
from relicli.commands.shared_fields import risk
from relicli.commands.trial.fixed import Producer, TwoRisks
from relicli.commands.trial.plan import RELIABILITY, CountedRuns, Demonstration
from relicli.core.demonstration.fixed import PassFail
from relicli.core.demonstration.sequential import Look, SequentialPlan, sequential_plan
from relicli.inputs import kinds
from relicli.inputs.fields import Field, Values
from relicli.report.result import Column
from relicli.report.rounding import counted

SEQUENTIAL = Field(
    "sequential", kinds.FLAG, "With --good and --producer-risk: judge after each run."
)


@frozen
class Sequential(Demonstration):
    producer: Producer
    plan: SequentialPlan

    title = "A plan that may stop early (SPRT)"
    example = "relicli trial -R 0.8 --good 0.95 --producer-risk 0.1 --sequential -- true"
    asked_by = (SEQUENTIAL,)
    fields = (*TwoRisks.fields, SEQUENTIAL)
    method = "sequential"
    columns = (Column("needed", "runs at most"), *Demonstration.columns[1:])

    @classmethod
    def read(cls, values: Values) -> Self:
        target, consumer_risk = values.need(RELIABILITY), risk(values)
        producer = Producer.read(values, target, consumer_risk)
        plan = sequential_plan(
            PassFail(target),
            PassFail(producer.good),
            consumer_risk,
            producer.risk,
            producer.fixed_plan(target, consumer_risk),
        )
        return cls(consumer_risk, target, producer, plan)

    @property
    def options(self) -> str:
        return f"{self.goal_options} {self.producer.options} --sequential"

    def length(self, failures: int) -> int:
        return self.plan.looks[-1].at

    def ends_at(self, failures: int) -> int:
        return self._first_look("accept", failures).at

    def rejects(self, tests: int, failures: int) -> bool:
        return failures >= self._first_look("at", tests).reject

    def _first_look(self, rising: str, least: int) -> Look:
        looks = self.plan.looks
        return looks[bisect_left(looks, least, hi=len(looks) - 1, key=attrgetter(rising))]

    def lower_bound(self, tally: CountedRuns) -> None:
        return None

    def why_rejected(self, tally: CountedRuns) -> str:
        return f", which makes {tally.failures} in {counted(tally.tests, 'run')}, too many so soon"

    def notes(self) -> list[str]:
        return [
            "The results decide when a sequential test stops, so a fixed plan's bound would "
            "flatter them, and none is given.",
            self.producer.note(self.plan.at_good.rejected),
        ]
