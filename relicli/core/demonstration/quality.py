"""The quality that a given pass/fail plan accepts, in the terms of acceptance sampling."""

import math
from decimal import Decimal
from typing import NamedTuple

from relicli.core.counts import Binomial, CountLaw, Hypergeometric, tail_within, tails
from relicli.core.demonstration.fixed import Plan
from relicli.core.limits import clopper_pearson, lot_bound
from relicli.core.precision import ONE, ZERO, precise, settle
from relicli.core.search import first_true


class Sampling(NamedTuple):
    """A plan that allows fewer failures than it has tests, for a process or for a lot of this size.

    A quality is a share of bad items. In a lot it is a whole number of them.
    """

    plan: Plan
    lot: int | None = None

    def _failures(self, bad: Decimal) -> CountLaw:
        tests = int(self.plan.length)
        if self.lot is None:
            return Binomial(tests, bad)
        return Hypergeometric(tests, self.lot, round(bad * self.lot))

    @precise
    def accepts(self, bad: Decimal) -> Decimal:
        """The chance of accepting this quality, to 12 digits."""
        return tails(self._failures(bad), self.plan.failures)[0]

    @precise
    def acceptable(self, producer_risk: Decimal) -> Decimal:
        """The AQL: the worst quality that is rejected no more often than this."""
        failures, lot = self.plan.failures, self.lot
        of_process = 1 - clopper_pearson(int(self.plan.length), failures, 1 - producer_risk)
        if lot is None:
            return of_process

        def is_too_bad(bad: int) -> bool:
            count = self._failures(Decimal(min(bad, lot)) / lot)
            return not tail_within(count, failures, producer_risk, upper=True)

        return Decimal(first_true(is_too_bad, failures + 1, int(lot * of_process)) - 1) / lot

    @precise
    def rejectable(self, risk: Decimal) -> Decimal:
        """The RQL, or LTPD: the best quality that is accepted no more often than this."""
        failures, tests = self.plan.failures, int(self.plan.length)
        if self.lot is None:
            return 1 - clopper_pearson(tests, failures, risk)
        return settle(1 - lot_bound(tests, failures, self.lot, risk) + ONE / self.lot)

    @precise
    def operating_characteristic(self, most_steps: int) -> list[tuple[Decimal, Decimal]]:
        """Round, evenly spaced qualities across the plan's fall, each with its acceptance."""
        # The plan turns at a quality that has about a beta distribution.
        tests = int(self.plan.length)
        mean = (self.plan.failures + 1) / (tests + 1)
        spread = math.sqrt(mean * (1 - mean) / (tests + 2))
        low, high = max(ZERO, Decimal(mean - 3 * spread)), min(ONE, Decimal(mean + 3 * spread))
        least = (high - low) / most_steps
        step = next(s for n in (1, 2, 5, 10) if (s := Decimal(n).scaleb(least.adjusted())) >= least)
        qualities = [k * step for k in range(int(low / step), math.ceil(high / step) + 1)]
        if self.lot:
            qualities = sorted({Decimal(round(bad * self.lot)) / self.lot for bad in qualities})
        return [(bad, self.accepts(bad)) for bad in qualities]
