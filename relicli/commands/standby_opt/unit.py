"""A unit from its inputs, and the confidence bounds that its data allow."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING

from relicli.commands.fit_row import WeibullFit
from relicli.commands.life_data import INSPECTED_EVERY
from relicli.commands.question import frozen
from relicli.commands.standby_opt import inputs
from relicli.commands.standby_opt.outcome import SetTime
from relicli.commands.standby_opt.requirement import REQUIRE
from relicli.commands.standby_opt.terms import listed
from relicli.commands.time_laws import TimeLaw, fitted_life, time_law
from relicli.core.laws import Law, Weibull
from relicli.core.refusal import Refusal
from relicli.core.standby.unit import INSTANT, Unit
from relicli.inputs.bare_numbers import Doubt, question
from relicli.inputs.fields import Values
from relicli.inputs.laws import DataLaw
from relicli.inputs.layout import AS_FOUND, Layout
from relicli.inputs.units import HOURS_IN

if TYPE_CHECKING:
    from relicli.core.life.conditional import ConditionalLaw
    from relicli.core.standby.bound import SuccessBound
    from relicli.core.standby.commissioning import SimulatedCall

# A bare test interval up to this may be months or years, beside a median life over that.
_MOST_MONTHS, _LONG_LIFE = 120, 10 * HOURS_IN["year"]


@frozen
class GivenUnit:
    unit: Unit
    fit: WeibullFit | None
    # Each of its distributions that was fitted, with what the sample says of it.
    samples: "dict[Law, ConditionalLaw]"
    risk: Decimal

    @cached_property
    def bound(self) -> "SuccessBound | None":
        return success_bound([self])


def success_bound(given: Sequence[GivenUnit], *, is_smooth: bool = True) -> "SuccessBound | None":
    """For these units together; None if nothing was fitted."""
    if not (samples := {law: each for one in given for law, each in one.samples.items()}):
        return None
    from relicli.core.standby.bound import SuccessBound

    units = [one.unit for one in given]
    return SuccessBound(units, samples, float(given[0].risk), is_smooth=is_smooth)


def at_set_time(
    given: Sequence[GivenUnit], call: "Callable[[Sequence[Unit]], SimulatedCall]"
) -> SetTime:
    """`call` is made of these units, or of others that their data allow."""
    found = call([one.unit for one in given]).estimate()
    if not (bound := success_bound(given, is_smooth=False)):
        return SetTime(found, found.at_least)
    return SetTime(found, bound.of(found.at_least, (call(case).roughly() for case in bound.cases)))


def default_times(values: Values) -> list[str]:
    """Take the times that were left out as 0, and name them."""
    lacking = [field for field in inputs.TIMES if field not in values]
    for field in lacking:
        values.need(replace(field, default="0"))
    names = [field.name.replace("_", " ") for field in lacking]
    judging = REQUIRE if REQUIRE in values else inputs.DOWNTIME_COST
    if names and judging in values and not inputs.can_miss_a_call(values):
        raise values.place(judging).error(
            "with no mission and no time out of use, no call can fail; "
            f"give the {listed(names)}, or if failures are hidden set "
            f"{values.spell(inputs.DETECTION)} to never"
        )
    return names


def read_unit(values: Values, risk: Decimal) -> GivenUnit:
    values.need_all(inputs.MTBF if inputs.MTBF in values else inputs.LIFE, *inputs.TIMES)
    for cost in inputs.COSTS:
        values.only_with(cost, *inputs.COSTS)
    life, delay = _life(values, risk), _delay(values, risk)
    found = inputs.FOUND_REPAIR_TIME if inputs.FOUND_REPAIR_TIME in values else inputs.REPAIR_TIME
    mission, service, repair, found_repair = (float(values.need(f)) for f in (*inputs.TIMES, found))
    costs = (float(values.get(cost) or 0) for cost in inputs.COSTS)
    unit = Unit(life.law, mission, service, repair, found_repair, delay and delay.law, *costs)
    try:  # a distribution that cannot be integrated is refused here, where its place is known
        _ = unit.edges
    except Refusal as refusal:
        raise values.place(refusal.subject).error(str(refusal)) from None
    if not delay:
        _question_bare_interval(values, unit)
    samples = {each.law: each.conditional for each in (life, delay) if each and each.conditional}
    return GivenUnit(unit, life.fit, samples if inputs.can_miss_a_call(values) else {}, risk)


def _life(values: Values, risk: Decimal) -> TimeLaw:
    given, place = values.get(inputs.LIFE), values.place(inputs.LIFE)
    if isinstance(given, DataLaw):
        return fitted_life(given, place, values, risk)
    if INSPECTED_EVERY in values:
        raise values.place(INSPECTED_EVERY).error(
            "says how the failures in a file of lives were dated, and the life names no file; "
            f"leave it out. The time between services is {values.spell(inputs.PERIOD)}"
        )
    if given:
        return time_law(given, place, values.reading, risk)
    return TimeLaw(Weibull(0.0, float(values.need(inputs.MTBF)), 1.0))


def _delay(values: Values, risk: Decimal) -> TimeLaw | None:
    if isinstance(given := values.need(inputs.DETECTION), str):
        return TimeLaw(INSTANT) if given == "instant" else None
    layout = AS_FOUND if inputs.is_fitted(values, inputs.LIFE) else Layout.given(values)
    return time_law(given, values.place(inputs.DETECTION), values.reading, risk, layout=layout)


def _question_bare_interval(values: Values, unit: Unit) -> None:
    """Where nothing else is in hours, all may be in some unit of the user's own: only warn."""
    reading, sizes = values.reading, values.sizes(inputs.PERIOD)
    is_safety = isinstance(values.get(REQUIRE), str) or inputs.SERIES in values
    if unit.median > _LONG_LIFE and not any(size.use_unit for size in reading.sizes):
        short = (size for size in sizes if size.number <= _MOST_MONTHS)
        is_timed = reading.has_time_units or is_safety
        question(short, Doubt.MONTHS, reading, refuse=is_timed and REQUIRE in values)
    if is_safety and reading.has_time_units and REQUIRE in values:
        question(sizes, Doubt.AMONG_TIMES, reading, refuse=True)
