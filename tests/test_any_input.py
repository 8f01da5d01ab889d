"""Whatever is typed or read, the end is a result or status 2, and never a fault."""

import os
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from relicli.commands import ANALYSES, load, trial
from relicli.inputs.node import OPTIONS
from tests.conftest import EACH_SAMPLE, SAMPLES, command_of, write
from tests.inputs.test_logs import report
from tests.inputs.test_tables import table, workbook

JUNK = st.one_of(
    st.text(max_size=12),
    st.text("0123456789.,;-+eE%/ h:=_'−", max_size=10),
    st.sampled_from(
        ["", "nan", "inf", "-0", "1e999", "1..", "..", "²", "٣", "\ud800", "[", "{a: 1}"]
    ),
)
EXTREMES = ["1e-60", "1e-30", "1e-9", "1e9", "1e30", "1e60", "0", "-1"]
SIZES = st.sampled_from(["0.5", "1", "2", "7", "60", "1e4"] * 4 + EXTREMES)
TIMES = SIZES | st.sampled_from(["1s", "30min", "10h", "2y"])
SHARES = st.sampled_from(
    ["0.05", "0.1", "0.5", "0.9", "99%", "0.999999"] * 3
    + ["0", "1", "1e-30", "1e-9", "0." + "9" * 16, "0." + "9" * 30]
)
COUNTS = st.sampled_from(["1", "2", "3", "7", "30"] * 3 + ["0", "1000", "1e12", "1e30"])
RECORDS = st.sampled_from(["5", "19/20", "12/20", "0/3", "1", "2999/3000", "1e30", "0/1"])
PARTS = RECORDS | st.sampled_from(
    ["1 in 5000h", "7h", "900 in 1s", "reliability=0.99", "reliability=1", "rate=500FIT", "rate=9"]
)
LAWS = st.builds(
    str.format,
    st.sampled_from(
        [
            "exponential:mean={0}",
            "exponential:rate={0},location={1}",
            "weibull:shape={0},scale={1}",
            "gamma:shape={0},scale={1},location={2}",
            "lognormal:mu={0},sigma={1}",
            "lognormal:mean={0},sd={1}",
            "normal:mean={0},sd={1}",
            "uniform:low={0},high={1}",
            "fixed:value={0}",
            "moments:mean={0},sd={1},skew=0.5,excess={2}",
            f"data:{SAMPLES}/data/battery_lives.csv#time",
        ]
    ),
    *[SIZES] * 3,
)
BY_METAVAR = {
    "P": SHARES,
    "N": COUNTS,
    "X": SIZES | SHARES,
    "TIME": TIMES,
    "DIST": LAWS,
    "RECORD": RECORDS,
    "LO..HI": st.builds("{}..{}".format, SIZES, SIZES),
    "MODEL": st.sampled_from(["normal", "edgeworth", "johnson"]),
    "FILE": st.just(f"{SAMPLES}/data/rig_log.csv"),
    "RATE": st.builds("{}{}".format, SIZES, st.sampled_from(["", "/h", " FIT", "/1e6h"])),
    "FACTOR": SIZES
    | st.builds("power:exponent={},use={},test={}".format, *[SIZES] * 3)
    | st.builds("arrhenius:energy={},use={}C,test={}K".format, *[SIZES] * 3),
    "ROLE=HEADER": st.sampled_from(["result=run", "component=none", "time=failed", "count=time"]),
    "HEADER=VALUE": st.sampled_from(["component=modem", "failed=0", "failed=1", "run=1"]),
}
BY_NAME = {
    "data": st.just(f"{SAMPLES}/data/regulator_volts.csv"),
    "life_data": st.sampled_from([f"{SAMPLES}/data/{n}_lives.csv" for n in ("fan", "battery")]),
}
# The options that make a whole question, so that the values get as far as the mathematics.
QUESTIONS = {
    "n0": [
        "reliability failures", "mtbf risk", "reliability lot failures",
        "reliability good producer_risk", "mtbf good producer_risk sequential",
        "reliability good producer_risk sequential", "reliability shape mission test_time",
        "reliability shape mission tests", "reliability series", "reliability tests",
        "unreliability", "rate test_time acceleration", "mtbf tests", "mtbf shape test_time",
        "reliability sigma mission test_time", "reliability sigma mission tests acceleration",
        "reliability plan failures", "rate plan", "reliability measured tests risk",
        "reliability measured good producer_risk",
    ],
    "bound": [
        "tests failures require", "time failures require", "series require", "parallel require",
        "parallel common_cause", "series_bound channels", "tests lot require", "log",
        "tests shape mission test_time require", "parallel plan require", "series method risk",
        "series plan require", "log plan require", "time plan failures require",
        "time units acceleration require", "tests failures two_sided", "time failures two_sided",
        "tests sigma mission test_time require", "tests shape test_time require",
        "data limits model require", "tests mean sd limits risk", "life_data mission require",
        "life_data mission shape risk", "series mission require",
        "parallel mission plan require", "parallel mission common_cause method",
    ],
    "parallel-plan": ["reliability channels", "tests", "reliability need common_cause"],
    "standby-opt": [
        f"life mission service_time repair_time {more}"
        for more in ("", "detection period", "require units", "service_cost repair_cost")
    ]
    + [
        f"life detection period units {more}"
        for more in ("need require", "schedule service_time", "common_cause test_coverage overhaul")
    ],
    "mismatch": [
        f"upstream downstream {more}" for more in ("", "require", "condition upstream_limits")
    ] + ["stress strength require risk"],
    "readiness": ["availability preparation operation require", "mtbf mttr mission require"],
}  # fmt: skip
FORMATS = st.sampled_from(["table", "json", "csv", "markdown"])


def plausible(field):
    if field.kind.metavar == "RECORD,...":
        return st.lists(PARTS, min_size=1, max_size=4).map("; ".join)
    if field.name in BY_NAME:
        return BY_NAME[field.name]
    kinds = field.kind.metavar.removesuffix(",...").split("|")
    one = st.one_of(BY_METAVAR.get(kind, st.just(kind)) for kind in kinds)
    is_list = field.kind.metavar.endswith("...")
    return st.lists(one, min_size=1, max_size=3).map("; ".join) if is_list else one


def option(field, value):
    name = OPTIONS.spell(field.name)
    return f"{name}={value}" if field.kind.metavar else name


def as_argument(text):
    """As the system would hand it over: bytes, none of them zero."""
    return os.fsdecode(text.encode("utf-8", "surrogatepass").replace(b"\0", b""))


def assert_no_fault(outcome):
    assert outcome.status in (0, 1, 2, 3), outcome.err
    assert (outcome.status == 2) == (outcome.out == "")
    assert not re.search(r"[\x00-\x09\x0b-\x1f]", outcome.out + outcome.err)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("command", "question"), [(name, each) for name in QUESTIONS for each in QUESTIONS[name]]
)
@settings(max_examples=settings().max_examples // 4)
@given(data=st.data())
def test_any_question(run, command, question, data):
    fields = {field.name: field for field in load(command).fields if not field.file_only}
    names = question.split()
    names += data.draw(st.lists(st.sampled_from(list(fields)), max_size=1))
    options = [option(fields[name], data.draw(plausible(fields[name]))) for name in names]
    plot = data.draw(st.sampled_from([[]] * 19 + [["--plot=a.svg"]]))
    assert_no_fault(run(command, *options, *plot, "--debug", "--format", data.draw(FORMATS)))


@pytest.mark.slow
@pytest.mark.parametrize("command", ANALYSES)
@given(data=st.data(), value=JUNK)
def test_any_text_in_any_option(run, command, data, value):
    fields = [field for field in load(command).fields if not field.file_only]
    options = [option(field, value) for field in fields] + [f"--get={value}", f"--plot={value}"]
    assert_no_fault(run(command, as_argument(data.draw(st.sampled_from(options))), "--debug"))


@given(field=st.sampled_from(trial.FIELDS[1:]), value=JUNK | SHARES | TIMES)
def test_any_text_in_an_option_of_trial(run, field, value):
    is_path = field in (trial.LOG, trial.KEEP_OUTPUT)
    if not (is_path and re.search(r"/|~|\.\.", value)):  # which could leave the scratch folder
        assert_no_fault(
            run("trial -R 0.5 --debug", as_argument(option(field, value)), "--", "false")
        )


@pytest.mark.slow
@EACH_SAMPLE
@given(data=st.data())
def test_any_change_to_a_sample(run, sample, data):
    text = re.sub(r"(?m)(^| +)#.*", "", sample.read_text()).replace("data/", f"{SAMPLES}/data/")
    spans = [word.span() for word in re.finditer(r"(?<![\w/])[\w.%]+(/\d+)?|[][{},]", text)]
    start, end = data.draw(st.sampled_from(spans))
    new = data.draw(JUNK | TIMES | SHARES | st.sampled_from(["[]", "{}", "[1, 2]", "[[a]]", "~"]))
    file = write("a.yaml", (text[:start] + new + text[end:]).encode("utf-8", "surrogatepass"))
    assert_no_fault(run(command_of(sample), file, "--debug"))


LIFE = "standby-opt --mission 1 --service-time 1 --repair-time 5 --life data:file"
READERS = {
    "YAML": ("check file", b"command: bound\nrequire: 0.5\ncomponents: {a: 5/6, b: &x 7, c: *x}\n"),
    "log": ("bound --log file", b"component;tests;failures\na;5;0\nb;7;1\n"),
    "JUnit": ("bound --log file", report("<testcase><failure/></testcase>").encode()),
    "trial": (
        "bound --log file",
        b"result,component,run,started,seconds,ending\npass,a,1,,,exit 0\n",
    ),
    "lives": (LIFE, table().encode()),
    "xlsx": ("bound --log file", workbook(a=[["result"], ["pass"]])),
    "values": ("mismatch --upstream data:file --downstream fixed:value=9", b"v\n1\n2,5\n3\n5\n8\n"),
}


@pytest.mark.slow
@pytest.mark.parametrize("reader", READERS)
@given(data=st.data(), new=st.binary(max_size=6) | JUNK.map(lambda s: s.encode("utf-8", "replace")))
def test_any_damage_to_a_file(run, reader, data, new):
    line, content = READERS[reader]
    start = data.draw(st.integers(0, len(content)))
    length = data.draw(st.sampled_from([0, 1, 3, len(content)]))
    write("file", content[:start] + new + content[start + length :])
    assert_no_fault(run(line, "--debug"))
