"""standby-opt for parts in series, and requirements as functional safety writes them."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, optimize

import relicli
from relicli.commands.standby_opt import ANALYSIS
from relicli.inputs.node import from_python
from relicli.inputs.reading import Reading
from tests.conftest import reference, write

TOP = {"detection": "never", "period": "1y", "schedule": "together", "repair_time": "8h"}
MISSED = {"test_coverage": "70%", "overhaul": "15y"}
LOOP = {
    "transmitters": {"life": "exponential:rate=1200FIT", "voting": "2oo3", "common_cause": "5%"}
    | MISSED,
    "logic solver": {"life": "exponential:rate=500FIT"},
    "valves": {"life": "exponential:rate=2.5e-6/h", "voting": "1oo2", "common_cause": "10%"}
    | MISSED,
}
PLAIN = {"a": {"mtbf": "1e5h"}, "b": {"mtbf": "4e5h"}}


def row(**inputs):
    (only,) = relicli.standby_opt(**inputs).rows
    return only


def unnoticed(period, mtbf):
    """The PFD of one unit that is tested and repaired in no time."""
    return 1 + math.expm1(-period / mtbf) * mtbf / period


def test_three_parts_at_sil_2_make_a_loop_at_sil_1():
    result = relicli.standby_opt(**TOP, series=LOOP, require="SIL 2")
    (found,) = result.rows
    assert [part["pfd"] for part in found["parts"]] == list(
        map(reference, ["3.7622e-3", "2.1908e-3", "8.7344e-3"])
    )
    assert (found["pfd"], found["rrf"]) == (reference("1.46873e-2"), reference("68.09"))
    assert (found["sil_band"], found["verdict"], found["can_meet"]) == (1, "adjust", False)
    assert found["parts"][2]["share"] == pytest.approx(8.7344 / 14.6873, rel=1e-4)
    assert "limited by valves, with 59% of it" in result.answer
    assert result.to_dict()["judged"]["must_be"] == "at most"


@pytest.mark.parametrize(
    ("require", "verdict"),
    [("SIL 2", "adjust"), ("sil1", "accept"), ("RRF 100", "accept"), ("RRF 100.001", "adjust"),
     ("PFD 1e-2", "accept"), ("PFDavg=0.999%", "adjust"), ("99%", "accept")],
)  # fmt: skip
def test_a_pfd_on_the_limit_of_a_sil_is_in_the_band_below(require, verdict):
    found = row(series={"a": {"pfd": "3e-3"}, "b": {"pfd": "0.7%"}}, require=require)
    assert (found["pfd"], found["rrf"], found["sil_band"]) == (0.01, 100, 1)
    assert (found["verdict"], found["can_meet"]) == (verdict, verdict == "accept")


def test_the_common_period_is_for_the_parts_that_name_none():
    parts = PLAIN | {"c": {"mtbf": "1e5h", "period": "500h"}, "d": {"pfd": 1e-3}}
    costs = {"service_cost": 100, "repair_cost": 900, "downtime_cost": 30}
    found = row(series=parts, detection="never", require="RRF 50", **costs)

    def pfd(period):
        return unnoticed(period, 1e5) + unnoticed(period, 4e5) + unnoticed(500, 1e5) + 1e-3

    def cost(period):
        visits = ((period, 1e5), (period, 4e5), (500, 1e5))
        return sum((100 - 800 * math.expm1(-t / mtbf)) / t for t, mtbf in visits) + 30 * pfd(period)

    best = optimize.minimize_scalar(cost, bounds=(10, 1e4), options={"xatol": 1e-6})
    assert found["longest_period"] == pytest.approx(
        optimize.brentq(lambda t: pfd(t) - 0.02, 1, 1e5)
    )
    assert [found["cheapest_period"], found["cost_rate"]] == pytest.approx([best.x, best.fun], 1e-5)


def test_the_optimum_of_parts_whose_tests_take_time():
    def pfd(period):
        return sum(1 + math.expm1(-period / mtbf) * mtbf / (period + 3) for mtbf in (1e5, 4e5))

    best = optimize.minimize_scalar(pfd, bounds=(10, 1e4), options={"xatol": 1e-6})
    found = row(series=PLAIN, detection="never", service_time=3, repair_time=3)
    assert [found["optimal_period"], found["pfd"]] == pytest.approx([best.x, best.fun], rel=1e-5)


@pytest.mark.slow
@settings(max_examples=max(10, settings().max_examples // 10))
@given(
    st.lists(
        st.fixed_dictionaries(
            {"mtbf": st.floats(1e4, 1e7), "voting": st.sampled_from(["1oo1", "1oo2", "2oo3"])},
            optional={
                "common_cause": st.floats(0.01, 0.3),
                "period": st.floats(200, 2e4),
                "schedule": st.sampled_from(["staggered", "independent"]),
            },
        ),
        min_size=1,
        max_size=3,
    )
)
def test_a_series_is_the_sum_of_its_parts_asked_one_by_one(parts):
    alone = [row(**TOP | part)["pfd"] for part in parts]
    found = row(**TOP, series={f"part {k}": part for k, part in enumerate(parts)})
    assert [part["pfd"] for part in found["parts"]] == pytest.approx(alone, rel=1e-12)
    assert found["pfd"] == pytest.approx(min(1, sum(alone)), rel=1e-12)


def test_a_key_at_the_top_serves_only_the_parts_that_it_suits():
    parts = {"a": {"mtbf": "1e5h", "detection": "instant"}, "b": {"mtbf": "1e5h", "voting": "1oo1"}}
    found = row(**TOP, series=parts, overhaul="9y", units=2, service_time=0)
    assert found["parts"][0]["pfd"] == pytest.approx((8 / 1e5) ** 2, rel=1e-3)
    assert found["parts"][1]["pfd"] == pytest.approx(unnoticed(8760, 1e5) + 8 / 1e5, rel=1e-3)


@pytest.mark.slow
def test_parts_that_were_fitted_share_the_risk():
    random, parts = np.random.default_rng(2), {"logic": {"pfd": 1e-4}}
    for name in "ab":
        write(f"{name}.csv", "time\n" + "".join(f"{t}\n" for t in 9e4 * random.weibull(3, 15)))
        parts[name] = {"life": f"data:{name}.csv"}
    alone = [row(**TOP, **parts[name], risk=0.05)["pfd_bound"] for name in "ab"]
    found = row(**TOP, series=parts, risk=0.1, require=f"PFD {0.99 * (sum(alone) + 1e-4):.6g}")
    assert [part["pfd_bound"] for part in found["parts"]] == [None, *map(pytest.approx, alone)]
    assert found["pfd_bound"] == pytest.approx(sum(alone) + 1e-4)
    assert (found["verdict"], found["rrf"]) == ("adjust", pytest.approx(1 / found["pfd_bound"]))
    assert 8000 < found["longest_period"] < 8760


def test_a_loop_that_passes_only_on_own_clocks_is_warned_about():
    asked = {"series": {"a": {"life": "exponential:rate=2e-6/h", "voting": "1oo2"}}}
    asked |= {"detection": "never", "period": "1y", "require": "SIL 4"}
    (warning,) = relicli.standby_opt(**asked).warnings
    assert "together, on one visit, would fail" in warning
    assert not relicli.standby_opt(**asked, schedule="independent").warnings


def test_the_charts_have_the_shares_and_a_saw_tooth_that_averages_to_the_pfd():
    shares, over_time, _ = relicli.standby_opt(**TOP, series=LOOP).charts()
    assert shares.bars[0] == ("valves", pytest.approx(59.47, abs=0.01))
    whole = over_time.lines[0]
    assert integrate.trapezoid(whole.y, whole.x) / (15 * 8760) == pytest.approx(1.46873e-2, 1e-3)
    assert (np.diff(whole.y) < -1e-3).sum() == 15


@pytest.mark.parametrize(
    ("part", "words"),
    [
        ({"mtbf": "9y", "voting": "3oo2"}, "voting"),
        ({"mtbf": "9y", "test_coverage": 0.9}, "test_coverage: needs overhaul"),
        ({"mtbf": "9y", "units": [1, 2]}, "units: a part has one number of units"),
        ({"life": "weibull:shape=2,scale=9y", "common_cause": 0.1}, "common_cause: is a share"),
        ({"pfd": 0.01, "voting": "1oo2"}, "voting: does not go with pfd"),
        ({"pfd": 0.01, "mtbf": "9y"}, "does not go with"),
        ({"pfd": 2}, "pfd"),
        ({"voting": "1oo2"}, "life is missing"),
        ({"mtbf": "9y", "detection": "instant"}, "repair_time is missing"),
        ({"mtbf": "90y", "period": 12}, "period: 12 was read as hours"),
    ],
)
def test_a_refusal_names_the_part_and_the_key(part, words):
    parts = {"logic": {"pfd": 1e-4}, "valves": part}
    with pytest.raises(relicli.InputError, match=f"valves.*{words}"):
        relicli.standby_opt(series=parts, detection="never", period="1y", require="SIL 1")


@pytest.mark.parametrize(
    "inputs",
    [
        TOP | {"series": LOOP, "require": "SIL 2"},
        TOP | {"mtbf": "50y", "units": [3, 1, 2], "require": "99.9%"},
        {"mtbf": "2y", "detection": "never", "service_time": "2h", "require": "98%"},
        {"fleet": PLAIN, "mission": 5, "service_time": 1, "repair_time": 9, "period": 500},
    ],
)
def test_the_quick_judgement_is_that_of_the_whole_answer(inputs):
    whole = relicli.standby_opt(**inputs)
    quick = ANALYSIS.execute(Reading(only_judges=True), from_python(inputs))
    assert (quick.judged, quick.verdict, quick.rows) == (whole.judged, whole.verdict, [])


def test_where_parts_are_tested_each_must_say_when_its_failures_show():
    loop = {"series": PLAIN, "period": "1y", "mttr": "8h", "require": "SIL 2"}
    with pytest.raises(relicli.InputError, match=r"series\.a.*detection: never"):
        row(**loop)
    assert row(**loop, detection="never")["verdict"] == "adjust"
    tested = PLAIN["a"] | {"detection": "never", "period": "1y"}
    with pytest.raises(relicli.InputError, match=r"series\.b.*detection: never"):
        row(series=PLAIN | {"a": tested}, mttr="8h")
    assert "whose failures show at once" in relicli.standby_opt(series=PLAIN, mttr="8h").answer
    shown = relicli.standby_opt(**loop, detection="instant")
    assert shown.verdict == "accept"
    assert any("that a failure shows at once" in note for note in shown.notes)


@pytest.mark.parametrize("unused", [{"common_cause": "20%"}, {"mtbf": "1y"}, {"overhaul": "9y"}])
def test_a_key_at_the_top_that_reaches_no_part_is_warned_about(unused):
    valves = {"life": "exponential:rate=2.5e-6/h", "voting": "1oo2", "common_cause": "10%"}
    loop = {**TOP, "series": {"valves": valves, "logic": {"pfd": "5e-4"}}}
    plain, (warning,) = relicli.standby_opt(**loop), relicli.standby_opt(**loop, **unused).warnings
    assert warning.startswith(f"{next(iter(unused))}: is not used")
    assert not plain.warnings
    assert any(note.startswith("logic: A known PFD is not changed") for note in plain.notes)


@pytest.mark.parametrize("period", [12, 365])
def test_a_safety_verdict_rests_on_no_bare_interval(run, period):
    line = f"standby-opt --mtbf 8y --detection never --require SIL2 --period {period}"
    run(line).assert_refused("--period", "give it its unit")
    assert run(f"{line}h").status == 0
    with pytest.raises(relicli.InputError, match="give it its unit"):
        row(series={"a": {"mtbf": "8y"}}, detection="never", period=period, require="99%")


@pytest.mark.parametrize("require", ["2", "200", "RRF10.000"])
def test_a_requirement_that_may_be_meant_otherwise_is_refused(run, require):
    run(f"standby-opt --mtbf 50y --detection never --period 1y -R {require}").assert_refused("RRF")


def test_the_pfd_without_pause_does_not_stand_beside_the_longest_interval(run):
    write("loop.yaml", "detection: never\nseries: {a: {pfd: 4e-3}, b: {mtbf: 50y}}\n")
    report = run("standby-opt loop.yaml --require SIL2").out
    assert report.count("4.000e-3") == 1  # the part's own


def test_a_need_at_the_top_serves_the_parts_that_have_no_voting():
    parts = {"a": {"mtbf": "1e7h", "units": 3}, "b": {"mtbf": "1e7h", "voting": "1oo2"}}
    found = row(series=parts, need=2, detection="never", period="1000h", schedule="together")
    assert [part["pfd"] for part in found["parts"]] == pytest.approx([1e-8, 1e-8 / 3], rel=1e-3)


def test_the_downtime_of_a_series_takes_no_account_of_the_mission():
    costs = {"service_cost": 0, "repair_cost": 0, "downtime_cost": 30}
    found = row(series=PLAIN, detection="never", period="900h", mission="500h", **costs)
    assert found["given_cost_rate"] == pytest.approx(
        30 * (unnoticed(900, 1e5) + unnoticed(900, 4e5))
    )
