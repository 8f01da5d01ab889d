"""The parts of a system, each of which can bound the chance of its own score.

True unreliabilities (levels) and scores are both passed as hazards, −ln(1 − Q). A part's table
gives, for each level (row) and score (column), at least P(its score ≤ that score) whenever its true
hazard is at least that level. That always holds; `TableRange` only says where it is tight.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from relicli.core.system.components import Exposure, extent
from relicli.core.system.recursive.fold import LEAST_CHANCE, Floats, Table, Tables
from relicli.core.system.recursive.laws import binomial_at_most, poisson_at_most
from relicli.core.system.recursive.sums import Scores, Term, lowest, summed, summed_by_risk
from relicli.core.system.structure import Record

Increasing = Callable[[Floats], Floats]

# Each part raises the scores that it is asked about, and lowers the levels, by this share. That is
# a hundred times the floats' errors, so an outcome that ties with the one seen is never lost.
_SLACK = 1e-10
# A table is asked to reach this share further than it will be read.
_MARGIN = 1e-6
# A series inside a parallel block is read over many decades, and gets a grid for each factor of 4.
_MOST_ZOOMS = 12
# Each level sums up to a thousand masses. So many levels at once stay within the processor's cache.
_ROWS_AT_ONCE = 500
# A level above this is read as this: the functions of k of n keep no digits beyond it.
_SURE = 500.0
# A block's scores under this are tied, so that none is lost to underflow.
LEAST_HAZARD = 1e-100


class Landmarks(NamedTuple):
    """Hazards that the grids are laid out by."""

    negligible: float  # a level at which a failure is unlikely
    clean: float  # the score with no failure, which is the least
    seen: float  # the score of the outcome seen


class TableRange(NamedTuple):
    """What a table will be asked, and how much work it may take."""

    level: float
    score: float
    chance: float  # under this it need not be tight
    fineness: float  # 1, or less for a large system
    one_score: bool = False
    many_decades: bool = False

    def inner(self, level: float, score: float, many_decades: bool) -> "TableRange":
        return TableRange(level, score, self.chance / 4, self.fineness, many_decades=many_decades)


class Part(ABC):
    landmarks: Landmarks
    failures: int
    size: int = 1  # the components in it

    @abstractmethod
    def table(self, asked: TableRange) -> Table: ...

    def tables(self, asked: TableRange) -> Tables:
        """For the whole system, of which only one risk is asked at a time."""
        table = self.table(asked)
        return lambda risk: table


class OneType(Part):
    """Its score is the hazard at q = (f + 1)/(n + 1), or (f + 1)/missions.

    Types in series with the same running time may be pooled, since their failures add up to one
    Poisson count. Each keeps its 1 in the score.
    """

    def __init__(self, tested: Record | Exposure, types: int = 1) -> None:
        self.tested, self.types, self.failures = tested, types, tested.failures
        negligible = 0.01 / max(float(extent(tested)), 1.0)
        self.landmarks = Landmarks(negligible, self._score(0), self._score(tested.failures))

    def _score(self, failures: int) -> float:
        if not isinstance(self.tested, Record):
            return (failures + self.types) / float(self.tested.missions)
        passes = self.tested.tests - failures
        return math.log1p((failures + 1) / passes) if passes > 0 else math.inf

    def table(self, asked: TableRange) -> Table:
        tested, size = self.tested, float(extent(self.tested))

        def chances(levels: Floats, scores: Floats) -> Floats:
            is_record = isinstance(tested, Record)
            most = (size + 1) * -np.expm1(-scores) if is_record else size * scores
            most = np.floor(most * (1 + _SLACK))
            if is_record:  # only an infinite score lets every test fail, however the floats round
                most = np.minimum(most, size + (scores == np.inf))
            counts = np.maximum(most - self.types, 0)
            counts, columns = np.unique(counts, return_inverse=True)
            at_most = binomial_at_most if is_record else poisson_at_most
            found = np.empty((levels.size, scores.size))
            for start in range(0, levels.size, _ROWS_AT_ONCE):
                rows = slice(start, start + _ROWS_AT_ONCE)
                found[rows] = at_most(size, levels[rows] * (1 - _SLACK), counts)[:, columns]
            return found

        return chances


class Mapped(Part):
    """A block whose hazard is at most an increasing function of one part's."""

    def __init__(self, inner: Part, function: Increasing) -> None:
        self.inner, self._function = inner, function
        self.failures, self.size = inner.failures, inner.size
        self.landmarks = Landmarks(*map(float, self.hazards(np.array(inner.landmarks))))

    def hazards(self, inner: Floats) -> Floats:
        found = np.maximum(self._function(inner), LEAST_HAZARD)
        assert not np.isnan(found).any()  # the bisection would take it for a high value
        return found

    def _bracket(self, hazards: Floats) -> tuple[Floats, Floats]:
        """Inner hazards at which the function is at most these, and at which it is above them."""
        low, width = np.full(hazards.size, -700.0), 800.0
        for _ in range(30):
            width /= 2
            low += width * (self.hazards(np.exp(low + width)) <= hazards)
        high = low + width
        return np.where(low > -700, np.exp(low), 0.0), np.where(high < 99, np.exp(high), np.inf)

    def table(self, asked: TableRange) -> Table:
        level, score = self._bracket(np.array([asked.level, asked.score]) * (1 + _SLACK))[1]
        inner = self.inner.table(asked._replace(level=level, score=score))

        def chances(levels: Floats, scores: Floats) -> Floats:
            levels = np.minimum(levels, _SURE) * (1 - _SLACK)
            below, above = self._bracket(np.append(levels, scores * (1 + _SLACK)))
            found = inner(np.where(levels > 0, below[: levels.size], 0.0), above[levels.size :])
            # Beside a known part, a block cannot be worse than that part, and no truth is there.
            found[levels > self.hazards(np.array([np.inf]))] = LEAST_CHANCE
            return found

        return chances


def _no_claim(levels: Floats, scores: Floats) -> Floats:
    return np.ones((levels.size, scores.size))


class InSeries(Part):
    """Hazards add."""

    def __init__(self, parts: Sequence[Part]) -> None:
        self.parts = sorted(parts, key=lambda part: part.landmarks, reverse=True)
        self.landmarks = Landmarks(
            *map(math.fsum, zip(*(part.landmarks for part in parts), strict=True))
        )
        self.failures = sum(part.failures for part in parts)
        self.size = sum(part.size for part in parts)

    def table(self, asked: TableRange) -> Table:
        return self.tables(asked)(2 * asked.chance)

    def tables(self, asked: TableRange) -> Tables:
        clean = self.landmarks.clean
        if clean == math.inf:
            return lambda risk: _no_claim
        # Within a parallel block, a series that fails all but surely may as well fail surely.
        most = max(8.0, 4 * clean) if asked.many_decades else 1000.0
        level = min(asked.level, most)
        excess = max(min(asked.score, most) * (1 + 10 * _SLACK) - clean, 0.0)
        # Each term may lose up to a row and a cell, and a fold takes rows² × columns steps.
        rows = min(150 + 15 * len(self.parts), 420) * asked.fineness**0.5
        columns, zooms = 800 * asked.fineness, [math.inf]
        if asked.many_decades:
            rows, columns = 0.6 * asked.fineness**0.5 * rows, columns / 2
            powers = range(
                math.ceil(math.log(clean, 4)), math.ceil(math.log(max(level, excess), 4))
            )
            zooms += [4.0**power for power in powers[:: 1 + len(powers) // _MOST_ZOOMS]]
        digits = 7 if len(self.parts) <= 12 and asked.fineness == 1 else 6
        grids = [Scores.covering(min(excess, z), 1e-7 * clean, columns, digits) for z in zooms]
        terms = []
        for part in self.parts:
            score = (part.landmarks.clean + grids[0].end) * (1 + _MARGIN)
            table = part.table(asked.inner(level, score, asked.many_decades))
            terms.append(Term(_from(table, 0.0, part.landmarks.clean), level))
        wanted = asked.chance, asked.one_score
        zoomed = [
            summed_by_risk(terms, min(level, zoom), math.ceil(rows), grid, *wanted)
            for zoom, grid in zip(zooms, grids, strict=True)
        ]

        def tight_at(risk: float) -> Table:
            whole = lowest([tables(risk) for tables in zoomed])
            return lambda levels, scores: whole(
                levels * (1 - _SLACK), scores * (1 + _SLACK) - clean
            )

        return tight_at


def _from(table: Table, least_level: float, least_score: float) -> Table:
    return lambda levels, scores: table(least_level + levels, least_score + scores)


def log_chance(hazards: Floats) -> Floats:
    """ln Q, with all its digits near 0 and near 1."""
    small = np.log(-np.expm1(-np.minimum(hazards, 1.0)))
    return np.where(hazards < 1, small, np.log1p(-np.exp(-np.maximum(hazards, 1.0))))


def hazard_of(logs: Floats) -> Floats:
    """The inverse of `log_chance`."""
    small = -np.log1p(-np.exp(np.minimum(logs, -1.0)))
    return np.where(logs < -1, small, -np.log(np.abs(np.expm1(np.clip(logs, -1.0, 0.0)))))


class InParallel(Part):
    """The logarithms of the unreliabilities add."""

    def __init__(self, parts: Sequence[Part]) -> None:
        self.parts = sorted(parts, key=lambda part: part.landmarks, reverse=True)
        self._logs = [Landmarks(*log_chance(np.array(part.landmarks))) for part in self.parts]
        self._total = Landmarks(*map(math.fsum, zip(*self._logs, strict=True)))
        self.landmarks = Landmarks(
            *map(float, np.maximum(hazard_of(np.array(self._total)), LEAST_HAZARD))
        )
        self.failures = sum(part.failures for part in parts)
        self.size = sum(part.size for part in parts)

    def table(self, asked: TableRange) -> Table:
        level, score = log_chance(np.array([asked.level, asked.score]))
        clean, negligible = self._total.clean, [max(logs.negligible, -600.0) for logs in self._logs]
        excess = max(score + 10 * _SLACK - clean, 0.0)
        least_step = 2.0**-8 if asked.fineness == 1 else 2.0**-7
        scores = Scores.covering(excess, least_step, 1000 * asked.fineness, digits=8)
        # Many failures make the chance fall steeply, and the knots have to follow it.
        wanted = min(0.06, max(0.04, 0.2 / math.sqrt(1 + self.failures)))
        step = max(wanted / (2 if asked.one_score else 1), (level - sum(negligible)) / 500)
        step /= asked.fineness
        # Each part's last knot is at Q = 1.
        starts = [-step * max(1, math.ceil(-least / step)) for least in negligible]
        start = math.fsum(starts)
        span = max(level - start, step)
        terms = []
        for part, logs, own in zip(self.parts, self._logs, starts, strict=True):
            ends = hazard_of(np.array([own + span, logs.clean + scores.end + _MARGIN]))
            table = part.table(asked.inner(ends[0], ends[1], many_decades=True))
            terms.append(Term(_from(_on_log_scales(table), own, logs.clean), -own))
        whole = summed(terms, span, step, scores, asked.chance, asked.one_score)
        return lambda levels, scores: whole(
            log_chance(levels) - _SLACK - start, log_chance(scores) + _SLACK - clean
        )


def _on_log_scales(table: Table) -> Table:
    return lambda levels, scores: table(hazard_of(levels - _SLACK), hazard_of(scores + _SLACK))
