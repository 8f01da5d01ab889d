"""Upper bounds on P(at most k failures), for many hazards (rows) and counts (columns) at once.

Small counts are summed. Large ones take the inequality of Zubkov and Serov, Theory of Probability
and its Applications 57 (2013), issue 3, which errs by less than one failure.
"""

from collections.abc import Callable

import numpy as np

from relicli.core.system.recursive.fold import LEAST_CHANCE, Floats

_MOST_SUMMED = 1000
_ABOVE_MINUS_ONE = -1 + 1e-16


def binomial_at_most(tests: float, hazards: Floats, counts: Floats) -> Floats:
    n, hazards = tests, np.clip(hazards, 1e-290, 600.0)[:, None]
    chances, counts = -np.expm1(-hazards), np.minimum(counts, n)

    def log_masses(k: Floats) -> Floats:
        ways = np.append(0.0, np.log((n - k[:-1]) / k[1:]).cumsum())
        factors = np.hstack([np.ones_like(hazards), np.log(chances), -hazards])
        return np.asarray(factors @ np.array([ways, k, n - k]))

    def deviance(k: Floats) -> Floats:
        gap = k - n * chances
        failing = k * _log_ratio(gap, n * chances)
        return np.asarray(failing + (n - k) * _log_ratio(-gap, n * np.exp(-hazards)))

    found = np.ones((hazards.size, counts.size))
    some_pass = np.maximum(n * np.exp(-hazards), LEAST_CHANCE)  # where the inequality gives a half
    at_most = _at_most(counts[counts < n], n * chances, log_masses, deviance)
    found[:, counts < n] = np.minimum(at_most, some_pass)
    return found


def poisson_at_most(missions: float, hazards: Floats, counts: Floats) -> Floats:
    means = np.clip(missions * np.minimum(hazards, 1e100), 1e-100, 1e100)[:, None]

    def log_masses(k: Floats) -> Floats:
        orders = np.append(0.0, np.log(k[1:]).cumsum())
        factors = np.hstack([-np.ones_like(means), np.log(means), -means])
        return np.asarray(factors @ np.array([orders, k, np.ones_like(k)]))

    def deviance(k: Floats) -> Floats:
        return np.asarray(k * _log_ratio(k - means, means) - (k - means))

    found = np.ones((means.size, counts.size))
    found[:, counts < 1e100] = _at_most(counts[counts < 1e100], means, log_masses, deviance)
    return found


def _log_ratio(gap: Floats, size: Floats) -> Floats:
    """ln((size + gap)/size)."""
    return np.asarray(np.log1p(np.clip(gap / size, _ABOVE_MINUS_ONE, 1e300)))


def _at_most(
    counts: Floats,
    means: Floats,
    log_masses: Callable[[Floats], Floats],
    deviance: Callable[[Floats], Floats],
) -> Floats:
    found, summed = np.empty((means.size, counts.size)), counts <= _MOST_SUMMED
    if summed.any():
        table = log_masses(np.arange(counts[summed].max() + 1))  # large, so it is reused
        np.exp(np.maximum(table, np.log(LEAST_CHANCE), out=table), out=table)
        found[:, summed] = table.cumsum(axis=1, out=table)[:, counts[summed].astype(np.intp)]
    if not summed.all():
        from scipy.special import ndtr

        beyond = counts[~summed] + 1
        distance = np.sqrt(2 * np.maximum(deviance(beyond), 0.0))
        found[:, ~summed] = ndtr(np.copysign(distance, beyond - means))
    return np.clip(found, LEAST_CHANCE, 1.0)
