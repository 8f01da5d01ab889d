"""Keeping a trial's log: locked, mended after a crash, and on disk before the next run."""

import csv
import io
import os
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

from relicli.core.system.structure import Record
from relicli.errors import InputError, quoted
from relicli.inputs import trial_log
from relicli.inputs.fields import folded
from relicli.inputs.logs import followed_by
from relicli.inputs.node import Reading
from relicli.report.inert import for_spreadsheet, printable
from relicli.rig.process import Finished

_DEFAULT_NAME = "trial"
_NO_RUNS = Record.counted(0, 0)


class Log:
    """One component's runs so far. Without a file, they are only counted."""

    def __init__(self, name: str, record: Record = _NO_RUNS, file: IO[bytes] | None = None) -> None:
        self.name, self.record, self._file = name, record, file

    def add(self, run: Finished) -> None:
        self.write(
            run.passed, run.started.isoformat(timespec="seconds"), f"{run.seconds:.3f}", run.ending
        )

    def write(self, passed: bool, *details: str) -> None:
        self.record = followed_by(self.record, Record.counted(1, not passed))
        if self._file:
            line = io.StringIO()
            cells = [
                "pass" if passed else "fail",
                for_spreadsheet(self.name),
                self.record.tests,
                *details,
            ]
            csv.writer(line, lineterminator="\n").writerow(cells)
            _commit(self._file, line.getvalue().encode())


def _commit(file: IO[bytes], content: bytes) -> None:
    """Make this the end of the file. Writing before cutting never loses a torn failure."""
    file.write(content)
    file.truncate()
    file.flush()
    os.fsync(file.fileno())


@contextmanager
def open_log(path: str | None, name: str | None, reading: Reading) -> Iterator[Log]:
    name = name and " ".join(printable(name).split())
    if path is None:
        yield Log(name or _DEFAULT_NAME)
        return
    import fcntl  # not on Windows, where trial is refused

    if path == "-" or (os.path.exists(path) and not os.path.isfile(path)):
        raise InputError(f"--log: {path} is not a plain file; name a CSV file")
    try:
        with os.fdopen(os.open(path, os.O_RDWR | os.O_CREAT, 0o666), "r+b") as file:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            _start(file, path)
            yield _resume(file, path, name, reading)
    except BlockingIOError:
        raise InputError(
            f"--log: another trial is using {path}; wait for it to end, or use another log"
        ) from None
    except OSError as error:
        raise InputError(
            f"--log: {path} cannot be written: {error.strerror}; check the folder and the disk"
        ) from None


def _start(file: IO[bytes], path: str) -> None:
    """Give a new log its header, which a crash may also have cut short."""
    is_new = trial_log.HEADER.startswith(file.read(len(trial_log.HEADER) + 1))
    file.seek(0)
    if is_new:
        _commit(file, trial_log.HEADER + b"\n")
        file.seek(0)
        folder = os.open(os.path.dirname(path) or ".", os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
    elif not trial_log.is_trial_log(file):
        raise InputError(
            f"--log: {path} is not a log that trial wrote, and was left as it is; name a new file"
        )


def _resume(file: IO[bytes], path: str, name: str | None, reading: Reading) -> Log:
    records: dict[str, Record] = defaultdict(lambda: _NO_RUNS)
    spellings: dict[str, str] = {}
    torn = None
    for line in trial_log.read_runs(file, path):
        if isinstance(line, trial_log.Torn):
            torn = line
        else:
            owner = trial_log.restored(line.component or "")
            owner = spellings.setdefault(folded(owner), owner)
            records[owner] = followed_by(records[owner], Record.counted(1, not line.passed))
    if name is None and len(records) > 1:
        raise InputError(
            f"--log: {path} holds runs of {', '.join(map(quoted, records))}; say which with --name"
        )
    name = spellings.get(folded(name), name) if name else next(iter(records), _DEFAULT_NAME)
    if torn:
        file.seek(torn.offset)
        fate = "it showed a failure, which was kept" if torn.failure else "that run does not count"
        reading.warn(f"{path}: the last line had been cut short; {fate}")
        if torn.failure:
            owner = trial_log.restored(torn.failure.component or name)
            mended = Log(owner, records[owner], file)
            mended.write(False, "", "", "cut short")
            records[owner] = mended.record
        else:
            _commit(file, b"")
    file.seek(-1, os.SEEK_END)
    if file.read(1) != b"\n":
        _commit(file, b"\n")
    for other, record in records.items():
        if other != name and record.failures:
            reading.warn(
                f"{path} holds a failure of {quoted(other)}, "
                f"which does not count against {quoted(name)}"
            )
    return Log(name, records[name], file)
