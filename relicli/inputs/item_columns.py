"""Which column of a table of items gives which input, and which of the rest may matter."""

import re
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from typing import Any, NamedTuple

from relicli.errors import InputError, quoted, suggestion
from relicli.inputs.fields import Field, key_name
from relicli.inputs.layout import pairs_in
from relicli.inputs.node import Node
from relicli.inputs.paths import Slot, find, slots
from relicli.inputs.reading import Reading
from relicli.inputs.tables.register import Register
from relicli.inputs.units import HOURS_IN, USE_UNITS, rate_parts, unit_name
from relicli.inputs.words import is_number

NAME, UNUSED = "name", "unused"
# What --map may say of the table as a whole.
SETTINGS = ("sheet", "decimal")


class Inputs(NamedTuple):
    """What a column may give: a command's fields, and the parts of what all rows share."""

    fields: Sequence[Field[Any]]
    shared: Node

    def slot(self, text: str) -> Slot | None:
        return find(text, self.fields, self.shared)

    def key(self, text: str) -> str | None:
        """The input that a text names: a key, another name of one, or a path such as life.scale."""
        if key_name(text) in (NAME, "item"):
            return NAME
        whole, is_path, _ = text.partition(".")
        slot, outer = self.slot(text), self.slot(whole) if is_path else None
        if not slot and outer and not outer.node and any(kind.fields for kind in outer.kinds):
            raise InputError(
                f"{quoted(text)} is a part of {outer.name}, which is not given; give what all "
                f"rows share of it, such as the name of a distribution, as {outer.name} in a "
                "file or as an option"
            )
        return slot and slot.name


def mapped(pairs: Node | None, inputs: Inputs) -> Iterator[tuple[str, Node]]:
    """The keys and headers of --map. Only `unused` may come again."""
    items = [] if pairs is None else pairs.value if isinstance(pairs.value, list) else [pairs]
    seen: set[str] = set()
    for name, node in (pair for item in items for pair in pairs_in(item, "name='Asset Tag'")):
        key = key_name(name) if key_name(name) in (UNUSED, *SETTINGS) else inputs.key(name)
        if key is None:
            known = [NAME, *(slot.name for slot in slots(*inputs))]
            raise node.error(f"{quoted(name)} is no input; {suggestion(key_name(name), known)}")
        if key in seen - {UNUSED}:
            raise node.error(f"{key} is given twice; keep one")
        seen.add(key)
        yield from (
            (key, one)
            for one in (
                node.items("") if key == UNUSED and isinstance(node.value, list) else [node]
            )
        )


class Columns:
    """Each is known by its position. What the user said comes before what a header says."""

    def __init__(
        self, table: Register, said: Sequence[tuple[str, Node]], inputs: Inputs, named: Node
    ) -> None:
        self._table, self._inputs, self._named = table, inputs, named
        self._file, self._headers = table.evidence["file"], table.headers
        self._said = {key for key, _ in said}
        pairs = [
            (k, self._position(n))
            for k, n in said
            if k not in SETTINGS and key_name(n.text()) != "none"
        ]
        self.taken = {key: at for key, at in pairs if key != UNUSED}
        self._dismissed = {at for key, at in pairs if key == UNUSED}
        self._take_by_headers({at for _, at in pairs})
        # A column such as `MTTR unit` holds the unit of each of another's cells.
        self.unit_columns = {
            key: at
            for key, own in self.taken.items()
            for at, header in enumerate(self._headers)
            if header.name.removesuffix("s") == f"{self._headers[own].name}_unit"
        }
        if NAME not in {*self.taken, *self._said}:
            self._take_a_name()
        self.slots = {key: slot for key in self.taken if (slot := inputs.slot(key))}
        if not self.slots:
            keys = ", ".join(field.name for field in inputs.fields[:6])
            raise named.error(
                f"no header in {self._file} names an input; say which column gives which, as in "
                f"{self._advice('KEY', 'HEADER')}, with keys such as {keys}"
            )
        self._refuse_unlike_units()

    @property
    def unused(self) -> list[int]:
        used = {*self.taken.values(), *self.unit_columns.values()}
        return [at for at in range(len(self._headers)) if at not in used]

    def _cells(self, at: int) -> list[str]:
        return [cells[at] for _, cells in self._table.rows]

    def _advice(self, key: str, header: str) -> str:
        text = quoted(header) if re.search(r"\W", header) else header
        return f"{self._named.source.spell('map')} {key}={text}"

    def _position(self, node: Node) -> int:
        text, texts = node.text(), [header.text for header in self._headers]
        whole = [at for at, own in enumerate(texts) if key_name(own) == key_name(text)]
        found = whole or [at for at, h in enumerate(self._headers) if h.name == key_name(text)]
        if len(found) == 1:
            return found[0]
        if text.isdecimal() and len(text) < 6 and 0 < int(text) <= len(texts):
            return int(text) - 1
        if found:
            raise node.error(
                f"{self._file} has {quoted(text)} twice; give its number, such as {found[0] + 1}"
            )
        raise node.error(f"{self._file} has no column {quoted(text)}; {suggestion(text, texts)}")

    def _take_by_headers(self, settled: set[int]) -> None:
        for at, header in enumerate(self._headers):
            key = (
                None
                if at in settled
                else self._inputs.key(header.name) or self._inputs.key(header.text)
            )
            if key is None or key in self._said:
                continue
            if key in self.taken and key != NAME:
                raise InputError(
                    f"{self._file}: both {quoted(self._headers[self.taken[key]].text)} and "
                    f"{quoted(header.text)} give {key}; choose one, as in "
                    f"{self._advice(key, header.text)}"
                )
            self.taken.setdefault(key, at)

    def _take_a_name(self) -> None:
        for at in self.unused:
            cells = self._cells(at)
            if all(cells) and len(set(cells)) == len(cells) and not all(map(is_number, cells)):
                self.taken[NAME] = at
                return

    def unit(self, key: str) -> str:
        """What the header's unit adds to a number. One such as MPa or a currency adds nothing."""
        unit = self._headers[self.taken[key]].unit.removeprefix("in ").strip()
        unit = re.sub(r"^(1|[$€£]|[A-Z]{3}) *(?=/|per )", "", unit)
        is_known = unit == "%" or unit_name(unit) in HOURS_IN.keys() | USE_UNITS.keys()
        # A time or a rate will refuse a unit that it does not know.
        is_measured = any(kind.measure in ("time", "rate") for kind in self.slots[key].kinds)
        return unit if is_known or is_measured or rate_parts(unit) else ""

    def _refuse_unlike_units(self) -> None:
        """Units that add nothing cannot be converted, so they must be one and the same."""
        sizes = (
            key
            for key, slot in self.slots.items()
            if slot.kinds[0].metavar in ("X", "DIST", "LO..HI")
        )
        headers = (self._headers[self.taken[key]] for key in sizes if not self.unit(key))
        units = {header.unit: header.text for header in headers if header.unit}
        if len(units) > 1:
            first, second, *_ = map(quoted, units.values())
            raise InputError(
                f"{self._file}: {first} and {second} are in different units, which cannot be "
                "converted here; bring them to one unit"
            )

    def doubt_unused(self, reading: Reading) -> None:
        """Something else would stand in for the input that such a column was meant to give."""
        given = {*self.taken, *self._said}
        names = {
            n: field.name for field in self._inputs.fields for n in (field.name, *field.aliases)
        }
        for at in (at for at in self.unused if at not in self._dismissed):
            header, cells = self._headers[at], [cell for cell in self._cells(at) if cell]
            start, dismiss = (
                f"{self._file}: {quoted(header.text)} is not used",
                self._advice(UNUSED, header.text),
            )
            nearness, key = max((_nearness(header.name, name), key) for name, key in names.items())
            if (
                self._lacks_failures(given)
                and all(map(str.isdecimal, cells))
                and any(map(int, cells))
            ):
                either = (self._advice("failures", text) for text in (header.text, "none"))
                raise InputError(
                    f"{start}, and with no failures given all would count as passes; "
                    f"give {', or '.join(either)}"
                )
            if nearness and key not in given:
                advice = self._advice(key, header.text)
                reading.warn(f"{start}, though it looks like {key}; give {advice}, or {dismiss}")
            elif (
                cells
                and unit_name(header.unit or cells[0]) in HOURS_IN
                and (header.unit or "unit" in header.name)
            ):
                advice = self._advice("KEY", header.text) if header.unit else "each time its unit"
                reading.warn(f"{start}, though it tells of times; give {advice}, or {dismiss}")

    def _lacks_failures(self, given: set[str]) -> bool:
        """Whether there are tests or a time to judge, and nothing is said of their failures."""
        given = {*given, *self._inputs.shared.mapping("")}
        counts = any(field.name == "failures" and field.if_empty for field in self._inputs.fields)
        return counts and "failures" not in given and not given.isdisjoint(("tests", "time"))


def _nearness(header: str, key: str) -> float:
    """0, unless the header holds the key, misspells it, or is another form of the same word."""
    likeness = SequenceMatcher(None, header, key).ratio()
    is_part = len(key) > 3 and f"_{key}_" in f"_{header}_"
    is_form = "_" not in header + key and header[:4] == key[:4] and likeness >= 0.6
    return likeness if is_part or is_form or likeness >= 0.8 else 0
