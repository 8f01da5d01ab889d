"""How many of some unlike, independent units are in a state: the count behind every k of n.

A chance may be a float, a Decimal or a NumPy array, and NumPy is loaded only for a large group.
"""

from typing import Any

# So many floats are counted sooner as an array, though NumPy has to be imported.
_WORTH_AN_ARRAY = 100


def count_chances(out: Any, counted: Any, most: int) -> tuple[Any, Any]:
    """The chance of each count under `most`, indexed by the count; and that of reaching `most`.

    `out` and `counted` hold a chance for each unit, as lists or along the first axis of arrays.
    Arrays give an array. The second result needs each unit's two chances to add up to 1.
    """
    is_array = not isinstance(out, list) or (
        len(out) > _WORTH_AN_ARRAY and isinstance(out[0], float)
    )
    exactly: Any = [0] * most
    if is_array:
        import numpy as np

        exactly = np.zeros((most, *np.shape(out)[1:]))
    exactly[0] = 1
    reached: Any = 0
    for miss, hit in zip(out, counted, strict=True):
        reached = reached + exactly[-1] * hit
        if is_array:
            exactly[1:] = exactly[1:] * miss + exactly[:-1] * hit
        else:
            exactly[1:] = [exactly[k] * miss + exactly[k - 1] * hit for k in range(1, most)]
        exactly[0] = exactly[0] * miss
    return exactly, reached


def enough_and_fewer(up: Any, down: Any, need: int) -> tuple[Any, Any]:
    """The chances that `need` of the units are up, and that fewer are. Each keeps its digits."""
    fatal = len(up) - need + 1
    if fatal <= need:  # count whichever decides sooner
        exactly, reached = count_chances(up, down, fatal)
        return sum(exactly), reached
    exactly, reached = count_chances(down, up, need)
    return reached, sum(exactly)
