"""Lives from a table: each unit's age, or the interval in which it failed."""

from collections.abc import Iterator, Sequence
from math import isnan
from operator import sub
from typing import NamedTuple

from relicli.errors import quoted
from relicli.inputs.columns.ages import Ages
from relicli.inputs.columns.life_schema import USUAL_HEADERS, life_schema, main_column
from relicli.inputs.columns.other_ages import question_other_ages
from relicli.inputs.columns.states import states_of
from relicli.inputs.columns.weak_group import warn_of_weak_group
from relicli.inputs.fields import folded
from relicli.inputs.files import open_data
from relicli.inputs.foreign import refuse_unless_table
from relicli.inputs.layout import AS_FOUND, LIFE_ROLES, Layout
from relicli.inputs.node import Node
from relicli.inputs.reading import Reading
from relicli.inputs.tables import unused
from relicli.inputs.tables.amounts import counts_of
from relicli.inputs.tables.column import HEAD
from relicli.inputs.tables.held import groups_of, held
from relicli.inputs.tables.schema import Schema, schema_as_given
from relicli.inputs.words import UnitState, without_signs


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
            schema = held(schema, main_column(schema))
        return _by_group(schema, censored=censored)

    return reading.once(("lives", path, repr(layout), censored), read)


def _by_group(schema: Schema, *, censored: bool) -> dict[str, Lives]:
    states, ages = states_of(schema), Ages(schema, main_column(schema))
    spans = list(_spans(schema, ages, states))
    entries = _entries(schema, ages, spans)
    question_other_ages(schema, [failed for _, failed, _ in spans[:HEAD]])
    spans, counts = _with_counts(schema, spans)
    each = 2 if "failures" in schema else 1  # spans of a row
    groups, found = groups_of(schema), {}
    for label, indices in groups.items():
        parts = [n for i in indices for n in range(each * i, each * (i + 1)) if counts[n]]
        if "serial" in schema:  # its youngest failure, or else its greatest age
            parts = unused.once_each(
                parts,
                lambda n: folded(schema["serial"].texts[n // each]),
                lambda n: (spans[n][1], -spans[n][0] if spans[n][1] else spans[n][0]),
            )
        hours, after = [spans[n][0] for n in parts], [spans[n][2] for n in parts]
        lives = found[label] = Lives(
            hours,
            [spans[n][1] for n in parts],
            [counts[n] for n in parts],
            [entries[n // each] for n in parts],
            ages.converted,
            after if after != hours else (),
        )
        if censored:
            own = schema.over([schema.rows[n // each] for n in parts])
            warn_of_weak_group(own, lives[:4], 1 / len(groups))
            if schema.is_open("serial") and not schema.get("count", "failures", "entry"):
                unused.warn_of_repairs(own, lives.failed)
    unused.note_pooling(schema)
    schema.reading.evidence.append(schema.evidence(len(schema.rows)))
    return found


def _spans(schema: Schema, ages: Ages, states: list[UnitState | None]) -> Iterator[_Span]:
    """A column of ages stands in for whichever end of the interval has none of its own."""
    main = main_column(schema)
    lows, highs = ages.ends("after"), ages.ends("by")
    is_age_the_end = not highs
    if not (lows and highs):
        own = ages.of(
            main, [*map(without_signs, main.texts)] if "signs" in schema.settings else None
        )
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
            raise main.error(main.rows[index], _fault_in(schema, age, after, main.texts[index]))
        yield span


def _fault_in(schema: Schema, age: float, after: float, cell: str) -> str:
    if isnan(age):
        return "neither end of the interval is given; fill one in"
    if age <= 0:
        problem = "is not after the start" if "end" in schema else "must be above 0"
        drop = main_column(schema).dropping(cell)
        return (
            f"{quoted(cell)} cannot be an age at failure or in use; it {problem}; if the unit "
            f"never ran, leave it out with {drop}"
        )
    if after == age:
        return (
            "this failure's age is known only within limits, and only one is given; name the "
            f"other with {schema.option('after')} or {schema.option('by')}"
        )
    return f"the interval from {after:g} to {age:g} is impossible; correct the row"


def _entries(schema: Schema, ages: Ages, spans: list[_Span]) -> list[float]:
    if not (column := schema.get("entry")):
        return [0.0] * len(spans)
    entries = ages.of(column)
    if "start" in schema and column.holds_dates:  # watching may have begun before it was installed
        entries = [max(entry, 0.0) for entry in entries]
    for index, (entry, (age, _, _)) in enumerate(zip(entries, spans, strict=True)):
        if not 0 <= entry <= age:
            remedy = f"if watching did not begin then, give {schema.option('entry', 'none')}"
            raise column.fault(index, f"is not between 0 and the unit's age; {remedy}")
    return entries


def _with_counts(schema: Schema, spans: list[_Span]) -> tuple[list[_Span], list[int]]:
    """A row that counts its failures has two spans: theirs, and then that of the rest."""
    counts = counts_of(schema, "count")
    if "failures" not in schema:
        return spans, counts
    failures = counts_of(schema, "failures")
    rest = counts_of(schema, "running") if "running" in schema else [0] * len(spans)
    # Units that stopped somewhere within an interval are known to have lived only to its start.
    lasted = [after for _, _, after in spans]
    if "inspected" in schema:
        rest, lasted = _survivors(schema, failures), [age for age, _, _ in spans]
        spans = [(age, True, 0.0 if after == age else after) for age, _, after in spans]
    pairs = zip(spans, lasted, strict=True)
    return (
        [each for span, age in pairs for each in (span, (age, False, age))],
        [n * times for *both, times in zip(failures, rest, counts, strict=True) for n in both],
    )


def _survivors(schema: Schema, failures: list[int]) -> list[int]:
    """Of units that were inspected once. Those seen again would count again at each age."""
    column, seen = schema["inspected"], counts_of(schema, "inspected")
    rest = list(map(sub, seen, failures))
    if min(rest, default=0) < 0:
        problem = "more units failed than were inspected; check the counts"
        raise column.error(column.rows[rest.index(min(rest))], problem)
    are_the_same = sum(map(bool, failures[:-1])) > 1 and seen[1:] == rest[:-1]
    if are_the_same and not schema.is_given("inspected"):
        raise schema.question(
            "each row inspects the survivors of the row before, who would count again at each age",
            "give each interval a row, with the columns after, by and count; if they are other "
            f"units each time, give {column.option('inspected')}",
        )
    schema.note("each unit was taken to be inspected only once")
    return rest
