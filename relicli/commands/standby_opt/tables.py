"""The tables of standby-opt."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from relicli.commands.fit_row import WeibullFit
from relicli.commands.phrases import VERDICT_COLUMN
from relicli.commands.standby_opt.outcome import Outcome
from relicli.commands.standby_opt.rows import FleetRow, PartShare, PeriodRow
from relicli.commands.standby_opt.terms import Terms, cost_text, pfd_text
from relicli.core.precision import complement
from relicli.report.result import Column, Row, Table, time_column
from relicli.report.rounding import DOWN, NEAREST, UP, Clock, figure, percent, reliability

if TYPE_CHECKING:
    from relicli.commands.standby_opt.plan import PeriodPlan

# A chance of failure under this, for service without pause, is a limit of 0.
VANISHING = 1e-9

_SUCCESS = Column("success", "success", reliability)
_UNSERVICED = Column("success_without_service", "without service", reliability)
_AT = (
    Column("success_at", "success at the call", reliability),
    Column("success_at_error", "standard error", partial(figure, rounding=UP, digits=1)),
)
_BOUND = Column("success_bound", "lower bound", reliability)
_PFDS = (Column("pfd", "PFD", pfd_text), Column("pfd_bound", "upper bound", pfd_text))
_SAFETY = (
    Column("rrf", "RRF", partial(figure, rounding=DOWN, digits=4)),
    Column("sil_band", "SIL band", lambda band: str(band or "none")),
)


def share_text(share: float) -> str:
    return f"{share:.0%}" if share >= 0.005 else "under 1%"


def of_fits(terms: Terms, fits: Mapping[str, WeibullFit | None]) -> Table:
    columns = [
        Column("name", "name", is_text=True),
        Column("units", "records"),
        Column("failures", "failures"),
        time_column("scale", "scale", terms.clock, digits=4),
        Column("shape", "shape", partial(figure, digits=4)),
        Column("shape_low", "shape from", partial(figure, rounding=DOWN, digits=3)),
        Column("shape_high", "shape to", partial(figure, rounding=UP, digits=3)),
    ]
    rows = [{"name": name or None, **fit} for name, fit in fits.items() if fit]
    confidence = percent(complement(terms.risk))
    title = f"Weibull fit; each limit of the shape is one-sided at {confidence}:"
    return Table(columns, rows, title)


def of_fleet(terms: Terms, row: FleetRow, advice: list[str]) -> list[Table]:
    lines = [
        {**each, "advice": text, "near": _near(each, terms.clock)}
        for each, text in zip(row["periods"], advice, strict=True)
    ]
    own = [
        Column("name", "unit", is_text=True),
        Column("advice", "service", is_text=True),
        Column("near", terms.clock.label("near-optimal range")),
    ]
    unserviced = [] if terms.is_hidden else [_UNSERVICED]
    best = _SUCCESS._replace(label="best success")
    whole = [best, *unserviced, _cost(terms.clock), *_judged(terms), VERDICT_COLUMN]
    return [Table(own, lines, notes=[*_legend(lines)]), Table(whole, [row])]


def of_parts(terms: Terms, parts: Sequence[PartShare]) -> Table:
    period = time_column("period", terms.period_word, terms.clock, DOWN, 4)
    share = Column("share", "share", share_text)
    return Table([Column("name", "part", is_text=True), period, *_PFDS, share], parts)


def of_plans(
    terms: Terms, rows: Sequence[Mapping[str, Any]], *, has_period: bool = True
) -> list[Table]:
    """Each row is a `PeriodRow`. One of like units is named by its units and schedule."""
    times, word = terms.clock, terms.period_word
    shown, names = [_with_texts(row, times) for row in rows], [Column("units", "units")]
    if len({row.get("schedule") for row in rows}) > 1:
        names.append(Column("schedule", "schedule", is_text=True))
    cheapest = [Column("cheapest", times.label(f"cheapest {word}")), _cost(times)]
    if not has_period:
        return [Table([*_judged(terms), _cost(times), VERDICT_COLUMN], shown)]
    if terms.is_age_replacement:
        others = [
            Column("given_cost_rate", "at the given period", cost_text),
            Column("cost_rate_without_service", "running to failure", cost_text),
        ]
        return [Table([*names, *cheapest, *others, VERDICT_COLUMN], shown)]
    optimum = [
        time_column("optimal_period", f"best {word}", times, digits=4, if_none="no service"),
        Column("near", times.label("near-optimal range")),
        Column("best_pfd", "PFD there", pfd_text) if terms.is_in_pfd else _SUCCESS,
        *([] if terms.is_hidden else [_UNSERVICED]),  # a hidden failure would stay for ever
    ]
    longest = Column("longest", times.label(f"longest {word} that meets it"))
    planning = [*_judged(terms), longest, *cheapest, VERDICT_COLUMN]
    found = []
    if not terms.is_in_pfd or any(row["optimal_period"] != 0 for row in shown):
        found.append(Table([*names, *optimum], shown))
        if not terms.period and not terms.fitted:  # the PFD is the one at the optimum
            planning = [column for column in planning if column.key != "pfd"]
    if any(row.get(column.key) is not None for row in shown for column in planning):
        found.insert(0 if terms.period else 1, Table([*names, *planning], shown))
    return [table._replace(notes=[*_legend(shown)]) for table in found[:1]] + found[1:]


def brief(plan: "PeriodPlan", rows: Sequence[PeriodRow]) -> list[Column]:
    """The labels are the same for all equipment, so that its lines can stand in one table."""
    terms, times = plan.terms, plan.terms.clock
    found = [Column("units", "units")] if rows[1:] else []
    if terms.required:
        ways = {row["can_meet"] for row in rows if not row["longest_period"]}
        lacking = "-" if len(ways) > 1 else "no limit" if True in ways else "none does"
        found.append(time_column("longest_period", "longest interval", times, DOWN, 4, lacking))
    elif not terms.has_costs:
        found.append(
            time_column("optimal_period", "best interval", times, NEAREST, 4, "no service")
        )
    found.append(_judged_column(plan.outcome))
    if terms.has_costs:
        rounding, lacking = cheapest_rounding(plan.row), "no service" * (not terms.required)
        found.append(time_column("cheapest_period", "cheapest", times, rounding, 4, lacking))
        found.append(_cost(times))
    return found[:4]


def brief_of_fleet(outcome: Outcome) -> list[Column]:
    return [Column("units", "units"), _judged_column(outcome), _cost(outcome.terms.clock)]


def _judged_column(outcome: Outcome) -> Column:
    judged = outcome.judged
    label = judged.label.replace("chance of ", "")
    if outcome.is_limit and outcome.in_use.failure < VANISHING:
        return Column(judged.field, label, lambda _: "near 0" if judged.is_ceiling else "near 1")
    return Column(judged.field, label, pfd_text if judged.is_ceiling else reliability)


def _judged(terms: Terms) -> list[Column]:
    if not terms.is_in_pfd:
        return [Column("given_success", "success at given period", reliability), *_AT, _BOUND]
    at = [*_AT, _BOUND] if terms.at is not None else []
    return [*_PFDS, *(_SAFETY if terms.is_safety else ()), *at]


def _cost(times: Clock) -> Column:
    return Column("cost_rate", "cost per hour" if times.has_unit else "cost rate", cost_text)


def _legend(rows: Sequence[Row]) -> Iterator[str]:
    from relicli.core.standby.period import NEAR  # needs NumPy

    if any(row["near"] for row in rows):
        yield (
            f"In a near-optimal range the odds of failure are within {percent(NEAR)} of the least: "
            "round to the calendar there."
        )
    if len({row.get("schedule") for row in rows}) > 1:
        yield (
            "Independent: each unit on its own clock. Together: one after another on one visit. "
            "Staggered: in turn, evenly spread over the cycle."
        )


def _near(row: Mapping[str, Any], times: Clock) -> str | None:
    start, end = row["near_optimal_from"], row["near_optimal_to"]
    if start is None:
        return None
    return (
        f"{times.number(start, UP, 3)} {f'to {times.number(end, DOWN, 3)}' if end else 'or more'}"
    )


def _with_texts(row: Mapping[str, Any], times: Clock) -> Row:
    """With words for the periods that may not exist."""
    is_given = row["given_success"] is not None
    texts: Row = {"near": _near(row, times)}
    texts["best_pfd"] = 1 - row["success"] if is_given else row["pfd"]
    # The PFD of service without pause would be taken for that of the longest period.
    is_limit = row["optimal_period"] == 0 and not is_given
    if is_limit and (row["pfd"] < VANISHING or row["longest_period"]):
        texts |= {"pfd": None, "pfd_bound": None}
    if row["longest_period"]:
        texts["longest"] = times.number(row["longest_period"], DOWN, 4)
    elif row["can_meet"] is not None:
        texts["longest"] = "no limit" if row["can_meet"] else "none does"
    if period := row["cheapest_period"]:
        texts["cheapest"] = times.number(period, cheapest_rounding(row), 4)
    elif row["cost_rate"]:
        texts["cheapest"] = "no service" if period is None else "0"
    else:
        texts["cost_rate"] = None
    return {**row, **texts}


def cheapest_rounding(row: Mapping[str, Any]) -> str:
    """The cheapest period is often at an end of those allowed, and is then rounded inwards."""
    period = row["cheapest_period"] or 0.0
    for stretch in (row, *row["other_periods"]):
        if (start := stretch["shortest_period"]) and start <= period < start * 1.001:
            return UP
    return DOWN if row["can_meet"] else NEAREST
