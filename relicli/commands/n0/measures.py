"""What a target can be a value of, and how such a value is written and varied."""

from collections.abc import Callable
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from relicli.core.precision import complement
from relicli.report.result import Column, time_column
from relicli.report.rounding import Clock, percent


class Measure(NamedTuple):
    column: Column
    said: Callable[[Decimal], str]
    claim: str  # around the value as it is said
    axis: str
    scale: str
    # The value at which the equipment's hazard is so many times smaller.
    improved: Callable[[Decimal, Decimal], Decimal]
    hazard: Callable[[Decimal], Decimal]
    is_rate: bool = False  # whether the user gave one over the value


RELIABILITY = Measure(
    Column("reliability", "reliability to show", percent),
    percent,
    "{} reliability",
    "reliability",
    "nines",
    lambda value, factor: value ** (1 / factor),
    lambda value: -value.ln(),
)
SHARE_GOOD = RELIABILITY._replace(claim="that at least {} of the lot is good")
SHARE_BAD = RELIABILITY._replace(
    column=Column("reliability", "LTPD", lambda good: percent(complement(Decimal(repr(good))))),
    said=lambda good: f"{percent(complement(good))} bad",
    claim="less than {}",
)


def mean_time(clock: Clock, name: str = "MTBF", article: str = "an") -> Measure:
    return Measure(
        time_column("mtbf", f"{name} to show", clock, digits=12),
        partial(clock.time, digits=12),
        f"{article} {name} of {{}}",
        name,
        "log",
        lambda value, factor: value * factor,
        lambda value: 1 / value,
    )


def failure_rate(clock: Clock) -> Measure:
    """The value is still the MTBF."""

    def said(mtbf: Decimal | float) -> str:
        return clock.rate(1 / mtbf, digits=12)

    return mean_time(clock)._replace(
        column=Column("mtbf", "rate to show", said),
        said=said,
        claim="a failure rate of at most {}",
        is_rate=True,
    )
