"""Rates, device-hours, acceleration, and lives of a known spread: planned by n0, judged by bound.

Reference values were computed apart from the product. The rest come from SciPy or a closed form.
"""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

import relicli
from tests.conftest import reference, write

HOT = "arrhenius:energy=0.7eV,use=55C,test=125C"
DAMP = "peck:energy=0.8eV,exponent=3,use=32C,test=85C,use-humidity=74%,test-humidity=85%"
RISKS = st.sampled_from(["0.01", "0.1", "0.4"])
FACTORS = st.sampled_from([None, 4, HOT])


def plan(**inputs):
    (row,) = relicli.n0(**inputs).rows
    return row


def bound(**inputs):
    (row,) = relicli.bound(**inputs).rows
    return row


@pytest.mark.parametrize(
    ("model", "factor"),
    [
        (HOT, "77.645"),
        ("arrhenius: energy=0.7, use=131 °F, test=398.15K", "77.645"),
        ({"model": "arrhenius", "energy": "0.7eV", "use": "55C", "test": "125C"}, "77.645"),
        ("power:exponent=4,use=76,test=205", "52.937"),
        ("Coffin-Manson:exponent=4,use=76,test=205", "52.937"),
        (DAMP, "136.71"),
        ("4", "4.000000"),
    ],
)
def test_reference_acceleration_factors(model, factor):
    row = bound(time=1000, acceleration=model)
    assert row["acceleration"] == reference(factor)
    assert row["lower_bound"] == pytest.approx(1000 * row["acceleration"] / math.log(10))


def test_reference_device_hours(run):
    assert bound(time="1000h", units=1000, confidence=0.6)["lower_bound"] == reference("1091356.7")
    tested = {"time": "1000h", "confidence": 0.6, "acceleration": HOT}
    assert bound(units=231, **tested)["upper_rate"] * 1e9 == reference("51.086")
    row = plan(rate="30 FIT", confidence=0.6, test_time="1000h", acceleration=HOT)
    assert (row["tests"], row["unit_time"], row["rate"]) == (394, 1000, 3e-8)
    outcome = run(f"bound --time 1000h --units 231 -C 60% --acceleration {HOT} --require '30 FIT'")
    assert outcome.status == 3
    assert "rate is at most 51.0865 FIT at 60% confidence, which is above the required 30 FIT" in (
        outcome.prose
    )
    assert "Assumes an acceleration factor of 77.6454" in outcome.prose


def test_reference_plans_for_a_mean_life_and_a_lognormal_life():
    assert plan(mtbf="75h", shape=1.5, test_time="60h", confidence=0.95)["tests"] == 5
    lognormal = {"reliability": 0.9, "sigma": 0.5, "mission": 100}
    assert [plan(test_time=time, **lognormal)["tests"] for time in (200, 50)] == [3, 603]


@pytest.mark.slow
@given(st.floats(0.5, 6), st.integers(5, 60), st.integers(0, 4))
def test_the_bounds_for_a_life_are_the_binomial_one_put_through_its_law(spread, tests, failures):
    survival = stats.beta.ppf(0.1, tests - failures, failures + 1)
    tested = {"tests": tests, "failures": failures, "test_time": 30, "acceleration": 2}
    scale = 60 / (-math.log(survival)) ** (1 / spread)
    assert bound(shape=spread, **tested)["lower_bound"] == pytest.approx(
        scale * special.gamma(1 + 1 / spread), rel=1e-9
    )
    median = 60 / stats.lognorm(spread).isf(survival)
    assert bound(sigma=spread, mission=45, **tested)["lower_bound"] == pytest.approx(
        stats.lognorm(spread, scale=median).sf(45), rel=1e-9
    )


@given(RISKS, st.integers(0, 3), FACTORS, st.sampled_from(["30 FIT", "4 FPMH", "0.2/y"]))
def test_a_plan_for_a_rate_is_accepted_when_met_and_not_when_just_missed(risk, failures, af, rate):
    common = {"risk": risk, "failures": failures, "acceleration": af}

    def accepts(units, time):
        return bound(units=units, time=f"{time}h", require=rate, **common)["verdict"] == "accept"

    units = plan(rate=rate, test_time="2h", **common)["tests"]
    assert (accepts(units, 2), accepts(units - 1, 2)) == (True, False)
    time = plan(rate=rate, tests=7, **common)["unit_time"]
    assert (accepts(7, time), accepts(7, time * (1 - 1e-12))) == (True, False)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("target", "law"),
    [
        ({"mtbf": "750h"}, {"shape": 1.5}),
        ({"reliability": "0.95"}, {"shape": 2.5, "mission": "900h"}),
        ({"reliability": "0.95"}, {"sigma": 0.8, "mission": "900h"}),
        ({"reliability": "0.999999"}, {"sigma": 2, "mission": "9000h"}),
    ],
)
@given(risk=RISKS, failures=st.integers(0, 3), factor=st.sampled_from([None, 1.7]))
def test_a_plan_for_a_life_is_accepted_when_met_and_not_when_just_missed(
    target, law, risk, failures, factor
):
    common = {"risk": risk, "failures": failures, "acceleration": factor, **law}

    def accepts(tests, time):
        judged = bound(
            tests=tests, test_time=f"{time}h", require=next(iter(target.values())), **common
        )
        return judged["verdict"] == "accept"

    tests = plan(test_time="300h", **target, **common)["tests"]
    assert (accepts(tests, 300), tests > 1 and accepts(tests - 1, 300)) == (True, False)
    time = plan(tests=9, **target, **common)["test_time"]
    assert (accepts(9, time), accepts(9, time * (1 - 1e-9))) == (True, False)


def test_the_time_to_go_is_for_each_unit():
    tested = {"units": 20, "acceleration": 5, "require": "1000h"}
    more = bound(time="10h", **tested)["more_time"]
    assert (10 + more) * 20 * 5 == pytest.approx(1000 * math.log(10))


def test_both_risks_for_a_rate_are_those_for_its_mtbf():
    row = plan(rate="1e-3/h", good="1/3000h", producer_risk=0.1, acceleration=2)
    assert (2 * row["test_time"], row["failures"]) == (reference("9274.674"), 5)


@pytest.mark.parametrize(
    "rate",
    [
        "4/1e6h", "4 per million hours", "4 FPMH", "4000 FIT", "4e-6", "0.4%/1000h",
        "4 failures per 10^6 h", "0.03504/y",
    ],
)  # fmt: skip
def test_spellings_of_a_rate(rate):
    assert plan(rate=rate)["mtbf"] == pytest.approx(250_000)


@pytest.mark.parametrize("unit", ["cycles", "km"])
def test_use_in_place_of_time(run, unit):
    assert f"a total of 115130 {unit}" in run(f"n0 --mtbf '50000 {unit}'").prose
    run(f"n0 --mtbf '50000 {unit}' --test-time 3h").assert_refused(unit, "one unit")
    run(f"bound --time '9 miles' --require '5 {unit}'").assert_refused(unit, "one unit")


@pytest.mark.parametrize("value", ["5.6 FIT", "4/1e6h", "50 k", "2 million hours"])
def test_dropping_a_unit_is_never_the_advice(run, value):
    outcome = run("n0 --mtbf", value)
    outcome.assert_refused("--rate" if value[-1] in "Th" else "unknown unit")
    assert "leave" not in outcome.err


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("n0 --mtbf 9 --acceleration arrhenius:energy=0.7,use=55,test=125C", "unit of temperature"),
        ("n0 --mtbf 9 --acceleration arrhenius:energy=0.7,use=-300C,test=9C", "absolute zero"),
        ("n0 --mtbf 9 --acceleration arrhenius:energy=67kJ,use=9C,test=90C", "in eV"),
        ("n0 --mtbf 9 --acceleration arrhenius:energy=9,use=9K,test=90C", "outside 1e-12..1e12"),
        ("n0 --mtbf 9 --acceleration peck:energy=0.7,use=5C,test=9C", "use-humidity is missing"),
        ("n0 --mtbf 9 --acceleration arhenius:energy=1", "did you mean 'arrhenius'?"),
        ("n0 --mtbf 9 --acceleration 0", "above 0"),
        ("n0 -R 0.9 --acceleration 4", "add --shape"),
        ("n0 --rate 1e-3 --good 2e-3", "no better than the target"),
        ("n0 --rate 1e-3 --mtbf 9", "give one of them"),
        ("n0 -R 0.9 --sigma 1 --mission 5 --tests 9 --series 3", "does not go with --sigma"),
        ("bound --tests 9 --shape 2 --test-time 60 --require 0.9", "needs a mission"),
        ("bound --tests 9 --shape 2 --test-time 60 --require 95", "needs a mission"),
        ("bound --time 9h --units 5 --require 3e-8", "write 3e-8/h or 3e-8h"),
    ],
)
def test_refusals(run, line, words):
    run(line).assert_refused(words)


def test_a_test_milder_than_use_is_doubted(run):
    file = write("a.yaml", "mtbf: 9\nacceleration: {model: power, exponent: 2, use: 4, test: 2}")
    assert "not swapped" in run("n0", file).err


def test_a_required_rate_is_judged_as_a_ceiling(run):
    judged = run("bound --time 1e8h --require '30 FIT' --format json").json["judged"]
    assert judged == {
        "figure": "upper_rate",
        "value": pytest.approx(math.log(10) / 1e8),
        "must_be": "at most",
        "required": 3e-8,
    }


def test_units_that_all_failed_show_nothing_however_narrow_the_life():
    life = {"sigma": 0.01, "mission": 1, "test_time": 100}
    assert relicli.bound(tests=3, failures=3, **life).rows[0]["lower_bound"] == 0
