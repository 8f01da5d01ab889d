"""Test logs as records: CSV, xlsx, JUnit XML and the logs of `trial`, all in constant memory."""

import fnmatch
import re
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from typing import IO

from relicli.core.system.structure import Record
from relicli.errors import InputError, quoted
from relicli.inputs import junit, trial_log
from relicli.inputs.fields import folded
from relicli.inputs.files import LOG_LIMIT, display_name, open_bytes
from relicli.inputs.kinds import MAX_COMPONENTS, MAX_FAILURES
from relicli.inputs.node import Node, Reading
from relicli.inputs.numbers import BadValue, tidy, whole_number
from relicli.inputs.tables import Table, header_with, read_table

# A component ("" if the log names none), and some of its tests and their failures.
Tests = tuple[str, int, int]
Selector = Callable[[Iterable[str]], bool]

_PASS, _FAIL, _NO_TEST = (1, 0), (1, 1), (0, 0)
_RESULTS = (
    dict.fromkeys(("pass", "passed", "ok", "yes", "true", "1", "1.0", "success"), _PASS)
    | dict.fromkeys(("fail", "failed", "failure", "error", "timeout", "nok", "not ok"), _FAIL)
    | dict.fromkeys(("no", "false", "0", "0.0"), _FAIL)
    | dict.fromkeys(("skip", "skipped", "disabled", "not run"), _NO_TEST)
)


def followed_by(first: Record, then: Record) -> Record:
    """Two records of one component as one, in time order."""
    streak = first.streak
    if not first.failures:
        streak = None if then.streak is None else first.tests + then.streak
    return Record(first.tests + then.tests, first.failures + then.failures, streak)


def read_log(path: str, select: str | None, named_at: Node, reading: Reading) -> dict[str, Record]:
    """A record for each component that was tested, in the order of their first rows."""
    name = display_name(path)
    selector = _selector(select) if select else None
    with open_bytes(path, LOG_LIMIT, named_at) as stream:
        records = _tally(_tests(stream, name, selector, reading), name)
    if untested := [key for key, record in records.items() if key and not record.tests]:
        raise named_at.error(
            f"{name} holds only skips for {quoted(untested[0])}; test it, "
            "or leave it out with select"
        )
    if not any(record.tests for record in records.values()):
        if select:
            raise named_at.error(
                f"{name} holds no test that matches {quoted(select)}; "
                "check the pattern (*part* matches part of a name)"
            )
        raise named_at.error(f"{name} holds no test (a skip is none); run the tests first")
    return records


def _selector(pattern: str) -> Selector:
    """A name that holds brackets, as many tests' do, also matches itself."""
    glob = re.compile(fnmatch.translate(pattern), re.I)
    return lambda names: any(name == pattern or glob.match(name.strip()) for name in names)


def _tests(
    stream: IO[bytes], name: str, selector: Selector | None, reading: Reading
) -> Iterator[Tests]:
    if trial_log.is_trial_log(stream):
        return _trial_tests(stream, name, selector, reading)
    if junit.looks_like_xml(stream):
        cases = junit.read_cases(stream, name, reading)
        return (
            ("", 1, case.failed)
            for case in cases
            if (case.failed or not case.skipped) and (not selector or selector(case.names()))
        )
    table = read_table(stream, name, header_with(["result"], ["tests", "failures"]), reading)
    return _table_tests(table, selector)


def _trial_tests(
    stream: IO[bytes], name: str, selector: Selector | None, reading: Reading
) -> Iterator[Tests]:
    component = ""
    for line in trial_log.read_runs(stream, name):
        run = line.failure if isinstance(line, trial_log.Torn) else line
        if run is not line:
            fate = "counts as a failure" if run else "is no test"
            reading.warn(f"{name}: the last line was cut short, and {fate}")
        if run:
            component = trial_log.restored(run.component or component)
            if not selector or run.component is None or selector([component]):
                yield component, 1, not run.passed


def _table_tests(table: Table, selector: Selector | None) -> Iterator[Tests]:
    component = table.find("component")
    searched = (
        [at for at in (component, table.find("test"), table.find("name")) if at is not None]
        if selector
        else []
    )
    if selector and not searched:
        raise InputError(f"{table.name}: select needs a column component, test or name; add one")
    counts = _counter(table)
    for row, cells in table.rows:
        if selector and not selector([cells[at] for at in searched]):
            continue
        if component is not None and not cells[component].strip():
            raise table.error(row, component, "the cell is empty; name the component in every row")
        yield "" if component is None else cells[component], *counts(row, cells)


def _counter(table: Table) -> Callable[[int, list[str]], tuple[int, int]]:
    """How to get a row's tests and failures."""
    if table.find("tests") is None or (
        table.find("failures") is None and table.find("result") is not None
    ):
        result = table.column("result", "pass or fail for each test; or give tests and failures")
        meaning = lru_cache(maxsize=64)(lambda cell: _RESULTS.get(tidy(cell).casefold()))

        def of_one_test(row: int, cells: list[str]) -> tuple[int, int]:
            if (counts := meaning(cells[result])) is None:
                raise table.error(
                    row,
                    result,
                    f"{quoted(cells[result])} is not a result; write pass, fail or skip",
                )
            return counts

        return of_one_test
    columns = (
        table.column("tests", "a count"),
        table.column("failures", "how many of the tests failed"),
    )
    if table.find("result") is not None:
        raise InputError(
            f"{table.name}: it has a column result as well as tests and failures; "
            "rename those not to be read"
        )

    def count(row: int, cells: list[str], column: int) -> int:
        cell = cells[column]
        try:
            value = (
                int(cell)
                if cell.isascii() and cell.isdigit() and len(cell) < 19
                else whole_number(cell)
            )
        except BadValue as problem:
            raise table.error(row, column, str(problem)) from None
        if not 0 <= value < 10**30:
            raise table.error(
                row, column, f"{quoted(cell)} is out of range; a count runs from 0 to 1e30"
            )
        return value

    def of_a_batch(row: int, cells: list[str]) -> tuple[int, int]:
        table.refuse_summary(row, cells)
        tests, failures = count(row, cells, columns[0]), count(row, cells, columns[1])
        if failures > tests:
            raise table.error(
                row,
                columns[1],
                f"{failures} failures are more than the {tests} tests; check both counts",
            )
        return tests, failures

    return of_a_batch


def _tally(rows: Iterable[Tests], file: str) -> dict[str, Record]:
    """Names that differ only in letter case or spaces are one component, spelt as it first was."""
    # Tests, failures, the streak (−1 if unknown), and whether the first failure was in a batch.
    totals: dict[str, list[int]] = {}
    spellings: dict[str, str] = {}

    @lru_cache(maxsize=2 * MAX_COMPONENTS)
    def totals_of(component: str) -> list[int]:
        name = " ".join(component.split())
        name = spellings.setdefault(folded(name), name)
        if len(spellings) > MAX_COMPONENTS:
            raise InputError(
                f"{file} names more than the limit of {MAX_COMPONENTS:,} components; use select"
            )
        return totals.setdefault(name, [0, 0, 0, 0])

    for component, tests, failures in rows:
        total = totals_of(component)
        if not total[1]:
            total[2] = total[0] + tests - failures if failures <= 1 else -1
            total[3] = failures and tests > 1
        elif total[3] and tests:  # testing went on, so the batch's failure need not have come last
            total[2] = -1
        total[0] += tests
        total[1] += failures
    if any(failures > MAX_FAILURES for _, failures, *_ in totals.values()):
        raise InputError(f"{file} holds more failures than the limit of {MAX_FAILURES:,}")
    return {
        name: Record(tests, failures, None if streak < 0 else streak)
        for name, (tests, failures, streak, _) in totals.items()
    }
