"""Measured values in bound and n0. All data are made up."""

import math
import re
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

import relicli
from relicli.core.measured.sample import Sample
from relicli.core.measured.tolerance import k_factor, score_bound
from relicli.inputs.limits import LIMITS_KIND
from relicli.inputs.node import from_python
from tests.conftest import reference, write
from tests.oracles.tolerance import chance_to_pass

SKEWED = Path(__file__).parent / "skewed.csv"


def column(values, header="x"):
    return write("m.csv", f"{header}\n" + "".join(f"{value:.17g}\n" for value in values))


def ideal(size):
    """As normal as so many values can look, with mean 0 and sd 1."""
    scores = stats.norm.ppf((np.arange(size) + 0.5) / size)
    return np.round(scores / scores.std(ddof=1), 14)


def summary(size, limits, **inputs):
    return relicli.bound(tests=size, mean=0, sd=1, limits=limits, **inputs)


@pytest.mark.parametrize(
    ("size", "reliability", "confidence", "k"),
    [
        (10, 0.95, 0.95, "2.910963"),
        (10, 0.90, 0.95, "2.354640"),
        (20, 0.99, 0.90, "3.051543"),
        (2, 0.99, 0.95, "37.093581"),
    ],
)
def test_reference_factors(size, reliability, confidence, k):
    plan = relicli.n0(measured=True, tests=size, reliability=reliability, confidence=confidence)
    assert plan.rows[0]["k_factor"] == reference(k)


@pytest.mark.parametrize(
    ("limits", "confidence", "bound"),
    [("..3", 0.95, "0.988551"), ("-3..", 0.95, "0.988551"), ("-3..3.5", 0.9, "0.991419")],
)
def test_reference_bounds(limits, confidence, bound):
    assert summary(30, limits, confidence=confidence).rows[0]["lower_bound"] == reference(bound)


def test_the_two_risk_plan_is_the_smallest_that_keeps_both():
    (row,) = relicli.n0(measured=True, reliability=0.9, good=0.975, producer_risk=0.05).rows
    assert (row["tests"], row["k_factor"]) == (43, reference("1.58480"))

    def producer_risk(size):
        target, good = stats.norm.ppf([0.9, 0.975]) * size**0.5
        return stats.nct.cdf(stats.nct.ppf(0.9, size - 1, target), size - 1, good)

    assert row["producer_risk"] == pytest.approx(producer_risk(43), rel=1e-6)
    assert producer_risk(43) <= 0.05 < producer_risk(42)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("size", "k", "risk"),
    [(2, 1e6, "1e-4"), (3, 40, "1e-12"), (30, 60, "0.1"), (30, 9, "1e-25"), (2000, 8, "1e-9")],
)
def test_far_tails_against_mpmath(size, k, risk):
    z = score_bound(size, k, Decimal(risk))
    assert chance_to_pass(size, k, z) == pytest.approx(float(risk), rel=1e-5, abs=0)


def test_a_huge_sample_has_the_factor_of_the_normal_approximation():
    z, size = stats.norm.isf(1e-6), 10**9
    excess = stats.norm.isf(0.1) * math.sqrt((1 + z * z / 2) / size)
    found = k_factor(size, Decimal("0.999999"), Decimal("0.1"))
    assert found - z == pytest.approx(excess, rel=1e-3)


@pytest.mark.slow
@given(
    st.sampled_from([2, 3, 10, 59, 5000]),
    st.sampled_from(["0.2", "0.5", "0.9", "0.999", "0.999999999999"]),
    st.sampled_from(["0.3", "0.6", "0.95", "0.999999"]),
)
def test_bound_accepts_a_plan_that_is_met_and_not_one_just_missed(size, reliability, confidence):
    plan = relicli.n0(measured=True, tests=size, reliability=reliability, confidence=confidence)
    k, printed = plan.rows[0]["k_factor"], re.search(r"at least (\S+)", plan.answer)[1]
    verdicts = [
        summary(size, f"..{margin}", confidence=confidence, require=reliability).verdict
        for margin in (printed, k, k - 1e-6 * (1 + abs(k)))
    ]
    assert verdicts == ["accept", "accept", "adjust"]


def test_values_and_their_summary_show_the_same():
    (row,) = relicli.bound(data=column(7 + 2 * ideal(30)), limits="1..14").rows
    assert row["lower_bound"] == reference("0.991419")
    assert row["free_bound"] == pytest.approx(0.1 ** (1 / 30))
    assert row["estimate"] == pytest.approx(stats.norm.cdf(3.5) - stats.norm.cdf(-3))
    assert (row["ppk"], row["law_rejected"], row["guaranteed"]) == (1, False, True)
    passing = stats.nct.sf(3 * 30**0.5, 29, 3 * row["ppk_lower"] * 30**0.5)
    assert passing == pytest.approx(0.1)


def test_a_mean_beyond_a_limit_shows_next_to_nothing():
    assert summary(30, "5..6").rows[0]["lower_bound"] < 1e-8
    z = stats.norm.ppf(summary(30, "2..").rows[0]["lower_bound"])
    assert stats.nct.sf(-2 * 30**0.5, 29, z * 30**0.5) == pytest.approx(0.1)


def test_a_mean_on_the_limit_is_a_bound_on_the_mean():
    expected = stats.norm.cdf(stats.norm.ppf(0.1) / 2**0.5)
    assert summary(2, "0..").rows[0]["lower_bound"] == pytest.approx(expected)


def test_a_skewed_sample_is_judged_by_its_count_unless_a_law_is_named():
    asked = {"data": f"{SKEWED}#x", "limits": "..320", "require": 0.999}
    unnamed, normal, lognormal = (
        relicli.bound(**asked, model=model) for model in (None, "normal", "lognormal")
    )
    assert (unnamed.verdict, unnamed.rows[0]["lower_bound"]) == ("adjust", reference("0.926119"))
    assert "not normal" in unnamed.answer
    assert unnamed.rows[0]["ppk_lower"] is None
    assert (normal.verdict, "do not look normal" in normal.warnings[0]) == ("accept", True)
    assert lognormal.rows[0]["lower_bound"] == reference("0.988596")
    assert "lognormal distribution" in lognormal.answer
    assert lognormal.warnings == unnamed.warnings == []


def test_a_rejected_law_still_counts_where_it_shows_less():
    (row,) = relicli.bound(data=column(np.linspace(0, 1, 400)), limits="..1").rows
    assert row["law_rejected"]
    assert row["lower_bound"] == row["model_bound"] < 0.96 < row["free_bound"]


@pytest.mark.parametrize("model", [None, "normal"])
def test_outliers_that_the_test_of_the_law_misses_are_not_explained_away(model):
    result = relicli.bound(
        data=column([*ideal(2000), 5.1, 5.2]), limits="..5", model=model, require=0.9999
    )
    (row,) = result.rows
    assert (row["law_p_value"] > 0.05, row["model_bound"] > 0.9999) == (True, True)
    assert (result.verdict, row["failures"]) == ("adjust", 2)
    assert row["lower_bound"] == pytest.approx(stats.beta.ppf(0.1, 2000, 3))


def test_the_free_model_is_a_success_run_in_which_a_value_on_a_limit_passes():
    asked = {"data": column(range(1, 21)), "model": "free", "require": 0.9}
    (row,) = relicli.bound(**asked, limits="1..20").rows
    assert (row["verdict"], row["more_tests"]) == ("continue", 2)  # 0.9²² < 0.1 < 0.9²¹
    (row,) = relicli.bound(**asked, limits="2..19").rows
    assert (row["verdict"], row["failures"]) == ("adjust", 2)


@pytest.mark.slow
@pytest.mark.parametrize("size", [8, 40])
def test_the_test_of_the_law_has_uniform_p_values(size):
    samples = np.random.default_rng(3).normal(size=(3000, size))
    p_values = np.array([Sample.of(values).p_value() for values in samples])
    for level, within in ((0.05, 0.015), (0.3, 0.04), (0.7, 0.05), (0.93, 0.04)):
        assert np.mean(p_values < level) == pytest.approx(level, abs=within)


def with_statistic(modified, n=10):
    """Skewed just enough for Anderson and Darling's statistic, as Stephens modified it."""

    def excess(skew):
        shares = stats.norm.cdf(stats.zscore(np.exp(skew * ideal(n)), ddof=1))
        plain = -n - np.mean(np.arange(1, 2 * n, 2) * np.log(shares * (1 - shares[::-1])))
        return plain * (1 + 0.75 / n + 2.25 / n**2) - modified

    return np.exp(optimize.brentq(excess, 0.01, 5) * ideal(n))


@pytest.mark.parametrize(("critical", "level"), [(0.631, 0.1), (0.752, 0.05), (1.035, 0.01)])
def test_the_p_value_at_the_critical_values(critical, level):
    assert Sample.of(with_statistic(critical)).p_value() == pytest.approx(level, rel=0.02)


@pytest.mark.parametrize(("modified", "method"), [(0.74, "normal"), (0.76, "free")])
def test_the_law_is_dropped_at_five_per_cent(modified, method):
    (row,) = relicli.bound(data=column(with_statistic(modified)), limits="..50").rows
    assert row["method"] == method


def test_limits_that_are_times_meet_a_column_in_its_own_unit():
    data = column(60 + 10 * ideal(30), "delay (s)")
    for limit in ("..1.5min", "..90"):
        result = relicli.bound(data=data, limits=limit, confidence=0.95)
        assert result.rows[0]["lower_bound"] == reference("0.988551")


def test_digits_that_floats_lose_never_add_to_the_margin():
    """The limit is 2.6 deviations away, but its nearest float is 4 away."""
    result = relicli.bound(tests=30, mean="1e16", sd=0.5, limits="..10000000000000001.3")
    assert result.rows[0]["lower_bound"] <= summary(30, "..2.6").rows[0]["lower_bound"]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("bound --data m.csv#one --limits ..5", ["m.csv, column one", "needs 2 values"]),
        ("bound --data m.csv#same --limits ..5", ["m.csv, column same", "no spread"]),
        ("bound --data m.csv#x --limits 5..1", ["--limits", "lower limit first"]),
        ("bound --data m.csv#x", ["--limits is missing"]),
        ("bound --data m.csv#x --limits ..5 --model lognormal", ["--model", "hold -1"]),
        ("bound --data m.csv#x --limits ..5s", ["--limits", "has no unit"]),
        ("bound --data m.csv#x --limits ..5 --tests 3", ["--tests", "does not go with --data"]),
        ("bound --tests 1 --mean 0 --sd 1 --limits ..5", ["--tests", "from 2 to"]),
        ("bound --tests 9 --mean 0 --sd 0 --limits ..5", ["--sd", "above 0"]),
        ("bound --mean 0 --limits ..5", ["--sd is missing", "--tests is missing"]),
        ("bound --tests 9 --mean 1s --sd 1 --limits ..5s", ["--sd", "give it its unit"]),
        ("bound --tests 9 --mean 0 --sd 1 --limits ..5 --model free", ["--data"]),
        ("n0 -R 0.9 --measured --tests 1", ["--tests", "the least is 2"]),
        ("n0 -R 0.9 --measured --failures 1", ["--failures", "does not go with --measured"]),
        ("n0 -R 0.9 --measured --good 0.9000001 --producer-risk 0.1", ["--good", "takes over"]),
    ],
)
def test_refusals(run, line, words):
    write("m.csv", "x,same,one\n-1,2,3\n0,2,\n4,2,\n")
    run(line).assert_refused(*words)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("line", "label"),
    [
        (f"bound --data {SKEWED} --limits 0..320 --model lognormal", "Lognormal probability plot"),
        ("bound --tests 9 --mean 0 --sd 1 --limits -50..2", "fitted normal"),
        ("n0 -R 0.9 --measured --tests 10 --good 0.99", "10 values, k 2.066"),
    ],
)
def test_plots(run, line, label):
    assert run(line, "--plot", "a.svg").status == 0
    assert label in Path("a.svg").read_text("utf-8")


def test_a_capability_index_is_not_taken_for_a_share(run):
    line = "bound --tests 30 --mean 0 --sd 1 --limits ..5 --require 1.33"
    run(line).assert_refused("ppk_lower")


def test_limits_with_a_unit_of_time_are_brought_to_the_columns(run):
    write("a.csv", "latency (ms)\n199\n201\n205\n198\n")
    timed, bare = (run(f"bound --data a.csv --format json --limits ..{x}") for x in ("0.205s", 205))
    assert timed.json["rows"] == bare.json["rows"]
    assert "205 ms or less" in timed.json["answer"]


def test_python_may_leave_out_a_limit_by_none():
    asked = {"tests": 30, "mean": 0, "sd": 1, "confidence": 0.95}
    assert relicli.bound(**asked, limits=(None, 3)).rows[0]["lower_bound"] == reference("0.988551")


@pytest.mark.parametrize(
    ("short", "keys"), [("-3..3.5", {"low": -3, "High": 3.5}), ("..3", {"low": None, "high": 3})]
)
def test_limits_may_be_a_mapping(short, keys):
    assert summary(30, keys).rows == summary(30, short).rows
    keyed = LIMITS_KIND.keyed(from_python(short)).value
    assert {key: float(end.text()) for key, end in keyed.items()} == {
        key.lower(): end for key, end in keys.items() if end
    }


@pytest.mark.parametrize(
    ("keys", "words"),
    [({}, "no limit is given"), ({"hi": 3}, "unknown key"), ({"low": 3, "high": 2}, "no room")],
)
def test_a_bad_mapping_of_limits(keys, words):
    with pytest.raises(relicli.InputError, match=words):
        summary(30, keys)
