"""How often measured values show too much at 90% confidence, by seeded simulation.

python -m tests.benchmarks.two_limits_coverage [limits] [gauge]
"""

import sys
from decimal import Decimal

import numpy as np
from scipy import optimize, stats

from relicli.core.measured.evidence import MeasuredEvidence
from relicli.core.measured.sample import Sample
from relicli.core.measured.tolerance import k_factor
from tests.benchmarks.speed import print_table

RISK = Decimal("0.1")
SPLITS = (1e-9, 0.05, 0.25, 0.5)  # the lesser tail's part of the share outside


def two_limits(size, share, samples=200_000):
    """The shares of too high a bound at each split, and of too short a tolerance interval.

    Bounding every sample would take hours. The bound passes the truth where the estimate is under
    a threshold or the tolerance interval is within the limits, so it is asked only for that
    threshold, and checked against this rule for the samples that come nearest to it.
    """
    random, truth = np.random.default_rng(1), float(share)
    mean = random.normal(0, size**-0.5, samples)
    sd = np.sqrt(random.chisquare(size - 1, samples) / (size - 1))

    def excess(low, high):
        return float(Sample(size, 0, 1).share_bound((-low, high), RISK) - share)

    threshold = stats.norm.logsf(optimize.brentq(excess, 0, 100, args=(1e4,)))
    k = k_factor(size, share, RISK, 2)
    for split in SPLITS:
        low, high = stats.norm.isf((1 - truth) * np.array([split, 1 - split]))
        margins = np.array([low + mean, high - mean]) / sd
        room = threshold - np.logaddexp(*stats.norm.logsf(margins))
        too_high = (room > 0) | (margins.min(axis=0) > k)
        for at in np.argsort(np.abs(np.abs(room) - 1e-3))[:10]:
            assert (excess(*margins[:, at]) > 0) == too_high[at]
        yield f"{too_high.mean():.1%}"
    held = stats.norm.cdf(mean + k * sd) - stats.norm.cdf(mean - k * sd)
    yield f"{np.mean(held < truth):.1%}"


def gauge(law, size, step, samples=2000):
    """For a limit that leaves 1% outside, and a step in deviations, placed anew for each sample."""
    random, limits, events = np.random.default_rng(1), (-np.inf, law.isf(0.01)), []
    step *= law.std()
    for values in law.rvs((samples, size), random_state=random):
        zero = random.uniform(0, step)
        read = zero + step * np.round((values - zero) / step) if step else values
        bounds = MeasuredEvidence(Sample.of(read), limits).bounds(RISK) if np.ptp(read) else None
        events.append((bounds.judged > 0.99, bounds.rejected) if bounds else (False, True))
    return [f"{share:.1%}" for share in np.mean(events, axis=0)]


def limits_table():
    designs = [(2, "0.99"), (6, "0.95"), (30, "0.99"), (1000, "0.95"), (1000, "0.5")]
    print_table(
        ["values, true share", "one tail", "19 to 1", "3 to 1", "even", "interval too short"],
        ([f"{size}, {float(x):.0%}", *two_limits(size, Decimal(x))] for size, x in designs),
    )


def gauge_table():
    laws = {"normal": stats.norm(), "lognormal": stats.lognorm(0.35)}
    designs = [("normal", 125, 0.5), ("normal", 30, 1), ("normal", 30, 1.5), ("normal", 30, 3)]
    designs += [("lognormal", 125, 0), ("lognormal", 125, 0.5)]
    print_table(
        ["values", "step (sd)", "bound too high", "distribution rejected"],
        ([f"{n} {name}", f"{step:g}", *gauge(laws[name], n, step)] for name, n, step in designs),
    )


if __name__ == "__main__":
    tables = {"limits": limits_table, "gauge": gauge_table}
    for name in sys.argv[1:] or tables:
        tables[name]()
