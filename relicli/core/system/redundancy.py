"""How many clean tests a group of redundant channels needs."""

from decimal import Decimal
from typing import NamedTuple

from relicli.core.limits import clopper_pearson
from relicli.core.precision import ONE, ZERO, hazard, precise
from relicli.core.search import first_true
from relicli.core.system.structure import Block
from relicli.core.system.worst_case import KOutOfN, clean_product, from_one_type, from_product


class Group(NamedTuple):
    """`need` of `channels` must work. Identical channels are one design, and pool their tests."""

    channels: int
    need: int = 1
    identical: bool = False
    common_cause: Decimal = ZERO


class GroupPlan(NamedTuple):
    tests: int  # of each channel
    total_tests: int
    lower_bound: Decimal

    @precise
    def cost(self, group: Group, channel_cost: Decimal, test_cost: Decimal) -> Decimal:
        return group.channels * channel_cost + self.total_tests * test_cost


def shown_by(group: Group, tests: int, risk: Decimal) -> GroupPlan:
    """What so many clean tests of each channel show."""
    total = tests * group.channels
    if group.identical:
        return GroupPlan(tests, total, _pooled_bound(group, total, risk))
    product = clean_product(Decimal(tests), risk)
    shape = KOutOfN(group.need, group.channels)
    return GroupPlan(tests, total, from_product(shape, product, group.common_cause))


def plan_for(group: Group, reliability: Decimal, risk: Decimal) -> GroupPlan:
    """The fewest clean tests that show the group's reliability."""
    if not group.identical:
        shape = KOutOfN(group.need, group.channels)
        return shown_by(
            group, clean_tests_needed(shape, reliability, risk, group.common_cause), risk
        )
    guess = _rough_tests(group.channels - group.need + 1, reliability, risk) * group.channels
    total = first_true(lambda n: _pooled_bound(group, n, risk) >= reliability, 1, guess)
    return GroupPlan(-(-total // group.channels), total, _pooled_bound(group, total, risk))


@precise
def clean_tests_needed(
    shape: KOutOfN, reliability: Decimal, risk: Decimal, common_cause: Decimal, each: Decimal = ONE
) -> int:
    """The smallest n with W(β^(1/(n · each))) ≥ reliability, where a test is `each` missions."""

    def enough(tests: int) -> bool:
        return from_product(shape, clean_product(tests * each, risk), common_cause) >= reliability

    guess = _rough_tests(shape.size - shape.need + 1, reliability, risk)
    return first_true(enough, 1, int(guess / each))


def _pooled_bound(group: Group, total: int, risk: Decimal) -> Decimal:
    system = Block(group.need, ("channel",) * group.channels)
    return from_one_type(system, clopper_pearson(total, 0, risk), group.common_cause)


def _rough_tests(cut: int, reliability: Decimal, risk: Decimal) -> int:
    """Near the answer for `cut` different channels in parallel."""
    each = min(1 - 1e-15, float(1 - reliability) ** (1 / cut))
    return int(hazard(risk) / (cut * hazard(1 - Decimal(each)))) + 1
