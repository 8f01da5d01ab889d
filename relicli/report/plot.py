"""Charts drawn by matplotlib, which is the optional extra `plot`."""

import io
import logging
import math
import textwrap
import warnings
from collections.abc import Sequence
from functools import partial
from itertools import cycle
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from relicli.report.chart import Chart
from relicli.report.inert import printable
from relicli.report.scales import SCALES, placed

_STYLE: dict[Any, Any] = {
    "text.parse_math": False,  # a name such as $x$ is text
    "text.usetex": False,
    "svg.hashsalt": "relicli",  # the same input gives the same file
    "font.size": 9.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "axes.axisbelow": True,
}
# Okabe and Ito's colours, which colour-blind readers can tell apart. Red is kept for requirements.
_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#555555")
_REQUIREMENT = "#c0392b"
_UNDATED = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}


def draw(charts: Sequence[Chart], heading: str, file_format: str) -> bytes:
    """The charts, two to a row, as a PNG, SVG or PDF file."""
    charts = charts or [Chart("Nothing to draw", "", "")]
    across, down = min(2, len(charts)), math.ceil(len(charts) / 2)
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    # The warnings are of glyphs that the font lacks, which show as boxes.
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings(action="ignore"):
        page = Figure(figsize=(max(7, 5.6 * across), 4.2 * down + 0.2), layout="constrained")
        if heading:
            page.suptitle(_label(heading, 90), fontweight="bold")
        for index, chart in enumerate(charts, start=1):
            _draw_chart(page.add_subplot(down, across, index), chart)
        file = io.BytesIO()
        page.savefig(file, format=file_format, dpi=130, metadata=_UNDATED[file_format])
    return file.getvalue()


def _label(text: str, most: int = 40) -> str:
    text = printable(text)
    text = text if len(text) <= most else text[: most - 3] + "..."
    # matplotlib leaves a label that starts with an underscore out of the legend.
    return f" {text}" if text.startswith("_") else text


def _draw_chart(axes: Axes, chart: Chart) -> None:
    across, up = partial(placed, scale=chart.x_scale), partial(placed, scale=chart.y_scale)
    axes.set_title(textwrap.fill(printable(chart.title)[:150], 60))
    axes.set_xlabel(_label(chart.x_label, 70))
    axes.set_ylabel(_label(chart.y_label, 60))
    axes.grid(color="#e6e6e6")
    SCALES[chart.x_scale](axes.set_xscale, axes.xaxis)
    if chart.bars:
        labels, values = zip(*chart.bars, strict=True)
        axes.barh(range(len(values)), values, color=_COLOURS[0], height=0.6)
        axes.set_yticks(range(len(values)), [_label(label, 28) for label in labels])
        axes.invert_yaxis()
    else:
        SCALES[chart.y_scale](axes.set_yscale, axes.yaxis)
    for index, line in enumerate(chart.lines):
        style: dict[str, Any] = {
            "color": _COLOURS[index % len(_COLOURS)],
            "linestyle": "--" if line.dashed else "-",
            "marker": "." if len(line.x) <= 12 else "",
        }
        axes.plot(across(line.x), up(line.y), label=_label(line.label), **style)
    if area := chart.shaded:
        axes.fill_between(
            area.x, area.y, color=_REQUIREMENT, alpha=0.3, linewidth=0, label=_label(area.label)
        )
    # Marks that have a line's label belong to it, and take its colour.
    colours = dict(zip((line.label for line in chart.lines), cycle(_COLOURS)))
    for index, label in enumerate(dict.fromkeys(mark.label for mark in chart.marks)):
        x, y = zip(*(mark[1:] for mark in chart.marks if mark.label == label), strict=True)
        axes.plot(
            across(x),
            up(y),
            "osD^"[index % 4],
            color=colours.get(label, "black"),
            fillstyle="none" if index else "full",
            markersize=6 if len(x) <= 20 else 3,
            label=None if label in colours else _label(label),
        )
    for label, level in chart.levels:
        axes.axhline(up(level), color=_REQUIREMENT, linestyle=":", label=_label(label))
    for label, x_at in chart.vertical_lines:
        axes.axvline(
            across(x_at), color=_REQUIREMENT, linestyle="-.", linewidth=1, label=_label(label)
        )
    if chart.y_range:
        axes.set_ylim(up(chart.y_range))
    place: dict[str, Any] = {}
    if names := chart.y_names:  # the end of a long name tells it from its neighbours
        ends = [name if len(name) <= 34 else f"...{name[-31:]}" for name in names]
        axes.set_yticks(range(len(names)), list(map(_label, ends)))
        axes.set_ylim(len(names) - 0.5, -0.5)
        place = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.15), "ncols": 3}
    if axes.get_legend_handles_labels()[0]:
        axes.legend(fontsize="small", framealpha=0.85, **place)
