"""The one row of a fleet of unlike units."""

import math

from relicli.commands.analysis import REQUIRE, clock
from relicli.commands.standby_opt import inputs
from relicli.commands.standby_opt.charts import fleet_chart
from relicli.commands.standby_opt.common import (
    JUDGED_COLUMNS,
    Outcome,
    cost_column,
    finite,
    fit_risk,
    fit_table,
    near_text,
    notes,
    read_unit,
)
from relicli.core.standby.commissioning import fleet_at
from relicli.core.standby.fleet import fleet_chances, near_optimal, optimal_periods
from relicli.core.standby.unit import NEAR, Unit
from relicli.errors import quoted
from relicli.inputs.fields import Values
from relicli.report.result import Column, Result, Row, Table
from relicli.report.rounding import Clock, percent, percent_down, reliability


def run(values: Values) -> Result:
    values.forbid(inputs.FLEET, (inputs.UNITS,), "a fleet lists its units")
    members = values.members(inputs.FLEET)
    consumer_risk, required, times = fit_risk(values, *members), values.get(REQUIRE), clock(values)
    names = [member.need(inputs.UNIT_NAME) for member in members]
    read = [read_unit(member, consumer_risk) for member in members]
    units = [unit for unit, _ in read]
    lives = {name: life for name, (_, life) in zip(names, read, strict=True)}
    periods = optimal_periods(units)
    given, at = _given_periods(members, periods), values.get(inputs.AT)
    outcome = Outcome(
        fleet_chances(units, periods),
        fleet_chances(units, [math.inf] * len(units)),
        fleet_chances(units, given) if given else None,
        None if at is None else fleet_at(units, given or periods, float(at)),
    )
    entries = [
        {
            "name": name,
            "optimal_period": finite(periods[k]),
            **_near(units, periods, k),
            "fit": lives[name].fit_fields(),
        }
        for k, name in enumerate(names)
    ]
    cost = None
    if any(inputs.SERVICE_COST in member for member in members):
        for member in members:
            member.need_all(inputs.SERVICE_COST, inputs.REPAIR_COST)
        cost = sum(
            unit.cost_rate(period) for unit, period in zip(units, periods, strict=True) if period
        )
    row = {"units": len(units), **outcome.fields(required), "cost_rate": cost, "periods": entries}
    advice = [_advice(unit, period, times) for unit, period in zip(units, periods, strict=True)]
    for name, unit, period in zip(names, units, periods, strict=True):
        if not period and unit.service_time:
            values.reading.warn(
                f"the fleet does better without {quoted(name)}: as the youngest, "
                "it takes calls from better units"
            )
    plan = ", ".join(f"{name}: {text}" for name, text in zip(names, advice, strict=True))
    answer = (
        "The periods in the table give the fleet a "
        f"{percent_down(row['success'])} chance of success"
    )
    return Result(
        [row],
        answer
        + (f" ({plan})" if len(units) <= 2 else "")
        + outcome.sentence_end(values, "The given periods give"),
        row["verdict"],
        [
            "Moving one period within its near-optimal range raises the odds of failure by "
            f"{percent(NEAR)} at most.",
            *notes(values, lives),
        ],
        tables=[fit_table(values, lives, consumer_risk), *_tables(row, advice, times)],
        charts=lambda: [fleet_chart(names, units, periods, required, times)],
    )


def _given_periods(members: list[Values], optimal: list[float]) -> list[float] | None:
    given = [member.get(inputs.PERIOD) for member in members]
    if not any(given):
        return None
    for member in members:
        if inputs.PERIOD not in member:
            member.reading.warn(
                member.node.message(
                    f"{quoted(member.need(inputs.UNIT_NAME))} has no period, "
                    "so its optimal one was taken as given"
                )
            )
    return [float(period or best) for period, best in zip(given, optimal, strict=True)]


def _near(units: list[Unit], periods: list[float], k: int) -> Row:
    low, high = (
        near_optimal(units, periods, k) if 0 < periods[k] < math.inf else (math.inf, math.inf)
    )
    return {"near_optimal_from": finite(low), "near_optimal_to": finite(high)}


def _advice(unit: Unit, period: float, times: Clock) -> str:
    if period == math.inf:
        return "no planned service"
    if not period:
        return "keep out of use" if unit.service_time else "as often as possible"
    return f"every {times.time(period, digits=4)}"


def _tables(row: Row, advice: list[str], times: Clock) -> list[Table]:
    lines = [
        entry | {"advice": text, "near": near_text(entry)}
        for entry, text in zip(row["periods"], advice, strict=True)
    ]
    each = [
        Column("name", "unit", is_text=True),
        Column("advice", "service", is_text=True),
        Column("near", times.label("near-optimal range")),
    ]
    whole = [
        Column("success", "success", reliability),
        Column("success_without_service", "without service", reliability),
        cost_column(times),
        *JUDGED_COLUMNS,
    ]
    return [Table(each, lines), Table(whole, [row])]
