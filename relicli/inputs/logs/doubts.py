"""What the rest of a table says against a row that counts as clean."""

from collections import Counter
from itertools import compress
from operator import itemgetter

from relicli.errors import InputError, quoted
from relicli.inputs.logs.condensed import Columns, Meaning
from relicli.inputs.reading import Reading
from relicli.inputs.tables.column import TableColumn
from relicli.inputs.tables.delimited import Row
from relicli.inputs.tables.roles import ORIGINS, TEST_NAME
from relicli.inputs.tables.schema import Schema
from relicli.inputs.tables.unused import serial_columns
from relicli.inputs.words import FAILED, OUTCOMES, word

_FAILURE_CELLS = frozenset(
    form + end
    for text in FAILED
    for form in (text, text.upper(), text.title())
    for end in ("", " ")
)
_FAILURES_KEPT = 10_000


class Contradiction:
    """A word of failure in a clean row, whatever its column is called."""

    def __init__(
        self, schema: Schema, verdict: TableColumn, reading: Reading, *, is_settled: bool
    ) -> None:
        self._schema, self._verdict, self._reading = schema, verdict, reading
        self._is_settled = is_settled
        names = schema.named(TEST_NAME.certain, TEST_NAME.doubtful)
        self._watched = [column for column in schema.free if column not in names]
        self._warned: set[TableColumn] = set()

    def check(self, rows: list[Row], columns: Columns, meanings: list[Meaning]) -> None:
        for column in self._watched:
            if column in self._warned or _FAILURE_CELLS.isdisjoint(columns[column.at]):
                continue
            holds_results = _holds_only_results(column)
            for row, (_, tests, failures) in zip(rows, meanings, strict=True):
                if failures or not tests or (cell := row[1][column.at]) not in _FAILURE_CELLS:
                    continue
                if holds_results or word(cell) in ("fail", "failed"):
                    self.doubt(row, column)

    def doubt(self, row: Row, column: TableColumn) -> None:
        """A second column of results is refused, unless the user has said which one holds."""
        if column in self._warned:
            return
        if _holds_only_results(column) and not self._is_settled:
            raise self.refusal(row, column)
        self._warned.add(column)
        self._reading.warn(
            f"{column.place(row[0])}: {quoted(row[1][column.at])} stands beside what counts as "
            f"passed; {self._schema.if_unused(column)}"
        )

    def refusal(self, row: Row, column: TableColumn) -> InputError:
        number, cells = row
        return column.error(
            number,
            f"{quoted(cells[column.at])} contradicts {quoted(cells[self._verdict.at])} under "
            f"{self._verdict.title}; correct the row, or {self._schema.if_unused(column)}",
        )


def _holds_only_results(column: TableColumn) -> bool:
    texts, name = set(column.words) - {"-", "n/a"}, column.header.name
    is_other = name.startswith("expect") or name in ORIGINS
    return texts <= OUTCOMES and not texts <= {"f"} and not is_other


class Retests:
    """A unit that passes the test that it has failed may have been tried until it did."""

    def __init__(self, schema: Schema, reading: Reading) -> None:
        self._schema, self._reading, self._room = schema, reading, _FAILURES_KEPT
        self._failed: dict[str, set[object]] = {}  # the tests that each unit has failed
        self._has_begun = False
        self.serial: TableColumn | None = None  # the column that names the units, while it matters
        tests = [schema.get(role) for role in ("component", "test", "name")] + [schema.by]
        tests += schema.named(TEST_NAME.certain, TEST_NAME.doubtful)
        self._tests = [column.at for column in tests if column]

    def _begin(self, rows: list[Row], meanings: list[Meaning]) -> None:
        """Units may be run again whether or not they failed, as in an endurance test."""
        self._has_begun = True
        failed = [bool(failures or not tests) for _, tests, failures in meanings]
        is_single = not self._schema.get("count", "tests", "failures")
        if not (serials := is_single and serial_columns(self._schema, rows, failed)):
            return
        latest: dict[object, bool] = {}
        repeats = Counter[bool | None]()  # by whether the run before had failed
        for (_, cells), (_, tests, failures) in zip(rows, meanings, strict=True):
            if tests and cells[serials[0].at].strip():
                key = itemgetter(serials[0].at, *self._tests)(cells)
                repeats[latest.get(key)] += 1
                latest[key] = bool(failures)
        if repeats[False] <= max(repeats[True], len(latest) / 2):
            self.serial = serials[0]

    def check(self, rows: list[Row], columns: Columns, meanings: list[Meaning]) -> None:
        if not self._has_begun:
            self._begin(rows, meanings)
        if not (column := self.serial):
            return
        serials, failed = columns[column.at], self._failed
        unit_and_test = itemgetter(column.at, *self._tests)
        suspects = failed.keys() & serials
        suspects.update(compress(serials, map(itemgetter(2), meanings)))
        for index in (
            compress(range(len(rows)), map(suspects.__contains__, serials)) if suspects else ()
        ):
            (number, cells), (_, tests, failures), name = (
                rows[index],
                meanings[index],
                serials[index],
            )
            if failures:
                if self._room and name.strip():
                    self._room -= 1
                    failed.setdefault(name, set()).add(unit_and_test(cells))
            elif tests and unit_and_test(cells) in failed.get(name, ()):
                self._reading.warn(
                    f"{column.place(number)}: {quoted(name)} passed after it had failed, and both "
                    "rows count; if that was a retest, the bound is too high, so keep only first "
                    f"attempts; {self._schema.if_unused(column)}"
                )
                self.serial = None
                return
