"""Keeping a trial's log: locked, repaired after a crash, and on disk before the next step."""

import csv
import errno
import hashlib
import io
import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import IO

from relicli.errors import InputError, quoted
from relicli.inputs import trial_log
from relicli.inputs.fields import folded
from relicli.inputs.trial_history import History, Run
from relicli.inputs.trial_log import CALL, FAIL, PASS, SKIP, START, Event, Torn, TrialCall
from relicli.report.inert import for_spreadsheet, printable

_DEFAULT_NAME = "trial"
_ROOM = 256  # bytes for the rows that follow a start, but for the name


class Log:
    """One component's runs, each of which goes to `count` in its turn. The file is optional.

    Opening it changes nothing, so that a call that is refused leaves the log as it is.
    """

    def __init__(
        self,
        path: str | None,
        file: io.FileIO | None,
        name: str | None,
        call: TrialCall,
        count: Callable[[Run], None],
    ) -> None:
        self.path, self._file, self._count = path or "", file, count
        self._is_headed = self._is_announced = False
        self._torn: Torn | None = None
        self._torn_failure: Event | None = None
        self._starts: dict[int | None, int] = {}  # where the row of each running run begins
        self.warnings: list[str] = []
        self.call = call
        name = name and " ".join(printable(name).split())
        self.history = History(name or _DEFAULT_NAME, call.program)
        if file and not trial_log.HEADER.startswith(file.read(len(trial_log.HEADER) + 1)):
            file.seek(0)
            stream = io.BufferedReader(file)
            try:
                self._replay(stream, name)
            finally:
                stream.detach()  # to close it would give up the lock

    def _replay(self, file: IO[bytes], name: str | None) -> None:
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

    def repair(self) -> None:
        """Make the file end in a whole line, which in a new one is the header."""
        if not (file := self._file):
            return
        if not self._is_headed:
            _commit(file, 0, trial_log.HEADER + b"\n")
            folder = os.open(os.path.dirname(self.path) or ".", os.O_RDONLY)
            try:
                _sync(folder)
            finally:
                os.close(folder)
        elif self._torn:
            _commit(
                file, self._torn.offset, _line(self._torn_failure) if self._torn_failure else b""
            )
        if os.pread(file.fileno(), 1, (end := file.seek(0, os.SEEK_END)) - 1) != b"\n":
            _commit(file, end, b"\n")

    def add(
        self,
        kind: str,
        run: int | None,
        started: str,
        seconds: float | None = None,
        ending: str = "",
    ) -> None:
        """Raises InputError if the row cannot be written. A call with no run leaves none."""
        if not self._is_announced:
            self._is_announced = True
            self.add(CALL, None, started, ending=str(self.call))
        duration = "" if seconds is None else f"{seconds:.3f}"
        event = Event(0, kind, self.history.name, run, started, duration, ending)
        if self._file:
            self._append(self._file, event)
        for counted in self.history.take(event):
            self._count(counted)

    def _append(self, file: io.FileIO, event: Event) -> None:
        end, line = file.seek(0, os.SEEK_END), _line(event)
        start = self._starts.pop(event.run, None) if event.kind in (PASS, FAIL, SKIP) else None
        try:
            if event.kind == START:
                _check_room(file, end, (len(self._starts) + 1) * (_ROOM + 3 * len(line)))
                self._starts[event.run] = end
            _commit(file, end, line)
        except OSError as error:
            is_kept = _settle(file, end, start, FAIL if event.kind == FAIL else SKIP)
            problems = [_unwritable(self.path, error)]
            if event.kind == FAIL:
                kept = (
                    "its start row now says fail" if is_kept else "change start to fail in its row"
                )
                problems.append(f"run {event.run} failed ({event.ending}), and counts; {kept}")
            raise InputError(*problems) from None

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


def _commit(file: io.FileIO, at: int, content: bytes) -> None:
    """Make this the end of the file. Writing before cutting never loses a torn failure."""
    file.seek(at)
    while content:
        content = content[file.write(content) :]
    file.truncate()
    _sync(file.fileno())


def _sync(descriptor: int) -> None:
    """On macOS, fsync leaves the data in the drive's own cache."""
    import fcntl

    if whole_way := getattr(fcntl, "F_FULLFSYNC", None):
        with suppress(OSError):  # not every file system has it
            fcntl.fcntl(descriptor, whole_way)
            return
    os.fsync(descriptor)


def _check_room(file: io.FileIO, end: int, needed: int) -> None:
    import resource

    disk, (largest, _) = os.fstatvfs(file.fileno()), resource.getrlimit(resource.RLIMIT_FSIZE)
    if disk.f_blocks and disk.f_bavail * disk.f_frsize < needed:
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
    if largest != resource.RLIM_INFINITY and end + needed > largest:
        raise OSError(errno.EFBIG, os.strerror(errno.EFBIG))


def _settle(file: io.FileIO, end: int, start: int | None, word: str) -> bool:
    """After a failed write, put the word in place of the run's `start`, which takes no room."""
    try:
        if start is not None:
            os.pwrite(file.fileno(), word.ljust(len(START)).encode(), start)
        file.truncate(end)
        _sync(file.fileno())
    except OSError:
        return False
    return True


def _unwritable(path: str, error: OSError) -> str:
    return f"--log: {path} cannot be written: {error.strerror}; check the folder and the disk"


@contextmanager
def locked(path: str | None) -> Iterator[io.FileIO | None]:
    """The log's file, if there is one, for this call alone."""
    if path is None:
        yield None
        return
    import fcntl  # not on Windows, where trial is refused

    if path == "-" or (os.path.exists(path) and not os.path.isfile(path)):
        raise InputError(f"--log: {path} is not a plain file; name a CSV file")
    try:
        with open(os.open(path, os.O_RDWR | os.O_CREAT, 0o666), "r+b", buffering=0) as file:
            try:
                # A child shares a flock until its exec, and would hold that past a kill of relicli.
                fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except (BlockingIOError, PermissionError):
                raise InputError(
                    f"--log: another trial is using {path}; wait for it to end, or use another log"
                ) from None
            yield file
    except OSError as error:
        raise InputError(_unwritable(path, error)) from None
