"""A row for each number of like units."""

import math
from functools import partial

from relicli.commands.analysis import REQUIRE, clock
from relicli.commands.standby_opt import inputs
from relicli.commands.standby_opt.charts import like_units_chart
from relicli.commands.standby_opt.common import (
    JUDGED_COLUMNS,
    Outcome,
    cost_column,
    finite,
    fit_risk,
    fit_table,
    near_text,
    notes,
    period_text,
    read_unit,
)
from relicli.core.precision import complement
from relicli.core.standby.commissioning import like_units_at
from relicli.core.standby.like_units import Cycles, LikeUnits
from relicli.core.standby.unit import NEAR
from relicli.core.verdict import Verdict, worst
from relicli.inputs.fields import Values
from relicli.report.result import Column, Result, Row, Table
from relicli.report.rounding import (
    DOWN,
    UP,
    Clock,
    counted,
    figure,
    percent,
    percent_down,
    reliability,
)

_down = partial(figure, rounding=DOWN, digits=4)


def run(values: Values) -> Result:
    consumer_risk, required = fit_risk(values), values.get(REQUIRE)
    unit, life = read_unit(values, consumer_risk)
    scan = Cycles(unit, unit.edges)
    groups = {count: LikeUnits(unit, count, scan) for count in values.need(inputs.UNITS)}
    outcomes = {count: _outcome(values, group) for count, group in groups.items()}
    by_count = {
        count: _row(values, groups[count], outcomes[count]) | {"fit": life.fit_fields()}
        for count in groups
    }
    rows = [by_count[count] for count in values.need(inputs.UNITS)]
    verdict, times = worst(row["verdict"] for row in rows), clock(values)
    told = next(row for row in rows if row["verdict"] is verdict)
    found = notes(values, {"": life})
    if any(row["optimal_period"] for row in rows):
        found.insert(
            0,
            f"Anywhere in the near-optimal range, the odds of failure are within {percent(NEAR)} "
            "of the least: round to the calendar there.",
        )
    return Result(
        rows,
        _answer(values, told, outcomes[told["units"]], rows),
        verdict,
        found,
        tables=[fit_table(values, {"": life}, consumer_risk), *_tables(rows, times)],
        charts=lambda: [
            like_units_chart(list(groups.values()), values.get(inputs.PERIOD), required, times)
        ],
    )


def _outcome(values: Values, group: LikeUnits) -> Outcome:
    period, at = values.get(inputs.PERIOD), values.get(inputs.AT)
    in_use = float(period) if period else group.optimal_period
    return Outcome(
        group.chances(group.optimal_period),
        group.chances(math.inf),
        group.chances(in_use) if period else None,
        None if at is None else like_units_at(group.unit, group.count, in_use, float(at)),
    )


def _row(values: Values, group: LikeUnits, outcome: Outcome) -> Row:
    required, period = values.get(REQUIRE), group.optimal_period
    near = group.near_optimal() if 0 < period < math.inf else (math.inf, math.inf)
    allowed = [(0.0, math.inf)]
    if required:
        allowed = group.meeting(float(required), float(complement(required)))
    cheapest = rate = None
    if allowed and inputs.SERVICE_COST in values:
        cheapest = group.cheapest_period(allowed)
        rate = group.count * group.unit.cost_rate(cheapest or group.unit.edges[1])
    return {
        "units": group.count,
        "optimal_period": finite(period),
        **outcome.fields(required),
        "near_optimal_from": finite(near[0]),
        "near_optimal_to": finite(near[1]),
        "shortest_period": allowed[0][0] if required and allowed else None,
        "longest_period": finite(allowed[-1][1]) if required and allowed else None,
        "can_meet": bool(allowed) if required else None,
        "cheapest_period": None if cheapest is None else finite(cheapest),
        "cost_rate": rate and float(rate),
    }


def _tables(rows: list[Row], times: Clock) -> list[Table]:
    units = Column("units", "units")
    optimum = [
        units,
        Column("optimal_period", times.label("optimal period"), period_text, if_none="none pays"),
        Column("near", times.label("near-optimal range")),
        Column("success", "success", reliability),
        Column("success_without_service", "without service", reliability),
    ]
    planning = [
        *JUDGED_COLUMNS[:-1],
        Column("longest", times.label("longest period that meets it")),
        Column("cheapest", times.label("cheapest period")),
        cost_column(times),
        JUDGED_COLUMNS[-1],
    ]
    shown = [row | _texts(row) for row in rows]
    has_planning = any(row.get(column.key) is not None for row in shown for column in planning)
    return [Table(optimum, shown), Table([units, *planning], shown if has_planning else [])]


def _texts(row: Row) -> Row:
    """Words for the periods that may not exist."""
    texts: Row = {"near": near_text(row)}
    if row["longest_period"]:
        texts["longest"] = _down(row["longest_period"])
    elif row["can_meet"] is not None:
        texts["longest"] = "no limit" if row["can_meet"] else "none does"
    if row["cost_rate"] is not None:
        period = row["cheapest_period"]
        texts["cheapest"] = "no service" if period is None else figure(period, _inwards(row), 4)
    return texts


def _inwards(row: Row) -> str:
    """The cheapest period is often at an end of those allowed, so it rounds towards the optimum."""
    optimum = row["optimal_period"]
    return UP if optimum is None or row["cheapest_period"] < optimum else DOWN


def _answer(values: Values, row: Row, outcome: Outcome, rows: list[Row]) -> str:
    times, period = clock(values), row["optimal_period"]
    chance = f"a {percent_down(row['success'])} chance of success"
    if period is None:
        text = f"no period pays: leaving out planned service gives {chance}"
    elif period == 0:
        text = (
            f"the more often the service, the better, since it takes no time; the limit is {chance}"
        )
    else:
        text = (
            f"service {'each ' * (row['units'] > 1)}every "
            f"{times.time(period, digits=4)} for {chance}"
        )
    today = f"The given period of {times.time(values.get(inputs.PERIOD) or 0)} gives"
    answer = f"With {counted(row['units'], 'unit')}, {text}{outcome.sentence_end(values, today)}"
    if (given := values.get(inputs.PERIOD)) and given < (row["shortest_period"] or 0):
        answer += (
            f" The shortest period that meets it is {times.time(row['shortest_period'], UP, 4)}."
        )
    elif row["longest_period"] and not row["cheapest_period"] and inputs.AT not in values:
        answer += (
            f" The longest period that meets it is {times.time(row['longest_period'], DOWN, 4)}."
        )
    if row["cheapest_period"]:
        cheapest = times.time(row["cheapest_period"], _inwards(row), 4)
        answer += f" The cheapest period{' that meets it' * (REQUIRE in values)} is {cheapest}."
    enough = [other["units"] for other in rows if other["verdict"] is Verdict.ACCEPT]
    if row["verdict"] is Verdict.ADJUST and enough:
        answer += f" It is met with {counted(min(enough), 'unit')}."
    return answer
