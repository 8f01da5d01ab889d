"""What a sample shows beside its limits: the share within them, Ppk, and tolerance limits."""

import math
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

import numpy as np

from relicli.core.counts import Binomial, tail_within
from relicli.core.measured.choice import Counted, SampleBounds, refutes
from relicli.core.measured.sample import NO_LIMITS, Limits, Sample
from relicli.core.measured.tolerance import k_factor, score_bound
from relicli.core.precision import complement, from_both_sides, precise
from relicli.core.search import first_true


class ToleranceLimits(NamedTuple):
    """An end is infinite if it was not asked for or cannot be had."""

    ends: Limits = NO_LIMITS
    k: float | None = None  # if they rest on the distribution


@dataclass(frozen=True)
class MeasuredEvidence:
    """`model` is normal, lognormal or free, if the user named one."""

    sample: Sample
    limits: Limits = NO_LIMITS
    model: str | None = None

    @property
    def has_limits(self) -> bool:
        return self.limits != NO_LIMITS

    @property
    def sides(self) -> int:
        """Of the tolerance limits: one for one limit, and otherwise two."""
        return sum(map(math.isfinite, self.limits)) or 2

    @cached_property
    def count(self) -> Counted | None:
        return self.sample.count(self.limits) if self.has_limits else None

    @cached_property
    def _p_value(self) -> float | None:
        return self.sample.p_value()

    @precise
    def bounds(self, risk: Decimal) -> SampleBounds:
        """On the share within the limits. With no limits, only the test of the distribution."""
        free, sample = self.count.lower_bound(risk) if self.count else None, self.sample
        if self.model == "free":
            return SampleBounds(free)
        by_law = sample.share_bound(self.limits, risk) if self.has_limits else None
        return SampleBounds(
            free,
            sample.family,
            by_law,
            named=self.model is not None,
            p_value=self._p_value,
            refuted=by_law is not None and refutes(self.count, by_law),
            step=sample.step_in_deviations,
        )

    @property
    def is_success_run(self) -> bool:
        """Whether the bound only counts, and no value is outside: then more values raise it."""
        return self.model == "free" and self.count is not None and not self.count.failed

    @precise
    def estimate(self, bounds: SampleBounds) -> Decimal:
        """Of the share within the limits, in the way of the bound that is judged."""
        if self.count and not bounds.rests_on_law:
            return 1 - Decimal(self.count.failed) / self.count.size
        law, (low, high) = self.sample.law(), self.limits
        outside = max(float(law.cdf(low) + law.sf(high)), 1e-300)
        return from_both_sides(float(law.mass(low, high)), outside)

    @property
    def ppk(self) -> float:
        return self.sample.margins(self.limits)[0] / 3

    def ppk_lower(self, risk: Decimal) -> float:
        return score_bound(self.sample.size, self.sample.margins(self.limits)[0], risk) / 3

    def ppk_upper(self, risk: Decimal) -> float:
        """Between two limits, the estimate falls shortest for a process that is centred."""
        margins = self.sample.margins(self.limits)
        return score_bound(self.sample.size, margins[0], complement(risk), len(margins)) / 3

    def tolerance_limits(self, share: Decimal | None, risk: Decimal) -> ToleranceLimits:
        """That hold this share of all values at this risk, on each side that has a limit.

        They are the distribution's, unless it is dropped or too many values lie beyond them.
        """
        if share is None:
            return ToleranceLimits()
        if self.bounds(risk).relies_on_law:
            k = k_factor(self.sample.size, share, risk, self.sides)
            if not refutes(self.sample.count(ends := self._asked(self.sample.ends(k))), share):
                return ToleranceLimits(ends, k)
        return ToleranceLimits(self._asked(self._order_statistics(share, risk)))

    def _asked(self, ends: Limits) -> Limits:
        if self.sides == 2:
            return ends
        return (ends[0], math.inf) if math.isfinite(self.limits[0]) else (-math.inf, ends[1])

    def _order_statistics(self, share: Decimal, risk: Decimal) -> Limits:
        """The r-th values from the ends hold the share that sides·r − 1 failures would show."""
        assert self.sample.values is not None
        size, outside = self.sample.size, Binomial(self.sample.size, complement(share))

        def is_too_far_in(rank: int) -> bool:
            failures = self.sides * rank - 1
            return failures >= size or not tail_within(outside, failures, risk)

        rank = first_true(is_too_far_in, 1) - 1
        ordered = np.sort(self.sample.values)
        return (float(ordered[rank - 1]), float(ordered[-rank])) if rank else NO_LIMITS
