"""The cheapest whole numbers n that keep a set of rules Σ wᵢnᵢ ≥ 1, too many to list.

Branch and bound on the dual simplex method, which takes up a rule only when a point breaks it. It
stands here because scipy.optimize.milp takes longer to import than most bounds take in all, and
starts afresh for each new rule: a chain of 100 types took it 16 times as long.
"""

import heapq
import math
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

Rule = Mapping[int, float]  # the weights that are not 0, by position
# Some of the rules that a point breaks, and none only if it keeps them all.
Broken = Callable[[Sequence[float]], list[Rule]]

# Covers the floats' errors, as a share of a cost or of a rule's sum.
_SLACK = 1e-9
# A number this near a whole one is taken for it.
_WHOLE = 1e-6
_NOISE = 1e-12


@dataclass
class Allowance:
    """The arithmetic steps that a search may still take. Unlike a clock, it always ends alike."""

    left: float


class Cover(NamedTuple):
    numbers: list[int]
    gap: int  # no numbers that keep the rules are cheaper by more than this


class _Corner(NamedTuple):
    """The cheapest point under as many rules as it has coordinates, which are sums of money.

    Each edge leads away from one of those rules along all the others, and never lowers the cost.
    """

    point: list[float]
    edges: list[list[float]]
    rules: list[tuple[Rule, float]]  # each with the least that its sum may be

    def keeping(self, weights: Rule, least: float) -> "_Corner | None":
        """The next corner, at which Σ weights · point = least; or None if none is found."""
        terms = ([weight * edge[i] for i, weight in weights.items()] for edge in self.edges)
        slopes = [s if abs(s := sum(each)) > _NOISE * max(map(abs, each)) else 0 for each in terms]
        prices = [(sum(self.edges[j]) / s, -s, j) for j, s in enumerate(slopes) if s > 0]
        if not prices:
            return None
        chosen = min(prices)[2]
        along = [part / slopes[chosen] for part in self.edges[chosen]]
        edges = [_moved(e, along, -s) if s else e for e, s in zip(self.edges, slopes, strict=True)]
        edges[chosen], rules = along, self.rules.copy()
        rules[chosen] = weights, least
        return _Corner(_moved(self.point, along, least - _total(weights, self.point)), edges, rules)

    def sure_floor(self, most: Sequence[float]) -> float:
        """On the cost of any point from 0 to `most` that keeps the rules, whatever floats lost.

        An edge's cost is its rule's multiplier. Any from 0 up give a floor, by weak duality.
        """
        floor, unpaid = 0.0, [1.0] * len(most)
        for edge, (weights, least) in zip(self.edges, self.rules, strict=True):
            multiplier = max(0.0, sum(edge))
            floor += multiplier * least
            for i, weight in weights.items():
                unpaid[i] -= multiplier * weight
        return floor + sum(min(0.0, share) * top for share, top in zip(unpaid, most, strict=True))


def _total(weights: Rule, point: Sequence[float]) -> float:
    return sum([weight * point[i] for i, weight in weights.items()])


def _moved(point: list[float], edge: list[float], distance: float) -> list[float]:
    """What cancels is made 0, so that noise is not taken for a slope."""
    pairs = zip(point, edge, strict=True)
    return [end if abs(end := a + distance * b) > _NOISE * abs(a) else 0.0 for a, b in pairs]


class _Box(NamedTuple):
    """A part of the search: limits on the numbers, and a corner that none within them undercuts."""

    corner: _Corner
    lows: Sequence[int]
    highs: Sequence[int]

    def split(self, i: int, at: int) -> tuple["_Box", "_Box"]:
        return (
            self._replace(highs=[*self.highs[:i], at, *self.highs[i + 1 :]]),
            self._replace(lows=[*self.lows[:i], at + 1, *self.lows[i + 1 :]]),
        )


def raised(point: Sequence[float], highs: Sequence[int], broken: Broken) -> list[int]:
    """The point, rounded and scaled up until it keeps the rules, as far as `highs` allow.

    Only the numbers that count for most in a broken rule are raised.
    """
    numbers = [min(math.ceil(n - _WHOLE), high) for n, high in zip(point, highs, strict=True)]
    while rules := [rule for rule in broken(numbers) if any(numbers[i] < highs[i] for i in rule)]:
        before = numbers.copy()
        for rule in rules:
            free = {i: weight for i, weight in rule.items() if before[i] < highs[i]}
            most = max(weight * before[i] for i, weight in free.items())
            free = {i: weight for i, weight in free.items() if weight * before[i] >= most / 5}
            scale = 1 + (1 - _total(rule, before)) / max(_total(free, before), 1e-30)
            for i in free:
                wanted = math.ceil(min(before[i] * scale - _WHOLE, highs[i]))
                numbers[i] = min(max(numbers[i], before[i] + 1, wanted), highs[i])
    return numbers


class Covering:
    """One search. The costs are whole, so a floor on the total can be rounded up."""

    def __init__(self, costs: Sequence[int], broken: Broken, allowance: Allowance) -> None:
        self._costs, self._broken, self._allowance = costs, broken, allowance
        self._recent: deque[Rule] = deque(maxlen=20 + 4 * len(costs))
        self._best: list[int] = []
        self._floor = math.inf  # of the boxes that are closed

    def cheapest(
        self, lows: Sequence[int], highs: Sequence[int], guess: Sequence[int], within: float
    ) -> Cover:
        """Stops a share `within` from the floor, or when the allowance is spent.

        Where no numbers keep the rules, it gives those of `raised`, which break some.
        """
        work = self._allowance.left
        self._best = raised(guess, highs, self._broken)
        self._allowance.left = work  # a first plan is needed, however long it takes
        if self._best == list(lows) or self._broken(self._best):
            return Cover(self._best, 0)
        edges = [[float(i == j) for i in range(len(lows))] for j in range(len(lows))]
        start = [float(cost * low) for cost, low in zip(self._costs, lows, strict=True)]
        root = self._settled(
            _Box(
                _Corner(start, edges, [({i: 1.0}, low) for i, low in enumerate(start)]), lows, highs
            )
        )
        if root:
            self._consider(raised(self._numbers(root), highs, self._broken))
        order = count()
        waiting = [(_rough_floor(root), 0.0, 0, root)] if root else []
        while waiting and self._allowance.left > 0:
            if waiting[0][0] >= (best := self._cost(self._best)) - int(
                (within + 2 * _SLACK) * best
            ):
                break
            box: _Box | None = heapq.heappop(waiting)[-1]
            # Follow one half down to whole numbers: a cheap plan found early closes other boxes.
            while box and (box := self._settled(box)) and (halves := self._halves(box)):
                box, *others = halves if self._allowance.left > 0 else (None, *halves)
                for other in others:
                    assert other
                    key = _rough_floor(other), sum(other.corner.point), next(order)
                    heapq.heappush(waiting, (*key, other))
        for *_, left_open in waiting:
            self._close(left_open)
        best = self._cost(self._best)
        return Cover(self._best, best - int(min(best, self._floor)))

    def _close(self, box: _Box) -> None:
        """Look no further in it. The floor rests on this alone, and not on how it was reached."""
        best = self._cost(self._best)
        most = [float(min(c * high, best)) for c, high in zip(self._costs, box.highs, strict=True)]
        floor = math.ceil(box.corner.sure_floor(most) * (1 - _SLACK))
        self._floor = min(self._floor, max(floor, self._cost(box.lows)))

    def _is_empty(self, box: _Box) -> bool:
        """Whether even its highest numbers break a rule."""
        tops = [float(c * high) for c, high in zip(self._costs, box.highs, strict=True)]
        held = [(rule, least) for rule, least in box.corner.rules if min(rule.values()) >= 0]
        return any(_total(rule, tops) < least * (1 - _SLACK) for rule, least in held) or any(
            _total(rule, box.highs) < 1 - _SLACK for rule in self._recent
        )

    def _cost(self, numbers: Sequence[int]) -> int:
        return sum(cost * n for cost, n in zip(self._costs, numbers, strict=True))

    def _numbers(self, box: _Box) -> list[float]:
        places = zip(box.corner.point, self._costs, box.lows, box.highs, strict=True)
        return [min(max(money / cost, low), high) for money, cost, low, high in places]

    def _consider(self, numbers: list[int]) -> None:
        if self._cost(numbers) < self._cost(self._best) and not self._broken(numbers):
            self._best = numbers

    def _settled(self, box: _Box) -> _Box | None:
        """With a corner that all but keeps the rules; or None if it holds nothing cheaper."""
        best = self._cost(self._best)
        while _rough_floor(box) < best:
            if self._allowance.left <= 0 or not (broken := self._most_broken(box, best)):
                return box
            if not (corner := box.corner.keeping(*broken)):
                if self._is_empty(box):
                    return None
                break
            changed = sum(a is not b for a, b in zip(corner.edges, box.corner.edges, strict=True))
            self._allowance.left -= 100 + len(box.lows) * (10 + len(broken[0]) + 2 * changed)
            box = box._replace(corner=corner)
        self._close(box)
        return None

    def _most_broken(self, box: _Box, best: int) -> tuple[Rule, float] | None:
        """A limit of the box or else a rule, in terms of money, that is worth a step."""
        numbers = self._numbers(box)
        outside = [
            (abs(cost * n - money), i)
            for i, (money, cost, n) in enumerate(
                zip(box.corner.point, self._costs, numbers, strict=True)
            )
            if abs(money / cost - n) > _WHOLE / 10 + 1e-13 * n
        ]
        if outside:
            i = max(outside)[1]
            limit = self._costs[i] * numbers[i]
            sign = math.copysign(1.0, limit - box.corner.point[i])
            return {i: sign}, sign * limit
        # A point between whole numbers is only a floor, and need not be exact while far from best.
        is_whole = all(abs(n - round(n)) <= _WHOLE for n in numbers)
        enough = 1 - max(_SLACK, 0 if is_whole else 0.03 * (1 - sum(box.corner.point) / best))
        for is_new in (False, True):
            rules = self._broken(numbers) if is_new else list(self._recent)
            self._recent.extend(rules if is_new else ())
            self._allowance.left -= sum(5 + len(rule) for rule in rules)
            rule = min(rules, key=lambda rule: _total(rule, numbers), default=None)
            if rule and _total(rule, numbers) < enough:
                return {i: weight / self._costs[i] for i, weight in rule.items()}, 1.0
        return None

    def _halves(self, box: _Box) -> tuple[_Box, ...]:
        """Split at the dearest number that is not whole, the nearer half first."""
        numbers = self._numbers(box)
        self._consider([math.ceil(n - _WHOLE) for n in numbers])
        # Whole numbers come here only if they break a rule by too little to step on.
        choices = [
            (abs(n - round(n)) > _WHOLE, self._costs[i], abs(n - round(n)), i)
            for i, n in enumerate(numbers)
            if n + _WHOLE < box.highs[i]
        ]
        if not choices or _rough_floor(box) >= self._cost(self._best):
            self._close(box)
            return ()
        i = max(choices)[-1]
        at = math.floor(numbers[i] + _WHOLE)
        lower, upper = box.split(i, at)
        return (lower, upper) if _WHOLE < numbers[i] - at < 0.5 else (upper, lower)


def _rough_floor(box: _Box) -> int:
    return math.ceil(sum(box.corner.point) * (1 - _SLACK))
