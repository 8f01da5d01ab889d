"""What it takes to be accepted when the evidence may be judged at any time."""

from dataclasses import replace

from relicli.commands.n0.charts import with_size_up
from relicli.commands.n0.plan import PlanSet, allowing
from relicli.commands.n0.rows import PlanRow
from relicli.commands.phrases import for_first
from relicli.core.demonstration.anytime import anytime_plan
from relicli.report.chart import MOST_LINES, Chart, Line
from relicli.report.result import Column, Result, Table
from relicli.report.rounding import percent


def anytime_answer(fixed: PlanSet) -> Result[PlanRow]:
    plan = fixed._replace(planner=lambda g, item, _: anytime_plan(item, g.failures, g.risk))
    designs, goal = plan.designs(), plan.goals[0]
    result = plan.result(designs)
    for row, design in zip(result.rows, fixed.designs(), strict=True):
        # The risk is that of the whole plan, whichever of its rows ends the testing.
        row["consumer_risk"], row["fixed_length"] = float(design.goal.risk), design.size
    length = plan.size_text(designs[0].size) + " of testing" * plan.setup.finds_time
    sentence = f"It takes {length} with {allowing(result.rows[0])} {plan.purpose()}."
    lengths = [
        Column("failures", "failures so far"),
        plan.size_column(),
        plan.size_column("fixed_length", "for the fixed plan"),
    ]
    return replace(
        result,
        answer=for_first(sentence, designs),
        notes=[
            "Judge the evidence as often as you like, and go on after a failure: the chance of "
            f"ever accepting equipment no better than {plan.measure.said(goal.target)} is "
            f"{percent(goal.risk)} at most.",
            *plan.assumptions(),
            "Count every test since the equipment last changed: dropping some voids the "
            "confidence.",
        ],
        brief=lengths,
        tables=[Table([*plan.columns()[:2], *lengths], result.rows)],
        charts=lambda: [_by_failures(plan, fixed)],
    )


def _by_failures(anytime: PlanSet, fixed: PlanSet) -> Chart:
    most = max(MOST_LINES, *(goal.failures for goal in fixed.goals))
    counts = range(0, most + 1, 1 + most // 40)
    goals = [fixed.goals[0]._replace(failures=count) for count in counts]
    lines = [
        Line(name, counts, [design.size for design in plan._replace(goals=goals).designs()])
        for name, plan in (("anytime", anytime), ("fixed", fixed))
    ]
    title = f"What it takes {fixed.purpose()}"
    return with_size_up(Chart(title, "failures so far", "", lines, x_scale="count"), fixed)
