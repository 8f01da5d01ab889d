"""The `components` and `structure` keys of a system."""

import os
from collections.abc import Mapping
from functools import partial, reduce
from typing import NamedTuple

from relicli.core.system.structure import Block, Record
from relicli.errors import quoted, suggestion
from relicli.inputs.components import GIVEN, Given
from relicli.inputs.fields import Field, Kind, folded, gathered, key_name, read_fields, read_value
from relicli.inputs.kinds import MAX_COMPONENTS, TEXT, count, later
from relicli.inputs.layout import AS_FOUND, LAYOUT_FIELDS, Layout
from relicli.inputs.node import Node
from relicli.inputs.numbers import BadValue
from relicli.inputs.reading import Reading


class Component(NamedTuple):
    record: Given
    node: Node
    log: tuple[str, str] | None = None  # the path and the pattern that it was read with
    layout: Layout = AS_FOUND


_LOG = Field("log", TEXT, "A CSV, xlsx or JUnit XML log.")
_SELECT = Field("select", TEXT, "A pattern for the names of the tests to count.")
_LOGGED = (_LOG, _SELECT, *LAYOUT_FIELDS)


def _component(name: str, node: Node, reading: Reading) -> Component:
    if not isinstance(node.value, dict) or not {"log", "select"} & set(map(key_name, node.value)):
        return Component(read_value(GIVEN, node, reading), node)
    from relicli.inputs.logs import followed_by, read_log

    values = read_fields(_LOGGED, reading, node)
    path, select = node.path(values.need(_LOG)), values.get(_SELECT)
    if not reading.opens_data:  # a stand-in, so that the structure can still be checked
        return Component(Record.counted(1, 0), node, (path, select or ""))
    layout = Layout.given(values)
    records = read_log(path, select, node, reading, layout)
    if not select and len(records) > 1:
        own = [key for key in records if folded(key) == folded(name)]
        if not own:
            raise node.error(
                f"{path} holds several components and none is {quoted(name)}; "
                f"add select ({suggestion(name, records)})"
            )
        select, records = own[0], {name: records[own[0]]}
    record = reduce(followed_by, records.values())
    if len(records) > 1 and record.failures:  # how their rows interleave was not kept
        record = record._replace(streak=None)
    return Component(record, node, (path, select or ""), layout)


def _components(node: Node, reading: Reading) -> dict[str, Component]:
    entries = node.mapping("psu: 49/50")
    if not 0 < len(entries) <= MAX_COMPONENTS:
        raise BadValue(
            f"{len(entries):,} components were given; "
            f"the limit is {MAX_COMPONENTS:,} and the least is 1"
        )
    read = gathered(partial(_component, name, child, reading) for name, child in entries.items())
    components = dict(zip(entries, read, strict=True))
    if reading.opens_data:
        _refuse_shared_tests(components)
    return components


def _refuse_shared_tests(components: Mapping[str, Component]) -> None:
    """One test counted for two components would pass for independent evidence."""
    by_log: dict[str, dict[str, str]] = {}
    for name, component in components.items():
        if component.log:
            by_log.setdefault(os.path.realpath(component.log[0]), {})[name] = component.log[1]
    for path, patterns in by_log.items():
        if len(patterns) == 1 or all(folded(p) == folded(name) for name, p in patterns.items()):
            continue
        from relicli.inputs.logs import shared_test

        layouts = {name: components[name].layout for name in patterns}
        if pair := shared_test(path, patterns, components[next(iter(patterns))].node, layouts):
            raise components[pair[1]].node.error(
                f"{quoted(pair[0])} already counts these tests, or some of them; narrow select "
                "or where, or for units of one tested type, repeat one name in the structure"
            )


COMPONENTS_KIND = Kind("KEYS", _components, item=GIVEN._replace(fields=(*GIVEN.fields, *_LOGGED)))


class _Builder:
    _PARTS = Kind("PARTS", lambda node, _: node.items("[a, b]"))
    _SERIES = Field("series", _PARTS, "Parts that must all work.", instead_of="of")
    _PARALLEL = Field("parallel", _PARTS, "Parts of which one must work.", instead_of="series")
    _OF = Field("of", _PARTS, "The parts of a k of n group.", instead_of="parallel")
    _NEED = Field("need", count(1), "How many of the parts must work.")
    FIELDS = (_SERIES, _PARALLEL, _NEED, _OF)

    def __init__(self, components: Mapping[str, Component], reading: Reading) -> None:
        self._components, self._reading, self._places = components, reading, 0
        self._folded = {folded(name): name for name in components}

    def part(self, node: Node) -> Block | str:
        if isinstance(node.value, list):
            raise node.error(
                "a list needs a word before it; write series: [...] or parallel: [...]"
            )
        if isinstance(node.value, str):
            return self._name(node)
        values = read_fields(self.FIELDS, self._reading, node)
        values.only_with(self._NEED, self._OF)
        nodes = values.get(self._SERIES) or values.get(self._PARALLEL) or values.need(self._OF)
        parts = tuple(map(self.part, nodes))
        need = len(parts) if self._SERIES in values else 1
        if self._OF in values:
            need = values.need(self._NEED)
        if need > len(parts):
            raise values.place(self._NEED).error(
                f"{need} is more than the {len(parts)} units listed; lower it, or list more"
            )
        return Block(need, parts) if len(parts) > 1 else parts[0]

    def _name(self, node: Node) -> str:
        text = node.text()
        self._places += 1
        if self._places > MAX_COMPONENTS:
            raise node.error(f"the structure is over the limit of {MAX_COMPONENTS:,} components")
        name = text if text in self._components else self._folded.get(folded(text))
        if name is None:
            raise node.error(
                f"{quoted(text)} is not among the components; {suggestion(text, self._components)}"
            )
        return name


STRUCTURE_KIND = later("series|parallel")._replace(fields=_Builder.FIELDS)


def read_structure(
    node: Node | None, components: Mapping[str, Component], reading: Reading
) -> Block:
    """The system. Every component must have a place in it; by default they are in series."""
    word = "series" if node is None else "" if isinstance(node.value, dict) else _word(node)
    if node is None or word:
        return (Block.series if word == "series" else Block.parallel)(list(components))
    root = _Builder(components, reading).part(node)
    system = root if isinstance(root, Block) else Block.series([root])
    if unused := [name for name in components if name not in system.uses]:
        raise components[unused[0]].node.error(
            f"{quoted(unused[0])} has no place in the structure; add it there, or remove it"
        )
    return system


def _word(node: Node) -> str:
    if isinstance(node.value, list) and len(node.value) > 1:
        return ""
    if (word := key_name(node.text())) not in ("series", "parallel"):
        raise node.error(
            f"{quoted(node.text())} is unknown; write series, parallel, or nested blocks in a file"
        )
    return word
