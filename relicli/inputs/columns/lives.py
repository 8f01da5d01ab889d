"""Lives from a table: each unit's age, or the interval in which it failed."""

from collections.abc import Iterator, Sequence
from math import isnan
from typing import NamedTuple

from relicli.errors import quoted
from relicli.inputs.columns.ages import Ages
from relicli.inputs.columns.life_schema import (
    USUAL_HEADERS,
    life_schema,
    main_column,
    question_other_ages,
)
from relicli.inputs.columns.states import states_of
from relicli.inputs.files import open_data
from relicli.inputs.foreign import refuse_unless_table
from relicli.inputs.layout import AS_FOUND, LIFE_ROLES, Layout
from relicli.inputs.node import Node
from relicli.inputs.reading import Reading
from relicli.inputs.tables import unused
from relicli.inputs.tables.held import HeldRows
from relicli.inputs.tables.schema import schema_as_given
from relicli.inputs.words import UnitState


class Lives(NamedTuple):
    hours: list[float]  # the age of a running unit, or that by which one had failed
    failed: list[bool]
    counts: list[int]  # how many units each row stands for
    entries: list[float]  # the age at which watching began
    converted: bool  # from dates, a scale, or a unit of time other than hours
    # The age at which each row's units were last seen working. Empty where all ages are exact.
    after: Sequence[float] = ()


# A row's age, whether it failed, and the age at which it was last seen working.
_Span = tuple[float, bool, float]


def read_lives(
    path: str,
    column_name: str,
    named_at: Node,
    reading: Reading,
    layout: Layout = AS_FOUND,
    *,
    censored: bool,
) -> Lives:
    """Of the reading's group, if it has one.

    Unless the times are `censored` by their nature, a table need not say which failed.
    """
    layout = layout.with_column("time", column_name, named_at)

    def read(own: Reading) -> dict[str, Lives]:
        with open_data(path, named_at) as file:
            refuse_unless_table(file.stream, file.name)
            given = schema_as_given(file, layout, LIFE_ROLES, USUAL_HEADERS, own)
            schema = life_schema(given, censored=censored)
            data = HeldRows(schema, main_column(schema))
        return _by_group(data, censored=censored)

    return reading.once(("lives", path, repr(layout), censored), read)


def _by_group(data: HeldRows, *, censored: bool) -> dict[str, Lives]:
    schema, states = data.schema, states_of(data)
    ages = Ages(data, main_column(schema))
    spans = list(_spans(data, ages, states))
    entries = _entries(data, ages, spans)
    question_other_ages(schema, data.rows[:500], [failed for _, failed, _ in spans[:500]])
    units = _units_in_rows(data, spans)
    groups, found = data.groups(), {}
    for label, indices in groups.items():
        parts = [(i, span, count) for i in indices for span, count in units[i] if count]
        hours, failed, after = ([span[n] for _, span, _ in parts] for n in range(3))
        lives = found[label] = Lives(
            hours,
            list(map(bool, failed)),
            [count for _, _, count in parts],
            [entries[i] for i, _, _ in parts],
            ages.converted,
            after if after != hours else (),
        )
        columns = unused.candidates(schema, [data.rows[i] for i, _, _ in parts])
        if censored:
            unused.warn_of_weak_group(schema, columns, lives[:4], 1 / len(groups))
        if censored and not schema.get("count", "failures", "entry"):
            unused.warn_of_repairs(schema, columns, lives.failed)
    unused.note_pooling(schema, data.rows[:500])
    schema.reading.evidence.append(schema.evidence(len(data.rows)))
    return found


def _spans(data: HeldRows, ages: Ages, states: list[UnitState | None]) -> Iterator[_Span]:
    """A column of ages stands in for whichever end of the interval has none of its own."""
    main = main_column(data.schema)
    lows, highs = ages.ends("after"), ages.ends("by")
    is_age_the_end = not highs
    if not (lows and highs):
        own = ages.of(main)
        has_intervals = any(
            state is not UnitState.RUNNING and low < age
            for state, low, age in zip(states, lows, own, strict=False)
        )
        lows, highs = (lows if has_intervals else own), (highs or own)
    for index, (state, low, high) in enumerate(zip(states, lows, highs, strict=True)):
        if state is UnitState.RUNNING or (state is None and isnan(high)):
            age = high if is_age_the_end or isnan(low) else low
            span = age, False, age
        elif isnan(high):  # the one age is where R and others put it
            span = low, True, 0.0 if state is UnitState.FAILED_EARLIER else low
        else:
            is_earlier = isnan(low) or (state is UnitState.FAILED_EARLIER and low == high)
            span = high, True, 0.0 if is_earlier else low
        age, failed, after = span
        lacks_an_end = state is UnitState.FAILED_BETWEEN and after == age
        if not 0 <= after <= age or (failed and not age) or lacks_an_end:
            raise data.error(index, main, _fault_in(span, data, data.rows[index][1][main.at]))
        yield span


def _fault_in(span: _Span, data: HeldRows, cell: str) -> str:
    schema, (age, _, after) = data.schema, span
    if isnan(age):
        return "neither end of the interval is given; fill one in"
    if age <= 0:
        problem = "is not after the start" if "end" in schema else "must be above 0"
        drop = schema.to_drop(main_column(schema), cell)
        return (
            f"{quoted(cell)} cannot be an age at failure or in use; it {problem}; if the unit "
            f"never ran, leave it out with {drop}"
        )
    if after == age:
        return (
            "this failure's age is known only within limits, and only one is given; name the "
            f"other with {schema.to_type('after')} or {schema.to_type('by')}"
        )
    return f"the interval from {after:g} to {age:g} is impossible; correct the row"


def _entries(data: HeldRows, ages: Ages, spans: list[_Span]) -> list[float]:
    schema = data.schema
    if not (column := schema.get("entry")):
        return [0.0] * len(spans)
    entries = ages.of(column)
    if "start" in schema and column.holds_dates:  # watching may have begun before it was installed
        entries = [max(entry, 0.0) for entry in entries]
    for index, (entry, (age, _, _)) in enumerate(zip(entries, spans, strict=True)):
        if not 0 <= entry <= age:
            remedy = f"if watching did not begin then, give {schema.to_type('entry', 'none')}"
            raise data.fault(index, column, f"is not between 0 and the unit's age; {remedy}")
    return entries


def _units_in_rows(data: HeldRows, spans: list[_Span]) -> list[list[tuple[_Span, int]]]:
    """What became of each row's units, and of how many. Inspected units were seen only once."""
    schema, counts = data.schema, data.counts("count")
    if "failures" not in schema:
        return [[pair] for pair in zip(spans, counts, strict=True)]
    failures = data.counts("failures")
    others = data.counts("running") if "running" in schema else [0] * len(spans)
    if column := schema.get("inspected"):
        others = [n - k for n, k in zip(data.counts("inspected"), failures, strict=True)]
        if min(others, default=0) < 0:
            problem = "more units failed than were inspected; check the counts"
            raise data.error(others.index(min(others)), column, problem)
        spans = [(age, True, 0.0 if after == age else after) for age, _, after in spans]
        _question_inspections(data, failures, others)
    # Units that stopped somewhere within an interval are known to have lived only to its start.
    lasted = (age if "inspected" in schema else after for age, _, after in spans)
    return [
        [(span, k * times), ((age, False, age), n * times)]
        for span, age, k, n, times in zip(spans, lasted, failures, others, counts, strict=True)
    ]


def _question_inspections(data: HeldRows, failures: list[int], survivors: list[int]) -> None:
    """Survivors that are inspected again would count again at each age."""
    schema = data.schema
    seen = [k + n for k, n in zip(failures, survivors, strict=True)]
    are_the_same = sum(map(bool, failures[:-1])) > 1 and seen[1:] == survivors[:-1]
    if are_the_same and not schema.is_given("inspected"):
        raise schema.question(
            "each row inspects the survivors of the row before, who would count again at each age",
            "give each interval a row, with the columns after, by and count; if they are other "
            f"units each time, give {schema.to_type('inspected', schema['inspected'])}",
        )
    schema.note("each unit was taken to be inspected only once")
