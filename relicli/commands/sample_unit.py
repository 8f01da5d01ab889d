"""How measured values are printed with their unit."""

from fractions import Fraction

from relicli.commands.shared_fields import clock
from relicli.inputs.common_unit import HOURS, SHARE, ColumnUnit
from relicli.inputs.fields import Values
from relicli.report.rounding import Clock

_NO_UNIT = ColumnUnit("")


def unit_printer(values: Values, unit: ColumnUnit = _NO_UNIT, as_written: str = "") -> Clock:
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
