"""The rows of a table held in memory, without limits and sums, and its columns of numbers."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import chain, islice

from relicli.errors import InputError, quoted
from relicli.inputs.numbers import TWO_READINGS, BadValue, plain_number, tidy
from relicli.inputs.tables.column import OTHER_MARK, TableColumn, mark_shown
from relicli.inputs.tables.counts import DECIMAL_MARKS, count_reader, either_mark
from relicli.inputs.tables.delimited import Row, in_blocks
from relicli.inputs.tables.headers import is_unit
from relicli.inputs.tables.roles import QUANTITY, UNIT
from relicli.inputs.tables.schema import Schema
from relicli.inputs.tables.search import is_name
from relicli.inputs.tables.totals import END_ROWS, TotalsRule
from relicli.inputs.words import is_number, word

MAX_VALUES = 2_000_000

_SIMPLE = re.compile(r"-?[0-9]{1,20}(?:\.[0-9]{1,30})?")
_LIMIT = re.compile(
    r"[lu][sct]l|[ou][gt]w|(spec\.? ?)?(lower|upper|low|high|lo|hi|min|max)[ ._-]*"
    r"((spec\w*|tol\w*|control)[ ._-]*)?(limit|lim|spec|tol\w*)"
    r"|(limit|spec)[ _-]?(lo|hi|min|max)\w*|limits?|spec|tolerance"
)
# Alone, each of these may be a name or a condition.
_FIGURE = re.compile(r"min|max|sd|sigma|std|count|range|[cp]pk?|nominal|nom|target")


def with_unit(schema: Schema, values: TableColumn) -> Schema:
    """A column `unit` may as well number the units, or name them A, B and C."""

    def holds_units(column: TableColumn) -> bool:
        texts = set(map(tidy, column.cells))
        known = set(filter(is_unit, texts))
        return bool(known) and (known == texts or any(len(t) > 1 or t == "V" for t in known))

    schema = schema.taking(UNIT._replace(fits=holds_units))
    beside = next((column for column in schema.free if column.at == values.at + 1), None)
    if beside and schema.is_open("unit") and holds_units(beside):
        # V and mV are units under any header. Single letters may be grades or states.
        are_units = all(map(is_unit, beside.cells)) and max(map(len, beside.cells)) > 1
        if are_units or beside.mentions("unit", "units"):
            return schema.having("unit", beside)
    return schema


class HeldRows:
    """The rows that hold data, given the column that they are read for."""

    def __init__(self, schema: Schema, main: TableColumn) -> None:
        self.schema = schema
        rows = list(islice(schema.rows(), MAX_VALUES + 1))
        if len(rows) > MAX_VALUES:
            raise InputError(
                f"{schema.name} is over the limit of {MAX_VALUES:,} rows of data; take a sample"
            )
        limits = self._limits(rows[:END_ROWS] + rows[END_ROWS:][-END_ROWS:], main)
        blocks = in_blocks(row for row in rows if row[0] not in limits)
        self.rows = list(chain.from_iterable(TotalsRule(schema).refused_in(blocks)))

    def _limits(self, ends: list[Row], main: TableColumn) -> set[int]:
        """Rows that a label, found nowhere else, marks as limits or as figures of the data."""
        schema = self.schema
        beside = schema.table.columns[: main.at] or schema.table.columns[1:2]
        labels = {
            number: (column, cells[column.at])
            for number, cells in ([] if "total" in schema.settings else ends)
            for column in reversed(beside)
            if cells[column.at].strip()
        }
        texts = {
            row: word(cell).partition("(")[0].strip(":. ") for row, (_, cell) in labels.items()
        }
        times = Counter(texts.values())
        limits = [row for row, text in texts.items() if _LIMIT.fullmatch(text) and times[text] < 3]
        figures = [n for n, text in texts.items() if _FIGURE.fullmatch(text) and times[text] < 2]
        found = sorted(limits + figures)
        names = ", ".join(quoted(labels[row][1]) for row in found)
        drop = " ".join(schema.to_drop(*labels[row]) for row in found)
        if not limits and len(figures) == 1:
            keep = schema.to_type("total", "none")
            remedy = f"if it is one, give {keep}, and otherwise {drop}"
            place = f"{schema.name}, row {found[0]}"
            schema.reading.warn(f"{place}: {names} was read as one more value; {remedy}")
            return set()
        if found:
            schema.warn(f"the rows {names} are no data, and were left out; if so, give {drop}")
        return set(found)

    def groups(self) -> dict[str, list[int]]:
        """The indices of each group's rows, or of all of them under ''."""
        by = self.schema.by
        found: dict[str, list[int]] = {} if by else {"": list(range(len(self.rows)))}
        for index, label in enumerate(map(by.group_of, self.cells(by)) if by else ()):
            found.setdefault(label, []).append(index)
        for indices in found.values():
            self._refuse_mixture(indices)
        return found

    def _refuse_mixture(self, indices: Sequence[int]) -> None:
        """Rows about different things, such as a voltage and a current, are not one sample."""
        schema = self.schema
        for column in schema.named(QUANTITY.doubtful):
            cells = dict.fromkeys(self.rows[index][1][column.at] for index in indices)
            kinds = list(dict.fromkeys(map(word, cells)))
            are_names = not any(map(is_number, kinds[:20])) and all(kinds)
            if 1 < len(kinds) <= len(indices) / 2 and are_names:
                raise schema.question(
                    f"{column.title} holds {quoted(kinds[0])} and {quoted(kinds[1])}, which may be "
                    "different things",
                    f"pick one with {schema.to_keep(column, kinds[0])}, or "
                    + schema.if_unused(column),
                )

    def cells(self, column: TableColumn) -> list[str]:
        cells = (cells[column.at] for _, cells in self.rows)
        return [cell.strip() if cell.isascii() else tidy(cell) for cell in cells]

    def error(self, index: int, column: TableColumn, text: str) -> InputError:
        return column.error(self.rows[index][0], text)

    def fault(self, index: int, column: TableColumn, text: str) -> InputError:
        """An error whose text follows the cell."""
        return self.error(index, column, f"{quoted(self.rows[index][1][column.at].strip())} {text}")

    def counts(self, role: str) -> list[int]:
        return list(map(count_reader(self.schema, role), self.rows))

    def numbers(self, column: TableColumn, cells: list[str]) -> list[float]:
        """Of the column's cells, as the caller has prepared them."""
        if unit := column.cell_unit:
            cells = [cell.removesuffix(unit).strip() for cell in cells]
        mark = self._decimal_mark(cells)
        if mark == "." and all(map(_SIMPLE.fullmatch, cells)):
            return list(map(float, cells))
        values: list[float] = []
        try:
            values.extend(_number(cell, mark) for cell in cells)
        except BadValue as problem:
            remedy = self._remedy(column, len(values))
            raise self.error(len(values), column, f"{problem}; {remedy}") from None
        return values

    def _remedy(self, column: TableColumn, index: int) -> str:
        schema, cell = self.schema, self.rows[index][1][column.at].strip()
        if TWO_READINGS.fullmatch(cell):
            return f"or {either_mark(schema)}"
        drop = schema.to_drop(column, cell)
        remedy = f"if it tells nothing of the unit, leave the row out with {drop}"
        role = "value" if "value" in schema else "time"
        if index or not cell[:1].isalpha() or schema.is_given(role) or is_name(column.header.text):
            return remedy
        return f"if this row is the header, give {schema.to_type(role, cell)}; {remedy}"

    def _decimal_mark(self, cells: Sequence[str]) -> str:
        """The mark that is decimal in cells like 1.234 or 1,234, by the rest of the column."""
        schema, delimiter = self.schema, self.schema.table.delimiter
        doubtful = {cell[-4] for cell in filter(TWO_READINGS.fullmatch, cells)}
        if not doubtful or "decimal" in schema.settings:
            return DECIMAL_MARKS[schema.settings.get("decimal", "point")]
        if (shown := mark_shown(cells)) is not None:
            return shown
        has_whole = any(cell.lstrip("+-").isdigit() for cell in cells)
        if doubtful == {"."} and (delimiter == "," or not has_whole):
            return "."
        all_grouped = has_whole and not any(re.search("[0-9]{4}", cell) for cell in cells)
        is_decimal, groups = delimiter == ";" and not has_whole, delimiter == "," and all_grouped
        if doubtful != {","} or not (is_decimal or groups):  # which is as in 553, "1,512"
            return ""
        schema.warn(
            f"the comma in {next(filter(TWO_READINGS.fullmatch, cells))} was read "
            f"as {'a decimal mark' if is_decimal else 'marking thousands'}; if that is right, give "
            + schema.to_type("decimal", "comma" if is_decimal else "point")
        )
        return "," if is_decimal else "."

    def scale(self, column: TableColumn) -> float:
        """What its numbers are multiplied by: as the user says, or else as its header does."""
        if not (text := self.schema.settings.get("scale")):
            return column.header.scale
        if not is_number(text) or TWO_READINGS.fullmatch(text) or not plain_number(text) > 0:
            problem = f"{quoted(text)} is no scale; give a number above 0, such as 1000"
            raise self.schema.named_at.error(problem)
        return float(plain_number(text))


def _number(cell: str, mark: str) -> float:
    if mark == "." and _SIMPLE.fullmatch(cell):
        return float(cell)
    if not cell:
        raise BadValue("the cell is empty; fill it in")
    if cell[0] in "<>≤≥" or cell[-1] == "+":
        raise BadValue(f"{quoted(cell)} is a limit, not a value; only exact values can be read")
    return float(plain_number(cell, decimal_marks=mark, group_marks=OTHER_MARK[mark]))
