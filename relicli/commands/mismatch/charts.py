"""Both densities of a link, with their overlap shaded, and each sample against its distribution."""

import math
from collections.abc import Sequence

import numpy as np

from relicli.commands.mismatch.links import AnalysedLink
from relicli.commands.sample_plot import probability_plot
from relicli.core.laws import Fixed
from relicli.core.mismatch.bound import fixed_limits
from relicli.core.mismatch.link import FREE, GIVEN
from relicli.core.quadrature import edges_within
from relicli.core.refusal import Refusal
from relicli.report.chart import Chart, Line

_SHOWN = np.linspace(0.0005, 0.9995, 200)
# A heavy tail is cut off this many quartile distances from the median, or nothing else would show.
_REACH = 8
_MOST_OF_A_CHAIN = 4


def charts(links: Sequence[AnalysedLink]) -> list[Chart]:
    if (one := links[0]).name:
        return list(map(_densities, links[:_MOST_OF_A_CHAIN]))
    link, model = one.link, (one.bounded or one.found[0]).model
    plots = [
        probability_plot(
            moments.sample(model),
            fixed_limits(link) or link.limits[side],
            one.unit,
            one.side_names[side],
        )
        for side, moments in link.samples.items()
        if moments.values is not None
    ]
    return [*plots, _densities(one)]


def _densities(one: AnalysedLink) -> Chart:
    link, model = one.link, (one.lowest or one.found[0]).model
    names = list(one.side_names.values())
    try:
        laws = link.laws(model := "normal" if model == FREE else model)
    except Refusal:
        laws = link.laws(model := "normal")
    shown = [(law.quantile(_SHOWN), law.quantile(0.5), _REACH * law.spread()) for law in laws]
    marks = np.concatenate([x.clip(middle - reach, middle + reach) for x, middle, reach in shown])
    margin = 0.04 * (np.ptp(marks) or abs(marks[0]) or 1)
    low, high = marks.min() - margin, marks.max() + margin
    x = edges_within(low, high, marks, np.linspace(low, high, 400))
    fixed, lines, per_unit = [], [], float(one.unit.hours_in_unit)
    for side, law in zip(names, laws, strict=True):
        if isinstance(law, Fixed):
            fixed.append((side, law.location))
        else:  # the density is for the unit that is printed
            lines.append(Line(side, list(x), list(per_unit * law.pdf(x))))
    limits = [
        (f"{side} limit, {one.unit.number(end)}", end)
        for side, ends in zip(names, link.limits.values(), strict=True)
        for end in filter(math.isfinite, ends)
    ]
    shared = np.maximum(np.minimum(laws[0].pdf(x), laws[1].pdf(x)), 0)
    # Beside a far narrower density, the wider one would be a line along the axis.
    spreads = sorted(law.spread() for law in laws if not isinstance(law, Fixed))
    is_lopsided = len(spreads) == 2 and 0 < 8 * spreads[0] < spreads[1]
    wanted = "match" if link.condition == "match" else f"be {link.condition}"
    return Chart(
        f"{one.lead + names[0] if one.name else names[0].capitalize()} must {wanted} {names[1]}"
        + ("" if model == GIVEN else f" ({model})"),
        "value",
        "density",
        lines,
        shaded=None if fixed else Line("overlap", list(x), list(per_unit * shared)),
        vertical_lines=[*fixed, *limits],
        y_scale="log" if is_lopsided else "linear",
        y_range=(1e-3 * per_unit / spreads[1], 3 * per_unit / spreads[0]) if is_lopsided else None,
    ).with_time_across(one.unit)
