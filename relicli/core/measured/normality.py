"""Anderson and Darling's test of normality, and the allowance for values read to a gauge's step."""

import math

import numpy as np
from scipy.special import log_ndtr

from relicli.core.quadrature import Floats

# From Table 4.9 of Stephens, Tests based on EDF statistics (1986).
# Up to each modified statistic, a polynomial for ln(1 − p) or for ln p.
_LOG_COMPLEMENTS = ((0.2, (-223.73, 101.14, -13.436)), (0.34, (-59.938, 42.796, -8.318)))
_LOG_P_VALUES = ((0.6, (-1.38, -4.279, 0.9177)), (10.0, (0.0186, -5.709, 1.2937)))
# A reading may be this share of a step off, as it is once it was converted and rounded again.
_PLAY = 0.15
_MOST_STEPS_IN_LEAST_GAP = 10


def p_value(values: Floats) -> float:
    """As Stephens modified the test for an estimated mean and deviation."""
    n, scores = values.size, (np.sort(values) - values.mean()) / values.std(ddof=1)
    terms = np.arange(1, 2 * n, 2) * (log_ndtr(scores) + log_ndtr(-scores[::-1]))
    statistic = min((-n - terms.mean()) * (1 + 0.75 / n + 2.25 / n**2), _LOG_P_VALUES[-1][0])
    for end, polynomial in _LOG_COMPLEMENTS:
        if statistic < end:
            return -math.expm1(np.polyval(polynomial, statistic))
    polynomial = next(each for end, each in _LOG_P_VALUES if statistic <= end)
    return math.exp(np.polyval(polynomial, statistic))


def gauge_step(values: Floats) -> float:
    """The largest step of which every gap is a multiple; 0 if there is none, or no tie."""
    gaps = np.diff(np.sort(values))
    # Differences of readings are equal only to within the floats' noise.
    gaps = gaps[gaps > 1e-6 * values.std()]
    if 0 < gaps.size < values.size - 1:
        for parts in range(1, _MOST_STEPS_IN_LEAST_GAP + 1):
            rough = gaps.min() / parts
            step = gaps.sum() / np.round(gaps / rough).sum()
            if np.abs(gaps / step - np.round(gaps / step)).max() <= _PLAY:
                return float(step)
    return 0.0


def untied(values: Floats, step: float) -> Floats:
    """The values of each reading, spread evenly over the step that is read so."""
    ordered = np.sort(values)
    firsts = np.flatnonzero(np.diff(ordered, prepend=-np.inf) > step / 2)
    counts = np.diff(firsts, append=ordered.size)
    ranks = np.arange(ordered.size) - np.repeat(firsts, counts)
    return np.asarray(ordered + step * ((ranks + 0.5) / np.repeat(counts, counts) - 0.5))
