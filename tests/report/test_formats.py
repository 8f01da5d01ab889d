import csv
import io
import os
import re

import pytest

from tests.conftest import EACH_SAMPLE, SAMPLES, command_of, installed

PLAN = "n0 -R 0.95 -C 0.95 --failures 0..2"


def test_json_is_one_object_with_the_inputs_as_understood(run):
    found = run("n0 --mtbf 1w --risk 10% --format json").json
    assert list(found)[:6] == ["schema", "command", "inputs", "rows", "verdict", "warnings"]
    assert (found["schema"], found["command"], found["verdict"]) == (1, "n0", None)
    assert found["inputs"] == {"mtbf": [168], "risk": [0.1], "confidence": [0.9], "failures": [0]}
    assert found["rows"][0]["tests"] is None


def test_csv_holds_the_scalar_fields_unrounded(run):
    (row,) = csv.DictReader(io.StringIO(run("bound --tests 28 --format csv").out))
    assert float(row["lower_bound"]) == pytest.approx(0.1 ** (1 / 28), rel=1e-15)
    assert (row["guaranteed"], row["verdict"]) == ("true", "")
    assert "components" not in row


def test_markdown_has_a_table_and_the_answer(run):
    text = run(PLAN, "--format", "markdown").out
    assert re.findall(r"^\| 95% \| 95% \| \d \| (\d+) \|", text, re.M) == ["59", "93", "124"]
    assert "**First row: pass 59 tests in a row" in text


def test_get_prints_one_bare_field_a_line(run):
    assert run(PLAN, "--get", "tests").out == "59\n93\n124\n"
    assert run("bound --tests 27 --require 0.92 --get verdict").out == "continue\n"
    run(PLAN, "--get", "test").assert_refused("did you mean 'tests'?")
    run(PLAN, "--get", "tests", "--format", "json").assert_refused("--get", "--format")


@pytest.mark.parametrize("columns", [40, 80])
@EACH_SAMPLE
def test_a_table_fits_the_screen_and_cuts_no_number(run, monkeypatch, sample, columns):
    def numbers_and_lines(width):
        monkeypatch.setenv("COLUMNS", str(width))
        text = run(command_of(sample), sample.name).out
        return set(re.findall(r"\d[\d.e-]*\d", text)), text.splitlines()

    monkeypatch.chdir(SAMPLES)
    numbers, lines = numbers_and_lines(columns)
    assert 0 < max(map(len, lines)) <= columns
    assert numbers == numbers_and_lines(500)[0]


def test_an_ascii_console_gets_a_plain_tree():
    outcome = installed("bound --series 5,6", env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert "+- component 1" in outcome.out
    assert "`- component 2" in outcome.out
    assert "\\" not in outcome.out
