"""Logs as evidence. The reports are made up, each after the dialect of a real tool."""

import subprocess
import sys

import pytest

import relicli
from tests.conftest import reference, write
from tests.inputs.test_tables import workbook


def counts(*logs, **inputs):
    row = relicli.bound(log=[write(f"log{n}", log) for n, log in enumerate(logs)], **inputs).rows[0]
    return row["tests"], row["failures"]


def report(*cases):
    """With header totals that are wrong, and one pass besides."""
    return (
        '<?xml version="1.0"?>\n<testsuites tests="99" failures="0"><testsuite name="s">\n'
        f'<testcase classname="rig.Link" name="up"/>\n{"".join(cases)}</testsuite></testsuites>'
    )


def test_the_words_of_a_result():
    log = "Result\nPASS\nok\nyes\ntrue\n1\n fail \nno\nFalse\n0\nskip\n"
    assert counts(log) == (9, 4)


def test_batches_add_up():
    assert counts('tests,failures\n"1,000",1\n20,0\n') == (1020, 1)


def test_a_workbook():
    assert counts(workbook(a=[["run", "result"], [1, "pass"], [2, False], [3, 1]])) == (3, 1)


def test_a_component_column_makes_a_system():
    log = "component,result\n" + "a,pass\n" * 19 + "b,pass\n" * 28 + "A ,fail\nb,fail\nb,fail\n"
    found = relicli.bound(log=write("t.csv", log), method="conservative").rows[0]
    assert found["lower_bound"] == reference("0.725051")
    assert counts(log, select="B") == (30, 2)


def test_under_the_first_failure_plan_the_order_of_the_rows_counts():
    def bound(*results):
        log = write("t.csv", "\n".join(["result", *results]))
        return relicli.bound(log=log, plan="first-failure").rows[0]["lower_bound"]

    assert bound(*["pass"] * 28, "fail", "pass") == reference("0.921055")
    assert bound("pass", "fail", *["pass"] * 28) == 0.1
    assert bound("fail", *["pass"] * 29) == 0


def test_a_named_component_pools_its_logs_in_order():
    first, then = "component,result\n" + "a,pass\n" * 20, "component,result\n" + "a,pass\n" * 8
    logs = [write("1.csv", first), write("2.csv", then + "a,fail\na,pass\n")]
    row = relicli.bound(log=logs, plan="first-failure").rows[0]
    assert (row["tests"], row["lower_bound"]) == (30, reference("0.921055"))


@pytest.mark.parametrize(("header", "streak"), [("date", 2), ("audit", 0)])
def test_only_sure_dates_reorder_several_logs(header, streak):
    late = write("1.csv", f"{header},component,result\n2026-02-01,a,fail")
    early = write("2.csv", f"{header},component,result\n2026-01-01,a,pass\n2026-01-02,a,pass")
    row = relicli.bound(log=[late, early], plan="first-failure").rows[0]
    assert row["lower_bound"] == pytest.approx(0.1 ** (1 / streak) if streak else 0)


@pytest.mark.parametrize(
    ("case", "added"),
    [
        ('<testcase name="a"><system-out>failure</system-out></testcase>', (1, 0)),
        ('<testcase name="a" status="run"/>', (1, 0)),
        ('<testsuite><testsuite><testcase name="a"/></testsuite></testsuite>', (1, 0)),
        ('<testcase name="a"><failure message="x"/></testcase>', (1, 1)),
        ('<testcase name="a"><error/></testcase>', (1, 1)),
        ('<testcase name="a"><failure/><error/></testcase>', (1, 1)),
        ('<testcase name="a"><flakyFailure/></testcase>', (1, 1)),
        ('<testcase name="a"><flakyError/><flakyError/></testcase>', (1, 1)),
        ('<testcase name="a"><failure/><rerunFailure/></testcase>', (1, 1)),
        ('<testcase name="a"><failure/><skipped/></testcase>', (1, 1)),
        ('<testcase name="a" status="fail"/>', (1, 1)),
        ("<error>the suite crashed</error>", (1, 1)),
        ('<testcase name="a"><skipped/></testcase>', (0, 0)),
        ('<testcase name="a" status="disabled"/>', (0, 0)),
        ('<testcase name="a" status="notrun"/>', (0, 0)),
        ('<testcase name="a" status="run" result="skipped"/>', (0, 0)),
    ],
)
def test_a_skip_is_no_pass_and_a_retry_hides_no_failure(case, added):
    assert counts(report(case)) == (1 + added[0], added[1])


def test_pytests_retries_are_one_failed_test():
    attempts = '<testcase classname="t" name="flaky"/>' * 3 + '<testcase classname="t" name="b"/>'
    assert counts(f'<testsuite name="pytest" hostname="rig">{attempts}</testsuite>') == (2, 1)


@pytest.mark.parametrize(
    ("log", "found", "warning"),
    [
        ("tests,failures,errors,skipped\n100,1,20,50", (50, 21), "errors count as failures"),
        ("day,tests,failures\na,10,0\nb,10,1\nc,20,1", (40, 2), "row 4: it was counted, though"),
        ("result,frequency\npass,48\nfail,2", (2, 1), "'frequency' may say how many"),
        (report('<testcase><skipped type="pytest.xfail"/></testcase>'), (1, 0), "xfail"),
        (
            '<testsuite name="pytest" hostname="r">'
            '<testcase name="a"/><testcase time="0"/></testsuite>',
            (1, 0),
            "the run was cut off",
        ),
    ],
)
def test_what_may_be_miscounted_is_warned_about(log, found, warning):
    assert counts(log) == found
    assert warning in relicli.bound(log="log0").warnings[0]


def test_a_header_that_plainly_names_the_components():
    log = write("t.csv", "Component name,result\n" + "a,pass\nb,pass\n" * 28)
    assert relicli.bound(log=log).rows[0]["lower_bound"] == reference("0.921055")


def test_a_pattern_may_hold_a_tests_own_brackets_and_hides_no_crash():
    cases = '<testcase name="t[1]"/><testcase name="t[22]"/><error/>'
    assert counts(report(cases), select="t[*]") == (3, 1)


@pytest.mark.slow
def test_a_report_from_a_real_pytest_run():
    tests = """
import pytest

@pytest.mark.parametrize("n", range(5))
def test_modem(n): assert n != 3

@pytest.mark.skip
def test_skipped(): pass

@pytest.mark.xfail
def test_known(): assert False

def test_error(no_such_fixture): pass
"""
    command = [sys.executable, "-m", "pytest", "--junitxml=r.xml", write("test_rig.py", tests)]
    assert subprocess.run(command, capture_output=True).returncode == 1
    found = [relicli.bound(log="r.xml", select=glob).rows[0] for glob in (None, "*modem*")]
    assert [(row["tests"], row["failures"]) for row in found] == [(6, 2), (5, 1)]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "windows-1251"])
def test_a_report_in_any_encoding(encoding):
    text = report('<testcase name="связь"><failure/></testcase>').replace(
        "?>", f' encoding="{encoding.removesuffix("-sig")}"?>'
    )
    assert counts(text.encode(encoding), select="связь") == (1, 1)


@pytest.mark.parametrize(
    ("log", "words"),
    [
        ("result\npass\npasss\n", ["log, row 3, column result", "'passs'"]),
        ("n,result\n1,pass\n2,\n", ["log, row 3, column result"]),
        ("result\nskip\n", ["holds no test"]),
        ("verdikt\npass\n", ["no column 'result'"]),
        ("component,result\na,pass\n,fail\n", ["row 3, column component"]),
        ("component,result\na,pass\nb,skip\n", ["only skips for 'b'"]),
        ("tests,failures\n5,6\n", ["row 2, column failures", "more than the 5 tests"]),
        ("day,tests,failures\n1,5,0\nTotal,5,0\n", ["row 3", "row of sums"]),
        ("<testsuites/>", ["holds no test"]),
        ("<test-run><test-case/></test-run>", ["not a JUnit report"]),
        (report()[:-20], ["not valid XML", "cut short"]),
        (report('<testcase status="perhaps"/>'), ["line 4", "'perhaps'"]),
        ('<!DOCTYPE t [<!ENTITY a "aa">]><testsuite>&a;</testsuite>', ["never expanded"]),
        ('<!DOCTYPE t [<!ENTITY a SYSTEM "other">]><testsuite>&a;</testsuite>', ["never expanded"]),
    ],
)
def test_a_bad_log_is_refused(run, log, words):
    run("bound --log", write("log", log)).assert_refused(*words)


def test_no_test_is_counted_twice(run):
    write("t.csv", "result\npass\n")
    run("bound --log t.csv --log ./t.csv").assert_refused("count twice")
    file = write("a.yaml", "components: {a: {log: t.csv}, b: {log: t.csv}}")
    run("bound", file).assert_refused("'a' already counts these tests")


@pytest.mark.parametrize(
    "log",
    [
        "component,result\nlink_a,pass\nlink_b,pass",
        report(*(f'<testcase name="link_{x}"/>' for x in "ab")),
    ],
)
def test_patterns_may_not_overlap(run, log):
    write("log", log)
    text = "components: {a: {log: log, select: link_%s}, b: {log: log, select: '*b'}}"
    run("bound", write("a.yaml", text % "*")).assert_refused("'a' already counts these tests")
    assert run("bound --get tests", write("a.yaml", text % "a")).out == "2\n"


def test_a_log_in_place_of_a_file_of_inputs(run):
    run("bound", write("t.csv", "result\npass")).assert_refused("--log t.csv")


def test_an_impossible_file_name_is_refused(run):
    run("bound", write("a.yaml", r'log: "a\0b"')).assert_refused("line 1, log", "file name")


def test_a_pattern_that_matches_nothing_is_refused(run):
    run("bound --select modem --log", write("r.xml", report())).assert_refused("'modem'")
