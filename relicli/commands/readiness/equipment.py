"""Readiness from the equipment: its subsystems and its maintenance."""

import math
from decimal import Decimal
from typing import TYPE_CHECKING, Self

from relicli.commands.phrases import independence_note
from relicli.commands.question import Question, frozen
from relicli.commands.readiness import charts, inputs, wording
from relicli.commands.readiness.rows import CaseRow, judged, rows_of
from relicli.commands.sampled import refuse_layout, risk_if
from relicli.commands.shared_fields import CONFIDENCE, CONSUMER_RISK, REQUIRE, clock
from relicli.core.precision import ZERO
from relicli.core.verdict import judge
from relicli.inputs.fields import Values
from relicli.inputs.laws import DataLaw
from relicli.report.result import Result
from relicli.report.rounding import Clock

if TYPE_CHECKING:
    from relicli.core.readiness.equipment import Equipment, ReadinessModel


@frozen
class FromEquipment(Question):
    title = "From the equipment"
    example = "relicli readiness FILE"
    asked_by = (inputs.SUBSYSTEMS, inputs.MAINTENANCE)
    fields = (*inputs.EQUIPMENT, inputs.VARIANTS, CONFIDENCE, CONSUMER_RISK, REQUIRE)

    cases: "list[tuple[str, ReadinessModel]]"
    risk: Decimal
    required: Decimal | None
    clock: Clock

    @classmethod
    def read(cls, values: Values) -> Self:
        from relicli.commands.readiness import model  # needs NumPy and SciPy

        def equipment(case: Values, variant: Values | None) -> "tuple[Values, Equipment]":
            return case, model.read_equipment(case, inputs.subsystems(values, variant))

        checked = inputs.cases(values, cls.fields, equipment)
        fitted = any(isinstance(case.get(inputs.DEMAND), DataLaw) for _, (case, _) in checked)
        if not fitted:
            refuse_layout(values, inputs.DEMAND)
        used = risk_if(values, has_sample=fitted)
        cases = [(name, model.with_demand(*case)) for name, case in checked]
        return cls(cases, used, values.get(REQUIRE), clock(values))

    def judgement(self) -> Result:
        found = self.cases[0][1].analyse(self.risk)
        verdict = judge(found.shown, self.required)
        return Result([], "", verdict, judged=judged(found, self.required))

    def answer(self) -> Result[CaseRow]:
        found = [(name, case.advise(self.risk)) for name, case in self.cases]
        rows = rows_of(found, self.required)
        model = self.cases[0][1]
        assuming = ", if the time of the call follows a Weibull distribution"
        return Result(
            rows,
            wording.answer(rows, "the system does its job", self.risk, self.required, assuming),
            rows[0]["verdict"],
            _notes(model.equipment, is_bounded=rows[0]["lower_bound"] is not None),
            judged=judged(found[0][1], self.required),
            times=("optimal_interval",),
            brief=wording.brief(rows[0]),
            tables=wording.tables(rows, self.clock),
            charts=lambda: [
                charts.over_the_cycle(rows[0], model, self.required, self.clock),
                *charts.weak_spots(rows[0]),
            ],
        )


def _notes(equipment: "Equipment", *, is_bounded: bool) -> list[str]:
    notes = [
        wording.PRODUCT,
        "Assumes that every subsystem is needed, that they fail independently at constant rates, "
        "and that nothing is repaired during the mission.",
    ]
    if any(part.spares for part in equipment.subsystems):
        notes.append(wording.SPARES)
    if any(part.units > part.need for part in equipment.subsystems):
        notes.append(independence_note(ZERO))
    if equipment.interval < math.inf:
        notes.append(
            "Maintenance leaves everything as new, and a call that comes during it is lost."
        )
    if is_bounded:
        return [*notes, "The bound allows for the sample of calls. The rates are taken as exact."]
    return [*notes, wording.PREDICTION]
