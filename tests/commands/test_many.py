"""--each and --by: the same answers as asking one by one, in one table."""

import csv
import io
from pathlib import Path
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

import relicli
from relicli.inputs import items
from tests.conftest import reference, write
from tests.inputs.test_tables import workbook

ASSETS = """Asset Tag,Description,MTBF (days),Inspection Time (h),MTTR (h),Target Availability
G-101,Standby genset,3650,2,24,98%
P-102,=1+1,730,2,24,98%
P-103,Fire pump,1825,4,8,98%
P-104,Jockey pump,400,1,24,99%
V-105,"Relief valve, north",7300,6,48,98.5%
"""
REGISTER = (
    "standby-opt --each assets.csv --detection never --map name='Asset Tag' "
    "--map service-time='Inspection Time' --map require='Target Availability'"
)
LONGEST = ["3404.52", "535.494", "1539.05", None, "4784.85"]


@pytest.fixture
def register(run):
    write("assets.csv", ASSETS)
    return lambda *more: run(REGISTER, *more)


def test_the_longest_interval_of_each_asset(register):
    outcome = register("--format", "json", "--strict")
    rows = outcome.json["rows"]
    assert (outcome.status, rows[3]["item"]) == (1, "P-104")
    assert [row["longest_period"] for row in rows] == [x and reference(x) for x in LONGEST]
    assert rows[4]["carried"] == {"Description": "Relief valve, north"}
    assert outcome.json["answer"] == "4 of 5 items meet their requirement; not met: P-104."
    assert outcome.json["evidence"][0]["unused_columns"] == ["Description"]


def test_one_table_that_fits_and_each_assumption_once(register):
    text = register("--time-unit", "d").out
    assert max(map(len, text.splitlines())) <= 80
    assert (text.count("G-101"), text.count("as good as new"), "141.8" in text) == (1, 1, True)


def test_times_in_the_unit_that_is_asked_for(register):
    found = register("--time-unit", "days", "--format", "json").json
    assert found["time_unit"] == "d"
    assert found["rows"][0]["longest_period"] * 24 == reference("3404.52")


def test_every_format_and_the_plot(register):
    rows = list(csv.DictReader(io.StringIO(register("--format", "csv").out)))
    assert (rows[1]["item"], rows[1]["Description"]) == ("P-102", "'=1+1")
    cases = ElementTree.fromstring(register("--format", "junit").out).iter("testcase")
    assert [case.get("name") for case in cases if case.find("failure") is not None] == ["P-104"]
    assert register("--format", "markdown").out.count("\n|") == 7
    assert register("--get", "item").out.split()[0] == "G-101"
    assert register("--plot", "a.svg").status == 1
    assert "P-104 (not met)" in Path("a.svg").read_text()


def test_bad_cells_are_reported_together(run):
    write("t.csv", "tag,tests,failures\na,x,0\nb,20,1\nc,10,-1\nd,,0\ne,5,9\n")
    outcome = run("bound --each t.csv")
    outcome.assert_refused(
        "row 2, column 'tests': 'x'", "row 4, column 'failures'", "row 5: ", "row 6, column"
    )
    assert "row 3" not in outcome.err


def test_a_bad_option_is_reported_once(run):
    write("t.csv", "tag,tests\na,10\nb,20\n")
    assert run("bound --each t.csv -C 150%").err.count("Error") == 1


def test_a_row_overrides_the_options_and_their_rivals(run):
    write("t.csv", "reliability (%),risk\n92,\n92,0.05\n")
    outcome = run("n0 --each t.csv -C 90% --format json --strict")
    assert [(row["item"], row["tests"]) for row in outcome.json["rows"]] == [("2", 28), ("3", 36)]


@pytest.mark.parametrize(
    ("header", "cell", "words"),
    [
        ("Confidence level", "0.95", "--map confidence='Confidence level'"),
        ("Test interval (months)", "12", "tells of times"),
        ("Time unit", "days", "tells of times"),
    ],
)
def test_an_unused_column_that_may_be_an_input(run, header, cell, words):
    write("t.csv", f"tag,mtbf,mttr,{header}\na,900,2,{cell}\n")
    line = "readiness --each t.csv --strict"
    run(line).assert_refused(words)
    assert run(line, "--map", f"unused={header}").status == 0


def test_a_column_of_units(run):
    write("t.csv", "name,MTBF,MTBF unit,MTTR,MTTR unit\nA,1000,h,5,days\n")
    assert float(run("readiness --each t.csv --strict --get availability").out) == pytest.approx(
        1000 / 1120
    )


def test_an_empty_cell_that_would_flatter_draws_a_warning(run):
    write("t.csv", "tag,tests,failures,require\na,30,2,50%\nb,30,,50%\nc,9,9,\n")
    run("bound --each t.csv --strict").assert_refused("row 3: failures is", "row 4: require is")
    assert run("bound --each t.csv --strict --failures 0 -R 50%").status == 1


def test_a_sheet_of_a_workbook_and_a_table_in_memory(run):
    sheets = {name: [["name", "tests"], ["a", n]] for name, n in (("North", 5), ("South", 7))}
    write("t.xlsx", workbook(**sheets))
    run("bound --each t.xlsx").assert_refused("--map sheet=North")
    assert run("bound --each t.xlsx --map sheet=South --get tests").out == "7\n"
    assert [row["tests"] for row in relicli.n0(each={"reliability": [0.9, 0.92]}).rows] == [22, 28]


def test_a_column_may_give_a_part_of_an_input(run):
    write("t.csv", "part,strength.mean\na,4\nb,6\n")
    line = "mismatch --each t.csv --stress fixed:value=2 --strength normal:mean=0,sd=2"
    found = run(line, "--get", "reliability").out.split()
    assert list(map(float, found)) == [reference("0.841345"), reference("0.977250")]


@pytest.mark.parametrize(
    ("table", "line", "words"),
    [
        ("a,b\n1,2\n", "n0", ["no header", "--map"]),
        ("tests\n", "bound", ["t.csv"]),
        ("tests,x\n5,a\n", "bound --map failures=y", ["no column 'y'"]),
        ("tests,x\n5,a\n", "bound --map falures=x", ["did you mean 'failures'?"]),
        ("tests,x\n5,a\n", "bound --by x", ["does not go with --each"]),
        ("tag,confidence,risk,tests\na,0.9,0.1,5\n", "bound", ["row 2", "does not go with"]),
        ('tag,life (days)\na,"weibull:shape=2,scale=60"\n', "standby-opt", ["header's unit"]),
        ("tag,time (fortnights)\na,7\n", "bound", ["unknown unit"]),
        ("tag,tests,Rejects\na,50,20\n", "bound -R 90%", ["--map failures=Rejects"]),
        ("tag,mtbf,Notes\na,5y,x\n", "standby-opt", ["is missing", "not used: Notes"]),
        ("tag,stress.mean\na,5\n", "mismatch", ["is a part of stress"]),
        (
            "tag,stress.value (GPa),strength.value (MPa)\na,0.5,300\n",
            "mismatch --stress fixed --strength fixed",
            ["different units"],
        ),
    ],
)
def test_refusals(run, table, line, words):
    run(line, "--each", write("t.csv", table)).assert_refused(*words)


def test_the_limit_on_rows(run):
    write("t.csv", "tests\n" + "5\n" * (items.MAX_ITEMS + 1))
    run("bound --each t.csv").assert_refused("limit of 20,000")


def test_each_with_solve_in_python_and_in_check(run):
    write("jobs/t.csv", "name,tests,failures\na,20,1\nb,22,0\n")
    write("jobs/a.yaml", "command: bound\neach: t.csv\nrequire: 90%\n")
    rows = relicli.bound("jobs/a.yaml", solve="confidence").rows
    assert [row["solved"] for row in rows] == [reference("0.608253"), pytest.approx(1 - 0.9**22)]
    outcome = run("check jobs")
    assert (outcome.status, "not met: a." in outcome.prose) == (1, True)
    assert "a: That is the size of a new plan" in run("bound jobs/a.yaml --solve tests").prose
    assert run("check jobs --validate").status == 0
    write("jobs/a.yaml", "command: bound\neach: t.csv\nconfidence: banana\n")
    run("check jobs --validate").assert_refused("banana")


SHARES = st.sampled_from(["0.8", "90%", "0.99"])
TIMES = st.sampled_from(["10h", "2d", "1y"])
CELLS = {
    "n0": {"reliability": SHARES, "failures": st.sampled_from("012")},
    "bound": {
        "tests": st.sampled_from(["5", "50"]),
        "failures": st.sampled_from("012"),
        "require": SHARES,
    },
    "parallel_plan": {"reliability": SHARES, "channels": st.sampled_from("23")},
    "standby_opt": {
        "mtbf": TIMES,
        "period": TIMES,
        "detection": st.just("never"),
        "require": SHARES,
    },
    "mismatch": {
        "stress": st.just("normal:mean=1,sd=1"),
        "strength": st.sampled_from(["fixed:value=2", "normal:mean=6,sd=2"]),
        "require": SHARES,
    },
    "readiness": {"mtbf": TIMES, "mttr": TIMES, "require": SHARES},
}


def without(row, *keys):
    return {key: value for key, value in row.items() if key not in keys}


@pytest.mark.slow
@pytest.mark.parametrize("command", CELLS)
@given(data=st.data())
def test_each_equals_asking_one_by_one(command, data):
    ask = getattr(relicli, command)
    rows = data.draw(st.lists(st.fixed_dictionaries(CELLS[command]), min_size=1, max_size=3))
    with open("t.csv", "w", newline="") as file:
        csv.writer(file).writerows(
            [list(CELLS[command]), *([r[k] for k in CELLS[command]] for r in rows)]
        )
    whole, singles = ask(each="t.csv"), [ask(**row) for row in rows]
    assert [without(row, "item", "carried") for row in whole.rows] == [
        row for single in singles for row in single.rows
    ]
    assert (whole.verdict == "accept") == all(single.verdict == "accept" for single in singles)


def grouped(header, cells):
    rows = st.lists(
        st.tuples(st.sampled_from(["Acme", "Bolt", "Core"]), cells), min_size=2, max_size=30
    )
    return rows.map(lambda rows: f"maker,{header}\n" + "".join(f"{a},{b}\n" for a, b in rows))


AGES = st.integers(10, 999)
GROUPED = {
    "log": (grouped("result", st.sampled_from(["pass"] * 4 + ["fail"])), {}),
    "life_data": (
        grouped("hours,failed", st.builds("{},{}".format, AGES, st.sampled_from(["yes", "no"]))),
        {"mission": "20h"},
    ),
    "data": (grouped("value", AGES), {"limits": "..2000"}),
}


@pytest.mark.slow
@pytest.mark.parametrize("key", GROUPED)
@given(data=st.data())
def test_by_equals_asking_one_by_one(key, data):
    tables, others = GROUPED[key]
    asked = {key: write("t.csv", text := data.draw(tables)), "require": "60%", **others}
    try:
        whole = relicli.bound(by="maker", **asked)
    except relicli.InputError:  # such as a last value that is the sum of the others
        with pytest.raises(relicli.InputError):
            relicli.bound(**asked)
        return
    assert {row["item"] for row in whole.rows} == {line[:4] for line in text.splitlines()[1:]}
    for row in whole.rows:
        try:
            (single,) = relicli.bound(where={"maker": row["item"]}, **asked).rows
        except relicli.InputError:
            assert (row["verdict"], bool(row["unanswered"])) == ("continue", True)
        else:
            assert {key: row[key] for key in single} == single
    gravity = [["adjust", "continue", "accept"].index(row["verdict"]) for row in whole.rows]
    assert gravity == sorted(gravity)


LIVES = "maker,hours,failed\n" + "".join(
    f"{maker},{age * scale},yes\n"
    for maker, scale in (("Acme", 10), ("Bolt", 1))
    for age in (81, 95, 104, 118, 130, 151)
)


def test_a_group_with_too_little_data_says_why(run):
    line = "bound --life-data t.csv --mission 90h --by maker --plot a.svg --format json"
    write("t.csv", f"{LIVES}Core,500,no\n")
    plain, gate = run(line), run(line, "--require", "99%")
    assert [row["item"] for row in plain.json["rows"]] == ["Bolt", "Acme", "Core"]
    assert (plain.status, "too little data: Core" in plain.json["answer"]) == (0, True)
    assert [row["verdict"] for row in gate.json["rows"]] == ["adjust", "continue", "accept"]
    assert "--shape" in gate.json["rows"][1]["unanswered"]
    assert "A list of those that passed does not" in gate.json["notes"][-1]
    assert {"Acme", "Bolt"} <= set(Path("a.svg").read_text().split())


def test_by_with_solve(run):
    write("t.csv", LIVES)
    found = run("bound --life-data t.csv --require 90% --by maker --solve mission --get solved")
    shorter, longer = map(float, found.out.split())
    assert longer == pytest.approx(10 * shorter, rel=1e-5)


def test_by_needs_data(run):
    run("bound --tests 5 --by maker").assert_refused("--by", "none was given")
    run("bound --life-data", write("t.csv", LIVES), "--mission=1h", "--by=make").assert_refused(
        "'maker'"
    )


def test_one_item_out_of_reach_sets_the_status(run):
    write("t.csv", "name,availability\ngood,0.99\npoor,0.5\n")
    outcome = run("readiness --each t.csv -R 90% --solve operation -q")
    assert (outcome.status, "No value meets the requirement for poor" in outcome.out) == (1, True)


def test_the_warning_of_any_item_is_kept(run):
    write("t.csv", "name,tests,confidence\nworst,5,0.9\nbest,500,95\n")
    run("bound --each t.csv --strict").assert_refused("best: ", "95 was read as 95%")


@pytest.mark.parametrize("more", ["--by maker", "--solve confidence"])
def test_a_readers_warning_survives_asking_again(run, more):
    write("t.csv", "maker,serial,result\nAcme,S1,fail\nAcme,S1,pass\nBolt,S2,pass\n")
    warned = run("bound --log t.csv -R 50% --format json").json["warnings"]
    assert run(f"bound --log t.csv -R 50% --format json {more}").json["warnings"] == warned != []
