"""Readiness by a seeded simulation of each unit's failures and repairs, and a form for spares."""

import mpmath as mp
import numpy as np

RATES = ("standby_rate", "preparation_rate", "mission_rate")


def _stands(part, since, random):
    """Whether each unit (a row) works at each call, so long after it was new."""
    shape = (part.get("units", 1), since.size)
    failure = random.exponential(1 / part["standby_rate"], shape)
    if part["checked"] != "continuously":
        return failure > since
    works = np.ones(shape, bool)
    while (failed := works & (failure < since)).any():
        repaired = failure + random.exponential(part["mttr"], shape)
        works &= ~(failed & (repaired > since))
        again = repaired + random.exponential(1 / part["standby_rate"], shape)
        failure = np.where(failed, again, failure)
    return works


def lasts(works, rate, mission, need, spares, random):
    """Whether enough units run to the end. Each spare takes the place of the next to fail."""
    ends = np.where(works, random.exponential(1 / rate, works.shape), np.inf)
    for _ in range(spares):
        first = ends.argmin(axis=0), np.arange(works.shape[1])
        ends[first] += random.exponential(1 / rate, works.shape[1])
    return (works & (ends > mission)).sum(axis=0) >= need


@mp.workdps(250)
def failing_with_spares(need, units, spares, hazard):
    """By inclusion and exclusion over the units that outlive the last spare's going in."""
    mean = units * mp.mpf(hazard)
    last_spare = mp.exp(-mean) * mean**spares / mp.factorial(spares)
    lasting = mp.gammainc(spares, mean, regularized=True) + last_spare * mp.fsum(
        (-1) ** (i - need)
        * mp.binomial(i - 1, need - 1)
        * mp.binomial(units, i)
        * mp.hyp1f1(1, spares + 1, (units - i) * mp.mpf(hazard))
        for i in range(need, units + 1)
    )
    return 1 - lasting


def simulate(inputs, call_times):
    """Availability, preparation, operation and readiness, as shares of the calls."""
    random, size = np.random.default_rng(6), call_times.size
    since, up = call_times, np.ones(size, bool)
    if "maintenance" in inputs:
        interval, duration = inputs["maintenance"].values()
        since = call_times % (interval + duration)
        up = since < interval
    sound, fit = np.ones(size, bool), np.ones(size, bool)
    for part in inputs["subsystems"]:
        need, stands = part.get("need", 1), _stands(part, since, random)
        prepares = random.exponential(1 / part[RATES[1]], stands.shape) > inputs["preparation_time"]
        works = stands & prepares
        if part["checked"] == "continuously":
            up &= stands.sum(axis=0) >= need
        if part["checked"] != "maintenance":
            lacking = need - works.sum(axis=0)
            sound &= lacking <= 0
            works |= (~works).cumsum(axis=0) <= lacking  # fixed, if the call goes ahead
        fit &= lasts(works, part[RATES[2]], inputs["mission"], need, part.get("spares", 0), random)
    ready = up & (sound | (random.random(size) < inputs["repaired_in_time"]))
    done = ready & fit
    return [up.mean(), ready.sum() / up.sum(), done.sum() / ready.sum(), done.mean()]
