"""The Johnson distribution with four given moments: always a true density.

With N standard normal, the standard form is sinh(u) (SU), e^u (lognormal) or 1/(1 + e^−u) (SB),
where u = sigma·N + centre. The lognormals lie on a line between the other two families.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from relicli.core.laws import Law, normal_density
from relicli.core.mismatch.moments import Moments
from relicli.core.quadrature import Floats, Mesh, edges_within
from relicli.core.refusal import Refusal
from relicli.core.search import root

Family = Literal["SU", "SL", "SB"]
_FORWARD = {"SU": np.sinh, "SL": np.exp, "SB": special.expit}
# Moments this close to the normal's, or to the lognormal line, are taken to be on it.
_CLOSE = 1e-7


@dataclass(frozen=True)
class Johnson(Law):
    """A `sign` of −1 mirrors the standard form, for a negative skew."""

    family: Family
    centre: float
    sigma: float
    sign: int = 1

    def _inverse(self, z: Floats) -> tuple[Floats, Floats]:
        """The normal score of z, and du/dz."""
        y = self.sign * z
        if self.family == "SU":
            u, slope = np.arcsinh(y), 1 / np.hypot(1, y)
        elif self.family == "SL":
            u, slope = np.log(np.maximum(y, 0)), 1 / y
        else:
            u, slope = special.logit(np.clip(y, 0, 1)), 1 / (y * (1 - y))
        return self.sign * (u - self.centre) / self.sigma, slope

    def _tail(self, z: Floats, upper: bool) -> ArrayLike:
        score = self._inverse(z)[0]
        return special.ndtr(-score if upper else score)

    def _density(self, z: Floats) -> ArrayLike:
        score, slope = self._inverse(z)
        return normal_density(score) * np.abs(slope) / self.sigma

    def _quantile(self, p: Floats, upper: bool) -> ArrayLike:
        score = special.ndtri(p) * (-self.sign if upper else self.sign)
        return self._from_u(self.centre + self.sigma * score)

    def _from_u(self, u: Floats) -> Floats:
        return np.asarray(self.sign * _FORWARD[self.family](u))

    def _between(self, quantiles: Floats) -> Floats:
        reach = 12 * self.sigma
        return self._from_u(np.arange(max(-60, self.centre - reach), min(60, self.centre + reach)))

    def _mean_and_variance(self) -> tuple[float, float]:
        mean, variance, _, _ = _moments(self.family, self.centre, self.sigma)
        return self.sign * mean, variance


def _moments(family: Family, centre: float, sigma: float) -> tuple[float, float, float, float]:
    """Mean, variance, skew and excess of a standard form, by quadrature over the normal score."""
    turns = (np.arange(-40.0, 41.0, 2) - centre) / sigma
    mesh = Mesh(edges_within(-20, 30, np.arange(-20.0, 30.0), turns))
    weights = mesh.weights * normal_density(mesh.nodes)
    values = _FORWARD[family](centre + sigma * mesh.nodes)
    mean = float((weights * values).sum())
    relative = (values - mean) / (unit := float((weights * np.abs(values - mean)).sum()))
    squares = relative * relative
    second, third, fourth = (float((weights * squares * x).sum()) for x in (1, relative, squares))
    return mean, second * unit**2, third / second**1.5, fourth / second**2 - 3


def _lognormal_excess(w: float) -> float:
    """For w = e^(sigma²)."""
    return w**4 + 2 * w**3 + 3 * w**2 - 6


def _unbounded(skew: float, excess: float) -> tuple[float, float]:
    """Centre and sigma. For each w = e^(sigma²) the kurtosis fixes m, and then the skew."""
    kurtosis = excess + 3

    def m(w: float) -> float:
        return math.sqrt(4 + 2 * (w * w - (kurtosis + 3) / (w * w + 2 * w + 3))) - 2

    def surplus(w: float) -> float:
        return (w - 1 - m(w)) * (w + 2 + m(w) / 2) ** 2 - skew**2

    w = symmetric = math.sqrt(math.sqrt(2 * kurtosis - 2) - 1)
    if skew == 0 or surplus(symmetric) >= 0:
        return 0.0, math.sqrt(math.log(w))
    lognormal = root(lambda w: _lognormal_excess(w) - excess, 1, symmetric, within=1e-16)
    w = root(surplus, lognormal, symmetric, within=1e-16)
    centre = math.asinh(math.sqrt(max(0.0, (w + 1) / (2 * w) * ((w - 1) / m(w) - 1))))
    return centre, math.sqrt(math.log(w))


def _bounded(skew: float, excess: float, lognormal_sigma: float) -> tuple[float, float]:
    """Centre and sigma. For each sigma the skew fixes the centre, and then the kurtosis."""

    def centre_for(sigma: float) -> float:
        def surplus(centre: float) -> float:
            return _moments("SB", centre, sigma)[2] - skew

        far = -30 - 10 * sigma
        if surplus(0.0) >= 0:
            return 0.0
        return far if surplus(far) <= 0 else root(surplus, far, 0.0, within=1e-12)

    def excess_surplus(log_sigma: float) -> float:
        sigma = math.exp(log_sigma)
        return _moments("SB", centre_for(sigma), sigma)[3] - excess

    least = math.log(max(lognormal_sigma, 1e-4))
    sigma = math.exp(root(excess_surplus, least, math.log(300), within=1e-12))
    return centre_for(sigma), sigma


@lru_cache(maxsize=256)
def _shape(skew: float, excess: float) -> tuple[Family, float, float]:
    """Family, centre and sigma, for a skew that is not negative."""
    w = 2 * math.cosh(2 / 3 * math.asinh(skew / 2)) - 1  # of the lognormal law with this skew
    above_line, sigma = excess - _lognormal_excess(w), math.sqrt(math.log(w))
    if abs(above_line) <= _CLOSE * abs(excess):
        return "SL", 0.0, sigma
    if above_line > 0:
        return "SU", *_unbounded(skew, excess)
    return "SB", *_bounded(skew, excess, sigma)


def johnson(moments: Moments) -> Law:
    """The law, checked against the moments it was to have."""
    skew, excess, sign = abs(moments.skew), moments.excess, -1 if moments.skew < 0 else 1
    if max(skew, abs(excess)) <= _CLOSE:
        return moments.normal()
    refusal = Refusal(
        "model",
        f"no Johnson distribution was found with skew {moments.skew:g} and excess {excess:g}",
    )
    try:
        with np.errstate(all="ignore"):
            family, centre, sigma = _shape(skew, excess)
            mean, variance, *shape = _moments(family, centre, sigma)
    except (ValueError, ArithmeticError) as error:  # no root: the moments are at the very edge
        raise refusal from error
    if not np.allclose(shape, [skew, excess], rtol=1e-6, atol=1e-6):
        raise refusal
    scale = moments.sd / math.sqrt(variance)
    return Johnson(moments.mean - sign * mean * scale, scale, family, centre, sigma, sign)
