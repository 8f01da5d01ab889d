"""Between a share and its normal score, with the digits of both tails and without SciPy."""

import math
from decimal import Decimal

from relicli.core.precision import complement, from_both_sides

# The least share that has a score. Anything smaller is taken to be this.
_LEAST = 1e-300


def normal_score(share: Decimal | float, rest: float | None = None) -> float:
    """Φ⁻¹ of the share. `rest` is 1 − share, where that was computed too."""
    from statistics import NormalDist

    below, above = float(share), float(complement(share)) if rest is None else rest
    score = NormalDist().inv_cdf(max(min(below, above), _LEAST))
    return score if below < above else -score


def normal_share(score: float) -> Decimal:
    """Φ of the score, which is never 1."""
    below, above = (math.erfc(sign * score / math.sqrt(2)) / 2 for sign in (-1, 1))
    return from_both_sides(below, max(above, _LEAST))
