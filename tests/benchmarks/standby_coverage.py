"""How often `success_bound` lies above the true success at 90% confidence, by seeded simulation.

python -m tests.benchmarks.standby_coverage [SAMPLES]
"""

import math
import sys
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from relicli.core.laws import Law, Lognormal, Weibull
from relicli.core.life.data import LifeData
from relicli.core.life.evidence import LifeEvidence
from relicli.core.refusal import Refusal
from relicli.core.standby.bound import SuccessBound
from relicli.core.standby.period import PeriodSearch
from relicli.core.standby.schedules import Arrangement
from relicli.core.standby.shares import Shares
from relicli.core.standby.unit import Unit
from tests.benchmarks.speed import print_table

RISK = 0.1
WEARING = Weibull(0, 8000, 2)
UNIT = Unit(WEARING, 24, 2, 24, 24, None)
ONE = Arrangement(1, 1, "independent", Shares())


def complete(lives, random):
    return lives, np.ones(lives.size, bool)


def until_the_fifth_failure(lives, random):
    end = np.sort(lives)[4]
    return np.minimum(lives, end), lives <= end


def until_3000(lives, random):
    return np.minimum(lives, 3000), lives <= 3000


def of_any_age(lives, random):
    ages = random.uniform(0, 8000, lives.size)
    return np.minimum(lives, ages), lives <= ages


def found_at_inspections(lives, random):
    return np.ceil(lives / 2000) * 2000, np.ones(lives.size, bool)


class Design(NamedTuple):
    size: int
    watch: object  # from the lives to the ages that are recorded, and whether each unit failed
    life: Law = WEARING
    arrangement: Arrangement = ONE
    period: float | None = 1000  # None for the best of the fitted distribution
    inspected_every: float = 0


DESIGNS = {
    "4 complete lives": Design(4, complete),
    "20 complete lives": Design(20, complete),
    "5 failures of 60, ended by the fifth": Design(60, until_the_fifth_failure),
    "60 units watched for 3000 h": Design(60, until_3000),
    "the same, with a period of 8000 h": Design(60, until_3000, period=8000),
    "40 units of any age": Design(40, of_any_age),
    "10 lives; 2 of 3, together": Design(
        10, complete, arrangement=Arrangement(3, 2, "together", Shares())
    ),
    "10 lives; at the fit's best period": Design(10, complete, period=None),
    "20 lognormal lives, sigma 0.7": Design(20, complete, Lognormal(0, 7000, 0.7)),
    "20 lives; 2% are dead on fitting and leave no record": Design(
        20, complete, Weibull(-1500, 9500, 2.12)
    ),
    "20 lives, each dated at the next 2000 h inspection": Design(20, found_at_inspections),
    "the same, with `--inspected-every 2000h`": Design(
        20, found_at_inspections, inspected_every=2000
    ),
}


def trial(design, random):
    """Whether the estimate, and whether the bound, flatters. None if the sample is refused."""
    # A unit that was dead on fitting leaves no record.
    lives = design.life.quantile(random.uniform(design.life.cdf(0), 1, design.size))
    ages, failed = design.watch(lives, random)
    data = LifeData(
        ages, failed, [1] * design.size, [0] * design.size, ages - design.inspected_every
    )
    try:
        found = LifeEvidence.of(data, None)
    except Refusal:
        return None
    law = found.fitted
    unit, group_of = replace(UNIT, life=law), design.arrangement.of
    group = group_of(unit)
    period = design.period or PeriodSearch(group.chances, group.scan(), group.limits).optimal_period
    estimate = group.chances(period)
    bound = SuccessBound([unit], {law: found.conditional}, RISK)
    shown = bound.of(estimate, (group_of(*case).chances(period) for case in bound.cases))
    truth = group_of(replace(UNIT, life=design.life)).chances(period)
    return estimate.failure < truth.failure, shown.failure < truth.failure


def misses(design, samples):
    """The shares of the samples, of those that get an answer."""
    random = np.random.default_rng(0)
    return np.mean(list(filter(None, (trial(design, random) for _ in range(samples)))), axis=0)


def main(samples=400):
    error = math.sqrt(RISK * (1 - RISK) / samples)
    print(f"\n`success_bound`: {samples} samples a row; standard error {error:.1%} at {RISK:.0%}")
    print_table(
        ["field data", "the estimate is too high", "the bound is too high"],
        (
            [name, *(f"{share:.1%}" for share in misses(design, samples))]
            for name, design in DESIGNS.items()
        ),
    )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
