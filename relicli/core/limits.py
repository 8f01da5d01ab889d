"""One-sided confidence limits for a single item.

The binomial ones are those of Clopper and Pearson, Biometrika 26 (1934), 404–413.
"""

import math
from collections.abc import Callable
from decimal import Context, Decimal
from functools import lru_cache, partial

from relicli.core.counts import FLOAT_ERROR, Binomial, Hypergeometric, Poisson, tail_within, tails
from relicli.core.precision import ONE, TIE, ZERO, hazard, precise, settle, short_of_one
from relicli.core.search import first_true

# From so many failures, and passes, a tail has too many terms to sum in Decimal at every step.
_MANY = 10_000


def rough_expected_failures(failures: float, risk: Decimal) -> float:
    """`expected_failures` to a few per cent: a starting point, or a key to sort by."""
    depth = hazard(risk)
    # Hastings' approximation of the normal quantile, put into Wilson and Hilferty's for χ².
    root = math.sqrt(2 * depth) if depth > math.log(2) else math.sqrt(2 * hazard(1 - risk))
    score = root - (2.30753 + 0.27061 * root) / (1 + 0.99229 * root + 0.04481 * root * root)
    score = math.copysign(score, depth - math.log(2))
    shape = failures + 1
    cube = shape * max(0.1, 1 - 1 / (9 * shape) + score / (3 * math.sqrt(shape))) ** 3
    return cube if failures else depth


def _newton(
    tail_and_slope: Callable[[Decimal], tuple[Decimal, Decimal]],
    risk: Decimal,
    start: Decimal,
    ceiling: Decimal,
    tolerance: Decimal,
) -> Decimal:
    """Solve tail(x) = risk. The tail falls and is log-concave, so Newton's method converges."""
    x = start
    while True:
        tail, slope = tail_and_slope(x)
        ratio = tail / risk
        excess = -hazard(ratio) if ratio < 2 else float(ratio.ln())
        step = Decimal(excess) * tail / slope
        if abs(step) <= tolerance * min(x, ceiling - x):
            return x + step
        x = max(x / 4, min(x + step, 4 * x, (x + ceiling) / 2))


@lru_cache(maxsize=4096)
@precise
def clopper_pearson(tests: int, failures: int, risk: Decimal) -> Decimal:
    """The reliability at which so few failures have probability `risk`.

    It is good to 45 digits. With very many failures it errs low from about the 13th, unless it is
    that close to a round number, which a requirement may be.
    """
    if failures == tests:
        return ZERO
    if failures == 0:
        return short_of_one((risk.ln() / tests).exp())

    def tail_and_slope(chance: Decimal, *, exact: bool) -> tuple[Decimal, Decimal]:
        law = Binomial(tests, chance)
        slope = law.mass(failures) * (tests - failures) / (1 - chance)
        return tails(law, failures, exact=exact)[0], slope

    seen = Decimal(failures + 1) / (tests + 1)
    margin = Decimal(rough_expected_failures(failures, risk)) / (failures + 1) - 1
    start = min(seen * (1 + margin * (1 - seen).sqrt()), (1 + seen) / 2)
    if min(failures, tests - failures) >= _MANY:
        start = _newton(partial(tail_and_slope, exact=False), risk, start, ONE, Decimal("1e-12"))
        margin, smaller = (
            2 * FLOAT_ERROR * (seen * (1 - seen) / tests).sqrt(),
            min(start, 1 - start),
        )
        if abs(smaller - Context(prec=9).plus(smaller)) > 2 * margin:
            return short_of_one(1 - start - margin)
    return short_of_one(1 - _newton(partial(tail_and_slope, exact=True), risk, start, ONE, TIE))


@lru_cache(maxsize=4096)
@precise
def expected_failures(failures: int, risk: Decimal) -> Decimal:
    """The Poisson mean at which so few failures have probability `risk`: χ²(γ; 2c + 2)/2."""
    if failures == 0:
        return -risk.ln()

    def tail_and_slope(mean: Decimal) -> tuple[Decimal, Decimal]:
        return tails(Poisson(mean), failures)[0], Poisson(mean).mass(failures)

    start = Decimal(rough_expected_failures(failures, risk))
    mean = _newton(tail_and_slope, risk, start, Decimal("Infinity"), Decimal("1e-12"))
    return mean * (1 + Decimal("1e-14"))  # the tail was summed in floats: stay on the safe side


@precise
def mtbf_bound(time: Decimal, failures: int, risk: Decimal, *, failure_terminated: bool) -> Decimal:
    """2T/χ²(γ; 2r + 2), or with 2r degrees of freedom for a test that ended at a failure."""
    return settle(time / expected_failures(failures - failure_terminated, risk))


@precise
def upper_reliability(tests: int, failures: int, risk: Decimal) -> Decimal:
    """The reliability at which so many failures, or more, have probability `risk`."""
    return clopper_pearson(tests, failures - 1, 1 - risk) if failures else Decimal(1)


@precise
def upper_mtbf(time: Decimal, failures: int, risk: Decimal) -> Decimal | None:
    """2T/χ²(β; 2r). With no failure there is no upper limit."""
    return time / expected_failures(failures - 1, 1 - risk) if failures else None


@precise
def lot_bound(tests: int, failures: int, lot: int, risk: Decimal) -> Decimal:
    """The share of good items in the worst lot that the sample does not rule out."""

    def ruled_out(bad: int) -> bool:
        return bad > lot or tail_within(Hypergeometric(tests, lot, bad), failures, risk)

    guess = int(lot * (1 - clopper_pearson(tests, failures, risk)))
    return 1 - Decimal(first_true(ruled_out, failures + 1, guess) - 1) / lot
