"""The default format: the inputs, the rows, the answer in a sentence, and what it rests on.

The layout is done here and not by rich's Table, which would cut numbers short where the screen is
narrow, and takes a third of the time that a quick answer may cost.
"""

import re
import textwrap
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import click
from rich.cells import cell_len, chop_cells

from relicli.report.inert import printable
from relicli.report.result import Column, Result, Table

_GAP, _INDENT = "  ", "  "
_VERDICT_COLOURS = {"accept": "green", "continue": "yellow", "adjust": "red"}
_BEFORE_UNIT = re.compile(r"(?<=\d) (?=(h|min|s)\b)")
_TO_ASCII = str.maketrans("─│├└", "-|+`")
# More lines of inputs than this would push the answer off the screen.
_MOST_GIVEN = 40


class Screen(NamedTuple):
    width: int = 80
    colour: bool = False
    unicode: bool = True


def render(result: Result, screen: Screen) -> str:
    blocks = [[click.style(line, bold=True) for line in _wrapped(result.heading, screen.width)]]
    blocks.append(list(_pairs(_shortened(result.given()), screen.width)))
    blocks += (lines for table in result.tables for lines in _table(table, screen.width))
    blocks.append(_answer(result, screen.width))
    notes = (line for note in result.notes for line in _wrapped(note, screen.width, "- "))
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


def _wrapped(text: str, width: int, lead: str = "") -> list[str]:
    """Lines break between words alone, and never between a number and its unit."""
    lines = textwrap.wrap(
        _BEFORE_UNIT.sub("\0", printable(text)),
        width,
        initial_indent=lead,
        subsequent_indent=" " * cell_len(lead),
        break_long_words=False,
        break_on_hyphens=False,
    )
    return [line.replace("\0", " ") for line in lines]


def _answer(result: Result, width: int) -> list[str]:
    if result.verdict is None:
        return [click.style(line, bold=True) for line in _wrapped(result.answer, width)]
    word = f"{result.verdict.upper()}:"
    first, *rest = _wrapped(f"{word} {result.answer}", width)
    lead = click.style(word, fg=_VERDICT_COLOURS[result.verdict], bold=True)
    return [
        lead + click.style(first[len(word) :], bold=True),
        *(click.style(line, bold=True) for line in rest),
    ]


def _padded(text: str, width: int, *, left: bool) -> str:
    space = " " * (width - cell_len(text))
    return text + space if left else space + text


def _pairs(pairs: Sequence[tuple[str, str]], width: int) -> Iterator[str]:
    labels = [printable(label) for label, _ in pairs]
    label_width = min(max(map(cell_len, labels), default=0), width // 3)
    for label, (_, value) in zip(labels, pairs, strict=True):
        lead = _INDENT + _padded(label, label_width, left=True) + _GAP
        if cell_len(label) > label_width:
            yield from _wrapped(label, width, _INDENT)
            lead = " " * (label_width + len(_INDENT + _GAP))
        yield from _wrapped(value, width, lead)


def _table(table: Table, width: int) -> Iterator[list[str]]:
    """One block of lines, or several where the columns do not fit side by side."""
    columns, cells = table.cells()
    if not cells or not columns:
        return
    cells = [
        [
            printable(cell) if column.is_text else cell
            for column, cell in zip(columns, row, strict=True)
        ]
        for row in cells
    ]
    title = _wrapped(table.title, width)
    widths = _widths(columns, cells, width - len(_INDENT))
    groups = _groups(widths, width - len(_INDENT))
    if len(groups) > 1 and len(cells) == 1:
        yield [*title, *_pairs(list(zip((c.label for c in columns), cells[0], strict=True)), width)]
        return
    for group in groups:
        chosen = [(columns[i], widths[i]) for i in group]
        heads = [
            textwrap.wrap(c.label, w, break_long_words=False, break_on_hyphens=False)
            for c, w in chosen
        ]
        depth = max(map(len, heads))
        lines = _row(chosen, [[""] * (depth - len(head)) + head for head in heads])
        lines.append(click.style(_INDENT + _GAP.join("─" * w for _, w in chosen), dim=True))
        for row in cells:
            lines += _row(chosen, [_folded(row[i], widths[i]) for i in group])
        yield [*title, *lines]
        title = []


def _widths(columns: Sequence[Column], cells: list[list[str]], room: int) -> list[int]:
    """Headings go on one line if there is room; long texts give way before anything else does."""
    words = [max(map(len, column.label.split() or [""])) for column in columns]
    widths = [max(word, *(cell_len(row[i]) for row in cells)) for i, word in enumerate(words)]
    spare = room - sum(widths) - len(_GAP) * (len(widths) - 1)
    texts = [i for i, column in enumerate(columns) if column.is_text]
    while spare < 0 and texts and widths[widest := max(texts, key=widths.__getitem__)] > 24:
        cut = max(1, widths[widest] - room)
        widths[widest], spare = widths[widest] - cut, spare + cut
    wanted = [max(width, len(column.label)) for width, column in zip(widths, columns, strict=True)]
    if sum(wanted) - sum(widths) <= spare:
        return wanted
    for i, column in enumerate(columns):  # otherwise on two lines, where that is cheap
        while (
            spare > 0
            and len(textwrap.wrap(column.label, max(1, widths[i]), break_on_hyphens=False)) > 2
        ):
            widths[i], spare = widths[i] + 1, spare - 1
    return widths


def _groups(widths: list[int], room: int) -> list[list[int]]:
    """The columns of each block. The first column starts every block, to name the rows."""
    groups, used = [[0]], widths[0]
    for i, width in enumerate(widths[1:], start=1):
        if used + len(_GAP) + width > room and len(groups[-1]) > 1:
            groups.append([0])
            used = widths[0]
        groups[-1].append(i)
        used += len(_GAP) + width
    return groups


def _folded(cell: str, width: int) -> list[str]:
    if cell_len(cell) <= width:
        return [cell]
    return [piece for line in _wrapped(cell, width) for piece in chop_cells(line, width)]


def _row(columns: list[tuple[Column, int]], cells: list[list[str]]) -> list[str]:
    return [
        _INDENT
        + _GAP.join(
            _padded(cell[line] if line < len(cell) else "", width, left=column.is_text)
            for (column, width), cell in zip(columns, cells, strict=True)
        ).rstrip()
        for line in range(max(map(len, cells)))
    ]
