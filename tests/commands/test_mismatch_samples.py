"""mismatch where a side was measured. All data are made up."""

import json
from decimal import Decimal
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

import relicli
from relicli.core.laws import Normal
from relicli.core.measured.choice import Paired
from relicli.core.mismatch.bound import link_bounds
from relicli.core.mismatch.link import Link
from relicli.core.mismatch.moments import Moments
from tests.commands.test_measured import SKEWED, ideal
from tests.conftest import reference, write

SKEWED_LINK = {"upstream": f"data:{SKEWED}#x", "downstream": "fixed:value=320", "require": 0.999}


def sample(values, name="a"):
    return "data:" + write(f"{name}.csv", "x\n" + "".join(f"{x:.17g}\n" for x in values))


def first_row(upstream, downstream, **inputs):
    return relicli.mismatch(upstream=upstream, downstream=downstream, **inputs).rows[0]


def by_the_inequality(size, failing_share, risk=0.1):
    """Where the least E(t − D)₊/(t − mean) meets the risk, by plain sums."""
    counts, mean = np.arange(size + 1), size * failing_share

    def excess(chance):
        masses = stats.binom.pmf(counts, size, chance)
        ratios = (masses @ np.maximum(t - counts, 0) / (t - mean) for t in counts if t > mean)
        return min(ratios) - risk

    return 1 - optimize.brentq(excess, failing_share, 1)


@pytest.mark.parametrize("model", [None, "johnson", ["normal", "johnson"]])
def test_a_skewed_sample_is_not_accepted_as_normal(model):
    result = relicli.mismatch(**SKEWED_LINK, model=model)
    (row,) = (row for row in result.rows if row["model"] == "normal")
    assert (row["lower_bound"], row["law_rejected"]) == (reference("0.926119"), True)
    assert row["model_bound"] > 0.9999
    assert {result.verdict, *(row["verdict"] for row in result.rows)} <= {"adjust", None}
    assert "The sample is not normal" in result.answer


def test_a_named_law_is_relied_on_and_doubted_aloud():
    lognormal, normal = (relicli.mismatch(**SKEWED_LINK, model=m) for m in ("lognormal", "normal"))
    assert lognormal.rows[0]["lower_bound"] == reference("0.988596")
    assert ("Assuming a lognormal" in lognormal.answer, lognormal.warnings) == (True, [])
    assert (normal.verdict, "do not look normal" in normal.warnings[0]) == ("accept", True)


def test_against_a_fixed_value_the_bound_is_exact():
    result = relicli.mismatch(
        upstream=sample(ideal(10)), downstream="fixed:value=2.9", confidence=0.95, require=0.95
    )
    (row, *_) = result.rows
    assert (row["lower_bound"], row["guaranteed"]) == (reference("0.949265"), True)
    assert (result.verdict, row["confidence"]) == ("adjust", 0.95)


@pytest.mark.parametrize(
    "link",
    [
        {"upstream": "normal:mean=10.28,sd=0.76,n=10", "downstream": "fixed:value=8"}
        | {"condition": "above"},
        {"stress": "fixed:value=8", "strength": "normal:mu=10.28,sigma=0.76,n=10"},
        {"stress": "moments:mean=-2.28,sd=0.76,n=10", "strength": "fixed:value=0"},
    ],
)
def test_a_summary_with_its_size_is_a_sample(link):
    result = relicli.mismatch(**link, confidence=0.95)
    assert result.rows[0]["lower_bound"] == reference("0.955648")
    assert "at least 95.5648% at 95% confidence" in result.answer


@pytest.mark.parametrize(
    ("inputs", "bound"),
    [
        ({"downstream": "fixed:value=3.5", "upstream_limits": "-3.."}, "0.991419"),
        ({"downstream": "fixed:value=9", "upstream_limits": "-3..3.5"}, "0.991419"),
        ({"downstream": "fixed:value=0.25", "condition": "match", "tolerance": 3.25}, "0.991419"),
        ({"downstream": "fixed:value=9", "downstream_limits": "..8"}, "0.000000"),
        ({"downstream": "fixed:value=3", "upstream_limits": "4.."}, "0.000000"),
    ],
)
def test_limits_and_a_tolerance_narrow_what_suits_a_fixed_value(inputs, bound):
    assert first_row("normal:mean=0,sd=1,n=30", **inputs)["lower_bound"] == reference(bound)


def test_between_two_samples_the_errors_add_in_quadrature():
    def score(gap=4.0, upstream=1.0, downstream=0.5):
        return gap / np.hypot(upstream, downstream)

    z, ends = stats.norm.isf(0.1), [np.sqrt(f / stats.chi2.ppf(0.1, f)) for f in (7, 19)]
    moved = [
        score(gap=4 - z / 8**0.5),
        score(gap=4 - z * 0.5 / 20**0.5),
        score(upstream=ends[0]),
        score(downstream=0.5 * ends[1]),
    ]
    expected = stats.norm.cdf(score() - np.linalg.norm(score() - np.array(moved)))
    row = first_row("normal:mean=0,sd=1,n=8", "normal:mean=4,sd=0.5,n=20")
    assert (row["lower_bound"], row["guaranteed"]) == (pytest.approx(expected), False)
    sides = sample(np.exp(ideal(8))), sample(np.exp(4 + 0.5 * ideal(20)), "b")
    assert first_row(*sides, model="lognormal")["lower_bound"] == pytest.approx(expected)


@pytest.mark.slow
def test_that_bound_has_about_its_confidence():
    random, truth, trials = np.random.default_rng(4), stats.norm.cdf(2 / 2**0.5), 300
    misses = 0
    for _ in range(trials):
        link = Link(Moments.of(random.normal(size=6)), Normal(2, 1))
        bounds = link_bounds(link, "normal", Decimal("0.1"), named=True)
        misses += bounds.by_law > truth
    assert 0.03 < misses / trials < 0.15  # 10%, within three standard errors and the approximation


@pytest.mark.parametrize("side", ["upstream", "downstream"])
def test_either_of_two_samples_can_reject_the_law(side):
    link = {"upstream": sample(ideal(40) - 900), "downstream": sample(ideal(40) + 900, "b")}
    row = relicli.mismatch(**link | {side: f"data:{SKEWED}"}).rows[0]
    assert row["lower_bound"] == pytest.approx(0.1 ** (1 / 30))


def test_a_rejected_law_beside_a_summary_shows_nothing():
    result = relicli.mismatch(upstream=f"data:{SKEWED}", downstream="normal:mean=900,sd=1,n=9")
    assert (result.rows[0]["lower_bound"], result.rows[0]["free_bound"]) == (0, None)


SMALL = st.lists(st.integers(0, 9), min_size=4, max_size=9).filter(lambda x: len(set(x)) > 1)


@pytest.mark.slow
@given(SMALL, SMALL, st.sampled_from(["below", "above", "match"]), st.booleans())
def test_the_free_bound_tries_every_pair(ups, downs, condition, is_fixed):
    downs = downs[:1] if is_fixed else downs
    suits = {"below": int.__lt__, "above": int.__gt__, "match": lambda u, d: abs(u - d) <= 3}
    failing = 1 - np.mean(
        [suits[condition](u, d) and u >= 1 and d <= 8 for u, d in product(ups, downs)]
    )
    row = first_row(
        sample(ups),
        f"fixed:value={downs[0]}" if is_fixed else sample(downs, "b"),
        condition=condition,
        tolerance=3 if condition == "match" else None,
        upstream_limits="1..",
        downstream_limits="..8",
        model="free",
    )
    if failing == 1:
        expected = 0
    elif is_fixed:
        expected = stats.beta.ppf(0.1, len(ups) * (1 - failing), len(ups) * failing + 1)
    else:
        expected = by_the_inequality(min(len(ups), len(downs)), failing)
    assert (row["failure"], row["lower_bound"]) == pytest.approx((failing, expected))


def test_the_free_bound_against_a_law_gives_each_value_its_chance():
    values = ideal(25)
    failing = np.where(values < -1.5, 1, stats.norm.cdf(values, 3, 2)).mean()
    expected, law = pytest.approx(by_the_inequality(25, failing)), "normal:mean=3,sd=2"
    assert first_row(sample(values), law, upstream_limits="-1.5..")["free_bound"] == expected
    mirrored = first_row(law, sample(values), downstream_limits="-1.5..", condition="above")
    assert mirrored["free_bound"] == expected
    upper = Paired(25, failing).upper_bound(Decimal("0.1"))
    assert float(upper) == pytest.approx(1 - by_the_inequality(25, 1 - failing))


@pytest.mark.parametrize("strength", ["fixed:value=5", "normal:mean=5,sd=0.01"])
def test_outliers_overrule_even_a_named_law(strength):
    result = relicli.mismatch(
        stress=sample([*ideal(2000), 5.1, 5.2]), strength=strength, model="normal", require=0.9999
    )
    (row,) = result.rows
    assert (row["law_p_value"] > 0.05, row["model_bound"] > 0.9999) == (True, True)
    assert (result.verdict, row["lower_bound"]) == ("adjust", row["free_bound"])


def test_the_skew_of_given_moments_counts_in_the_bound():
    link = "normal:mean=0,sd=0.3,n=10", "moments:mean=3,sd=1,skew=-1,excess=3"
    rows = relicli.mismatch(upstream=link[0], downstream=link[1]).rows
    assert rows[0]["lower_bound"] < rows[3]["reliability"] < 0.99
    assert first_row(*link, model="normal")["lower_bound"] > 0.99


def test_an_estimate_can_refuse_but_not_accept():
    heavy = np.sinh(0.3 * ideal(300)) / 0.3
    link = {"upstream": sample(heavy), "downstream": "fixed:value=4", "model": "normal,johnson"}
    normal, johnson = relicli.mismatch(**link, require=0.9).rows
    assert (normal["verdict"], johnson["verdict"]) == ("accept", None)
    assert johnson["reliability"] < normal["lower_bound"]
    result = relicli.mismatch(**link, require=normal["lower_bound"])
    assert (result.verdict, result.rows[1]["verdict"]) == ("adjust", "adjust")


@pytest.mark.parametrize(
    ("options", "is_used"),
    [
        ("--upstream normal:mean=0,sd=1", False),
        ("--upstream normal:mean=0,sd=1,n=5 --condition match", False),
        ("--upstream normal:mean=0,sd=1,n=5", True),
    ],
)
def test_a_confidence_is_printed_only_if_it_was_used(run, options, is_used):
    assert (
        "97%" in run(f"mismatch {options} --downstream normal:mean=3,sd=2 -C 97%").out
    ) is is_used


def test_a_chain_with_a_sample_judges_and_names_a_bound():
    links = [
        {"name": "a", "stress": "normal:mean=0,sd=1,n=30"},
        {"name": "b", "stress": "normal:mean=0,sd=1"},
    ]
    result = relicli.mismatch(strength="fixed:value=3", links=links, confidence=0.95, require=0.99)
    whole = result.rows[-1]
    assert whole["lower_bound"] == pytest.approx(0.988551 * stats.norm.cdf(3), abs=1e-6)
    assert (whole["guaranteed"], result.verdict) == (True, "adjust")
    assert "Assuming normal distributions" in result.answer
    links[1]["stress"] += ",n=30"
    assert relicli.mismatch(strength="fixed:value=3", links=links).rows[-1]["guaranteed"] is False


def test_the_fields_own_names(run):
    plain = "--upstream normal:mean=1,sd=2 --downstream weibull:shape=8,scale=7"
    named = run(
        "mismatch --stress normal:mu=1,sigma=2 --strength weibull:beta=8,eta=7 --format json"
    )
    assert named.json["rows"] == run(f"mismatch {plain} --format json").json["rows"]
    assert "The stress stays below the strength" in json.dumps(named.json)


def test_the_first_columns_of_the_csv_stay_where_scripts_expect_them(run):
    found = run("mismatch --stress fixed:value=1 --strength fixed:value=2 --format csv")
    assert found.out.startswith(
        "link,model,failure,reliability,lower_bound,worst_case,overlap,unmatched,normal_error,"
        "negative_mass,valid,verdict,"
    )


def test_counts_columns_and_a_choice_of_rows(run):
    write("m.csv", "site,level,spare,pieces\nA,1,0,10\nA,2,0,10\nA,3,0,10\nB,99,0,10\n")
    layout = "--column value=level --column count=pieces --where site=A --model free"
    for line in ("mismatch --stress data:m.csv --strength fixed:value=5", "bound --data m.csv"):
        limits = "--limits ..5" if line.startswith("bound") else ""
        found = run(f"{line} {limits} {layout} --get lower_bound")
        assert float(found.out) == pytest.approx(0.1 ** (1 / 30))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--stress normal:mean=0,sd=1,n=1", ["--stress (n)", "the least is 2"]),
        ("--stress normal:mean=0,sd=1,n=2.5", ["--stress (n)"]),
        ("--stress weibull:shape=2,beta=100", ["repeats"]),
        ("--stress weibull:alpha=100,beta=2", ["unknown key 'alpha'"]),
        ("--stress fixed:value=1 --condition above", ["--condition", "must be below"]),
        ("--stress fixed:value=1 --upstream fixed:value=1", ["give one of them"]),
        ("", ["--stress is missing"]),
        ("--stress normal:mean=0,sd=1,n=5 --model free", ["--model", "data:FILE#COLUMN"]),
        ("--stress moments:mean=1,sd=1 --model lognormal", ["--model", "needs the values"]),
        ("--stress data:a.csv --model lognormal", ["--model", "above 0"]),
        ("--stress fixed:value=1 --where site=A", ["--where", "is for a file of data"]),
    ],
)
def test_refusals(run, options, words):
    sample(ideal(9))
    run(f"mismatch --strength normal:mean=9,sd=1 {options}").assert_refused(*words)


def test_a_law_of_time_takes_no_sample_size(run):
    line = "standby-opt --life normal:mean=900,sd=9,n=5 --mission 1 --service-time 1"
    run(line).assert_refused("--life (n)", "taken as exact")


@pytest.mark.slow
@pytest.mark.parametrize("model", ["lognormal", "free"])
def test_the_plot_sets_the_values_against_the_law(run, model):
    line = f"mismatch --stress data:{SKEWED} --strength normal:mean=320,sd=9 --model {model}"
    assert run(line, "--plot", "a.svg").status == 0
    assert "probability plot: stress" in Path("a.svg").read_text("utf-8")


def test_data_keep_the_confidence_among_the_inputs_even_where_it_is_not_printed(run):
    write("a.csv", "x\n1\n2\n4\n5\n")
    line = "mismatch --upstream data:a.csv --downstream normal:mean=3,sd=1 --condition match"
    assert run(line, "--format", "json").json["inputs"]["confidence"] == 0.9
    assert "confidence" not in run(line).out


@pytest.mark.parametrize(
    ("stress", "field"),
    [
        ("normal:mean=0,sd=1", "reliability"),
        ("normal:mean=0,sd=1,n=30", "lower_bound"),
        ("moments:mean=0,sd=1,skew=0.05,excess=0.3,n=200", "lower_bound"),
        ("moments:mean=0,sd=1,skew=0.05,excess=0.5,n=400", "reliability"),  # an estimate is lower
    ],
)
def test_the_judged_figure_is_in_the_field_that_it_names(stress, field):
    limit = 6 if "n=400" in stress else 2
    result = relicli.mismatch(stress=stress, strength=f"fixed:value={limit}", require=0.9)
    assert result.judged.field == field
    assert field in [column.key for column in result.brief]
    assert result.to_dict()["judged"]["value"] in [row[field] for row in result.rows]


@pytest.mark.parametrize("unit", ["ms", "s", "%"])
def test_a_value_that_ties_with_the_strength_fails_in_any_unit(unit):
    for top in range(5, 40):
        write("a.csv", f"x ({unit})\n1\n2\n3\n{top}\n")
        row = first_row("data:a.csv", f"fixed:value={top}{unit}", model="free")
        assert row["failure"] == 0.25


def test_mu_has_no_unit_and_so_is_not_taken_to_have_that_of_the_other_side(run):
    line = "mismatch --strength lognormal:mu=0.5,sigma=1 --stress fixed:value="
    run(f"{line}15%").assert_refused("--strength", "mean= and sd=")
    assert ("logarithm of hours" in run(f"{line}2s").err, run(f"{line}0.2h").err) == (True, "")
