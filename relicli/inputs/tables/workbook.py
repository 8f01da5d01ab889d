"""The sheets of an xlsx workbook, as rows of text."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from enum import Enum
from functools import cache
from itertools import islice
from typing import IO, Any

import openpyxl
from openpyxl.cell.read_only import EMPTY_CELL

from relicli.errors import InputError
from relicli.inputs.files import LOG_LIMIT
from relicli.inputs.memory import cell_text
from relicli.inputs.reading import Reading
from relicli.inputs.tables.delimited import LONGEST_CELL, MAX_COLUMNS, Row, too_wide
from relicli.inputs.words import Percentage, Uncalculated

_MAX_ROWS = 1 << 20  # of any Excel sheet
_ROWS_AT_ONCE = 250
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
        parts = (m for m in members if "worksheets/" not in m.filename)
        shared = sum(part.file_size for part in parts if part.filename.endswith(".xml"))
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


def _filled_rows(sheet: Any, name: str) -> Iterator[tuple[int, list[Any]]]:
    """Each row's number, and its cells that hold something."""
    sheet.reset_dimensions()  # some writers declare too few rows, and the rest would be lost
    for number, cells in enumerate(sheet.iter_rows(), start=1):
        if number > _MAX_ROWS:
            raise InputError(
                f"{name} has rows beyond the {_MAX_ROWS:,} that a sheet can hold; save it as CSV"
            )
        yield number, [cell for cell in cells if cell is not EMPTY_CELL]


def _rows(
    sheet: Any, stream: IO[bytes], results: _Results, name: str, reading: Reading
) -> Iterator[Row]:
    """Formulas are read first, so that one whose result was never stored cannot pass as empty."""
    rows, stored_rows = _filled_rows(sheet, name), None
    while True:
        batch: list[Row] = []
        with _damage_reported(name):
            for number, cells in islice(rows, _ROWS_AT_ONCE):
                values = [cell.value for cell in cells]
                if any(map(_is_formula, values)):
                    if stored_rows is None:
                        book = openpyxl.load_workbook(stream, read_only=True, data_only=True)
                        stored_rows = _filled_rows(book[sheet.title], name)
                    stored = next(found for at, found in stored_rows if at == number)
                    values = [_result(*pair, results) for pair in zip(values, stored, strict=True)]
                batch.append((number, _texts(cells, values, f"{name}, row {number}")))
        if not batch:
            return
        if stored_rows and results is _Results.BY_HAND:
            reading.warn(
                f"{name} is calculated only on demand, so its formulas' results may be stale; "
                "set its calculation to automatic, and save it"
            )
        yield from (row for row in batch if row[1])


def _texts(cells: list[Any], values: list[object], place: str) -> list[str]:
    """As far as the last that is not empty."""
    texts: list[str] = []
    for cell, value in zip(cells, values, strict=True):
        if not (text := cell_text(value)).strip():
            continue
        if cell.column > MAX_COLUMNS:
            raise too_wide(place)
        if len(text) > LONGEST_CELL:
            raise InputError(f"{place}: a cell is over the limit of 1 MB; shorten it")
        is_percentage = type(value) in (int, float) and _is_percent_format(cell.number_format)
        texts += [""] * (cell.column - 1 - len(texts))
        texts.append(Percentage(text) if is_percentage else text)
    return texts


@cache
def _is_percent_format(number_format: str) -> bool:
    """A sign in quotes or after a backslash is only text, and does not multiply by 100."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].', "", number_format)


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
