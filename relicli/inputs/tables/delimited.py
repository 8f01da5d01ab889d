"""CSV and its kin: finding the delimiter, and streaming the rows."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice
from operator import itemgetter
from typing import IO, NamedTuple

from relicli.errors import InputError, quoted
from relicli.inputs.words import Content, are_alike, content_of

Row = tuple[int, list[str]]  # its number, as an editor or a spreadsheet shows it, and its cells
# Given the first rows, how sure their header is, and its index, which is −1 if they have none.
HeaderSearch = Callable[[Sequence[Row]], tuple[tuple[bool, int], int]]

TITLE_ROWS = 60  # the header is looked for in so many
MAX_COLUMNS = 5000
SPACES = " "
_DELIMITERS = ",;\t|"
# Wide gaps are tried first, so that a header may have two words. A unit stays with its header.
_GAPS = r"[ \t]*\t[ \t]*| {2,}", r"[ \t]+(?![ \t(\[])"
_ALIGNED_CELL = re.compile(r"\S+(?: \S+)*")
LONGEST_CELL = 1 << 20  # and line
_BLOCK = 1 << 14
_ROWS_AT_ONCE = 250  # which leaves the loops over them to C
_LINE_END = re.compile(r"\r\n?|\n")


class _Split(NamedTuple):
    """What a delimiter makes of the first lines. The greatest is the best."""

    sureness: tuple[bool, int] = False, -1
    is_plain: bool = False  # with no header, commas may be decimal ones
    width: int = 0
    is_even: bool = False


def in_blocks(rows: Iterator[Row]) -> Iterator[list[Row]]:
    while block := list(islice(rows, _ROWS_AT_ONCE)):
        yield block


def too_wide(place: str) -> InputError:
    return InputError(
        f"{place} is over the limit of {MAX_COLUMNS:,} columns; keep only those that are needed"
    )


def text_rows(
    text: IO[str], name: str, search: HeaderSearch, *, has_columns: bool
) -> tuple[Iterator[Row], str]:
    """The rows that are not empty, and their delimiter. `has_columns` rules out a single one."""
    csv.field_size_limit(max(csv.field_size_limit(), LONGEST_CELL))
    rest = chain.from_iterable(_blocks(text, name))
    head = list(islice(rest, TITLE_ROWS))
    gap = None
    if declared := re.fullmatch(r'"?sep=([^"\r\n ])"?[,;]*\s*', "".join(head[:1]), re.I):
        head[0], delimiter = "\n", declared[1]
    else:
        tried = (each for each in _DELIMITERS if each in ",;" or each in "".join(head))
        splits = {each: _split(head, each, search, has_columns) for each in tried}
        delimiter = max(splits, key=splits.__getitem__)
        if splits[delimiter].width < 2 or (delimiter == "\t" and not splits[delimiter].is_even):
            gap = _gap_between_cells(head, search, splits[delimiter], has_columns)
    lines = _with_tabs(chain(head, rest), gap) if gap else chain(head, rest)
    rows = chain.from_iterable(_parsed(lines, "\t" if gap else delimiter, name))
    return rows, SPACES if gap else delimiter


def _blocks(text: IO[str], name: str) -> Iterator[Iterable[str]]:
    """Whole lines, many at a time."""
    while block := text.read(_BLOCK):
        line_end = text.readline(LONGEST_CELL)
        if len(line_end) == LONGEST_CELL:
            raise InputError(
                f"{name}: a line is over the limit of 1 MB; this does not look like a table"
            )
        lines = io.StringIO(block + line_end, newline="").readlines()
        is_wide = max(map(len, lines)) >= MAX_COLUMNS
        yield (_narrowed(line, name) for line in lines) if is_wide else lines


def _narrowed(line: str, name: str) -> str:
    """Without the empty cells at its end, if it has too many."""
    delimiter = max(_DELIMITERS, key=line.count)
    if line.count(delimiter) < MAX_COLUMNS:
        return line
    line = line.rstrip(f"{delimiter} \r\n")
    if re.sub(r'"[^"]*("|$)', "", line).count(delimiter) >= MAX_COLUMNS:
        raise too_wide(f"{name}: a line")
    return line + "\n"


def _split(head: Iterable[str], delimiter: str, search: HeaderSearch, has_columns: bool) -> _Split:
    rows: list[Row] = []
    with suppress(InputError):  # the head may end inside a quoted cell
        rows.extend(chain.from_iterable(_parsed(head, delimiter, "", checked=False)))
    if not rows:
        return _Split()
    sureness, at = search(rows)
    header, *body = (len(cells) for _, cells in rows[max(at, 0) :])
    width = min(header, sorted(body)[len(body) // 2] if body else header)
    in_doubt = at < 0 and delimiter == ","
    if in_doubt and not has_columns and _are_single_values(",".join(c) for _, c in rows):
        return _Split()
    return _Split(sureness, width > 1 and not in_doubt, width, set(body) <= {header})


def _are_single_values(lines: Iterable[str]) -> bool:
    """Such as 1,5 or 1 200 or a date with its time."""
    contents = [content_of(line.strip()) for line in lines if line.strip()]
    return 2 * contents.count(Content.TEXT) <= len(contents)


def _gap_between_cells(
    head: list[str], search: HeaderSearch, best: _Split, has_columns: bool
) -> str | None:
    if not has_columns and _are_single_values(head):
        return None
    splits = {gap: _split(_with_tabs(head, gap), "\t", search, has_columns) for gap in _GAPS}
    better = [
        gap
        for gap, split in splits.items()
        if split.width > 1 and split.sureness >= best.sureness and (split.is_even or best.width < 2)
    ]
    return max(better, key=lambda gap: splits[gap].is_even, default=None)


def _with_tabs(lines: Iterable[str], gap: str) -> Iterator[str]:
    gaps, or_quotes = re.compile(gap), re.compile(f'("[^"]*")|{gap}')
    full, most = "", 0  # the latest line that has all its cells
    for line in lines:
        text = line.strip()
        text = or_quotes.sub(lambda m: m[1] or "\t", text) if '"' in text else gaps.sub("\t", text)
        if text.count("\t") >= most or not text:
            full, most = line, text.count("\t")
        elif gap == _GAPS[0] and "\t" not in line + full:
            text = _under(line, full) or text
        yield text


def _under(line: str, full: str) -> str:
    """Each cell in the column of the one that it stands under, unless that is in doubt."""
    spans = [match.span() for match in _ALIGNED_CELL.finditer(full)]
    cells = [""] * len(spans)
    for cell in _ALIGNED_CELL.finditer(line):
        above = [at for at, (a, b) in enumerate(spans) if a < cell.end() and cell.start() < b]
        if len(above) != 1 or cells[above[0]]:
            return ""
        cells[above[0]] = cell[0]
    return "\t".join(cells)


def _parsed(
    lines: Iterable[str], delimiter: str, name: str, *, checked: bool = True
) -> Iterator[Iterable[Row]]:
    """Many rows at a time. Those before a fault come before it is reported."""
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    number = 0

    def one_by_one(block: list[list[str]]) -> Iterator[Row]:
        nonlocal number
        for cells in block:
            text = " ".join(cells)
            breaks = len(_LINE_END.findall(text)) if "\n" in text or "\r" in text else 0
            if breaks and checked:
                _refuse_swallowed_rows(cells, delimiter, f"{name}, row {number + 1}")
            number += 1 + breaks
            if text.strip():
                yield number, cells

    while True:
        block: list[list[str]] = []
        try:
            block.extend(islice(reader, _ROWS_AT_ONCE))
        except csv.Error as error:
            yield one_by_one(block)
            if "field limit" in str(error):
                problem = "a cell is over the limit of 1 MB; shorten it, or close its quotes"
                raise InputError(f"{name}, row {number + 1}: {problem}") from None
            raise InputError(
                f"{name}, row {reader.line_num}: not valid CSV ({error}); check the quotes"
            ) from None
        if not block:
            return
        is_line_by_line = reader.line_num == number + len(block) and all(block)
        if is_line_by_line and all(map(str.strip, map(itemgetter(0), block))):
            yield enumerate(block, start=number + 1)
            number = reader.line_num
        else:
            yield one_by_one(block)


def _refuse_swallowed_rows(cells: list[str], delimiter: str, place: str) -> None:
    """A ditto mark, or any stray quote, opens a cell that runs on to the next such mark."""
    at = next((i for i, cell in enumerate(cells) if "\n" in cell or "\r" in cell), 0)

    def is_a_row(text: str) -> bool:
        line = text.split(delimiter)
        outside = line[:at] + line[at + 1 :], cells[:at] + cells[at + 1 :]
        return len(line) == len(cells) and are_alike(*outside)

    first, *others = _LINE_END.split(delimiter.join(cells))
    if at < len(cells) - 1 and not is_a_row(first):
        del others[-1:]  # the last line of a true note is followed by the rest of its row
    for text in others:
        if is_a_row(text):
            raise InputError(
                f"{place}: a quote opens a cell that takes in lines shaped like rows, such as "
                f"{quoted(text)}; remove the stray quote, or put the cell on one line"
            )
