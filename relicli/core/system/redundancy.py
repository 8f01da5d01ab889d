"""How many clean tests a group of redundant channels needs."""

from decimal import Decimal
from typing import NamedTuple

from relicli.core.limits import clopper_pearson
from relicli.core.precision import ONE, ZERO, hazard, precise, short_of_one
from relicli.core.search import first_true
from relicli.core.system.structure import Block, system_reliability
from relicli.core.system.worst_case import KOutOfN, clean_product, from_product


class ChannelPlan(NamedTuple):
    tests: int  # of each channel
    total_tests: int
    lower_bound: Decimal


class ChannelGroup(NamedTuple):
    """`need` of `channels` must work. Identical channels are one design, and pool their tests."""

    channels: int
    need: int = 1
    identical: bool = False
    common_cause: Decimal = ZERO

    def shown_by(self, tests: int, risk: Decimal) -> ChannelPlan:
        """What so many clean tests of each channel show."""
        total = tests * self.channels
        if self.identical:
            return ChannelPlan(tests, total, self._pooled_bound(total, risk))
        shape, product = KOutOfN(self.need, self.channels), clean_product(Decimal(tests), risk)
        return ChannelPlan(tests, total, from_product(shape, product, self.common_cause))

    def plan_for(self, reliability: Decimal, risk: Decimal) -> ChannelPlan:
        """The fewest clean tests that show the group's reliability."""
        shape = KOutOfN(self.need, self.channels)
        if not self.identical:
            tests = clean_tests_needed(shape, reliability, risk, self.common_cause)
            return self.shown_by(tests, risk)
        guess = _rough_tests(shape, reliability, risk) * self.channels
        total = first_true(lambda n: self._pooled_bound(n, risk) >= reliability, 1, guess)
        return ChannelPlan(-(-total // self.channels), total, self._pooled_bound(total, risk))

    def _pooled_bound(self, total: int, risk: Decimal) -> Decimal:
        system = Block(self.need, ("channel",) * self.channels)
        each = {"channel": clopper_pearson(total, 0, risk)}
        return short_of_one(system_reliability(system, each, self.common_cause))


@precise
def clean_tests_needed(
    shape: KOutOfN, reliability: Decimal, risk: Decimal, common_cause: Decimal, each: Decimal = ONE
) -> int:
    """The smallest n with W(β^(1/(n · each))) ≥ reliability, where a test is `each` missions."""

    def enough(tests: int) -> bool:
        return from_product(shape, clean_product(tests * each, risk), common_cause) >= reliability

    return first_true(enough, 1, int(_rough_tests(shape, reliability, risk) / each))


def _rough_tests(shape: KOutOfN, reliability: Decimal, risk: Decimal) -> int:
    """Near the answer for different channels in parallel, as many as must fail."""
    cut = shape.size - shape.need + 1
    each = min(1 - 1e-15, float(1 - reliability) ** (1 / cut))
    return int(hazard(risk) / (cut * hazard(1 - Decimal(each)))) + 1
