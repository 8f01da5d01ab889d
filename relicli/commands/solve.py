"""--solve: the value of one input at which the verdict turns. It knows no question by name."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from functools import partial

from relicli import progress
from relicli.commands.asking import Asking, with_inputs
from relicli.commands.shared_fields import REQUIRE, SOLVE
from relicli.commands.unknown import Unknown, first_answer
from relicli.core.turning import Search, Stretch
from relicli.core.verdict import Verdict
from relicli.errors import InputError
from relicli.report.chart import Chart, Line, Mark
from relicli.report.result import Column, Judged, Result

_LEAST_MARGIN = 1e-300
_POINTS, _AROUND = 17, 1.2  # of the plot, and how far it reaches beyond the turns on the scale


def answer(asking: Asking) -> Result:
    named = asking.nodes[SOLVE.name]
    unknown, start, first = first_answer(asking.without(SOLVE), named)
    if not (first.verdict and first.judged):
        raise named.error(
            f"needs a requirement to meet; add {named.source.spell(REQUIRE.name)}, such as 95%"
        )
    results = {start: first}

    def margin(value: Decimal) -> float | None:
        try:
            result = results[value] = results.get(value) or unknown.answer(value)
        except InputError:
            return None
        step()
        gap = result.judged.margin if result.judged else 0
        is_accepted = result.verdict is Verdict.ACCEPT
        return max(gap, _LEAST_MARGIN) if is_accepted else min(gap, -_LEAST_MARGIN)

    with progress.steps("answers") as step:
        search = Search(margin, unknown.scale, start)
        stretch = search.stretch()
        ends = [end for end in stretch or () if end is not None]
        short = _shortened(search, stretch or Stretch(None, None))
    if not ends:
        best = max(search.trials, key=lambda trial: trial.margin).value
        at = start if unknown.slot.node else best
        sentence = _no_turn(unknown, search, results[best], best)
    else:
        # Of two turns, the one nearer to a value that was given; otherwise the higher.
        nearer = min(
            ends, key=lambda end: abs(unknown.scale.place(end) - unknown.scale.place(start))
        )
        at = nearer if unknown.slot.node else ends[-1]
        sentence = _turn(unknown, short, results[at])
    result = results[at]
    least, most = (None if end is None else unknown.plain(end) for end in stretch or (None, None))
    solved = {
        "solved": unknown.plain(at) if ends else None,
        "solved_from": least,
        "solved_to": most,
    }
    shown = Column(
        "solved",
        unknown.name,
        lambda _: _range(unknown, short),
        True,
        "none" if stretch is None else "any",
    )
    judged_by = [
        column for column in result.brief if result.judged and column.key == result.judged.field
    ]
    result = replace(
        result,
        rows=[{**row, **solved, "verdict": None} for row in result.rows],
        answer=sentence,
        verdict=None,
        is_out_of_reach=stretch is None,
        # No solved value can have been mistyped.
        warnings=[
            text for text in result.warnings if not text.startswith(unknown.node.place + ":")
        ],
        times=[*result.times, *(solved if unknown.is_time else ())],
        brief=[shown, *judged_by],
        charts=partial(_charts, unknown, search, results, ends or [at], bool(ends)),
    )
    return with_inputs(result, solve=unknown.name)


def _shortened(search: Search, stretch: Stretch) -> Stretch:
    """The ends as they are printed, each of which has been asked about and accepted."""
    digits = 4 if search.scale.kind == "share" else 6
    least, most = (
        None if end is None else search.short(end, digits, up=up)
        for end, up in zip(stretch, (True, False), strict=True)
    )
    return Stretch(least, most)


def _range(unknown: Unknown, stretch: Stretch) -> str:
    least, most = (None if end is None else unknown.text(end) for end in stretch)
    if least and most:
        return least if least == most else f"{least} to {most}"
    return f"{least} or more" if least else f"at most {most}"


def _turn(unknown: Unknown, stretch: Stretch, result: Result) -> str:
    span, is_ceiling = _range(unknown, stretch), stretch.least is None
    if unknown.counts_things:
        text = f"The requirement is met with {span} {unknown.name}."
    elif not unknown.noun:
        text = f"The requirement is met where {unknown.name} is {span}."
    elif is_ceiling:
        text = f"The requirement is met up to {unknown.noun} of {span.removeprefix('at most ')}."
    else:
        text = f"The requirement is met with {unknown.noun} of {span}."
    if stretch.least is not None and _adds_to_failures(unknown, result):
        text += (
            " That is the size of a new plan which allows as many failures: under a fixed plan, "
            "more testing does not outweigh a failure."
        )
    return text


def _adds_to_failures(unknown: Unknown, result: Result) -> bool:
    """Whether the unknown is an amount of testing that has seen failures, under a fixed plan."""
    beside = unknown.slot.beside.get("failures")
    is_top = len(unknown.slot.path) == 1
    has_failed = beside.text().strip("0") if beside else is_top and result.rows[0].get("failures")
    is_amount = unknown.is_time or unknown.scale.kind == "count"
    return bool(has_failed) and is_amount and result.inputs.get("plan", "fixed") == "fixed"


def _no_turn(unknown: Unknown, search: Search, best: Result, best_value: Decimal) -> str:
    trials, judged = search.trials, _judged(best)
    ends = (
        search.scale.rounded(trial.value, 2, up=up)
        for trial, up in ((trials[0], True), (trials[-1], False))
    )
    span = " to ".join(dict.fromkeys(map(unknown.text, ends)))
    shown = f"the {judged.label} is {judged.text(best.clock)}"
    which = "Every" if trials[0].is_accepted else "No"
    text = f"{which} value of {unknown.name} that was tried, {span}, meets the requirement"
    if len({trial.margin for trial in trials}) == 1:
        return f"{text}: whatever it is, {shown}."
    if trials[0].is_accepted:
        return f"{text}."
    near = unknown.text(search.scale.rounded(best_value, 3))
    required = judged.text(best.clock, required=True)
    return f"{text}. At best, at {near}, {shown}, and {required} is required."


def _judged(result: Result) -> Judged:
    assert result.judged
    return result.judged


def _curve(search: Search, around: list[Decimal]) -> Iterator[Decimal]:
    places = [search.scale.place(value) for value in around]
    first, last = places[0] - _AROUND, places[-1] + _AROUND
    for n in range(_POINTS):
        search.ask(search.scale.value(first + n * (last - first) / (_POINTS - 1)))
    asked = (trial.value for trial in search.trials)
    return (value for value in asked if first - 0.3 <= search.scale.place(value) <= last + 0.3)


def _charts(
    unknown: Unknown,
    search: Search,
    results: dict[Decimal, Result],
    around: list[Decimal],
    is_solved: bool,
) -> list[Chart]:
    values = list(_curve(search, around))
    figures = {value: _judged(results[value]) for value in values}
    judged, clock = figures[around[0]], results[around[0]].clock
    x = [float(unknown.plain(value)) for value in values]
    lines = [Line(judged.label, x, [float(each.value) for each in figures.values()])]
    required = [float(each.required or 0) for each in figures.values()]
    is_level = len(set(required)) == 1
    share_scale = "log" if judged.is_ceiling else "nines"
    chart = Chart(
        f"The {judged.label} against {unknown.name}",
        unknown.name if unknown.is_time else unknown.label,
        judged.label,
        lines if is_level else [*lines, Line("required", x, required, dashed=True)],
        [
            Mark("solved", float(unknown.plain(value)), float(figures[value].value))
            for value in (around if is_solved else ())
        ],
        levels=[("required", required[0])] if is_level else [],
        x_scale=unknown.axis(values),
        y_scale=share_scale if judged.measure == "share" else "linear",
    )
    chart = chart.with_time_up(clock) if judged.measure == "time" else chart
    return [chart.with_time_across(clock) if unknown.is_time else chart]
