"""The one table reader: CSV, TSV and xlsx, as people really save them. Rows are streamed."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache, partial
from itertools import chain, islice
from operator import itemgetter
from typing import NamedTuple

from relicli.errors import InputError, quoted
from relicli.inputs.fields import key_name
from relicli.inputs.files import ZIP, DataFile, as_text, peek
from relicli.inputs.numbers import tidy
from relicli.inputs.reading import Reading
from relicli.inputs.signs import gist, words_of
from relicli.inputs.tables.delimited import (
    TITLE_ROWS,
    HeaderFinder,
    Row,
    find_header,
    in_blocks,
    text_rows,
)
from relicli.inputs.units import HOURS_IN
from relicli.inputs.words import FAILED, NO_PASS, are_alike, word

_HEAD = 500  # what a column holds is judged by so many rows
_UNIT = re.compile(r"(.+?)\s*(?:[(\[]\s*(.*?)\s*[)\]]|[,/]\s*(\S+))")
# The words of a header such as Qty, No. of units, device count, or a pivot table's Count of ID.
_COUNT = re.compile(
    r"(sum of )?(n|counts?|cnt|qty|quantity)( (of )?(units|items|devices|pieces))?|"
    r"(unit|item|device|piece)s? (count|qty|quantity)|units in group|"
    r"count of (serial|sn|id|result|status)\b.*"
)
SUMMARY = re.compile(
    r"\s*((grand |sub[ -]?)?totals?|sum(me|ma)?|gesamt|[Σ∑]|mean|x̄|x-?bar|"
    r"average|avg\.?|median|m(in|ax)imum|"
    r"st(andar)?d?\.? ?dev(iation|\.)?|mittelwert|moyenne|итого|всего|среднее|合計|合计)\s*:?\s*",
    re.I,
)


class Header(NamedTuple):
    text: str
    name: str
    unit: str
    words: frozenset[str]
    spellings: frozenset[str]

    def answers_to(self, name: str) -> bool:
        return spelling(name) in self.spellings


@lru_cache(maxsize=1024)
def spelling(name: str) -> str:
    """What `Test result`, `test_result` and `TestResult` have in common."""
    return key_name(name).replace("_", "")


@lru_cache(maxsize=4096)
def header_of(cell: str) -> Header:
    """`Time (h)`, `time, days` and `time_h` are all the column time, with a unit.

    `Qty failed` answers to failed, and `No. of units` to count.
    """
    text = " ".join(tidy(cell[:400]).split())[:200]
    name, _, unit = key_name(text).rpartition("_")
    if match := _UNIT.fullmatch(text):
        name, unit = key_name(match[1]), match[2] or match[3] or ""
    elif name and unit in HOURS_IN and (unit == "h" or len(unit) > 1):
        name = name.removesuffix("_in")
    else:
        name, unit = key_name(text.rstrip("?:*")), ""
    words = words_of(text)
    spellings = {spelling(name), spelling(text), "".join(gist(words)) or spelling(text)}
    if _COUNT.fullmatch(" ".join(words)):
        spellings.add("count")
    return Header(text, name, unit, frozenset(words), frozenset(spellings))


class OpenTable(NamedTuple):
    file: DataFile
    format: str
    delimiter: str  # empty for a workbook
    headers: list[Header]
    head: list[Row]  # the first of the rows
    rows: Iterator[Row]  # never empty ones, and as long as the header at least


def header_with(*alternatives: Sequence[str]) -> HeaderFinder:
    """The first row that has all the names of one alternative."""
    wanted = [set(map(spelling, names)) for names in alternatives if names]
    known = set[str]().union(*wanted)

    def find(rows: Sequence[Row]) -> int | None:
        for index, (_, cells) in enumerate(rows):
            present = {name for cell in cells[:1000] for name in header_of(cell).spellings}
            if present & known and any(names <= present for names in wanted):
                return index
        return None

    return find


def read_table(file: DataFile, finders: Sequence[HeaderFinder], reading: Reading) -> OpenTable:
    """The finders come surest first. If none knows a header, the first row is taken for one."""
    if peek(file.stream, 4) == ZIP:
        rows, delimiter = _workbook_rows(file, finders, reading), ""
    else:
        rows, delimiter = text_rows(as_text(file.stream, file.name, reading), file.name, finders)
    top = list(islice(rows, TITLE_ROWS + 1))
    if not top:
        raise InputError(f"{file.name} is empty; check that the export worked")
    at = find_header(top, finders)[1] or 0
    if at > 0:
        _pass_over_titles(top, at, file.name, reading)
    headers = [header_of(cell) for cell in (top[at][1] if at >= 0 else [""] * len(top[0][1]))]
    while len(headers) > 1 and not headers[-1].text:
        headers.pop()
    square = partial(_squared, width=len(headers), delimiter=delimiter, name=file.name)
    body = chain.from_iterable(map(square, in_blocks(chain(top[at + 1 :], rows))))
    head = list(islice(body, _HEAD))
    format = {"": "xlsx", "\t": "TSV"}.get(delimiter, "CSV")
    return OpenTable(file, format, delimiter, headers, head, chain(head, body))


def _pass_over_titles(top: list[Row], at: int, name: str, reading: Reading) -> None:
    """Sorting a sheet with its header leaves data above the header."""
    data = top[at + 1][1] if at + 1 < len(top) else []
    alike = [row for row in top[:at] if len(row[1]) == len(data) and are_alike(row[1], data)]
    for number, cells in alike:
        if not FAILED.isdisjoint(map(word, cells)):
            raise InputError(
                f"{name}, row {number}: a failure stands above the header, which is row "
                f"{top[at][0]}; move the header to the top, or delete what is no data"
            )
    tell = reading.warn if alike else reading.note
    tell(f"{name}: row {top[at][0]} was taken for the header, and what is above it for titles")


def _squared(rows: list[Row], width: int, delimiter: str, name: str) -> list[Row]:
    if set(map(len, map(itemgetter(1), rows))) == {width}:
        return rows
    for number, cells in rows:
        extra = set(map(word, cells[width:])) - {""}
        if extra and (delimiter == "," or extra & NO_PASS):
            remedy = ", or put quotes round a value that holds the delimiter" if delimiter else ""
            raise InputError(
                f"{name}, row {number}: {quoted((delimiter or ' ').join(cells))} has more cells "
                f"than the header; give each column a header{remedy}"
            )
        cells.extend([""] * (width - len(cells)))
    return rows


def _workbook_rows(
    file: DataFile, finders: Sequence[HeaderFinder], reading: Reading
) -> Iterator[Row]:
    from relicli.inputs.tables.workbook import sheets  # openpyxl is slow to import

    rests = sheets(file.stream, file.name, reading)
    tops = {title: top for title, rows in rests.items() if (top := list(islice(rows, TITLE_ROWS)))}
    if not tops:
        return iter(())
    ranks = {title: find_header(top, finders)[0] for title, top in tops.items()}
    title = min(ranks, key=ranks.__getitem__)
    others, last = [other for other in tops if other != title], tops[title][-1][1]
    # A sheet may go on where another ends, under other headers or none.
    alike = [o for o in others if len(row := tops[o][-1][1]) == len(last) and are_alike(row, last)]
    tables = [other for other in others if ranks[other] < len(finders) - 1]  # the last is a guess
    ties = [other for other in others if ranks[other] == ranks[title] < len(finders)]
    if rivals := ties or [other for other in tables if other in alike]:
        titles = ", ".join(map(quoted, [title, *rivals]))
        raise InputError(
            f"{file.name}: the sheets {titles} all hold such a table; save the one you mean alone"
        )
    if others:
        cells = (cell for other in others for _, row in tops[other] for cell in row)
        tell = reading.warn if alike or tables or NO_PASS & set(map(word, cells)) else reading.note
        tell(f"{file.name}: only the sheet {quoted(title)} was read")
    return chain(tops[title], rests[title])
