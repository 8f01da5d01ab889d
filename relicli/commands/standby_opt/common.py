"""What like units and a fleet share: a unit from its inputs, the verdict, and the assumptions."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import partial

from relicli.commands.analysis import ANY_RISK, REQUIRE, VERDICT_COLUMN, against_share, clock, risk
from relicli.commands.standby_opt import inputs
from relicli.commands.time_laws import TimeLaw, time_law
from relicli.core.laws import Law
from relicli.core.precision import complement, float_down, from_both_sides
from relicli.core.refusal import Refusal
from relicli.core.standby.commissioning import Simulated
from relicli.core.standby.unit import INSTANT, Chances, Unit
from relicli.core.verdict import judge
from relicli.inputs.fields import Values
from relicli.inputs.laws import DataLaw
from relicli.report.result import Column, Row, Table
from relicli.report.rounding import DOWN, UP, Clock, figure, percent, percent_down, reliability

period_text = partial(figure, digits=4)

JUDGED_COLUMNS = (
    Column("given_success", "success at given period", reliability),
    Column("success_at", "success at the call", reliability),
    Column("success_at_error", "standard error", lambda error: figure(error, UP, 1)),
    VERDICT_COLUMN,
)
NOTES = (
    "Success is the chance that, at a call, some unit is working and the youngest such runs "
    "through the mission.",
    "The call comes at a random moment, long after commissioning. "
    "Units are serviced on their own clocks: servicing them in step is worse.",
    "Assumes that units fail independently, and that a service or a repair makes a "
    "unit as good as new.",
)


def read_unit(values: Values, consumer_risk: Decimal) -> tuple[Unit, TimeLaw]:
    values.need_all(inputs.LIFE, inputs.MISSION, inputs.SERVICE_TIME, inputs.REPAIR_TIME)
    values.only_with(inputs.SERVICE_COST, inputs.REPAIR_COST)
    values.only_with(inputs.REPAIR_COST, inputs.SERVICE_COST)
    life = time_law(
        values.need(inputs.LIFE),
        values.place(inputs.LIFE),
        values.reading,
        consumer_risk,
        is_life=True,
    )
    given = values.need(inputs.DETECTION)
    if isinstance(given, str):
        detection: Law | None = INSTANT if given == "instant" else None
    else:
        detection = time_law(
            given, values.place(inputs.DETECTION), values.reading, consumer_risk
        ).law
    found = inputs.FOUND_REPAIR_TIME if inputs.FOUND_REPAIR_TIME in values else inputs.REPAIR_TIME
    mission, service, repair, found_repair = (
        float(values.need(field))
        for field in (inputs.MISSION, inputs.SERVICE_TIME, inputs.REPAIR_TIME, found)
    )
    service_cost, repair_cost = (
        float(values.get(cost) or 0) for cost in (inputs.SERVICE_COST, inputs.REPAIR_COST)
    )
    unit = Unit(
        life.law, mission, service, repair, found_repair, detection, service_cost, repair_cost
    )
    try:  # a law that cannot be integrated is refused here, where its place is known
        _ = unit.edges
    except Refusal as refusal:
        raise values.place(refusal.subject).error(str(refusal)) from None
    return unit, life


def fit_risk(values: Values, *units: Values) -> Decimal:
    """The confidence is an input only where a life is fitted."""
    fitted = any(isinstance(unit.get(inputs.LIFE), DataLaw) for unit in (values, *units))
    return risk(values) if fitted else ANY_RISK


def finite(period: float) -> float | None:
    return period if period < math.inf else None


def near_text(row: Row) -> str | None:
    start, end = row["near_optimal_from"], row["near_optimal_to"]
    if start is None:
        return None
    return f"{figure(start, UP, 3)} " + (f"to {figure(end, DOWN, 3)}" if end else "or more")


def cost_column(times: Clock) -> Column:
    label = "cost per hour" if times.has_unit else "cost rate"
    return Column("cost_rate", label, partial(figure, rounding=UP, digits=4))


def success(chances: Chances) -> Decimal:
    return from_both_sides(chances.success, chances.failure)


@dataclass(frozen=True)
class Outcome:
    """The successes of one row. The first there is of `at`, `given` and `best` is judged."""

    best: Chances
    unserviced: Chances
    given: Chances | None
    at: Simulated | None

    @property
    def judged(self) -> Decimal:
        if self.at:
            return Decimal(max(0.0, self.at.success - 3 * self.at.error))
        return success(self.given or self.best)

    def fields(self, required: Decimal | None) -> Row:
        return {
            "success": float_down(success(self.best)),
            "success_without_service": float_down(success(self.unserviced)),
            "given_success": self.given and float_down(success(self.given)),
            "success_at": self.at and self.at.success,
            "success_at_error": self.at and self.at.error,
            "verdict": judge(self.judged, required),
        }

    def sentence_end(self, values: Values, today: str) -> str:
        """What follows the words about the optimum: the figure that is judged, and the verdict."""
        required, at = values.get(REQUIRE), values.get(inputs.AT)
        text = f". {today} {percent_down(success(self.given))}" if self.given else ""
        if at is not None:
            least = figure(100 * self.judged, DOWN, 4 if self.judged < 0.999 else 6)
            text += f". A call at {clock(values).time(at)} has a chance of at least {least}%"
        text += against_share(judge(self.judged, required), required)
        if self.at and required and self.judged < required <= self.at.success + 3 * self.at.error:
            text += " The simulation is too coarse to tell whether the equipment falls short."
        return text


def fit_table(values: Values, lives: Mapping[str, TimeLaw], consumer_risk: Decimal) -> Table:
    columns = [
        Column("name", "unit", is_text=True),
        Column("units", "records"),
        Column("failures", "failures"),
        Column("scale", clock(values).label("scale"), period_text),
        Column("shape", "shape", period_text),
        Column("shape_low", "shape from", partial(figure, rounding=DOWN, digits=3)),
        Column("shape_high", "shape to", partial(figure, rounding=UP, digits=3)),
    ]
    rows = [
        {"name": name or None, **fields}
        for name, life in lives.items()
        if (fields := life.fit_fields())
    ]
    return Table(
        columns,
        rows,
        "Weibull fit; each limit of the shape is one-sided at "
        f"{percent(complement(consumer_risk))}:",
    )


def notes(values: Values, lives: Mapping[str, TimeLaw]) -> list[str]:
    found = list(NOTES)
    if inputs.AT in values:
        found.append(
            "The call at a set time is simulated, with all units new at time 0. "
            "It is judged less three standard errors."
        )
    if any(life.fit for life in lives.values()):
        found.append(
            "The fitted law is taken as true: the success does not allow for the "
            "uncertainty of the fit."
        )
    return found
