"""The sequential probability ratio test (SPRT) of A. Wald, Sequential Analysis (1947), chapter 3.

Truncating it, and moving its two lines until the exact risks hold, is our own.
"""

import math
from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import cache
from operator import mul
from typing import NamedTuple, cast

from relicli.core.counts import masses
from relicli.core.demonstration.fixed import ConstantRate, PassFail, Plan, shortest_plan
from relicli.core.precision import ONE, hazard, precise

# The plan ends at about this multiple of the fixed plan. Later saves little; sooner costs much.
_TRUNCATION = 1.5
# A plan with more decision points than this decides at this many, evenly spaced.
_MAX_LOOKS = 300
# Time advances in ticks of this share of the target MTBF, which makes the table short to print.
_TICK = Decimal("0.001")


class Step(NamedTuple):
    """With this many failures: when to accept, and until when that failure rejects."""

    failures: int
    accept_at: int | None
    reject_until: int | None


class Look(NamedTuple):
    """A decision point: accept with at most `accept` failures, reject with `reject` or more."""

    at: int
    accept: int
    reject: int


class OperatingCharacteristic(NamedTuple):
    """For one item: the chance of each end, and the average sample number in ticks."""

    accepted: float
    rejected: float
    length: float


class SequentialPlan(NamedTuple):
    """Lengths are counted in ticks: one test, or `tick` hours."""

    looks: tuple[Look, ...]
    tick: Decimal
    at_target: OperatingCharacteristic
    at_good: OperatingCharacteristic

    def steps(self) -> list[Step]:
        """The plan as a table with a line for each number of failures."""
        accept_at: list[int | None] = []
        reject_until: dict[int, int] = {}
        for look in self.looks:
            accept_at += [look.at] * (look.accept + 1 - len(accept_at))
            if self.tick != 1 or look.reject <= look.at:
                reject_until[look.reject] = look.at
        steps, until = [], None
        for failures, accept in enumerate([*accept_at, None]):
            until = reject_until.get(failures, until)
            steps.append(Step(failures, accept, until))
        return steps

    def operating_characteristic(self, item: PassFail | ConstantRate) -> OperatingCharacteristic:
        return _walker(item, self.tick, 1e-18)(self.looks)


class _Lines(NamedTuple):
    """The log likelihood ratio, target against good, is failures·per_failure − ticks·per_tick."""

    per_failure: float
    per_tick: float
    end: Look

    def looks(self, accept_depth: float, reject_height: float) -> tuple[Look, ...]:
        """The decision points of the lines at −accept_depth and +reject_height."""
        per_failure, per_tick, end = self
        if 2 * end.reject > _MAX_LOOKS:
            times = {end.at * i // _MAX_LOOKS for i in range(1, _MAX_LOOKS)}
        else:
            evidence = [k * per_failure for k in range(end.reject)]
            times = {math.ceil((x + accept_depth) / per_tick) for x in evidence}
            times |= {math.floor((x - reject_height) / per_tick) for x in evidence}
        looks = []
        for at in sorted(time for time in times if 0 < time < end.at):
            # The nudges keep a point that lies on a line from being rounded off it.
            accept = math.floor((at * per_tick - accept_depth) / per_failure + 1e-9)
            reject = math.ceil((at * per_tick + reject_height) / per_failure - 1e-9)
            reject = max(1, min(reject, end.reject))
            looks.append(Look(at, min(accept, reject - 1), reject))
            if accept >= reject - 1:
                return tuple(looks)
        return (*looks, end)


def _convolve(a: Sequence[float], b: Sequence[float]) -> Sequence[float]:
    if len(a) * len(b) > 1000:  # only large plans repay the import
        import numpy as np

        return cast(list[float], np.convolve(a, b).tolist())
    padded, backward = [0.0] * (len(a) - 1) + list(b), a[::-1]
    return [sum(map(mul, backward, padded[i:])) for i in range(len(padded))]


def _walker(
    item: PassFail | ConstantRate, tick: Decimal, smallest: float
) -> Callable[[Sequence[Look]], OperatingCharacteristic]:
    """A function that follows the distribution of the failures through a plan, exactly."""
    rate = float(item.failures_in(tick).mean())

    @cache
    def new_failures(ticks: int) -> tuple[int, list[float]]:
        return masses(item.failures_in(ticks * tick), smallest)

    def walk(looks: Sequence[Look]) -> OperatingCharacteristic:
        running: Sequence[float] = [1.0]  # the chances of `fewest`, `fewest` + 1, ... failures
        fewest = now = 0
        accepted = rejected = failures_at_end = 0.0
        for look in looks:
            offset, kernel = new_failures(look.at - now)
            running, fewest, now = _convolve(running, kernel), fewest + offset, look.at
            low, high = max(0, look.accept + 1 - fewest), max(0, look.reject - fewest)
            lost = sum(running[high:])
            accepted, rejected = accepted + sum(running[:low]), rejected + lost
            failures_at_end += sum(map(mul, running[:low], range(fewest, fewest + low)))
            failures_at_end += lost * look.reject
            running, fewest = running[low:high], fewest + low
            if not running:
                break
        # Wald's identity: mean failures = rate × mean length.
        return OperatingCharacteristic(accepted, rejected, failures_at_end / rate)

    return walk


@precise
def sequential_plan(
    target: PassFail | ConstantRate,
    good: PassFail | ConstantRate,
    risk: Decimal,
    producer_risk: Decimal,
    fixed: Plan,
) -> SequentialPlan:
    """A plan whose true risks are within the stated ones; `fixed` is their fixed-length plan."""
    tick = target.mtbf * _TICK if isinstance(target, ConstantRate) else ONE
    consumer, producer = float(risk), float(producer_risk)
    smallest = 1e-18 * min(consumer, producer)
    walk_target, walk_good = _walker(target, tick, smallest), _walker(good, tick, smallest)

    def evaluate(looks: tuple[Look, ...]) -> SequentialPlan:
        return SequentialPlan(looks, tick, walk_target(looks), walk_good(looks))

    def excess(plan: SequentialPlan) -> tuple[float, float]:
        return plan.at_target.accepted / consumer, plan.at_good.rejected / producer

    def end_of(plan: Plan) -> Look:
        return Look(math.ceil(plan.length / tick), plan.failures, plan.failures + 1)

    # The fixed plan, stopped at the failure that decides it, is the one to beat.
    best = evaluate((end_of(fixed),))
    # The end has to leave room in both risks, for the early decisions to spend.
    failures = math.ceil(_TRUNCATION * (fixed.failures + 1))
    ends = [end_of(shortest_plan(target, failures, risk / share)) for share in (1, 2, 4, 16, 256)]
    end = min(ends, key=lambda look: max(excess(evaluate((look,)))))
    lines = _Lines(*_weights(target, good, tick), end)

    # Start with the lines too close. Each then only moves outward, by the logarithm of the excess
    # of its own risk, which in Wald's theory is what removes it.
    depth, height = 0.5 * hazard(risk), 0.1 * hazard(producer_risk)
    for attempt in range(60):
        plan = evaluate(lines.looks(depth, height))
        over_consumer, over_producer = excess(plan)
        if max(over_consumer, over_producer) <= 1:
            beaten = plan.at_good.length < best.at_good.length or max(excess(best)) > 1 + 1e-12
            return plan if beaten else best
        least_move = 0.005 * 1.2**attempt
        if over_consumer > 1:
            depth += max(least_move, math.log(over_consumer))
        if over_producer > 1:
            height += max(least_move, 0.8 * math.log(over_producer))
    return best


def _weights(
    target: PassFail | ConstantRate, good: PassFail | ConstantRate, tick: Decimal
) -> tuple[float, float]:
    """What a failure adds to the log likelihood ratio, and what a tick takes from it."""
    target_rate, good_rate = target.failures_in(tick).mean(), good.failures_in(tick).mean()
    if isinstance(target, ConstantRate):
        return float((target_rate / good_rate).ln()), float(target_rate - good_rate)
    per_test = ((1 - good_rate) / (1 - target_rate)).ln()
    return float((target_rate / good_rate).ln() + per_test), float(per_test)
