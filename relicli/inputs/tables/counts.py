"""Columns that say how many units a row stands for, and tables that are only summaries."""

from collections.abc import Callable
from itertools import pairwise

from relicli.inputs.numbers import TWO_READINGS, BadValue
from relicli.inputs.tables.column import TableColumn, count_in, mark_shown
from relicli.inputs.tables.delimited import Row
from relicli.inputs.tables.roles import COUNT, FAILURES, TESTS, WEIGHT
from relicli.inputs.tables.schema import Schema
from relicli.inputs.units import HOURS_IN, USE_UNITS, unit_name

_CONVINCING = 8  # a pattern in so many rows is no accident
DECIMAL_MARKS = {"point": ".", "comma": ","}


def with_count(schema: Schema) -> Schema:
    """The last role to be taken, since its headers are the most often something else."""
    if schema.is_given("count"):
        return schema
    counts = [column for column in schema.named(COUNT.certain) if _is_count(schema, column)]
    for rival in counts[1:]:
        if rival.words != counts[0].words:
            raise schema.question(
                f"both {counts[0].title} and {rival.title} may count the units",
                f"say which, as in {schema.to_type('count', counts[0])}",
            )
    if counts:
        return schema.having("count", counts[0])
    doubtful = schema.named(COUNT.doubtful) + schema.fitting(WEIGHT.widely)
    warn_of_counts(schema, doubtful)
    return schema


def _is_count(schema: Schema, column: TableColumn) -> bool:
    values = column.counts
    is_n = column.header.answers_to("n")  # which is a count, a row number, a speed or a force
    if not values or (is_n and column.header.unit):
        return not is_n and "%" not in column.name
    leads = is_n and column.at == 0 and len(values) > 1
    if column.counts_up and (leads or len(values) >= 4):
        if not is_n:
            schema.note(f"{column.title} only numbers the rows")
        return False
    if column.numbers_the_rows and is_n and len(values) >= _CONVINCING:
        return False
    # Counts repeat, and go down as well as up.
    steps = {after - before for before, after in pairwise(values)}
    rises = min(steps, default=0) > 0 and (leads or len(values) > 4)
    if schema.get("time", "by") and not is_n and len(steps) > 1:
        rises = False  # but ever more units fail as they wear out
    alternates = len(values) >= _CONVINCING and values == [1, 2] * (len(values) // 2)
    if column.numbers_the_rows or rises or alternates or len(set(values)) == len(values) >= 20:
        raise schema.question(
            f"{column.title} may number the rows, or say how many each stands for",
            f"give {schema.to_type('count', 'none')} or {schema.to_type('count', column)}",
        )
    return True


def warn_of_counts(schema: Schema, columns: list[TableColumn]) -> None:
    for column in columns:
        values = column.counts
        are_serials = len(set(values)) == len(values) > 3 and min(values) > 100
        if set(values) - {1} and not (are_serials or column.numbers_the_rows or column.header.unit):
            schema.warn(
                f"each row counts once, but {column.title} may say how many it stands for; "
                + schema.if_so("count", column)
            )


def count_reader(schema: Schema, role: str) -> Callable[[Row], int]:
    """A row's count, or 1 if no column has the role. Other numbers show what 1.000 means."""
    if not (column := schema.get(role)):
        return lambda _: 1
    if column.header.scale != 1 and "scale" not in schema.settings:
        raise schema.question(
            f"{column.title} has a scale of {column.header.scale:g}, and a count must be exact",
            f"to take the counts as they stand, give {schema.to_type('scale', '1')}",
        )
    shown = mark_shown(cell for each in schema.columns.values() for cell in each.cells)
    mark = DECIMAL_MARKS.get(schema.settings.get("decimal", ""), shown or "")

    def count(row: Row) -> int:
        try:
            return count_in(cell := row[1][column.at].strip(), mark)
        except BadValue as problem:
            remedy = f"leave the row out with {schema.to_drop(column, cell)}"
            remedy += f", or if these are no counts, give {schema.to_type(role, 'none')}"
            remedy = either_mark(schema) if TWO_READINGS.fullmatch(cell) else remedy
            raise column.error(row[0], f"{problem}, or {remedy}") from None

    return count


def either_mark(schema: Schema) -> str:
    return "give " + " or ".join(schema.to_type("decimal", mark) for mark in DECIMAL_MARKS)


def where_a_summary_goes(schema: Schema) -> str:
    """The way to read counts of failures that stand beside counts of tests, or a running time."""
    bare, spell = Schema(schema.table, schema.reading), schema.named_at.source.spell_value
    if not (failures := bare.fitting(FAILURES.widely)):
        return ""
    if bare.fitting(TESTS):
        return f"counts of tests and failures are a log: give bound {spell('log', schema.name)}"
    for column in bare.free:
        unit = unit_name(column.header.age_unit)
        if (unit in HOURS_IN or unit in USE_UNITS or column.mentions("time")) and column.holds_ages:
            time, failed = f"TOTAL {unit}", "N"
            if len(column.counts) == len(failures[0].counts) == len(column.rows) < 500:
                time = f"{sum(column.counts) * column.header.scale:.15g} {unit}"
                failed = str(sum(failures[0].counts))
            return (
                f"if {column.title} is the running time of many units, their totals give an MTBF: "
                f"bound {spell('time', time.strip())} {spell('failures', failed)}"
            )
    return ""
