"""The one rule for a row of sums, which would count every test twice or pass for one more value.

Such a row is known by its label, or by being the sum or another figure of the rest where its label
is not like theirs.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, chain, pairwise, takewhile
from math import hypot, isclose, sqrt
from operator import itemgetter

from relicli.errors import InputError, quoted
from relicli.inputs.numbers import BadValue, plain_number
from relicli.inputs.tables.column import TableColumn
from relicli.inputs.tables.delimited import Row
from relicli.inputs.tables.roles import NOTES, TEST_NAME
from relicli.inputs.tables.schema import Schema
from relicli.inputs.words import shape_of, word

END_ROWS = 10  # sums and limits stand in so many rows at either end
_STEPS = 30  # of its last digit. Among values that span fewer, one may equal the mean by chance.
_WHOLE = r"(grand |sub[ -]?)?totals?|overall( result)?|summary|gesamt|итого|всего|合計|合计"
# A test or a condition may have one of these for its name.
_FIGURE = (
    r"sum(me|ma)?|[Σ∑]|mean|x̄|x-?bar|average|avg\.?|median|m(in|ax)imum|"
    r"st(andar)?d?\.? ?dev(iation|\.)?|mittelwert|moyenne|среднее"
)
_SUMMARY = re.compile(rf"\s*(?:(?P<whole>{_WHOLE})|{_FIGURE})[\s:]*", re.I)
_HINTS_AT_TOTAL = re.compile(
    r"^\W*((whole |entire )?system\W*)?$|tota+l|\b(all|overall|sum|summary|combined)\b", re.I
)
_LAST_CHARACTER = itemgetter(slice(-1, None))
_LOOKS_LIKE = "this looks like a row of sums"
_LABELLING = "component", "date", "test", "name", "serial"


def _cells(rows: list[Row], column: TableColumn) -> list[str]:
    return list(map(itemgetter(column.at), map(itemgetter(1), rows)))


def _sizes(rows: list[Row], column: TableColumn) -> list[float]:
    try:
        return list(map(float, cells := _cells(rows, column)))
    except ValueError:
        return list(map(_size, cells))


def _size(cell: str) -> float:
    """0 for what is no number, which the reader will refuse."""
    try:
        return float(plain_number(cell, group_marks=","))
    except BadValue:
        return 0.0


def _last_digit(cell: str) -> float:
    return float(10 ** -len(re.split("[.,]", cell + ".")[1]))


def _figure(row: Row, column: TableColumn, values: list[float], stands_out: bool) -> str:
    """Which figure of the values a row holds, if any. One like the rest can only be their sum."""
    cell, total = row[1][column.at].strip(), sum(values)
    if cell and isclose(_size(cell), total) and (stands_out or (values[3:] and min(values) > 0)):
        return "sum"
    if not (cell and stands_out):
        return ""
    mean = total / len(values)
    spread = hypot(*(x - mean for x in values)) / sqrt(len(values) - 1)
    figures = {"mean": mean, "least": min(values), "greatest": max(values), "spread": spread}
    near = (
        name for name, x in figures.items() if abs(_size(cell) - x) <= 0.5001 * _last_digit(cell)
    )
    return next(near, "")


def _labels_all(column: TableColumn, row: Row) -> bool:
    """Whether it is the first column, and labels every row above this one."""
    return column.at == 0 and all(cells[0].strip() for n, cells in column.rows if n < row[0])


def _hints_at_total(row: Row, column: TableColumn) -> bool:
    """Whether its label does, and that of another row does not."""
    others = [cells[column.at] for number, cells in column.rows[:2] if number != row[0]]
    hints = [_HINTS_AT_TOTAL.search(label) for label in (row[1][column.at], *others[:1])]
    return len(hints) > 1 and bool(hints[0]) and not hints[1]


class TotalsRule:
    """A table is `sized` if its rows hold counts or amounts, and not just one result each."""

    def __init__(self, schema: Schema) -> None:
        self._schema = schema
        self._batch = schema.get("tests", "passed") if "result" not in schema else None
        self._values = None if "date" in schema else schema.get("value", "time")
        self._is_sized = bool(self._batch or self._values or schema.get("count", "by", "inspected"))
        self._names = schema.named(TEST_NAME.certain)
        self._names += [schema[role] for role in ("component", "test", "name") if role in schema]
        data = [column for role, column in schema.columns.items() if role not in _LABELLING]
        notes = [column for column in schema.free if column.mentions(*NOTES.certain.split(", "))]
        others = {*data, *schema.stacked, *notes}
        self._worded = schema.table.columns if self._is_sized else schema.table.columns[:2]
        self._labels = [c for c in schema.table.columns if c not in others][:2]

    def refused_in(self, blocks: Iterable[list[Row]]) -> Iterator[list[Row]]:
        """Passes the rows on, in constant memory."""
        if "total" in self._schema.settings:
            yield from blocks
            return
        first: list[Row] = []
        last: list[Row] = []
        rows, total, largest = 0, 0.0, 0.0
        for block, following in pairwise(chain(blocks, [None])):
            assert block
            if not first:
                first = block[:END_ROWS]
                self._refuse_by_label(first if self._is_sized else first[:1])
            if self._is_sized and self._labels:
                labels = _cells(block, self._labels[0])
                are_numbered = "".join(map(_LAST_CHARACTER, labels)).isdigit()
                if not are_numbered and any(map(_SUMMARY.fullmatch, set(labels))):
                    self._refuse_by_label(block)
            if self._batch:
                sizes = _sizes(block, self._batch)
                if max(sizes) > largest or total <= largest:
                    self._refuse_running_sums(block, sizes, total, largest)
                if self._labels and max(sizes) >= 3 * min(sizes):
                    self._refuse_subtotals(block, sizes)
                rows, total = rows + len(block), total + sum(sizes)
                largest = max(largest, max(sizes))
            last = (last + block[-END_ROWS:])[-END_ROWS:]
            if following is None:  # before the last rows are read as data
                self._refuse_by_label(last)
            yield block
        if self._batch and rows > 2:
            while len(last) > 3 and self._stands_out(last[-1]) and self._stands_out(last[-2]):
                rows, total = rows - 1, total - _size(last.pop()[1][self._batch.at])  # more figures
            for row, neighbour in ((last[-1], last[-2]), (first[0], first[1])):
                if 2 * _size(row[1][self._batch.at]) == total > 0:
                    self._doubt_batch(self._batch, row, neighbour, rows)

    def _refuse_by_label(self, rows: list[Row]) -> None:
        for row in rows:
            for column in self._worded:
                label = row[1][column.at].strip()
                if (match := _SUMMARY.fullmatch(label)) and not self._is_name(column, match):
                    later = rows[rows.index(row) + 1 :] if column in self._labels[:1] else []
                    more = list(takewhile(self._stands_out, later))
                    raise self._refusal(row, column, f"{quoted(label)} marks a row of sums", more)

    def _is_name(self, column: TableColumn, label: re.Match[str]) -> bool:
        """That of a test, or of a class that many rows are in."""
        times = column.cells.count(label[0])
        if self._is_sized:
            return 2 * times > len(column.cells) > 1
        is_aside = column.at > 0 and "0" not in shape_of("".join(column.cells[:1]))
        return times > 1 or ((column in self._names or is_aside) and not label["whole"])

    def _refuse_running_sums(
        self, block: list[Row], sizes: list[float], total: float, largest: float
    ) -> None:
        """A sum outgrows what it sums, so away from the ends only large rows are looked at."""
        for row, size in zip(block, sizes, strict=True):
            if size > largest or size == total:
                is_sum = size == total > largest
                for column in self._labels:
                    label = row[1][column.at]
                    is_blank = total > largest and not label.strip() and _labels_all(column, row)
                    hints = is_sum or "total" in label.lower()
                    if is_blank or (hints and _hints_at_total(row, column)):
                        raise self._refusal(row, column)
                largest = max(largest, size)
            total += size

    def _stands_out(self, row: Row) -> bool:
        """Whether it has no label where the rest have one, or a word where they have numbers."""
        if not self._labels:
            return False
        column = self._labels[0]
        own, usual = shape_of(row[1][column.at]), [shape_of(c) for c in column.cells[:3]]
        are_coded = len(usual) > 2 and all("0" in shape for shape in usual)
        return (are_coded and "0" not in own) if own else _labels_all(column, row)

    def _refuse_subtotals(self, block: list[Row], sizes: list[float]) -> None:
        """Rows with an unlike label, whose counts all add up those of three or more above them."""
        column, schema = self._labels[0], self._schema
        counted = [schema[role] for role in ("tests", "failures", "passed") if role in schema]
        sums, found = list(accumulate(sizes, initial=0.0)), []
        for at in range(3, len(block)) if column != schema.get("component") else ():
            if sizes[at] >= sums[at] - sums[at - 3] > 0 and sums[at] - sizes[at] in sums:
                *rows, row = block[sums.index(sums[at] - sizes[at]) : at + 1]
                shapes = set(map(shape_of, _cells(rows, column)))
                adds_up = all(sum(_sizes(rows, c)) == _size(row[1][c.at]) for c in counted)
                if adds_up and len(shapes) == 1 and shape_of(row[1][column.at]) not in shapes:
                    found.append(row)
        if found:
            raise self._refusal(found[0], column, _LOOKS_LIKE, found[1:])

    def refuse_figures(self, rows: list[Row]) -> None:
        """The last values, if they are the sum of the rest, or stand out and are a figure."""
        if not (column := self._values) or len(rows) < 4 or "total" in self._schema.settings:
            return
        odd = list(takewhile(self._stands_out, rows[:2:-1][:END_ROWS]))[::-1]
        rest = _sizes(rows[: -len(odd) or -1], column)
        found = [
            (row, name)
            for row in odd or rows[-1:]
            if (name := _figure(row, column, rest, bool(odd)))
        ]
        if not found:
            return
        (row, name), label = found[0], self._labels[0] if odd else column
        cell = row[1][column.at].strip()
        is_coarse = name != "sum" and max(rest) - min(rest) < _STEPS * _last_digit(cell)
        if is_coarse and row[1][label.at].strip() and not found[1:]:
            self._schema.note(f"row {row[0]} equals the {name} of the rest, and counts as a value")
            return
        problem = f"{quoted(cell)} is the {name} of the values above it"
        raise self._refusal(row, label, problem, [later for later in odd if later[0] > row[0]])

    def _doubt_batch(self, summed: TableColumn, row: Row, neighbour: Row, rows: int) -> None:
        """Of three batches, such as 10, 10 and 20, one may well equal the others by chance."""
        schema, cells = self._schema, row[1]
        column = self._labels[0] if self._labels else summed
        hints = any(_hints_at_total(row, label) for label in self._labels)
        component = schema.get("component")
        if component and not hints and component.words.count(word(cells[component.at])) == 1:
            return  # a pump may have as many tests as all the rest, and is not pooled with them
        shape = shape_of(cells[column.at]) if self._labels else ""
        is_like_a_batch = shape == shape_of(neighbour[1][column.at]) != ""
        size = {role: _size(cells[each.at]) for role, each in schema.columns.items()}
        own = size.get("tests", size.get("passed"))
        is_clean = not size.get("failures") and size.get("passed", own) == own
        if hints or not (is_like_a_batch or (rows == 3 and is_clean)):
            raise self._refusal(row, column)
        if not (is_like_a_batch and "0" in shape):  # a date, or a lot's number
            problem = "it was counted, though it equals the sum of the other rows"
            schema.reading.warn(str(self._refusal(row, column, problem)))

    def _refusal(
        self, row: Row, column: TableColumn, problem: str = _LOOKS_LIKE, more: Sequence[Row] = ()
    ) -> InputError:
        drop = " ".join(dict.fromkeys(map(column.dropping, _cells([row, *more], column))))
        keep = self._schema.option("total", "none")
        remedy = (
            f"leave it{' and its like' * bool(more)} out with {drop}, or if it is data, give {keep}"
        )
        return InputError(f"{self._schema.name}, row {row[0]}: {problem}; {remedy}")


def is_labelled_total(row: Row) -> bool:
    return bool(_SUMMARY.fullmatch(next(filter(str.strip, row[1]), "")))
