"""Inherent availability from an MTBF and an MTTR, and the readiness for a mission."""

from decimal import Decimal
from typing import NamedTuple, Self

from relicli.commands.phrases import against_share
from relicli.commands.question import Question, frozen
from relicli.commands.readiness import charts, inputs, wording
from relicli.commands.readiness.rows import CaseRow, judged, rows_of
from relicli.commands.shared_fields import REQUIRE, clock
from relicli.core.precision import ZERO, complement
from relicli.core.readiness.factors import Pool, Readiness, from_mean_times
from relicli.inputs.fields import Values
from relicli.inputs.units import HOURS_IN
from relicli.report.result import Result
from relicli.report.rounding import UP, Clock, percent_down


class _MeanTimes(NamedTuple):
    mtbf: Decimal
    mttr: Decimal | None
    mission: Decimal
    pool: Pool


def _read(values: Values, _: Values | None) -> _MeanTimes:
    values.only_with(inputs.SPARES, inputs.MISSION)
    mission = values.get(inputs.MISSION) or ZERO
    values.need_all(*[inputs.MTBF] if mission else inputs.MEAN_TIMES)
    mttr = values.get(inputs.MTTR)
    return _MeanTimes(values.need(inputs.MTBF), mttr, mission, inputs.pool(values))


@frozen
class FromMeanTimes(Question):
    title = "From an MTBF, with an MTTR or a mission"
    example = "relicli readiness --mtbf 1y --mission 3y --spares 3"
    asked_by = inputs.MEAN_TIMES
    fields = (*inputs.MEAN_TIMES, inputs.MISSION, *inputs.POOL, inputs.VARIANTS, REQUIRE)

    cases: list[tuple[str, _MeanTimes]]
    required: Decimal | None
    clock: Clock

    @classmethod
    def read(cls, values: Values) -> Self:
        return cls(inputs.cases(values, cls.fields, _read), values.get(REQUIRE), clock(values))

    def answer(self) -> Result[CaseRow]:
        found = [(name, from_mean_times(*times)) for name, times in self.cases]
        base, given = found[0][1], self.cases[0][1]
        rows = rows_of(found, self.required)
        ending = against_share(rows[0]["verdict"], self.required) + wording.best_variant(rows)
        has_mission = any(times.mission for _, times in self.cases)
        stages = ("availability", "operation") if has_mission else ("availability",)
        return Result(
            rows,
            self._sentence(base, given) + ending,
            rows[0]["verdict"],
            _notes(given),
            judged=judged(base, self.required),
            brief=wording.brief(rows[0], stages),
            tables=wording.tables(rows, self.clock, stages)[:1],
            charts=lambda: [charts.by_stage(rows[0], self.required)],
        )

    def _sentence(self, found: Readiness, given: _MeanTimes) -> str:
        lasting = f"last {self.clock.time(given.mission)}{wording.arrangement(given.pool)}"
        lasting += f" is {percent_down(found.readiness)}"
        if found.availability is None:
            return f"The chance to {lasting}"
        units = wording.arrangement(given.pool._replace(spares=0))
        text = f"The availability{units} is {percent_down(found.availability)}"
        if self.clock.has_unit:
            downtime = complement(found.availability) * int(HOURS_IN["year"])
            text += f" (down for {self.clock.time(downtime, UP, 3)} a year)"
        return f"{text}. The chance to be up and then {lasting}" if given.mission else text


def _notes(given: _MeanTimes) -> list[str]:
    if given.mttr is None:
        notes = ["Assumes that every unit works at the start: availability is left out."]
    else:
        crews = ", and that each failed unit has its own crew" * (given.pool.units > 1)
        notes = [
            "Availability is MTBF / (MTBF + MTTR), in the long run. Planned maintenance is not in "
            "it, nor any wait for parts or people that the MTTR leaves out.",
            f"Assumes that a failure shows at once{crews}.",
        ]
    if given.mission:
        notes.append(
            "Assumes a constant failure rate, and that nothing is repaired during the mission."
        )
    if given.pool.spares:
        notes.append(wording.SPARES)
    return [*notes, *wording.pool_notes(given.pool), wording.PREDICTION]
