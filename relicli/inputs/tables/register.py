"""A table with a row for each item, such as a register of assets, as plain text."""

from collections.abc import Iterable
from contextlib import suppress
from decimal import Decimal
from itertools import islice
from typing import NamedTuple

from relicli.errors import InputError
from relicli.evidence import FileEvidence
from relicli.inputs.files import open_data
from relicli.inputs.foreign import refuse_unless_table
from relicli.inputs.layout import AS_FOUND
from relicli.inputs.node import Node
from relicli.inputs.numbers import BadValue, spelt, split_number
from relicli.inputs.reading import Reading
from relicli.inputs.tables.column import OTHER_MARK, TableColumn, marks_shown
from relicli.inputs.tables.delimited import Row
from relicli.inputs.tables.headers import Header
from relicli.inputs.tables.schema import schema_as_given
from relicli.inputs.tables.totals import is_labelled_total
from relicli.inputs.words import Percentage, is_number


class Register(NamedTuple):
    headers: list[Header]
    rows: list[Row]  # each with its number in the file, and a cell for each header
    evidence: FileEvidence  # with every column unused, until the caller says otherwise


def read_register(
    path: str, names: Iterable[str], named_at: Node, reading: Reading, most: int
) -> Register:
    """The header is known by the `names` that it may hold. Over `most` rows are refused."""
    with open_data(path, named_at) as file:
        refuse_unless_table(file.stream, file.name)
        schema = schema_as_given(file, AS_FOUND, (), names, reading)
        rows = list(islice(schema.rows(reading), most + 1))
    if len(rows) > most:
        raise InputError(f"{file.name} is over the limit of {most:,} rows; split it")
    if len(rows) > 1 and is_labelled_total(rows[-1]):
        reading.note(f"{file.name}: row {rows.pop()[0]} is a row of sums, and was left out")
    columns = [column.over(rows) for column in schema.table.columns]
    cells = zip(*map(_plain_cells, columns), strict=True)
    rows = [(number, list(plain)) for (number, _), plain in zip(rows, cells, strict=True)]
    return Register([column.header for column in columns], rows, schema.evidence(len(rows)))


def _plain_cells(column: TableColumn) -> list[str]:
    """Numbers with a decimal point, times the header's scale. Other cells stay as they are."""
    shown = marks_shown(filter(is_number, column.cells))
    mark, scale = shown.pop() if len(shown) == 1 else "", Decimal(f"{column.header.scale:.15g}")

    def plain(cell: str) -> str:
        if isinstance(cell, Percentage):
            return f"{spelt((Decimal(f'{float(cell):.15g}') * 100).normalize() + 0)}%"
        if scale != 1 or (mark and "," in cell) or (mark == "," and "." in cell):
            with suppress(BadValue):
                number, rest = split_number(cell, decimal_marks=mark, group_marks=OTHER_MARK[mark])
                if rest in ("", "%"):
                    return spelt(number * scale) + rest
        return cell.strip()

    return [plain(cells[column.at]) for _, cells in column.rows]
