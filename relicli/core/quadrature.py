"""Gauss–Legendre quadrature on panels that the caller places where the integrand changes.

Adaptive routines take one integral at a time and can step over a narrow distribution. Here its
own quantiles are the panel edges, and one set of nodes serves a whole family of integrals.
"""

import math

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

_ORDER = 8
_NODES, _WEIGHTS = legendre.leggauss(_ORDER)
# values @ _RUNNING integrates the polynomial through the values from −1 to each node.
_RUNNING = legendre.legval(
    _NODES, legendre.legint(np.linalg.inv(legendre.legvander(_NODES, _ORDER - 1)), lbnd=-1)
)
# Over a panel whose ends differ by this factor, the rule integrates a power of x to 1e-10.
_RATIO = 2.5


class Mesh:
    """Panels between rising edges. Leading axes of `edges` hold separate meshes."""

    def __init__(self, edges: Floats) -> None:
        self.edges = edges
        self._half = (edges[..., 1:, None] - edges[..., :-1, None]) / 2
        self.nodes: Floats = edges[..., :-1, None] + self._half * (1 + _NODES)
        self.weights: Floats = self._half * _WEIGHTS

    def panels(self, values: Floats) -> Floats:
        """The integral over each panel, of values given at the nodes."""
        return np.asarray((values * self.weights).sum(axis=-1))

    def to_edges(self, values: Floats) -> Floats:
        """The integral from the first edge to the end of each panel."""
        return self.panels(values).cumsum(axis=-1)

    def to_nodes(self, values: Floats) -> Floats:
        """The integral from the first edge to each node."""
        panels = self.panels(values)
        before = np.concatenate([np.zeros(1), panels.cumsum()[:-1]])
        return np.asarray(before[:, None] + self._half * (values @ _RUNNING))

    def halved(self) -> "Mesh":
        return Mesh(np.union1d(self.edges, self.edges[:-1] + self._half[:, 0]))


def geometric(low: float, high: float, ratio: float = _RATIO) -> Floats:
    """Points from `low` to `high` with at most this ratio between neighbours."""
    if not 0 < low < high:
        return np.zeros(0)
    count = math.ceil((math.log(high) - math.log(low)) / math.log(ratio)) + 1
    return np.geomspace(low, high, count)


def edges_within(low: float, high: float, *marks: ArrayLike) -> Floats:
    """`low`, `high` and the marks between them, in order and without repeats."""
    points = np.concatenate([np.ravel(mark) for mark in (low, high, *marks)])
    return np.unique(points[(points >= low) & (points <= high)]).astype(np.float64)
