"""Many answers as one: a line for each item, one sentence, one verdict, each assumption once."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from relicli.commands.phrases import VERDICT_COLUMN
from relicli.core.verdict import Verdict, worst
from relicli.report.chart import Chart
from relicli.report.result import Column, Result, Row, Table
from relicli.report.rounding import counted

_MOST_NAMED = 3
_SHORTFALLS = {Verdict.ADJUST: "not met", Verdict.CONTINUE: "more evidence is needed"}
GATE_NOTE = (
    "A gate that needs every item to pass keeps the stated risk. A list of those that passed "
    "does not: the more items there are, the likelier that one passed by luck."
)


class Item(NamedTuple):
    """One answer among many. It pickles whole, so another process may make it."""

    result: Result  # named after the item, and with its times in the unit that was asked for
    columns: list[Column]  # keyed by their labels, and with no function of their own
    lines: list[Row]  # the text under those columns, for each row
    figures: dict[str, str]  # their labels, by the keys of the rows

    @classmethod
    def of(cls, name: str, result: Result, **added: object) -> "Item":
        """`added` are further fields for each of its rows."""
        brief = [column for column in result.brief if column.key != VERDICT_COLUMN.key]
        shown, cells = Table(brief, result.rows, blank="").cells()
        lines = [
            {"item": name, "verdict": row.get("verdict")}
            | {column.label: text for column, text in zip(shown, texts, strict=True) if text}
            for row, texts in zip(result.rows, cells, strict=True)
        ]
        rows = [{"item": name, **row, **added} for row in result.in_time_unit().rows]
        columns = [Column(column.label, column.label, is_text=column.is_text) for column in brief]
        return cls(
            replace(result, name=name, rows=rows, times=()),
            columns,
            lines,
            {c.key: c.label for c in brief},
        )


def listed(names: Sequence[str], between: str = ", ") -> str:
    more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
    return f"{between.join(names[:_MOST_NAMED])}{more}"


def sentence(verdicts: Mapping[str, Verdict | None], noun: str = "item") -> str:
    """For the whole, from each item's verdict by its name. Some of them must have one."""
    counts = Counter(verdicts.values())
    judged, met = len(verdicts) - counts[None], counts[Verdict.ACCEPT]
    meet = "meets its" if 1 in (met, judged) else "meet their"
    text = f"{met} of {counted(judged, noun)} {meet} requirement"
    for verdict, shortfall in _SHORTFALLS.items():
        if names := [name for name, own in verdicts.items() if own is verdict]:
            text += f"; {shortfall}: {listed(names)}"
    unjudged = [name for name, own in verdicts.items() if own is None]
    return f"{text}; with no requirement: {listed(unjudged)}." if unjudged else f"{text}."


def worst_first(result: Result) -> tuple[int, float]:
    """A key to sort by. Of solved values, the worst leaves the least room."""
    gravity, row = list(Verdict).index(result.outcome) if result.outcome else -1, result.rows[0]
    if row.get("solved") is not None:
        return -gravity, -row["solved"] if row["solved_to"] is None else row["solved_to"]
    return -gravity, result.judged.margin if result.judged and "solved" not in row else math.inf


def combined(
    items: Sequence[Item], heading: str, noun: str, charts: Callable[[], list[Chart]]
) -> Result:
    """`heading` stands over the names of the items, each of which is a `noun`."""
    results = [item.result for item in items]
    ranked = sorted(results, key=worst_first)
    told = next((result for result in ranked if result.judged), ranked[0])
    keys = dict.fromkeys(key for result in (told, *results) for row in result.rows for key in row)
    columns = {column.key: column for item in items for column in item.columns}
    verdict = worst(result.verdict for result in results)
    on_samples = verdict and results[1:] and any("confidence" in r.inputs for r in results)
    return replace(
        told,
        rows=[keys | row for result in results for row in result.rows],
        answer=_answer(ranked, noun),
        verdict=verdict,
        notes=[*_once(ranked), *[GATE_NOTE] * bool(on_samples)],
        warnings=_located(results),
        name=None,
        inputs={
            key: value
            for key, value in told.inputs.items()
            if all(result.inputs.get(key, value) == value for result in results)
        },
        evidence=list({repr(read): read for r in results for read in r.evidence}.values()),
        tables=[
            Table(
                [Column("item", heading, is_text=True), *columns.values(), VERDICT_COLUMN],
                [line for item in items for line in item.lines],
            )
        ],
        charts=charts,
        items=[replace(result, given=list, tables=()) for result in results],
        is_out_of_reach=any(result.is_out_of_reach for result in results),
    )


def _unanswered(results: list[Result]) -> list[str]:
    """The names of the groups that had too little data."""
    return [str(result.name) for result in results if result.rows[0].get("unanswered")]


def _answer(ranked: list[Result], noun: str) -> str:
    if any(result.verdict for result in ranked):
        return sentence({str(result.name): result.verdict for result in ranked}, noun)
    lacking = _unanswered(ranked)
    text = f"{len(ranked) - len(lacking)} of " if lacking else ""
    text += f"{counted(len(ranked), noun)} answered"
    text += f"; too little data: {listed(lacking)}." if lacking else "."
    if hopeless := [str(result.name) for result in ranked if result.is_out_of_reach]:
        return f"{text} No value meets the requirement for {listed(hopeless)}."
    first = ranked[0]
    if first.rows[0].get("solved") is not None:
        return f"{text} The worst is {first.name}: t{first.answer[1:]}"
    if first.judged and first.judged.required is None:
        figure = f"{first.judged.label} {first.judged.text(first.clock)}"
        return f"{text} The worst is {first.name} ({figure})."
    return text


def _once(results: list[Result]) -> list[str]:
    """Each note, with the items that it is for. Of many that differ in figures, a few are given."""
    alike: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for result in results:
        for text in dict.fromkeys((*result.caveats, *result.notes)):
            alike[re.sub(r"[0-9][0-9.,e+-]*", "", text)][text].append(str(result.name))
    answered = len(results) - len(_unanswered(results))
    notes: list[str] = []
    for texts in alike.values():
        shown = list(texts.items())[: _MOST_NAMED if len(texts) <= _MOST_NAMED else 1]
        is_for_all = (
            len(texts) == 1
            and len(shown[0][1]) == answered
            and shown[0][0] not in (r.answer for r in results)
        )
        notes += (text if is_for_all else f"{listed(names)}: {text}" for text, names in shown)
        if rest := sum(map(len, texts.values())) - sum(len(names) for _, names in shown):
            notes[-1] += f" Likewise for {rest:,} more, each with its own figures."
    return notes


def _located(results: list[Result]) -> list[str]:
    """Each warning once, with the items that drew it unless all did."""
    drawn: dict[str, dict[str, None]] = defaultdict(dict)
    for result in results:
        for text in result.warnings:
            drawn[text][str(result.name)] = None
    answered = len(results) - len(_unanswered(results))
    return [
        text if len(names) >= answered else f"{listed(list(names))}: {text}"
        for text, names in drawn.items()
    ]
