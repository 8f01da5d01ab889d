"""Device-hours that show a failure rate, such as 30 FIT: the plan for the MTBF 1/rate."""

from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import Self

from relicli.commands.n0 import measures
from relicli.commands.n0.goals import GOOD, PRODUCER_RISK, RISKS, SERIES, read_goals
from relicli.commands.n0.life_test import LIFE_TEST
from relicli.commands.n0.mtbf import MtbfTest
from relicli.commands.n0.plan import Design, PlanRow
from relicli.commands.shared_fields import clock
from relicli.inputs import kinds
from relicli.inputs.fields import Field, Values
from relicli.inputs.lists import list_of
from relicli.report.result import Column

RATE = Field(
    "rate",
    list_of(kinds.POSITIVE_RATE),
    "The failure rate to demonstrate, such as '30 FIT'.",
    instead_of="reliability",
)
_GOOD_RATE = replace(GOOD, kind=kinds.POSITIVE_RATE, help="")


def _inverse(value: Decimal) -> Decimal:
    return 1 / value


class RateTest(MtbfTest):
    title = "Device-hours for a failure rate"
    asked_by = (RATE,)
    fields = (RATE, *RISKS, *LIFE_TEST, _GOOD_RATE, PRODUCER_RISK, SERIES)

    @classmethod
    def read(cls, values: Values) -> Self:
        goals = read_goals(values, [_inverse(rate) for rate in values.need(RATE)], _inverse)
        said = partial(clock(values).rate, digits=12)
        measure = measures.mean_time(clock(values))._replace(
            column=Column("mtbf", "rate to show", lambda mtbf: said(1 / mtbf)),
            said=lambda mtbf: said(1 / mtbf),
            claim="a failure rate of at most {}",
        )
        return cls.for_goals(values, goals, measure)

    def row(self, design: Design) -> PlanRow:
        return {**super().row(design), "rate": float(1 / design.goal.target)}
