"""The `components` and `structure` of a system, for a bound and for a test programme."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from relicli.commands.question import Fields
from relicli.commands.shared_fields import ACCELERATION, SHAPE, SIGMA, TEST_TIME
from relicli.errors import quoted
from relicli.inputs import kinds
from relicli.inputs.components import LOG, Component, from_log, refuse_shared_tests, spelt_out
from relicli.inputs.fields import Field, Kind, Values, gathered, key_name, read_fields, read_value
from relicli.inputs.laws import law
from relicli.inputs.node import Node
from relicli.inputs.numbers import BadValue
from relicli.inputs.reading import Reading
from relicli.inputs.structure import STRUCTURE_KIND

STRUCTURE = Field(
    "structure",
    STRUCTURE_KIND,
    "How the components work together (default: series). A file may nest blocks.",
)
COMMON_CAUSE = Field(
    "common_cause",
    kinds.SHARE,
    "The beta factor: the share of the hazard that fails a whole group.",
)
RATE = Field("rate", kinds.RATE, "A constant failure rate that is taken as known.")
_NAME = Field("name", kinds.TEXT, "Its name, in a list.")
_TESTS, FAILURES = kinds.RECORD_TESTS, kinds.RECORD_FAILURES
TIME = Field("time", kinds.DURATION, "The total running time, at a constant failure rate.")
RELIABILITY = Field("reliability", kinds.PROBABILITY, "A reliability that is taken as known.")
LIFE = Field("life", law("time"), "A distribution of its life that is taken as known.")
_COST = kinds.number("positive")
PER_TEST: Fields = (
    Field("test_cost", _COST, "The cost of one more test (default: 1)."),
    Field("min_tests", kinds.count(0), "The fewest tests that it is to have."),
    Field("max_tests", kinds.count(1), "The most tests that it can have in all."),
)
PER_HOUR: Fields = (
    Field("hour_cost", _COST, "The cost of one more hour of testing."),
    Field("min_time", kinds.DURATION_OR_ZERO, "The least time that it is to run."),
    Field("max_time", kinds.DURATION, "The most time that it can run in all."),
)
LIFE_TEST = (TEST_TIME, SHAPE, SIGMA, ACCELERATION)
# A figure may well be known for milder conditions than those of use, so that draws no warning.
_CONDITIONS = ACCELERATION.of_kind(
    ACCELERATION.kind._replace(read=lambda node, _: ACCELERATION.kind.read(node, Reading()))
)

# Each way to describe a component is chosen by its first key, and takes the others.
WAYS: Sequence[Fields] = (
    (_TESTS, FAILURES, *LIFE_TEST, *PER_TEST),
    (TIME, FAILURES, ACCELERATION, *PER_HOUR),
    (RELIABILITY,),
    (RATE, _CONDITIONS),
    (LIFE, _CONDITIONS),
)


class ComponentReader:
    """Reads components that are described in any of these ways.

    If they `are_planned`, one may have had no test yet, and need not say so.
    """

    def __init__(self, ways: Sequence[Fields], *, are_planned: bool = False) -> None:
        self._ways, self._are_planned = ways, are_planned
        fields: dict[str, Field[Any]] = {}
        for field in (field for way in ways for field in way):
            fields.setdefault(field.name, field)
        self._fields = tuple(fields.values())
        self.one = Kind("RECORD", self._one, fields=self._fields, keyed=_keyed)
        self.named = Kind(
            "LIST", self._named, item=self.one._replace(fields=(_NAME, *self._fields))
        )

    def _one(self, node: Node, reading: Reading, name: str = "") -> Component:
        if self._are_planned and node.value in ("", "0"):
            node = node.holding({})
        if not (keyed := node if isinstance(node.value, dict) else spelt_out(node)):
            return Component(Values(node, {}, reading), read_value(kinds.RECORD, node, reading))
        given = set(map(key_name, keyed.mapping("")))
        way = self._way_of(given)
        keys = read_fields((*way, *self._fields, *way), reading, keyed)  # in its order and kinds
        if not way:
            ways = ", ".join(way[0].name for way in self._ways)
            raise node.error(f"nothing says what is known of it; give one of {ways}")
        for entry in keys:
            if all(entry.field.name != field.name for field in way):
                raise entry.node.error(
                    f"does not go with {way[0].name}; describe the component one way"
                )
        if way[0] is LOG:
            return from_log(name, keys)
        failures = keys.need(FAILURES) if FAILURES in way else 0
        if way[0].name == _TESTS.name:
            return Component(keys, kinds.checked_record(keys.get(_TESTS) or 0, failures, node))
        return Component(keys)

    def _way_of(self, given: set[str]) -> Fields:
        if self._are_planned and not any(way[0].name in given for way in self._ways):
            given = {TIME.name if given & {field.name for field in PER_HOUR} else _TESTS.name}
        return next((way for way in self._ways if way[0].name in given), ())

    def _named(self, node: Node, reading: Reading) -> dict[str, Component]:
        entries = _by_name(node)
        if not 0 < len(entries) <= kinds.MAX_COMPONENTS:
            raise BadValue(
                f"{len(entries):,} components were given; "
                f"the limit is {kinds.MAX_COMPONENTS:,} and the least is 1"
            )
        read = gathered(
            partial(read_value, Kind("", partial(self._one, name=name)), child, reading)
            for name, child in entries.items()
        )
        components = dict(zip(entries, read, strict=True))
        if reading.opens_data:
            refuse_shared_tests(components)
        return components


def _keyed(node: Node) -> Node:
    assert kinds.RECORD.keyed
    return node if isinstance(node.value, dict) else spelt_out(node) or kinds.RECORD.keyed(node)


def _by_name(node: Node) -> dict[str, Node]:
    """From a mapping, or from a list in which each has a name."""
    if not isinstance(node.value, list):
        return node.mapping("psu: 49/50")
    entries: dict[str, Node] = {}
    for item in node.value:
        keys = dict(item.mapping("{name: psu, tests: 50}"))
        if not (key := next((key for key in keys if key_name(key) == _NAME.name), "")):
            raise item.error("name is missing; write {name: psu, tests: 50}, or psu: 50")
        if (name := keys.pop(key).text()) in entries:
            raise item.error(f"{quoted(name)} is used twice; rename one")
        entries[name] = item.holding(keys)
    return entries


_SO_FAR = {_TESTS: _TESTS.of_kind(kinds.count(0)), TIME: TIME.of_kind(kinds.DURATION_OR_ZERO)}
PLANNED_COMPONENTS = Field(
    "components",
    ComponentReader([[_SO_FAR.get(f, f) for f in way] for way in WAYS], are_planned=True).named,
    "Each component's name, with the cost of testing it or a known figure.",
    file_only=True,
)
