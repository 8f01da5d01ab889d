"""A table with a row for each item, such as a register of assets, as plain text."""

from collections.abc import Iterable
from decimal import Decimal
from itertools import islice
from typing import NamedTuple

from relicli.errors import InputError
from relicli.evidence import FileEvidence
from relicli.inputs.files import open_data
from relicli.inputs.foreign import refuse_unless_table
from relicli.inputs.layout import Layout
from relicli.inputs.node import Node
from relicli.inputs.numbers import BadValue, spelt, split_number
from relicli.inputs.reading import Reading
from relicli.inputs.tables.amounts import OTHER_MARK, mark_shown
from relicli.inputs.tables.column import TableColumn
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
    path: str, names: Iterable[str], named_at: Node, reading: Reading, most: int, layout: Layout
) -> Register:
    """The header is known by the `names` that it may hold. Over `most` rows are refused."""
    with open_data(path, named_at) as file:
        refuse_unless_table(file.stream, file.name)
        schema = schema_as_given(file, layout, (), names, reading)
        rows = list(islice(schema.streamed(), most + 1))
    if len(rows) > most:
        raise InputError(f"{file.name} is over the limit of {most:,} rows; split it")
    if len(rows) > 1 and is_labelled_total(rows[-1]):
        schema.note(f"row {rows.pop()[0]} is a row of sums, and was left out")
    columns = schema.over(rows).table.columns
    mark = mark_shown(cell.rstrip("%") for column in columns for cell in column.texts) or ""
    cells = zip(*(_plain_cells(column, mark) for column in columns), strict=True)
    rows = [(number, list(plain)) for (number, _), plain in zip(rows, cells, strict=True)]
    return Register([column.header for column in columns], rows, schema.evidence(len(rows)))


def _plain_cells(column: TableColumn, table_mark: str) -> list[str]:
    """Numbers with a decimal point, times the header's scale. Other cells stay as they are."""
    mark = mark_shown(column.texts) or table_mark
    has_whole = any(map(str.isdigit, column.texts))
    scale = Decimal(f"{column.header.scale:.15g}")

    def plain(row: Row, cell: str) -> str:
        if isinstance(cell, Percentage):
            return f"{spelt(Decimal(f'{100 * float(cell):.14g}'))}%"
        is_foreign = "," in cell or ("." in cell and mark != "." and (mark or has_whole))
        is_figure = is_number(cell.rstrip("% "))
        if scale != 1 and cell.strip() and not is_figure:
            return f"{cell.strip()} (times {scale})"  # which no input takes for a plain value
        if not (is_figure and (is_foreign or scale != 1)):
            return cell.strip()
        try:
            number, sign = split_number(
                cell, decimal_marks=mark or "." * (not has_whole), group_marks=OTHER_MARK[mark]
            )
        except BadValue as problem:
            raise column.error(row, str(problem)) from None
        return spelt(number * scale) + sign

    return [plain(row, row[1][column.at]) for row in column.rows]
