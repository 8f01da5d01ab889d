"""Measured values and the sizes typed beside them share a unit. Times and percentages convert."""

from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from relicli.commands.shared_fields import clock
from relicli.inputs.bare_numbers import Doubt, question
from relicli.inputs.fields import Values
from relicli.inputs.laws import DataLaw
from relicli.inputs.layout import Layout
from relicli.inputs.node import Node
from relicli.inputs.reading import Reading, Size
from relicli.inputs.units import HOURS_IN
from relicli.report.rounding import Clock

if TYPE_CHECKING:
    from relicli.inputs.columns import Measurements

# The units in which typed sizes are held. A percentage is held as a fraction.
HOURS, SHARE = "h", "%"


class ColumnUnit(NamedTuple):
    """A column's unit is `size` times the `base`: HOURS, SHARE, or a unit that does not convert."""

    base: str
    size: Fraction = Fraction(1)


def column_unit(column: "Measurements") -> ColumnUnit:
    if column.shown_as_percent or column.unit == SHARE:
        return ColumnUnit(SHARE, Fraction(1, 1 if column.shown_as_percent else 100))
    hours = HOURS_IN.get(column.unit.lower())
    return ColumnUnit(HOURS, hours) if hours else ColumnUnit(column.unit)


def typed_unit(sizes: Sequence[Size], reading: Reading, *, refuse: bool = False) -> str:
    """HOURS if any size is a time, SHARE if they are percentages, and otherwise nothing.

    A bare one among times draws a warning, or with `refuse` a refusal.
    """
    others = [size for size in sizes if not size.node.text().endswith(SHARE)]
    if len(others) < len(sizes):
        if odd := next((size.node for size in others if size.number), None):
            raise odd.error(
                f"{odd.text()} stands among percentages; write % on all of them or on none"
            )
        return SHARE
    if not any(size.time_unit for size in sizes):
        return ""
    question((s for s in sizes if not s.measure), Doubt.AMONG_TIMES, reading, refuse=refuse)
    return HOURS


def read_column(
    given: DataLaw, place: Node, values: Values, bare: Sequence[Size], *, is_alone: bool
) -> "Measurements":
    """The values, which will be held against the `bare` sizes, or if not `is_alone` other data."""
    from relicli.inputs.columns import read_measurements  # only data need the readers

    layout = Layout.given(values)
    column = read_measurements(*given, place, values.reading, layout, asks_about_siblings=is_alone)
    # Beside cells that show 0.06 as 6%, a size that is nearer to the 6 was surely meant so.
    for size in bare if column.shown_as_percent and column.values else ():
        if abs(size.number) > 10 * max(map(abs, column.values)):
            raise size.node.error(
                f"{column.place} holds percentages, beside which {size.node.text()} would be "
                f"{size.number.scaleb(2):f}%; write {size.node.text()}% if that is meant"
            )
    return column


def unit_printer(values: Values, unit: ColumnUnit, as_written: str = "") -> Clock:
    """For values that are held in this unit, which their column may have `as_written`.

    A clock prints any unit, so tables, sentences and charts need not know which this is.
    Only one of times has `has_unit`.
    """
    if unit.base == HOURS and (values.reading.time_unit or not as_written):
        asked = clock(values)
        return asked._replace(has_unit=True, hours_in_unit=asked.hours_in_unit / unit.size)
    if unit.base == SHARE and not as_written:
        return Clock(has_unit=False, chosen=SHARE, hours_in_unit=Fraction(1, 100))
    return Clock(has_unit=False, use=as_written)
