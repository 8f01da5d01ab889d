"""An input by its path, such as strength.mean or subsystems.pump.units, to read or to replace."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from relicli.errors import InputError
from relicli.inputs.fields import Field, Kind, key_name
from relicli.inputs.node import Node
from relicli.inputs.numbers import BadValue, split_number

_NUMERIC = frozenset({"P", "N", "X", "TIME", "RATE", "FACTOR"})


class Slot(NamedTuple):
    """A place for a value among the inputs."""

    path: tuple[str, ...]
    kinds: Sequence[Kind[Any]]  # several, where the question or a neighbour decides which
    node: Node | None  # what stands there, if anything
    beside: Mapping[str, Node]  # the mapping that it is in
    # All the inputs, with another value in this place.
    filled: Callable[[Node], Node]
    aliases: Sequence[str] = ()  # of the last step of its path

    @property
    def name(self) -> str:
        return ".".join(self.path)

    @property
    def numeric_kinds(self) -> list[Kind[Any]]:
        """Those that read one number. A list of numbers may be given as one."""
        single = (k.item if k.item and k.metavar.endswith(",...") else k for k in self.kinds)
        return [kind for kind in single if _NUMERIC.intersection(kind.metavar.split("|"))]

    @property
    def has_parts(self) -> bool:
        """Whether what stands there has keys within it, as a record or a distribution has."""
        spelt_out = (_spelt_out(kind, self.node) for kind in self.kinds) if self.node else ()
        return any(isinstance(node.value, dict) for node in spelt_out)

    @property
    def holds_a_number(self) -> bool:
        """With or without a unit."""
        with suppress(InputError, BadValue):
            return bool(self.node and split_number(self.node.text(), decimal_marks=".,"))
        return False


def slots(fields: Sequence[Field[Any]], given: Node) -> Iterator[Slot]:
    """Every place in a mapping of these fields, and in whatever is given within it."""
    whole = Slot((), [Kind("KEYS", lambda *_: None, fields=tuple(fields))], given, {}, lambda n: n)
    waiting = list(_inside(whole))
    for slot in waiting:
        yield slot
        waiting += _inside(slot)


def find(name: str, fields: Sequence[Field[Any]], given: Node) -> Slot | None:
    """A name may hold a full stop, so the path is matched as a whole."""
    wanted = key_name(name.strip().lstrip("-"))
    for slot in slots(fields, given):
        if wanted in (
            key_name(".".join((*slot.path[:-1], n))) for n in (slot.path[-1], *slot.aliases)
        ):
            return slot
    return None


def _alternatives(kinds: Sequence[Kind[Any]]) -> list[Kind[Any]]:
    return [one for kind in kinds for one in (*_alternatives(kind.either), kind)]


def _inside(slot: Slot) -> Iterator[Slot]:
    if slot.node is None:
        return
    for kind in slot.kinds:
        node = _spelt_out(kind, slot.node)
        if kind.item and isinstance(node.value, list):
            yield from _in_list(slot, kind.item, node, node.value)
        elif isinstance(node.value, dict) and (kind.item or kind.fields):
            yield from _in_mapping(slot, kind, node, node.value)
        else:
            continue
        return


def _spelt_out(kind: Kind[Any], node: Node) -> Node:
    """A short spelling as its mapping or list. What cannot be read is left for the reader."""
    with suppress(InputError, BadValue):
        if kind.keyed and not isinstance(node.value, dict):
            return kind.keyed(node)
    return node


def _in_list(slot: Slot, kind: Kind[Any], node: Node, items: list[Node]) -> Iterator[Slot]:
    """An item goes by its name, or else by its position from 1."""
    for at, item in enumerate(items if kind.fields or items[1:] else ()):

        def filled(new: Node, at: int = at) -> Node:
            return slot.filled(node.holding([*items[:at], new, *items[at + 1 :]]))

        keys = item.value if isinstance(item.value, dict) else {}
        name = next((keys[key].value for key in keys if key_name(key) == "name"), None)
        step = name.strip() if isinstance(name, str) else str(at + 1)
        yield Slot((*slot.path, step), _alternatives([kind]), item, {}, filled)


def _in_mapping(
    slot: Slot, kind: Kind[Any], node: Node, entries: dict[str, Node]
) -> Iterator[Slot]:
    """By the user's own names where it holds like items, and else by those of its fields."""
    by_name: dict[str, list[Field[Any]]] = {}
    for field in [Field(key, kind.item, "") for key in entries] if kind.item else kind.fields:
        by_name.setdefault(field.name, []).append(field)
    names = {alias: name for name, same in by_name.items() for f in same for alias in f.aliases}
    named = {
        key if kind.item else names.get(key_name(key), key_name(key)): entry
        for key, entry in entries.items()
    }
    for name, same in by_name.items():

        def filled(new: Node, field: Field[Any] = same[0]) -> Node:
            kept = (key for key in named if key not in by_name or not field.rivals(by_name[key][0]))
            return slot.filled(node.holding({key: named[key] for key in kept} | {field.name: new}))

        readers = _alternatives([field.kind for field in same])
        yield Slot(
            (*slot.path, name),
            readers,
            named.get(name),
            named,
            filled,
            [a for a in names if names[a] == name],
        )
