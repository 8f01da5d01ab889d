"""Groups of like units as they were described, alone or as the parts of a series."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from functools import cache, cached_property, partial
from typing import Self

from relicli.commands.question import frozen
from relicli.commands.standby_opt import inputs
from relicli.commands.standby_opt.arrangement import read_arrangements
from relicli.commands.standby_opt.outcome import SetTime, finite
from relicli.commands.standby_opt.plan import PeriodPlan
from relicli.commands.standby_opt.rows import PartShare
from relicli.commands.standby_opt.terms import Terms
from relicli.commands.standby_opt.unit import GivenUnit, at_set_time, default_times, read_unit
from relicli.core.standby.chances import Chances, in_series, known_failure
from relicli.core.standby.group import Serviced, UnitGroup
from relicli.core.standby.period import Stretch
from relicli.core.standby.schedules import Arrangement
from relicli.core.standby.unit import Unit
from relicli.inputs.fields import Values, gathered


@frozen
class GivenGroup:
    given: GivenUnit
    arrangement: Arrangement
    is_schedule_named: bool
    zeros: list[str]  # the times that were taken as 0
    period: float | None = None  # that of a part which is not on the common one

    @cached_property
    def equipment(self) -> UnitGroup:
        return self.arrangement.of(self.given.unit)

    @cached_property
    def chances(self) -> Callable[[float], Chances]:
        return cache(self.equipment.chances)

    @cached_property
    def bound(self) -> Callable[[float], Chances]:
        """As a function of the period. Its chances themselves, if nothing was fitted."""
        if not (bound := self.given.bound):
            return self.chances
        groups = [self.arrangement.of(*case) for case in bound.cases]
        return cache(lambda t: bound.of(self.chances(t), (group.chances(t) for group in groups)))

    def on(self, schedule: str) -> Self:
        return replace(self, arrangement=self.arrangement._replace(schedule=schedule))

    def if_tested_together(self) -> Self | None:
        """None unless its units' failures are hidden and their schedule was left open."""
        is_open = not self.is_schedule_named and self.given.unit.detection is None
        can_be = 1 < self.arrangement.units <= inputs.MAX_BY_CALENDAR
        return self.on(inputs.TOGETHER) if is_open and can_be else None

    def if_coverage_is_of_all(self) -> Self | None:
        """With its test coverage taken as a share of all failures; None if that is no change."""
        shares = self.arrangement.shares
        if (coverage := shares.coverage_if_of_all) is None:
            return None
        other = self.arrangement._replace(shares=shares._replace(test_coverage=coverage))
        return replace(self, arrangement=other)

    def plan(self, terms: Terms, *, is_chosen: bool = True) -> PeriodPlan:
        bound = self.bound if self.given.samples else None
        call = partial(self._call, float(terms.at)) if is_chosen and terms.at is not None else None
        return PeriodPlan(self.equipment, terms, bound, call, is_chosen=is_chosen)

    def _call(self, at: float, period: float) -> SetTime:
        from relicli.core.standby.commissioning import like_units_at

        asked = self.arrangement.units, self.arrangement.need, period, at
        return at_set_time([self.given], lambda units: like_units_at(units[0], *asked))


@frozen
class SeriesParts(Serviced):
    """Parts that must all work. Its period is the one common to those that have none."""

    by_name: dict[str, GivenGroup | Decimal]  # a number is a known PFD

    @cached_property
    def groups(self) -> dict[str, GivenGroup]:
        return {name: p for name, p in self.by_name.items() if isinstance(p, GivenGroup)}

    @property
    def _on_the_period(self) -> list[UnitGroup]:
        return [part.equipment for part in self.groups.values() if not part.period]

    @property
    def kinds_of_unit(self) -> list[Unit]:
        return [group.unit for group in self._on_the_period]

    @property
    def limits(self) -> Stretch:
        limits = [super().limits, *(group.limits for group in self._on_the_period)]
        return max(shortest for shortest, _ in limits), min(longest for _, longest in limits)

    def _each(self, period: float, *, bounded: bool = False) -> Iterator[Chances]:
        for part in self.by_name.values():
            if isinstance(part, Decimal):
                yield known_failure(part)
            else:
                yield (part.bound if bounded else part.chances)(part.period or period)

    def chances(self, period: float) -> Chances:
        return in_series(self._each(period))

    def bound(self, period: float) -> Chances:
        """The sum of the parts' bounds, each of which has its share of the risk."""
        return in_series(self._each(period, bounded=True))

    def cost_rate(self, period: float) -> float:
        return sum(part.equipment.cost_rate(part.period or period) for part in self.groups.values())

    def without_mission(self) -> Self:
        def waiting(part: GivenGroup) -> GivenGroup:
            unit = part.equipment.without_mission().unit
            return replace(part, given=replace(part.given, unit=unit))

        return self.changed(waiting) or self

    def changed(self, change: Callable[[GivenGroup], GivenGroup | None]) -> Self | None:
        """None if the change gives None for every part."""
        others = {name: new for name, part in self.groups.items() if (new := change(part))}
        return replace(self, by_name=self.by_name | others) if others else None

    def plan(self, terms: Terms) -> PeriodPlan:
        return PeriodPlan(self, terms, self.bound if terms.fitted else None)

    def shares(self, period: float) -> list[PartShare]:
        pfds = [chances.pfd for chances in self._each(period)]
        found: list[PartShare] = []
        for name, pfd in zip(self.by_name, pfds, strict=True):
            part = self.groups.get(name)
            own = (part and part.period) or period
            share = PartShare(
                name=name,
                pfd=pfd,
                share=pfd and pfd / sum(pfds),
                pfd_bound=part.bound(own).pfd if part and part.given.samples else None,
                period=finite(own) if part else None,
                fit=part.given.fit if part else None,
            )
            found.append(share)
        return found


def read_parts(values: Values, members: Mapping[str, Values], terms: Terms) -> SeriesParts:
    """`members` have the values at the top as defaults. Those that were fitted share the risk."""
    fitted = sum(
        any(inputs.is_fitted(member, field) for field in (inputs.LIFE, inputs.DETECTION))
        for member in members.values()
        if inputs.PFD not in member
    )
    pairs = zip(values.need(inputs.SERIES), members.values(), strict=True)
    tasks = (partial(_part, *pair, terms, terms.risk / max(fitted, 1)) for pair in pairs)
    parts = SeriesParts(dict(zip(members, gathered(tasks), strict=True)))
    shortest, longest = parts.limits
    if shortest > longest:
        service, overhaul = map(terms.clock.time, (shortest, longest))
        raise values.place(inputs.SERIES).error(
            f"no period suits all parts: the services of one take {service}, and another is "
            f"overhauled every {overhaul}; give one of them its own period"
        )
    return parts


def _part(own: Values, values: Values, terms: Terms, own_risk: Decimal) -> GivenGroup | Decimal:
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
        return GivenGroup(given, arrangement, is_named, zeros, float(period) if period else None)
