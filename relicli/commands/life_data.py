"""A file of lives as evidence: its fields, its fit, and the doubts that it raises.

The core is imported late, since it needs NumPy and the fields are needed for every start-up.
"""

from typing import TYPE_CHECKING

from relicli.commands.shared_fields import ACCELERATION, MISSION, REQUIRE, SHAPE
from relicli.core.refusal import Refusal
from relicli.errors import TooLittleData
from relicli.inputs.bare_numbers import Doubt, question
from relicli.inputs.fields import Field, Values
from relicli.inputs.kinds import DURATION_OR_ZERO
from relicli.inputs.laws import DATA_KIND
from relicli.inputs.layout import LAYOUT_FIELDS, Layout

if TYPE_CHECKING:
    from relicli.core.life.evidence import LifeEvidence

LIFE_DATA = Field(
    "life_data", DATA_KIND, "Each unit's age and whether it failed, as FILE or FILE#COLUMN."
)
INSPECTED_EVERY = Field(
    "inspected_every",
    DURATION_OR_ZERO,
    "Each failure in the data came within this time before its age; 0 says that ages are exact.",
)
LIFE_FIELDS = (LIFE_DATA, SHAPE, INSPECTED_EVERY, ACCELERATION, *LAYOUT_FIELDS)


def life_evidence(section: Values, asked: Values) -> "LifeEvidence":
    """What the `LIFE_FIELDS` of a section show. `asked` holds the mission and the requirement."""
    from relicli.core.life.data import LifeData
    from relicli.core.life.evidence import LifeEvidence
    from relicli.inputs.columns import read_lives

    given, place, shape = section.need(LIFE_DATA), section.place(LIFE_DATA), section.get(SHAPE)
    lives = read_lives(*given, place, section.reading, Layout.given(section), censored=True)
    if lives.after or INSPECTED_EVERY in section or ACCELERATION in section:
        raise place.error("only exact ages in use can be fitted")
    if lives.converted:
        doubt = Doubt.AGES_IN_OTHER_UNITS
        question(asked.sizes(MISSION), doubt, asked.reading, refuse=REQUIRE in asked)
    try:
        data = LifeData(lives.hours, lives.failed, lives.counts, lives.entries)
        return LifeEvidence.of(data, None if shape is None else float(shape))
    except Refusal as refusal:
        remedy = "" if shape else f", or give {section.spell(SHAPE)} if the shape is known"
        raise TooLittleData(place.message(f"{given.path}: {refusal}{remedy}")) from None
