"""Limits on a measured value: LO..HI, a list of the two, or a mapping of `low` and `high`."""

from decimal import Decimal

from relicli.errors import quoted
from relicli.inputs.fields import Field, Kind, read_fields
from relicli.inputs.kinds import quantity
from relicli.inputs.node import Node
from relicli.inputs.numbers import BadValue
from relicli.inputs.reading import Reading

UNLIMITED = Decimal("-Infinity"), Decimal("Infinity")
_LOW = Field("low", quantity("any"), "The least that a value may be.")
_HIGH = Field("high", _LOW.kind, "The most that a value may be.")


def _is_left_out(end: Node) -> bool:
    return isinstance(end.value, str) and end.value.strip() in ("", "None", "null", "~")


def _keyed(node: Node) -> Node:
    """The mapping that means the same, without an end that is left out."""
    if isinstance(node.value, dict):
        ends = node.value
    else:
        is_list = isinstance(node.value, list) and len(node.items("[0, 5]")) > 1
        pair = node.items("") if is_list else list(map(node.holding, node.text().split("..")))
        texts = ["" if _is_left_out(end) else end.text() for end in pair]
        if len(texts) != 2 or not any(texts) or texts[1].startswith("."):
            raise BadValue(
                f"{quoted('..'.join(texts))} is not a pair of limits; write LO..HI, such as -3..4.5"
            )
        ends = {_LOW.name: node.holding(texts[0]), _HIGH.name: node.holding(texts[1])}
    return node.holding({key: end for key, end in ends.items() if not _is_left_out(end)})


def _limits(node: Node, reading: Reading) -> tuple[Decimal, Decimal]:
    ends = read_fields((_LOW, _HIGH), reading, _keyed(node))
    if _LOW not in ends and _HIGH not in ends:
        raise BadValue("no limit is given; write {low: -3, high: 4.5}, or one of the two")
    low = ends.need(_LOW) if _LOW in ends else UNLIMITED[0]
    high = ends.need(_HIGH) if _HIGH in ends else UNLIMITED[1]
    if low >= high:
        typed = "..".join(ends.place(end).text() for end in (_LOW, _HIGH))
        raise BadValue(
            f"{quoted(typed)} leaves no room; write the lower limit first, "
            "and a unit on both or neither"
        )
    return low, high


LIMITS_KIND = Kind("LO..HI", _limits, fields=(_LOW, _HIGH), keyed=_keyed)
