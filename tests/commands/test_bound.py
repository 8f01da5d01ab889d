"""Reference values were computed apart from the product, in 60-digit arithmetic."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import relicli
from tests.conftest import reference, write

MIXED = """
components: {psu: 60, link_a: 19/20, link_b: {tests: 20, failures: 2}}
structure: {series: [psu, {parallel: [link_a, link_b]}]}
"""
RELIABILITIES = st.sampled_from(["0.1", "0.3", "0.75", "0.9", "0.99", "0.9999", "0.999999999999"])
RISKS = st.sampled_from(["0.01", "0.09", "0.1", "0.25", "0.81"])


@pytest.fixture
def row(run):
    write("mixed.yaml", MIXED)
    return lambda options: run(f"bound {options} --format json").json["rows"][0]


@pytest.mark.parametrize(
    ("options", "bound"),
    [
        ("--tests 28", "0.921055"),
        ("--tests 27", "0.918254"),
        ("--tests 50 --failures 1", "0.924419"),
        ("--parallel 5/6,10 --plan first-failure", "0.957699"),
        ("--series-bound 0.63 --channels 2", "0.957451"),
        ("--parallel 5,10", "0.977617"),
        ("--parallel 8,8,8", "0.999234"),
        ("--series 19/20,28/30 --method conservative", "0.725051"),
        ("--series 19/20,28/30 --method maximus", "0.739041"),
        ("--parallel 19/20,28/30 --method conservative", "0.977948"),
        ("mixed.yaml --method conservative", "0.886568"),
        ("--series 49/50,60,79/80,100,118/120 --method conservative", "0.877009"),
        ("--series 49/50,60,79/80,100,118/120 --method maximus", "0.886084"),
        ("--parallel 9/10,12,14/15,20 --method conservative", "0.999738"),
        ("--time 800h --failures 2", "150.310"),
        ("--time 800h --failures 2 --failure-terminated", "205.670"),
    ],
)
def test_reference_bounds(row, options, bound):
    found = row(options)
    assert found["lower_bound"] == reference(bound)
    assert found["guaranteed"] == ("maximus" not in options)


@pytest.mark.parametrize(
    ("options", "bound"),
    [
        ("--series 19/20,28/30", 0.755235),
        ("--parallel 19/20,28/30", 0.981266),
        ("--series 49/50,40,29/30", 0.868222),
        ("mixed.yaml", 0.961926),
    ],
)
def test_reference_exact_bounds_err_low_and_only_a_little(row, options, bound):
    found = row(options)
    assert found["method"] == "exact"
    assert bound - 0.0025 * (1 - bound) <= found["lower_bound"] <= bound + 5e-7


@pytest.mark.slow
@pytest.mark.parametrize(
    ("design", "method"),
    [
        ("{}/20,30,2000", "exact"),
        ("{}/20,2001", "recursive"),
        ("{}/20,5,5,5", "recursive"),
        ("{}/20" + ",9" * 59, "conservative"),
    ],
)
def test_auto_chooses_from_the_design_alone(row, design, method):
    assert {row(f"--series {design.format(passes)}")["method"] for passes in (20, 19, 12)} == {
        method
    }


@pytest.mark.parametrize(("passes", "limiting"), [(19, "component 2"), (8, "component 1")])
def test_few_tests_hold_a_conservative_bound_down_until_failures_weigh_more(row, passes, limiting):
    assert row(f"--series {passes}/20,5,6,7 --method conservative")["limiting"] == limiting


def standings(found):
    return [(part["verdict"], part["more_tests"]) for part in found["components"]]


def test_first_failure_judges_each_component_against_the_planned_count(run, row):
    # Three channels need 8 tests each for 0.999.
    found = row("--parallel 8/9,5,3/4 --plan first-failure --require 0.999")
    assert standings(found) == [("accept", 0), ("continue", 3), ("adjust", None)]
    assert found["limiting"] == "component 3"
    for records, status in (("8/9,8,20", 0), ("8/9,5,8", 3), ("8,5,7/8", 1), ("0/1,9,9", 1)):
        assert (
            run(f"bound --parallel {records} --plan first-failure --require 0.999").status == status
        )
    assert run("bound --parallel 5/6,10 --plan first-failure --require 0.96").status == 1


@pytest.mark.parametrize(
    ("options", "status"),
    [
        ("--tests 28 --require 0.92", 0),
        ("--tests 27 --require 0.92", 3),
        ("--tests 40 --failures 1 --require 0.92", 1),
        ("--time 2303h --require 1000h", 0),
        ("--time 2302h --require 1000h", 3),
        ("--time 2303h --failures 1 --require 1000h", 1),
        ("--series-bound 0.63 --channels 2 --require 0.96", 1),
    ],
)
def test_the_exit_status_is_the_verdict(run, options, status):
    assert run(f"bound {options}").status == status


@given(
    st.lists(st.integers(1, 60), min_size=1, max_size=4), st.sampled_from(["series", "parallel"])
)
def test_the_tests_still_to_go_are_enough_and_not_too_many(tests, structure):
    def judged(counts):
        return relicli.bound(**{structure: counts}, require=0.9995)

    more = [part["more_tests"] for part in judged(tests).rows[0]["components"]]
    assert judged([n + m for n, m in zip(tests, more, strict=True)]).verdict == "accept"
    if any(more):
        assert (
            judged([n + max(0, m - 1) for n, m in zip(tests, more, strict=True)]).verdict
            == "continue"
        )


def assert_just_enough(tests, judge):
    assert judge(tests).verdict == "accept"
    assert tests == 1 or judge(tests - 1).verdict != "accept"


@given(
    RELIABILITIES,
    RISKS,
    st.integers(0, 4),
    st.sampled_from([{}, {"lot": 500}, {"shape": 2, "mission": 10, "test_time": 20}]),
)
def test_a_plan_of_tests_is_accepted_when_met_and_not_with_one_fewer(target, risk, failures, extra):
    failures *= "lot" not in extra or float(target) <= 0.99
    tests = relicli.n0(reliability=target, risk=risk, failures=failures, **extra).rows[0]["tests"]
    assert_just_enough(
        tests,
        lambda n: relicli.bound(tests=n, failures=failures, risk=risk, require=target, **extra),
    )


@pytest.mark.slow
@given(RELIABILITIES, RISKS, st.integers(0, 4), st.floats(1e-3, 1e6))
def test_a_plan_of_time_is_accepted_when_met_and_not_with_less(target, risk, failures, scale):
    common = {"risk": risk, "failures": failures}
    time = relicli.n0(mtbf=scale, **common).rows[0]["test_time"]
    weibull = {"shape": 1.7, "mission": scale, "tests": 9, **common}
    test_time = relicli.n0(reliability=target, **weibull).rows[0]["test_time"]
    for share, is_enough in ((1, True), (1 - 1e-12, False)):
        assert (
            relicli.bound(time=time * share, require=scale, **common).verdict == "accept"
        ) == is_enough
        assert (
            relicli.bound(test_time=test_time * share, require=target, **weibull).verdict
            == "accept"
        ) == is_enough


@given(RELIABILITIES, RISKS, st.integers(2, 6))
def test_a_plan_for_a_chain_is_accepted_when_met_and_not_if_one_element_falls_short(
    target, risk, size
):
    tests = relicli.n0(reliability=target, risk=risk, series=size).rows[0]["tests"]
    assert_just_enough(
        tests, lambda n: relicli.bound(series=[tests] * (size - 1) + [n], risk=risk, require=target)
    )


@pytest.mark.slow
@given(
    RELIABILITIES,
    RISKS,
    st.integers(1, 3),
    st.integers(1, 3),
    st.booleans(),
    st.sampled_from([None, "5%"]),
)
def test_a_parallel_plan_is_accepted_when_met_and_not_with_one_fewer(
    target, risk, need, spare, identical, share
):
    common, channels = {"risk": risk, "common_cause": share}, need + spare
    (plan,) = relicli.parallel_plan(
        reliability=target, channels=channels, need=need, identical=identical, **common
    ).rows
    names = ["a"] * channels if identical else list("abcdef"[:channels])

    def judge(tests):
        return relicli.bound(
            components=dict.fromkeys(names, tests),
            structure={"need": need, "of": names},
            require=target,
            **common,
        )

    tests = plan["total_tests" if identical else "tests"]
    assert_just_enough(tests, judge)
    assert judge(tests).rows[0]["lower_bound"] == pytest.approx(plan["lower_bound"], abs=1e-15)


@pytest.mark.slow
def test_the_structure_is_shown_as_a_tree_with_the_limiting_component(run, row):
    lines = [line.strip() for line in run("bound mixed.yaml").out.splitlines()]
    at = lines.index("series")
    assert [line.split()[:2] for line in lines[at + 1 : at + 5]] == [
        ["├─", "psu"],
        ["└─", "parallel"],
        ["├─", "link_a"],
        ["└─", "link_b"],
    ]
    for options in ("--series 100,18/20,50", "--parallel 100,18/20,50", "--series 100,18/20,50,70"):
        assert row(options)["limiting"] == "component 2"


@pytest.mark.slow
def test_ten_thousand_components():
    # Without a failure, a series is bounded by its least-tested part.
    found = relicli.bound(series=[100 + n for n in range(10_000)])
    assert found.rows[0]["lower_bound"] == pytest.approx(0.1 ** (1 / 100))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("", "--tests is missing"),
        ("--tests 5 --failures 6", "more than the 5 tests"),
        ("--series 21/20", "more passes than tests"),
        ("--tests 0", "the least is 1"),
        ("--tests 5 --tests 6", "one value is needed"),
        ("--tests 5 --series 5,5", "--tests: does not go with --series"),
        ("--series 5,5 --failures 1", "--failures: does not go with --series"),
        ("--series 5,5,5,5 --method exact", "up to 3 component types"),
        ("--series 5,2001 --method exact", "up to 2000 tests"),
        ("--series 5,5 --common-cause 5%", "one redundant group"),
        ("--series 18/20,5 --plan first-failure", "before the first failure"),
        ("--series 5,5 --plan first-failure --method exact", "for the fixed plan"),
        ("--time 10 --failure-terminated", "has one at least"),
        ("--tests 30 --lot 20", "fewer than the 30"),
        ("--tests 30 --shape 2", "needs --mission and --test-time"),
        ("--tests 30 --require 1000h", "not a probability"),
    ],
)
def test_refusals(run, options, words):
    run(f"bound {options}").assert_refused(words)


@pytest.mark.parametrize(
    ("structure", "words"),
    [
        ("{series: [psu, modme]}", ["line 3", "'modme'", "did you mean 'modem'?"]),
        ("{series: [psu]}", ["line 2", "'modem' has no place"]),
        ("{need: 3, of: [psu, modem]}", ["structure.need", "more than the 2 units"]),
        ("{need: 2, of: [psu, modem, modem]}\nmethod: maximus", ["line 4", "no rule for k of n"]),
        ("[psu, modem]", ["series: [...]"]),
        ("serial", ["'serial' is unknown"]),
    ],
)
def test_refusals_of_a_structure(run, structure, words):
    write("s.yaml", f"command: bound\ncomponents: {{psu: 5, modem: 9}}\nstructure: {structure}\n")
    run("bound s.yaml").assert_refused("s.yaml", *words)


def test_the_answer_says_what_stands_in_the_way(run):
    assert "failures of component 2; the tests of component 1 are also too few" in (
        run("bound --series 10,99/100 --require 0.9").prose
    )


@pytest.mark.slow
@pytest.mark.parametrize("names", ["abcd", "aaaa"])
@pytest.mark.parametrize("record", [4, "3/4"])
def test_a_common_cause_never_raises_a_bound(names, record):
    def judged(share):
        return relicli.bound(
            components=dict.fromkeys(names, record),
            structure={"need": 3, "of": list(names)},
            common_cause=share,
        ).rows[0]

    for field in ("lower_bound", "estimate"):
        assert all(judged(share)[field] <= judged(None)[field] for share in ("1%", "10%", "100%"))


def test_an_interval_on_a_clean_test_time_takes_half_the_risk():
    row = relicli.bound(time=1000, two_sided=True).rows[0]
    assert (row["lower_bound"], row["upper_bound"]) == (reference("333.808"), None)  # T/ln 20


def test_totals_with_several_failures_do_not_show_the_passes_before_the_first(run):
    run("bound --tests 50 --failures 2 --plan first-failure").assert_refused("does not say")
