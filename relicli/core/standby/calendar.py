"""Like units whose hidden failures are sought by the calendar.

The cycle is the period and a service. A visit that finds a unit sound keeps it out for the service;
one that finds it failed, for the repair, in which it misses any further visit. What a visit finds
depends only on what the last one found, so at any time in the cycle a unit has one of two ages, if
it works. The units are independent, and the group's state is averaged over the cycle.
"""

import math
from abc import abstractmethod
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from relicli.core.counting import enough_and_fewer
from relicli.core.quadrature import Floats, Mesh, edges_within, geometric
from relicli.core.standby.chances import NO_CHANCE, Chances, call_among
from relicli.core.standby.group import Scheduled
from relicli.core.standby.period import Stretch
from relicli.core.standby.unit import Unit, is_exponential
from relicli.core.voting import ratio_for


class _Returns(NamedTuple):
    """A unit's return after a service, and after a repair."""

    times: Floats  # since the start of its visit in that cycle
    shares: Floats  # of all cycles
    absent: float  # the share of cycles in which it is under repair throughout


@lru_cache(maxsize=4)
def _returns(unit: Unit, period: float) -> _Returns:
    cycle = period + unit.service_time
    missed, back = divmod(unit.found_repair_time, cycle)
    if missed and not back:  # a unit that is back just in time for a visit gets it
        missed, back = missed - 1, cycle
    # In the long run, repairs follow services as often as services follow repairs.
    repairs = float(unit.life.cdf(period))
    services = float(unit.life.sf(cycle - back)) if repairs else 1.0
    total = services + repairs * (1 + missed)
    shares = np.array([services, repairs]) / total
    return _Returns(np.array([unit.service_time, back]), shares, repairs * missed / total)


class Calendar(Scheduled):
    @abstractmethod
    def _gap(self, cycle: float) -> float:
        """From the start of one unit's service to the start of the next unit's."""

    @property
    @abstractmethod
    def _repeats(self) -> int:
        """How many times in a cycle the group goes through the same states."""

    @property
    def limits(self) -> Stretch:
        return (self.count - 1) * self.unit.service_time, math.inf

    def chances(self, period: float) -> Chances:
        if period == math.inf:
            return NO_CHANCE
        period = self.unit.cycle_end(period)
        mesh = self._mesh(period)
        weights = mesh.weights.ravel() / mesh.edges[-1]
        return Chances.of(*np.array(self._outcomes(period, mesh.nodes.ravel())) @ weights)

    def failure_at(self, period: float, times: Floats) -> Floats:
        return self._outcomes(period, times)[1]

    def cost_rate(self, period: float) -> float:
        if period == math.inf:
            return 0.0
        period = self.unit.cycle_end(period)
        costs = np.array([self.unit.service_cost, self.unit.repair_cost])
        visit = float(_returns(self.unit, period).shares @ costs)
        return self.count * visit / (period + self.unit.service_time)

    def phases(self, period: float) -> tuple[Floats, Floats]:
        mesh, repeats = self._mesh(period), self._repeats
        times = np.add.outer(mesh.edges[-1] * np.arange(repeats), mesh.nodes).ravel()
        return times, np.tile(mesh.weights.ravel(), repeats) / (repeats * mesh.edges[-1])

    def states(self, period: float, times: Floats) -> tuple[Floats, Floats]:
        ages, in_use, down = self._ages(period, times)
        return (in_use * self.unit.life.sf(ages)).sum(axis=1), down

    def _ages(self, period: float, times: Floats) -> tuple[Floats, Floats, Floats]:
        """By unit, kind of return and time: the age, and the chance to be in use at that age.

        The third is the chance that the unit is not working, by unit and time.
        """
        returns, cycle = _returns(self.unit, period), period + self.unit.service_time
        since_visit = (times - self._gap(cycle) * np.arange(self.count)[:, None]) % cycle
        ages, shares = since_visit[:, None] - returns.times[:, None], returns.shares[:, None]
        down = shares * np.where(ages < 0, 1.0, self.unit.life.cdf(ages))
        return ages, shares * (ages >= 0), returns.absent + down.sum(axis=1)

    def _outcomes(self, period: float, times: Floats) -> tuple[Floats, Floats]:
        if not self.unit.mission:
            return enough_and_fewer(*self.states(period, times), self.need)
        ages, in_use, down = self._ages(period, times)
        _, lasting, failing, _ = self.unit.survival(ages)
        return call_among(ages, in_use * lasting, in_use * failing, down, self.need)

    def _mesh(self, period: float) -> Mesh:
        """Over the part of the cycle that repeats."""
        unit, cycle = self.unit, period + self.unit.service_time
        span = cycle / self._repeats
        visits = self._gap(cycle) * np.arange(self.count // self._repeats)
        starts = np.add.outer(visits, _returns(unit, period).times).reshape(-1, 1)
        corners, quantiles = unit.corners, self._quantiles
        # Most lives start as a power of the age, which takes ever shorter panels to follow.
        young = min(cycle, unit.median) / (4 if is_exponential(unit.life) else 128)
        rising = geometric(young, cycle, ratio_for(self.count - self.need))
        marks = [(starts + corners[corners < cycle]) % span, visits]
        for ages in (rising, quantiles, quantiles - unit.mission):
            # Rounded to about their spacing, the marks of units of much the same age coincide.
            spacing = np.maximum(np.diff(ages), 1e-13 * cycle)
            kept = (ages[:-1] >= young) & (ages[:-1] < cycle)
            steps = np.exp2(np.floor(np.log2(spacing[kept])))
            marks.append(np.round((starts + ages[:-1][kept]) % span / steps) * steps)
        return Mesh(edges_within(0.0, span, *marks))

    @cached_property
    def _quantiles(self) -> Floats:
        """Of the life. The more units there are to spare, the closer together."""
        life = self.unit.life
        tails = ndtr(-np.arange(0.0, 8.0, math.log(ratio_for(self.count - self.need), 2.5)))
        return np.append(life.quantile(tails[:0:-1]), life.quantile(tails, upper=True))


class Together(Calendar):
    """One visit serves all the units, each straight after the one before."""

    def _gap(self, cycle: float) -> float:
        return self.unit.service_time

    @property
    def _repeats(self) -> int:
        return 1


class Staggered(Calendar):
    """The units' services are evenly spread over the cycle."""

    def _gap(self, cycle: float) -> float:
        return cycle / self.count

    @property
    def _repeats(self) -> int:
        return self.count
