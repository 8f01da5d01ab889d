"""A constant failure rate in parts: by what finds a failure, and by how many units it strikes.

Diagnostics show a share of the failures at once. Of the rest, the proof test finds a share, and
the others wait for the overhaul. A share of each kind, the beta factor, fails all the units. The
parts are independent, and since no unit is better than another, it is enough to count them.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from relicli.core.counting import enough_and_fewer
from relicli.core.laws import Weibull
from relicli.core.quadrature import Floats
from relicli.core.standby.calendar import Staggered
from relicli.core.standby.chances import NO_CHANCE, Chances
from relicli.core.standby.group import Scheduled, UnitGroup
from relicli.core.standby.own_clocks import OwnClocks
from relicli.core.standby.period import Stretch
from relicli.core.standby.unit import INSTANT

# So many of the cycles between two overhauls stand for all of them.
_CYCLES = 12


class Shares(NamedTuple):
    common_cause: float = 0.0
    diagnostic_coverage: float = 0.0
    test_coverage: float = 1.0
    overhaul: float = math.inf

    @property
    def coverage_if_of_all(self) -> float | None:
        """The test's share of the hidden failures, if `test_coverage` is in truth the share of all
        failures that the test and the diagnostics find. None where the two are the same thing.
        """
        if not self.diagnostic_coverage or self.test_coverage == 1:
            return None
        gained = max(self.test_coverage - self.diagnostic_coverage, 0.0)
        return gained / (1 - self.diagnostic_coverage)


@dataclass(frozen=True)
class SharedRate(UnitGroup):
    """The unit's life is exponential. `schedule` serves the failures that a proof test finds."""

    schedule: type[Scheduled]
    shares: Shares

    @property
    def limits(self) -> Stretch:
        return self._own.limits[0], self.shares.overhaul

    def chances(self, period: float) -> Chances:
        if (period := self.unit.cycle_end(period)) == math.inf:
            return NO_CHANCE
        (times, weights), cycle = self._own.phases(period), period + self.unit.service_time
        before, shares = _cycles_before(self.shares.overhaul / cycle)
        outcomes = self._outcomes(period, times, np.add.outer(cycle * before, times))
        return Chances.of(*(float(shares @ outcome @ weights) for outcome in outcomes))

    def failure_at(self, period: float, times: Floats) -> Floats:
        cycle, overhaul = period + self.unit.service_time, self.shares.overhaul
        visit = cycle * (times // cycle + 1e-10)
        due = visit - visit % overhaul  # the overhaul comes at the first visit from then on
        since = times - cycle * np.ceil(due / cycle - 1e-9)
        return self._outcomes(period, times, since[None])[1].ravel()

    def cost_rate(self, period: float) -> float:
        shown, _, missed = self._rates(1.0)
        overhaul = self.shares.overhaul
        repairs = shown / (1 + shown * self.unit.repair_time)
        repairs += -math.expm1(-missed * overhaul) / overhaul if missed else 0.0
        return self.count * (self._all.cost_rate(period) + self.unit.repair_cost * repairs)

    @property
    def _beta(self) -> float:
        """Where every unit is needed, failing together would make failures rarer: no credit."""
        return self.shares.common_cause if self.need < self.count else 0.0

    def _rates(self, share: float) -> tuple[float, float, float]:
        """Of this share of the rate: what shows at once, what a test finds and what it misses."""
        rate, (_, diagnosed, covered, _) = share / self.unit.life.scale, self.shares
        hidden = rate * (1 - diagnosed)
        return rate * diagnosed, hidden * covered, hidden * (1 - covered)

    def _tested(self, share: float, count: int, service_time: float) -> Scheduled:
        life = Weibull(0.0, 1 / max(self._rates(share)[1], 1e-30 / self.unit.life.scale), 1.0)
        return self.schedule(replace(self.unit, life=life, service_time=service_time), count, 1)

    @cached_property
    def _all(self) -> Scheduled:
        return self._tested(1.0, 1, self.unit.service_time)

    @cached_property
    def _own(self) -> Scheduled:
        return self._tested(1 - self._beta, self.count, self.unit.service_time)

    @cached_property
    def _common(self) -> Scheduled:
        """The common cause alone, as it holds each unit down, or all of them as one.

        A unit is restored at its own test, and one visit tests all that are tested together. On
        their own clocks, the K-th of N is tested K/(N + 1) of a period later on average; no credit
        is taken where that is under a half.
        """
        lag = 1.0
        if self.schedule is OwnClocks and self.unit.detection != INSTANT:
            lag = max(lag, 2 * self.need / (self.count + 1))
        return self._tested(lag * self._beta, self.count if self.schedule is Staggered else 1, 0.0)

    def _outcomes(self, period: float, times: Floats, ages: Floats) -> tuple[Floats, Floats]:
        """Success and failure at these times, for each row of `ages`, the times since overhaul."""

        def untested(share: float) -> Floats:
            """The hazard of being down by a failure that no proof test finds."""
            shown, _, missed = self._rates(share)
            # The repairs that follow an overhaul are spread over the time between two.
            repairs = shown * self.unit.repair_time + missed * self.unit.found_repair_time
            return math.log1p(repairs) + missed * ages

        beta, (up, down) = self._beta, self._own.states(period, times)
        own = _also(up[:, None], down[:, None], untested(1 - beta))
        if beta:
            common = self._common.states(period + self.unit.service_time, times)
            success, failure = _enough_spared(own, common, self.need)
        else:
            success, failure = enough_and_fewer(*own, self.need)
        exposure = (self.need * (1 - beta) + beta) * self.unit.mission / self.unit.life.scale
        return _also(success, failure, untested(beta) + exposure)


def _enough_spared(
    own: tuple[Floats, Floats], common: tuple[Floats, Floats], need: int
) -> tuple[Floats, Floats]:
    """The chances that `need` units are up, and that fewer are, from those of each (a row) to be
    up and down by its own failures and by the common cause.

    If the common cause holds a unit down, it holds all that were restored earlier. So there is a
    case for each number of units that it spares.
    """
    (up, down), (spared, struck) = own, common
    levels = np.sort(struck, axis=0)
    weights = np.vstack([np.diff(levels, axis=0), spared.min(axis=0)])[:, None]
    is_spared = (struck[:, None] <= levels)[:, :, None]  # by unit and case
    enough, fewer = enough_and_fewer(
        up[:, None] * is_spared, np.where(is_spared, down[:, None], 1.0), need
    )
    return (weights * enough).sum(axis=0), levels[0] + (weights * fewer).sum(axis=0)


def _also(up: Floats, down: Floats, hazard: Floats | float) -> tuple[Floats, Floats]:
    """The two chances, with one more way to fail."""
    return up * np.exp(-hazard), down - up * np.expm1(-hazard)


@lru_cache(maxsize=4)
def _cycles_before(cycles: float) -> tuple[Floats, Floats]:
    """How many whole cycles have passed since the overhaul, and the weight of each number.

    The overhaul comes at a visit: with 2.5 cycles to each, it follows two and three in turn. The
    whole numbers get Gauss's rule for equal weights, from the recurrence of Gram's polynomials.
    """
    if not 1 < cycles < math.inf:
        return np.zeros(1), np.ones(1)
    whole, part = divmod(cycles, 1)
    k = np.arange(1.0, min(whole, _CYCLES))
    nodes, vectors = np.linalg.eigh(
        np.diag(k / 2 * np.sqrt((whole**2 - k**2) / (4 * k**2 - 1)), -1)
    )
    return np.append(nodes + (whole - 1) / 2, whole), np.append(
        whole * vectors[0] ** 2, part
    ) / cycles
