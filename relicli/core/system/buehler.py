"""Buehler's bound for two or three component types, by branch and bound.

The bound is the greatest unreliability Q(q) over all q under which an outcome at least as good as
the one seen has probability G(q) ≥ β. Q rises and G falls with every qᵢ, so over a box G is
greatest at the low corner and Q at the high one. The result is the greatest Q(high corner) among
the cells of a fixed lattice with G(low corner) ≥ β, rounded up to the rung of a fixed ladder. It
can only err towards unreliability. Lattice and ladder depend on the design alone, so the result
is monotone in the failures and the confidence.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from relicli.core.precision import complement, short_of_one
from relicli.core.system import life_hazards
from relicli.core.system.components import LifeRecord
from relicli.core.system.outcomes import AtLeastAsGood, Floats, Integers, last_true
from relicli.core.system.structure import Block, Record, unreliability

Records = Mapping[str, Record | LifeRecord]

# The lattice is geometric from this chance of failure to 1, with one more cell down to 0.
_LEAST_CHANCE = 1e-10
# How the tolerance is shared out. The rest covers the tails that G leaves out. The longest
# searches go down to single cells, so the lattice gets most.
_LATTICE_SHARE, _LADDER_SHARE = 0.9, 0.07
# At each level, the best few of a sample of boxes are solved in full, to raise the best so far.
_SAMPLE, _PROBES = 300, 3


def _tolerance(system: Block, records: Records) -> float:
    """The share of the unreliability by which the bound may err low."""
    most = max(record.tests for record in records.values())
    if len(records) == 2:
        return 1e-5 if most <= 200 else 1e-4
    return 2.5e-3 if most <= 200 and system.cut_sizes[1] <= 2 else 5e-3


def buehler_bound(system: Block, records: Records, risk: Decimal) -> Decimal:
    """The bound, within its tolerance and never above the exact one."""
    return short_of_one(complement(_Search(system, records, float(risk)).run()))


def _largest_cut_through(part: Block | str, name: str) -> int:
    """The size of the largest minimal cut that holds this type, or 0."""
    if isinstance(part, str):
        return int(part == name)
    sizes = [1 if isinstance(inner, str) else inner.cut_sizes[1] for inner in part.parts]
    through = {inner: _largest_cut_through(inner, name) for inner in part.distinct_parts}
    largest = 0
    for inner, own in through.items():
        at = part.parts.index(inner)
        others = sorted(sizes[:at] + sizes[at + 1 :], reverse=True)[: part.fatal - 1]
        largest = max(largest, own + sum(others) if own else 0)
    return largest


class _Search:
    """Boxes span the first two types, and the third is solved for.

    A point is a column of three lattice indices. With two types, the first axis is idle.
    """

    def __init__(self, system: Block, records: Records, risk: float) -> None:
        self._system, self._risk = system, risk
        self._names = sorted(records, key=lambda name: records[name][:2])
        self._idle = 3 - len(records)
        slack = math.log1p(_tolerance(system, records))
        self._rung = _LADDER_SHARE * slack
        # Scaling each qᵢ by e^εᵢ scales Q by e^Σεᵢ at most, summed over the worst minimal cut.
        cuts = [1] * self._idle + [_largest_cut_through(system, name) for name in self._names]
        self._steps = _LATTICE_SHARE * slack / np.array(cuts)
        self._tops = (-math.log(_LEAST_CHANCE) / self._steps).astype(np.int64) + 2
        self._tops[: self._idle] = 1
        self._records = [*[Record(0, 0)] * self._idle, *(records[name] for name in self._names)]
        counts = [Record(record.tests, record.failures) for record in self._records]
        self._outcomes = AtLeastAsGood(self._score, counts, 5e-3 * slack * min(risk, 1 - risk))

    def _score(self, *in_test: Floats) -> Floats:
        return self._failure(*self._carried(life_hazards.over_mission, in_test))

    @np.errstate(divide="ignore")
    def _carried(
        self, carry: Callable[[LifeRecord, Floats], Floats], chances: Iterable[Floats]
    ) -> list[Floats]:
        """Each type's chances of failure, carried between its life test and the mission."""
        return [
            -np.expm1(-carry(record, -np.log1p(-q))) if isinstance(record, LifeRecord) else q
            for record, q in zip(self._records, chances, strict=True)
        ]

    def _failure(self, *chances: Floats) -> Floats:
        named = dict(zip(self._names, chances[self._idle :], strict=True))
        return unreliability(self._system, named)

    def _chance(self, axis: int, index: Integers) -> Floats:
        """The lattice: 0 at index 0, and 1 at the top."""
        return np.where(index > 0, np.exp((index - self._tops[axis]) * self._steps[axis]), 0.0)

    def _chances(self, *point: Integers) -> Floats:
        return np.stack([self._chance(axis, index) for axis, index in enumerate(point)])

    def _probability(self, *point: Integers) -> Floats:
        in_test = self._carried(life_hazards.in_test, self._chances(*point))
        return self._outcomes.probability(np.stack(in_test))

    def run(self) -> float:
        low, high = np.zeros((2, 1), dtype=np.int64), self._tops[:2, None]
        third, best = np.zeros(1, dtype=np.int64), 0.0
        while best < 1:
            third = self._third_to_beat(high, best, third)
            alive = third < self._tops[2]
            alive[alive] = self._probability(*low[:, alive], third[alive]) >= self._risk
            if not alive.any():
                break
            low, high, third = low[:, alive], high[:, alive], third[alive]
            best = max(best, self._probe(low, third, best))
            low, high, third = self._split(low, high, third)
        return min(best, 1.0)

    def _third_to_beat(self, high: Integers, best: float, least: Integers) -> Integers:
        """The first cell of the third axis at which Q at the boxes' high corners exceeds `best`."""
        first, second = self._chances(*high)

        def not_above(which: Integers, index: Integers) -> NDArray[np.bool_]:
            return self._failure(first[which], second[which], self._chance(2, index)) <= best

        # Most boxes have moved little since they were split off: try a short bracket first.
        near = np.minimum(least + 16, self._tops[2])
        beyond = not_above(np.arange(least.size), near)
        return last_true(
            not_above, np.where(beyond, near, least), np.where(beyond, self._tops[2], near)
        )

    def _probe(self, low: Integers, third: Integers, best: float) -> float:
        """The rung of the best cell found in the columns that stand on some boxes' low corners."""
        sample = np.arange(0, third.size, 1 + third.size // _SAMPLE)
        corners = low[:, sample]
        needed = self._third_to_beat(corners + 1, best, third[sample])
        chance = np.where(needed < self._tops[2], self._probability(*corners, needed), 0.0)
        chosen = np.argsort(-chance, kind="stable")[:_PROBES]
        chosen = chosen[chance[chosen] >= self._risk]
        if not chosen.size:
            return best
        corners = corners[:, chosen]
        reached = last_true(
            lambda which, index: self._probability(*corners[:, which], index) >= self._risk,
            needed[chosen],
            np.full(chosen.size, self._tops[2] - 1),
        )
        found = float(self._failure(*self._chances(*(corners + 1), reached + 1)).max())
        return max(found, math.exp(math.ceil(math.log(found) / self._rung) * self._rung))

    def _split(
        self, low: Integers, high: Integers, third: Integers
    ) -> tuple[Integers, Integers, Integers]:
        """Halve each box across the side along which Q changes more. Single cells stay whole."""
        near, far, width = self._chances(*low), self._chances(*high, third + 1), high - low
        gain = self._failure(near[0], far[1], far[2]) - self._failure(far[0], near[1], far[2])
        second = np.where(gain == 0, width[1] > width[0], gain > 0)
        second = (second | (width[0] == 1)) & (width[1] > 1)
        side, middle = np.stack([~second, second]) & (width > 1), (low + high) // 2
        halved = side.any(axis=0)
        return (
            np.hstack([low, np.where(side, middle, low)[:, halved]]),
            np.hstack([np.where(side, middle, high), high[:, halved]]),
            np.concatenate([third, third[halved]]),
        )
