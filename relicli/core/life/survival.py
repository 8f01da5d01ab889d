"""What lives show with no distribution assumed."""

import math

import numpy as np
from scipy.special import pdtrc

from relicli.core.life.data import LifeData
from relicli.core.measured.choice import Counted
from relicli.core.quadrature import Floats

_COARSE_STEP = 1 / 8  # in standard deviations of the ages at failure
_MOST_ROUNDS = 500  # of Turnbull's iteration, which is only for a plot


def mission_counts(data: LifeData, mission: float) -> tuple[Counted, Counted]:
    """The units watched from new as pass/fail tests of the mission: at worst, and at best.

    A unit that was last seen working short of the mission, and is not known to have failed within
    it, is a failure in one and a pass in the other.
    """
    new = data.entries == 0
    failed = new & data.failed & (data.ages <= mission)
    size, at_worst, at_best = (
        int(data.counts[rows].sum())
        for rows in (new, failed | new & (data.after < mission), failed)
    )
    return Counted(size, at_worst), Counted(size, at_best)


def failures_by_age(data: LifeData) -> tuple[Floats, Floats]:
    """The distinct exact ages at failure, and how many failed at each."""
    ages, which = np.unique(data.ages[data.at_exact_age], return_inverse=True)
    return ages, np.bincount(which, data.counts[data.at_exact_age], ages.size).astype(float)


def common_step(data: LifeData) -> float | None:
    """The longest step of which each exact age at failure is a multiple, if it is plain to see."""
    ages, _ = failures_by_age(data)
    for step in np.diff(ages, prepend=0.0).min() / np.arange(1, 25):
        if np.abs(ages / step - np.round(ages / step)).max() < 1e-6:
            return float(step)
    return None


def seems_inspected(data: LifeData) -> bool:
    """Whether failures tie as they do when each is dated by the inspection that found it.

    They do if their ages lie on a coarse step, or tie more often than such a step would make them.
    """
    ages, counts = failures_by_age(data)
    if not (tied_pairs := float(counts @ (counts - 1)) / 2):
        return False
    size = counts.sum()
    deviation = math.sqrt(counts @ (ages - counts @ ages / size) ** 2 / size)
    # Two normal values fall within one short step with the chance step/(2√π·deviation).
    expected_pairs = size * (size - 1) / 2 * _COARSE_STEP / (2 * math.sqrt(math.pi))
    is_coarse = (common_step(data) or 0.0) > _COARSE_STEP * deviation
    return is_coarse or bool(pdtrc(tied_pairs - 1, expected_pairs) < 0.01)


def plotting_positions(data: LifeData) -> tuple[Floats, Floats]:
    """Ages at which units failed or were found failed, each with the share that had failed by then.

    It is Turnbull's estimate, which shares out the failures in each interval by the estimate
    before. For exact ages it is Kaplan and Meier's, and the share is the middle of the step.
    """
    ages = np.unique(data.ages[data.failed])

    def from_next_age(own: Floats, counts: Floats) -> Floats:
        """At each age, the sum of the counts whose own age is below it."""
        places = np.searchsorted(ages, own, side="right")
        return np.asarray(np.bincount(places, counts, ages.size + 1).cumsum()[:-1], dtype=float)

    exact_ages, exact_counts = failures_by_age(data)
    exact = np.bincount(np.searchsorted(ages, exact_ages), exact_counts, ages.size)
    watched = from_next_age(data.entries, data.counts)
    watched -= from_next_age(data.ages[~data.failed], data.counts[~data.failed])
    first, past = (
        np.searchsorted(ages, end[data.in_interval], side="right")
        for end in (data.after, data.ages)
    )
    surviving = np.linspace(1, 0, ages.size + 1)
    for _ in range(_MOST_ROUNDS):
        shares = data.counts[data.in_interval] / np.maximum(
            surviving[first] - surviving[past], 1e-9
        )
        changes = np.bincount(first, shares, ages.size + 1) - np.bincount(
            past, shares, ages.size + 1
        )
        failures = exact + np.maximum(-np.diff(surviving) * changes.cumsum()[:-1], 0)
        at_risk = np.maximum(watched - (failures.cumsum() - failures), failures + 1e-12)
        before, surviving = surviving, np.append(1.0, np.cumprod(1 - failures / at_risk))
        if np.abs(surviving - before).max() < 1e-7:
            break
    left = surviving[1:] - np.diff(surviving) * exact / np.maximum(failures, 1) / 2
    shown = (exact > 0) | (failures > 0.1) & (left > 1e-6)
    return ages[shown], 1 - left[shown]
