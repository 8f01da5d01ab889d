"""A log with a row for each batch of tests, whose counts must agree with one another."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import pairwise

from relicli.inputs.logs.doubts import Contradiction
from relicli.inputs.logs.totals import Totals
from relicli.inputs.numbers import BadValue, split_number
from relicli.inputs.signs import AllowedSign, Topic, sign_of
from relicli.inputs.tables import header_with
from relicli.inputs.tables.delimited import Row
from relicli.inputs.tables.quantities import count_in, counts_in, numbers_the_rows, warn_of_counts
from relicli.inputs.tables.roles import Roles
from relicli.inputs.words import is_number

_TESTS = (
    "tests", "tested", "total tests", "trials", "runs", "demands", "attempts", "inspected",
    "sample size", "samples", "total",
)  # fmt: skip
_FAILURES = ("failures", "fails", "defectives", "rejects")
# These may as well hold a yes or a no, and the sizes then say how often each came.
_FAILED, _SIZES = ("failed", "fail", "rejected", "nok"), ("n", "count", "qty", "quantity")
_PASSED = ("passed", "passes", "pass", "successes", "succeeded", "ok")
_SHARES = frozenset({"%", "rate", "ratio", "percent", "percentage", "pct", "fraction", "yield"})

_with_names = header_with(
    *([a, b] for a in (*_TESTS, *_SIZES, *_PASSED) for b in _FAILURES + _FAILED),
    *([a, b] for a in _TESTS for b in _PASSED),
)


def header_over_counts(rows: Sequence[Row]) -> int | None:
    """The numbers below it tell a header from a row of results that holds a pass and a fail."""
    at = _with_names(rows[:-1])
    return at if at is not None and sum(map(is_number, rows[at + 1][1])) > 1 else None


def has_batches(roles: Roles) -> bool:
    def counting(*names: str) -> list[int]:
        return [column for column in roles.named(*names) if _holds_counts(roles, column)]

    if "tests" in roles.taken or {"passed", "failures"} <= roles.taken.keys():
        return True
    if roles.is_given("tests") or {"result", "failed"} & roles.taken.keys():
        return False
    if roles.named("result") and not roles.is_given("result"):
        return bool(roles.named("tests") and roles.named("failures"))
    failures = "failures" in roles.taken or counting(*_FAILURES)
    others = counting(*_FAILED), counting(*_PASSED)
    if roles.named("tests") or (counting(*_TESTS) and (failures or any(others))):
        return True
    return bool((failures and counting(*_SIZES)) or ((failures or others[0]) and others[1]))


def _holds_counts(roles: Roles, column: int) -> bool:
    """Tests or runs of 1, 2, 3 and so on may be the numbers of single tests."""
    values, header = counts_in(roles, column), roles.table.headers[column]
    is_size = any(map(header.answers_to, _TESTS[1:] + _SIZES))
    return bool(values) and not (is_size and (numbers_the_rows(values) or values == [1, 2]))


class Batches:
    """As in the totals of a test report, the tests include the errors and the skips."""

    def __init__(self, roles: Roles) -> None:
        self._roles = roles
        if "result" in roles.taken or (roles.named("result") and not roles.is_given("result")):
            raise roles.question(
                "it has a column of results as well as counts of tests",
                f"to read the counts give {roles.to_type('result', 'none')}, "
                f"and to read the results {roles.to_type('tests', 'none')}",
            )
        if "failed" in roles.taken:
            roles.taken.setdefault("failures", roles.taken.pop("failed"))
        counts = partial(_holds_counts, roles)
        roles.take("tests", _TESTS + _SIZES, counts)
        roles.take("failures", _FAILURES + _FAILED, counts)
        roles.take("passed", _PASSED, counts)
        for role in ("tests", "failures", "errors", "skipped"):
            roles.take(role, [role], lambda column: "%" not in roles.table.headers[column].text)
        roles.take("errors", ["error", "errored"], counts)
        roles.take("skipped", ["skips", "skip"], counts)
        if not {"failures", "passed"} & roles.taken.keys():
            raise roles.missing("failures", "how many of the tests failed")
        if not roles.is_given("count"):
            warn_of_counts(roles, roles.named("count", "frequency"))
        self._counts = {
            role: at for role, at in roles.taken.items() if role not in ("component", "date")
        }
        self._others = {
            column: sign
            for column in roles.free()
            if (sign := sign_of(roles.table.headers[column].text))
            and sign.topic not in (Topic.VERDICT, Topic.ATTEMPT)
            and all(text[-1] in "0123456789%" for text in roles.sample(column)[:1])
        }
        self._failures = self._counts.get("failures", self._counts.get("passed", 0))
        self.columns = [*self._counts.values(), *self._others]
        self.contradiction = Contradiction(roles, self._failures, is_settled=False)
        self._doubt_running_totals()

    def _doubt_running_totals(self) -> None:
        roles = self._roles
        tests = counts_in(roles, roles.taken["tests"]) if "tests" in roles.taken else []
        failures = counts_in(roles, self._failures)
        only_grow = all(a < b for a, b in pairwise(tests)) and failures == sorted(failures)
        names = roles.sample(roles.taken["component"]) if "component" in roles.taken else []
        is_one_each = len(set(names)) == len(tests)
        if len(tests) > 3 and only_grow and not is_one_each and not roles.is_given("tests"):
            roles.reading.warn(
                f"{roles.name}: the counts grow from row to row, and were added up; if they are "
                "running totals, keep only the last row, and otherwise give "
                f"{roles.to_type('tests', roles.taken['tests'])}"
            )

    def _number(self, row: Row, column: int) -> int:
        try:
            return count_in(row[1][column])
        except BadValue as problem:
            raise self._roles.error(row[0], column, str(problem)) from None

    def count(self, row: Row) -> tuple[int, int]:
        """The row's tests and failures."""
        roles = self._roles
        given = {role: self._number(row, column) for role, column in self._counts.items()}
        passed, skips, errors = given.get("passed"), given.get("skipped", 0), given.get("errors", 0)
        failures = given.get("failures", 0) + errors
        tests = given["tests"] - skips if "tests" in given else given["passed"] + failures
        if passed is None:
            if errors or skips:
                tell = (
                    roles.reading.note
                    if roles.is_given("errors", "skipped")
                    else roles.reading.warn
                )
                tell(f"{roles.name}: errors count as failures, and skips are no tests")
        elif "failures" not in given and passed + failures <= tests:
            failures = tests - passed
        elif passed + failures == tests + skips:  # the skips were not among the tests
            tests += skips
        elif passed + failures != tests:
            raise roles.error(
                row[0],
                self._counts["passed"],
                f"{passed} passed and {failures} failed, which are not the {tests} tests; "
                f"correct the row, or if another column has the rest, count it as failures with "
                f"{roles.to_type('errors', *list(self._others)[:1])}",
            )
        if failures > tests:
            problem = f"{failures} failures are more than the {tests} tests; check the counts"
            raise roles.error(row[0], self._failures, problem)
        for column, sign in self._others.items():
            if sign.topic is Topic.PASS:
                self._check_passes(row, column, tests, tests - failures)
            elif sign.topic is Topic.RETRY or "failures" in given:  # else among the rest
                self._check_unclear(row, column, sign, failures)
        times = given.get("count", 1)
        return tests * times, failures * times

    def _check_passes(self, row: Row, column: int, tests: int, passes: int) -> None:
        """A second count of the passes, or their share, may not be lower than the first."""
        words = self._roles.table.headers[column].words
        with suppress(BadValue):
            number, unit = split_number(row[1][column], decimal_marks=".,")
            stated = float(number)
            if unit == "%" or not _SHARES.isdisjoint(words):
                is_percent = unit or "%" in words or stated > 1
                stated = tests * (stated / (100 if is_percent else 1) + 0.01)  # for its rounding
            if stated < passes:
                raise self.contradiction.refusal(row, column)

    def _check_unclear(self, row: Row, column: int, sign: AllowedSign, failures: int) -> None:
        """Tests that did not pass cleanly. Whether they are among the failures the user knows."""
        roles, (number, cells) = self._roles, row
        if not sign.denies_pass(cells[column]):
            return
        if sign.is_plain and sign.topic is not Topic.TROUBLE:
            raise roles.error(
                number,
                column,
                f"it is not clear what these {cells[column].strip()} tests count as; give "
                f"{roles.to_type('errors', column)} for failures, "
                f"{roles.to_type('skipped', column)} for no tests, or "
                f"{roles.to_type('unused', column)} if they are counted already",
            )
        if not failures:
            self.contradiction.doubt(row, column)

    def without_totals(self, blocks: Iterable[list[Row]]) -> Iterator[list[Row]]:
        size_at = self._counts.get("tests", self._counts.get("passed", 0))
        return Totals(self._roles, self.columns, size_at, self.count).refused_in(blocks)
