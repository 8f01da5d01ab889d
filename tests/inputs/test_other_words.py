"""The same kinds of fault in words that no list knows, each beside its honest look-alike."""

import math
import random

import pytest

from relicli.errors import InputError
from tests.conftest import write
from tests.inputs.readings import lives, log, measurements, whole_lives
from tests.inputs.test_tables import workbook


def table(header, *columns):
    return "|".join([header, *(",".join(map(str, row)) for row in zip(*columns, strict=True))])


def normal(mean, sd, size=20, seed=0):
    rng = random.Random(seed)
    return [f"{rng.gauss(mean, sd):.4f}" for _ in range(size)]


def refusal(read, *arguments):
    with pytest.raises(InputError) as raised:
        read(*arguments)
    return str(raised.value)


@pytest.mark.parametrize(
    ("header", "hours"),
    [("TimeMinutes", 60), ("RunTimeSec", 1), ("time.min", 60), ("Zeit in Sekunden", 1)],
)
def test_a_unit_within_a_header(header, hours):
    assert whole_lives(f"{header},failed|3600,1")[0].hours == [pytest.approx(hours)]


@pytest.mark.parametrize(
    "header",
    ["hours_x10", "Hours*100", "Hours (1/10)", "Time (6 min blocks)", "Age (quarter hours)"],
)
def test_a_scale_that_may_go_either_way_is_asked_for(header):
    text = f"{header},failed|50,1"
    assert "cannot be read for certain" in refusal(lives, text, "--column unit=h")
    assert lives(text, "--column unit=h --column scale=0.1") == ([(5, True, 1, 0)], "")


@pytest.mark.parametrize(
    ("title", "option"),
    [
        ("All times in minutes", "unit=minutes"),
        ("Time unit,s", "unit=s"),
        ("Bearing lives (tenths of hours)", "scale=0.1"),
        ("Model X1000 fan test", ""),
        ("Life test (1000 h)", ""),
        ("Stopped after 90 days", ""),
        ("Times in hours", ""),
    ],
)
def test_a_title_that_says_what_the_ages_are_in(run, title, option):
    write("t", f"{title}\n\ntime,failed\n9000,1\n20000,1\n25000,1\n")
    line = "bound --life-data t --mission 1h --strict --get failures"
    if option:
        run(line).assert_refused(f"if so, give --column {option}")
    assert run(line + f" --column {option}" * bool(option)).out == "3\n"


@pytest.mark.parametrize("first", ["5.61 FAIL", "5.61 H", "5.61 !", "12 (seized)", "Vout|[open]"])
def test_a_first_value_with_a_remark_is_no_header(first):
    assert first.rpartition("|")[2] in refusal(measurements, f"{first}|5.1|5.2|5.3")


@pytest.mark.parametrize(
    ("text", "column"),
    [
        ("3.3 V|5.1|5.2", ""),
        ("10.00 ±0.25|5.1|5.2", ""),
        ("Cap study|13/03/2024||Torque|5.1|5.2", ""),
        ("Cap study|13/03/2024|Torque|5.1|5.2", ""),
        ("# output voltage|# rig 2|5.1|5.2", ""),
        ("Fibre,NA,Loss|F1,0.22,5.1|F2,0.23,5.2", "Loss"),
        ("Na|5.1|5.2", "Na"),
    ],
)
def test_a_header_or_title_that_looks_like_a_value(text, column):
    assert measurements(text, column) == ([5.1, 5.2], "")


def test_a_repeated_header_is_named_as_the_cause():
    text = "SN,Result|A1,PASS|SN,Result|B1,FAIL"
    assert "repeats the header; leave it out with --where 'Result!=Result'" in refusal(log, text)
    assert log(text, "--where 'Result!=Result'") == ({"": (2, 1, 1)}, "")


def test_aligned_text_may_have_empty_cells():
    text = "Part    Before   After|P1      4.96     5.1|P2               5.2|P3      5.01     5.3"
    assert measurements(text, "After") == ([5.1, 5.2, 5.3], "")
    assert log("Unit   Result   Remark|U1     PASS|U2     FAIL     no light") == (
        {"": (2, 1, 1)},
        "",
    )


def test_a_cell_that_stands_under_two_columns_is_not_placed():
    text = "Part   Low    High|P1     4.9    5.1|P2     4.8 and 5.2|P3     4.7    5.3"
    assert "too few cells" in refusal(measurements, text, "High")


def test_signs_beside_the_ages():
    text = "hours|160|1100+|>900|<24"
    assert "--column signs=censored" in refusal(lives, text)
    found, warnings = whole_lives(text, "--column signs=censored")
    assert (found.hours, found.after) == ([160, 1100, 900, 24], [160, 1100, 900, 0])
    assert (found.failed, warnings) == ([True, False, False, True], "")


def test_an_empty_cell_may_be_the_good_outcome():
    text = "hours,Mode|10,Seal|20,|30,Bearing"
    assert "if a failure, --column censored=Mode:;" in refusal(lives, text, "--column failed=Mode")
    assert whole_lives(text, "--column censored=Mode:")[0].failed == [True, False, True]
    text = "unit,Failed|a,|b,yes|c,"
    assert "--column result=Failed:," in refusal(log, text)
    assert log(text, "--column result=Failed:") == ({"": (3, 1, 1)}, "")


def test_a_count_beside_an_event_is_offered_as_the_count():
    text = "time,event,n_events|10,0,2|20,1,1|30,1,3"
    assert "give --column count=n_events;" in refusal(lives, text)
    assert "--column failures=fail" in refusal(lives, "days,fail|186,5|606,16|902,12")


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("tested,failed (%)|500,2", "--column 'failures=failed (%)'", "shares, not counts"),
        ("tested (k),failed|39,3", "--column scale=1000", "a count must be exact"),
    ],
)
def test_counts_are_taken_only_as_counts(text, options, words):
    assert words in refusal(log, text, options)


def test_running_totals_under_headers_that_were_given():
    text = table("So far,Lost", range(50, 401, 50), [0] * 7 + [1])
    options = "--column 'tests=So far' --column failures=Lost"
    assert "--where 'So far=400'" in log(text, options)[1]
    assert log(text, f"{options} --where 'So far=400'") == ({"": (400, 1, 0)}, "")
    assert log(text, f"{options} --column total=none")[1] == ""


LOTS = "Lot,Tested,Failed|L1,74,0|L2,57,1|L3,77,0|{},208,{}|L4,40,0|L5,61,0|L6,52,0|{},153,0|L7,9,0"


def test_subtotals_under_any_label():
    text, drop = LOTS.format("Week 1", 1, "Week 2"), "--where 'Lot!=Week 1' --where 'Lot!=Week 2'"
    assert drop in refusal(log, text)
    assert log(text, drop) == ({"": (370, 1, 74)}, "")


@pytest.mark.parametrize("lots", [("L8", 1, "L9"), ("Rework", 3, "L9")])
def test_a_large_lot_is_no_subtotal(lots):
    assert log(LOTS.format(*lots)) == ({"": (731, 1 + lots[1], 74)}, "")


@pytest.mark.parametrize("rows", ["Lowest,4.91|Highest,5.12", "Streuung,0.088|Anzahl,4"])
def test_figures_of_the_values_under_any_label(rows):
    """The standard deviation of the four is 0.0884."""
    message = refusal(measurements, f"id,v|1,4.91|2,5.00|3,5.12|4,5.05|{rows}", "v")
    assert all(f"id!={row.partition(',')[0]}" in message for row in rows.split("|"))


RESULTS = ["PASS"] * 29 + ["FAIL"]


def test_a_counter_of_attempts_under_any_header():
    text = table("Versuch,Result", [1, 1, 1, 2, 1, 1, 1, 1, 1, 1] * 3, RESULTS)
    assert "if so, give --column attempt=Versuch" in log(text)[1]
    assert log(text, attempt="Versuch") == ({"": (30, 4, 3)}, "")
    assert log(text, attempt="none") == ({"": (30, 1, 29)}, "")


@pytest.mark.parametrize(
    ("header", "numbers"),
    [
        ("Nest", [1, 2, 3] * 10),
        ("Issue", [1] * 26 + [2] * 4),
        ("Bin", [1] * 29 + [7]),
        ("Duration", [1, 1, 1, 2, 1, 1, 1, 1, 1, 1] * 3),
    ],
)
def test_small_numbers_that_count_no_attempts(header, numbers):
    assert log(table(f"{header},Result", numbers, RESULTS)) == ({"": (30, 1, 29)}, "")


def test_bins_beside_a_flag_of_failure_count_no_attempts():
    bins = [1, 1, 1, 1, 4, 1, 1, 1, 1, 1] * 3
    assert log(table("Bin,failed", bins, [int(n > 1) for n in bins])) == ({"": (30, 3, 4)}, "")


@pytest.mark.parametrize("rows", ["B1,FAIL|b1 ,PASS|B2,PASS|B2,PASS", "B1,PASS|B1,FAIL|B2,PASS"])
def test_a_unit_counts_once_and_fails_if_any_of_its_rows_does(rows):
    assert log(f"Board,Result|{rows}|,PASS|,PASS", serial="Board") == ({"": (4, 1, 0)}, "")


def test_a_unit_counts_once_for_each_test():
    text = "sn,test,result|A,leak,fail|A,leak,pass|A,hipot,pass"
    assert log(text, serial="sn") == ({"": (2, 1, 0)}, "")


def test_a_repaired_unit_counts_at_its_youngest_failure():
    text = "Tail,hours,failed|N1,900,0|n1,480,1|N1,200,1|N2,100,0|N2,700,0"
    assert lives(text, serial="Tail") == ([(200, True, 1, 0), (700, False, 1, 0)], "")


def test_a_few_repairs_among_many_units():
    pumps = [f"P-{n}" for n in (1, 2, 2, 2, *range(3, 15))]
    text = table("Pump,hours,failed", pumps, range(100, 1700, 100), [1] * 14 + [0] * 2)
    assert "14 units, not 16" in lives(text)[1]


@pytest.mark.parametrize("header", ["Serial,Vehicle", "LED,Board"])
def test_a_host_of_units_with_their_own_names_is_no_repaired_unit(header):
    hosts, ages = ["V1", "V1", "V2", "V2", "V3", "V3"], [900, 500, 260, 960, 780, 900]
    assert (
        lives(table(f"{header},hours,failed", "abcdef", hosts, ages, [0, 1, 1, 1, 1, 0]))[1] == ""
    )


def ages_after_entry(size=30):
    rng = random.Random(1)
    entries = [rng.randint(200, 5000) for _ in range(size)]
    return entries, [entry + rng.randint(50, 900) for entry in entries]


@pytest.mark.parametrize("header", ["Zählerstand Einbau", "Prior use (h)", "Age at enrolment"])
def test_an_age_at_entry_under_any_header(header):
    entries, ages = ages_after_entry()
    assert "watching began" in lives(table(f"hours,failed,{header}", ages, [1] * 30, entries))[1]


def test_a_figure_that_grows_with_the_age_is_no_entry():
    rng, (_, ages) = random.Random(2), ages_after_entry()
    fuel = [round(age * rng.uniform(0.5, 0.7)) for age in ages]
    assert lives(table("hours,failed,fuel", ages, [1] * 30, fuel))[1] == ""


def spread_lives(scale, size):
    """At even quantiles of a Weibull distribution with a shape of 3."""
    return [round(scale * (-math.log(1 - (n + 0.5) / size)) ** (1 / 3)) for n in range(size)]


def test_a_ladder_of_stresses_of_which_no_one_stands_out():
    scales = {150: 2000, 170: 1300, 190: 950, 220: 800}
    ages = [age for scale in scales.values() for age in spread_lives(scale, 10)]
    stresses = [stress for stress in scales for _ in range(10)]
    assert (
        "'temp' is 220 fail sooner" in lives(table("temp,time,failed", stresses, ages, [1] * 40))[1]
    )


@pytest.mark.parametrize(
    ("header", "young", "old", "factor", "is_stress"),
    [
        ("In warranty", "Y", "N", 1, False),
        ("Oil changes", 1, 2, 1, False),
        ("Volts", 48, 24, 1, True),
        ("Maker", "Y", "N", 5, True),
    ],
)
def test_groups_whose_ages_do_not_overlap(header, young, old, factor, is_stress):
    ages = spread_lives(1000, 60)
    ages[20:] = [factor * age for age in ages[20:]]
    text = table(f"hours,failed,{header}", ages, [1] * 60, [young] * 20 + [old] * 40)
    assert ("fail sooner" in lives(text)[1]) == is_stress


@pytest.mark.parametrize(
    "headers",
    ["x1,x2,x3", "Reading I,Reading II,Reading III", "Vout,Vout.1,Vout.2", "Cav A,Cav B,Cav C"],
)
def test_a_series_is_offered_whole_though_one_column_has_drifted(headers):
    text = table(headers, normal(5, 0.04), normal(5, 0.04, seed=1), normal(5.4, 0.04, seed=2))
    assert f"value={headers}" in measurements(text, headers.partition(",")[0])[1]


@pytest.mark.parametrize("headers", ["Left (mm),Right (mm)", "A,B", "first,second"])
def test_a_like_column_matters_if_it_holds_a_stray_value(headers):
    used, other = headers.partition(",")[0], normal(5, 0.04, seed=1)
    assert measurements(table(headers, normal(5, 0.04), other), used)[1] == ""
    other[7] = "5.4"
    assert "more values like" in measurements(table(headers, normal(5, 0.04), other), used)[1]


@pytest.mark.parametrize("headers", ["28 day (MPa),7 day (MPa)", "p99_ms,p50_ms"])
def test_numbers_that_are_no_series(headers):
    text = table(headers, normal(40, 3), normal(31, 3, seed=1))
    assert measurements(text, headers.partition(",")[0])[1] == ""


@pytest.mark.parametrize(
    ("header", "cells", "line"),
    [
        (["result"], [["pass"], ["fail"], ["pass"]], "--log t.xlsx"),
        (["value"], [[5.1], [5.2], [5.4]], "--data t.xlsx --limits 0..9"),
        (["hours", "failed"], [[50, 1], [70, 1], [90, 1]], "--life-data t.xlsx --mission 1"),
    ],
)
def test_formulas_without_results_do_no_harm_in_a_column_that_is_not_read(run, header, cells, line):
    rows = ([*row, f"=ROW()+{n}"] for n, row in enumerate(cells))
    write("t.xlsx", workbook(a=[[*header, "helper"], *rows]))
    assert run(f"bound {line} --strict --get tests").out == "3\n"


@pytest.mark.parametrize(
    ("options", "counts"),
    [
        ("", (3, 1)),
        ("--column unused=site", (3, 1)),
        ("--column attempt=none", (3, 0)),
        ("--column unused=go", (3, 0)),
        ("--column failed=B", (3, 3)),
        ("--where sn!=c", (2, 1)),
        ("--where site=South", (1, 0)),
        ("--log other.csv --column result=C", (1, 0)),
    ],
)
def test_an_option_adds_to_what_a_file_says_of_its_table(run, options, counts):
    write("t.csv", "sn,site,go,A,B\na,North,1,1,1\nb,North,2,1,1\nc,North,1,1,1\nd,South,1,1,0\n")
    write("other.csv", "site,C\nNorth,1\n")
    write("t.yaml", "log: t.csv\ncolumns: {result: A, attempt: go}\nwhere: {site: North}\n")
    row = run(f"bound t.yaml {options} --format json").json["rows"][0]
    assert (row["tests"], row["failures"]) == counts


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("hours,failed,Meter at purchase|760,1,610|905,1,720|1180,1,850", "", "watching began"),
        ("a,b,failed|0,410,1|410,700,0|0,330,1|330,420,1|420,590,1", "--column time=b", "entry=a"),
        (
            table("vin,time,failed", ["W1", "W2", "W3"] * 3, range(50, 500, 50), "111111000"),
            "",
            "3 units",
        ),
        ("id,machine,time,failed|1,M1,9,1|2,M1,20,0|3,M2,7,1|4,M2,12,1", "", "2 units"),
    ],
)
def test_short_tables_of_lives_that_would_flatter(text, options, words):
    assert words in lives(text, options)[1]


def test_idle_hours_and_reference_units_are_honest():
    rng, (_, ages) = random.Random(3), ages_after_entry()
    idle = [round(age * rng.uniform(0.05, 0.25)) for age in ages]
    names = [f"D{n}" for n in range(28)] + ["REF", "REF"]
    assert lives(table("Unit,Age (h),failed,Idle hours", names, ages, [1] * 30, idle))[1] == ""


def test_levels_of_stress_that_were_logged_as_measured():
    temperatures = [*normal(85, 0.5), *normal(125, 0.5, seed=1)]
    ages = spread_lives(5000, 20)
    text = table("Chamber,time,failed", temperatures, ages + spread_lives(900, 20), [1] * 40)
    assert "'Chamber' is near 12" in lives(text)[1]
    assert lives(table("Chamber,time,failed", temperatures, ages * 2, [1] * 40))[1] == ""


def test_a_count_that_mounts_up_with_age_is_no_stress():
    rng, ages = random.Random(4), spread_lives(1000, 200)
    restarts = [round(age / 150 + rng.uniform(-1, 1)) + 1 for age in ages]
    assert lives(table("time,failed,restarts", ages, [1] * 200, restarts))[1] == ""


@pytest.mark.parametrize(
    ("text", "role", "counts"),
    [
        ("sn,Tries needed,result|a,1,pass|b,3,pass|c,1,pass", "attempt=Tries needed", (3, 1)),
        ("tests,failures,Fail 2|50,0,2|40,1,0", "errors=Fail 2", (90, 3)),
    ],
)
def test_a_doubtful_column_can_be_counted_against_the_item(text, role, counts):
    assert f"give --column '{role}'" in log(text)[1]
    records, warnings = log(text, f"--column '{role}'")
    assert (records[""][:2], warnings) == (counts, "")


def test_a_row_that_holds_other_values_is_not_offered_as_the_header():
    assert "header" not in refusal(measurements, "DUT,Level|a-1,open circuit|a-2,5.1|a-3,5.2")
