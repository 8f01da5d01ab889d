"""bound --life-data. All lives are made up."""

import math
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import relicli
from relicli.errors import TooLittleData
from tests.conftest import reference, write
from tests.core.test_life import CENSORED, COMPLETE, FIVE_OF_SIXTY, LATE, WARRANTY, rows

UNEQUAL = rows([300, 900], [500, 500, 800, (1000, 3)])
OLDEST_FAILED = rows([5000], [(1000, 20)])
WORN = 1000 * (-np.log1p(-(np.arange(200) + 0.5) / 200)) ** (1 / 8)
WEAK_AMONG_WORN = rows([150, 170, 180, 190, *WORN])
DATED_LATE = rows([250, (500, 4), (750, 5), (1000, 9)], [(1000, 11)])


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
        (OLDEST_FAILED, 1000, {"shape": 2}, "0.917192", False),
        (DATED_LATE, 250, {"inspected_every": 250}, "0.9200", False),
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
@pytest.mark.parametrize("confidence", [0.6, 0.99])
def test_the_bound_at_a_b_life_bound_is_the_share_that_survives(shape, confidence):
    asked = {"shape": shape, "confidence": confidence}
    (row,) = bound(CENSORED, 100, b_life="5%", **asked).rows
    for key, surviving in (("b10_lower", 0.9), ("b_life_lower", 0.95)):
        assert bound(CENSORED, row[key], **asked).rows[0]["lower_bound"] == pytest.approx(surviving)


def test_a_b10_life_beyond_the_oldest_unit():
    assert bound(WARRANTY, 1000).rows[0]["b10_lower"] == reference("3688.4")


@pytest.mark.parametrize(("lives", "gammas"), [(UNEQUAL, (3, 2)), (COMPLETE, (5, 5))])
def test_two_sides_of_weibayes_are_those_of_chi_squared(lives, gammas):
    result = bound(lives, 200, shape=2, two_sided=True, confidence=0.8, b_life=0.01)
    (row,) = result.rows
    exposure = sum(count * age**2 for age, _, count, _ in lives)
    rates = np.array([stats.gamma.isf(0.1, gammas[0]), stats.gamma.ppf(0.1, gammas[1])]) / exposure
    assert [row["lower_bound"], row["upper_bound"]] == pytest.approx(np.exp(-rates * 200**2))
    assert [row["b10_lower"], row["b10_upper"]] == pytest.approx(np.sqrt(-np.log(0.9) / rates))
    assert [row["b_life_lower"], row["b_life_upper"]] == pytest.approx(
        np.sqrt(-np.log(0.99) / rates)
    )
    assert (row["confidence"], "The B1 life is from" in result.answer) == (0.8, True)


def test_two_sides_of_a_fit_have_half_the_risk_each():
    (row,) = bound(COMPLETE, 100, two_sided=True, confidence=0.8).rows
    assert (row["lower_bound"], row["shape_low"]) == (reference("0.7827"), reference("0.980"))
    opposite = bound(COMPLETE, 100, confidence=0.1).rows[0]
    assert row["upper_bound"] == pytest.approx(opposite["lower_bound"])


def test_the_table_rounds_each_bound_outward(run):
    line = f"bound --life-data {file_of(COMPLETE)} --shape 2 --b-life 10% -C 80% --two-sided"
    exposure = sum(age**2 for age, *_ in COMPLETE)
    low, high = np.sqrt(-np.log(0.9) * exposure / stats.gamma.ppf([0.9, 0.1], 5))
    shown = re.search(r"B10 life +\S+ +(\S+) +(\S+)", run(line).out).groups()
    assert list(map(float, shown)) == [math.floor(10 * low) / 10, math.ceil(10 * high) / 10]
    assert float(run(line, "--get", "lower_bound").out) == pytest.approx(0.9)


def test_a_shortfall_with_a_failure_is_no_matter_of_running_on():
    assert bound(UNEQUAL, 200, shape=1.5, require=0.99).verdict == "adjust"


def test_with_no_failure_there_is_no_upper_side():
    result = bound(rows([], [(500, 10)]), 200, shape=2, two_sided=True)
    assert (result.rows[0]["upper_bound"], result.rows[0]["b10_upper"]) == (1, None)
    assert "is at least 95.3198%" in result.answer


def test_a_b_life_needs_no_mission_unless_it_is_judged(run):
    line = f"bound --life-data {file_of(WARRANTY)} --b-life 10%"
    found = run(line)
    assert "the B10 life is at least 3688 at 90% confidence" in found.prose
    assert ("reliability" in found.out, "B10 life is beyond the oldest" in found.err) == (
        False,
        True,
    )
    run(line, "--require", 0.9).assert_refused("--mission is missing")


@pytest.mark.parametrize(
    ("acceleration", "factor"), [(4, 4), ("q10:factor=2,use=23C,test=55C", 2**3.2)]
)
def test_acceleration_multiplies_the_ages_and_their_intervals(acceleration, factor):
    result = bound(DATED_LATE, 250 * factor, inspected_every=250, acceleration=acceleration)
    assert result.rows[0]["lower_bound"] == reference("0.9200")
    assert result.rows[0]["scale"] == pytest.approx(1008.3 * factor, rel=1e-4)
    assert result.inputs["acceleration"]["factor"] == pytest.approx(factor)
    assert any("acceleration factor" in note for note in result.notes)


def test_acceleration_multiplies_the_ages_at_entry():
    (row,) = bound(rows([], [(50, 10)], entry=30), 200, shape=2, acceleration=10).rows
    assert row["lower_bound"] == pytest.approx(0.1 ** (200**2 / (10 * (500**2 - 300**2))))


@pytest.mark.parametrize("more", ["", "--acceleration 4"])
def test_failures_dated_by_inspections_fail_a_strict_run_until_they_are_explained(run, more):
    line = f"bound --life-data {file_of(DATED_LATE)} --mission 250h --require 50% --strict {more}"
    assert (run(line).status != 0, "--inspected-every 250h" in run(line).err) == (True, True)
    assert [run(line, "--inspected-every", every).status for every in ("250h", 0)] == [0, 0]


def test_an_inspection_reaches_back_no_further_than_the_entry():
    lives = rows([(150, 2)], [(400, 9)], entry=100)
    bounds = [bound(lives, 50, shape=2, inspected_every=every).rows for every in (50, 900)]
    assert bounds[0] == bounds[1]


@pytest.mark.parametrize(("mission", "doubtful"), [(250, 1), (251, 5), (500, 5), (1001, 30)])
def test_the_free_bound_fails_each_unit_that_was_not_seen_to_outlive_the_mission(mission, doubtful):
    (row,) = bound(DATED_LATE, mission, inspected_every=250).rows
    expected = stats.beta.ppf(0.1, 30 - doubtful, doubtful + 1) if doubtful < 30 else 0
    assert row["free_bound"] == pytest.approx(expected)


def test_a_file_of_intervals():
    write(
        "a.csv",
        "Hours Lower,Hours Upper,Censoring,Count\n0,250,Left,1\n250,500,Interval,4\n"
        "500,750,Interval,5\n750,1000,Interval,9\n1000,,Right,11\n",
    )
    result = relicli.bound(life_data="a.csv", mission="250h")
    (row,) = result.rows
    assert (row["shape"], row["lower_bound"]) == (reference("2.5797"), reference("0.9200"))
    assert (row["guaranteed"], result.warnings) == (False, [])
    for every in (0, "10h"):  # which cannot narrow what the file says
        assert relicli.bound(life_data="a.csv", mission="250h", inspected_every=every).rows == [row]


@pytest.mark.parametrize(
    "lives",
    [
        CENSORED,
        rows([120, 340, 560], [410]),
        rows([120, 340, 340, 560]),
        rows([120, 340]) + rows([560], entry=100),
    ],
)
def test_other_censoring_is_not_called_exact(lives):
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
    steep = bound(rows([], [(500, 10)]), 1e7, shape=100, require=0.99)
    assert "Run each unit to 20637 times" in steep.answer  # 20000·(ln 0.1/(10 ln 0.99))^(1/100)


def test_early_failures_that_a_weibull_life_cannot_explain_are_not_explained_away():
    result = bound(WEAK_AMONG_WORN + rows([], [100]), 200, require=0.999)
    (row,) = result.rows
    assert (row["model_bound"] > 0.999, result.verdict, row["b10_lower"]) == (True, "adjust", None)
    assert row["lower_bound"] == pytest.approx(stats.beta.ppf(0.1, 200, 6))
    (row,) = bound(WEAK_AMONG_WORN + rows([], [100]), 200, two_sided=True).rows
    assert row["upper_bound"] == pytest.approx(stats.beta.isf(0.05, 202, 4))


@pytest.mark.parametrize("mission", [20, 149])
def test_a_mission_just_short_of_such_failures_is_not_accepted_either(mission):
    result = bound(WEAK_AMONG_WORN, mission, require=0.999)
    assert (result.rows[0]["model_bound"] > 0.999, result.verdict) == (True, "adjust")
    assert result.rows[0]["lower_bound"] == pytest.approx(0.1 ** (1 / 204))


@pytest.mark.parametrize("mission", [None, 900])
def test_a_b_life_by_which_far_more_have_failed_is_not_given(mission):
    result = bound(WEAK_AMONG_WORN, mission, b_life="0.1%")
    assert (result.rows[0]["b_life_lower"], "show no B0.1 life" in result.answer) == (None, True)


def test_groups_are_ranked_by_the_b_life_that_was_asked_for():
    lines = (f"{lot},{age * f},1\n" for lot, f in (("a", 2), ("b", 1)) for age, *_ in COMPLETE)
    data = write("a.csv", "lot,time,failed\n" + "".join(lines))
    result = relicli.bound(life_data=data, by="lot", b_life="5%")
    assert [row["item"] for row in result.rows] == ["b", "a"]
    assert "worst is b (B5 life " in result.answer


def test_the_free_bound_counts_only_units_that_were_watched_from_new():
    """A late entrant is there because it survived. At the mission's end, only a failure fails."""
    lives = rows([100, 150, 300], [50, (100, 6)]) + rows([400], [(500, 40)], entry=200)
    assert bound(lives, 100).rows[0]["free_bound"] == pytest.approx(stats.beta.ppf(0.1, 8, 3))


def test_young_units_are_no_evidence_against_the_distribution():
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
        (rows([(9, 5)], [9]), "--mission 1 --inspected-every 3", ["no shape", "--shape"]),
        (rows([(9, 5)]), "--mission 1 --inspected-every 9 --shape 2", ["seen working"]),
        (COMPLETE, "", ["--mission is missing", "--b-life"]),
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
    line = "bound --life-data a.csv --mission 100d --require 0.5 --inspected-every 10"
    run(line).assert_refused("--inspected-every", "has no unit")


def test_a_solved_mission_is_the_b_life_bound():
    found = relicli.bound(life_data=file_of(WARRANTY), require=0.9, solve="mission")
    assert "3688.4" in found.answer


def test_a_part_of_an_acceleration_model_can_be_solved_for():
    """Ten clean units of shape 2 need the ages a for which 10·a² = 200²·ln 0.1/ln 0.99."""
    factor = math.sqrt(200**2 * math.log(0.1) / math.log(0.99) / 10) / 500
    asked = {"shape": 2, "require": 0.99, "acceleration": "q10:factor=3,use=20C,test=30C"}
    found = bound(rows([], [(500, 10)]), 200, solve="acceleration.factor", **asked)
    assert f"{factor:.3f}"[:-1] in found.answer


def test_too_few_failures_leave_a_group_unanswered():
    with pytest.raises(TooLittleData):
        bound(UNEQUAL, 100)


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
@pytest.mark.parametrize(
    ("lives", "options"),
    [(LATE, ""), (rows([], [(50, 9)]), "--shape 2"), (DATED_LATE, "--inspected-every 250")],
)
def test_the_probability_plot(run, lives, options):
    line = f"bound --life-data {file_of(lives)} --mission 5 --require 0.1 {options} --plot a.svg"
    assert run(line).status == 0
    assert "upper bound, 90%" in Path("a.svg").read_text("utf-8")


@pytest.mark.slow
def test_a_fit_loads_none_of_the_slow_parts_of_scipy():
    code = (
        f"import relicli, sys; relicli.bound(life_data='{file_of(DATED_LATE)}', mission=250, "
        "inspected_every=250, two_sided=True); print(*sys.modules)"
    )
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert {name.split(".")[1] for name in loaded.split() if name.startswith("scipy.")} & {
        *("special", "stats", "optimize", "interpolate", "integrate")
    } == {"special"}
