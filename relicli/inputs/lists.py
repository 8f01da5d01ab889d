"""Lists of values, in which a comma may also be a decimal mark or a thousands separator."""

import re
from collections.abc import Iterator
from itertools import pairwise

from relicli.errors import quoted
from relicli.inputs.fields import Kind, T, read_value
from relicli.inputs.node import Node
from relicli.inputs.numbers import BadValue, tidy, whole_number
from relicli.inputs.reading import Reading

MAX_ROWS = 100_000

_RANGE = re.compile(r"([^.]+)\.\.([^.]+)")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}(,[0-9]{3})+")
_LIKE_DECIMALS = {"time": r"[1-9][0-9]*,[0-9]{1,2}", "share": r"99,[0-9]{2}"}
_WITH_UNIT = re.compile(r"[0-9]+ *(%|[^\W\d]+)")


def list_of(kind: Kind[T], most: int = MAX_ROWS) -> Kind[list[T]]:
    """Written with commas or semicolons, as a range of counts, as a repeated option or in YAML."""

    def read(node: Node, reading: Reading) -> list[T]:
        values: list[T] = []
        for item in _items(node, kind, reading):
            ends = _RANGE.fullmatch(item.value) if isinstance(item.value, str) else None
            if ends and kind.metavar == "N":
                for end in ends.groups():
                    read_value(kind, item.holding(end), reading)
                first, last = map(whole_number, ends.groups())
                if first > last:
                    raise BadValue(f"{quoted(ends[0])} runs backwards; write {last}..{first}")
                items = [item.holding(str(n)) for n in range(first, min(last, first + most) + 1)]
            else:
                items = [item]
            if len(values) + len(items) > most:
                raise BadValue(f"the list is over the limit of {most:,} values; shorten it")
            values += (read_value(kind, one, reading) for one in items)
        if not values:
            raise BadValue("the list is empty; give a value, or leave the key out")
        return values

    def keyed(node: Node) -> Node:
        return node.holding(list(_items(node, kind, Reading())))

    return Kind(f"{kind.metavar},...", read, kind.measure, item=kind, keyed=keyed)


def _items(node: Node, kind: Kind[T], reading: Reading) -> Iterator[Node]:
    children = (
        node.value if isinstance(node.value, list) else [node._replace(may_hold_several=True)]
    )
    for child in children:
        if not (child.may_hold_several and isinstance(child.value, str)):
            yield child
        elif ";" in (text := tidy(child.text())):
            yield from map(child.holding, text.split(";"))
        else:
            for run in re.split(r",\s+", text):
                yield from map(child.holding, _split_run(run, kind, child, reading))


def _split_run(text: str, kind: Kind[T], node: Node, reading: Reading) -> list[str]:
    """Split at commas that have no space after them, never misreading one in silence."""
    has_decimals = bool(kind.measure)
    parts: list[str] = []
    for part in text.split(","):
        # No list of such values can hold a 0, so 0,95 is one number.
        if has_decimals and parts and parts[-1] == "0" and part[:1].isdigit():
            parts[-1] = f"0.{part}"
        else:
            parts.append(part)
    if kind.measure == "share" and re.fullmatch(r"[5-9][0-9],[0-9]( *%)?", text):
        reading.warn(node.message(f"{text} was read as {text.replace(',', '.')}"))
        return [text]
    for left, right in pairwise(parts):
        padded = left[-1:].isdigit() and re.match(r"0[0-9]", right)
        has_units = has_decimals or kind.metavar == "RECORD"
        if padded or (has_units and left.isdigit() and _WITH_UNIT.fullmatch(right)):
            raise BadValue(
                f"{quoted(text)} may be one number or a list; write a number with no comma "
                "(1000, 1.5), and a list with a space after each comma"
            )
    # Test records are nearly always a list: only the likes of 1,500 are worth a warning there.
    grouped = _THOUSANDS.fullmatch(text) and (kind.metavar != "RECORD" or len(parts[0]) == 1)
    decimal = kind.measure in _LIKE_DECIMALS and re.fullmatch(_LIKE_DECIMALS[kind.measure], text)
    if grouped or decimal:
        one = text.replace(",", "" if grouped else ".")
        reading.warn(
            node.message(f"{text} was read as a list of {len(parts)}; for one number, write {one}")
        )
    return parts
