"""The format of the log that `trial` keeps: a CSV in UTF-8 with one line for each run.

The result comes first on its line, so that a line cut short by a crash still shows a failure.
"""

import codecs
import csv
from collections.abc import Iterator
from typing import IO, NamedTuple

from relicli.errors import InputError, quoted
from relicli.inputs.files import peek

COLUMNS = ("result", "component", "run", "started", "seconds", "ending")
HEADER = ",".join(COLUMNS).encode()
CLEAN_ENDING = "exit 0"


class Run(NamedTuple):
    component: str | None  # None where the line was cut before the name ended
    passed: bool


class Torn(NamedTuple):
    """A last line that was not written to its end."""

    offset: int
    failure: Run | None  # a pass is dropped and run again; a failure must never be lost


def restored(cell: str) -> str:
    """A name without the apostrophe that keeps a spreadsheet from running it as a formula."""
    return cell[1:] if cell[:2] in ("'=", "'+", "'-", "'@") else cell


def is_trial_log(stream: IO[bytes]) -> bool:
    head = peek(stream, len(HEADER) + 5).removeprefix(codecs.BOM_UTF8)
    return head == HEADER or head.startswith((HEADER + b"\n", HEADER + b"\r\n"))


def read_runs(stream: IO[bytes], name: str) -> Iterator[Run | Torn]:
    offset = len(stream.readline())
    for number, line in enumerate(iter(lambda: stream.readline(1 << 20), b""), start=2):
        text = line.decode("utf-8", "replace").strip()
        try:
            cells = next(csv.reader([text])) if '"' in text else text.split(",")
        except csv.Error:
            cells = []
        result, is_whole = "".join(cells[:1]).strip().lower(), len(cells) >= len(COLUMNS)
        if not line.endswith(b"\n") and not stream.read(1):
            if is_whole and result == "pass" and cells[len(COLUMNS) - 1] == CLEAN_ENDING:
                yield Run(cells[1], True)
            elif is_whole and result == "fail":
                yield Run(cells[1], False)
            else:
                failed = bool(result) and "fail".startswith(result)
                yield Torn(
                    offset, Run(cells[1] if len(cells) > 2 else None, False) if failed else None
                )
        elif is_whole and result in ("pass", "fail"):
            yield Run(cells[1], result == "pass")
        elif text.strip(", ") and result != "skip":
            raise InputError(
                f"{name}, row {number}: {quoted(text)} is not a run as trial writes it; "
                "mend that row"
            )
        offset += len(line)
