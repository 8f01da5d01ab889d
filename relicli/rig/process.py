"""One run of the program under test."""

import os
import select
import signal
import subprocess
import time
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime
from typing import IO, NamedTuple

from relicli.errors import InputError, quoted

_KEPT_BYTES, _KEPT_LINES = 8192, 20
# How often to look whether the program has ended, while a child of it holds the output open.
_POLL = 0.05


class Finished(NamedTuple):
    passed: bool
    ending: str  # "exit 0", "exit 3", "signal SIGSEGV" or "timed out"
    started: datetime
    seconds: float
    last_lines: list[str]


def run_once(program: Sequence[str], timeout: float | None) -> Finished:
    """With no shell and no input. A time-out or an interrupt ends the program's children too."""
    started, start = datetime.now(UTC), time.monotonic()
    try:
        # In a session of its own it cannot be reached by Ctrl-C, which would look like a failure.
        process = subprocess.Popen(
            program,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            start_new_session=True,
        )
    except (OSError, ValueError) as error:
        raise InputError(
            f"{quoted(program[0])} cannot be started: {getattr(error, 'strerror', error)}; "
            "check its path, that it is executable, and a script's #! line "
            "(there is no shell: for one, run sh -c '...')"
        ) from None
    with process:
        try:
            assert process.stdout
            output = _follow(process, process.stdout, start + timeout if timeout else float("inf"))
        finally:
            if (status := process.poll()) is None:
                _kill_family(process.pid)
    lines = output.decode("utf-8", "replace").splitlines()[-_KEPT_LINES:]
    return Finished(status == 0, _ending(status), started, time.monotonic() - start, lines)


def _follow(process: "subprocess.Popen[bytes]", pipe: IO[bytes], deadline: float) -> bytes:
    """Wait for the end or the deadline, keeping the tail of the output."""
    tail = b""
    while (left := deadline - time.monotonic()) > 0:
        ended = process.poll() is not None
        if select.select([pipe], [], [], 0 if ended else min(left, _POLL))[0]:
            if not (chunk := os.read(pipe.fileno(), 1 << 20)):
                with suppress(subprocess.TimeoutExpired):
                    process.wait(left if left < float("inf") else None)
                break
            tail = (tail + chunk)[-_KEPT_BYTES:]
        if ended:
            break
    return tail


def _kill_family(pid: int) -> None:
    """Its process group, and the descendants that have left the group."""
    import psutil

    descendants = []
    with suppress(psutil.Error):
        descendants = psutil.Process(pid).children(recursive=True)
    with suppress(OSError):
        os.killpg(pid, signal.SIGKILL)
    for descendant in descendants:
        with suppress(psutil.Error):
            descendant.kill()


def _ending(status: int | None) -> str:
    if status is None:
        return "timed out"
    if status >= 0:
        return f"exit {status}"
    with suppress(ValueError):
        return f"signal {signal.Signals(-status).name}"
    return f"signal {-status}"
