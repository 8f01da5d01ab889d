"""A log with a row for each test: its result, held against the rest of its row."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from relicli.errors import InputError, quoted
from relicli.inputs.logs.doubts import Contradiction
from relicli.inputs.numbers import BadValue
from relicli.inputs.signs import AllowedSign, Topic, sign_of
from relicli.inputs.tables import header_of
from relicli.inputs.tables.delimited import Row
from relicli.inputs.tables.quantities import count_column, count_in, counts_in, numbers_the_rows
from relicli.inputs.tables.roles import Roles
from relicli.inputs.words import FALSE, OUTCOMES, PASSED, SKIPPED, TRUE, is_number, word

# Under these, 0 may be an exit status, which is a pass.
_VERDICT_NAMES = (
    "results", "test result", "final result", "overall result", "outcome", "verdict", "pass/fail",
    "fail/pass", "p/f", "ok/nok", "status", "conclusion", "state",
)  # fmt: skip
_PASSED_NAMES = ("pass", "passed", "success", "successful", "ok")
_FAILED_NAMES = ("failed", "fail", "failure")
_ROLE_TOPICS = {
    "passed": Topic.PASS, "failed": Topic.FAILURE, "failures": Topic.FAILURE,
    "errors": Topic.FAILURE, "skipped": Topic.SKIP,
}  # fmt: skip
_YES_OR_NO = TRUE | FALSE
_SUM_LABEL = re.compile(r"(grand |sub ?)?totals?:?|overall( result)?:?|summary:?")


def header_over_results(rows: Sequence[Row]) -> int | None:
    """The first row with a result's usual name over a cell that could be a result."""
    for index, ((_, cells), (_, below)) in enumerate(pairwise(rows)):
        for cell, text in zip(cells[:1000], map(word, below), strict=False):
            if text in OUTCOMES | _YES_OR_NO:
                names = _VERDICT_NAMES if text in OUTCOMES else _PASSED_NAMES + _FAILED_NAMES
                if any(map(header_of(cell).answers_to, names)):
                    return index
    return None


class SingleTests:
    def __init__(self, roles: Roles) -> None:
        self._roles = roles
        self._result, self._yes_is_pass = _result_column(roles)
        is_settled = roles.is_given("result", "failed")
        self._count = count_column(roles)
        self._signs = dict(_signs(roles, is_settled=is_settled))
        self._signs.pop(self._result, None)
        self.contradiction = Contradiction(roles, self._result, is_settled=is_settled)
        self.columns = [self._result, *self._signs]
        if self._count is not None:
            self.columns.append(self._count)

    def without_totals(self, blocks: Iterable[list[Row]]) -> Iterator[list[Row]]:
        """A verdict on the whole stands at the end. Among counts, a sum may stand anywhere."""
        last: list[Row] = []
        for block in blocks:
            if self._count is not None:
                self._refuse_sums(block)
            yield block
            last = (last + block[-3:])[-3:]
        self._refuse_sums(last)

    def _refuse_sums(self, rows: list[Row]) -> None:
        for number, cells in rows:
            if _SUM_LABEL.fullmatch(cells[0].strip().lower()):
                raise InputError(
                    f"{self._roles.name}, row {number}: {quoted(cells[0])} marks a row of sums, "
                    "which is no test; delete the row"
                )

    def count(self, row: Row) -> tuple[int, int]:
        """The row's tests and failures."""
        number, cells = row
        text = word(cells[self._result])
        if text in SKIPPED:
            return 0, 0
        if text not in OUTCOMES and text not in _YES_OR_NO:
            problem = f"{quoted(cells[self._result])} is not a result; write pass, fail or skip"
            raise self._roles.error(number, self._result, problem)
        passed = text in PASSED or text in (TRUE if self._yes_is_pass else FALSE)
        tests = 1
        if self._count is not None:
            try:
                tests = count_in(cells[self._count])
            except BadValue as problem:
                raise self._roles.error(number, self._count, str(problem)) from None
        return tests, 0 if passed and self._is_clean(row) else tests

    def _is_clean(self, row: Row) -> bool:
        """Whether a pass came at the first attempt. One that the row plainly denies is refused."""
        roles, is_clean = self._roles, True
        for column, sign in self._signs.items():
            if not sign.denies_pass(row[1][column]):
                continue
            if not sign.is_plain or sign.topic is Topic.TROUBLE:
                self.contradiction.doubt(row, column)
            elif sign.topic in (Topic.RETRY, Topic.ATTEMPT):
                roles.taken["retries"], is_clean = column, False
                roles.reading.warn(
                    f"{roles.place(column)}: a pass that needed a retry counts as a failure; "
                    f"{roles.if_unused(column)}"
                )
            else:
                raise self.contradiction.refusal(row, column)
        return is_clean


def _signs(roles: Roles, *, is_settled: bool) -> Iterator[tuple[int, AllowedSign]]:
    """The columns that may deny a pass."""
    for role, column in roles.taken.items():
        if role in _ROLE_TOPICS:
            yield column, AllowedSign(_ROLE_TOPICS[role], is_plain=True)
    for column in roles.free():
        header = roles.table.headers[column]
        if not (sign := sign_of(header.text)) or (is_settled and sign.topic is Topic.VERDICT):
            continue
        is_measured = any(
            is_number(t) and not t.lstrip("-").isdigit() for t in roles.sample(column)
        )
        is_numbering = "attempt" in header.words and _numbers_repeats(counts_in(roles, column))
        if not (is_measured or is_numbering):
            yield column, sign


def _numbers_repeats(attempts: list[int]) -> bool:
    """Attempts that were planned run 1, 2, 3 for every unit. Retries are the exception."""
    times = Counter(attempts)
    is_even = len(set(times.values())) == 1 and max(times) - min(times) < len(times)
    return is_even or (numbers_the_rows(attempts) and 2 * times[1] < len(attempts))


def _result_column(roles: Roles) -> tuple[int, bool]:
    """The column, and whether yes and 1 in it stand for a pass."""

    def holds(words: frozenset[str], column: int) -> bool:
        texts = roles.sample(column)
        return 2 * sum(text in words for text in texts) > len(texts)

    if (column := roles.taken.get("result")) is not None:
        sign = sign_of(roles.table.headers[column].text)
        if sign and sign.topic in (Topic.FAILURE, Topic.TROUBLE) and holds(_YES_OR_NO, column):
            raise roles.question(
                f"as a result, yes or 1 under {roles.title(column)} would be a pass",
                f"give {roles.to_type('failed', column)} instead",
            )
        return column, True
    if roles.marks:
        raise roles.question("a log's column takes no value after a colon", "leave that out")
    for role in ("failed", "passed"):
        if role in roles.taken and not roles.named("result"):
            return roles.taken[role], role == "passed"
    roles.take("result", ["result"], lambda column: holds(OUTCOMES | _YES_OR_NO, column))
    roles.take("result", _VERDICT_NAMES, lambda c: holds(OUTCOMES | {"true", "false"}, c))
    roles.take("result", _PASSED_NAMES, lambda column: holds(_YES_OR_NO | SKIPPED, column))
    roles.take("result", _VERDICT_NAMES, lambda column: not PASSED.isdisjoint(roles.sample(column)))
    if (column := roles.take("result", ["result"])) is not None:
        return column, True
    if not roles.named("time", "age", "hours", "cycles"):  # lives are not tests of one length
        either = roles.named("fail/pass")
        column = roles.take(
            "failed", _FAILED_NAMES, lambda c: holds(_YES_OR_NO, c) and c not in either
        )
        if column is not None:
            return column, False
    for column in roles.named(*_VERDICT_NAMES):
        if holds(_YES_OR_NO, column):
            raise roles.question(
                f"under {roles.title(column)}, 1 or yes may be a pass or a failure",
                f"if a pass, give {roles.to_type('result', column)}; "
                f"if a failure, {roles.to_type('failed', column)}",
            )
    raise roles.missing(
        "result",
        "pass or fail",
        f"with {roles.to_type('failed')} if 1 or yes is a failure; for batches, give "
        f"{roles.to_type('tests')} and {roles.to_type('failures')}",
    )
