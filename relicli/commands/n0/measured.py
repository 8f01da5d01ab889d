"""A variables plan: measure so many values, whose mean must be k deviations inside the limit."""

from collections.abc import Sequence
from decimal import Decimal
from functools import partial
from typing import Self, TypedDict

from relicli.commands.n0.goals import GOOD, PRODUCER_RISK, TARGETS, read_goals, reliabilities
from relicli.commands.n0.life_test import UNITS
from relicli.commands.n0.plan import FIX_THE_PLAN, rounded_up
from relicli.commands.phrases import at_confidence, for_first
from relicli.commands.question import Question, frozen
from relicli.commands.shared_fields import CONFIDENCES, CONSUMER_RISKS
from relicli.core.demonstration.fixed import Goal
from relicli.core.precision import complement, float_down
from relicli.inputs import kinds
from relicli.inputs.fields import Field, Values
from relicli.inputs.lists import list_of
from relicli.report.chart import MOST_LINES, Chart, Line, Mark
from relicli.report.result import Column, Result, Table
from relicli.report.rounding import UP, as_typed, counted, figure, percent, percent_up

MEASURED = Field("measured", kinds.FLAG, "Each test measures a value: plan the tolerance factor k.")
SIZES = UNITS.of_kind(list_of(kinds.count(2, 10**9)))
_USUAL_SIZES = (5, 10, 20, 30, 50, 100)
_MOST_ROWS = 1000  # each takes a search of its own


class MeasuredPlanRow(TypedDict):
    reliability: float
    confidence: float
    tests: int
    k_factor: float
    consumer_risk: float
    producer_risk: float | None


@frozen
class MeasuredPlan(Question):
    plans: Sequence[tuple[Goal, int | None]]  # with two risks, the size is to be found

    title = "Measured values against a limit (tolerance factor)"
    asked_by = (MEASURED,)
    fields = (MEASURED, SIZES, *TARGETS, CONFIDENCES, CONSUMER_RISKS, GOOD, PRODUCER_RISK)

    @classmethod
    def read(cls, values: Values) -> Self:
        values.forbid(PRODUCER_RISK, (SIZES,), "the plan that keeps both risks finds the number")
        goals = read_goals(values, reliabilities(values), failures=[0])
        sizes = [None] if PRODUCER_RISK in values else values.get(SIZES) or _USUAL_SIZES
        if (rows := len(goals) * len(sizes)) > _MOST_ROWS:
            raise values.place(MEASURED).error(
                f"the lists make {rows:,} rows, over the limit of {_MOST_ROWS:,}; shorten one"
            )
        return cls([(goal, size) for goal in goals for size in sizes])

    def answer(self) -> Result[MeasuredPlanRow]:
        rows, goal = [_row(*plan) for plan in self.plans], self.plans[0][0]
        first, risk = rows[0], partial(figure, rounding=UP, digits=4)
        sentence = (
            f"Measure {counted(first['tests'], 'value')}. If their mean is at least "
            f"{rounded_up(first['k_factor'])} standard deviations inside the limit, that shows "
            f"{percent(goal.target)} of a normal distribution to be within it, "
            f"{at_confidence(goal.risk)}."
        )
        columns = [
            Column("reliability", "reliability", as_typed),
            Column("confidence", "confidence", percent),
            Column("tests", "values"),
            Column("k_factor", "k factor", rounded_up),
            Column("consumer_risk", "consumer's risk", risk),
            Column("producer_risk", "producer's risk", risk),
        ]
        return Result(
            rows,
            for_first(sentence, rows),
            notes=_notes(goal, first),
            tables=[Table(columns, rows)],
            charts=lambda: [_operating_characteristic(goal, rows[:MOST_LINES])],
        )


def _row(goal: Goal, size: int | None) -> MeasuredPlanRow:
    from relicli.core.measured import tolerance  # needs NumPy and SciPy

    if size is None:
        assert goal.good
        assert goal.producer_risk
        size = tolerance.two_risk_size(goal.target, goal.good, goal.risk, goal.producer_risk)
    k = tolerance.k_factor(size, goal.target, goal.risk)
    at_good = tolerance.chances(size, k, tolerance.score(goal.good)) if goal.good else None
    return {
        "reliability": float_down(goal.target),
        "confidence": float_down(complement(goal.risk)),
        "tests": size,
        "k_factor": k,
        "consumer_risk": float(goal.risk),  # the factor spends all of it
        "producer_risk": at_good[1] if at_good else None,
    }


def _notes(goal: Goal, row: MeasuredPlanRow) -> list[str]:
    found = [
        "Assumes independent values from a normal distribution, which so few values cannot "
        "confirm. The standard deviation is the sample's own (divisor n-1).",
        "The plan is for one limit. For two, halve the share that may be outside and the risk, "
        "and hold the mean that far inside each.",
    ]
    if goal.good:
        found.append(
            f"The producer's risk is the chance of rejecting a process with {percent(goal.good)} "
            f"within the limit: {percent_up(row['producer_risk'] or 0)}."
        )
    return [*found, FIX_THE_PLAN]


def _operating_characteristic(goal: Goal, rows: Sequence[MeasuredPlanRow]) -> Chart:
    from scipy.special import ndtr

    from relicli.core.measured.tolerance import chances, score

    def curve(row: MeasuredPlanRow) -> Line:
        size, k = row["tests"], row["k_factor"]
        spread = (1 / size + k * k / (2 * size)) ** 0.5  # of the margin, roughly
        target = score(Decimal(repr(row["reliability"])))
        scores = sorted({target, *(min(target + 3, k + spread * i / 10) for i in range(-30, 31))})
        label = f"{counted(size, 'value')}, k {figure(k, UP, 4)}"
        return Line(label, list(ndtr(scores)), [chances(size, k, z)[0] for z in scores])

    return Chart(
        "Operating characteristic",
        "true share within the limit",
        "chance that the plan accepts",
        [curve(row) for row in rows],
        [
            Mark("good value", float(goal.good), 1 - (row["producer_risk"] or 0))
            for row in rows
            if goal.good
        ],
        levels=[("consumer's risk", float(goal.risk))],
        vertical_lines=[("target", float(goal.target))],
        x_scale="nines",
        y_range=(0, 1.02),
    )
