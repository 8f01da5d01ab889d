"""The one search for the header among the first rows of a table.

A line that reads like the data below it is no header, and one that names the columns is no title.
"""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import zip_longest
from typing import NamedTuple

from relicli.inputs.numbers import tidy
from relicli.inputs.tables.delimited import Row
from relicli.inputs.tables.headers import header_of, is_unit, matching, positions
from relicli.inputs.tables.roles import KNOWN_SPELLINGS
from relicli.inputs.words import FAILED, GAP, PASSED, Content, content_of, is_number, shape_of, word

NO_HEADER = -1
_BELOW, _ACROSS = 10, 200  # a line is held against so many rows, in so many columns
_VALUES = {Content.NUMBER, Content.DATE}
_TYPED = _VALUES | {Content.OUTCOME, Content.YES_OR_NO}
_TITLE = r"(?i)^#|:|\s\d|\s\S+\s|\s(data|results|report)$"
_OFF_SCALE = re.compile(r"(?i)(over|under)[ -]?(range|load|flow)?|open|short|err|fail(ed)?|doa")
# By its name, or by its letter with a subscript, as in Vout, Rds or T_case.
_QUANTITY = re.compile(
    r"(?i:voltage|current|resistance|power|temperature|pressure|force|load|torque|strength|speed|"
    r"life|mass|length|width|height|thickness|diameter)"
    r"|[VIURPT](_\w+|in|out|ref|[^\WA-Zaeiouy]{1,3})"
)
# A value with a sign or a remark, as against a header such as `3.3 V` or `10.00 ±0.25`.
_MARKED_VALUE = re.compile(
    r"[<>≤≥~]=? ?[-+]?[\d.,]+.{0,4}"
    rf"|[-+]?[\d.,]+ ?([(\[][^\d/]{{4,}}[)\]]|[+*!?#]+| H|(?i:{'|'.join(sorted(FAILED - {'f'}))}))"
)
_LIKE_VALUE = re.compile(rf"(?i)\d.*|{GAP.pattern}")


class Clues(NamedTuple):
    """What the header may hold."""

    given: Sequence[str]  # what the user has said of columns, each starting with a header
    usual: frozenset[str]  # the spellings of the columns without which there is no evidence

    def find(self, rows: Sequence[Row]) -> tuple[tuple[bool, int], int]:
        """How sure the header is, for comparing delimiters and sheets, and its index."""
        scores = [self._score(rows, at) for at in range(len(rows))]
        has_given, named, _ = best = max(scores)
        if has_given or named:
            lines = [cells for _, cells in rows]  # of which the header may be several
            return (has_given, named), lines.index(lines[scores.index(best)])
        at = self._by_shape(rows)
        return (False, 0), NO_HEADER if at == 0 and self._may_be_a_test(rows) else at

    def _may_be_a_test(self, rows: Sequence[Row]) -> bool:
        """Over nothing but words, a header looks like a test that went wrong.

        The first line is then data if the user gives the columns by number.
        """
        cells, below = rows[0][1], _below(rows, 0)
        by_number = bool(self.given) and all(_is_position(text, cells) for text in self.given)
        is_named = any(word(cells[at]) not in FAILED for at in self._usual_in(cells))
        has_values = any(content_of(cell) in _VALUES for under in below for cell in under)
        return by_number and not (is_named or has_values or _heads_labels(cells, below))

    def rank(self, rows: Sequence[Row]) -> tuple[bool, int, bool]:
        """How likely a sheet is to be the table: by its header, or else by holding any data."""
        (has_given, named), at = self.find(rows)
        is_named = at >= 0 and len(self._usual_in(rows[at][1])) > 1  # though it has no rows
        return has_given, max(named, 2 * is_named), is_named or _first_of_data(rows) is not None

    def _score(self, rows: Sequence[Row], at: int) -> tuple[bool, int, bool]:
        """Whether the line has all that the user named, how many columns of data it names, and
        whether it is free of values."""
        cells = rows[at][1]
        given = [_named_in(cells, text) for text in self.given if not _is_position(text, cells)]
        named = self._usual_in(cells).union(*given)
        # What the user names is a header, even if it looks like a value, as in FILE#2026.
        by_value = any(_LIKE_VALUE.fullmatch(cells[i]) for found in given for i in found)
        below = _below(rows, at) if named else []
        if not named or (not by_value and _reads_like_data(cells, below)):
            return False, 0, False
        firsts = {i: next((c for c in below[i] if c and not is_unit(c)), "") for i in named}
        headed = sum(content_of(c) in _TYPED - {content_of(cells[i])} for i, c in firsts.items())
        return bool(given) and all(given), headed, _VALUES.isdisjoint(map(content_of, cells))

    def _usual_in(self, cells: list[str]) -> set[int]:
        texts = ((at, cell) for at, cell in enumerate(cells) if not cell[:1].isdigit())
        return {at for at, cell in texts if not self.usual.isdisjoint(header_of(cell).spellings)}

    def _by_shape(self, rows: Sequence[Row]) -> int:
        """The line above the data, where none has a usual header over values."""
        first = _first_of_data(rows)
        if first is None:
            widths = [(bool(self._usual_in(cells)), _filled(cells)) for _, cells in rows]
            at = widths.index(max(widths))
            is_like_data = _reads_like_data(rows[at][1], _below(rows, at, len(rows)))
            return at - 1 if is_like_data and not widths[at][0] else at
        at = first - 1
        while at >= 0 and _is_under_header(rows, at):
            at -= 1
        return at


def _named_in(cells: list[str], text: str) -> list[int]:
    """The text may go on with values after a colon, or be a list or a pattern."""
    if (number := re.split("[:,]", text)[0]).isdecimal():
        return [at for at, cell in enumerate(cells) if cell.strip() == number]
    headers = list(map(header_of, cells))
    starts = text, text.rpartition(":")[0], text.partition(":")[0], text.partition(",")[0]
    found = (positions(headers, name) or matching(headers, name) for name in starts if name)
    return next(filter(None, found), [])


def _is_position(text: str, cells: list[str]) -> bool:
    number = re.match(r"([0-9]{1,4})($|[:,])", text)
    return bool(number and 0 < int(number[1]) <= len(cells))


def _below(rows: Sequence[Row], at: int, depth: int = _BELOW) -> list[tuple[str, ...]]:
    """The cells under a line, column by column. A header may be repeated among them."""
    own = rows[at][1]
    following = (cells for _, cells in rows[at + 1 : at + 1 + depth])
    may_repeat = any(map(is_name, own[:_ACROSS])) and _VALUES.isdisjoint(map(content_of, own))
    lines = [map(str.strip, cells) for cells in following if not (may_repeat and cells == own)]
    return [column[1:] for column in zip_longest(own, *lines, fillvalue="")]


def _filled(cells: list[str]) -> int:
    return sum(bool(cell.strip()) for cell in cells)


@lru_cache(maxsize=4096)
def is_name(cell: str) -> bool:
    """Whether it is the usual header of any role, or has a unit."""
    header = header_of(cell)
    is_known = not KNOWN_SPELLINGS.isdisjoint(header.spellings) and content_of(cell) is Content.TEXT
    return is_known or is_unit(header.age_unit) or (len(cell) > 2 and is_unit(cell.lower()))


def _reads_like_data(cells: list[str], below: list[tuple[str, ...]]) -> bool:
    """Each cell speaks for or against, by what stands under it."""
    pairs = [pair for pair in zip(map(str.strip, cells[:_ACROSS]), below, strict=False) if pair[0]]
    if _numbers_the_columns(cells, pairs):
        return False
    votes = 0
    for cell, under in pairs:
        own, others = content_of(cell), set(map(content_of, under))
        stands_for_value = others & _VALUES and (own in _VALUES or _MARKED_VALUE.fullmatch(cell))
        is_like_code = "0" in shape_of(cell) and shape_of(cell) in map(shape_of, under)
        is_second_pass = word(cell) in PASSED and not PASSED.isdisjoint(map(word, under))
        if stands_for_value or is_like_code or cell in under:
            votes += 2
        elif others & _VALUES and GAP.fullmatch(cell):
            votes += 1 if cell.isalpha() else 2  # Na is sodium
        elif own in _TYPED and own in others and not is_second_pass:
            votes += 1
        elif is_name(cell):
            votes -= 2
        elif len(cell) > 1 and any(len(c) > 1 or c.isdigit() for c in under) and others & _TYPED:
            votes -= 1
    return votes > 0


def _numbers_the_columns(cells: list[str], pairs: list[tuple[str, tuple[str, ...]]]) -> bool:
    """As in `subgroup,1,2,3` over measurements, or the `,0` that pandas writes."""
    if content_of(cells[0]) in _TYPED:
        return False
    numbers = pairs[1:] if cells[0].strip() else pairs
    texts = [cell for cell, _ in numbers]
    runs = ([str(first + n) for n in range(len(texts))] for first in (0, 1))
    is_long = len(texts) > 1 or (texts == ["0"] and not cells[0])
    return is_long and texts in runs and all(len("".join(under[:1])) > 1 for _, under in numbers)


def _first_of_data(rows: Sequence[Row]) -> int | None:
    """Details of an export, such as `Station,4`, come before a line that starts the table anew."""
    typed = [not _TYPED.isdisjoint(map(content_of, cells[:_ACROSS])) for _, cells in rows]
    first = None
    for at, (number, cells) in enumerate(rows):
        if first is None:
            is_last = at + 1 == len(rows) and (at > 0 or not any(map(is_name, cells)))
            if typed[at] and (is_last or _reads_like_data(cells, _below(rows, at))):
                first = at
        elif not typed[at] and any(typed[at:]) and _filled(cells) >= _filled(rows[at + 1][1]):
            start = rows[first][1]
            is_set_off = number > rows[at - 1][0] + 1 or _filled(cells) != _filled(start)
            own, later = ({*map(content_of, line)} for line in (start, rows[at + 1][1]))
            is_dated = Content.DATE in own - later  # and so no value of what follows
            is_header = is_set_off or is_dated or (not first and any(map(is_name, cells)))
            is_detail = is_dated or Content.TEXT in own
            if is_detail and is_header and not _reads_like_data(cells, _below(rows, at)):
                first = None
    return first


def _is_under_header(rows: Sequence[Row], at: int) -> bool:
    """Whether a line of text above the data is their units, or data that have gone wrong."""
    number, cells = rows[at]
    below = _below(rows, at)
    is_off_scale = _filled(cells) == 1 and _OFF_SCALE.fullmatch("".join(cells).strip(" ()[]"))
    if _reads_like_data(cells, below) or (is_off_scale and (at or cells[0].isupper())):
        return True
    above = rows[at - 1][1]
    if (
        not at
        or cells[0].startswith("# ")
        or len(above) < len(cells)
        or _filled(above[1:]) < _filled(cells[1:])
    ):
        return False
    is_named, is_named_above = (
        any(is_name(cell) or _QUANTITY.fullmatch(cell) for cell in line) for line in (cells, above)
    )
    if holds_units(cells):
        return len(cells) > 1 or not cells[0].isalpha() or is_named_above
    if is_named or is_named_above:
        return not is_named
    touches = number == rows[at - 1][0] + 1
    says_what = any(_QUANTITY.fullmatch(each) for each in above[0].split())
    if touches and any(
        c.isupper() or c[:1].isdigit() or (says_what and c.islower()) for c in cells
    ):
        return True  # a remark, such as OVER
    return touches and not (re.search(_TITLE, above[0].strip()) or _heads_labels(cells, below))


def _heads_labels(cells: list[str], below: list[tuple[str, ...]]) -> bool:
    """Whether a word stands over labels of one pattern, such as a, b, c or P1, P2, P3."""
    patterns = set(map(shape_of, below[0]))
    return (
        len(cells) > 1 and len(patterns) == 1 and len(shape_of(cells[0])) > len(min(patterns)) + 1
    )


def holds_units(cells: list[str]) -> bool:
    texts = [text for cell in cells if (text := tidy(cell).strip("-"))]
    if texts and word(texts[0]).strip(":") in ("unit", "units") and any(map(is_unit, texts)):
        return True
    if any(is_number(text) or _OFF_SCALE.fullmatch(text.strip("()[]")) for text in texts):
        return False
    brackets = ("()", "[]") if len(texts) > 1 else ("[]",)  # (open) alone may be a remark
    scaled = (header_of(f"x ({text.strip('()')})") for text in texts)
    return bool(texts) and all(
        is_unit(header.unit) or header.scale != 1 or text[0] + text[-1] in brackets
        for text, header in zip(texts, scaled, strict=True)
    )
