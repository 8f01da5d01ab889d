"""--by: an answer for each group in the data."""

from dataclasses import replace
from functools import partial

from relicli import progress
from relicli.commands.asking import Asking
from relicli.commands.many import Item, combined, worst_first
from relicli.commands.shared_fields import BY, REQUIRE, SOLVE
from relicli.core.verdict import Verdict
from relicli.errors import TooLittleData
from relicli.inputs.reading import GroupsFound
from relicli.report.chart import MOST_LINES, Chart
from relicli.report.result import Result


def answer(asking: Asking) -> Result:
    """The first asking gets as far as the data, whose reader then names the groups."""
    try:
        whole = asking.answer()
    except GroupsFound as found:
        labels = found.labels
    else:
        if "item" in whole.rows[0]:  # the question has its own way with groups
            return whole
        raise asking.nodes[BY.name].error(
            "splits a log or a table of data into groups, and none was given; name one, or for "
            f"a table with a row of inputs for each item use {asking.given.source.spell('each')}"
        )
    results = {}
    with progress.steps("groups", len(labels)) as step:
        for label in labels:
            results[label] = _of_group(asking, label)
            step()
    answered = {label: result for label, result in results.items() if isinstance(result, Result)}
    is_gate = any(result.verdict for result in answered.values()) or (
        not answered and REQUIRE.name in asking.nodes and SOLVE.name not in asking.nodes
    )
    rows = ((label, _with_reason(found, is_gate)) for label, found in results.items())
    ranked = sorted(rows, key=lambda pair: worst_first(pair[1]))
    drawn = [(label, result) for label, result in ranked if label in answered]
    items = [Item.of(label, result) for label, result in ranked]
    return combined(items, asking.nodes[BY.name].text(), "group", partial(_overlaid, drawn))


def _of_group(asking: Asking, label: str) -> Result | str:
    """The answer, or why there is none."""
    try:
        return asking.answer(group=label)
    except TooLittleData as lack:
        return " ".join(lack.problems)


def _with_reason(found: Result | str, is_gate: bool) -> Result:
    if isinstance(found, Result):
        return replace(found, rows=[row | {"unanswered": None} for row in found.rows])
    verdict = Verdict.CONTINUE if is_gate else None
    return Result([{"verdict": verdict, "unanswered": found}], found, verdict, [found])


def _overlaid(ranked: list[tuple[str, Result]]) -> list[Chart]:
    """The first line of each group's first chart, with its data, for the worst groups."""
    charts = {label: own[0] for label, result in ranked[:MOST_LINES] if (own := result.charts())}
    if not charts:
        return []
    first = next(iter(charts.values()))
    alike = {
        label: chart
        for label, chart in charts.items()
        if (chart.x_scale, chart.y_scale, chart.y_label)
        == (first.x_scale, first.y_scale, first.y_label)
    }
    ranges = [end for chart in alike.values() for end in chart.y_range or ()]
    some = f" (the worst {len(alike)} of {len(ranked)})" if len(alike) < len(ranked) else ""
    return [
        first._replace(
            title=f"Each group{some}",
            lines=[c.lines[0]._replace(label=label) for label, c in alike.items() if c.lines],
            marks=[
                mark._replace(label=label)
                for label, chart in alike.items()
                for mark in chart.marks
                if mark.label == chart.marks[0].label
            ],
            shaded=None,
            y_range=(min(ranges), max(ranges)) if ranges else None,
        )
    ]
