"""One standby unit, and what a cycle from renewal to renewal holds."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from relicli.core.laws import Fixed, Law, Weibull
from relicli.core.quadrature import Floats, Mesh, edges_within, geometric
from relicli.core.refusal import Refusal

INSTANT = Fixed(0.0)
# Each period needs a mesh of its own over the delay. So many at a time keep the memory small.
_CHUNK = 16


def is_exponential(life: Law) -> bool:
    return life == Weibull(0.0, life.scale, 1.0)


class Cycles(NamedTuple):
    """The means of a cycle from renewal to renewal, for each of several periods."""

    # The time for which the unit works; and the parts of it from which it would last a mission,
    # and would not.
    uptime: Floats
    lasting: Floats
    failing: Floats
    downtime: Floats
    cost: Floats

    @property
    def length(self) -> Floats:
        return self.uptime + self.downtime


@dataclass(frozen=True)
class Unit:
    life: Law
    mission: float
    service_time: float
    repair_time: float
    found_repair_time: float
    # The distribution of the delay until a failure shows; None if it never does.
    detection: Law | None = INSTANT
    service_cost: float = 0.0
    repair_cost: float = 0.0

    @cached_property
    def median(self) -> float:
        return float(self.life.quantile(0.5))

    @cached_property
    def _life_marks(self) -> Floats:
        marks = self.life.landmarks()
        median, last = self.median, float(marks[-1])
        if not 1e-100 < median <= last < 1e60 * median or last * self.life.sf(last) > 1e-9 * median:
            raise Refusal(
                "life",
                "this life is too widely spread, or too often not above zero, to integrate to six "
                "digits; check its parameters",
            )
        return marks

    @cached_property
    def _delay_marks(self) -> Floats:
        marks = np.zeros(1) if self.detection is None else self.detection.landmarks(8)
        if marks[-1] > 1e60 * self._life_marks[-1]:
            raise Refusal("detection", "this delay is too widely spread; check its parameters")
        return marks

    @cached_property
    def edges(self) -> Floats:
        """Ages, from 0 to where no cycle lasts, between which everything is smooth."""
        life, delay, median = self._life_marks, self._delay_marks, self.median
        first = 1e-10 * min(time for time in (median, self.service_time, self.mission) if time > 0)
        last = 2 * (life[-1] + max(0.0, delay[-1]))
        marks = [geometric(first, last), life, life - self.mission]
        if self.detection is not None:
            marks += [life + self.detection.quantile(0.5), delay[::2] + median]
        return np.append(0.0, edges_within(first, last, *marks))

    @cached_property
    def corners(self) -> Floats:
        """The ages at which the chance to be working, or to last a mission, is not smooth."""
        ends = np.array(self.life.support())
        return edges_within(0.0, math.inf, ends, ends - self.mission)

    @cached_property
    def shared_edges(self) -> Floats:
        """The edges, rounded to half their spacing so that those of several units coincide."""
        gaps = np.diff(self.edges)
        steps = np.exp2(np.floor(np.log2(np.minimum(gaps[:-1], gaps[1:]))) - 1)
        return np.union1d(np.round(self.edges[1:-1] / steps) * steps, self.corners)

    def survival(self, ages: Floats) -> Floats:
        """Four rows: the chances to be working at each age, then to last a mission, to fail in
        it, and to have failed before.
        """
        working, failed = self.life.sf(ages), self.life.cdf(ages)
        if not self.mission:
            return np.array([working, working, 0 * working, failed])
        ends = ages + self.mission
        lasting = self.life.sf(ends)
        failing = np.where(failed < 0.5, self.life.cdf(ends) - failed, working - lasting)
        return np.array([working, lasting, failing, failed])

    @cached_property
    def _integrals(self) -> Floats:
        """Of `survival`, from 0 to each edge."""
        mesh = Mesh(self.edges)
        return np.hstack([np.zeros((4, 1)), mesh.to_edges(self.survival(mesh.nodes))])

    def cycles(self, periods: Floats) -> Cycles:
        """For periods that are finite and above 0."""
        before = self.edges.searchsorted(periods) - 1
        rest = Mesh(np.array([self.edges[before], periods]).T)
        survival = self.survival(np.concatenate([rest.nodes[:, 0], periods[:, None]], axis=1))
        integrals = self._integrals[:, before] + (survival[..., :-1] * rest.weights[:, 0]).sum(-1)
        (uptime, lasting, failing, failed_time), (sound, _, _, failed) = (
            integrals,
            survival[..., -1],
        )
        # The chance that the service finds a failure, and the mean time failed unnoticed.
        found, unnoticed_time = failed, failed_time
        if self.detection == INSTANT:
            found = unnoticed_time = 0.0
        elif self.detection is not None:
            chunks = np.array_split(periods, math.ceil(periods.size / _CHUNK))
            found, unnoticed_time = np.hstack([self._delayed(self.detection, c) for c in chunks])
        repairs = self.repair_time * np.maximum(failed - found, 0) + self.found_repair_time * found
        downtime = unnoticed_time + repairs + self.service_time * sound
        cost = self.service_cost * sound + self.repair_cost * failed
        return Cycles(uptime, lasting, failing, downtime, cost)

    def _delayed(self, delay: Law, periods: Floats) -> tuple[Floats, Floats]:
        """With a delay y, the two are E[F(T) − F(T − y)] and ∫₀ᵀ F(T − y) P(delay > y) dy."""
        ends = periods[:, None]
        own = np.tile(np.concatenate([[0.0, np.inf], self._delay_marks]), (periods.size, 1))
        lives = self._life_marks[self.life.cdf(self._life_marks) > 1e-16]
        delays = Mesh(np.sort(np.clip(np.hstack([own, ends - lives]), 0.0, ends), axis=1))
        failed = self.life.cdf(periods)
        earlier = self.life.cdf(ends[..., None] - delays.nodes)
        found = delay.weights(delays) * (failed[:, None, None] - earlier)
        return (
            found.sum(axis=(1, 2)) + failed * delay.sf(periods),
            delays.panels(earlier * delay.sf(delays.nodes)).sum(axis=1),
        )

    def cycle_end(self, period: float) -> float:
        """A period that stands for one of 0 or of infinity, unless the unit then stays failed."""
        unserviced = period == math.inf and self.detection is not None
        return float(self.edges[-1]) if unserviced else period or float(self.edges[1])

    def cycle(self, period: float) -> Cycles | None:
        """None for a cycle that never ends."""
        end = self.cycle_end(period)
        return self.cycles(np.array([end])) if end < math.inf else None

    def cost_rate(self, period: float) -> float:
        """The long-run cost of this unit in an hour: the cost model of age replacement."""
        cycle = self.cycle(period)
        return float(cycle.cost[0] / cycle.length[0]) if cycle else 0.0
