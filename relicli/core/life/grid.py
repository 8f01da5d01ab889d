"""The confidence limit of a figure that is costly to compute, from its values at a few Weibulls."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from relicli.core.life.conditional import ConditionalLaw, check_risk
from relicli.core.life.fit import weibull_with
from relicli.core.life.spline import spline
from relicli.core.quadrature import Floats
from relicli.core.search import root

_LEAST_SHAPE = 0.1  # below it, a life is too widely spread to integrate over
_FINE_SHAPES, _FINE_SCALES = 400, 49
_MARGIN = 0.003  # twice the largest error that the splines were seen to make
_OUTSIDE = 0.01  # the share of the risk that lies beyond each side of the grid


class LawGrid:
    """Weibull distributions that span a conditional one, evenly spaced in its two normal scores.

    The caller computes a figure at each of `laws`. Splines fill in the rest, so the figure should
    be a logarithm, such as the log odds of failure.
    """

    def __init__(
        self, conditional: ConditionalLaw, risk: float, shapes: int = 13, scales: int = 5
    ) -> None:
        check_risk(risk)
        self._risk = risk
        reach = -float(special.ndtri(_OUTSIDE * min(risk, 1 - risk)))
        below_each = conditional.weights.cumsum(axis=1) - conditional.weights / 2
        below = below_each.mean(axis=0)  # the scores are those of the densities' mean
        least = float(np.interp(_LEAST_SHAPE, conditional.shapes, below, left=0.0))
        first = max(-reach, min(float(special.ndtri(least)), 0.0))
        edges = np.linspace(first, reach, _FINE_SHAPES + 1)
        # A density that is cut off at a least shape may peak there too, and leap between scores.
        is_cut = conditional.weights[0, 0] > 1e-15
        places = (
            np.log(conditional.shapes) if is_cut else special.ndtri(below.clip(1e-99, 1 - 1e-15))
        )
        at_edges = np.interp(special.ndtr(edges), below, places)
        knots = np.linspace(at_edges[0], at_edges[-1], shapes)
        scale_scores = np.linspace(-reach, reach, scales)
        gammas = special.gammainccinv(conditional.gamma_shape, special.ndtr(-scale_scores))
        log_hazards = [
            np.interp(knots, places, conditional.log_hazards_at(each, np.arange(below.size)))
            for each in np.log(gammas)
        ]
        at_knots = np.interp(knots, places, conditional.shapes).clip(_LEAST_SHAPE)
        self.laws = [
            weibull_with(conditional.longest, float(log_hazard), float(shape))
            for shape, *at_shape in zip(at_knots, *log_hazards, strict=True)
            for log_hazard in at_shape
        ]
        cuts = [least, *special.ndtr(edges[1:-1]), 1.0]
        reached = np.array([np.interp(cuts, [0, *below, 1], [0, *each, 1]) for each in below_each])
        # No figure is computed for the least shapes: they count against the limit.
        self._unknown, self._weights = reached[:, 0], np.diff(reached)
        self._scores = np.linspace(-reach, reach, _FINE_SCALES)
        self._to_shapes = spline(knots, np.eye(shapes), (at_edges[:-1] + at_edges[1:]) / 2)
        self._to_scales = spline(scale_scores, np.eye(scales), self._scores).T

    def upper_limit(self, values: ArrayLike) -> float:
        """For a figure that falls as the scale grows, from its finite value at each of `laws`."""
        if self._unknown.max() >= self._risk:
            return math.inf
        coarse = np.reshape(values, (self._to_shapes.shape[1], -1))
        surface = np.maximum.accumulate(self._to_shapes @ coarse @ self._to_scales, axis=1)

        def excess(trial: float) -> float:
            chances = self._unknown + self._weights @ self._above(surface, trial)
            return float(chances.max()) - self._risk

        return _MARGIN + root(excess, surface.min() - 1, surface.max() + 1, within=1e-11)

    def _above(self, surface: Floats, trial: float) -> Floats:
        """For each shape, the chance that the figure is above the trial value."""
        rows, reached = np.arange(len(surface)), (surface <= trial).sum(axis=1)
        after = np.clip(reached, 1, _FINE_SCALES - 1)
        low, high = surface[rows, after - 1], surface[rows, after]
        part = np.clip(trial - low, 0, high - low) / np.maximum(high - low, 1e-300)
        score = self._scores[after - 1] + part * (self._scores[1] - self._scores[0])
        return np.select([reached == 0, reached == _FINE_SCALES], [1.0, 0.0], special.ndtr(-score))
