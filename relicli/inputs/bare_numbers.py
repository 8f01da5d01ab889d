"""A time with no unit is in hours. Where something else may have been meant, it is questioned."""

from collections.abc import Iterable
from enum import Enum
from fractions import Fraction

from relicli.inputs.reading import Reading, Size
from relicli.inputs.units import HOURS_IN

_LONGEST_LIKELY = 20 * HOURS_IN["year"]


class Doubt(Enum):
    """Why a bare number {n} may not be so many hours, and what to type."""

    LONGER_UNITS = "{n} was read as hours, unlike the other times; give it a unit"
    AMONG_TIMES = "a bare number stands among times, where {n} is hours; give it its unit"
    AGES_IN_OTHER_UNITS = "{n} has no unit, unlike the ages; give one, as in {n}h or '{n} cycles'"
    SECONDS = "{n} was read as hours; write {n}s for seconds"
    MONTHS = "{n} was read as hours, beside a life of decades; write {n}mo, {n}y or {n}h"
    RATE = "{n} may be a rate or an MTBF; write {n}/h or {n}h"
    NOT_A_RELIABILITY = "{n} was read as an MTBF, not as a reliability; for a rate write {n}/h"
    RELIABILITY = "{n} may be a reliability, which needs a mission; for a mean life write {n}h"


def question(
    sizes: Iterable[Size], doubt: Doubt, reading: Reading, *, refuse: bool = False
) -> None:
    """Warn of each of these sizes that is bare, or refuse it where a verdict would rest on it."""
    for size in sizes:
        if size.is_bare and (refuse or size.node.place not in reading.questioned):
            reading.questioned.add(size.node.place)
            text = doubt.value.format(n=size.node.text())
            if refuse:
                raise size.node.error(text)
            reading.warn(size.node.message(text))


def question_among_longer_units(reading: Reading) -> None:
    """Where every unit that was typed is longer than an hour, a bare time may be in it too."""
    units = [reading.time_unit, *(s.time_unit for s in reading.sizes if s.measure != "ages")]
    shortest = min(map(HOURS_IN.__getitem__, filter(None, units)), default=0)
    if shortest > 1:
        times = {size.node.place: size for size in reading.sizes if size.measure == "time"}
        likely = (s for s in times.values() if Fraction(s.number) * shortest <= _LONGEST_LIKELY)
        question(likely, Doubt.LONGER_UNITS, reading)
