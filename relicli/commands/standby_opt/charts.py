"""The chance and the cost against the service period, and the chance over time."""

import math
from collections.abc import Mapping, Sequence
from operator import attrgetter

import numpy as np

from relicli.commands.standby_opt import inputs
from relicli.commands.standby_opt.groups import GivenGroup, SeriesParts
from relicli.commands.standby_opt.plan import PeriodPlan
from relicli.commands.standby_opt.rows import PartShare
from relicli.commands.standby_opt.terms import Terms
from relicli.core.quadrature import Floats, edges_within, geometric
from relicli.core.standby.fleet import fleet_chances
from relicli.core.standby.unit import Unit
from relicli.report.chart import MOST_BARS, MOST_LINES, Chart, Line, Mark, requirement
from relicli.report.rounding import counted

# Of the shortest cycle, in a chart over time.
_MOST_CYCLES = 60

# A group on its period.
Tested = tuple[GivenGroup, float]


def of_like_units(
    chosen: Mapping[GivenGroup, PeriodPlan], told: GivenGroup, compared: Mapping[str, PeriodPlan]
) -> list[Chart]:
    """`compared` has the schedules for the group that the answer is `told` of."""
    plan, charts, count = chosen[told], [], told.arrangement.units
    terms, period, units = plan.terms, plan.advised_period, counted(count, "unit")
    if len(chosen) == 1 and len(compared) > 1:
        charts.append(_against_period(compared))
    elif not terms.is_age_replacement:
        named = {counted(group.arrangement.units, "unit"): p for group, p in chosen.items()}
        charts.append(_against_period(named))
    if terms.is_hidden and 0 < period < math.inf:
        fitting = (name for name, p in compared.items() if p.equipment.limits[0] <= period)
        tested = {name if count > 1 else units: (told.on(name), period) for name in fitting}
        charts.append(_over_time(plan, period, _saw_teeth(tested), f", with {units}"))
    return [*charts, _cost(plan, f", with {units}")] if terms.has_costs else charts


def of_series(
    plan: PeriodPlan, parts: SeriesParts, shares: Sequence[PartShare], period: float
) -> list[Chart]:
    ranked = sorted(shares, key=lambda part: -part["share"])
    bars = [(part["name"], 100 * part["share"]) for part in ranked[:MOST_BARS]]
    charts = [Chart("Each part's share of the PFD", "share (%)", "", bars=bars)]
    tested = {
        name: (part, part.period or period)
        for name, part in parts.groups.items()
        if part.given.unit.detection is None and 0 < (part.period or period) < math.inf
    }
    if tested:
        teeth = {line.label: line for line in _saw_teeth(tested)}
        times = next(iter(teeth.values())).x
        lines = [
            teeth.get(part["name"]) or Line(part["name"], times, [part["pfd"]] * len(times))
            for part in ranked
        ]
        whole = Line("all parts", times, np.minimum(np.sum([n.y for n in lines], axis=0), 1))
        charts.append(_over_time(plan, period, [whole, *lines][:MOST_LINES], ""))
    if plan.equipment.kinds_of_unit:
        charts.append(_against_period({"all parts": plan}))
        charts += [_cost(plan, "")] if plan.terms.has_costs else []
    return charts


def _periods(units: Sequence[Unit], marked: Sequence[float | None]) -> list[float]:
    """From well under the shortest period of interest to well over the longest."""
    kept = [period for period in marked if period and period < math.inf]
    anchors = kept or [unit.median for unit in units]
    low, high = min(anchors) / 4, max(anchors) * 6
    return list(edges_within(low, high, geometric(low, high, (high / low) ** (1 / 70)), kept))


def _within(plan: PeriodPlan, periods: Sequence[float]) -> list[float]:
    shortest, longest = plan.equipment.limits
    return [period for period in periods if shortest <= period <= longest]


def _given(terms: Terms) -> list[tuple[str, float]]:
    return [(f"given {terms.period_word}", terms.period)] if terms.period else []


def _required(terms: Terms, *, as_pfd: bool) -> list[tuple[str, float]]:
    required = terms.required
    return requirement((required.pfd if as_pfd else required.success) if required else None)


def _against_period(named: Mapping[str, PeriodPlan]) -> Chart:
    names, steps = list(named), range(MOST_LINES)
    some = f" ({MOST_LINES} of the {len(names)} rows)" if len(names) > MOST_LINES else ""
    names = [names[i] for i in sorted({s * (len(names) - 1) // steps[-1] for s in steps})]
    plans, terms = [named[name] for name in names], named[names[0]].terms
    optima = {plan: plan.row["optimal_period"] for plan in plans if not plan.never_pauses}
    marked = [*optima.values(), terms.period]
    if terms.is_hidden:
        marked += [plan.row[key] for plan in plans for key in ("longest_period", "cheapest_period")]
    periods = _periods(plans[0].equipment.kinds_of_unit, marked)
    height = attrgetter("failure" if terms.is_in_pfd else "success")
    lines = [
        Line(name, own := _within(plan, periods), [height(plan.chances(t)) for t in own])
        for name, plan in zip(names, plans, strict=True)
    ]
    marks = [Mark("optimum", t, height(plan.chances(t))) for plan, t in optima.items() if t]
    marks += [
        Mark("confidence bound", plan.period_in_use, height(plan.outcome.bound))
        for plan in plans
        if plan.outcome.bound and 0 < plan.period_in_use < math.inf
    ]
    success_scale = "nines" if max(plan.row["success"] for plan in plans) > 0.99 else "linear"
    return Chart(
        f"{'PFD' if terms.is_in_pfd else 'Success'} against the {terms.period_name}{some}",
        terms.period_name,
        "PFD" if terms.is_in_pfd else "chance of success",
        lines,
        marks,
        levels=_required(terms, as_pfd=terms.is_in_pfd),
        vertical_lines=_given(terms),
        x_scale="log",
        y_scale="log" if terms.is_in_pfd else success_scale,
    ).with_time_across(terms.clock)


def _saw_teeth(tested: Mapping[str, Tested]) -> list[Line]:
    """The chance of failure of each, up to the last overhaul or else for three cycles."""
    cycles = [period + group.given.unit.service_time for group, period in tested.values()]
    overhauls = [group.arrangement.shares.overhaul for group, _ in tested.values()]
    span = max(3 * max(cycles), *(time if time < math.inf else 0 for time in overhauls))
    span = min(span, _MOST_CYCLES * min(cycles))
    # The chance jumps where a unit goes out of use or comes back, so both sides get a point.
    jumps = np.concatenate([_jumps(*each, span) for each in tested.values()])
    hair = 1e-7 * min(cycles)
    times = edges_within(hair, span - hair, np.linspace(0, span, 397), jumps - hair, jumps + hair)
    lines = []
    for name, (group, period) in tested.items():
        # On its own clock a unit is at no set point of its cycle, so one alone is drawn by visits.
        drawn = group.on(inputs.TOGETHER) if group.arrangement.units == 1 else group
        lines.append(Line(name, list(times), list(drawn.equipment.failure_at(period, times))))
    return lines


def _jumps(group: GivenGroup, period: float, span: float) -> Floats:
    unit, arrangement = group.given.unit, group.arrangement
    cycle, count = period + unit.service_time, min(arrangement.units, inputs.MAX_BY_CALENDAR)
    gap = unit.service_time if arrangement.schedule == inputs.TOGETHER else cycle / count
    visits = np.add.outer(np.arange(0, span, cycle), gap * np.arange(count))
    return np.ravel(np.add.outer(visits, [0.0, unit.service_time, unit.found_repair_time % cycle]))


def _over_time(plan: PeriodPlan, period: float, lines: Sequence[Line], whose: str) -> Chart:
    levels = [level for _, level in _required(plan.terms, as_pfd=True)]
    # The chance may start from 0, which a logarithmic axis has no room for.
    mean = max(plan.chances(period).failure, 1e-290)
    top = max(mean, *(max(line.y) for line in lines), *levels)
    low = min([max(min(min(line.y) for line in lines), mean / 100), *levels])
    return Chart(
        f"Chance of failure over time{whose}",
        "time since the first service began",
        "chance that a call fails",
        lines,
        levels=[("required of the mean", level) for level in levels],
        y_scale="log",
        y_range=(low / 2, 2 * top),
    ).with_time_across(plan.terms.clock)


def _cost(plan: PeriodPlan, whose: str) -> Chart:
    row, terms = plan.row, plan.terms
    cheapest, unserviced = row["cheapest_period"], row["cost_rate_without_service"]
    periods = _within(plan, _periods(plan.equipment.kinds_of_unit, [cheapest, terms.period]))
    total = np.array([plan.cost_rate(period) for period in periods])
    lines = [Line("total" if terms.downtime_cost else "planned service", periods, list(total))]
    if terms.downtime_cost:
        upkeep = [plan.equipment.cost_rate(period) for period in periods]
        lines.append(Line("services and repairs", periods, upkeep, dashed=True))
        lines.append(Line("downtime", periods, list(total - upkeep), dashed=True))
    label = "cheapest that meets the requirement" if terms.required else "cheapest"
    return Chart(
        f"Cost against the {terms.period_name}{whose}",
        terms.period_name,
        "cost per hour" if terms.clock.has_unit else "cost rate",
        lines,
        [Mark(label, cheapest, plan.cost_rate(cheapest))] if cheapest else [],
        levels=[]
        if unserviced is None or terms.is_hidden
        else [("running to failure", unserviced)],
        vertical_lines=_given(terms),
        x_scale="log",
    ).with_time_across(terms.clock)


def of_fleet(
    terms: Terms, names: Sequence[str], units: Sequence[Unit], best: Sequence[float]
) -> list[Chart]:
    periods, top = _periods(units, best), fleet_chances(units, best).success
    lines = [
        Line(
            name,
            periods,
            [fleet_chances(units, [*best[:k], t, *best[k + 1 :]]).success for t in periods],
            k >= MOST_LINES,
        )
        for k, name in enumerate(names)
    ]
    chart = Chart(
        "The fleet's success as one unit's period moves",
        f"{terms.period_name} of that unit",
        "chance of success",
        lines,
        [Mark("optimum", period, top) for period in best if 0 < period < math.inf],
        levels=_required(terms, as_pfd=False),
        x_scale="log",
    )
    return [chart.with_time_across(terms.clock)]
