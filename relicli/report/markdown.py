"""A result as Markdown, for a pull request or a CI job's summary."""

from collections.abc import Iterable

from relicli.report import evidence
from relicli.report.inert import for_markdown
from relicli.report.result import Result, Table


def render(result: Result) -> str:
    blocks = _blocks(result, "##")
    for part in result.parts:
        blocks += _blocks(part, "###")
    return "\n\n".join(blocks) + "\n"


def _blocks(result: Result, level: str) -> list[str]:
    verdict = f"{result.verdict.upper()}: " if result.verdict else ""
    read = [("read", line) for line in evidence.lines(() if result.parts else result.evidence)]
    blocks = [
        f"{level} {for_markdown(result.heading)}",
        _bullets(f"{label.strip()}: {value}" for label, value in [*result.given(), *read]),
        *map(_table, result.tables),
        f"**{verdict}{for_markdown(result.answer)}**",
        _bullets(
            [
                *result.printed_notes,
                *(f"Warning: {text}" for text in result.warnings if not result.parts),
            ]
        ),
    ]
    return list(filter(None, blocks))


def _bullets(items: Iterable[str]) -> str:
    return "\n".join(f"- {for_markdown(item)}" for item in items)


def _table(table: Table) -> str:
    columns, cells = table.cells()
    if not cells or not columns:
        return ""

    def line(texts: Iterable[str]) -> str:
        # Runs of spaces draw a tree's branches, and Markdown would close them up.
        cells = (for_markdown(text).replace("  ", "&nbsp;&nbsp;") for text in texts)
        return f"| {' | '.join(cells)} |"

    rule = "|" + "|".join(":---" if column.is_text else "---:" for column in columns) + "|"
    title = [for_markdown(table.title), ""] if table.title else []
    return "\n".join([*title, line(column.label for column in columns), rule, *map(line, cells)])
