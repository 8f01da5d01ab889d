"""Searches for the answers that must come without the time it takes to import SciPy."""

import math
from collections.abc import Callable


def first_true(holds: Callable[[int], bool], least: int, guess: int = 0) -> int:
    """The smallest whole number from `least` on for which `holds`, which stays true once true.

    Strides double away from `guess`, so a good guess costs two calls.
    """
    start, stride = max(least, guess), 1
    if holds(start):
        high = start
        while (low := high - stride) >= least and holds(low):
            high, stride = low, stride * 2
        low = max(low, least - 1)
    else:
        low = start
        while not holds(high := low + stride):
            low, stride = high, stride * 2
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high


def threshold(holds: Callable[[float], bool], low: float, high: float) -> float:
    """Where `holds` turns true between `low` and `high`, to 13 digits and on its true side."""
    while high - low > 1e-13 * high:
        middle = (low + high) / 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high


def root(
    function: Callable[[float], float], low: float, high: float, within: float, share: float = 1e-15
) -> float:
    """Where a function changes sign between two points, to `within` plus a `share` of the answer.

    Chandrupatla's method: inverse quadratic interpolation where the last three points allow it,
    and bisection where they do not.
    """
    new, at_new, across, at_across = high, function(high), low, function(low)
    if min(at_new, at_across) > 0 or max(at_new, at_across) < 0:
        raise ValueError(f"no change of sign between {low} and {high}")
    step = 0.5
    while True:
        best, least = (new, at_new) if abs(at_new) < abs(at_across) else (across, at_across)
        tolerance = within + max(share * abs(best), 2 * math.ulp(best))
        if not least or abs(across - new) <= tolerance:
            return float(best)
        margin = tolerance / 2 / abs(across - new)
        point = new + min(max(step, margin), 1 - margin) * (across - new)
        at_point = float(function(point))
        old, at_old = new, at_new
        if (at_point > 0) != (at_new > 0):
            old, at_old, across, at_across = across, at_across, new, at_new
        new, at_new = point, at_point
        step = quadratic_step((new, at_new), (across, at_across), (old, at_old))


def quadratic_step(*points: tuple[float, float]) -> float:
    """The share of the way from the first point to the second at which to look for a root next.

    The root lies between those two, and the third point beyond the first.
    """
    (a, at_a), (b, at_b), (c, at_c) = ((float(x), float(y)) for x, y in points)
    place, height = (a - b) / (c - b), (at_a - at_b) / (at_c - at_b)
    if not 1 - math.sqrt(max(1 - place, 0)) < height < math.sqrt(place):
        return 0.5
    near = at_a / (at_b - at_a) * at_c / (at_b - at_c)
    return near + (c - a) / (b - a) * at_a / (at_c - at_a) * at_b / (at_c - at_b)


def lowest(
    function: Callable[[float], float], low: float, high: float, within: float
) -> tuple[float, float]:
    """Where a function with one dip between two points is least, and its value there.

    Brent's method: the vertex of a parabola while the steps shrink, and else a golden section.
    """
    golden = (3 - math.sqrt(5)) / 2
    start = low + golden * (high - low)
    tried = [(float(function(start)), start)]  # the three lowest, the lowest first
    step = step_before = 0.0
    while max((best := tried[0][1]) - low, high - best) > 2 * (
        least := within / 3 + 1e-8 * abs(best)
    ):
        far = (high if high - best > best - low else low) - best
        vertex = _vertex(tried) if len(tried) == 3 else math.inf
        if abs(vertex - best) < abs(step_before) / 2 and low < vertex < high:
            is_at_an_end = min(vertex - low, high - vertex) < 2 * least
            step_before, step = step, math.copysign(least, far) if is_at_an_end else vertex - best
        else:
            step_before, step = far, golden * far
        point = best + math.copysign(max(abs(step), least), step)
        value = float(function(point))
        outer, inner = (best, point) if value < tried[0][0] else (point, best)
        low, high = (outer, high) if outer < inner else (low, outer)
        tried = sorted([*tried, (value, point)], key=lambda each: each[0])[:3]
    return float(best), tried[0][0]


def _vertex(points: list[tuple[float, float]]) -> float:
    (at_a, a), (at_b, b), (at_c, c) = ((y, float(x)) for y, x in points)
    left, right = (a - b) * (at_a - at_c), (a - c) * (at_a - at_b)
    return (
        a - ((a - b) * left - (a - c) * right) / (2 * (left - right)) if left != right else math.inf
    )
