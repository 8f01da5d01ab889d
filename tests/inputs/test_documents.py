"""A YAML or JSON file, however it was saved, means what its clean twin means."""

import json

import pytest

import relicli
from tests.conftest import installed, reference, write

CLEAN = """\
command: bound
confidence: 0.9
components:
  psu: 60
  link_a: 19/20
  link_b: {tests: 20, failures: 2}
structure:
  series:
    - psu
    - parallel: [link_a, link_b]
method: conservative
"""
AS_JSON = {
    "components": {"psu": 60, "link_a": "19/20", "link_b": {"tests": 20, "failures": 2}},
    "structure": {"series": ["psu", {"parallel": ["link_a", "link_b"]}]},
    "method": "conservative",
    "risk": 1e-1,
}
TWINS = {
    "clean": CLEAN,
    "BOM": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 with no BOM": CLEAN.encode("utf-16-be"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "tabs": CLEAN.replace("  ", "\t"),
    "no-break spaces": CLEAN.replace(" ", "\u00a0"),
    "upper case": CLEAN.upper(),
    "stray spaces": CLEAN.replace(":", " :").replace("\n", "  \n\n"),
    "decimal comma": CLEAN.replace("0.9", "0,9"),
    "an exponent with no point": CLEAN.replace("0.9", "9e-1"),
    "a leading zero": CLEAN.replace("60", "060"),
    "a component named no": CLEAN.replace("psu", "no"),
    "a merge key": CLEAN.replace("{tests: 20,", "{<<: {tests: 20, failures: 9},"),
    "JSON": json.dumps(AS_JSON),
    "JSON with tabs, in UTF-16": json.dumps(AS_JSON, indent="\t").encode("utf-16"),
}


@pytest.mark.parametrize("twin", TWINS)
def test_a_twin_gives_the_same_bound(twin):
    result = relicli.bound(write("a.yaml", TWINS[twin]))
    assert result.rows[0]["lower_bound"] == reference("0.886568")
    assert result.warnings == []


@pytest.mark.parametrize(
    ("name", "encoding"), [("Générateur à côté", "cp1252"), ("Резервный канал", "cp1251")]
)
def test_a_windows_code_page_keeps_its_names(name, encoding):
    result = relicli.bound(write("a.yaml", f"name: {name}\n{CLEAN}".encode(encoding)))
    assert result.name == name
    assert f"read as windows-{encoding[2:]}" in result.warnings[0]


def test_an_emoji_escaped_in_json():
    assert relicli.n0(write("a.json", json.dumps({"name": "📡", "mtbf": 5}))).name == "📡"


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("[0,9, 0,95]", [0.9, 0.95]),
        ("[0,9,0,95]", [0.9, 0.95]),
        ("[0.9,0.95]", [0.9, 0.95]),
        ("['0,9', 99%]", [0.9, 0.99]),
        ("\n- 0,9\n- 99,5 %", [0.9, 0.995]),
    ],
)
def test_a_decimal_comma_in_a_list(text, values):
    assert relicli.n0(write("a.yaml", f"reliability: {text}")).inputs["reliability"] == values


@pytest.mark.parametrize(
    "text",
    [
        "upstream: weibull:shape=2,5,scale=63,2",
        "upstream: {law: Weibull, shape: 2,5, scale: 63,2}",
        "{upstream: weibull:shape=2,5,scale=63,2}",
    ],
)
def test_a_decimal_comma_in_a_law(text):
    law = relicli.mismatch(write("a.yaml", text), downstream="fixed:value=90").inputs["upstream"]
    assert law == {"law": "weibull", "shape": 2.5, "scale": 63.2}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("mtbf: 5\nconfidense: 0.9", ["a.yaml, line 2", "did you mean 'confidence'?"]),
        ("mtbf: 5\nrisk: 0.1\nmtbf: 6", ["a.yaml, line 3", "first on line 1"]),
        ("test-time: 5\ntest_time: 6", ["a.yaml, line 2", "repeats test-time"]),
        ('{"mtbf": 5, "mtbf": 6}', ["repeated"]),
        ("mtbf: 5\nrisk:", ["line 2, risk", "empty"]),
        ("mtbf: [1,000]", ["line 1, mtbf", "one number or a list"]),
        ("mtbf: 5\nrisk: [0.1\nfailures: 2", ["a.yaml, line 3", "not valid YAML"]),
        ("failures:\n  - 1\n\t- 2", ["line 3", "use spaces"]),
        ("mtbf: !!python/object/apply:os.getcwd []", ["tag", "not supported"]),
        ("command: bound\ntests: 5", ["the file is for 'bound'"]),
        ("mtbf: 5\n---\nmtbf: 6", ["line 3", "relicli check"]),
        ("- 5", ["keys are needed"]),
        ("# nothing\n", ["a.yaml is empty"]),
        ("name: é é é\nmtbf: 5 #".encode() + b"\xe9", ["line 2", "mixes UTF-8"]),
    ],
)
def test_a_bad_file_is_refused_with_its_line(run, text, words):
    run("n0", write("a.yaml", text)).assert_refused(*words)


def test_every_bad_key_is_reported_at_once(run):
    run("n0", write("a.yaml", "mtbf: -5\nrisc: 1%\nfailures: x")).assert_refused(
        "line 1, mtbf", "line 2, risc", "line 3, failures"
    )


def test_a_missing_file_gets_its_near_miss(run):
    write("plan.yaml", "mtbf: 5")
    run("n0 plan.yml").assert_refused("plan.yml does not exist", "did you mean 'plan.yaml'?")


def test_an_option_overrides_the_file_and_its_alternative_there(run):
    file = write("a.yaml", "reliability: 0.5\nconfidence: 99%")
    assert run("n0 -R 0.92 --risk 0.1 --get tests", file).out == "28\n"


def test_standard_input():
    assert installed("n0 - --get tests", input="reliability: 92%").out == "28\n"


def test_a_path_is_relative_to_its_file(run):
    write("site/runs.csv", "result\n" + "pass\n" * 28)
    assert run("bound --get tests", write("site/a.yaml", "log: runs.csv")).out == "28\n"
