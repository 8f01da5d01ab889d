"""The format of the log that `trial` keeps: a CSV in UTF-8, to which rows are only ever added.

What happened comes first on its line, so that a line cut short by a crash still shows a failure.
The first release wrote only `pass` and `fail` rows.
"""

import codecs
import csv
import os
import re
import shlex
from collections.abc import Iterator, Sequence
from typing import IO, NamedTuple, Self

from relicli.errors import InputError, quoted
from relicli.evidence import FileEvidence
from relicli.inputs.files import peek

COLUMNS = ("result", "component", "run", "started", "seconds", "ending")
HEADER = ",".join(COLUMNS).encode()
CLEAN_ENDING = "exit 0"

CALL, START, OVERDUE, PASS, FAIL, SKIP = "call", "start", "overdue", "pass", "fail", "skip"
_EVENTS = frozenset({CALL, START, OVERDUE, PASS, FAIL, SKIP})

_LONGEST_LINE = 1 << 20
_LONGEST_ARGUMENTS = 2000
_CALL = re.compile(r"""trial (.+?) -- ((?:'[^']*'|"'"|[^\s'"\\])+) ?(.*)""")
_HEAD = 4096
# A call's last cell, in a table of any layout.
_RESAVED = re.compile(rb'(^|[,;\t]) ?"?trial --(reliability|confidence) [0-9]', re.M)


class Event(NamedTuple):
    """One row."""

    row: int
    kind: str
    component: str
    run: int | None = None
    started: str = ""
    seconds: str = ""
    ending: str = ""


class Torn(NamedTuple):
    """A last line that was not written to its end. A failure must be kept; the rest is dropped."""

    offset: int
    is_failure: bool
    component: str | None  # None where the log does not tell

    def warning(self, file: str) -> str:
        meaning = "counts as a failure" if self.is_failure else "is no test"
        return f"{file}: the last line was cut short, and {meaning}"


class TrialCall(NamedTuple):
    """What a `call` row says of the runs below it."""

    plan: str  # as the options that ask for it
    program: str
    arguments: str

    @classmethod
    def of(cls, plan: str, command: Sequence[str]) -> Self:
        return cls(plan, command[0], shlex.join(command[1:])[:_LONGEST_ARGUMENTS])

    @classmethod
    def read(cls, text: str) -> Self | None:
        found = _CALL.fullmatch(text)
        return cls(found[1], shlex.split(found[2])[0], found[3]) if found else None

    @property
    def open_ended_plan(self) -> str | None:
        """The option of a plan that goes on until the results look good."""
        return next(filter(self.plan.endswith, ("--sequential", "--plan anytime")), None)

    def __str__(self) -> str:
        return f"trial {self.plan} -- {shlex.quote(self.program)} {self.arguments}".rstrip()


def is_trial_log(stream: IO[bytes], file: str) -> bool:
    """One that a spreadsheet has saved in its own way is refused, and not taken for a table."""
    head = peek(stream, _HEAD).removeprefix(codecs.BOM_UTF8)
    if head == HEADER or head.startswith((HEADER + b"\n", HEADER + b"\r\n")):
        return True
    if _RESAVED.search(head.replace(b"\0", b"")):
        raise InputError(
            f"{file} is a log of trial that has been saved in another layout; save it as CSV in "
            f"UTF-8, with commas, and with just this as its first line: {HEADER.decode()}"
        )
    return False


def is_in_use(path: str) -> bool:
    """Whether a trial holds its lock. Asking takes none, and so keeps no trial from starting."""
    if os.name != "posix" or not os.path.isfile(path):
        return False
    try:
        with open(path, "rb") as file:
            os.lockf(file.fileno(), os.F_TEST, 0)
    except OSError as error:
        return isinstance(error, BlockingIOError | PermissionError)
    return False


def evidence(file: str, sha256: str, runs: int) -> FileEvidence:
    columns = {"result": "result", "component": "component"}
    return FileEvidence(
        file=file, sha256=sha256, format="trial log", rows=runs, columns=columns, unused_columns=[]
    )


def read_events(stream: IO[bytes], file: str) -> Iterator[Event | Torn]:
    offset, caller = len(stream.readline()), None
    for row, line in enumerate(_lines(stream), start=2):
        cells = _cells(line)
        event = _event(row, cells)
        if not line.endswith(b"\n") and not _is_whole(event) and not stream.read(1):
            word = "".join(cells[:1]).strip().lower()
            component = _restored(cells[1]) if len(cells) > 2 else caller
            yield Torn(offset, bool(word) and FAIL.startswith(word), component)
        elif event:
            caller = event.component if event.kind == CALL else caller
            yield event
        elif any(map(str.strip, cells)) and cells[0].strip().lower() != SKIP:
            raise InputError(
                f"{file}, row {row}: {quoted(','.join(cells))} is not a row as trial writes it; "
                "fix that row"
            )
        offset += len(line)


def last_programs(stream: IO[bytes]) -> dict[str, str]:
    """For each component, the last program that ran to an end. Only few rows need a close look."""
    programs: dict[str, str] = {}
    call = None
    for line in _lines(stream):
        if (call or b" -- " in line) and (event := _event(0, _cells(line))):
            if event.kind == CALL:
                call = TrialCall.read(event.ending)
            elif call and event.kind in (PASS, FAIL):
                programs.pop(event.component, None)
                programs[event.component], call = call.program, None
    stream.seek(0)
    return programs


def _lines(stream: IO[bytes]) -> Iterator[bytes]:
    return iter(lambda: stream.readline(_LONGEST_LINE), b"")


def _cells(line: bytes) -> list[str]:
    text = line.decode("utf-8", "replace").strip()
    try:
        return next(csv.reader([text])) if '"' in text else text.split(",")
    except csv.Error:
        return [text]


def _event(row: int, cells: list[str]) -> Event | None:
    if len(cells) < len(COLUMNS) or (kind := cells[0].strip().lower()) not in _EVENTS:
        return None
    if kind == CALL and not TrialCall.read(cells[5]):
        return None
    number = cells[2].strip().removesuffix(".0")  # as pandas writes a column that has gaps
    run = int(number) if number.isdecimal() and len(number) < 16 else None
    return Event(row, kind, _restored(cells[1]), run, cells[3], cells[4], cells[5])


def _is_whole(event: Event | None) -> bool:
    """Whether a row with no line end says all that matters."""
    if event is None or event.kind == CALL:
        return False
    return event.kind != PASS or event.ending == CLEAN_ENDING


def _restored(cell: str) -> str:
    """A name without the apostrophe that keeps a spreadsheet from running it as a formula."""
    return cell[1:] if cell[:2] in ("'=", "'+", "'-", "'@") else cell
