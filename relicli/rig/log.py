"""Keeping a trial's log: locked, mended after a crash, and on disk before the next step."""

import csv
import hashlib
import io
import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache

from relicli.errors import InputError, quoted
from relicli.inputs import trial_log
from relicli.inputs.fields import folded
from relicli.inputs.trial_history import History, Run
from relicli.inputs.trial_log import CALL, Event, Torn, TrialCall
from relicli.report.inert import for_spreadsheet, printable

_DEFAULT_NAME = "trial"


class Log:
    """One component's runs, each of which goes to `count` in its turn. The file is optional.

    Opening it changes nothing, so that a call that is refused leaves the log as it is.
    """

    def __init__(
        self,
        path: str | None,
        file: io.BufferedRandom | None,
        name: str | None,
        call: TrialCall,
        count: Callable[[Run], None],
    ) -> None:
        self.path, self._file, self._count = path or "", file, count
        self._is_headed = self._is_announced = False
        self._torn: Torn | None = None
        self._torn_failure: Event | None = None
        self.warnings: list[str] = []
        self.call = call
        name = name and " ".join(printable(name).split())
        self.history = History(name or _DEFAULT_NAME, call.program)
        if file and not trial_log.HEADER.startswith(file.read(len(trial_log.HEADER) + 1)):
            file.seek(0)
            self._replay(file, name)

    def _replay(self, file: io.BufferedRandom, name: str | None) -> None:
        if not trial_log.is_trial_log(file, self.path):
            raise InputError(
                f"--log: {self.path} is not a log that trial wrote, and was left as it is; "
                "name a new file"
            )
        self._is_headed = True
        for program in trial_log.last_programs(file).values():
            if _is_same_program(program, self.call.program):
                self.call = self.call._replace(program=program)
        histories: dict[str, History] = {}

        @cache
        def history_of(component: str) -> History:
            return histories.setdefault(folded(component), History(component, self.call.program))

        own = None
        for event in trial_log.read_events(file, self.path):
            if isinstance(event, Torn):
                self._torn = event
                self.warnings.append(event.warning(self.path))
                if not event.is_failure:
                    break
                owner = event.component or name or (own or self.history).name
                event = self._torn_failure = history_of(owner).torn_failure()
            history = history_of(event.component)
            if own is None and (name is None or folded(name) == folded(history.name)):
                own = history
            for run in history.take(event):
                if history is own:
                    self._count(run)
        if name is None and len(histories) > 1:
            names = ", ".join(quoted(history.name) for history in histories.values())
            raise InputError(f"--log: {self.path} holds runs of {names}; say which with --name")
        self.history = own or History(self.history.name, self.call.program)
        for run in self.history.end_call():
            self._count(run)
        self.warnings += self.history.warnings(self.path)
        for other in histories.values():
            other.end_call()
            if other is not own and other.failures:
                self.warnings.append(
                    f"{self.path} holds a failure of {quoted(other.name)}, "
                    f"which does not count against {quoted(self.history.name)}"
                )

    def mend(self) -> None:
        """Make the file end in a whole line, which in a new one is the header."""
        if not (file := self._file):
            return
        if not self._is_headed:
            file.seek(0)
            _commit(file, trial_log.HEADER + b"\n")
            folder = os.open(os.path.dirname(self.path) or ".", os.O_RDONLY)
            try:
                os.fsync(folder)
            finally:
                os.close(folder)
        elif self._torn:
            file.seek(self._torn.offset)
            _commit(file, _line(self._torn_failure) if self._torn_failure else b"")
        file.seek(-1, os.SEEK_END)
        if file.read(1) != b"\n":
            _commit(file, b"\n")

    def add(
        self,
        kind: str,
        run: int | None,
        started: str,
        seconds: float | None = None,
        ending: str = "",
    ) -> None:
        """A call that starts no run leaves no row."""
        if not self._is_announced:
            self._is_announced = True
            self.add(CALL, None, started, ending=str(self.call))
        duration = "" if seconds is None else f"{seconds:.3f}"
        event = Event(0, kind, self.history.name, run, started, duration, ending)
        if self._file:
            _commit(self._file, _line(event))
        for counted in self.history.take(event):
            self._count(counted)

    def sha256(self) -> str:
        assert self._file
        self._file.seek(0)
        return hashlib.file_digest(self._file, "sha256").hexdigest()


def _is_same_program(logged: str, given: str) -> bool:
    """Under any path. The names must agree too: BusyBox's true and false are one file."""
    paths = shutil.which(logged), shutil.which(given)
    if os.path.basename(logged) != os.path.basename(given) or not (paths[0] and paths[1]):
        return False
    return os.path.samefile(paths[0], paths[1])


def _line(event: Event) -> bytes:
    line = io.StringIO()
    csv.writer(line, lineterminator="\n").writerow(
        [event.kind, for_spreadsheet(event.component), *event[3:]]
    )
    return line.getvalue().encode()


def _commit(file: io.BufferedRandom, content: bytes) -> None:
    """Make this the end of the file. Writing before cutting never loses a torn failure."""
    file.write(content)
    file.truncate()
    file.flush()
    os.fsync(file.fileno())


@contextmanager
def locked(path: str | None) -> Iterator[io.BufferedRandom | None]:
    """The log's file, if there is one, for this call alone."""
    if path is None:
        yield None
        return
    import fcntl  # not on Windows, where trial is refused

    if path == "-" or (os.path.exists(path) and not os.path.isfile(path)):
        raise InputError(f"--log: {path} is not a plain file; name a CSV file")
    try:
        with open(os.open(path, os.O_RDWR | os.O_CREAT, 0o666), "r+b") as file:
            try:
                # A child shares a flock until its exec, and would hold that past a kill of relicli.
                fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except (BlockingIOError, PermissionError):
                raise InputError(
                    f"--log: another trial is using {path}; wait for it to end, or use another log"
                ) from None
            yield file
    except OSError as error:
        raise InputError(
            f"--log: {path} cannot be written: {error.strerror}; check the folder and the disk"
        ) from None
