"""How often each bound from a sample is above the truth at 90% confidence, by seeded simulation.

python -m tests.benchmarks.sample_coverage [measured] [lives] [inspected] [links]
"""

import sys
from collections import Counter
from dataclasses import replace
from decimal import Decimal
from functools import cache

import numpy as np
from scipy import optimize, stats

from relicli.core.laws import Fixed, Normal
from relicli.core.life.data import LifeData
from relicli.core.life.evidence import LifeEvidence
from relicli.core.measured.evidence import MeasuredEvidence
from relicli.core.measured.sample import Sample
from relicli.core.mismatch.bound import link_bounds
from relicli.core.mismatch.link import Link
from relicli.core.mismatch.moments import Moments
from relicli.core.refusal import Refusal
from tests.benchmarks.speed import print_table

RISK = Decimal("0.1")
NORMAL, SKEWED, HEAVY = stats.norm(), stats.lognorm(0.5), stats.t(3)
WEIBULL = stats.weibull_min(2)


def shares(trial, samples):
    """The share of the samples in which each of a trial's events happens. None does not apply."""
    random = np.random.default_rng(1)
    columns = zip(*(trial(random) for _ in range(samples)), strict=True)
    known = ([event for event in column if event is not None] for column in columns)
    return [f"{np.mean(events):.1%}" if events else "-" for events in known]


def measured(law, size, is_lognormal=False):
    """The limit leaves 1% outside."""
    limits = (-np.inf, law.isf(0.01))

    def trial(random):
        sample = Sample.of(law.rvs(size, random_state=random), is_lognormal=is_lognormal)
        bounds = MeasuredEvidence(sample, limits).bounds(RISK)
        return (
            None if is_lognormal else bounds.judged > 0.99,
            replace(bounds, named=True).judged > 0.99,
            bounds.free > 0.99,
            bounds.rejected or False,
        )

    return trial


MEASURED = {
    "2 normal": measured(NORMAL, 2),
    "10 normal": measured(NORMAL, 10),
    "300 normal": measured(NORMAL, 300),
    "10 lognormal, named so": measured(SKEWED, 10, is_lognormal=True),
    "10 lognormal, taken for normal": measured(SKEWED, 10),
    "30 lognormal, taken for normal": measured(SKEWED, 30),
    "60 lognormal, taken for normal": measured(SKEWED, 60),
    "10 heavy-tailed": measured(HEAVY, 10),
    "60 heavy-tailed": measured(HEAVY, 60),
}


class TwoModes:
    """Wear-out of shape 4, but for 3% of weak units that fail ten times as early."""

    def rvs(self, size, random_state):
        return random_state.weibull(4, size) * np.where(random_state.random(size) < 0.03, 0.1, 1)

    def ppf(self, share):
        ages = np.geomspace(1e-3, 3, 100_000)
        failed = 0.03 * -np.expm1(-((10 * ages) ** 4)) + 0.97 * -np.expm1(-(ages**4))
        return np.interp(share, failed, ages)


def never(lives, random):
    return np.inf


def at_failure(number):
    return lambda lives, random: np.sort(lives)[number - 1]


def at_age(age):
    return lambda lives, random: age


def staggered(lives, random):
    return random.uniform(0, 1, lives.size)


def one_older(age, older):
    return lambda lives, random: np.where(np.arange(lives.size) == 0, older, age)


def exactly(lives, ends):
    """The age of each failure, and the age at which the unit was last seen working."""
    return lives, lives


def every(step):
    return lambda lives, ends: (np.ceil(lives / step) * step, np.floor(lives / step) * step)


def as_if_exact(step):
    return lambda lives, ends: (np.ceil(lives / step) * step,) * 2


def once(lives, ends):
    return ends, 0 * lives


def in_turn(*ages):
    return lambda lives, random: np.resize(ages, lives.size)


def lives(law, size, stop=never, seen=exactly, *, late=0, shape=None):
    """So many units are `late`: watched from an age up to 1."""
    missions = [(law.ppf(share), 1 - share) for share in (0.01, 0.1, 0.5, 0.9)]

    def is_too_high(found, mission, truth):
        """The judged bound is never above the Weibull one, whose test needs no search."""
        risk = found.conditional.risk_beyond(mission, np.log(-np.log(truth)))
        return risk < RISK and found.bounds(mission, RISK).judged > truth

    def trial(random):
        entries = np.where(np.arange(size) < late, random.uniform(0, 1, size), 0)
        ages = law.rvs(size, random_state=random)
        if late:
            ages = law.isf(law.sf(entries) * law.sf(ages))
        ends = entries + stop(ages, random)
        by, after = (np.where(ages <= ends, each, ends) for each in seen(ages, ends))
        return events(
            frozenset(Counter(zip(by, ages <= ends, entries, after, strict=True)).items())
        )

    @cache  # inspections often give the same sample again
    def events(rows):
        columns = ((by, failed, count, *rest) for (by, failed, *rest), count in rows)
        try:
            found = LifeEvidence.of(LifeData(*zip(*columns, strict=True)), shape)
        except Refusal:
            return *[None] * 7, True
        has_shape, conditional = law is WEIBULL and shape is None, found.conditional
        b10, log_hazard = missions[1][0], np.log(-np.log(0.9))
        return (
            *(is_too_high(found, *mission) for mission in missions),
            bool(found.data.failures) and found.hopeful.risk_beyond(b10, log_hazard, False) < RISK,
            conditional.shape_limit(0.1) > 2 if has_shape else None,
            conditional.shape_limit(0.1, upper=True) < 2 if has_shape else None,
            False,
        )

    return trial


LIVES = {
    "3 complete": lives(WEIBULL, 3),
    "60, until the 5th failure": lives(WEIBULL, 60, at_failure(5)),
    "60, until a set time (5 failures expected)": lives(WEIBULL, 60, at_age(0.295)),
    "1000, until a set time (8 expected)": lives(WEIBULL, 1000, at_age(0.09)),
    "20, until a set time (13 expected)": lives(WEIBULL, 20, at_age(1)),
    "30 of mixed ages (8 expected)": lives(WEIBULL, 30, staggered),
    "60 until a set time (5 expected), one until it fails": lives(
        WEIBULL, 61, one_older(0.295, np.inf)
    ),
    "30, of which 15 entered late": lives(WEIBULL, 30, at_age(0.5), late=15),
    "30, all entered late": lives(WEIBULL, 30, at_age(0.5), late=30),
    "Weibayes, 20 until a set time (4 expected)": lives(WEIBULL, 20, at_age(0.5), shape=2),
    "Weibayes, the same, inspected twice": lives(WEIBULL, 20, at_age(0.5), every(0.25), shape=2),
    "Weibayes, 20 young and one 5 times as old": lives(WEIBULL, 21, one_older(0.32, 1.6), shape=2),
    "Weibayes, 20 young and one until it fails": lives(
        WEIBULL, 21, one_older(0.1, np.inf), shape=2
    ),
    "wrong: 3 given for a shape of 2": lives(WEIBULL, 20, at_age(0.5), shape=3),
    "wrong: 30 inspected 4 times, taken as exact": lives(WEIBULL, 30, at_age(1), as_if_exact(0.25)),
    "wrong: 20 complete, lognormal": lives(SKEWED, 20),
    "wrong: 20 complete, 3% weak units": lives(TwoModes(), 20),
    "wrong: 200 complete, 3% weak units": lives(TwoModes(), 200),
}
INSPECTED = {
    "30, inspected 4 times (19 expected)": lives(WEIBULL, 30, at_age(1), every(0.25)),
    "100, inspected 3 times (13 expected)": lives(WEIBULL, 100, at_age(0.375), every(0.125)),
    "10, inspected until all failed": lives(WEIBULL, 10, never, every(0.5)),
    "90, each seen once, at one of 3 ages": lives(WEIBULL, 90, in_turn(0.3, 0.6, 1.2), once),
}


def link(stress, size, strength_sd=0.0, strength_size=None, *, links=1):
    """The strength is normal or fixed, and so placed that each link fails 1% of the time."""
    noise = strength_sd * NORMAL.ppf((np.arange(20_000) + 0.5) / 20_000)
    mean = optimize.brentq(lambda mean: stress.sf(mean + noise).mean() - 0.01, 0, 50)

    def bounds(random):
        strength = Normal(mean, strength_sd) if strength_sd else Fixed(mean)
        if strength_size:
            strength = Moments.of(random.normal(mean, strength_sd, strength_size))
        sides = Link(Moments.of(stress.rvs(size, random_state=random)), strength)
        return link_bounds(sides, "normal", RISK, named=False)

    def trial(random):
        found, truth = [bounds(random) for _ in range(links)], 0.99**links
        return (
            np.prod([each.judged for each in found]) > truth,
            np.prod([replace(each, named=True).judged for each in found]) > truth,
            np.prod([each.free for each in found]) > truth,
            any(each.rejected for each in found),
        )

    return trial


LINKS = {
    "10 normal, a fixed strength": link(NORMAL, 10),
    "5 normal, a known normal strength": link(NORMAL, 5, 1),
    "10 normal, a known strength of a tenth of the spread": link(NORMAL, 10, 0.1),
    "5 normal, 5 normal": link(NORMAL, 5, 1, 5),
    "30 normal, 8 normal": link(NORMAL, 30, 1, 8),
    "300 normal, 300 normal": link(NORMAL, 300, 1, 300),
    "a chain of 3, each 10 normal and fixed": link(NORMAL, 10, links=3),
    "60 lognormal, a fixed strength": link(SKEWED, 60),
    "10 lognormal, 10 normal": link(SKEWED, 10, 0.3, 10),
    "60 lognormal, 60 normal": link(SKEWED, 60, 0.3, 60),
    "300 heavy-tailed, a known normal strength": link(HEAVY, 300, 1),
}

_BY_MODEL = ["no model", "model named", "free", "distribution rejected"]
_OF_LIVES = ["at B1", "at B10", "at B50", "at B90", "upper", "shape from", "shape to", "no fit"]
TABLES = {
    "measured": (["values", *_BY_MODEL], MEASURED, 2000),
    "lives": (["lives", *_OF_LIVES], LIVES, 2000),
    "inspected": (["inspected lives", *_OF_LIVES], INSPECTED, 1000),
    "links": (["stress, strength", *_BY_MODEL], LINKS, 1000),
}


def main(names=TABLES):
    for name in names:
        headings, designs, samples = TABLES[name]
        rows = ([design, *shares(trial, samples)] for design, trial in designs.items())
        print_table(headings, rows)


if __name__ == "__main__":
    main(sys.argv[1:] or TABLES)
