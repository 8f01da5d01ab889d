"""The sheets of an xlsx workbook, as rows of text."""

import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

import openpyxl

from relicli.errors import InputError
from relicli.inputs.files import LOG_LIMIT
from relicli.inputs.numbers import spelt

_MAX_ROWS = 1 << 20  # of any Excel sheet
# The shared texts and styles are held in memory, unlike the sheets.
_MAX_SHARED = 100 * 2**20


def sheets(stream: IO[bytes], name: str) -> list[tuple[str, Iterator[tuple[int, list[str]]]]]:
    """Each sheet's title, and its rows that are not empty with their numbers."""
    with _damage_reported(name):
        members = zipfile.ZipFile(stream).infolist()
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
        return [(sheet.title, _rows(sheet, stream, name)) for sheet in book.worksheets]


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


def _values(sheet: Any) -> Iterator[tuple[int, tuple[Any, ...]]]:
    sheet.reset_dimensions()  # some writers declare too few rows, and the rest would be lost
    return enumerate(sheet.iter_rows(values_only=True), start=1)


def _rows(sheet: Any, stream: IO[bytes], name: str) -> Iterator[tuple[int, list[str]]]:
    """Formulas are read first, so that one whose result was never stored cannot pass as empty."""
    rows, results = _values(sheet), None
    while True:
        with _damage_reported(name):
            batch = [row for _, row in zip(range(1000), rows, strict=False)]
            for index, (number, cells) in enumerate(batch):
                if any(map(_is_formula, cells)):
                    results = results or _values(
                        openpyxl.load_workbook(stream, read_only=True, data_only=True)[sheet.title]
                    )
                    stored = next(values for at, values in results if at == number)
                    batch[index] = (
                        number,
                        tuple(a if b is None else b for a, b in zip(cells, stored, strict=True)),
                    )
        if not batch:
            return
        if batch[-1][0] > _MAX_ROWS:
            raise InputError(
                f"{name} has rows beyond the {_MAX_ROWS:,} that a sheet can hold; save it as CSV"
            )
        for number, cells in batch:
            texts = ["" if cell is None else spelt(cell) for cell in cells]
            if "".join(texts).strip():
                yield number, texts


def _is_formula(cell: object) -> bool:
    return cell.startswith("=") if isinstance(cell, str) else hasattr(cell, "ref")
