"""Measured values on probability paper, where their distribution is a straight line."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr, ndtri

from relicli.core.measured.sample import Sample
from relicli.report.chart import MOST_POINTS, Chart, Line, Mark
from relicli.report.rounding import Clock


def probability_plot(
    sample: Sample,
    limits: Sequence[float],
    unit: Clock,
    of: str = "",
    tolerance_limits: Sequence[float] = (),
) -> Chart:
    """The line runs out to the limits, to show how far beyond the values the bound reaches."""
    ends, tolerated = (
        [end for end in some if math.isfinite(end) and (end > 0 or not sample.is_lognormal)]
        for some in (limits, tolerance_limits)
    )
    reached = ndtri(sample.law().cdf([*ends, *tolerated]))
    shares = ndtr(np.linspace(max(-6, min([-3, *reached])), min(6, max([3, *reached])), 41))
    lines = [Line(f"fitted {sample.family}", list(sample.law().quantile(shares)), list(shares))]
    if tolerated:  # one line, with a gap between the two
        x = [end for end in tolerated for _ in range(3)]
        y = [shares[0], shares[-1], math.nan] * len(tolerated)
        lines.append(Line("tolerance limit", x, y, dashed=True))
    return Chart(
        f"{sample.family.capitalize()} probability plot" + (f": {of}" if of else ""),
        "value",
        "share below the value",
        lines,
        _points(sample),
        vertical_lines=[(f"limit, {unit.number(end)}", end) for end in ends],
        x_scale="log" if sample.is_lognormal else "linear",
        y_scale="normal",
    ).with_time_across(unit)


def _points(sample: Sample) -> list[Mark]:
    """At Blom's positions. Of many values, those in the tails are kept."""
    if sample.values is None:
        return []
    n, ordered = sample.size, np.sort(sample.values)
    scores = ndtri(0.5 / n) * np.linspace(1, -1, MOST_POINTS)
    ranks = np.unique((n * ndtr(scores)).astype(int)) if n > MOST_POINTS else np.arange(n)
    return [Mark("measured", float(ordered[i]), (i + 0.625) / (n + 0.25)) for i in ranks]
