"""A k of n block, as an increasing function of one part.

Of like parts that is exact. Unlike parts are summed, in one of two ways that the design alone
chooses between, and the function is the most that the block's hazard can be at that sum.
"""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from relicli.core.counting import count_chances
from relicli.core.system.recursive.fold import Floats
from relicli.core.system.recursive.parts import Increasing, hazard_of
from relicli.core.voting import enough_work

# The expected failures that the tests of a whole block typically leave room for.
_DEPTH = 3.0
_MOST_TIED = 20


def of_like_parts(need: int, copies: int, known: Sequence[float]) -> Increasing:
    """The block's hazard from that of each copy, beside other parts whose hazards are known."""
    others = np.array(known)
    working: Floats = count_chances(-np.expm1(-others), np.exp(-others), others.size + 1)[0]
    needs = need - np.arange(working.size)[:, None]

    def hazards(each: Floats) -> Floats:
        given = enough_work(np.clip(needs, 1, copies), copies, each)
        given = np.where(needs < 1, 0.0, np.where(needs > copies, np.inf, given))
        fails, works = working @ -np.expm1(-given), working @ np.exp(-given)
        return np.where(fails < 0.5, -np.log1p(-np.minimum(fails, 0.5)), -np.log(works))

    return hazards


def of_unlike_parts(
    need: int, clean: Sequence[float], copies: Sequence[int], known: Sequence[float]
) -> tuple[list[Increasing], Increasing]:
    """What each tested part adds to a sum, given its hazard; and the block's hazard at that sum.

    `clean` holds each tested part's score with no failure, which says how well it is tested.
    """
    size, counts = sum(copies) + len(known), np.array(copies)
    fatal, given = size - need + 1, np.array(known)
    chances, known_chances = -np.expm1(-np.array(clean)), -np.expm1(-given)
    logs = _tangent(fatal, np.repeat(chances, counts), np.repeat(counts, counts), known_chances)
    *own, of_known = np.split(np.maximum(np.exp(logs - logs.max()), 1e-30), counts.cumsum())
    weights = np.array([each.sum() for each in own])

    def by_tangent(total: Floats) -> Floats:
        return hazard_of(fatal * (np.log(total + of_known @ known_chances) + logs.max()))

    def by_spread(total: Floats) -> Floats:
        return np.asarray(_by_spread(fatal, size, total + given.sum()).max(axis=0))

    def typical(scores: Floats) -> Floats:
        """About the bound on a sum, if half the types have failed once."""
        return np.array([scores.sum() / 2 + 2.3 * scores.max()])

    if by_tangent(typical(weights * chances)) < 0.9 * by_spread(typical(counts * np.array(clean))):
        return [partial(_weighted_chance, weight) for weight in weights], by_tangent
    return [partial(np.multiply, count) for count in copies], by_spread


def _weighted_chance(weight: float, hazards: Floats) -> Floats:
    return np.asarray(weight * -np.expm1(-hazards))


def _by_spread(fatal: int, size: int, totals: Floats) -> Floats:
    """The block's hazard with each total (column) spread over `fatal` to `size` parts (rows).

    The worst case for a total is one of these, the other parts being perfect.
    """
    spreads = np.arange(fatal, size + 1.0)[:, None]
    return enough_work(spreads - fatal + 1, spreads, totals / spreads)


def worst_spreads(fatal: int, size: int, total: float) -> list[int]:
    """The spreads that floats cannot tell from the worst, for Decimal to decide among."""
    hazards = _by_spread(fatal, size, np.array([total]))[:, 0]
    is_near = hazards >= hazards.max() * (1 - 1e-9)
    # Where floats underflow all tie, and the bound is 0 or 1 to hundreds of digits by any of them.
    return [fatal + int(row) for row in np.argsort(-hazards)[: min(is_near.sum(), _MOST_TIED)]]


def _tangent(fatal: int, scale: Floats, shared: Floats, known: Floats) -> Floats:
    """ln cᵢ such that Q ≤ (Σ cᵢqᵢ)^r for any unreliabilities, where r parts must fail.

    Q is at most the elementary symmetric polynomial e_r(q), whose r-th root is concave (Marcus and
    Lopes, Canadian Journal of Mathematics 9 (1957), 305–312) and so under each of its tangents.
    Any tangent is valid. This seeks the one at the worst point that clean tests would allow.
    """
    shares = np.ones(scale.size)
    for _ in range(20):
        shares = np.maximum(shares / shares.sum(), 1e-6)
        point = np.log(np.append(_DEPTH * shares * shared * scale, known))
        # Row i leaves part i out, and the last row leaves out none. Column j holds ln e_j.
        sums = np.full((point.size + 1, fatal + 1), -np.inf)
        sums[:, 0] = 0.0
        for part, value in enumerate(point):
            without = sums[part].copy()
            sums[:, 1:] = np.logaddexp(sums[:, 1:], sums[:, :-1] + value)
            sums[part] = without
        logs = sums[:-1, fatal - 1] - sums[-1, fatal] * (1 - 1 / fatal) - math.log(fatal)
        gains = logs[: scale.size] + np.log(shared * scale)
        shares *= np.exp(gains - gains.max())
    return np.asarray(logs)
