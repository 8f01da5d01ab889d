"""Searches for the answers that must come without the time it takes to import SciPy."""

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
