"""Lives on Weibull paper."""

from decimal import Decimal

import numpy as np

from relicli.core.life.evidence import LifeEvidence
from relicli.core.life.positions import plotting_positions
from relicli.core.precision import complement
from relicli.report.chart import MOST_POINTS, Chart, Line, Mark
from relicli.report.rounding import figure, percent


def weibull_plot(
    lives: LifeEvidence, mission: float, risk: Decimal, levels: list[tuple[str, float]]
) -> Chart:
    """Against the age in hours. The first line is the fit, if any, and the marks the data."""
    failed_at, shares = plotting_positions(lives.data)
    kept = np.arange(failed_at.size)
    if kept.size > MOST_POINTS:  # the earliest failures say the most
        kept = np.unique(np.geomspace(1, kept.size, MOST_POINTS).astype(int) - 1)
    known = [mission, lives.data.longest, *failed_at[:1], *failed_at[-1:]]
    ages = np.geomspace(min(known) / 1.5, max(known) * 1.5, 30)
    limits = [-np.expm1(-lives.conditional.hazard_limit(age, float(risk))) for age in ages]
    lines = [Line(f"upper bound, {percent(complement(risk))}", list(ages), limits, True)]
    if law := lives.fitted:
        label = f"Weibull, shape {figure(law.shape, digits=4)}"
        lines.insert(0, Line(label, list(ages), list(law.cdf(ages))))
    lowest = min(1e-2, limits[0], *shares[:1], *(share for _, share in levels))
    points = "found failed by then" if lives.data.in_interval.any() else "failures"
    return Chart(
        "Weibull probability plot",
        "age",
        "share failed",
        lines,
        [Mark(points, failed_at[i], shares[i]) for i in kept],
        levels=levels,
        vertical_lines=[("mission", mission)],
        x_scale="log",
        y_scale="weibull",
        y_range=(lowest / 3, max(0.99, min(1 - 1e-9, (1 + shares.max(initial=0)) / 2))),
    )
