"""The plan and the method of a system's bound, and its components that are given as data."""

import os
from collections.abc import Callable, Mapping

from relicli.commands.bound import measured
from relicli.commands.bound.common import PLAN
from relicli.commands.bound.system_sources import Components, need_counts, read_components
from relicli.commands.given_system import GivenSystem, given_system, life_test_of, mission_for
from relicli.commands.life_data import LIFE_DATA, life_evidence
from relicli.commands.shared_fields import SHAPE, SIGMA, clock
from relicli.core.system.bound import METHODS
from relicli.core.system.components import OwnBound
from relicli.core.system.evidence import Method
from relicli.errors import quoted
from relicli.inputs import kinds
from relicli.inputs.components import Component
from relicli.inputs.fields import Field, Values, key_name
from relicli.inputs.laws import DataLaw
from relicli.inputs.layout import Layout
from relicli.report.rounding import figure

METHOD = Field(
    "method",
    kinds.choice(("auto", "exact", "recursive", "conservative", "maximus")),
    "For the fixed plan.",
    default="auto",
)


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
    asked = Method(plan) if plan != "fixed" else None if named == "auto" else Method(named)
    if asked and not METHODS[asked].guaranteed:
        values.reading.warn(
            f"{asked} is an approximation with no proof of its confidence; sign off on auto"
        )
    sampled = {name: field for name, part in parts.items() for field in _DATA if field in part.keys}
    given = given_system(system, parts, values, asked, sampled)
    _check_data(parts, sampled, values)
    own = {name: _DATA[field](name, parts[name], values) for name, field in sampled.items()}
    return given._replace(own_bounds=own, clock=clock(values))  # the data may bring units


def _check_plan(plan: str, parts: Components, values: Values) -> None:
    for field in (SHAPE, SIGMA):
        if field in values:
            need_counts(parts, field, values)
            if all(life_test_of(part, values) is not values for part in parts.values()):
                raise values.place(field).error(
                    "is for components with no life test of their own, and each has one; give "
                    "the life test and its acceleration in one place only"
                )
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


def _check_data(parts: Components, sampled: Mapping[str, Field[DataLaw]], values: Values) -> None:
    readers: dict[tuple[str, str], dict[str, Layout]] = {}
    for name, field in sampled.items():
        part = parts[name]
        if values.need(PLAN) != "fixed":
            raise part.keys.place(field).error(
                f"has a bound only for a sample that was set beforehand; leave "
                f"{values.spell(PLAN)} out"
            )
        (path, column), layout = part.keys.need(field), Layout.given(part.keys)
        header = column or layout.columns.get("value") or layout.columns.get("time", "")
        earlier = readers.setdefault((os.path.realpath(path), key_name(header)), {})
        sharing = [other for other, rows in earlier.items() if not rows.excludes(layout)]
        earlier[name] = layout
        if sharing:
            raise part.node.error(
                f"{quoted(sharing[0])} already rests on these data, or some of them; choose other "
                "rows with where, or for units of one type, repeat one name in the structure"
            )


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


# The keys that name a component's data, each with the way to the bound that those give.
_DATA: dict[Field[DataLaw], Callable[[str, Component, Values], OwnBound]] = {
    LIFE_DATA: _from_lives,
    measured.DATA: lambda name, part, values: measured.component_evidence(part.keys),
}
