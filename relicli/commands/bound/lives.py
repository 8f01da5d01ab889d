"""The reliability over a mission, and the B10 life, that lives from a test or the field show."""

from decimal import Decimal
from typing import TYPE_CHECKING, Self

from relicli.commands.bound.common import JUDGING, LowerBoundRow
from relicli.commands.life_data import LIFE_DATA, life_evidence
from relicli.commands.question import Question, frozen
from relicli.commands.shared_fields import MISSION, REQUIRE, SHAPE, clock, risk
from relicli.inputs.fields import Values
from relicli.inputs.layout import LAYOUT_FIELDS
from relicli.report.result import Result
from relicli.report.rounding import Clock

if TYPE_CHECKING:
    from relicli.core.life.evidence import LifeEvidence


class LivesRow(LowerBoundRow):
    model_bound: float | None
    free_bound: float | None
    shape: float
    shape_low: float | None
    shape_high: float | None
    scale: float | None
    b10_life: float | None
    b10_lower: float | None


@frozen
class LivesBound(Question):
    lives: "LifeEvidence"
    mission: Decimal
    risk: Decimal
    required: Decimal | None
    clock: Clock

    title = "Lives from a test or the field (Weibull, Weibayes)"
    asked_by = (LIFE_DATA,)
    fields = (LIFE_DATA, MISSION, SHAPE, *LAYOUT_FIELDS, *JUDGING)

    @classmethod
    def read(cls, values: Values) -> Self:
        mission, consumer_risk = values.need(MISSION), risk(values)
        found = life_evidence(values, values)
        return cls(found, mission, consumer_risk, values.get(REQUIRE), clock(values))

    def answer(self) -> Result[LivesRow]:
        from relicli.commands.bound.lives_answer import answer  # needs NumPy and SciPy

        return answer(self)
