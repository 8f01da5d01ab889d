"""The root and the minimum, against closed forms, and the calls that they take."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from relicli.core.optimum import least
from relicli.core.search import lowest, root


def counting(function):
    def counted(x):
        counted.calls += 1
        return function(x)

    counted.calls = 0
    return counted


@given(st.floats(1e-6, 1e6), st.sampled_from([0.5, 1, 3, 9]))
def test_a_root_of_a_power(level, power):
    function = counting(lambda x: math.exp(power * x) - level)
    assert root(function, -40, 30, 1e-13) == pytest.approx(math.log(level) / power, abs=2e-13)
    assert function.calls < 30


def test_a_root_at_a_jump_and_at_an_end():
    assert root(lambda x: 1 if x > 0.3 else -1, 0, 1, 1e-12) == pytest.approx(0.3, abs=1e-12)
    assert root(lambda x: x - 1, 0, 1, 1e-12) == 1
    with pytest.raises(ValueError, match="no change of sign"):
        root(math.exp, 0, 1, 1e-12)


@given(st.floats(0.01, 9.9))
def test_the_lowest_point(place):
    function = counting(lambda x: x / place - math.log(x))
    where, value = lowest(function, 0, 10, 1e-7)
    assert where == pytest.approx(place, abs=2e-6)
    assert value == pytest.approx(1 - math.log(place), abs=1e-10)
    assert function.calls < 40


def test_the_lowest_point_at_an_end_and_at_a_corner():
    assert lowest(lambda x: -x, 0, 1, 1e-7)[0] == pytest.approx(1, abs=2e-7)
    assert lowest(lambda x: abs(x - 0.7), 0, 1, 1e-7)[0] == pytest.approx(0.7, abs=2e-7)


def test_a_dip_is_refined_beside_points_that_all_but_coincide():
    grid = np.array([1, 2, 2 + 4e-16, 2 + 8e-16, 3])
    values = np.array([0.81, 0.01 + 1e-17, 0.01, 0.01 + 1e-17, 1.21])
    assert least(lambda x: (x - 1.9) ** 2, grid, values)[0] == pytest.approx(1.9, abs=1e-6)
