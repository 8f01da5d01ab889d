"""Inherent availability from an MTBF and an MTTR, and the readiness for a mission."""

from decimal import Decimal
from typing import NamedTuple, Self

from relicli.commands.phrases import against_share
from relicli.commands.question import Question, frozen
from relicli.commands.readiness import charts, inputs, wording
from relicli.commands.readiness.rows import ReadinessRow, judged, rows_of
from relicli.commands.shared_fields import REQUIRE, clock
from relicli.core.precision import ZERO, complement
from relicli.core.readiness.factors import from_mean_times
from relicli.core.verdict import judge
from relicli.inputs.fields import Values
from relicli.inputs.units import HOURS_IN
from relicli.report.result import Result
from relicli.report.rounding import UP, Clock, percent_down

_NOTES = (
    "Availability is MTBF / (MTBF + MTTR), in the long run. Planned maintenance is not in it, "
    "nor any wait for parts or people that the MTTR leaves out.",
    "Assumes that a failure shows at once, and in a mission that the failure rate is constant.",
    wording.PREDICTION,
)


class _Times(NamedTuple):
    mtbf: Decimal
    mttr: Decimal
    mission: Decimal


@frozen
class FromMeanTimes(Question):
    title = "From an MTBF and an MTTR"
    asked_by = inputs.MEAN_TIMES
    fields = (*inputs.MEAN_TIMES, inputs.MISSION, inputs.VARIANTS, REQUIRE)

    cases: list[tuple[str, _Times]]
    required: Decimal | None
    clock: Clock

    @classmethod
    def read(cls, values: Values) -> Self:
        def times(case: Values, _: Values | None) -> _Times:
            case.need_all(*inputs.MEAN_TIMES)
            mission = case.get(inputs.MISSION) or ZERO
            return _Times(case.need(inputs.MTBF), case.need(inputs.MTTR), mission)

        return cls(inputs.cases(values, cls.fields, times), values.get(REQUIRE), clock(values))

    def answer(self) -> Result[ReadinessRow]:
        found = [(name, from_mean_times(*times)) for name, times in self.cases]
        base, mission = found[0][1], self.cases[0][1].mission
        rows = rows_of(found, judge(base.readiness, self.required))
        text = f"The availability is {percent_down(base.availability)}"
        if self.clock.has_unit:
            downtime = complement(base.availability) * int(HOURS_IN["year"])
            text += f" (down for {self.clock.time(downtime, UP, 3)} a year)"
        if mission:
            text += (
                f". The chance to be up and then last {self.clock.time(mission)} is "
                f"{percent_down(base.readiness)}"
            )
        return Result(
            rows,
            text + against_share(rows[0]["verdict"], self.required) + wording.best_variant(rows),
            rows[0]["verdict"],
            _NOTES,
            judged=judged(base, self.required),
            tables=wording.tables(rows, self.clock)[:1],
            charts=lambda: [charts.by_stage(rows[0], self.required)],
        )
