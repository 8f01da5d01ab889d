"""What a cell says: that a test passed or failed, that a unit still runs, a number or a date."""

import re
from collections.abc import Callable, Iterable
from enum import Enum
from functools import lru_cache

from relicli.inputs.dates import moment_of, seconds_of
from relicli.inputs.fields import folded
from relicli.inputs.numbers import BadValue, plain_number, tidy

# Given the names that a test goes by, whether it is to be counted.
Selector = Callable[[Iterable[str]], bool]

TRUE = frozenset({"yes", "y", "true", "1"})
FALSE = frozenset({"no", "n", "false", "0"})
PASSED = frozenset({"pass", "passed", "p", "ok", "success", "successful", "succeeded"})
FAILED = frozenset({
    "fail", "failed", "f", "failure", "error", "errored", "timeout", "timed out", "crashed",
    "nok", "not ok", "ng",
})  # fmt: skip
SKIPPED = frozenset({"skip", "skipped", "disabled", "not run"})
OUTCOMES = PASSED | FAILED | SKIPPED
# F alone may be a grade, a letter or a unit.
NO_PASS = (FAILED | SKIPPED) - {"f"} | {"aborted", "blocked", "cancelled", "incomplete", "xfail"}
# What a spreadsheet shows in place of a result that it could not work out.
SHEET_ERROR = re.compile(r"#[a-z/0]+[!?]|#n/a")
# What stands in place of a value that is missing.
GAP = re.compile(r"|n/?a|nan|-?inf(inity)?|∞|none|null|[-?*.]+|#.*[!?]|#n/a", re.I)
DURATION = re.compile(r"(?:(\d{1,6}) days?,? )?(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")
_DIGIT = re.compile(r"[012]([.,]00?|(\.0+)?e\+00)")


class Uncalculated(str):
    """A workbook's formula, where no result that can be trusted is stored with it."""


class Percentage(str):
    """A fraction, such as 0.06, that a workbook shows as a percentage."""


class UnitState(Enum):
    """What is known of a unit at its age, with the words that say so."""

    FAILED = r"f|fail(s|ed|ure|ures)?|dead|died|broken?|exact|uncensored"
    RUNNING = (
        r"[sc]|(right[ _-]?)?cens(or|ored)?|right|susp(en[ds]\w*)?|surviv\w+|run(ning|[ -]?out)|"
        r"alive|working|operating|in service|ok|unfailed|not failed"
    )
    FAILED_EARLIER = r"l|left([ _-]?censored)?"
    FAILED_BETWEEN = r"i|interval([ _-]?censored)?"


def state_named(text: str) -> UnitState | None:
    return next((state for state in UnitState if re.fullmatch(state.value, text)), None)


def word(cell: str) -> str:
    """A cell as these lists spell it. A column of 0 and 1 is often saved as 0.0 or 1E+00."""
    text = tidy(cell).casefold()
    return text[0] if _DIGIT.fullmatch(text) else text.removesuffix(".0")


@lru_cache(maxsize=4096)
def comparable(cell: str) -> object:
    """125 is 125.0, and North is north. A cell that shows an error is as good as empty."""
    try:
        return plain_number(cell)
    except BadValue:
        return "" if SHEET_ERROR.fullmatch(word(cell)) else folded(tidy(cell))


def number_in(cell: str) -> float | None:
    """Roughly, since 1,234 is taken for 1.234."""
    try:
        return float(plain_number(cell, decimal_marks=".,"))
    except BadValue:
        return None


def without_signs(cell: str) -> str:
    """1100 of >1100, <1100 or 1100+, which are known only to lie on one side of it."""
    return cell.lstrip("<>≤≥= ").rstrip("+ ") if cell[:1] != "=" else cell


def is_number(cell: str) -> bool:
    return number_in(cell) is not None


class Content(Enum):
    """The kind of thing that a cell holds."""

    NOTHING = "nothing"
    OUTCOME = "outcome"
    YES_OR_NO = "yes or no"
    NUMBER = "number"
    DATE = "date, time of day or duration"
    TEXT = "text"


@lru_cache(maxsize=4096)
def content_of(cell: str) -> Content:
    if not (text := word(cell[:200])):
        return Content.NOTHING
    if is_number(cell):
        return Content.NUMBER
    if text in OUTCOMES or state_named(text):
        return Content.OUTCOME
    if text in TRUE | FALSE:
        return Content.YES_OR_NO
    is_date = DURATION.fullmatch(text) or moment_of(text.upper()) or seconds_of(text)
    return Content.DATE if is_date else Content.TEXT


def shape_of(cell: str) -> str:
    """What R101 and R7 have in common, or pump and fans."""
    return re.sub(r"\d+", "0", re.sub(r"[^\W\d]", "a", cell.strip()[:100]))


def are_alike(cells: list[str], others: list[str]) -> bool:
    """Whether two rows look like data of one table: numbers and outcomes in the same columns."""
    pairs = zip(map(content_of, cells), map(content_of, others), strict=False)
    filled = [{*pair} for pair in pairs if Content.NOTHING not in pair]
    either_way = ({Content.OUTCOME, Content.YES_OR_NO}, {Content.DATE, Content.TEXT})
    agree = all(len(pair) == 1 or pair in either_way for pair in filled)
    return agree and any(pair.isdisjoint({Content.TEXT, Content.DATE}) for pair in filled)
