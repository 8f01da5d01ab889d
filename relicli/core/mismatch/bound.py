"""The confidence bound on the reliability of a link of which a side was measured."""

import math
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

import numpy as np
from scipy.special import chdtri, gammaincinv

from relicli.core.laws import Fixed, Law
from relicli.core.measured.choice import ANDERSON_DARLING, Counted, Paired, SampleBounds, refutes
from relicli.core.measured.sample import Limits
from relicli.core.mismatch.interference import Condition, Side
from relicli.core.mismatch.link import FREE, Link
from relicli.core.mismatch.moments import Moments
from relicli.core.normal import normal_score, normal_share
from relicli.core.precision import ZERO
from relicli.core.quadrature import Floats
from relicli.core.refusal import Refusal

# The models under which a sample gives a bound. The others give only estimates.
BOUNDED_MODELS = ("normal", "lognormal", FREE)


def link_bounds(link: Link, model: str, risk: Decimal, *, named: bool) -> SampleBounds:
    """A side given by its moments is taken as normal and as a Johnson law: the lower stands."""
    found = [_bounds(link.settled("normal"), model, risk, named)]
    has_moments = len(link.samples) < sum(isinstance(side, Moments) for side in link.sides.values())
    if has_moments and not (named and model == "normal"):
        with suppress(Refusal):  # no Johnson law has these moments
            found.append(_bounds(link.settled("johnson"), model, risk, named))
    return min(found, key=lambda bounds: bounds.judged)


def fixed_limits(link: Link) -> Limits | None:
    """If a sample faces a fixed value: the values that suit it, which may be none."""
    name = next(iter(link.samples))
    other, (least, most) = link.opposite(name)
    if not isinstance(other, Fixed):
        return None
    if not least <= other.location <= most:
        return 0.0, 0.0
    (low, high), own = link.gap(name), link.limits[name]
    return max(own[0], other.location - high), min(own[1], other.location - low)


def _bounds(link: Link, model: str, risk: Decimal, named: bool) -> SampleBounds:
    counted = free_evidence(link)
    free = counted.lower_bound(risk) if counted else None
    if model == FREE:
        return SampleBounds(free)
    samples = [moments.sample(model) for moments in link.samples.values()]
    if limits := fixed_limits(link):
        by_law = samples[0].share_bound(limits, risk) if limits[0] < limits[1] else ZERO
    else:
        by_law = _approximate_bound(link, model, min(float(risk), 0.5))
    tests = [
        (p, ANDERSON_DARLING if moments.values is not None else "Jarque-Bera")
        for moments in link.samples.values()
        if (p := moments.p_value(model)) is not None
    ]
    p_value, test = min(tests, default=(None, ""))
    step = max(sample.step_in_deviations for sample in samples)
    return SampleBounds(free, model, by_law, named, p_value, refutes(counted, by_law), test, step)


def _approximate_bound(link: Link, model: str, risk: float) -> Decimal:
    """Each measured mean and deviation in turn goes to its confidence limit on the harmful side.

    The losses in the reliability's normal score then add in quadrature.
    """
    laws = dict(zip(link.sides, link.laws(model), strict=True))

    def score(changed: dict[str, Law]) -> float:
        return normal_score(*link.pair(**laws | changed).chances())

    estimate, losses = score({}), []
    for name, moments in link.samples.items():
        sample = moments.sample(model)
        freedom, shift = sample.size - 1, -normal_score(risk) * sample.sd / math.sqrt(sample.size)
        squares = 2 * gammaincinv(freedom / 2, risk), chdtri(freedom, risk)
        means = [replace(sample, mean=sample.mean + sign * shift) for sign in (-1, 1)]
        sds = [replace(sample, sd=sample.sd * math.sqrt(freedom / x)) for x in squares]
        losses += [
            max(0.0, *(estimate - score({name: end.law()}) for end in ends))
            for ends in (means, sds)
        ]
    return normal_share(estimate - math.hypot(*losses))


def free_evidence(link: Link) -> Counted | Paired | None:
    """What the values show with no distribution assumed, if those of every sample are known."""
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
