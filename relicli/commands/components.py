"""The `components` and `structure` of a system, for a bound and for a test programme."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import partial
from typing import Any

from relicli.commands.question import Fields
from relicli.commands.shared_fields import ACCELERATION, MISSION, SHAPE, SIGMA, TEST_TIME
from relicli.core.precision import ONE, ZERO, from_both_sides, precise
from relicli.core.refusal import Refusal
from relicli.core.system.components import Data, Effort, Exposure, Known, LifeRecord
from relicli.core.system.structure import Block, Record
from relicli.errors import quoted
from relicli.inputs import kinds
from relicli.inputs.acceleration import Acceleration
from relicli.inputs.components import (
    LOG,
    SELECT,
    Component,
    from_log,
    refuse_shared_tests,
    spelt_out,
)
from relicli.inputs.fields import (
    Field,
    Kind,
    Values,
    gathered,
    key_name,
    read_fields,
    read_value,
)
from relicli.inputs.laws import NamedLaw, law
from relicli.inputs.layout import LAYOUT_FIELDS
from relicli.inputs.node import Node
from relicli.inputs.numbers import BadValue
from relicli.inputs.reading import Reading
from relicli.inputs.structure import STRUCTURE_KIND, read_structure

# A known part that is expected to fail more often than this in a mission is surely a slip.
_MOST_EXPECTED = 100

STRUCTURE = Field(
    "structure",
    STRUCTURE_KIND,
    "How the components work together (default: series). A file may nest blocks.",
)
RATE = Field("rate", kinds.RATE, "A constant failure rate that is taken as known.")
_NAME = Field("name", kinds.TEXT, "Its name, in a list.")
_TESTS, _FAILURES = kinds.RECORD_TESTS, kinds.RECORD_FAILURES
_TIME = Field("time", kinds.DURATION, "The total running time, at a constant failure rate.")
_RELIABILITY = Field("reliability", kinds.PROBABILITY, "A reliability that is taken as known.")
_LIFE = Field("life", law("time"), "A distribution of its life that is taken as known.")
_COST = kinds.number("positive")
_PER_TEST: Fields = (
    Field("test_cost", _COST, "The cost of one more test (default: 1)."),
    Field("min_tests", kinds.count(0), "The fewest tests that it is to have."),
    Field("max_tests", kinds.count(1), "The most tests that it can have in all."),
)
_PER_HOUR: Fields = (
    Field("hour_cost", _COST, "The cost of one more hour of testing."),
    Field("min_time", kinds.DURATION_OR_ZERO, "The least time that it is to run."),
    Field("max_time", kinds.DURATION, "The most time that it can run in all."),
)
_LIFE_TEST = (TEST_TIME, SHAPE, SIGMA, ACCELERATION)
# A figure may well be known for milder conditions than those of use, so that draws no warning.
_CONDITIONS = ACCELERATION.of_kind(
    ACCELERATION.kind._replace(read=lambda node, _: ACCELERATION.kind.read(node, Reading()))
)

# Each way to describe a component is chosen by its first key, and takes the others.
WAYS: Sequence[Fields] = (
    (_TESTS, _FAILURES, *_LIFE_TEST, *_PER_TEST),
    (_TIME, _FAILURES, ACCELERATION, *_PER_HOUR),
    (_RELIABILITY,),
    (RATE, _CONDITIONS),
    (_LIFE, _CONDITIONS),
)
LOGGED: Fields = (LOG, SELECT, *LAYOUT_FIELDS, *_LIFE_TEST, *_PER_TEST)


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
        if way is LOGGED:
            return from_log(name, keys)
        failures = keys.need(_FAILURES) if _FAILURES in way else 0
        if way[0].name == _TESTS.name:
            return Component(keys, kinds.checked_record(keys.get(_TESTS) or 0, failures, node))
        return Component(keys)

    def _way_of(self, given: set[str]) -> Fields:
        if self._are_planned and not any(way[0].name in given for way in self._ways):
            given = {_TIME.name if given & {field.name for field in _PER_HOUR} else _TESTS.name}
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


_SO_FAR = {_TESTS: _TESTS.of_kind(kinds.count(0)), _TIME: _TIME.of_kind(kinds.DURATION_OR_ZERO)}
PLANNED_COMPONENTS = Field(
    "components",
    ComponentReader([[_SO_FAR.get(f, f) for f in way] for way in WAYS], are_planned=True).named,
    "Each component's name, with the cost of testing it or a known figure.",
    file_only=True,
)


def read_planned(values: Values) -> tuple[Block, dict[str, Data], dict[str, Effort]]:
    parts = values.need(PLANNED_COMPONENTS)
    system = structure_of(parts, values)
    records = {name: data_of(name, part, values) for name, part in parts.items()}
    return system, records, efforts_of(parts, values)


def structure_of(parts: Mapping[str, Component], values: Values) -> Block:
    system = read_structure(values.get(STRUCTURE), parts, values.reading)
    values.read_as(STRUCTURE, Kind("", lambda *_: system))
    return system


def acceleration_of(keys: Values) -> Acceleration:
    return keys.get(ACCELERATION) or Acceleration()


def mission_for(what: str, name: str, part: Component, values: Values) -> Decimal:
    if MISSION not in values:
        raise part.node.error(
            f"the {what} of {quoted(name)} gives a reliability only over some time; "
            f"add {values.spell(MISSION)}, such as 100h"
        )
    return values.need(MISSION)


def life_test_of(part: Component, values: Values) -> Values | None:
    """The keys that hold a counted component's life test: its own, or else those at the top."""
    is_given = (keys for keys in (part.keys, values) if any(f in keys for f in _LIFE_TEST))
    return next(is_given, None) if part.record else None


@precise
def data_of(name: str, part: Component, values: Values) -> Data:
    """What a component that is described in one of `WAYS`, or by a log, shows of one mission."""
    keys = part.keys
    if part.record:
        if not (test := life_test_of(part, values)):
            return part.record
        return _life_record(part.record, test, mission_for("life test", name, part, values))
    if _RELIABILITY in keys:
        return _known_reliability(keys)
    what = "rate" if RATE in keys else "life" if _LIFE in keys else "running time"
    hours = mission_for(what, name, part, values) / acceleration_of(keys).factor
    if RATE in keys:
        if (expected := keys.need(RATE) * hours) > _MOST_EXPECTED:
            raise part.node.error(
                f"at this rate it would fail {expected:.3g} times in a mission; check the units"
            )
        return Known((-expected).exp())
    if _LIFE in keys:
        return _known_life(keys, float(hours))
    return Exposure((keys.get(_TIME) or ZERO) / hours, keys.need(_FAILURES))


def _life_record(record: Record, test: Values, mission: Decimal) -> LifeRecord:
    first = next(field for field in _LIFE_TEST if field in test)
    test.only_with(first, TEST_TIME)
    if SHAPE not in test and SIGMA not in test:
        raise test.place(TEST_TIME).error(
            "needs shape or sigma as well; shape: 1 is a constant failure rate"
        )
    length = test.need(TEST_TIME) * acceleration_of(test).factor / mission
    found = LifeRecord(*record, length, test.get(SHAPE), test.get(SIGMA))
    try:
        found.over_mission(ONE)
    except Refusal as refusal:
        raise test.place(refusal.subject).error(str(refusal)) from None
    return found


def _known_reliability(keys: Values) -> Known:
    node = keys.place(_RELIABILITY)
    if not (value := keys.need(_RELIABILITY)):
        raise node.error("a component that never works has no place in a system; leave it out")
    if value < Decimal("0.5"):
        keys.reading.warn(
            node.message(f"{node.text()} was read as the chance that it works, not that it fails")
        )
    return Known(value)


def _known_life(keys: Values, hours: float) -> Known:
    given, node = keys.need(_LIFE), keys.place(_LIFE)
    if not isinstance(given, NamedLaw):
        raise node.error(
            f"is taken as known, which data are not; for a bound give life_data: {given.path}"
        )
    life = given.build()
    if (lasting := Decimal(float(life.sf(hours)))) < Decimal(-_MOST_EXPECTED).exp():
        raise node.error("with this life it would never last the mission; check the units")
    return Known(from_both_sides(float(lasting), float(life.cdf(hours))))


@precise
def efforts_of(parts: Mapping[str, Component], values: Values) -> dict[str, Effort]:
    """For the components that say what their tests cost, or how many there may be."""
    found = {}
    for name, (keys, record, _) in parts.items():
        cost, least, most = fields = _PER_TEST if record else _PER_HOUR
        if not any(field in keys for field in fields):
            continue
        each = ONE if record else values.need(MISSION) / acceleration_of(keys).factor
        fewest, limit = keys.get(least) or 0, keys.get(most)
        if limit and limit < fewest:
            raise keys.place(most).error(f"is less than {least.name}; swap them, or leave one out")
        if limit and limit < (record.tests if record else keys.get(_TIME) or 0):
            raise keys.place(most).error("is less than it has had already, which counts; raise it")
        price = keys.need(cost) * each if cost in keys else ONE
        found[name] = Effort(price, fewest / each, limit and limit / each)
    return found
