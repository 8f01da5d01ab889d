"""The input that --solve moves: where it stands, how it is typed, and where the search starts."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import Any, NamedTuple

from relicli.commands.asking import Asking
from relicli.core.precision import WIDE, ZERO
from relicli.core.turning import Scale
from relicli.errors import InputError, Misplaced, quoted, suggestion
from relicli.inputs.fields import Kind, read_value
from relicli.inputs.node import Node
from relicli.inputs.paths import Slot, find, slots
from relicli.inputs.reading import Reading
from relicli.inputs.units import HOURS_IN, unit_name
from relicli.report.result import Result
from relicli.report.rounding import as_typed, percent

# For an input that was left out: the first of these that gets an answer.
_STARTS = {
    "P": ("0.9", "0.1", "0.999"),
    "N": ("1", "10", "1000", "1e6", "0"),
    "TIME": ("1000", "1000h", "1", "1h", "1e6", "1e6h"),
    "RATE": ("1e-5", "1e-5/h"),
    "X": ("1", "1h", "1000", "0.001"),
    "FACTOR": ("1",),
}
_MOST_LISTED = 80


class Unknown(NamedTuple):
    """Its values are numbers in the unit that it is typed in; those of a share are fractions."""

    asking: Asking
    slot: Slot
    node: Node  # gives its place in a message
    kind: Kind[Any]
    unit: str
    scale: Scale

    @property
    def name(self) -> str:
        return self.slot.name

    @property
    def noun(self) -> str:
        """As in "up to a confidence of", where the name can be said so."""
        words = self.name.replace("_", " ")
        if self.slot.path[1:] or self.scale.kind == "count" or words in ("require", "at"):
            return ""
        words = words.upper() if words in ("mtbf", "mttr") else words
        return f"{'an' if words[0] in 'aeioM' else 'a'} {words}"

    @property
    def counts_things(self) -> bool:
        """Whether the name can follow a number, as in "3 units"."""
        return self.scale.kind == "count" and not self.slot.path[1:] and self.name.endswith("s")

    @property
    def is_time(self) -> bool:
        return self.kind.measure == "time" or unit_name(self.unit) in HOURS_IN

    @property
    def label(self) -> str:
        unit = "per hour" if self.kind.measure == "rate" and self.unit else self.unit
        return f"{self.name} ({unit})" if unit else self.name

    def text(self, value: Decimal) -> str:
        """As it may be typed."""
        if self.scale.kind == "share":
            return percent(value)
        gap = " " if self.unit[:1].isalpha() else ""
        return f"{as_typed(value)}{gap}{self.unit}"

    def plain(self, value: Decimal) -> float:
        """For a row: a time in hours, a rate for each hour, and anything else as it is typed."""
        if self.scale.kind == "count":
            return int(value)
        if self.kind.measure == "rate":
            return float(read_value(self.kind, self.node.holding(self.text(value)), Reading()))
        hours = HOURS_IN.get(unit_name(self.unit), HOURS_IN["h"])
        return float(WIDE.divide(WIDE.multiply(value, hours.numerator), hours.denominator))

    def axis(self, values: Sequence[Decimal]) -> str:
        """The scale on which a plot shows these values."""
        if self.scale.kind == "share":
            return "nines" if values[-1] > Decimal("0.99") else "linear"
        if 0 < 30 * values[0] < values[-1]:
            return "log"
        return "count" if self.scale.kind == "count" else "linear"

    def answer(self, value: Decimal) -> Result:
        return self.asking.answer(self.slot.filled(self.node.holding(self.text(value))))


def first_answer(asking: Asking, named: Node) -> tuple[Unknown, Decimal, Result]:
    """The unknown that is named, a value to start from, and the answer for that value."""
    slot = find(named.text(), asking.fields, asking.given)
    if slot is None or not _is_numeric(slot):
        fault = "is no input here" if slot is None else "is not a number"
        raise named.error(f"{quoted(named.text())} {fault}; {_choices(asking, named.text())}")
    node = slot.node or Node("", named.source, slot.name)
    refusals: list[InputError] = []
    for unknown, start in _candidates(asking, slot, node):
        try:
            result = unknown.answer(start)
        except InputError as refusal:
            refusals.append(refusal)
            continue
        return _in_the_clocks_unit(unknown, start, result)
    # A guess that was out of place draws a refusal of its own, which would only confuse.
    others = (refusal for refusal in refusals if not str(refusal).startswith(node.place))
    try:
        asking.answer()
    except InputError:
        if slot.node or not refusals:  # what is wrong is best said of the inputs as typed
            raise
        if not isinstance(refusals[0], Misplaced):
            raise next(others, refusals[0]) from None
    if slot.node and refusals:
        raise refusals[0]
    fault = f"{quoted(named.text())} is no input of this question"
    raise named.error(f"{fault}; {_choices(asking, '')}")


def _is_numeric(slot: Slot) -> bool:
    """A value with parts is no number, though its kind may read one too."""
    has_parts = slot.node and not slot.number() and any(kind.fields for kind in slot.kinds)
    return bool(slot.numeric_kinds) and not has_parts


def _candidates(asking: Asking, slot: Slot, node: Node) -> Iterator[tuple[Unknown, Decimal]]:
    """The value that was given, if it is one number, and then guesses."""
    guesses = (
        (kind, text)
        for kind in slot.numeric_kinds
        for word in kind.metavar.split("|")
        for text in _STARTS.get(word, ())
    )
    own = [(kind, node.text()) for kind in slot.numeric_kinds] if slot.number() else []
    for kind, text in (*own, *guesses):
        typed = slot._replace(node=node.holding(text))
        with suppress(InputError):
            value, (number, unit) = (
                read_value(kind, node.holding(text), Reading()),
                typed.number() or (ZERO, ""),
            )
            words = kind.metavar.split("|")
            if "N" in words or isinstance(value, int):
                scale = Scale("count")
            elif "P" in words and unit in ("", "%") and isinstance(value, Decimal):
                scale, number, unit = Scale("share"), value, ""
            elif any(_reads(each, node.holding(f"-1{unit}")) for each in slot.numeric_kinds):
                scale = Scale("signed", float(abs(number) or 1) / 100)
            else:
                scale = Scale("positive")
            is_at_an_end = scale.kind in ("share", "positive") and (
                not number or (number == 1 and scale.kind == "share")
            )
            if not is_at_an_end:
                yield Unknown(asking, slot, node, kind, unit, scale), number


def _reads(kind: Kind[Any], node: Node) -> bool:
    with suppress(InputError):
        read_value(kind, node, Reading())
        return True
    return False


def _in_the_clocks_unit(
    unknown: Unknown, start: Decimal, result: Result
) -> tuple[Unknown, Decimal, Result]:
    """A time is solved for in the unit that it will be printed in, so that it is rounded once."""
    clock = result.clock
    own = unknown.unit or ("h" if clock.has_unit else clock.use)
    if not unknown.is_time or (unit := clock.chosen or own) == unknown.unit:
        return unknown, start, result
    moved = unknown._replace(unit=unit)
    start = unknown.scale.rounded(clock.in_unit(unknown.plain(start)), 10)
    return moved, start, moved.answer(start)


def _choices(asking: Asking, typed: str) -> str:
    """The numbers that were given, at any depth, and those that this question could be given."""
    names = [
        slot.name
        for slot in slots(asking.fields, asking.given)
        if _is_numeric(slot) and (slot.node or (not slot.path[1:] and _is_taken(asking, slot)))
    ]
    listing = f"{', '.join(names[:_MOST_LISTED])}{', ...' if names[_MOST_LISTED:] else ''}"
    near = suggestion(typed, names)
    return f"{near + ' ' if near.endswith('?') else ''}these can be solved for: {listing}"


def _is_taken(asking: Asking, slot: Slot) -> bool:
    """Whether the question that is asked takes this input too, as far as shows without data."""
    node = Node("", asking.given.source, slot.name)
    for unknown, start in _candidates(asking, slot, node):
        with suppress(InputError):
            unknown.answer(start)
            return True
        return False
    return False
