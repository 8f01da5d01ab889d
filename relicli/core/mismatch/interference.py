"""Two independent random values: how often they fail to suit each other, and how they overlap."""

import math
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property

import numpy as np

from relicli.core.laws import Fixed, Law
from relicli.core.measured.sample import NO_LIMITS, Limits
from relicli.core.optimum import least
from relicli.core.quadrature import Floats, Mesh, edges_within
from relicli.core.refusal import Refusal
from relicli.core.search import root

# The integrals reach out to a normal score of 37, so chances under this are only bounded by it.
FLOOR = 1e-280
_REACH = 37.0
_ACCURACY, _HALVINGS = 1e-8, 5


class Condition(StrEnum):
    """What the upstream value must be."""

    BELOW = "below"
    ABOVE = "above"
    MATCH = "match"

    def gap(self, tolerance: float) -> Limits:
        """Where downstream − upstream must lie."""
        gaps = {Condition.BELOW: (0.0, math.inf), Condition.ABOVE: (-math.inf, 0.0)}
        return gaps.get(self, (-tolerance, tolerance))


@dataclass(frozen=True)
class Side:
    law: Law
    limits: Limits = NO_LIMITS

    def shifted(self, by: float) -> "Side":
        return Side(self.law.shifted(by), (self.limits[0] + by, self.limits[1] + by))

    def inside(self, low: Floats | float, high: Floats | float) -> Floats:
        """The chance of being within both the limits and low..high."""
        if isinstance(self.law, Fixed):
            return 1 - self.outside(low, high)
        low, high = np.maximum(low, self.limits[0]), np.minimum(high, self.limits[1])
        return np.where(low < high, self.law.mass(low, high), 0.0)

    def outside(self, low: Floats | float = -math.inf, high: Floats | float = math.inf) -> Floats:
        """The chance of not being so, computed directly."""
        low, high = np.maximum(low, self.limits[0]), np.minimum(high, self.limits[1])
        if isinstance(self.law, Fixed):  # a value on a limit is within it
            return np.where((low <= self.law.location) & (self.law.location <= high), 0.0, 1.0)
        return np.where(low < high, self.law.cdf(low) + self.law.sf(high), 1.0)


@dataclass(frozen=True)
class Pair:
    """The pair suits if second − first lies between `gap`'s ends and each is within its limits."""

    first: Side
    second: Side
    gap: Limits

    @classmethod
    def of(cls, upstream: Side, downstream: Side, gap: Limits) -> "Pair":
        pair = cls(upstream, downstream, gap)
        if downstream.law.spread() < upstream.law.spread():
            pair = cls(downstream, upstream, (-pair.gap[1], -pair.gap[0]))
        # The integral runs over the narrower law, which keeps most digits at the origin.
        origin, other = pair.first.law.location, pair.second.law
        blur = math.ulp(max(abs(origin), abs(other.location)))
        if origin != other.location and 0 < other.spread() < 1e7 * blur:
            raise Refusal(
                "upstream",
                "the spreads are too small beside the values for six digits to survive; "
                "give both sides as deviations from the nominal value",
            )
        return replace(pair, first=pair.first.shifted(-origin), second=pair.second.shifted(-origin))

    def chances(self) -> tuple[float, float]:
        """Success and failure, each to six digits however small it is."""
        is_fixed = isinstance(self.first.law, Fixed)
        success, failure = self._chances_of_fixed() if is_fixed else self._integrated()
        return success, FLOOR if abs(failure) < FLOOR and self._can_fail() else failure

    def _integrated(self) -> tuple[float, float]:
        marks, others = self._landmarks
        low, high = max(marks[0], self.first.limits[0]), min(marks[-1], self.first.limits[1])
        if low >= high:
            return 0.0, 1.0
        others = np.append(others, self.second.limits)
        shifted = [others - end for end in self.gap if math.isfinite(end)]
        mesh = Mesh(edges_within(low, high, marks, *shifted))
        coarse = self._on_mesh(mesh)
        for _ in range(_HALVINGS):
            mesh = mesh.halved()
            fine = self._on_mesh(mesh)
            if np.allclose(coarse, fine, rtol=_ACCURACY, atol=FLOOR):
                return fine
            coarse = fine
        raise Refusal(
            "upstream",
            "these distributions cannot be integrated to six digits; check their parameters",
        )

    def _on_mesh(self, mesh: Mesh) -> tuple[float, float]:
        weights = self.first.law.weights(mesh)
        suiting = mesh.nodes + self.gap[0], mesh.nodes + self.gap[1]
        failure = (weights * self.second.outside(*suiting)).sum() + self.first.outside()
        return float((weights * self.second.inside(*suiting)).sum()), float(failure)

    def _chances_of_fixed(self) -> tuple[float, float]:
        other, (low, high) = self.second.law, self.gap
        if isinstance(other, Fixed):
            # Equal values are neither below nor above. The stretch absorbs the floats' rounding.
            if other.location == 0 and math.isinf(high - low):
                return 0.0, 1.0
            low, high = low * (1 + 1e-12), high * (1 + 1e-12)
        if self.first.outside():
            return 0.0, 1.0
        return float(self.second.inside(low, high)), float(self.second.outside(low, high))

    def _can_fail(self) -> bool:
        (a, b), (c, d) = self.first.law.support(), self.second.law.support()
        spans = [
            ((a, b), self.first.limits),
            ((c, d), self.second.limits),
            ((c - b, d - a), self.gap),
        ]
        return any(low < allowed[0] or high > allowed[1] for (low, high), allowed in spans)

    @cached_property
    def _landmarks(self) -> tuple[Floats, Floats]:
        return self.first.law.landmarks(_REACH), self.second.law.landmarks(_REACH)

    def worst_case(self) -> float:
        """The least P(lower > b) + P(higher < b): a bound on failure under any dependence."""
        lower, higher = (self.first, self.second) if self.gap[0] == 0 else (self.second, self.first)

        def misses(barrier: Floats | float) -> Floats:
            return lower.outside(high=barrier) + higher.outside(low=barrier)

        marks = np.union1d(*self._landmarks)
        grid = edges_within(marks[0], marks[-1], marks, lower.limits, higher.limits)
        return min(1.0, least(lambda b: float(misses(b)), grid, misses(grid))[1])

    @cached_property
    def overlap(self) -> float:
        """∫ min of the densities: between their crossings, the smaller of the two masses."""
        first, second = self.first.law, self.second.law
        marks = np.union1d(*self._landmarks)
        nodes = np.unique(Mesh(marks).nodes)
        signs = np.sign(first.pdf(nodes) - second.pdf(nodes))
        crossings = [
            root(
                lambda x: float(first.pdf(x) - second.pdf(x)),
                nodes[i],
                nodes[i + 1],
                within=max(1e-10 * (nodes[i + 1] - nodes[i]), 5e-324),
            )
            for i in np.flatnonzero(signs[:-1] * signs[1:] < 0)
        ]
        edges = np.union1d(marks, crossings)
        shared = np.minimum(first.mass(edges[:-1], edges[1:]), second.mass(edges[:-1], edges[1:]))
        return min(1.0, float(shared.sum()))
