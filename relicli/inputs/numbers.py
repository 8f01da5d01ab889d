"""Numbers as people type them, in any country."""

import re
from decimal import Decimal

from relicli.errors import quoted

# Far beyond any engineering quantity, and near enough that nothing overflows.
MAX_EXPONENT, MAX_DIGITS = 60, 34

_LOOK_ALIKES = str.maketrans(
    dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000", " ")
    | dict.fromkeys("\u2212\u2010\u2011\u2013", "-")
    | dict.fromkeys("\u200b\ufeff", "")
    | {"\u2019": "'"}
    | {chr(code + 0xFEE0): chr(code) for code in range(0x21, 0x7F)}  # full-width forms
)
_NUMBER = re.compile(
    r"([+-]?) ?([.,]?[0-9](?:[0-9.,'_]| (?=[0-9]))*)([eE][+-]?[0-9]+)? *(.*)", re.S
)
_PLAIN = re.compile(r"[0-9]*\.?[0-9]*")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([ '_.,])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,]([0-9]*))?")
_DECIMAL_COMMA = re.compile(r"[0-9]*,[0-9]+")
# One mark with three digits after it: a thousands separator in some countries, not in others.
TWO_READINGS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")


class BadValue(ValueError):
    """A value that cannot be read. Whoever catches it adds the place."""


def tidy(text: str) -> str:
    """Replace no-break spaces, the typographic minus and their kin by the plain characters."""
    return text.translate(_LOOK_ALIKES).strip()


def spelt(value: object) -> str:
    """The number 1.234 must not look like the text 1.234, which may mean 1234."""
    text = str(value)
    return (
        f"{text}0" if isinstance(value, float | Decimal) and TWO_READINGS.fullmatch(text) else text
    )


def split_number(
    text: str, *, decimal_marks: str = ".", group_marks: str = ""
) -> tuple[Decimal, str]:
    """The number that starts `text`, and what follows it.

    The marks say how to read a number that has `TWO_READINGS`; a mark in neither is refused.
    """
    match = _NUMBER.fullmatch(tidy(text)) if len(text) < 200 else None
    if not match:
        raise BadValue(f"{quoted(text)} is not a number; write it in digits, such as 0.95 or 1e-3")
    sign, body, exponent, rest = match.groups("")
    if TWO_READINGS.fullmatch(body):
        mark = body[-4]
        if not exponent and mark not in decimal_marks + group_marks:
            whole, decimal = body.replace(mark, ""), body.replace(mark, ".").rstrip("0").rstrip(".")
            raise BadValue(f"{quoted(text)} may mean {whole} or {decimal}; write the one you mean")
        body = body.replace(mark, "" if mark in group_marks and not exponent else ".")
    elif _DECIMAL_COMMA.fullmatch(body):
        body = body.replace(",", ".")
    elif grouped := _GROUPED.fullmatch(body):
        body = body.replace(grouped[1], "").replace(",", ".")
    elif not _PLAIN.fullmatch(body):
        raise BadValue(f"{quoted(text)} is not one number; write it like 1234.5")
    number = Decimal(sign + body + exponent) if len(exponent) < 10 else None
    if number is None or (number and abs(number.adjusted()) > MAX_EXPONENT):
        raise BadValue(
            f"{quoted(text)} is out of range; sizes run from 1e-{MAX_EXPONENT} to 1e{MAX_EXPONENT}"
        )
    if len(body.replace(".", "").strip("0")) > MAX_DIGITS:
        raise BadValue(f"{quoted(text)} has too many digits; give at most {MAX_DIGITS}")
    return number or Decimal(0), rest


def plain_number(text: str, *, decimal_marks: str = ".", group_marks: str = "") -> Decimal:
    number, rest = split_number(text, decimal_marks=decimal_marks, group_marks=group_marks)
    if rest:
        raise BadValue(
            f"{quoted(text)} is not a plain number; write it like 12.5, with nothing after it"
        )
    return number


def whole_number(text: str, decimal_mark: str = "") -> int:
    """A count. Unless the decimal mark is known, 1,000 is a thousand and 1.000 is refused."""
    group_mark = "." if decimal_mark == "," else ","
    number, rest = split_number(text, decimal_marks=decimal_mark, group_marks=group_mark)
    if rest or number != number.to_integral_value():
        raise BadValue(f"{quoted(text)} is not a whole number; give a count, such as 28")
    return int(number)
