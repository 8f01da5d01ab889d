"""A full disk, a program that cannot be killed, and a log that is read while it is written."""

import errno
import fcntl
import os
import resource
import signal
from pathlib import Path

import psutil
import pytest

from relicli.rig import log as rig_log
from relicli.rig import process
from tests.conftest import installed
from tests.end_to_end.trials import LOG, WAIT, counting, is_gone, logged, made, passes, stuck

TRIAL = "trial -R 0.8 --log runs.csv"


def fill_disk(patch, *, after):
    """Once the program has run so often, a write stops after a few bytes."""
    commit = rig_log._commit

    def commit_while_there_is_room(file, at, content):
        if made() < after:
            return commit(file, at, content)
        commit(file, at, content[:3])
        raise OSError(errno.ENOSPC, "No space left on device")

    patch.setattr(rig_log, "_commit", commit_while_there_is_room)


@pytest.mark.parametrize("jobs", [1, 3])
def test_a_failure_outlasts_a_disk_that_filled_during_its_run(run, monkeypatch, jobs):
    program = "--", "sh", "-c", "echo >>made; echo no carrier; test $RELICLI_RUN != 1"
    with monkeypatch.context() as patch:
        fill_disk(patch, after=1)
        outcome = run(TRIAL, "--jobs", jobs, *program)
    outcome.assert_refused("No space", "run 1 failed (exit 1)", "| no carrier")
    assert run("bound --log runs.csv --get failures").out == "1\n"
    assert run(TRIAL, "--strict", "--", "sh", "-c", "true").status == 1


def test_a_pass_that_cannot_be_logged_is_made_again(run, monkeypatch):
    with monkeypatch.context() as patch:
        fill_disk(patch, after=3)
        run(TRIAL, *counting()).assert_refused("No space")
    assert (run(TRIAL, "--strict", *counting()).status, logged()) == (0, passes(11))


@pytest.mark.slow
def test_no_run_starts_without_room_for_its_result():
    def small_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    installed(TRIAL, *counting(), preexec_fn=small_files).assert_refused("File too large")
    assert logged() == passes(made()) != []
    assert LOG.read_text().endswith("exit 0\n")


@pytest.fixture
def unkillable(monkeypatch):
    """As for a program that has become another user's."""

    def refuse(*_):
        raise PermissionError(errno.EPERM, "Operation not permitted")

    monkeypatch.setattr(os, "killpg", refuse)
    monkeypatch.setattr(process, "_DYING", 0.05)
    yield
    if Path("pid").exists():
        psutil.Process(int(Path("pid").read_text())).kill()


@pytest.mark.slow
@pytest.mark.filterwarnings(
    "ignore::ResourceWarning", "ignore::pytest.PytestUnraisableExceptionWarning"
)
@pytest.mark.usefixtures("unkillable")
@pytest.mark.parametrize(
    ("options", "first", "status", "rows"),
    [("--timeout 1s", ":", 1, [("fail", 1)]), ("", "(sleep 0.2; kill -INT $PPID) & :", 130, [])],
    ids=["time-out", "Ctrl-C"],
)
def test_a_program_that_cannot_be_killed_is_not_waited_for(run, options, first, status, rows):
    outcome = run(f"{TRIAL} {options}", *counting(1, f"{first}; {WAIT}"))
    pid = int(Path("pid").read_text())
    assert (outcome.status, logged(), is_gone(pid)) == (status, rows, False)
    assert f"could not be killed, and goes on as process {pid}" in outcome.err


@pytest.mark.slow
def test_a_log_in_use_is_not_to_be_edited_and_sigquit_ends_the_program(run):
    with stuck(TRIAL, *counting(3, WAIT)) as (trial, pid):
        warning = run("bound --log runs.csv").err
        assert "still running" in warning
        assert "change start" not in warning
        trial.send_signal(signal.SIGQUIT)
        assert (trial.wait(), is_gone(pid)) == (130, True)
    assert "change start" in run("bound --log runs.csv").err


def test_where_there_is_a_full_sync_it_is_used(run, monkeypatch):
    asked = []
    monkeypatch.setattr(fcntl, "F_FULLFSYNC", 51, raising=False)
    monkeypatch.setattr(fcntl, "fcntl", lambda _, command: asked.append(command))
    run(TRIAL, "--max-runs", 1, "--", "true")
    assert asked == [51] * (len(LOG.read_text().splitlines()) + 1)  # each row, and the folder
