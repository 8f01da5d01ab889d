"""The kinds of single value: probabilities, counts, durations, rates, words and test records."""

import re
from collections.abc import Callable, Iterable
from decimal import ROUND_FLOOR, Context, Decimal
from functools import partial
from typing import Any, Literal, TypeVar

from relicli.core.precision import WIDE, complement
from relicli.core.system.structure import Record
from relicli.errors import quoted, suggestion
from relicli.inputs.fields import Field, Kind, key_name, read_fields
from relicli.inputs.node import Node
from relicli.inputs.numbers import BadValue, plain_number, split_number, tidy, whole_number
from relicli.inputs.reading import Reading, Size
from relicli.inputs.units import USE_UNITS, in_hours, per_hour, unit_name

_Word = TypeVar("_Word", bound=str)
AllowedSign = Literal["any", "not negative", "positive"]

_NEAREST = Decimal("1e-30")  # to 0 or to 1 that a probability may be
MAX_COUNT = 10**34
MAX_FAILURES = 100_000_000
MAX_COMPONENTS = 10_000
MAX_CHANNELS = 1_000

YES = frozenset({"yes", "y", "true", "1", "on"})
NO = frozenset({"no", "n", "false", "0", "off"})


def _probability(is_percent: Callable[[Decimal], bool], *, closed: bool) -> Kind[Decimal]:
    """`is_percent` tells which bare numbers are percentages. `closed` admits 0 and 1."""

    def read(node: Node, reading: Reading) -> Decimal:
        text = node.text()
        number, unit = split_number(text, decimal_marks=".,")
        if unit not in ("", "%"):
            raise BadValue(f"{quoted(text)} is not a probability; write it like 0.95 or 95%")
        bare = not unit and is_percent(number)
        value = WIDE.divide(number, 100) if unit or bare else number
        if not 0 <= value <= 1 or (value in (0, 1) and not closed):
            raise BadValue(_out_of_range(text, number, unit, closed))
        if 0 < min(value, complement(value)) < _NEAREST:
            raise BadValue(f"{quoted(text)} is within 1e-30 of 0 or 1, which is the limit")
        if bare:
            reading.warn(node.message(f"{text} was read as {text}%"))
        return value

    return Kind("P", read, "share")


def _out_of_range(text: str, number: Decimal, unit: str, closed: bool) -> str:
    allowed = "from 0 to 1" if closed else "strictly between 0 and 1"
    if not unit and 1 <= number < 100 + closed:
        remedy = f"for {number:f} per cent, write {number:f}% or {number / 100:f}"
    else:
        remedy = "write it like 0.95 or 95%"
    return f"{quoted(text)} is out of range: it must be {allowed}; {remedy}"


RELIABILITY = _probability(lambda bare: 50 <= bare <= 100, closed=False)
PROBABILITY = _probability(lambda bare: 50 <= bare <= 100, closed=True)
RISK = _probability(lambda bare: 1 < bare < 50, closed=False)
SHARE = _probability(lambda bare: False, closed=True)


def _share_or_fraction(node: Node, reading: Reading, kind: Kind[Decimal], up: bool) -> Decimal:
    """A fraction such as 1/3 has no last decimal, and is rounded in the stricter direction."""
    top, slash, bottom = tidy(text := node.text()).partition("/")
    if not slash:
        return kind.read(node, reading)
    part, whole = plain_number(top), whole_number(bottom)
    if not 0 < part <= whole:
        raise BadValue(f"{quoted(text)} is not a fraction between 0 and 1; write it like 1/500")
    bad = Context(prec=12, rounding=ROUND_FLOOR).divide(whole - part if up else part, whole)
    return kind.read(node.holding(f"{complement(bad) if up else bad:f}"), reading)


def _target(kind: Kind[Decimal]) -> Kind[Decimal]:
    """A reliability that is asked for. A small one is more likely a failure probability."""

    def read(node: Node, reading: Reading) -> Decimal:
        if not (value := _share_or_fraction(node, reading, kind, up=True)):
            raise BadValue("a reliability of 0 asks nothing; write it like 0.95 or 95%")
        if value < Decimal("0.5"):
            reading.warn(
                node.message(
                    f"{node.text()} was read as the chance of success; if it is a failure "
                    f"probability, give {complement(value).normalize(WIDE):f}"
                )
            )
        return value

    return Kind("P", read, "share")


TARGET = _target(RELIABILITY)
LOT_TARGET = _target(PROBABILITY)  # all of a finite lot can be shown to be good
UNRELIABILITY = Kind(
    "P",
    partial(_share_or_fraction, kind=_probability(lambda bare: False, closed=False), up=False),
    "share",
)


def count(least: int, most: int = MAX_COUNT) -> Kind[int]:
    def read(node: Node, reading: Reading) -> int:
        text = node.text()
        value = whole_number(text)
        if value < least:
            raise BadValue(f"{quoted(text)} is too small; the least is {least}")
        if value > most:
            limit = f"{most:,}" if most < 10**12 else f"{most:.0e}"
            raise BadValue(f"{quoted(text)} is over the limit of {limit}")
        if "," in text:
            reading.warn(node.message(f"{text} was read as {value}"))
        return value

    return Kind("N", read)


def _checked(text: str, value: Decimal, sign: AllowedSign) -> Decimal:
    if (sign == "positive" and value <= 0) or (sign == "not negative" and value < 0):
        wanted = "above 0" if sign == "positive" else "0 or more"
        raise BadValue(f"{quoted(text)} is out of range: it must be {wanted}")
    return value


def number(sign: AllowedSign = "any") -> Kind[Decimal]:
    return Kind("X", lambda node, _: _checked(node.text(), plain_number(node.text()), sign))


def quantity(sign: AllowedSign, measure: str = "") -> Kind[Decimal]:
    """A number that may carry a unit: of time, or of rate if that is the measure."""

    def read(node: Node, reading: Reading) -> Decimal:
        text = node.text()
        size, unit = split_number(text)
        if unit == "%" and not measure:
            size, unit = WIDE.divide(size, 100), ""
        value, unit = per_hour(size, unit, text) if measure == "rate" else (size, unit)
        if use := USE_UNITS.get(unit_name(unit), "") if measure else "":
            unit = ""
        elif measure != "rate":
            value = in_hours(size, unit, text)
        if measure and value and abs(value.adjusted()) > 30:
            raise BadValue(
                f"{quoted(text)} is out of range; in hours, sizes run from 1e-30 to 1e30"
            )
        if measure == "time" and (
            grouped := re.match(r"[1-9][0-9]{0,2}\.[0-9]00(?![0-9eE.,])", text)
        ):
            whole = grouped[0].replace(".", "")
            reading.warn(node.message(f"{text} was read as {size.normalize():f}, not as {whole}"))
        reading.sizes.append(Size(node, measure, unit_name(unit), use, size))
        return _checked(text, value, sign)

    return Kind(measure.upper() or "X", read, measure)


DURATION = quantity("positive", "time")
DURATION_OR_ZERO = quantity("not negative", "time")
RATE = quantity("not negative", "rate")
AMOUNT = number("not negative")
TEXT = Kind("TEXT", lambda node, _: node.text())


def later(metavar: str, *either: Kind[Any]) -> Kind[Node]:
    """For a field that is read with `Values.read_as`, once its kind is known."""
    return Kind(metavar, lambda node, _: node, either=either)


def choice(words: Iterable[_Word], why_no_other: str = "") -> Kind[_Word]:
    known = {key_name(word): word for word in words}

    def read(node: Node, reading: Reading) -> _Word:
        text = node.text()
        if key_name(text) not in known:
            fault = f"cannot be used, since {why_no_other}" if why_no_other else "is unknown"
            raise BadValue(f"{quoted(text)} {fault}; {suggestion(text, known.values())}")
        return known[key_name(text)]

    return Kind("|".join(known.values()), read)


def _flag(node: Node, reading: Reading) -> bool:
    word = node.text().casefold()
    if word not in YES | NO:
        raise BadValue(f"{quoted(node.text())} is neither yes nor no; write true or false")
    return word in YES


FLAG = Kind("", _flag)

RECORD_TESTS = Field("tests", count(1), "The number of tests.")
RECORD_FAILURES = Field("failures", count(0, MAX_FAILURES), "How many of them failed.", default="0")


def checked_record(tests: int, failures: int, node: Node) -> Record:
    if failures > tests:
        raise node.error(f"{failures} failures are more than the {tests} tests; check both counts")
    return Record.counted(tests, failures)


def _record(node: Node, reading: Reading) -> Record:
    if isinstance(node.value, dict):
        values = read_fields((RECORD_TESTS, RECORD_FAILURES), reading, node)
        return checked_record(values.need(RECORD_TESTS), values.need(RECORD_FAILURES), node)
    text = node.text()
    parts = re.split(r"/| of ", tidy(text))
    if (
        len(parts) > 2
        or "%" in text
        or not all(re.search(r"[0-9]", part) for part in parts)
        or text.startswith(("0.", "0,"))
    ):
        raise BadValue(f"{quoted(text)} is not a test record; write passes/tests, such as 49/50")
    passes, tests = (count(0).read(node.holding(parts[at]), reading) for at in (0, -1))
    if not tests:
        raise BadValue(f"{quoted(text)} holds no test; write passes/tests, such as 49/50")
    if passes > tests:
        raise BadValue(
            f"{quoted(text)} has more passes than tests; write passes/tests, such as 49/50"
        )
    if tests - passes > MAX_FAILURES:
        raise BadValue(f"{quoted(text)} has more failures than the limit of {MAX_FAILURES:,}")
    if 2 * passes < tests:
        reading.warn(node.message(f"{text} was read as passes/tests, not as failures/tests"))
    return Record.counted(tests, tests - passes)


def _keyed_record(node: Node) -> Node:
    record = _record(node, Reading())
    counts = {RECORD_TESTS.name: record.tests, RECORD_FAILURES.name: record.failures}
    return node.holding({key: node.holding(str(n)) for key, n in counts.items()})


RECORD = Kind("RECORD", _record, fields=(RECORD_TESTS, RECORD_FAILURES), keyed=_keyed_record)


def _spread(what: str, least: str, most: str) -> Kind[Decimal]:
    def read(node: Node, reading: Reading) -> Decimal:
        if not Decimal(least) <= (value := plain_number(node.text())) <= Decimal(most):
            raise BadValue(
                f"{quoted(node.text())} is out of range: {what} is from {least} to {most}"
            )
        return value

    return Kind("X", read)


WEIBULL_SHAPE = _spread("a Weibull shape", "0.05", "100")
LOGNORMAL_SIGMA = _spread("a lognormal sigma", "0.01", "10")
POSITIVE_RATE = quantity("positive", "rate")
