"""The rows of a table held in memory, without limits and sums, and its groups."""

import re
from collections import Counter
from collections.abc import Iterable
from itertools import chain, islice, product

from relicli.errors import InputError, quoted
from relicli.inputs.numbers import tidy
from relicli.inputs.tables.column import TableColumn
from relicli.inputs.tables.delimited import Row, in_blocks
from relicli.inputs.tables.headers import is_unit
from relicli.inputs.tables.roles import QUANTITY, UNIT
from relicli.inputs.tables.schema import Schema
from relicli.inputs.tables.totals import END_ROWS, TotalsRule
from relicli.inputs.words import is_number, word

MAX_VALUES = 2_000_000

_LIMIT = re.compile(
    r"[lu][sct]l|[ou][gt]w|(spec\.? ?)?(lower|upper|low|high|lo|hi|min|max)[ ._-]*"
    r"((spec\w*|tol\w*|control)[ ._-]*)?(limit|lim|spec|tol\w*)"
    r"|(limit|spec)[ _-]?(lo|hi|min|max)\w*|limits?|spec|tolerance"
)
# Alone, each of these may be a name or a condition.
_FIGURE = re.compile(r"min|max|sd|sigma|std|count|range|[cp]pk?|nominal|nom|target")


def with_unit(schema: Schema, values: TableColumn) -> Schema:
    """A column `unit` may as well number the units, or name them A, B and C."""

    def holds_units(column: TableColumn) -> bool:
        texts = set(map(tidy, column.cells))
        known = set(filter(is_unit, texts))
        return bool(known) and (known == texts or any(len(t) > 1 or t == "V" for t in known))

    schema = schema.taking(UNIT._replace(fits=holds_units))
    beside = next((column for column in schema.free if column.at == values.at + 1), None)
    if beside and schema.is_open("unit") and holds_units(beside):
        # V and mV are units under any header. Single letters may be grades or states.
        are_units = all(map(is_unit, beside.cells)) and max(map(len, beside.cells)) > 1
        if are_units or beside.mentions("unit", "units"):
            return schema.having("unit", beside)
    return schema


def in_memory(schema: Schema, rows: Iterable[Row]) -> list[Row]:
    if len(first := list(islice(rows, MAX_VALUES + 1))) > MAX_VALUES:
        raise InputError(
            f"{schema.name} is over the limit of {MAX_VALUES:,} rows of data; take a sample"
        )
    return first


def held(schema: Schema, main: TableColumn) -> Schema:
    """Over all the rows that hold data, given the column that they are read for."""
    rows = in_memory(schema, schema.streamed())
    limits = _limits(schema, rows[:END_ROWS] + rows[END_ROWS:][-END_ROWS:], main)
    totals, blocks = TotalsRule(schema), in_blocks(row for row in rows if row[0] not in limits)
    rows = list(chain.from_iterable(totals.refused_in(blocks)))
    totals.refuse_figures(rows)
    return schema.over(rows)


def _limits(schema: Schema, ends: list[Row], main: TableColumn) -> set[int]:
    """Rows that a label, found nowhere else, marks as limits or as figures of the data."""
    beside = schema.table.columns[: main.at] or schema.table.columns[1:2]
    labels = {
        number: (column, cells[column.at])
        for number, cells in ([] if "total" in schema.settings else ends)
        for column in reversed(beside)
        if cells[column.at].strip()
    }
    texts = {row: word(cell).partition("(")[0].strip(":. ") for row, (_, cell) in labels.items()}
    times = Counter(texts.values())
    limits = [row for row, text in texts.items() if _LIMIT.fullmatch(text) and times[text] < 3]
    figures = [row for row, text in texts.items() if _FIGURE.fullmatch(text) and times[text] < 2]
    found = sorted(limits + figures)
    names = ", ".join(quoted(labels[row][1]) for row in found)
    drop = " ".join(TableColumn.dropping(*labels[row]) for row in found)
    if not limits and len(figures) == 1:
        remedy = f"if it is one, give {schema.option('total', 'none')}, and otherwise {drop}"
        place = f"{schema.name}, row {found[0]}"
        schema.reading.warn(f"{place}: {names} was read as one more value; {remedy}")
        return set()
    if found:
        schema.warn(f"the rows {names} are no data, and were left out; if so, give {drop}")
    return set(found)


def groups_of(schema: Schema) -> dict[str, list[int]]:
    """The indices of each group's rows, or of all of them under ''."""
    by = schema.by
    groups: dict[str, list[int]] = {} if by else {"": list(range(len(schema.rows)))}
    for index, label in enumerate(map(by.group_of, by.over(schema.rows).texts) if by else ()):
        groups.setdefault(label, []).append(index)
    for column, indices in product(schema.named(QUANTITY.doubtful), groups.values()):
        # Rows about different things, such as a voltage and a current, are not one sample.
        cells = dict.fromkeys(schema.rows[index][1][column.at] for index in indices)
        kinds = list(dict.fromkeys(map(word, cells)))
        if (
            1 < len(kinds) <= len(indices) / 2
            and all(kinds)
            and not any(map(is_number, kinds[:20]))
        ):
            problem = f"{column} holds {quoted(kinds[0])} and {quoted(kinds[1])}"
            remedy = f"pick one with {column.keeping(kinds[0])}, or {column.if_unused}"
            raise schema.question(f"{problem}, which may be different things", remedy)
    return groups
