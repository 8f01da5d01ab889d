"""Reference values were computed apart from the product, by adaptive quadrature and simulation."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, optimize, stats

import relicli
from relicli.core.laws import Uniform, Weibull
from relicli.core.standby.fleet import fleet_chances, log_odds_and_slopes
from relicli.core.standby.unit import Unit
from relicli.rows import StandbyRow
from tests.conftest import reference, write

# S = exp(−0.00025 t²)
A = {
    "life": "weibull:shape=2,scale=63.2455532h",
    "mission": 10,
    "service_time": 2,
    "repair_time": 5,
}
B = {"life": "weibull:shape=3,scale=120h", "service_time": 3, "repair_time": 8}


def row(**inputs):
    (only,) = relicli.standby_opt(**inputs).rows
    return only


@pytest.mark.parametrize(
    ("inputs", "period", "success"),
    [
        ({"units": 1}, "24.368", "0.832984"),
        ({"units": 2}, "14.774", "0.933444"),
        ({"units": 3}, "9.794", "0.956051"),
        ({"units": 4}, "7.163", "0.964133"),
        ({"units": 5}, "5.604", "0.967897"),
        ({"units": 6}, "4.591", "0.969957"),
        ({"found_repair_time": 4, "detection": "never"}, "17.755", "0.811510"),
        ({"found_repair_time": 4, "detection": "never", "units": 2}, "13.634", "0.930694"),
        ({"found_repair_time": 4, "detection": "exponential:mean=20h"}, "18.724", "0.814513"),
        (
            {"found_repair_time": 4, "detection": "exponential:mean=20h", "units": 2},
            "13.846",
            "0.931059",
        ),
        (
            {
                "life": "exponential:mean=100000h",
                "detection": "never",
                "service_time": 4,
                "repair_time": 8,
                "mission": 0,
            },
            "893.10",
            "0.991070",
        ),
    ],
)
def test_reference_optima(inputs, period, success):
    found = row(**A | inputs)
    assert (found["optimal_period"], found["success"]) == (reference(period), reference(success))


def test_reference_values_around_the_optimum():
    assert row(**A)["success_without_service"] == reference("0.755654")
    found = row(**A, units=2, period="48h", require=0.9)
    assert (found["given_success"], found["longest_period"]) == (
        reference("0.900417"),
        reference("48.418"),
    )
    assert found["verdict"] == "accept"
    assert row(**A, units=2, period="49h", require=0.9)["verdict"] == "adjust"


@pytest.mark.parametrize(("at", "success"), [(21, 0.113), (50, 0.947)])
def test_reference_calls_at_a_set_time(at, success):
    twins = [{"name": "a"}, {"name": "b"}]
    for found in (row(**A, units=2, period=20, at=at), row(**A, fleet=twins, period=20, at=at)):
        assert found["success_at_error"] < 0.0005
        assert found["success_at"] == pytest.approx(
            success, abs=0.0005 + 4 * found["success_at_error"]
        )


@pytest.mark.slow
def test_a_simulated_call_is_judged_less_three_errors():
    found = row(**A, units=2, period=20, at=21)
    for errors, verdict in ((2.9, "adjust"), (3.1, "accept")):
        required = found["success_at"] - errors * found["success_at_error"]
        assert row(**A, units=2, period=20, at=21, require=required)["verdict"] == verdict


def test_reference_costs():
    free = {"mission": 0, "service_time": 0, "repair_time": 0}
    found = row(life="weibull:shape=2.5,scale=1000", service_cost=1, repair_cost=5, **free)
    assert (found["cheapest_period"], found["cost_rate"]) == (
        reference("493.047"),
        reference("0.00346204"),
    )


def test_the_cheapest_period_stays_among_those_that_meet_the_requirement():
    costs = {"units": 2, "service_cost": 1, "repair_cost": 1.5}
    assert row(**A, **costs)["cheapest_period"] > 60
    assert row(**A, **costs, require=0.9)["cheapest_period"] == reference("48.418")
    assert row(**A, **costs, require=0.99)["cheapest_period"] is None


@pytest.mark.parametrize(("scale", "ratio"), [(0.5, 1e6), (1e6, 1e6), (1000, 1.3), (0.5, 1.15)])
def test_the_cheapest_period_at_extreme_scales_and_costs(scale, ratio):
    """The optimum of age replacement solves h(T) ∫₀ᵀ S − F(T) = 1/(ratio − 1)."""

    def condition(t):
        uptime = math.sqrt(math.pi) / 2 * math.erf(t)
        return 2 * t * uptime + math.expm1(-t * t) - 1 / (ratio - 1)

    free = {"mission": 0, "service_time": 0, "repair_time": 0}
    found = row(life=f"weibull:shape=2,scale={scale}", service_cost=1, repair_cost=ratio, **free)
    best = optimize.brentq(condition, 1e-9, 50)
    if best < 4:
        assert found["cheapest_period"] == pytest.approx(scale * best, rel=1e-4)
    else:  # fewer than 1e-7 of the units live so long, and the saving is smaller still
        assert found["cheapest_period"] is None


@pytest.mark.parametrize(
    ("fleet", "periods", "success"),
    [([{}, {}], ["11.240", "20.319"], "0.933738"), ([{}, B], ["19.278", "42.162"], "0.961356")],
)
def test_reference_fleets(fleet, periods, success):
    found = row(**A, fleet=[{"name": str(n), **unit} for n, unit in enumerate(fleet)])
    assert sorted(unit["optimal_period"] for unit in found["periods"]) == list(
        map(reference, periods)
    )
    assert found["success"] == reference(success)


def test_a_unit_that_only_takes_calls_from_better_ones_is_kept_out_of_use():
    poor = {"name": "poor", "life": "weibull:shape=2,scale=8"}
    result = relicli.standby_opt(**A, fleet=[{"name": "a", **B}, {"name": "b", **B}, poor])
    assert result.rows[0]["periods"][2]["optimal_period"] == 0
    assert result.rows[0]["success"] == pytest.approx(
        row(**A, fleet=[{"name": "a", **B}, {"name": "b", **B}])["success"]
    )
    assert "better without 'poor'" in result.warnings[-1]


@pytest.mark.parametrize(
    "life", ["exponential:mean=100", "weibull:shape=0.7,scale=100", "gamma:shape=0.5,scale=1e6"]
)
def test_without_wear_out_planned_service_does_not_help(life):
    result = relicli.standby_opt(**A | {"life": life})
    assert result.rows[0]["optimal_period"] is None
    assert result.rows[0]["success"] == result.rows[0]["success_without_service"]
    assert "failures show at once, planned service does not help" in result.answer


LIVES = {
    "weibull:shape=0.6,scale=80": stats.weibull_min(0.6, scale=80),
    "weibull:shape=30,scale=40,location=5": stats.weibull_min(30, 5, 40),
    "gamma:shape=3,scale=20": stats.gamma(3, scale=20),
    "lognormal:mu=4,sigma=2.5": stats.lognorm(2.5, scale=math.exp(4)),
    "lognormal:mean=60,sd=20": stats.lognorm(math.log(10 / 9) ** 0.5, scale=60 / (10 / 9) ** 0.5),
    "normal:mean=60,sd=10": stats.norm(60, 10),
    "uniform:low=20,high=70": stats.uniform(20, 50),
    "exponential:rate=0.02": stats.expon(scale=50),
}


@pytest.mark.slow
@pytest.mark.parametrize("life", LIVES)
def test_every_law_against_adaptive_quadrature(life):
    sf, period = LIVES[life].sf, 42
    uptime, lasting = (
        integrate.quad(sf, start, start + period, epsabs=1e-11, limit=200)[0] for start in (0, 10)
    )
    expected = lasting / (uptime + 5 * (1 - sf(period)) + 2 * sf(period))
    found = row(**A | {"life": life}, period=period)
    assert found["given_success"] == pytest.approx(expected, rel=1e-8)
    assert found["success"] >= found["given_success"]


def test_a_fixed_life_is_serviced_one_mission_before_its_end():
    found = row(**A | {"life": "fixed:value=100"})
    assert (found["optimal_period"], found["success"]) == (
        pytest.approx(90),
        pytest.approx(90 / 92),
    )


def test_the_optimum_does_not_drown_when_success_is_close_to_one():
    """With no mission, N units are all down with the N-th power of one's chance: one optimum."""
    rows = relicli.standby_opt(**A | {"mission": 0, "repair_time": 50}, units=[1, 40, 1000]).rows
    assert [r["optimal_period"] for r in rows] == pytest.approx(
        [rows[0]["optimal_period"]] * 3, rel=1e-5
    )
    assert rows[2]["success"] < 1


def test_the_near_optimal_range_ends_where_the_odds_of_failure_are_five_per_cent_up():
    found = row(**A, units=2)
    for end in ("near_optimal_from", "near_optimal_to"):
        there = row(**A, units=2, period=found[end])["given_success"]
        assert (1 / there - 1) / (1 / found["success"] - 1) == pytest.approx(1.05, rel=1e-6)


def simulate(units, mission, calls=200_000):
    """Lay out each unit's history, cycle after cycle, and call at random moments."""
    random = np.random.default_rng(3)
    moments = np.sort(random.uniform(1e4, 4e6, calls))
    ages, remaining = [], []
    for life, delay, period, service, repair, found_repair in units:
        lives = life.rvs(int(4.2e6 / min(period, life.mean() / 2)), random_state=random)
        shown = lives + delay(random, lives.size)
        cycles = np.where(
            shown <= period,
            shown + repair,
            period + np.where(lives <= period, found_repair, service),
        )
        starts = np.append(0, cycles.cumsum())
        cycle = np.searchsorted(starts, moments) - 1
        age = moments - starts[cycle]
        ages.append(np.where(age < np.minimum(lives[cycle], period), age, np.inf))
        remaining.append(lives[cycle] - ages[-1])
    return (
        np.take_along_axis(np.array(remaining), np.argmin(ages, axis=0)[None], 0) > mission
    ).mean()


DELAYS = {
    "instant": lambda random, n: 0,
    "never": lambda random, n: np.inf,
    "gamma:shape=2,scale=5": lambda random, n: random.gamma(2, 5, n),
    "fixed:value=7": lambda random, n: 7,
}
# The simulation's standard error is under 0.001.
SIMULATED = 0.003


@pytest.mark.slow
@pytest.mark.parametrize("detection", DELAYS)
def test_like_units_agree_with_a_simulation_of_the_equipment(detection):
    life = "gamma:shape=3,scale=20"
    inputs = A | {
        "life": life,
        "units": 2,
        "period": 60,
        "detection": detection,
        "found_repair_time": 12,
    }
    expected = simulate([(LIVES[life], DELAYS[detection], 60, 2, 5, 12)] * 2, 10)
    assert row(**inputs)["given_success"] == pytest.approx(expected, abs=SIMULATED)
    # By then the units are out of step, unless every cycle has one of two set lengths.
    if detection != "never":
        assert row(**inputs, at=1000)["success_at"] == pytest.approx(expected, abs=SIMULATED)


@pytest.mark.slow
def test_a_fleet_agrees_with_a_simulation_of_the_equipment():
    units = [
        ("gamma:shape=3,scale=20", "never", 35, 4),
        ("uniform:low=20,high=70", "gamma:shape=2,scale=5", 50, 9),
        ("lognormal:mean=60,sd=20", "instant", 70, 2),
    ]
    fleet = [
        {"name": life, "life": life, "detection": delay, "period": period, "service_time": service}
        for life, delay, period, service in units
    ]
    found = row(mission=20, repair_time=15, fleet=fleet)
    for key, periods in (
        ("given_success", [35, 50, 70]),
        ("success", [u["optimal_period"] for u in found["periods"]]),
    ):
        equipment = [
            (LIVES[life], DELAYS[delay], t, service, 15, 15)
            for (life, delay, _, service), t in zip(units, periods, strict=True)
            if t
        ]
        assert found[key] == pytest.approx(simulate(equipment, 20), abs=SIMULATED)


@pytest.mark.slow
@settings(max_examples=max(12, settings().max_examples // 10))
@given(st.floats(-9, 9), st.floats(1.3, 6), st.integers(1, 4), st.booleans())
def test_the_unit_of_time_changes_nothing(exponent, shape, units, hidden):
    def scaled(unit):
        return row(
            life={"law": "weibull", "shape": shape, "scale": 60 * unit},
            detection={"law": "exponential", "mean": 9 * unit} if hidden else "instant",
            mission=10 * unit, service_time=unit, repair_time=9 * unit, units=units,
        )  # fmt: skip

    plain, other = scaled(1), scaled(10**exponent)
    assert other["success"] == pytest.approx(plain["success"], abs=1e-10)
    assert other["optimal_period"] == pytest.approx(
        plain["optimal_period"] * 10**exponent, rel=1e-4
    )


def field_data(shape, size, unit=""):
    random = np.random.default_rng(5)
    lives, ages = 900 * random.weibull(shape, size), random.uniform(100, 1200, size)
    times, failed = np.minimum(lives, ages), lives < ages
    write(
        "field.csv",
        f"time{unit},failed\n"
        + "".join(f"{t:.17g},{int(f)}\n" for t, f in zip(times, failed, strict=True)),
    )
    return times, failed


def test_the_censored_fit_agrees_with_scipys():
    times, failed = field_data(2.5, 300, " (days)")
    data = stats.CensoredData.right_censored(times, ~failed)
    shape, _, scale = stats.weibull_min.fit(data, 2, floc=0, scale=1000)
    result = relicli.standby_opt(**A | {"life": "data:field.csv"})
    fit = result.rows[0]["fit"]
    assert (fit["shape"], fit["scale"]) == pytest.approx((shape, 24 * scale), rel=1e-4)
    assert not result.warnings


def test_data_without_wear_out_are_warned_about():
    field_data(0.9, 40)
    assert (
        "do not show wear-out" in relicli.standby_opt(**A | {"life": "data:field.csv"}).warnings[0]
    )


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("time,failed\n5,yes\n7,no\n9,no\n", ["at least 3 failures", "at least 3 failures"]),
        ("time,failed\n5,1\n5,1\n5,1\n", ["all came at about one time"]),
        ("time,failed\n5,1\nabout 6,1\n", ["row 3, column time", "'about 6'"]),
        ("time,failed\n5,1\n-6,1\n", ["row 3, column time", "above 0"]),
        ("time,failed\n5,1\n6,maybe\n", ["row 3, column failed", "'maybe'"]),
        ("time,faild\n5,1\n", ["no column 'failed'", "did you mean 'faild'?"]),
    ],
)
def test_refusals_of_field_data(run, content, words):
    write("f.csv", content)
    run(
        "standby-opt --life data:f.csv --mission 1 --service-time 1 --repair-time 2"
    ).assert_refused("f.csv", *words)


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        ({"mission": None, "repair_time": None}, "mission is missing.*\n.*repair_time is missing"),
        ({"service_cost": 5}, "needs repair_cost"),
        ({"life": "weibull:shape=2"}, "takes shape and scale"),
        ({"life": "fixed:value=0"}, "not above zero"),
        ({"detection": "nevr"}, "did you mean 'never'"),
        ({"fleet": [{"name": "a"}], "units": 2}, "a fleet lists its units"),
        ({"fleet": [{"name": str(n)} for n in range(13)]}, "limit of 12"),
        ({"fleet": [{"name": "a"}, {"name": "A"}]}, "used twice"),
        ({"at": "1000y"}, "too many to simulate"),
    ],
)
def test_refusals(inputs, words):
    with pytest.raises(relicli.InputError, match=words):
        relicli.standby_opt(**A | inputs)


def test_a_period_that_is_too_short_is_told_the_shortest():
    result = relicli.standby_opt(**A, units=2, period=2, require=0.92)
    assert "The shortest period that meets 92%" in result.answer
    at_that = row(**A, units=2, period=result.rows[0]["shortest_period"])
    assert at_that["given_success"] == pytest.approx(0.92, abs=1e-7)


def test_a_requirement_finer_than_the_simulation_is_not_put_down_to_the_equipment():
    inputs = A | {"life": "weibull:shape=3,scale=10y", "period": "1y", "at": 100}
    result = relicli.standby_opt(**inputs, require=0.99999)
    assert (result.verdict, "too coarse to tell" in result.answer) == ("adjust", True)


def test_a_default_that_no_unit_uses_is_warned_about():
    result = relicli.standby_opt(**A, period=500, fleet=[{"name": "a", "period": 15}])
    (warning,) = result.warnings
    assert warning.startswith("period: is not used, since each entry of fleet has its own")


def test_age_replacement_needs_no_times_and_leads_with_the_cost():
    asked = {"life": "weibull:shape=1.73,scale=6009h", "service_cost": 1, "repair_cost": 5}
    result = relicli.standby_opt(**asked)
    assert result.answer == (
        "With 1 unit, the cheapest service period is 3357 h, at 0.00075283 an hour, "
        "19% less than running to failure."
    )
    law, found = stats.weibull_min(1.73, scale=6009), row(**asked, units=3, period=1000)
    assert found["cost_rate_without_service"] == pytest.approx(3 * 5 / law.mean())
    uptime = integrate.quad(law.sf, 0, 1000)[0]
    assert found["given_cost_rate"] == pytest.approx(3 * (1 + 4 * law.cdf(1000)) / uptime)


def test_with_no_times_and_no_costs_no_call_fails():
    result = relicli.standby_opt(life=A["life"], mission=0, service_time=0, repair_time=0)
    assert result.answer.endswith("gives a 100% chance of success.")


def test_times_that_were_left_out_cannot_earn_an_accept():
    with pytest.raises(relicli.InputError, match="no call can fail; give the mission, service"):
        row(life="weibull:shape=2,scale=9", service_cost=1, repair_cost=5, require=0.99)


def test_the_longest_period_ends_the_stretch_that_holds_the_optimum():
    asked = {"life": "lognormal:mu=7,sigma=1", "mission": 24, "service_time": 1, "repair_time": 8}
    result = relicli.standby_opt(**asked, require="98.2%")
    (found,) = result.rows
    (later,) = found["other_periods"]
    assert 611 < found["longest_period"] < 612
    assert (math.floor(later["shortest_period"]), later["longest_period"]) == (11_113, None)
    assert result.answer.endswith("is 611.5. It is met again from 11114 on.")


def test_the_typed_row_lists_every_key():
    kinds = [set(row(**A, **more)) for more in ({}, {"fleet": {"a": {}}}, {"series": {"a": {}}})]
    assert set.intersection(*kinds) == StandbyRow.__required_keys__
    added = {"item", "carried", "unanswered", "solved", "solved_from", "solved_to"}
    assert set.union(*kinds) == set(StandbyRow.__annotations__) - added


def test_a_fleets_slopes_against_differences():
    units = [
        Unit(Weibull(0, 60, 2), 10, 2, 5, 5),
        Unit(Uniform(20, 50), 10, 1, 9, 4, None),
        Unit(Weibull(0, 90, 3), 10, 3, 8, 8, Weibull(0, 20, 1)),
    ]
    periods, steps = np.array([15.0, 25.0, 40.0]), np.exp(1e-4 * np.eye(3))
    rises = [
        fleet_chances(units, periods * step).log_odds
        - fleet_chances(units, periods / step).log_odds
        for step in steps
    ]
    assert log_odds_and_slopes(units, periods)[1] == pytest.approx(np.array(rises) / 2e-4, rel=1e-4)


@pytest.mark.parametrize(
    ("mtbf", "service_time", "mttr", "require", "longest"),
    [
        ("3650d", "2h", "24h", "98%", "3404.52"),
        ("730d", "2h", "24h", "98%", "535.494"),
        ("400d", "1h", "24h", "99%", None),
    ],
)
def test_reference_inspection_intervals(mtbf, service_time, mttr, require, longest):
    found = row(mtbf=mtbf, service_time=service_time, mttr=mttr, require=require, detection="never")
    assert found["longest_period"] == (longest and reference(longest))
    assert found["verdict"] == ("accept" if longest else "adjust")


def test_a_requirement_with_no_times_is_told_of_hidden_failures(run):
    run("standby-opt --mtbf 2y --require 98%").assert_refused("give --detection never")
    assert run("standby-opt --mtbf 2y --require 98% --detection never").status == 0


INSPECTED = {"mtbf": "17520h", "detection": "never", "service_cost": 150, "repair_cost": 4000}


@pytest.mark.parametrize("price", [20, "20/h", "480/d", "480 per day"])
def test_the_reference_cheapest_inspection_interval(price):
    found = row(**INSPECTED, downtime_cost=price)
    assert (found["cheapest_period"], found["cost_rate"], found["cost_rate_without_service"]) == (
        reference("520.60"),
        reference("0.798870"),
        20,
    )


def test_downtime_is_of_the_whole_group_and_takes_no_account_of_the_mission():
    def cost(period):
        failed = -math.expm1(-period / 17520)
        return 2 * (150 + 3850 * failed) / period + 900 * (1 - failed * 17520 / period) ** 2

    best = optimize.minimize_scalar(cost, bounds=(10, 1e4), options={"xatol": 1e-6})
    found = row(**INSPECTED, units=2, mission=500, downtime_cost=900, period=300)
    assert [found["cheapest_period"], found["cost_rate"], found["given_cost_rate"]] == (
        pytest.approx([best.x, best.fun, cost(300)], rel=1e-5)
    )


def test_downtime_that_costs_less_than_the_repairs_is_left_uninspected():
    result = relicli.standby_opt(**INSPECTED, downtime_cost=0.1)
    assert (result.rows[0]["cheapest_period"], result.rows[0]["cost_rate"]) == (None, 0.1)
    assert "never inspecting, and staying failed, is cheapest" in result.answer


def test_the_chart_of_costs_adds_up():
    total, upkeep, downtime = relicli.standby_opt(**INSPECTED, downtime_cost=20).charts()[-1].lines
    periods = np.array(total.x)
    failed = -np.expm1(-periods / 17520)
    assert upkeep.y == pytest.approx((150 + 3850 * failed) / periods)
    assert downtime.y == pytest.approx(20 * (1 - failed * 17520 / periods))


def test_the_advice_of_one_answer_agrees_with_itself():
    unpriced = relicli.standby_opt(**INSPECTED).answer
    assert "the costs set no inspection interval" in unpriced
    assert "better" not in unpriced
    limited = relicli.standby_opt(**INSPECTED, service_time=2, mttr=24, require="98%").answer
    assert limited.count("535.4 h") == 2


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        ({"downtime_cost": "500 FIT"}, "write it like 20/h or 480/d"),
        ({"downtime_cost": 1, "service_cost": None, "repair_cost": None}, "needs service_cost"),
        ({"downtime_cost": 1, "detection": "instant"}, "no call can fail"),
        ({"life": "exponential:mean=5"}, "does not go with"),
        ({"inspected_every": "1y"}, "The time between services is period"),
    ],
)
def test_refusals_of_an_inspected_asset(inputs, words):
    with pytest.raises(relicli.InputError, match=words):
        relicli.standby_opt(**INSPECTED | inputs)


def test_a_fleet_says_that_one_unit_is_taken_to_be_enough():
    pumps = {name: {"mtbf": "5y"} for name in "abc"}
    times = {"mission": 0, "service_time": 1, "repair_time": 8, "detection": "never"}
    answer = relicli.standby_opt(fleet=pumps, **times, period="1000h", require="98%").answer
    assert answer.startswith("Taking any one of the 3 units to be enough")
    assert "SIL" not in answer


def test_a_fleets_optimum_at_a_corner_is_found():
    """A life that cannot end before 100 h is best serviced one mission before that."""
    found = row(**A, fleet={"a": {"life": "fixed:value=100"}})
    assert found["periods"][0]["optimal_period"] == pytest.approx(90, rel=1e-3)


def test_many_items_get_the_deciding_assumption_and_no_note_on_a_column_they_lack(run):
    write("assets.csv", "name,mtbf\na,2y\nb,3y\n")
    line = "standby-opt --mission 0 --service-time 2h --mttr 1d --require 98%"
    assert "that a failure shows at once" in run(f"{line} --each assets.csv").prose
    assert "near-optimal" not in run(f"{line} --each assets.csv --detection never").prose
    assert "within 5% of the least" in run(f"{line} --mtbf 2y --detection never").prose


def test_several_numbers_of_units_are_judged_by_the_worst():
    result = relicli.standby_opt(**A, units=[3, 1, 4], require=0.9)  # 1 unit gives 0.832984
    assert (result.verdict, float(result.judged.value)) == ("adjust", reference("0.832984"))
    assert "The requirement is met with 3 units." in result.answer


def test_items_with_no_interval_are_not_said_to_be_judged_as_they_are_run(run):
    write("assets.csv", "name,mtbf,period\na,730d,500h\nb,730d,\n")
    line = "standby-opt --each assets.csv --detection never --service-time 2h --mttr 1d -R 98%"
    done = run(line)
    assert "row 3: period is empty" in done.err
    assert "b: No inspection interval was given" in done.prose
    assert done.out.count(" 535.4 ") == 2  # 535.494, rounded down
    assert " 22.31 " in run(f"{line} --time-unit d").out
    assert " 32129 " in run(f"{line} --time-unit min").out  # 32129.6
    assert relicli.standby_opt(**A, require=0.8).judged.label == "best chance of success"


def test_what_is_advised_for_an_empty_share_suits_any_unit():
    assert row(**A, common_cause="0%", test_coverage="100%")["success"] == reference("0.832984")
    with pytest.raises(relicli.InputError, match="constant failure rate"):
        row(**A, detection="never", test_coverage="100%", overhaul="1y")
