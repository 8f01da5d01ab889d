"""Questions as people put them. Reference values were computed apart from the product."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import relicli
from tests.conftest import reference


@pytest.mark.parametrize(
    ("options", "lower", "upper"),
    [
        ("--tests 20 --failures 1 -C 95%", "0.751267", "0.998735"),
        ("--time 800h --failures 2", "127.069", "2251.23"),
    ],
)
def test_reference_intervals(run, options, lower, upper):
    (row,) = run(f"bound {options} --two-sided --format json").json["rows"]
    assert (row["lower_bound"], row["upper_bound"]) == (reference(lower), reference(upper))


@pytest.mark.slow
@given(st.integers(1, 400), st.data())
def test_an_interval_is_scipys(tests, data):
    failures = data.draw(st.integers(0, tests))
    (row,) = relicli.bound(tests=tests, failures=failures, two_sided=True).rows
    expected = stats.binomtest(tests - failures, tests).proportion_ci(0.9)
    assert (row["lower_bound"], row["upper_bound"]) == pytest.approx(tuple(expected), abs=1e-9)


def test_an_interval_is_printed_outward_and_judged_by_its_lower_end(run):
    outcome = run("bound --tests 20 --failures 1 -C 95% --two-sided --require 0.77")
    assert "from 75.1267% to 99.8735% at 95% confidence" in outcome.prose
    assert outcome.status == 1
    assert run("bound --time 9 --two-sided --get upper_bound").out == "null\n"
    run("bound --series 5,6 --two-sided").assert_refused("for one item")


@pytest.mark.parametrize(
    ("options", "field", "value"),
    [
        ("-R 0.95 -C 0.95 --tests 100", "failures", 1),
        ("--unreliability 1/500 -C 99%", "tests", 2301),
        ("-R 499/500 -C 99%", "tests", 2301),
        ("--unreliability 0.2% -C 99%", "tests", 2301),
        ("-R 100% -C 95% --lot 400", "tests", 380),
    ],
)
def test_reference_plans(run, options, field, value):
    outcome = run(f"n0 {options} --get {field}")
    assert (outcome.out, outcome.err) == (f"{value}\n", "")


@given(st.integers(50, 3000), st.sampled_from([0.8, 0.9, 0.95]))
def test_the_failures_allowed_are_the_most_that_bound_accepts(tests, target):
    allowed = relicli.n0(reliability=target, tests=tests).rows[0]["failures"]
    within, over = stats.binom.cdf([allowed, allowed + 1], tests, 1 - target)
    assert within <= 0.1 < over
    verdicts = [
        relicli.bound(tests=tests, failures=allowed + more, require=target).verdict
        for more in (0, 1)
    ]
    assert verdicts == ["accept", "adjust"]


def test_a_whole_lot_is_accepted_by_the_plan_for_it_alone(run):
    statuses = [
        run(f"bound --tests {n} --lot 400 -C 95% --require 100%").status for n in (380, 379)
    ]
    assert statuses == [0, 3]
    run("n0 -R 100%").assert_refused("strictly between")
    run("n0 -R 0 --lot 5").assert_refused("asks nothing")


def test_a_fraction_without_a_last_decimal_is_rounded_to_the_stricter_side():
    for asked in ({"reliability": "2/3"}, {"unreliability": "1/3"}):
        assert 2 / 3 < relicli.n0(**asked).rows[0]["reliability"] < 2 / 3 + 1e-11


@pytest.mark.parametrize("line", ["n0 -R 0.002", "bound --tests 5 --require 0.002"])
def test_a_small_reliability_may_be_a_failure_probability(run, line):
    assert "if it is a failure probability, give 0.998" in run(line).err
    run(line, "--strict").assert_refused("0.998", "--strict")
