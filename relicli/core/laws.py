"""Probability laws of a life or a measured value: location + scale × a standard form."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from relicli.core.quadrature import Floats, Mesh, geometric

_ROOT_TWO_PI = math.sqrt(2 * math.pi)


def normal_density(z: Floats) -> Floats:
    return np.asarray(np.exp(-0.5 * z * z) / _ROOT_TWO_PI)


@dataclass(frozen=True)
class Law(ABC):
    """Both tails are computed directly, so that each keeps its digits where it is small."""

    location: float
    scale: float

    @abstractmethod
    def _tail(self, z: Floats, upper: bool) -> ArrayLike:
        """P(Z ≤ z), or P(Z > z) if `upper`."""

    @abstractmethod
    def _density(self, z: Floats) -> ArrayLike: ...

    @abstractmethod
    def _quantile(self, p: Floats, upper: bool) -> ArrayLike:
        """The inverse of `_tail`."""

    @abstractmethod
    def _mean_and_variance(self) -> tuple[float, float]: ...

    def _between(self, quantiles: Floats) -> Floats:
        """More landmarks, for a law whose quantiles lie too far apart."""
        return quantiles[:0]

    def _standard(self, x: ArrayLike) -> Floats:
        return np.asarray((np.asarray(x, dtype=float) - self.location) / self.scale)

    @np.errstate(all="ignore")
    def cdf(self, x: ArrayLike) -> Floats:
        return np.asarray(self._tail(self._standard(x), False))

    @np.errstate(all="ignore")
    def sf(self, x: ArrayLike) -> Floats:
        return np.asarray(self._tail(self._standard(x), True))

    @np.errstate(all="ignore")
    def pdf(self, x: ArrayLike) -> Floats:
        density = np.asarray(self._density(self._standard(x))) / self.scale
        return np.where(np.isfinite(density), density, 0.0)

    @np.errstate(all="ignore")
    def quantile(self, p: ArrayLike, *, upper: bool = False) -> Floats:
        standard = np.asarray(self._quantile(np.asarray(p, dtype=float), upper))
        return np.asarray(self.location + self.scale * standard)

    def mass(self, low: ArrayLike, high: ArrayLike) -> Floats:
        """P(low < X ≤ high), from whichever tail is smaller."""
        below = self.cdf(low)
        return np.where(below < 0.5, self.cdf(high) - below, self.sf(low) - self.sf(high))

    @np.errstate(all="ignore")
    def mean_and_sd(self) -> tuple[float, float]:
        mean, variance = self._mean_and_variance()
        return self.location + self.scale * float(mean), self.scale * math.sqrt(max(0, variance))

    def support(self) -> tuple[float, float]:
        return float(self.quantile(0.0)), float(self.quantile(0.0, upper=True))

    def spread(self) -> float:
        """The distance between the quartiles."""
        return float(self.quantile(0.75) - self.quantile(0.25))

    def shifted(self, by: float) -> Self:
        return replace(self, location=self.location + by)

    @np.errstate(all="ignore")
    def landmarks(self, reach: float = 12.0) -> Floats:
        """Points between which the law is smooth, out to a normal score of ±`reach`."""
        tails = special.ndtr(-np.concatenate([np.arange(0, 8, 0.5), np.arange(8, reach + 0.5)]))
        marks = np.concatenate([np.asarray(self._quantile(tails, up)) for up in (False, True)])
        marks = marks[np.abs(marks) < 1e250]
        points = self.location + self.scale * np.concatenate([marks, self._between(marks)])
        points = np.concatenate([points, self.support()])
        return np.unique(points[np.abs(points) < 1e300])

    def weights(self, mesh: Mesh) -> Floats:
        """Weights at the mesh's nodes for a mean over this law.

        Each panel's add up to its exact mass, which copes with a pole of the density or an atom.
        """
        rough = mesh.weights * self.pdf(mesh.nodes)
        rough = np.where(rough.sum(axis=-1, keepdims=True) > 0, rough, 1.0)
        exact = self.mass(mesh.edges[..., :-1], mesh.edges[..., 1:])
        return np.asarray(rough / rough.sum(axis=-1, keepdims=True) * exact[..., None])


class Normal(Law):
    def _tail(self, z: Floats, upper: bool) -> ArrayLike:
        return special.ndtr(-z if upper else z)

    def _density(self, z: Floats) -> ArrayLike:
        return normal_density(z)

    def _quantile(self, p: Floats, upper: bool) -> ArrayLike:
        return -special.ndtri(p) if upper else special.ndtri(p)

    def _mean_and_variance(self) -> tuple[float, float]:
        return 0.0, 1.0


class Uniform(Law):
    def _tail(self, z: Floats, upper: bool) -> ArrayLike:
        return np.clip(1 - z if upper else z, 0.0, 1.0)

    def _density(self, z: Floats) -> ArrayLike:
        return np.where((z >= 0) & (z <= 1), 1.0, 0.0)

    def _quantile(self, p: Floats, upper: bool) -> ArrayLike:
        return 1 - p if upper else p

    def _mean_and_variance(self) -> tuple[float, float]:
        return 0.5, 1 / 12


@dataclass(frozen=True)
class Fixed(Law):
    """Always its location."""

    scale: float = 1.0

    def _tail(self, z: Floats, upper: bool) -> ArrayLike:
        return np.where((z < 0) if upper else (z >= 0), 1.0, 0.0)

    def _density(self, z: Floats) -> ArrayLike:
        return np.zeros_like(z)

    def _quantile(self, p: Floats, upper: bool) -> ArrayLike:
        return np.zeros_like(p)

    def _mean_and_variance(self) -> tuple[float, float]:
        return 0.0, 0.0

    def landmarks(self, reach: float = 12.0) -> Floats:
        return np.array([self.location - max(1e-13 * abs(self.location), 1e-300), self.location])


@dataclass(frozen=True)
class _Positive(Law):
    """A law on the half-line above its location, with one parameter for its shape."""

    shape: float

    def _standard(self, x: ArrayLike) -> Floats:
        return np.maximum(super()._standard(x), 0.0)

    def pdf(self, x: ArrayLike) -> Floats:
        return np.where(np.asarray(x) > self.location, super().pdf(x), 0.0)

    def _between(self, quantiles: Floats) -> Floats:
        return geometric(max(quantiles[quantiles > 0].min(initial=1.0), 1e-60), quantiles.max())


class Weibull(_Positive):
    """The exponential law is its shape 1."""

    def _tail(self, z: Floats, upper: bool) -> ArrayLike:
        return np.exp(-(z**self.shape)) if upper else -np.expm1(-(z**self.shape))

    def _density(self, z: Floats) -> ArrayLike:
        hazard = z**self.shape
        return self.shape * hazard / z * np.exp(-hazard)

    def _quantile(self, p: Floats, upper: bool) -> ArrayLike:
        return (-np.log(p) if upper else -np.log1p(-p)) ** (1 / self.shape)

    def _mean_and_variance(self) -> tuple[float, float]:
        first, second = special.gamma(1 + np.array([1, 2]) / self.shape)
        return first, second - first**2


class Gamma(_Positive):
    def _tail(self, z: Floats, upper: bool) -> ArrayLike:
        return special.gammaincc(self.shape, z) if upper else special.gammainc(self.shape, z)

    def _density(self, z: Floats) -> ArrayLike:
        return np.exp((self.shape - 1) * np.log(z) - z - math.lgamma(self.shape))

    def _quantile(self, p: Floats, upper: bool) -> ArrayLike:
        return special.gammainccinv(self.shape, p) if upper else special.gammaincinv(self.shape, p)

    def _mean_and_variance(self) -> tuple[float, float]:
        return self.shape, self.shape


class Lognormal(_Positive):
    """The scale is e^μ and the shape is σ."""

    def _tail(self, z: Floats, upper: bool) -> ArrayLike:
        return special.ndtr(np.log(z) / (-self.shape if upper else self.shape))

    def _density(self, z: Floats) -> ArrayLike:
        return normal_density(np.log(z) / self.shape) / (self.shape * z)

    def _quantile(self, p: Floats, upper: bool) -> ArrayLike:
        return np.exp(special.ndtri(p) * (-self.shape if upper else self.shape))

    def _mean_and_variance(self) -> tuple[float, float]:
        spread = self.shape**2
        return np.exp(spread / 2), np.expm1(spread) * np.exp(spread)
