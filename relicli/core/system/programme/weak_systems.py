"""Systems that just miss the target, and yet would pass a plan more often than the risk.

If one test of type i has the hazard yᵢ, a plan n is passed with probability exp(−Σ nᵢyᵢ). So each
system that misses the target is a rule for every plan, by any valid method: Σ nᵢyᵢ ≥ −ln β.
"""

import math
from collections import Counter
from collections.abc import Callable, Mapping
from functools import partial

from relicli.core.search import root
from relicli.core.system.components import Tested, mission_hazard, missions_each
from relicli.core.system.evidence import Evidence
from relicli.core.system.programme.covering import Allowance
from relicli.core.system.structure import Block, flattened, system_unreliability

Sizes = Mapping[str, float]  # each type's tests, or missions of running time
Hazards = dict[str, float]  # in one test, for the types that are not perfect
Shares = dict[str, float]  # of −ln β
# Types whose failing together is worth a look, the most tested first.
Suspects = tuple[str, ...]

_MOST_SUSPECTS = 24
_MOST_CLIMBS = 30
# A system that is worse than the target by less than this share is taken for a tie.
_TIE = 1e-11


class WeakSystems:
    """It finds the weakest for a nest of series and parallel, of different types, all tested.

    That lies on a minimal cut. In any other design it climbs from the likely places, and may miss
    the weakest; but what it finds does miss the target.
    """

    def __init__(self, design: Evidence, failure: float, allowance: Allowance) -> None:
        """`failure` is the greatest unreliability that meets the target."""
        self._system, self._root = design.system, flattened(design.system)
        self._failure, self._common_cause = failure, float(design.common_cause)
        self._allowance = allowance
        tested = design.tested
        self._missions = {name: float(missions_each(data) or 1) for name, data in tested.items()}
        self._over_mission = {name: _over_mission(data) for name, data in tested.items()}
        self._perfect = dict.fromkeys(tested, 0.0)
        self._perfect |= {name: float(1 - known) for name, known in design.known.items()}
        self._linear = {name for name, data in tested.items() if missions_each(data)}
        self._work = 40 * design.system.uses.total() + 3000 * (len(tested) - len(self._linear))
        self._last_shares: dict[frozenset[tuple[str, float]], Shares] = {}
        self._plain: dict[int, bool] = {}
        self.is_exact = not design.common_cause and self._is_plain(self._root)

    def passing(self, sizes: Sizes, depth: float) -> list[Hazards]:
        """Some that pass with a probability above exp(−depth)."""
        missions = {name: size * self._missions[name] for name, size in sizes.items()}
        suspects = self._suspects(self._root, missions)
        self._allowance.left -= self._work
        if self.is_exact:
            found = [self._on_cut(cut, missions) for cut in suspects]
            return [y for y in found if sum(sizes[i] * y[i] for i in y) < depth * (1 - _TIE)]
        if self._common_cause:  # which one bad channel can bring about
            suspects.append((*sizes, *[min(missions, key=missions.__getitem__)] * 20 * len(sizes)))
        elif max(self._system.uses.values()) > 1:
            suspects.append(tuple(sizes))
        return [y for each in suspects if each and (y := self._weakest_near(each, sizes, depth))]

    def _is_plain(self, part: Block | str) -> bool:
        if isinstance(part, str):
            return part in self._linear and self._system.uses[part] == 1
        if id(part) not in self._plain:  # a Block's hash walks all that is inside it
            self._plain[id(part)] = not part.is_voting and all(map(self._is_plain, part.parts))
        return self._plain[id(part)]

    def _spreads(self, part: Block | str) -> bool:
        """Whether a little doubt on a link of a chain may do more harm than its share."""
        names = [part] if isinstance(part, str) else part.uses
        return not self._linear.issuperset(names)

    def _suspects(self, part: Block | str, missions: Sizes) -> list[Suspects]:
        if isinstance(part, str):
            return [(part,) if part in missions else ()]
        parts = together = list(part.distinct_parts)
        alone: list[Block | str] = []
        if part.is_series:
            together = list(filter(self._spreads, parts))
            alone = [inner for inner in parts if not self._spreads(inner)]
        found: list[Suspects] = [
            each for inner in alone for each in self._suspects(inner, missions)
        ]
        found += [()] if together else []
        is_plain = self._is_plain(part)
        for inner in together:
            choices = self._suspects(inner, missions)
            found = [each + more for each in found for more in choices]
            found = self._weakest(found, missions, is_plain) if choices[1:] else found
        return self._weakest(found, missions, is_plain)

    def _weakest(self, found: list[Suspects], missions: Sizes, are_cuts: bool) -> list[Suspects]:
        """A cut is dropped if another is no longer and no better tested, place for place."""
        if len(found) == 1:
            return found
        self._allowance.left -= 30 * sum(map(len, found))
        tested = {each: sorted(map(missions.__getitem__, each), reverse=True) for each in found}
        kept: list[Suspects] = []
        for each in sorted(tested, key=lambda each: sum(map(math.log1p, tested[each]))):
            pairs = (zip(tested[other], tested[each], strict=False) for other in kept)
            shorter = (len(other) <= len(each) for other in kept)
            if not are_cuts or not any(
                is_shorter and all(a <= b for a, b in pair)
                for is_shorter, pair in zip(shorter, pairs, strict=True)
            ):
                kept.append(each)
        return kept[:_MOST_SUSPECTS]

    def _on_cut(self, cut: Suspects, missions: Sizes) -> Hazards:
        """The least Σ nᵢxᵢ with ∏ qᵢ at the target has qᵢ = λ/(nᵢ + λ)."""
        sizes, wanted = [missions[name] for name in cut], math.log(self._failure)
        # ln ∏ qᵢ is concave in ln λ, so Newton's method climbs to it from below.
        multiplier, step = math.exp((wanted + sum(map(math.log, sizes))) / len(sizes)), 1.0
        while step > 1e-13:
            short = wanted + sum([math.log1p(n / multiplier) for n in sizes])
            step = short / sum([n / (n + multiplier) for n in sizes])
            multiplier *= math.exp(step)
            self._allowance.left -= 20 + 6 * len(sizes)
        return {i: self._missions[i] * math.log1p(multiplier / missions[i]) for i in cut}

    def _excess(self, hazards: Hazards) -> float:
        """ln of the system's unreliability over the target's."""
        self._allowance.left -= self._work
        chances = {name: -math.expm1(-self._over_mission[name](y)) for name, y in hazards.items()}
        found = system_unreliability(self._system, self._perfect | chances, self._common_cause)
        return math.log(max(found / self._failure, 1e-300))

    def _weakest_near(self, suspects: Suspects, sizes: Sizes, depth: float) -> Hazards | None:
        """Share `depth` among the suspects to do most harm, and scale that back to the target.

        The climb starts from where it last ended, since one plan is much like the last.
        """

        def hazards(shares: Shares, scale: float = 1.0) -> Hazards:
            return {name: scale * depth * share / sizes[name] for name, share in shares.items()}

        def height(shares: Shares) -> float:
            return self._excess(hazards(shares))

        even = {name: count / len(suspects) for name, count in Counter(suspects).items()}
        last = self._last_shares.get(key := frozenset(even.items()), even)
        shares, excess = _climbed(height, last)
        if excess <= _TIE and min(last.values()) < 1e-3:  # a part that was given up may matter now
            shares, excess = max((shares, excess), _climbed(height, even), key=lambda top: top[1])
        self._last_shares[key] = shares
        if excess <= _TIE:
            return None

        def at_scale(logarithm: float) -> float:
            return self._excess(hazards(shares, math.exp(logarithm)))

        low, within = -excess, 1e-4 * min(excess, 1) + 1e-14
        while at_scale(low) > 0:
            if (low := 4 * low) < -1000:  # floats cannot tell the known figures from the target
                return None
        return hazards(shares, math.exp(root(at_scale, low, 0.0, within) + within))


def _climbed(height: Callable[[Shares], float], shares: Shares) -> tuple[Shares, float]:
    """Shares of 1 near a top, found as closely as it takes to tell their height from 0."""
    here = height(shares)
    for _ in range(_MOST_CLIMBS if len(shares) > 1 else 0):
        slopes = {
            name: max(height(shares | {name: share * (1 + 1e-5)}) - here, 1e-30) / share * 1e5
            for name, share in shares.items()
        }
        steepest, before, origin = max(slopes.values()), here, shares
        if steepest - sum(slopes[name] * shares[name] for name in shares) < 0.1 * abs(here):
            break
        for strides in ((1, 3, 10, 30, 100, 1000), (0.3,), (0.1,)):
            for stride in strides if here == before else ():
                moved = {n: share * (slopes[n] / steepest) ** stride for n, share in origin.items()}
                # No share falls so low that it could not come back for another plan.
                moved = _normalised(
                    {n: max(share, 1e-7) for n, share in _normalised(moved).items()}
                )
                if (there := height(moved)) <= here:
                    break
                shares, here = moved, there
        if here - before < 1e-8:
            break
    return shares, here


def _normalised(shares: Shares) -> Shares:
    whole = sum(shares.values())
    return {name: share / whole for name, share in shares.items()}


def _over_mission(tested: Tested) -> Callable[[float], float]:
    if each := missions_each(tested):
        return (1 / float(each)).__mul__
    return partial(mission_hazard, tested)
