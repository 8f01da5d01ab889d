"""A folder or a pattern of logs as the runs of one item."""

import os
import shutil
import subprocess
import sys
import tracemalloc
from pathlib import Path

import pytest

import relicli
from relicli.inputs import log_files
from tests.benchmarks.ci_runs import reports
from tests.conftest import reference, write
from tests.inputs.reports import FAILURE, case, suite, write_runs


def counts(log, **inputs):
    row = relicli.bound(log=log, **inputs).rows[0]
    return row["tests"], row["failures"]


def streak(log):
    """The passes that the first-failure plan credits, from its bound."""
    bound = relicli.bound(log=log, plan="first-failure").rows[0]["lower_bound"]
    return next(n for n in range(99) if bound == pytest.approx(n and 0.1 ** (1 / n)))


@pytest.mark.parametrize(
    ("outcomes", "bound"), [(".....F" * 10, "0.754889"), ("." * 25, "0.912011")]
)
def test_the_reference_values(outcomes, bound):
    write_runs("runs", test_retry=outcomes, test_other="F" * len(outcomes))
    row = relicli.bound(log="runs/", select="test_retry").rows[0]
    assert row["lower_bound"] == reference(bound)


@pytest.mark.parametrize(
    "log",
    [
        "'a[1]'",
        "'a[1]/*'",
        "'a[1]/**/*.xml'",
        "'*/deep'",
        "a[1]/deep/1.xml a[1]/deep/2.xml a[1]/deep/3.xml",
    ],
)
def test_the_ways_to_name_runs(run, log):
    write_runs("a[1]/deep", a="F..", b="F.F")
    row = run(f"bound --strict --format json --log {log}").json["rows"][0]
    assert (row["tests"], row["failures"], len(row["components"])) == (3, 2, 1)


def test_a_component_may_have_a_folder(run):
    write_runs("runs", a="....F", b="F....")
    text = "components: {x: {log: ../runs, select: a}, y: {log: '../runs/*.xml', select: '%s'}}"
    parts = run("bound --format json", write("c/a.yaml", text % "b")).json["rows"][0]["components"]
    assert [(part["tests"], part["failures"]) for part in parts] == [(5, 1), (5, 1)]
    run("bound", write("c/a.yaml", text % "?")).assert_refused("already counts")


def test_one_run_in_a_hundred_files_is_one_test():
    for n in range(100):
        write(f"runs/{n}.xml", suite(case(f"t{n}")))
    assert counts("runs") == (1, 0)


def test_the_least_run_case_sets_the_tests_and_is_named():
    result = relicli.bound(log=write_runs("runs", old="FFF...", new="----..", never="ssssss"))
    assert (result.rows[0]["tests"], result.rows[0]["failures"]) == (2, 2)
    assert "limited by rig::new" in result.answer


def test_a_report_that_repeats_a_test_holds_as_many_runs_and_failures():
    write("runs/1.xml", suite(*[case("a")] * 3, *[case("a", content=FAILURE)] * 2))
    assert counts("runs") == (5, 2)


def test_trouble_is_a_failed_run_and_no_case():
    write_runs("runs", a="....")
    write("runs/5.xml", suite(case("a"), case("executionError", content=FAILURE)))
    write("runs/6.xml", suite("<error/>"))
    assert counts("runs") == counts("runs", select="a") == (5, 2)


def test_a_todo_that_hides_among_quick_passes_never_counts(run):
    for n, time in enumerate(["0.001", "0", "0"]):
        write(
            f"runs/{n}.xml", suite(case("real", time=time), case("todo", time="0"), tests=1, id=n)
        )
    assert counts("runs", select="real") == (3, 0)
    run("bound --log runs --select todo").assert_refused("took no time")


def test_a_copy_counts_once_and_a_link_is_no_copy():
    os.symlink(".", write_runs("runs", a="..F") + "/latest")
    assert (counts("runs"), relicli.bound(log="runs").warnings) == ((3, 1), [])
    shutil.copy("runs/1.xml", "runs/copy.xml")
    assert counts("runs") == (3, 1)
    assert "byte for byte the same as runs/1.xml" in relicli.bound(log="runs").warnings[0]


def test_numbers_in_paths_are_read_as_numbers():
    assert streak(write_runs("runs", a=".........F..")) == 9


@pytest.mark.parametrize(("days", "passes"), [("4123", 3), ("3123", 2), ("2222", 0)])
def test_timestamps_order_the_runs_and_a_tie_is_not_known_to_be_earlier(days, passes):
    for n, day in enumerate(days):
        content = FAILURE if n == 0 else ""
        report = suite(case("a", content=content), id=n, timestamp=f"2026-03-0{day}T02:00:00")
        write(f"runs/{9 - n}.xml", report)
    assert streak("runs") == passes


def test_tables_are_pooled_by_component():
    write("rig/1.csv", "component,result\na,pass\nb,pass")
    write("rig/2.csv", "component,result\nA,fail\na,pass")
    write("rig/3.csv", "result\npass")
    write("rig/4.csv", "result\npass\npass")
    parts = relicli.bound(log="rig").rows[0]["components"]
    found = {part["name"]: (part["tests"], part["failures"]) for part in parts}
    assert found == {"a": (3, 1), "b": (1, 0), "rig": (3, 0)}


def test_a_table_with_no_row_to_keep_is_passed_over():
    write("rig/1.csv", "site,result\nN,pass\nS,fail")
    write("rig/2.csv", "site,result\nS,fail")
    assert counts("rig", where={"site": "N"}) == (1, 0)


def test_other_files_are_named_and_not_read():
    write_runs("runs", a="..")
    write("runs/coverage.xml", "<coverage><packages><package/></packages></coverage>")
    write("runs/console.txt", "FAILED")
    write("runs/3.junit", suite(case("a", content=FAILURE)))
    result = relicli.bound(log="runs")
    assert (result.rows[0]["tests"], result.warnings) == (3, [])
    assert "runs/console.txt and 1 more" in " ".join(result.notes)


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("9.xml", "", "runs/9.xml"),
        ("9.xml", suite(case("a"))[:-9], "cut short"),
        ("9.trx", '<TestRun id="1"/>', "TRX"),
        ("9.csv", "result\nfail", "'runs/**/*.xml'"),
    ],
)
def test_a_file_that_may_hide_a_failure_is_refused(run, name, content, words):
    write(f"{write_runs('runs', a='..')}/{name}", content)
    run("bound --log runs").assert_refused(words)


def test_refusals(run, monkeypatch):
    write_runs("runs", a="...")
    os.mkdir("empty")
    run("bound --log empty").assert_refused("no file")
    run("bound --log 'runs/*.html'").assert_refused("no file")
    run("bound --log runs --select b").assert_refused("no test that matches 'b'")
    run("bound --log runs --log runs/1.xml").assert_refused("count twice")
    run("bound --log runs --where a=b").assert_refused("is for a table")
    run("bound --log runs --by suite").assert_refused("set --by to test")
    monkeypatch.setattr(log_files, "MAX_FILES", 2)
    run("bound --log runs").assert_refused("limit of 2 files")


def test_repeated_logs_stay_components_with_a_note():
    write_runs("runs", a="..")
    result = relicli.bound(log=["runs/1.xml", "runs/2.xml"])
    assert (len(result.rows[0]["components"]), result.warnings) == (2, [])
    assert "hold the same tests" in " ".join(result.notes)


def test_a_pass_that_ties_with_the_failure_does_not_count_across_logs():
    head = "date,component,result\n"
    late = write("1.csv", f"{head}2026-03-02,a,fail\n2026-03-09,a,pass")
    early = write("2.csv", f"{head}2026-03-01,a,pass\n2026-03-02,a,pass")
    assert streak([late, early]) == 1


@pytest.mark.slow
def test_memory_does_not_grow_with_the_runs():
    def peak(size):
        folder = reports(size, cases=200).split()[-1]
        tracemalloc.start()
        relicli.bound(log=folder)
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return most

    peak(1)
    assert peak(40) - peak(10) < 30 * 2000  # each file's name and checksum, and none of its cases


SUITE = """
import os
RUN = int(os.environ["RUN"])

def test_steady(): pass
def test_retry(request): assert RUN != 2 or getattr(request.node, "execution_count", 1) > 1

if RUN > 1:
    def test_late(): pass
"""


@pytest.mark.slow
@pytest.mark.parametrize("calls", [[""], ["-k steady", "-k 'not steady'"], ["--reruns 1"]], ids=str)
def test_folders_of_real_pytest_reports(calls):
    write("test_rig.py", SUITE)
    plugins = "-p no:cacheprovider -p pytest_rerunfailures"
    for number in (1, 2, 3):
        for shard, options in enumerate(calls):
            subprocess.run(
                f"{sys.executable} -m pytest {plugins} {options} --junitxml r/{number}/{shard}.xml",
                shell=True,
                env={"RUN": str(number), "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"},
                capture_output=True,
            )
    assert len(list(Path("r").glob("*/*.xml"))) == 3 * len(calls)
    assert counts("r") == (2, 1)
    result = relicli.bound(log="r", by="test")
    assert [(r["item"], r["tests"], r["failures"], r["history"]) for r in result.rows] == [
        ("test_rig::test_retry", 3, 1, "flaky"),
        ("test_rig::test_late", 2, 0, "clean"),
        ("test_rig::test_steady", 3, 0, "clean"),
    ]
    assert not result.warnings
