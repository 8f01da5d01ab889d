"""The tables of mismatch: the samples, the figures that are judged, and those beside them."""

from collections.abc import Sequence
from functools import partial

from relicli.commands.mismatch.analysed import AnalysedLink
from relicli.commands.mismatch.rows import LinkRow
from relicli.commands.phrases import VERDICT_COLUMN
from relicli.report.result import Column, Row, Table
from relicli.report.rounding import DOWN, UP, figure, reliability, risk

_LINK, _MODEL = Column("link", "link", is_text=True), Column("model", "model", is_text=True)
_FAILURE = Column("failure", "failure", risk)
_RELIABILITY = Column("reliability", "reliability", reliability)
_LOWER_BOUND = Column("lower_bound", "lower bound", reliability)
_UNMATCHED = Column("unmatched", "unmatched", partial(figure, rounding=UP, digits=4))


def _signed_percent(share: float) -> str:
    return f"{'+' if share > 0 else ''}{figure(round(100 * share, 1), digits=3)}%"


def brief(rows: Sequence[LinkRow], judged: str) -> list[Column]:
    """With the field that is judged."""
    if all(row["reliability"] is None for row in rows):
        return [_MODEL, _UNMATCHED]
    fault = Column("valid", "model is", {True: "", False: "not valid"}.__getitem__, is_text=True)
    columns = [
        _LINK,
        _MODEL,
        _FAILURE,
        _LOWER_BOUND if judged == _LOWER_BOUND.key else _RELIABILITY,
    ]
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


def tables(rows: Sequence[LinkRow], links: Sequence[AnalysedLink]) -> list[Table]:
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
    return [_samples(links), _table(main, shown), _table(more, shown)]


def _table(columns: list[Column], rows: list[Row]) -> Table:
    """Of the rows that have something in these columns."""
    filled = [row for row in rows if any(row[column.key] is not None for column in columns)]
    return Table([_LINK, _MODEL, *columns], filled)
