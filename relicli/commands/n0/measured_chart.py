"""The operating characteristic of variables plans."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from relicli.core.demonstration.fixed import Goal
from relicli.core.measured.tolerance import chances, limit_score
from relicli.core.normal import normal_share
from relicli.report.chart import MOST_LINES, Chart, Line, Mark
from relicli.report.rounding import UP, counted, figure


def operating_characteristic(goal: Goal, rows: Sequence[Mapping[str, Any]], sides: int) -> Chart:
    rows = rows[:MOST_LINES]

    def curve(row: Mapping[str, Any]) -> Line:
        size, k = row["tests"], row["k_factor"]
        spread = (1 / size + k * k / (2 * size)) ** 0.5  # of the margin, roughly
        target = limit_score(Decimal(repr(row["reliability"])), sides)
        scores = sorted({target, *(min(target + 3, k + spread * i / 10) for i in range(-30, 31))})
        shares = {z: float(1 - sides * normal_share(-z)) for z in scores if sides == 1 or z > 0}
        label = f"{counted(size, 'value')}, k {figure(k, UP, 4)}"
        return Line(label, list(shares.values()), [chances(size, k, z, sides)[0] for z in shares])

    return Chart(
        "Operating characteristic",
        "true share within the limit" if sides == 1 else "true share within the limits, if centred",
        "chance that the plan accepts",
        [curve(row) for row in rows],
        [
            Mark("good value", float(goal.good), 1 - (row["producer_risk"] or 0))
            for row in rows
            if goal.good
        ],
        levels=[("consumer's risk", float(goal.risk))],
        vertical_lines=[("target", float(goal.target))],
        x_scale="nines",
        y_range=(0, 1.02),
    )
