"""Users' text stays text, wherever it is printed."""

import re

# Control characters, the marks that reorder or hide text, and what XML cannot hold.
_UNPRINTABLE = "[\x00-\x1f\x7f-\x9f\u200e\u200f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
# An underscore inside a word, as in link_a, is no mark-up.
_MARKDOWN = re.compile(r"[\\`*\[\]|$~#]|(?<![^\W_])_|_(?![^\W_])")
# What would begin a list or a rule.
_BLOCK_START = re.compile(r"^\s*(\d+(?=[.)](\s|$))|(?=[-+]\s|--))")
_WORD = re.compile(r"([^\s`|<>\\,;()'\"]+)")
# A link, a mention, an issue or an emoji. GitHub finds these after it has undone the escapes.
_LIVE = re.compile(r"://|\bwww\.|@\w|(#|\bGH-)\d|(?<!:):[a-z+][\w+-]{0,40}:(?!:)", re.I)


def printable(text: str) -> str:
    """With an escape such as \\x1b in place of each character that could act on a terminal."""
    if text.isprintable():  # nearly always, and then the pattern need not be compiled
        return text
    return re.sub(_UNPRINTABLE, lambda match: ascii(match[0])[1:-1], text)


def for_markdown(text: str) -> str:
    """Escaped, but for the words that only a code span keeps as they are."""
    text = printable(text)
    parts = [text]
    if _LIVE.search(text):
        parts = [""]
        for word in _WORD.split(text):
            if _LIVE.search(word):
                parts += [word, ""]
            else:
                parts[-1] += word
    text = "".join(f"`{part}`" if at % 2 else _escaped(part) for at, part in enumerate(parts))
    return _BLOCK_START.sub(r"\g<0>\\", text)


def _escaped(text: str) -> str:
    text = _MARKDOWN.sub(r"\\\g<0>", text)
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def for_spreadsheet(text: str) -> str:
    """An apostrophe keeps a spreadsheet from running the text as a formula."""
    text = printable(text)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
