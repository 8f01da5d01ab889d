"""The least value of a function, and where it lies under a level."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from relicli.core.quadrature import Floats
from relicli.core.search import lowest, root

# How many of the lowest dips in a scan are refined.
_DIPS = 3
# Slopes under this are level.
_LEVEL, _PLAIN_STEPS = 1e-7, 25


def least(function: Callable[[float], float], grid: Floats, values: Floats) -> tuple[float, float]:
    """Where the function is least, and its value, given a scan fine enough to show each dip."""
    found = [(float(values.min()), float(grid[values.argmin()]))]
    # Among points that all but coincide, rounding errors would hide a dip or make one.
    apart = np.append(True, np.diff(grid) > 1e-7 * grid[1:])
    grid, values = grid[apart], values[apart]
    before, after = np.append(values[0], values[:-1]), np.append(values[1:], values[-1])
    rise = np.maximum(before, after) - values
    dips = np.flatnonzero((values <= before) & (values <= after) & (rise > 1e-13 * np.abs(values)))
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
        # Most functions here are close to a power, so the search is in the logarithm.
        last = math.log(end / start)

        def excess(step: float) -> float:
            return function(end if step == last else start * math.exp(step)) - level

        found = start * math.exp(root(excess, 0.0, last, within=1e-10))
        return float(np.clip(start, found * (1 - 1e-9), found * (1 + 1e-9)))  # a hair inside

    steps = np.diff(np.concatenate([[0], values <= level, [0]]).astype(int))
    firsts, lasts = np.flatnonzero(steps == 1).tolist(), (np.flatnonzero(steps == -1) - 1).tolist()
    return [(crossing(a, a - 1), crossing(b, b + 1)) for a, b in zip(firsts, lasts, strict=True)]


def downhill(function: Callable[[Floats], tuple[float, Floats]], size: int) -> tuple[float, Floats]:
    """The least value in the dip that holds the origin, and its place, within ±1 each way.

    The function gives its value and its slopes. Plain BFGS steps settle a smooth dip, and spare the
    everyday answer the import of scipy.optimize, which takes over at a corner or an edge.
    """
    place, inverse, reach = np.zeros(size), np.eye(size), 1.0
    value, slopes = function(place)
    for _ in range(_PLAIN_STEPS):
        if np.abs(slopes).max() < _LEVEL:
            return value, place
        step = np.clip(place - reach * inverse @ slopes, -1, 1) - place
        new_value, new_slopes = function(place + step)
        if not new_value < value + 1e-14 or (curve := step @ (new_slopes - slopes)) <= 0:
            reach /= 4
            continue
        turn = np.eye(size) - np.outer(step, new_slopes - slopes) / curve
        inverse = turn @ inverse @ turn.T + np.outer(step, step) / curve
        place, value, slopes, reach = place + step, new_value, new_slopes, 1.0
    from scipy.optimize import minimize

    found = minimize(
        function,
        np.zeros(size),
        jac=True,
        bounds=[(-1, 1)] * size,
        options={"ftol": 1e-13, "gtol": _LEVEL, "maxfun": 80},
    )
    return min((float(found.fun), found.x), (value, place), key=lambda each: each[0])
