"""The sequential probability ratio test (SPRT): a plan for both risks that may stop early."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import TYPE_CHECKING, NamedTuple, Self, TypedDict, cast

from relicli.commands.n0.goals import GOOD, PRODUCER_RISK, SERIES
from relicli.commands.n0.life_test import UNITS
from relicli.commands.n0.lognormal import LognormalTest
from relicli.commands.n0.mean_life import MeanLifeTest
from relicli.commands.n0.mtbf import MtbfTest
from relicli.commands.n0.plan import DemonstrationPlan, Design, PlanRow
from relicli.commands.n0.rate import RateTest
from relicli.commands.n0.success_run import SuccessRun
from relicli.commands.n0.weibull import WeibullTest
from relicli.commands.phrases import for_first
from relicli.commands.question import Question, choose, fields_of, frozen
from relicli.core.demonstration.fixed import ConstantRate, Goal, PassFail, Plan, fixed_plan
from relicli.core.precision import float_up
from relicli.inputs import kinds
from relicli.inputs.fields import Field, Values
from relicli.report.chart import Chart
from relicli.report.result import Column, Result, Table
from relicli.report.rounding import UP, as_typed, figure

if TYPE_CHECKING:
    from relicli.core.demonstration.sequential import SequentialPlan

SEQUENTIAL = Field("sequential", kinds.FLAG, "With both risks: a plan that may stop early.")
_PLANS = (SuccessRun, WeibullTest, LognormalTest, MtbfTest, RateTest, MeanLifeTest)
_NOT_TAKEN = (UNITS.name, SERIES.name)
# A longer table is for a program to follow.
_MOST_STEPS = 200


class StepRow(TypedDict):
    failures: int
    accept_at: float | None
    reject_until: float | None


class SequentialRow(PlanRow):
    expected_good: float
    expected_bad: float
    fixed_length: float
    steps: list[StepRow]


class _Sprt(NamedTuple):
    """A sequential plan as a rule, with the fixed plan that it replaces."""

    plan: "SequentialPlan"
    fixed: Plan

    @classmethod
    def of(cls, goal: Goal, target: PassFail | ConstantRate, good: PassFail | ConstantRate) -> Self:
        from relicli.core.demonstration.sequential import sequential_plan

        assert goal.producer_risk
        fixed = fixed_plan(goal, target, good)
        return cls(sequential_plan(target, good, goal.risk, goal.producer_risk, fixed), fixed)

    @property
    def failures(self) -> int:
        return self.plan.looks[-1].accept

    @property
    def length(self) -> Decimal:
        return self.plan.looks[-1].at * self.plan.tick

    def chance_to_pass(self, item: PassFail | ConstantRate) -> Decimal:
        return Decimal(min(1.0, self.plan.operating_characteristic(item).accepted))

    def chance_to_fail(self, item: PassFail | ConstantRate) -> Decimal:
        """Only ever asked of the good item, for which the plan has it to full precision."""
        return Decimal(self.plan.at_good.rejected)


@frozen
class SequentialTest(Question):
    fixed: DemonstrationPlan

    title = "A plan that may stop early (SPRT)"
    asked_by = (SEQUENTIAL,)
    fields = (*(f for f in fields_of(_PLANS) if f.name not in _NOT_TAKEN), SEQUENTIAL)

    @classmethod
    def read(cls, values: Values) -> Self:
        values.only_with(SEQUENTIAL, GOOD, PRODUCER_RISK)
        return cls(choose(_PLANS, values).read(values))

    def answer(self) -> Result[SequentialRow]:
        plan = replace(self.fixed, rule=_Sprt.of)
        designs = [plan.design(goal) for goal in plan.goals]
        rows = [self._row(plan.row(design), cast(_Sprt, design.rule)) for design in designs]
        sentence = (
            f"Test until the table says stop, {plan.purpose()}: a good item takes "
            f"{self._length(rows[0]['expected_good'], 3)} on average, against "
            f"{self._length(rows[0]['fixed_length'], 6)} for the fixed plan."
        )
        main, *others = plan.tables(rows)
        steps = [
            self._steps(row["steps"], f" for row {n}" if len(rows) > 1 else "")
            for n, row in enumerate(rows, 1)
        ]
        return Result(
            rows,
            for_first(sentence, rows),
            notes=plan.notes(rows[0]),
            tables=[main._replace(columns=[*map(self._at_most, main.columns)]), *others, *steps],
            charts=partial(self._charts, designs),
        )

    def _row(self, row: PlanRow, rule: _Sprt) -> SequentialRow:
        plan, in_time = rule.plan, self.fixed.solves_for_time

        def length(ticks: int | None) -> float | None:
            return float(ticks * plan.tick) if ticks is not None and in_time else ticks

        return {
            **row,
            "expected_good": plan.at_good.length * float(plan.tick),
            "expected_bad": plan.at_target.length * float(plan.tick),
            "fixed_length": float_up(rule.fixed.length) if in_time else int(rule.fixed.length),
            "steps": [
                StepRow(failures=failures, accept_at=length(accept), reject_until=length(reject))
                for failures, accept, reject in plan.steps()
            ],
        }

    def _length(self, length: float, digits: int) -> str:
        if self.fixed.solves_for_time:
            return self.fixed.clock.time(length, UP, digits)
        return f"{figure(length, UP, digits)} {self.fixed.noun}s"

    def _at_most(self, column: Column) -> Column:
        if column.key in ("failures", "test_time" if self.fixed.solves_for_time else "tests"):
            return column._replace(label=f"most {column.label.removesuffix(' allowed')}")
        return column

    def _steps(self, steps: list[StepRow], which: str) -> Table:
        unit = self.fixed.clock.label if self.fixed.solves_for_time else "{} (test)".format
        columns = [
            Column("failures", "failures so far"),
            Column("reject_until", unit("reject if that failure came by"), as_typed, if_none="-"),
            Column("accept_at", unit("accept on reaching"), as_typed),
        ]
        if len(steps) > _MOST_STEPS:
            which += f" (the first {_MOST_STEPS} of {len(steps)} lines; --format json has all)"
        return Table(columns, steps[:_MOST_STEPS], f"When to stop{which}:")

    def _charts(self, designs: Sequence[Design]) -> list[Chart]:
        from relicli.commands.n0.charts import operating_characteristic, sizes

        fixed = sizes(self.fixed, [self.fixed.design(design.goal) for design in designs])
        fixed = fixed._replace(title="What a fixed plan takes")
        return [fixed, operating_characteristic(self.fixed, designs)]
