"""A distribution of time from its input: as it was written, or fitted to a file of data.

What only data need is imported late, since every run of `standby-opt` and `readiness` comes here.
"""

from decimal import Decimal
from typing import TYPE_CHECKING, NamedTuple

from relicli.commands.fit_row import WeibullFit
from relicli.commands.life_data import enough_data, read_life_data
from relicli.commands.shared_fields import REQUIRE
from relicli.core.laws import Law
from relicli.inputs.fields import Values
from relicli.inputs.laws import DataLaw, NamedLaw
from relicli.inputs.layout import AS_FOUND, Layout
from relicli.inputs.node import Node
from relicli.inputs.reading import Reading
from relicli.report.rounding import DOWN, figure, percent_up

if TYPE_CHECKING:
    from relicli.core.life.conditional import ConditionalLaw
    from relicli.core.life.data import LifeData

# A normal distribution is warned about if more of it than this lies below zero.
_NEGATIVE = 1e-3


class TimeLaw(NamedTuple):
    law: Law
    # If it was fitted: its figures, and what its confidence limits come from.
    fit: WeibullFit | None = None
    conditional: "ConditionalLaw | None" = None


def fitted_life(given: DataLaw, place: Node, values: Values, risk: Decimal) -> TimeLaw:
    """Its data may hold running units, and be dated by inspections."""
    data = read_life_data(given, place, values, is_judged=REQUIRE in values)
    found = _fitted(data, given, place, risk)
    if found.fit and (least := found.fit["shape_low"]) <= 1:
        values.reading.warn(
            place.message(
                "the data do not show wear-out: the shape may be as low as "
                f"{figure(least, DOWN, 2)}, and at 1 or less a service does not make a sound unit "
                "better"
            )
        )
    return found


def time_law(
    given: NamedLaw | DataLaw,
    node: Node,
    reading: Reading,
    risk: Decimal,
    *,
    layout: Layout = AS_FOUND,
) -> TimeLaw:
    """A time such as a delay, whose data need not say which have ended."""
    if isinstance(given, NamedLaw):
        return _named(given, node, reading)
    from relicli.core.life.data import LifeData
    from relicli.inputs.columns import read_lives

    times = read_lives(*given, node, reading, layout, censored=False)
    with enough_data(given, node):
        data = LifeData(times.hours, times.failed, times.counts, times.entries, times.after or None)
    found = _fitted(data, given, node, risk)
    if found.fit:
        reading.warn(
            node.message(
                f"the data were taken as a Weibull distribution of shape {found.fit['shape']:.4g} "
                f"and scale {found.fit['scale']:.4g}"
            )
        )
    return found


def _named(given: NamedLaw, node: Node, reading: Reading) -> TimeLaw:
    law = given.build()
    if (negative := float(law.cdf(-1e-300))) > _NEGATIVE:
        reading.warn(
            node.message(
                f"{percent_up(negative)} of this distribution lies below zero; a Weibull, gamma or "
                "lognormal one may fit better"
            )
        )
    return TimeLaw(law)


def _fitted(data: "LifeData", given: DataLaw, node: Node, risk: Decimal) -> TimeLaw:
    from relicli.core.life.evidence import LifeEvidence

    with enough_data(given, node, ", or give a distribution, such as weibull:shape=2,scale=5000"):
        found = LifeEvidence.of(data, None)
    law, conditional = found.fitted, found.conditional
    assert law is not None
    fit = WeibullFit(
        shape=law.shape,
        scale=law.scale,
        shape_low=conditional.shape_limit(float(risk)),
        shape_high=conditional.shape_limit(float(risk), upper=True),
        units=data.units,
        failures=data.failures,
    )
    return TimeLaw(law, fit, conditional)
