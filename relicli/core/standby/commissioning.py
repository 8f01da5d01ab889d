"""A call at a set time after all units were new, by seeded simulation."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from relicli.core.quadrature import Floats
from relicli.core.refusal import Refusal
from relicli.core.standby.chances import NO_CHANCE, Chances
from relicli.core.standby.unit import Unit

_TARGET_ERROR = 0.00045
# Histories come in batches, whose spread gives the standard error.
_BATCH, _LEAST_BATCHES = 4096, 32
# About fifteen seconds of drawing lives.
_MOST_DRAWS = 3e8
# A rough estimate is one of the hundreds behind a confidence bound.
_ROUGH_BATCHES, _MOST_ROUGH_DRAWS = 8, 1e7


class Simulated(NamedTuple):
    success: float
    error: float  # one standard error

    @property
    def at_least(self) -> Chances:
        """Less three standard errors."""
        success = max(0.0, self.success - 3 * self.error)
        return Chances.of(success, 1 - success)


class SimulatedCall(NamedTuple):
    """A call that is ready to be simulated."""

    batch: Callable[[np.random.Generator], float]  # the mean success in a batch of histories
    draws: float  # about how many lives one history takes

    def estimate(self) -> Simulated:
        random = np.random.default_rng(0)
        means: list[float] = []
        wanted = _LEAST_BATCHES
        while True:
            if wanted * _BATCH * self.draws > _MOST_DRAWS:
                raise Refusal(
                    "at",
                    f"some {self.draws:,.0f} failures come before this call, too many to simulate; "
                    "so long after commissioning, leave it out and use the long-run success",
                )
            means += [self.batch(random) for _ in range(wanted - len(means))]
            if (found := _pooled(means)).error <= _TARGET_ERROR:
                return found
            wanted = math.ceil(wanted * min(4.0, 1.05 * (found.error / _TARGET_ERROR) ** 2))

    def roughly(self) -> Chances:
        """From a few batches, less three standard errors. No chance, if even they take too long."""
        if _ROUGH_BATCHES * _BATCH * self.draws > _MOST_ROUGH_DRAWS:
            return NO_CHANCE
        random = np.random.default_rng(0)
        return _pooled([self.batch(random) for _ in range(_ROUGH_BATCHES)]).at_least


def _pooled(means: Sequence[float]) -> Simulated:
    error = float(np.std(means, ddof=1)) / math.sqrt(len(means))
    # An event that never came up may still have a chance of three in all the histories.
    return Simulated(min(1.0, float(np.mean(means))), max(error, 1 / (len(means) * _BATCH)))


def like_units_at(unit: Unit, count: int, need: int, period: float, at: float) -> SimulatedCall:
    """Where one is needed, histories of one unit serve for any count, as the units are copies."""
    if need > 1:
        return _units_at([(unit, period)] * count, need, at)
    # The chance that the j-th youngest of a batch is the youngest of `count` drawn from it.
    left = _BATCH - np.arange(_BATCH - 1.0)
    ratios = np.maximum(left - count, 0.0) / (left - 1)
    youngest = count / _BATCH * np.append(1.0, ratios.cumprod())

    def batch(random: np.random.Generator) -> float:
        return float(youngest @ _lasts(unit, np.sort(_ages(unit, period, at, random))))

    return SimulatedCall(batch, _draws(unit, period, at))


def fleet_at(units: Sequence[Unit], periods: Sequence[float], at: float) -> SimulatedCall:
    pairs = [(u, t) for u, t in zip(units, periods, strict=True) if t or not u.service_time]
    return _units_at(pairs, 1, at)


def _units_at(pairs: Sequence[tuple[Unit, float]], need: int, at: float) -> SimulatedCall:
    """Of units that are equally young, the first listed takes the call."""

    def batch(random: np.random.Generator) -> float:
        ages = np.array([_ages(unit, period, at, random) for unit, period in pairs])
        lasts = np.array([_lasts(unit, row) for (unit, _), row in zip(pairs, ages, strict=True)])
        called = ages.argsort(axis=0, kind="stable")[:need]
        return float(np.take_along_axis(lasts, called, axis=0).prod(axis=0).mean())

    return SimulatedCall(batch, sum(_draws(unit, period, at) for unit, period in pairs))


def _draws(unit: Unit, period: float, at: float) -> float:
    if not period:
        raise Refusal("at", "service without pause cannot be simulated; give a period")
    cycle = unit.cycle(period)
    return 2 + (at * float(unit.life.cdf(period) / cycle.length[0]) if cycle else 0)


def _lasts(unit: Unit, ages: Floats) -> Floats:
    """The chance that a unit working at this age lasts the mission."""
    return unit.life.sf(ages + unit.mission) / np.maximum(unit.life.sf(ages), 1e-300)


@np.errstate(all="ignore")
def _ages(unit: Unit, period: float, at: float, random: np.random.Generator) -> Floats:
    """The unit's age at the call in a batch of histories; infinite where it is not working."""
    fails, routine = float(unit.life.cdf(period)), period + unit.service_time
    ages, running = np.full(_BATCH, np.inf), np.arange(_BATCH)
    # The nudge puts a call at the very end of a service after it, in any unit of time.
    left = np.full(_BATCH, at * (1 + 1e-12))
    while running.size:
        if fails < 1:  # leap over the routine cycles that come before the next failure
            cycles = np.floor(random.standard_exponential(running.size) / -np.log1p(-fails))
            quiet = left < cycles * routine
            phase = left[quiet] % routine
            ages[running[quiet]] = np.where(phase < period, phase, np.inf)
            running, left = running[~quiet], (left - cycles * routine)[~quiet]
        life = np.maximum(unit.life.quantile(fails * random.random(running.size)), 0.0)
        ages[running[left < life]] = left[left < life]
        renewed = period + unit.found_repair_time
        if unit.detection is None:
            left = left - renewed
        else:
            shown = life + np.maximum(unit.detection.quantile(random.random(running.size)), 0.0)
            left = left - np.where(shown <= period, shown + unit.repair_time, renewed)
        running, left = running[left >= 0], left[left >= 0]
    return ages
