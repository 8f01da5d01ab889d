"""From a bound on some items in series to a bound on the same items in parallel."""

from decimal import Decimal
from typing import Self

from relicli.commands.bound.charts import by_channels
from relicli.commands.bound.common import (
    BRIEF,
    JUDGING,
    METHOD_COLUMNS,
    ONE_METHOD,
    PLAN,
    LowerBoundRow,
    bound_row,
    summary,
)
from relicli.commands.components import COMMON_CAUSE
from relicli.commands.phrases import against_share, at_confidence, independence_note
from relicli.commands.question import Question, frozen
from relicli.commands.shared_fields import REQUIRE, risk
from relicli.core.precision import ZERO
from relicli.core.system.worst_case import KOutOfN, from_product
from relicli.core.verdict import judge
from relicli.inputs import kinds
from relicli.inputs.fields import Field, Values
from relicli.report.result import Judged, Result
from relicli.report.rounding import counted, percent_down

SERIES_BOUND = Field(
    "series_bound",
    kinds.RELIABILITY,
    "Turn a bound on items in series into one on the same items in parallel.",
)
CHANNELS = Field("channels", kinds.count(1, kinds.MAX_CHANNELS), "How many items.")


@frozen
class SeriesBound(Question):
    in_series: Decimal
    channels: int
    common_cause: Decimal
    risk: Decimal
    required: Decimal | None

    title = "A bound that is known for the items in series"
    example = "relicli bound --series-bound 0.9 --channels 3"
    asked_by = (SERIES_BOUND,)
    fields = (SERIES_BOUND, CHANNELS, COMMON_CAUSE, PLAN, ONE_METHOD, *JUDGING)

    @classmethod
    def read(cls, values: Values) -> Self:
        values.only_with(SERIES_BOUND, CHANNELS)
        group = (values.need(SERIES_BOUND), values.need(CHANNELS), values.get(COMMON_CAUSE) or ZERO)
        return cls(*group, risk(values), values.get(REQUIRE))

    def bound(self, channels: int) -> Decimal:
        return from_product(KOutOfN(1, channels), self.in_series, self.common_cause)

    def answer(self) -> Result[LowerBoundRow]:
        bound = self.bound(self.channels)
        verdict = judge(bound, self.required)
        row = bound_row(bound, self.risk, "series-bound", verdict, guaranteed=True)
        return Result(
            [row],
            f"With {counted(self.channels, 'item')} in parallel, "
            f"the reliability is at least {percent_down(bound)} "
            f"{at_confidence(self.risk)}{against_share(verdict, self.required)}",
            verdict,
            [
                "Method: the worst way in which the series bound can be shared among the items.",
                "The confidence is that of the series bound, whatever tests gave it; "
                "it is not checked here.",
                independence_note(self.common_cause),
            ],
            judged=Judged("lower_bound", "reliability", bound, self.required),
            brief=(BRIEF[0], METHOD_COLUMNS[0]),
            tables=[summary(row)],
            charts=lambda: [by_channels(self.bound, self.channels, self.required)],
        )
