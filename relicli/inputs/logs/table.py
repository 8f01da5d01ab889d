"""The tests in a table: a row for each test, or for each batch of them."""

import re
from collections import Counter
from collections.abc import Generator, Iterator
from difflib import get_close_matches
from functools import partial

from relicli.errors import quoted
from relicli.evidence import FileEvidence
from relicli.inputs.files import DataFile
from relicli.inputs.layout import LOG_ROLES, Layout
from relicli.inputs.logs.batches import Batches, has_batches, header_over_counts
from relicli.inputs.logs.condensed import Block, Columns, Meaning, condensed
from relicli.inputs.logs.doubts import Retests
from relicli.inputs.logs.order import Order
from relicli.inputs.logs.results import SingleTests, header_over_results
from relicli.inputs.logs.tally import Tests
from relicli.inputs.reading import Reading
from relicli.inputs.tables import header_with, read_table
from relicli.inputs.tables.delimited import Row, in_blocks
from relicli.inputs.tables.roles import Roles, header_given
from relicli.inputs.words import SHEET_ERRORS, Selector, word

_COMPONENT_NAMES = (
    "component", "components", "component name", "component id", "component type",
    "subsystem", "subsystems", "subsystem name", "subassembly", "lru",
)  # fmt: skip
# Each of these may name different components, or else units of one type.
_PART_NAMES = (
    "part", "part name", "part type", "part number", "part no", "comp", "module", "assembly",
    "board", "block", "element", "system", "product", "model", "device type",
    "unit type", "item type", "equipment type",
)  # fmt: skip
# Codes under these are serial numbers.
_UNIT_NAMES = ("item", "equipment", "device", "unit", "dut", "uut")
_KEPT = 20_000  # meanings of rows


def read_tests(
    file: DataFile, selector: Selector | None, layout: Layout, reading: Reading
) -> Generator[Tests, None, FileEvidence]:
    finders = (
        header_given(layout),
        header_with(["result"], ["tests", "failures"]),
        header_over_results,
        header_over_counts,
        header_with(["tests"]),
    )
    roles = Roles(read_table(file, finders, reading), layout, LOG_ROLES, reading)
    component = _Components(roles)
    names = _names(roles) if selector else []
    counter = Batches(roles) if has_batches(roles) else SingleTests(roles)
    order, retests = Order(roles), Retests(roles)
    rows: Iterator[Row] = roles.rows()
    if selector:
        rows = (row for row in rows if selector([row[1][column] for column in names]))
    # A row's meaning rests on a few cells, which take few values, so it is worked out once.
    telling = *counter.columns, *component.columns
    known: dict[tuple[str, ...], Meaning] = {}
    used = 0

    def read(block: list[Row]) -> Block:
        nonlocal used
        columns: Columns = list(zip(*[cells for _, cells in block], strict=False))
        keys = partial(zip, *(columns[at] for at in telling))
        try:
            meanings = list(map(known.__getitem__, keys()))
        except KeyError:
            if len(known) > _KEPT:
                known.clear()
            for key, row in zip(keys(), block, strict=True):
                if key not in known:
                    known[key] = (component.of(row), *counter.count(row))
            meanings = list(map(known.__getitem__, keys()))
        counts = Counter(meanings)
        used += sum(rows for (_, tests, _), rows in counts.items() if tests)
        counter.contradiction.check(block, columns, meanings)
        retests.check(block, columns, meanings)
        return Block(meanings, counts, order.dates(columns, meanings))

    yield from condensed(map(read, counter.without_totals(in_blocks(rows))), order.read)
    return roles.evidence(used)


class _Components:
    """Pooling different components would overclaim, so what may name them is not passed over."""

    def __init__(self, roles: Roles) -> None:
        self._roles, self._first_names = roles, dict[int, str]()
        self._column = roles.take("component", _COMPONENT_NAMES)
        if self._column is None:
            names = (roles.table.headers[column].name for column in roles.free())
            near = get_close_matches("component", names, n=1, cutoff=0.82)
            self._column = roles.take("component", near)
        self.columns = [] if self._column is None else [self._column]
        if self._column is None and not roles.is_given("component"):
            self.columns = [
                column
                for column in roles.named(*_PART_NAMES, *_UNIT_NAMES)
                if self._holds_names(column) or self._holds_kinds(column)
            ]
            for column in roles.named(*_PART_NAMES):
                codes = roles.sample(column)
                if (
                    column not in self.columns
                    and not roles.filters(column)
                    and 1 < len(set(codes)) <= len(codes) / 2
                ):
                    roles.reading.warn(
                        f"{roles.name}: all rows were taken for tests of one item, though "
                        f"{roles.title(column)} varies; {self._remedy(column)}"
                    )

    def _remedy(self, column: int) -> str:
        to_type = self._roles.to_type
        return (
            f"for different components give {to_type('component', column)}, and for one item "
            f"{to_type('component', 'none')}"
        )

    def _holds_names(self, column: int) -> bool:
        """Words such as pump and valve, as against serial numbers or the letters A, B and C."""
        texts = (word(cells[column]) for _, cells in self._roles.table.head)
        is_unit = self._roles.table.headers[column].name == "unit"  # of measurement, perhaps
        name = re.compile(r"\D*[^\W\d]{4}\D*" if is_unit else r"\D*[^\W\d]{3}\D*")
        return all(name.fullmatch(text[:100]) and text[-2] not in " -_" for text in texts)

    def _holds_kinds(self, column: int) -> bool:
        """Such as RF and IO, or pump1 and fan2, again and again. M1 and M2 may be like units."""
        texts = self._roles.sample(column)
        kinds = {text.rstrip("0123456789 -_#") for text in texts}
        is_unit = column in self._roles.named(*_UNIT_NAMES)  # which may be A, B and C
        are_words = all(kind.isalpha() and len(kind) > 2 * is_unit for kind in kinds)
        return are_words and 1 < len(kinds) <= len(texts) / 2

    def of(self, row: Row) -> str:
        roles, (number, cells) = self._roles, row
        if self._column is not None:
            name = cells[self._column]
            if not name.strip() or word(name) in SHEET_ERRORS:
                problem = f"{quoted(name)} is no name" if name.strip() else "the cell is empty"
                raise roles.error(
                    number, self._column, f"{problem}; name the component in every row"
                )
            return name
        for column in self.columns:
            name = word(cells[column])
            if (first := self._first_names.setdefault(column, name)) != name:
                raise roles.question(
                    f"{roles.title(column)} holds {quoted(first)} and {quoted(name)}, "
                    "which may be different components",
                    self._remedy(column),
                )
        return ""


def _names(roles: Roles) -> list[int]:
    """The columns that a pattern is held against."""
    columns = (
        roles.taken.get("component"),
        roles.take("test", ["test"]),
        roles.take("name", ["name"]),
    )
    if not (names := [column for column in columns if column is not None]):
        raise roles.missing("component", "select to look in", "add a column test or name")
    return names
