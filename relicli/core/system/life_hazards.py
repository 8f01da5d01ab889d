"""From a unit's hazard in a life test to its hazard over the mission and back, for many at once."""

import numpy as np
from numpy.typing import NDArray

from relicli.core.system.components import LifeRecord

Floats = NDArray[np.float64]


def over_mission(test: LifeRecord, hazards: Floats) -> Floats:
    return _stretched(test, hazards, 1 / float(test.length))


def in_test(test: LifeRecord, hazards: Floats) -> Floats:
    return _stretched(test, hazards, float(test.length))


def _stretched(test: LifeRecord, hazards: Floats, factor: float) -> Floats:
    """The hazards over a time that is `factor` times as long."""
    if not test.sigma:
        return np.asarray(hazards * factor ** float(test.shape or 1))
    from scipy.special import log_ndtr, ndtri_exp

    scores = ndtri_exp(-hazards) - np.log(factor) / float(test.sigma)
    return np.asarray(np.abs(log_ndtr(scores)))
