"""Each rule of reading, on made-up tables of each kind of fault."""

import json
import random
import shutil

import pytest

import relicli
from relicli.errors import InputError
from relicli.inputs.layout import AS_FOUND
from relicli.inputs.reading import Reading
from relicli.inputs.tables.headers import header_of
from relicli.inputs.tables.register import read_register
from tests.conftest import ROOT, reference, write
from tests.inputs.readings import NAMED_AT, lives, log, measurements, whole_lives
from tests.inputs.test_tables import workbook


@pytest.fixture
def bound(run):
    shutil.copytree(ROOT / "tests/data/evidence/rules", ".", dirs_exist_ok=True)
    return lambda line: run(f"bound --format json {line}")


@pytest.mark.parametrize(
    ("line", "counts"),
    [
        ("--log no-header.csv", (4, 1)),
        ("--log no-header.csv --column result=3", (4, 1)),
        ("--data wide-subgroups.csv --column 'value=x*' --limits 9.5..10.5", (15, 1)),
        ("--data wide-subgroups.csv --column value=x1,x2,x3 --limits 9.5..10.5", (15, 1)),
        (
            "--life-data mode-column.csv --mission 1w --column 'censored=Failure Mode:Censored'",
            (5, 3),
        ),
        ("--log own-words.csv --column result=Status:PASS --where 'Status!=WARM_UP'", (3, 1)),
        ("--log own-words.csv --column failed=Status:NO_READ --where 'Status!=WARM_UP'", (3, 1)),
        ("--log own-words.csv --where 'Status!=WARM_UP' --where 'Status!=NO_READ'", (2, 0)),
        ("--log blank-result.csv --where 'Fail!='", (3, 1)),
        ("--life-data count-decimals.csv --mission 100", (9, 4)),
        ("--life-data spaces.txt --mission 10", (8, 3)),
        ("--life-data suspend.csv --mission 10", (4, 3)),
        ("--data rownames.csv --limits 5..6", (4, 0)),
        ("--data percent-cells.xlsx --limits ..5%", (8, 8)),
        ("--life-data intervals.csv --mission 250h", (30, 19)),
    ],
)
def test_a_table_that_is_read_without_a_warning(bound, line, counts):
    row = bound(f"{line} --strict").json["rows"][0]
    assert (row["tests"], row["failures"]) == counts


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("--data first-value-text.csv --limits 4.75..5.25", "row 2, column output (V): '>5.5'"),
        ("--life-data first-life-text.csv --mission 10", "row 2, column hours: 'DOA'"),
        ("--log no-header.csv --column result=FAIL", "has no header"),
        ("--life-data start-stop.csv --mission 100 --column time=day2", "--column entry=day1"),
        ("--life-data entry-by-another-name.csv --mission 700", "entry=hours_at_install"),
        ("--life-data repeated-unit.csv --mission 100", "3 units, not 12"),
        ("--data wide-subgroups.csv#x1 --limits 9.5..10.5", "--column value=x1,x2,x3"),
        ("--log board-retest.csv", "'B1' passed after it had failed"),
        ("--log tries.csv", "needed a retry"),
        ("--log own-words.csv --column failed=Status:NO_REED", "did you mean 'no_read'?"),
        ("--data percent-cells.xlsx --limits ..5", "%"),
    ],
)
def test_a_table_that_stops_a_strict_run(bound, line, cause):
    outcome = bound(f"{line} --strict")
    assert (outcome.status, cause in outcome.err) == (2, True), outcome.err


def test_a_scale_is_applied(bound):
    row = bound("--life-data thousands.csv --mission '20000 cycles' --strict").json["rows"][0]
    assert row["lower_bound"] == reference("0.882918")


def test_a_few_labels_get_a_note_until_their_lives_plainly_differ(bound):
    assert (
        "Pooled over device_name (pump, valve, motor)"
        in bound("--log device-names.csv --strict").out
    )
    line = "--life-data stress-pooled.csv --mission 100h --strict"
    assert "Pooled over temp (150, 220)" in bound(line).out
    with open("stress-pooled.csv") as file:
        header, *rows = file
    write("stress-pooled.csv", "".join([header, *rows * 10]))
    assert (bound(line).status, "--by temp" in bound(line).err) == (2, True)
    assert bound(f"{line} --column unused=temp --inspected-every 0").status == 0


@pytest.mark.parametrize(
    ("summer", "winter", "streak"),
    [("CEST", "CET", 0), ("QQT", "QQQT", 0), ("CET", "CET", 30), ("QQT", "QQT", 30)],
)
def test_a_change_of_the_clocks(summer, winter, streak):
    passes = (f"2026-10-25 02:{minute}:00 {winter},pass" for minute in range(10, 40))
    found, _ = log("|".join(["date,result", *passes, f"2026-10-25 02:50:00 {summer},fail"]))
    assert found == {"": (31, 1, streak)}


def test_the_failure_before_the_clocks_went_back_comes_first(bound):
    assert bound("--log clock-change.csv --plan first-failure").json["rows"][0]["lower_bound"] == 0


@pytest.mark.parametrize("cell", [">5.5", "OVER", "n/a", "#DIV/0!", "open", "(open)", "H"])
@pytest.mark.parametrize(
    "table",
    [
        "serial,output (V)|R101,{}|R102,5.09|R103,5.08",
        "Spannung (V)|{}|5.09|5.08",
        "Teil;Wert|ab;{}|cd;5,09",
    ],
)
def test_an_odd_first_value_is_no_header(table, cell):
    with pytest.raises(InputError, match="row 2"):
        measurements(table.format(cell))


@pytest.mark.parametrize(
    "text",
    [
        "Regulator|Vout|5.1|5.2",
        "Shaft|Diameter|5.1|5.2",
        "Operator,Bob|piece,len|a,5.1|b,5.2",
        "Prüfer;Bob|Teil;Länge|A1;5,1|A2;5,2",
        "Shaft data|diameter|5.1|5.2",
        "Station,4|Operator,Bob||id,length|a,5.1|b,5.2",
        "id,length|,mm|a,5.1|b,5.2",
        ",0|0,5.1|1,5.2|2,5.3",
        '"x" "note"|"1" 5.1 "a b"|"2" 5.2 "c"|"3" 5.2 "d"',
        "Part name   Length (mm)|left arm    5.1|right arm   5.2",
        "Ripple|5.1%|5.2 %",
        "R (kOhm)|5.1|5.2",
        "no.,output|1,5.1 V|2,5.2 V|3,5.3V",
    ],
)
def test_what_stands_above_and_beside_the_values(text):
    assert measurements(text)[0][:2] == [5.1, 5.2]


@pytest.mark.parametrize(
    ("header", "scale"),
    [
        ("Thousands of Cycles", 1e3), ("kilocycles", 1e3), ("Life (Mcycles)", 1e6),
        ("hours x1000", 1e3), ("time (10^6 h)", 1e6), ("Miles ('000)", 1e3), ("km", 1),
        ("kilometres", 1), ("Min", 1), ("life at 1000 rpm", 1), ("T1000", 1), ("x1000", 1),
        ("failures per million hours", 1), ("Lot (100)", 1), ("rate (/1e6 h)", 1),
        ("failures/10^6 h", 1), ("Life / 10^3 h", 1e3), ("rate (1e-6/h)", 1e-6),
        ("hours x 0.001", 1e-3), ("time (0.1 h)", 0.1), ("tenths of hours", 0.1),
        ("wear (0.1 mm)", 1), ("tenth reading", 1), ("drift at 0.1 h", 1),
    ],
)  # fmt: skip
def test_the_scale_in_a_header(header, scale):
    assert header_of(header).scale == scale


@pytest.mark.parametrize(("option", "values"), [("1000", [5000, 6000]), ("1", [5, 6])])
def test_the_scale_of_measurements_is_asked_for(option, values):
    with pytest.raises(InputError, match="has a scale of 1000"):
        measurements("Load (x1000 N)|5|6")
    assert measurements("Load (x1000 N)|5|6", "", f"--column scale={option}") == (values, "")


@pytest.mark.parametrize("label", ["Overall", "Average", "Gesamtwert"])
def test_one_rule_for_totals(label):
    tables = [
        (lambda *a: measurements(a[0], "v", *a[1:]), f"id,v|R1,5|R2,6|R3,100|{label},37"),
        (lives, f"id,time,failed|R1,5,1|R2,6,1|R3,100,0|{label},37,1"),
        (log, f"id,tests,failures|R1,5,1|R2,6,0|R3,10,0|{label},21,1"),
        *[(log, f"id,result|R1,pass|R2,fail|R3,pass|{label},pass")] * (label != "Gesamtwert"),
    ]
    for read, text in tables:
        with pytest.raises(InputError, match=f"row 5: .*--where 'id!={label}'"):
            read(text)
        assert read(text, f"--where 'id!={label}'") == read(text.rpartition("|")[0])
        assert read(text, "--column total=none") != read(text.rpartition("|")[0])


def test_a_value_may_equal_the_mean_by_chance():
    assert measurements("id,v|R1,5.0|R2,5.1|R3,4.9|spare,5.0") == ([5, 5.1, 4.9, 5], "")


@pytest.mark.parametrize(
    "text",
    ["OVER", "Vout|Void", "Spannung|Überlauf", "Voltage at pin 3|tripped", "Vout 1|over"],
)
def test_a_word_that_may_be_the_first_value(text):
    with pytest.raises(InputError, match="is not a number"):
        measurements(f"{text}|5.1|5.2")


@pytest.mark.parametrize(
    ("text", "is_retest"),
    [
        ("lot,result|L1,fail|L1,pass|L2,pass|L3,pass", False),
        ("board,result|101,fail|101,pass|102,pass|103,pass", True),
        ("mac,result|0:1A:01,fail|0:1A:01,pass|0:1A:02,pass|0:1A:03,pass", True),
        ("ripple,result|5.1 mV,fail|5.1 mV,pass|4.2 mV,pass|3.3 mV,pass", False),
        ("pcb,result|7,fail|7,pass|8,pass|9,fail|9,pass|10,pass", True),
        ("barcode,result|A7,fail|A7,fail|A7,pass|A8,fail|A8,pass|A9,pass", True),
    ],
)
def test_a_code_that_comes_again_after_a_failure(text, is_retest):
    assert ("passed after it had failed" in log(text)[1]) == is_retest


@pytest.mark.parametrize(
    ("text", "role"),
    [
        ("time,FAIL|power,PASS|load,PASS", "2"),
        ("links,schlecht|rechts,gut|oben,gut", "2:gut"),
        ("NOGO|GO|GO", "1:GO"),
        ("name,passed|pump,fail|fan,pass|valve,pass", "2"),
        ("Teil,Befund|1,schlecht|2,gut|3,gut", "2:gut"),
        ("Teil,Befund|A1,schlecht|A2,gut|A3,gut", "2:gut"),
    ],
)
def test_a_column_that_goes_by_number_keeps_its_first_failure(text, role):
    assert log(text, result=role) == ({"": (3, 1, 0)}, "")


def test_rows_above_a_repeated_header_are_no_titles():
    with pytest.raises(InputError, match="row 2"):
        log("serial,result|a,jammed|serial,result|b,pass")


def test_what_was_expected_is_not_offered_as_the_result():
    with pytest.raises(InputError, match="it may be --column result=ActualOutcome"):
        log("ExpectedOutcome,ActualOutcome|Success,Success|Success,Failure")


def test_a_test_may_be_named_mean():
    assert log("test,result|sum,pass|mean,pass") == ({"": (2, 0, 2)}, "")


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (
            "engine,time,status|E1,9,1|E1,20,0|E2,7,1|E2,12,1|E2,21,0|E3,8,1|E3,19,0",
            "3 units, not 7",
        ),
        ("serial,time,status|a,9,1|b,20,1|a,7,1", "2 units, not 3"),
        ("id,time,status|1,1,0|1,2,0|1,3,1|2,1,0|2,2,0", "2 units, not 5"),
        ("machine,time,status|M1,9,1|M1,20,1|M2,7,1|M2,8,1", "2 units, not 4"),
        ("vehicle id,time,status|11,9,1|12,20,1|11,7,0|12,8,1", "2 units, not 4"),
        ("life 1,life start,failed|900,400,1|800,500,1", "watching began"),
        ("mileage,failed,mileage when bought|900,1,400|800,1,500", "watching began"),
        ("life 1,life 2,failed|900,850,1|800,950,1|700,750,1", "more ages like"),
    ],
)
def test_a_column_of_lives_that_matters(text, warning):
    assert warning in lives(text, "--column 'time=life 1'" * text.startswith("life"))[1]


@pytest.mark.parametrize(
    "text",
    [
        "time (h),failed,repair (h)|100,1,30|200,1,50|300,1,45",
        "time (h),failed,age (days)|240,1,10|480,1,20|720,1,30",
        "time,failed,cycles|2400,1,700|4800,1,2000|7200,1,1500",
        "id,time,failed|1,100,1|2,200,1|3,150,0|1,120,1|2,130,1|3,170,1",
        "unit,time,failed|U1,100,1|U1,200,0|U2,150,0|U1,120,0|U2,130,1",
        "device,time,failed|pump,100,1|fan,150,1|pump,70,1|fan,30,1",
        "lot no,time,failed|11,100,1|11,150,1|12,70,1|12,30,1",
        "time,failed,outcome text" + "".join(f"|{n + 1},1,scrapped|99,0,kept" for n in range(40)),
        "time,failed,failure mode" + "".join(f"|{n + 1},1,leak|{n + 99},1,wear" for n in range(40)),
    ],
    ids=lambda text: text.partition("|")[0],
)
def test_an_honest_column_of_lives(text):
    assert lives(text)[1] == ""


@pytest.mark.slow
def test_groups_that_are_alike_seldom_draw_a_warning():
    """At 0.1% a table, 3 or more of 400 have a chance of 0.8%."""
    rng, warned = random.Random(0), 0
    for _ in range(400):
        ages = (rng.weibullvariate(100, 2) for _ in range(rng.choice([12, 40, 100])))
        rows = (
            f"{min(a, 90):.2f},{int(a < 90)},{rng.choice('AB')},{rng.choice('VWXYZ')}" for a in ages
        )
        warned += bool(lives("|".join(["time,failed,maker,site", *rows]))[1])
    assert warned < 3


@pytest.mark.parametrize(
    ("text", "options", "hours"),
    [
        ('time,failed|3 days 1:00:00,1|"2 days, 0:30:00",0', "", [73, 48.5]),
        ("time,failed|12:30,1|1:00,0", "--column unit=h", [12.5, 1]),
        ("time (Tage),failed|2,1|3,0", "--column unit=days", [48, 72]),
        ("time;failed|1.200;1|950;0", "--column decimal=comma", [1200, 950]),
        ("start,end,failed|01/02/2021,03/02/2021,1", "--column dates=dmy", [48]),
        ("start,end,failed|2021-01-01,,0", "--column today=2021-01-03", [48]),
        ("age,failed|2 d,1|3 d,0", "", [48, 72]),
        ("time,Time,failed|9,7,1", "--column time=2", [7]),
    ],
)
def test_the_user_can_say_what_the_ages_are(text, options, hours):
    found, warnings = whole_lives(text, options)
    assert (found.hours, warnings) == (hours, "")


def test_entries_keep_to_their_rows_after_a_count_of_zero():
    text = "time,failed,count,entry|100,1,2,10|200,1,0,20|300,0,7,30"
    assert lives(text) == ([(100, True, 2, 10), (300, False, 7, 30)], "")


def test_an_entry_is_in_the_scale_of_the_ages():
    assert lives("hours (x1000),failed,entry|10,1,2") == ([(10_000, True, 1, 2000)], "")


def test_a_count_of_batches_multiplies_their_failures_too():
    assert log("tests,failures,count|10,0,3|20,2,4", count="count") == ({"": (110, 8, 30)}, "")


def test_a_short_last_subgroup_keeps_its_values():
    assert measurements("x1,x2|5.1,5.2|9.9,", "", "--column value=x*") == ([5.1, 5.2, 9.9], "")


def test_rows_that_where_cannot_place_are_warned_about():
    found, warning = log("site,result|North,pass|,fail|South,pass", "--where site=North")
    assert (found, "rows with nothing under 'site'" in warning) == ({"": (1, 0, 1)}, True)


def test_a_sheet_can_be_named(run):
    write("t.xlsx", workbook(a=[["result"], ["pass"]], b=[["result"], ["fail"], ["pass"]]))
    assert run("bound --log t.xlsx --column sheet=B --strict --get tests").out == "2\n"


EARLY, BETWEEN, EXACT, RUNNING = (0, 10, True), (10, 20, True), (25, 25, True), (30, 30, False)


@pytest.mark.parametrize(
    ("text", "options", "spans"),
    [
        ("lower,upper|,10|10,20|25,25|30,", "", [EARLY, BETWEEN, EXACT, RUNNING]),
        ("left,right|0,10|10,20|25,25|30,Inf", "", [EARLY, BETWEEN, EXACT, RUNNING]),
        ("left,right,qty|10,20,1|30,-1,5", "", [BETWEEN, RUNNING]),
        (
            "von,bis|*,10|10,20|30,*",
            "--column after=von --column by=bis",
            [EARLY, BETWEEN, RUNNING],
        ),
        ("lower,upper,state|10,20,interval|30,40,right", "", [BETWEEN, RUNNING]),
        ("Lower (days),Upper (days)|1,2", "", [(24, 48, True)]),
        (
            "lower,upper,state|10,,left|10,20,interval|25,,exact|30,30,right",
            "",
            [EARLY, BETWEEN, EXACT, RUNNING],
        ),
        ("time,state|10,left|25,failed|30,right", "", [EARLY, EXACT, RUNNING]),
        ("time,failed,left censored|10,1,1|25,1,0|30,0,0", "", [EARLY, EXACT, RUNNING]),
        (
            "last inspected,time,state|0,10,F|10,20,F|25,25,F|20,30,S",
            "",
            [EARLY, BETWEEN, EXACT, RUNNING],
        ),
        ("time,time2,failed|10,20,1|25,,1|30,,0", "--column by=time2", [BETWEEN, EXACT, RUNNING]),
    ],
)
def test_the_layouts_of_intervals(text, options, spans):
    found, warnings = whole_lives(text, options)
    assert (list(zip(found.after, found.hours, found.failed, strict=True)), warnings) == (spans, "")


def test_units_that_were_inspected_once():
    found, _ = whole_lives("age,inspected,failed|100,50,0|200,30,4")
    assert list(zip(found.after, *found[:3], strict=True)) == [
        (100, 100, False, 50), (0, 200, True, 4), (200, 200, False, 26),
    ]  # fmt: skip


def test_failures_and_suspensions_side_by_side():
    options = "--column failures=failures --column running=suspensions"
    text = "time,failures,suspensions|10,3,0|20,1,5"
    with pytest.raises(InputError, match=options):
        lives(text)
    assert lives(text, options) == ([(10, True, 3, 0), (20, True, 1, 0), (20, False, 5, 0)], "")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("lower,upper|20,10", "from 20 to 10 is impossible"),
        ("lower,upper,note|5,10,a|,,b", "neither end"),
        ("age,inspected,failed|100,5,6", "more units failed than were inspected"),
        ("age,inspected,failed|1,50,2|2,48,3|3,45,4", "inspects the survivors"),
        ("lot,inspected,failed|a,50,2|b,30,1", "bound --log file"),
        ("model,drive_days,failures|a,1000,2|b,3000,1", "bound --time '4000 days' --failures 3"),
    ],
)
def test_lives_that_cannot_be_read_so(text, words):
    with pytest.raises(InputError) as refusal:
        lives(text)
    assert words in str(refusal.value)


def test_units_that_stopped_within_an_interval_count_from_its_start():
    found, _ = lives("lower,upper,a,b|10,20,3,5", "--column failures=a --column running=b")
    assert found == [(20, True, 3, 0), (10, False, 5, 0)]


def test_a_running_time_is_no_log():
    with pytest.raises(InputError, match="bound --time '4000 days' --failures 3"):
        log("model,drive_days,failures|a,1000,2|b,3000,1")


@pytest.mark.parametrize(
    ("key", "more"), [("life_data", {"mission": 5}), ("data", {"limits": "0..99"}), ("log", {})]
)
def test_a_group_is_what_where_keeps(key, more):
    labels = ["125", "125.0", "North", " north", ""] * 6
    rows = (f"{label},{10 + n * 7 % 23},{int(n % 4 > 0)}" for n, label in enumerate(labels))
    header = {"life_data": "site,time,failed", "data": "site,value,x", "log": "site,x,passed"}[key]
    inputs = {key: write("t.csv", "\n".join([header, *rows])), **more}
    found = {row["item"]: row["lower_bound"] for row in relicli.bound(by="site", **inputs).rows}
    assert found == {
        label or "(blank)": relicli.bound(where={"site": label}, **inputs).rows[0]["lower_bound"]
        for label in ("125", "North", "")
    }


def test_too_many_groups(run):
    write("t.csv", "lot,value\n" + "".join(f"L{n},{n}.5\n" for n in range(1001)))
    run("bound --data t.csv --limits 0..1 --by lot").assert_refused("limit of 1,000 groups")


def test_a_register_comes_as_plain_text():
    text = "Pumps\n\ntag;mtbf;cost (x1000)\n;days;\nP-1;1.200;1,5\nP-2;730,5;2\nTotal;;3,5\n"
    found = read_register(write("t", text), ["mtbf"], NAMED_AT, Reading(), 9, AS_FOUND)
    assert [(header.name, header.unit) for header in found.headers] == [
        ("tag", ""),
        ("mtbf", "days"),
        ("cost", ""),
    ]
    assert [(row, json.loads(f"[{a},{b}]")) for row, (_, a, b) in found.rows] == [
        (5, [1200, 1500]),
        (6, [730.5, 2000]),
    ]
