"""The test outcomes that rank at least as high as the one seen, and how likely they are."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numpy.typing import NDArray

from relicli.core.system.structure import Record

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
# The system's unreliability, given that of each of three types.
Unreliability = Callable[[Floats, Floats, Floats], Floats]

# Ranks this close are tied. Distinct ranks of a series differ by 1e-10 at least.
_TIED = 1 + 1e-12
# Points whose mean failure counts lie within a bin this wide share one matrix product.
_BIN = 160
# With so few outcomes to sum over, all points at once are quicker than a product for each group.
_FEW = 150
# Bins are shared among threads where there are more points than this.
_THREADS, _WORTH_THREADS = 2, 300


def last_true(
    holds: Callable[[Integers, Integers], NDArray[np.bool_]], low: Integers, high: Integers
) -> Integers:
    """Many bisections at once: the last value in low..high that holds, given that `low` does.

    `holds` gets the indices of the searches that are still open, and a value for each.
    """
    low, high = low.copy(), high.copy()
    active = np.flatnonzero(low < high)
    while active.size:
        middle = (low[active] + high[active] + 1) // 2
        held = holds(active, middle)
        low[active[held]] = middle[held]
        high[active[~held]] = middle[~held] - 1
        active = active[low[active] < high[active]]
    return low


class _Type:
    """The binomial law of one type's failures, for many unreliabilities at once."""

    def __init__(self, tests: int, negligible: float) -> None:
        self.tests = tests
        self._depth = -math.log(negligible)
        factorials = np.array([math.lgamma(k + 1) for k in range(tests + 1)])
        self._ways = factorials[-1] - factorials - factorials[::-1]

    def likely(self, chances: Floats, most: int) -> slice:
        """The counts up to `most` outside which each tail is negligible (Bernstein's bound)."""
        means = self.tests * chances
        third = self._depth / 3
        reach = third + np.sqrt(third**2 + 2 * self._depth * means * (1 - chances))
        first, last = int((means - reach).min()), int((means + reach).max()) + 1
        return slice(max(0, first), min(last, most) + 1)

    def masses(self, chances: Floats, counts: slice) -> tuple[Floats, Integers]:
        """A row for each different chance with a column for each count, and each chance's row."""
        different, rows = np.unique(chances, return_inverse=True)
        safe = np.clip(different, 1e-300, 1 - 1e-16)[:, None]
        k = np.arange(counts.start, counts.stop)
        passing = np.log1p(-safe)
        exponent = self._ways[counts] + k * (np.log(safe) - passing) + self.tests * passing
        # The floor keeps clear of subnormal numbers, whose arithmetic is very slow.
        return np.exp(np.maximum(exponent, -200.0)), rows


class AtLeastAsGood:
    """The outcomes that rank at least as high as `records`, by h((n − f)/(n + 1))."""

    def __init__(self, system: Unreliability, records: Sequence[Record], negligible: float) -> None:
        self._types = [_Type(record.tests, negligible) for record in records]
        self._negligible = negligible
        # allowed[j, k]: how many of the first type's counts 0, 1, ... qualify beside j and k.
        self._allowed = _staircase(system, records)
        self._most = [
            int(np.count_nonzero(edge)) - 1 for edge in (self._allowed[:, 0], self._allowed[0])
        ]

    def probability(self, chances: Floats) -> Floats:
        """Their probability at each point (a column), erring high by a negligible amount."""
        bins = [
            kind.tests * q // _BIN for kind, q in zip(self._types[1:], chances[1:], strict=True)
        ]
        keys = bins[0] * 1000 + bins[1]
        groups = [np.flatnonzero(keys == key) for key in np.unique(keys)]
        result = np.empty(keys.size)
        with ThreadPoolExecutor(_THREADS) as pool:
            each = pool.map if keys.size > _WORTH_THREADS else map
            found = each(lambda points: self._in_one_bin(*chances[:, points]), groups)
            for points, chance in zip(groups, found, strict=True):
                result[points] = chance
        return result + 4 * self._negligible

    def _in_one_bin(self, first: Floats, second: Floats, third: Floats) -> Floats:
        a, b, c = self._types
        rows, columns = b.likely(second, self._most[0]), c.likely(third, self._most[1])
        allowed = self._allowed[rows, columns].astype(np.intp)
        result = np.zeros(first.size)
        if not allowed.size:
            return result
        (at_first, i), (at_second, j), (at_third, k) = (
            kind.masses(chances, counts)
            for kind, chances, counts in (
                (a, first, slice(0, allowed[0, 0])),
                (b, second, rows),
                (c, third, columns),
            )
        )
        below = np.hstack([np.zeros((len(at_first), 1)), at_first.cumsum(axis=1)])
        if allowed.size <= _FEW:
            for row, counts in enumerate(allowed):
                inner = np.einsum("pk,pk->p", below[:, counts][i], at_third[k])
                result += at_second[j, row] * inner
            return result
        order = np.argsort(i, kind="stable")
        for points in np.split(order, np.flatnonzero(np.diff(i[order])) + 1):
            inner = at_second[j[points]] @ below[i[points[0]]].take(allowed, mode="clip")
            result[points] = np.einsum("pk,pk->p", inner, at_third[k[points]])
        return result


def _staircase(system: Unreliability, records: Sequence[Record]) -> NDArray[np.int16]:
    """Rows are filled coarse to fine, each bracketed by the two already known around it."""
    a, b, c = (np.arange(1.0, record.tests + 2) / (record.tests + 1) for record in records)
    seen = (chances[[r.failures]] for chances, r in zip((a, b, c), records, strict=True))
    limit = float(system(*seen)[0]) * _TIED
    allowed = np.zeros((b.size, c.size), dtype=np.int16)

    def fill(row: int, fewest: NDArray[np.int16], most: NDArray[np.int16]) -> None:
        allowed[row] = last_true(
            lambda columns, counts: system(a[counts - 1], b[[row]], c[columns]) <= limit,
            fewest.astype(np.int64),
            most.astype(np.int64),
        )

    none = np.zeros(c.size, dtype=np.int16)
    fill(0, none, np.full(c.size, a.size, dtype=np.int16))
    stride = 1 << b.size.bit_length()
    while stride := stride // 2:
        for row in range(stride, b.size, 2 * stride):
            after = allowed[row + stride] if row + stride < b.size else none
            fill(row, after, allowed[row - stride])
    return allowed
