"""The search for a service period. It knows a model only as a function of the period.

A period of infinity is no planned service; one of 0 is service without pause.
"""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from relicli.core.optimum import least, stretches_under
from relicli.core.quadrature import Floats, edges_within
from relicli.core.search import lowest, root
from relicli.core.standby.chances import Chances

# A period is near the optimum while its odds of failure are within this share of the least.
NEAR = 0.05
# Planned service pays if it lowers the odds of failure, or the cost, by more than this share.
PAYS = 1e-8

Stretch = tuple[float, float]


class Scan(NamedTuple):
    """A function's values at rising periods, close enough together to show each dip."""

    periods: Floats
    values: Floats


class PeriodSearch:
    def __init__(self, chances: Callable[[float], Chances], scan: Scan, limits: Stretch) -> None:
        """`scan` holds the log odds of failure. Its ends stand for the `limits` of the period."""
        self._chances, self._scan = chances, scan
        self._shortest, self._longest = limits

    def _odds(self, period: float) -> float:
        return self._chances(period).log_odds

    @cached_property
    def _least(self) -> tuple[float, float]:
        return least(self._odds, *self._scan)

    @cached_property
    def optimal_period(self) -> float:
        period, odds = self._least
        if odds >= self._odds(self._longest) - PAYS:
            return self._longest
        return self._shortest if self._scan.values[0] <= odds + PAYS else period

    def _stretches(self, level: float) -> list[Stretch]:
        """The stretches of periods whose log odds of failure are at most `level`."""
        (period, odds), (grid, values) = self._least, self._scan
        at = int(np.searchsorted(grid, period))
        grid, values = np.insert(grid, at, period), np.insert(values, at, odds)
        # A unit that stays failed keeps getting worse beyond the scan: follow it further.
        stays_failed = self._longest == math.inf and not self._chances(math.inf).success
        while stays_failed and values[-1] <= level:
            grid = np.append(grid, 10 * grid[-1])
            values = np.append(values, self._odds(grid[-1]))
        return [
            (self._shortest if low == grid[0] else low, self._longest if high == grid[-1] else high)
            for low, high in stretches_under(level, self._odds, grid, values)
        ]

    def near_optimal(self) -> Stretch:
        """The stretch around the optimum within which a planner may round the period."""
        period, odds = self._least
        stretches = self._stretches(odds + math.log1p(NEAR))
        return min(stretches, key=lambda ends: max(ends[0] - period, period - ends[1]))

    def meeting(self, level: float) -> list[Stretch]:
        """The stretches whose log odds of failure are at most `level`, the optimum's first."""
        optimum = self.optimal_period
        return sorted(self._stretches(level), key=lambda ends: not ends[0] <= optimum <= ends[1])

    def narrowed(
        self, stretch: Stretch, bound: Callable[[float], Chances], level: float
    ) -> list[Stretch]:
        """The part of the optimum's stretch, if any, in which a bound keeps to the level too.

        The bound is costly, so there is no scan: it is taken to have a single dip.
        """
        low = stretch[0] or float(self._scan.periods[0])
        high = stretch[1] if stretch[1] < math.inf else float(self._scan.periods[-1])
        seen: dict[float, float] = {}

        def excess(log_period: float) -> float:
            period = min(max(math.exp(log_period), low), high)
            if period not in seen:
                seen[period] = bound(period).log_odds - level
            return seen[period]

        def end(outside: float, limit: float) -> float:
            if excess(outside) <= 0:
                return limit if limit < math.inf or bound(limit).log_odds <= level else high
            found = math.exp(root(excess, inside, outside, within=1e-4))
            return min((t for t in seen if seen[t] <= 0), key=lambda t: abs(t - found))

        ends = math.log(low), math.log(high)
        inside = math.log(min(max(self.optimal_period, low), high))
        if excess(inside) > 0:
            inside, _ = lowest(excess, *ends, within=0.02)
        return [] if excess(inside) > 0 else [(end(ends[0], stretch[0]), end(ends[1], stretch[1]))]


def cheapest_period(
    cost_rate: Callable[[float], float], scan: Scan, stretches: Sequence[Stretch]
) -> float:
    """The period of least cost within the stretches. `scan` holds the cost rates."""
    periods, candidates = scan.periods, []
    for low, high in stretches:
        first, last = max(low, periods[0]), max(low, periods[-1]) if high == math.inf else high
        grid = edges_within(first, last, periods)
        values = np.interp(grid, *scan)
        values[[0, -1]] = cost_rate(first), cost_rate(last)
        period, cost = least(cost_rate, grid, values)
        if high == math.inf and cost >= cost_rate(high) * (1 - PAYS):
            period, cost = high, cost_rate(high)
        candidates.append((cost, 0.0 if not low and period <= periods[1] else period))
    return min(candidates)[1]
