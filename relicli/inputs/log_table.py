"""The tests in a table: a row for each test, or for each batch of them."""

from collections.abc import Callable, Iterable, Iterator
from difflib import get_close_matches
from functools import lru_cache

from relicli.errors import InputError, quoted
from relicli.inputs.node import Reading
from relicli.inputs.numbers import BadValue, tidy, whole_number
from relicli.inputs.tables import Row, Table, header_with

# A component ("" if the log names none), and some of its tests and their failures.
Tests = tuple[str, int, int]
# Given the names that a test goes by, whether it is to be counted.
Selector = Callable[[Iterable[str]], bool]

HEADER = header_with(["result"], ["tests", "failures"])
_PASS, _FAIL, _NO_TEST = (1, 0), (1, 1), (0, 0)
_RESULTS = (
    dict.fromkeys(("pass", "passed", "ok", "yes", "true", "1", "1.0", "success"), _PASS)
    | dict.fromkeys(("fail", "failed", "failure", "error", "timeout", "nok", "not ok"), _FAIL)
    | dict.fromkeys(("no", "false", "0", "0.0"), _FAIL)
    | dict.fromkeys(("skip", "skipped", "disabled", "not run"), _NO_TEST)
)


def read_tests(table: Table, selector: Selector | None, reading: Reading) -> Iterator[Tests]:
    component = _component_column(table, reading)
    searched = [component, table.find("test"), table.find("name")] if selector else []
    names = [column for column in searched if column is not None]
    if selector and not names:
        raise InputError(f"{table.name}: select needs a column component, test or name; add one")
    rows: Iterable[Row] = table.rows
    if selector:
        rows = (row for row in rows if selector([row[1][column] for column in names]))
    has_batches = table.find("tests") is not None and (
        table.find("failures") is not None or table.find("result") is None
    )
    count = _batches if has_batches else _single_tests
    for (row, cells), (tests, failures) in count(table, rows, reading):
        if component is None:
            yield "", tests, failures
        elif (name := cells[component]).strip():
            yield name, tests, failures
        else:
            raise table.error(row, component, "the cell is empty; name the component in every row")


def _component_column(table: Table, reading: Reading) -> int | None:
    """Pooling different components would overclaim, so a near miss is not passed over."""
    column = table.first_of("component", "components", "component name", "component id")
    headers = [header.name for header in table.headers]
    if column is None and (near := get_close_matches("component", headers, n=1, cutoff=0.7)):
        reading.warn(
            f"{table.name}: all rows were taken for one item; "
            f"if {quoted(near[0])} names the components, call that column component"
        )
    return column


def _single_tests(
    table: Table, rows: Iterable[Row], reading: Reading
) -> Iterator[tuple[Row, tuple[int, int]]]:
    result = table.column("result", "pass or fail for each test; or give tests and failures")
    table.warn_of_quantities(reading, "for batches, give the columns tests and failures", "tests")
    meaning = lru_cache(maxsize=64)(lambda cell: _RESULTS.get(tidy(cell).casefold()))
    for row in rows:
        if (counts := meaning(cell := row[1][result])) is None:
            problem = f"{quoted(cell)} is not a result; write pass, fail or skip"
            raise table.error(row[0], result, problem)
        yield row, counts


def _batches(
    table: Table, rows: Iterable[Row], reading: Reading
) -> Iterator[tuple[Row, tuple[int, int]]]:
    """As in the totals of a test report, the tests include the errors and the skips."""
    failures_at = table.column("failures", "how many of the tests failed")
    if table.find("result") is not None:
        raise InputError(
            f"{table.name}: it has a column result as well as tests and failures; "
            "rename those not to be read"
        )
    columns = table.find("tests"), failures_at, table.find("errors"), table.find("skipped")
    before, sums_at = (0, 0), None
    for batches, row in enumerate(rows):
        table.refuse_summary(*row)
        tests, failures, errors, skips = (_count(table, row, column) for column in columns)
        if errors or skips:
            reading.warn(f"{table.name}: errors count as failures, and skips are no tests")
            tests, failures = tests - skips, failures + errors
        if failures > tests:
            problem = f"{failures} failures are more than the {tests} tests; check the counts"
            raise table.error(row[0], failures_at, problem)
        sums_at = row[0] if batches > 1 and (tests, failures) == before else None
        before = before[0] + tests, before[1] + failures
        yield row, (tests, failures)
    if sums_at:
        reading.warn(
            f"{table.name}, row {sums_at}: it was counted, though it equals the sum of the rows "
            "above; if it is their total, delete it"
        )


def _count(table: Table, row: Row, column: int | None) -> int:
    if column is None:
        return 0
    cell = row[1][column]
    try:
        is_plain = cell.isascii() and cell.isdigit() and len(cell) < 19
        value = int(cell) if is_plain else whole_number(cell)
    except BadValue as problem:
        raise table.error(row[0], column, str(problem)) from None
    if not 0 <= value < 10**30:
        raise table.error(
            row[0], column, f"{quoted(cell)} is out of range; a count runs from 0 to 1e30"
        )
    return value
