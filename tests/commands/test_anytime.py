"""Evidence that is judged again and again as it grows."""

import math
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import relicli
from relicli.core.system.anytime import anytime_bound
from relicli.core.system.evidence import Evidence, Method
from relicli.core.system.structure import Block, Record
from tests.conftest import reference, write
from tests.oracles.growing import ever_accepted

RECORDS = st.integers(1, 300).flatmap(
    lambda tests: st.tuples(st.just(tests), st.integers(0, min(tests // 2, 4)))
)


def judged(**inputs):
    (row,) = relicli.bound(**{"plan": "anytime"} | inputs).rows
    return row


def as_text(records):
    return [f"{tests - failures}/{tests}" for tests, failures in records]


def own_limit(tests, failures, risk):
    return stats.beta.ppf(risk / (failures + 1) / (failures + 2), tests - failures, failures + 1)


@pytest.mark.parametrize(
    ("inputs", "bound"),
    [
        ({"tests": 50}, "0.941845"),
        ({"tests": 500, "failures": 1}, "0.987967"),
        ({"time": "800h", "failures": 2}, "92.6345"),
    ],
)
def test_reference_bounds(inputs, bound):
    row = judged(**inputs)
    assert row["lower_bound"] == reference(bound)
    assert (row["method"], row["guaranteed"]) == ("anytime", True)


def test_the_plan_stands_beside_the_fixed_one():
    rows = relicli.n0(reliability=0.99, confidence=0.95, plan="anytime", failures=[0, 1, 2, 5]).rows
    assert [row["tests"] for row in rows] == [368, 682, 947, 1616]
    assert [row["fixed_length"] for row in rows] == [299, 473, 628, 1049]


def planned(plan, required, failures):
    return [
        row["tests"] for row in relicli.n0(reliability=required, plan=plan, failures=failures).rows
    ]


@pytest.mark.parametrize("plan", ["anytime", "fixed"])
@pytest.mark.parametrize("failures", [0, 1, 2, 9, 150])
def test_bound_accepts_the_tests_that_n0_plans_and_no_fewer(plan, failures):
    (needed,) = planned(plan, 0.95, failures)
    share = (failures + 1) * (failures + 2) if plan == "anytime" else 1
    before, at = stats.binom.cdf(failures, [needed - 1, needed], 0.05)
    assert before > 0.1 / share >= at
    rows = [
        judged(tests=n, failures=failures, require=0.95, plan=plan) for n in (needed - 1, needed)
    ]
    assert [row["verdict"] == "accept" for row in rows] == [False, True]


def accepts_one_item(plan, required):
    needed = planned(plan, required, "0..200")
    return lambda tests, failures: tests >= needed[min(*failures, 200)]


@pytest.mark.slow
def test_an_item_at_the_requirement_is_seldom_ever_accepted_unless_the_plan_is_fixed():
    """Ten tests a night against 95%, for a month and for a year."""
    anytime, fixed = (accepts_one_item(plan, 0.95) for plan in ("anytime", "fixed"))
    assert 0.05 < ever_accepted(anytime, [0.05], 10, 365) <= 0.1
    assert ever_accepted(fixed, [0.05], 10, 30) == reference("0.24")
    assert ever_accepted(fixed, [0.05], 10, 365) == reference("0.46")


@pytest.mark.slow
def test_a_look_after_every_test_keeps_the_risk():
    assert 0.05 < ever_accepted(accepts_one_item("anytime", 0.7), [0.3], 1, 400) <= 0.1


@pytest.mark.slow
@pytest.mark.parametrize(("need", "chances"), [(2, (0.3, 0)), (2, (0.125, 0.2)), (1, (0.3, 1))])
def test_a_system_at_the_requirement_is_seldom_ever_accepted(need, chances):
    def accepts(tests, failures):
        records = {name: Record(tests, count) for name, count in zip("ab", failures, strict=True)}
        bound = anytime_bound(
            Evidence(Block(need, ("a", "b")), records, Method.ANYTIME), Decimal("0.1")
        )
        return bound >= Decimal("0.7")

    assert 1e-4 < ever_accepted(accepts, chances, 5, 8) <= 0.1


@given(st.lists(RECORDS, min_size=1, max_size=4), st.sampled_from([0.01, 0.1, 0.4]))
def test_each_type_has_an_equal_share_of_the_risk(records, risk):
    limits = [own_limit(*record, risk / len(records)) for record in records]
    in_series = judged(series=as_text(records), risk=risk)["lower_bound"]
    in_parallel = judged(parallel=as_text(records), risk=risk)["lower_bound"]
    assert in_series == pytest.approx(math.prod(limits), rel=1e-9)
    assert in_parallel == pytest.approx(1 - math.prod(1 - limit for limit in limits), rel=1e-9)


@given(RECORDS, st.sampled_from(["0.8", "0.95", "0.99"]))
def test_an_item_is_given_up_when_the_ordinary_upper_limit_is_too_low(record, required):
    tests, failures = record
    upper = stats.beta.ppf(0.9, tests - failures + 1, failures) if failures else 1
    expected = "adjust" if upper < float(required) else "continue"
    if own_limit(tests, failures, 0.1) >= float(required):
        expected = "accept"
    assert judged(tests=tests, failures=failures, require=required)["verdict"] == expected


def test_a_system_is_given_up_by_upper_limits_that_share_the_risk():
    upper = stats.beta.ppf(0.95, 46, 5) * stats.beta.ppf(0.95, 38, 3)
    rows = [judged(series=["45/50", "37/40"], require=upper + step) for step in (-1e-9, 1e-9)]
    assert [row["verdict"] for row in rows] == ["continue", "adjust"]


@given(st.lists(RECORDS, min_size=1, max_size=3), st.sampled_from(["series", "parallel"]))
def test_the_tests_to_go_are_enough_and_for_one_item_the_fewest(records, structure):
    def after(more):
        grown = [(tests + n, failures) for (tests, failures), n in zip(records, more, strict=True)]
        return judged(**{structure: as_text(grown)}, require=0.97)

    row = after([0] * len(records))
    more = [part["more_tests"] for part in row["components"]]
    if row["verdict"] == "adjust":
        assert row["more_tests"] is None
        return
    assert row["more_tests"] == sum(more)
    assert after(more)["verdict"] == "accept"
    if len(records) == 1 and more[0]:
        assert after([more[0] - 1])["verdict"] == "continue"


@pytest.mark.parametrize("failures", [0, 1, 7])
def test_bound_accepts_the_time_that_n0_plans_and_no_less(failures):
    time = relicli.n0(mtbf=1000, plan="anytime", failures=failures).rows[0]["test_time"]
    assert time == pytest.approx(
        1000 * stats.gamma.isf(0.1 / (failures + 1) / (failures + 2), failures + 1)
    )
    assert judged(time=time, failures=failures, require=1000)["verdict"] == "accept"
    short = judged(time=time - 1, failures=failures, require=1000)
    assert (short["verdict"], short["more_time"]) == ("continue", pytest.approx(1))


def test_time_is_given_up_when_the_ordinary_upper_limit_is_too_low():
    upper = 800 / stats.gamma.ppf(0.1, 2)
    verdicts = [judged(time=800, failures=2, require=upper + d)["verdict"] for d in (-1, 1)]
    assert verdicts == ["continue", "adjust"]


def test_a_common_cause_lowers_the_bound():
    limit = Decimal(own_limit(40, 0, 0.05))
    expected = float(limit ** Decimal("0.1") * (1 - (1 - limit ** Decimal("0.9")) ** 2))
    assert judged(parallel=[40, 40], common_cause=0.1)["lower_bound"] == pytest.approx(expected)


def test_a_fixed_answer_from_a_log_points_to_this_plan(run):
    write("log.csv", "result\n" + "pass\n" * 30)
    assert "judged again as it grows" in run("bound --log log.csv").prose
    nights = [write(f"{n}.csv", "component,result\n" + "a,pass\n" * n) for n in (5, 6)]
    assert "judged again as it grows" in run("bound --log {} --log {}".format(*nights)).prose
    assert "--plan anytime" not in run("bound --tests 30").prose


def test_the_plot_follows_the_log_and_goes_on_to_the_requirement():
    write("log.csv", "result\n" + "pass\n" * 30 + "fail\n" + "pass\n" * 20)
    (chart,) = relicli.bound(log="log.csv", plan="anytime", require=0.95).charts()
    past, ahead = (dict(zip(line.x, line.y, strict=True)) for line in chart.lines)
    for tests, failures in ((30, 0), (31, 1), (51, 1)):
        assert past[tests] == pytest.approx(own_limit(tests, failures, 0.1))
    assert own_limit(max(ahead) - 1, 1, 0.1) < 0.95 <= ahead[max(ahead)]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("--tests 50 --method maximus", "that is for the fixed plan"),
        ("--tests 50 --lot 100", "set beforehand"),
        ("--tests 50 --two-sided", "set beforehand"),
        ("--tests 8 --shape 2 --mission 1 --test-time 2", "a set length"),
        ("--tests 8 --sigma 2 --mission 1 --test-time 2", "a set length"),
        ("--time 50h --failure-terminated --failures 1", "does not go with --plan"),
    ],
)
def test_what_needs_a_fixed_plan_is_refused(run, line, words):
    run(f"bound {line} --plan anytime").assert_refused(words)
