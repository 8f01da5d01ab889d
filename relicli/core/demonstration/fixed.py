"""Plans of a fixed length: so many tests or hours, with so many failures allowed."""

import math
from decimal import Decimal
from typing import NamedTuple

from relicli.core.counts import Binomial, CountLaw, Hypergeometric, Poisson, tail_within, tails
from relicli.core.limits import expected_failures, rough_expected_failures
from relicli.core.precision import ONE, ZERO, complement, hazard, precise, settle
from relicli.core.refusal import Refusal
from relicli.core.search import first_true

MAX_FAILURES = 1_000_000
MAX_TESTS = 10**33  # enough for thirty nines


class PassFail(NamedTuple):
    """An item that passes each test with the same probability."""

    reliability: Decimal

    def failures_in(self, length: Decimal) -> Binomial:
        return Binomial(int(length), complement(self.reliability))


class Lot(NamedTuple):
    """A finite lot, sampled without putting back."""

    size: int
    bad: int

    @classmethod
    @precise
    def meeting(cls, size: int, reliability: Decimal) -> "Lot":
        """The worst lot that still has this share of good items."""
        return cls(size, math.floor(size * (1 - reliability)))

    @classmethod
    def missing(cls, size: int, reliability: Decimal) -> "Lot":
        """The best lot that falls short of this share of good items."""
        return cls(size, cls.meeting(size, reliability).bad + 1)

    @classmethod
    @precise
    def no_better_than(cls, size: int, reliability: Decimal) -> "Lot":
        """The best lot that has at most this share of good items."""
        return cls(size, math.ceil(size * (1 - reliability)))

    def failures_in(self, length: Decimal) -> Hypergeometric:
        return Hypergeometric(min(int(length), self.size), self.size, self.bad)


class ConstantRate(NamedTuple):
    """Equipment that fails at a constant rate."""

    mtbf: Decimal

    @precise
    def failures_in(self, length: Decimal) -> Poisson:
        return Poisson(length / self.mtbf)


Item = PassFail | Lot | ConstantRate


class Goal(NamedTuple):
    """What is to be demonstrated. `good` is a better value than `target`, and ought to pass."""

    target: Decimal
    risk: Decimal
    failures: int = 0
    good: Decimal | None = None
    producer_risk: Decimal | None = None
    tests: int | None = None  # where these are set, it is the failures that are found


class Plan(NamedTuple):
    """Accept if `length` tests, or hours, bring at most `failures` failures."""

    failures: int
    length: Decimal

    def chance_to_pass(self, item: Item) -> Decimal:
        """The consumer's risk, for an item at the target."""
        return self._tail(item.failures_in(self.length), upper=False)

    def chance_to_fail(self, item: Item) -> Decimal:
        """The producer's risk, for a good item."""
        return self._tail(item.failures_in(self.length), upper=True)

    def _tail(self, law: CountLaw, *, upper: bool) -> Decimal:
        return settle(tails(law, self.failures, exact=True)[upper])


def fixed_plan(goal: Goal, target: Item, good: Item | None) -> Plan:
    """For the items that stand at the goal's two values."""
    if goal.tests:
        return most_failures(target, goal.tests, goal.risk)
    if good is None or goal.producer_risk is None:
        return shortest_plan(target, goal.failures, goal.risk)
    if good == target:
        raise Refusal("test_time", "even a good unit is sure to fail so long a test; shorten it")
    return two_risk_plan(target, good, goal.risk, goal.producer_risk)


@precise
def shortest_plan(target: Item, failures: int, risk: Decimal) -> Plan:
    """The shortest plan that an item at the target passes with probability at most `risk`."""
    if isinstance(target, ConstantRate):
        return Plan(failures, target.mtbf * expected_failures(failures, risk))
    if isinstance(target, Lot) and failures >= target.bad:
        raise Refusal(
            "failures",
            f"a lot of {target.size} misses the target with {target.bad} bad, so no plan can "
            f"allow {failures} failures; allow at most {target.bad - 1}",
        )
    guess = _rough_tests(target, failures, risk)
    if guess > MAX_TESTS:
        raise Refusal("reliability", "the plan would need over 1e33 tests; ask for less")
    tests = first_true(
        lambda n: tail_within(target.failures_in(Decimal(n)), failures, risk),
        failures + 1,
        math.ceil(guess),
    )
    return Plan(failures, Decimal(tests))


@precise
def most_failures(target: Item, tests: int, risk: Decimal) -> Plan:
    """The plan of so many tests that allows the most failures."""
    law = target.failures_in(Decimal(tests))
    if law.mean() > MAX_FAILURES:
        raise Refusal("tests", f"over {MAX_FAILURES:,} of them could fail; give fewer tests")
    too_many = first_true(lambda n: not tail_within(law, n, risk), 0, int(law.mean()))
    if not too_many:
        least = shortest_plan(target, 0, risk).length
        raise Refusal(
            "tests",
            f"{tests} are too few even if all pass; it takes {least}, or a lower target. "
            "For the confidence that they reach, give the failures too, such as 0",
        )
    return Plan(too_many - 1, Decimal(tests))


def _rough_tests(target: PassFail | Lot, failures: int, risk: Decimal) -> float:
    mean = rough_expected_failures(failures, risk)
    if isinstance(target, Lot):
        return min(target.size, mean * target.size / target.bad)
    if failures == 0:
        return mean / hazard(target.reliability)
    margin = (mean - failures - 1) * math.sqrt(target.reliability)
    return (failures + 1 + margin) / float(1 - target.reliability)


@precise
def two_risk_plan(target: Item, good: Item, risk: Decimal, producer_risk: Decimal) -> Plan:
    """The plan with the fewest failures allowed, and then the shortest, that keeps both risks."""

    def within_reach(failures: int) -> bool:
        if isinstance(good, Lot) and failures >= good.bad:
            return True
        if failures > MAX_FAILURES:
            return True
        least = _least_producer_risk(target, good, failures, risk)
        return least <= producer_risk * (1 + Decimal("1e-9"))

    # Whole numbers of tests make the producer's risk rise and fall as more failures are allowed,
    # so bisection can only say where the search starts.
    for failures in range(first_true(within_reach, 0), MAX_FAILURES + 1):
        plan = shortest_plan(target, failures, risk)
        if tail_within(good.failures_in(plan.length), failures, producer_risk, upper=True):
            return plan
    raise Refusal(
        "good",
        "the good value is so close to the target that a plan would have to allow over "
        f"{MAX_FAILURES:,} failures; move them apart, or take larger risks",
    )


def _least_producer_risk(target: Item, good: Item, failures: int, risk: Decimal) -> Decimal:
    """The producer's risk if a coin could decide on the last test, to spend `risk` in full.

    By the Neyman–Pearson lemma no real plan does better, and more failures never make it worse.
    """
    length = shortest_plan(target, failures, risk).length
    rejected = tails(good.failures_in(length), failures)[1]
    if isinstance(target, ConstantRate):
        return rejected
    passed, passed_before = (
        tails(target.failures_in(n), failures)[0] for n in (length, length - 1)
    )
    if passed_before <= passed:  # one test in so many is lost in the rounding
        return rejected
    rejected_before = tails(good.failures_in(length - 1), failures)[1]
    skipped = min(ONE, max(ZERO, (risk - passed) / (passed_before - passed)))
    return rejected - skipped * (rejected - rejected_before)
