"""Where lives stand on a probability plot, with no distribution assumed."""

import numpy as np

from relicli.core.life.data import LifeData
from relicli.core.quadrature import Floats

_MOST_ROUNDS = 500  # of Turnbull's iteration


def plotting_positions(data: LifeData) -> tuple[Floats, Floats]:
    """Ages at which units failed or were found failed, each with the share that had failed by then.

    It is Turnbull's estimate, which shares out the failures in each interval by the estimate
    before. For exact ages it is Kaplan and Meier's, and the share is the middle of the step.
    """
    ages = np.unique(data.ages[data.failed])
    size = ages.size + 1

    def from_next_age(own: Floats, counts: Floats) -> Floats:
        """At each age, the sum of the counts whose own age is below it."""
        places = np.searchsorted(ages, own, side="right")
        return np.asarray(np.bincount(places, counts, size).cumsum()[:-1], dtype=float)

    exact_ages, exact_counts = data.failures_by_age()
    exact = np.bincount(np.searchsorted(ages, exact_ages), exact_counts, ages.size)
    watched = from_next_age(data.entries, data.counts)
    watched -= from_next_age(data.ages[~data.failed], data.counts[~data.failed])
    first, past = (
        np.searchsorted(ages, end[data.in_interval], side="right")
        for end in (data.after, data.ages)
    )
    counts, surviving = data.counts[data.in_interval], np.linspace(1, 0, size)
    for _ in range(_MOST_ROUNDS):
        shares = counts / np.maximum(surviving[first] - surviving[past], 1e-9)
        changes = np.bincount(first, shares, size) - np.bincount(past, shares, size)
        failures = exact + np.maximum(-np.diff(surviving) * changes.cumsum()[:-1], 0)
        at_risk = np.maximum(watched - (failures.cumsum() - failures), failures + 1e-12)
        before, surviving = surviving, np.append(1.0, np.cumprod(1 - failures / at_risk))
        if np.abs(surviving - before).max() < 1e-7:
            break
    left = surviving[1:] - np.diff(surviving) * exact / np.maximum(failures, 1) / 2
    shown = (exact > 0) | (failures > 0.1) & (left > 1e-6)
    return ages[shown], 1 - left[shown]
