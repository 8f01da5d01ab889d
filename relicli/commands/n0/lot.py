"""Acceptance sampling: how many items of one finite lot to test."""

from collections.abc import Sequence
from decimal import Decimal
from functools import partial
from typing import Self

from relicli.commands.n0 import measures
from relicli.commands.n0.goals import (
    GOOD,
    PRODUCER_RISK,
    RELIABILITY,
    RISKS,
    UNRELIABILITY,
    read_goals,
    reliabilities,
)
from relicli.commands.n0.plan import DemonstrationPlan, Design, PlanRow, Size, allowing
from relicli.commands.question import frozen
from relicli.commands.shared_fields import LOT, clock
from relicli.core.demonstration.fixed import Goal, Lot
from relicli.inputs import kinds
from relicli.inputs.fields import Values
from relicli.inputs.lists import list_of
from relicli.report.chart import Chart

_SHARE = RELIABILITY.of_kind(list_of(kinds.LOT_TARGET))
_SHARE_GOOD = measures.RELIABILITY._replace(claim="that at least {} of the lot is good")


@frozen
class LotSample(DemonstrationPlan):
    size: int

    title = "A sample from a lot"
    asked_by = (LOT,)
    fields = (_SHARE, UNRELIABILITY, *RISKS, LOT, GOOD, PRODUCER_RISK)
    subjects = ("a lot that misses", "a lot as good as")

    @classmethod
    def read(cls, values: Values) -> Self:
        goals = read_goals(values, reliabilities(values))
        return cls(goals, _SHARE_GOOD, clock(values), values.need(LOT))

    def design(self, goal: Goal) -> Design:
        target, lot = Lot.missing(self.size, goal.target), partial(Lot.meeting, self.size)
        rule = self.rule(goal, target, goal.good and lot(goal.good))
        return Design(goal, rule, Size(tests=int(rule.length), test_time=None), target, lot)

    def instruction(self, row: PlanRow) -> str:
        return (
            f"Test {row['tests']} of the {self.size} items, drawn at random, with {allowing(row)}"
        )

    def assumptions(self) -> list[str]:
        return [
            "Assumes that every item of the lot is as likely to be drawn. "
            "It says nothing of other lots."
        ]

    def charts(self, designs: Sequence[Design]) -> list[Chart]:
        """100% has no place on an axis of nines; half an item less asks for the same plan."""
        most = 1 - Decimal("0.5") / self.size
        goals = (design.goal._replace(target=min(design.goal.target, most)) for design in designs)
        return super().charts([self.design(goal) for goal in goals])
