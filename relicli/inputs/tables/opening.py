"""From a file to its columns and a stream of rows. Each line is a title, header, units or data."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import chain, islice
from operator import itemgetter
from typing import NamedTuple

from relicli.errors import InputError, quoted, suggestion
from relicli.inputs.fields import folded
from relicli.inputs.files import ZIP, DataFile, as_text, peek
from relicli.inputs.numbers import tidy
from relicli.inputs.reading import Reading
from relicli.inputs.tables.column import HEAD, TableColumn
from relicli.inputs.tables.delimited import SPACES, TITLE_ROWS, Row, in_blocks, text_rows
from relicli.inputs.tables.headers import Header, header_of
from relicli.inputs.tables.search import NO_HEADER, Clues, holds_units
from relicli.inputs.words import FAILED, NO_PASS, are_alike, is_number, word

_UNIT_ROWS = 10  # a row that is labelled as the units stands among so many
_FORMATS = {"": "xlsx", "\t": "TSV", SPACES: "text"}


class OpenTable(NamedTuple):
    file: DataFile
    format: str
    delimiter: str  # empty unless it is text
    titles: list[str]  # the lines above the header
    columns: list[TableColumn]
    rows: Iterator[Row]  # each with a cell for every column


def open_table(file: DataFile, clues: Clues, reading: Reading, sheet: str = "") -> OpenTable:
    delimiter, names = "", file.table.names if file.table else None
    if file.table:
        rows: Iterator[Row] = enumerate(map(list, file.table.rows), start=1)
    elif peek(file.stream, 4) == ZIP:
        rows = _workbook_rows(file, clues, reading, sheet)
    else:
        has_columns = any(re.match(r"[2-9]($|[:,])", text) for text in clues.given)
        text = as_text(file.stream, file.name, reading)
        rows, delimiter = text_rows(text, file.name, clues.find, has_columns=has_columns)
    format = "Python" if file.table else _FORMATS.get(delimiter, "CSV")
    if sheet and format != "xlsx":
        raise InputError(f"{file.name} is no workbook, and has no sheets; leave out sheet={sheet}")
    if not (top := list(islice(rows, TITLE_ROWS))):
        raise InputError(f"{file.name} is empty; check that the export worked")
    if names:
        titles, headers = [], list(map(header_of, names))
    else:
        at = clues.find(top)[1]
        titles = [" ".join(cells).strip()[:200] for _, cells in top[: max(at, 0)]]
        headers, top = _headers(top, at, clues, delimiter, file.name, reading)
    square = partial(_squared, width=len(headers), delimiter=delimiter, name=file.name)
    body = chain.from_iterable(map(square, in_blocks(chain(top, rows))))
    head = list(islice(body, HEAD))
    columns = [TableColumn(file, headers, at, head) for at in range(len(headers))]
    return OpenTable(file, format, delimiter, titles, columns, chain(head, body))


def _headers(
    top: list[Row], at: int, clues: Clues, delimiter: str, name: str, reading: Reading
) -> tuple[list[Header], list[Row]]:
    """With their units, and the rows of data below them."""
    body = top[at + 1 :]
    if at == NO_HEADER:
        if clues.given and not any(map(is_number, top[0][1])):
            reading.note(f"{name}: row {top[0][0]} was read as data, not as a header")
        ends = (i for _, cells in top for i, cell in enumerate(cells) if cell.strip())
        return [header_of("")] * (max(ends, default=0) + 1), body
    if at:
        _pass_over_titles(top, at, name, reading)
    headers = list(map(header_of, top[at][1]))
    while len(headers) > 1 and not headers[-1].text:
        headers.pop()
    row_names = [cells[0] for _, cells in body if len(cells) == len(headers) + 1]
    runs = ([str(first + n) for n in range(len(body))] for first in (0, 1))
    if delimiter.isspace() and body and row_names in runs:
        headers.insert(0, header_of(""))  # R and pandas print no header over the rows' numbers
    for index, (number, cells) in enumerate(body[:_UNIT_ROWS]):
        is_labelled = word(cells[0]).strip(":") in ("unit", "units")
        if (is_labelled or not index) and _are_units(cells, headers, body[index + 1 :]):
            reading.note(f"{name}: row {number} was taken for units, not data")
            units = [tidy(cell).strip("()[] -=_:") for cell in cells] + [""] * len(headers)
            headers = list(map(Header.in_unit, headers, units))
            del body[index]
            break
    return headers, body


def _are_units(cells: list[str], headers: list[Header], below: list[Row]) -> bool:
    """F is a unit over numbers, and else a failure. H under `output (V)` is a value gone wrong."""
    filled = [at for at, cell in enumerate(cells[: len(headers)]) if cell.strip()]
    unclear = [at for at in filled if len(cells[at]) > 1 or headers[at].unit in ("", cells[at])]
    under = (row[at] for _, row in below[:_UNIT_ROWS] for at in unclear if at < len(row))
    is_ruling = len(headers) > 1 and not "".join(cells).strip("-=_: ")
    return bool(filled and is_ruling) or (holds_units(cells) and any(map(is_number, under)))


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
        extra = set(map(word, set(cells[width:]))) - {""}
        problem = ""
        if extra and (delimiter in (",", SPACES) or extra & NO_PASS):
            remedy = ", or put quotes round a value that holds the delimiter" if delimiter else ""
            problem = f"more cells than the header; give each column a header{remedy}"
        elif delimiter == SPACES and len(cells) < width:
            problem = "too few cells, and spaces do not show which is missing; write - for it"
        if problem:
            line = quoted((delimiter or " ").join(cells))
            raise InputError(f"{name}, row {number}: {line} has {problem}")
        cells.extend([""] * (width - len(cells)))
    return rows


def _workbook_rows(file: DataFile, clues: Clues, reading: Reading, sheet: str) -> Iterator[Row]:
    from relicli.inputs.tables.workbook import sheets  # openpyxl is slow to import

    rests = sheets(file.stream, file.name, reading)
    if sheet:
        if not (named := [title for title in rests if folded(title) == folded(sheet)]):
            hint = suggestion(sheet, rests)
            raise InputError(f"{file.name} has no sheet {quoted(sheet)}; {hint}")
        return rests[named[0]]
    tops = {title: top for title, rows in rests.items() if (top := list(islice(rows, TITLE_ROWS)))}
    if not tops:
        return iter(())
    ranks = {title: clues.rank(top) for title, top in tops.items()}
    title = max(ranks, key=ranks.__getitem__)
    others, last = [other for other in tops if other != title], tops[title][-1][1]
    # A sheet may go on where another ends, under other headers or none.
    alike = [o for o in others if len(row := tops[o][-1][1]) == len(last) and are_alike(row, last)]
    tables = [other for other in others if any(ranks[other][:2])]
    ties = [other for other in others if ranks[other] == ranks[title] and any(ranks[other])]
    remedy = file.spell("columns", "sheet", title)
    if rivals := ties or [other for other in tables if other in alike]:
        titles = ", ".join(map(quoted, [title, *rivals]))
        raise InputError(
            f"{file.name}: the sheets {titles} all hold such a table; name one, as in {remedy}"
        )
    if others:
        cells = (cell for other in others for _, row in tops[other] for cell in row)
        text = f"{file.name}: only the sheet {quoted(title)} was read"
        if alike or tables or NO_PASS & set(map(word, cells)):
            reading.warn(f"{text}; if the others have no bearing, give {remedy}")
        else:
            reading.note(text)
    return chain(tops[title], rests[title])
