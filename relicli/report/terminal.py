"""The default format: the inputs, the rows, the answer in a sentence, and what it rests on."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

import click
import rich.table
from rich.cells import cell_len, chop_cells
from rich.console import Console, ConsoleOptions
from rich.segment import Segment

from relicli.report import evidence
from relicli.report.inert import printable
from relicli.report.lines import Screen, wrapped
from relicli.report.result import Column, Result, Table

_GAP = "  "  # before each column
_VERDICT_COLOURS = {"accept": "green", "continue": "yellow", "adjust": "red"}
_NUMBER = re.compile(r"\W*\d[\d.e+-]*\W*")
_TO_ASCII = str.maketrans("─│├└", "-|+`")
# More lines of inputs than this would push the answer off the screen.
_MOST_GIVEN = 40


def render(result: Result, screen: Screen) -> str:
    blocks = [[click.style(line, bold=True) for line in wrapped(result.heading, screen.width)]]
    read = [("read", line) for line in evidence.lines(result.evidence)]
    blocks.append(_pairs([*_shortened(result.given()), *read], screen.width))
    blocks += (lines for table in result.tables for lines in _table(table, screen.width))
    blocks.append(_answer(result, screen.width))
    notes = (line for note in result.printed_notes for line in wrapped(note, screen.width, "- "))
    blocks.append([click.style(line, dim=True) for line in notes])
    text = "\n\n".join("\n".join(block) for block in blocks if block) + "\n"
    text = text if screen.unicode else text.translate(_TO_ASCII)
    return text if screen.colour else click.unstyle(text)


def _shortened(given: list[tuple[str, str]]) -> list[tuple[str, str]]:
    if len(given) <= _MOST_GIVEN:
        return given
    return [
        *given[: _MOST_GIVEN - 1],
        ("...", f"{len(given) - _MOST_GIVEN + 1} more, in --format json"),
    ]


def _answer(result: Result, width: int) -> list[str]:
    if result.verdict is None:
        return [click.style(line, bold=True) for line in wrapped(result.answer, width)]
    word = f"{result.verdict.upper()}:"
    first, *rest = wrapped(f"{word} {result.answer}", width)
    lead = click.style(word, fg=_VERDICT_COLOURS[result.verdict], bold=True)
    return [
        lead + click.style(first[len(word) :], bold=True),
        *(click.style(line, bold=True) for line in rest),
    ]


class _Cell(NamedTuple):
    """Folded by our rule, which cuts nothing. It is also three times as quick as rich's Text."""

    text: str
    is_text: bool = True

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> Iterator[Segment]:
        width = options.max_width - len(_GAP)
        for line in self.text.split("\n"):
            for part in [line] if cell_len(line) <= width else wrapped(line, width):
                for piece in [part] if cell_len(part) <= width else chop_cells(part, width):
                    yield Segment(f"{_GAP}{piece if self.is_text else piece.rjust(width)}\n")


def _drawn(widths: Sequence[int], heads: Sequence[_Cell], rows: Iterable[list[_Cell]]) -> list[str]:
    table = rich.table.Table(box=None, padding=0, show_header=bool(heads))
    for head, width in zip_longest(heads, widths):
        table.add_column(head or "", width=len(_GAP) + width)
    for row in rows:
        table.add_row(*row)
    # As wide as the table, so that rich has no reason to narrow a column.
    console = Console(width=sum(widths) + len(_GAP) * len(widths), legacy_windows=False)
    return ["".join(part.text for part in line).rstrip() for line in console.render_lines(table)]


def _pairs(pairs: Sequence[tuple[str, str]], width: int) -> list[str]:
    rows = [[_Cell(printable(text)) for text in pair] for pair in pairs]
    labels = min(max((cell_len(row[0].text) for row in rows), default=0), width // 3)
    words = (word for row in rows for word in row[1].text.split() if _NUMBER.fullmatch(word))
    return _drawn([labels, max(width - labels - 2 * len(_GAP), *map(len, words), 1)], [], rows)


def _table(table: Table, width: int) -> Iterator[list[str]]:
    """One block of lines, or several where the columns do not fit side by side."""
    columns, texts = table.cells()
    if not texts or not columns:
        return
    rows = [
        [_Cell(printable(text), column.is_text) for column, text in zip(columns, row, strict=True)]
        for row in texts
    ]
    title = wrapped(table.title, width)
    widths = _widths(columns, rows, width)
    groups = _groups(widths, width)
    if len(groups) > 1 and len(rows) == 1:
        yield [*title, *_pairs([(c.label, t) for c, t in zip(columns, *texts, strict=True)], width)]
        return
    for group in groups:
        heads = [_Cell(f"{columns[i].label}\n{'─' * widths[i]}", columns[i].is_text) for i in group]
        body = ([row[i] for i in group] for row in rows)
        yield [*title, *_drawn([widths[i] for i in group], heads, body)]
        title = []


def _widths(columns: Sequence[Column], rows: list[list[_Cell]], room: int) -> list[int]:
    """Headings go on one line if there is room; long texts give way before anything else does."""
    words = [max(map(len, column.label.split() or [""])) for column in columns]
    widths = [max(word, *(cell_len(row[i].text) for row in rows)) for i, word in enumerate(words)]
    spare = room - sum(widths) - len(_GAP) * len(widths)
    texts = [i for i, column in enumerate(columns) if column.is_text]
    while spare < 0 and texts and widths[widest := max(texts, key=widths.__getitem__)] > 24:
        cut = max(1, widths[widest] - room)
        widths[widest], spare = widths[widest] - cut, spare + cut
    wanted = [max(width, len(column.label)) for width, column in zip(widths, columns, strict=True)]
    if sum(wanted) - sum(widths) <= spare:
        return wanted
    for i, column in enumerate(columns):  # otherwise on two lines, where that is cheap
        while spare > 0 and len(wrapped(column.label, max(1, widths[i]))) > 2:
            widths[i], spare = widths[i] + 1, spare - 1
    return widths


def _groups(widths: list[int], room: int) -> list[list[int]]:
    """The columns of each block. The first column starts every block, to name the rows."""
    groups = [[0]]
    for i in range(1, len(widths)):
        if groups[-1][1:] and sum(len(_GAP) + widths[at] for at in (*groups[-1], i)) > room:
            groups.append([0])
        groups[-1].append(i)
    return groups
