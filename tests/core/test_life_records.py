"""Components that have a life test of their own, under every method."""

from decimal import Decimal
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from relicli.core.counting import count_chances, enough_and_fewer
from relicli.core.system.bound import lower_bound
from relicli.core.system.components import LifeRecord
from relicli.core.system.evidence import Evidence, Method
from relicli.core.system.structure import Block, Record
from tests.core.systems import outcome_chances, parallel, reliability, series

RISK = 0.2
# The test's length in missions, and the Weibull shape or the lognormal sigma.
LONG, SHORT, PLAIN = (1.5, 2, None), (0.8, 3, None), None
LOGNORMAL, SHORT_LOGNORMAL = (1.5, None, 0.7), (0.7, None, 1.2)


def record(tests, failures, life):
    counted = Record.counted(tests, failures)
    return LifeRecord(*counted, *(x and Decimal(str(x)) for x in life)) if life else counted


def over_mission(passing, life):
    if not life:
        return passing
    length, shape, sigma = life
    if shape:
        return passing ** (length**-shape)
    return stats.norm.cdf(stats.norm.ppf(passing) + np.log(length) / sigma)


def bound(system, records, method):
    evidence = Evidence(system, dict(zip("abc", records, strict=False)), Method(method))
    return float(lower_bound(evidence, Decimal(str(RISK))))


def truths(system, lives, points):
    """Chances of passing, a row for each truth, and the system's reliability at each."""
    passing = np.array(list(product(np.linspace(0, 1, points) ** 0.7, repeat=len(lives))))
    each = map(over_mission, passing.T, lives)
    return passing, reliability(system, dict(zip("abc", each, strict=False)))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("system", "tests", "lives", "methods"),
    [
        (series("ab"), (2, 3), (LONG, SHORT), "recursive conservative first-failure"),
        (parallel("ab"), (2, 2), (LONG, PLAIN), "conservative first-failure"),
        (series("ab"), (2, 3), (LOGNORMAL, PLAIN), "recursive conservative anytime"),
        (parallel("ab"), (1, 2), (SHORT_LOGNORMAL, LONG), "exact recursive anytime"),
        (series(["a", parallel("ab")]), (3, 1), (LONG, LOGNORMAL), "recursive conservative"),
    ],
)
def test_every_method_keeps_its_risk_whatever_the_truth(system, tests, lives, methods):
    passing, truth = truths(system, lives, 81)
    for method in methods.split():
        by_streak, bounds = method == "first-failure", []
        for outcome in np.ndindex(tuple(n + 1 for n in tests)):
            counts = [
                (min(k + 1, n), int(k < n)) if by_streak else (n, k)
                for n, k in zip(tests, outcome, strict=True)
            ]
            records = [record(*count, life) for count, life in zip(counts, lives, strict=True)]
            bounds.append(bound(system, records, method))
        missed = np.array(bounds) > truth[:, None] + 1e-12
        worst = (outcome_chances(tests, passing, by_streak) * missed).sum(axis=1).max()
        assert 0 < worst <= RISK + 1e-9, method


@pytest.mark.slow
@pytest.mark.parametrize("system", [series("ab"), parallel("ab")], ids=["series", "parallel"])
@pytest.mark.parametrize("lives", [(LONG, SHORT), (LOGNORMAL, PLAIN)], ids=["weibull", "lognormal"])
@pytest.mark.parametrize("failures", [(0, 0), (1, 2)])
def test_a_life_test_loses_nothing_against_buehlers_bound_by_brute_force(system, lives, failures):
    tests = (5, 9)
    seen = np.meshgrid(*((n - np.arange(n + 1)) / (n + 1) for n in tests), indexing="ij")
    scores = reliability(system, dict(zip("ab", map(over_mission, seen, lives), strict=True)))
    as_good = (scores >= scores[failures] - 1e-12).ravel()
    passing, truth = truths(system, lives, 301)
    allowed = outcome_chances(tests, passing, False)[:, as_good].sum(axis=1) >= RISK
    floor = 1 - truth[allowed].min()
    records = list(map(record, tests, failures, lives))
    assert floor <= 1 - bound(system, records, "exact") <= 1.02 * floor
    assert floor <= 1 - bound(system, records, "recursive") <= 1.05 * floor


@pytest.mark.parametrize("method", ["exact", "recursive", "conservative", "anytime"])
def test_a_test_of_one_mission_is_a_plain_record(method):
    plain = [Record.counted(20, 1), Record.counted(30, 2)]
    timed = [record(20, 1, (1, 2, None)), record(30, 2, (1, None, 0.5))]
    found, expected = (1 - bound(parallel("ab"), r, method) for r in (timed, plain))
    assert found == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("method", ["exact", "conservative", "maximus"])
def test_a_series_with_one_weibull_test_is_bounded_as_one_item(method):
    counts = [(20, 1), (30, 2)]
    passing = bound(series("ab"), [Record.counted(*count) for count in counts], method)
    timed = bound(series("ab"), [record(*count, LONG) for count in counts], method)
    assert timed == pytest.approx(over_mission(passing, LONG), rel=1e-12)


@pytest.mark.parametrize(("units", "method"), [(5, "exact"), (5, "recursive"), (3000, "recursive")])
def test_a_very_long_life_test_costs_the_rest_of_a_series_next_to_nothing(units, method):
    """Its score stays under the other's unless every unit fails, which floats barely tell apart."""
    records = [record(units, 0, (20, 3, None)), Record.counted(30, 2)]
    alone = stats.beta.ppf(RISK, 28, 3)
    assert 0.99 * alone < bound(series("ab"), records, method) <= alone


@given(st.lists(st.floats(1e-9, 1 - 1e-9), min_size=1, max_size=6), st.data())
def test_the_count_of_k_of_n_is_that_of_every_state(up, data):
    need, down = data.draw(st.integers(1, len(up))), [1 - chance for chance in up]
    names = "abcdef"[: len(up)]
    enough = reliability(Block(need, tuple(names)), dict(zip(names, up, strict=True)))
    fatal = Block(len(up) - need + 1, tuple(names))
    fewer = reliability(fatal, dict(zip(names, down, strict=True)))
    for form in (list, np.array):
        assert enough_and_fewer(form(up), form(down), need) == pytest.approx((enough, fewer), 1e-6)


def test_a_large_count_is_binomial():
    exactly, reached = count_chances([0.99] * 300, [0.01] * 300, 5)
    assert exactly == pytest.approx(stats.binom.pmf(range(5), 300, 0.01))
    assert reached == pytest.approx(stats.binom.sf(4, 300, 0.01))
