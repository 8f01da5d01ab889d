"""Tails and limits against mpmath, exact fractions and SciPy."""

from decimal import Decimal
from fractions import Fraction
from math import comb

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from relicli.core.counts import Binomial, Hypergeometric, Poisson, tail_within, tails
from relicli.core.limits import clopper_pearson, expected_failures, lot_bound
from relicli.core.search import first_true

RISKS = st.sampled_from(["1e-12", "0.001", "0.05", "0.1", "0.5", "0.9", "0.999999"]).map(Decimal)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("tests", "chance", "failures"),
    [
        (50, "0.1", 2),
        (50, "0.1", 30),
        (3000, "0.4", 1150),
        (10**15, "1e-13", 80),
        (10**9, "1e-6", 1100),
    ],
)
def test_binomial_tails_to_forty_digits(tests, chance, failures):
    with mpmath.workdps(90):
        q = mpmath.mpf(chance)
        at_most = mpmath.fsum(
            mpmath.binomial(tests, k) * q**k * (1 - q) ** (tests - k) for k in range(failures + 1)
        )
        found = tails(Binomial(tests, Decimal(chance)), failures, exact=True)
        for tail, expected in zip(found, (at_most, 1 - at_most), strict=True):
            assert abs(mpmath.mpf(str(tail)) / expected - 1) < 1e-40


@given(st.integers(1, 400), st.data())
def test_hypergeometric_tail_is_the_exact_fraction(lot, data):
    bad, tests, failures = (data.draw(st.integers(0, lot)) for _ in range(3))
    ways = sum(comb(bad, k) * comb(lot - bad, tests - k) for k in range(min(failures, tests) + 1))
    found = tails(Hypergeometric(tests, lot, bad), failures)[0]
    assert float(found) == pytest.approx(float(Fraction(ways, comb(lot, tests))), rel=1e-11, abs=0)


def test_a_tie_among_thousands_of_terms_counts_as_within():
    # By symmetry, at most 2000 heads in 4001 tosses has a chance of exactly one half.
    half = Decimal("0.5")
    assert tail_within(Binomial(4001, half), 2000, half)
    assert not tail_within(Binomial(4001, half), 2000, Decimal("0.4" + "9" * 29))


@given(st.integers(1, 10**7), st.floats(0, 1), RISKS)
def test_clopper_pearson_is_the_beta_quantile(tests, share, risk):
    failures = min(tests - 1, int(share * min(tests, 3000)))
    expected = stats.beta.ppf(float(risk), tests - failures, failures + 1)
    assert float(clopper_pearson(tests, failures, risk)) == pytest.approx(expected, rel=1e-7)


@given(st.integers(0, 10**5), RISKS)
def test_expected_failures_is_half_the_chi_square_quantile(failures, risk):
    mean = expected_failures(failures, risk)
    assert float(mean) == pytest.approx(stats.chi2.isf(float(risk), 2 * failures + 2) / 2, rel=1e-8)
    assert float(tails(Poisson(mean), failures)[0]) == pytest.approx(float(risk), rel=1e-9)


@pytest.mark.parametrize(("lot", "tests"), [(20, 8), (30, 30), (25, 1)])
def test_the_lot_bound_covers_every_lot(lot, tests):
    bounds = [lot_bound(tests, f, lot, Decimal("0.1")) for f in range(tests + 1)]
    for bad in range(lot + 1):
        missed = [
            f
            for f, bound in enumerate(bounds)
            if bound > Fraction(lot - bad, lot) + Fraction(1, 10**40)
        ]
        assert stats.hypergeom.pmf(missed, lot, bad, tests).sum() <= 0.1 + 1e-12


@given(st.integers(0, 10**20), st.integers(0, 50), st.integers(0, 10**20))
def test_first_true_finds_the_edge_from_any_guess(edge, least, guess):
    assert first_true(lambda n: n >= edge, least, guess) == max(edge, least)


@pytest.mark.parametrize("risk", ["1e-18", "0.1", "0.999"])
@pytest.mark.parametrize(("tests", "failures"), [(30_000, 12_000), (10**9, 20_000)])
def test_a_bound_after_very_many_failures_errs_low_and_by_little(tests, failures, risk):
    with mpmath.workdps(40):
        q = 1 - mpmath.mpf(str(clopper_pearson(tests, failures, Decimal(risk))))
        term = total = (
            mpmath.binomial(tests, failures) * q**failures * (1 - q) ** (tests - failures)
        )
        for k in range(failures, failures - 2500, -1):
            term *= k * (1 - q) / ((tests - k + 1) * q)
            total += term
        assert 1 - 1e-9 < total / mpmath.mpf(risk) < 1


def test_a_bound_after_very_many_failures_still_ties():
    assert clopper_pearson(40_001, 20_000, Decimal("0.5")) == Decimal("0.5")
