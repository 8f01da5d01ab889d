"""The numbers in a column: their decimal mark, their scale, and which of them are counts."""

import re
from collections.abc import Callable, Iterable

from relicli.errors import quoted
from relicli.inputs.numbers import TWO_READINGS, BadValue, plain_number
from relicli.inputs.tables.column import TableColumn, count_in
from relicli.inputs.tables.delimited import Row
from relicli.inputs.tables.schema import Schema
from relicli.inputs.tables.search import is_name
from relicli.inputs.words import is_number, without_signs

OTHER_MARK = {".": ",", ",": ".", "": ""}
_MARKS = {"point": ".", "comma": ","}
_SIMPLE = re.compile(r"-?[0-9]{1,20}(?:\.[0-9]{1,30})?")


def mark_shown(cells: Iterable[str]) -> str | None:
    """The decimal mark that 0.5 or 1.234,5 shows, and 1.234 does not. Empty if both are shown."""
    shown = set()
    for cell in filter(is_number, {cell for cell in cells if not cell.isdigit()}):
        if (at := max(cell.rfind("."), cell.rfind(","))) >= 0 and not TWO_READINGS.fullmatch(cell):
            is_repeated = cell.count(cell[at]) > 1  # and so separates thousands
            shown.add(OTHER_MARK[cell[at]] if is_repeated else cell[at])
    return "" if len(shown) > 1 else min(shown, default=None)


def count_reader(schema: Schema, role: str) -> Callable[[Row], int]:
    """A row's count, or 1 if no column has the role. Other numbers show what 1.000 means."""
    if not (column := schema.get(role)):
        return lambda _: 1
    if column.mentions("%", "percent", "pct", "ppm"):
        raise schema.question(
            f"{column} holds shares, not counts", f"name the counts with {schema.option(role)}"
        )
    if column.header.scale != 1 and scale_of(schema, column) != 1:
        raise schema.question(
            f"{column} has a scale of {column.header.scale:g}, and a count must be exact",
            f"to take the counts as they stand, give {schema.option('scale', '1')}",
        )
    shown = mark_shown(cell for each in schema.columns.values() for cell in each.cells)
    mark = _MARKS.get(schema.settings.get("decimal", ""), shown or "")

    def count(row: Row) -> int:
        try:
            return count_in(cell := row[1][column.at].strip(), mark)
        except BadValue as problem:
            remedy = f"leave the row out with {column.dropping(cell)}"
            remedy += f", or if these are no counts, give {schema.option(role, 'none')}"
            remedy = _mark_for(schema, cell) or f"or {remedy}"
            raise column.error(row, f"{problem}, {remedy}") from None

    return count


def counts_of(schema: Schema, role: str) -> list[int]:
    return list(map(count_reader(schema, role), schema.rows))


def numbers_of(schema: Schema, column: TableColumn, cells: list[str]) -> list[float]:
    """Of the column's cells, as the caller has prepared them."""
    if unit := column.cell_unit:
        cells = [cell.removesuffix(unit).strip() for cell in cells]
    mark = _decimal_mark(schema, cells)
    values: list[float] = []
    try:
        values.extend(_number(cell, mark) for cell in cells)
    except BadValue as problem:
        row, cell = column.rows[len(values)], column.texts[len(values)]
        remedy = f"if it tells nothing of the unit, leave the row out with {column.dropping(cell)}"
        role = "value" if "value" in schema else "time"
        if role == "time" and cell != without_signs(cell):
            meaning = "+ or > marks a unit that still ran, and < an earlier failure"
            remedy = f"if {meaning}, give {schema.option('signs', 'censored')}; {remedy}"
        elif not (values or schema.is_given(role)) and _may_be_header(column):
            remedy = f"if this row is the header, give {schema.option(role, cell)}; {remedy}"
        raise column.error(row, f"{problem}; {_mark_for(schema, cell) or remedy}") from None
    return values


def _may_be_header(column: TableColumn) -> bool:
    """Of its first row, if that holds no other value and the line above may be a title."""
    others = (cell for at, cell in enumerate(column.rows[0][1]) if at != column.at)
    return bool(column.texts[0]) and not (is_name(column.name) or re.search(r"\d", "".join(others)))


def _number(cell: str, mark: str) -> float:
    if mark == "." and _SIMPLE.fullmatch(cell):
        return float(cell)
    if not cell:
        raise BadValue("the cell is empty; fill it in")
    if cell != without_signs(cell):
        raise BadValue(f"{quoted(cell)} is a limit, not an exact value")
    return float(plain_number(cell, decimal_marks=mark, group_marks=OTHER_MARK[mark]))


def _mark_for(schema: Schema, cell: str) -> str:
    """The remedy for a cell that can be read in two ways."""
    ways = " or ".join(schema.option("decimal", mark) for mark in _MARKS)
    return f"or give {ways}" if TWO_READINGS.fullmatch(cell) else ""


def _decimal_mark(schema: Schema, cells: list[str]) -> str:
    """The mark that is decimal in cells like 1.234 or 1,234, by the rest of the column."""
    doubtful, delimiter = list(filter(TWO_READINGS.fullmatch, cells)), schema.table.delimiter
    if not doubtful or "decimal" in schema.settings:
        return _MARKS[schema.settings.get("decimal", "point")]
    if (shown := mark_shown(cells)) is not None:
        return shown
    marks = {cell[-4] for cell in doubtful}
    has_whole = any(cell.lstrip("+-").isdigit() for cell in cells)
    if marks == {"."} and (delimiter == "," or not has_whole):
        return "."
    all_grouped = has_whole and not any(re.search("[0-9]{4}", cell) for cell in cells)
    is_decimal, groups = delimiter == ";" and not has_whole, delimiter == "," and all_grouped
    if marks != {","} or not (is_decimal or groups):  # which is as in 553, "1,512"
        return ""
    meaning, mark = ("a decimal mark", "comma") if is_decimal else ("marking thousands", "point")
    remedy = f"if that is right, give {schema.option('decimal', mark)}"
    schema.warn(f"the comma in {doubtful[0]} was read as {meaning}; {remedy}")
    return _MARKS[mark]


def scale_of(schema: Schema, column: TableColumn) -> float:
    """What its numbers are multiplied by: as the user says, or else as its header does."""
    if not (text := schema.settings.get("scale")):
        return column.header.scale
    if not is_number(text) or TWO_READINGS.fullmatch(text) or not plain_number(text) > 0:
        problem = f"{quoted(text)} is no scale; give a number above 0, such as 1000"
        raise schema.named_at.error(problem)
    return float(plain_number(text))
