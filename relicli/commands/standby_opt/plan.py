"""The best, the longest and the cheapest period for equipment that is on one period."""

import math
from collections.abc import Callable
from functools import cache, cached_property

from scipy.special import expit

from relicli.commands.standby_opt.outcome import Outcome, SetTime, finite
from relicli.commands.standby_opt.rows import PeriodRow
from relicli.commands.standby_opt.terms import Terms
from relicli.core.standby.chances import Chances
from relicli.core.standby.group import Serviced
from relicli.core.standby.period import PeriodSearch, Scan, Stretch, cheapest_period
from relicli.core.verdict import Verdict


class PeriodPlan:
    """Each figure is found when it is first asked for: `outcome` is quick, and `row` has all."""

    def __init__(
        self,
        equipment: Serviced,
        terms: Terms,
        bound: Callable[[float], Chances] | None,
        at_set_time: Callable[[float], SetTime] | None = None,
        *,
        is_chosen: bool = True,
    ) -> None:
        """Both functions take the period. `bound` is for equipment that was fitted to data.

        A plan that is not chosen, but only there for comparison, leaves out what is slow to find.
        """
        self.equipment, self.terms, self._is_chosen = equipment, terms, is_chosen
        self.chances, self._bound = cache(equipment.chances), bound
        self._at_set_time = at_set_time

    @property
    def period_in_use(self) -> float:
        return self.terms.period or self.optimal_period

    @cached_property
    def outcome(self) -> Outcome:
        period = self.period_in_use
        return Outcome(
            self.terms,
            self.chances(period),
            is_given=bool(self.terms.period),
            is_best=not self.terms.period and bool(self.equipment.kinds_of_unit),
            bound=self._bound(period) if self._bound else None,
            at=self._at_set_time(period) if self._at_set_time else None,
            is_limit=not self.terms.period and self.never_pauses,
        )

    @cached_property
    def _search(self) -> PeriodSearch:
        return PeriodSearch(self.chances, self.equipment.scan(), self.equipment.limits)

    @property
    def optimal_period(self) -> float:
        return self._search.optimal_period

    @property
    def best(self) -> Chances:
        return self.chances(self.optimal_period)

    @property
    def never_pauses(self) -> bool:
        """Whether the optimum is to start each service as soon as the last one allows."""
        return self.optimal_period == self.equipment.limits[0]

    @property
    def advised_period(self) -> float:
        """The one that a reader of the answer would use."""
        longest = self.row["longest_period"] if self.never_pauses else None
        return self.terms.period or self.row["cheapest_period"] or longest or self.optimal_period

    @cached_property
    def _level(self) -> float:
        """The log odds of failure that the requirement allows."""
        required = self.terms.required
        return math.log(required.pfd) - math.log(required.success) if required else math.inf

    def meets(self, period: float) -> bool:
        return (self._bound or self.chances)(period).log_odds <= self._level

    def meets_as(self, other: "PeriodPlan") -> bool:
        """Whether it meets the requirement on the other's advised period, or the nearest to it."""
        return self.meets(max(other.advised_period, self.equipment.limits[0]))

    def _allowed(self) -> list[Stretch] | None:
        """The stretches of periods that meet the requirement, the optimum's first."""
        if not self.terms.required:
            return [self.equipment.limits]
        if self._bound and not self._is_chosen:
            return None
        if not self.equipment.kinds_of_unit:  # nothing is on the period
            return [self.equipment.limits] if self.outcome.verdict is Verdict.ACCEPT else []
        stretches = self._search.meeting(self._level)
        if stretches and self._bound:
            return self._search.narrowed(stretches[0], self._bound, self._level)
        return stretches

    @cached_property
    def _waiting(self) -> Serviced:
        return self.equipment.without_mission()

    def cost_rate(self, period: float) -> float:
        price = self.terms.downtime_cost
        downtime = price and price * self._waiting.chances(period).failure
        return self.equipment.cost_rate(period) + downtime

    def _cost_scan(self) -> Scan:
        if not (price := self.terms.downtime_cost):
            return self.equipment.cost_scan()
        periods, costs = self._waiting.cost_scan()
        return Scan(periods, costs + price * expit(self._waiting.scan().values))

    def _cheapest(self, allowed: list[Stretch]) -> float:
        period = cheapest_period(self.cost_rate, self._cost_scan(), allowed)
        if self.terms.required and not self.meets(period):
            # It lies in a gap that the scan stepped over. The ends are known to meet the level.
            return min((end for stretch in allowed for end in stretch), key=self.cost_rate)
        return period

    @cached_property
    def row(self) -> PeriodRow:
        terms, allowed, near = self.terms, self._allowed(), (math.inf, math.inf)
        if self._is_chosen and 0 < self.optimal_period < math.inf:
            near = self._search.near_optimal()
        limits = allowed if terms.required else None
        cheapest = self._cheapest(allowed) if allowed and terms.has_costs else None
        given = terms.period if terms.has_costs else None
        # Unless downtime has a price, a unit that is left failed would cost nothing.
        may_be_left = terms.has_costs and (terms.downtime_cost or not terms.is_hidden)
        return {
            "optimal_period": finite(self.optimal_period),
            **self.outcome.fields(self.best, self.chances(math.inf)),
            "near_optimal_from": finite(near[0]),
            "near_optimal_to": finite(near[1]),
            "shortest_period": limits[0][0] if limits else None,
            "longest_period": finite(limits[0][1]) if limits else None,
            "can_meet": None if limits is None else bool(limits),
            "cheapest_period": None if cheapest is None else finite(cheapest),
            "cost_rate": None if cheapest is None else self.cost_rate(cheapest),
            "given_cost_rate": self.cost_rate(given) if given else None,
            "cost_rate_without_service": self.cost_rate(math.inf) if may_be_left else None,
            "other_periods": [
                {"shortest_period": low, "longest_period": finite(high)}
                for low, high in (allowed or [])[1:]
            ],
        }
