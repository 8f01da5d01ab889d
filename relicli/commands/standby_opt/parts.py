"""The parts of a series, from their inputs."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from decimal import Decimal
from functools import cache, cached_property, partial

from relicli.commands.question import frozen
from relicli.commands.standby_opt import inputs
from relicli.commands.standby_opt.arrangement import read_arrangements
from relicli.commands.standby_opt.outcome import finite
from relicli.commands.standby_opt.rows import PartShare
from relicli.commands.standby_opt.terms import Terms
from relicli.commands.standby_opt.unit import GivenUnit, default_times, read_unit
from relicli.core.standby.chances import Chances
from relicli.core.standby.group import UnitGroup
from relicli.core.standby.schedules import Arrangement
from relicli.core.standby.series import SeriesOfGroups, ServicedPart, in_series, known_failure
from relicli.inputs.fields import Values, gathered


@frozen
class ModelledPart:
    given: GivenUnit
    arrangement: Arrangement
    period: float | None  # its own
    zeros: list[str]  # the times that were taken as 0
    is_schedule_named: bool

    @cached_property
    def group(self) -> UnitGroup:
        return self.arrangement.of(self.given.unit)

    @cached_property
    def _bound(self) -> Callable[[float], Chances]:
        return cache(self.given.bound_in(self.arrangement) or self.group.chances)

    def bound(self, common_period: float) -> Chances:
        """Its chances themselves, if nothing was fitted."""
        return self._bound(self.period or common_period)

    @property
    def if_tested_together(self) -> Arrangement:
        """Its arrangement, with one visit for the units if their schedule is open."""
        is_open = not self.is_schedule_named and self.given.unit.detection is None
        if is_open and 1 < self.arrangement.units <= inputs.MAX_BY_CALENDAR:
            return self.arrangement._replace(schedule=inputs.TOGETHER)
        return self.arrangement


@frozen
class SeriesParts:
    by_name: dict[str, ModelledPart | Decimal]  # a number is a known PFD

    @cached_property
    def modelled(self) -> dict[str, ModelledPart]:
        return {name: p for name, p in self.by_name.items() if isinstance(p, ModelledPart)}

    @cached_property
    def known(self) -> list[Decimal]:
        return [part for part in self.by_name.values() if isinstance(part, Decimal)]

    @cached_property
    def equipment(self) -> SeriesOfGroups:
        parts = [ServicedPart(part.group, part.period) for part in self.modelled.values()]
        return SeriesOfGroups(parts, self.known)

    def bound(self, period: float) -> Chances:
        """The sum of the parts' bounds, each of which has its share of the risk."""
        bounds = (part.bound(period) for part in self.modelled.values())
        return in_series([*bounds, *map(known_failure, self.known)])

    def rearranged(self, change: Callable[[ModelledPart], Arrangement]) -> "SeriesParts | None":
        """None if the change leaves every part as it is."""
        changed = {
            name: replace(part, arrangement=change(part))
            for name, part in self.modelled.items()
            if change(part) != part.arrangement
        }
        return SeriesParts(self.by_name | changed) if changed else None

    def shares(self, period: float) -> list[PartShare]:
        found = [_figures(name, part, period) for name, part in self.by_name.items()]
        total = sum(part["pfd"] for part in found)
        return [{**part, "share": part["pfd"] / total if total else 0.0} for part in found]


def _figures(name: str, part: ModelledPart | Decimal, period: float) -> PartShare:
    if isinstance(part, Decimal):
        pfd = known_failure(part).pfd
        return PartShare(name=name, pfd=pfd, share=1, pfd_bound=None, period=None, fit=None)
    return {
        "name": name,
        "pfd": part.group.chances(part.period or period).pfd,
        "share": 1,
        "pfd_bound": part.bound(period).pfd if part.given.samples else None,
        "period": finite(part.period or period),
        "fit": part.given.fit,
    }


def read_parts(values: Values, members: Mapping[str, Values], terms: Terms) -> SeriesParts:
    """`members` have the values at the top as defaults. Those that were fitted share the risk."""
    fitted = sum(
        any(inputs.is_fitted(member, field) for field in (inputs.LIFE, inputs.DETECTION))
        for member in members.values()
        if inputs.PFD not in member
    )
    read = partial(_part, terms=terms, own_risk=terms.risk / max(fitted, 1))
    pairs = zip(values.need(inputs.SERIES), members.values(), strict=True)
    tasks = (partial(read, *pair) for pair in pairs)
    parts = SeriesParts(dict(zip(members, gathered(tasks), strict=True)))
    shortest, longest = parts.equipment.limits
    if shortest > longest:
        service, overhaul = map(terms.clock.time, (shortest, longest))
        raise values.place(inputs.SERIES).error(
            f"no period suits all parts: the services of one take {service}, and another is "
            f"overhauled every {overhaul}; give one of them its own period"
        )
    return parts


def _part(own: Values, values: Values, terms: Terms, own_risk: Decimal) -> ModelledPart | Decimal:
    with inputs.naming(own.need(inputs.NAME)):
        if (pfd := own.get(inputs.PFD)) is not None:
            own.forbid(inputs.PFD, inputs.OF_LIKE_UNITS, "a known PFD is final, so leave one out")
            return pfd
        is_named = inputs.SCHEDULE in values
        arrangement, *others = read_arrangements(values)
        if others:
            raise values.place(inputs.UNITS).error("a part has one number of units; give one")
        if not inputs.is_hidden(values):  # then the repairs may be all of its PFD
            values.need_all(inputs.REPAIR_TIME)
        zeros, period = default_times(values), own.get(inputs.PERIOD)
        if terms.has_costs:
            values.need_all(*inputs.COSTS)
        given = replace(read_unit(values, terms.risk), risk=own_risk)
        return ModelledPart(given, arrangement, float(period) if period else None, zeros, is_named)
