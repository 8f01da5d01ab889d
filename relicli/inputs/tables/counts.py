"""Columns that say how many units a row stands for, and tables that are only summaries."""

from itertools import pairwise

from relicli.inputs.tables.column import TableColumn
from relicli.inputs.tables.roles import COUNT, FAILURES, TESTS, WEIGHT
from relicli.inputs.tables.schema import Schema
from relicli.inputs.units import HOURS_IN, USE_UNITS, unit_name

_CONVINCING = 8  # a pattern in so many rows is no accident


def with_count(schema: Schema) -> Schema:
    """The last role to be taken, since its headers are the most often something else."""
    if schema.is_given("count"):
        return schema
    counts = [column for column in schema.named(COUNT.certain) if _is_count(schema, column)]
    for rival in counts[1:]:
        if rival.words != counts[0].words:
            raise schema.question(
                f"both {counts[0]} and {rival} may count the units",
                f"say which, as in {counts[0].option('count')}",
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
            schema.note(f"{column} only numbers the rows")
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
            f"{column} may number the rows, or say how many each stands for",
            f"give {schema.option('count', 'none')} or {column.option('count')}",
        )
    return True


def warn_of_counts(schema: Schema, columns: list[TableColumn]) -> None:
    for column in columns:
        values = column.counts
        are_serials = len(set(values)) == len(values) > 3 and min(values) > 100
        if set(values) - {1} and not (are_serials or column.numbers_the_rows or column.header.unit):
            schema.warn(
                f"each row counts once, but {column} may say how many it stands for; "
                + column.if_so("count")
            )


def where_a_summary_goes(schema: Schema) -> str:
    """The way to read counts of failures that stand beside counts of tests, or a running time."""
    bare, spell = Schema(schema.table, schema.reading), schema.named_at.source.spell_value
    if not (failures := bare.fitting(FAILURES.widely)):
        return ""
    if bare.fitting(TESTS):
        return f"counts of tests and failures are a log: give bound {spell('log', schema.name)}"
    for column in bare.free:
        unit = unit_name(column.header.age_unit)
        is_timed = unit in HOURS_IN or unit in USE_UNITS or column.mentions("time")
        if is_timed and column.holds_ages and not column.numbers_the_rows:
            time, failed = f"TOTAL {unit}", "N"
            if len(column.counts) == len(failures[0].counts) == len(column.rows) < 500:
                time = f"{sum(column.counts) * column.header.scale:.15g} {unit}"
                failed = str(sum(failures[0].counts))
            return (
                f"if {column} is the running time of many units, their totals give an MTBF: "
                f"bound {spell('time', time.strip())} {spell('failures', failed)}"
            )
    return ""
