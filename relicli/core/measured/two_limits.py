"""Buehler's bound on the share of a normal distribution within two limits.

Samples are ordered by the share that they estimate to be outside, p̂ = Φ(−K₁) + Φ(−K₂), each K being
a limit's distance from the mean in the sample's deviations. The bound is the worst true share, over
all its splits between the tails, at which so small a p̂ has the chance of the risk.

The margins that give just p̂ lie on a curve, near(far). Between limits that are 2h true deviations
apart, a point of it is a sample whose deviation is W = 2h/(near + far). With that deviation, the
means that give no more than p̂ are those at least W·near inside both limits. So the chance is one
integral along the curve.
"""

import math
from decimal import Decimal
from functools import lru_cache, partial

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from relicli.core.laws import Normal
from relicli.core.measured.tolerance import (
    SCORES,
    interval_misses,
    ratio_density,
    ratio_marks,
    score_bound,
)
from relicli.core.normal import normal_score, normal_share
from relicli.core.optimum import least
from relicli.core.precision import ZERO
from relicli.core.quadrature import Floats, Mesh, edges_within
from relicli.core.search import root

# The lesser tail's part of the share outside. With none there, it is the case of one limit.
_SPLITS = np.array([1e-4, 0.003, 0.02, 0.06, 0.15, 0.25, 0.37, 0.5])
# The normal scores of the least share that is shown, and of one that cannot be told from 1.
_LOWEST, _HIGHEST = -6.0, 15.0
# A wider margin counts as this, which keeps the digits of the curve.
_WIDEST = 1e5
_STANDARD = Normal(0.0, 1.0)


class _EqualEstimates:
    """The curve of the margins that give one p̂, for samples of one size."""

    def __init__(self, size: int, log_outside: float) -> None:
        self.size, self.log_outside = size, log_outside
        # A table from which to place the panels. It starts where the two margins are equal.
        equal = -float(ndtri_exp(log_outside - math.log(2)))
        self.far = equal + np.append(0, np.geomspace(1e-8, 1e22, 4000)) / (1 + equal)
        self.sums = np.maximum.accumulate(self.near(self.far) + self.far)
        self.far_parts = np.maximum.accumulate(self.far / self.sums)
        mesh = Mesh(ratio_marks(size))
        self.falling_ratios = np.maximum(mesh.edges[::-2], 1e-100)
        self.whole_density = mesh.panels(ratio_density(size, mesh.nodes)).sum()

    def near(self, far: Floats) -> Floats:
        log_near_part = np.log1p(-np.exp(log_ndtr(-far) - self.log_outside))
        return np.asarray(-ndtri_exp(self.log_outside + log_near_part))

    def chance(self, score: float, split: float) -> float:
        """Of no greater a p̂, if Φ(score) is within the limits and the rest is so split."""
        limits = -ndtri_exp(log_ndtr(-score) + np.log([1 - split, split]))
        apart, error = limits.sum(), 1 / math.sqrt(self.size)
        # Panels end where the density of W changes, where that of the mean does, and on the bend.
        by_ratio = np.interp(apart / self.falling_ratios, self.sums, self.far)
        far_parts = 1 - (limits[:, None] + error * SCORES[::2]) / apart
        by_mean = np.interp(far_parts, self.far_parts, self.far)
        mesh = Mesh(edges_within(by_ratio[0], by_ratio[-1], by_ratio, by_mean, self.far[800::50]))
        far, near = mesh.nodes, self.near(mesh.nodes)
        ratios = apart / (near + far)
        slopes = -np.expm1((near - far) * (near + far) / 2) * ratios / (near + far)  # −dW/dfar
        kept = ratios * near
        means = _STANDARD.mass((kept - limits[0]) / error, (limits[1] - kept) / error)
        total = mesh.panels(slopes * ratio_density(self.size, ratios) * means).sum()
        return min(float(total / self.whole_density), 1.0)


def _buehler_score(size: int, log_outside: float, risk: Decimal) -> float:
    """From the bound for one tail, go down to that of the worst split until none is worse."""
    curve, aim = _EqualEstimates(size, log_outside), normal_score(risk)

    def spare(score: float, split: float) -> float:
        return aim - normal_score(curve.chance(score, split))

    score = min(score_bound(size, -float(ndtri_exp(log_outside)), risk), _HIGHEST)
    while score > _LOWEST:
        by_split = partial(spare, score)
        worst, left = least(by_split, _SPLITS, np.array(list(map(by_split, _SPLITS))))
        if left > -1e-7:
            return score
        if spare(_LOWEST, worst) < 0:
            break
        score = root(partial(spare, split=worst), _LOWEST, score, within=1e-13)
    return _LOWEST


@lru_cache(maxsize=256)
def share_within(size: int, nearer: float, farther: float, risk: Decimal) -> Decimal:
    """The lower limit of the share, from a mean that is so many deviations inside two limits.

    It is never less than the share of the widest tolerance interval within the limits. That lifts
    Buehler's bound only under about 87%, for a mean near the middle, where it has risk to spare.
    """
    log_outside = float(np.logaddexp(*log_ndtr(-np.minimum([nearer, farther], _WIDEST))))
    if -math.expm1(log_outside) <= normal_share(_LOWEST):
        return ZERO
    score = _buehler_score(size, log_outside, risk)

    def spare(trial: float) -> float:
        misses = interval_misses(size, normal_share(trial))
        return normal_score(risk) - normal_score(*misses(nearer))

    if nearer > 0 and spare(score) > 0:
        score = _HIGHEST if spare(_HIGHEST) > 0 else root(spare, score, _HIGHEST, within=1e-13)
    return normal_share(score) if score > _LOWEST else ZERO
