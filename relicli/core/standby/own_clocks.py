"""Like units on one service period, each on its own clock.

With L the mean cycle, a(x) the chance that a unit is working at an age under x, and b(x) the
chance that it is and then lasts the mission τ, K of N units have

    success = N!/((K − 1)!(N − K)!) · (1/L) ∫₀ᵀ S(x + τ) b(x)^(K−1) (1 − a(x))^(N−K) dx.
"""

import math
from functools import cached_property, lru_cache

import numpy as np
from scipy.special import betainc

from relicli.core.quadrature import Floats, Mesh
from relicli.core.standby.chances import NO_CHANCE, Chances, like_fewer, like_log_count, log_odds
from relicli.core.standby.group import Scheduled
from relicli.core.standby.period import Scan
from relicli.core.standby.unit import Cycles, Unit

# One panel of the mesh follows a power of b(x) up to this.
_POWER = 8
_PHASES = Mesh(np.array([0.0, 0.03, 0.2, 1.0]))


class _AgesOfTakers:
    """The integrals over x for each of several periods, all of them edges of one mesh."""

    def __init__(self, unit: Unit, need: int, edges: Floats, periods: Floats) -> None:
        splits = math.ceil(need / _POWER)
        starts = edges[:-1, None] + np.diff(edges)[:, None] * (np.arange(splits) / splits)
        mesh, cycles = Mesh(np.append(starts, edges[-1])), unit.cycles(periods)
        working, lasting, failing, _ = unit.survival(mesh.nodes)
        self._need, self._cycles, length = need, cycles, cycles.length[:, None]
        # 1 − a(x) and b(x), for each period (a row) and node (a column).
        older = np.maximum(cycles.uptime[:, None] - mesh.to_nodes(working).ravel(), 0.0)
        self._not_younger = np.minimum((cycles.downtime[:, None] + older) / length, 1.0)
        self._younger = np.clip(mesh.to_nodes(lasting).ravel() / length, 0.0, 1.0)
        within = mesh.weights.ravel() * (mesh.nodes.ravel() <= periods[:, None])
        self._lasting, self._failing = within * lasting.ravel(), within * failing.ravel()

    def chances(self, count: int) -> tuple[Floats, Floats]:
        """Success, and the logarithm of failure, by the rule in `chances.py`."""
        others, need = (self._not_younger, self._younger, count - 1), self._need
        is_last = np.exp(like_log_count(*others, need - 1))
        is_called = is_last if need == 1 else like_fewer(*others, need)
        failing = count * (is_called * self._failing).sum(axis=1)
        success = count * (is_last * self._lasting).sum(axis=1) / self._cycles.length
        return success, _log_failure(self._cycles, count, need, failing)


@np.errstate(divide="ignore")
def _log_failure(cycles: Cycles, count: int, need: int, failing: Floats) -> Floats:
    """`failing` is the time in a cycle at which a call would be taken and then fail."""
    length = cycles.length
    if count == 1:
        return np.asarray(np.minimum(np.log((cycles.downtime + failing) / length), 0.0))
    down, lasts = cycles.downtime / length, cycles.lasting / length
    too_few = np.logaddexp.reduce(like_log_count(down, lasts, count, np.arange(need)[:, None]))
    return np.asarray(np.minimum(np.logaddexp(too_few, np.log(failing / length)), 0.0))


@lru_cache(maxsize=1)
def _at_every_edge(unit: Unit, need: int) -> _AgesOfTakers:
    """It serves each count in turn."""
    return _AgesOfTakers(unit, need, unit.edges, unit.edges[1:])


class OwnClocks(Scheduled):
    """A period starts when the unit is back in use, so the units drift out of step."""

    @property
    def _ages_matter(self) -> bool:
        """Only where there is a choice of units, and a mission to last."""
        return self.count > 1 and self.unit.mission > 0

    def _by_count(self, cycles: Cycles) -> tuple[Floats, Floats]:
        lasts = np.minimum(cycles.lasting / cycles.length, 1.0)
        success = betainc(self.need, self.count - self.need + 1, lasts)
        return success, _log_failure(cycles, self.count, self.need, cycles.failing)

    def chances(self, period: float) -> Chances:
        unit, end = self.unit, self.unit.cycle_end(period)
        if end == math.inf:
            return NO_CHANCE
        if self._ages_matter:
            edges = np.append(unit.edges[unit.edges < end], end)
            found = _AgesOfTakers(unit, self.need, edges, edges[-1:]).chances(self.count)
        else:
            found = self._by_count(unit.cycles(np.array([end])))
        return Chances(float(found[0][0]), float(found[1][0]))

    def failure_at(self, period: float, times: Floats) -> Floats:
        return np.full(times.size, self.chances(period).failure)

    def cost_rate(self, period: float) -> float:
        return self.count * self.unit.cost_rate(period)

    @cached_property
    def periods(self) -> Floats:
        return self.unit.edges[1:]

    @cached_property
    def _cycles(self) -> Cycles:
        return self.unit.cycles(self.periods)

    def scan(self) -> Scan:
        if self._ages_matter:
            found = _at_every_edge(self.unit, self.need).chances(self.count)
        else:
            found = self._by_count(self._cycles)
        return Scan(self.periods, log_odds(*found))

    def cost_scan(self) -> Scan:
        return Scan(self.periods, self.count * self._cycles.cost / self._cycles.length)

    def phases(self, period: float) -> tuple[Floats, Floats]:
        cycle = self.unit.cycle_end(period) + self.unit.service_time
        return cycle * _PHASES.nodes.ravel(), _PHASES.weights.ravel()

    def states(self, period: float, times: Floats) -> tuple[Floats, Floats]:
        cycle = self.unit.cycles(np.array([self.unit.cycle_end(period)]))
        ones = np.ones((self.count, times.size)) / cycle.length
        return cycle.uptime * ones, cycle.downtime * ones
