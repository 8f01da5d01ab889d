"""A table, however it was saved, means what its clean twin means."""

import io
import statistics

import openpyxl
import pytest

import relicli
from tests.conftest import write

LIVES = [(850.5, 1), (1200.25, 1), (1730.0, 0), (2410.75, 1), (990.0, 0), (3105.5, 1)]
UNIT = {"mission": 10, "service_time": 2, "repair_time": 50}


def table(header="time,failed", row="{},{}", number=str, words="01", above=""):
    rows = (row.format(number(time), words[failed]) for time, failed in LIVES)
    return above + "\n".join([header, *rows]) + "\n"


def european(grouping):
    return lambda time: f"{time:,.2f}".translate(str.maketrans({",": grouping, ".": ","}))


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def fit(content):
    return relicli.standby_opt(life=f"data:{write('t', content)}", **UNIT).rows[0]["fit"]


TWINS = {
    "BOM and CRLF": table().replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16 with tabs": table("time\tfailed", "{}\t{}").encode("utf-16"),
    "Western": table("time,failed,état", "{},{},usé").encode("cp1252"),
    "Cyrillic": table("узел;time;failed", "насос;{};{}").encode("cp1251"),
    "semicolons and decimal commas": table("time;failed", "{};{}", european("")),
    "points for thousands": table("time;failed", "{};{}", european(".")),
    "no-break spaces for thousands": table("time;failed", "{};{}", european("\u00a0")),
    "commas for thousands, quoted": table(row='"{}",{}', number="{:,.2f}".format),
    "sep=": table("time|failed", "{}|{}", above="sep=|\n"),
    "letter case and spaces": table(" TIME , Failed ", " {} , {} ", words=("No", "YES")),
    "a unit in brackets": table("Time (h),failed"),
    "a unit after a comma": table("time, days;failed", "{};{}", lambda hours: hours / 24),
    "a column of units": table("time,unit,failed", "{},days,{}", lambda hours: hours / 24),
    "titles and empty rows": table(row="{},{}\n,\n", above="Field returns\nSite,4\n\n"),
    "more columns": table("id,failed,note,time", '7,{1},"a, ""b""\nc",{0}'),
    "xlsx": workbook(a=[("Time", "Failed"), *((t, bool(f)) for t, f in LIVES)]),
    "xlsx with a title and a cover": workbook(
        cover=[["Made-up returns"]], data=[["Lives"], [], (None, "time", "failed")]
        + [(None, *row) for row in LIVES]
    ),
}  # fmt: skip


@pytest.mark.slow
@pytest.mark.parametrize("twin", TWINS)
def test_a_twin_gives_the_same_fit(twin):
    clean = fit(table())
    assert (clean["units"], clean["failures"]) == (6, 4)
    assert fit(TWINS[twin]) == pytest.approx(clean, rel=1e-9)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (table().replace("1730.0", "n/a"), ["t, row 4, column time", "'n/a'"]),
        (table().replace("1730.0", ""), ["t, row 4, column time", "empty"]),
        (table().replace("1730.0", "-5"), ["t, row 4, column time", "'-5'"]),
        (table().replace("1730.0,0", "1730,maybe"), ["t, row 4, column failed", "'maybe'"]),
        (table(number=european("")), ["t, row 2", "more cells than the header"]),
        (table("time,faild"), ["no column 'failed'", "did you mean 'faild'?"]),
        (table("time,failed,Time", "{0},{1},{0}"), ["2 columns are named 'time'"]),
        (table(words="00"), ["at least 3 failures"]),
        (table("id,time,failed", "a,{},{}") + "Total,10287,4", ["row 8", "row of sums"]),
        (table("id,time,failed", "a,{},{}") + "Std dev,800,1", ["row 8", "'Std dev'"]),
        (table() + '"5,1', ["not valid CSV"]),
        ("time;failed\n1.200;1\n950;1\n700;1", ["row 2", "may mean 1200 or 1.2"]),
        ("\n\n", ["t is empty"]),
        (workbook(a=[("time", "failed"), *LIVES, ("=A2*2", 1)]), ["row 8", "'=A2*2'"]),
        (workbook(a=[("time", "failed"), *LIVES], b=[("time", "failed")]), ["'a', 'b'"]),
        (workbook(a=[("time", "failed"), *LIVES])[:-300], ["not a readable xlsx"]),
        (b"\xd0\xcf\x11\xe0" + bytes(100), ["old or encrypted Excel"]),
    ],
    ids=lambda value: value[-1] if isinstance(value, list) else "",
)
def test_a_bad_table_is_refused_with_its_row_and_column(run, content, words):
    options = "standby-opt --mission 1 --service-time 1 --repair-time 5 --life data:t"
    write("t", content)
    run(options).assert_refused(*words)


def test_whole_numbers_with_commas_for_thousands_are_read_with_a_warning():
    grouped = write("t", table(row='"{}",{}', number="{:,.0f}".format))
    result = relicli.standby_opt(life=f"data:{grouped}", **UNIT)
    assert "the comma in 1,200 was read as marking thousands" in result.warnings[0]
    assert result.rows[0]["fit"] == fit(table(number=round))


LEVELS = [-1.5, 2.25, 1.234, 4, 3.5]


@pytest.mark.parametrize(
    ("content", "column"),
    [
        ("-1.5\n2.25\n1.234\n4\n3.5", ""),
        ("−1,5\n2,25\n1,234\n4\n3,5", ""),
        ("Bench 2\n\nlevel (V)\n-1.5\n2.25\n1.234\n4\n3.5", ""),
        ("part;level\na;-1,5\nb;2,25\nc;1,234\nd;4\ne;3,5", ""),
        ("n,Level [V]\n1,-1.5\n2,2.25\n3,1.234\n4,4\n5,3.5\n6,", "#level"),
        (workbook(a=[["level"], *([x] for x in LEVELS)]), ""),
    ],
    ids=["no header", "decimal commas", "a title", "labels", "a named column", "xlsx"],
)
def test_every_measurement_is_read(content, column):
    upstream = f"data:{write('t', content)}{column}"
    result = relicli.mismatch(upstream=upstream, downstream="fixed:value=6", model="normal")
    expected = statistics.NormalDist.from_samples(LEVELS).cdf(6)
    assert result.rows[0]["reliability"] == pytest.approx(expected, rel=1e-9)


def test_several_number_columns_need_a_name(run):
    write("t", "a,b\n1,2\n2,3\n3,5\n4,9")
    run("mismatch --upstream data:t --downstream fixed:value=6").assert_refused("FILE#COLUMN")


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (
            table("time,Failed?,Freq", "{},{},200"),
            "each row counts once, but 'Freq' may say how many",
        ),
        (table("time,Failed?,test_count", "{},{},200"), "but 'test_count' may say how many"),
        (table("time (Tage),failed"), "so the ages were taken for hours"),
        (table("id,time,failed", "a,{},{}") + "Max,3105.5,1", "row 8: 'Max' was read as one more"),
    ],
)
def test_what_may_be_misread_is_warned_about(content, warning):
    result = relicli.standby_opt(life=f"data:{write('t', content)}", **UNIT | {"mission": "1h"})
    assert warning in result.warnings[0]


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(("last", "words"), [("x,maybe", "not a result"), ('x,"a"b', "not valid")])
def test_a_fault_far_down_is_placed_by_its_line(run, end, last, words):
    rows = ["x,pass"] * 300
    lines = ["note,result", *rows, '"two', 'lines",pass', *rows, "", " ,", *rows, ",pass", last]
    write("t.csv", end.join(lines).encode())
    run("bound --log t.csv").assert_refused(f"row {len(lines)}", words)
