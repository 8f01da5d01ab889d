"""Units of time, of use and of rate."""

import re
from decimal import Decimal
from fractions import Fraction

from relicli.core.precision import WIDE
from relicli.errors import quoted
from relicli.inputs.numbers import BadValue, plain_number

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

# Use may be counted in these in place of time. None converts into another. The first is printed.
_USES = (
    "cycles cycle",
    "km kilometre kilometres kilometer kilometers",
    "miles mile mi",
    "operations operation ops",
    "actuations actuation",
    "revolutions revolution revs rev",
    "starts start",
    "landings landing",
    "flights flight",
)
USE_UNITS = {name: names.split()[0] for names in _USES for name in names.split()}

_NAMED_RATES = {"fit": "/1e9h", "fits": "/1e9h", "fpmh": "/1e6h"}
_NUMBER_WORDS = {"thousand": "1e3", "million": "1e6", "billion": "1e9"}
_RATE = re.compile(
    r"(%)? *(?:failures? *)?(?:/|per ) *(?:([0-9][0-9.,]*(?:e[+-]?[0-9]+)?) *)?(\S+)"
)


def unit_name(unit: str) -> str:
    return unit.lower().rstrip(".")


def _times(number: Decimal, factor: Fraction) -> Decimal:
    return WIDE.divide(WIDE.multiply(number, factor.numerator), factor.denominator)


def _hours_in(unit: str, text: str) -> Fraction:
    if (name := unit_name(unit)) in HOURS_IN:
        return HOURS_IN[name]
    if rate_parts(unit):
        raise BadValue(
            f"{quoted(text)} is a failure rate, and a time is needed here; "
            "give 1/rate, or use an input that takes a rate, as n0 --rate does"
        )
    times = "min or months" if name == "m" else "s, min, h, d, w, months or y"
    # Leaving a unit out could change the value, so that is never the advice.
    raise BadValue(
        f"{quoted(text)} has an unknown unit, {quoted(unit)}; for a time write {times}, "
        "and convert anything else to plain numbers of one and the same unit"
    )


def in_hours(number: Decimal, unit: str, text: str) -> Decimal:
    return _times(number, _hours_in(unit, text)) if unit else number


def rate_parts(unit: str) -> tuple[Fraction, str] | None:
    """For `% per 1000 h`: the factor that makes it a rate for each unit, and that unit."""
    plain = _NAMED_RATES.get(unit.lower(), unit.lower())
    plain = re.sub(r"\b10\^(?=[0-9])", "1e", plain)
    plain = re.sub("|".join(_NUMBER_WORDS), lambda word: _NUMBER_WORDS[word[0]], plain)
    if not (match := _RATE.fullmatch(plain)) or match[3][0].isdigit():
        return None
    if not (span := Fraction(plain_number(match[2] or "1", group_marks=",", decimal_marks=""))):
        return None
    return 1 / (span * (100 if match[1] else 1)), match[3]


def per_hour(number: Decimal, unit: str, text: str) -> tuple[Decimal, str]:
    """The rate for each hour, or for each unit of use; and the unit that it was given for."""
    if not unit:
        return number, ""
    if not (parts := rate_parts(unit)):
        raise BadValue(
            f"{quoted(text)} is not a rate; write it like 2e-5, 0.1/y, 4/1e6h or 500 FIT"
        )
    factor, per = parts
    hours = 1 if unit_name(per) in USE_UNITS else _hours_in(per, text)
    return _times(number, factor / hours), per
