"""Components with their own life test, life data, measurements or known life."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import relicli
from tests.benchmarks import mixed_coverage
from tests.conftest import SAMPLES, reference, write

MOTOR = {"tests": 7, "test_time": "10w", "shape": 2, "acceleration": 4.7}
BOARD = {"tests": 12, "test_time": "1000h", "shape": 3, "acceleration": 10}
FANS = {"life_data": str(SAMPLES / "data/fan_lives.csv")}
VOLTS = {"data": str(SAMPLES / "data/regulator_volts.csv"), "limits": "4.9..5.1"}


def first_row(**inputs):
    return relicli.bound(**inputs).rows[0]


def test_two_life_tests_in_series():
    row = first_row(components={"motor": MOTOR, "board": BOARD}, mission="5000h", confidence=0.8)
    assert (row["lower_bound"], row["limiting"]) == (reference("0.911928"), "motor")
    assert (row["tests"], row["guaranteed"]) == (19, True)
    assert [(c["test_time"], c["acceleration"]) for c in row["components"]] == [
        (1680, 4.7),
        (1000, 10),
    ]


def test_a_known_life_is_taken_over_its_hours_of_use():
    life = {"life": "weibull:shape=1.73,scale=6009h", "acceleration": 4}
    result = relicli.bound(components={"pump": life}, mission="2y")
    assert result.rows[0]["lower_bound"] == reference("0.560650")
    assert result.answer.startswith("By the figures given")


def test_a_rate_that_is_known_for_a_cooler_part_rises_in_use_with_no_warning():
    rated = {"rate": "0.7 FIT", "acceleration": "arrhenius:energy=0.7eV,use=85C,test=55C"}
    result = relicli.bound(components={"chip": rated}, mission="1e6h")
    assert 1e9 * result.rows[0]["components"][0]["rate"] == reference("5.5670")
    assert result.rows[0]["lower_bound"] == pytest.approx(math.exp(-5.5670e-3), abs=1e-7)
    assert not result.warnings


def test_an_accelerated_running_time_is_counted_and_planned_in_its_own_hours():
    psu = {"time": "500h", "acceleration": 10}
    row = first_row(components={"psu": psu}, mission="100h", require=0.99)
    assert row["lower_bound"] == pytest.approx(0.1 ** (1 / 50))
    assert row["components"][0]["time"] == 500
    assert 500 + row["more_time"] == pytest.approx(10 * math.log(0.1) / math.log(0.99), rel=1e-3)


def test_the_life_test_at_the_top_is_that_of_each_component_with_none_of_its_own():
    test = {"test_time": "1000h", "shape": 3, "acceleration": 10}
    common = {"structure": "parallel", "mission": "20000h"}
    own = first_row(components={"a": MOTOR, "b": BOARD}, **common)
    assert first_row(components={"a": MOTOR, "b": 12}, **test, **common) == own


@pytest.mark.parametrize("plan", ["fixed", "first-failure", "anytime"])
def test_the_units_to_go_are_just_enough(plan):
    def judged(units):
        parts = {"motor": MOTOR | {"tests": units}, "board": BOARD | {"tests": 100}}
        return first_row(components=parts, mission="5000h", require=0.97, plan=plan)

    motor, board = (part["more_tests"] for part in judged(7)["components"])
    assert board == 0
    assert [judged(7 + motor + n)["verdict"] for n in (-1, 0)] == ["continue", "accept"]


def test_clean_units_that_were_tested_too_briefly_are_not_accepted_by_their_count():
    brief = {"tests": 30, "test_time": "10h", "shape": 2}
    parts = {"a": brief, "b": 30}
    row = first_row(components=parts, mission="100h", require=0.9, plan="first-failure")
    assert (row["lower_bound"], row["verdict"]) == (pytest.approx(0.1 ** (1 / 0.3)), "continue")


def test_data_enter_by_their_own_bounds_with_the_counted_components_as_one_more():
    each = 0.9 ** (1 / 3)
    parts = {"fan": FANS, "regulator": VOLTS, "a": 40, "b": 60}
    row = first_row(components=parts, mission="500h")
    fan = first_row(**FANS, mission="500h", confidence=each)["lower_bound"]
    regulator = first_row(**VOLTS, confidence=each)["lower_bound"]
    assert row["lower_bound"] == pytest.approx(fan * regulator * (1 - each) ** (1 / 40))
    assert [part.get("lower_bound") for part in row["components"]] == [
        pytest.approx(fan),
        pytest.approx(regulator),
        None,
        None,
    ]


def test_data_beside_known_figures_alone_keep_the_whole_risk():
    row = first_row(components={"fan": FANS, "mains": "reliability=0.9"}, mission="500h")
    alone = first_row(**FANS, mission="500h")
    assert row["lower_bound"] == pytest.approx(0.9 * alone["lower_bound"])
    assert row["estimate"] == pytest.approx(0.9 * alone["estimate"])


def test_one_approximate_bound_makes_the_systems_approximate():
    write("field.csv", "time,failed\n90,no\n150,yes\n200,no\n420,yes\n510,yes\n640,yes\n900,no\n")
    parts = {"a": {"life_data": "field.csv"}, "b": 50, "exact": VOLTS}
    result = relicli.bound(components=parts, mission=50)
    assert not result.rows[0]["guaranteed"]
    assert "approximately" in result.answer


@pytest.mark.parametrize(("state", "verdict"), [("no", "continue"), ("yes", "adjust")])
def test_no_other_test_makes_up_for_data_that_fall_short(state, verdict):
    write("few.csv", f"time,failed\n100,no\n120,no\n130,{state}\n")
    parts = {"cell": {"life_data": "few.csv", "shape": 2}, "psu": 500}
    result = relicli.bound(components=parts, mission=100, require=0.95)
    assert (result.verdict, result.rows[0]["more_tests"]) == (verdict, None)
    assert "the data of cell would allow only" in result.answer


@pytest.mark.slow
@pytest.mark.parametrize("truth", list(mixed_coverage.TRUTHS)[:3])
def test_mixed_evidence_keeps_its_risk(truth):
    """One of three components is weak, and its bound misses about as often as its share allows."""
    samples, risk = 60, 0.9
    share = stats.binom(samples, 1 - (1 - risk) ** (1 / 3))
    assert share.ppf(1e-4) <= mixed_coverage.misses(truth, samples, risk) <= share.isf(1e-3)


def test_a_life_test_at_the_top_that_serves_no_component_is_refused(run):
    write("a.yaml", "mission: 100h\ncomponents: {a: {tests: 5, test_time: 200h, shape: 2}}")
    run("bound a.yaml --shape 1 --test-time 10h --acceleration 0.1").assert_refused("one place")


def test_a_life_test_too_short_for_any_plan_is_named_as_the_cause():
    parts = {"a": {"tests": 5, "test_time": 20, "sigma": 0.05}, "b": 50}
    answer = relicli.bound(components=parts, mission=100, require=0.8).answer
    assert "The life tests leave so little room" in answer


def test_a_list_of_components_is_the_same_as_a_mapping():
    listed = [{"name": "motor", **MOTOR}, {"name": "psu", "tests": 50, "failures": 1}]
    mapped = {"motor": MOTOR, "psu": "49/50"}
    assert first_row(components=listed, mission=500) == first_row(components=mapped, mission=500)


@pytest.mark.parametrize(
    ("psu", "key", "solved"),
    [
        ("20", "tests", math.ceil(math.log(0.1) / math.log(0.99))),
        ("500h", "time", 100 * math.log(0.1) / math.log(0.99)),
        ("rate=500FIT", "rate", -math.log(0.99) / 100),
        ("reliability=0.9", "reliability", 0.99),
    ],
)
def test_a_short_spelling_can_be_solved_for(psu, key, solved):
    parts = {"psu": psu, "cable": "rate=0/h"}
    row = first_row(components=parts, mission="100h", require=0.99, solve=f"components.psu.{key}")
    assert row["solved"] == pytest.approx(solved, rel=1e-4)


@pytest.mark.parametrize(
    ("component", "words"),
    [
        ("{tests: 7, shape: 2}", "psu.shape: needs test_time"),
        ("{tests: 7, acceleration: 2}", "psu.acceleration: needs test_time"),
        ("{tests: 7, test_time: 5h}", "psu.test_time: needs shape or sigma"),
        ("{tests: 7, test_time: 5h, shape: 2, sigma: 1}", "psu.sigma: does not go with shape"),
        ("{tests: 7, test_time: 1s, shape: 90}", "psu.shape: test time and mission are too far"),
        ("{time: 7h, shape: 2}", "psu.shape: does not go with time"),
        ("{reliability: 0.9, acceleration: 2}", "psu.acceleration: does not go with reliability"),
        ("{life: 'data:ages.csv'}", "psu.life: is taken as known"),
        ("{life: 'weibull:shape=3,scale=1s'}", "psu.life: with this life it would never last"),
        ("{life_data: none.csv}", "psu.life_data"),
        ("{life_data: ages.csv, limits: 1..2}", "psu.limits: does not go with life_data"),
        ("{data: ages.csv}", "psu: limits is missing"),
        ("{data: ages.csv, limits: 1..2, acceleration: 2}", "psu.acceleration: does not go"),
        ("{tests: 7, test_cost: 0}", "psu.test_cost"),
        ("{tests: 7, hour_cost: 2}", "psu.hour_cost: does not go with tests"),
        ("{tests: 7, min_tests: 9, max_tests: 8}", "psu.max_tests: is less than min_tests"),
        ("{tests: 7, max_tests: 6}", "psu.max_tests: is less than it has had"),
    ],
)
def test_a_refusal_names_the_component_and_the_key(run, component, words):
    write("ages.csv", "time\n5\n7\n11\n")
    write("s.yaml", f"mission: 100h\ncomponents:\n  radio: 5000h\n  psu: {component}\n")
    run("bound s.yaml").assert_refused("s.yaml, line 4", words)


@pytest.mark.parametrize(
    ("parts", "more", "words"),
    [
        ({"a": FANS, "b": FANS}, {}, "'a' already rests on these data"),
        ({"a": FANS}, {"plan": "anytime"}, "set beforehand; leave plan out"),
        ({"a": FANS}, {"mission": None}, "add mission"),
        ({"a": MOTOR}, {"mission": None}, "add mission"),
        ({"a": MOTOR}, {"mission": None, "lot": 50}, "not for a system or a life test"),
        ({"a": MOTOR, "b": BOARD}, {"method": "maximus"}, "life tests that differ"),
        ([{"tests": 5}], {}, "name is missing"),
        ([{"name": "a", "tests": 5}] * 2, {}, "used twice"),
    ],
)
def test_what_cannot_be_put_together_is_refused(parts, more, words):
    with pytest.raises(relicli.InputError, match=words):
        relicli.bound(components=parts, **{"mission": "500h"} | more)


LIFE_TESTS = st.builds(
    lambda tests, failed, hours, spread: {
        "tests": tests, "failures": int(tests * failed), "test_time": hours, **spread,
    },
    st.sampled_from([1, 3, 40, 5000]),
    st.sampled_from([0, 0, 0.05, 0.4, 1]),
    st.sampled_from([0.01, 30, 100, 250, 1e5]),
    st.sampled_from([{"shape": 0.1}, {"shape": 4}, {"sigma": 0.01}, {"sigma": 0.6}, {"sigma": 9}]),
)  # fmt: skip


@pytest.mark.slow
@settings(max_examples=12)
@given(LIFE_TESTS, LIFE_TESTS, st.sampled_from(["series", "parallel"]))
def test_any_two_life_tests_give_a_bound_under_their_estimate(first, second, structure):
    row = first_row(components={"a": first, "b": second}, structure=structure, mission=100)
    assert 0 <= row["lower_bound"] <= row["estimate"] + 1e-12
    assert row["lower_bound"] < 1


def test_the_tests_to_go_keep_to_each_components_costs_and_limits():
    def judged(most):
        parts = {"a": {"tests": 1, "max_tests": most}, "b": {"tests": 1, "test_cost": 10}}
        return relicli.bound(components=parts, structure="parallel", require=0.999)

    assert [part["more_tests"] for part in judged(80).rows[0]["components"]] == [79, 15]
    parts = {"psu": {"tests": 5, "max_tests": 100}, "fan": 500}
    assert "within the max_tests of psu" in relicli.bound(components=parts, require=0.99).answer
