"""standby-opt on field data: the verdict and the periods rest on a confidence bound."""

import math

import numpy as np
import pytest
from scipy import special

import relicli
from relicli.core.standby.chances import Chances
from relicli.core.standby.period import PeriodSearch, Scan
from tests.commands.test_lives import DATED_LATE, file_of
from tests.conftest import reference, write
from tests.core.test_life import WARRANTY
from tests.oracles.law_draws import drawn_laws

# Made up: five failures among sixty units, in a test that the fifth ended.
FAILURES = (2226.6, 2830.6, 2898.5, 3876.5, 4232.2)
ROWS = [(age, True, 1) for age in FAILURES] + [(4232.2, False, 55)]
UNIT = {"life": "data:lives.csv", "mission": 24, "service_time": 2, "repair_time": 24}
HIDDEN = UNIT | {"detection": "never", "period": 1000}


@pytest.fixture(autouse=True)
def _lives(_in_a_scratch_folder):
    rows = "".join(f"{age},{failed},{count},North\n" for age, failed, count in ROWS)
    write("lives.csv", f"time,failed,count,site\n{rows}")
    write("sites.csv", f"time,failed,count,site\n{rows}10,True,30,South\n")


def row(**inputs):
    (only,) = relicli.standby_opt(**inputs).rows
    return only


def test_the_reference_false_accept_is_an_adjust():
    result = relicli.standby_opt(**HIDDEN, require="99.7%")
    (found,) = result.rows
    assert (found["given_success"], found["success_bound"]) == (
        reference("0.99782"),
        reference("0.9906"),
    )
    assert (result.verdict, found["can_meet"], found["longest_period"]) == ("adjust", False, None)
    assert "If the life follows a Weibull distribution, it is at least 99.06" in result.answer
    assert "at 90% confidence" in result.answer


@pytest.mark.slow
@pytest.mark.parametrize("confidence", [0.6, 0.9, 0.99])
def test_the_bound_against_draws_of_a_closed_form(confidence):
    """A pair on their own clocks, with no mission: each is down for 1 − ∫S/L."""
    shape, scale = drawn_laws(FAILURES, 55, 400_000)
    hazard = (1000 / scale) ** shape
    uptime = scale * special.gamma(1 + 1 / shape) * special.gammainc(1 / shape, hazard)
    pfds = (1 - uptime / (1024 - 22 * np.exp(-hazard))) ** 2
    found = row(**HIDDEN | {"mission": 0}, units=2, confidence=confidence)
    assert found["pfd_bound"] == pytest.approx(np.quantile(pfds, confidence), rel=0.03)
    assert found["success_bound"] == pytest.approx(1 - found["pfd_bound"], abs=1e-12)


def test_the_sil_band_follows_the_bound():
    found = row(**HIDDEN | {"mission": 0, "period": 1700}, units=2)
    assert (found["pfd"] < 1e-4 < found["pfd_bound"] < 1e-3, found["sil_band"]) == (True, 3)


@pytest.mark.slow
@pytest.mark.parametrize("more", [{}, {"units": 3, "need": 2, "schedule": "together"}])
def test_the_periods_meet_the_requirement_by_the_bound(more):
    asked = HIDDEN | more | {"require": "98.5%", "service_cost": 1, "repair_cost": 3}
    found = row(**asked)
    assert found["cheapest_period"] == found["longest_period"]
    for period, verdict in (
        (found["longest_period"], "accept"),
        (found["longest_period"] * 1.001, "adjust"),
        (found["shortest_period"], "accept"),
    ):
        assert row(**asked | {"period": period})["verdict"] == verdict
    by_the_fit = "weibull:shape={shape},scale={scale}".format(**found["fit"])
    assert row(**asked | {"life": by_the_fit})["longest_period"] > 1.05 * found["longest_period"]


@pytest.mark.slow
def test_no_limit_is_claimed_only_if_the_bound_holds_without_service():
    unserviced = row(**UNIT, period=1e9)["success_bound"]
    assert row(**UNIT, require=unserviced - 1e-4)["longest_period"] is None
    assert row(**UNIT, require=unserviced + 1e-4)["longest_period"] > 1000


def test_a_bound_that_fails_only_beyond_the_scan_limits_the_period():
    """The data allow lives that are longer than any that the fitted law's scan reaches."""
    good, bad, periods = Chances.of(0.99, 0.01), Chances.of(0.5, 0.5), np.array([1.0, 10, 100])
    search = PeriodSearch(lambda _: good, Scan(periods, np.full(3, good.log_odds)), (0, math.inf))
    assert search.narrowed((0, math.inf), lambda t: good if t < 500 else bad, -2) == [(0, 100)]


@pytest.mark.slow
def test_a_fleet_is_judged_by_the_bound():
    twins = row(**HIDDEN, fleet=[{"name": "a"}, {"name": "b"}], require=0.9999)
    assert twins["success_bound"] == pytest.approx(row(**HIDDEN, units=2)["success_bound"])
    assert (twins["given_success"] > 0.9999, twins["verdict"]) == (True, "adjust")
    write("other.csv", "time,failed\n900,1\n2500,1\n4000,1\n7000,1\n")
    unlike = row(**HIDDEN, fleet=[{"name": "a"}, {"name": "b", "life": "data:other.csv"}])
    assert 1 - unlike["success_bound"] > 2 * (1 - unlike["given_success"])


@pytest.mark.slow
def test_a_call_at_a_set_time_is_judged_by_the_bound():
    """Before the first service, the unit must live through the wait and the mission."""
    shape, scale = drawn_laws(FAILURES, 55, 100_000)
    lasts = np.exp(-((924 / scale) ** shape))
    found = row(**HIDDEN, at=900, require=0.995)
    assert np.quantile(lasts, 0.04) < found["success_bound"] < np.quantile(lasts, 0.1)
    assert (found["success_at"] > 0.999, found["verdict"]) == (True, "adjust")


@pytest.mark.slow
def test_a_delay_that_was_fitted_is_bounded_too():
    write("delays.csv", "delay\n20\n45\n70\n130\n")
    asked = UNIT | {"life": "exponential:mean=500", "detection": "data:delays.csv#delay"}
    result = relicli.standby_opt(**asked, period=1000)
    assert result.rows[0]["success_bound"] < result.rows[0]["given_success"] - 0.02
    assert "If the delay follows a Weibull distribution" in result.answer


def test_rows_of_field_data_can_be_chosen():
    chosen = row(**HIDDEN | {"life": "data:sites.csv"}, where="site=North")
    assert chosen["fit"] == row(**HIDDEN)["fit"]
    with pytest.raises(relicli.InputError, match="where: is for a file of data"):
        row(**HIDDEN | {"life": "exponential:mean=9"}, where="site=North")


def test_a_law_that_was_given_has_no_bound_and_no_confidence(run):
    asked = "standby-opt --life exponential:mean=9 --detection never --period 1 -C 97%"
    assert run(asked, "--get", "success_bound").out == "null\n"
    assert "97%" not in run(asked).out


@pytest.mark.parametrize(
    ("lives", "inputs", "period"),
    [(WARRANTY, {}, 4000), (DATED_LATE, {"inspected_every": 250}, 250)],
)
def test_a_unit_that_must_last_has_the_bound_of_its_lives(lives, inputs, period):
    """Called as soon as it is serviced, it needs only to outlive the mission."""
    asked = {"life": f"data:{file_of(lives)}", "detection": "never", "mission": period, **inputs}
    found = row(**asked, period=1e-3, service_time=0, repair_time=0)
    (own,) = relicli.bound(life_data=file_of(lives), mission=period, **inputs).rows
    assert math.log(found["success_bound"]) == pytest.approx(math.log(own["lower_bound"]), rel=0.01)
    assert found["fit"]["shape_high"] == own["shape_high"]


def test_failures_dated_by_inspections_draw_a_warning(run):
    line = f"standby-opt --life data:{file_of(DATED_LATE)} --detection never --period 100"
    assert "--inspected-every 250," in run(line).err
    assert run(line, "--inspected-every", 250).err == ""


def test_inspections_need_a_file_of_lives(run):
    line = "standby-opt --life exponential:mean=900 --detection never --inspected-every 10"
    run(line, "--period", 10).assert_refused("--inspected-every", "leave it out")
