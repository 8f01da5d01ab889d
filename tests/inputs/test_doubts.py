"""The kinds of fault in a table, each in several spellings. The tables are made up."""

import io
import zipfile

import pytest

from relicli.errors import InputError
from tests.conftest import write
from tests.inputs.readings import lives, log, measurements
from tests.inputs.test_tables import UNIT, workbook

BATCHES = "lot,tests,failures|a,50,0|b,40,1|"


@pytest.mark.parametrize(
    ("text", "record"),
    [
        ("lot,n_tests,Qty failed|a,50,0|b,40,1", (90, 1, 50)),
        ("lot,Units tested,No. passed|a,50,50|b,40,39", (90, 1, 50)),
        ("Final result,No. of units|pass,7|fail,2|pass,4", (13, 2, 7)),
        ("n,result|1,pass|2,pass|3,fail", (3, 1, 2)),
        ("attempt,result|1,pass|2,pass|1,pass|2,pass", (4, 0, 4)),
        ("result,max retries,timeout,error (mV)|pass,3,30,0.2|pass,3,30,1", (2, 0, 2)),
        ("result,no errors,failure mode|pass,yes,-|fail,no,leak", (2, 1, 1)),
        ("lot,tests,failures,pass rate|a,30,1,97%|b,50,0,100%", (80, 1, 0)),
        ('note,result|"two|lines",pass|,fail', (2, 1, 1)),
        ("result,Count of serial|pass,5|fail,20", (25, 20, 0)),
        ("result,number of devices|pass,5|fail,20", (25, 20, 0)),
        ("notes,tests,failures|cold,25,0|hot,25,0|,50,1|,30,0", (130, 1, 50)),
        ("result,cnt|pass,5|fail,20", (25, 20, 0)),
        ("result,operator,station|pass,NG,F|fail,P,P", (2, 1, 1)),
        ("result,error,fault code,failure mode|pass,No error,0x00,--|fail,a,0x1F,b", (2, 1, 1)),
        ("serial,result|a,pass|a,pass|a,fail|a,pass", (4, 1, 2)),
        ("serial,step,result|a,leak,fail|a,hipot,pass", (2, 1, 0)),
        # The order.
        ("ts,result|1767225900,pass|1767225800,pass|1767225700,fail", (3, 1, 0)),
        ("firmware,result|10.12.14,pass|10.11.12,fail", (2, 1, 1)),
        ("app,result|1.3.10,pass|1.2.11,fail", (2, 1, 1)),
        ("month,result|2026-02,pass|2026-01,pass|2025-12,fail", (3, 1, 0)),
        ("week,tests,failures|2026-W10,20,0|2026-W09,30,1", (50, 1, 0)),
        ("result,count|pass,50|fail,2", (52, 2, 0)),
        ("run,result|2,pass|4,pass|1,pass|3,fail", (4, 1, 2)),
        ("test_id,result|T3,pass|T2,pass|T1,fail", (3, 1, 0)),
        ("timestamp,result|1767225800,pass|1767225900,pass|1767225700,fail", (3, 1, 0)),
        ("logged,result|2026-01-02,pass|2026-01-03,pass|2026-01-01,fail", (3, 1, 0)),
        ("audit,result|2026-01-03,fail|2026-01-01,pass|2026-01-02,pass", (3, 1, 0)),
        ("date,result|2026-01-03,fail|2026-01-01,pass|2026-01-02,pass", (3, 1, 2)),
        ("made,result|2026-01-02,pass|2026-01-03,pass|2026-01-01,fail", (3, 1, 2)),
        ("date,result|2026-01-02,pass|2026-01-03,pass|,fail", (3, 1, 0)),
        ("date,result|2026-01-02,pass|,pass|,fail", (3, 1, 2)),
        ("date,result|01/02/2026,pass|02/01/2026,fail", (2, 1, 0)),
        ("date,result|01/02/2026,pass|02/01/2026,fail|02/13/2026,pass", (3, 1, 1)),
        ("date,result|13/01/2026,pass|01/14/2026,pass|01/15/2026,fail", (3, 1, 0)),
        ("date,time,result|2026-01-02,10:00,pass|2026-01-02,09:00,fail", (2, 1, 0)),
        ("date,result|2026-01-02T09:00+00:00,pass|2026-01-02T10:00+02:00,fail", (2, 1, 0)),
    ],
)
def test_a_log_that_is_read_without_a_doubt(text, record):
    assert log(text) == ({"": record}, "")


@pytest.mark.parametrize(
    ("text", "counts", "warning"),
    [
        ("result,Retry #|pass,0|pass,2", (2, 1), "needed a retry"),
        ("result,numRetries|pass,0|pass,2", (2, 1), "needed a retry"),
        ("result,Re-tested?|pass,no|pass,yes", (2, 1), "needed a retry"),
        ("result,attempt|pass,1|pass,3|pass,1", (3, 1), "needed a retry"),
        ("result,Attempt No.|pass,1|pass,2|pass,1", (3, 1), "needed a retry"),
        ("result,TCP retries|pass,0|pass,2", (2, 0), "'2' stands beside"),
        ("result,exit_code|pass,0|pass,1", (2, 0), "'1' stands beside"),
        ("result,failure mode|pass,|pass,leak", (2, 0), "'leak' stands beside"),
        ("serial,result|a,fail|b,pass|a,pass", (3, 1), "'a' passed after it had failed"),
        ("dut,result|a,pass|a,pass|b,fail|b,pass|c,pass", (5, 1), "'b' passed after"),
        ("result,0|pass,5|fail,20", (2, 1), "count=0"),
        ("module,result|M1,pass|M2,pass|M1,pass|M2,pass", (4, 0), "component=module"),
        ("result,pcs|pass,5|fail,20", (2, 1), "count=pcs"),
        ("tests,failures|10,0|21,0|30,1|44,1", (105, 2), "running totals"),
    ],
)
def test_a_log_that_is_read_with_a_warning(text, counts, warning):
    records, warnings = log(text)
    assert records[""][:2] == counts
    assert warning in warnings


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("initial result,final result|PASS,PASS|FAIL,PASS", "'FAIL' contradicts 'PASS'"),
        ("leak,result|pass,pass|fail,pass", "'fail' contradicts 'pass'"),
        ("result,valid|pass,yes|pass,no", "'no' contradicts 'pass'"),
        ("result,n_failed|pass,0|pass,2", "'2' contradicts 'pass'"),
        ('note,result|cold,pass|",fail|",pass', "lines shaped like rows"),
        ("serial;result|a;pass;fail", "more cells than the header"),
        ("serial,status|a,pass|b,aborted", "'aborted' is not a result"),
        ("serial,status|a,0|b,1", "may be a pass or a failure"),
        ("board,result|psu,pass|cpu,pass", "component=board"),
        ("module,result|RF,pass|IO,pass|RF,pass|IO,pass", "component=module"),
        ("item,result|pump1,pass|fan1,pass|pump1,pass|fan1,pass", "component=item"),
        ("serial,fail/pass|a,1|b,0", "may be a pass or a failure"),
        ("serial,defective|a,1|b,0", "--column failed=HEADER if 1 or yes is a failure"),
        ("component,tests,failures|pump,50,0|fan,40,0|System,90,0", "row of sums"),
        ("tests,failures,pass_count|50,0,44", "44 passed and 0 failed"),
        ("tests,failures,good|50,0,44", "'44' contradicts"),
        ("tests,failures,Yield (%)|50,0,88", "'88' contradicts"),
        ("tests,failures,hangs|50,0,4", "errors=hangs"),
        *(
            (f"{BATCHES}{label},90,1", "row of sums")
            for label in ("Σ", "All", "", "Totaal", "TOTAL (2 lots)", "Q1")
        ),
        (BATCHES + "Totals so far,95,5", "row of sums"),
        ("lot,tests,failures|a,50,0|Total a,50,0|b,40,1|Total b,40,1", "row 3"),
        ("lot,tests,failures|Overall,90,1|a,50,0|b,40,1", "row 2"),
        ("serial,result|a,pass|b,pass|Overall,pass", "row of sums"),
        ("# Subtest: a|    ok 1 - x|    1..1", "is TAP"),
        ("> npm test||TAP version 14|ok 1 - a, b", "is TAP"),
        ('{"Time":"x","Action":"start"}|{"Action":"pass"}', "go test -json"),
        ('[{"result":"pass"}]', "is JSON"),
        ("result,note|pass," + "x" * (2**20 + 2**15), "limit of 1 MB"),
    ],
    ids=lambda text: text[:50],
)
def test_a_log_that_is_refused(text, words):
    with pytest.raises(InputError) as refusal:
        log(text)
    assert words in str(refusal.value)


@pytest.mark.parametrize(
    ("text", "columns", "counts"),
    [
        ("leak,result|pass,pass|fail,pass", {"unused": "leak"}, (2, 0)),
        ("board,result|psu,pass|cpu,pass", {"component": "none"}, (2, 0)),
        ("serial,status|a,0|b,1|c,0", {"failed": "status"}, (3, 1)),
        ("result,pcs|pass,5|fail,20", {"count": "pcs"}, (25, 20)),
        ("tests,failures,hangs|50,0,4", {"skipped": "hangs"}, (46, 0)),
        ("tests,failures|10,0|21,0|30,1|44,1", {"tests": "tests"}, (105, 2)),
        ("serial,result|a,fail|a,pass", {"unused": "serial"}, (2, 1)),
    ],
)
def test_the_remedy_that_is_offered_settles_the_doubt(text, columns, counts):
    records, warnings = log(text, **columns)
    assert (records[""][:2], warnings) == (counts, "")


@pytest.mark.parametrize("header", ["defective", "is_error", "not ok"])
def test_a_column_of_failures_is_no_column_of_results(header):
    with pytest.raises(InputError, match="would be a pass"):
        log(f"serial,{header}|a,1|b,0", result=header)


@pytest.mark.parametrize("tests", [(50, 50, 100), (20, 20, 20, 60), (10, 20, 35, 42)])
def test_the_counts_of_different_components_are_no_totals(tests):
    expected = dict(zip(("pump", "valve", "motor", "fan"), tests, strict=False))
    rows = (f"{name},{n},0" for name, n in expected.items())
    records, warnings = log("|".join(["component,tests,failures", *rows]))
    assert ({name: record[0] for name, record in records.items()}, warnings) == (expected, "")


RUNS = [["serial", "result"], ["a", "pass"]]


@pytest.mark.parametrize(
    ("sheets", "words"),
    [
        ({"a": [*RUNS, ["b", "pass", "c", "fail"]]}, "more cells than the header"),
        ({"a": RUNS, "b": [["serial", "status"], ["b", "fail"]]}, "all hold such a table"),
        ({"a": RUNS, "b": [["b", "fail"]]}, "only the sheet 'a' was read"),
    ],
)
def test_a_failure_elsewhere_in_a_workbook(run, sheets, words):
    write("t.xlsx", workbook(**sheets))
    run("bound --log t.xlsx --strict").assert_refused(words)


def test_a_sheet_of_conditions_is_no_doubt(run):
    write("t.xlsx", workbook(a=RUNS, b=[["temperature", 23], ["humidity", 40]]))
    assert run("bound --log t.xlsx --strict --get tests").out == "1\n"


def test_a_cell_of_140_kb():
    assert log(f'result,note|pass,"{"x" * 140_000}"|fail,') == ({"": (2, 1, 1)}, "")


def test_a_formula_whose_result_is_empty_text_is_an_empty_cell(run):
    made = zipfile.ZipFile(io.BytesIO(workbook(a=[["result"], ["pass"], ["fail"], ['=""']])))
    with zipfile.ZipFile("t.xlsx", "w") as saved:  # as a spreadsheet saves it
        for name in made.namelist():
            part = made.read(name).replace(b'<c r="A4">', b'<c r="A4" t="str">')
            saved.writestr(name, part.replace(b'fullCalcOnLoad="1"', b""))
    assert run("bound --log t.xlsx --get tests").out == "2\n"


@pytest.mark.parametrize(
    ("header", "failed", "running"),
    [
        ("status", 1, 0),
        ("event", "1E+00", "0.00"),
        ("Censored?", "N", "Y"),
        ("censored_flag", 0, 1),
        ("isFailed", "TRUE", "FALSE"),
        ("suspended", "no", "yes"),
        ("State", "F", "S"),
        ("Censoring", "exact", "right"),
    ],
)
def test_the_polarity_of_a_state(header, failed, running):
    found = lives(f"Hours,{header}|10,{failed}|20,{running}")
    assert found == ([(10, True, 1, 0), (20, False, 1, 0)], "")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("time,censor|10,0|20,1", "if 1, give --column failed=censor"),
        ("time,status|10,2|20,1", "--column failed=status:2"),
        ("time,serial|10,a|20,b", "--column failed=none"),
        ("time,failed,censored|10,1,1", "contradicts"),
        ("time,failed,censoring type|10,1,interval", "only within limits"),
        ("time,failed,lower|10,1,5", "only within an interval"),
        ("time,failed,survivors|10,1,0|20,1,50", "seems to count units"),
        ("time,failed,entry|10,1,30", "not between 0 and the unit's age"),
        ("time,failed,component|1,1,pump|2,1,fan|3,1,pump|4,1,fan", "--where component=pump"),
        ("hours,cycles,failed|10,500,1", "may each be the age"),
        ("week,age,event|20,57,1", "--column time=age or --column time=week"),
        ("time,hours,failed|1767225900,50,1", "--column time=hours"),
        ("time,cycles,failed|08:30:00,50,1", "--column time=cycles"),
        ("time,status,No. failed|10,F,2|20,F,1", "--column 'count=No. failed'"),
        ("time,still going|10,1", "--column censored=HEADER if 1"),
        ("start,end,failed|01/02/2021,03/05/2021,1", "which part is the day"),
        ("start,end,failed|2020-01-01,,0", "last seen"),
    ],
)
def test_lives_that_are_refused(text, words):
    with pytest.raises(InputError) as refusal:
        lives(text)
    assert words in str(refusal.value)


def test_codes_mean_what_the_user_says():
    rows, _ = lives("time,status|10,2|20,1", failed="status:2")
    assert [failed for _, failed, _, _ in rows] == [True, False]


@pytest.mark.parametrize(
    "header", ["t0", "tstart", "initial hours", "age when first seen", "entry odometer"]
)
def test_what_may_be_an_age_at_entry_is_asked_about(header):
    text = f"time,failed,{header}|100,1,50"
    with pytest.raises(InputError, match="may be the age at which watching began"):
        lives(text)
    assert lives(text, entry=header) == ([(100, True, 1, 50)], "")
    assert lives(text, entry="none") == ([(100, True, 1, 0)], "")


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("start year", 2019),
        ("start time", "08:30:00"),
        ("start hours", 5000),
        ("entry id", 17),
        ("initial voltage", 12),
    ],
)
def test_what_cannot_be_an_age_at_entry(header, cell):
    assert lives(f"time,failed,{header}|100,1,{cell}") == ([(100, True, 1, 0)], "")


@pytest.mark.parametrize(
    ("header", "mission", "refusal"),
    [
        ("mileage", "10h", "is a distance"),
        ("Odometer reading", "10h", "is a distance"),
        ("landings", "10h", "is in landings"),
        ("shots", "10h", "was taken for hours"),
        ("mileage", "10km", ""),
        ("flights", "10flights", ""),
        ("shots", "10", ""),
        ("service life", "10h", ""),
        ("repair", "10h", ""),
        ("flight hours", "10h", ""),
    ],
)
def test_only_times_are_taken_for_hours(run, header, mission, refusal):
    write("t", f"{header},failed\n100,1\n200,1\n250,1\n")
    outcome = run(f"bound --life-data t --mission {mission} --strict --get failures")
    if refusal:
        outcome.assert_refused(refusal)
    else:
        assert outcome.out == "3\n"


def test_cycles_are_not_hours(run):
    write("t", "time (cycles),failed\n100,1\n200,1\n250,1\n")
    options = " ".join(f"--{key.replace('_', '-')} {value}h" for key, value in UNIT.items())
    run(f"standby-opt --life data:t {options}").assert_refused("is in cycles")


@pytest.mark.parametrize(
    "text", ["id,v|LSL (V),4|USL (V),9|a,5|b,6|c,7", "v,id|5,a|6,b|7,c|5,Min|7,Max"]
)
def test_rows_of_limits_are_no_measurements(text):
    values, warning = measurements(text, "v")
    assert values == [5, 6, 7]
    assert "were left out" in warning


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("v,range|5,V|5100,mV", "the unit varies"),
        ("parameter,v|vout,5|iout,0.1|vout,5.2|iout,0.2", "--where parameter=vout"),
        ("test,v|vout,5|iout,0.1|vout,5.2|iout,0.2", "--where test=vout"),
        ("id,v|a,5|b,6|c,7|x̄,6", "row of sums"),
        ("id,v|a,5|b,6|c,7|,6", "the mean of the values"),
    ],
)
def test_measurements_that_are_refused(text, words):
    with pytest.raises(InputError) as refusal:
        measurements(text, "v")
    assert words in str(refusal.value)
