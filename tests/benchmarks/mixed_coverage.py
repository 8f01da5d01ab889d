"""How often the bound on a system of mixed evidence lies above the truth, at 90% confidence.

python -m tests.benchmarks.mixed_coverage

The evidence is made up by seeded draws, and goes through the readers as a user's would.
"""

import math
import tempfile
from pathlib import Path

import numpy as np
from scipy import stats

import relicli
from tests.benchmarks.speed import print_table

MISSION, SAMPLES = 100, 2000
SOUND = 0.9999


def motor(draw, reliability, folder):
    """A life test of 60 units, each worth four missions."""
    failures = draw.binomial(60, 1 - reliability ** ((4 * 50 / MISSION) ** 2))
    return {"tests": 60, "failures": failures, "test_time": 50, "shape": 2, "acceleration": 4}


def relay(draw, reliability, folder):
    """A running time of 200 missions."""
    return {"time": 200 * MISSION, "failures": draw.poisson(-200 * math.log(reliability))}


def cell(draw, reliability, folder):
    """15 lives of a known shape, in which an hour is worth three of use."""
    ages = MISSION / 3 * (-math.log(reliability)) ** -0.5 * draw.weibull(2, 15)
    path = folder / "cell.csv"
    path.write_text("time,failed\n" + "".join(f"{age:.9g},yes\n" for age in ages))
    return {"life_data": str(path), "shape": 2, "acceleration": 3}


def volts(draw, reliability, folder):
    """30 normal values against a lower limit."""
    values = draw.normal(10 + stats.norm.ppf(reliability), 1, 30)
    path = folder / "volts.csv"
    path.write_text("value\n" + "".join(f"{value:.9f}\n" for value in values))
    return {"data": str(path), "limits": "10..", "model": "normal"}


# Each structure with its components' true reliabilities. A bound is tightest where one component
# has all the unreliability, and takes most risk where fewest share it.
TRUTHS = {
    "motor + cell + volts, the motor weak": ("series", {motor: 0.7, cell: SOUND, volts: SOUND}),
    "the same, the cell weak": ("series", {motor: SOUND, cell: 0.7, volts: SOUND}),
    "the same, the volts weak": ("series", {motor: SOUND, cell: SOUND, volts: 0.7}),
    "the same, all alike": ("series", {motor: 0.9, cell: 0.9, volts: 0.9}),
    "motor + cell, the motor weak": ("series", {motor: 0.7, cell: SOUND}),
    "motor \\| cell, the cell all but dead": ("parallel", {motor: 0.7, cell: 0.001}),
    "motor + relay + cell, the cell sound": ("series", {motor: 0.9, relay: 0.9, cell: SOUND}),
    "motor + relay, with no data": ("series", {motor: 0.9, relay: 0.9}),
}


def misses(name, samples, risk=0.1):
    structure, truth = TRUTHS[name]
    draw, each = np.random.default_rng(list(TRUTHS).index(name)), list(truth.values())
    whole = math.prod(each) if structure == "series" else 1 - math.prod(1 - r for r in each)
    missed = 0
    for _ in range(samples):
        with tempfile.TemporaryDirectory() as folder:
            parts = {kind.__name__: kind(draw, r, Path(folder)) for kind, r in truth.items()}
            result = relicli.bound(
                components=parts, structure=structure, mission=MISSION, risk=risk
            )
        missed += result.rows[0]["lower_bound"] > whole
    return missed


if __name__ == "__main__":
    rows = ([name, str(misses(name, SAMPLES))] for name in TRUTHS)
    print_table(["system and truth", f"bounds above the truth, of {SAMPLES:,}"], rows)
