"""A table whose rows are sets of inputs: which column gives which, and each row as nodes."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from difflib import SequenceMatcher
from functools import partial
from typing import Any, NamedTuple

from relicli.errors import InputError, quoted, suggestion
from relicli.evidence import FileEvidence
from relicli.inputs.fields import Field, gathered, key_name, merged, read_value
from relicli.inputs.files import display_name
from relicli.inputs.node import Node, Source
from relicli.inputs.numbers import BadValue, split_number
from relicli.inputs.paths import Slot, find, slots
from relicli.inputs.reading import DataSkipped, Reading
from relicli.inputs.tables.register import Register, read_register
from relicli.inputs.units import HOURS_IN, USE_UNITS, rate_parts, unit_name

MAX_ITEMS = 20_000
_NAME = "name"


class ItemRow(NamedTuple):
    name: str
    place: str
    given: Node  # all its inputs: the row's own, over those that the rows share
    carried: dict[str, str]  # the cells that give no input, by their headers


def read_items(
    named: Node, mapped: Node | None, fields: Sequence[Field[Any]], shared: Node, reading: Reading
) -> tuple[list[ItemRow], FileEvidence]:
    """`mapped` holds KEY=HEADER pairs, and `shared` what the options and the file give."""
    path, pairs = named.path(named.text()), dict(_pairs(mapped, fields, shared))
    names = [name for field in fields for name in (field.name, *field.aliases)]
    reading.before_opening_data()
    wanted = [node.text() for node in pairs.values()]
    table = read_register(path, [*wanted, _NAME, *names], named, reading, MAX_ITEMS)
    file = display_name(path)
    if not table.rows:
        raise named.error(f"{file} has no row under its header; add one for each item")
    taken = _columns(table, pairs, fields, shared)
    if not taken.keys() - {_NAME}:
        raise named.error(
            f"no header in {file} names an input; say which column gives which, as in "
            f"{named.source.spell('map')} KEY=HEADER, with keys such as {', '.join(names[:6])}"
        )
    unused = [column for column in range(len(table.headers)) if column not in taken.values()]
    _doubt_near_misses(table, unused, fields, {*taken, *pairs}, named, reading)
    sheet = _Sheet(table, file, os.path.dirname(path), taken, unused, fields, shared)
    rows = gathered(sheet.readers(reading))
    evidence: FileEvidence = {
        **table.evidence,
        "columns": {key: table.headers[column].text for key, column in taken.items()},
        "unused_columns": [table.headers[column].text for column in unused],
    }
    return rows, evidence


def _key(text: str, fields: Sequence[Field[Any]], shared: Node) -> str | None:
    """The input that a text names: a key, another name of one, or a path such as life.scale."""
    if key_name(text) in (_NAME, "item"):
        return _NAME
    slot = find(text, fields, shared)
    return slot and slot.name


def _pairs(
    mapped: Node | None, fields: Sequence[Field[Any]], shared: Node
) -> Iterator[tuple[str, Node]]:
    if mapped is None:
        return
    pairs = list(mapped.value.items()) if isinstance(mapped.value, dict) else []
    for item in [] if pairs else mapped.value if isinstance(mapped.value, list) else [mapped]:
        name, _, header = (part.strip() for part in item.text().partition("="))
        if not (name and header):
            raise item.error(f"{quoted(item.text())} is not a pair; write it like name='Asset Tag'")
        pairs.append((name, item.holding(header)))
    seen = set()
    for name, node in pairs:
        if (key := _key(name, fields, shared)) is None:
            known = [_NAME, *(slot.name for slot in slots(fields, shared))]
            raise node.error(f"{quoted(name)} is no input; {suggestion(key_name(name), known)}")
        if key in seen:
            raise node.error(f"{key} is given twice; keep one")
        seen.add(key)
        yield key, node


def _columns(
    table: Register, pairs: Mapping[str, Node], fields: Sequence[Field[Any]], shared: Node
) -> dict[str, int]:
    """The column that gives each input: as it was said, or else by its header."""
    headers, taken = table.headers, {}
    for key, node in pairs.items():
        if key_name(node.text()) != "none":
            taken[key] = _column(table, node)
    said = set(taken.values())
    for column, header in enumerate(headers):
        own = _key(header.name, fields, shared) or _key(header.text, fields, shared)
        if own is None or own in pairs or column in said:
            continue
        if own in taken and own != _NAME:
            raise InputError(
                f"{table.evidence['file']}: both {quoted(headers[taken[own]].text)} and "
                f"{quoted(header.text)} give {own}; choose one, as in "
                f"{shared.source.spell('map')} {own}={quoted(header.text)}"
            )
        taken.setdefault(own, column)
    if _NAME not in taken and _NAME not in pairs:
        free = (column for column in range(len(headers)) if column not in taken.values())
        if (column := next((at for at in free if _names_the_rows(table, at)), -1)) >= 0:
            taken[_NAME] = column
    return taken


def _column(table: Register, node: Node) -> int:
    text, headers = node.text(), table.headers
    whole = [at for at, header in enumerate(headers) if key_name(header.text) == key_name(text)]
    found = whole or [at for at, header in enumerate(headers) if header.name == key_name(text)]
    if len(found) == 1:
        return found[0]
    if text.isdecimal() and len(text) < 6 and 0 < int(text) <= len(headers):
        return int(text) - 1
    file, texts = table.evidence["file"], [header.text for header in headers]
    if found:
        raise node.error(
            f"{file} has {quoted(text)} twice; give its number, such as {found[0] + 1}"
        )
    raise node.error(f"{file} has no column {quoted(text)}; {suggestion(text, texts)}")


def _is_number(text: str) -> bool:
    with suppress(BadValue):
        return not split_number(text, decimal_marks=".,")[1]
    return False


def _names_the_rows(table: Register, column: int) -> bool:
    cells = [cells[column] for _, cells in table.rows]
    return all(cells) and len(set(cells)) == len(cells) and not all(map(_is_number, cells))


def _doubt_near_misses(
    table: Register,
    unused: list[int],
    fields: Sequence[Field[Any]],
    settled: set[str],
    named: Node,
    reading: Reading,
) -> None:
    """Something else would stand in for the input that such a column was meant to give."""
    keys = {name: field.name for field in fields for name in (field.name, *field.aliases)}
    for header in (table.headers[column] for column in unused):
        nearness, key = max((_nearness(header.name, name), key) for name, key in keys.items())
        if nearness and key not in settled:
            option = named.source.spell("map")
            reading.warn(
                f"{table.evidence['file']}: {quoted(header.text)} is not used, though it looks "
                f"like {key}; give {option} {key}={quoted(header.text)}, or {option} {key}=none"
            )


def _nearness(header: str, key: str) -> float:
    """0, unless the header holds the key, misspells it, or is another form of the same word."""
    likeness = SequenceMatcher(None, header, key).ratio()
    is_part = len(key) > 3 and f"_{key}_" in f"_{header}_"
    is_form = "_" not in header + key and header[:4] == key[:4] and likeness >= 0.6
    return likeness if is_part or is_form or likeness >= 0.8 else 0


class _Sheet:
    """A table whose columns are known."""

    def __init__(
        self,
        table: Register,
        file: str,
        folder: str,
        taken: Mapping[str, int],
        unused: list[int],
        fields: Sequence[Field[Any]],
        shared: Node,
    ) -> None:
        self._table, self._file, self._folder = table, file, folder
        self._taken, self._fields, self._shared = taken, fields, shared
        self._known = {field.name: field for field in fields}
        self._slots = {key: slot for key in taken if (slot := find(key, fields, shared))}
        texts = [header.text for header in table.headers]
        self._carried = {
            at: texts[at]
            if texts[at] and texts.count(texts[at]) == 1
            else f"{texts[at]} (column {at + 1})".strip()
            for at in unused
        }
        self._names: set[str] = set()

    def readers(self, reading: Reading) -> "Iterator[partial[ItemRow]]":
        return (partial(self._row, number, cells, reading) for number, cells in self._table.rows)

    def _row(self, number: int, cells: list[str], reading: Reading) -> ItemRow:
        source = Source(f"{self._file}, row {number}", self._folder)
        filled = [key for key in self._slots if cells[self._taken[key]]]
        nodes = dict(
            zip(
                filled,
                gathered(partial(self._cell, key, cells, source) for key in filled),
                strict=True,
            )
        )
        if "failures" in self._slots and "failures" not in nodes | self._shared.mapping(""):
            reading.warn(f"{source.name}: the failures are empty, and were taken as 0; write 0")
        problems: list[str] = []
        own = Node({key: node for key, node in nodes.items() if key in self._known}, source)
        given = self._shared.holding(merged(self._known, [self._shared, own], problems))
        if problems:
            raise InputError(*problems)
        for key in (key for key in nodes if key not in self._known):
            if (slot := find(key, self._fields, given)) is None:
                raise nodes[key].error(f"this row has no {key} to give; leave the cell empty")
            given = slot.filled(nodes[key])
        name = (cells[self._taken[_NAME]] if _NAME in self._taken else "") or str(number)
        name = f"{name} (row {number})" if name in self._names else name
        self._names.add(name)
        return ItemRow(
            name, source.name, given, {text: cells[at] for at, text in self._carried.items()}
        )

    def _cell(self, key: str, cells: list[str], source: Source) -> Node:
        """With its header's unit, unless it has its own."""
        header, text = self._table.headers[self._taken[key]], cells[self._taken[key]]
        node = Node(text, source, f"column {quoted(header.text)}")
        if not (unit := _unit(header.unit, self._slots[key])):
            return node
        if _is_number(text):
            return node.holding(f"{text} {unit}")
        if not _has_only_units(node, self._slots[key]):
            raise node.error(
                f"the header's unit cannot be applied to {quoted(text)}; write it in the cell, "
                "after each number that has it"
            )
        return node


def _unit(unit: str, slot: Slot) -> str:
    """What a header's unit adds to a number. One such as a currency adds nothing."""
    unit = unit.removeprefix("in ").strip()
    unit = unit[1:] if unit.startswith("1/") else unit
    is_known = unit == "%" or unit_name(unit) in HOURS_IN.keys() | USE_UNITS.keys()
    # A time or a rate refuses a unit that it does not know, and so does a scale such as 1000s.
    is_measured = any(kind.measure in ("time", "rate") for kind in slot.kinds)
    is_scale = any(sign.isdigit() for sign in unit) or bool(
        re.search(r"(?i)thousand|million|^k", unit)
    )
    return unit if is_known or is_measured or is_scale or rate_parts(unit) else ""


def _has_only_units(node: Node, slot: Slot) -> bool:
    reading = Reading(opens_data=False)
    with suppress(InputError, DataSkipped):  # whatever else is wrong is found when it is read
        read_value(slot.kinds[0], node, reading)
    return not any(size.is_bare for size in reading.sizes)
