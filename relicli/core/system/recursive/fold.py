"""The table of a sum of independent parts, on even grids of the level and of the score.

A table has a row for each knot of the level and a column for each cell of the score. Read along
straight lines between its rows, it is at least P(the parts' cells add up to no more than this one)
whenever the parts' levels add up to that level or more.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
# For each level (row) and score (column), at least P(score ≤ that) given a level that high or more.
Table = Callable[[Floats, Floats], Floats]
# Given a risk, a table that is tight where the chance falls under it.
Tables = Callable[[float], Table]

# Chances are raised to this, which keeps clear of subnormal numbers and their slow arithmetic.
LEAST_CHANCE = 1e-140


class Steps(NamedTuple):
    """One part's table, with only the columns at which it rises."""

    cells: Indices
    chances: Floats

    def in_full(self, columns: int) -> Floats:
        return self.chances[:, np.searchsorted(self.cells, np.arange(columns), "right") - 1]


def lifted(cells: Indices, fine: Floats, between: int) -> Steps:
    """Every `between`th row, raised until the straight lines pass over all the rows between.

    Only the far end of each line is raised, so no chance exceeds 1, and at the worst a row takes
    the value of the knot before it.
    """
    rises = np.append(True, (fine[:, 1:] != fine[:, :-1]).any(axis=0))
    spans = fine[1:, rises].reshape(-1, between, np.count_nonzero(rises))
    stretch = between / np.arange(1, between + 1)[:, None]
    rows = [fine[0, rises]]
    for span in spans:
        # The line from a to b passes over c, a share 1/s of the way along, if b ≥ a + s(c − a).
        ends = rows[-1] + stretch * (span - rows[-1])
        rows.append(np.maximum(ends.max(axis=0), span[-1]))
    return Steps(cells[rises], np.maximum.accumulate(np.array(rows), axis=1))


def fold(part: Steps, rest: Floats, most_rows: int, chance: float, last_only: bool) -> Floats:
    """The table of `part` and `rest` together, or its last column. It is tight above `chance`.

    With the part at knot k and the rest at knot j, the chance is a convolution A(k, j). Between
    knots it is bilinear, and so under the straight lines through the greatest, at each sum s, of
    A(k, s − k) and of the mean of A(k, s − k − 1) and A(k + 1, s − k).
    """
    # Single precision is twice as quick. All terms are positive, so its error is easily bounded.
    kind, least = (np.float32, 1e-18) if chance > 1e-9 else (np.float64, LEAST_CHANCE)
    error = (part.cells.size + 8) * float(np.finfo(kind).eps)
    masses = np.maximum(np.diff(part.chances, axis=1, prepend=0.0), least).astype(kind)
    columns = rest.shape[1]
    padded = np.hstack([np.zeros_like(rest), np.maximum(rest, least)]).astype(kind)
    # shifted[j, columns − y] is the rest's row j, moved along by y cells.
    shifted = sliding_window_view(padded, columns, axis=1)[:, :, -1 if last_only else 0 :]
    rows = min(most_rows, len(masses) + len(rest) - 1)
    table, before = np.zeros((rows + 1, shifted.shape[2]), kind), None
    for j, row in enumerate(shifted[:rows]):
        joint = masses[: rows + 1 - j] @ row[columns - part.cells]
        knots = table[j : j + len(joint)]
        np.maximum(knots, joint, out=knots)
        if before is not None:
            means = before[: len(joint) - 1]
            means += joint[1:]
            means *= 0.5
            np.maximum(knots[:-1], means, out=knots[:-1])
        before = joint
    return np.minimum(table[:rows].astype(np.float64) * (1 + error), 1.0)
