"""What the rest of a table says against a row that counts as clean."""

from collections import Counter
from collections.abc import Callable
from itertools import compress, count
from operator import itemgetter

from relicli.errors import InputError, quoted
from relicli.inputs.logs.condensed import Columns, Meaning
from relicli.inputs.tables.column import TableColumn
from relicli.inputs.tables.delimited import Row
from relicli.inputs.tables.roles import ORIGINS, TEST_NAME
from relicli.inputs.tables.schema import Schema
from relicli.inputs.tables.unused import serial_column
from relicli.inputs.words import FAILED, OUTCOMES, comparable, word

_FAILURE_CELLS = {each for text in FAILED for each in (text, text.upper(), text.title())}
_FAILURE_CELLS |= {f"{cell} " for cell in _FAILURE_CELLS}
_FAILURES_KEPT = 10_000


class Contradiction:
    """A word of failure in a clean row, whatever its column is called."""

    def __init__(self, schema: Schema, verdict: TableColumn, *, is_settled: bool) -> None:
        self._schema, self._verdict, self._is_settled = schema, verdict, is_settled
        names = schema.named(TEST_NAME.certain)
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

    def doubt(self, row: Row, column: TableColumn, role: str = "") -> None:
        """A second column of results is refused, unless the user has said which one holds."""
        if column in self._warned:
            return
        if _holds_only_results(column) and not self._is_settled:
            raise self.refusal(row, column)
        self._warned.add(column)
        counting = f"to count it as a failure, give {column.option(role)}; " if role else ""
        self._schema.reading.warn(
            f"{column.place(row[0])}: {quoted(row[1][column.at])} stands beside what counts as "
            f"passed; {counting}{column.if_unused}"
        )

    def refusal(self, row: Row, column: TableColumn) -> InputError:
        cells = row[1]
        return column.error(
            row,
            f"{quoted(cells[column.at])} contradicts {quoted(cells[self._verdict.at])} under "
            f"{self._verdict}; correct the row, or {column.if_unused}",
        )


def _holds_only_results(column: TableColumn) -> bool:
    texts, name = set(column.words) - {"-", "n/a"}, column.header.name
    is_other = name.startswith("expect") or name in ORIGINS
    return texts <= OUTCOMES and not texts <= {"f"} and not is_other


def test_of_unit(schema: Schema, serial: TableColumn) -> Callable[[list[str]], object]:
    """What a row's cells share with those of its retests."""
    named = [*map(schema.get, ("component", "test", "name")), *schema.named(TEST_NAME.certain)]
    places = [column.at for column in (serial, schema.by, *named) if column]
    return lambda cells: cells[serial.at].strip() and tuple(comparable(cells[at]) for at in places)


class Retests:
    """A unit that passes the test that it has failed may have been tried until it did."""

    def __init__(self, schema: Schema, meanings: list[Meaning]) -> None:
        """The rows that the schema holds show which column names the units, if any does."""
        self._schema, self._room = schema, _FAILURES_KEPT
        self._failed: dict[str, set[object]] = {}  # the tests that each unit has failed
        failed = [bool(failures or not tests) for _, tests, failures in meanings]
        is_single = schema.is_open("serial") and not schema.get("count", "tests", "failures")
        self._serial = serial_column(schema, failed) if is_single else None
        if not self._serial:
            return
        self._test_of = test_of_unit(schema, self._serial)
        latest: dict[object, bool] = {}
        repeats = Counter[bool | None]()  # by whether the run before had failed
        for (_, cells), (_, tests, failures) in zip(schema.rows, meanings, strict=True):
            if tests and cells[self._serial.at].strip():
                repeats[latest.get(self._test_of(cells))] += 1
                latest[self._test_of(cells)] = bool(failures)
        if repeats[False] > max(repeats[True], len(latest) / 2):
            self._serial = None  # units are run again anyway, as in an endurance test

    def check(self, rows: list[Row], columns: Columns, meanings: list[Meaning]) -> None:
        if not (column := self._serial):
            return
        names, failed = columns[column.at], self._failed
        suspects = (failed.keys() & names).union(compress(names, map(itemgetter(2), meanings)))
        places = compress(count(), map(suspects.__contains__, names)) if suspects else ()
        for at in places:
            (number, cells), (_, tests, failures), name = rows[at], meanings[at], names[at]
            if failures and self._room and name.strip():
                self._room -= 1
                failed.setdefault(name, set()).add(self._test_of(cells))
            elif tests > failures and self._test_of(cells) in failed.get(name, ()):
                self._schema.reading.warn(
                    f"{column.place(number)}: {quoted(name)} passed after it had failed, and both "
                    "rows count; if that was a retest, the bound is too high, so count each unit "
                    f"once with {column.option('serial')}; {column.if_unused}"
                )
                self._serial = None
                return
