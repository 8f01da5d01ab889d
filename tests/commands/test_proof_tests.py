"""standby-opt by the calendar, with voting and with shares of the failure rate.

Reference values were computed apart from the product, by adaptive quadrature.
"""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, optimize, stats

import relicli
from relicli.commands.standby_opt import inputs
from relicli.core.laws import Weibull
from relicli.core.standby.schedules import SCHEDULES, Arrangement
from relicli.core.standby.shares import Shares
from relicli.core.standby.unit import Unit
from tests.conftest import SAMPLES, reference, write
from tests.oracles import standby_events

YEARLY = {"life": "exponential:rate=2e-6", "detection": "never", "period": "8760h"}
PAIR = "standby-opt --life exponential:rate=2e-6 --detection never --units 2"
WEARING = {"life": "weibull:shape=2.5,scale=100", "detection": "never"}
TIMES = {"mission": 12, "service_time": 4, "repair_time": 15}
EACH_SCHEDULE = pytest.mark.parametrize("schedule", SCHEDULES)


def row(**inputs):
    (only,) = relicli.standby_opt(**inputs).rows
    return only


def by_schedule(**inputs):
    return {each["schedule"]: each for each in row(**inputs)["schedules"]}


def test_every_schedule_can_be_asked_for():
    assert list(inputs.SCHEDULES) == list(SCHEDULES)


@pytest.mark.parametrize(
    ("group", "together", "staggered"),
    [
        ({"units": 1}, "8.70906e-3", "8.70906e-3"),
        ({"units": 2}, "1.00983e-4", "6.32801e-5"),
        ({"units": 3, "need": 2}, "3.00317e-4", "2.01525e-4"),
        ({"units": 2, "need": 2}, "1.73171e-2", None),
        ({"units": 2, "common_cause": "10%"}, "9.57285e-4", None),
        (
            {"units": 2, "life": "exponential:rate=5e-6", "common_cause": "10%"}
            | {"test_coverage": "90%", "overhaul": "10y"},
            "5.7233e-3",
            None,
        ),
        (
            {"life": "exponential:rate=5e-7", "diagnostic_coverage": "90%", "repair_time": "8h"},
            "2.23e-4",
            None,
        ),
    ],
)
def test_reference_pfds(group, together, staggered):
    assert row(**YEARLY | group, schedule="together")["pfd"] == reference(together)
    if staggered:
        assert row(**YEARLY | group, schedule="staggered")["pfd"] == reference(staggered)


def test_reference_voting_on_own_clocks():
    sample = SAMPLES / "standby_transmitters.yaml"
    (found,) = relicli.standby_opt(sample, units=3, need=2, period=20).rows
    assert found["given_success"] == reference("0.851524")


@pytest.mark.slow
def test_a_pair_that_passes_only_on_its_own_clocks(run):
    asked = f"{PAIR} --period 8760h --require 99.99%"
    assert "together, on one visit, would fail" in " ".join(run(asked).err.split())
    assert [run(asked, *more).status for more in ([], ["--strict"])] == [0, 2]
    named = [run(asked, "--strict", "--schedule", schedule).status for schedule in SCHEDULES]
    assert named == [0, 1, 0]
    assert not run(f"{PAIR} --period 8700h --require 99.99%").err
    found = by_schedule(**YEARLY, units=2, require="99.99%")
    assert found["together"]["longest_period"] == reference("8716.97")
    assert [each["sil_band"] for each in found.values()] == [4, 3, 4]


def test_a_period_that_is_advised_for_own_clocks_is_warned_about_too(run):
    assert "would fail" in run(f"{PAIR} --require 99.99% --service-cost 1 --repair-cost 5").err


def test_a_tiny_pfd_keeps_its_digits():
    """N units tested at one instant are all down with the mean of (λt)ᴺ, to first order."""
    found = row(**YEARLY | {"period": 0.005}, units=5, schedule="together")
    assert found["pfd"] == pytest.approx(1e-8**5 / 6, rel=1e-6, abs=0)


@pytest.mark.parametrize(
    ("period", "band"), [(2e5, 0), (1e5, 1), (1e4, 2), (1001, 2), (999, 3), (99, 4), (1, 4)]
)
def test_the_sil_band(period, band):
    """The PFD is just under period/10⁶."""
    assert row(**YEARLY | {"period": period})["sil_band"] == band


def test_there_is_no_band_for_a_mission_or_for_service_without_pause():
    assert row(**YEARLY, mission=1)["sil_band"] is None
    free = {"period": None, "mission": 0, "service_time": 0, "repair_time": 0}
    assert row(**YEARLY | free)["sil_band"] is None


def test_the_answer_leads_with_the_pfd(run):
    said = run(f"{PAIR} --period 1y --schedule together").prose
    assert "together, the given inspection interval of 8760 h gives a PFD of 1.010e-4." in said
    assert "Taken as 0 where not given: the mission, service time and repair time." in said
    assert "99.9999999" not in said


def test_only_what_was_asked_is_shown(run):
    plain, named = (run(f"{PAIR} --period 1y {more}").prose for more in ("", "--schedule together"))
    assert ("staggered" in plain, "staggered" in named.lower()) == (True, False)
    assert "SIL" not in plain + named
    for safety in ("--require SIL3", "--require RRF500", "--common-cause 0%"):
        said = run(f"{PAIR} --period 1y --schedule together {safety}").prose
        assert "risk reduction factor of 9902, in the band of SIL 3." in said
        assert "one of several conditions for that SIL" in said


@pytest.mark.slow
@EACH_SCHEDULE
@pytest.mark.parametrize(
    ("units", "need", "period", "times"),
    [
        (2, 1, 90, TIMES),
        (3, 2, 60, TIMES),
        (5, 3, 70, TIMES | {"repair_time": 1}),
        (4, 2, 80, TIMES | {"repair_time": 200}),  # in which a unit misses two visits
        (3, 3, 50, TIMES | {"mission": 0}),
    ],
)
def test_a_wearing_life_agrees_with_a_simulation(schedule, units, need, period, times):
    group = {"schedule": schedule, "units": units, "need": need, "period": period}
    expected = standby_events.success(stats.weibull_min(2.5, scale=100), **group, **times)
    found = row(**WEARING, **group, **times)
    # Three standard errors, by the spread over twelve seeds.
    assert found["given_success"] == pytest.approx(expected, abs=0.006)
    assert found["pfd"] == pytest.approx(1 - found["given_success"], abs=1e-12)


@pytest.mark.slow
@pytest.mark.parametrize(("schedule", "common_cause"), [("together", 0.2), ("staggered", 1e-9)])
def test_the_shares_agree_with_a_simulation(schedule, common_cause):
    asked = {"schedule": schedule, "units": 3, "need": 2, "period": 96, **TIMES}
    asked |= {"common_cause": common_cause, "diagnostic_coverage": 0.4, "test_coverage": 0.8}
    expected = standby_events.success_with_shares(0.003, **asked, overhaul=500)
    found = row(life="exponential:rate=0.003", detection="never", **asked, overhaul=500)
    assert found["given_success"] == pytest.approx(expected, abs=0.005)


@pytest.mark.parametrize(("voting", "pfd"), [("1oo2", "6.3251e-4"), ("1oo3", "3.6795e-4")])
def test_reference_staggered_tests_under_a_common_cause(voting, pfd):
    asked = {"life": "exponential:rate=2.5e-6/h", "common_cause": "10%", "schedule": "staggered"}
    assert row(**YEARLY | asked, voting=voting)["pfd"] == reference(pfd)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("schedule", "units", "need", "service_time", "repair_time"),
    [
        ("staggered", 2, 1, 0, 0),
        ("staggered", 3, 1, 2, 10),
        ("staggered", 4, 3, 1, 40),
        ("together", 3, 2, 0, 10),
        ("independent", 5, 4, 0, 0),
    ],
)
def test_a_common_cause_agrees_with_a_simulation_of_shocks(
    schedule, units, need, service_time, repair_time
):
    asked = {"schedule": schedule, "units": units, "need": need, "period": 100}
    asked |= {"common_cause": 0.7, "service_time": service_time, "repair_time": repair_time}
    expected = standby_events.pfd_under_shocks(0.0015, **asked)
    # The simulation's standard error is up to 2%. The model errs high by up to 4% here.
    assert row(**asked, mtbf=1 / 0.0015, detection="never")["pfd"] == pytest.approx(
        expected, rel=0.06
    )


@pytest.mark.parametrize(("need", "units"), [(1, 4), (2, 3), (3, 4), (5, 7)])
def test_a_staggered_common_cause_lasts_until_enough_units_are_tested(need, units):
    group = {"mtbf": "1e12h", "need": need, "units": units, "common_cause": 0.1}
    found = row(**group, detection="never", period="1000h", schedule="staggered")
    assert found["pfd"] == pytest.approx(1e-13 * (need - 0.5) * 1000 / units, rel=1e-5, abs=0)


def test_a_common_cause_that_all_but_never_shows_is_as_bad_as_a_hidden_one():
    group = {**YEARLY, "voting": "4oo5", "common_cause": 0.5, "mission": 0}
    late = group | {"detection": "fixed:value=1e6h", "service_time": 0, "repair_time": 0}
    assert row(**late)["pfd"] == pytest.approx(row(**group)["pfd"], rel=1e-6)


def test_a_common_cause_on_own_clocks_against_its_closed_form():
    def down(rate):
        return 1 + math.expm1(-rate * 8760) / (rate * 8760)

    expected = 1 - (1 - down(0.2e-6)) * (1 - down(1.8e-6) ** 2)
    assert row(**YEARLY, units=2, common_cause=0.1)["pfd"] == pytest.approx(expected, rel=1e-9)
    assert row(**YEARLY, units=3, common_cause=1)["pfd"] == pytest.approx(down(2e-6), rel=1e-9)


@pytest.mark.parametrize("schedule", ["independent", "together", "staggered"])
def test_a_common_cause_earns_nothing_where_every_unit_is_needed(schedule):
    found = row(**YEARLY, units=2, need=2, schedule=schedule, common_cause=0.1, require=0.983)
    assert (found["pfd"], found["verdict"]) == (pytest.approx(1.734e-2, rel=2e-3), "adjust")


def test_a_common_cause_whose_failures_show():
    found = row(
        life="exponential:mean=100", mission=0, service_time=1, repair_time=10, units=2,
        common_cause=0.2,
    )  # fmt: skip
    assert found["success"] == pytest.approx(500 / 510 * (1 - (10 / 135) ** 2), rel=1e-9)


def test_a_failure_that_waits_for_the_overhaul_is_repaired_too():
    """To first order, each failure adds its repair time, whatever finds it."""
    asked = YEARLY | {"life": "exponential:rate=1e-9", "test_coverage": 0.5, "overhaul": "2y"}
    added = row(**asked, repair_time=100)["pfd"] - row(**asked)["pfd"]
    assert added == pytest.approx(1e-7, rel=1e-3)


def test_a_failure_that_the_test_missed_takes_the_time_of_one_that_was_found():
    """Diagnostics show a fifth. Of the rest, the test finds a quarter."""
    asked = YEARLY | {"life": "exponential:rate=1e-9", "test_coverage": 0.25, "overhaul": "2y"}
    asked |= {"diagnostic_coverage": 0.2}
    added = row(**asked, repair_time=10, found_repair_time=100)["pfd"]
    added -= row(**asked, repair_time=0)["pfd"]
    assert added == pytest.approx(1e-9 * (0.2 * 10 + 0.8 * 100), rel=1e-3)


def test_a_test_coverage_is_given_in_both_its_meanings(run):
    """60% + 40% of 90% is 96%, and 90% is 60% + 40% of 75%."""
    asked = (
        "standby-opt --mtbf 50y --detection never --period 1y --mttr 0 --overhaul 10y "
        "--diagnostic-coverage 60% --require SIL2 --test-coverage"
    )
    said, other = run(asked, "90%").prose, run(asked, "75%").prose
    assert "makes 96% of all dangerous failures" in said
    assert "give --test-coverage 75%" in said
    up = -math.expm1(-0.008) / 0.008 * np.exp(-0.002 * np.arange(10)).mean()
    assert 1.289e-2 < 1 - up < 1.290e-2
    assert "gives a PFD of 1.290e-2, which is not under" in other
    assert "of all dangerous failures, that gives a PFD of 1.290e-2, which does not meet" in said
    assert "the test adds nothing to diagnostics" in run(asked, "50%").prose


@pytest.mark.parametrize("written", ["2oo3", "2OO3", "2 of 3", {"need": 2, "units": 3}])
def test_a_voting_stands_for_both_numbers(written):
    assert row(**YEARLY, voting=written, schedule="together")["pfd"] == reference("3.00317e-4")


def test_a_voting_replaces_a_files_numbers_and_is_not_half_replaced(run):
    sample = SAMPLES / "standby_safety_function.yaml"
    (found,) = relicli.standby_opt(sample, voting="1oo2").rows
    assert (found["need"], found["units"]) == (1, 2)
    write("v.yaml", "mtbf: 50y\ndetection: never\nperiod: 1y\nvoting: 2oo3\n")
    run("standby-opt v.yaml --units 4").assert_refused("--units", "does not go with voting")


def test_a_bare_interval_beside_a_life_of_decades_is_questioned(run):
    asked = "standby-opt --life exponential:rate=2e-6/h --detection never"
    assert "write 12mo, 12y or 12h" in " ".join(run(asked, "--period", "12").err.split())
    run(f"{asked} --period 12 --require 99.9%").assert_refused("--period", "12mo")
    for mtbf, period in (("438000h", "12h"), ("438000h", "8760"), ("900h", "12")):
        assert not run(f"standby-opt --detection never --mtbf {mtbf} --period {period}").err


@pytest.mark.parametrize("cycles", [1, 2.5, 40])
def test_the_cycles_between_overhauls_against_their_sum(cycles):
    def up(before):
        return integrate.quad(lambda t: math.exp(-0.007 * t - 0.003 * (t + 10 * before)), 0, 10)[0]

    runs = (math.floor(cycles), math.ceil(cycles))
    expected = sum(up(before) for run in runs for before in range(run)) / (10 * sum(runs))
    asked = {"life": "exponential:rate=0.01", "period": 10, "test_coverage": 0.7}
    found = row(**YEARLY | asked, overhaul=10 * cycles, schedule="together")
    assert found["given_success"] == pytest.approx(expected, rel=1e-9)


def test_a_unit_that_is_back_just_in_time_for_a_visit_gets_it():
    """So each failure costs one whole cycle, and every spell in use lasts the period."""
    failed = -math.expm1(-0.9)
    asked = {"life": "exponential:mean=100", "period": 90, "service_time": 10, "repair_time": 100}
    found = row(**YEARLY | asked, schedule="together")
    assert found["given_success"] == pytest.approx(failed / (1 + failed), rel=1e-9)


@EACH_SCHEDULE
def test_every_failure_costs_a_repair_whatever_finds_it(schedule):
    shares = {"diagnostic_coverage": 0.5, "test_coverage": 0.6, "overhaul": "3y"}
    asked = {"life": "exponential:rate=1e-9", "repair_time": 1, "units": 2, "schedule": schedule}
    found = row(**YEARLY | asked, **shares, service_cost=0, repair_cost=7)
    assert found["given_cost_rate"] == pytest.approx(2 * 7 * 1e-9, rel=1e-4, abs=0)


def test_equipment_that_can_never_last_gets_an_answer_and_a_chart():
    hopeless = YEARLY | {"mission": 1e12, "service_time": 1, "repair_time": 1, "require": 0.9}
    for more in ({"period": None}, {"test_coverage": 0.9, "overhaul": "9y"}):
        result = relicli.standby_opt(**hopeless | more, units=2)
        assert (result.verdict, result.rows[0]["can_meet"]) == ("adjust", False)
        assert result.charts()


def test_no_period_is_longer_than_the_overhaul():
    found = row(**YEARLY, test_coverage=0.9, overhaul="2y", require=0.9)
    assert found["longest_period"] == 17520


def test_the_best_and_cheapest_periods_together_against_closed_forms():
    """A pair, with a service of 4 h each, and repairs that take as long."""

    def pfd(period):
        def down(since_visit):
            return 1 if since_visit < 4 else -math.expm1(-1e-4 * (since_visit - 4))

        cycle = period + 4
        both = integrate.quad(lambda t: down(t) * down((t - 4) % cycle), 0, cycle, points=[4, 8])
        return both[0] / cycle

    asked = {"life": "exponential:rate=1e-4", "service_time": 4, "repair_time": 4, "units": 2}
    asked |= {"schedule": "together", "service_cost": 1, "repair_cost": 9, "require": 0.99}
    found, longest = row(**YEARLY | asked), optimize.brentq(lambda t: pfd(t) - 0.01, 100, 1e4)
    assert found["optimal_period"] == 4  # back to back, the one in use is always new
    assert found["success"] == pytest.approx(1 - pfd(4), abs=1e-10)
    assert [found["longest_period"], found["cheapest_period"]] == pytest.approx([longest] * 2)
    visit = 1 - 8 * math.expm1(-1e-4 * longest)
    assert found["cost_rate"] == pytest.approx(2 * visit / (longest + 4))


@pytest.mark.slow
@EACH_SCHEDULE
def test_the_periods_of_each_schedule_against_a_scan(schedule):
    asked = WEARING | TIMES | {"units": 3, "need": 2, "service_cost": 1, "repair_cost": 20}
    asked |= {"service_time": 8, "mission": 2, "require": 0.8}
    found = by_schedule(**asked)[schedule]
    unit = Unit(Weibull(0, 100, 2.5), 2, 8, 15, 15, None, 1, 20)
    group, periods = Arrangement(3, 2, schedule, Shares()).of(unit), np.arange(16, 150, 0.25)
    successes = np.array([group.chances(period).success for period in periods])
    allowed = periods[successes >= 0.8]
    expected = periods[successes.argmax()], allowed[-1], min(allowed, key=group.cost_rate)
    keys = ("optimal_period", "longest_period", "cheapest_period")
    assert [found[key] for key in keys] == pytest.approx(expected, abs=0.25)
    named = row(**asked, schedule=schedule)
    assert [named[key] for key in keys] == [found[key] for key in keys]


@settings(max_examples=max(20, settings().max_examples // 2))
@given(
    st.sampled_from(list(SCHEDULES)), st.integers(1, 5), st.integers(0, 4), st.floats(0.5, 8),
    st.floats(10, 300), st.sampled_from([0, 7]), st.sampled_from([0, 1, 400]),
)  # fmt: skip
def test_success_and_failure_add_up(schedule, need, spares, shape, period, mission, repair):
    unit = Unit(Weibull(0, 100, shape), mission, 1, repair, repair, None)
    chances = Arrangement(need + spares, need, schedule, Shares()).of(unit).chances(period)
    assert chances.success + chances.failure == pytest.approx(1, abs=1e-7)


def test_voting_at_a_set_time_before_any_service():
    """All are of one age, and any two of those that work take the call."""
    law = stats.weibull_min(2.5, scale=100)
    expected = stats.binom.sf(1, 3, law.sf(60)) * (law.sf(72) / law.sf(60)) ** 2
    found = row(**WEARING, **TIMES, units=3, need=2, period=90, at=60)
    assert found["success_at"] == pytest.approx(expected, abs=4 * found["success_at_error"])


def test_schedules_are_compared_where_they_fit():
    assert not row(**YEARLY)["schedules"]
    assert not row(**YEARLY, units=13)["schedules"]
    assert not row(**YEARLY | {"period": 5}, units=3, service_time=3)["schedules"]


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ({"units": [2, 3], "need": 3}, "need: 3 are needed, which is more than 2 units"),
        ({"overhaul": "6000h"}, "overhaul: 6000 h is shorter than the period of 8760 h"),
        ({"overhaul": "9y"}, "overhaul: needs test_coverage"),
        ({"test_coverage": 0.9}, "test_coverage: needs overhaul"),
        ({"test_coverage": 0, "overhaul": "9y"}, "is no test"),
        ({"diagnostic_coverage": 1, "repair_time": 1}, "no failure is hidden"),
        ({"diagnostic_coverage": 0.9}, "needs repair_time"),
        ({"diagnostic_coverage": 0.9, "detection": "instant"}, "set detection to never"),
        ({"common_cause": 5}, "write 5%"),
        ({"schedule": "together", "detection": "instant"}, "together is for hidden failures"),
        ({"schedule": "togehter"}, "did you mean 'together'"),
        ({"schedule": "together", "units": 25}, "over the limit of 24"),
        ({"schedule": "staggered", "at": 5}, "at: a call at a set time"),
        ({"common_cause": 0.1, "at": 5}, "at: a call at a set time"),
        ({"voting": "3oo2"}, "needs more units than there are"),
        ({"voting": "two"}, "write 2oo3"),
        ({"voting": "2oo3", "need": 2}, "need: does not go with voting"),
        ({"require": "SIL 5"}, "is no SIL"),
        ({"require": "RRF 0.01"}, "is above 1"),
        ({"require": "PFD"}, "has no figure"),
        ({"require": "SLI 2"}, "is no requirement"),
        ({"require": "SIL 2", "mission": 5}, "with no mission and no set time; write 99%"),
        ({"require": "SIL 2", "at": 5}, "with no mission and no set time; write 99%"),
        ({"units": "1..1000"}, "over the limit of 200"),
        ({"require": "1e-3"}, "looks like a PFD.*write 99.9%"),
        ({"period": None}, "mission is missing"),
        *(
            (
                {"schedule": name, "units": 4, "service_time": 3000},
                "4 services of 3000 h do not fit",
            )
            for name in ("together", "staggered")
        ),
        *(
            ({"life": life, share: 0.5}, f"{share}: is a share of a constant failure rate")
            for share in ("common_cause", "test_coverage", "diagnostic_coverage")
            for life in ("weibull:shape=2,scale=9", "exponential:mean=9,location=1", "data:f.csv")
        ),
        *(
            ({"fleet": [{"name": "a"}], key: value}, f"{key}: does not go with fleet")
            for key, value in (("need", 1), ("schedule", "together"), ("common_cause", 0.1))
        ),
    ],
)
def test_refusals(more, words):
    with pytest.raises(relicli.InputError, match=words):
        relicli.standby_opt(**YEARLY | more)


def test_the_chart_over_time_averages_to_the_pfd():
    result = relicli.standby_opt(**WEARING, **TIMES, units=3, need=2, period=60)
    (chart,) = (chart for chart in result.charts() if "over time" in chart.title)
    means = {line.label: integrate.trapezoid(line.y, line.x) / (3 * 64) for line in chart.lines}
    expected = {each["schedule"]: each["pfd"] for each in result.rows[0]["schedules"]}
    assert means == pytest.approx(expected, rel=1e-3)


def test_one_units_chart_over_time_is_a_saw_tooth():
    (chart,) = (c for c in relicli.standby_opt(**YEARLY).charts() if "over time" in c.title)
    (line,) = chart.lines
    assert line.y == pytest.approx(-np.expm1(-2e-6 * (np.array(line.x) % 8760)), abs=1e-12)
