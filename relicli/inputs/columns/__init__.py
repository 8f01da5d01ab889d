"""Columns of numbers: measurements, and lives from the field."""

from collections.abc import Sequence
from itertools import chain, compress, repeat
from typing import NamedTuple

from relicli.errors import InputError, quoted
from relicli.inputs.columns.ages import (
    END_NAMES,
    START_NAMES,
    TIME_NAMES,
    age_column,
    ages,
    are_converted,
)
from relicli.inputs.columns.data_table import MAX_VALUES, DataTable, header_above_numbers
from relicli.inputs.columns.states import STATE_NAMES, failures, state_columns
from relicli.inputs.files import open_data
from relicli.inputs.foreign import refuse_unless_table
from relicli.inputs.layout import AS_FOUND, LIFE_ROLES, MEASUREMENT_ROLES, Layout
from relicli.inputs.node import Node
from relicli.inputs.reading import Reading
from relicli.inputs.tables import header_with, read_table
from relicli.inputs.tables.groups import Groups
from relicli.inputs.tables.quantities import COUNT_NAMES, count_column
from relicli.inputs.tables.roles import Roles, header_given
from relicli.inputs.words import is_number


class Measurements(NamedTuple):
    values: list[float]  # one that was counted several times stands so many times
    unit: str
    place: str
    # The values are fractions, such as 0.06, that a workbook shows as percentages.
    shown_as_percent: bool = False


class Lives(NamedTuple):
    hours: list[float]
    failed: list[bool]
    counts: list[int]  # how many units each row stands for
    entries: list[float]  # the age at which watching began
    converted: bool  # from dates, or from a unit of time other than hours
    # The age at which each row's units were last seen working. Empty where all ages are exact.
    after: Sequence[float] = ()


def _with_column(layout: Layout, role: str, header: str, named_at: Node) -> Layout:
    """FILE#COLUMN is a short way to give one role."""
    if header and layout.columns.get(role, header) != header:
        raise named_at.error(
            f"the {role} is given as {quoted(header)} and as {quoted(layout.columns[role])}; "
            "keep one"
        )
    return layout._replace(columns={role: header, **layout.columns}) if header else layout


def read_measurements(
    path: str,
    column_name: str,
    named_at: Node,
    reading: Reading,
    layout: Layout = AS_FOUND,
    *,
    asks_about_siblings: bool = True,
) -> Measurements:
    layout = _with_column(layout, "value", column_name, named_at)
    key = "measurements", path, repr(layout)
    return reading.once(key, lambda own: _measurements(path, named_at, own, layout))


def _groups(roles: Roles, data: DataTable) -> dict[str, list[int]]:
    if not roles.reading.by:
        return {"": list(range(len(data.rows)))}
    groups, found = Groups(roles.name, roles.reading.by), dict[str, list[int]]()
    for index, cell in enumerate(data.cells(roles.taken["group"])):
        found.setdefault(groups.label(cell), []).append(index)
    return found


def _measurements(
    path: str, named_at: Node, reading: Reading, layout: Layout
) -> dict[str, Measurements]:
    finders = [header_given(layout)]
    if "value" not in layout.columns:
        finders.append(header_above_numbers)
    with open_data(path, named_at) as file:
        refuse_unless_table(file.stream, file.name)
        roles = Roles(read_table(file, finders, reading), layout, MEASUREMENT_ROLES, reading)
        if reading.by:
            roles.taken["group"] = roles.find(reading.by, "by")
        column = roles.taken["value"] = _value_column(roles)
        count = count_column(roles)
        data = DataTable(roles, column)
    place, rows, longest = roles.place(column), data.rows, len(data.rows)
    while rows and not rows[-1][1][column].strip():  # columns side by side may differ in length
        rows.pop()
    if 0 < len(rows) < longest:
        reading.warn(f"{place}: the values end at row {rows[-1][0]}, before the table does")
    gaps = rows[-1][0] - rows[0][0] + 1 - len(rows) if rows else 0
    if len(roles.table.headers) == 1 and gaps and not layout.where:
        reading.warn(f"{place}: empty rows among the values were skipped ({gaps} of them)")
    unit, values = _one_unit(roles, data, column), data.numbers(column)
    data.refuse_unlabelled_sum(values)
    if sum(counts := data.counts(count)) > MAX_VALUES:
        raise InputError(f"{place}: the counts add up to over the limit of {MAX_VALUES:,}")
    reading.evidence.append(roles.evidence(len(rows)))
    return {
        label: Measurements([values[i] for i in at for _ in range(counts[i])], unit, place)
        for label, at in _groups(roles, data).items()
    }


def _value_column(roles: Roles) -> int:
    if (named := roles.take("value", ["value"])) is not None:
        return named
    top, headers = [cells for _, cells in roles.table.head[:50]], roles.table.headers
    width = max(map(len, top), default=1)
    numeric = [i for i in range(width) if any(is_number("".join(c[i : i + 1])) for c in top)]
    if len(headers) == 1 and len(numeric) <= 1:
        return 0
    if len(numeric) > 1:
        others = set(range(len(headers))).difference(roles.free()).union(roles.named(*COUNT_NAMES))
        numeric = [column for column in numeric if column not in others]
    if len(numeric) == 1 and numeric[0] < len(headers):
        return numeric[0]
    raise roles.question("it is not clear which column to read", "name one, as in data:FILE#COLUMN")


def _one_unit(roles: Roles, data: DataTable, column: int) -> str:
    """The header's unit, or that of a column of units next to the values, which may not vary."""
    if (unit_at := data.unit_column()) is None:
        return data.units[column]
    units = data.cells(unit_at)
    first = next(filter(None, units))
    for index, unit in enumerate(units):
        is_same = unit.lower() == first.lower() and (len(unit) == 1 or unit[0] == first[0])
        if unit and not is_same:
            raise data.error(
                index,
                unit_at,
                f"the unit varies, from {quoted(first)} to {quoted(unit)}; bring all values to one "
                f"unit, or if this is not theirs, give {roles.to_type('unused', unit_at)}",
            )
    return data.units[column] or (first if abs(unit_at - column) == 1 else "")


def read_lives(
    path: str,
    column_name: str,
    named_at: Node,
    reading: Reading,
    layout: Layout = AS_FOUND,
    *,
    censored: bool,
) -> Lives:
    """Unless the times are `censored` by their nature, a table need not say which failed."""
    layout = _with_column(layout, "time", column_name, named_at)
    key = "lives", path, repr(layout), censored
    return reading.once(key, lambda own: _lives(path, column_name, named_at, own, layout, censored))


def _lives(
    path: str, column_name: str, named_at: Node, reading: Reading, layout: Layout, censored: bool
) -> dict[str, Lives]:
    times = [column_name] if column_name else TIME_NAMES
    finders = (
        header_with([times[0], "failed"]),
        header_with(*([time, state] for time in times for state in STATE_NAMES)),
        header_given(layout),
        header_with(["time"]),
        header_with(*([a, b] for a in START_NAMES for b in END_NAMES)),
        header_above_numbers,
    )
    with open_data(path, named_at) as file:
        refuse_unless_table(file.stream, file.name)
        roles = Roles(read_table(file, finders, reading), layout, LIFE_ROLES, reading)
        if reading.by:
            roles.taken["group"] = roles.find(reading.by, "by")
        states = state_columns(roles, censored=censored)
        column = age_column(roles)
        count = count_column(roles)
        if censored and not states and not roles.is_given("failed"):
            if len(roles.table.headers) > 1:
                raise roles.missing(
                    "failed",
                    "which units failed and which still run",
                    f"with {roles.to_type('censored')} if 1 or yes is a unit still running; if all "
                    f"of them failed, give {roles.to_type('failed', 'none')}",
                )
            reading.note(f"{file.name} has only times, so every unit was taken to have failed")
        data = DataTable(roles, column)
    failed = failures(roles, data, states)
    hours, entries = ages(roles, data, failed)
    counts = data.counts(count)
    reading.evidence.append(roles.evidence(len(data.rows)))
    converted = are_converted(roles, data)
    kept = {label: [i for i in at if counts[i]] for label, at in _groups(roles, data).items()}
    return {
        label: Lives(
            [hours[i] for i in at],
            [failed[i] for i in at],
            [counts[i] for i in at],
            [entries[i] for i in at],
            converted,
        )
        for label, at in kept.items()
    }
