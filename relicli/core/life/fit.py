"""The Weibull likelihood, with censoring and late entry, and the distribution at its peak.

Let k be the shape, H the cumulative hazard at the longest age, and G = H·S(k) the failures that it
leads one to expect in the time that the units were seen to work. With m failures at exact ages, the
likelihood is

    (k/S(k))^m · ∏ (exact age)ᵏ · G^m · exp(−G) · ∏ (1 − exp(−G·q)),

where the last product is over the failures in intervals, and q = (ageᵏ − afterᵏ)/S(k). Its
logarithm is concave in ln G. With no interval it is a gamma density in G.
"""

import math

import numpy as np
from scipy import special

from relicli.core.laws import Weibull
from relicli.core.life.data import SAME_AGE, LifeData
from relicli.core.quadrature import Floats
from relicli.core.refusal import Refusal
from relicli.core.search import root

LEAST_FAILURES = 3
LEAST_SHAPE, MOST_SHAPE = 0.05, 1e4
_DEPTH = 40.0  # the likelihood is integrated until its logarithm has fallen by this
_COARSE, _FINE = 33, 257  # the points at which it is looked for, and integrated
_MOST_INTERVALS, _BIN = 2000, 0.05  # beyond so many, those within this of each other in ln q merge


def fit_shape(data: LifeData) -> float:
    """The root of the slope of the log-likelihood, with the scale at its best for each shape.

    Raises `Refusal` for data that cannot fix a shape.
    """
    if data.failures < LEAST_FAILURES:
        raise Refusal(
            "life",
            f"a fit needs at least {LEAST_FAILURES} failures, and has {data.failures}; add data",
        )

    def slope(log_shape: float) -> float:
        return LikelihoodAtShape(data, math.exp(log_shape)).slope_in_shape()

    ages, least, most = data.ages[data.failed], math.log(LEAST_SHAPE), math.log(MOST_SHAPE)
    is_one_age = data.exact_failures == data.failures and np.ptp(ages) == 0
    if is_one_age or data.longest <= ages.min() * (1 + SAME_AGE) or slope(most) >= 0:
        came = "may all have come" if data.in_interval.any() else "all came"
        raise Refusal("life", f"the failures {came} at about one time, so fix no shape; add data")
    if slope(least) <= 0:
        raise Refusal(
            "life",
            f"the failures come too early for any Weibull shape from {LEAST_SHAPE} on; "
            "check the ages",
        )
    return math.exp(root(slope, least, most, within=1e-14))


def fit_scale(data: LifeData, shape: float) -> Weibull:
    """The likeliest distribution of this shape, for data with a failure."""
    at = LikelihoodAtShape(data, shape)
    return weibull_with(data.longest, at.likeliest_log_expected() - at.log_exposure, shape)


def weibull_with(age: float, log_hazard: float, shape: float) -> Weibull:
    """The distribution whose cumulative hazard at this age has this logarithm."""
    return Weibull(0.0, math.exp(min(max(math.log(age) - log_hazard / shape, -500), 500)), shape)


class LikelihoodAtShape:
    """As a function of the cumulative hazard."""

    def __init__(self, data: LifeData, shape: float) -> None:
        self._data, self._shape = data, shape
        self.log_exposure = data.log_exposure(shape)
        self._log_ratios = data.intervals.log_widths(shape) - self.log_exposure  # ln q

    def slope_in_shape(self) -> float:
        """The derivative in k of the log-likelihood, with H at its likeliest."""
        data, shape, log_expected = self._data, self._shape, self.likeliest_log_expected()
        return (
            data.exact_failures / shape
            + data.exact_failure_logs
            + float(self._pulls(log_expected) @ data.intervals.log_width_slopes(shape))
            - math.exp(log_expected) * data.log_exposure_slope(shape)
        )

    def integrated(self, charged: int, scores: Floats) -> tuple[float, Floats]:
        """ln ∫ L dH/H, up to a constant, and ln H at these normal scores of L·H^charged dH/H.

        With no interval the distribution is the gamma one, and `scores` stand for ln G itself.
        """
        data, shape = self._data, self._shape
        log_front = data.exact_failures * (math.log(shape) - self.log_exposure)
        log_front += shape * data.exact_failure_logs
        if not self._log_ratios.size:
            return log_front, scores - self.log_exposure
        log_expected, heights = self._tabulated()
        peak = heights.max()
        area = np.exp(heights - peak).sum() * (log_expected[1] - log_expected[0])
        found = _quantiles(log_expected, heights + charged * log_expected, scores)
        return log_front + peak + math.log(area), found - self.log_exposure

    def _pulls(self, log_expected: float) -> Floats:
        """What each interval adds to the derivative in ln G: its count, or less if it is wide."""
        hazards = np.exp(np.minimum(log_expected + self._log_ratios, 6.0))
        return np.asarray(self._data.intervals.counts / special.exprel(hazards))

    def likeliest_log_expected(self) -> float:
        """ln G, for data with a failure."""
        data = self._data
        if not self._log_ratios.size:
            return math.log(data.failures)

        def slope(trial: float) -> float:
            return data.exact_failures + float(self._pulls(trial).sum()) - math.exp(trial)

        return root(slope, self._below_the_peak(), math.log(data.failures + 1), within=1e-14)

    def _below_the_peak(self) -> float:
        """A ln G up to which the likelihood rises nearly as fast as G, or faster."""
        return -2 - max(float(self._log_ratios.min()), 0.0)

    def _tabulated(self) -> tuple[Floats, Floats]:
        """Even steps of ln G across the peak, and the logarithm of the factors that vary with G."""
        log_ratios, counts = self._log_ratios, self._data.intervals.counts
        if counts.size > _MOST_INTERVALS:
            log_ratios, counts = _merged(log_ratios, counts)

        def heights(log_expected: Floats) -> Floats:
            failing = _log_failing(log_expected[:, None] + log_ratios) @ counts
            return failing + self._data.exact_failures * log_expected - np.exp(log_expected)

        low, high = self._below_the_peak() - _DEPTH, math.log(2 * (self._data.failures + _DEPTH))
        while True:
            places = np.linspace(low, high, _COARSE)
            found = heights(places)
            near = np.flatnonzero(found >= found.max() - _DEPTH)
            low, high = places[np.clip([near[0] - 1, near[-1] + 1], 0, _COARSE - 1)]
            if near.size > _COARSE // 3:
                places = np.linspace(low, high, _FINE)
                return places, heights(places)


def _log_failing(log_hazards: Floats) -> Floats:
    """ln(1 − exp(−hazard))."""
    hazards = np.exp(np.clip(log_hazards, -30.0, 4.0))
    return np.asarray(np.log(-np.expm1(-hazards)) + np.minimum(log_hazards + 30, 0))


def _merged(values: Floats, counts: Floats) -> tuple[Floats, Floats]:
    """Two values in place of all those in a bin, with the same count, mean and variance."""
    _, bins = np.unique(np.floor(values / _BIN), return_inverse=True)
    totals = np.bincount(bins, counts)
    means = np.bincount(bins, counts * values) / totals
    spreads = np.sqrt(np.bincount(bins, counts * (values - means[bins]) ** 2) / totals)
    return np.concatenate([means - spreads, means + spreads]), np.tile(totals / 2, 2)


def _quantiles(places: Floats, log_density: Floats, scores: Floats) -> Floats:
    """At these normal scores, of a density that is taken as exponential between even places."""
    heights = np.maximum(log_density - log_density.max(), -2 * _DEPTH)
    masses = np.exp(heights[:-1]) * special.exprel(np.diff(heights))
    below, above = masses.cumsum()[:-1], masses[::-1].cumsum()[::-1][1:]
    reached = special.ndtri(np.minimum(below, above) / masses.sum()) * np.sign(above - below)
    return np.asarray(np.interp(scores, [-_DEPTH, *reached, _DEPTH], places))
