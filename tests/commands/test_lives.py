"""bound --life-data. All lives are made up."""

import math
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import relicli
from tests.conftest import reference, write
from tests.core.test_life import CENSORED, COMPLETE, FIVE_OF_SIXTY, LATE, rows

UNEQUAL = rows([300, 900], [500, 500, 800, (1000, 3)])


def file_of(lives):
    lines = (f"{age:.17g},{int(failed)},{count},{entry}\n" for age, failed, count, entry in lives)
    return write("lives.csv", "time,failed,count,entry\n" + "".join(lines))


def bound(lives, mission, **inputs):
    return relicli.bound(life_data=file_of(lives), mission=mission, **inputs)


@pytest.mark.parametrize(
    ("lives", "mission", "inputs", "expected", "guaranteed"),
    [
        (COMPLETE, 100, {}, "0.7827", True),
        (FIVE_OF_SIXTY, 1000, {}, "0.98518", True),
        (UNEQUAL, 200, {"shape": 1.5}, "0.916223", False),
        (rows([], [(500, 10)]), 200, {"shape": 2, "confidence": 0.95}, "0.953199", True),
    ],
)
def test_reference_bounds(lives, mission, inputs, expected, guaranteed):
    result = bound(lives, mission, **inputs)
    assert result.rows[0]["lower_bound"] == reference(expected)
    assert result.rows[0]["guaranteed"] is guaranteed
    assert "Assuming a Weibull life" in result.answer


def test_the_row_holds_the_fit_and_the_bound_is_what_is_judged():
    result = bound(COMPLETE, 100, require=0.9)
    (row,) = result.rows
    assert (row["shape_low"], row["shape_high"]) == (reference("0.980"), reference("3.022"))
    law = stats.weibull_min(2.3155, scale=480.38)
    assert (row["estimate"], row["b10_life"]) == pytest.approx((law.sf(100), law.ppf(0.1)), 1e-4)
    assert (row["estimate"] > 0.9, result.verdict) == (True, "adjust")


@pytest.mark.parametrize("shape", [None, 1.5])
def test_the_bound_at_the_b10_bound_is_ninety_per_cent(shape):
    b10 = bound(CENSORED, 100, shape=shape).rows[0]["b10_lower"]
    assert bound(CENSORED, b10, shape=shape).rows[0]["lower_bound"] == pytest.approx(0.9)


@pytest.mark.parametrize(
    "lives",
    [
        CENSORED,
        rows([120, 340, 560], [410]),
        rows([120, 340, 340, 560]),
        rows([120, 340]) + rows([560], entry=100),
    ],
)
def test_other_censoring_is_not_called_proved(lives):
    assert bound(lives, 100).rows[0]["guaranteed"] is False


def test_weibayes_counts_only_the_time_that_was_watched():
    (row,) = bound(rows([], [(500, 10)], entry=300), 200, shape=2).rows
    assert row["lower_bound"] == pytest.approx(0.1 ** (200**2 / (10 * (500**2 - 300**2))))


def test_weibayes_accepts_the_plan_of_n0_and_says_how_much_is_missing():
    asked = {"shape": 2, "confidence": 0.9}
    time = relicli.n0(reliability=0.95, mission=100, tests=6, **asked).rows[0]["test_time"]
    verdicts = [
        bound(rows([], [(time * share, 6)]), 100, require=0.95, **asked).verdict
        for share in (1 + 1e-9, 1 - 1e-6)
    ]
    assert verdicts == ["accept", "continue"]
    half = bound(rows([], [(time / 2, 6)]), 100, require=0.95, **asked)
    assert "Run each unit to 2.001 times its age" in half.answer


def test_early_failures_that_the_law_cannot_explain_are_not_explained_away():
    worn = 1000 * (-np.log1p(-(np.arange(200) + 0.5) / 200)) ** (1 / 8)
    result = bound(rows([150, 170, 180, 190, *worn], [100]), 200, require=0.999)
    (row,) = result.rows
    assert (row["model_bound"] > 0.999, result.verdict, row["b10_lower"]) == (True, "adjust", None)
    assert row["lower_bound"] == pytest.approx(stats.beta.ppf(0.1, 200, 6))


def test_the_free_bound_counts_only_units_that_were_watched_from_new():
    """A late entrant is there because it survived. At the mission's end, only a failure fails."""
    lives = rows([100, 150, 300], [50, (100, 6)]) + rows([400], [(500, 40)], entry=200)
    assert bound(lives, 100).rows[0]["free_bound"] == pytest.approx(stats.beta.ppf(0.1, 8, 3))


def test_young_units_are_no_evidence_against_the_law():
    (row,) = bound(FIVE_OF_SIXTY + rows([], [(1, 500)]), 1000).rows
    assert row["lower_bound"] == pytest.approx(0.98518, abs=0.003)


@pytest.mark.parametrize(
    ("lives", "mission", "shape", "words"),
    [
        (COMPLETE, 800, None, "beyond the oldest unit"),
        (COMPLETE, 100, 8, "not 8; leave the shape out"),
        (rows([31, 33, 36, 41, 48], [45], entry=30), 35, None, "watched from new"),
    ],
)
def test_doubts(lives, mission, shape, words):
    assert any(words in warning for warning in bound(lives, mission, shape=shape).warnings)
    assert bound(COMPLETE, 100, shape=shape and 2).warnings == []


@pytest.mark.slow
@given(st.floats(-20, 20), st.floats(0.2, 30))
def test_the_unit_of_time_and_a_power_of_it_change_no_reliability(exponent, power):
    def changed(age):
        return 10**exponent * (age / 40) ** (1 / power)

    lives = [(changed(age), *state, entry and changed(entry)) for age, *state, entry in LATE]
    assert bound(lives, changed(5)).rows[0]["lower_bound"] == pytest.approx(
        bound(LATE, 5).rows[0]["lower_bound"], rel=1e-6
    )


@pytest.mark.parametrize(
    ("lives", "options", "words"),
    [
        (UNEQUAL, "--mission 1", ["lives.csv", "at least 3 failures", "--shape"]),
        (rows([5, 5, 5]), "--mission 1", ["about one time"]),
        (rows([], [0]), "--mission 1 --shape 2", ["no unit has run"]),
        (COMPLETE, "", ["--mission is missing"]),
        (COMPLETE, "--mission 1 --test-time 5", ["does not go with --life-data"]),
        (COMPLETE, "--mission 1 --risk 1e-12", ["less extreme confidence"]),
    ],
)
def test_refusals(run, lives, options, words):
    run(f"bound --life-data {file_of(lives)} {options}").assert_refused(*words)


def test_a_bare_mission_is_not_taken_for_hours_beside_ages_in_days(run):
    write("a.csv", "time (days),failed\n120,1\n340,1\n410,1\n560,1\n700,1\n")
    line = "bound --life-data a.csv --mission 100"
    run(line, "--require", 0.5).assert_refused("--mission", "has no unit")
    assert (run(line).status, "has no unit" in run(line).err) == (0, True)
    found = run("bound --life-data a.csv --mission 100d --get lower_bound")
    assert float(found.out) == reference("0.7827")


def test_columns_and_a_choice_of_rows(run):
    lines = "".join(f"A,{age},0\nB,1,0\n" for age, *_ in COMPLETE)
    write("a.csv", "site,run,alive\n" + lines)
    layout = "--column time=run --column censored=alive --where site=A"
    found = run(f"bound --life-data a.csv --mission 100 {layout} --get lower_bound")
    assert float(found.out) == reference("0.7827")


def test_a_mission_far_from_the_data_is_neither_certain_nor_a_fault():
    assert 0.999 < bound(COMPLETE, 1e-25).rows[0]["lower_bound"] < 1
    assert bound(COMPLETE, 1e25).rows[0]["lower_bound"] < math.exp(-100)


@pytest.mark.slow
@pytest.mark.parametrize(("lives", "options"), [(LATE, ""), (rows([], [(50, 9)]), "--shape 2")])
def test_the_probability_plot(run, lives, options):
    line = f"bound --life-data {file_of(lives)} --mission 5 --require 0.1 {options} --plot a.svg"
    assert run(line).status == 0
    assert "upper bound, 90%" in Path("a.svg").read_text("utf-8")
