"""Numbers as text, rounded so that they never flatter."""

from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction
from typing import NamedTuple

from relicli.core.precision import WIDE, complement

Number = float | Decimal
UP, DOWN, NEAREST = ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN


def _decimal(value: Number) -> Decimal:
    return value if isinstance(value, Decimal) else Decimal(repr(float(value)))


def _text(value: Decimal) -> str:
    value = value.normalize(WIDE)
    if value and not -4 <= value.adjusted() < 16:
        return f"{value:e}".replace("e+", "e")
    return f"{value:f}" if value else "0"


def figure(value: Number, rounding: str = NEAREST, digits: int = 6) -> str:
    """To so many significant digits, but never rounding before the decimal point."""
    number = _decimal(value)
    if number.adjusted() < 16:
        digits = max(digits, number.adjusted() + 1)
    return _text(Context(prec=digits, rounding=rounding).plus(number))


def as_typed(value: Number) -> str:
    return figure(value, digits=34)


def _floored(value: Number, rounding: str = DOWN) -> Decimal:
    """Six decimals, or as many as leave three after the leading nines."""
    number = _decimal(value)
    if number < Decimal("0.001"):
        return Context(prec=4, rounding=rounding).plus(number)
    decimals = max(6, 2 - complement(number).adjusted())
    return number.quantize(Decimal(1).scaleb(-decimals), rounding, WIDE)


def reliability(value: Number) -> str:
    """Rounded down, so that 0.9999996 never prints as 1."""
    floored = _floored(value)
    text = _text(floored)
    return text.ljust(8, "0") if Decimal("0.001") <= floored < 1 else text


def reliability_up(value: Number) -> str:
    """For the upper end of an interval."""
    return _text(_floored(value, UP))


def risk(value: Number) -> str:
    """A chance of something bad, rounded up."""
    return figure(value, UP)


def percent(value: Number) -> str:
    """A share that was an input, in full."""
    return f"{_text(WIDE.multiply(_decimal(value), 100))}%"


def percent_down(value: Number) -> str:
    return percent(_floored(value))


def percent_up(value: Number) -> str:
    return f"{figure(WIDE.multiply(_decimal(value), 100), UP, 3)}%"


def counted(count: int, noun: str) -> str:
    """`1 test`, `28 tests`; long numbers get separators, which the tables leave out."""
    digits = f"{count:,}" if count >= 100_000 else str(count)
    return f"{digits} {noun}{'' if count == 1 else 's'}"


class Clock(NamedTuple):
    """Times are in hours, but where no input had a unit none is printed."""

    has_unit: bool
    use: str = ""  # a unit such as cycles, that stands in place of time
    # The unit that the user wants times in, if any, and the hours in it.
    chosen: str = ""
    hours_in_unit: Fraction = Fraction(1)

    def in_unit(self, hours: Number) -> Decimal:
        """The time in the unit that `label` names."""
        hours_in, scaled = self.hours_in_unit, Context(prec=34)
        return scaled.divide(
            scaled.multiply(_decimal(hours), hours_in.denominator), hours_in.numerator
        )

    def number(self, hours: Number, rounding: str = NEAREST, digits: int = 6) -> str:
        """For a cell of a column that `label` heads."""
        return figure(self.in_unit(hours), rounding, digits)

    def time(self, hours: Number, rounding: str = NEAREST, digits: int = 6) -> str:
        """With its unit, for a sentence."""
        if self.chosen or not self.has_unit:
            unit = self.chosen or self.use
            return self.number(hours, rounding, digits) + (f" {unit}" if unit.isalpha() else unit)
        value = _decimal(hours)
        for unit, per_hour in (("h", 1), ("min", 60), ("s", 3600)):
            scaled = Context(prec=40).multiply(value, per_hour)
            if abs(scaled) >= 1 or not scaled or unit == "s":
                break
        return f"{figure(scaled, rounding, digits)} {unit}"

    def rate(self, per_hour: Number, rounding: str = NEAREST, digits: int = 6) -> str:
        """In FIT, failures in 10⁹ hours, where that is the shorter."""
        value = _decimal(per_hour)
        if self.has_unit and 0 < value < Decimal("1e-5"):
            return f"{figure(value.scaleb(9, WIDE), rounding, digits)} FIT"
        return self.per_unit(value, rounding, digits)

    def per_unit(self, per_hour: Number, rounding: str = NEAREST, digits: int = 6) -> str:
        unit = "h" if self.has_unit else self.use.removesuffix("s")
        return f"{figure(per_hour, rounding, digits)}/{unit}".rstrip("/")

    def label(self, text: str) -> str:
        """For a column or an axis of times."""
        unit = self.chosen or ("h" if self.has_unit else self.use)
        return f"{text} ({unit})" if unit else text
