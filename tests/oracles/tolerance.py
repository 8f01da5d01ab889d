"""Chances of a normal sample, each integrated in another way than the product does it."""

import mpmath
import numpy as np
from scipy import integrate, optimize, special, stats


def chance_to_pass(size, k, z):
    """For k > 0: the sample's deviation must be under the room that its mean leaves, over k."""
    with mpmath.workdps(20):
        freedom, root = mpmath.mpf(size - 1), mpmath.sqrt(size)

        def given_mean(score):
            ratio = (z - score / root) / k
            under = mpmath.gammainc(freedom / 2, 0, freedom * ratio**2 / 2, regularized=True)
            return mpmath.npdf(score) * under

        end = min(z * root, 14)
        return float(
            mpmath.quad(given_mean, mpmath.linspace(-16, end, 16), method="gauss-legendre")
        )


def chance_of_estimate(size, estimate, share, split):
    """That a sample estimates no more outside, where `split` of 1 − `share` is in one tail.

    For each deviation, the means that give so little are found by a search.
    """
    low, high = special.ndtri((1 - share) * split), -special.ndtri((1 - share) * (1 - split))
    middle, half = (low + high) / 2, (high - low) / 2
    deviation = stats.chi(size - 1, scale=(size - 1) ** -0.5)

    def given_rank(rank):
        s = deviation.ppf(rank)

        def excess(off):
            return special.ndtr((off - half) / s) + special.ndtr((-off - half) / s) - estimate

        off = optimize.brentq(excess, 0, half + 10 * s) if excess(0) < 0 else 0
        return np.diff(special.ndtr((middle + np.array([-off, off])) * size**0.5))[0]

    last = deviation.cdf(half / -special.ndtri(estimate / 2))
    return integrate.quad(given_rank, 0, last, epsabs=0, epsrel=1e-6)[0]
