"""A cubic spline on evenly spaced knots. SciPy's takes longer to import than an answer takes."""

import numpy as np

from relicli.core.quadrature import Floats


def spline(knots: Floats, values: Floats, places: Floats) -> Floats:
    """The not-a-knot spline at `places`, for each column of `values`, which has a row a knot."""
    size, steps = knots.size, np.eye(knots.size)
    # The bends are the second derivatives, in sixths and with the knots one apart.
    joins = steps[:-2] + 4 * steps[1:-1] + steps[2:]
    ends = np.diff(steps, 2, axis=0)[[0, -1]]
    wanted = np.vstack([np.diff(values, 2, axis=0), np.zeros_like(values[:2])])
    bends = np.linalg.solve(np.vstack([joins, ends]), wanted)
    position = (places - knots[0]) / (knots[-1] - knots[0]) * (size - 1)
    left = np.clip(position.astype(int), 0, size - 2)
    part = (position - left)[:, None]
    sides = ((1 - part, left), (part, left + 1))
    return np.asarray(sum(near * values[at] + (near**3 - near) * bends[at] for near, at in sides))
