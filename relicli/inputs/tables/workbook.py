"""The sheets of an xlsx workbook, as rows of text."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, time, timedelta
from enum import Enum
from typing import IO, Any

import openpyxl

from relicli.errors import InputError
from relicli.inputs.files import LOG_LIMIT
from relicli.inputs.numbers import spelt
from relicli.inputs.reading import Reading
from relicli.inputs.tables.delimited import Row
from relicli.inputs.words import Uncalculated

_MAX_ROWS = 1 << 20  # of any Excel sheet
# The shared texts and styles are held in memory, unlike the sheets.
_MAX_SHARED = 100 * 2**20


class _Results(Enum):
    """What the stored results of a workbook's formulas are worth."""

    CURRENT = "current"
    BY_HAND = "calculated only on demand"
    PLACEHOLDERS = "never calculated, or known to be stale"


def sheets(stream: IO[bytes], name: str, reading: Reading) -> dict[str, Iterator[Row]]:
    """Each sheet's title, and its rows that are not empty with their numbers."""
    with _damage_reported(name):
        archive = zipfile.ZipFile(stream)
        members = archive.infolist()
        shared = sum(
            m.file_size
            for m in members
            if "worksheets/" not in m.filename and m.filename.endswith(".xml")
        )
        if sum(member.file_size for member in members) > LOG_LIMIT.size or shared > _MAX_SHARED:
            raise InputError(
                f"{name} unpacks to over the limit of 1 GB, or 100 MB of texts; save it as CSV"
            )
        book = openpyxl.load_workbook(stream, read_only=True)
        results = _worth_of_results(archive)
        return {s.title: _rows(s, stream, results, name, reading) for s in book.worksheets}


def _worth_of_results(archive: zipfile.ZipFile) -> _Results:
    """From the file itself, since openpyxl fills in settings that the file does not have."""
    parts = (archive.read(part) for part in archive.namelist() if part.endswith("workbook.xml"))
    settings = b" ".join(re.findall(rb"<(?:\w+:)?calcPr\b[^<>]*", b"".join(parts)))
    if re.search(rb"fullCalcOnLoad=.(1|true)|calcCompleted=.(0|false)", settings):
        return _Results.PLACEHOLDERS
    if not re.search(rb"calcMode=.manual", settings):
        return _Results.CURRENT
    is_stale = re.search(rb"calcOnSave=.(0|false)", settings)
    return _Results.PLACEHOLDERS if is_stale else _Results.BY_HAND


@contextmanager
def _damage_reported(name: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions, which we skip
            yield
    except InputError:
        raise
    except Exception as error:  # openpyxl lets out whatever a damaged part happens to raise
        raise InputError(
            f"{name} is not a readable xlsx workbook ({error}); save it again as .xlsx or CSV"
        ) from None


def _numbered(sheet: Any, *, values_only: bool) -> Iterator[tuple[int, tuple[Any, ...]]]:
    sheet.reset_dimensions()  # some writers declare too few rows, and the rest would be lost
    return enumerate(sheet.iter_rows(values_only=values_only), start=1)


def _rows(
    sheet: Any, stream: IO[bytes], results: _Results, name: str, reading: Reading
) -> Iterator[Row]:
    """Formulas are read first, so that one whose result was never stored cannot pass as empty."""
    rows, stored_rows = _numbered(sheet, values_only=True), None
    while True:
        with _damage_reported(name):
            batch = [row for _, row in zip(range(1000), rows, strict=False)]
            for index, (number, cells) in enumerate(batch):
                if any(map(_is_formula, cells)):
                    if stored_rows is None:
                        book = openpyxl.load_workbook(stream, read_only=True, data_only=True)
                        stored_rows = _numbered(book[sheet.title], values_only=False)
                    stored = next(values for at, values in stored_rows if at == number)
                    pairs = zip(cells, stored, strict=True)
                    batch[index] = number, tuple(_result(*pair, results) for pair in pairs)
        if not batch:
            return
        if stored_rows and results is _Results.BY_HAND:
            reading.warn(
                f"{name} is calculated only on demand, so its formulas' results may be stale; "
                "set its calculation to automatic, and save it"
            )
        if batch[-1][0] > _MAX_ROWS:
            raise InputError(
                f"{name} has rows beyond the {_MAX_ROWS:,} that a sheet can hold; save it as CSV"
            )
        for number, cells in batch:
            texts = list(map(_text, cells))
            if "".join(texts).strip():
                yield number, texts


def _is_formula(cell: object) -> bool:
    return cell.startswith("=") if isinstance(cell, str) else hasattr(cell, "ref")


def _result(cell: object, stored: Any, results: _Results) -> object:
    if not _is_formula(cell) or stored.value == cell:  # text may start with = too
        return cell
    if stored.value is None and stored.data_type == "str":
        return ""
    if stored.value is None or results is _Results.PLACEHOLDERS:
        return Uncalculated(getattr(cell, "text", cell))
    return stored.value


def _text(cell: object) -> str:
    if cell is None:
        return ""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, timedelta) and cell >= timedelta(0):
        minutes, seconds = divmod(cell.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
    if isinstance(cell, datetime) and cell.time() == time():
        return str(cell.date())
    return spelt(cell)
