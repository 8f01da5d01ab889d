"""Readiness from the equipment: subsystems, their failure rates and the maintenance cycle.

At a time t after maintenance left everything as new, K is the chance to be up, P to get ready and
O to complete the mission. Over the calls it is their product that is averaged.
"""

import math
from decimal import Decimal
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from relicli.core.laws import Fixed, Law
from relicli.core.optimum import least
from relicli.core.precision import complement, from_both_sides
from relicli.core.quadrature import Floats, edges_within, geometric
from relicli.core.readiness.demand import Calls, calls, calls_without_maintenance
from relicli.core.readiness.factors import Readiness, ranked
from relicli.core.readiness.subsystems import Hazards, Subsystem

if TYPE_CHECKING:
    from relicli.core.life.conditional import ConditionalLaw

WINDOW = "maintenance window"


class Equipment(NamedTuple):
    subsystems: tuple[Subsystem, ...]
    interval: float  # infinite if there is no maintenance
    duration: float
    preparation_time: float
    mission: float
    repaired_in_time: float = 0.0
    # The distribution of the time of the call; None for a random moment in the long run.
    demand: Law | None = None


class ReadinessModel:
    """Every chance is carried as a hazard, −ln p, so that a small failure keeps its digits."""

    def __init__(self, equipment: Equipment, sample: "ConditionalLaw | None" = None) -> None:
        """`sample` is what a sample of calls says of the demand, if that was fitted to one."""
        self.equipment, self._sample = equipment, sample
        self._parts = Hazards(equipment.subsystems, equipment.preparation_time, equipment.mission)

    def _unready(self, unsound: Floats) -> Floats:
        """The hazard of not getting ready, when a failure may be repaired in time."""
        repaired = self.equipment.repaired_in_time
        if not repaired:
            return unsound
        return -np.log1p(np.maximum(np.expm1(-unsound) * (1 - repaired), 1e-16 - 1))

    def hazards(self, times: Floats) -> Floats:
        """The hazards of K, KP and KPO: three rows."""
        down, unsound, unfixed, unfit = self._parts.total(times)
        return np.stack(
            [down, down + self._unready(unsound), down + self._unready(unfixed) + unfit]
        )

    @property
    def settling_time(self) -> float:
        """Without maintenance, the state approaches its long-run value at least this fast."""
        return max(self._parts.slow_times, default=1.0)

    def _calls(self, **changes: Any) -> Calls:
        """For the equipment with another interval, duration or demand, if one is given."""
        parts, own = self._parts, self.equipment._replace(**changes)
        if own.interval == math.inf:
            return calls_without_maintenance(own.demand, parts.fastest, 50 * self.settling_time)
        return calls(own.demand, own.interval, own.duration, parts.fastest, parts.most_redundant)

    def _means(self, **changes: Any) -> tuple[Floats, Floats]:
        """The means of K, KP and KPO over the calls, and of their complements."""
        times, weights, in_window = self._calls(**changes)
        hazards = self.hazards(times)
        return np.exp(-hazards) @ weights, in_window - np.expm1(-hazards) @ weights

    def _chances(self, **changes: Any) -> tuple[float, float]:
        """The readiness and its complement."""
        successes, failures = self._means(**changes)
        return float(successes[2]), float(failures[2])

    def analyse(self, risk: Decimal) -> Readiness:
        """The factors, their product, and its lower bound if the demand was fitted."""
        successes, failures = self._means()
        available, _, ready = map(from_both_sides, successes, failures)
        preparation, operation = (
            from_both_sides(
                successes[k + 1] / successes[k],
                max(0.0, failures[k + 1] - failures[k]) / successes[k],
            )
            if successes[k] > 0
            else None
            for k in (0, 1)
        )
        bound = None
        if self._sample:
            from relicli.core.life.draws import LawDraws

            draws = LawDraws([self._sample], float(risk))
            failure = draws.upper_limit([self._chances(demand=law)[1] for (law,) in draws.laws])
            bound = min(complement(min(failure, 1.0)), ready)
        return Readiness(available, preparation, operation, ready, [], bound)

    def advise(self, risk: Decimal) -> Readiness:
        """The same with the weak spots and the best interval, which take most of the time."""
        return self.analyse(risk)._replace(weak_spots=ranked(self._gains()), best=self._best())

    def _gains(self) -> dict[str, float]:
        """Take each subsystem's hazards out of the totals: linear in the number of subsystems."""
        times, weights, _ = self._calls()
        down, _, unfixed, unfit = self._parts.total(times)
        unready = self._unready(unfixed)
        total = down + unready + unfit
        gains: list[float] = []
        for own_down, _, own_unfixed, own_unfit in self._parts.each(times):
            others_unready = self._unready(np.maximum(unfixed - own_unfixed, 0.0))
            own = own_down + own_unfit + (unready - others_unready)
            gains += list((np.exp(-np.maximum(total - own, 0.0)) * -np.expm1(-own)) @ weights)
        named = {s.name: float(g) for s, g in zip(self.equipment.subsystems, gains, strict=True)}
        if self.equipment.interval < math.inf:
            named[WINDOW] = self._chances()[1] - self._chances(duration=0.0)[1]
        return named

    def _log_odds(self, interval: float) -> float:
        success, failure = self._chances(interval=interval)
        return math.log(max(failure, 1e-300)) - math.log(max(success, 1e-300))

    def _best(self) -> tuple[float, Decimal] | None:
        """The best interval and its readiness: infinity if maintenance does not help, 0 if free.

        None for a call at a known time, which is best met by maintenance just before it,
        and where there is no maintenance.
        """
        equipment, demand = self.equipment, self.equipment.demand
        if isinstance(demand, Fixed) or equipment.interval == math.inf:
            return None
        if demand is None:
            longest = 1e9 * max(equipment.interval, equipment.duration, *self._parts.slow_times)
            grid = geometric(1e-9 * min(equipment.interval, self._parts.fastest), longest)
        else:
            # Besides a sweep, the intervals for which some window ends as the calls begin.
            marks = demand.landmarks(7)
            longest = 2 * max(float(marks[-1]), equipment.interval)
            shortest = 1e-3 * min(
                equipment.interval, float(marks[-1]), equipment.duration or math.inf
            )
            sweep = geometric(
                shortest, min(longest, 1e3 * max(equipment.interval, demand.spread())), 1.5
            )
            most_cycles = min(2 * float(demand.quantile(0.5)) / demand.spread(), 1e9)
            cycles = np.unique(np.geomspace(1, max(2, most_cycles), 60).round())
            early = demand.quantile([1e-6, 1e-3, 0.01, 0.04, 0.1, 0.3])[:, None] / cycles
            grid = edges_within(shortest, longest, sweep, early - equipment.duration)
        grid = edges_within(grid[0], grid[-1], grid, equipment.interval)
        values = np.array([self._log_odds(interval) for interval in grid])
        interval, odds = least(self._log_odds, grid, values)
        if odds >= values[-1] - 1e-7:
            return math.inf, from_both_sides(*self._chances(interval=grid[-1]))
        is_free = interval <= grid[1] and not equipment.duration
        return 0.0 if is_free else interval, from_both_sides(*self._chances(interval=interval))
