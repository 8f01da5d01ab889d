"""A variables plan: measure so many values, whose mean must be k deviations inside the limit."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Self, TypedDict

from relicli.commands.n0.goals import GOOD, PRODUCER_RISK, TARGETS, UNITS, read_goals, reliabilities
from relicli.commands.n0.plan import FIX_THE_PLAN, RISK_COLUMNS, rounded_up
from relicli.commands.phrases import at_confidence, for_first
from relicli.commands.question import Question, frozen
from relicli.commands.shared_fields import CONFIDENCES, CONSUMER_RISKS
from relicli.core.demonstration.fixed import Goal
from relicli.core.precision import complement, float_down
from relicli.inputs import kinds
from relicli.inputs.fields import Field, Values
from relicli.inputs.lists import list_of
from relicli.report.result import Column, Result, Table
from relicli.report.rounding import as_typed, counted, percent, percent_up

if TYPE_CHECKING:
    from relicli.report.chart import Chart


MEASURED = Field("measured", kinds.FLAG, "Each test measures a value: plan the tolerance factor k.")
TWO_SIDED = Field("two_sided", kinds.FLAG, "The factor of a tolerance interval, for two limits.")
SIZES = UNITS.of_kind(list_of(kinds.count(2, 10**9)))
_RISKS = (CONFIDENCES, CONSUMER_RISKS, GOOD, PRODUCER_RISK)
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
    sides: int

    title = "Measured values against limits (tolerance factor)"
    example = "relicli n0 -R 95% -C 95% --measured --tests 10,30 --two-sided"
    asked_by = (MEASURED,)
    fields = (MEASURED, TWO_SIDED, SIZES, *TARGETS, *_RISKS)

    @classmethod
    def read(cls, values: Values) -> Self:
        values.forbid(PRODUCER_RISK, (SIZES,), "the plan that keeps both risks finds the number")
        goals = read_goals(values, reliabilities(values), failures=[0])
        sizes = [None] if PRODUCER_RISK in values else values.get(SIZES) or _USUAL_SIZES
        if (rows := len(goals) * len(sizes)) > _MOST_ROWS:
            raise values.place(MEASURED).error(
                f"the lists make {rows:,} rows, over the limit of {_MOST_ROWS:,}; shorten one"
            )
        return cls([(goal, size) for goal in goals for size in sizes], 1 + values.has(TWO_SIDED))

    def answer(self) -> Result[MeasuredPlanRow]:
        rows, goal = [_row(*plan, self.sides) for plan in self.plans], self.plans[0][0]
        first = rows[0]
        limit, it = ("the limit", "it") if self.sides == 1 else ("both limits", "them")
        sentence = (
            f"Measure {counted(first['tests'], 'value')}. If their mean is at least "
            f"{rounded_up(first['k_factor'])} standard deviations inside {limit}, that shows "
            f"{percent(goal.target)} of a normal distribution to be within {it}, "
            f"{at_confidence(goal.risk)}."
        )
        columns = [
            Column("reliability", "reliability", as_typed),
            Column("confidence", "confidence", percent),
            Column("tests", "values"),
            Column("k_factor", "k factor", rounded_up),
            *RISK_COLUMNS,
        ]
        return Result(
            rows,
            for_first(sentence, rows),
            notes=_notes(goal, first, self.sides),
            brief=columns[2:4],
            tables=[Table(columns, rows)],
            charts=partial(self._charts, rows),
        )

    def _charts(self, rows: Sequence[MeasuredPlanRow]) -> "list[Chart]":
        from relicli.commands.n0.measured_chart import operating_characteristic  # needs NumPy

        return [operating_characteristic(self.plans[0][0], rows, self.sides)]


def _row(goal: Goal, size: int | None, sides: int) -> MeasuredPlanRow:
    from relicli.core.measured import tolerance  # needs NumPy and SciPy

    if size is None:
        assert goal.good
        assert goal.producer_risk
        size = tolerance.two_risk_size(goal.target, goal.good, goal.risk, goal.producer_risk, sides)
    k = tolerance.k_factor(size, goal.target, goal.risk, sides)
    at_good = goal.good and tolerance.chances(
        size, k, tolerance.limit_score(goal.good, sides), sides
    )
    return {
        "reliability": float_down(goal.target),
        "confidence": float_down(complement(goal.risk)),
        "tests": size,
        "k_factor": k,
        "consumer_risk": float(goal.risk),  # the factor is the least that keeps it
        "producer_risk": at_good[1] if at_good else None,
    }


def _notes(goal: Goal, row: MeasuredPlanRow, sides: int) -> list[str]:
    found = [
        "Assumes independent values from a normal distribution, which so few values cannot "
        "confirm. The standard deviation is the sample's own (divisor n-1).",
        "The factor is one-sided: it is for one limit."
        if sides == 1
        else "The factor is the exact two-sided one.",
    ]
    if goal.good:
        within = "within the limit" if sides == 1 else "within the limits, and centred between them"
        found.append(
            f"The producer's risk is the chance of rejecting a process with {percent(goal.good)} "
            f"{within}: {percent_up(row['producer_risk'] or 0)}."
        )
    return [*found, FIX_THE_PLAN]
