"""The tables of mismatch: the samples, the figures that are judged, and those beside them."""

from functools import partial

from relicli.commands.mismatch.doubts import mass
from relicli.commands.mismatch.rows import MismatchRow
from relicli.commands.phrases import VERDICT_COLUMN
from relicli.core.mismatch.link import FREE
from relicli.report.result import Column, Row, Table
from relicli.report.rounding import DOWN, UP, figure, reliability, risk

_LINK, _MODEL = Column("link", "link", is_text=True), Column("model", "model", is_text=True)
_short = partial(figure, digits=4)


def _signed_percent(share: float) -> str:
    return f"{'+' if share > 0 else ''}{figure(round(100 * share, 1), digits=3)}%"


def tables(rows: list[MismatchRow], samples: list[Row]) -> list[Table]:
    measured = [
        _LINK,
        Column("side", "measured", is_text=True),
        Column("sample_size", "values"),
        Column("mean", "mean", figure),
        Column("sd", "sd", _short),
        Column("skew", "skew", "{:.3f}".format),
        Column("excess", "excess", "{:.3f}".format),
    ]
    shown = [
        dict(row)
        | {
            "verdict": row["verdict"] or (None if row["valid"] else "not valid"),
            "negative_mass": row["negative_mass"] or None,
        }
        for row in rows
    ]
    main = [
        Column("failure", "failure", risk),
        Column("reliability", "reliability", reliability),
        Column("lower_bound", "lower bound", reliability),
        Column("free_bound", "free bound", reliability),
        VERDICT_COLUMN,
    ]
    is_match = any(row["unmatched"] is not None for row in rows)
    more = [
        Column("worst_case", "worst case", partial(figure, rounding=UP, digits=4)),
        Column("overlap", "overlap", partial(figure, rounding=DOWN if is_match else UP, digits=4)),
        Column("unmatched", "unmatched", partial(figure, rounding=UP, digits=4)),
        Column("normal_error", "normal error", _signed_percent),
        Column("negative_mass", "negative mass", mass),
    ]
    has_main = any(row.get(column.key) is not None for row in shown for column in main)
    return [
        Table(measured, samples),
        Table([_LINK, _MODEL, *main], shown if has_main else []),
        Table([_LINK, _MODEL, *more], [row for row in shown if row["model"] not in (None, FREE)]),
    ]
