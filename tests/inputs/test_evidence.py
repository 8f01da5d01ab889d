"""Small made-up files, each of which a less careful reader takes for better than it is."""

import hashlib
import statistics

import pytest

import relicli
from relicli.inputs.columns import read_lives, read_measurements
from relicli.inputs.reading import Reading
from tests.conftest import ROOT, reference, write
from tests.inputs.readings import NAMED_AT
from tests.inputs.test_tables import UNIT

FILES = ROOT / "tests/data/evidence"


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("catch2-native.xml", ["Catch2", "--reporter junit"]),
        ("boost-log.xml", ["Boost.Test", "--log_format=JUNIT"]),
        ("qtest.xml", ["Qt Test", "junitxml"]),
        ("gtester-skipped.xml", ["gtester"]),
        ("libcheck.xml", ["Check's own XML"]),
        ("log-ctrf.json", ["CTRF"]),
        ("log.tap", ["is TAP"]),
        ("junit-header-failures.xml", ["line 5", "failures=2", "no failure"]),
        ("log-uncalculated.xlsx", ["row 2, column failures", "recalculate"]),
        ("log-ditto.csv", ["row 3", "lines shaped like rows"]),
        ("log-batch-passed.csv", ["44 passed", "--column errors=aborted"]),
    ],
)
def test_a_log_that_is_refused(run, name, words):
    run("bound --log", FILES / name).assert_refused(*words)


@pytest.mark.parametrize(
    ("name", "inputs", "counts", "warning"),
    [
        ("pytest-rerun-apart.xml", {}, (4, 2), "was retried"),
        ("repeated-runs.xml", {}, (6, 1), "if that was a retry"),
        ("pytest-collection-error.xml", {"select": "*test_up*"}, (4, 1), "could not be loaded"),
        ("ctest-could-not-start.xml", {}, (4, 2), "could not be started"),
        ("playwright-expected-failure.xml", {}, (2, 0), "failed as expected"),
        ("log-batch-passed.csv", {"columns": {"errors": "aborted"}}, (100, 11), None),
        ("log-status.csv", {}, (3, 1), None),
        ("log-pf.csv", {}, (3, 1), None),
    ],
)
def test_a_log_that_is_counted(name, inputs, counts, warning):
    result = relicli.bound(log=str(FILES / name), **inputs)
    assert (result.rows[0]["tests"], result.rows[0]["failures"]) == counts
    assert [warning in text for text in result.warnings] == ([True] if warning else [])


@pytest.mark.parametrize(
    ("name", "plan", "bound"),
    [
        ("log-subsystem.csv", "fixed", 0.1 ** (1 / 8)),
        ("log-newest-first.csv", "first-failure", 0),
        ("log-batches.csv", "first-failure", 0.1 ** (1 / 10)),
    ],
)
def test_components_and_order(name, plan, bound):
    row = relicli.bound(log=str(FILES / name), plan=plan).rows[0]
    assert row["lower_bound"] == pytest.approx(bound, abs=1e-9)


@pytest.mark.parametrize(
    ("name", "shape", "scale"),
    [
        ("life-event.csv", "1.6167", "623.36"),
        ("life-censored.csv", "1.6167", "623.36"),
        ("life-complete.csv", "2.3155", "480.38"),
        ("life-n.csv", "1.4335", "220.97"),
        ("life-number-in-state.csv", "1.4335", "220.97"),
        ("life-entry.csv", "1.3078", "20.370"),
        ("life-dates.csv", "1.7785", "27742"),
    ],
)
def test_lives(name, shape, scale):
    fit = relicli.standby_opt(life=f"data:{FILES / name}", **UNIT).rows[0]["fit"]
    assert (fit["shape"], fit["scale"]) == (reference(shape), reference(scale))


def test_duration_cells():
    path = str(FILES / "life-duration-cells.xlsx")
    lives = read_lives(path, "", NAMED_AT, Reading(), censored=True)
    assert lives.hours == [120.5, 340, 410, 560, 700]


@pytest.mark.parametrize(
    ("name", "n", "mean", "sd", "warnings"),
    [
        ("meas-frequency.csv", 208, "11.1673", "0.16993", 0),
        ("meas-limit-rows.csv", 6, "5.005", "0.018708", 1),
        ("meas-units-row.csv", 5, "5.006", "0.020736", 0),
    ],
)
def test_measurements(name, n, mean, sd, warnings):
    values = read_measurements(str(FILES / name), "volts", NAMED_AT, reading := Reading()).values
    assert (len(values), len(reading.warnings)) == (n, warnings)
    assert (statistics.mean(values), statistics.stdev(values)) == (reference(mean), reference(sd))


def test_mixed_units(run):
    line = "bound --limits 0..2000 --data"
    run(line, f"{FILES}/meas-mixed-units.csv#reading").assert_refused("row 4", "'V' to 'mV'")


def test_the_answer_shows_what_was_read(run):
    path = FILES / "log-status.csv"
    assert run("bound --format json --log", path).json["evidence"] == [
        {
            "file": str(path),
            "sha256": hashlib.sha256(path.read_bytes()).hexdigest(),
            "format": "CSV",
            "rows": 3,
            "columns": {"result": "status"},
            "unused_columns": ["serial"],
        }
    ]


def test_an_answer_from_junit_says_what_no_report_shows(run):
    assert "leave no trace" in run("bound --log", FILES / "repeated-runs.xml").prose


# Only the rows of site N, under headers that no reader would guess, hold what the twin holds.
AGES = [(120, 1), (340, 1), (410, 0), (560, 1), (700, 0), (650, 1)]
ROLES = {
    "log": {"failed": "y"},
    "lives": {"time": "x", "failed": "y"},
    "values": {"value": "x"},
}
TWINS = {
    "log": "failed\n" + "".join(f"{y}\n" for _, y in AGES),
    "lives": "time,failed\n" + "".join(f"{x},{y}\n" for x, y in AGES),
    "values": "x\n" + "".join(f"{x}\n" for x, _ in AGES),
}
UNIT_KEYS = "mission: 10, service_time: 2, repair_time: 50"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "command", "inputs"),
    [
        ("log", "bound", "log: t, LAYOUT"),
        ("log", "bound", "components: {a: {log: t, LAYOUT}, b: 9/10}"),
        ("lives", "bound", "life_data: t, mission: 50, LAYOUT"),
        ("values", "bound", "data: t, limits: 0..2000, LAYOUT"),
        ("values", "mismatch", "upstream: 'data:t', downstream: 'fixed:value=2000', LAYOUT"),
        (
            "values",
            "mismatch",
            "links: [{name: a, upstream: 'data:t', downstream: 'fixed:value=2000', LAYOUT}]",
        ),
        ("lives", "standby-opt", f"life: 'data:t', {UNIT_KEYS}, LAYOUT"),
        ("lives", "standby-opt", f"fleet: [{{name: a, life: 'data:t', LAYOUT}}], {UNIT_KEYS}"),
        (
            "lives",
            "readiness",
            "demand: 'data:t', preparation_time: 1, mission: 2, "
            "subsystems: [{name: a, checked: continuously, rate: 1e-3, mttr: 5}], LAYOUT",
        ),
    ],
)
def test_columns_and_where_wherever_data_are_read(run, kind, command, inputs):
    def rows(table, layout):
        write("t", table)
        done = run(
            f"{command} --format json", write("a.yaml", f"{{{inputs.replace(', LAYOUT', layout)}}}")
        )
        assert done.status == 0, done.err
        return done.json["rows"]

    table = "site,x,y\n" + "".join(f"N,{x},{y}\nS,{x + 900},0\n" for x, y in AGES)
    assert rows(table, f", columns: {ROLES[kind]}, where: {{site: N}}") == rows(TWINS[kind], "")


def test_column_and_where_as_options(run):
    write("t", "site,Befund\nN,pass\nS,fail\nN,pass\n")
    run("bound --log t").assert_refused("--column result=HEADER", "site, Befund")
    line = "bound --log t --column result=befund --get tests --where"
    assert run(line, "site=n").out == "2\n"
    run(line, "site=W").assert_refused("no row where 'site' is 'W'")
    run(line, "sight=N").assert_refused("no column 'sight'")


def test_components_may_share_a_table_but_not_its_rows(run):
    write("t", "site,result\nN,pass\nS,pass\n")
    text = "components: {a: {log: t, where: {site: N}}, b: {log: t%s}}"
    assert run("bound --get tests", write("a.yaml", text % ", where: {site: S}")).out == "2\n"
    run("bound", write("a.yaml", text % "")).assert_refused("already counts these tests")
