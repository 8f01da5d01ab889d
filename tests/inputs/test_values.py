"""Single values, lists and laws, in every spelling. What is understood is read off `inputs`."""

from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

import relicli
from relicli.inputs.numbers import plain_number

STANDBY = "standby-opt --mission 1 --service-time 1 --repair-time 5 --life"


@pytest.fixture
def understood(run):
    def understood(line, text):
        outcome = run(line, text, "--format", "json")
        assert outcome.status == 0, outcome.err
        key = line.split()[-1].lstrip("-").replace("-", "_")
        return outcome.json["inputs"][key], outcome.json["warnings"]

    return understood


@pytest.mark.parametrize(
    "text", ["0.999", ".999", "99.9%", "99.9 %", "99,9\u00a0%", "0,999", "9.99e-1", " 0.999 "]
)
def test_the_spellings_of_a_probability(understood, text):
    assert understood("bound --tests 3000 --require", text) == (0.999, [])


@pytest.mark.parametrize(
    ("option", "text", "value"), [("reliability", "95", 0.95), ("risk", "5", 0.05)]
)
def test_a_bare_percentage_is_read_with_a_note(understood, option, text, value):
    found, (note,) = understood(f"n0 {'-R 0.9' * (option == 'risk')} --{option}", text)
    assert found == [value]
    assert f"{text} was read as {text}%" in note


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("n0 -R 30", ["--reliability", "'30'", "write 30% or 0.3"]),
        ("n0 -R 1", ["--reliability", "strictly between 0 and 1"]),
        ("n0 -R 100%", ["--reliability", "'100%'"]),
        ("n0 -R=-0.5", ["--reliability"]),
        ("n0 -R 0.9 --risk 90", ["--risk", "write 90% or 0.9"]),
        ("n0 -R high", ["--reliability", "'high' is not a number"]),
        ("n0 -R 0.9 -C 90% --risk 10%", ["--risk", "--confidence"]),
        ("n0 --mtbf 5m", ["--mtbf", "min or months"]),
        ("n0 --mtbf 0", ["--mtbf", "above 0"]),
        ("n0 -R 0.9 --failures 3..1", ["write 1..3"]),
        ("n0 -R 0.9 --failures 1.5", ["whole number"]),
        ("bound --tests 5 --tests 6", ["--tests", "2 were given"]),
        ("bound --series 21/20", ["'21/20'", "passes/tests"]),
        ("bound --tests 49/50", ["'49/50'", "give a count"]),
        ("bound --time 5h --require 90%", ["--require", "an MTBF"]),
        ("bound --series 0.95", ["'0.95'", "passes/tests"]),
        (f"{STANDBY} weibul:shape=2,scale=5", ["did you mean 'weibull'?"]),
        (f"{STANDBY} weibull:shape=2", ["weibull takes shape and scale"]),
        (f"{STANDBY} weibull:shape=2,scale=5,shape=3", ["repeated"]),
        (f"{STANDBY} weibull:shape=2,scal=5", ["did you mean 'scale'?"]),
    ],
)
def test_a_bad_value_is_refused_with_its_place_and_a_remedy(run, line, words):
    run(line).assert_refused(*words)


def test_a_low_confidence_may_be_a_risk(understood):
    _, (warning,) = understood("n0 -R 0.9 --confidence", "0.1")
    assert "--risk" in warning


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("10h", 10),
        ("30 min", 0.5),
        ("45s", 0.0125),
        ("7d", 168),
        ("2W", 336),
        ("6 months", 4380),
        ("1y", 8760),
        ("1,5 h", 1.5),
        ("1\u202f200 h", 1200),
        ("1'200", 1200),
        ("1.200,5", 1200.5),
        ("1,200.5", 1200.5),
        ("1,200,000", 1_200_000),
    ],
)
def test_the_spellings_of_a_duration(understood, text, hours):
    assert understood("bound --time", text) == (hours, [])


@pytest.mark.parametrize(("text", "rate"), [("2e-5", 2e-5), ("0.876/y", 1e-4), ("500 FIT", 5e-7)])
def test_the_spellings_of_a_rate(understood, text, rate):
    assert understood(STANDBY, f"exponential:rate={text}")[0]["rate"] == rate


def test_the_typographic_minus(understood):
    law, _ = understood("mismatch --downstream fixed:value=1 --upstream", "normal:mean=−2,5,sd=1")
    assert law == {"law": "normal", "mean": -2.5, "sd": 1}


@pytest.mark.parametrize(
    ("line", "text", "values"),
    [
        ("n0 --reliability", "0.9,0.95,99%", [0.9, 0.95, 0.99]),
        ("n0 --reliability", "0,95", [0.95]),
        ("n0 --reliability", "0,9,0,95", [0.9, 0.95]),
        ("n0 --reliability", "0,9; 99,5%", [0.9, 0.995]),
        ("n0 -R 0.8 --reliability", "0.9", [0.8, 0.9]),
        ("n0 -R 0.9 --failures", "0,1,5..7", [0, 1, 5, 6, 7]),
        ("n0 --mtbf", "1, 500", [1, 500]),
        ("n0 --mtbf", "1h,2d", [1, 48]),
    ],
)
def test_lists(understood, line, text, values):
    assert understood(line, text) == (values, [])


@pytest.mark.parametrize(
    ("line", "text", "read", "said"),
    [
        ("bound --tests", "1,000", 1000, "read as 1000"),
        ("n0 --reliability", "99,9%", [0.999], "read as 99.9%"),
        ("n0 --reliability", "99,9", [0.999], "read as 99.9"),
        ("n0 --reliability", "99,95", [0.99, 0.95], "for one number, write 99.95"),
        ("bound --time", "20.000h", 20, "read as 20, not as 20000"),
        ("bound --time 1000h --require", "0.9", 0.9, "read as an MTBF"),
        ("n0 --mtbf", "1,500", [1, 500], "for one number, write 1500"),
        ("n0 --mtbf", "2,5", [2, 5], "for one number, write 2.5"),
        ("parallel-plan --tests", "2,500", [2, 500], "for one number, write 2500"),
    ],
)
def test_a_likely_reading_is_never_taken_in_silence(understood, line, text, read, said):
    found, warnings = understood(line, text)
    assert found == read
    assert said in warnings[0]


@pytest.mark.parametrize(
    "line",
    [
        "n0 --mtbf 1,000",
        "n0 --mtbf 1,5h",
        "bound --series 1,000",
        "bound --time 1,000",
        "bound --tests 1.000",
        "parallel-plan --tests 1,000",
    ],
)
def test_a_comma_or_point_with_two_readings_is_refused(run, line):
    run(line).assert_refused(f"'{line.split()[-1]}' may")


def test_the_option_listed_first_varies_slowest():
    rows = relicli.n0(failures=[0, 1], risk=[0.1, 0.2], reliability=[0.9, 0.99]).rows
    found = [(row["reliability"], row["confidence"], row["failures"]) for row in rows]
    assert found == [(r, c, f) for r in (0.9, 0.99) for c in (0.9, 0.8) for f in (0, 1)]


@given(
    st.decimals(-(10**9), 10**9, places=2),
    st.sampled_from([(",", "."), (".", ","), (" ", ","), ("\u00a0", ","), ("'", "."), ("", ",")]),
)
def test_a_number_is_the_same_in_any_country(number, marks):
    text = f"{number:,f}".translate(str.maketrans({",": marks[0], ".": marks[1], "-": "−"}))
    assert plain_number(text) == Decimal(number)


@pytest.mark.parametrize(
    ("line", "warned"),
    [
        ("bound --time 5y --require 2", "--require: 2"),
        ("bound --tests 8 --shape 2 --mission 5 --test-time 1y", "--mission: 5"),
        ("standby-opt --life exponential:rate=0.02/y --detection never --period 5", "--period: 5"),
        ("readiness --mtbf 2y --mttr 3", "--mttr: 3"),
        ("readiness --mtbf 2y --mttr 3 --mission 5h", ""),
        ("bound --time 5y --require 2000", ""),
        ("bound --time 5 --require 2", ""),
        ("standby-opt --life exponential:rate=2e-6 --detection never --period 1y --mission 0", ""),
    ],
)
def test_a_bare_time_that_could_be_in_the_years_of_the_rest_is_questioned(run, line, warned):
    said = [text.partition(" was read as hours, ")[0] for text in run(line).err.splitlines()]
    assert said == ([f"Warning: {warned}"] if warned else [])


def test_a_bare_requirement_that_looks_like_a_rate_is_refused(run):
    run("bound --time 5000h --failures 1 --require 1e-4").assert_refused("write 1e-4/h")
    assert run("bound --time 0.005 --require 1e-4").status == 0
