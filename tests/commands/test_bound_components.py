"""Components given as running times or known figures, and the choice of a method."""

import math

import pytest
from scipy import stats

import relicli
from tests.conftest import SAMPLES, reference, write

MIXED = {
    "psu": {"time": "5000h"},
    "radio": 20,
    "cable": {"rate": "500 FIT"},
    "mains": "reliability=0.9",
}
NESTED = {"series": ["psu", "cable", {"parallel": ["radio", "mains"]}]}


def first_row(**inputs):
    return relicli.bound(**inputs).rows[0]


def test_running_times_in_series_add_up_to_one_poisson_count():
    row = first_row(series="1 in 5000h, 2 failures in 5000 h", mission="100h")
    assert row["lower_bound"] == reference("0.874926")
    assert row["lower_bound"] <= math.exp(-stats.chi2.isf(0.1, 8) / 2 / 50)
    assert (row["tests"], row["failures"], row["guaranteed"]) == (None, 3, True)
    assert row["estimate"] == pytest.approx(math.exp(-3 / 50))


def test_options_and_keys_say_the_same():
    by_keys = relicli.bound(
        components={
            "a": {"time": "30d", "failures": 1},
            "b": "19/20",
            "c": {"reliability": "99.95%"},
            "d": {"rate": "500 FIT"},
        },
        mission="10h",
    )
    by_option = relicli.bound(
        series="1 in 720h, 19/20, reliability=0.9995, rate=5e-7/h", mission="600min"
    )
    assert by_keys.rows[0]["lower_bound"] == by_option.rows[0]["lower_bound"]
    assert by_option.inputs["series"] == list(by_keys.inputs["components"].values())
    timed, _, known, rated = by_keys.rows[0]["components"]
    assert (timed["time"], timed["tests"], timed["failures"]) == (720, None, 1)
    assert (known["reliability"], known["failures"]) == (0.9995, None)
    assert rated["reliability"] == pytest.approx(math.exp(-5e-6), abs=1e-15)


@pytest.mark.parametrize("plan", ["fixed", "anytime"])
@pytest.mark.parametrize(("required", "verdict"), [(0.896, "accept"), (0.8961, "adjust")])
def test_known_figures_alone_give_the_plain_reliability(plan, required, verdict):
    result = relicli.bound(
        components={"a": {"reliability": 0.8}},
        structure={"need": 2, "of": ["a", "a", "a"]},
        require=required,
        plan=plan,
    )
    assert (result.rows[0]["lower_bound"], result.verdict) == (0.896, verdict)
    assert result.answer.startswith("By the figures given")


def test_one_tested_type_beside_known_figures_is_exact():
    row = first_row(parallel="49/50, reliability=0.9")
    assert row["method"] == "exact"
    assert 1 - row["lower_bound"] == pytest.approx(0.1 * stats.beta.isf(0.1, 2, 49), rel=1e-12)


@pytest.mark.parametrize("method", ["recursive", "conservative"])
def test_a_known_figure_in_series_multiplies_the_bound(method):
    alone = first_row(series="19/20, 28/30", method=method)["lower_bound"]
    beside = first_row(series="19/20, 28/30, reliability=0.9", method=method)["lower_bound"]
    assert beside == pytest.approx(0.9 * alone, rel=1e-9)


def test_conservative_counts_a_running_time_as_its_whole_missions():
    timed = first_row(series="1 in 2050h, 28/30", mission="100h", method="conservative")
    assert timed["lower_bound"] == reference("0.725051")  # as 19/20 and 28/30


def test_the_assumptions_name_what_is_taken_as_known():
    notes = " ".join(relicli.bound(components=MIXED, structure=NESTED, mission="100h").notes)
    assert "constant failure rate for psu" in notes
    assert "figures for cable and mains as exact" in notes


@pytest.mark.slow
@pytest.mark.parametrize("structure", ["series", NESTED], ids=["series", "nested"])
@pytest.mark.parametrize(
    "how", [{}, {"plan": "anytime"}, {"method": "conservative"}], ids=lambda how: str(how)
)
def test_the_tests_and_time_to_go_are_enough_and_not_too_many(structure, how):
    required = 0.89 if structure == "series" else 0.99

    def judged(time, tests):
        parts = MIXED | {"psu": {"time": f"{time}h"}, "radio": tests}
        return first_row(
            components=parts, structure=structure, mission="100h", require=required, **how
        )

    row = judged(5000, 20)
    time, tests = 5000 + row["more_time"], 20 + row["more_tests"]
    assert row["verdict"] == "continue"
    assert judged(time, tests)["verdict"] == "accept"
    assert judged(0.97 * time, int(0.97 * tests))["verdict"] == "continue"


@pytest.mark.parametrize("plan", ["fixed", "anytime"])
def test_no_test_makes_up_for_a_known_figure_under_the_requirement(run, plan):
    outcome = run(f"bound --series 20,30,reliability=0.9 --require 0.95 --plan {plan}")
    assert outcome.status == 1
    assert "the known figures would allow only 90%" in outcome.prose


def test_anytime_shares_the_risk_among_the_tested_types_alone():
    row = first_row(series="1 in 5000h, 20, reliability=0.99", mission="100h", plan="anytime")
    timed = math.exp(-stats.chi2.isf(0.05 / 6, 4) / 2 / 50)
    assert row["lower_bound"] == pytest.approx(timed * (0.05 / 2) ** (1 / 20) * 0.99, rel=1e-10)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--series '1 in 5000h, 20'", "add --mission"),
        ("--series rate=500FIT,20", "add --mission"),
        ("--series 19/20,20 --mission 10h", "leave it out"),
        ("--series 1/5000h --mission 1h", "'1 in 5000h'"),
        ("--series '500 FIT' --mission 1h", "rate=500FIT"),
        ("--series '1 in 5000' --mission 1h", "'1 in 5000h'"),
        ("--parallel 2,500h --mission 1h", "one number or a list"),
        ("--series 0.9995", "reliability=0.9995"),
        ("--series reliability=0", "never works"),
        ("--series reliability=1.5", "out of range"),
        ("--series rate=500 --mission 100h", "check the units"),
        ("--series '5000 cycles' --mission 100h", "convert them to one unit"),
        ("--series 5000h,20 --mission 1h --method exact", "use recursive, or auto"),
        ("--series 5000h,20 --mission 1h --method maximus", "no rule for running times"),
        ("--series 5000h,20 --mission 1h --plan first-failure", "needs passes and failures"),
        ("--series reliability=0.9 --lot 100", "--lot needs passes and failures"),
        ("--series reliability=0.9 --two-sided", "needs passes and failures"),
        ("--series 5000h --mission 1h --shape 2 --test-time 2h", "needs passes and failures"),
        ("--series 5,5,5,5 --method exact", "use recursive, or auto"),
    ],
)
def test_refusals(run, options, words):
    run(f"bound {options}").assert_refused(words)


@pytest.mark.parametrize(
    ("component", "words"),
    [
        ("{time: 5000h, failures: 1}", "add mission"),
        ("{time: 5000h, tests: 20}", "does not go with tests"),
        ("{reliability: 0.9, failures: 1}", "does not go with reliability"),
        ("{failures: 1}", "tests, time, reliability, rate"),
        ("{tme: 5000h}", "did you mean 'time'?"),
    ],
)
def test_refusals_in_a_file(run, component, words):
    write("s.yaml", f"components:\n  radio: 20\n  psu: {component}\n")
    run("bound s.yaml").assert_refused("s.yaml", "line 3", words)


def test_a_design_too_large_goes_to_conservative_and_says_so(run):
    records = ", ".join(["9/10"] * 151)
    outcome = run("bound --parallel", records)
    assert "conservative" in outcome.prose
    assert "recursive serves up to 150 tested components, and this system has 151" in outcome.prose
    run("bound --method recursive --parallel", records).assert_refused("use conservative")


@pytest.mark.parametrize(
    ("options", "bound"),
    [
        ("--parallel 10,100 --common-cause 0.01%", "0.998748"),
        ("--parallel 3,1000 --common-cause 1%", "0.99617"),
    ],
)
def test_a_common_cause_does_not_make_the_bound_jump(run, options, bound):
    assert float(run(f"bound {options} --get lower_bound").out) == reference(bound)


@pytest.mark.parametrize(("tests", "failures"), [(10**10, 999), (10**12, 9999), (10**8, 99)])
def test_maximus_is_clopper_pearson_for_one_item_of_any_count(tests, failures):
    bound = first_row(tests=tests, failures=failures, method="maximus")["lower_bound"]
    # So many tests make the law Poisson's, to a millionth.
    assert 1 - bound == pytest.approx(stats.gamma.isf(0.1, failures + 1) / tests, rel=2e-6)


@pytest.mark.slow
def test_the_site_is_accepted_only_by_the_tight_bound_and_has_its_plot(run):
    site = SAMPLES / "bound_relay_site.yaml"
    assert run("bound --plot site.svg", site).status == 0
    assert run("bound --method conservative", site).status == 1


def test_data_that_overlap_in_part_are_not_counted_twice():
    rows = [
        (site, lot, 50 + (7 * n) % 11) for n, (site, lot) in enumerate(["NA", "NB", "SA", "SB"] * 5)
    ]
    write("v.csv", "site,lot,volts\n" + "".join(f"{a},{b},{x}\n" for a, b, x in rows))

    def bound(*wheres):
        parts = {
            f"part {n}": {"data": "v.csv#volts", "limits": "0..99", "where": w}
            for n, w in enumerate(wheres)
        }
        return relicli.bound(components=parts)

    assert bound("site=N", "site=S").rows[0]["lower_bound"] > 0.9
    for other in ("lot=A", ["lot!=A", "lot!=C"]):
        with pytest.raises(relicli.InputError, match="or some of them"):
            bound("site=N", other)
