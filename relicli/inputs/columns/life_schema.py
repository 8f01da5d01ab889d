"""Which columns of life data hold the ages, and what must be asked before they are read."""

import re

from relicli.inputs.columns.states import (
    unclear_state,
    which_is_which,
    with_counts_of_states,
    with_state,
)
from relicli.inputs.reading import Reading
from relicli.inputs.tables import unused
from relicli.inputs.tables.column import TableColumn
from relicli.inputs.tables.counts import where_a_summary_goes, with_count
from relicli.inputs.tables.delimited import Row
from relicli.inputs.tables.headers import AGE_UNITS
from relicli.inputs.tables.held import with_unit
from relicli.inputs.tables.roles import (
    AFTER,
    AGE,
    BY,
    CENSORED,
    DISTANCES,
    END,
    ENTRY,
    EVENT,
    INSPECTED,
    LAST_LOOK,
    SERIAL,
    START,
    STATE,
    TASKS,
    Role,
    headers_in,
)
from relicli.inputs.tables.schema import Schema
from relicli.inputs.units import HOURS_IN, unit_name

USUAL_HEADERS = headers_in(
    *(role.certain for role in (AGE, START, END, AFTER, BY, EVENT, CENSORED, STATE, INSPECTED)),
    CENSORED.doubtful,
    STATE.doubtful,
)
_ENTRY_WORDS = "entry", "enter", "entered", "truncation", "truncated", "trunc"
# These tell of an entry only beside the words for an age, as in initial hours or t0.
_FIRST_WORDS = "start", "tstart", "begin", "initial", "first", "from", "0"
_AGE_WORDS = AGE_UNITS.union(
    ("t", "time", "age", "at", "of", "when", "seen", "observed"), DISTANCES, _FIRST_WORDS
) - {"year", "month", "week", "day"}
_CLOCK = re.compile(r"([01]?\d|2[0-3]):[\d:.]+|[12]\d{9}(\d{3}|\.\d+)?")  # or Unix time


def main_column(schema: Schema) -> TableColumn:
    """The one whose unit the other columns of ages go by."""
    return next(schema[role] for role in ("time", "end", "by", "after") if role in schema)


def life_schema(schema: Schema, reading: Reading, *, censored: bool) -> Schema:
    """Unless the times are `censored` by their nature, a table need not say which failed."""
    schema = with_state(with_counts_of_states(schema, reading), censored=censored)
    has_state = bool(schema.get("failed", "censored", "failures"))
    schema = _with_interval(schema.taking(ENTRY))
    has_ends = "after" in schema and "by" in schema
    if not has_state and (unclear := unclear_state(schema, censored=censored)):
        ends = (
            zip(*(unused.numbers_in(schema[r]) for r in ("after", "by")), strict=True)
            if has_ends
            else ()
        )
        if not has_ends or any(after == by for after, by in ends):
            raise which_is_which(schema, unclear)
    if not has_ends:
        schema = _with_age(schema)
        schema = schema if "by" in schema or "end" in schema else schema.taking(LAST_LOOK)
    schema = with_unit(with_count(schema, reading), main_column(schema))
    if censored and not (has_state or schema.is_given("failed") or "by" in schema):
        if len(schema.table.columns) > 1:
            raise schema.missing(
                "failed",
                "which units failed and which still run",
                f"with {schema.to_type('censored')} if 1 or yes is a unit still running, or list "
                f"the words for that with {schema.to_type('censored', 'HEADER', 'A', 'B')}; if all "
                f"of them failed, give {schema.to_type('failed', 'none')}",
            )
        reading.note(f"{schema.name} has only times, so every unit was taken to have failed")
    return schema


def _with_interval(schema: Schema) -> Schema:
    """Two ends go together. Beside a column of ages they may be anything, and are asked about."""
    if schema.is_given("time", "start", "end") or (
        schema.fitting(AGE) and not schema.get("after", "by")
    ):
        return schema
    both = schema.taking(AFTER, BY)
    return both if "after" in both and "by" in both else schema


def _with_age(schema: Schema) -> Schema:
    """A column of times, or else two of dates."""
    if not schema.is_given("start", "end", "time"):
        schema = _with_time(schema)
    if "time" in schema:
        if schema.get("start", "end"):
            raise schema.question("both times and dates are given", "leave one of them out")
        return schema
    schema = schema.taking(START, END)
    if ("start" in schema) != ("end" in schema):
        raise schema.missing("end" if "start" in schema else "start", "the other date of each life")
    if "start" in schema:
        return schema
    others = schema.named("n, count, qty", SERIAL.certain, SERIAL.doubtful)
    left = [
        column for column in schema.free if column not in others and not column.numbers_the_rows
    ]
    left = [column for column in left if column.holds_ages]
    left = schema.free if len(schema.table.columns) == 1 else left
    if len(left) == 1 and not schema.is_given("time"):
        return schema.having("time", left[0])
    if (
        len(pair := [c for c in schema.named("start, end, stop, time1, time2") if c.holds_ages])
        == 2
    ):
        first, last = pair
        raise schema.question(
            f"{first.title} and {last.title} may be the ages between which a unit was watched, or "
            "between which it failed",
            f"give {schema.to_type('entry', first)} {schema.to_type('time', last)} for the first, "
            f"or {schema.to_type('after', first)} {schema.to_type('by', last)} for the second",
        )
    dates = f"give two columns of dates, {schema.to_type('start')} {schema.to_type('end')}"
    elsewhere = where_a_summary_goes(schema)
    raise schema.missing("time", "each unit's age", f"{dates}; {elsewhere}" if elsewhere else dates)


def _with_time(schema: Schema) -> Schema:
    times = schema.fitting(AGE)

    def is_age(column: TableColumn) -> bool:
        is_clock = len(times) > 1 and all(map(_CLOCK.fullmatch, column.words))
        return not is_clock and not column.holds_dates

    if "time" in (taken := schema.taking(Role("time", "time", fits=is_age))) or not times:
        return taken
    if times == schema.named("age"):  # which may be the age at the start of a study
        times = schema.fitting(AGE, doubtful=True)
    if len(times) > 1:
        raise schema.question(
            f"{' and '.join(column.title for column in times[:3])} may each be the age",
            "give " + " or ".join(schema.to_type("time", column) for column in times[:3]),
        )
    return schema.having("time", times[0])


def question_other_ages(
    schema: Schema, rows: list[Row], failed: list[bool], reading: Reading
) -> None:
    """A second column of ages may be an entry, the other end of an interval, or more lives.

    Each would flatter if it were passed over. They are judged by these rows.
    """
    main = main_column(schema)
    ages = unused.numbers_in(main.over(rows))
    for role in () if schema.get("after", "by", "end") else (AFTER, BY):
        for column in [] if schema.is_given(role.name) else schema.fitting(role, doubtful=True):
            pairs = zip(unused.numbers_in(column.over(rows)), ages, failed, strict=True)
            if any(fails and end not in (None, age) for end, age, fails in pairs):
                ends = [
                    (r.name, c) for r in (AFTER, BY) for c in schema.fitting(r, doubtful=True)[:1]
                ]
                raise schema.question(
                    f"{column.title} may say that a failure's age is known only within an interval",
                    f"if so, give {' '.join(schema.to_type(*end) for end in ends)}, and "
                    + schema.if_unused(column),
                )
    if "entry" in schema or schema.is_given("entry"):
        return
    siblings = dict(unused.siblings(schema, main))
    for column in schema.free[: unused.MOST_COLUMNS]:
        is_first = column.mentions(*_FIRST_WORDS) and column.header.words <= _AGE_WORDS
        is_named = is_first or column.mentions(*_ENTRY_WORDS)
        is_timed = not main.header.age_unit and unit_name(column.header.age_unit) in HOURS_IN
        shared = main.header.words & _AGE_WORDS - {
            "at",
            "of",
            "" if column.mentions("at") else "time",
        }
        is_sibling = column in siblings or is_timed or column.mentions(*shared)
        if not (is_named or is_sibling) or column.mentions("id", "no", "number", "#"):
            continue
        share = _share_of_ages(column.over(rows), main, ages)
        problem = f"{column.title} may be the age at which watching began"
        yes, no = schema.to_type("entry", column), schema.to_type("entry", "none")
        remedy = f"if so, give {yes}, and otherwise {no}"
        if is_named and share is not None:
            raise schema.question(problem, remedy)
        if share and (siblings.get(column) or (share > 0.1 and not column.mentions(*TASKS))):
            reading.warn(f"{schema.name}: {problem}; {remedy}")
        elif siblings.get(column) and unused.are_like_samples(main, column, 3):
            reading.warn(
                f"{schema.name}: {column.title} may hold more ages like those of {main.title}, or "
                f"later ones; if later, give {schema.to_type('entry', main)} "
                f"{schema.to_type('time', column)}, and {schema.if_unused(column)}"
            )


def _share_of_ages(
    column: TableColumn, main: TableColumn, ages: list[float | None]
) -> float | None:
    """How much of the ages it would take away as their entry. None if it cannot be that."""
    tells = any(text.strip("0.") and not _CLOCK.fullmatch(text) for text in column.words)
    if not (tells and column.holds_ages and ENTRY.fits(column)):
        return None
    own, theirs = (
        HOURS_IN.get(unit_name(c.header.age_unit or main.header.age_unit), 1)
        for c in (column, main)
    )
    found = zip(unused.numbers_in(column), ages, strict=True)
    pairs = [
        (entry * float(own / theirs), age) for entry, age in found if entry is not None and age
    ]
    shares = [entry / age for entry, age in pairs]
    if any(not 0 <= share <= 1 for share in shares):
        return None if own == theirs else 0.0
    is_the_age = len(shares) > 1 and max(shares) < 1.05 * min(shares)  # in another unit, perhaps
    return (
        0.0
        if is_the_age or not shares
        else sum(share for share in shares if share < 1) / len(shares)
    )
