"""The Weibull law of greatest likelihood, with right censoring and left truncation."""

import math

import numpy as np

from relicli.core.laws import Weibull
from relicli.core.life.data import LifeData
from relicli.core.refusal import Refusal
from relicli.core.search import root

LEAST_FAILURES = 3
LEAST_SHAPE, MOST_SHAPE = 0.05, 1e4


def fit_weibull(data: LifeData) -> Weibull:
    """With the scale at its best, the log-likelihood is r·ln k + k·Σ ln(failure age) − r·ln S(k).

    That is concave in the shape k, so its slope has one root.
    """
    if data.failures < LEAST_FAILURES:
        raise Refusal(
            "life",
            f"a fit needs at least {LEAST_FAILURES} failures and there are {data.failures}; "
            "add data",
        )

    def slope(shape: float) -> float:
        return 1 / shape + data.failure_logs / data.failures - data.log_exposure_slope(shape)

    if np.ptp(data.ages[data.failed]) == 0 or slope(MOST_SHAPE) >= 0:
        raise Refusal("life", "the failures all came at about one time; add data")
    if slope(LEAST_SHAPE) <= 0:
        raise Refusal(
            "life",
            f"the failures come too early for any Weibull shape from {LEAST_SHAPE} on; "
            "check the ages",
        )
    return fit_scale(data, root(slope, LEAST_SHAPE, MOST_SHAPE, within=1e-13))


def fit_scale(data: LifeData, shape: float) -> Weibull:
    """The best law of this shape, for data with a failure: scaleᵏ = S(k)/r."""
    log_share = (data.log_exposure(shape) - math.log(data.failures)) / shape
    return Weibull(0.0, math.exp(min(690.0, math.log(data.longest) + log_share)), shape)
