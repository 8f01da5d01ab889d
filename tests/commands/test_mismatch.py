"""Reference values were computed apart from the product, in 60-digit arithmetic."""

import math

import mpmath
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from numpy.polynomial.hermite_e import hermeval
from scipy import integrate, stats

import relicli
from relicli.core.mismatch.johnson import johnson
from relicli.core.mismatch.moments import Moments
from tests.conftest import reference, write

SERIES = ["normal", "gram-charlier", "edgeworth"]


def skews(most):
    """Rounded, since an input under 1e-60 is refused."""
    return st.floats(-most, most).map(lambda skew: round(skew, 20))


def moments(*values):
    return {"law": "moments", **dict(zip(("mean", "sd", "skew", "excess"), values, strict=True))}


def rows(upstream, downstream, **inputs):
    return relicli.mismatch(upstream=upstream, downstream=downstream, **inputs).rows


BELOW = moments(1.0002, 1.0405, -0.0464, 0.0653), moments(6.0828, 2.1088, 0.047, 0.0656)
ABOVE = moments(7.034, 0.9893, 0.0891, 0.0243), moments(1.0407, 2.0249, -0.041, -0.2438)
MATCH = moments(1.881, 3.0462, -0.0689, 0.1592), moments(2.0529, 1.9804, 0.0701, 0.1603)


@pytest.mark.parametrize(
    ("laws", "inputs", "field", "expected"),
    [
        (BELOW, {}, "failure", "0.0153321 0.0146971 0.0146836"),
        (BELOW, {}, "worst_case", "0.0991287 0.0963137 0.0962709"),
        (ABOVE, {"condition": "above"}, "failure", "0.00391428 0.00263811 0.00263565"),
        (MATCH, {"condition": "match"}, "overlap", "0.793500 0.797183 0.796992"),
        (MATCH, {"condition": "match"}, "unmatched", "0.206500 0.202817 0.203008"),
        (MATCH, {"condition": "match", "tolerance": 3}, "failure", "0.409509 0.404886 0.404988"),
    ],
)
def test_reference_series(laws, inputs, field, expected):
    assert [row[field] for row in rows(*laws, model=SERIES, **inputs)] == list(
        map(reference, expected.split())
    )


def test_the_normal_error_is_relative_to_each_model():
    assert rows(*BELOW)[1]["normal_error"] == pytest.approx(0.0153321 / 0.0146971 - 1, rel=1e-3)


@pytest.mark.parametrize(
    ("upstream", "downstream", "failure"),
    [
        ("normal:mean=0,sd=1", "normal:mean=12,sd=1", "1.07599e-17"),
        ("normal:mean=90,sd=0.01", "normal:mean=100,sd=10", "0.158655"),
        ("lognormal:mu=5.07,sigma=3", "weibull:shape=3,scale=250", "0.465726"),
    ],
)
def test_reference_named_laws(upstream, downstream, failure):
    (row,) = rows(upstream, downstream)
    assert (row["model"], row["failure"]) == ("given", reference(failure))
    assert rows(downstream, upstream, condition="above")[0]["failure"] == reference(failure)
    assert row["reliability"] < 1


@pytest.mark.parametrize(
    ("upstream", "downstream", "failure"),
    [
        ("normal:mean=0,sd=1", "normal:mean=16.2,sd=1", stats.norm.sf(16.2 / 2**0.5)),
        ("normal:mean=0,sd=1e-4", "normal:mean=11.5,sd=1", stats.norm.sf(11.5 / (1 + 1e-8) ** 0.5)),
        (
            "normal:mean=1000000,sd=0.01",
            "normal:mean=1000000.05,sd=0.01",
            stats.norm.sf(5 / 2**0.5),
        ),
        ("lognormal:mu=0,sigma=6", "lognormal:mu=80,sigma=4", stats.norm.sf(80 / 52**0.5)),
        ("exponential:mean=1e-15", "exponential:mean=1e15", 1e-30),
        ("weibull:shape=0.2,scale=1", "weibull:shape=0.2,scale=1e20", 1 / (1 + 1e4)),
        ("weibull:shape=50,scale=1", "weibull:shape=50,scale=4", 1 / (1 + 4.0**50)),
        (
            "gamma:shape=0.1,scale=1",
            "gamma:shape=0.3,scale=1000",
            stats.beta.sf(1000 / 1001, 0.1, 0.3),
        ),
        (
            "gamma:shape=0.3,scale=1,location=5",
            "gamma:shape=2,scale=1,location=5",
            stats.beta.sf(0.5, 0.3, 2),
        ),
        ("uniform:low=0,high=2", "uniform:low=1,high=3", 1 / 8),
        ("uniform:low=0,high=1", "uniform:low=1,high=3", 0),
        ("exponential:mean=2,location=-3", "fixed:value=97", math.exp(-50)),
        ("fixed:value=0.3", "fixed:value=0.3", 1),
        ("fixed:value=0.2", "fixed:value=0.3", 0),
    ],
)
def test_hard_pairs_against_closed_forms(upstream, downstream, failure):
    (row,) = rows(upstream, downstream)
    assert row["failure"] == pytest.approx(failure, rel=1e-6, abs=0)
    assert row["worst_case"] >= row["failure"]


def test_the_wrong_order_is_a_failure_with_a_warning_however_small_the_overlap():
    result = relicli.mismatch(
        upstream="normal:mean=12,sd=1", downstream="normal:mean=0,sd=1", require=0.9
    )
    assert result.verdict == "adjust"
    assert result.rows[0]["reliability"] == reference("1.07599e-17")
    assert result.rows[0]["overlap"] == pytest.approx(2 * stats.norm.sf(6))
    assert "swapped" in result.warnings[0]


def test_a_failure_too_small_to_compute_is_not_called_zero():
    result = relicli.mismatch(upstream="normal:mean=0,sd=1", downstream="normal:mean=100,sd=1")
    assert result.rows[0]["failure"] > 0
    assert "too small to compute" in result.warnings[0]


@pytest.mark.slow
@given(skews(0.6), st.floats(0.8, 2), st.floats(0.01, 30), st.floats(1, 11))
def test_two_series_agree_with_their_closed_form(skew, excess, sd, score):
    """The difference is a series too: its Hermite terms are the product of the two polynomials."""
    total = math.hypot(1, sd)
    terms = np.convolve(
        *([1, 0, 0, skew / 6 * w**3, excess / 24 * w**4] for w in (1 / total, -sd / total))
    )
    expected = stats.norm.sf(score) + stats.norm.pdf(score) * hermeval(score, terms[1:])
    (row,) = rows(
        moments(0, 1, skew, excess), moments(score * total, sd, skew, excess), model="gram-charlier"
    )
    assert row["failure"] == pytest.approx(expected, rel=1e-7, abs=0)


def test_a_series_with_too_much_negative_mass_is_shown_but_not_judged():
    result = relicli.mismatch(
        upstream=ABOVE[0], downstream=ABOVE[1], condition="above", require=0.997
    )
    assert [(row["valid"], row["verdict"]) for row in result.rows] == [
        (True, "adjust"),
        (False, None),
        (False, None),
        (True, "accept"),
    ]
    assert result.verdict == "adjust"
    negative = sum(
        integrate.quad(
            lambda z, s=side: max(
                0, -stats.norm.pdf(z) * hermeval(z, [1, 0, 0, s["skew"] / 6, s["excess"] / 24])
            ),
            *ends,
        )[0]
        for side in ABOVE
        for ends in ((-9, -3), (3, 9))
    )
    assert result.rows[1]["negative_mass"] == pytest.approx(negative, rel=1e-3)
    only_invalid = relicli.mismatch(
        upstream=ABOVE[0], downstream=ABOVE[1], condition="above", model="edgeworth", require=0.5
    )
    assert only_invalid.verdict == "adjust"


@pytest.mark.slow
@pytest.mark.parametrize(
    "law",
    [
        stats.johnsonsu(-1, 1.5),
        stats.johnsonsu(2, 3),
        stats.johnsonsu(0, 1),
        stats.johnsonsb(1, 0.8),
        stats.johnsonsb(-3, 2),
        stats.johnsonsb(0, 0.4),
        stats.lognorm(0.5),
    ],
)
def test_the_johnson_fit_recovers_a_johnson_law_from_its_moments(law):
    mean, variance, skew, excess = map(float, law.stats("mvsk"))
    fitted, points = (
        johnson(Moments(mean, variance**0.5, skew, excess)),
        law.ppf([0.001, 0.2, 0.5, 0.999]),
    )
    assert fitted.cdf(points) == pytest.approx([0.001, 0.2, 0.5, 0.999], rel=2e-3)
    assert fitted.pdf(points) == pytest.approx(law.pdf(points), rel=2e-3)


@pytest.mark.slow
@given(skews(4), st.floats(0.2, 60))
def test_there_is_a_johnson_law_for_any_possible_moments(skew, room):
    found = rows(moments(0, 1, skew, skew**2 - 2 + room), "normal:mean=3,sd=1", model="johnson")[0]
    assert found["valid"]
    assert 0 < found["failure"] <= 2 / 11  # Cantelli's inequality, for a difference of 3 ± √2


def test_a_value_outside_its_limits_is_a_failure_too():
    with mpmath.workdps(25):
        suits = mpmath.quad(
            lambda u: mpmath.npdf(u) * (mpmath.ncdf(7, 4, 2) - mpmath.ncdf(max(u, 1), 4, 2)),
            [-2, 1, 2.5],
        )
    (row,) = rows(
        "normal:mean=0,sd=1",
        "normal:mean=4,sd=2",
        upstream_limits="-2..2.5",
        downstream_limits=[1, 7],
    )
    assert row["failure"] == pytest.approx(float(1 - suits), rel=1e-8)
    assert rows("normal:mean=0,sd=1", "fixed:value=9", upstream_limits="..3")[0][
        "failure"
    ] == pytest.approx(stats.norm.sf(3))


@pytest.mark.slow
@given(st.floats(-25, 25), st.floats(-50, 50), st.sampled_from(["below", "above", "match"]))
def test_the_unit_and_origin_of_measurement_change_nothing(exponent, origin, condition):
    assume(origin == 0 or abs(origin) > 1e-3)

    def scaled(unit, origin):
        downstream = {"law": "weibull", "shape": 3, "scale": 6 * unit, "location": origin * unit}
        tolerance = 4 * unit if condition == "match" else None
        found = rows(
            moments((2 + origin) * unit, unit, 0.3, 1),
            downstream,
            condition=condition,
            tolerance=tolerance,
        )
        return [row[key] or 0 for row in found for key in ("failure", "overlap", "worst_case")]

    assert scaled(10**exponent, origin) == pytest.approx(scaled(1, 0), rel=1e-6)


def test_data_give_bias_corrected_moments_and_a_bound_that_is_judged():
    values = np.random.default_rng(2).gamma(9, 1, 25)
    write("m.csv", "level\n" + "\n".join(f"{v:.17g}" for v in values))
    typed = moments(
        values.mean(),
        values.std(ddof=1),
        stats.skew(values, bias=False),
        stats.kurtosis(values, bias=False),
    )
    measured, expected = (rows(side, "normal:mean=18,sd=1") for side in ("data:m.csv", typed))
    assert [r["overlap"] for r in measured] == pytest.approx([r["overlap"] for r in expected])
    normal = measured[0]
    between = (normal["lower_bound"] + normal["reliability"]) / 2
    assert rows("data:m.csv", "normal:mean=18,sd=1", require=between)[0]["verdict"] == "adjust"


def test_columns_in_different_units_of_time_are_converted_and_others_refused(run):
    write("m.csv", "a (s),b (min),c (V)\n58,1.1,1\n61,1.2,2\n59,1.0,3\n62,1.3,5\n")
    expected = stats.norm.cdf(
        (60 - 69) / math.hypot(np.std([58, 61, 59, 62], ddof=1), np.std([66, 72, 60, 78], ddof=1))
    )
    assert rows("data:m.csv#a", "data:m.csv#b")[0]["failure"] == pytest.approx(expected)
    run("mismatch --upstream data:m.csv#a --downstream data:m.csv#c").assert_refused("one unit")


def test_a_chain_lists_the_weakest_link_first_and_alone_is_judged():
    links = [{"name": f"gap {gap}", "downstream": f"fixed:value={gap}"} for gap in (3, 2, 4)]
    result = relicli.mismatch(upstream="normal:mean=0,sd=1", links=links, require=0.977)
    assert [(row["link"], row["verdict"]) for row in result.rows] == [
        ("gap 2", None),
        ("gap 3", None),
        ("gap 4", None),
        ("chain", "adjust"),
    ]
    assert result.rows[-1]["reliability"] == pytest.approx(stats.norm.cdf([2, 3, 4]).prod())


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (
            "--upstream moments:mean=0,sd=1,skew=2,excess=1",
            ["no distribution has these moments", "2 at least"],
        ),
        ("--upstream normal:mean=0,sd=0", ["--upstream (sd)", "above 0"]),
        ("--upstream normal:mean=5V,sd=1", ["unknown unit"]),
        ("--upstream fixed:value=1 --tolerance 1", ["for the condition match"]),
        ("--upstream fixed:value=1 --condition match --require 0.9", ["nothing to judge"]),
        ("--upstream fixed:value=1 --upstream-limits 3..1", ["lower limit first"]),
        ("--upstream data:m.csv#same", ["m.csv, column same", "no spread"]),
        ("--upstream data:m.csv#few", ["m.csv, column few", "have 2"]),
        ("--upstream data:m.csv#text", ["m.csv, row 4, column text", "'n/a'"]),
        ("--upstream data:m.csv#gap", ["m.csv, row 3, column gap", "empty"]),
        ("--upstream data:m.csv#sane", ["no column 'sane'", "did you mean 'same'?"]),
        ("--upstream data:m.csv", ["FILE#COLUMN"]),
        ("--upstream data:n.csv", ["n.csv does not exist", "did you mean 'm.csv'?"]),
    ],
)
def test_refusals(run, options, words):
    write("m.csv", "same,few,text,gap\n1,1,1,1\n1,2,2,\n1,,n/a,3\n1,,4,4\n1,,5,5\n")
    run(f"mismatch --downstream normal:mean=9,sd=1 {options}").assert_refused(*words)


def test_a_spread_that_floats_cannot_hold_is_refused_not_misreported(run):
    laws = "--upstream normal:mean=1e15,sd=0.1 --downstream normal:mean=1000000000000000.3,sd=0.1"
    run(f"mismatch {laws}").assert_refused("six digits")


@pytest.mark.parametrize(
    "bare",
    [
        {"downstream": "fixed:value=2"},
        {"upstream_limits": "0..11"},
        {"upstream": "normal:mean=1s,sd=1"},
    ],
)
def test_a_bare_number_among_times_is_warned_about(bare):
    link = {"upstream": "uniform:low=0,high=1s", "downstream": "fixed:value=2s"}
    assert relicli.mismatch(**link).warnings == []
    warning = relicli.mismatch(**link | bare).warnings[0]
    assert warning.startswith(next(iter(bare)))
    assert "a bare number stands among times" in warning


def test_failures_at_the_limits_are_not_put_down_to_the_order():
    result = relicli.mismatch(
        upstream="normal:mean=0,sd=1", downstream="fixed:value=20", upstream_limits="0..1"
    )
    assert "and no limit is passed, with a chance of 34.1344%" in result.answer
    assert result.warnings == []


@pytest.mark.parametrize(("size", "verdict"), [(200, "adjust"), (5, "accept")])
def test_the_skew_of_a_summary_can_reject_its_distribution(size, verdict):
    stress = f"moments:mean=300,sd=30,skew=1.5,excess=4,n={size}"
    result = relicli.mismatch(stress=stress, strength="fixed:value=420", require=0.8)
    statistic = size / 6 * (1.5**2 + 4**2 / 4)
    assert result.rows[0]["law_p_value"] == pytest.approx(stats.chi2.sf(statistic, 2))
    assert result.verdict == verdict


@pytest.mark.parametrize(("law", "warned"), [("lognormal", True), ("normal", False)])
def test_a_mean_that_is_given_as_a_lognormal_mu_is_questioned(run, law, warned):
    outcome = run(f"mismatch --stress normal:mean=45,sd=3 --strength {law}:mu=50,sigma=3")
    assert ("write mean= and sd=" in outcome.err) == warned
