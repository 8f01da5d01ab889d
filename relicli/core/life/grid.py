"""The confidence limit of a figure that is costly to compute, from its values at a few laws."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from relicli.core.laws import Weibull
from relicli.core.life.conditional import ConditionalLaw, check_risk
from relicli.core.quadrature import Floats
from relicli.core.search import root

_LEAST_SHAPE = 0.1  # below it, a life is too widely spread to integrate over
_FINE_SHAPES, _FINE_SCALES = 400, 49
_MARGIN = 0.003  # twice the largest error that the splines were seen to make
_OUTSIDE = 0.01  # the share of the risk that lies beyond each side of the grid


class LawGrid:
    """Weibull laws that span a conditional law, evenly spaced in its two normal scores.

    The caller computes a figure at each of `laws`. Splines fill in the rest, so the figure should
    be a logarithm, such as the log odds of failure.
    """

    def __init__(
        self, conditional: ConditionalLaw, risk: float, shapes: int = 13, scales: int = 5
    ) -> None:
        from scipy.interpolate import CubicSpline  # slow to import, and only for data

        check_risk(risk)
        self._risk = risk
        reach = -float(special.ndtri(_OUTSIDE * min(risk, 1 - risk)))
        below = conditional.weights.cumsum() - conditional.weights / 2
        # No figure is computed for the least shapes: they count against the limit.
        self._unknown = float(np.interp(_LEAST_SHAPE, conditional.shapes, below, left=0.0))
        first = max(-reach, min(float(special.ndtri(self._unknown)), 0.0))
        shape_scores = np.linspace(first, reach, shapes)
        scale_scores = np.linspace(-reach, reach, scales)
        gammas = special.gammainccinv(conditional.gamma_shape, special.ndtr(-scale_scores))
        places = special.ndtr(shape_scores)
        self.laws = [
            _law(conditional.longest, max(shape, _LEAST_SHAPE), log_exposure - math.log(gamma))
            for shape, log_exposure in zip(
                np.interp(places, below, conditional.shapes).tolist(),
                np.interp(places, below, conditional.log_exposures).tolist(),
                strict=True,
            )
            for gamma in gammas
        ]
        edges = np.linspace(first, reach, _FINE_SHAPES + 1)
        self._weights = np.diff(np.concatenate([[self._unknown], special.ndtr(edges[1:-1]), [1]]))
        self._scores = np.linspace(-reach, reach, _FINE_SCALES)
        self._to_shapes = CubicSpline(shape_scores, np.eye(shapes))((edges[:-1] + edges[1:]) / 2)
        self._to_scales = CubicSpline(scale_scores, np.eye(scales))(self._scores).T

    def upper_limit(self, values: ArrayLike) -> float:
        """For a figure that falls as the scale grows, from its finite value at each of `laws`."""
        if self._unknown >= self._risk:
            return math.inf
        coarse = np.reshape(values, (self._to_shapes.shape[1], -1))
        surface = np.maximum.accumulate(self._to_shapes @ coarse @ self._to_scales, axis=1)

        def excess(trial: float) -> float:
            return self._unknown + float(self._weights @ self._above(surface, trial)) - self._risk

        return _MARGIN + root(excess, surface.min() - 1, surface.max() + 1, within=1e-11)

    def _above(self, surface: Floats, trial: float) -> Floats:
        """For each shape, the chance that the figure is above the trial value."""
        rows, reached = np.arange(len(surface)), (surface <= trial).sum(axis=1)
        after = np.clip(reached, 1, _FINE_SCALES - 1)
        low, high = surface[rows, after - 1], surface[rows, after]
        part = np.clip(trial - low, 0, high - low) / np.maximum(high - low, 1e-300)
        score = self._scores[after - 1] + part * (self._scores[1] - self._scores[0])
        return np.select([reached == 0, reached == _FINE_SCALES], [1.0, 0.0], special.ndtr(-score))


def _law(longest: float, shape: float, log_power: float) -> Weibull:
    """The law with (scale/longest)ᵏ = exp(log_power)."""
    return Weibull(0.0, math.exp(min(math.log(longest) + log_power / shape, 500.0)), shape)
