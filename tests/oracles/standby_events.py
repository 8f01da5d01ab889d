"""Standby units with hidden failures, by a seeded simulation of their lives, visit by visit."""

import math
from bisect import bisect

import numpy as np

CYCLES, CALLS = 80_000, 200_000


def _history(lives, period, service, repair, first_visit, shocks=(math.inf,), now=0.0):
    """When each spell in use starts, fails and is ended by a visit. `first_visit` is None on an
    own clock; on a calendar a unit gets the first visit that comes once it is back.
    """
    cycle, exposed, spells = period + service, now, []
    for life in lives.tolist():
        if first_visit is None:
            visit = now + period
        else:
            visit = first_visit + cycle * math.ceil((now - first_visit) / cycle + 1e-9)
        failure = min(now + life, shocks[bisect(shocks, exposed)])
        spells.append((now, failure, visit))
        now = visit + (repair if failure <= visit else service)
        exposed = now if failure <= visit else visit
    return np.array(spells).T


def _at_calls(history, calls):
    """The age, infinite if the unit is not working, and the life that is left."""
    starts, failures, visits = history[:, np.searchsorted(history[0], calls, "right") - 1]
    works = calls < np.minimum(failures, visits)
    return np.where(works, calls - starts, np.inf), np.where(works, failures - calls, -1.0)


def _first_visits(schedule, units, period, service):
    if schedule == "independent":
        return [None] * units
    gap = {"together": service, "staggered": (period + service) / units}[schedule]
    return [gap * unit for unit in range(units)]


def _calls(period, random):
    return np.sort(random.uniform(0.01, 0.99, CALLS)) * CYCLES * period


def success(life, schedule, units, need, period, mission, service_time, repair_time):
    """The share of calls that the `need` youngest working units all see through.

    `life` is a SciPy law.
    """
    random = np.random.default_rng(8)
    calls = _calls(period, random)
    histories = (
        _history(life.rvs(CYCLES, random_state=random), period, service_time, repair_time, first)
        for first in _first_visits(schedule, units, period, service_time)
    )
    ages, left = np.swapaxes([_at_calls(history, calls) for history in histories], 0, 1)
    called = np.take_along_axis(left, ages.argsort(axis=0)[:need], axis=0)
    return (called > mission).all(axis=0).mean()


def success_with_shares(
    rate, schedule, units, need, period, mission, service_time, repair_time, *,
    common_cause, diagnostic_coverage, test_coverage, overhaul,
):  # fmt: skip
    """The same, where each unit and the common cause can fail in three ways.

    The first visit of a cycle clears a common cause, as it does where units are tested together.
    """
    random = np.random.default_rng(8)
    calls = _calls(period, random)
    overhauls, since_overhaul = (calls // overhaul).astype(int), calls % overhaul

    def works(own_rate, period, service, first_visit):
        hidden = own_rate * (1 - diagnostic_coverage)
        lives = random.exponential(1 / (hidden * test_coverage), CYCLES)
        _, tested = _at_calls(_history(lives, period, service, repair_time, first_visit), calls)
        missed = random.exponential(1 / (hidden * (1 - test_coverage)), overhauls[-1] + 1)
        # Failures that show, each followed by its repair.
        uptimes = random.exponential(1 / (own_rate * diagnostic_coverage), 2 * CYCLES)
        back = (uptimes + repair_time).cumsum()
        is_up = back[np.searchsorted(back, calls)] - calls > repair_time
        in_use = since_overhaul - repair_time * (missed[overhauls - 1] < overhaul)
        return (tested > 0) & (in_use >= 0) & (missed[overhauls] > in_use) & is_up

    own, common = rate * (1 - common_cause), rate * common_cause
    firsts = _first_visits(schedule, units, period, service_time)
    enough = sum(works(own, period, service_time, first) for first in firsts) >= need
    spared = works(common, period + service_time, 0, firsts[0])
    lives = random.exponential([1 / own] * need + [1 / common], (CALLS, need + 1))
    return (enough & spared & (lives.min(axis=1) > mission)).mean()


def pfd_under_shocks(rate, common_cause, schedule, units, need, period, service_time, repair_time):
    """Shocks fail every unit that is not under repair, and each waits for its own next visit.

    Own clocks drift apart only slowly, so there the runs are short and each starts at random.
    """
    random, cycle = np.random.default_rng(8), period + service_time
    cycles = 10 if schedule == "independent" else CYCLES
    found = []
    for _ in range(CYCLES // cycles):
        span = (cycles + 1) * (cycle + repair_time)
        shocks = np.sort(random.uniform(0, span, random.poisson(rate * common_cause * span)))
        shocks = [*shocks.tolist(), math.inf]
        calls = random.uniform(2 * cycle, cycles * period, CALLS * cycles // CYCLES)
        working = 0
        for first in _first_visits(schedule, units, period, service_time):
            lives = random.exponential(1 / (rate * (1 - common_cause)), cycles + 1)
            start = -random.uniform(0, cycle) if first is None else 0.0
            history = _history(lives, period, service_time, repair_time, first, shocks, start)
            working = working + (_at_calls(history, calls)[1] > 0)
        found.append(np.mean(working < need))
    return np.mean(found)
