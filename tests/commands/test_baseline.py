"""Did the fix work?"""

from fractions import Fraction
from math import comb

import pytest
from hypothesis import given
from hypothesis import strategies as st

import relicli
from tests.conftest import reference, write
from tests.inputs.reports import FAILURE, case, suite, write_runs


@pytest.mark.parametrize(
    ("line", "p_value", "improved"),
    [
        ("bound --tests 1000 --baseline 499/500", "0.333333", False),
        ("bound --tests 25 --baseline 50/60", "0.0240940", True),
        ("bound --tests 25 --baseline 50/60 -C 99%", "0.0240940", False),
        ("bound --time 10000h --failures 1 --baseline '6 in 5000h'", "0.00685871", True),
        ("bound --time 1000h --units 10 --failures 1 --baseline '6 in 5000h'", "0.00685871", True),
        # The baseline is taken to have had the same acceleration.
        ("bound --time 1000h --acceleration 9 --baseline '1 in 1000h'", "0.500000", False),
    ],
)
def test_the_reference_values(run, line, p_value, improved):
    row = run(line, "--format", "json").json["rows"][0]
    assert (row["p_value"], row["improved"]) == (reference(p_value), improved)


@given(st.integers(1, 40), st.integers(1, 40), st.data())
def test_fishers_test_by_enumeration(old, new, data):
    before, after = data.draw(st.integers(0, old)), data.draw(st.integers(0, new))
    both = before + after
    ways = sum(comb(new, k) * comb(old, both - k) for k in range(after + 1))
    exact = Fraction(ways, comb(old + new, both))
    row = relicli.bound(tests=new, failures=after, baseline=f"{old - before}/{old}").rows[0]
    assert row["p_value"] == pytest.approx(float(exact), rel=1e-12)
    assert row["improved"] == (exact <= Fraction(1, 10))


def test_it_says_what_a_new_trial_would_need(run):
    """500/(500 + n) is 10% at 4500, and (5000/(5000 + t))² at 5000(√10 − 1)."""
    assert "would need 4500 tests" in run("bound --tests 1000 --baseline 499/500").prose
    shown = [relicli.bound(tests=n, baseline="499/500").rows[0]["improved"] for n in (4499, 4500)]
    assert shown == [False, True]
    assert "would need 10811.4 h" in run("bound --time 9h --baseline '2 in 5000h'").prose
    assert "no improvement can be shown" in run("bound --tests 99 --baseline 50").prose


def test_the_requirement_judges_the_new_evidence_alone(run):
    assert run("bound --tests 25 --baseline 0/60 --require 95%").status == 3
    assert run("bound --tests 45 --baseline 60/60 --require 95%").status == 0


def test_a_folder_is_read_like_the_evidence(run):
    write_runs("2025", a=".....F" * 10, b="F" * 60)
    write_runs("new", a="." * 25, b="F" * 25, c="." * 25)
    row = run("bound --log new --select a --baseline 2025 --format json").json["rows"][0]
    assert row["p_value"] == reference("0.0240940")
    rows = relicli.bound(log="new", by="test", baseline="2025/*.xml").rows
    found = {row["item"]: (row["p_value"], row["improved"]) for row in rows}
    assert found == {
        "rig::a": (reference("0.0240940"), True),
        "rig::b": (1, False),
        "rig::c": (None, None),
    }


def test_shards_do_not_make_the_past_look_worse_than_it_was():
    """One bad night of four, in which both shards failed."""
    for night in range(4):
        for name in "ab":
            content = FAILURE if night == 0 else ""
            write(f"old/{night}{name}.xml", suite(case(name, content=content), id=night))
    row = relicli.bound(log=write_runs("new", a="..", b=".."), baseline="old").rows[0]
    assert (row["baseline_tests"], row["baseline_failures"]) == (4, 1)


def test_each_group_has_its_own_past():
    write("old.csv", "site,tests,failures\nN,60,10\nS,500,1")
    write("new.csv", "site,tests,failures\nS,1000,0\nN,25,0\nW,5,0")
    rows = relicli.bound(log="new.csv", by="site", baseline="old.csv").rows
    assert {row["item"]: row["p_value"] for row in rows} == {
        "N": reference("0.0240940"),
        "S": reference("0.333333"),
        "W": None,
    }


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("--tests 9 --baseline '1 in 5h'", "passes/tests"),
        ("--time 9h --baseline 4/5", "'3 in 5000h'"),
        ("--tests 9 --baseline 0.9", "499/500"),
        ("--tests 9 --baseline none.csv", "does not exist"),
        ("--series 9,9 --baseline 4/5", "one item"),
        ("--tests 9 --mean 5 --sd 1 --limits 0..9 --baseline 4/5", "one item"),
        ("--log t.csv --baseline 4/5", "2 components"),
        ("--tests 9 --baseline t.csv", "several components"),
        ("--tests 9 --plan anytime --baseline 4/5", "set beforehand"),
        ("--log runs --by test --baseline 4/5", "its own past"),
        ("--log runs/new --baseline runs", "in the new evidence too"),
        ("--log runs/new/1.xml --baseline runs/old", "folder of its own"),
    ],
)
def test_what_cannot_be_compared_is_refused(run, line, words):
    write("t.csv", "component,result\nfan1,pass\npsu2,pass")
    write_runs("runs/old", a="FF", b="..")
    write_runs("runs/new", a="..", b="..")
    run(f"bound {line}").assert_refused(words)


def test_a_trial_is_compared_once_it_is_over(run):
    line = "trial --runs 25 --log new.csv --baseline old.csv --get p_value"
    write("old.csv", "tests,failures\n60,10")
    assert run(line, "--max-runs", 24, "--", "true").out == "null\n"
    assert float(run(line, "--", "true").out) == reference("0.0240940")
    run("trial -R 90% --baseline 4/5 -- true").assert_refused("--runs")
    run("trial --runs 5 --baseline '1 in 5h' -- touch made").assert_refused("passes/tests")


def test_a_value_is_solved_for_beside_a_baseline():
    row = relicli.bound(tests=25, baseline="50/60", require=0.95, solve="tests").rows[0]
    assert row["solved"] == 45  # ln 0.1/ln 0.95 is 44.9
    assert row["p_value"] == pytest.approx(comb(60, 10) / comb(105, 10))


def test_a_trial_that_stopped_when_it_looked_good_is_not_compared(run):
    run("trial -R 80% --plan anytime --log new.csv -- true")
    run("bound --log new.csv --baseline 5/60").assert_refused("its results stopped")
    run("bound --tests 60 --baseline new.csv").assert_refused("its results stopped")
