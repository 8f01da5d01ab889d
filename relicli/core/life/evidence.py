"""Lives under a Weibull law, whose shape is fitted or known, and the reliability that they show."""

import math
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from typing import Self

from relicli.core.laws import Weibull
from relicli.core.life.conditional import ConditionalLaw
from relicli.core.life.data import LifeData
from relicli.core.life.fit import fit_scale, fit_weibull
from relicli.core.life.survival import mission_counts
from relicli.core.measured.choice import LEVEL, SampleBounds, refutes
from relicli.core.precision import from_both_sides
from relicli.core.refusal import Refusal


def _surviving(hazard: float) -> Decimal:
    return from_both_sides(math.exp(-hazard), max(-math.expm1(-hazard), 1e-300))


@dataclass(frozen=True)
class LifeEvidence:
    data: LifeData
    shape: float
    shape_is_known: bool
    conditional: ConditionalLaw

    @classmethod
    def of(cls, data: LifeData, known_shape: float | None) -> Self:
        if known_shape is not None:
            return cls(data, known_shape, True, ConditionalLaw.of_known_shape(data, known_shape))
        shape = fit_weibull(data).shape
        return cls(data, shape, False, ConditionalLaw.around(data, shape))

    @property
    def fitted(self) -> Weibull | None:
        """With no failure there is no estimate."""
        return fit_scale(self.data, self.shape) if self.data.failures else None

    @property
    def is_exact(self) -> bool:
        """With no failure: worse units would have shown one, but for a chance of the risk."""
        return self.data.failure_censored or not self.data.failures

    def estimate(self, mission: float) -> Decimal | None:
        """The reliability under the fitted distribution."""
        law = self.fitted
        return law and from_both_sides(float(law.sf(mission)), max(float(law.cdf(mission)), 1e-300))

    def bounds(self, mission: float, risk: Decimal) -> SampleBounds:
        by_law = _surviving(self.conditional.hazard_limit(mission, float(risk)))
        at_worst, at_best = mission_counts(self.data, mission)
        if not at_worst.size:
            return SampleBounds(None, "Weibull", by_law)
        refuted = refutes(at_best, by_law)
        return SampleBounds(at_worst.lower_bound(risk), "Weibull", by_law, refuted=refuted)

    def range_without_known_shape(self) -> tuple[float, float] | None:
        """The shapes that the data allow by themselves, if the known one is not among them."""
        with suppress(Refusal):  # too few failures to tell
            own = self.of(self.data, None).conditional
            low, high = own.shape_limit(LEVEL / 2), own.shape_limit(LEVEL / 2, upper=True)
            return None if low <= self.shape <= high else (low, high)
        return None
