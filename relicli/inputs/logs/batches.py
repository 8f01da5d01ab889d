"""A log with a row for each batch of tests, whose counts must agree with one another."""

from contextlib import suppress
from itertools import pairwise

from relicli.inputs.logs.doubts import Contradiction
from relicli.inputs.numbers import BadValue, split_number
from relicli.inputs.signs import OutcomeSign, Topic, sign_of
from relicli.inputs.tables.amounts import count_reader
from relicli.inputs.tables.column import HEAD, TableColumn
from relicli.inputs.tables.counts import warn_of_counts
from relicli.inputs.tables.delimited import Row
from relicli.inputs.tables.roles import ERRORS, FAILURES, PASSES, SKIPS, TESTS, Role
from relicli.inputs.tables.schema import Schema

_SHARES = "%", "rate", "ratio", "percent", "percentage", "pct", "fraction", "yield"
_COUNTS = "tests", "failures", "passed", "errors", "skipped", "count"


def has_batches(schema: Schema) -> bool:
    if "tests" in schema or ("passed" in schema and "failures" in schema):
        return True
    if schema.is_given("tests") or schema.get("result", "failed") or schema.listed:
        return False
    if schema.named("result") and not schema.is_given("result"):
        return bool(schema.named("tests") and schema.named("failures"))
    surely_failures = "failures" in schema or schema.fitting(FAILURES)
    failures = surely_failures or schema.fitting(FAILURES.widely)
    passes = "passed" in schema or schema.fitting(PASSES)
    return bool(
        schema.named("tests")
        or (schema.fitting(TESTS) and (failures or passes))
        or (surely_failures and schema.fitting(TESTS.widely))
        or (failures and passes)
    )


def with_batch_counts(schema: Schema) -> Schema:
    if "result" in schema or (schema.named("result") and not schema.is_given("result")):
        raise schema.question(
            "it has a column of results as well as counts of tests",
            f"to read the counts give {schema.option('result', 'none')}, "
            f"and to read the results {schema.option('tests', 'none')}",
        )
    if schema.listed:
        raise schema.question("counts of tests take no values after a colon", "leave those out")
    if "failures" not in schema:
        schema = schema.renaming("failed", "failures")
    # Under a role's own name even bad cells are its counts, so that they are refused.
    names = "tests", "failures", "errors", "skipped"
    own = (Role(name, name, fits=lambda column: "%" not in column.name) for name in names)
    schema = schema.taking(TESTS.widely, FAILURES.widely, PASSES, *own, ERRORS, SKIPS)
    if not schema.get("failures", "passed"):
        raise schema.missing("failures", "how many of the tests failed")
    if not schema.get("tests", "passed"):
        raise schema.missing("tests", "how many tests there were")
    return schema


class Batches:
    """As in the totals of a test report, the tests include the errors and the skips."""

    def __init__(self, schema: Schema) -> None:
        self._schema = schema
        if not schema.is_given("count"):
            warn_of_counts(schema, schema.named("count, frequency"))
        self._counts = {role: count_reader(schema, role) for role in _COUNTS if role in schema}
        self._others = {
            column: sign
            for column in schema.free
            if (sign := sign_of(column.header.text))
            and sign.topic not in (Topic.VERDICT, Topic.ATTEMPT)
            and all(text[-1] in "0123456789%" for text in column.words[:1])
        }
        self._failures = schema.get("failures") or schema["passed"]
        self.columns = [*map(schema.__getitem__, self._counts), *self._others]
        self.contradiction = Contradiction(schema, self._failures, is_settled=False)
        # To name a column that would be found anyway is to say that its counts add up.
        if (tests := schema.get("tests")) and not (schema.is_given("tests") and TESTS.heads(tests)):
            self._doubt_running_totals(tests)

    def _doubt_running_totals(self, tests: TableColumn) -> None:
        schema, failures = self._schema, self._failures.counts
        only_grow = all(a < b for a, b in pairwise(tests.counts)) and failures == sorted(failures)
        names = schema["component"].words if "component" in schema else []
        is_long = len(tests.counts) > (5 if schema.is_given("tests") else 3)
        is_settled = len(set(names)) == len(tests.counts) or "total" in schema.settings
        is_settled |= any(column == tests and each.keeps for column, each in schema.filters)
        if is_long and only_grow and not is_settled:
            last = f" with {tests.keeping(tests.cells[-1])}" * (len(tests.rows) < HEAD)
            schema.warn(
                "the counts grow from row to row, and were added up; if they are running totals, "
                f"keep only the last row{last}, and otherwise give {schema.option('total', 'none')}"
            )

    def count(self, row: Row) -> tuple[int, int]:
        """The row's tests and failures."""
        schema = self._schema
        given = {role: count(row) for role, count in self._counts.items()}
        passed, skips, errors = given.get("passed"), given.get("skipped", 0), given.get("errors", 0)
        failures = given.get("failures", 0) + errors
        tests = given["tests"] - skips if "tests" in given else given["passed"] + failures
        if passed is None:
            text = "errors count as failures, and skips are no tests"
            if (errors or skips) and schema.is_given("errors", "skipped"):
                schema.note(text)
            elif errors or skips:
                said = [schema[r].option(r) for r in ("errors", "skipped") if r in schema]
                schema.warn(f"{text}; if that is right, give {' '.join(said)}")
        elif "failures" not in given and passed + failures <= tests:
            failures = tests - passed
        elif passed + failures == tests + skips:  # the skips were not among the tests
            tests += skips
        elif passed + failures != tests:
            raise schema["passed"].error(
                row,
                f"{passed} passed and {failures} failed, which are not the {tests} tests; "
                f"correct the row, or if another column has the rest, count it as failures with "
                f"{schema.option('errors', next((c.typed for c in self._others), 'HEADER'))}",
            )
        if failures > tests:
            problem = f"{failures} failures are more than the {tests} tests; check the counts"
            raise self._failures.error(row, problem)
        for column, sign in self._others.items():
            if sign.topic is Topic.PASS:
                self._check_passes(row, column, tests, tests - failures)
            elif sign.topic is Topic.RETRY or "failures" in given:  # else among the rest
                self._check_unclear(row, column, sign, failures)
        times = given.get("count", 1)
        return tests * times, failures * times

    def _check_passes(self, row: Row, column: TableColumn, tests: int, passes: int) -> None:
        """A second count of the passes, or their share, may not be lower than the first."""
        with suppress(BadValue):
            number, unit = split_number(row[1][column.at], decimal_marks=".,")
            stated = float(number)
            if unit == "%" or column.mentions(*_SHARES):
                is_percent = unit or column.mentions("%") or stated > 1
                stated = tests * (stated / (100 if is_percent else 1) + 0.01)  # for its rounding
            if stated < passes:
                raise self.contradiction.refusal(row, column)

    def _check_unclear(
        self, row: Row, column: TableColumn, sign: OutcomeSign, failures: int
    ) -> None:
        """Tests that did not pass cleanly. Whether they are among the failures the user knows."""
        cell = row[1][column.at]
        if not sign.denies_pass(cell):
            return
        if sign.is_plain and sign.topic is not Topic.TROUBLE:
            raise column.error(
                row,
                f"it is not clear what these {cell.strip()} tests count as; give "
                f"{column.option('errors')} for failures, "
                f"{column.option('skipped')} for no tests, or "
                f"{column.option('unused')} if they are counted already",
            )
        if not failures:
            self.contradiction.doubt(row, column, "" if "errors" in self._schema else "errors")

    def finished(self) -> Schema:
        return self._schema
