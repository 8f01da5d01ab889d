"""The screen that output goes to, and text broken into lines for it."""

import re
from typing import NamedTuple

from relicli.report.inert import printable

_BEFORE_UNIT = r"(?<=\d) (?=(h|min|s|d|w|mo|y|FIT)\b)"


class Screen(NamedTuple):
    """Where the output goes."""

    width: int = 80
    colour: bool = False
    unicode: bool = True
    is_terminal: bool = False


def wrapped(text: str, width: int, lead: str = "") -> list[str]:
    """Lines break between words alone, and never between a number and its unit."""
    import textwrap

    lines = textwrap.wrap(
        re.sub(_BEFORE_UNIT, "\0", printable(text)),
        width,
        initial_indent=lead,
        subsequent_indent=" " * len(lead),
        break_long_words=False,
        break_on_hyphens=False,
    )
    return [line.replace("\0", " ") for line in lines]
