"""The result for one link or a chain: its rows, and their tables."""

import math
from collections.abc import Sequence
from decimal import Decimal
from functools import partial

from relicli.commands.mismatch import wording
from relicli.commands.mismatch.charts import charts
from relicli.commands.mismatch.links import CHAIN, AnalysedLink
from relicli.commands.mismatch.rows import LinkRow
from relicli.commands.phrases import VERDICT_COLUMN
from relicli.core.mismatch.models import Interference
from relicli.core.precision import ONE, complement, float_down
from relicli.core.verdict import Verdict, judge
from relicli.report.result import Column, Judged, Result, Row, Table
from relicli.report.rounding import DOWN, UP, figure, reliability, risk

_LINK, _MODEL = Column("link", "link", is_text=True), Column("model", "model", is_text=True)
_FAILURE = Column("failure", "failure", risk)
_RELIABILITY = Column("reliability", "reliability", reliability)
_LOWER_BOUND = Column("lower_bound", "lower bound", reliability)
_UNMATCHED = Column("unmatched", "unmatched", partial(figure, rounding=UP, digits=4))


def result(links: Sequence[AnalysedLink], required: Decimal | None) -> Result[LinkRow]:
    first = links[0]
    if first.name:
        shown = math.prod((link.shown for link in links), start=ONE)
        rows = [row for link in links for row in _rows(link, None)]
        rows.append(_last_row(links, shown, judge(shown, required)))
        sentence = wording.chain_answer(rows[-1], links, required)
        is_bound = rows[-1]["lower_bound"] is not None
    else:
        shown, rows = first.shown, _rows(first, required)
        sentence = wording.link_answer(first, judge(shown, required), required)
        is_bound = bool(first.lowest and first.lowest.bounds)
    column = _LOWER_BOUND if is_bound else _RELIABILITY
    judged = Judged(column.key, "reliability", shown, required)
    return Result(
        rows,
        sentence,
        judge(shown, required),
        wording.notes(links),
        wording.warnings(links),
        judged=judged if first.link.has_failure else None,
        brief=_brief(rows, column),
        tables=_tables(rows, links),
        charts=partial(charts, links),
    )


def _rows(one: AnalysedLink, required: Decimal | None) -> list[LinkRow]:
    rows = []
    for found in one.found:
        verdict = None if found.judged is None else judge(found.judged, required)
        if verdict is Verdict.ACCEPT and one.link.samples and not found.bounds:
            verdict = None  # an estimate from a sample can fall short, but it shows nothing
        rows.append(_row(one.name, found, one.risk, verdict))
    return rows


def _down(share: Decimal | None) -> float | None:
    return None if share is None else float_down(share)


def _row(name: str | None, found: Interference, risk: Decimal, verdict: Verdict | None) -> LinkRow:
    bounds = found.bounds
    return {
        "link": name,
        "model": found.model or None,
        "failure": found.failure,
        "reliability": _down(found.reliability),
        "lower_bound": _down(bounds.judged) if bounds else None,
        "worst_case": found.worst_case,
        "overlap": found.overlap,
        "unmatched": found.unmatched,
        "normal_error": found.normal_error,
        "negative_mass": found.negative_mass if found.model else None,
        "valid": found.valid,
        "verdict": verdict,
        "model_bound": _down(bounds.by_law) if bounds else None,
        "free_bound": _down(bounds.free) if bounds else None,
        "confidence": _down(complement(risk)) if bounds else None,
        "guaranteed": found.guaranteed,
        "law_p_value": bounds.p_value if bounds else None,
        "law_rejected": bounds.rejected if bounds else None,
    }


def _last_row(links: Sequence[AnalysedLink], shown: Decimal, verdict: Verdict | None) -> LinkRow:
    """A product of several bounds is cautious in practice, but that is not proved."""
    risk = links[0].risk
    last = _row(CHAIN, _whole(links, shown), risk, verdict)
    if last["valid"] and (bounded := [link.bounded for link in links if link.bounded]):
        last["lower_bound"] = float_down(shown)
        last["confidence"] = float_down(complement(risk))
        last["guaranteed"] = len(bounded) == 1 and bounded[0].guaranteed
    return last


def _whole(links: Sequence[AnalysedLink], shown: Decimal) -> Interference:
    failure = 0.0  # summed from the links' own, which keep their digits however small they are
    for lowest in (link.lowest for link in links):
        if lowest is None:
            return Interference("", valid=False)
        own = complement(lowest.bounds.judged) if lowest.bounds else lowest.failure
        failure += float(own or 0) * (1 - failure)
    return Interference("", True, failure, shown)


def _brief(rows: Sequence[LinkRow], judged: Column) -> list[Column]:
    if all(row["reliability"] is None for row in rows):
        return [_MODEL, _UNMATCHED]
    fault = Column("valid", "model is", {True: "", False: "not valid"}.__getitem__, is_text=True)
    columns = [_LINK, _MODEL, _FAILURE, judged]
    return columns if all(row["valid"] for row in rows) else [*columns, fault]


def _samples(links: Sequence[AnalysedLink]) -> Table:
    """Each cell has its unit, since the links of a chain differ in theirs."""
    rows = [
        {
            "link": one.name,
            "side": one.side_names[side],
            "values": moments.sample_size,
            "mean": one.unit.time(moments.mean),
            "sd": one.unit.time(moments.sd, digits=4),
            "skew": f"{moments.skew:.3f}",
            "excess": f"{moments.excess:.3f}",
        }
        for one in links
        for side, moments in one.link.samples.items()
        if moments.values is not None
    ]
    figures = (Column(key, key) for key in ("values", "mean", "sd", "skew", "excess"))
    return Table([_LINK, Column("side", "measured", is_text=True), *figures], rows)


def _tables(rows: Sequence[LinkRow], links: Sequence[AnalysedLink]) -> list[Table]:
    """The samples, the figures that are judged, and those beside them."""
    shown = [
        dict(row)
        | {key: None for key in ("overlap", "normal_error", "negative_mass") if not row.get(key)}
        | {"verdict": row["verdict"] or (None if row["valid"] else "not valid")}
        for row in rows
    ]
    main = [_FAILURE, _RELIABILITY, _LOWER_BOUND, VERDICT_COLUMN]
    is_match = any(row["unmatched"] is not None for row in rows)
    more = [
        Column("worst_case", "worst case", partial(figure, rounding=UP, digits=4)),
        Column("overlap", "overlap", partial(figure, rounding=DOWN if is_match else UP, digits=4)),
        _UNMATCHED,
        Column("normal_error", "normal error", _signed_percent),
        Column("negative_mass", "negative mass", partial(figure, rounding=UP, digits=2)),
    ]
    meanings = {
        "worst_case": "The worst case bounds the failure probability under any dependence."
        + (" From a sample, it is an estimate." if any(one.link.samples for one in links) else ""),
        "overlap": "The overlap is the densities' shared area, not the failure probability.",
        "normal_error": "A normal error below zero means that the normal model flatters.",
    }
    notes = [text for key, text in meanings.items() if any(row[key] is not None for row in shown)]
    return [_samples(links), _table(main, shown), _table(more, shown)._replace(notes=notes)]


def _table(columns: list[Column], rows: list[Row]) -> Table:
    """Of the rows that have something in these columns."""
    filled = [row for row in rows if any(row[column.key] is not None for column in columns)]
    return Table([_LINK, _MODEL, *columns], filled)


def _signed_percent(share: float) -> str:
    return f"{'+' if share > 0 else ''}{figure(round(100 * share, 1), digits=3)}%"
