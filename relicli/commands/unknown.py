"""The input that --solve moves: where it stands, how it is typed, and where the search starts."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import Any, NamedTuple

from relicli.commands.asking import Asking
from relicli.core.turning import Scale
from relicli.errors import InputError, Misplaced, quoted, suggestion
from relicli.inputs.fields import Kind, read_value
from relicli.inputs.node import Node
from relicli.inputs.numbers import split_number
from relicli.inputs.paths import Slot, find, slots
from relicli.inputs.reading import Reading
from relicli.inputs.units import HOURS_IN, in_hours, per_hour, rate_parts, unit_name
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
_NO_NOUNS = ("require", "at", "every", "operation", "preparation", "overhaul")
_MOST_LISTED, _MOST_LANDMARKS = 80, 8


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
    def spelt(self) -> str:
        """As an option, where it is one."""
        return self.name if self.slot.path[1:] else self.asking.given.source.spell(self.name)

    @property
    def noun(self) -> str:
        """As in "up to a confidence of", where the name can be said so."""
        words = self.name.replace("_", " ")
        if self.slot.path[1:] or self.scale.kind == "count" or words.endswith(_NO_NOUNS):
            return ""
        words = words.upper() if words in ("mtbf", "mttr", "sd") else words
        return f"{'an' if words[0] in 'aeioMS' else 'a'} {words}"

    @property
    def counts_things(self) -> bool:
        """Whether the name can follow a number, as in "3 units"."""
        return self.scale.kind == "count" and not self.slot.path[1:] and self.name.endswith("s")

    @property
    def is_time(self) -> bool:
        is_time = self.kind.measure == "time" and not rate_parts(self.unit)
        return is_time or unit_name(self.unit) in HOURS_IN

    @property
    def label(self) -> str:
        unit = "per hour" if rate_parts(self.unit) else self.unit
        return f"{self.name} ({unit})" if unit else self.name

    def text(self, value: Decimal) -> str:
        """As it may be typed."""
        if self.scale.kind == "share":
            return percent(value)
        gap = " " if self.unit[:1].isalpha() else ""
        digits = (
            f"{value.normalize():e}".replace("+", "")
            if abs(value) >= 1e9 and self.scale.kind != "count"
            else as_typed(value)
        )
        return f"{digits}{gap}{self.unit}"

    def plain(self, value: Decimal) -> float:
        """For a row: a time in hours, a rate for each hour, and anything else as it is typed."""
        if self.scale.kind == "count":
            return int(value)
        if rate_parts(self.unit):
            return float(per_hour(value, self.unit, "")[0])
        is_time = unit_name(self.unit) in HOURS_IN
        return float(in_hours(value, self.unit, "") if is_time else value)

    def axis(self, values: Sequence[Decimal]) -> str:
        """The scale on which a plot shows these values."""
        if self.scale.kind == "share":
            return "nines" if values[-1] > Decimal("0.99") else "linear"
        if 0 < 30 * values[0] < values[-1]:
            return "log"
        return "count" if self.scale.kind == "count" else "linear"

    def others(self) -> list[Slot]:
        """The other inputs that are given as numbers."""
        every = slots(self.asking.fields, self.asking.given)
        return [
            s for s in every if s.path != self.slot.path and _is_numeric(s) and s.holds_a_number
        ]

    def landmarks(self) -> list[Decimal]:
        """A value of any sign, such as a mean, may well have to lie near another like it."""
        like = (s for s in self.others() if s.node and s.numeric_kinds[0].metavar == "X")
        typed = (split_number(slot.node.text(), decimal_marks=".,") for slot in like if slot.node)
        numbers = {number for number, unit in typed if unit == self.unit}
        return sorted(numbers)[:_MOST_LANDMARKS] if self.scale.kind == "signed" else []

    def given(self, value: Decimal) -> Node:
        """All the inputs, with this value typed in."""
        return self.slot.filled(self.node.holding(self.text(value)))

    def judgement(self, value: Decimal) -> Result:
        return self.asking.judgement(self.given(value))


def find_unknown(asking: Asking, named: Node) -> tuple[Unknown, Decimal, Result]:
    """The unknown that is named, a value to start from, and the judgement at that value."""
    slot = find(named.text(), asking.fields, asking.given)
    if slot is None or not _is_numeric(slot):
        fault = "is no input here" if slot is None else "is not a number"
        raise named.error(f"{quoted(named.text())} {fault}; {_choices(asking, named.text())}")
    node = slot.node or Node("", named.source, slot.name)
    refusals: list[InputError] = []
    for unknown, start in _candidates(asking, slot, node):
        try:
            result = unknown.judgement(start)
        except InputError as refusal:
            refusals.append(refusal)
            continue
        return _in_the_clocks_unit(unknown, start, result)
    # A guess that was out of place draws a refusal of its own, which would only confuse.
    others = (refusal for refusal in refusals if not str(refusal).startswith(node.place))
    try:
        asking.judgement(asking.given)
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
    return bool(slot.numeric_kinds) and not slot.has_parts


def _candidates(asking: Asking, slot: Slot, node: Node) -> Iterator[tuple[Unknown, Decimal]]:
    """The value that was given, if it is one number, and then guesses."""
    own = [(kind, node.text()) for kind in slot.numeric_kinds] if slot.holds_a_number else []
    guesses = (
        (kind, text)
        for kind in slot.numeric_kinds
        for word in kind.metavar.split("|")
        for text in _STARTS.get(word, ())
    )
    for kind, text in (*own, *guesses):
        with suppress(InputError):
            scale, start, unit = _scaled(kind, node.holding(text), slot)
            if start not in {"share": (0, 1), "positive": (0,)}.get(scale.kind, ()):  # no ends
                yield Unknown(asking, slot, node, kind, unit, scale), start


def _scaled(kind: Kind[Any], typed: Node, slot: Slot) -> tuple[Scale, Decimal, str]:
    """The scale that suits a value as it was typed, its number on that scale, and its unit."""
    value = read_value(kind, typed, Reading())
    number, unit = split_number(typed.text(), decimal_marks=".,")
    if isinstance(value, int):
        return Scale("count"), Decimal(value), ""
    if "P" in kind.metavar.split("|") and unit in ("", "%"):
        return Scale("share"), number / 100 if unit or number > 1 else number, ""
    if any(_reads(each, typed.holding(f"-1{unit}")) for each in slot.numeric_kinds):
        return Scale("signed", float(abs(number) or 1) / 100), number, unit
    return Scale("positive"), number, unit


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
    return moved, start, moved.judgement(start)


def _choices(asking: Asking, typed: str) -> str:
    """The numbers that were given, at any depth, and those that this question could be given."""
    names = [
        slot.name
        for slot in slots(asking.fields, asking.given)
        if _is_numeric(slot) and (slot.node or (not slot.path[1:] and _is_taken(asking, slot)))
    ]
    listing = f"{', '.join(names[:_MOST_LISTED])}{', ...' if names[_MOST_LISTED:] else ''}"
    near = suggestion(typed, names)
    return f"{f'{near} These' if near.endswith('?') else 'these'} can be solved for: {listing}"


def _is_taken(asking: Asking, slot: Slot) -> bool:
    """Whether the question that is asked can be given this input as well."""
    for unknown, start in _candidates(asking, slot, Node("", asking.given.source, slot.name)):
        try:
            return bool(unknown.judgement(start).verdict)
        except Misplaced:
            break
        except InputError:
            continue
    return False
