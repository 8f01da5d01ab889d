"""Which columns of life data hold the ages, and whether one that is left over may hold more."""

import re
from itertools import compress
from operator import ne

from relicli.inputs.columns import states
from relicli.inputs.tables import roles, unused
from relicli.inputs.tables.column import TableColumn
from relicli.inputs.tables.counts import where_a_summary_goes, with_count
from relicli.inputs.tables.headers import AGE_UNITS
from relicli.inputs.tables.held import with_unit
from relicli.inputs.tables.roles import AFTER, AGE, BY, DISTANCES, END, ENTRY, SERIAL, START, Role
from relicli.inputs.tables.schema import Schema
from relicli.inputs.units import HOURS_IN, unit_name

_OF_STATES = roles.EVENT, roles.CENSORED.widely, roles.STATE.widely, roles.INSPECTED
USUAL_HEADERS = roles.headers_in(*(r.certain for r in (AGE, START, END, AFTER, BY, *_OF_STATES)))
_CLOCK = re.compile(r"([01]?\d|2[0-3]):[\d:.]+|[12]\d{9}(\d{3}|\.\d+)?")  # or Unix time
_ENTRY_WORDS = "entry", "enter", "entered", "truncation", "truncated", "trunc"
# These tell of an entry only beside the words for an age, as in initial hours or t0.
_FIRST_WORDS = "start", "tstart", "begin", "initial", "first", "from", "0"
_AGE_WORDS = AGE_UNITS.union(
    ("t", "time", "age", "at", "of", "when", "seen", "observed"), DISTANCES, _FIRST_WORDS
) - {"year", "month", "week", "day"}
_MATERIAL = 0.1  # of the ages, for an entry that only its unit suggests


def main_column(schema: Schema) -> TableColumn:
    """The one whose unit the other columns of ages go by."""
    return next(schema[role] for role in ("time", "end", "by", "after") if role in schema)


def life_schema(schema: Schema, *, censored: bool) -> Schema:
    """Unless the times are `censored` by their nature, a table need not say which failed."""
    schema = states.with_state(states.with_counts_of_states(schema), censored=censored)
    has_state = bool(schema.get("failed", "censored", "failures"))
    schema = _with_interval(schema.taking(ENTRY))
    has_ends = "after" in schema and "by" in schema
    unclear = None if has_state else states.unclear_state(schema, censored=censored)
    # Ends that differ in every row tell its state themselves.
    if unclear and not (has_ends and all(map(ne, schema["after"].numbers, schema["by"].numbers))):
        raise states.which_is_which(schema, unclear)
    if not has_ends:
        schema = _with_age(schema)
        schema = schema if "by" in schema or "end" in schema else schema.taking(roles.LAST_LOOK)
    schema = with_unit(with_count(schema), main_column(schema))
    if censored and not (has_state or schema.is_given("failed") or "by" in schema):
        if len(schema.table.columns) > 1:
            raise schema.missing(
                "failed",
                "which units failed and which still run",
                f"with {schema.option('censored')} if 1 or yes is a unit still running, or list "
                f"the words for that with {schema.option('censored', 'HEADER:A,B')}; if all "
                f"of them failed, give {schema.option('failed', 'none')}",
            )
        schema.reading.note(f"{schema.name} has only times, so every unit was taken to have failed")
    return schema


def _with_interval(schema: Schema) -> Schema:
    """Two ends go together. Beside ages or dates, or if they never vary, they may be anything."""
    both = schema.taking(AFTER, BY)
    if "after" not in both or "by" not in both or schema.is_given("time", "start", "end"):
        return schema
    are_fixed = all(len(set(c.words)) == 1 < len(c.words) / 2 for c in (both["after"], both["by"]))
    is_doubtful = are_fixed or schema.fitting(AGE) or schema.fitting(START)
    return schema if is_doubtful and not schema.get("after", "by") else both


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
    left = [c for c in schema.free if c.holds_ages and not (c in others or c.numbers_the_rows)]
    left = schema.free if len(schema.table.columns) == 1 else left
    if len(left) == 1 and not schema.is_given("time"):
        return schema.having("time", left[0])
    pair = [c for c in schema.named("start, end, stop, time1, time2") if c.holds_ages]
    if len(pair) == 2:
        first, last = pair
        raise schema.question(
            f"{first} and {last} may be the ages between which a unit was watched, or "
            "between which it failed",
            f"give {first.option('entry')} {last.option('time')} for the first, "
            f"or {first.option('after')} {last.option('by')} for the second",
        )
    dates = f"give two columns of dates, {schema.option('start')} {schema.option('end')}"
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
        times = schema.fitting(AGE.widely)
    if len(times) > 1:
        raise schema.question(
            f"{' and '.join(map(str, times[:3]))} may each be the age",
            "give " + " or ".join(column.option("time") for column in times[:3]),
        )
    return schema.having("time", times[0])


def question_other_ages(schema: Schema, failed: list[bool]) -> None:
    """The other end of an interval, an age at entry or more lives would flatter if passed over."""
    main = main_column(schema)
    if not schema.get("after", "by", "end"):
        _question_intervals(schema, main, failed)
    if not schema.is_open("entry"):
        return
    siblings = unused.siblings(schema, main)
    for column in unused.candidates(schema):
        is_first = column.mentions(*_FIRST_WORDS) and column.header.words <= _AGE_WORDS
        is_named = is_first or column.mentions(*_ENTRY_WORDS)
        is_label = column.mentions("id", "no", "number", "#")
        if is_label or not (is_named or column in siblings or _is_of_ages(column, main)):
            continue
        share, is_numbered = _share_of_ages(column, main), siblings.get(column)
        problem = f"{column} may be the age at which watching began"
        if is_named and share is not None:
            raise schema.question(problem, column.if_so("entry"))
        if share and (is_numbered or (share > _MATERIAL and not column.mentions(*roles.TASKS))):
            schema.warn(f"{problem}; {column.if_so('entry')}")
        elif is_numbered and unused.are_like_samples(main, column, 3):
            schema.warn(
                f"{column} may hold more ages like those of {main}, or "
                f"later ones; if later, give {main.option('entry')} "
                f"{column.option('time')}, and {column.if_unused}"
            )


def _question_intervals(schema: Schema, main: TableColumn, failed: list[bool]) -> None:
    ends = {role.name: c for role in (AFTER, BY) for c in schema.fitting(role.widely)[:1]}
    for column in ends.values():
        pairs = zip(column.numbers, main.numbers, strict=True)
        if any(end not in (None, age) for end, age in compress(pairs, failed)):
            options = " ".join(each.option(role) for role, each in ends.items())
            raise schema.question(
                f"{column} may say that a failure's age is known only within an interval",
                f"if so, give {options}, and {column.if_unused}",
            )


def _is_of_ages(column: TableColumn, main: TableColumn) -> bool:
    """By a word that their headers share, or by a unit of time beside bare ages."""
    shared = main.header.words & column.header.words & _AGE_WORDS - {"at", "of"}
    is_timed = not main.unit and unit_name(column.unit) in HOURS_IN
    if column.mentions(*_FIRST_WORDS) and column.mentions(*main.header.words):
        return True  # as odo start is, beside odo end
    return is_timed or bool(shared if column.mentions("at") else shared - {"time"})  # not lead time


def _share_of_ages(column: TableColumn, main: TableColumn) -> float | None:
    """How much of the ages it would take away as their entry. None if it cannot be that."""
    tells = any(text.strip("0.") and not _CLOCK.fullmatch(text) for text in column.words)
    if not (tells and column.holds_ages and ENTRY.fits(column)):
        return None
    own, theirs = (HOURS_IN.get(unit_name(c.unit or main.unit), 1) for c in (column, main))
    pairs = zip(column.numbers, main.numbers, strict=True)
    shares = [entry * own / theirs / age for entry, age in pairs if entry is not None and age]
    if any(not 0 <= share <= 1 for share in shares):
        return None if own == theirs else 0.0
    if not shares or (len(shares) > 1 and max(shares) < 1.05 * min(shares)):
        return 0.0  # the age itself, perhaps in another unit
    return sum(share for share in shares if share < 1) / len(shares)
