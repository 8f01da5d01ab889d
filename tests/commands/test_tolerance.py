"""Tolerance limits, the bound for two limits, a gauge's step and percentages. Data are made up."""

import re
from decimal import Decimal
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import relicli
from relicli.commands.bound.measured import COMPONENT_FIELDS, component_evidence
from relicli.core.measured.normality import gauge_step
from relicli.core.measured.sample import Sample
from relicli.errors import TooLittleData
from relicli.inputs.fields import read_fields
from relicli.inputs.node import from_python
from relicli.inputs.reading import Reading
from tests.commands.test_measured import SKEWED, column, ideal, summary
from tests.conftest import reference, write
from tests.oracles.tolerance import chance_of_estimate

GAUGE = Path(__file__).parent / "gauge.csv"
AT_95 = {"confidence": 0.95, "require": 0.95}


def ends(result):
    (row,) = result.rows
    return row["tolerance_low"], row["tolerance_high"]


@pytest.mark.parametrize(
    ("size", "share", "two_sided", "k"),
    [
        (6, 0.95, False, "3.707684"),
        (6, 0.95, True, "4.422150"),
        (30, 0.95, False, "2.21984"),
        (30, 0.95, True, "2.554893"),
        (10, 0.99, True, "4.436909"),
    ],
)
def test_reference_factors(size, share, two_sided, k):
    plan = relicli.n0(
        measured=True, two_sided=two_sided, tests=size, reliability=share, confidence=0.95
    )
    judged = summary(size, "-9..9" if two_sided else "..9", confidence=0.95, require=share)
    assert plan.rows[0]["k_factor"] == judged.rows[0]["k_factor"] == reference(k)


def test_with_no_limits_the_interval_is_the_answer_and_there_is_no_verdict(run):
    line = "bound --tests 6 --mean 31.7 --sd 3.07 -C 95% --require 95%"
    outcome, found = run(line), run(line, "--format", "json").json
    assert (outcome.status, found["verdict"], found["judged"]) == (0, None, None)
    (row,) = found["rows"]
    assert row["tolerance_low"] == reference("18.124")
    assert row["tolerance_high"] == reference("45.276")
    assert "from 18.1239 to 45.2761" in outcome.prose  # 31.7 ∓ 13.576002, rounded outward
    assert re.search(r"18\.1239 +45\.2761 +4\.42216", outcome.out)


def test_one_limit_gives_one_tolerance_limit_and_no_share_gives_none():
    assert ends(summary(6, "..9", **AT_95)) == (None, reference("3.707684"))
    assert ends(summary(6, "-9..", **AT_95)) == (reference("-3.707684"), None)
    assert ends(summary(6, "-9..")) == (None, None)


def test_a_narrow_spread_beside_a_large_mean_keeps_its_digits():
    answer = relicli.bound(tests=6, mean=10_000_000, sd="0.01", **AT_95).answer
    assert "from 9999999.95577 to 10000000.0443" in answer  # ∓ 0.0442215


def test_lognormal_limits_come_from_the_logarithms():
    result = relicli.bound(data=column(np.exp(2 + ideal(30) / 2)), model="lognormal", **AT_95)
    assert ends(result) == pytest.approx(np.exp(2 + np.array([-1, 1]) * 2.554893 / 2), rel=1e-6)


@pytest.mark.parametrize(
    ("size", "limits", "expected"),
    [
        # Wilks' sample sizes for 95% at 95%: 59 and 93 for the extremes, 93 and 153 for the next.
        (58, "..999", (None, None)),
        (59, "..999", (None, 59)),
        (92, "0..", (1, None)),
        (93, "0..", (2, None)),
        (92, None, (None, None)),
        (93, None, (1, 93)),
        (152, "0..999", (1, 152)),
        (153, "0..999", (2, 152)),
    ],
)
def test_with_no_distribution_the_limits_are_order_statistics(size, limits, expected):
    result = relicli.bound(data=column(range(size, 0, -1)), limits=limits, model="free", **AT_95)
    assert (ends(result), result.rows[0]["k_factor"]) == (expected, None)


@pytest.mark.parametrize("limits", [None, "..50"])
def test_tolerance_limits_that_too_many_values_lie_beyond_are_not_given(limits):
    data = column([*ideal(2000), 5.1, 5.2])
    (row,) = relicli.bound(data=data, limits=limits, require=0.99999).rows
    assert (row["law_p_value"] > 0.05, row["k_factor"], row["tolerance_high"]) == (True, None, None)
    assert row["method"] == ("normal" if limits else "free")
    assert relicli.bound(data=data, limits=limits, require=0.99).rows[0]["k_factor"] > 2.3


def test_a_rejected_distribution_gives_no_factor_unless_it_is_named():
    unnamed, named = (relicli.bound(data=SKEWED, model=m, **AT_95) for m in (None, "normal"))
    assert (ends(unnamed), unnamed.rows[0]["method"]) == ((None, None), "free")
    assert "needs 93 values" in unnamed.answer
    assert named.rows[0]["k_factor"] == reference("2.554893")
    assert "do not look normal" in named.warnings[0]


@pytest.mark.parametrize(
    ("size", "limits", "confidence", "bound"),
    [
        (6, "-4.43..4.43", 0.95, "0.9735"),
        (30, "-3.355..3.355", 0.95, "0.99185"),
        (30, "-3.064..100", 0.95, "0.99000"),
        (10, "-3..4", 0.9, "0.97423"),
        (1000, "-2.036..2.036", 0.95, "0.95022"),
    ],
)
def test_reference_bounds_for_two_limits(size, limits, confidence, bound):
    asked = {"confidence": confidence}
    assert summary(size, limits, **asked).rows[0]["lower_bound"] == reference(bound)
    link = {"upstream": f"normal:mean=0,sd=1,n={size}", "downstream": "fixed:value=999"}
    (row,) = relicli.mismatch(**link, upstream_limits=limits, **asked).rows
    assert row["lower_bound"] == reference(bound)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("size", "low", "high", "risk"),
    [(30, 3, 3.5, 0.1), (2, 30, 40, 0.1), (3, 1, 2, 1e-5), (200, 1.7, 3, 0.01), (10**6, 4, 4, 0.3)],
)
def test_at_the_bound_the_worst_split_has_just_the_risk(size, low, high, risk):
    share = summary(size, (-low, high), risk=risk).rows[0]["lower_bound"]
    estimate = stats.norm.sf([low, high]).sum()
    chances = [chance_of_estimate(size, estimate, share, x) for x in (1e-200, 0.01, 0.2, 0.5)]
    assert 0.98 * risk < max(chances) < 1.0001 * risk


@pytest.mark.slow
@given(
    st.sampled_from([2, 3, 10, 59, 300, 5000]),
    st.sampled_from(["0.3", "0.5", "0.75", "0.9", "0.999", "0.999999999"]),
    st.sampled_from(["0.6", "0.95", "0.999999"]),
)
def test_limits_that_are_the_tolerance_interval_are_accepted(size, share, confidence):
    asked = {"require": share, "confidence": confidence}
    interval = summary(size, None, **asked)
    printed = re.search(r"from (\S+) to (\S+)", interval.answer).groups()
    for limits in (ends(interval), printed):
        assert summary(size, limits, **asked).verdict == "accept"


@given(st.sampled_from([2, 5, 40, 3000]), st.floats(0.1, 6), st.floats(0.1, 6), st.floats(0.01, 1))
def test_a_wider_limit_never_shows_less_and_no_limit_shows_most(size, low, high, more):
    narrow, wide, open_ended = (
        Sample(size, 0, 1).share_bound((-low, end), Decimal("0.1"))
        for end in (high, high + more, np.inf)
    )
    assert 1 - narrow >= (1 - wide) * Decimal("0.999999") >= (1 - open_ended) * Decimal("0.999998")


def test_an_accepted_sample_whose_interval_passes_a_limit_is_explained():
    result = summary(30, "-2.3..9", **AT_95)
    assert (result.verdict, ends(result)[0] < -2.3) == ("accept", True)
    assert any("passes a limit" in note for note in result.notes)


def test_a_two_sided_plan_keeps_the_producers_risk_of_a_centred_process():
    asked = {"reliability": 0.9, "good": 0.99, "producer_risk": 0.1}
    (row,) = relicli.n0(measured=True, two_sided=True, **asked).rows
    samples = np.random.default_rng(1).normal(size=(40_000, row["tests"]))
    reach = np.abs(samples.mean(axis=1)) + row["k_factor"] * samples.std(axis=1, ddof=1)
    assert np.mean(reach > stats.norm.isf(0.005)) == pytest.approx(row["producer_risk"], abs=0.005)
    assert 0.08 < row["producer_risk"] <= 0.1


def test_an_interval_for_ppk_has_half_the_risk_on_each_side():
    (row,), (plain,) = (summary(30, "..4", two_sided=both).rows for both in (True, False))
    for end, chance in (("ppk_lower", 0.05), ("ppk_upper", 0.95)):
        assert stats.nct.sf(4 * 30**0.5, 29, 3 * row[end] * 30**0.5) == pytest.approx(chance)
    assert (row["lower_bound"], plain["ppk_upper"]) == (plain["lower_bound"], None)


def test_between_two_limits_ppks_upper_bound_allows_for_a_centred_process():
    upper = summary(30, "-4..4.2", two_sided=True).rows[0]["ppk_upper"]
    samples = np.random.default_rng(2).normal(size=(40_000, 30))
    margins = (3 * upper - np.abs(samples.mean(axis=1))) / samples.std(axis=1, ddof=1)
    assert np.mean(margins <= 4) == pytest.approx(0.05, abs=0.004)


def test_a_capable_process_is_not_refused_for_its_gauge():
    result = relicli.bound(data=GAUGE, limits="4.88..5.12", require=0.999)
    assert (result.verdict, result.rows[0]["law_rejected"]) == ("accept", False)
    assert result.rows[0]["ppk"] == reference("2.16")
    assert not any("step" in note for note in result.notes)


@pytest.mark.parametrize(
    ("values", "step"),
    [
        ([5.01, 5.02, 5.02, 5.07], 0.01),
        ([0, 0, 4, 10], 2),
        ([0.0049, 0.0098, 0.0098, 0.0146, 0.0293], 0.00488),
        ([0.1 + 0.2, 0.3, 0.5], 0.2),
        ([1, 2, 3, 5], 0),  # no tie
    ],
)
def test_the_step_of_a_gauge(values, step):
    assert gauge_step(np.array(values, float)) == pytest.approx(step, rel=0.01)


@pytest.mark.slow
def test_values_read_to_half_a_deviation_are_rejected_only_if_skewed():
    def rejected(law, step):
        samples = law.rvs((600, 125), random_state=1)
        read = np.round(samples / (step * law.std())) if step else samples
        return np.mean([Sample.of(values).p_value() < 0.05 for values in read])

    assert 0.005 < rejected(stats.norm(), 0.5) <= 0.05
    assert rejected(stats.lognorm(0.35), 0.5) > 0.85 * rejected(stats.lognorm(0.35), 0) > 0.75


def test_a_step_of_over_one_deviation_is_named_and_one_of_over_two_is_not_allowed_for():
    coarse, blind = (
        relicli.bound(data=column(np.repeat([9, 10, 11], counts)), limits="7..13", require=0.999)
        for counts in ((7, 16, 7), (1, 28, 1))
    )
    assert (coarse.verdict, blind.verdict) == ("accept", "adjust")
    assert any("step is 1.44 standard deviations" in note for note in coarse.notes)
    assert "too coarsely read" in blind.answer


def test_values_that_pile_up_at_the_end_of_a_scale_still_fail_the_test():
    assert Sample.of(np.minimum(ideal(100), 0.5)).p_value() < 0.001


@pytest.fixture
def percent_cells():
    book = openpyxl.Workbook()
    book.active.append(["moisture"])
    for row, value in enumerate([0.061, 0.07, 0.064, 0.066, 0.063, 0.067], 2):
        book.active.cell(row, 1, value).number_format = "0.0%"
    book.save("p.xlsx")
    return "p.xlsx"


@pytest.mark.parametrize(("limits", "outside"), [("..5%", 6), ("..0.05", 6), ("0..7%", 0)])
def test_limits_beside_cells_that_are_shown_as_percentages(percent_cells, limits, outside):
    result = relicli.bound(data=percent_cells, limits=limits)
    assert (result.rows[0]["failures"], result.warnings) == (outside, [])


def test_a_bare_limit_that_was_meant_in_per_cent_is_refused_and_the_advice_works(
    run, percent_cells
):
    for line in (
        "bound --data p.xlsx --limits ..",
        "mismatch --stress data:p.xlsx --strength fixed:value=",
    ):
        run(f"{line}5 --require 90%").assert_refused("holds percentages", "write 5%")
        assert run(f"{line}5% --require 90%").status == 1


def test_percentages_meet_a_column_that_is_in_per_cent(run):
    data = column([6.1, 7, 6.4, 6.6], "ripple (%)")
    typed, bare = (relicli.bound(data=data, limits=x) for x in ("6.2%..7%", "6.2..7"))
    assert (typed.rows, typed.rows[0]["failures"]) == (bare.rows, 1)
    typed, bare = (
        relicli.mismatch(stress=f"data:{data}", strength=f"fixed:value={x}") for x in ("8%", 8)
    )
    assert typed.rows[0]["lower_bound"] == pytest.approx(bare.rows[0]["lower_bound"])


def test_percentages_are_refused_beside_other_numbers(run):
    column(ideal(9))
    run("bound --data m.csv --limits ..5%").assert_refused("are percentages", "has no unit")
    run("bound --tests 9 --mean 4 --sd 1 --limits ..5%").assert_refused("--mean", "among percent")
    run("mismatch --stress data:m.csv --strength fixed:value=5%").assert_refused("has no unit")


def test_times_are_given_in_the_unit_that_is_asked_for(run):
    column(6000 + 1000 * ideal(30), "delay (ms)")
    line = "bound --data m.csv --limits ..9000 -C 95% --require 95%"
    assert "is 8219.84 ms (k" in run(line).prose
    assert "is 8.21984 s (k" in run(line, "--time-unit", "s").prose
    (row,) = run(line, "--time-unit", "s", "--format", "json").json["rows"]
    assert (row["mean"], row["tolerance_high"]) == pytest.approx((6, 8.21984))
    link = "mismatch --stress data:m.csv --strength fixed:value=9000 --time-unit s"
    assert re.search(r"30 +6 s +1 s", run(link).out)


def test_a_components_values_give_the_same_bound_and_doubts_as_the_question():
    given, reading = {"data": SKEWED, "limits": "..320", "model": "normal"}, Reading()
    own = component_evidence(read_fields(COMPONENT_FIELDS, reading, from_python(given)))
    alone = relicli.bound(**given, risk=0.05)
    assert float(own.at(Decimal("0.05"))) == pytest.approx(alone.rows[0]["lower_bound"], abs=1e-15)
    assert (own.size, own.assumption, reading.warnings) == (30, "normal values", alone.warnings)


def test_a_dropped_distribution_is_not_what_a_system_or_solve_is_given():
    given = {"data": SKEWED, "limits": "..320"}
    own = component_evidence(read_fields(COMPONENT_FIELDS, Reading(), from_python(given)))
    found = own.at(Decimal("0.1")), relicli.bound(**given).judged.value
    assert list(map(float, found)) == pytest.approx([0.1 ** (1 / 30)] * 2)


@pytest.mark.parametrize(("unit", "size"), [("%", "5h"), ("V", "5h"), ("s", "5%")])
def test_a_typed_unit_is_refused_beside_a_column_in_another(run, unit, size):
    column(ideal(9), f"x ({unit})")
    run(f"bound --data m.csv --limits ..{size}").assert_refused(f"is in '{unit}'")


def test_a_bare_size_is_refused_between_columns_in_two_units(run):
    write("a.csv", "a (ms),b (s)\n1,5\n2,6\n4,7\n5,9\n")
    line = "mismatch --stress data:a.csv#a --strength data:a.csv#b --upstream-limits ..3"
    run(line).assert_refused("one unit")
    assert run(f"{line}ms").status == 0


def test_one_value_is_too_little_data():
    with pytest.raises(TooLittleData):
        relicli.bound(data=column([3]), limits="..5")
    with pytest.raises(TooLittleData):
        relicli.mismatch(stress=f"data:{column([3, 4])}", strength="fixed:value=5")
