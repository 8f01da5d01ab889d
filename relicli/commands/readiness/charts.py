"""Readiness over the maintenance cycle, or stage by stage, and the weak spots."""

import math
from decimal import Decimal
from itertools import accumulate
from operator import mul
from typing import TYPE_CHECKING

from relicli.commands.readiness.rows import CaseRow
from relicli.report.chart import MOST_BARS, Chart, Line, requirement
from relicli.report.rounding import Clock

if TYPE_CHECKING:
    from relicli.core.readiness.equipment import ReadinessModel


def weak_spots(row: CaseRow) -> list[Chart]:
    """No chart, unless there are several to compare."""
    spots = [(spot["name"], spot["gain"]) for spot in row["weak_spots"][:MOST_BARS]]
    chart = Chart("Weak spots", "rise in readiness if it never failed", "weak spot", bars=spots)
    return [chart] if spots[1:] else []


def over_the_cycle(
    row: CaseRow, model: "ReadinessModel", required: Decimal | None, clock: Clock
) -> Chart:
    import numpy as np

    is_maintained = model.equipment.interval < math.inf
    interval = model.equipment.interval if is_maintained else 6 * model.settling_time
    times = interval * np.linspace(0, 1, 200) ** 2  # repairable subsystems settle early
    labels = ("up", "up and ready", "mission done (readiness)")
    lines = [
        Line(label, list(times), list(np.exp(-h)))
        for label, h in zip(labels, model.hazards(times), strict=True)
    ]
    return Chart(
        "Readiness over the maintenance cycle" if is_maintained else "Readiness as it settles",
        "time since maintenance" if is_maintained else "time since all was new",
        "chance",
        [
            *lines,
            Line("readiness over the calls", [0, interval], [row["readiness"]] * 2, dashed=True),
        ],
        levels=requirement(required),
        vertical_lines=[("maintenance starts", interval)] if is_maintained else [],
    ).with_time_across(clock)


def by_stage(row: CaseRow, required: Decimal | None) -> Chart:
    """Of the stages that were given."""
    factors = (row["availability"], row["preparation"], row["operation"])
    pairs = zip(("up", "ready", "mission done"), factors, strict=True)
    given = {stage: factor for stage, factor in pairs if factor is not None}
    left = list(accumulate(given.values(), mul, initial=1.0))
    lines = [Line("chance of having come through", range(len(left)), left)]
    if row["lower_bound"] is not None:
        lines.append(
            Line("lower bound on readiness", [0, len(given)], [row["lower_bound"]] * 2, dashed=True)
        )
    return Chart(
        "Readiness stage by stage",
        ", ".join(f"{number} {stage}" for number, stage in enumerate(given, 1)),
        "chance",
        lines,
        levels=requirement(required),
        x_scale="count",
    )
