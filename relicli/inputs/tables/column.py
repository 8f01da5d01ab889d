"""One column of a table: what its cells look like, and what a user types to speak of it."""

import re
from collections.abc import Callable, Container, Iterable
from functools import cached_property
from itertools import pairwise

from relicli.errors import InputError, quoted
from relicli.inputs.dates import moment_of
from relicli.inputs.files import DataFile
from relicli.inputs.numbers import BadValue, tidy, whole_number
from relicli.inputs.tables.delimited import Row
from relicli.inputs.tables.headers import AGE_UNITS, Header, header_of, is_unit, positions
from relicli.inputs.words import (
    DURATION,
    Uncalculated,
    comparable,
    is_number,
    number_in,
    without_signs,
    word,
)

HEAD = 500  # what a column holds is judged by so many rows
MAX_GROUPS = 1000


def count_in(cell: str, decimal_mark: str = "") -> int:
    """1.000 is one if the point is known to be the decimal mark."""
    is_plain = cell.isascii() and cell.isdigit() and len(cell) < 19
    value = int(cell) if is_plain else whole_number(cell, decimal_mark)
    if not 0 <= value < 10**30:
        raise BadValue(f"{quoted(cell)} is out of range; a count runs from 0 to 1e30")
    return value


class TableColumn:
    """It prints as its name in quotes. What it holds is judged by the first of its rows."""

    def __init__(self, file: DataFile, headers: list[Header], at: int, rows: list[Row]) -> None:
        self._file, self._headers, self.at, self.rows = file, headers, at, rows
        self.header = headers[at]
        self.name = self.header.text or f"column {at + 1}"
        self._labels: dict[object, str] = {}

    def __str__(self) -> str:
        return quoted(self.name)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, TableColumn) and self.at == other.at

    def __hash__(self) -> int:
        return self.at

    def over(self, rows: list[Row]) -> "TableColumn":
        return TableColumn(self._file, self._headers, self.at, rows)

    def place(self, row: int | None = None) -> str:
        at = f", row {row}" if row else ""
        return f"{self._file.name}{at}, column {self.header.text or self.at + 1}"

    def error(self, row: Row, text: str) -> InputError:
        if self.header.text and [*map(header_of, row[1])] == self._headers:
            text = f"the row repeats the header; leave it out with {self.dropping(self.name)}"
        return InputError(f"{self.place(row[0])}: {text}")

    def fault(self, index: int, text: str) -> InputError:
        """An error whose text follows the cell in one of its own rows."""
        return self.error(self.rows[index], f"{quoted(self.texts[index])} {text}")

    @property
    def typed(self) -> str:
        """Its header, or its number where that would not be understood."""
        text = self.header.text
        is_clear = text not in ("", "none") and positions(self._headers, text) == [self.at]
        return text if is_clear and "=" not in text else str(self.at + 1)

    def option(self, role: str, *values: str) -> str:
        """How this user gives it a role: as an option, a key or an argument."""
        text = f"{self.typed}:{','.join(values)}" if values else self.typed
        return self._file.spell("columns", role, text)

    def keeping(self, value: str) -> str:
        return self._file.spell("where", self.typed, value)

    def dropping(self, value: str) -> str:
        return self._file.spell("where", f"{self.typed}!", value.strip())

    def if_so(self, role: str) -> str:
        no = self._file.spell("columns", role, "none")
        return f"if so, give {self.option(role)}, and otherwise {no}"

    @property
    def if_unused(self) -> str:
        return f"if this column has no bearing, give {self.option('unused')}"

    def mentions(self, *words: str) -> bool:
        return not self.header.words.isdisjoint(words)

    def group_of(self, cell: str) -> str:
        """Cells that `where` takes for equal are one group, labelled as it was first spelt."""
        if (value := comparable(cell)) not in self._labels:
            if len(self._labels) == MAX_GROUPS:
                raise InputError(
                    f"{self._file.name}: {self} holds more than the limit of {MAX_GROUPS:,} "
                    "groups; split by a column with fewer values"
                )
            self._labels[value] = "(blank)" if value == "" else " ".join(cell.split())
        return self._labels[value]

    @cached_property
    def awaits_results(self) -> bool:
        return any(isinstance(cells[self.at], Uncalculated) for _, cells in self.rows[:HEAD])

    def refuse_formulas(self, rows: Iterable[Row]) -> None:
        for row in rows:
            if isinstance(cell := row[1][self.at], Uncalculated):
                raise self.error(
                    row,
                    f"the formula {quoted(cell)} has no stored result, or only a "
                    "placeholder, since the workbook waits to be recalculated; open it in a "
                    "spreadsheet, recalculate and save it",
                )

    @cached_property
    def texts(self) -> list[str]:
        """One for each row."""
        cells = (cells[self.at] for _, cells in self.rows)
        return [cell.strip() if cell.isascii() else tidy(cell) for cell in cells]

    @cached_property
    def cells(self) -> list[str]:
        """The first, without the empty ones."""
        return [cell for _, cells in self.rows[:HEAD] if (cell := cells[self.at].strip())]

    @cached_property
    def words(self) -> list[str]:
        """To rest a role on these, they must be the true results of any formulas."""
        self.refuse_formulas(self.rows[:HEAD])
        return list(filter(None, map(word, self.cells)))

    @cached_property
    def numbers(self) -> list[float | None]:
        """One for each of the first rows."""
        return [number_in(cells[self.at]) for _, cells in self.rows[:HEAD]]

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
            lambda cell: (
                is_number(without_signs(cell).removesuffix(self.cell_unit))
                or DURATION.fullmatch(cell)
            )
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
