"""A chart as plain data, so that only the code that draws it needs matplotlib."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from relicli.report.rounding import Clock

# A chart with more than these cannot be read.
MOST_LINES, MOST_BARS, MOST_POINTS = 6, 15, 300


class Line(NamedTuple):
    label: str
    x: Sequence[float]
    y: Sequence[float]
    dashed: bool = False


class Mark(NamedTuple):
    label: str
    x: float
    y: float


class Chart(NamedTuple):
    title: str
    x_label: str
    y_label: str
    lines: Sequence[Line] = ()
    marks: Sequence[Mark] = ()
    bars: Sequence[tuple[str, float]] = ()  # lying, from the top down
    shaded: Line | None = None
    # Requirements and limits, drawn across the chart at a value of y or of x.
    levels: Sequence[tuple[str, float]] = ()
    vertical_lines: Sequence[tuple[str, float]] = ()
    # "linear", "log", "count" (whole numbers) or "nines" (probabilities, spread out towards 1).
    # On probability paper, "normal" or "weibull", the shares of such a law lie on a straight line.
    x_scale: str = "linear"
    y_scale: str = "linear"
    y_range: tuple[float, float] | None = None
    y_names: Sequence[str] = ()  # of the rows at y = 0, 1 and so on, from the top down

    def with_time_across(self, clock: Clock) -> "Chart":
        """For a chart whose x is hours: the same in the clock's unit, which the label gains."""
        per = float(clock.hours_in_unit)
        return self._replace(
            x_label=clock.label(self.x_label),
            lines=[line._replace(x=[x / per for x in line.x]) for line in self.lines],
            marks=[mark._replace(x=mark.x / per) for mark in self.marks],
            shaded=self.shaded and self.shaded._replace(x=[x / per for x in self.shaded.x]),
            vertical_lines=[(label, x / per) for label, x in self.vertical_lines],
        )

    def with_time_up(self, clock: Clock) -> "Chart":
        """The same for a chart whose y is hours."""
        per = float(clock.hours_in_unit)
        return self._replace(
            y_label=clock.label(self.y_label),
            lines=[line._replace(y=[y / per for y in line.y]) for line in self.lines],
            marks=[mark._replace(y=mark.y / per) for mark in self.marks],
            levels=[(label, y / per) for label, y in self.levels],
        )


def requirement(required: Decimal | None) -> list[tuple[str, float]]:
    return [] if required is None else [("required", float(required))]
