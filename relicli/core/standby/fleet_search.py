"""The best periods of a fleet.

Its success has several local optima. On a grid, the best period of one unit given the others' is
found in one pass over all its periods; descents of that kind start from many seeded points, and
the best few ends are polished without the grid.
"""

import math
from collections.abc import Sequence
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from relicli.core.optimum import downhill
from relicli.core.quadrature import Floats, Mesh, edges_within, geometric
from relicli.core.search import root
from relicli.core.standby.chances import ByAge, younger_of
from relicli.core.standby.fleet import fleet_chances, log_odds_and_slopes
from relicli.core.standby.period import NEAR
from relicli.core.standby.unit import Unit

_STARTS_PER_UNIT, _POLISHED = 24, 3
# Neighbouring periods of the grid differ by this factor where the optimum is likely to lie.
_GRID_RATIO = 1.03
# An end of a descent whose log odds are this far above the best is not worth polishing.
_WORTH_POLISHING = 2e-3
# A descent ends with a round that lowers the log odds by no more than this,
_SETTLED = 1e-6
# or so little that this many such rounds would not bring it level with the best so far.
_PATIENCE = 4


class _Grid:
    """The fleet by the midpoint rule, with every period on a grid. The last is no service."""

    def __init__(self, units: Sequence[Unit]) -> None:
        self.medians = np.array([unit.median for unit in units])
        first, last = min(u.edges[1] for u in units), max(u.edges[-1] for u in units)
        fine = geometric(1e-3 * self.medians.min(), 10 * self.medians.max(), _GRID_RATIO)
        marks = edges_within(first, last, fine[:: 1 + fine.size // 800], *(u.edges for u in units))
        # Of marks that all but coincide, one will do.
        marks = marks[np.append(np.diff(np.log(marks) // 0.01) > 0, True)]
        mesh = Mesh(np.append(0.0, marks))
        self.periods = np.append(marks[:-1], math.inf)
        survivals = mesh.panels(np.array([unit.survival(mesh.nodes) for unit in units]))
        working, self._outcomes = survivals[:, 0], survivals[:, 1:3]
        self._uptime = working.cumsum(axis=1)
        self._midway = self._uptime - working / 2
        downtime = np.array([unit.cycles(marks).downtime for unit in units])
        self._rate = 1 / (self._uptime + downtime)
        self._down = downtime * self._rate
        stays_failed = [unit.detection is None for unit in units]
        self._rate[stays_failed, -1], self._down[stays_failed, -1] = 0.0, 1.0
        self._absent = ByAge(np.ones(marks.size), np.zeros((2, marks.size)))

    def _state(self, k: int, at: int) -> ByAge:
        """Unit k on this period."""
        older = np.maximum(self._uptime[k, at] - self._midway[k], 0.0)
        outcomes = self._outcomes[k] * self._rate[k, at]
        outcomes[:, at + 1 :] = 0.0
        return ByAge(self._down[k, at] + older * self._rate[k, at], outcomes)

    def _scan(self, k: int, others: ByAge) -> Floats:
        """The odds of failure for every period of unit k, the others staying as they are."""
        free, theirs = others.not_younger, others.outcomes.cumsum(axis=1)
        own = (self._outcomes[k] * free - self._midway[k] * others.outcomes).cumsum(axis=1)
        working = self._rate[k] * (own + self._uptime[k] * theirs)
        success, failure = self._down[k] * theirs[:, -1:] + working
        failure = np.maximum(failure + self._down[k] * free[-1], 1e-300)
        return np.asarray(failure / np.maximum(success, 1e-300))

    def descend(
        self, start: NDArray[np.intp], order: NDArray[np.intp], record: float
    ) -> tuple[float, tuple[int, ...]]:
        """Move one unit at a time to its best period, until that gains too little.

        `record` is the least log odds of failure so far. Gives its own, and each unit's period.
        """
        chosen = [int(at) for at in start]
        states = [self._state(k, at) for k, at in enumerate(chosen)]
        odds = math.inf
        while True:
            odds_before, done = odds, self._absent
            # Each unit's others are those done in this round and those to come, each as one.
            waiting = (states[k] for k in order[:0:-1])
            to_come = list(accumulate(waiting, younger_of, initial=self._absent))
            for k in order:
                scan = self._scan(k, younger_of(done, to_come.pop()))
                best = int(scan.argmin())
                if scan[best] < min(odds, scan[chosen[k]]) * (1 - 1e-9):
                    chosen[k], states[k] = best, self._state(k, best)
                odds, done = min(odds, float(scan[chosen[k]])), younger_of(done, states[k])
            gain, lag = math.log(odds_before / odds), math.log(odds) - record
            if gain <= max(_SETTLED, lag / _PATIENCE):
                return math.log(odds), tuple(chosen)


def optimal_periods(units: Sequence[Unit]) -> list[float]:
    """The periods that give the fleet its greatest success.

    A period of 0 for a unit whose service takes time keeps it out of use: since the youngest unit
    takes the call, a fleet can be better off without a poor one.
    """
    grid, size = _Grid(units), len(units)
    random = np.random.default_rng(0)
    ends: dict[tuple[int, ...], float] = {}
    for attempt in range(_STARTS_PER_UNIT * size):
        start = np.searchsorted(grid.periods, grid.medians * np.exp(random.uniform(-4, 1.5, size)))
        if attempt >= _STARTS_PER_UNIT * size // 3:  # shake the best so far: two units swap roles
            best, pair = np.array(min(ends, key=ends.__getitem__)), random.permutation(size)[:2]
            best[pair] = best[pair[::-1]] if attempt % 2 else start[pair]
            start = best
        odds, chosen = grid.descend(
            start, random.permutation(size), min(ends.values(), default=math.inf)
        )
        ends[chosen] = odds
    ranked = sorted(ends, key=ends.__getitem__)
    close = [end for end in ranked if ends[end] <= ends[ranked[0]] + _WORTH_POLISHING]
    polished = (_polish(units, grid.periods[list(end)]) for end in close[:_POLISHED])
    return _at_the_limits(units, min(polished)[1])


def _odds(units: Sequence[Unit], periods: Sequence[float]) -> float:
    return fleet_chances(units, periods).log_odds


def _polish(units: Sequence[Unit], start: Floats) -> tuple[float, list[float]]:
    def odds(change: Floats) -> tuple[float, Floats]:
        return log_odds_and_slopes(units, list(start * np.exp(change)))

    least, change = downhill(odds, start.size)
    return least, (start * np.exp(change)).tolist()


def _at_the_limits(units: Sequence[Unit], periods: list[float]) -> list[float]:
    """Name as infinity or 0 each period that does no better than that limit."""
    odds = _odds(units, periods)
    for k in range(len(units)):
        for limit in (math.inf, 0.0):
            trial = [*periods[:k], limit, *periods[k + 1 :]]
            if _odds(units, trial) <= odds + 1e-8:
                periods = trial
                break
    return periods


def near_optimal(units: Sequence[Unit], periods: Sequence[float], k: int) -> tuple[float, float]:
    """How far unit k's period may move with little loss, the others staying as they are.

    A period of 0 or of infinity has no range, and gets two infinite ends.
    """
    if not 0 < periods[k] < math.inf:
        return math.inf, math.inf
    level = _odds(units, periods) + math.log1p(NEAR)

    def surplus(period: float) -> float:
        return _odds(units, [*periods[:k], period, *periods[k + 1 :]]) - level

    def end(factor: float, limit: float) -> float:
        inside = periods[k]
        while units[k].edges[1] < inside < units[k].edges[-1]:
            if surplus(inside * factor) > 0:
                return root(surplus, inside, inside * factor, within=0, share=1e-6)
            inside, factor = inside * factor, factor**1.5
        return limit

    return end(1 / 1.3, 0.0), end(1.3, math.inf)
