"""Tolerance factors of a normal distribution, and the noncentral t on which they rest.

A limit lies z true deviations from the true mean. A sample of n passes if its own mean is at least
k of its own deviations inside that limit. With W the ratio of the two deviations, a χ variable,

    P(pass) = E[Φ(√n·(z − k·W))] = P(T > k√n), for T noncentral t(n − 1, z√n).

The mean is integrated here because SciPy's noncentral t gives NaN in far tails. With two `sides`,
there is such a limit on either side of the true mean.
"""

import math
from collections.abc import Callable
from decimal import Decimal
from functools import lru_cache

import numpy as np
from scipy.special import gammainc, gammaincc, ndtr

from relicli.core.laws import normal_density
from relicli.core.normal import normal_score
from relicli.core.precision import complement
from relicli.core.quadrature import Floats, Mesh, edges_within
from relicli.core.refusal import Refusal
from relicli.core.search import first_true, root

MAX_VALUES = 10**9
# Panels end at these normal scores of a sample's mean and of its deviation.
SCORES = np.arange(-20, 20.5, 0.5)
# Searches run over sinh(x) for x within this, which has both signs and every size.
_REACH = 400.0
# A factor is raised by this share, so that a sample which just meets it shows the target.
_SLACK = 1e-9


def ratio_marks(size: int) -> Floats:
    """The values of W between which its density is smooth. None beyond them counts."""
    return np.asarray(np.maximum(1 + SCORES / math.sqrt(2 * (size - 1)), 0.0))


def ratio_density(size: int, ratios: Floats) -> Floats:
    """The density of W, but for a constant factor."""
    logs = (size - 2) * np.log(np.maximum(ratios, 1e-300))
    return np.asarray(np.exp(logs - (size - 1) * (ratios - 1) * (ratios + 1) / 2))


def chances(size: int, k: float, z: float, sides: int = 1) -> tuple[float, float]:
    """Of passing and of failing, each computed directly."""
    own, root_size = ratio_marks(size), math.sqrt(size)
    with np.errstate(over="ignore"):  # a k next to 0 puts the step out of reach
        step = (z + SCORES / root_size) / k if k else own
    mesh = Mesh(edges_within(own[0], own[-1], own, step))
    weights, margins = mesh.weights * ratio_density(size, mesh.nodes), z - k * mesh.nodes
    fails = np.minimum(sides * ndtr(-root_size * margins), 1)
    passes = ndtr(root_size * margins) if sides == 1 else 1 - fails
    return float(np.average(passes, weights=weights)), float(np.average(fails, weights=weights))


def _solved(chances_at: Callable[[float], tuple[float, float]], risk: Decimal) -> float:
    """Where the first of two chances that add up to 1, and that move one way, equals the risk."""
    aim = normal_score(risk)

    def excess(x: float) -> float:
        return normal_score(*chances_at(math.sinh(x))) - aim

    near = [excess(-4.0), excess(4.0)]
    reach = 4.0 if min(near) < 0 < max(near) else _REACH
    try:
        return math.sinh(root(excess, -reach, reach, within=1e-13))
    except ValueError:  # it lies beyond the reach, on the side where the excess is nearer to 0
        return math.sinh(min(-reach, reach, key=lambda x: abs(excess(x))))


@lru_cache(maxsize=256)
def score_bound(size: int, k: float, risk: Decimal, sides: int = 1) -> float:
    """The z at which a mean as much as k deviations inside has this chance: its lower limit."""
    return _solved(lambda z: chances(size, k, z, sides), risk)


def limit_score(share: Decimal, sides: int) -> float:
    """The z of one limit, or of two about the mean, with this share within."""
    return normal_score(share) if sides == 1 else -normal_score(complement(share) / 2)


def _half_widths(offsets: Floats, share: Decimal) -> Floats:
    """Of the intervals that hold this share of a standard normal, and are so far off centre."""
    outside, low = float(complement(share)), np.zeros_like(offsets)
    width = offsets + max(limit_score(share, 2), 1e-9)
    for _ in range(52):
        width = width / 2
        middle = low + width
        low = np.where(ndtr(offsets - middle) + ndtr(-offsets - middle) > outside, middle, low)
    return np.asarray(low + width)


def interval_misses(size: int, share: Decimal) -> Callable[[float], tuple[float, float]]:
    """For a k: the chances that the mean ± k deviations holds less than the share, and not."""
    mesh = Mesh(np.arange(0, 13, 0.25))
    weights, half = mesh.weights * normal_density(mesh.nodes), (size - 1) / 2
    widths = _half_widths(mesh.nodes / math.sqrt(size), share)

    def misses(k: float) -> tuple[float, float]:
        squares = half * (widths / max(k, 1e-100)) ** 2
        short, wide = (np.average(f(half, squares), weights=weights) for f in (gammainc, gammaincc))
        return float(short), float(wide)

    return misses


@lru_cache(maxsize=256)
def k_factor(size: int, share: Decimal, risk: Decimal, sides: int = 1) -> float:
    """The least k for which the tolerance limit, or the interval, holds the share at this risk."""
    if sides == 1:
        z = normal_score(share)
        k = _solved(lambda trial: chances(size, trial, z), risk)
    else:
        k = _solved(interval_misses(size, share), risk)
    return k + _SLACK * (1 + abs(k))


def two_risk_size(
    target: Decimal, good: Decimal, risk: Decimal, producer_risk: Decimal, sides: int = 1
) -> int:
    """The smallest sample whose factor fails a good population seldom enough."""

    def keeps_both(size: int) -> bool:
        k = k_factor(size, target, risk, sides)
        return chances(size, k, limit_score(good, sides), sides)[1] <= producer_risk

    if not keeps_both(MAX_VALUES):
        raise Refusal(
            "good",
            f"telling this from the target takes over {MAX_VALUES:,} values; "
            "give a better value, or larger risks",
        )
    return first_true(keeps_both, 2)
