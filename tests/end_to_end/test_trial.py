"""80% at 90% confidence takes 11 runs, since 0.8¹¹ < 0.1 < 0.8¹⁰."""

import csv
import signal
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

import psutil
import pytest

from tests.conftest import SCRIPT, installed, write

TRIAL = "trial -R 0.8 --log runs.csv"
LOG = Path("runs.csv")
# The log as the first release writes it, which must stay readable.
STORED = (
    "result,component,run,started,seconds,ending\n"
    "pass,link,1,2026-01-05T02:00:00+00:00,0.004,exit 0\n"
)
NEXT_PASS = "pass,link,2,2026-01-05T02:00:01+00:00,0.004,exit 0\n"
NEXT_FAILURE = "fail,link,2,2026-01-05T02:00:01+00:00,0.004,exit 3\n"


def counting(at=0, then=":"):
    """A program that counts its runs in a file, and does something else in one of them."""
    return ["--", "sh", "-c", f'echo >>made; if [ "$(wc -l <made)" -eq {at} ]; then {then}; fi']


def made():
    return len(Path("made").read_text()) if Path("made").exists() else 0


def logged():
    return [
        (row["result"], int(row["run"])) for row in csv.DictReader(LOG.read_text().splitlines())
    ]


def passes(count):
    return [("pass", run) for run in range(1, count + 1)]


def wait_until(holds):
    deadline = time.monotonic() + 60
    while not holds():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@contextmanager
def stuck_in_run(run):
    """A trial, and the process number of its program, which waits in this run."""
    program = counting(run, "echo $$ >pid.new; mv pid.new pid; exec sleep 100")
    with subprocess.Popen([SCRIPT, *TRIAL.split(), *program], stdout=subprocess.PIPE) as trial:
        wait_until(Path("pid").exists)
        pid = int(Path("pid").read_text())
        try:
            yield trial, pid
        finally:
            trial.kill()
            if not is_gone(pid):
                psutil.Process(pid).kill()


def test_enough_passes_are_accepted_and_bound_agrees():
    outcome = installed(TRIAL, "--format", "json", *counting())
    row = outcome.json["rows"][0]
    assert (outcome.status, row["needed"], made(), logged()) == (0, 11, 11, passes(11))
    assert row["lower_bound"] == pytest.approx(0.1 ** (1 / 11))
    judged = installed("bound --log runs.csv --plan first-failure --require 0.8 --format json")
    assert judged.json["rows"][0] | {"needed": 11} == row
    again = installed(TRIAL, *counting())
    assert (again.status, made()) == (0, 11)
    assert "no run was made now" in again.prose


def test_a_failure_shows_its_output_and_closes_the_log():
    outcome = installed(TRIAL, *counting(3, r"echo no carrier; printf '\033[2J' >&2; exit 4"))
    assert outcome.status == 1
    assert "Run 3 failed (exit 4)" in outcome.prose
    assert "| no carrier\n  | \\x1b[2J" in outcome.err
    assert installed(TRIAL, *counting()).status == 1
    assert (made(), logged()) == (3, [*passes(2), ("fail", 3)])


def test_calls_add_up():
    statuses = [installed(TRIAL, "--max-runs", 4, *counting()).status for _ in range(3)]
    assert (statuses, made(), logged()) == ([3, 3, 0], 11, passes(11))


def test_after_a_kill_the_next_call_goes_on_with_nothing_counted_twice():
    with stuck_in_run(5) as (trial, _):
        trial.kill()
        trial.wait()
        assert logged() == passes(4)
        assert installed(TRIAL, *counting()).status == 0  # while the orphan still runs
    assert (made(), logged()) == (12, passes(11))


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_run_is_no_test(stop):
    with stuck_in_run(3) as (trial, pid):
        trial.send_signal(stop)
        assert (trial.wait(), trial.stdout.read(), logged()) == (130, b"", passes(2))
        assert is_gone(pid)


def test_a_log_cut_at_any_byte_opens_and_goes_on(run):
    whole = STORED + NEXT_PASS
    for length in range(len(whole) + 1):
        LOG.write_text(whole[:length])
        kept = whole[:length].count("exit 0")
        if kept:
            assert run("bound --log runs.csv --get tests").out == f"{kept}\n"
        assert run(TRIAL, "--max-runs", 1, "--", "true").status == 3
        assert logged() == passes(kept + 1)


def test_a_failure_cut_at_any_byte_is_never_lost(run):
    for length in range(1, len(NEXT_FAILURE) + 1):
        LOG.write_text(STORED + NEXT_FAILURE[:length])
        assert run("bound --log runs.csv --get failures").out == "1\n"
        assert run(TRIAL, *counting()).status == 1
        assert (made(), logged()) == (0, [("pass", 1), ("fail", 2)])


def test_a_time_out_fails_and_ends_the_children_too():
    program = counting(1, "sleep 100 & echo $! >pids; setsid sleep 100 & echo $! >>pids; wait")
    outcome = installed(TRIAL, "--timeout", "2s", *program)
    assert (outcome.status, logged()) == (1, [("fail", 1)])
    assert "timed out" in outcome.prose
    child, detached = map(int, Path("pids").read_text().split())
    wait_until(lambda: is_gone(child) and is_gone(detached))


def test_a_second_call_on_one_log_is_refused():
    with stuck_in_run(3):
        installed(TRIAL, "--", "true").assert_refused("another trial is using runs.csv")
        assert logged() == passes(2)


def test_a_foreign_log_is_left_as_it_is():
    write("runs.csv", "result\npass\n")
    installed(TRIAL, *counting()).assert_refused("not a log that trial wrote")
    assert (made(), LOG.read_text()) == (0, "result\npass\n")


def test_a_program_that_cannot_start_is_no_test():
    installed(TRIAL, "--", "./none").assert_refused("'./none' cannot be started")
    assert logged() == []


def test_an_option_after_the_program_is_not_guessed_at():
    installed("trial -R 0.5 true --log runs.csv").assert_refused("'--log'", "then --")


def test_there_is_no_shell():
    assert installed("trial -R 0.5 -- test", "$HOME; x", "=", "$HOME; x").status == 0
    installed("trial -R 0.5 --", "true; true").assert_refused("there is no shell")


def test_names_share_a_log_and_stay_inert_in_it():
    for name in ("=SUM(A1)", "a, b", "=sum(a1)"):
        assert installed(TRIAL, "--name", name, "--max-runs", 2, "--", "true").status == 3
    assert "pass,'=SUM(A1),4," in LOG.read_text()
    parts = installed("bound --log runs.csv --format json").json["rows"][0]["components"]
    assert [(part["name"], part["tests"]) for part in parts] == [("=SUM(A1)", 4), ("a, b", 2)]
    installed(TRIAL, "--", "true").assert_refused("say which with --name")
