"""Limits on a measured value, written LO..HI."""

from decimal import Decimal

from relicli.errors import quoted
from relicli.inputs.fields import Kind
from relicli.inputs.kinds import quantity
from relicli.inputs.node import Node
from relicli.inputs.numbers import BadValue
from relicli.inputs.reading import Reading

_END = quantity("any")


def _text(end: Node) -> str:
    return "" if end.value in ("", "None", "null", "~") else end.text()


def _limits(node: Node, reading: Reading) -> tuple[Decimal, Decimal]:
    """LO..HI, of which one end may be left out, or a list of the two."""
    is_list = isinstance(node.value, list) and len(node.items("[0, 5]")) > 1
    ends = [_text(item) for item in node.items("")] if is_list else node.text().split("..")
    if len(ends) != 2 or not "".join(ends).strip() or ends[1].startswith("."):
        raise BadValue(
            f"{quoted('..'.join(ends))} is not a pair of limits; write LO..HI, such as -3..4.5"
        )
    low, high = (
        _END.read(node.holding(end), reading) if end.strip() else Decimal(unbounded)
        for end, unbounded in zip(ends, ("-Infinity", "Infinity"), strict=True)
    )
    if low >= high:
        raise BadValue(
            f"{quoted('..'.join(ends))} leaves no room; write the lower limit first, "
            "and a unit on both or neither"
        )
    return low, high


LIMITS_KIND = Kind("LO..HI", _limits)
