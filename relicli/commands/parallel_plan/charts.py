"""Tests against channels, and the bound against tests."""

from decimal import Decimal

from relicli.commands.parallel_plan.row import ChannelsRow
from relicli.core.system.redundancy import ChannelGroup
from relicli.report.chart import MOST_LINES, Chart, Line, Mark
from relicli.report.rounding import counted, percent


def charts(
    blocks: list[list[ChannelsRow]], groups: list[ChannelGroup], risk: Decimal
) -> list[Chart]:
    """`blocks` holds the rows of each target and confidence, with a row for each group."""
    rows, target = blocks[0], blocks[0][0]["reliability"]
    most = 3 * max(10, *(row["tests"] for row in rows[:MOST_LINES]))
    counts = sorted({round(most ** (step / 50)) for step in range(51)})
    by_tests = Chart(
        "The bound against the tests",
        "clean tests of each channel",
        "lower bound on the reliability",
        [
            Line(
                counted(g.channels, "channel"),
                counts,
                [float(g.shown_by(n, risk).lower_bound) for n in counts],
            )
            for g in groups[:MOST_LINES]
        ],
        [Mark("plan", row["tests"], row["lower_bound"]) for row in rows[:MOST_LINES]],
        levels=[("target", target)] if target else [],
        x_scale="log",
        y_scale="nines",
        y_range=(target / 2, 1 - (1 - target) / 200) if target else None,
    )
    if not target:
        return [by_tests]
    lines, marks = [], list[Mark]()
    for block in blocks[:MOST_LINES]:
        label = f"{percent(block[0]['reliability'] or 0)} at {percent(block[0]['confidence'])}"
        channels, totals = zip(*((r["channels"], r["total_tests"]) for r in block), strict=True)
        lines.append(Line(f"{label} confidence", channels, totals))
        marks += [Mark("cheapest", r["channels"], r["total_tests"]) for r in block if r["cheapest"]]
    by_channels = Chart("Tests against channels", "channels", "total tests", lines, marks)
    return [by_channels._replace(x_scale="count", y_scale="log"), by_tests]
