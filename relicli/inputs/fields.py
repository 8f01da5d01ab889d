"""An input is declared once, as a Field, which serves the option, the file key and the help."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Generic, NamedTuple, TypeVar, cast

from relicli.errors import InputError, quoted, suggestion
from relicli.inputs.memory import TABLE_KEYS
from relicli.inputs.node import Node
from relicli.inputs.numbers import BadValue
from relicli.inputs.reading import DataSkipped, Reading, Size

T = TypeVar("T")
T_co = TypeVar("T_co", covariant=True)

_MOST_PROBLEMS = 1000


class Kind(NamedTuple, Generic[T_co]):
    """How to read a type of value. `measure` says how to show it: as a share, a time or a rate."""

    metavar: str
    read: Callable[[Node, Reading], T_co]
    measure: str = ""
    # What lies inside, for the schema: a mapping's fields, a list's items, or several readings.
    fields: "tuple[Field[Any], ...]" = ()
    item: "Kind[Any] | None" = None
    either: "tuple[Kind[Any], ...]" = ()
    # For a value that is written short, as 49/50 is: the same as a mapping, or a list.
    keyed: Callable[[Node], Node] | None = None
    # What a file and an option come to together, where the option may be only an addition.
    joined: Callable[[Node, Node], Node] | None = None


@dataclass(frozen=True, eq=False)
class Field(Generic[T_co]):
    name: str
    kind: Kind[T_co]
    help: str
    short: str = ""
    default: str = ""
    # The field that this one is an alternative to: an option for either overrides both in a file.
    instead_of: str = ""
    file_only: bool = False
    # Other names that it goes by, as an option, a key or a keyword.
    aliases: tuple[str, ...] = ()
    # What an empty cell in a table of items comes to, and what to write, where that may flatter.
    if_empty: str = ""
    # Among the fields that choose a question: the word that it must be given as.
    word: str = ""

    def given_as(self, word: str) -> "Field[Any]":
        return replace(self, word=word)

    def rivals(self, other: "Field[Any]") -> bool:
        mine, theirs = {self.name, self.instead_of}, {other.name, other.instead_of}
        return self.name != other.name and bool(mine & theirs - {""})

    def of_kind(self, kind: Kind[Any]) -> "Field[Any]":
        """The same input, read in another way."""
        return replace(self, kind=kind)


class Entry(NamedTuple):
    field: Field[Any]
    node: Node
    value: Any
    sizes: list[Size]  # those within the value

    @property
    def has_time_unit(self) -> bool:
        return any(size.time_unit for size in self.sizes)


def folded(name: str) -> str:
    """What the spellings of one name have in common, whatever their letter case or keyboard."""
    if not name.isascii():
        from unicodedata import normalize

        name = normalize("NFKC", name)
    return " ".join(name.casefold().split())


def key_name(text: str) -> str:
    """Keys and words may come in any letter case, with hyphens, underscores or spaces."""
    return re.sub(r"[\s_-]+", "_", folded(text))


class Values:
    """The fields that were given in one mapping, read and checked."""

    def __init__(self, node: Node, entries: dict[str, Entry], reading: Reading) -> None:
        self.node, self._entries, self.reading = node, entries, reading
        # For a reader who is shown them: the fields that come first, and those to leave out.
        self.order: Sequence[Field[Any]] = ()
        self.not_printed: set[str] = set()

    def __contains__(self, field: Field[Any]) -> bool:
        return field.name in self._entries

    def __iter__(self) -> Iterator[Entry]:
        return iter(self._entries.values())

    def has(self, field: Field[Any]) -> bool:
        """Whether it was given, and is not a flag that was switched off."""
        return field in self and self.get(field) is not False

    def get(self, field: Field[T]) -> T | None:
        return cast(T, self._entries[field.name].value) if field in self else None

    def need(self, field: Field[T]) -> T:
        """The value or the default, which then counts among the inputs as understood."""
        if field not in self:
            if not field.default:
                raise self.missing(field)
            node = Node(field.default, self.node.source, field.name, self.node.line)
            self._entries[field.name] = _entry(field, node, self.reading)
        return cast(T, self._entries[field.name].value)

    def unused(self, *fields: Field[Any]) -> None:
        """These had no bearing on the answer, so a reader is not shown them among the inputs."""
        self.not_printed.update(field.name for field in fields)

    def need_all(self, *fields: Field[Any]) -> None:
        """Report every missing field at once."""
        if lacking := [self.missing(f) for f in fields if f not in self and not f.default]:
            raise InputError(*map(str, lacking))

    def read_as(self, field: Field[Node], kind: Kind[T]) -> T | None:
        """Read a field whose kind depends on the others."""
        if field not in self:
            return None
        self._entries[field.name] = _entry(field.of_kind(kind), self.place(field), self.reading)
        return cast(T, self._entries[field.name].value)

    def sizes(self, *fields: Field[Any]) -> list[Size]:
        """The times, rates and other sizes within these fields, each with its unit."""
        return [size for f in fields if f in self for size in self._entries[f.name].sizes]

    def place(self, field: Field[Any] | str) -> Node:
        """Where the field was given, or what was given in its stead, or else the whole."""
        name = field if isinstance(field, str) else field.name
        stand_ins = (
            entry for entry in self if isinstance(field, str) and entry.field.instead_of == name
        )
        entry = self._entries.get(name) or next(stand_ins, None)
        return entry.node if entry else self.node

    def spell(self, field: Field[Any]) -> str:
        """The field's name as this user types it."""
        return field.name if field.file_only else self.place(field).source.spell(field.name)

    def missing(self, field: Field[Any]) -> InputError:
        meaning = field.help.split(". ")[0].rstrip(".")
        return self.node.error(f"{self.spell(field)} is missing: {meaning[0].lower()}{meaning[1:]}")

    def forbid(self, field: Field[Any], others: Iterable[Field[Any]], reason: str) -> None:
        """Refuse any of `others` beside `field`."""
        for other in others:
            if field in self and other in self:
                raise self.place(other).error(f"does not go with {self.spell(field)}; {reason}")

    def only_with(self, field: Field[Any], *others: Field[Any]) -> None:
        lacking = [self.spell(other) for other in others if other not in self]
        if field in self and lacking:
            raise self.place(field).error(f"needs {' and '.join(lacking)} as well")

    def members(self, field: "Field[list[Values]]") -> "list[Values]":
        """The sections in a list, each with these values as its defaults."""
        own = self.get(field) or []
        for entry in self if own else ():
            if entry.field.name != "name" and all(entry.field in member for member in own):
                self.reading.warn(
                    entry.node.message(f"is not used, since each entry of {field.name} has its own")
                )
        return [self.overlaid(member) for member in own]

    def overlaid(self, over: "Values", *, dropping: Iterable[Field[Any]] = ()) -> "Values":
        """These values as defaults under others. Nested mappings are overlaid in turn."""
        dropped = {field.name for field in dropping}
        entries = {
            name: entry
            for name, entry in self._entries.items()
            if name not in dropped and not any(entry.field.rivals(new.field) for new in over)
        }
        for name, entry in over._entries.items():
            if (
                isinstance(entry.value, Values)
                and name in entries
                and isinstance(old := entries[name].value, Values)
            ):
                entry = entry._replace(value=old.overlaid(entry.value))
            entries[name] = entry
        return Values(over.node, entries, self.reading)


def read_value(kind: Kind[T], node: Node, reading: Reading) -> T:
    try:
        return kind.read(node, reading)
    except BadValue as problem:
        raise node.error(str(problem)) from None


def _entry(field: Field[Any], node: Node, reading: Reading) -> Entry:
    before = len(reading.sizes)
    value = read_value(field.kind, node, reading)
    return Entry(field, node, value, reading.sizes[before:])


def gathered(tasks: Iterable[Callable[[], T]], problems: Sequence[str] = ()) -> list[T]:
    """Run every task, and report all their problems together."""
    results, found, skipped = [], list(problems), False
    faults: set[type[InputError]] = {InputError} if problems else set()
    for task in tasks:
        try:
            results.append(task())
        except InputError as error:
            found += error.problems
            faults.add(type(error))
        except DataSkipped:
            skipped = True
        if len(found) > _MOST_PROBLEMS:
            found.append(f"the reading stopped after {_MOST_PROBLEMS} problems; there may be more")
            break
    if found:
        raise (InputError if len(faults) > 1 else faults.pop())(*found)
    if skipped:
        raise DataSkipped
    return results


def _keyed(node: Node, known: Mapping[str, Field[Any]], problems: list[str]) -> dict[str, Node]:
    """A mapping's nodes by their fields' names."""
    nodes: dict[str, Node] = {}
    for key, child in node.mapping(f"{next(reversed(list(known)))}: ...").items():
        if len(problems) > _MOST_PROBLEMS:
            break
        name = key if key in known else key_name(key)
        if name not in known:
            name = next((field.name for field in known.values() if name in field.aliases), name)
        if name not in known:
            problems.append(child.message(f"unknown key {quoted(key)}; {suggestion(name, known)}"))
        elif name in nodes:
            problems.append(child.message(f"repeats {nodes[name].key}; keep one of them"))
        elif rival := next((n for n in nodes if known[n].rivals(known[name])), None):
            problems.append(
                child.message(f"does not go with {node.source.spell(rival)}; give one of them")
            )
        else:
            nodes[name] = child
    return nodes


def merged(
    known: Mapping[str, Field[Any]], layers: Iterable[Node], problems: list[str]
) -> dict[str, Node]:
    """The nodes of mappings by their fields' names, each later mapping overriding the earlier."""
    nodes: dict[str, Node] = {}
    for layer in layers:
        over = _keyed(layer, known, problems)
        for name in over.keys() & nodes.keys() if over.keys().isdisjoint(TABLE_KEYS) else ():
            if joined := known[name].kind.joined:  # they speak of the same table
                over[name] = joined(nodes[name], over[name])
        kept = (name for name in nodes if not any(known[name].rivals(known[new]) for new in over))
        nodes = {name: nodes[name] for name in kept} | over
    return nodes


def read_fields(fields: Sequence[Field[Any]], reading: Reading, *layers: Node) -> Values:
    """Read mappings, each later one overriding the earlier, into the fields' values."""
    known = {field.name: field for field in fields}
    problems: list[str] = []
    nodes = merged(known, layers, problems)
    tasks = (partial(_entry, known[name], nodes[name], reading) for name in known if name in nodes)
    entries = gathered(tasks, problems)
    return Values(layers[0], {entry.field.name: entry for entry in entries}, reading)


def section(fields: Sequence[Field[Any]]) -> Kind[Values]:
    """A mapping of further fields."""
    return Kind(
        "KEYS", lambda node, reading: read_fields(fields, reading, node), fields=tuple(fields)
    )


def _with_name_in_place(section: Node, name: Field[str]) -> Node:
    """So that a message says series.valves.voting, and not series.voting."""
    entries = section.value if isinstance(section.value, dict) else {}
    text = next((entries[key].value for key in entries if key_name(key) == name.name), None)
    if not isinstance(text, str) or not text.strip() or section.key.endswith(f".{text}"):
        return section

    def placed(node: Node) -> Node:
        value = node.value
        if isinstance(value, dict):
            value = {key: placed(child) for key, child in value.items()}
        key = f"{section.key}.{text.strip()[:40]}{node.key.removeprefix(section.key)}"
        return node._replace(value=value, key=key)

    return placed(section)


def named_sections(name: Field[str], fields: Sequence[Field[Any]], most: int) -> Kind[list[Values]]:
    """A list of mappings, each with a name of its own, or a mapping of them by their names."""

    def named(key: str, node: Node) -> Node:
        entries = node.mapping(f"{fields[0].name}: ...") if node.value else {}
        if own := next((entries[k] for k in entries if key_name(k) == name.name), None):
            raise own.error(f"this is already named {quoted(key)}; leave the name out")
        return node.holding({name.name: node.holding(key), **entries})

    def read(node: Node, reading: Reading) -> list[Values]:
        is_mapping = isinstance(node.value, dict) and node.value
        by_name = node.mapping("").items() if is_mapping else ()
        items = [named(*each) for each in by_name] or node.items("- {name: ..., ...}")
        if len(items) > most:
            raise BadValue(f"{len(items):,} entries are over the limit of {most:,}; split the file")
        placed = (_with_name_in_place(item, name) for item in items)
        sections = gathered(partial(read_fields, (name, *fields), reading, item) for item in placed)
        seen: set[str] = set()
        for values in sections:
            if (key := folded(values.need(name))) in seen:
                raise values.place(name).error(
                    f"{quoted(values.need(name))} is used twice; rename one"
                )
            seen.add(key)
        return sections

    return Kind("LIST", read, item=section((name, *fields)))
