"""How readiness reads: its tables, its sentence and its assumptions."""

from collections.abc import Collection, Sequence
from decimal import Decimal

from relicli.commands.phrases import against_share, at_confidence, independence_note
from relicli.commands.readiness.rows import CaseRow
from relicli.core.precision import ZERO
from relicli.core.readiness.factors import STAGES, Pool
from relicli.core.verdict import Verdict
from relicli.report.result import Column, Table, time_column
from relicli.report.rounding import DOWN, Clock, counted, figure, percent_down, reliability

_MOST_SPOTS = 10

PRODUCT = (
    "Readiness is availability x preparation x operation, each given that those before it held."
)
PREDICTION = "The inputs are taken as exact: this is a prediction, not a confidence bound."
SPARES = (
    "Assumes that a unit which fails during the mission is replaced at once while spares last, "
    "that all spares are at hand at its start, and that a spare does not age."
)
_DONE = dict(zip(STAGES, ("is up", "gets ready", "completes its mission"), strict=True))


def _share_column(key: str) -> Column:
    return Column(key, key.replace("_", " "), reliability)


def brief(row: CaseRow, stages: Collection[str] = STAGES) -> list[Column]:
    """Each of these stages has a column, which says so if it was left out."""
    factors = [_share_column(stage)._replace(if_none="left out") for stage in stages]
    return [*factors, _share_column("readiness" if row["lower_bound"] is None else "lower_bound")]


def tables(rows: list[CaseRow], clock: Clock, stages: Sequence[str] = STAGES) -> list[Table]:
    """The factors of these stages, the best interval, and the weak spots."""
    named = [Column("name", "variant", is_text=True)] if len(rows) > 1 else []
    factors = [_share_column(key) for key in (*stages, "readiness", "lower_bound")]
    useless = "maintenance does not help"
    best = [
        time_column("optimal_interval", "best interval", clock, digits=4, if_none=useless),
        Column("optimal_readiness", "readiness with it", reliability),
    ]
    spots = rows[0]["weak_spots"] if rows[0]["weak_spots"][1:] else []
    title = f"The worst {_MOST_SPOTS} of {len(spots)}:"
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


def arrangement(pool: Pool) -> str:
    """Words to follow a noun, such as ", with 3 spares,", or none for a lone unit."""
    units = f"{pool.need} of {pool.units} units needed" * (pool.units > 1)
    parts = " and ".join(filter(None, (units, counted(pool.spares, "spare") * bool(pool.spares))))
    return f", with {parts}," if parts else ""


def pool_notes(pool: Pool) -> list[str]:
    if pool.units == 1:
        return []
    each = "The inputs are one unit's, and the results are for all of them together."
    return [each, *[independence_note(ZERO)] * (pool.units > pool.need)]


def doing(stages: Collection[str]) -> str:
    """What the system is said to do, which is no more than these stages."""
    if len(stages) == len(STAGES):
        return "does its job"
    return " and ".join(_DONE[stage] for stage in stages)


def answer(
    rows: list[CaseRow],
    claim: str,
    risk: Decimal,
    required: Decimal | None,
    assuming: str = "",
) -> str:
    """`claim` is what the chance is of, such as "the system is up"."""
    row = rows[0]
    chance = _chance(row)
    if row["lower_bound"] is not None:
        chance += f" {at_confidence(risk)}{assuming}"
    text = f"When called, {claim} with a chance of {chance}"
    text += against_share(row["verdict"], required)
    if row["verdict"] is Verdict.CONTINUE:
        text += " No test failed, and more tests could show it."
    elif row["weak_spots"][1:] and (spot := row["weak_spots"][0])["gain"] > 0:
        text += f" Its weakest spot is {spot['name']}."
    return text + best_variant(rows)


def _chance(row: CaseRow) -> str:
    bound = row["lower_bound"]
    return percent_down(row["readiness"]) if bound is None else f"at least {percent_down(bound)}"


def best_variant(rows: list[CaseRow]) -> str:
    best = min(rows, key=lambda row: row["rank"])
    if best is rows[0]:
        return " No variant does better." if len(rows) > 1 else ""
    return f" The best variant is {best['name']}, at {_chance(best).removeprefix('at ')}."
