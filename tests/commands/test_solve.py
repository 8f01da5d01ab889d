"""--solve: reference values, and that a solved value never flatters."""

import io
import json
import math
import random
import re
from decimal import Decimal
from pathlib import Path

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

import relicli
from relicli.commands import load
from relicli.commands.analysis import Analysis
from relicli.core.turning import Scale, Search
from relicli.inputs.documents import read_document
from relicli.inputs.node import OPTIONS, Node
from relicli.inputs.paths import find
from relicli.inputs.reading import Reading
from tests.conftest import SAMPLES, command_of, reference, write

PUMP = "standby-opt --life weibull:shape=2,scale=63h --mission 10h --service-time 2h"
PUMP += " --repair-time 5h"


@pytest.mark.parametrize(
    ("line", "solved", "words"),
    [
        (
            "bound --tests 20 --failures 1 --require 90% --solve confidence",
            "0.608253",
            "The requirement is met up to a confidence of 60.82%.",
        ),
        (
            "bound --tests 7 --shape 2 --mission 5000h --acceleration 4.7 -C 80% --require 90% "
            "--solve test-time",
            "1571.53",
            "a test time of 1571.53 h or more",
        ),
        (
            f"bound {SAMPLES}/bound_fan_lives.yaml --require 95% --solve mission",
            "361.908",
            "up to a mission of 361.908 h",
        ),
        (
            "mismatch --stress normal:mean=20000,sd=2000 --strength fixed:value=25000 "
            "--require 99.99% --solve strength.value",
            "27438.0",
            "where strength.value is 27438.1 or more",
        ),
        ("readiness --availability 97% --require 99.99% --solve units", "3", "3 or more units"),
        ("readiness --mtbf 8760h --mission 26280h -R 90% --solve spares", "5", "5 or more spares"),
        # 0.1^(1/20), and 1000 h / ln 10
        ("bound --tests 20 --solve require", "0.891251", "at most 89.12%"),
        ("bound --time 1000h --solve require", "434.294", "at most 434.294 h"),
        ("bound --time 1000h --require 100h --solve failures", "5", "at most 5 failures"),
        ("bound --series 30,20 --require 90% --solve series.2.tests", "22", "22 or more"),
        # 1 - 1000/(1000 + MTTR) = 1%
        ("readiness --mtbf 1000h --require 99% --solve mttr", "10.1010", "up to an MTTR of"),
    ],
)
def test_reference_values(run, line, solved, words):
    outcome = run(line, "--format", "json")
    assert (outcome.status, outcome.json["verdict"], outcome.err) == (0, None, "")
    assert outcome.json["rows"][0]["solved"] == reference(solved)
    assert words in outcome.json["answer"]


def test_a_period_turns_twice(run):
    (own,) = run(PUMP, "--require", "80%", "--format", "json").json["rows"]
    outcome = run(PUMP, "--require", "80%", "--solve", "period", "--format", "json")
    (row,) = outcome.json["rows"]
    assert own["longest_period"] is not None
    assert row["solved_from"] == pytest.approx(own["shortest_period"], rel=1e-6)
    assert row["solved"] == row["solved_to"] == pytest.approx(own["longest_period"], rel=1e-6)
    assert re.search(r"a period of [\d.]+ \w+ to [\d.]+ h", outcome.json["answer"])


def test_no_value_and_every_value(run):
    line = "readiness --availability 90% --operation 99% --solve operation --format json --require"
    none, every = (
        run(line, "95%"),
        run(
            PUMP,
            "--require",
            "50%",
            "--repair-cost",
            5,
            "--service-cost",
            1,
            "--solve",
            "service-cost",
            "--format",
            "json",
        ),
    )
    assert (none.status, none.json["verdict"], none.json["rows"][0]["solved"]) == (1, None, None)
    assert none.json["answer"].startswith("No value of operation")
    assert (every.status, every.json["rows"][0]["solved"]) == (0, None)
    assert every.json["answer"].startswith("Every value of service_cost")


def test_a_narrow_stretch_is_found_beside_the_other_inputs(run):
    line = "bound --tests 30 --sd 0.05 --limits 104.75..105.25 -R 99% --solve mean --format json"
    (row,) = run(line).json["rows"]
    assert 104.75 < row["solved_from"] < 105 < row["solved_to"] < 105.25
    assert row["solved_from"] + row["solved_to"] == pytest.approx(210)


def test_no_stretch_is_claimed_for_a_figure_that_comes_round(run):
    outcome = run("readiness --solve at -q", SAMPLES / "readiness_backup_site.yaml")
    assert "nothing is claimed" in outcome.out


def test_a_default_that_every_part_overrides(run):
    outcome = run("standby-opt --solve test-coverage -q", SAMPLES / "standby_safety_loop.yaml")
    assert "try series.transmitters.test_coverage" in outcome.out


def test_tests_beside_a_failure_are_a_new_plan(run):
    line = "bound --tests 20 --require 90% --solve tests -q"
    assert "38 or more tests. That is the size of a new plan" in run(line, "--failures", 1).out
    assert "new plan" not in run(line).out + run(line, "--failures", 1, "--plan", "anytime").out


def test_a_time_is_solved_in_the_unit_that_is_asked_for(run):
    outcome = run("bound --time 1000h --require 1y --solve time --time-unit w --format json").json
    weeks = 8760 * math.log(10) / 168
    assert (outcome["rows"][0]["solved"], outcome["time_unit"]) == (pytest.approx(weeks), "w")
    assert "120.064 w or more" in outcome["answer"]


def test_in_a_file_in_python_and_in_check(run):
    write("a.yaml", "command: bound\ncomponents: {a: 30, b: 49/50}\nrequire: 99%\nsolve: risk\n")
    write("b.yaml", "command: bound\ntests: 30\nrequire: 90%\n")
    found = relicli.bound("a.yaml", require=0.8, solve="components.b.failures")
    assert found.rows[0]["components"][1]["failures"] == found.rows[0]["solved"] > 1
    assert run("check a.yaml b.yaml").status == 0
    write("a.yaml", "command: readiness\navailability: 0.9\nrequire: 95%\nsolve: operation\n")
    assert run("check a.yaml b.yaml").status == 1


def test_the_evidence_is_read_once_and_a_dozen_answers_do(run, monkeypatch):
    """A pipe can be read only once."""
    asked, ask = [], Analysis._ask
    monkeypatch.setattr(Analysis, "_ask", lambda *given: asked.append(1) or ask(*given))
    log = io.BytesIO(b"result\n" + b"pass\n" * 19 + b"fail\n")
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BufferedReader(log)))
    outcome = run("bound --log - --require 90% --solve confidence --get solved")
    assert float(outcome.out) == reference("0.608253")
    assert len(asked) <= 14


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("--solve confidnce", ["did you mean 'confidence'?", "tests, failures"]),
        ("--solve plan", ["'plan' is not a number", "confidence"]),
        ("--solve sd", ["confidence"]),
    ],
)
def test_a_name_that_cannot_be_solved_for(run, line, words):
    outcome = run(f"bound --tests 20 --require 90% {line}")
    outcome.assert_refused("--solve", *words)
    assert "test_time" not in outcome.err


def test_a_requirement_is_needed(run):
    run("bound --tests 20 --solve confidence").assert_refused("add --require")


def test_the_plot(run):
    assert run(PUMP, "--require", "80%", "--solve", "period", "--plot", "a.svg").status == 0
    assert "against period" in Path("a.svg").read_text()


@given(st.floats(-12, 12), st.floats(0.05, 6), st.floats(-3, 3))
def test_the_search_finds_both_ends_of_a_peak(middle, half, start):
    search = Search(
        lambda x: half**2 - (math.log(x) - middle) ** 2 or 1e-300,
        Scale("positive"),
        Decimal(math.exp(start)),
    )
    least, most = search.stretch()
    for end, sign in ((least, -1), (most, 1)):
        if end is not None or half < 5:
            assert 0 <= half - sign * (math.log(end) - middle) < 2e-4


@given(st.integers(1, 10**11), st.integers(0, 10**4))
def test_the_search_finds_a_count_exactly(turn, start):
    search = Search(lambda n: 1 if n >= turn else -1, Scale("count"), Decimal(start))
    assert search.stretch() == (turn, None)


def numeric_inputs(sample):
    """Those that relicli itself lists, of which the numbers in the file must be some."""
    try:
        getattr(relicli, command_of(sample).replace("-", "_"))(sample, solve="?")
    except relicli.InputError as refusal:
        return str(refusal).partition("solved for: ")[2].split(", ")
    raise AssertionError("no refusal")


JUDGED = [
    path
    for path in sorted(SAMPLES.glob("*.yaml"))
    if re.search(r"(?m)^require:", path.read_text())
    and not re.search(r"(?m)^(by|each):", path.read_text())
]


@pytest.mark.slow
@pytest.mark.parametrize("sample", JUDGED, ids=lambda path: path.stem)
def test_every_numeric_input_of_every_sample(sample):
    analysis, document = load(command_of(sample)), read_document(str(sample), Reading(), "")
    names = numeric_inputs(sample)
    plain = {k for k, v in yaml.safe_load(sample.read_text()).items() if type(v) in (int, float)}
    assert plain <= set(names)
    reading = Reading()

    def ask(**changes):
        nodes = {key: Node(text, OPTIONS, key) for key, text in changes.items()}
        return analysis.execute(reading.again(), document, Node(nodes, OPTIONS))

    def verdict_at(name, text, cheap=False):
        slot = find(name, analysis.fields, document)
        try:
            quick = reading.again()
            quick.only_judges = cheap
            return analysis.execute(quick, slot.filled(Node(text, OPTIONS))).verdict
        except relicli.InputError:
            return None

    given = [name for name in names if find(name, analysis.fields, document).node]
    # And one that the sample leaves out; but `at` is a simulation, and takes many seconds.
    left_out = sorted({*names} - {*given, "at"})
    for name in given + random.Random(sample.name).sample(left_out, min(1, len(left_out))):
        result = ask(solve=name)
        json.dumps(result.to_dict(), allow_nan=False)
        row = result.rows[0]
        if row["solved"] is None:
            assert result.answer.startswith("No" if result.is_out_of_reach else "Every"), name
            if name in given:
                assert (ask().verdict == "accept") != result.is_out_of_reach, name
            continue
        if "nothing is claimed" in result.answer:
            continue
        printed = PRINTED.findall(re.split(r"\. [A-Z]", result.answer)[0].replace(name, ""))
        sides = [
            side for side, key in ((-1, "solved_from"), (1, "solved_to")) if row[key] is not None
        ]
        for (number, unit), side in zip(
            printed * (1 + (len(sides) > len(printed))), sides, strict=True
        ):
            assert verdict_at(name, number + unit) == "accept", (name, result.answer)
            value = Decimal(number)
            room = min(value, 100 - value) if unit == "%" else abs(value)
            step = 1 if isinstance(row["solved"], int) else room * Decimal("0.02")
            beyond = f"{value + side * step:e}{unit}"
            assert verdict_at(name, beyond, cheap=True) != "accept", (name, result.answer)


PRINTED = re.compile(
    r"(-?\d[\d.]*(?:e-?\d+)?(?<!\.))((?:%|/| (?!or |to |and )(?=\w{1,3}\b|cycles))\w*)?"
)
