"""The Weibull distribution of greatest likelihood, with censoring and late entry."""

import math

import numpy as np

from relicli.core.laws import Weibull
from relicli.core.life.data import SAME_AGE, LifeData
from relicli.core.life.likelihood import LikelihoodAtShape
from relicli.core.refusal import Refusal
from relicli.core.search import root

LEAST_FAILURES = 3
LEAST_SHAPE, MOST_SHAPE = 0.05, 1e4


def fit_shape(data: LifeData) -> float:
    """The root of the slope of the log-likelihood, with the scale at its best for each shape.

    Raises `Refusal` for data that cannot fix a shape.
    """
    if data.failures < LEAST_FAILURES:
        raise Refusal(
            "life",
            f"a fit needs at least {LEAST_FAILURES} failures and there are {data.failures}; "
            "add data",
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
    return weibull_with(data.longest, LikelihoodAtShape(data, shape).likeliest_log_hazard(), shape)


def weibull_with(age: float, log_hazard: float, shape: float) -> Weibull:
    """The distribution whose cumulative hazard at this age has this logarithm."""
    return Weibull(0.0, math.exp(min(max(math.log(age) - log_hazard / shape, -500), 500)), shape)
