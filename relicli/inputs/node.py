"""A piece of input that is still text, and knows where it came from."""

import os
import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from relicli.errors import InputError, quoted
from relicli.inputs.memory import DISTRIBUTION_KEYS, TABLE_KEYS, MemoryTable, is_table, table_from
from relicli.inputs.numbers import spelt

# The option for a key that holds several things gives one of them.
_ONE_AT_A_TIME = {"columns": "column"}


class Source(NamedTuple):
    """A file, the command line or a Python call. Paths in it are relative to `folder`."""

    name: str = ""
    folder: str = ""
    prefix: str = ""  # what stands before a key's name

    def spell(self, key: str) -> str:
        """A key as it is typed here."""
        if not (self.prefix and key):
            return key
        return self.prefix + _ONE_AT_A_TIME.get(key, key).replace("_", "-")

    def spell_value(self, key: str, value: str) -> str:
        """A key with its value: as an option, a line of a file or an argument."""
        if self.prefix:
            import shlex

            return f"{self.spell(key)} {shlex.quote(value)}"
        return f"{key}: {_in_yaml(value)}" if self.name else f"{key}={value!r}"

    def spell_pair(self, key: str, name: str, value: str) -> str:
        """The same for one entry of a key that holds several."""
        if self.prefix:
            return self.spell_value(key, f"{name}={value}")
        if self.name:
            return f"{key}: {{{_in_yaml(name)}: {_in_yaml(value)}}}"
        return f"{key}={{{name!r}: {value!r}}}"


def _in_yaml(text: str) -> str:
    return text if text.replace("_", "").isalnum() else "'" + text.replace("'", "''") + "'"


OPTIONS = Source(prefix="--")
ARGUMENTS = Source()


class Node(NamedTuple):
    value: "str | list[Node] | dict[str, Node]"
    source: Source
    key: str = ""
    line: int = 0
    # Whether commas in an item of a list may separate further items, as in [1,2] or --x 1,2.
    may_hold_several: bool = False

    @property
    def place(self) -> str:
        line = f"line {self.line}" if self.line else ""
        return ", ".join(filter(None, (self.source.name, line, self.source.spell(self.key))))

    def message(self, text: str) -> str:
        return f"{self.place}: {text}" if self.place else text

    def error(self, text: str) -> InputError:
        return InputError(self.message(text))

    def holding(self, value: "str | list[Node] | dict[str, Node]") -> "Node":
        return self._replace(value=value, may_hold_several=False)

    def text(self) -> str:
        """The one value here. An option arrives as a list of all the times it was given."""
        if isinstance(self.value, list) and len(self.value) == 1:
            only: Node = self.value[0]
            return only.text()
        if isinstance(self.value, str):
            if text := self.value.strip():
                return text
            raise self.error("the value is empty; give one, or leave the key out")
        found = (
            f"{len(self.value)} were given" if isinstance(self.value, list) else "this holds keys"
        )
        raise self.error(f"one value is needed, but {found}")

    def mapping(self, example: str) -> "dict[str, Node]":
        if not isinstance(self.value, dict):
            raise self.error(f"keys are needed here, as in {example}, not {self._described()}")
        return self.value

    def items(self, example: str) -> "list[Node]":
        if not isinstance(self.value, list) or not self.value:
            raise self.error(f"a list is needed here, as in {example}, not {self._described()}")
        return [
            part
            for item in self.value
            for part in (
                map(item.holding, item.text().split(",")) if item.may_hold_several else [item]
            )
        ]

    def path(self, text: str) -> str:
        """A path that was written here, or the table from Python that stands in its place."""
        inner = self.value.values() if isinstance(self.value, dict) else self.value
        for value in [inner] if isinstance(inner, str) else [item.value for item in inner]:
            if isinstance(value, MemoryTable) and value == text:
                return value
        if re.search("[\0\ud800-\udc7f\udd00-\udfff]", text):  # the rest stand for raw bytes
            raise self.error(f"{quoted(text)} is not a possible file name; check the path")
        return text if text == "-" else os.path.join(self.source.folder, os.path.expanduser(text))

    def _described(self) -> str:
        if not self.value:
            return "nothing"
        if isinstance(self.value, str):
            return quoted(self.value)
        return "a list" if isinstance(self.value, list) else "keys"


def from_python(value: object, key: str = "") -> Node:
    """A Python value as the text that it stands for, so that it is read by the same rules."""
    return _from_python(value, key, {})


def _from_python(value: object, key: str, tables: dict[int, MemoryTable]) -> Node:
    """`tables` has those met so far, so that one which is given twice is known to be."""
    last_key = key.rpartition(".")[2].replace("-", "_")
    if last_key in TABLE_KEYS and is_table(value, last_key):
        if id(value) not in tables:
            name = f"<{last_key} {len(tables) + 1}>" if tables else f"<{last_key}>"
            tables[id(value)] = table_from(value, name, last_key)
        table = Node(tables[id(value)], ARGUMENTS, key)
        as_law = {"law": table.holding("data"), "file": table}
        return table.holding(as_law) if last_key in DISTRIBUTION_KEYS else table
    if isinstance(value, Mapping):
        given = {str(name): item for name, item in value.items() if item is not None}
        entries = {
            name: _from_python(item, f"{key}.{name}".lstrip("."), tables)
            for name, item in given.items()
        }
        return Node(entries, ARGUMENTS, key)
    if isinstance(value, Sequence) and not isinstance(value, str | bytes):
        return Node([_from_python(item, key, tables) for item in value], ARGUMENTS, key)
    if hasattr(value, "tolist"):  # NumPy's arrays and scalars
        return _from_python(value.tolist(), key, tables)
    return Node(spelt(value), ARGUMENTS, key)
