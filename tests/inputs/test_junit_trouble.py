"""What `select` must not hide, and passes that never ran."""

import pytest

import relicli
from tests.conftest import write
from tests.inputs.reports import (
    FAILURE,
    SET_UP,
    SKIPPED,
    TEAR_DOWN,
    case,
    links,
    pytest_suite,
    root,
    suite,
)

GATE = "bound --select '*comes*up*' --require 90% --log"
FILE, FINE = "v/link.test.js", "0.000162833"


def read(report, select="*comes*up*"):
    result = relicli.bound(log=write("r.xml", report), select=select)
    return result.rows[0]["tests"], result.rows[0]["failures"], " ".join(result.warnings)


def vitest(*cases, time="0.020183601"):
    return root(suite(*cases, name=FILE, time=time), time=time)


def nested(name):
    return links(FILE, f"{name} > link comes up {{}}", FINE)


TROUBLE = {
    "Vitest's afterAll": vitest(nested("rig"), case("rig", FILE, FAILURE)),
    "one further out": vitest(nested("a > b > c"), case("a > b", FILE, FAILURE)),
    "beside an ordinary failure": vitest(
        nested("rig"), case("rig > other", FILE, FAILURE), case("rig", FILE, FAILURE)
    ),
    "Vitest's unhandled errors": root(
        suite(links()),
        suite(
            case("Error: x", "vitest unhandled errors", "<error/>"), name="vitest unhandled errors"
        ),
    ),
    "Gradle's worker": root(
        suite(links()),
        suite(case("failed to execute", "Test Executor 1", FAILURE), name="Test Executor 1"),
    ),
    "Gradle's @AfterAll": suite(links(), case("executionError", content=FAILURE, time="0")),
    "named for its class": suite(links("x.Link"), case("x.Link", "x.Link", "<error/>")),
    "named for its suite": suite(links("a"), case("rig", "b", FAILURE)),
    "for a suite of suites": suite(suite(links(), name="a"), case("rig", "b", FAILURE)),
    "Surefire's set-up": root(suite(links()), suite(case("x.A", "x.A", "<error/>"), name="x.A")),
    "Go's clean-up": suite(links(name="TestRig/comes_up_{}"), case("TestRig", content=FAILURE)),
    "Node's crash": root(links(), case("/src/link.test.mjs", "test", FAILURE)),
    "pytest's tear-down": pytest_suite(links(), case("test_version", content=TEAR_DOWN)),
    "a session's": pytest_suite(links(), case("test_last", "other", TEAR_DOWN)),
    "after a failure": pytest_suite(
        links(), case("t", content=FAILURE), case("t", content=TEAR_DOWN)
    ),
    "xdist's crash": pytest_suite(
        case("t", "other", "<error message=\"worker 'gw0' crashed while running 't'\"/>"), links()
    ),
    **{
        name: suite(links(), case(name, content=FAILURE))
        for name in ("[AfterSuite]", "[DeferCleanup (Suite)]", "tearDownAfterClass", "tearDown")
    },
    **{
        name: suite(links(), case(name, content=FAILURE))
        for name in ("cleanupTestCase", "ClassCleanup", "Uncaught error outside test suite")
    },
}
ANOTHERS_OWN = {
    "in the same class": suite(links(), case("version", content=FAILURE, time="0")),
    "an exception": suite(links(), case("version", content="<error/>")),
    "in a suite alone": root(suite(links()), suite(case("a", "b", FAILURE), name="b")),
    "named like the start": suite(links(), case("link", content=FAILURE)),
    "named with a hook's word": suite(links(), case("after all retries", content=FAILURE)),
    "a test of a clean-up": suite(links(), case("test_cleanup", content=FAILURE)),
    "another's set-up": pytest_suite(links(), case("test_version", content=SET_UP)),
    "a tear-down before": pytest_suite(case("t", "other", TEAR_DOWN), links()),
    "another block's": vitest(nested("rig"), case("b > x", FILE), case("b", FILE, FAILURE)),
    "another class's": suite(links(), case("x", "b"), case("tearDown", "b", FAILURE)),
    "Go's other subtest": suite(
        links(name="TestRig/comes_up_{}"),
        case("TestRig/other", content=FAILURE),
        case("TestRig", content=FAILURE),
    ),
}


@pytest.mark.parametrize("report", TROUBLE.values(), ids=TROUBLE)
def test_trouble_counts_whatever_is_selected(run, report):
    tests, failures, warnings = read(report)
    assert (tests, failures) == (26, 1)
    assert "can bear on the selected tests" in warnings
    assert run(GATE, "r.xml").status == 1


@pytest.mark.parametrize("report", ANOTHERS_OWN.values(), ids=ANOTHERS_OWN)
def test_what_cannot_bear_on_the_selected_tests_does_not(report):
    assert read(report) == (25, 0, "")


def test_a_cut_off_run_stops_a_gate_whatever_is_selected(run):
    write("r.xml", pytest_suite(links(), '<testcase time="0.000"/>', tests=25))
    run(GATE, "r.xml", "--strict").assert_refused("cut off")
    write("r.xml", vitest(nested("rig"), case("boom", FILE, time="0")))
    run(GATE, "r.xml", "--strict").assert_refused("'boom' took no time")


@pytest.mark.parametrize(
    "report",
    [
        vitest(case("smoke", FILE, FAILURE, FINE), links(FILE, time="0")),
        suite(links(time="0"), tests=0),
    ],
    ids=["bail", "todos"],
)
def test_a_run_that_never_began_is_refused_for_that(run, report):
    run(GATE, write("r.xml", report)).assert_refused("took no time", "25 such cases")


@pytest.mark.parametrize("ended", [0, 50])
@pytest.mark.parametrize("errors", [0, 1], ids=["Vitest 4", "Vitest 5"])
def test_a_crash_is_one_failure_beside_the_tests_that_had_ended(run, ended, errors):
    cases = links(FILE, time=FINE, count=ended), links(FILE, "comes up late {}", "0")
    told = suite(case("Error: x", "vitest errors", "<error/>"), name="vitest errors") * errors
    report = root(suite(*cases, name=FILE, time="0"), told, errors=errors)
    assert read(report)[:2] == (ended + 1, 1)
    assert run("bound --require 95% --log r.xml").status == 1  # 50 passes alone would show it


def test_a_todo_is_no_test():
    report = suite(case("a"), case("s", content=SKIPPED), links(time="0"), tests=2, skipped=1)
    tests, failures, warnings = read(report, None)
    assert (tests, failures) == (1, 0)
    assert "as for a todo (25 such cases" in warnings


def test_where_a_todo_may_be_any_of_the_quick_cases_it_is_a_selected_one():
    assert read(suite(case("quick", time="0"), links(time="0"), tests=25))[:2] == (24, 0)


@pytest.mark.parametrize(
    "report",
    [
        pytest_suite(links(time="0.000"), tests=25),
        suite(links(time="0"), tests=25, time="1.4050000000000002"),
        suite(links(FILE, time="0"), name=FILE, tests=25, time="0.002"),
        suite(links(time="0"), tests=0, schema="surefire-test-report.xsd"),
        suite(links(time="0").replace(" time", ' status="passed" time'), time="1.000162833"),
    ],
    ids=["pytest", "Jest", "in milliseconds", "Surefire", "with a status"],
)
def test_a_quick_pass_is_a_pass(report):
    assert read(report) == (25, 0, "")


def test_the_attribute_class_tells_cases_apart():
    cases = (f'<testcase class="{group}" name="flow"/>' for group in ("Cart", "Login", "Other"))
    assert read(suite(*cases, tests=2), None) == (3, 0, "")
