"""Measured values: one column of a table, or several that are stacked."""

from itertools import chain, repeat
from typing import NamedTuple

from relicli.errors import InputError, quoted
from relicli.inputs.columns.siblings import more_values
from relicli.inputs.files import open_data
from relicli.inputs.foreign import refuse_unless_table
from relicli.inputs.layout import AS_FOUND, MEASUREMENT_ROLES, Layout
from relicli.inputs.node import Node
from relicli.inputs.reading import Reading
from relicli.inputs.tables import unused
from relicli.inputs.tables.amounts import counts_of, numbers_of, scale_of
from relicli.inputs.tables.column import HEAD, TableColumn
from relicli.inputs.tables.counts import where_a_summary_goes, with_count
from relicli.inputs.tables.held import MAX_VALUES, groups_of, held, with_unit
from relicli.inputs.tables.roles import COUNT, SERIAL, VALUE
from relicli.inputs.tables.schema import Schema, schema_as_given
from relicli.inputs.words import Percentage, is_number


class Measurements(NamedTuple):
    values: list[float]  # one that was counted several times stands so many times
    unit: str
    place: str
    # The values are fractions, such as 0.06, that a workbook shows as percentages.
    shown_as_percent: bool = False


def read_measurements(
    path: str,
    column_name: str,
    named_at: Node,
    reading: Reading,
    layout: Layout = AS_FOUND,
    *,
    asks_about_siblings: bool = True,
) -> Measurements:
    """Of the reading's group, if it has one. Siblings are columns that look like more values."""
    layout = layout.with_column("value", column_name, named_at)

    def read(own: Reading) -> dict[str, Measurements]:
        with open_data(path, named_at) as file:
            refuse_unless_table(file.stream, file.name)
            schema = schema_as_given(file, layout, MEASUREMENT_ROLES, ["value"], own)
            schema = schema.having("value", column := _value_column(schema))
            schema = held(with_unit(with_count(schema), column), column)
        found = _by_group(schema)
        if asks_about_siblings:
            _warn_of_siblings(schema)
        return found

    return reading.once(("measurements", path, repr(layout), asks_about_siblings), read)


def _value_column(schema: Schema) -> TableColumn:
    if named := schema.taking(VALUE).get("value"):
        return named
    if len(schema.table.columns) == 1:
        return schema.table.columns[0]
    numeric = [c for c in schema.free if any(map(is_number, c.cells[:50]))]
    if all(column.counts_up for column in numeric):
        numeric += [column for column in schema.free if column.cell_unit]
    counts, filtered = schema.named(COUNT.certain), [column for column, _ in schema.filters]
    likely = [c for c in numeric if not (c in counts + filtered or _numbers_rows(c, numeric))]
    likely = likely or numeric
    if len(likely) == 1:
        return likely[0]
    measured = [column for column in likely if not column.counts] or likely
    example = measured[-1].option("value") if measured else schema.option("value")
    elsewhere = where_a_summary_goes(schema)
    raise schema.question(
        "it is not clear which column to read",
        f"name one as FILE#COLUMN, or as in {example}{f'; {elsewhere}' * bool(elsewhere)}",
    )


def _numbers_rows(column: TableColumn, numeric: list[TableColumn]) -> bool:
    """Beside other whole numbers, a short run of 1, 2, 3 may be values by chance."""
    size = len(column.rows)
    is_label = not column.header.text or SERIAL.heads(column)
    is_plain = is_label or size > 5 or any(len(other.counts) < size for other in numeric)
    return column.counts_up and len(column.counts) == size > 2 and is_plain


def _by_group(schema: Schema) -> dict[str, Measurements]:
    columns, groups = schema.stacked or [schema["value"]], groups_of(schema)
    units = {column: _unit(schema, column) for column in columns}
    if len(known := set(units.values()) - {""}) > 1:
        raise schema.question(
            f"the columns of values are in {' and '.join(map(quoted, sorted(known)))}",
            f"name only those of one unit, as in {columns[0].option('value')}",
        )
    values = [_values(schema, column) for column in columns]
    counts = counts_of(schema, "count")
    if sum(counts) * len(columns) > MAX_VALUES:
        raise InputError(f"{schema.name}: the counts add up to over the limit of {MAX_VALUES:,}")
    are_fractions = any(
        isinstance(cells[c.at], Percentage) for _, cells in schema.rows[:HEAD] for c in columns
    )
    place = schema.name if schema.stacked else columns[0].place()
    unused.note_pooling(schema)
    schema.reading.evidence.append(schema.evidence(max(map(len, values))))
    found = {}
    for label, indices in groups.items():
        repeated = (repeat(each[i], counts[i]) for i in indices for each in values if i < len(each))
        sample = list(chain.from_iterable(repeated))
        found[label] = Measurements(sample, min(known, default=""), place, are_fractions)
    return found


def _values(schema: Schema, column: TableColumn) -> list[float]:
    """Columns side by side may differ in length, so there may be fewer than rows."""
    rows, cells = column.rows, list(column.texts)
    if column.header.scale != 1 and not (column.header.prefix or "scale" in schema.settings):
        scale_text = f"{column.header.scale:g}"
        raise schema.question(
            f"{column} has a scale of {scale_text}",
            f"to multiply the values by it give {schema.option('scale', scale_text)}, "
            f"and if the other inputs are in the same scale, {schema.option('scale', '1')}",
        )
    while cells and not cells[-1] and not schema.table.file.table:
        cells.pop()
    if 0 < len(cells) < len(rows):
        is_last_subgroup = schema.stacked and len(cells) == len(rows) - 1
        (schema.reading.note if is_last_subgroup else schema.reading.warn)(
            f"{column.place()}: the values end at row {rows[len(cells) - 1][0]}, before the table "
            "does" + f"; if that is right, give {column.dropping('')}" * (not schema.stacked)
        )
    gaps = rows[-1][0] - rows[0][0] + 1 - len(rows) if rows else 0
    if len(schema.table.columns) == 1 and gaps and not schema.filters:
        schema.reading.warn(
            f"{column.place()}: empty rows among the values were skipped ({gaps} of them); if that "
            f"is right, give {column.dropping('')}"
        )
    values = numbers_of(schema, column, cells)
    scale = scale_of(schema, column) if "scale" in schema.settings else 1
    return values if scale == 1 else [value * scale for value in values]


def _unit(schema: Schema, column: TableColumn) -> str:
    """The header's unit, or that of a column of units next to the values, which may not vary."""
    written = column.header.prefix + column.header.unit
    own = schema.settings.get("unit") or written or column.cell_unit
    if not (beside := schema.get("unit")):
        return own
    first = next(filter(None, beside.texts), "")
    for row, unit in zip(beside.rows, beside.texts, strict=True):
        if unit and (unit.lower() != first.lower() or (len(unit) > 1 and unit[0] != first[0])):
            problem = f"the unit varies, from {quoted(first)} to {quoted(unit)}"
            remedy = f"bring all values to one unit, or {beside.if_unused}"
            raise beside.error(row, f"{problem}; {remedy}")
    return own or (first if abs(beside.at - column.at) == 1 else "")


def _warn_of_siblings(schema: Schema) -> None:
    used = schema["value"]
    if alike := more_values(schema, used):
        others = ",".join(column.typed for column in alike)
        both = ",".join([*(column.typed for column in schema.stacked or [used]), others])
        schema.warn(
            f"{', '.join(map(str, alike[:5]))} may hold more values like "
            f"those of {used}; if so, give {schema.option('value', both)}, and otherwise "
            + schema.option("unused", others)
        )
