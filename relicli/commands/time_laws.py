"""A law of time from its input: as it was written, or fitted to a column of data."""

from dataclasses import asdict
from decimal import Decimal
from typing import NamedTuple

from relicli.core.laws import Law
from relicli.core.refusal import Refusal
from relicli.core.standby.fit import WeibullFit, fit_weibull
from relicli.inputs.columns import read_lives
from relicli.inputs.laws import DataLaw, NamedLaw
from relicli.inputs.node import Node, Reading
from relicli.report.result import Row
from relicli.report.rounding import percent_up

# A normal law is warned about if more of it than this lies below zero.
_NEGATIVE = 1e-3


class TimeLaw(NamedTuple):
    law: Law
    fit: WeibullFit | None = None

    def fit_fields(self) -> Row | None:
        return asdict(self.fit) if self.fit else None


def time_law(
    given: NamedLaw | DataLaw, node: Node, reading: Reading, risk: Decimal, *, is_life: bool = False
) -> TimeLaw:
    if isinstance(given, NamedLaw):
        law = given.build()
        if (negative := float(law.cdf(-1e-300))) > _NEGATIVE:
            reading.warn(
                node.message(
                    f"{percent_up(negative)} of this law lies below zero; a Weibull, "
                    "gamma or lognormal law may fit better"
                )
            )
        return TimeLaw(law)
    lives = read_lives(given.path, given.column, node, reading, censored=is_life)
    try:
        fit = fit_weibull(lives.hours, lives.failed, float(risk))
    except Refusal as refusal:
        raise node.error(
            f"{given.path}, columns {given.column or 'time'} and failed: {refusal}"
        ) from None
    if is_life and fit.shape_low <= 1:
        reading.warn(
            node.message(
                f"the data do not show wear-out: the shape may be as low as {fit.shape_low:.2f}, "
                "and at 1 or less a service does not make a sound unit better"
            )
        )
    if not is_life:
        reading.warn(
            node.message(
                f"the data were taken as a Weibull law of shape {fit.shape:.4g} and "
                f"scale {fit.scale:.4g}"
            )
        )
    return TimeLaw(fit.law, fit)
