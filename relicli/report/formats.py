"""The formats of a result. Each is imported only if it is the one."""

from collections.abc import Callable
from typing import NamedTuple

from relicli.report.inert import printable
from relicli.report.lines import Screen, wrapped
from relicli.report.result import Result


class Format(NamedTuple):
    render: Callable[[Result, Screen], str]
    # A format for a file or a program is UTF-8, whatever the console's encoding.
    for_console: bool = False


def _table(result: Result, screen: Screen) -> str:
    from relicli.report import terminal

    return terminal.render(result, screen)


def _answer(result: Result, screen: Screen) -> str:
    text = printable(
        f"{result.verdict.upper()}: {result.answer}" if result.verdict else result.answer
    )
    return "\n".join(wrapped(text, screen.width) if screen.is_terminal else [text]) + "\n"


def _json(result: Result, screen: Screen) -> str:
    from relicli.report import data

    return data.as_json(result, indented=screen.is_terminal)


def _csv(result: Result, screen: Screen) -> str:
    from relicli.report import data

    return data.as_csv(result)


def _markdown(result: Result, screen: Screen) -> str:
    from relicli.report import markdown

    return markdown.render(result)


def _junit(result: Result, screen: Screen) -> str:
    from relicli.report import junit

    return junit.render(result)


FORMATS = {
    "table": Format(_table, for_console=True),
    "json": Format(_json),
    "csv": Format(_csv),
    "markdown": Format(_markdown),
    "junit": Format(_junit),
    "answer": Format(_answer, for_console=True),
}
