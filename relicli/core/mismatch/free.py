"""What the values of a link show with no law assumed for them.

Against a fixed value, each is a pass or a fail. Against a law, each has a chance of failing. Of two
samples every pair is tried, and the share that fail is a mean over the ways to draw as many
separate pairs as the smaller sample has values. In both cases the sum varies no more than a
binomial count, which is all that the inequality of `resampled_bound` needs.
"""

from decimal import Decimal
from typing import NamedTuple

import numpy as np

from relicli.core.laws import Fixed
from relicli.core.measured.choice import Counted, FreeEvidence
from relicli.core.measured.sample import Limits
from relicli.core.mismatch.interference import Condition, Side
from relicli.core.mismatch.link import Link
from relicli.core.mismatch.moments import Moments
from relicli.core.precision import complement
from relicli.core.quadrature import Floats


class Paired(NamedTuple):
    size: int
    failing_share: float

    def lower_bound(self, risk: Decimal) -> Decimal:
        from relicli.core.system.conservative import resampled_bound  # spare the start-up

        return resampled_bound(self.size, self.failing_share, risk)

    def upper_bound(self, risk: Decimal) -> Decimal:
        return complement(Paired(self.size, 1 - self.failing_share).lower_bound(risk))


def free_evidence(link: Link) -> FreeEvidence | None:
    """There is none unless the values of every sample are known."""
    name, own = next(iter(link.samples.items()))
    if own.values is None:
        return None
    other, other_limits = link.opposite(name)
    size, kept = own.values.size, _within(own.values, link.limits[name])
    if isinstance(other, Fixed):
        partner = _within(np.array([other.location]), other_limits)
        return Counted(size, size - _suiting_pairs(link, name, kept, partner))
    if not isinstance(other, Moments):
        low, high = link.gap(name)
        fails = Side(other, other_limits).outside(kept + low, kept + high)
        return Paired(size, (float(fails.sum()) + (size - kept.size)) / size)
    if other.values is None:
        return None
    pairs = size * other.values.size
    suiting = _suiting_pairs(link, name, kept, _within(other.values, other_limits))
    return Paired(min(size, other.values.size), (pairs - suiting) / pairs)


def _within(values: Floats, limits: Limits) -> Floats:
    return values[(limits[0] <= values) & (values <= limits[1])]


def _suiting_pairs(link: Link, name: str, own: Floats, others: Floats) -> int:
    """Equal values are neither below nor above, but a difference of just the tolerance matches."""
    (low, high), others = link.gap(name), np.sort(others)
    if link.condition is Condition.MATCH:
        first, end = others.searchsorted(own + low), others.searchsorted(own + high, "right")
    else:
        first, end = others.searchsorted(own + low, "right"), others.searchsorted(own + high)
    return int((end - first).sum())
