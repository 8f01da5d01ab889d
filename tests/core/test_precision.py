"""Where arithmetic cannot be exact, it errs against the equipment."""

import math
from decimal import Decimal

import mpmath
from hypothesis import given
from hypothesis import strategies as st

from relicli.core.demonstration.life import LognormalLife, WeibullMeanLife
from relicli.core.precision import float_down, float_up

SHARES = st.integers(1, 10**30 - 1).map(lambda digits: Decimal(f"{digits}e-30"))
FACTORS = st.integers(30, 300).map(lambda hundredths: Decimal(hundredths) / 100)


def exactly(value):
    return mpmath.mpf(str(value))


@given(SHARES)
def test_a_float_prints_on_its_own_side_of_the_value_and_next_to_it(value):
    low, high = float_down(value), float_up(value)
    assert Decimal(repr(low)) <= value <= Decimal(repr(high))
    assert high <= math.nextafter(low, 1)


@given(st.integers(500, 999), FACTORS, FACTORS)
@mpmath.workdps(60)
def test_a_lognormal_unit_is_never_taken_to_fail_its_test_more_easily_than_it_does(
    per_mille, sigma, missions
):
    """That would make the test seem harder than it is, and ask for too few units."""
    target = Decimal(per_mille) / 1000
    score = mpmath.sqrt(2) * mpmath.erfinv(1 - 2 * exactly(target))
    failing = mpmath.ncdf(score + mpmath.log(exactly(missions)) / exactly(sigma))
    taken = 1 - exactly(LognormalLife(sigma, Decimal(1)).surviving(target, missions).reliability)
    assert failing * (1 - 1e-10) < taken <= failing


@given(FACTORS, FACTORS)
@mpmath.workdps(60)
def test_nor_is_a_weibull_unit_with_a_mean_life(shape, time):
    hazard = (exactly(time) * mpmath.gamma(1 + 1 / exactly(shape))) ** exactly(shape)
    taken = -mpmath.log(exactly(WeibullMeanLife(shape).surviving(Decimal(1), time).reliability))
    assert hazard * (1 - 1e-10) < taken <= hazard
