"""An interval for one item's reliability, with half the risk on each side."""

from decimal import Decimal
from typing import Self

from relicli.commands.bound.common import (
    FIXED_PLAN,
    JUDGING,
    ONE_METHOD,
    TWO_SIDED,
    LowerBoundRow,
)
from relicli.commands.bound.system import SystemBound
from relicli.commands.bound.system_evidence import SOURCE_FIELDS
from relicli.commands.phrases import against_share, at_confidence
from relicli.core.limits import upper_reliability
from relicli.core.precision import float_up
from relicli.core.system.judgement import Judgement
from relicli.inputs.fields import Values
from relicli.report.result import Column, Table
from relicli.report.rounding import percent, percent_down, reliability_up


class IntervalRow(LowerBoundRow):
    upper_bound: float | None


class TwoSidedBound(SystemBound):
    title = "An interval"
    asked_by = (TWO_SIDED,)
    counts_only = True
    fields = (*SOURCE_FIELDS, FIXED_PLAN, ONE_METHOD, TWO_SIDED, *JUDGING)

    @classmethod
    def read(cls, values: Values) -> Self:
        asked = super().read(values)
        if asked.is_system:
            raise values.place(TWO_SIDED).error(
                "is for one item, and a system has a lower bound only; leave it out"
            )
        return asked

    @property
    def upper(self) -> Decimal:
        (record,) = self.evidence.counts.values()
        return upper_reliability(record.tests, record.failures, self.risk / 2)

    def judged(self, risk: Decimal, required: Decimal | None) -> Judgement:
        return super().judged(risk / 2, required)

    def row(self, judgement: Judgement) -> IntervalRow:
        return {**super().row(judgement), "upper_bound": float_up(self.upper)}

    def sentence(self, judgement: Judgement) -> str:
        upper = percent(Decimal(reliability_up(self.upper)))
        return (
            f"The tests show that the reliability is from {percent_down(judgement.lower_bound)} "
            f"to {upper} {at_confidence(self.risk)}"
            f"{against_share(judgement.verdict, self.required)}"
        )

    def method(self) -> str:
        return "exact (Clopper-Pearson), with half the risk on each side"

    def summary(self, row: LowerBoundRow) -> Table:
        table = super().summary(row)
        lower, *rest = table.columns
        upper = Column("upper_bound", "upper bound", reliability_up)
        return table._replace(columns=[lower, upper, *rest])
