"""A law of time from its input: as it was written, or fitted to a column of data."""

from decimal import Decimal
from typing import NamedTuple

from relicli.commands.fit_row import WeibullFit
from relicli.core.laws import Law
from relicli.core.life.conditional import ConditionalLaw
from relicli.core.life.data import LifeData
from relicli.core.life.fit import fit_weibull
from relicli.core.refusal import Refusal
from relicli.inputs.columns import read_lives
from relicli.inputs.laws import DataLaw, NamedLaw
from relicli.inputs.layout import AS_FOUND, Layout
from relicli.inputs.node import Node
from relicli.inputs.reading import Reading
from relicli.report.rounding import DOWN, figure, percent_up

# A normal law is warned about if more of it than this lies below zero.
_NEGATIVE = 1e-3


class TimeLaw(NamedTuple):
    law: Law
    # If it was fitted: its figures, its data, and the law that confidence limits come from.
    fit: WeibullFit | None = None
    data: LifeData | None = None
    conditional: ConditionalLaw | None = None


def time_law(
    given: NamedLaw | DataLaw,
    node: Node,
    reading: Reading,
    risk: Decimal,
    *,
    is_life: bool = False,
    layout: Layout = AS_FOUND,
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
    lives = read_lives(given.path, given.column, node, reading, layout, censored=is_life)
    if lives.after:
        raise node.error(f"{given.path}: only exact ages can be fitted")
    try:
        data = LifeData(lives.hours, lives.failed, lives.counts, lives.entries)
        law = fit_weibull(data)
    except Refusal as refusal:
        raise node.error(f"{given.path}: {refusal}, or give a law") from None
    conditional = ConditionalLaw.around(data, law.shape)
    fit = WeibullFit(
        shape=law.shape,
        scale=law.scale,
        shape_low=conditional.shape_limit(float(risk)),
        shape_high=conditional.shape_limit(float(risk), upper=True),
        units=data.units,
        failures=data.failures,
    )
    if not is_life:
        reading.warn(
            node.message(
                f"the data were taken as a Weibull law of shape {law.shape:.4g} and "
                f"scale {law.scale:.4g}"
            )
        )
    elif fit["shape_low"] <= 1:
        reading.warn(
            node.message(
                "the data do not show wear-out: the shape may be as low as "
                f"{figure(fit['shape_low'], DOWN, 2)}, and at 1 or less a service does not make "
                "a sound unit better"
            )
        )
    return TimeLaw(law, fit, data, conditional)
