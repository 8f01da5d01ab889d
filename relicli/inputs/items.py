"""A table whose rows are sets of inputs, each as the nodes that a file would give."""

import os
from collections import Counter
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from relicli.errors import InputError, quoted
from relicli.evidence import FileEvidence
from relicli.inputs.fields import gathered, merged, read_value
from relicli.inputs.item_columns import NAME, SETTINGS, Columns, Inputs, mapped
from relicli.inputs.layout import Layout
from relicli.inputs.node import Node, Source
from relicli.inputs.paths import Slot, find
from relicli.inputs.reading import DataSkipped, Reading
from relicli.inputs.tables.register import Register, read_register
from relicli.inputs.words import is_number

MAX_ITEMS = 20_000


class ItemRow(NamedTuple):
    name: str
    place: str
    given: Node  # all its inputs: the row's own, over those that the rows share
    carried: dict[str, str]  # the cells that give no input, by their headers


class _Mapped(Source):
    """What is said of a table of data with --column is said of this one with --map."""

    def spell(self, key: str) -> str:
        return super().spell("map" if key == "columns" else key)


def read_items(
    named: Node, pairs: Node | None, inputs: Inputs, reading: Reading
) -> tuple[list[ItemRow], FileEvidence]:
    """`named` holds the path, and `pairs` what --map says."""
    path, said = named.path(named.text()), list(mapped(pairs, inputs))
    reading.before_opening_data()
    layout = Layout({key: node.text() for key, node in said if key in SETTINGS})
    names = [name for field in inputs.fields for name in (field.name, *field.aliases)]
    names = [*(node.text() for _, node in said), NAME, *names]
    place = named._replace(source=_Mapped(*named.source))
    table = read_register(path, names, place, reading, MAX_ITEMS, layout)
    if not table.rows:
        raise named.error(f"{table.evidence['file']} has no row under its header; add the items")
    columns = Columns(table, said, inputs, named)
    columns.doubt_unused(reading)
    sheet = _Sheet(table, os.path.dirname(path), columns, inputs, reading)
    texts = [header.text for header in table.headers]
    return gathered(partial(sheet.item, *row) for row in table.rows), {
        **table.evidence,
        "columns": {key: texts[at] for key, at in columns.taken.items()},
        "unused_columns": [texts[at] for at in columns.unused],
    }


class _Sheet:
    """A table whose columns are known."""

    def __init__(
        self, table: Register, folder: str, columns: Columns, inputs: Inputs, reading: Reading
    ) -> None:
        self._table, self._folder, self._columns = table, folder, columns
        self._inputs, self._reading = inputs, reading
        self._known = {field.name: field for field in inputs.fields}
        texts = [header.text for header in table.headers]
        self._carried = {
            at: texts[at] if texts[at] and texts.count(texts[at]) == 1 else f"column {at + 1}"
            for at in columns.unused
        }
        self._names: Counter[str] = Counter()

    def item(self, number: int, cells: list[str]) -> ItemRow:
        source, taken = (
            Source(f"{self._table.evidence['file']}, row {number}", self._folder),
            self._columns.taken,
        )
        filled = [key for key in self._columns.slots if cells[taken[key]]]
        nodes = gathered(partial(self._cell, key, cells, source) for key in filled)
        given = self._over_the_shared(dict(zip(filled, nodes, strict=True)), source)
        present = [self._known[key] for key in given.mapping("")]
        for field in (self._known[key] for key in self._columns.slots if key in self._known):
            if field.if_empty and not any(own is field or own.rivals(field) for own in present):
                self._reading.warn(f"{source.name}: {field.name} is empty, {field.if_empty}")
        name = (cells[taken[NAME]] if NAME in taken else "") or str(number)
        self._names[name] += 1
        name = f"{name} (row {number})" if self._names[name] > 1 else name
        return ItemRow(name, source.name, given, {h: cells[at] for at, h in self._carried.items()})

    def _over_the_shared(self, nodes: dict[str, Node], source: Source) -> Node:
        problems: list[str] = []
        shared, own = self._inputs.shared, {key: nodes[key] for key in nodes if key in self._known}
        given = shared.holding(merged(self._known, [shared, Node(own, source)], problems))
        if problems:
            raise InputError(*problems)
        for path in (key for key in nodes if key not in own):
            if (slot := find(path, self._inputs.fields, given)) is None:
                raise nodes[path].error(f"this row has no {path} to give; leave the cell empty")
            given = slot.filled(nodes[path])
        return given

    def _cell(self, key: str, cells: list[str], source: Source) -> Node:
        """With its column's unit, unless it has its own."""
        columns, at = self._columns, self._columns.taken[key]
        node = Node(cells[at], source, f"column {quoted(self._table.headers[at].text)}")
        beside = cells[columns.unit_columns[key]] if key in columns.unit_columns else ""
        if not (unit := beside or columns.unit(key)):
            return node
        if is_number(cells[at]):
            return node.holding(f"{cells[at]} {unit}")
        if _has_bare_sizes(node, columns.slots[key]):
            raise node.error(
                f"the header's unit cannot be applied to {quoted(cells[at])}; write it in the "
                "cell, after each number that has it"
            )
        return node


def _has_bare_sizes(node: Node, slot: Slot) -> bool:
    reading = Reading(opens_data=False)
    with suppress(InputError, DataSkipped):  # whatever else is wrong is found when it is read
        read_value(slot.kinds[0], node, reading)
    return any(size.is_bare for size in reading.sizes)
