"""Conditional confidence limits for a Weibull life.

Let L be the likelihood, k the shape and H the cumulative hazard at the longest age. A figure's
confidence limit is its quantile where:

- the shape has a density proportional to k^e · ∫ L dH/H;
- given k, H has a density proportional to L/H.

With e = −2 that is the method of Lawless, Statistical Models and Methods for Lifetime Data (1982),
4.1.2, which is exact for complete lives and for a test that a failure ends. Other data are charged
one failure more, so that H has the density L, and the worse limit of e = −2 and e = −1 is taken.
That is approximate. A known shape gives the Weibayes bound.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from relicli.core.life.data import LifeData
from relicli.core.life.fit import LEAST_SHAPE, LikelihoodAtShape
from relicli.core.life.spline import spline
from relicli.core.quadrature import Floats
from relicli.core.refusal import Refusal
from relicli.core.search import root

LEAST_RISK = 1e-9
_DEPTH = 50.0  # the shape's density is followed until its logarithm has fallen by this
_STEP = 0.08  # between the places where the likelihood is integrated
_FINER = 24  # a spline fills in so many places in each step
_SCORES = np.linspace(-7, 7, 113)  # the normal scores at which H is tabulated, given intervals


@dataclass(frozen=True, eq=False)
class ConditionalLaw:
    """What lives say of the shape and of H, the cumulative hazard at the `longest` age.

    Given the shape, ln H is a rising function of the logarithm of a Gamma(`gamma_shape`) variable:
    straight for exact ages, and nearly so for intervals. It is held as a broken line.
    """

    shapes: Floats  # rising
    weights: Floats  # their probabilities, with a row for each density
    log_gammas: Floats  # the corners of the broken line
    log_hazards: Floats  # ln H at the corners, with a row for each shape
    gamma_shape: int
    longest: float

    @classmethod
    def of(cls, data: LifeData, shape: float, *, is_known: bool, hopeful: bool = False) -> Self:
        """For a known shape, or around the fitted one.

        A `hopeful` one is charged no failure. It is for upper bounds on the reliability.
        """
        charged = int(not (hopeful or data.ended_by_failure))
        gamma_shape, scores = data.failures + charged, np.array([0.0, 1.0])
        log_gammas = scores
        if data.in_interval.any():
            scores = _SCORES
            log_gammas = np.log(special.gammainccinv(gamma_shape, special.ndtr(-scores)))

        def integrated(shape: float) -> Floats:
            return np.append(*LikelihoodAtShape(data, shape).integrated(charged, scores))

        if is_known:
            shapes, weights, found = np.array([shape]), np.ones((1, 1)), integrated(shape)[None]
        else:
            shapes, weights, found = _around(data, shape, integrated)
        log_hazards = np.maximum.accumulate(found[:, 1:], axis=1)
        return cls(shapes, weights, log_gammas, log_hazards, gamma_shape, data.longest)

    def shape_limit(self, risk: float, *, upper: bool = False) -> float:
        """One-sided, and from the density that gives the wider."""
        order = slice(None, None, -1 if upper else 1)
        weights = self.weights[-1 if upper else 0, order]
        return float(np.interp(risk, weights.cumsum() - weights / 2, self.shapes[order]))

    def hazard_limit(self, age: float, risk: float, *, upper: bool = True) -> float:
        """The limit of the cumulative hazard, (age/scale)ᵏ, which is −ln reliability."""
        at_each_shape = self._log_hazard_limits(risk, upper) + self._log_growth(age)
        found = _solve(lambda trial: self.risk_beyond(age, trial, upper) - risk, at_each_shape)
        return math.exp(min(found, 700.0))

    def life_limit(self, share: float, risk: float, *, upper: bool = False) -> float:
        """The limit of the age by which this share has failed: 0.1 for the B10 life."""
        level = math.log(-math.log1p(-share))
        at_each_shape = (level - self._log_hazard_limits(risk, not upper)) / self.shapes
        found = _solve(
            lambda trial: self._beyond(level - self.shapes * trial, not upper) - risk, at_each_shape
        )
        return math.exp(min(math.log(self.longest) + found, 700.0))

    def risk_beyond(self, age: float, log_hazard: float, upper: bool = True) -> float:
        """The risk at which this is the upper limit of ln(hazard) at this age, or the lower."""
        return self._beyond(log_hazard - self._log_growth(age), upper)

    def log_hazards_at(self, log_gammas: Floats | float, rows: ArrayLike) -> Floats:
        """ln H for the shapes of these numbers, each at its value of the gamma variable."""
        corners, rows = self.log_gammas, np.asarray(rows)
        left = np.clip(np.searchsorted(corners, log_gammas) - 1, 0, corners.size - 2)
        low, high = self.log_hazards[rows, left], self.log_hazards[rows, left + 1]
        return np.asarray(
            low + (log_gammas - corners[left]) / np.diff(corners)[left] * (high - low)
        )

    def _log_growth(self, age: float) -> Floats:
        return self.shapes * math.log(age / self.longest)

    def _log_hazard_limits(self, risk: float, upper: bool) -> Floats:
        check_risk(risk)
        gamma = (special.gammainccinv if upper else special.gammaincinv)(self.gamma_shape, risk)
        return self.log_hazards_at(math.log(gamma), np.arange(self.shapes.size))

    @np.errstate(over="ignore")
    def _beyond(self, log_hazards: Floats, upper: bool) -> float:
        """The chance that ln H passes these values, one for each shape, under the worse density."""
        corners, rows = self.log_gammas, np.arange(self.shapes.size)
        left = (self.log_hazards[:, 1:-1] < log_hazards[:, None]).sum(axis=1)
        low, high = self.log_hazards[rows, left], self.log_hazards[rows, left + 1]
        part = (log_hazards - low) / np.maximum(high - low, 1e-100)
        gammas = np.exp(corners[left] + part * np.diff(corners)[left])
        tail = special.gammaincc if upper else special.gammainc
        return float((self.weights @ tail(self.gamma_shape, gammas)).max())


def _around(
    data: LifeData, fitted_shape: float, integrated: Callable[[float], Floats]
) -> tuple[Floats, Floats, Floats]:
    """Shapes, their weights, and what `integrated` gives at each, whose first is ln ∫ L dH/H.

    The shapes are evenly spaced in x, where ln(k/fitted shape) = sinh(x)/√r for r failures.
    """

    def shape_at(x: ArrayLike) -> Floats:
        return np.asarray(fitted_shape * np.exp(np.sinh(x) / math.sqrt(data.failures)))

    # The density has an integral down to 0 only if a unit was watched from new, and two that
    # failed had been seen working.
    seen_working = data.counts[data.failed & (data.after > 0)].sum()
    least = LEAST_SHAPE if data.all_entered_late or seen_working < 2 else 0.0
    at_steps: dict[int, Floats] = {}
    for direction in (1, -1):
        step, peak = 0, -math.inf
        while True:
            shape = float(shape_at(step * _STEP))
            at_steps[step] = integrated(shape)
            height = at_steps[step][0] - math.log(shape)
            peak = max(peak, height)
            if abs(step) > 1 and (height < peak - _DEPTH or shape < least):
                break
            step += direction
    knots = _STEP * np.array(sorted(at_steps))
    places = np.linspace(knots[0], knots[-1], _FINER * knots.size)
    places = places[shape_at(places) >= least]
    found = spline(knots, np.array([at_steps[step] for step in sorted(at_steps)]), places)
    shapes, powers = shape_at(places), np.array([[-2]] if data.ended_by_failure else [[-2], [-1]])
    weights = np.exp(found[:, 0] - found[:, 0].max()) * shapes ** (powers + 1) * np.cosh(places)
    return shapes, weights / weights.sum(axis=1, keepdims=True), found


def _solve(excess: Callable[[float], float], at_each_shape: Floats) -> float:
    """A limit lies among those that each shape would give, were it known."""
    low, high = float(at_each_shape.min()), float(at_each_shape.max())
    return low if low == high else root(excess, low - 1, high + 1, within=1e-13)


def check_risk(risk: float) -> None:
    if not LEAST_RISK <= risk <= 1 - LEAST_RISK:
        raise Refusal(
            "confidence",
            f"limits from lives are computed for risks from {LEAST_RISK:g} on; "
            "ask for a less extreme confidence",
        )
