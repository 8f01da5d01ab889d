"""Lives, reduced to what the Weibull likelihood needs of them."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import exprel

from relicli.core.quadrature import Floats
from relicli.core.refusal import Refusal

SAME_AGE = 1e-9  # ages that differ by less than this share differ by rounding alone


class LifeData:
    """Each row is `count` units, watched from the age `entry` and last seen working at `after`.

    Those that failed had done so by `age`. Where `after` is that age, or is not given, the age is
    exact. Ages enter the sums as shares of the `longest` at which a unit was seen working, which
    cannot overflow and are free of the unit.
    """

    def __init__(
        self,
        ages: ArrayLike,
        failed: Sequence[bool],
        counts: Sequence[int],
        entries: ArrayLike,
        after: ArrayLike | None = None,
    ) -> None:
        kept = np.array(counts, dtype=float) > 0
        self.ages, self.counts, self.entries, after = (
            np.array(column, dtype=float)[kept]
            for column in (ages, counts, entries, ages if after is None else after)
        )
        self.failed = np.array(failed, dtype=bool)[kept]
        after = np.where(after > self.entries + SAME_AGE * self.ages, after, self.entries)
        self.in_interval = self.failed & (after < self.ages * (1 - SAME_AGE))
        self.after = np.where(self.in_interval, after, self.ages)
        self.at_exact_age = self.failed & ~self.in_interval
        self.units, self.failures, self.exact_failures = (
            int(self.counts[rows].sum()) for rows in (..., self.failed, self.at_exact_age)
        )
        self._watched = watched = self.after > self.entries
        if not watched.any():
            raise Refusal("life", "no unit has run for any time and been seen working; add data")
        self.longest = float(self.after[watched].max())
        self.all_entered_late = bool((self.entries[watched] > 0).all())
        logs = np.log(self.ages[self.at_exact_age] / self.longest)
        self.exact_failure_logs = float(logs @ self.counts[self.at_exact_age])
        self._working = self._spans(self.entries, self.after, watched)
        self.intervals = self._spans(self.after, self.ages, self.in_interval)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, LifeData) and self._rows == other._rows

    def __hash__(self) -> int:
        return hash(self._rows)

    @cached_property
    def _rows(self) -> bytes:
        return np.array([self.ages, self.failed, self.counts, self.entries, self.after]).tobytes()

    def _spans(self, starts: Floats, ends: Floats, rows: ArrayLike) -> "AgeSpans":
        pairs, which = np.unique((starts + 1j * ends)[np.asarray(rows)], return_inverse=True)
        counts = np.bincount(which, self.counts[np.asarray(rows)], pairs.size).astype(float)
        return AgeSpans(pairs.real / self.longest, pairs.imag / self.longest, counts)

    @property
    def ended_by_failure(self) -> bool:
        """Whether the ages are exact, and every running unit stopped at the last failure."""
        if not self.failures or self.in_interval.any():
            return False
        return bool((self.ages[self._watched & ~self.failed] == self.ages[self.failed].max()).all())

    @property
    def failure_censored(self) -> bool:
        """Whether all were watched from new, until all had failed or one failure ended the test.

        Two failures at one age are taken as a sign that they were found at an inspection.
        """
        return (
            self.ended_by_failure
            and not self.entries.any()
            and np.unique(self.ages[self.failed]).size == self.failures
        )

    def log_exposure(self, shape: float) -> float:
        """ln S(k), where S(k) = Σ count·(afterᵏ − entryᵏ)."""
        return math.log(self._working.counts @ np.exp(self._working.log_widths(shape)))

    def log_exposure_slope(self, shape: float) -> float:
        """The derivative of ln S(k)."""
        terms = self._working.counts * np.exp(self._working.log_widths(shape))
        return float(terms @ self._working.log_width_slopes(shape) / terms.sum())


class AgeSpans:
    """Distinct spans of age, each with its count of units. A start may be 0."""

    def __init__(self, starts: Floats, ends: Floats, counts: Floats) -> None:
        self.counts, self._log_ends = counts, np.log(ends)
        self._late = np.flatnonzero(starts)
        self._log_ratios = np.log1p((ends - starts)[self._late] / starts[self._late])

    def log_widths(self, shape: float) -> Floats:
        """ln(endᵏ − startᵏ)."""
        logs = shape * self._log_ends
        logs[self._late] += np.log(-np.expm1(-shape * self._log_ratios))
        return np.asarray(logs)

    def log_width_slopes(self, shape: float) -> Floats:
        """Their derivatives in k."""
        slopes = self._log_ends.copy()
        slopes[self._late] += 1 / shape / exprel(shape * self._log_ratios)
        return np.asarray(slopes)
