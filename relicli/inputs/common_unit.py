"""Measured values and the sizes typed beside them share a unit. Times and percentages convert."""

from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from relicli.inputs.reading import Size
from relicli.inputs.units import HOURS_IN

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


def typed_unit(sizes: Sequence[Size]) -> str:
    """HOURS if any size is a time, SHARE if they are percentages, and otherwise nothing."""
    others = [size for size in sizes if not size.node.text().endswith(SHARE)]
    if len(others) == len(sizes):
        return HOURS if any(size.time_unit for size in sizes) else ""
    for size in others:
        if size.number:
            raise size.node.error(
                f"{size.node.text()} stands among percentages; write % on all of them or on none"
            )
    return SHARE


def refuse_bare_percentages(sizes: Sequence[Size], column: "Measurements") -> None:
    """Beside cells that show 0.06 as 6%, a size that is nearer to the 6 was surely meant so."""
    if column.shown_as_percent and column.values and not typed_unit(sizes):
        largest = max(map(abs, column.values))
        for size in sizes:
            if abs(size.number) > 10 * largest:
                raise size.node.error(
                    f"{column.place} holds percentages, beside which {size.node.text()} would be "
                    f"{size.number.scaleb(2):f}%; write {size.node.text()}% if that is meant"
                )
