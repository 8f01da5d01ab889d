import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import CubicSpline

from relicli.core.life.data import LifeData
from relicli.core.life.draws import LawDraws
from relicli.core.life.evidence import LifeEvidence
from relicli.core.life.grid import LawGrid
from relicli.core.life.positions import plotting_positions
from relicli.core.life.spline import spline
from relicli.core.refusal import Refusal
from tests.conftest import reference
from tests.oracles import lives as oracle


def rows(failed=(), running=(), entry=0):
    """Made-up lives. An age may be a pair of the age and a count."""
    return [
        (age[0], state, age[1], entry) if isinstance(age, tuple) else (age, state, 1, entry)
        for ages, state in ((failed, True), (running, False))
        for age in ages
    ]


COMPLETE = rows([120, 340, 410, 560, 700])
CENSORED = rows([120, 340, 560], [410, 700])
FIVE_OF_SIXTY = rows([2226.6, 2830.6, 2898.5, 3876.5, 4232.2], [(4232.2, 55)])
COUNTED = rows([(100, 30), (200, 20), (300, 10), 400], [900, 1000])
LATE = rows([31, 33, 36, 41, 48], [40, 45], entry=30) + rows([4, 15], [25])
WARRANTY = rows([71, 162, 384, 667, 748, 841, 921, 981], [(1000, 992)])


def spans(*failed, running=(), exact=(), entry=0):
    """Each of the failed is (after, by) or (after, by, count)."""
    known = [(by, True, *(count or [1]), entry, after) for after, by, *count in failed]
    return known + [(*row, row[0]) for row in rows(exact, running, entry)]


INSPECTED = spans((0, 250), (250, 500, 4), (500, 750, 5), (750, 1000, 9), running=[(1000, 11)])
DECADES = spans((1, 10), (10, 100), (100, 1000))
MIXED = spans((0, 30, 2), (20, 70), exact=[55, 90], running=[(80, 4)]) + spans(
    (40, 60), (50, 100), running=[100], entry=40
)
SEEN_ONCE = spans((0, 10), (0, 20, 4), (0, 40, 8), running=[(10, 9), (20, 6), (40, 2)])


def data(lives):
    return LifeData(*zip(*lives, strict=True))


def conditional(lives):
    return LifeEvidence.of(data(lives), None).conditional


def scaled(lives):
    longest = max(row[0] for row in lives)
    return [(row[0] / longest, *row[1:3], *(age / longest for age in row[3:])) for row in lives]


@pytest.mark.parametrize(
    ("lives", "shape", "scale"),
    [
        (COMPLETE, "2.3155", "480.38"),
        (CENSORED, "1.6167", "623.36"),
        (COUNTED, "1.4335", "220.97"),
        (LATE, "1.3078", "20.370"),
        (INSPECTED, "2.5797", "1008.3"),
        (DECADES, "0.65306", "73.393"),
    ],
)
def test_reference_fits(lives, shape, scale):
    law = LifeEvidence.of(data(lives), None).fitted
    assert (law.shape, law.scale) == (reference(shape), reference(scale))


@pytest.mark.parametrize(
    "lives",
    [rows([(31, 3), 36, (48, 2)], [(45, 7)], entry=30) + rows([15], [(25, 4)]), MIXED, SEEN_ONCE],
)
def test_the_fit_with_counts_late_entries_and_intervals_is_the_likeliest(lives):
    lives = scaled(lives)
    law = LifeEvidence.of(data(lives), None).fitted
    assert (law.shape, law.scale) == pytest.approx(oracle.likeliest(lives), rel=1e-5)


@pytest.mark.parametrize(
    ("lives", "low", "high", "age", "bound"),
    [
        (COMPLETE, "0.980", "3.022", 100, "0.7827"),
        (FIVE_OF_SIXTY, "1.196", "4.507", 1000, "0.98518"),
    ],
)
def test_reference_limits(lives, low, high, age, bound):
    law = conditional(lives)
    assert law.shape_limit(0.1) == reference(low)
    assert law.shape_limit(0.1, upper=True) == reference(high)
    assert math.exp(-law.hazard_limit(age, 0.1)) == reference(bound)


@pytest.mark.slow
@pytest.mark.parametrize("risk", [0.1, 1e-4])
@pytest.mark.parametrize(
    ("lives", "gamma_shape", "powers"),
    [(COMPLETE, 5, [-2]), (CENSORED, 4, [-2, -1]), (COUNTED, 62, [-2, -1]), (LATE, 8, [-2, -1])],
)
def test_each_limit_leaves_its_risk_beyond_it(lives, gamma_shape, powers, risk):
    lives = scaled(lives)
    law = conditional(lives)

    def higher(age, hazard):
        return max(
            oracle.chance_of_a_higher_hazard(lives, age, hazard, gamma_shape, power)
            for power in powers
        )

    def below(shape):
        return [oracle.mean_over_shapes(lives, lambda k: 1, shape, power) for power in powers]

    beyond = [
        max(below(law.shape_limit(risk))),
        1 - min(below(law.shape_limit(risk, upper=True))),
        higher(0.05, law.hazard_limit(0.05, risk)),
        higher(2, law.hazard_limit(2, risk)),
        higher(law.life_limit(0.1, risk), -math.log(0.9)),
    ]
    assert beyond == pytest.approx([risk] * 5, rel=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("lives", "least", "most"), [(INSPECTED, 0.3, 8), (MIXED, 0.02, 9), (SEEN_ONCE, 0.05, 8)]
)
def test_each_limit_from_intervals_leaves_its_risk_beyond_it(lives, least, most):
    lives, shapes = scaled(lives), np.geomspace(least, most, 241)[1::2]
    found = LifeEvidence.of(data(lives), None)
    law = found.conditional

    def higher(age, hazard, charged=1):
        return oracle.chances_of_a_higher_hazard(lives, age, hazard, shapes, charged)

    beyond = [
        max(higher(0.2, law.hazard_limit(0.2, 0.1))),
        max(higher(1.5, law.hazard_limit(1.5, 0.001))),
        max(higher(law.life_limit(0.5, 0.1), math.log(2))),
        1 - min(higher(0.7, found.hopeful.hazard_limit(0.7, 0.05, upper=False), charged=0)),
    ]
    assert beyond == pytest.approx([0.1, 0.001, 0.1, 0.05], rel=3e-3)


def test_a_known_shape_with_intervals():
    lives = scaled(MIXED)
    limit = LifeEvidence.of(data(lives), 1.5).conditional.hazard_limit(0.3, 0.1)
    assert oracle.chances_of_a_higher_hazard(lives, 0.3, limit, [1.5])[0] == pytest.approx(
        0.1, 1e-3
    )


@pytest.mark.slow
@given(st.lists(st.integers(1, 999), min_size=3, max_size=12, unique=True), st.floats(-2, 1))
def test_narrow_intervals_give_the_bound_of_exact_ages(ages, exponent):
    narrow = spans(*((age * (1 - 1e-7), age) for age in ages), running=[(1000, 3)])
    found, exact = (
        conditional(lives).life_limit(0.09 * 10**exponent, 0.1)
        for lives in (narrow, rows(ages, [(1000, 3)]))
    )
    assert math.log(found) == pytest.approx(math.log(exact), rel=2e-3, abs=2e-3)


@pytest.mark.slow
def test_merging_thousands_of_intervals_keeps_the_bound():
    ages = np.random.default_rng(0).weibull(2, 3000)
    narrow = spans(*((age * (1 - 1e-6), age) for age in ages), running=[5])
    found, exact = (conditional(lives) for lives in (narrow, rows(ages, [5])))
    assert found.hazard_limit(0.1, 0.01) == pytest.approx(exact.hazard_limit(0.1, 0.01), rel=1e-4)


@pytest.mark.parametrize(
    "lives",
    [
        spans((500, 1000, 9), running=[(1000, 5)]),
        spans((1, 6), (4, 9), (5, 20), running=[2]),
        spans((0, 0.3, 2), (0.4 - 0.1, 0.4, 2)),
        spans((0, 10, 5), running=[(100, 5)]),
        spans((0, 10, 8), (0, 20, 2), running=[(10, 2), (20, 8)]),
        spans((0, 10, 8), (0, 20, 2)),
    ],
)
def test_intervals_that_fix_no_shape_are_refused(lives):
    with pytest.raises(Refusal):
        conditional(lives)


def test_plotting_positions_allow_for_running_units_and_late_entry():
    ages, shares = plotting_positions(data(rows([1, 4], [2]) + rows([(5, 2)], [6], entry=3)))
    steps = [1, 2 / 3, 2 / 3 * 3 / 4, 2 / 3 * 3 / 4 * 1 / 3]
    assert list(ages) == [1, 4, 5]
    assert list(shares) == pytest.approx([1 - (steps[i] + steps[i + 1]) / 2 for i in range(3)])


@pytest.mark.parametrize(
    ("lives", "expected"),
    [
        (INSPECTED, {250: 1 / 30, 500: 5 / 30, 750: 10 / 30, 1000: 19 / 30}),
        (SEEN_ONCE, {10: 0.1, 20: 0.4, 40: 0.8}),
        (DECADES, {10: 1 / 3, 100: 2 / 3}),
        # Shares that fall with the age are pooled.
        (spans((0, 1, 3), (0, 2), running=[(1, 7), (2, 9)]), {1: 0.2}),
    ],
)
def test_plotting_positions_of_intervals(lives, expected):
    found = dict(zip(*plotting_positions(data(lives)), strict=True))
    assert found == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(
    ("size", "looks", "expected"),
    [
        (8, np.arange(250, 9000, 250), True),
        (500, np.arange(100, 9000, 100), True),
        (30, np.array([24, 168, 500, 1001, 2000, 9000]), True),
        (8, np.arange(10, 9000, 10), False),
        (100, np.arange(24, 9000, 24), False),
        (5000, np.arange(10, 9000, 10), False),
    ],
)
def test_ties_show_inspections_but_not_fine_rounding(size, looks, expected):
    random = np.random.default_rng(0)
    dated = (looks[np.searchsorted(looks, 1000 * random.weibull(2, size))] for _ in range(20))
    assert {LifeData.seems_inspected(data(rows(ages))) for ages in dated} == {expected}


@given(st.lists(st.floats(-9, 9), min_size=4, max_size=20))
def test_the_spline_is_scipys(values):
    knots, places = np.linspace(-1, 2, len(values)), np.linspace(-1, 2, 50)
    found = spline(knots, np.array(values)[:, None], places)[:, 0]
    assert found == pytest.approx(CubicSpline(knots, values)(places), abs=1e-9)


@pytest.mark.parametrize("age", [100, 4000])
def test_draws_find_the_worse_limit_of_the_two_densities(age):
    law = conditional(WARRANTY)
    draws = LawDraws([law], 0.1)
    found = draws.upper_limit([(age / each.scale) ** each.shape for (each,) in draws.laws])
    assert law.hazard_limit(age, 0.1) < found < law.hazard_limit(age, 0.04)


@pytest.mark.parametrize("share", [0.05, 3])
@pytest.mark.parametrize("risk", [0.1, 0.01])
@pytest.mark.parametrize("lives", [COMPLETE, FIVE_OF_SIXTY, COUNTED, WARRANTY, INSPECTED, MIXED])
def test_the_grid_finds_a_limit_that_is_known_and_errs_on_the_safe_side(lives, risk, share):
    """The figure has a floor, as a standby unit's chance of failure has."""
    law = conditional(lives)
    age, grid = law.longest * share, LawGrid(law, risk)
    found = grid.upper_limit([math.log(0.01 + (age / w.scale) ** w.shape) for w in grid.laws])
    assert 0 <= found - math.log(0.01 + law.hazard_limit(age, risk)) < 0.01


@pytest.mark.parametrize("age", [1, 20, 80])
def test_the_grid_errs_on_the_safe_side_of_a_density_with_two_peaks(age):
    """Of units that were seen once, the least shapes keep some weight."""
    failed = (0, 10), (0, 20, 4), (0, 40, 9)
    law = conditional(spans(*failed, running=[(10, 9), (20, 6), (40, 1)]))
    for risk in (0.1, 0.05):
        grid = LawGrid(law, risk)
        found = grid.upper_limit([math.log(0.01 + (age / w.scale) ** w.shape) for w in grid.laws])
        assert 0 <= found - math.log(0.01 + law.hazard_limit(age, risk)) < 0.1


def test_shapes_too_small_for_the_grid_count_against_its_limit():
    law = conditional(rows([300, 1000, 2600], [(3000, 200)]))
    assert law.shape_limit(0.01) < 0.1
    grid = LawGrid(law, 0.01)
    assert grid.upper_limit([-math.log(w.scale) for w in grid.laws]) == math.inf
