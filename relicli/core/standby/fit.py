"""A Weibull law from field data in which some units are still running."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtri

from relicli.core.laws import Weibull
from relicli.core.refusal import Refusal

LEAST_FAILURES = 3
_SHAPES = (1e-3, 1e4)


@dataclass(frozen=True)
class WeibullFit:
    shape: float
    scale: float
    # Each end is a one-sided likelihood-ratio limit.
    shape_low: float
    shape_high: float
    units: int
    failures: int

    @property
    def law(self) -> Weibull:
        return Weibull(0.0, self.scale, self.shape)


def fit_weibull(times: Sequence[float], failed: Sequence[bool], risk: float) -> WeibullFit:
    """Maximum likelihood with right-censoring. A time of 0 is a unit that has not yet run."""
    ages, ended = np.array(times, dtype=float), np.array(failed, dtype=bool)
    failures = int(ended.sum())
    if failures < LEAST_FAILURES:
        raise Refusal(
            "life",
            f"a fit needs at least {LEAST_FAILURES} failures and there are {failures}; "
            "add data, or give a law",
        )
    # Times as shares of the longest cannot overflow, and make the fit free of the unit.
    longest = float(ages.max())
    logs = np.log(ages[ages > 0] / longest)
    mean_log = float(np.log(ages[ended] / longest).mean())

    def slope(shape: float) -> float:
        powers = np.exp(shape * logs)
        return 1 / shape + mean_log - float((powers * logs).sum() / powers.sum())

    def log_likelihood(shape: float) -> float:
        """With the scale at its best for this shape, and less a constant."""
        return failures * (math.log(shape / np.exp(shape * logs).sum()) + shape * mean_log)

    if np.ptp(ages[ended]) == 0 or not slope(_SHAPES[0]) > 0 > slope(_SHAPES[1]):
        raise Refusal("life", "the failures all came at about one time; give a fixed law")
    shape = float(brentq(slope, *_SHAPES, xtol=1e-13))
    floor = log_likelihood(shape) - ndtri(min(risk, 0.499)) ** 2 / 2

    def limit(factor: float) -> float:
        end = shape * factor
        while log_likelihood(end) > floor:
            end *= factor
        return float(brentq(lambda value: log_likelihood(value) - floor, shape, end, xtol=1e-10))

    scale = longest * float(np.exp(shape * logs).sum() / failures) ** (1 / shape)
    return WeibullFit(shape, scale, limit(0.5), limit(2.0), ages.size, failures)
