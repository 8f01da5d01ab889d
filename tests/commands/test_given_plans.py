"""Plans that are given, acceptance sampling, and lists of sizes. Reference values are SciPy's."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import relicli
from tests.conftest import reference


def row(**inputs):
    (only,) = relicli.n0(**inputs).rows
    return only


def test_reference_values():
    plan = row(tests=68, failures=2)
    assert (plan["aql"], plan["rql"]) == (reference("0.0121313"), reference("0.0763771"))
    plan = row(tests=20, failures=1, reliability="90%")
    assert (plan["confidence"], plan["consumer_risk"]) == (
        reference("0.608253"),
        reference("0.391747"),
    )
    assert row(tests=13, failures=3, good="89.4%")["producer_risk"] == reference("0.0412110")


@given(st.integers(1, 5000), st.floats(0, 0.999), st.sampled_from([0.01, 0.1, 0.3]))
def test_the_qualities_and_the_curve_are_binomial(tests, share, risk):
    failures = int(share * tests)
    plan = row(tests=tests, failures=failures, risk=risk, producer_risk=risk / 2)
    accepted = stats.binom.cdf(failures, tests, [plan["aql"], plan["rql"]])
    assert accepted == pytest.approx([1 - risk / 2, risk], rel=1e-8)
    bad, chances = np.array([list(p.values()) for p in plan["operating_characteristic"]]).T
    assert chances == pytest.approx(stats.binom.cdf(failures, tests, bad), rel=1e-9, abs=1e-12)
    assert (chances[0] > 0.95, chances[-1] < 0.05, 5 <= len(bad) <= 15) == (True, True, True)


@given(st.integers(2, 400), st.data())
def test_a_lot_against_a_scan_of_its_bad_items(lot, data):
    tests = data.draw(st.integers(1, lot))
    failures = data.draw(st.integers(0, tests - 1))
    risks = {"risk": 0.1001, "producer_risk": 0.0501}  # no ties, which floats cannot settle
    plan = row(tests=tests, failures=failures, lot=lot, reliability=0.8, good=0.9, **risks)
    accepted = stats.hypergeom.cdf(failures, lot, np.arange(lot + 1), tests)
    assert plan["aql"] * lot == pytest.approx(np.flatnonzero(accepted >= 0.9499)[-1])
    assert plan["rql"] * lot == pytest.approx(np.flatnonzero(accepted <= 0.1001)[0])
    assert (plan["consumer_risk"], plan["producer_risk"]) == pytest.approx(
        (accepted[lot // 5 + 1], 1 - accepted[lot // 10]), abs=1e-10
    )
    for point in plan["operating_characteristic"]:
        assert point["accepted"] == pytest.approx(accepted[round(point["unreliability"] * lot)])


@given(st.integers(2, 3000), st.integers(0, 5), st.sampled_from([0.9, 0.99, 0.999]))
def test_bound_accepts_at_the_confidence_reached_and_not_beyond(tests, failures, target):
    asked = {"tests": tests + failures, "failures": failures}
    risk = row(**asked, reliability=target)["consumer_risk"]
    if 1e-12 < risk < 0.99:
        verdicts = [
            relicli.bound(**asked, require=target, risk=f"{share * risk:.28f}").verdict == "accept"
            for share in (1 + 1e-9, 1 - 1e-9)
        ]
        assert verdicts == [True, False]
    assert risk == pytest.approx(stats.binom.cdf(failures, tests + failures, 1 - target))


def test_the_confidence_reached_is_never_certainty(run):
    assert "at 99.99% confidence" in run("n0 --tests 9000 --failures 0 -R 90%").prose


@pytest.mark.parametrize(
    ("options", "plan"),
    [
        ("--aql 1.5 --ltpd 8.2", (80, 3)),
        ("--aql 1% --rql 5%", (132, 3)),
        ("--aql 1 -R 95%", (132, 3)),
        ("--ltpd 5", (45, 0)),
        ("--ltpd 5 --aql 1 --failures 1", (77, 1)),
        ("--ltpd 5 --tests 132", (132, 3)),
    ],
)
def test_acceptance_sampling(run, options, plan):
    (found,) = run(f"n0 {options} --strict --format json").json["rows"]
    assert (found["tests"], found["failures"]) == plan


def test_a_bare_number_is_a_percentage_and_the_answer_says_so(run):
    assert (
        "AQL of 0.015 is read as a percentage: 0.015% bad" in run("n0 --aql 0.015 --ltpd 1").prose
    )
    assert "read as" not in run("n0 --aql 0.015% --ltpd 1%").prose


def test_a_lot_right_at_the_ltpd_is_rejected():
    accepted = stats.hypergeom.cdf(0, 200, [[10], [11]], np.arange(201))
    found = [row(lot=200, **asked)["tests"] for asked in ({"ltpd": 5}, {"reliability": 0.95})]
    assert found == list((accepted > 0.1).sum(axis=1))


def test_the_table_of_units_against_weeks():
    life = {"reliability": 0.9, "shape": 2, "mission": "10w"}
    units = [r["tests"] for r in relicli.n0(**life, test_time="5w,10w,20w").rows]
    assert units == [math.ceil(math.log(0.1) / math.log(0.9) / m**2) for m in (0.5, 1, 2)]
    weeks = [r["test_time"] for r in relicli.n0(**life, tests="4..6", time_unit="w").rows]
    assert weeks == pytest.approx([10 * math.sqrt(math.log(0.1, 0.9) / n) for n in (4, 5, 6)])
    hours = [r["unit_time"] for r in relicli.n0(mtbf=100, tests=[1, 5]).rows]
    assert hours == pytest.approx([100 * math.log(10), 20 * math.log(10)])
    rows = relicli.n0(reliability=0.95, confidence=0.95, tests=[59, 93, 124]).rows
    assert [r["failures"] for r in rows] == [0, 1, 2]


@pytest.mark.parametrize(
    ("key", "text", "value"),
    [
        ("tests", "1,500", 1500),
        ("tests", "20,000", 20_000),
        ("tests", "12,500", 12_500),
        ("tests", "50, 100", [50, 100]),
        ("tests", "10,20", [10, 20]),
        ("test_time", "2,5h", 2.5),
        ("test_time", "24,48", 24.48),
        ("test_time", "24h,48h", [24, 48]),
    ],
)
def test_a_comma_within_one_size_makes_no_list(key, text, value):
    assert relicli.n0(mtbf=9, **{key: text}).inputs[key] == value


def test_one_size_that_may_be_a_list_is_questioned(run):
    run("n0 --mtbf 9 --tests 50,100 --strict").assert_refused("read as 50100", "'50, 100'")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--aql 1.5", "no look-up in ANSI Z1.4"),
        ("--aql 1.5 --lot 1000", "no look-up in ANSI Z1.4"),
        ("--aql 8 --ltpd 2", "no better than the LTPD"),
        ("--ltpd 5 -R 0.9", "give one of them"),
        ("--ltpd 100", "no percentage"),
        ("--tests 5 --failures 5", "allow at most 4"),
        ("--tests 50 --lot 20", "test at most 20"),
        ("--tests 20 --failures 1 -R 0.9 --good 0.8", "no better than the target"),
        ("--tests 10..900 --failures 0..1", "1,782 rows"),
    ],
)
def test_refusals(run, options, words):
    run(f"n0 {options}").assert_refused(words)
