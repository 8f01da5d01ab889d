"""A unit from its inputs."""

from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from relicli.commands.fit_row import WeibullFit
from relicli.commands.shared_fields import REQUIRE
from relicli.commands.standby_opt import inputs
from relicli.commands.time_laws import TimeLaw, time_law
from relicli.core.laws import Law
from relicli.core.life.conditional import ConditionalLaw
from relicli.core.refusal import Refusal
from relicli.core.standby.unit import INSTANT, Unit
from relicli.inputs.fields import Values
from relicli.inputs.laws import DataLaw
from relicli.inputs.layout import AS_FOUND, Layout

_TIMES = (inputs.MISSION, inputs.SERVICE_TIME, inputs.REPAIR_TIME)


class GivenUnit(NamedTuple):
    unit: Unit
    fit: WeibullFit | None
    # Each of its laws that was fitted, with what the sample says of it.
    samples: dict[Law, ConditionalLaw]


def default_times(values: Values) -> list[str]:
    """A replacement or a proof test may be asked about without times. Name those taken as 0."""
    is_hidden = values.need(inputs.DETECTION) == "never"
    has_costs = inputs.SERVICE_COST in values or inputs.REPAIR_COST in values
    if not has_costs and not (is_hidden and (inputs.PERIOD in values or REQUIRE in values)):
        return []
    lacking = [field for field in _TIMES if field not in values]
    for field in lacking:
        values.need(replace(field, default="0"))
    return [field.name.replace("_", " ") for field in lacking]


def read_unit(values: Values, consumer_risk: Decimal) -> GivenUnit:
    values.need_all(inputs.MTBF if inputs.MTBF in values else inputs.LIFE, *_TIMES)
    values.only_with(inputs.SERVICE_COST, inputs.REPAIR_COST)
    values.only_with(inputs.REPAIR_COST, inputs.SERVICE_COST)
    given, place, layout = inputs.life_of(values), values.place(inputs.LIFE), Layout.given(values)
    life = time_law(given, place, values.reading, consumer_risk, is_life=True, layout=layout)
    delay = _delay(values, consumer_risk, AS_FOUND if isinstance(given, DataLaw) else layout)
    found = inputs.FOUND_REPAIR_TIME if inputs.FOUND_REPAIR_TIME in values else inputs.REPAIR_TIME
    mission, service, repair, found_repair = (float(values.need(f)) for f in (*_TIMES, found))
    service_cost, repair_cost = (
        float(values.get(cost) or 0) for cost in (inputs.SERVICE_COST, inputs.REPAIR_COST)
    )
    detection = delay.law if delay else None
    unit = Unit(
        life.law, mission, service, repair, found_repair, detection, service_cost, repair_cost
    )
    try:  # a law that cannot be integrated is refused here, where its place is known
        _ = unit.edges
    except Refusal as refusal:
        raise values.place(refusal.subject).error(str(refusal)) from None
    samples = {each.law: each.conditional for each in (life, delay) if each and each.conditional}
    return GivenUnit(unit, life.fit, samples)


def _delay(values: Values, consumer_risk: Decimal, layout: Layout) -> TimeLaw | None:
    given = values.need(inputs.DETECTION)
    if isinstance(given, str):
        return TimeLaw(INSTANT) if given == "instant" else None
    place = values.place(inputs.DETECTION)
    return time_law(given, place, values.reading, consumer_risk, layout=layout)
