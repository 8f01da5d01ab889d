"""The one table reader: CSV, TSV and xlsx, as people really save them. Rows are streamed."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, islice
from typing import IO, NamedTuple

from relicli.errors import InputError, quoted, suggestion
from relicli.inputs.fields import key_name
from relicli.inputs.files import ZIP, as_text, peek
from relicli.inputs.node import Reading
from relicli.inputs.numbers import tidy
from relicli.inputs.units import HOURS_IN

Row = tuple[int, list[str]]  # its number, as an editor or a spreadsheet shows it, and its cells
# Given the first rows that are not empty, the index of the header among them, if there is one.
# An index of −1 says that the table starts at once, without a header.
HeaderFinder = Callable[[Sequence[Row]], int | None]

_DELIMITERS = ",;\t|"
_HEAD = 60  # the header is looked for in so many lines
_LONGEST_LINE = 1 << 20
_SUMMARY = re.compile(
    r"\s*((grand |sub)?totals?|sum(me)?|mean|average|median|m(in|ax)imum|"
    r"st(andar)?d?\.? ?dev(iation|\.)?|mittelwert|moyenne|итого|среднее)\s*:?\s*",
    re.I,
)
_UNIT = re.compile(r"(.+?)\s*(?:[(\[]\s*(.*?)\s*[)\]]|[,/]\s*(\S+))")


class Header(NamedTuple):
    text: str
    name: str
    unit: str

    @classmethod
    def of(cls, cell: str) -> "Header":
        """`Time (h)`, `time, days` and `time_h` are all the column time, with a unit."""
        text = " ".join(tidy(cell).split())[:200]
        if match := _UNIT.fullmatch(text):
            return cls(text, key_name(match[1]), match[2] or match[3] or "")
        name, _, last = key_name(text).rpartition("_")
        if name and last in HOURS_IN and (last == "h" or len(last) > 1):
            return cls(text, name.removesuffix("_in"), last)
        return cls(text, key_name(text.rstrip("?:*")), "")

    def answers_to(self, name: str) -> bool:
        return key_name(name) in (self.name, key_name(self.text))


@dataclass
class Table:
    name: str
    headers: list[Header]
    rows: Iterator[Row]  # never empty ones, and as long as the header at least
    delimiter: str  # empty for a workbook

    def find(self, name: str) -> int | None:
        exact = [
            i for i, header in enumerate(self.headers) if key_name(header.text) == key_name(name)
        ]
        found = exact or [i for i, header in enumerate(self.headers) if header.answers_to(name)]
        if len(found) > 1:
            raise InputError(
                f"{self.name}: {len(found)} columns are named {quoted(name)}; rename all but one"
            )
        return found[0] if found else None

    def first_of(self, *names: str) -> int | None:
        return next((column for column in map(self.find, names) if column is not None), None)

    def warn_of_quantities(self, reading: Reading, remedy: str, *more_names: str) -> None:
        """Where each row is taken for one, a column that says how many it stands for matters."""
        if (column := self.first_of("count", "quantity", "qty", *more_names)) is not None:
            header = quoted(self.headers[column].text)
            reading.warn(f"{self.name}: each row counts once, and {header} was not read; {remedy}")

    def column(self, name: str, purpose: str) -> int:
        if (index := self.find(name)) is None:
            found = (header.text for header in self.headers if header.text)
            hint = suggestion(name, found, lead="the header holds")
            raise InputError(f"{self.name}: there is no column {quoted(name)} ({purpose}); {hint}")
        return index

    def refuse_summary(self, row: int, cells: list[str]) -> None:
        """A row of sums would be read as one more measurement, or count every test twice."""
        if label := next(filter(_SUMMARY.fullmatch, cells), None):
            raise InputError(
                f"{self.name}, row {row}: {quoted(label)} marks a row of sums, which is not data; "
                "delete the row"
            )

    def place(self, row: int, column: int) -> str:
        return f"{self.name}, row {row}, column {self.headers[column].text or column + 1}"

    def error(self, row: int, column: int, text: str) -> InputError:
        return InputError(f"{self.place(row, column)}: {text}")


def header_with(*alternatives: Sequence[str]) -> HeaderFinder:
    """The first row that has all the names of one alternative, or else the first name of one."""

    def find(rows: Sequence[Row]) -> int | None:
        headers = [[Header.of(cell) for cell in cells[:1000]] for _, cells in rows]
        for wanted in (alternatives, [names[:1] for names in alternatives]):
            for index, row in enumerate(headers):
                if any(all(any(h.answers_to(n) for h in row) for n in names) for names in wanted):
                    return index
        return None

    return find


def read_table(stream: IO[bytes], name: str, finder: HeaderFinder, reading: Reading) -> Table:
    """Without a header that `finder` knows, the first row is taken for one, for the message."""
    if peek(stream, 4) == ZIP:
        rows, delimiter = _workbook_rows(stream, name, finder, reading), ""
    else:
        rows, delimiter = _text_rows(as_text(stream, name, reading), name, finder)
    head = list(islice(rows, _HEAD))
    if not head:
        raise InputError(f"{name} is empty; check that the export worked")
    at = finder(head) or 0
    if at > 0:
        reading.warn(
            f"{name}: row {head[at][0]} was taken for the header, and what is above it for titles"
        )
    cells = head[at][1] if at >= 0 else [""] * len(head[0][1])
    headers = [Header.of(cell) for cell in cells]
    while len(headers) > 1 and not headers[-1].text:
        headers.pop()
    body = _squared(chain(head[at + 1 :], rows), len(headers), delimiter, name)
    return Table(name, headers, body, delimiter)


def _squared(rows: Iterable[Row], width: int, delimiter: str, name: str) -> Iterator[Row]:
    for row in rows:
        cells = row[1]
        if len(cells) != width:
            if delimiter == "," and "".join(cells[width:]).strip():
                raise InputError(
                    f"{name}, row {row[0]}: {quoted(','.join(cells))} has more cells than the "
                    "header; put quotes round a value that holds a comma"
                )
            cells += [""] * (width - len(cells))
        yield row


def _workbook_rows(
    stream: IO[bytes], name: str, finder: HeaderFinder, reading: Reading
) -> Iterator[Row]:
    from relicli.inputs.workbook import sheets  # openpyxl is slow to import

    heads = [(title, list(islice(rows, _HEAD)), rows) for title, rows in sheets(stream, name)]
    filled = [sheet for sheet in heads if sheet[1]]
    fitting = [sheet for sheet in filled if finder(sheet[1]) is not None]
    if len(fitting) > 1:
        titles = ", ".join(quoted(title) for title, _, _ in fitting)
        raise InputError(
            f"{name}: the sheets {titles} all hold such a table; save the one you mean alone"
        )
    if not filled:
        return iter(())
    title, head, rest = (fitting or filled)[0]
    if len(filled) > 1:
        reading.warn(f"{name}: only the sheet {quoted(title)} was read")
    return chain(head, rest)


def _text_rows(text: IO[str], name: str, finder: HeaderFinder) -> tuple[Iterator[Row], str]:
    lines = _lines(text, name)
    head = list(islice(lines, _HEAD))
    declared = re.fullmatch(r'"?sep=([^"\r\n ])"?[,;]*\s*', "".join(head[:1]), re.I)
    if declared:
        head[0], delimiter = "\n", declared[1]
    else:
        delimiter = max(_DELIMITERS, key=lambda candidate: _fitness(head, candidate, finder))
    return _parsed(chain(head, lines), delimiter, name), delimiter


def _lines(text: IO[str], name: str) -> Iterator[str]:
    while line := text.readline(_LONGEST_LINE):
        if len(line) == _LONGEST_LINE:
            raise InputError(
                f"{name}: a line is over the limit of 1 MB; this does not look like a table"
            )
        yield line


def _fitness(head: list[str], delimiter: str, finder: HeaderFinder) -> tuple[bool, int, bool]:
    """The best delimiter shows a header and splits it, and most rows, into the most columns."""
    rows: list[Row] = []
    with suppress(InputError):  # the head may end inside a quoted cell
        rows.extend(_parsed(head, delimiter, ""))
    at = finder(rows) if rows else None
    # With no header to say so, 1,5 is not two cells.
    if not rows or (at == -1 and delimiter == ","):
        return False, 0, False
    header, *body = (len(cells) for _, cells in rows[max(at or 0, 0) :])
    usual = sorted(body)[len(body) // 2] if body else header
    return at is not None, min(header, usual), all(width == header for width in body)


def _parsed(lines: Iterable[str], delimiter: str, name: str) -> Iterator[Row]:
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        for cells in reader:
            if cells and (cells[0].strip() or "".join(cells).strip()):
                yield reader.line_num, cells
    except csv.Error as error:
        raise InputError(
            f"{name}, row {reader.line_num}: not valid CSV ({error}); check the quotes"
        ) from None
