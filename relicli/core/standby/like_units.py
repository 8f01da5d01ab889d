"""N like units on one service period.

With a(x) the chance that a unit is working at an age under x, and L the mean cycle,

    success = (N/L) ∫₀ᵀ S(x + τ) (1 − a(x))^(N−1) dx.
"""

import math
from functools import cached_property

import numpy as np

from relicli.core.optimum import least, stretches_under
from relicli.core.quadrature import Floats, Mesh, edges_within
from relicli.core.standby.unit import NEAR, Chances, Unit, log_odds

# Planned service pays if it lowers the odds of failure, or the cost, by more than this share.
_PAYS = 1e-8


class Cycles:
    """A unit's cycle for each of several periods, all of them edges of one mesh."""

    def __init__(self, unit: Unit, edges: Floats, *, last_only: bool = False) -> None:
        mesh = Mesh(edges)
        working, lasting, failing = unit.outlook(mesh.nodes)
        chosen = slice(-1, None) if last_only else slice(None)
        self.periods = edges[1:][chosen]
        uptime = mesh.to_edges(working)[chosen]
        self._downtime = unit.downtime(self.periods)
        self.length = uptime + self._downtime
        # 1 − a(x) for each period (a row) and node (a column); 0 beyond the period.
        older = np.maximum(uptime[:, None] - mesh.to_nodes(working).ravel(), 0.0)
        self._within = mesh.nodes.ravel() <= self.periods[:, None]
        self._not_younger = np.minimum(
            (self._downtime[:, None] + older) / self.length[:, None], 1.0
        )
        self._outcomes = np.stack([(mesh.weights * v).ravel() for v in (lasting, failing)], axis=1)

    @np.errstate(divide="ignore")
    def chances(self, count: int) -> tuple[Floats, Floats]:
        """Success, and the logarithm of failure: all units down, or the chosen one not lasting."""
        chosen = np.power(
            self._not_younger, count - 1, out=np.zeros(self._within.shape), where=self._within
        )
        success, fails_later = count / self.length * (chosen @ self._outcomes).T
        all_down = count * np.log(self._downtime / self.length)
        return success, np.minimum(np.logaddexp(all_down, np.log(fails_later)), 0.0)


class LikeUnits:
    """A period of infinity is no planned service; one of 0 is service without pause."""

    def __init__(self, unit: Unit, count: int, scan: Cycles) -> None:
        """`scan` is `Cycles(unit, unit.edges)`, which serves every count."""
        self.unit, self.count, self._scan = unit, count, scan

    def chances(self, period: float) -> Chances:
        edges = self.unit.edges
        end = self.unit.cycle_end(period or float(edges[1]))
        if end == math.inf:
            return Chances(0.0, 0.0)
        cycle = Cycles(self.unit, np.append(edges[edges < end], end), last_only=True)
        success, log_failure = cycle.chances(self.count)
        return Chances(float(success[0]), float(log_failure[0]))

    def _odds(self, period: float) -> float:
        return float(log_odds(*self.chances(period)))

    @cached_property
    def _scanned(self) -> Floats:
        return log_odds(*self._scan.chances(self.count))

    @cached_property
    def _least(self) -> tuple[float, float]:
        return least(self._odds, self._scan.periods, self._scanned)

    @cached_property
    def optimal_period(self) -> float:
        period, odds = self._least
        if odds >= self._odds(math.inf) - _PAYS:
            return math.inf
        return 0.0 if self._scanned[0] <= odds + _PAYS else period

    def _stretches(self, level: float) -> list[tuple[float, float]]:
        """The stretches of periods whose log odds of failure are at most `level`."""
        (period, odds), periods = self._least, self._scan.periods
        at = int(np.searchsorted(periods, period))
        grid, values = np.insert(periods, at, period), np.insert(self._scanned, at, odds)
        # A unit that stays failed keeps getting worse beyond the scan: follow it further.
        while self.unit.detection is None and values[-1] <= level:
            grid = np.append(grid, 10 * grid[-1])
            values = np.append(values, self._odds(grid[-1]))
        return [
            (0.0 if low == grid[0] else low, math.inf if high == grid[-1] else high)
            for low, high in stretches_under(level, self._odds, grid, values)
        ]

    def near_optimal(self) -> tuple[float, float]:
        """The stretch around the optimum within which a planner may round the period."""
        period, odds = self._least
        stretches = self._stretches(odds + math.log1p(NEAR))
        return min(stretches, key=lambda ends: max(ends[0] - period, period - ends[1]))

    def meeting(self, required: float, shortfall: float) -> list[tuple[float, float]]:
        """The stretches of periods with at least the required success; `shortfall` is 1 − that."""
        return self._stretches(math.log(shortfall) - math.log(required))

    def cheapest_period(self, stretches: list[tuple[float, float]]) -> float:
        """The period of least cost within the stretches."""
        periods = self._scan.periods
        scanned = self.unit.cycle_cost(periods) / self._scan.length
        cost_rate, candidates = self.unit.cost_rate, []
        for low, high in stretches:
            first, last = max(low, periods[0]), periods[-1] if high == math.inf else high
            grid = edges_within(first, last, periods)
            values = np.interp(grid, periods, scanned)
            values[[0, -1]] = cost_rate(first), cost_rate(last)
            period, cost = least(cost_rate, grid, values)
            if high == math.inf and cost >= cost_rate(high) * (1 - _PAYS):
                period, cost = high, cost_rate(high)
            candidates.append((cost, 0.0 if period <= periods[1] else period))
        return min(candidates)[1]
