"""The sequential probability ratio test (SPRT): a plan for both risks that may stop early."""

from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple, Self, cast

from relicli.commands.n0.charts import operating_characteristic, sizes
from relicli.commands.n0.plan import PlanSet
from relicli.commands.n0.rows import PlanRow, StepRow
from relicli.commands.phrases import for_first
from relicli.core.demonstration.fixed import ConstantRate, Goal, PassFail, Plan, fixed_plan
from relicli.core.demonstration.sequential import SequentialPlan, sequential_plan
from relicli.core.precision import float_up
from relicli.report.chart import Chart
from relicli.report.result import Column, Result, Table, time_column
from relicli.report.rounding import UP

# A longer table is for a program to follow.
_MOST_STEPS = 200


class _Sprt(NamedTuple):
    """A sequential plan as a rule, with the fixed plan that it replaces."""

    plan: SequentialPlan
    fixed: Plan

    @classmethod
    def of(cls, goal: Goal, target: PassFail | ConstantRate, good: PassFail | ConstantRate) -> Self:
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


def sequential_answer(fixed: PlanSet) -> Result[PlanRow]:
    plan = fixed._replace(planner=_Sprt.of)
    designs = plan.designs()
    result = plan.result(designs)
    rows, (main, *others) = result.rows, result.tables
    for row, design in zip(rows, designs, strict=True):
        _add_lengths(row, cast(_Sprt, design.rule), in_time=plan.setup.finds_time)
    sentence = (
        f"Test until the table says stop, {plan.purpose()}: a good item takes "
        f"{plan.size_text(rows[0]['expected_good'], 3)} on average, against "
        f"{plan.size_text(rows[0]['fixed_length'])} for the fixed plan."
    )
    steps = [
        _steps(plan, row["steps"], f" for row {n}" if len(rows) > 1 else "")
        for n, row in enumerate(rows, 1)
    ]

    def at_most(column: Column) -> Column:
        if column.key in ("failures", plan.size_column().key):
            return column._replace(label=f"most {column.label.removesuffix(' allowed')}")
        return column

    def charts() -> list[Chart]:
        for_fixed = sizes(fixed, fixed.designs())._replace(title="What a fixed plan takes")
        return [for_fixed, operating_characteristic(plan, designs)]

    return replace(
        result,
        answer=for_first(sentence, rows),
        brief=[*map(at_most, result.brief)],
        tables=[main._replace(columns=[*map(at_most, main.columns)]), *others, *steps],
        charts=charts,
    )


def _add_lengths(row: PlanRow, rule: _Sprt, *, in_time: bool) -> None:
    plan = rule.plan

    def length(ticks: int | None) -> float | None:
        return float(ticks * plan.tick) if ticks is not None and in_time else ticks

    row["expected_good"] = plan.at_good.length * float(plan.tick)
    row["expected_bad"] = plan.at_target.length * float(plan.tick)
    row["fixed_length"] = float_up(rule.fixed.length) if in_time else int(rule.fixed.length)
    row["steps"] = [
        StepRow(failures=failures, accept_at=length(accept), reject_until=length(reject))
        for failures, accept, reject in plan.steps()
    ]


def _steps(plan: PlanSet, steps: list[StepRow], which: str) -> Table:
    def column(key: str, label: str, if_none: str = "") -> Column:
        if plan.setup.finds_time:  # rounding up makes both decisions the stricter
            return time_column(key, label, plan.clock, UP, 9, if_none)
        return Column(key, f"{label} (test)", if_none=if_none)

    columns = [
        Column("failures", "failures so far"),
        column("reject_until", "reject if that failure came by", "-"),
        column("accept_at", "accept on reaching"),
    ]
    if len(steps) > _MOST_STEPS:
        which += f" (the first {_MOST_STEPS} of {len(steps)} lines; the JSON output has all)"
    return Table(columns, steps[:_MOST_STEPS], f"When to stop{which}:")
