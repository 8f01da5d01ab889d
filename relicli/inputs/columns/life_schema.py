"""Which columns of life data hold the ages, and which the other facts of a life."""

import re
from operator import ne

from relicli.inputs.columns import states
from relicli.inputs.tables import roles
from relicli.inputs.tables.column import TableColumn
from relicli.inputs.tables.counts import where_a_summary_goes, with_count
from relicli.inputs.tables.held import with_unit
from relicli.inputs.tables.roles import AFTER, AGE, BY, END, ENTRY, SERIAL, START, Role
from relicli.inputs.tables.schema import Schema
from relicli.inputs.words import without_signs

_OF_STATES = roles.EVENT, roles.CENSORED.widely, roles.STATE.widely, roles.INSPECTED
USUAL_HEADERS = roles.headers_in(*(r.certain for r in (AGE, START, END, AFTER, BY, *_OF_STATES)))
CLOCK = re.compile(r"([01]?\d|2[0-3]):[\d:.]+|[12]\d{9}(\d{3}|\.\d+)?")  # or Unix time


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
    ages = [] if schema.filters else main_column(schema).cells
    has_state |= "signs" in schema.settings or ages != [*map(without_signs, ages)]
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
        is_clock = len(times) > 1 and all(map(CLOCK.fullmatch, column.words))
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
