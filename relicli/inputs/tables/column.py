"""One column of a table, and what its first cells look like."""

import re
from collections.abc import Callable, Container, Iterable
from functools import cached_property
from itertools import pairwise

from relicli.errors import InputError, quoted
from relicli.inputs.dates import moment_of
from relicli.inputs.numbers import TWO_READINGS, BadValue, whole_number
from relicli.inputs.tables.delimited import Row
from relicli.inputs.tables.headers import AGE_UNITS, Header, is_unit
from relicli.inputs.words import DURATION, Uncalculated, comparable, is_number, number_in, word

MAX_GROUPS = 1000
OTHER_MARK = {".": ",", ",": ".", "": ""}


def count_in(cell: str, decimal_mark: str = "") -> int:
    """1.000 is one if the point is known to be the decimal mark."""
    is_plain = cell.isascii() and cell.isdigit() and len(cell) < 19
    value = int(cell) if is_plain else whole_number(cell, decimal_mark)
    if not 0 <= value < 10**30:
        raise BadValue(f"{quoted(cell)} is out of range; a count runs from 0 to 1e30")
    return value


def mark_shown(cells: Iterable[str]) -> str | None:
    """The decimal mark that 0.5 or 1.234,5 shows, and 1.234 does not. Empty if both are shown."""
    shown = set()
    for cell in filter(is_number, {cell for cell in cells if not cell.isdigit()}):
        if (at := max(cell.rfind("."), cell.rfind(","))) >= 0 and not TWO_READINGS.fullmatch(cell):
            is_repeated = cell.count(cell[at]) > 1  # and so separates thousands
            shown.add(OTHER_MARK[cell[at]] if is_repeated else cell[at])
    return "" if len(shown) > 1 else min(shown, default=None)


class TableColumn:
    """`rows` are those that it is judged by."""

    def __init__(self, file: str, at: int, header: Header, rows: list[Row]) -> None:
        self.file, self.at, self.header, self.rows = file, at, header, rows
        self.name = header.text or f"column {at + 1}"
        self.title = quoted(self.name)
        self._labels: dict[object, str] = {}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, TableColumn) and self.at == other.at

    def __hash__(self) -> int:
        return self.at

    def over(self, rows: list[Row]) -> "TableColumn":
        return TableColumn(self.file, self.at, self.header, rows)

    def place(self, row: int | None = None) -> str:
        at = f", row {row}" if row else ""
        return f"{self.file}{at}, column {self.header.text or self.at + 1}"

    def error(self, row: int, text: str) -> InputError:
        return InputError(f"{self.place(row)}: {text}")

    def mentions(self, *words: str) -> bool:
        return not self.header.words.isdisjoint(words)

    def group_of(self, cell: str) -> str:
        """Cells that `where` takes for equal are one group, labelled as it was first spelt."""
        if (value := comparable(cell)) not in self._labels:
            if len(self._labels) == MAX_GROUPS:
                raise InputError(
                    f"{self.file}: {self.title} holds more than the limit of {MAX_GROUPS:,} "
                    "groups; split by a column with fewer values"
                )
            self._labels[value] = "(blank)" if value == "" else " ".join(cell.split())
        return self._labels[value]

    def refuse_formulas(self, rows: Iterable[Row]) -> None:
        for number, cells in rows:
            if isinstance(cells[self.at], Uncalculated):
                raise self.error(
                    number,
                    f"the formula {quoted(cells[self.at])} has no stored result, or only a "
                    "placeholder, since the workbook waits to be recalculated; open it in a "
                    "spreadsheet, recalculate and save it",
                )

    @cached_property
    def cells(self) -> list[str]:
        """Without the empty ones."""
        return [cell for _, cells in self.rows if (cell := cells[self.at].strip())]

    @cached_property
    def words(self) -> list[str]:
        """To rest a role on these, they must be the true results of any formulas."""
        self.refuse_formulas(self.rows)
        return list(filter(None, map(word, self.cells)))

    @cached_property
    def numbers(self) -> list[float | None]:
        """One for each row."""
        return [number_in(cells[self.at]) for _, cells in self.rows]

    @cached_property
    def counts(self) -> list[int]:
        """Its cells if most of them are counts, and otherwise nothing."""
        counts = []
        for text in self.words:
            try:
                counts.append(count_in(text, "." if text.endswith(".000") else ""))
            except BadValue:
                continue
        return counts if 2 * len(counts) > len(self.words) and "%" not in self.name else []

    @cached_property
    def cell_unit(self) -> str:
        """The unit after each of its numbers, as in 5.1 V, unless the header denies it."""
        found = (re.fullmatch(r".*\d ?([^\d ]*)", cell) for cell in self.cells)
        units = {match[1] for match in found if match}
        unit = units.pop() if len(units) == 1 else ""
        is_known = is_unit(unit) or unit in AGE_UNITS
        return unit if is_known and self.header.age_unit in ("", unit) else ""

    @property
    def unit(self) -> str:
        """Of the ages in it, wherever it is written."""
        return self.header.age_unit or self.cell_unit

    def is_mostly(self, words: Container[str]) -> bool:
        return 2 * sum(text in words for text in self.words) > len(self.words)

    def reads_as(self, read: Callable[[str], object]) -> bool:
        """Whether `read` makes something of most of its first cells."""
        cells = self.cells[:20]
        return 2 * sum(bool(read(cell)) for cell in cells) > len(cells)

    @property
    def holds_ages(self) -> bool:
        return bool(self.words) and self.reads_as(
            lambda cell: is_number(cell.removesuffix(self.cell_unit)) or DURATION.fullmatch(cell)
        )

    @property
    def holds_dates(self) -> bool:
        return bool(self.words) and self.reads_as(moment_of)

    @property
    def counts_up(self) -> bool:
        """Whether it runs 1, 2, 3 or 0, 1, 2, exactly."""
        size = len(self.counts)
        return size > 1 and self.counts in (list(range(size)), list(range(1, size + 1)))

    @property
    def numbers_the_rows(self) -> bool:
        """Row numbers still show with gaps, after sorting, and where they repeat or start again."""
        values, distinct = self.counts, set(self.counts)
        if len(distinct) < 3:
            return False
        steps = [after - before for before, after in pairwise(values)]
        is_shuffled = len(distinct) == len(values) == max(values) - min(values) + 1
        by_ones = max(steps.count(1), steps.count(-1)) / len(steps)
        return is_shuffled or by_ones >= 0.6 or (len(distinct) > 3 and set(steps) == {0, 1})
