"""The `structure` key of a system: how its components work together."""

from collections.abc import Mapping

from relicli.core.system.structure import Block
from relicli.errors import quoted, suggestion
from relicli.inputs.components import Component
from relicli.inputs.fields import Field, Kind, folded, key_name, read_fields
from relicli.inputs.kinds import MAX_COMPONENTS, count, later
from relicli.inputs.node import Node
from relicli.inputs.reading import Reading


class _StructureReader:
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


STRUCTURE_KIND = later("series|parallel")._replace(fields=_StructureReader.FIELDS)


def read_structure(
    node: Node | None, components: Mapping[str, Component], reading: Reading
) -> Block:
    """The system. Every component must have a place in it; by default they are in series."""
    word = "series" if node is None else "" if isinstance(node.value, dict) else _word(node)
    if node is None or word:
        return (Block.series if word == "series" else Block.parallel)(list(components))
    root = _StructureReader(components, reading).part(node)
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
