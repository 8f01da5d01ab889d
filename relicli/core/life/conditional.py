"""Lawless's conditional confidence limits for a Weibull law.

The method is that of Lawless, Statistical Models and Methods for Lifetime Data (1982), 4.1.2.
With r failures, and S(k) = Σ count·(ageᵏ − entryᵏ) over all units:

- the shape k has a density proportional to k^(r−2) · ∏ (failure age)ᵏ / S(k)^r;
- given k, S(k)/scaleᵏ is Gamma(r), or Gamma(r + 1) if the oldest unit is still running.

A figure's confidence limit is its quantile under that law. It is exact for complete lives and for
a test that a failure ends, and approximate otherwise. A known shape gives the Weibayes bound.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from relicli.core.life.data import LifeData
from relicli.core.life.fit import LEAST_SHAPE
from relicli.core.quadrature import Floats
from relicli.core.refusal import Refusal
from relicli.core.search import root

LEAST_RISK = 1e-9
_DEPTH = 50.0  # the shape's density is followed until its logarithm has fallen by this
_STEP = 0.04  # between the places where S(k) is summed
_FINER = 16  # a spline gives S(k) at so many places in each step


@dataclass(frozen=True, eq=False)
class ConditionalLaw:
    """Rising shapes, each with its probability and with ln S(k) for ages as shares of `longest`."""

    shapes: Floats
    weights: Floats
    log_exposures: Floats
    gamma_shape: int
    longest: float

    @classmethod
    def of_known_shape(cls, data: LifeData, shape: float) -> Self:
        exposure = np.array([data.log_exposure(shape)])
        return cls(np.array([shape]), np.ones(1), exposure, _gamma_shape(data), data.longest)

    @classmethod
    def around(cls, data: LifeData, fitted_shape: float) -> Self:
        """The shapes are evenly spaced in x, where ln(k/fitted shape) = sinh(x)/√r."""
        from scipy.interpolate import CubicSpline  # slow to import, and only for data

        failures = data.failures

        def shape_at(x: Floats) -> Floats:
            return np.asarray(fitted_shape * np.exp(np.sinh(x) / math.sqrt(failures)))

        def log_density(shapes: Floats, log_exposures: Floats) -> Floats:  # of ln k
            powers = (failures - 1) * np.log(shapes) + shapes * data.failure_logs
            return np.asarray(powers - failures * log_exposures)

        # If no unit was watched from new, S(0) is 0 and the density has no integral down to 0.
        least = LEAST_SHAPE if data.all_entered_late else 0.0
        summed: dict[float, float] = {}
        for step in (_STEP, -_STEP):
            x, peak = 0.0, -math.inf
            while True:
                shape = shape_at(np.array(x))
                summed[x] = data.log_exposure(float(shape))
                height = float(log_density(shape, np.array(summed[x])))
                if height < (peak := max(peak, height)) - _DEPTH or shape < least:
                    break
                x += step
        knots = sorted(summed)
        places = np.linspace(knots[0], knots[-1], _FINER * len(knots))
        places = places[shape_at(places) >= least]
        shapes = shape_at(places)
        log_exposures = CubicSpline(knots, [summed[x] for x in knots])(places)
        heights = log_density(shapes, log_exposures)
        weights = np.exp(heights - heights.max()) * np.cosh(places)
        return cls(shapes, weights / weights.sum(), log_exposures, _gamma_shape(data), data.longest)

    def shape_limit(self, risk: float, *, upper: bool = False) -> float:
        order = slice(None, None, -1 if upper else 1)
        weights = self.weights[order]
        return float(np.interp(risk, weights.cumsum() - weights / 2, self.shapes[order]))

    def hazard_limit(self, age: float, risk: float) -> float:
        """The upper limit of the cumulative hazard, (age/scale)ᵏ, which is −ln reliability."""
        offsets = self.shapes * math.log(age / self.longest) - self.log_exposures
        at_each_shape = self._log_gamma_limit(risk) + offsets
        log_hazard = self._solve(lambda trial: trial - offsets, at_each_shape, risk)
        return math.exp(min(log_hazard, 700.0))

    def life_limit(self, share: float, risk: float) -> float:
        """The lower limit of the age by which this share has failed: 0.1 for the B10 life."""
        levels = math.log(-math.log1p(-share)) + self.log_exposures
        at_each_shape = (levels - self._log_gamma_limit(risk)) / self.shapes
        log_share = self._solve(lambda trial: levels - self.shapes * trial, at_each_shape, risk)
        return math.exp(min(math.log(self.longest) + log_share, 700.0))

    def _log_gamma_limit(self, risk: float) -> float:
        check_risk(risk)
        return math.log(special.gammainccinv(self.gamma_shape, risk))

    @np.errstate(over="ignore")
    def _solve(
        self, log_gammas: Callable[[float], Floats], at_each_shape: Floats, risk: float
    ) -> float:
        """The trial value whose gamma variables, one for each shape, are passed with this risk."""

        def excess(trial: float) -> float:
            passed = special.gammaincc(self.gamma_shape, np.exp(log_gammas(trial)))
            return float((self.weights * passed).sum()) - risk

        low, high = at_each_shape.min(), at_each_shape.max()
        if low == high:
            return float(low)
        return root(excess, low - 1, high + 1, within=1e-13)


def _gamma_shape(data: LifeData) -> int:
    return data.failures if data.ends_at_failure else data.failures + 1


def check_risk(risk: float) -> None:
    if not LEAST_RISK <= risk <= 1 - LEAST_RISK:
        raise Refusal(
            "confidence",
            f"limits from lives are computed for risks from {LEAST_RISK:g} on; "
            "ask for a less extreme confidence",
        )
