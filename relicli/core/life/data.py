"""Lives as they were seen, and the sums over them that the Weibull likelihood needs."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import exprel, pdtrc

from relicli.core.quadrature import Floats
from relicli.core.refusal import Refusal

SAME_AGE = 1e-9  # ages that differ by less than this share differ by rounding alone
_COARSE_STEP = 1 / 8  # in standard deviations of the ages at failure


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

    def failures_by_age(self) -> tuple[Floats, Floats]:
        """The distinct exact ages at failure, and how many failed at each."""
        ages, which = np.unique(self.ages[self.at_exact_age], return_inverse=True)
        return ages, np.bincount(which, self.counts[self.at_exact_age], ages.size).astype(float)

    def common_step(self) -> float | None:
        """The longest step of which each exact age at failure is a multiple, if there is one."""
        ages, _ = self.failures_by_age()
        for step in np.diff(ages, prepend=0.0).min() / np.arange(1, 25):
            if np.abs(ages / step - np.round(ages / step)).max() < 1e-6:
                return float(step)
        return None

    def seems_inspected(self) -> bool:
        """Whether failures tie as they do when each is dated by the inspection that found it.

        They do if their ages lie on a coarse step, or tie more often than such a step explains.
        """
        ages, counts = self.failures_by_age()
        if not (tied_pairs := float(counts @ (counts - 1)) / 2):
            return False
        size = counts.sum()
        deviation = math.sqrt(counts @ (ages - counts @ ages / size) ** 2 / size)
        # Two normal values fall within one short step with the chance step/(2√π·deviation).
        expected_pairs = size * (size - 1) / 2 * _COARSE_STEP / (2 * math.sqrt(math.pi))
        is_coarse = (self.common_step() or 0.0) > _COARSE_STEP * deviation
        return is_coarse or bool(pdtrc(tied_pairs - 1, expected_pairs) < 0.01)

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
