"""One run of the program under test."""

import errno
import os
import select
import signal
import subprocess
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import IO, NamedTuple

from relicli.errors import InputError, quoted

_KEPT_BYTES, _KEPT_LINES = 8192, 20
# How often to look whether the program has ended, while a child of it holds the output open.
_POLL = 0.05
_DYING = 1.0  # seconds that a killed program is given to go
_OUT_OF_ROOM = (errno.EMFILE, errno.ENFILE, errno.EAGAIN, errno.ENOMEM)


class Finished(NamedTuple):
    number: int
    passed: bool
    ending: str  # such as "exit 0", "exit 3", "signal SIGSEGV" or "timed out"
    seconds: float
    last_lines: list[str]


def cannot_start(program: str, reason: object) -> InputError:
    return InputError(
        f"{quoted(program)} cannot be started: {reason}; "
        "check its path, that it is executable, and a script's #! line "
        "(there is no shell: for one, run sh -c '...')"
    )


class Process:
    """It starts when it is made, with no shell and no input."""

    def __init__(self, command: Sequence[str], number: int) -> None:
        self._number, self._start = number, time.monotonic()
        self._is_given_up = False
        try:
            # In a session of its own, Ctrl-C cannot reach it, which would look like a failure.
            self._process = subprocess.Popen(
                command,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                start_new_session=True,
                env={**os.environb, b"RELICLI_RUN": b"%d" % number},
            )
        except (OSError, ValueError) as error:
            if isinstance(error, OSError) and error.errno in _OUT_OF_ROOM:
                raise InputError(
                    f"run {number} cannot be started: {error.strerror}; use fewer --jobs, "
                    "or raise that limit"
                ) from None
            raise cannot_start(command[0], getattr(error, "strerror", error)) from None

    @property
    def age(self) -> float:
        return time.monotonic() - self._start

    def follow(self, timeout: float, copy: Callable[[bytes], None]) -> Finished:
        """Wait for the end or the time-out. `copy` is given all the output."""
        assert self._process.stdout
        with self._process.stdout as pipe:
            try:
                output = self._read(pipe, timeout, copy)
            finally:
                status, seconds = self._process.poll(), self.age
                self.kill()
                with suppress(subprocess.TimeoutExpired):
                    self._process.wait(_DYING)
        lines = output.decode("utf-8", "replace").splitlines()[-_KEPT_LINES:]
        # If relicli was suspended, the program may have ended at any time since it was last seen.
        if status == 0 and seconds > timeout:
            return Finished(self._number, False, "timed out: no end seen in time", seconds, lines)
        return Finished(self._number, status == 0, _ending(status), seconds, lines)

    def _read(self, pipe: IO[bytes], timeout: float, copy: Callable[[bytes], None]) -> bytes:
        """The tail of the output."""
        tail, is_open = b"", True
        while (left := timeout - self.age) > 0 and not self._is_given_up:
            ended = self._process.poll() is not None
            if not is_open:
                with suppress(subprocess.TimeoutExpired):
                    self._process.wait(min(left, _POLL))
            elif select.select([pipe], [], [], 0 if ended else min(left, _POLL))[0]:
                chunk = os.read(pipe.fileno(), 1 << 20)
                copy(chunk)
                tail, is_open = (tail + chunk)[-_KEPT_BYTES:], bool(chunk)
            if ended:
                break
        return tail

    @property
    def survival(self) -> str | None:
        """What to say, once it has been followed, if it could not be killed."""
        if self._process.poll() is not None:
            return None
        return (
            f"run {self._number} could not be killed, and goes on as process {self._process.pid}; "
            "end it yourself, since it may disturb other runs"
        )

    def kill(self) -> None:
        """If it still runs: its process group, and the descendants that have left the group."""
        if self._process.poll() is not None:
            return
        import psutil

        descendants = []
        with suppress(psutil.Error):
            descendants = psutil.Process(self._process.pid).children(recursive=True)
        with suppress(OSError):
            os.killpg(self._process.pid, signal.SIGKILL)
        for descendant in descendants:
            with suppress(psutil.Error):
                descendant.kill()
        self._is_given_up = True


def _ending(status: int | None) -> str:
    if status is None:
        return "timed out"
    if status >= 0:
        return f"exit {status}"
    with suppress(ValueError):
        return f"signal {signal.Signals(-status).name}"
    return f"signal {-status}"
