"""One link between an output and an input, and the models of a side that is not given as a law."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

from relicli.core.laws import Law
from relicli.core.measured.sample import NO_LIMITS, Limits
from relicli.core.mismatch.interference import Condition, Pair, Side
from relicli.core.mismatch.johnson import johnson
from relicli.core.mismatch.moments import Moments

GIVEN, FREE = "given", "free"
_MODELS: dict[str, Callable[[Moments], Law]] = {
    "normal": Moments.normal,
    "lognormal": lambda moments: moments.sample("lognormal").law(),
    "gram-charlier": Moments.gram_charlier,
    "edgeworth": Moments.edgeworth,
    "johnson": johnson,
}


def _law(side: Law | Moments, model: str) -> Law:
    """A side that is given as a law is that law under every model."""
    return _MODELS[model](side) if isinstance(side, Moments) else side


@dataclass(frozen=True)
class Link:
    upstream: Law | Moments
    downstream: Law | Moments
    condition: Condition = Condition.BELOW
    tolerance: float | None = None
    upstream_limits: Limits = NO_LIMITS
    downstream_limits: Limits = NO_LIMITS

    @property
    def sides(self) -> dict[str, Law | Moments]:
        return {"upstream": self.upstream, "downstream": self.downstream}

    @property
    def limits(self) -> dict[str, Limits]:
        return {"upstream": self.upstream_limits, "downstream": self.downstream_limits}

    @property
    def samples(self) -> dict[str, Moments]:
        """The sides that were measured, of which the values or only a summary may be known."""
        return {
            name: side
            for name, side in self.sides.items()
            if isinstance(side, Moments) and side.sample_size
        }

    @property
    def is_modelled(self) -> bool:
        return isinstance(self.upstream, Moments) or isinstance(self.downstream, Moments)

    @property
    def has_limits(self) -> bool:
        return not self.upstream_limits == self.downstream_limits == NO_LIMITS

    @property
    def has_failure(self) -> bool:
        """A match without a tolerance does not say what failure is."""
        return self.condition is not Condition.MATCH or self.tolerance is not None

    def laws(self, model: str) -> tuple[Law, Law]:
        return _law(self.upstream, model), _law(self.downstream, model)

    def settled(self, model: str) -> Self:
        """With a law in place of any moments that are not a sample's."""
        upstream, downstream = (
            side if name in self.samples else _law(side, model) for name, side in self.sides.items()
        )
        return replace(self, upstream=upstream, downstream=downstream)

    def pair(self, upstream: Law, downstream: Law) -> Pair:
        sides = Side(upstream, self.upstream_limits), Side(downstream, self.downstream_limits)
        return Pair.of(*sides, self.gap("upstream"))

    def gap(self, own: str) -> Limits:
        """Where the other side's value must lie, from this side's."""
        low, high = self.condition.gap(self.tolerance or 0.0)
        return (low, high) if own == "upstream" else (-high, -low)

    def opposite(self, own: str) -> tuple[Law | Moments, Limits]:
        other = "downstream" if own == "upstream" else "upstream"
        return self.sides[other], self.limits[other]
