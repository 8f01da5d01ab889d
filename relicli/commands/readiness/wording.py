"""How readiness reads: its tables, its sentence and its assumptions."""

from decimal import Decimal
from functools import partial

from relicli.commands.phrases import against_share, at_confidence
from relicli.commands.readiness.rows import ReadinessRow
from relicli.core.verdict import Verdict
from relicli.report.result import Column, Table
from relicli.report.rounding import DOWN, Clock, figure, percent_down, reliability

_MOST_SPOTS = 10

PRODUCT = (
    "Readiness is availability x preparation x operation, each given that those before it held."
)
PREDICTION = "The inputs are taken as exact: this is a prediction, not a confidence bound."


def tables(rows: list[ReadinessRow], clock: Clock) -> list[Table]:
    named = [Column("name", "variant", is_text=True)] if len(rows) > 1 else []
    keys = ("availability", "preparation", "operation", "readiness", "lower_bound")
    factors = [Column(key, key.replace("_", " "), reliability) for key in keys]
    best = [
        Column(
            "optimal_interval",
            clock.label("best interval"),
            partial(figure, digits=4),
            if_none="none pays",
        ),
        Column("optimal_readiness", "readiness with it", reliability),
    ]
    spots = rows[0]["weak_spots"]
    title = f"The worst {_MOST_SPOTS} of {len(spots)} (--format json has all):"
    gains = [
        Column("name", "weak spot", is_text=True),
        Column("gain", "gain if it never failed", _gain),
    ]
    return [
        Table([*named, Column("rank", "rank"), *factors] if named else factors, rows),
        Table([*named, *best], [row for row in rows if row["optimal_readiness"] is not None]),
        Table(gains, spots[:_MOST_SPOTS], title if len(spots) > _MOST_SPOTS else ""),
    ]


def _gain(gain: float) -> str:
    return reliability(gain) if gain >= 0.001 else figure(gain, DOWN, 3)


def answer(
    rows: list[ReadinessRow], risk: Decimal, required: Decimal | None, assuming: str = ""
) -> str:
    row = rows[0]
    chance = _chance(row)
    if row["lower_bound"] is not None:
        chance += f" {at_confidence(risk)}{assuming}"
    text = f"When called, the system does its job with a chance of {chance}"
    text += against_share(row["verdict"], required)
    if row["verdict"] is Verdict.CONTINUE:
        text += " No test failed, and more tests could show it."
    elif (spot := row["weak_spots"][0])["gain"] > 0:
        text += f" Its weakest spot is {spot['name']}."
    return text + best_variant(rows)


def _chance(row: ReadinessRow) -> str:
    bound = row["lower_bound"]
    return percent_down(row["readiness"]) if bound is None else f"at least {percent_down(bound)}"


def best_variant(rows: list[ReadinessRow]) -> str:
    best = min(rows, key=lambda row: row["rank"])
    if best is rows[0]:
        return " No variant does better." if len(rows) > 1 else ""
    return f" The best variant is {best['name']}, at {_chance(best).removeprefix('at ')}."
