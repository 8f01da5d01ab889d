"""From the YAML parser's events to nodes, within the limits of depth and size."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import yaml

from relicli.errors import quoted
from relicli.inputs.node import Node, Source

MAX_DEPTH, MAX_NODES = 50, 1_000_000

_PLAIN_TAG = re.compile(r"tag:yaml\.org,2002:(str|int|float|bool|seq|map)")
_NUMERIC = re.compile(r"[+-]?[0-9]")


@dataclass
class _Open:
    """A list or mapping that is being read."""

    node: Node
    anchor: str | None
    is_flow: bool
    nodes_before: int
    depth: int = 1
    key: Node | None = None  # in a mapping, the key that awaits its value
    merged: dict[str, Node] = field(default_factory=dict)
    # In a list, the numbers that followed an item with nothing but a comma between.
    tails: dict[int, list[str]] = field(default_factory=dict)
    # Where the last plain scalar ended, and whether the awaiting key came one comma after it.
    last_end: int = -2
    key_end: int = -2
    key_is_adjacent: bool = False


class TreeBuilder:
    """Nodes are counted as if aliases were expanded. `mend` rejoins values split at a comma."""

    def __init__(self, source: Source, *, mend: bool) -> None:
        self._source, self._mend = source, mend
        self._stack: list[_Open] = []
        self._anchors: dict[str, tuple[Node, int, int]] = {}
        self._nodes = 0

    def documents(self, events: Iterator[Any]) -> Iterator[Node]:
        for event in events:
            if isinstance(event, yaml.CollectionEndEvent):
                node, depth = self._close()
            elif isinstance(event, yaml.NodeEvent):
                node, depth = self._start(event)
                if isinstance(event, yaml.CollectionStartEvent):
                    continue
            else:
                continue
            if self._stack:
                self._add(node, depth, event)
            else:
                yield node

    def _start(self, event: Any) -> tuple[Node, int]:
        node, size, depth = self._place(event.start_mark.line + 1), 1, 0
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise node.error(
                    f"*{event.anchor} refers to no anchor above it; quote it if it is text"
                )
            target, size, depth = self._anchors[str(event.anchor)]
            node = node.holding(target.value)
        elif event.tag and not _PLAIN_TAG.fullmatch(event.tag):
            raise node.error(
                f"the tag {quoted(event.tag)} is not supported; remove it, or quote the value"
            )
        elif isinstance(event, yaml.ScalarEvent):
            node = Node(event.value, *node[1:])
            if event.anchor:
                self._anchors[event.anchor] = node, 1, 0
        else:
            node = node.holding({} if isinstance(event, yaml.MappingStartEvent) else [])
            self._stack.append(_Open(node, event.anchor, bool(event.flow_style), self._nodes))
        self._nodes += size
        where = Node("", self._source, "", node.line)
        if len(self._stack) + depth > MAX_DEPTH:
            raise where.error(f"the nesting is over the limit of {MAX_DEPTH} levels; flatten it")
        if self._nodes > MAX_NODES:
            raise where.error(
                f"with aliases expanded, the file is over the limit of {MAX_NODES:,} nodes"
            )
        return node, depth

    def _place(self, line: int) -> Node:
        if not self._stack:
            return Node("", self._source, "", line)
        parent = self._stack[-1]
        path = parent.node.key
        if parent.key is None:
            return Node("", self._source, path, line)
        key = str(parent.key.value).strip()[:60]
        return Node("", self._source, f"{path[-120:]}.{key}" if path else key, parent.key.line)

    def _close(self) -> tuple[Node, int]:
        done = self._stack.pop()
        if isinstance(done.node.value, dict):
            for key, value in done.merged.items():
                done.node.value.setdefault(key, value)
        elif isinstance(items := done.node.value, list):
            for at, tail in done.tails.items():
                items[at] = _rejoined(items[at], *tail)._replace(may_hold_several=True)
        if done.anchor:
            self._anchors[done.anchor] = done.node, self._nodes - done.nodes_before, done.depth
        return done.node, done.depth

    def _add(self, node: Node, depth: int, event: Any) -> None:
        parent = self._stack[-1]
        parent.depth = max(parent.depth, depth + 1)
        # In brackets or braces YAML splits at every comma, decimal commas and those of a law too.
        splits = (
            self._mend
            and parent.is_flow
            and isinstance(event, yaml.ScalarEvent)
            and not event.style
        )
        adjacent = splits and event.start_mark.index == parent.last_end + 1
        parent.last_end = event.end_mark.index if splits else -2
        children = parent.node.value
        if isinstance(children, list):
            if adjacent and _is_number_pair(children[-1], node):
                parent.tails.setdefault(len(children) - 1, []).append(str(node.value))
            else:
                children.append(node)
        elif parent.key is None:
            if not isinstance(node.value, str):
                raise node.error("a key must be a name, not a list or a mapping")
            parent.key, parent.key_is_adjacent = node, adjacent
            parent.key_end = parent.last_end
        elif isinstance(children, dict):
            key, parent.key = parent.key, None
            if splits and node.value == "" and self._rejoin(children, key, parent.key_is_adjacent):
                parent.last_end = parent.key_end
            else:
                self._set(parent, children, str(key.value).strip(), node)

    def _rejoin(self, entries: dict[str, Node], key: Node, adjacent: bool) -> bool:
        """Give a key with no value back to the value before it, if it was split from that."""
        last = next(reversed(entries), None)
        if last is None or not isinstance(text := entries[last].value, str) or len(text) > 1000:
            return False
        if "=" in key.value or (adjacent and _NUMERIC.match(str(key.value))):
            entries[last] = _rejoined(entries[last], str(key.value))
            return True
        return False

    def _set(self, parent: _Open, entries: dict[str, Node], key: str, node: Node) -> None:
        if key == "<<":
            for base in node.value if isinstance(node.value, list) else [node]:
                parent.merged = base.mapping("<<: *defaults") | parent.merged
        elif key in entries:
            raise node.error(
                f"the key is repeated (first on line {entries[key].line}); keep one of them"
            )
        else:
            entries[key] = node


def _is_number_pair(left: Node, right: Node) -> bool:
    return bool(_NUMERIC.match(str(left.value)) and _NUMERIC.match(str(right.value)))


def _rejoined(start: Node, *rest: str) -> Node:
    return start.holding(",".join([str(start.value), *rest]))
