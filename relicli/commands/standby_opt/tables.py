"""The tables of standby-opt."""

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING

from relicli.commands.fit_row import WeibullFit
from relicli.commands.phrases import VERDICT_COLUMN
from relicli.commands.standby_opt.outcome import Terms, pfd_text
from relicli.commands.standby_opt.rows import FleetRow, LikeUnitsRow, ScheduleRow
from relicli.core.precision import complement
from relicli.report.result import Column, Row, Table, time_column
from relicli.report.rounding import DOWN, NEAREST, UP, Clock, figure, percent, reliability

if TYPE_CHECKING:
    from relicli.commands.standby_opt.plan import Plan, Planner

cost_text = partial(figure, digits=5)
_period_text = partial(figure, digits=4)

_UNITS = Column("units", "units")
_SUCCESS = Column("success", "success", reliability)
_UNSERVICED = Column("success_without_service", "without service", reliability)
_AT = (
    Column("success_at", "success at the call", reliability),
    Column("success_at_error", "standard error", partial(figure, rounding=UP, digits=1)),
)
_BOUND = Column("success_bound", "lower bound", reliability)


def of_fits(terms: Terms, fits: Mapping[str, WeibullFit | None]) -> Table:
    columns = [
        Column("name", "unit", is_text=True),
        Column("units", "records"),
        Column("failures", "failures"),
        Column("scale", terms.clock.label("scale"), _period_text),
        Column("shape", "shape", _period_text),
        Column("shape_low", "shape from", partial(figure, rounding=DOWN, digits=3)),
        Column("shape_high", "shape to", partial(figure, rounding=UP, digits=3)),
    ]
    rows = [{"name": name or None, **fit} for name, fit in fits.items() if fit]
    confidence = percent(complement(terms.risk))
    title = f"Weibull fit; each limit of the shape is one-sided at {confidence}:"
    return Table(columns, rows, title)


def of_fleet(terms: Terms, row: FleetRow, advice: list[str]) -> list[Table]:
    lines = [
        {**each, "advice": text, "near": _near(each["near_optimal_from"], each["near_optimal_to"])}
        for each, text in zip(row["periods"], advice, strict=True)
    ]
    own = [
        Column("name", "unit", is_text=True),
        Column("advice", "service", is_text=True),
        Column("near", terms.clock.label("near-optimal range")),
    ]
    whole = [_SUCCESS, _UNSERVICED, _cost(terms.clock), *_judged(terms), VERDICT_COLUMN]
    return [Table(own, lines), Table(whole, [row])]


def of_like_units(planner: "Planner", rows: list[LikeUnitsRow]) -> list[Table]:
    terms, times = planner.terms, planner.terms.clock
    shown = [_with_texts(row, row["units"]) for row in rows]
    cheapest = [Column("cheapest", times.label("cheapest period")), _cost(times)]
    if planner.is_age_replacement:
        others = [
            Column("given_cost_rate", "at the given period", cost_text),
            Column("cost_rate_without_service", "running to failure", cost_text),
        ]
        return [Table([_UNITS, *cheapest, *others, VERDICT_COLUMN], shown)]
    optimal = Column(
        "optimal_period", times.label("optimal period"), _period_text, if_none="none pays"
    )
    least_pfd = Column("success", "PFD there", lambda success: pfd_text(1 - success))
    near = Column("near", times.label("near-optimal range"))
    optimum = [optimal, near, least_pfd if terms.is_proof_test else _SUCCESS]
    longest = Column("longest", times.label("longest period that meets it"))
    planning = [*_judged(terms), longest, *cheapest, VERDICT_COLUMN]
    names = [_UNITS]
    if any(row["schedules"] for row in rows):
        names.append(Column("schedule", "schedule", is_text=True))
        shown = [_with_texts(each, r["units"]) for r in rows for each in r["schedules"] or [r]]
    if not terms.is_hidden:  # a unit whose failures are hidden is lost without service
        optimum.append(_UNSERVICED)
    found = []
    if not terms.is_proof_test or any(row["optimal_period"] for row in shown):
        found.append(Table([*names, *optimum], shown))
    has_planning = any(row.get(column.key) is not None for row in shown for column in planning)
    if has_planning and (planner.period or terms.required or found):
        found.insert(0 if planner.period else 1, Table([*names, *planning], shown))
    return found


def brief(planner: "Planner", plan: "Plan") -> list[Column]:
    terms, times = planner.terms, planner.terms.clock
    lacking = "no limit" if plan.row["can_meet"] else "none does"
    columns = [
        time_column("longest_period", "longest interval", times, DOWN, 4, lacking)
        if terms.required
        else time_column("optimal_period", "best interval", times, NEAREST, 4, "no service"),
        Column(plan.outcome.judged_figure(terms).field, "success", reliability),
    ]
    if planner.has_costs:
        rounding = cheapest_rounding(plan.row)
        columns += [time_column("cheapest_period", "cheapest", times, rounding, 4), _cost(times)]
    return columns


def _judged(terms: Terms) -> list[Column]:
    if not terms.is_proof_test:
        return [Column("given_success", "success at given period", reliability), *_AT, _BOUND]
    return [
        Column("pfd", "PFD", pfd_text),
        Column("pfd_bound", "upper bound", pfd_text),
        Column("sil_band", "SIL band", lambda band: str(band or "none")),
        *([*_AT, _BOUND] if terms.at is not None else []),
    ]


def _cost(times: Clock) -> Column:
    return Column("cost_rate", "cost per hour" if times.has_unit else "cost rate", cost_text)


def _near(start: float | None, end: float | None) -> str | None:
    if start is None:
        return None
    return f"{figure(start, UP, 3)} " + (f"to {figure(end, DOWN, 3)}" if end else "or more")


def _with_texts(row: ScheduleRow, units: int) -> Row:
    """With words for the periods that may not exist."""
    texts: Row = {"units": units, "near": _near(row["near_optimal_from"], row["near_optimal_to"])}
    if row["sil_band"] is None:  # the PFD is a limit, of service without pause
        texts |= {"pfd": None, "pfd_bound": None}
    if row["longest_period"]:
        texts["longest"] = figure(row["longest_period"], DOWN, 4)
    elif row["can_meet"] is not None:
        texts["longest"] = "no limit" if row["can_meet"] else "none does"
    if row["cost_rate"] is not None:
        period = row["cheapest_period"]
        rounding = cheapest_rounding(row)
        texts["cheapest"] = "no service" if period is None else figure(period, rounding, 5)
    return {**row, **texts}


def cheapest_rounding(row: ScheduleRow) -> str:
    """The cheapest period is often at an end of those allowed, and is then rounded inwards."""
    period = row["cheapest_period"] or 0.0
    for stretch in (row, *row["other_periods"]):
        if (start := stretch["shortest_period"]) and start <= period < start * 1.001:
            return UP
    return DOWN if row["can_meet"] else NEAREST
