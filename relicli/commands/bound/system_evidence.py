"""The evidence about a system that its components add up to, and the method that will read it."""

import os
from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple

from relicli.commands.bound.common import PLAN
from relicli.commands.bound.common import TESTS as TESTS
from relicli.commands.bound.system_sources import LOG, Components, need_counts, read_components
from relicli.commands.components import (
    RATE,
    acceleration_of,
    data_of,
    efforts_of,
    life_test_of,
    mission_for,
)
from relicli.commands.life_data import LIFE_DATA, life_evidence
from relicli.commands.shared_fields import MISSION, SHAPE, SIGMA, TEST_TIME, clock
from relicli.core.precision import ONE, ZERO
from relicli.core.system.bound import METHODS
from relicli.core.system.choice import choose_method
from relicli.core.system.components import Known, OwnBound
from relicli.core.system.evidence import Evidence, Method
from relicli.errors import quoted
from relicli.inputs import kinds
from relicli.inputs.acceleration import Acceleration
from relicli.inputs.components import Component
from relicli.inputs.fields import Field, Values
from relicli.inputs.layout import Layout
from relicli.report.rounding import Clock, figure

METHOD = Field(
    "method",
    kinds.choice(("auto", "exact", "recursive", "conservative", "maximus")),
    "For the fixed plan.",
    default="auto",
)
COMMON_CAUSE = Field(
    "common_cause",
    kinds.SHARE,
    "The beta factor: the share of the hazard that fails a whole group.",
)
_FILES = (LIFE_DATA,)


class Origin(NamedTuple):
    """What a reader is told of a component's evidence, beside what the bound needs."""

    log: str | None
    acceleration: Acceleration
    test_time: Decimal | None  # of each unit in a life test
    rate: Decimal | None  # that is taken as known, in use


class GivenSystem(NamedTuple):
    evidence: Evidence
    own_bounds: Mapping[str, OwnBound]
    origins: Mapping[str, Origin]
    is_logged: bool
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


def read_system(values: Values) -> GivenSystem:
    plan, named = values.get(PLAN) or "fixed", values.get(METHOD) or "auto"
    if METHOD not in values:
        values.unused(METHOD)
    if plan == "fixed":
        values.need(METHOD)
    elif named != "auto":
        values.forbid(PLAN, (METHOD,), "that is for the fixed plan")
    system, parts = read_components(values)
    _check_plan(plan, parts, values)
    _check_mission(parts, values)
    filed = {name: part for name, part in parts.items() if any(f in part.keys for f in _FILES)}
    records = {
        name: Known(ONE) if name in filed else data_of(name, part, values)
        for name, part in parts.items()
    }
    share = values.get(COMMON_CAUSE) or ZERO
    method = choose_method(system, records, None if named == "auto" else Method(named), share)
    method = method if plan == "fixed" else Method(plan)
    if not METHODS[method].guaranteed:
        values.reading.warn(
            f"{method} is an approximation with no proof of its confidence; sign off on auto"
        )
    return GivenSystem(
        Evidence(system, records, method, share, efforts_of(parts, values)),
        _own_bounds(filed, plan, values),
        {name: _origin(part, values) for name, part in parts.items()},
        LOG in values or any(part.log for part in parts.values()),
        values.get(MISSION),
        clock(values),
    )


def _check_plan(plan: str, parts: Components, values: Values) -> None:
    for field in (SHAPE, SIGMA):
        if field in values:
            need_counts(parts, field, values)
    if plan != "first-failure":
        return
    need_counts(parts, PLAN, values)
    for name, (keys, record, _) in parts.items():
        if record and record.streak is None:
            raise keys.node.error(
                "under the first-failure plan only the passes before the first failure count, "
                f"and {quoted(name)} ({record.passes}/{record.tests}) does not say "
                "how many those were; give them as in 5/6, or use the fixed plan"
            )


def _check_mission(parts: Components, values: Values) -> None:
    is_counted = all(part.record and not life_test_of(part, values) for part in parts.values())
    if MISSION in values and is_counted:
        raise values.place(MISSION).error(
            "is for running times and rates, and these are passes and failures, where each test "
            f"stands for one mission; leave it out, or add {values.spell(SHAPE)} and the test time"
        )


def _origin(part: Component, values: Values) -> Origin:
    keys = life_test_of(part, values) or part.keys
    acceleration, rate = acceleration_of(keys), keys.get(RATE)
    return Origin(
        part.log and part.log[0],
        acceleration,
        keys.get(TEST_TIME),
        rate and rate / acceleration.factor,
    )


def _own_bounds(parts: Components, plan: str, values: Values) -> dict[str, OwnBound]:
    readers: dict[tuple[object, ...], str] = {}
    for name, part in parts.items():
        field = next(field for field in _FILES if field in part.keys)
        if plan != "fixed":
            raise part.keys.place(field).error(
                f"has a bound only for a sample that was set beforehand; leave "
                f"{values.spell(PLAN)} out"
            )
        (path, column), layout = part.keys.need(field), Layout.given(part.keys)
        data = (os.path.realpath(path), column, *map(frozenset, (m.items() for m in layout)))
        if (first := readers.setdefault(data, name)) != name:
            raise part.node.error(
                f"{quoted(first)} already rests on these data; choose other rows with where, or "
                "for units of one type, repeat one name in the structure"
            )
    return {name: _from_lives(name, part, values) for name, part in parts.items()}


def _from_lives(name: str, part: Component, values: Values) -> OwnBound:
    mission = float(mission_for("life", name, part, values))
    lives = life_evidence(part.keys, values)
    shape = f" of shape {figure(lives.shape)}" if lives.shape_is_known else ""
    return OwnBound(
        at=lambda risk: lives.bounds(mission, risk).judged,
        estimate=lives.estimate(mission),
        size=lives.data.units,
        failures=lives.data.failures,
        guaranteed=lives.is_exact,
        only_data_lacking=not lives.data.failures,
        assumption=f"a Weibull life{shape}",
    )
