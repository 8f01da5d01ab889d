"""Columns that say how many units a row stands for, and tables that are only summaries."""

from collections.abc import Callable, Iterable
from itertools import pairwise

from relicli.inputs.reading import Reading
from relicli.inputs.tables.column import TableColumn, count_in, marks_shown
from relicli.inputs.tables.roles import COUNT, FAILURES, TESTS, WEIGHT
from relicli.inputs.tables.schema import Schema
from relicli.inputs.units import HOURS_IN, USE_UNITS, unit_name
from relicli.inputs.words import is_number

_CONVINCING = 8  # a pattern in so many rows is no accident
DECIMAL_MARKS = {"point": ".", "comma": ","}


def with_count(schema: Schema, reading: Reading) -> Schema:
    """The last role to be taken, since its headers are the most often something else."""
    if schema.is_given("count"):
        return schema
    counts = [
        column for column in schema.named(COUNT.certain) if _is_count(schema, column, reading)
    ]
    for rival in counts[1:]:
        if rival.words != counts[0].words:
            raise schema.question(
                f"both {counts[0].title} and {rival.title} may count the units",
                f"say which, as in {schema.to_type('count', counts[0])}",
            )
    if counts:
        return schema.having("count", counts[0])
    doubtful = schema.named(COUNT.doubtful) + schema.fitting(WEIGHT, doubtful=True)
    warn_of_counts(schema, doubtful, reading)
    return schema


def _is_count(schema: Schema, column: TableColumn, reading: Reading) -> bool:
    values = column.counts
    is_n = column.header.answers_to("n")  # which is a count, a row number, a speed or a force
    if not values or (is_n and column.header.unit):
        return not is_n and "%" not in column.name
    leads = is_n and column.at == 0 and len(values) > 1
    if column.counts_up and (leads or len(values) >= 4):
        if not is_n:
            reading.note(f"{schema.name}: {column.title} only numbers the rows")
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


def warn_of_counts(schema: Schema, columns: list[TableColumn], reading: Reading) -> None:
    for column in columns:
        values = column.counts
        are_serials = len(set(values)) == len(values) > 3 and min(values) > 100
        if set(values) - {1} and not (are_serials or column.numbers_the_rows or column.header.unit):
            reading.warn(
                f"{schema.name}: each row counts once, and {column.title} was not read; "
                f"if it says how many a row stands for, give {schema.to_type('count', column)}, "
                f"and otherwise {schema.to_type('count', 'none')}"
            )


def count_reader(schema: Schema, columns: Iterable[TableColumn]) -> Callable[[str], int]:
    """For these columns of counts. The table's other numbers show what 1.000 means."""
    for column in columns:
        if column.header.scale != 1 and "scale" not in schema.settings:
            raise schema.question(
                f"{column.title} has a scale of {column.header.scale:g}, and a count must be exact",
                f"to take the counts as they stand, give {schema.to_type('scale', '1')}",
            )
    cells = (cell for column in schema.columns.values() for cell in column.cells)
    shown = marks_shown(cell for cell in cells if not cell.isdigit() and is_number(cell))
    said = DECIMAL_MARKS.get(schema.settings.get("decimal", ""))
    mark = said or (shown.pop() if len(shown) == 1 else "")
    return lambda cell: count_in(cell, mark)


def where_a_summary_goes(schema: Schema) -> str:
    """The way to read counts of failures that stand beside counts of tests, or a running time."""
    bare, spell = Schema(schema.table), schema.table.file.named_at.source.spell_value
    if not (failures := bare.fitting(FAILURES, doubtful=True)):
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
