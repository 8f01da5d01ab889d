"""The tests in a table: a row for each test, or for each batch of them."""

import re
from collections import Counter
from collections.abc import Iterator
from difflib import get_close_matches
from functools import partial

from relicli.errors import quoted
from relicli.inputs.files import DataFile
from relicli.inputs.layout import LOG_ROLES, Layout
from relicli.inputs.logs.batches import Batches, has_batches, with_batch_counts
from relicli.inputs.logs.condensed import Columns, Meaning, RowBlock, condensed
from relicli.inputs.logs.doubts import Retests, test_of_unit
from relicli.inputs.logs.order import Order
from relicli.inputs.logs.results import SingleTests, with_result
from relicli.inputs.logs.tally import Tests
from relicli.inputs.reading import Reading
from relicli.inputs.tables import roles, unused
from relicli.inputs.tables.column import TableColumn
from relicli.inputs.tables.counts import with_count
from relicli.inputs.tables.delimited import Row, in_blocks
from relicli.inputs.tables.held import in_memory
from relicli.inputs.tables.roles import COMPONENT, DEVICE, Role
from relicli.inputs.tables.schema import Schema, schema_as_given
from relicli.inputs.tables.totals import TotalsRule
from relicli.inputs.words import SHEET_ERROR, Selector, word

_OF_RESULTS = roles.RESULT, roles.VERDICT, roles.PASS_FLAG, roles.FAIL_FLAG
_OF_BATCHES = roles.TESTS, roles.FAILURES, roles.PASSES
_USUAL_HEADERS = roles.headers_in(*(role.certain for role in _OF_RESULTS + _OF_BATCHES))
_KEPT = 20_000  # meanings of rows


def read_tests(
    file: DataFile, selector: Selector | None, layout: Layout, reading: Reading
) -> Iterator[Tests]:
    """If the reading has a `by`, each component's name comes after its group's label and a NUL."""
    schema = schema_as_given(file, layout, LOG_ROLES, _USUAL_HEADERS, reading)
    schema = _with_names(schema, for_select=bool(selector))
    is_batched = has_batches(schema)
    schema = with_batch_counts(schema) if is_batched else with_count(with_result(schema))
    order = Order(schema)
    schema = order.schema
    counter = Batches(schema) if is_batched else SingleTests(schema)
    components, retests = _Components(schema), None
    rows: Iterator[Row] = schema.streamed()
    if selector:
        names = [schema[role].at for role in ("component", "test", "name") if role in schema]
        rows = (row for row in rows if selector([row[1][at] for at in names]))
    if serial := schema.get("serial"):
        test_of = test_of_unit(schema, serial)
        rows = iter(
            unused.once_each(
                in_memory(schema, rows), lambda r: test_of(r[1]), lambda r: counter.count(r)[::-1]
            )
        )
    # A row's meaning rests on a few cells, which take few values, so it is worked out once.
    telling = [column.at for column in (*counter.columns, *components.columns)]
    known: dict[tuple[str, ...], Meaning] = {}
    used = 0

    def read(block: list[Row]) -> RowBlock:
        nonlocal used, retests
        columns: Columns = list(zip(*[cells for _, cells in block], strict=False))
        keys = partial(zip, *(columns[at] for at in telling))
        try:
            meanings = list(map(known.__getitem__, keys()))
        except KeyError:
            if len(known) > _KEPT:
                known.clear()
            for key, row in zip(keys(), block, strict=True):
                if key not in known:
                    known[key] = (components.of(row), *counter.count(row))
            meanings = list(map(known.__getitem__, keys()))
        if not retests:
            unused.note_pooling(schema.over(block))
            retests = Retests(schema.over(block), meanings)
        counts = Counter(meanings)
        used += sum(rows for (_, tests, _), rows in counts.items() if tests)
        counter.contradiction.check(block, columns, meanings)
        retests.check(block, columns, meanings)
        return RowBlock(meanings, counts, order.dates(columns, meanings))

    blocks = TotalsRule(schema).refused_in(in_blocks(rows))
    yield from condensed(map(read, blocks), order.read)
    reading.evidence.append(counter.finished().evidence(used))


def _with_names(schema: Schema, *, for_select: bool) -> Schema:
    """The component, and the other columns that a pattern is held against."""
    near = get_close_matches("component", [c.header.name for c in schema.free], n=1, cutoff=0.82)
    schema = schema.taking(COMPONENT, Role("component", "".join(near)))
    if for_select:
        schema = schema.taking(Role("test", "test"), Role("name", "name"))
        if not schema.get("component", "test", "name"):
            raise schema.missing("component", "select to look in", "add a column test or name")
    return schema


class _Components:
    """Pooling different components would overclaim, so what may name them is not passed over."""

    def __init__(self, schema: Schema) -> None:
        self._schema, self._first_names = schema, dict[tuple[str, int], str]()
        self._doubtful: list[TableColumn] = []
        if schema.is_open("component"):
            parts, devices = schema.named(COMPONENT.doubtful), schema.named(DEVICE.doubtful)
            filtered = [schema.by, *(column for column, each in schema.filters if each.keeps)]
            for column in parts + devices:
                are_few = 1 < len(set(column.words)) <= len(column.words) / 2
                if _holds_names(column) or _holds_kinds(column, is_device=column in devices):
                    self._doubtful.append(column)
                elif are_few and column in parts and column not in filtered:
                    problem = f"{column} may name different components, which were pooled"
                    schema.warn(f"{problem}; {column.if_so('component')}")
        self.columns = [*self._doubtful, *filter(None, (schema.get("component"), schema.by))]

    def of(self, row: Row) -> str:
        schema, cells = self._schema, row[1]
        group = schema.by.group_of(cells[schema.by.at]) + "\0" if schema.by else ""
        if column := schema.get("component"):
            name = cells[column.at]
            if not name.strip() or SHEET_ERROR.fullmatch(word(name)):
                problem = f"{quoted(name)} is no name" if name.strip() else "the cell is empty"
                none = schema.option("component", "none")
                remedy = f"name the component in every row, or for one item give {none}"
                raise column.error(row, f"{problem}; {remedy}")
            return group + name
        for column in self._doubtful:
            name = word(cells[column.at])
            if (first := self._first_names.setdefault((group, column.at), name)) != name:
                problem = f"{column} holds {quoted(first)} and {quoted(name)}"
                remedy = column.if_so("component")
                raise schema.question(f"{problem}, which may be different components", remedy)
        return group


def _holds_names(column: TableColumn) -> bool:
    """Words such as pump and valve, as against serial numbers or the letters A, B and C."""
    texts = map(word, column.texts)
    is_unit = column.header.name == "unit"  # of measurement, perhaps
    name = re.compile(r"\D*[^\W\d]{4}\D*" if is_unit else r"\D*[^\W\d]{3}\D*")
    return all(name.fullmatch(text[:100]) and text[-2] not in " -_" for text in texts)


def _holds_kinds(column: TableColumn, *, is_device: bool) -> bool:
    """Such as RF and IO, or pump1 and fan2, again and again. Devices may be A, B and C."""
    kinds = {text.rstrip("0123456789 -_#") for text in column.words}
    are_words = all(kind.isalpha() and len(kind) > 2 * is_device for kind in kinds)
    return are_words and 1 < len(kinds) <= len(column.words) / 2
