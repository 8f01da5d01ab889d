"""Reference values were computed apart from the product, by adaptive quadrature."""

import math

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import relicli
from relicli.commands.readiness import ANALYSIS
from relicli.inputs.node import from_python
from relicli.inputs.reading import Reading
from tests.conftest import reference, write
from tests.oracles.law_draws import drawn_laws
from tests.oracles.readiness_events import RATES, failing_with_spares, simulate

KEYS = ("availability", "preparation", "operation", "readiness")


def equipment(unit=1.0, wear=1.0):
    def subsystem(name, checked, *rates):
        return {"name": name, "checked": checked} | {
            key: rate * wear / unit for key, rate in zip(RATES, rates, strict=True)
        }

    return {
        "maintenance": {"interval": 720 * unit, "duration": 8 * unit},
        "preparation_time": 0.5 * unit,
        "mission": 24 * unit,
        "repaired_in_time": 0.6,
        "subsystems": [
            subsystem("router", "continuously", 1e-4, 1e-4, 2e-4) | {"mttr": 4 * unit},
            subsystem("radio", "preparation", 5e-5, 1e-3, 3e-4),
            subsystem("antenna", "maintenance", 2e-5, 2e-5, 1e-4),
        ],
    }


def redundant(units, need, wear=1.0):
    inputs = equipment(wear=wear)
    groups = [part | {"units": units, "need": need} for part in inputs["subsystems"]]
    return inputs | {"subsystems": groups}


PARTS = {
    "availability": 0.98,
    "preparation": {"sound": 0.99, "survives": 0.995, "repaired_in_time": 0.8},
    "operation": {"sound": 0.985, "survives_preparation": 0.999, "survives": 0.97},
}


def row(**inputs):
    return relicli.readiness(**inputs).rows[0]


@pytest.mark.parametrize(
    ("inputs", "expected"),
    [
        (PARTS, "0.980000 0.997010 0.954495 0.932608"),
        (equipment(), "0.988618 0.992670 0.978647 0.960416"),
        (equipment() | {"at": "100h"}, "0.999600 0.997786 0.983724 0.981154"),
        (equipment() | {"at": "828h"}, "0.999600 0.997786 0.983724 0.981154"),
    ],
)
def test_reference_factors(inputs, expected):
    found = row(**inputs)
    assert [found[key] for key in KEYS] == list(map(reference, expected.split()))


def test_a_call_in_the_maintenance_window_is_lost():
    found = row(**equipment(), at="724h")
    assert [found[key] for key in KEYS] == [0, None, None, 0]


def test_reference_weak_spots_and_best_interval():
    found = row(**equipment())
    assert [(spot["name"], spot["gain"]) for spot in found["weak_spots"]] == [
        ("radio", reference("0.014047")),
        ("maintenance window", reference("0.010671")),
        ("antenna", reference("0.009249")),
        ("router", reference("0.005024")),
    ]
    assert (found["optimal_interval"], found["optimal_readiness"]) == (
        reference("631.79"),
        reference("0.960619"),
    )


def test_the_weak_spots_of_parts():
    first = row(**PARTS)["weak_spots"][0]
    assert first == {
        "name": "operation.survives",
        "gain": pytest.approx(0.932608 * (1 / 0.97 - 1), rel=1e-5),
    }


def test_three_records_are_bounded_and_the_bound_is_judged(run):
    chained = "readiness --availability 196/200 --preparation 195/196 --operation 190/195"
    assert float(run(f"{chained} --get lower_bound").out) == reference("0.924010")
    assert [run(f"{chained} --require {p}").status for p in (0.92, 0.93)] == [0, 1]
    separate = row(availability="49/50", preparation="40/40", operation="29/30")
    assert 0.8678 < separate["lower_bound"] <= 0.868222
    assert (
        run("readiness --availability 20 --preparation 20 --operation 20 --require 0.92").status
        == 3
    )


def test_a_product_that_ties_with_the_requirement_is_accepted():
    assert (
        relicli.readiness(availability=0.7, preparation=0.7, operation=1, require=0.49).verdict
        == "accept"
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("demand", "law"),
    [
        ("uniform", stats.uniform(0, 728)),
        ("exponential:mean=300h", stats.expon(scale=300)),
        ("normal:mean=1450h,sd=5h", stats.norm(1450, 5)),
        ("lognormal:mu=8,sigma=3", stats.lognorm(3, scale=np.exp(8))),
        ("weibull:shape=0.5,scale=30y", stats.weibull_min(0.5, scale=30 * 8760)),
    ],
)
def test_the_model_agrees_with_a_simulation_of_the_equipment(demand, law):
    inputs = equipment(wear=30)
    found, expected = (
        row(**inputs, demand=demand),
        simulate(inputs, law.rvs(500_000, random_state=7)),
    )
    assert [found[key] for key in KEYS] == pytest.approx(
        expected, abs=0.004
    )  # four standard errors


@pytest.mark.slow
@pytest.mark.parametrize("mean", [3, 300, 30_000, 3e7])
def test_an_exponential_call_against_its_closed_form(mean):
    rate, call = 1e-3, 1 / mean
    hidden = [{"name": "a", "checked": "maintenance", "rate": rate}]
    found = row(
        **equipment() | {"subsystems": hidden, "mission": 0, "preparation_time": 0},
        demand=f"exponential:mean={mean}",
    )
    expected = call / (call + rate) * np.expm1(-(call + rate) * 720) / np.expm1(-call * 728)
    assert found["readiness"] == pytest.approx(expected, abs=1e-7)


def test_maintenance_does_not_help_where_every_failure_shows():
    watched = [{"name": "a", "checked": "continuously", "mtbf": 1000, "mttr": 10}]
    found = row(**equipment() | {"subsystems": watched, "mission": 0, "preparation_time": 0})
    assert (found["optimal_interval"], found["optimal_readiness"]) == (
        None,
        pytest.approx(1000 / 1010),
    )


@settings(max_examples=max(12, settings().max_examples // 10))
@given(st.floats(-9, 9))
def test_the_unit_of_time_changes_nothing(exponent):
    found = row(**equipment(unit=10**exponent))
    assert found["readiness"] == reference("0.960416")
    assert found["optimal_interval"] / 10**exponent == reference("631.79")


def test_variants_are_ranked_and_only_the_file_is_judged():
    variants = {
        "weekly": {"maintenance": {"interval": "1w"}},
        "perfect radio": {"subsystems": [{"name": "Radio", "rate": 0}]},
    }
    result = relicli.readiness(**equipment(), variants=variants, require=0.97)
    assert [(r["name"], r["rank"], r["verdict"]) for r in result.rows] == [
        ("as given", 2, "adjust"),
        ("weekly", 3, None),
        ("perfect radio", 1, None),
    ]
    assert (
        result.rows[1]["readiness"]
        == row(**equipment() | {"maintenance": {"interval": 168, "duration": 8}})["readiness"]
    )
    assert result.rows[2]["readiness"] == pytest.approx(0.960416 + 0.014047, abs=2e-6)


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        ({"availability": 0.9, "need": 2}, "need: 2 units are needed, but the system has 1"),
        ({"availability": 0.9, "spares": 2}, "spares: does not go with availability"),
        ({"mtbf": 100, "mttr": 1, "spares": 2}, "spares: needs mission"),
        (equipment() | {"units": 2}, "units: does not go with subsystems"),
        (PARTS | {"availability": "98"}, "write 98% or 98/98"),
        (PARTS | {"operation": {"sound": 0.9}}, "survives_preparation is missing"),
        (PARTS | {"mission": 5}, "mission: does not go with availability"),
        (
            equipment() | {"variants": {"x": {"subsystems": [{"name": "radoi"}]}}},
            "did you mean 'radio'",
        ),
        (
            equipment() | {"subsystems": [{"name": "a", "checked": "continuously", "rate": 1}]},
            "mttr is missing",
        ),
        (
            equipment() | {"subsystems": [{"name": "a", "checked": "maintenance"}]},
            "standby_rate is missing",
        ),
        (equipment() | {"maintenance": None}, "maintenance is missing, and 'radio' is not checked"),
        (redundant(2, 3), "need: 3 units are needed, but 'router' has 2"),
        (equipment() | {"where": "site=North"}, "where: is for a file of data"),
        ({"mtbf": 100}, "mttr is missing"),
        ({"mtbf": 100, "mttr": 1, "at": 5}, "at: does not go with mtbf"),
        (PARTS | {"variants": {"x": {"mission": 5}}}, "does not go with the rest of the file"),
        (equipment() | {"at": 5, "demand": "uniform"}, "does not go with"),
    ],
)
def test_refusals(inputs, words):
    with pytest.raises(relicli.InputError, match=words):
        relicli.readiness(**inputs)


@pytest.mark.slow
@pytest.mark.parametrize("mean", [900, 2000, 4500, 7000, 20_000])
def test_the_best_interval_is_the_best_of_many_local_ones(mean):
    """Against the mean over a fine grid of calls, for a fine scan of intervals."""
    calls = mean + 100 * stats.norm.ppf((np.arange(4000) + 0.5) / 4000)
    intervals = np.geomspace(100, 3000, 4000)[:, None]
    age = calls % (intervals + 8)
    scanned = np.where(age < intervals, np.exp(-2e-4 * age), 0).mean(axis=1).max()
    (row,) = relicli.readiness(
        maintenance={"interval": 720, "duration": 8},
        preparation_time=0,
        mission=0,
        demand=f"normal:mean={mean},sd=100",
        subsystems=[{"name": "a", "checked": "maintenance", "rate": 2e-4}],
    ).rows
    assert row["optimal_readiness"] == pytest.approx(scanned, abs=4e-4)  # a call is 2.5e-4


def test_variants_of_test_records_are_ranked_by_their_bounds():
    records = {"availability": "196/200", "preparation": "195/196", "operation": "190/195"}
    result = relicli.readiness(**records, variants={"lucky": {"operation": "2/2"}})
    assert [row["rank"] for row in result.rows] == [1, 2]


def test_records_beside_probabilities_are_bounded_and_then_multiplied(run):
    mixed = "readiness --availability 0.999 --preparation 3/3 --operation 2/2"
    assert float(run(f"{mixed} --get lower_bound").out) == reference("0.315912")
    # More drills could show 99%, but none can show more than the availability.
    assert [run(f"{mixed} --require {p}").status for p in (0.31, 0.99, 0.999)] == [0, 3, 1]
    assert "more tests could show it" in run(f"{mixed} --require 0.99").prose
    found = row(**PARTS | {"availability": "47/50"}, confidence=0.95)
    assert found["lower_bound"] == pytest.approx(
        stats.beta.ppf(0.05, 47, 4) * 0.932608 / 0.98, abs=1e-6
    )


def test_a_confidence_that_bounds_nothing_is_not_printed(run):
    assert "95%" not in run("readiness --availability .9 --preparation 1 --operation 1 -C 95%").out


def test_availability_from_an_mtbf_and_an_mttr(run):
    short = "readiness --mtbf 17520h --mttr 24h"
    assert float(run(f"{short} --get availability").out) == reference("0.998632")
    assert "down for 12 h a year" in run(short).prose
    assert row(mtbf=900, mttr=100, mission=90)["readiness"] == pytest.approx(0.9 * math.exp(-0.1))
    assert row(mtbf=900, mttr=100, require=0.9)["verdict"] == "accept"
    assert row(mtbf=900, mttr=100, mission=1, require=0.9)["verdict"] == "adjust"


@pytest.mark.slow
@pytest.mark.parametrize(("units", "need"), [(2, 1), (3, 2), (2, 2), (5, 2)])
def test_redundant_subsystems_agree_with_a_simulation(units, need):
    inputs = redundant(units, need, wear=40) | {"preparation_time": 8}
    inputs["subsystems"][0]["mttr"] = 100
    calls = np.random.default_rng(7).uniform(0, 728, 150_000)
    found = row(**inputs)
    # Four standard errors are under 0.006.
    assert [found[key] for key in KEYS] == pytest.approx(simulate(inputs, calls), abs=0.006)


@pytest.mark.parametrize(("units", "need"), [(2, 1), (3, 2), (40, 20), (1000, 500)])
def test_a_hidden_group_against_its_order_statistic(units, need):
    """The mean time to the failure that leaves too few is Σ 1/(jλ); the interval is far longer."""
    group = {"name": "a", "checked": "maintenance", "rate": 0.1, "units": units, "need": need}
    cycle = {"maintenance": {"interval": 1000, "duration": 0}, "preparation_time": 0, "mission": 0}
    uptime = sum(10 / working for working in range(need, units + 1))
    assert row(**cycle, subsystems=[group])["readiness"] == pytest.approx(uptime / 1000, rel=1e-7)


def test_the_gain_of_a_group_is_what_the_system_gains_without_it():
    inputs = redundant(3, 2, wear=20)
    found = row(**inputs)
    gains = {spot["name"]: spot["gain"] for spot in found["weak_spots"]}
    for part in inputs["subsystems"]:
        others = [other for other in inputs["subsystems"] if other is not part]
        without = row(**inputs | {"subsystems": others})["readiness"]
        assert gains[part["name"]] == pytest.approx(without - found["readiness"], abs=1e-9)


def test_without_maintenance_watched_subsystems_settle():
    pair = {"name": "a", "checked": "continuously", "mtbf": 90, "mttr": 10, "units": 2}
    inputs = {"subsystems": [pair], "preparation_time": 0, "mission": 0}
    found = row(**inputs)
    assert (found["readiness"], found["optimal_readiness"]) == (pytest.approx(0.99), None)
    assert [spot["name"] for spot in found["weak_spots"]] == ["a"]
    # A unit is down at t with the chance (1 − exp(−t/9))/10.
    assert row(**inputs, at=9)["readiness"] == pytest.approx(1 - (math.expm1(-1) / 10) ** 2)
    assert row(**inputs, demand="exponential:mean=9")["readiness"] == pytest.approx(1 - 0.01 / 3)


@pytest.mark.slow
def test_a_demand_that_was_fitted_is_judged_by_a_bound():
    write("calls.csv", "wait\n20\n45\n70\n130\n")
    inputs = equipment(wear=10) | {"demand": {"law": "data", "file": "calls.csv", "column": "wait"}}
    inputs["confidence"] = 0.8  # fewer draws
    found = row(**inputs)
    assert found["lower_bound"] < found["readiness"] - 0.005
    assert row(**inputs | {"confidence": 0.6})["lower_bound"] > found["lower_bound"]
    result = relicli.readiness(**inputs, require=found["readiness"] - 0.005)
    assert (result.verdict, "Weibull" in result.answer) == ("adjust", True)
    quick = ANALYSIS.execute(Reading(only_judges=True), from_python(inputs))  # as --solve asks
    assert float(quick.judged.value) == pytest.approx(found["lower_bound"])


@pytest.mark.slow
def test_the_bound_for_a_fitted_demand_against_draws_of_its_law():
    """The call comes long before any maintenance, so readiness is the mean of exp(−λt)."""
    waits = [20, 31, 45, 52, 70, 88, 130]
    write("calls.csv", "\n".join(map(str, ["wait", *waits])))
    shape, scale = drawn_laws(waits, 0, 20_000)
    hazards = -np.log((np.arange(200) + 0.5) / 200)[:, None]
    readiness = np.exp(-0.003 * scale * hazards ** (1 / shape)).mean(axis=0)
    found = row(
        maintenance={"interval": 1e5, "duration": 0},
        preparation_time=0,
        mission=0,
        demand="data:calls.csv#wait",
        subsystems=[{"name": "a", "checked": "maintenance", "rate": 0.003}],
    )
    assert np.quantile(readiness, 0.04) < found["lower_bound"] < np.quantile(readiness, 0.1)


def test_the_units_and_the_spares_that_meet_a_requirement(run):
    units = "readiness --availability 97% --require 99.99% --units"
    assert [run(units, n).status for n in (2, 3)] == [1, 0]
    spares = "readiness --mtbf 8760h --mission 26280h --require 90% --spares"
    assert [run(spares, n).status for n in (0, 4, 5)] == [1, 1, 0]
    assert row(mtbf="1y", mission="3y", spares=3)["readiness"] == reference("0.647232")
    assert row(mtbf=1, mission=1e4, spares=3)["readiness"] == 0
    assert row(availability="99%", units=2, require="99.99%")["verdict"] == "accept"  # a tie


def test_only_the_factors_that_were_given_are_claimed():
    result = relicli.readiness(availability=0.97, units=3)
    assert "is up with a chance of 99.9973%" in result.answer
    assert "leaves out preparation and operation" in result.notes[0]
    assert [result.rows[0][key] for key in KEYS] == [0.999973, None, None, 0.999973]
    assert "gets ready and completes" in relicli.readiness(preparation=1, operation=0.9).answer
    result = relicli.readiness(mtbf=10, mission=1)
    assert ("availability" in result.answer, result.rows[0]["availability"]) == (False, None)


def test_the_chart_has_only_the_stages_that_were_given():
    (chart,) = relicli.readiness(availability=0.9).charts()
    assert (chart.x_label, list(chart.lines[0].y)) == ("1 up", [1, pytest.approx(0.9)])


def test_each_like_unit_goes_through_every_stage():
    found = row(availability=0.9, preparation=0.8, operation="19/20", units=5, need=3)
    left = stats.binom.sf(2, 5, np.cumprod([1, 0.9, 0.8, 0.95]))
    assert [found[key] for key in KEYS] == pytest.approx([*left[1:] / left[:-1], left[-1]])
    each = 0.72 * stats.beta.ppf(0.1, 19, 2)
    assert found["lower_bound"] == pytest.approx(stats.binom.sf(2, 5, each))
    timed = row(mtbf=90, mttr=10, mission=9, units=5, need=3)
    expected = stats.binom.sf(2, 5, [0.9, 0.9 * math.exp(-0.1)])
    assert [timed["availability"], timed["readiness"]] == pytest.approx(expected)


@given(st.integers(1, 60), st.integers(0, 12), st.integers(1, 300), st.floats(-1, 0.7))
def test_spares_against_their_closed_form(need, redundant, spares, exponent):
    """The missions lie about the mean time at which too few units are left."""
    units = need + redundant
    mission = 10**exponent * (spares / units + sum(1 / n for n in range(need, units + 1)))
    result = relicli.readiness(mtbf=1, mission=mission, units=units, need=need, spares=spares)
    failing = failing_with_spares(need, units, spares, mission)
    with mp.workdps(60):
        found = float(1 - mp.mpf(str(result.judged.value)))
    assert found == pytest.approx(float(failing), rel=1e-8, abs=1e-20)


@pytest.mark.slow
@pytest.mark.parametrize(("units", "need", "spares"), [(1, 1, 2), (3, 2, 1), (4, 1, 3)])
def test_spares_agree_with_a_simulation(units, need, spares):
    inputs = redundant(units, need, wear=20) | {"preparation_time": 8, "mission": 80 * spares}
    inputs["subsystems"][0]["mttr"] = 100
    for part in inputs["subsystems"]:
        part["spares"] = spares
    found, calls = row(**inputs), np.random.default_rng(7).uniform(0, 728, 150_000)
    assert [found[key] for key in KEYS] == pytest.approx(simulate(inputs, calls), abs=0.006)


def test_the_short_form_is_one_subsystem_that_is_watched():
    pool = {"mtbf": 90, "mttr": 10, "units": 4, "need": 2, "spares": 2}
    whole = row(
        subsystems=[pool | {"name": "a", "checked": "continuously"}], preparation_time=0, mission=99
    )
    short = row(**pool, mission=99)
    assert [short[key] for key in KEYS] == pytest.approx([whole[key] for key in KEYS], rel=1e-9)


def test_a_solved_mission_is_where_the_whole_answer_turns():
    asked = equipment() | {"require": 0.95}
    (found,) = relicli.readiness(**asked, solve="mission").rows
    verdicts = [row(**asked | {"mission": found["solved"] * x})["verdict"] for x in (1, 1.0001)]
    assert verdicts == ["accept", "adjust"]


@pytest.mark.parametrize(
    ("table", "more"),
    [("name,availability,operation\na,0.9,0.99\nb,,0.99\n", ""),
     ("name,mtbf,mttr\na,1000h,100h\nb,1000h,\n", "--mission 10h")],
)  # fmt: skip
def test_an_item_with_an_empty_cell_shows_what_its_verdict_leaves_out(run, table, more):
    write("items.csv", table)
    done = run(f"readiness --each items.csv --require 95% {more}")
    (line,) = (line for line in done.out.splitlines() if line.endswith("accept"))
    assert line.split()[:3] == ["b", "left", "out"]
    assert "is empty, so the verdict leaves" in done.err


def test_a_stages_own_rate_stands_before_the_rate_for_all():
    pump = {"name": "a", "checked": "continuously", "mttr": 0, "rate": 1e-4, "mission_rate": 1e-2}
    found = row(subsystems=[pump], preparation_time=5, mission=10)
    assert found["readiness"] == pytest.approx(math.exp(-5e-4 - 0.1))
