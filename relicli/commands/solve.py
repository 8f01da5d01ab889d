"""--solve: the value of one input at which the verdict turns. It knows no question by name."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from decimal import Decimal

from relicli import progress
from relicli.commands.asking import Asking, with_inputs
from relicli.commands.shared_fields import REQUIRE, SOLVE
from relicli.commands.unknown import Unknown, find_unknown
from relicli.core.turning import Search, Stretch
from relicli.core.verdict import Verdict
from relicli.errors import InputError
from relicli.report.chart import Chart, Line, Mark
from relicli.report.result import Column, Judged, Result

_LEAST_MARGIN = 1e-300
_POINTS, _AROUND = 17, 1.2  # of the plot, and how far it reaches beyond the turns on the scale
_NEW_PLAN = (
    "That is the size of a new plan which allows as many failures: under a fixed plan, more "
    "testing does not outweigh a failure."
)


def answer(asking: Asking) -> Result:
    named = asking.nodes[SOLVE.name]
    unknown, start, first = find_unknown(asking.without(SOLVE), named)
    if not (first.verdict and first.judged):
        require = named.source.spell(REQUIRE.name)
        raise named.error(
            "finds where a verdict turns, and this question gives none; leave it out"
            if REQUIRE.name in asking.nodes
            else f"needs a requirement to meet; add {require}, such as 95%"
        )
    with progress.steps("answers") as step:
        solution = _Solution(unknown, start, first, step)
    return with_inputs(solution.result(), solve=unknown.name)


class _Solution:
    """Making one runs the search."""

    def __init__(self, unknown: Unknown, start: Decimal, first: Result, step: Callable[[], None]):
        self._unknown, self._start, self._step = unknown, start, step
        self._judgements, self._clock = {start: first}, first.clock
        self._search = Search(self._margin, unknown.scale, start)
        found = self._search.stretch(unknown.landmarks())
        self._is_out_of_reach, self._stretch = found is None, found or Stretch(None, None)
        self._ends = [end for end in self._stretch if end is not None]
        # The ends as they are printed, each of which has itself been accepted.
        digits = 4 if unknown.scale.kind == "share" else 6
        self._least, self._most = (
            "" if end is None else unknown.text(self._search.short(end, digits, up=up))
            for end, up in zip(self._stretch, (True, False), strict=True)
        )

    def _margin(self, value: Decimal) -> float | None:
        if value not in self._judgements:
            try:
                self._judgements[value] = self._unknown.judgement(value)
            except InputError:
                return None
            self._step()
        gap = self._judged(value).margin
        is_accepted = self._judgements[value].verdict is Verdict.ACCEPT
        return max(gap, _LEAST_MARGIN) if is_accepted else min(gap, -_LEAST_MARGIN)

    def _judged(self, value: Decimal) -> Judged:
        judged = self._judgements[value].judged
        assert judged
        return judged

    @property
    def _best(self) -> Decimal:
        return max(self._search.trials, key=lambda trial: trial.margin).value

    @property
    def _value(self) -> Decimal:
        """The value that the row is for. Of two turns, the nearer to one that was given."""
        place, is_given = self._unknown.scale.place, self._unknown.slot.node is not None
        if not is_given:
            return self._ends[-1] if self._ends else self._best
        return min(self._ends or [self._start], key=lambda x: abs(place(x) - place(self._start)))

    def result(self) -> Result:
        unknown, value = self._unknown, self._value
        if unknown.slot.node and not self._ends:  # a refusal of the given value must not be lost
            unknown.asking.judgement(unknown.asking.given)
        given = unknown.given(value)
        ordinary = unknown.asking.answer(given)
        keys, values = (
            ("solved", "solved_from", "solved_to"),
            (value if self._ends else None, *self._stretch),
        )
        solved = {
            key: x if x is None else unknown.plain(x) for key, x in zip(keys, values, strict=True)
        }
        rivals = sorted(unknown.asking.nodes.keys() - given.mapping("").keys())
        lacking = "no value" if self._is_out_of_reach else "any"
        caveats, label = list(self._caveats(ordinary)), unknown.name.replace("_", " ")
        return replace(
            ordinary,
            rows=[{**row, **solved, "verdict": None} for row in ordinary.rows],
            answer=" ".join([self._turn() if self._ends else self._no_turn(), *caveats]),
            caveats=caveats,
            verdict=None,
            is_out_of_reach=self._is_out_of_reach,
            notes=[*ordinary.notes, *(f"The {key} that was given is set aside." for key in rivals)],
            # A solved value cannot have been mistyped.
            warnings=[
                text
                for text in ordinary.warnings
                if not (self._ends and text.startswith(f"{unknown.node.place}:"))
            ],
            given=lambda: [
                line for line in ordinary.given() if not (self._ends and line[0].lower() == label)
            ],
            tables=[
                table._replace(columns=[c for c in table.columns if c.key != "verdict"])
                for table in ordinary.tables
            ],
            times=[*ordinary.times, *(keys if unknown.is_time else ())],
            brief=[
                Column("solved", unknown.name, lambda _: self._span, True, lacking),
                *(column for column in ordinary.brief if column.key == self._judged(value).field),
            ],
            charts=lambda: [self._chart()],
        )

    @property
    def _span(self) -> str:
        if self._search.is_erratic or (self._least and self._most):
            between = " and " if self._search.is_erratic else " to "
            return between.join(dict.fromkeys(filter(None, (self._least, self._most))))
        return f"{self._least} or more" if self._least else f"at most {self._most}"

    def _turn(self) -> str:
        unknown = self._unknown
        if self._search.is_erratic:
            where = f"where {unknown.spelt} is {self._span}, at which the verdict turns"
        elif unknown.counts_things:
            where = f"with {self._span} {unknown.name[: -1 if self._span == 'at most 1' else None]}"
        elif not unknown.noun:
            where = f"where {unknown.spelt} is {self._span}"
        elif self._least:
            where = f"with {unknown.noun} of {self._span}"
        else:
            where = f"up to {unknown.noun} of {self._most}"
        return f"The requirement is met {where}."

    def _no_turn(self) -> str:
        unknown, trials, judged = self._unknown, self._search.trials, self._judged(self._best)
        shown = f"the {judged.label} is {judged.text(self._clock)}"
        which = "No" if self._is_out_of_reach else "Every"
        tried = f"{which} value of {unknown.name} that was tried"
        if len({trial.margin for trial in trials}) == 1:
            same = [s.name for s in unknown.others() if s.path[-1] == unknown.slot.path[-1]]
            instead = (
                f" Parts that give their own do not take it: try {same[0]}."
                if same and not unknown.slot.path[1:]
                else ""
            )
            return f"{tried} meets the requirement, and none changed the figure: {shown}.{instead}"
        least, best, most = (
            unknown.text(unknown.scale.rounded(value, 2, up=value == trials[0].value))
            for value in (trials[0].value, self._best, trials[-1].value)
        )
        text = f"{tried}, from {least} to {most}, meets the requirement."
        if not self._is_out_of_reach:
            return text
        required = judged.text(self._clock, required=True)
        return f"{text} At best, near {best}, {shown}, and {required} is required."

    def _caveats(self, ordinary: Result) -> Iterator[str]:
        if self._search.is_erratic:
            yield (
                f"The {self._judged(self._start).label} rises and falls as that input grows, so "
                "nothing is claimed for the values that were not tried."
            )
        if self._least and _adds_to_failures(self._unknown, ordinary):
            yield _NEW_PLAN
        yield from ordinary.caveats

    def _values_to_draw(self) -> list[Decimal]:
        scale, around = self._unknown.scale, self._ends or [self._value]
        first, last = scale.place(around[0]) - _AROUND, scale.place(around[-1]) + _AROUND
        for n in range(_POINTS):
            self._search.ask(scale.value(first + n * (last - first) / (_POINTS - 1)))
        asked = (trial.value for trial in self._search.trials)
        return [value for value in asked if first - 0.3 <= scale.place(value) <= last + 0.3]

    def _chart(self) -> Chart:
        unknown, judged, values = self._unknown, self._judged(self._value), self._values_to_draw()
        x = list(map(unknown.plain, values))
        figure = Line(judged.label, x, [float(self._judged(value).value) for value in values])
        required = [float(self._judged(value).required or 0) for value in values]
        is_level = len(set(required)) == 1
        share_scale = "log" if judged.is_ceiling else "nines"
        chart = Chart(
            f"The {judged.label} against {unknown.name}",
            unknown.name if unknown.is_time else unknown.label,
            judged.label,
            [figure] if is_level else [figure, Line("required", x, required, dashed=True)],
            [
                Mark("solved", unknown.plain(end), float(self._judged(end).value))
                for end in self._ends
            ],
            levels=[("required", required[0])] if is_level else [],
            x_scale=unknown.axis(values),
            y_scale=share_scale if judged.measure == "share" else "linear",
        )
        chart = chart.with_time_up(self._clock) if judged.measure == "time" else chart
        return chart.with_time_across(self._clock) if unknown.is_time else chart


def _adds_to_failures(unknown: Unknown, result: Result) -> bool:
    """Whether the unknown is an amount of testing that has seen failures, under a fixed plan."""
    beside = unknown.slot.beside.get("failures")
    is_top = len(unknown.slot.path) == 1
    has_failed = beside.text().strip("0") if beside else is_top and result.rows[0].get("failures")
    is_amount = unknown.is_time or unknown.scale.kind == "count"
    return bool(has_failed) and is_amount and result.inputs.get("plan", "fixed") == "fixed"
