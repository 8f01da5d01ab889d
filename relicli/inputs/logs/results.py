"""A log with a row for each test: its result, held against the rest of its row."""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby
from math import sqrt

from relicli.errors import InputError, quoted
from relicli.inputs.logs.doubts import Contradiction
from relicli.inputs.signs import OutcomeSign, Topic, sign_of
from relicli.inputs.tables import roles
from relicli.inputs.tables.amounts import count_reader
from relicli.inputs.tables.column import TableColumn
from relicli.inputs.tables.counts import where_a_summary_goes
from relicli.inputs.tables.delimited import Row
from relicli.inputs.tables.roles import VERDICT, YES_OR_NO, Role
from relicli.inputs.tables.schema import Schema
from relicli.inputs.tables.unused import candidates
from relicli.inputs.words import (
    FALSE,
    NO_PASS,
    OUTCOMES,
    PASSED,
    SKIPPED,
    TRUE,
    is_number,
    word,
)

_RESULT_ROLES = "result", "failed", "passed"  # the first that has a column holds the results
_ROLE_TOPICS = {
    "passed": Topic.PASS, "failed": Topic.FAILURE, "failures": Topic.FAILURE,
    "errors": Topic.FAILURE, "skipped": Topic.SKIP,
    "attempt": Topic.ATTEMPT, "retries": Topic.RETRY,
}  # fmt: skip


def with_result(schema: Schema) -> Schema:
    if column := schema.get("result"):
        sign = sign_of(column.name)
        is_of_failures = sign and sign.topic in (Topic.FAILURE, Topic.TROUBLE)
        if is_of_failures and column.is_mostly(YES_OR_NO) and "result" not in schema.listed:
            raise schema.question(
                f"as a result, yes or 1 under {column} would be a pass",
                f"give {column.option('failed')} instead",
            )
        return schema
    if schema.get("failed", "passed") and (schema.listed or not schema.named("result")):
        return schema
    schema = schema.taking(roles.RESULT, VERDICT, roles.PASS_FLAG, roles.OWN_VERDICT)
    schema = schema.taking(Role("result", "result"))  # whatever it holds, which is then refused
    if "result" not in schema and not schema.named("time, age, hours, cycles"):
        schema = schema.taking(roles.FAIL_FLAG)  # but lives are not tests of one length
    if schema.get(*_RESULT_ROLES):
        return schema
    likely = [c for c in schema.free if not OUTCOMES.isdisjoint(map(word, c.cells[:20]))]
    if len(likely) == 1 and not likely[0].header.text and likely[0].is_mostly(OUTCOMES):
        return schema.having("result", likely[0])
    raise _no_result(schema, likely)


def _no_result(schema: Schema, likely: list[TableColumn]) -> InputError:
    for column in schema.named(VERDICT.certain):
        if column.is_mostly(YES_OR_NO):
            return schema.question(
                f"under {column}, 1 or yes may be a pass or a failure",
                f"if a pass, give {column.option('result')}; "
                f"if a failure, {column.option('failed')}",
            )
        if 0 < len(words := dict.fromkeys(column.cells)) <= 12:
            return schema.question(
                f"{column} holds {', '.join(map(quoted, words))}, and no word for a pass",
                f"list those that are one, as in {column.option('result', 'WORD')}",
            )
    likely = [column for column in likely if not column.header.name.startswith("expect")]
    ways = [
        f"with {schema.option('failed')} if 1 or yes is a failure",
        *(f"it may be {column.option('result')}" for column in likely[:1]),
        where_a_summary_goes(schema)
        or f"for batches, give {schema.option('tests')} and {schema.option('failures')}",
    ]
    return schema.missing("result", "pass or fail", "; ".join(ways))


class SingleTests:
    def __init__(self, schema: Schema) -> None:
        self._schema = schema
        self._role = next(role for role in _RESULT_ROLES if role in schema)
        self._result, self._count = schema[self._role], count_reader(schema, "count")
        is_settled = schema.is_given("result", "failed")
        self._signs = dict(_signs(schema, is_settled=is_settled))
        self._signs.pop(self._result, None)
        self._words: set[str] = set()
        self._retries: TableColumn | None = None
        self.contradiction = Contradiction(schema, self._result, is_settled=is_settled)
        self.columns = [self._result, *self._signs, *filter(None, [schema.get("count")])]
        if schema.is_open("attempt"):
            _warn_of_attempts(schema, self._result)

    def count(self, row: Row) -> tuple[int, int]:
        """The row's tests and failures."""
        if (passed := self._has_passed(row)) is None:
            return 0, 0
        tests = self._count(row)
        return tests, 0 if passed and self._is_clean(row) else tests

    def _has_passed(self, row: Row) -> bool | None:
        """None for a skip. Listed words mean the role, and all others the opposite."""
        schema, column, cell = self._schema, self._result, row[1][self._result.at].strip()
        text, of_failures = word(cell), self._role == "failed"
        if (listed := schema.listed.get(self._role)) is not None:
            if len(self._words) < 100:
                self._words.add(text)
            if of_failures and text in NO_PASS - listed:
                self._schema.reading.warn(
                    f"{column.place()}: {quoted(cell)} counts as a pass, since it is not listed; "
                    f"list it, or leave it out with {column.dropping(cell)}"
                )
            return (text in listed) != of_failures
        passes = PASSED | (FALSE if of_failures else TRUE)
        if text in OUTCOMES or text in YES_OR_NO:
            return None if text in SKIPPED else text in passes
        known = [each for each in dict.fromkeys(column.cells) if word(each) in passes]
        remedy = "if it is a failure, list the words for a pass with "
        remedy += column.option("result", *known or ["WORD"])
        if of_failures and not known and "" in column.texts:
            remedy = f"if only the empty cells are passes, give {column.option('result', '')}"
        remedy += f", and if it is no test, give {column.dropping(cell)}"
        raise column.error(row, f"{quoted(cell)} is not a result; {remedy}")

    def _is_clean(self, row: Row) -> bool:
        """Whether a pass came at the first attempt. One that the row plainly denies is refused."""
        is_clean = True
        for column, sign in self._signs.items():
            if not sign.denies_pass(row[1][column.at]):
                continue
            role = {Topic.RETRY: "retries", Topic.ATTEMPT: "attempt"}.get(sign.topic, "")
            if not sign.is_plain or sign.topic is Topic.TROUBLE:
                self.contradiction.doubt(row, column, role)
            elif role:
                is_clean = False
                if column != self._schema.get(role):
                    self._retries = column
                    self._schema.reading.warn(
                        f"{column.place()}: a pass that needed a retry counts as a failure; if "
                        f"that is right, give {column.option(role)}; {column.if_unused}"
                    )
            else:
                raise self.contradiction.refusal(row, column)
        return is_clean

    def finished(self) -> Schema:
        """For the evidence, once all rows are read: with the column of retries, if any counted."""
        if self._role == "failed" and "failed" in self._schema.listed:
            self._schema.check_listed("failed", self._words)
        return self._schema.having("retries", self._retries) if self._retries else self._schema


def _signs(schema: Schema, *, is_settled: bool) -> Iterator[tuple[TableColumn, OutcomeSign]]:
    """The columns that may deny a pass."""
    for role, column in schema.columns.items():
        if role in _ROLE_TOPICS:
            yield column, OutcomeSign(_ROLE_TOPICS[role], is_plain=True)
    for column in [*schema.free, *filter(None, (schema.get("date"), schema.by))]:
        sign = sign_of(column.header.text)
        if not sign or (is_settled and sign.topic is Topic.VERDICT):
            continue
        is_measured = any(is_number(t) and not t.lstrip("-").isdigit() for t in column.words)
        if not (is_measured or (column.mentions("attempt", "try") and _numbers_repeats(column))):
            yield column, sign


def _numbers_repeats(attempts: TableColumn) -> bool:
    """Attempts that were planned run 1, 2, 3 for every unit. Retries are the exception."""
    times = Counter(attempts.counts)
    is_even = len(set(times.values())) == 1 and max(times) - min(times) < len(times)
    return is_even or (attempts.numbers_the_rows and 2 * times[1] < times.total())


def _warn_of_attempts(schema: Schema, result: TableColumn) -> None:
    for column in candidates(schema):
        is_settled = schema.is_given("count") and roles.COUNT.heads(column)
        if not is_settled and _may_count_attempts(column, result):
            problem = f"{column} is mostly 1, and may count the attempts that a pass needed"
            schema.warn(f"{problem}; {column.if_so('attempt')}")


def _may_count_attempts(column: TableColumn, result: TableColumn) -> bool:
    """Under any header: 1 more often than chance allows, and now and then a little more in a pass.

    A fixture or a shift takes its numbers evenly, a revision in runs, and a bin only on failing.
    """
    counts, size, sign = column.counts, len(column.rows), sign_of(column.name)
    is_other = roles.AGE.heads(column) or column.unit or column.mentions(*roles.GROUPINGS)
    if is_other or (sign and sign.topic is not Topic.PASS) or len(counts) != size:
        return False
    if min(counts, default=0) != 1 or not 1 < max(counts) < 10:
        return False
    ones, even = counts.count(1), 1 / max(counts)
    is_mostly_one = ones > max(2 / 3 * size, even * size + 3.1 * sqrt(size * even * (1 - even)))
    outcomes = list(map(word, result.texts))
    later = {text for text, count in zip(outcomes, counts, strict=True) if count > 1}
    is_scattered = len(list(groupby(counts))) > len(set(counts))
    return is_mostly_one and is_scattered and Counter(outcomes).most_common(1)[0][0] in later
