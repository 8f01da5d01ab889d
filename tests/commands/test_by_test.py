"""Which tests are flaky."""

import csv
import io
from pathlib import Path
from tempfile import mkdtemp
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import relicli
from tests.conftest import reference, write
from tests.inputs.reports import FAILURE, SKIPPED, case, pytest_suite, suite, write_runs


@pytest.mark.parametrize(
    ("outcomes", "history", "since"),
    [
        ("......", "clean", None),
        ("..F...", "flaky", None),
        ("....FF", "flaky", None),
        ("rrrrrr", "flaky", None),
        ("...FrF", "flaky", None),
        ("F.FFFF", "failing", "runs/3.xml"),
        (".FsF-F", "failing", "runs/2.xml"),
        ("-----F", "failing", "runs/6.xml"),
    ],
)
def test_a_history(outcomes, history, since):
    (row,) = relicli.bound(log=write_runs("runs", a=outcomes), by="test").rows
    assert (row["history"], row["failing_since"]) == (history, since)


@pytest.mark.parametrize(("last", "history"), [("", "flaky"), (FAILURE, "failing")])
def test_pytests_last_attempt_says_whether_it_passed_at_all(last, history):
    write("r.xml", pytest_suite(case("a"), case("a", content=last), tests=1))
    assert relicli.bound(log="r.xml", by="test").rows[0]["history"] == history


def test_the_table_lists_the_worst_first_and_counts_the_rest(run):
    write_runs(
        "runs", fine="." * 60, once="F" + "." * 59, retry="F....." * 10, down="." * 57 + "FFF"
    )
    line = "bound --log runs --by test --require 90%"
    outcome = run(line)
    assert outcome.status == 1
    assert [row.split()[0] for row in outcome.out.splitlines() if row.startswith("  rig::")][
        :3
    ] == [
        "rig::down",
        "rig::retry",
        "rig::once",
    ]
    assert "rig::fine" not in outcome.out
    assert "1 is failing, 2 are flaky and 1 is clean. 2 of 4 tests meet" in outcome.prose
    assert "Failing since runs/58.xml: rig::down" in outcome.prose
    assert max(map(len, outcome.out.splitlines())) <= 80
    assert len(list(csv.DictReader(io.StringIO(run(line, "--format", "csv").out)))) == 4
    assert run(line, "--format", "json").json["judged"]["value"] == reference("0.754889")
    cases = ElementTree.fromstring(run(line, "--format", "junit").out).findall(".//testcase")
    assert [each.find("failure") is not None for each in cases] == [True, True, False, False]


_REPORT = st.lists(
    st.sampled_from(
        [
            *(
                case(n, content=content)
                for n in ("a", "b > c", "b > d")
                for content in ("", FAILURE)
            ),
            case("b", content=FAILURE).replace("<testcase", case("b > c") + "<testcase"),
            case("b > d", content=SKIPPED) + case("b", content=FAILURE),
            "<error/>",
        ]
    ),
    max_size=4,
)


@settings(max_examples=25)
@given(st.lists(_REPORT, min_size=1, max_size=5), st.sampled_from(["fixed", "anytime"]))
def test_each_row_is_what_selecting_that_test_gives(reports, plan):
    folder = mkdtemp(dir=".")
    for number, cases in enumerate(reports):
        write(f"{folder}/{number}.xml", suite(case("e"), *cases, id=number))
    inputs = {"log": folder, "require": 0.3, "plan": plan}
    for row in relicli.bound(by="test", **inputs).rows:
        alone = relicli.bound(select=row["item"], **inputs).rows[0]
        for key in ("tests", "failures", "lower_bound", "verdict", "more_tests"):
            assert row[key] == alone[key]


def test_a_table_with_a_column_test_is_split_like_any_other():
    log = write("t.csv", "test,result\n" + "a,pass\nb,fail\n" * 2)
    rows = relicli.bound(log=log, by="test").rows
    assert [(row["item"], row["failures"]) for row in rows] == [("b", 2), ("a", 0)]


def test_a_group_that_only_a_later_log_has_is_judged_too(run):
    write("1.csv", "site,component,result\n" + "N,a,pass\n" * 22)
    write("2.csv", "site,component,result\nS,a,fail\n")
    outcome = run("bound --log 1.csv --log 2.csv --by site --require 90% --get item")
    assert (outcome.status, outcome.out) == (1, "S\nN\n")


@pytest.mark.slow
def test_the_plot_is_tests_against_runs(run):
    write_runs("runs", a="F.r.", b="--.F", c="....")
    (chart,) = relicli.bound(log="runs", by="test").charts()
    failed = {(chart.y_names[m.y], m.x, m.label) for m in chart.marks if m.label != "passed"}
    assert failed == {
        ("rig::a", 1, "failed"),
        ("rig::a", 3, "passed on a retry"),
        ("rig::b", 4, "failed"),
    }
    assert run("bound --log runs --by test --plot a.svg").status == 0
    assert "rig::a" in Path("a.svg").read_text("utf-8")
