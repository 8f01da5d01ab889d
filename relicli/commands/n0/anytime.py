"""What it takes to be accepted when the evidence may be judged at any time."""

from dataclasses import replace
from functools import partial
from typing import Any, Self

from relicli.commands.n0.goals import FAILURES, PLAN, TARGETS
from relicli.commands.n0.mtbf import MTBF, MtbfTest
from relicli.commands.n0.plan import DemonstrationPlan, Design, PlanRow, allowing, rounded_up
from relicli.commands.n0.rate import RATE, RateTest
from relicli.commands.n0.success_run import SuccessRun
from relicli.commands.phrases import acceleration_notes, for_first
from relicli.commands.question import Question, choose, frozen, is_given_as
from relicli.commands.shared_fields import ACCELERATION, CONFIDENCES, CONSUMER_RISKS
from relicli.core.demonstration.anytime import anytime_plan
from relicli.inputs.fields import Field, Values
from relicli.report.chart import MOST_LINES, Chart, Line
from relicli.report.result import Column, Result, Table
from relicli.report.rounding import UP, counted, percent

_PLAN = replace(PLAN, help="With anytime, the evidence may be judged again and again as it grows.")


class AnytimeRow(PlanRow):
    fixed_length: float


@frozen
class AnytimePlan(Question):
    fixed: DemonstrationPlan

    title = "Evidence that keeps growing"
    asked_by = (_PLAN,)
    fields = (*TARGETS, MTBF, RATE, CONFIDENCES, CONSUMER_RISKS, FAILURES, _PLAN, ACCELERATION)

    @classmethod
    def asking(cls, values: Values) -> Field[Any] | None:
        return PLAN if is_given_as("anytime", PLAN, values) else None

    @classmethod
    def read(cls, values: Values) -> Self:
        return cls(choose((SuccessRun, MtbfTest, RateTest), values).read(values))

    @property
    def _length(self) -> Column:
        if self.fixed.solves_for_time:
            return Column("test_time", self.fixed.clock.label("test time"), rounded_up)
        return Column("tests", "tests")

    def answer(self) -> Result[AnytimeRow]:
        plan = replace(self.fixed, rule=lambda g, item, _: anytime_plan(item, g.failures, g.risk))
        rows = [self._row(plan, plan.design(goal)) for goal in plan.goals]
        goal, first = plan.goals[0], rows[0]
        if plan.solves_for_time:
            length = f"{plan.clock.time(first['test_time'] or 0, UP)} of testing"
        else:
            length = counted(first["tests"] or 0, "test")
        columns = [
            plan.measure.column,
            Column("confidence", "confidence", percent),
            Column("failures", "failures so far"),
            self._length,
            self._length._replace(key="fixed_length", label="for the fixed plan"),
        ]
        return Result(
            rows,
            for_first(f"It takes {length} with {allowing(first)} {plan.purpose()}.", rows),
            notes=[
                "Judge the evidence as often as you like, and go on after a failure: the chance of "
                f"ever accepting equipment no better than {plan.measure.said(goal.target)} is "
                f"{percent(goal.risk)} at most.",
                *plan.assumptions(),
                *acceleration_notes(plan.acceleration),
                "Count every test since the equipment last changed: dropping some voids the "
                "confidence.",
            ],
            tables=[Table(columns, rows)],
            charts=partial(self._charts, plan),
        )

    def _row(self, plan: DemonstrationPlan, design: Design) -> AnytimeRow:
        """The risk is that of the whole plan, whichever of its rows ends the testing."""
        risk, fixed = float(design.goal.risk), self._size(self.fixed.design(design.goal))
        return {**plan.row(design), "consumer_risk": risk, "fixed_length": fixed}

    def _size(self, design: Design) -> float:
        return design.size["test_time" if self.fixed.solves_for_time else "tests"] or 0

    def _charts(self, anytime: DemonstrationPlan) -> list[Chart]:
        most = max(MOST_LINES, *(goal.failures for goal in anytime.goals))
        counts = range(0, most + 1, 1 + most // 40)
        goals = [anytime.goals[0]._replace(failures=count) for count in counts]
        lines = [
            Line(name, counts, [self._size(plan.design(goal)) for goal in goals])
            for name, plan in (("anytime", anytime), ("fixed", self.fixed))
        ]
        title = f"What it takes {anytime.purpose()}"
        return [Chart(title, "failures so far", self._length.label, lines, x_scale="count")]
