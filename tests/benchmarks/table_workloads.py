"""Made-up tables of any size. Each function writes its file and gives the command that reads it."""

import random

from tests.benchmarks.workloads import _write


def batch_log(size):
    draw = random.Random(0).randint
    rows = (f"L{n},{draw(20, 60)},{int(n % 999 == 0)}" for n in range(size))
    return f"bound --log {_write(f'batches{size}.csv', ['lot,tests,failures'], rows)}"


def interval_lives(size):
    """A row for each unit, in 1,000 intervals."""
    draw = random.Random(0).weibullvariate
    ages = (min(int(draw(500, 2)), 1000) for _ in range(size))
    rows = (f"{age},{age + 1 if age < 1000 else ''}" for age in ages)
    return f"bound --life-data {_write(f'intervals{size}.csv', ['lower,upper'], rows)} --mission 50"
