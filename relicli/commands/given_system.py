"""From the keys of a system's components to the evidence that they add up to."""

from collections.abc import Container, Mapping
from decimal import Decimal
from typing import NamedTuple

from relicli.commands.components import (
    COMMON_CAUSE,
    FAILURES,
    LIFE,
    LIFE_TEST,
    PER_HOUR,
    PER_TEST,
    PLANNED_COMPONENTS,
    RATE,
    RELIABILITY,
    STRUCTURE,
    TIME,
)
from relicli.commands.shared_fields import ACCELERATION, MISSION, SHAPE, SIGMA, TEST_TIME, clock
from relicli.core.precision import ONE, ZERO, from_both_sides, precise
from relicli.core.refusal import Refusal
from relicli.core.system.choice import choose_method
from relicli.core.system.components import Data, Effort, Exposure, Known, LifeRecord, OwnBound
from relicli.core.system.evidence import Evidence, Method
from relicli.core.system.structure import Block, Record
from relicli.errors import quoted
from relicli.inputs.acceleration import Acceleration
from relicli.inputs.components import Component
from relicli.inputs.fields import Kind, Values
from relicli.inputs.laws import NamedLaw
from relicli.inputs.structure import read_structure
from relicli.report.rounding import Clock

# A known part that is expected to fail more often than this in a mission is surely a slip.
_MOST_EXPECTED = 100


class Origin(NamedTuple):
    """What a reader is told of a component's evidence, beside what the bound needs."""

    log: str | None  # "" for tests that are pooled from several logs
    acceleration: Acceleration
    test_time: Decimal | None  # of each unit in a life test
    rate: Decimal | None  # that is taken as known, in use


class GivenSystem(NamedTuple):
    evidence: Evidence
    own_bounds: Mapping[str, OwnBound]
    origins: Mapping[str, Origin]
    mission: Decimal | None
    clock: Clock

    @property
    def is_one_item(self) -> bool:
        return self.evidence.system.uses.total() == 1

    @property
    def known(self) -> list[str]:
        return [name for name in self.evidence.known if name not in self.own_bounds]

    def hours(self, name: str, missions: Decimal) -> Decimal:
        """The running time of a component that stands for so many missions."""
        assert self.mission
        return missions * self.mission / self.origins[name].acceleration.factor


def read_planned(values: Values) -> GivenSystem:
    """For a test programme, from `PLANNED_COMPONENTS`."""
    parts = values.need(PLANNED_COMPONENTS)
    return given_system(structure_of(parts, values), parts, values)


def given_system(
    system: Block,
    parts: Mapping[str, Component],
    values: Values,
    method: Method | None = None,
    sampled: Container[str] = (),
) -> GivenSystem:
    """By the method that is asked for, or else by the best that serves the design.

    The components that are `sampled` are left for the caller to give their own bounds.
    """
    if MISSION in values and all(p.record and not life_test_of(p, values) for p in parts.values()):
        raise values.place(MISSION).error(
            "is for running times, rates and life tests, and these are passes and failures, where "
            "each test stands for one mission; leave it out, or give the tests a shape and a "
            "test time"
        )
    records = {
        name: Known(ONE) if name in sampled else _data(name, part, values)
        for name, part in parts.items()
    }
    share = values.get(COMMON_CAUSE) or ZERO
    method = choose_method(system, records, method, share)
    return GivenSystem(
        Evidence(system, records, method, share, _efforts(parts, values)),
        {},
        {name: _origin(part, values) for name, part in parts.items()},
        values.get(MISSION),
        clock(values),
    )


def structure_of(parts: Mapping[str, Component], values: Values) -> Block:
    system = read_structure(values.get(STRUCTURE), parts, values.reading)
    values.read_as(STRUCTURE, Kind("", lambda *_: system))
    return system


def _acceleration(keys: Values) -> Acceleration:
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
    is_given = (keys for keys in (part.keys, values) if any(f in keys for f in LIFE_TEST))
    return next(is_given, None) if part.record else None


@precise
def _data(name: str, part: Component, values: Values) -> Data:
    """What a component that is described in one of `WAYS`, or by a log, shows of one mission."""
    keys = part.keys
    if part.record:
        if not (test := life_test_of(part, values)):
            return part.record
        return _life_record(part.record, test, mission_for("life test", name, part, values))
    if RELIABILITY in keys:
        return _known_reliability(keys)
    what = "rate" if RATE in keys else "life" if LIFE in keys else "running time"
    hours = mission_for(what, name, part, values) / _acceleration(keys).factor
    if RATE in keys:
        if (expected := keys.need(RATE) * hours) > _MOST_EXPECTED:
            raise part.node.error(
                f"at this rate it would fail {expected:.3g} times in a mission; check the units"
            )
        return Known((-expected).exp())
    if LIFE in keys:
        return _known_life(keys, float(hours))
    return Exposure((keys.get(TIME) or ZERO) / hours, keys.need(FAILURES))


def _life_record(record: Record, test: Values, mission: Decimal) -> LifeRecord:
    first = next(field for field in LIFE_TEST if field in test)
    test.only_with(first, TEST_TIME)
    if SHAPE not in test and SIGMA not in test:
        raise test.place(TEST_TIME).error(
            "needs shape or sigma as well; shape: 1 is a constant failure rate"
        )
    length = test.need(TEST_TIME) * _acceleration(test).factor / mission
    found = LifeRecord(*record, length, test.get(SHAPE), test.get(SIGMA))
    try:
        found.over_mission(ONE)
    except Refusal as refusal:
        raise test.place(refusal.subject).error(str(refusal)) from None
    return found


def _known_reliability(keys: Values) -> Known:
    node = keys.place(RELIABILITY)
    if not (value := keys.need(RELIABILITY)):
        raise node.error("a component that never works has no place in a system; leave it out")
    if value < Decimal("0.5"):
        keys.reading.warn(
            node.message(f"{node.text()} was read as the chance that it works, not that it fails")
        )
    return Known(value)


def _known_life(keys: Values, hours: float) -> Known:
    given, node = keys.need(LIFE), keys.place(LIFE)
    if not isinstance(given, NamedLaw):
        raise node.error(
            f"is taken as known, which data are not; for a bound give life_data: {given.path}"
        )
    life = given.build()
    if (lasting := Decimal(float(life.sf(hours)))) < Decimal(-_MOST_EXPECTED).exp():
        raise node.error("with this life it would never last the mission; check the units")
    return Known(from_both_sides(float(lasting), float(life.cdf(hours))))


@precise
def _efforts(parts: Mapping[str, Component], values: Values) -> dict[str, Effort]:
    """For the components that say what their tests cost, or how many there may be."""
    found = {}
    for name, (keys, record, _) in parts.items():
        cost, least, most = fields = PER_TEST if record else PER_HOUR
        if not any(field in keys for field in fields):
            continue
        each = ONE if record else values.need(MISSION) / _acceleration(keys).factor
        fewest, limit = keys.get(least) or 0, keys.get(most)
        if limit and limit < fewest:
            raise keys.place(most).error(f"is less than {least.name}; swap them, or leave one out")
        if limit and limit < (record.tests if record else keys.get(TIME) or 0):
            raise keys.place(most).error("is less than it has had already, which counts; raise it")
        price = keys.need(cost) * each if cost in keys else ONE
        found[name] = Effort(price, fewest / each, limit and limit / each)
    return found


def _origin(part: Component, values: Values) -> Origin:
    keys = life_test_of(part, values) or part.keys
    acceleration, rate = _acceleration(keys), keys.get(RATE)
    return Origin(
        part.log and part.log[0],
        acceleration,
        keys.get(TEST_TIME),
        rate and rate / acceleration.factor,
    )
