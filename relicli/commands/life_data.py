"""A file of lives as evidence: its fields, its fit, and the doubts that it raises.

The core is imported late, since it needs NumPy and the fields are needed for every start-up.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from relicli.commands.shared_fields import ACCELERATION, MISSION, REQUIRE, SHAPE, clock
from relicli.core.refusal import Refusal
from relicli.errors import TooLittleData
from relicli.inputs.acceleration import Acceleration
from relicli.inputs.bare_numbers import Doubt, question
from relicli.inputs.fields import Field, Values
from relicli.inputs.kinds import DURATION_OR_ZERO
from relicli.inputs.laws import DATA_KIND, DataLaw
from relicli.inputs.layout import LAYOUT_FIELDS, Layout
from relicli.inputs.node import Node
from relicli.inputs.reading import Size
from relicli.report.rounding import DOWN, UP, figure

if TYPE_CHECKING:
    from relicli.core.life.data import LifeData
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
    """What the `LIFE_FIELDS` of a section show. `asked` holds the mission and the requirement.

    Doubts become warnings of the reading. Data that give no fit raise `TooLittleData`.
    """
    from relicli.core.life.evidence import LifeEvidence

    given, place, shape = section.need(LIFE_DATA), section.place(LIFE_DATA), section.get(SHAPE)
    data = read_life_data(given, place, section, asked.sizes(MISSION), is_judged=REQUIRE in asked)
    with enough_data(
        given, place, f", or give {place.source.spell(SHAPE.name)} if the shape is known"
    ):
        lives = LifeEvidence.of(data, None if shape is None else float(shape))
    if shape and (allowed := lives.range_without_known_shape()):
        low, high = figure(allowed[0], DOWN, 3), figure(allowed[1], UP, 3)
        doubt = f"the failures show a shape from {low} to {high}, not {figure(shape)}"
        section.reading.warn(section.place(SHAPE).message(f"{doubt}; leave the shape out"))
    if (mission := asked.get(MISSION)) is not None:
        warn_if_beyond(lives, "mission", float(mission), section)
    if data.all_entered_late:
        doubt = "no unit was watched from new, so the data cannot show early failures"
        section.reading.warn(place.message(doubt))
    return lives


def warn_if_beyond(lives: "LifeEvidence", name: str, age: float, section: Values) -> None:
    """Of an age that no unit was seen to reach, unless the user vouches for the shape."""
    if age > lives.data.longest and not lives.shape_is_known:
        oldest = clock(section).time(lives.data.longest, digits=4)
        section.reading.warn(
            section.place(LIFE_DATA).message(
                f"the {name} is beyond the oldest unit, at {oldest}, so the data cannot show a "
                "mode of failure that starts later"
            )
        )


def read_life_data(
    given: DataLaw, place: Node, section: Values, beside: Sequence[Size] = (), *, is_judged: bool
) -> "LifeData":
    """The lives in hours of use, by the section's layout, inspections and acceleration.

    `beside` are the times that will be held against the ages, which may need a unit.
    """
    import numpy as np

    from relicli.core.life.data import LifeData
    from relicli.inputs.columns import read_lives

    reading, every = section.reading, section.get(INSPECTED_EVERY)
    lives = read_lives(*given, place, reading, Layout.given(section), censored=True)
    if lives.converted:
        times = [*beside, *section.sizes(INSPECTED_EVERY)]
        question(times, Doubt.AGES_IN_OTHER_UNITS, reading, refuse=is_judged)
    ages, after = np.array(lives.hours), np.array(lives.after or lives.hours)
    after = np.where(after < ages, after, ages - float(every or 0))
    factor = float((section.get(ACCELERATION) or Acceleration()).factor)
    ages, entries, after = (factor * np.asarray(each) for each in (ages, lives.entries, after))
    with enough_data(given, place):
        data = LifeData(ages, lives.failed, lives.counts, entries, after)
    if every is None and data.seems_inspected():
        option, example = place.source.spell(INSPECTED_EVERY.name), ""
        if step := data.common_step():
            example = f", as in {option} {clock(section).time(step / factor).replace(' ', '')}"
        doubt = (
            "many failures share an age, as if each was dated by the inspection that found it, "
            f"which flatters the bound; give {option}, the longest time between inspections"
        )
        reading.warn(place.message(f"{doubt}{example}, or 0 if the ages are exact"))
    return data


@contextmanager
def enough_data(given: DataLaw, place: Node, other_remedy: str = "") -> Iterator[None]:
    """Turn the core's refusal of these lives into `TooLittleData`."""
    try:
        yield
    except Refusal as refusal:
        raise TooLittleData(place.message(f"{given.path}: {refusal}{other_remedy}")) from None
