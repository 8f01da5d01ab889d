"""When the call comes: as weights on the times since the last maintenance ended."""

import math
from typing import NamedTuple

import numpy as np

from relicli.core.laws import Fixed, Law
from relicli.core.quadrature import Floats, Mesh, edges_within, geometric
from relicli.core.refusal import Refusal
from relicli.core.voting import ratio_for

# Over a run of this many cycles within one panel of the law, its density is close to linear.
_RUN = 24
# Beyond so many cycles a float cannot place a call within its cycle, and the law is flat anyway.
_MOST_CYCLES = 1e12


class Calls(NamedTuple):
    """The weights add up to the chance that the call does not fall in a maintenance window."""

    times: Floats
    weights: Floats
    in_window: float


def calls_without_maintenance(demand: Law | None, fastest: float, settled: float) -> Calls:
    """The times are since all was new. From `settled` on, the equipment is in its steady state."""
    if demand is None:
        return Calls(np.array([settled]), np.ones(1), 0.0)
    if isinstance(demand, Fixed):
        return Calls(np.array([demand.location]), np.ones(1), 0.0)
    mesh = Mesh(edges_within(0.0, settled, geometric(fastest / 4, settled), demand.landmarks(7)))
    weights = np.append(demand.weights(mesh), demand.sf(settled)) / demand.sf(0.0)
    return Calls(np.append(mesh.nodes, settled), weights, 0.0)


def calls(
    demand: Law | None, interval: float, duration: float, fastest: float, redundant: int
) -> Calls:
    """`demand` is the law of the time of the call, or None for a random moment in the long run.

    `fastest` is the shortest time over which the equipment's state changes. The more
    `redundant` units a group has, the more suddenly it runs out of them.
    """
    cycle = interval + duration
    if isinstance(demand, Fixed):
        if demand.location > _MOST_CYCLES / 1e3 * cycle < math.inf:
            raise Refusal("at", "the call is over a billion cycles away; use a uniform demand")
        # The nudge puts a call at the very end of a cycle in the next, in any unit of time.
        phase = demand.location * (1 + 1e-14) % cycle
        in_window = float(phase >= interval)
        return Calls(np.array([phase]), np.array([1 - in_window]), in_window)
    marks = geometric(min(fastest, interval) / 4, interval, ratio_for(redundant))
    if demand is None:
        mesh = Mesh(edges_within(0.0, interval, marks))
        return Calls(mesh.nodes.ravel(), mesh.weights.ravel() / cycle, duration / cycle)
    landmarks = edges_within(0.0, math.inf, demand.landmarks(7))[:-1]
    narrow = landmarks[1:][np.diff(landmarks) < cycle]
    mesh = Mesh(edges_within(0.0, cycle, marks, interval, landmarks[:1], narrow % cycle))
    weights = _folded(demand, landmarks, mesh) / demand.sf(0.0)
    up = mesh.edges[1:] <= interval
    return Calls(mesh.nodes[up].ravel(), weights[up].ravel(), float(weights[~up].sum()))


def _folded(demand: Law, landmarks: Floats, mesh: Mesh) -> Floats:
    """The law's mass on the mesh of one cycle, summed over all cycles."""
    cycle = mesh.edges[-1]
    counts = np.minimum(landmarks / cycle, _MOST_CYCLES)
    starts, stops = np.ceil(counts[:-1]), np.floor(counts[1:])
    is_run = stops - starts >= _RUN
    starts, stops = starts[is_run], stops[is_run]
    # A run of whole cycles is summed by Euler and Maclaurin's formula: a level and a tilt.
    first = (
        math.floor(counts[counts > 0][0])
        if demand.cdf(counts[counts > 0][0] * cycle) < 1e-11
        else 0
    )
    last = math.floor(counts[-1]) + 1
    level = demand.mass(starts * cycle, stops * cycle).sum() + demand.sf(last * cycle)
    tilt = (demand.pdf(stops * cycle) - demand.pdf(starts * cycle)).sum()
    weights = mesh.weights * (level / cycle + tilt * (mesh.nodes / cycle - 0.5))
    gaps = zip(np.append(first, stops), np.append(starts, last), strict=True)
    singles = np.concatenate([np.arange(max(start, first), stop) for start, stop in gaps])
    return np.asarray(
        weights + demand.weights(Mesh(singles[:, None] * cycle + mesh.edges)).sum(axis=0)
    )
