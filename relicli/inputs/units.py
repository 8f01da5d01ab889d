"""Units of time, and of rate."""

import re
from decimal import Decimal
from fractions import Fraction

from relicli.core.precision import WIDE
from relicli.errors import quoted
from relicli.inputs.numbers import BadValue

_SPELLINGS = {
    Fraction(1, 3_600_000_000_000): "ns",
    Fraction(1, 3_600_000_000): "us µs μs",
    Fraction(1, 3_600_000): "ms",
    Fraction(1, 3600): "s sec secs second seconds",
    Fraction(1, 60): "min mins minute minutes",
    Fraction(1): "h hr hrs hour hours",
    Fraction(24): "d day days",
    Fraction(168): "w wk wks week weeks",
    Fraction(730): "mo month months",
    Fraction(8760): "y yr yrs year years",
}
HOURS_IN = {name: hours for hours, names in _SPELLINGS.items() for name in names.split()}


def _hours_in(unit: str, text: str) -> Fraction:
    name = unit.lower().rstrip(".")
    if name not in HOURS_IN:
        times = "min or months" if name == "m" else "s, min, h, d, w, months or y"
        remedy = f"leave it out, or for a time write {times}"
        raise BadValue(f"{quoted(text)} has an unknown unit, {quoted(unit)}; {remedy}")
    return HOURS_IN[name]


def _times(number: Decimal, factor: Fraction) -> Decimal:
    return WIDE.divide(WIDE.multiply(number, factor.numerator), factor.denominator)


def in_hours(number: Decimal, unit: str, text: str) -> Decimal:
    return _times(number, _hours_in(unit, text)) if unit else number


def per_hour(number: Decimal, unit: str, text: str) -> Decimal:
    if not unit:
        return number
    if unit.lower() in ("fit", "fits"):  # failures in 10⁹ hours
        return _times(number, Fraction(1, 10**9))
    if not (match := re.fullmatch(r"(?:/|per )\s*(\S+)", unit, re.I)):
        raise BadValue(f"{quoted(text)} is not a rate; write it like 2e-5, 0.1/y or 500 FIT")
    return _times(number, 1 / _hours_in(match[1], text))
