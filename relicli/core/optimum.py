"""The least value of a function of one variable, and where it lies under a level."""

from collections.abc import Callable
from functools import partial

import numpy as np

from relicli.core.quadrature import Floats
from relicli.core.search import lowest, root

# How many of the lowest dips in a scan are refined.
_DIPS = 3


def least(function: Callable[[float], float], grid: Floats, values: Floats) -> tuple[float, float]:
    """Where the function is least, and its value, given a scan fine enough to show each dip."""
    before, after = np.append(values[0], values[:-1]), np.append(values[1:], values[-1])
    rise = np.maximum(before, after) - values
    dips = np.flatnonzero((values <= before) & (values <= after) & (rise > 1e-13 * np.abs(values)))
    found = [(float(values.min()), float(grid[values.argmin()]))]
    for dip in dips[np.argsort(values[dips], kind="stable")[:_DIPS]]:
        low, high = grid[max(dip - 1, 0)], grid[min(dip + 1, grid.size - 1)]
        if dip in (0, grid.size - 1):  # at an end of the grid, the function may simply rise from it
            end, other = (low, high) if dip == 0 else (high, low)
            if function(end + 1e-4 * (other - end)) > function(end):
                continue
        # Searching a share of the bracket keeps the tolerance free of the unit.
        share, value = lowest(partial(_at_share, function, low, high), 0, 1, within=1e-7)
        found.append((value, float(low + share * (high - low))))
    value, where = min(found)
    return where, value


def _at_share(function: Callable[[float], float], low: float, high: float, share: float) -> float:
    return function(low + share * (high - low))


def stretches_under(
    level: float, function: Callable[[float], float], grid: Floats, values: Floats
) -> list[tuple[float, float]]:
    """The stretches of a positive grid in which the function is at most `level`."""

    def crossing(inside: int, outside: int) -> float:
        start = float(grid[inside])
        if not 0 <= outside < grid.size:
            return start
        end = float(grid[outside])
        if not function(start) < level < function(end):  # the scan differs by a rounding error
            return start
        found = root(lambda x: function(x) - level, start, end, within=1e-11 * start)
        return float(np.clip(start, found * (1 - 1e-9), found * (1 + 1e-9)))  # a hair inside

    steps = np.diff(np.concatenate([[0], values <= level, [0]]).astype(int))
    firsts, lasts = np.flatnonzero(steps == 1).tolist(), (np.flatnonzero(steps == -1) - 1).tolist()
    return [(crossing(a, a - 1), crossing(b, b + 1)) for a, b in zip(firsts, lasts, strict=True)]
