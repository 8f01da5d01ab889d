"""Four moments, and the Gram–Charlier and Edgeworth series that are built on them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from numpy.polynomial.hermite_e import hermeroots, hermeval
from numpy.typing import ArrayLike

from relicli.core.laws import Normal, normal_density
from relicli.core.measured.sample import Sample
from relicli.core.quadrature import Floats, Mesh
from relicli.core.refusal import Refusal

LEAST_VALUES = 4  # the fewest from which a kurtosis can be estimated
# The normal density underflows before this many standard deviations.
_FAR = 40.0


@dataclass(frozen=True)
class Moments:
    mean: float
    sd: float
    skew: float = 0.0
    excess: float = 0.0
    sample_size: int | None = None
    values: Floats | None = field(default=None, compare=False)

    @classmethod
    def of(cls, values: Sequence[float]) -> "Moments":
        """From measurements, corrected for bias."""
        sample, n = np.array(values, dtype=float), len(values)
        if n < LEAST_VALUES:
            raise Refusal(
                "data", f"four moments need {LEAST_VALUES} values, and have {n}; add data"
            )
        if np.ptp(sample) == 0:
            raise Refusal(
                "data",
                f"every value is {sample[0]:g}, which shows no spread; measure more finely, "
                f"or give fixed:value={sample[0]:g}",
            )
        mean, sd = float(sample.mean()), float(sample.std(ddof=1))
        scores = (sample - mean) / sd
        skew = n / ((n - 1) * (n - 2)) * (scores**3).sum()
        excess = (n * (n + 1) / (n - 1) * (scores**4).sum() - 3 * (n - 1) ** 2) / (
            (n - 2) * (n - 3)
        )
        return cls(mean, sd, float(skew), float(excess), n, sample)

    def sample(self, model: str) -> Sample:
        """Without the values there are no logarithms, so it is normal under either model."""
        if self.values is None:
            return Sample(self.sample_size or 0, self.mean, self.sd)
        return Sample.of(self.values, is_lognormal=model == "lognormal")

    def p_value(self, model: str) -> float | None:
        """Of the model's law. A summary that gives a shape gets Jarque and Bera's test."""
        if self.values is not None or not (self.skew or self.excess):
            return self.sample(model).p_value()
        return math.exp(-(self.sample_size or 0) * (self.skew**2 + self.excess**2 / 4) / 12)

    def normal(self) -> Normal:
        return Normal(self.mean, self.sd)

    def gram_charlier(self) -> "HermiteSeries":
        return HermiteSeries(self.mean, self.sd, (1, 0, 0, self.skew / 6, self.excess / 24))

    def edgeworth(self) -> "HermiteSeries":
        return HermiteSeries(
            self.mean, self.sd, (*self.gram_charlier().terms, 0, self.skew**2 / 72)
        )


@dataclass(frozen=True)
class HermiteSeries(Normal):
    """The density φ(z) Σ terms[k] Heₖ(z), which may be negative. Its landmarks are the normal's."""

    terms: tuple[float, ...]

    def _standard(self, x: ArrayLike) -> Floats:
        return np.clip(super()._standard(x), -_FAR, _FAR)

    def _tail(self, z: Floats, upper: bool) -> ArrayLike:
        correction = normal_density(z) * hermeval(z, self.terms[1:])
        return np.asarray(np.add(super()._tail(z, upper), correction if upper else -correction))

    def _density(self, z: Floats) -> ArrayLike:
        return np.asarray(normal_density(z) * hermeval(z, self.terms))

    def weights(self, mesh: Mesh) -> Floats:
        return mesh.weights * self.pdf(mesh.nodes)

    def negative_mass(self) -> float:
        """The area between the axis and the part of the density below it."""
        terms = np.where(np.abs(self.terms) < 1e-30, 0.0, self.terms)
        # Between the real parts of all roots the density keeps its sign.
        cuts = np.sort(np.clip(hermeroots(terms).real, -_FAR, _FAR))
        standard = HermiteSeries(0.0, 1.0, self.terms)
        return sum(max(0.0, -float(standard.mass(a, b))) for a, b in pairwise([-_FAR, *cuts, _FAR]))
