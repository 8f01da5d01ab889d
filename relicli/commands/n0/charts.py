"""The size of a plan against its target, and its operating characteristic."""

from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal

from relicli.commands.n0.plan import Design, PlanSet
from relicli.core.demonstration.fixed import Goal, fixed_plan
from relicli.core.precision import complement, precise
from relicli.core.refusal import Refusal
from relicli.report.chart import MOST_LINES, Chart, Line, Mark
from relicli.report.rounding import counted, percent


def _label(design: Design) -> str:
    confidence = percent(complement(design.goal.risk))
    return f"{confidence} confidence, {counted(design.rule.failures, 'failure')}"


def _target(design: Design) -> Decimal:
    return min(design.goal.target, design.setup.highest)


def with_size_up(chart: Chart, plan: PlanSet) -> Chart:
    """For a chart whose y is what a plan takes."""
    if plan.setup.finds_time:
        return chart._replace(y_label="test time").with_time_up(plan.clock)
    return chart._replace(y_label=f"{plan.setup.noun}s")


def _with_value_across(chart: Chart, plan: PlanSet) -> Chart:
    chart = chart._replace(x_scale=plan.measure.scale)
    return chart.with_time_across(plan.clock) if plan.measure.column.key == "mtbf" else chart


def sizes(plan: PlanSet, designs: Sequence[Design]) -> Chart:
    """Against the test time where that or the units are listed, and otherwise the target."""
    return (_units_against_time if plan.setups[1:] else _against_target)(plan, designs)


def _units_against_time(plan: PlanSet, designs: Sequence[Design]) -> Chart:
    lines, marks, count = [], [], len(plan.setups)
    for start in range(0, len(designs), count)[:MOST_LINES]:
        rows, first = map(plan.row, designs[start : start + count]), designs[start]
        points = sorted((r.get("unit_time") or r["test_time"] or 0, r["tests"] or 0) for r in rows)
        label = f"{plan.measure.said(first.goal.target)}, {_label(first)}"
        lines.append(Line(label, [x for x, _ in points], [y for _, y in points]))
        marks += [Mark("a plan", *point) for point in points[:40]]
    chart = Chart("Units against test time", "time for each", "units", lines, marks)
    return chart._replace(y_scale="log").with_time_across(plan.clock)


@precise
def _against_target(plan: PlanSet, designs: Sequence[Design]) -> Chart:
    measure, targets = plan.measure, list(map(_target, designs))
    start = measure.improved(min(targets), Decimal("0.25"))
    span = 8 * measure.hazard(start) / measure.hazard(max(targets))

    def curve(design: Design) -> Line:
        points = {}
        for step in range(41):
            target = measure.improved(start, span ** Decimal(step / 40))
            with suppress(Refusal):  # the curve ends where plans do
                goal = Goal(target, design.goal.risk, design.rule.failures)
                points[float(target)] = design.setup.design(goal, fixed_plan).size
        return Line(_label(design), list(points), list(points.values()))

    families = list({_label(design): design for design in designs}.values())
    chart = Chart(
        "What a plan takes",
        f"{measure.axis} to show",
        "",
        [curve(design) for design in families[:MOST_LINES]],
        [Mark("this plan", float(_target(design)), design.size) for design in designs[:200]],
        y_scale="log",
    )
    return _with_value_across(with_size_up(chart, plan), plan)


@precise
def operating_characteristic(plan: PlanSet, designs: Sequence[Design]) -> Chart:
    measure, goal, shown = plan.measure, designs[0].goal, designs[:MOST_LINES]

    def passing(design: Design, value: Decimal) -> float:
        """A lot has whole items, so one that is no better than the target is rounded down."""
        chance = design.rule.chance_to_pass(design.item(value))
        is_bad = value <= _target(design)
        return float(
            min(chance, design.rule.chance_to_pass(design.at_target)) if is_bad else chance
        )

    def curve(design: Design) -> Line:
        # The more failures a plan allows, the steeper its curve.
        reach = 1 + 30 / (1 + design.rule.failures) ** 1.5 + 6 / (1 + design.rule.failures) ** 0.5
        points = {}
        for step in range(-12, 41):
            value = measure.improved(_target(design), Decimal(reach ** (step / 40)))
            with suppress(Refusal):
                points[float(value)] = passing(design, value)
        label = f"{measure.said(design.goal.target)}, {_label(design)}"
        if plan.setups[1:] or design.goal.tests:
            label = f"{counted(design.tests or 0, design.setup.noun)}, {_label(design)}"
        return Line(label, list(points), list(points.values()))

    chart = Chart(
        "Operating characteristic",
        f"true {measure.axis}",
        "chance that the plan accepts",
        [curve(design) for design in shown],
        [Mark("good value", float(goal.good), passing(d, goal.good)) for d in shown if goal.good],
        levels=[("consumer's risk", float(goal.risk))],
        vertical_lines=[("target", float(_target(designs[0])))],
        y_range=(0, 1.02),
    )
    return _with_value_across(chart, plan)
