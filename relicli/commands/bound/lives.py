"""The reliability over a mission, and the B10 life, that lives from a test or the field show."""

from decimal import Decimal
from typing import TYPE_CHECKING, Self

from relicli.commands.bound.common import JUDGING, LowerBoundRow
from relicli.commands.question import Question, frozen
from relicli.commands.shared_fields import MISSION, REQUIRE, SHAPE, clock, risk
from relicli.core.refusal import Refusal
from relicli.inputs.bare_numbers import Doubt, question
from relicli.inputs.fields import Field, Values
from relicli.inputs.laws import DATA_KIND
from relicli.inputs.layout import LAYOUT_FIELDS, Layout
from relicli.report.result import Result
from relicli.report.rounding import Clock

if TYPE_CHECKING:
    from relicli.core.life.evidence import LifeEvidence

LIFE_DATA = Field(
    "life_data", DATA_KIND, "Each unit's age and whether it failed, as FILE or FILE#COLUMN."
)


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
        from relicli.core.life.data import LifeData  # these need NumPy and SciPy
        from relicli.core.life.evidence import LifeEvidence
        from relicli.inputs.columns import read_lives

        mission, shape, consumer_risk = values.need(MISSION), values.get(SHAPE), risk(values)
        given, place = values.need(LIFE_DATA), values.place(LIFE_DATA)
        lives = read_lives(*given, place, values.reading, Layout.given(values), censored=True)
        if lives.converted:
            doubt = Doubt.AGES_IN_OTHER_UNITS
            question(values.sizes(MISSION), doubt, values.reading, refuse=REQUIRE in values)
        try:
            data = LifeData(lives.hours, lives.failed, lives.counts, lives.entries)
            found = LifeEvidence.of(data, None if shape is None else float(shape))
        except Refusal as refusal:
            remedy = "" if shape else f", or give {values.spell(SHAPE)} if the shape is known"
            raise place.error(f"{given.path}: {refusal}{remedy}") from None
        return cls(found, mission, consumer_risk, values.get(REQUIRE), clock(values))

    def answer(self) -> Result[LivesRow]:
        from relicli.commands.bound.lives_answer import answer  # needs NumPy and SciPy

        return answer(self)
