"""What holds for the command line as a whole."""

import os
import pty
import re
import shlex
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import relicli
from relicli.commands import ANALYSES, load
from relicli.commands.analysis import Analysis
from tests.conftest import EACH_SAMPLE, SAMPLES, SCRIPT, command_of, installed

COMMANDS = [*ANALYSES, "check", "trial", "example", "schema"]


def on_a_terminal(line, **environment):
    """All that the installed command writes, with both its outputs on one terminal."""
    ours, theirs = pty.openpty()
    command, chunks = [SCRIPT, *shlex.split(line)], []
    environment = os.environ | {"TERM": "xterm"} | environment
    with subprocess.Popen(command, stdout=theirs, stderr=theirs, env=environment):
        os.close(theirs)
        try:
            while chunk := os.read(ours, 65536):
                chunks.append(chunk)
        except OSError:  # how Linux ends a terminal's output
            pass
    os.close(ours)
    return b"".join(chunks).decode()


def test_version_from_the_script_and_the_module():
    module = subprocess.check_output([sys.executable, "-m", "relicli", "--version"], text=True)
    assert installed("--version").out == module == f"relicli {relicli.__version__}\n"


@pytest.mark.parametrize(
    ("options", "status"),
    [("--tests 28", 0), ("--tests 28 --failures 1", 1), ("--tests 27", 3), ("--tests x", 2)],
)
def test_exit_statuses(options, status):
    assert installed(f"bound --require 0.92 {options}").status == status


@pytest.mark.slow
@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_help_opens_with_examples_that_work(run, command):
    Path("sample_inputs").symlink_to(SAMPLES)
    text = run(f"{command} --help").out
    examples = text.split("\n\n")[1].replace("\\\n", "").splitlines()
    assert max(map(len, text.splitlines())) <= 80
    assert examples
    for example in examples:
        assert installed(example.replace("relicli", "", 1)).status == 0, example


@pytest.mark.slow
@pytest.mark.parametrize("command", ANALYSES)
def test_the_short_help_fits_a_screen_and_has_an_example_of_each_question(run, command):
    lines = run(command, "-h").out.splitlines()
    assert (len(lines) <= 24, max(map(len, lines)) <= 80) == (True, True)
    for question in load(command).questions:
        assert f"  {question.example}" in lines
        if not re.search("FILE|FOLDER", question.example):
            outcome = run(question.example.removeprefix("relicli "), "--strict")
            assert outcome.status in (0, 1, 3), outcome.err


@pytest.mark.parametrize("command", ANALYSES)
def test_help_puts_each_input_under_a_question(run, command):
    analysis, text = load(command), run(command, "--help").out
    grouped = {field.name for fields in analysis.groups.values() for field in fields}
    assert grouped == {field.name for field in analysis.fields}
    assert f"\n{next(iter(analysis.groups))}:\n" in text
    assert all(f"  {field.name}  " in text for field in analysis.fields if field.file_only)
    assert max(map(len, text.splitlines())) <= 80


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("", ["Usage:"]),
        ("bond", ["did you mean 'bound'?"]),
        ("n0 --reliabilty 0.9", ["--reliability"]),
        ("bound --beta 2", ["--common-cause or --shape?"]),
        ("n0 --life-data a.csv", ["which is for bound"]),
        ("standby-opt assets.csv", ["--each assets.csv", "--life data:assets.csv"]),
        ("bound --time 800h -R 0.9", ["-R is a reliability", "MTBF"]),
        ("bound --tests 5 -R 0.9 --require 0.8", ["one value is needed"]),
        ("n0 -R 0.9 -q --format json", ["-q"]),
        ("n0 -R 0.9 --time-unit fortnight", ["no unit of time"]),
        ("n0 -R", ["-R"]),
        ("schema n0", ["extra argument"]),
        ("example --copy", ["--copy"]),
        ("n0", ["--reliability is missing"]),
        ("n0 -R 0.9 --format xml", ["'xml'", "json"]),
    ],
)
def test_bad_usage(run, line, words):
    run(line).assert_refused(*words)


def test_quiet_prints_the_answer_alone(run):
    outcome = run("bound --tests 27 -R 92% -q")
    assert (outcome.status, outcome.out.count("\n")) == (3, 1)
    assert outcome.out.startswith("CONTINUE: The tests show")


def test_a_requirement_in_two_words_needs_no_quotes(run):
    line = "standby-opt --mtbf 100y --detection never --period 1y --require SIL"
    assert (run(line, 2).status, run(line, 3).status) == (0, 1)


def test_an_error_breaks_between_words_on_a_terminal():
    lines = on_a_terminal("bound --time 1 --series-bound 0.5", COLUMNS="40").splitlines()
    assert (max(map(len, lines)) <= 40, "--series-bound" in "".join(lines)) == (True, True)


def test_a_fault_is_one_line_and_status_70(run, monkeypatch):
    monkeypatch.setattr(Analysis, "answer", lambda *_: 1 / 0)
    plain, debug = run("n0 -R 0.9"), run("n0 -R 0.9 --debug")
    assert (plain.status, plain.out, plain.err.count("\n")) == (70, "", 1)
    assert (debug.status, "Traceback" in debug.err) == (70, True)


def test_an_interrupt_is_status_130():
    os.mkfifo("slow.yaml")
    with subprocess.Popen([SCRIPT, "n0", "slow.yaml"], stderr=subprocess.PIPE) as process:
        with open("slow.yaml", "w"):  # returns once relicli is reading it
            process.send_signal(signal.SIGINT)
        assert (process.stderr.read(), process.wait()) == (b"Interrupted.\n", 130)


@pytest.mark.parametrize(("line", "status"), [("--help", 0), ("bound --tests 5 --require 0.9", 3)])
def test_a_closed_pipe_is_quiet_and_keeps_the_verdict(line, status):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([SCRIPT, *line.split()], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (status, b"")


def test_colour_is_for_a_terminal_that_wants_it():
    line = "bound --tests 28 --require 0.92"
    assert re.search(r"\x1b\[32m.{0,5}ACCEPT", on_a_terminal(line))
    assert "\x1b" not in on_a_terminal(line, NO_COLOR="1") + installed(line).out


@pytest.mark.slow
def test_a_trial_shows_its_progress_on_a_terminal_alone():
    line = "trial -R 0.5 -- sleep 0.1"
    assert re.search(r"Runs.*\d/4.*left", on_a_terminal(line))
    assert installed(line).err == ""


@pytest.mark.slow
def test_a_long_run_shows_that_it_goes_on():
    os.mkfifo("slow.yaml")
    with subprocess.Popen(["sh", "-c", "exec >slow.yaml; sleep 2; echo 'mtbf: 5'"]):
        assert "Working" in on_a_terminal("n0 slow.yaml")


@pytest.mark.parametrize(
    ("typed", "offered"),
    [("par", "parallel-plan"), ("n0 --seq", "--sequential"), ("bound --plan fir", "first-failure")],
)
def test_completion(typed, offered):
    asked = {"COMP_WORDS": f"relicli {typed}", "COMP_CWORD": str(len(typed.split()))}
    outcome = installed("", env=os.environ | asked | {"_RELICLI_COMPLETE": "bash_complete"})
    assert outcome.out == f"plain,{offered}\n"


def modules_of(line):
    outcome = installed(line, env=os.environ | {"PYTHONVERBOSE": "1"}, cwd=SAMPLES)
    assert outcome.status == 0
    modules = set(re.findall(r"^import '([\w.]+)'", outcome.err, re.M))
    assert "relicli.cli" in modules
    return modules


@pytest.mark.slow
@pytest.mark.parametrize(
    "line",
    [
        "--help",
        "standby-opt --help",
        "example",
        "schema",
        "trial -R 0.5 --plan anytime -- true",
        "n0 n0_radio_link.yaml",
        "n0 n0_rectifier_mtbf.yaml",
        "n0 -R 0.95 --lot 200",
        "parallel-plan parallel_plan_channels.yaml",
        "bound --tests 50 --failures 1",
        "bound --time 800h --failures 2",
        "bound --parallel 5,10",
        "bound --series 49/50,60,79/80,100 --plan anytime --require 50%",
        "bound --time 1000h --units 231 --acceleration 77",
        "bound --parallel 5/6,10 --plan first-failure",
        "bound --series-bound 0.63 --channels 2",
        "bound --series 49/50,60,79/80,100 --method conservative",
    ],
)
def test_a_quick_answer_imports_neither_numpy_nor_scipy(line):
    assert not modules_of(line) & {"numpy", "scipy", "matplotlib"}


@pytest.mark.slow
def test_no_sample_imports_scipy_stats():
    modules = modules_of("check .")
    assert "scipy.special" in modules
    assert not modules & {"scipy.stats", "matplotlib", "openpyxl"}


@pytest.mark.slow
@EACH_SAMPLE
def test_each_sample_holds_and_the_api_gives_the_same(run, sample):
    command = command_of(sample)
    outcome = run(command, sample, "--format", "json")
    assert (outcome.status, outcome.err) == (0, "")
    assert getattr(relicli, command.replace("-", "_"))(sample).to_dict() == outcome.json


def numbers_in(value, key=""):
    if isinstance(value, dict | list):
        for name, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from numbers_in(item, name if isinstance(name, str) else key)
    elif isinstance(value, float):
        yield key, value


@pytest.mark.slow
@EACH_SAMPLE
def test_a_unit_of_time_serves_every_format(run, sample):
    line = f"{command_of(sample)} {sample} --time-unit"
    in_hours, in_weeks = (run(line, unit, "--format", "json").json for unit in "hw")
    pairs = zip(
        *(numbers_in([each["rows"], each["inputs"]]) for each in (in_hours, in_weeks)), strict=True
    )
    for (key, hours), (_, weeks) in pairs:
        is_time = re.search(r"(?<!cost_)period|interval|(?<!in)_time|^time|mtbf|^mission$|b10", key)
        assert weeks == pytest.approx(hours / 168) or (weeks == hours and not is_time), key
    text = run(line, "w", "--plot", "a.svg").out + Path("a.svg").read_text("utf-8")
    assert not re.findall(
        r".{20}(?:\d h\b|\(h\))", re.sub(r"(?s)  read .*?\n\n|<path.*?>", "", text)
    )
