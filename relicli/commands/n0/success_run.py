"""The success run: so many pass/fail tests, with few failures or none."""

from typing import ClassVar, Self

from relicli.commands.n0 import measures
from relicli.commands.n0.goals import (
    GOOD,
    PRODUCER_RISK,
    RISKS,
    SERIES,
    TARGETS,
    read_goals,
    reliabilities,
)
from relicli.commands.n0.plan import DemonstrationPlan, Design, PlanRow, Size, allowing
from relicli.commands.question import Fields
from relicli.commands.shared_fields import clock
from relicli.core.demonstration.fixed import Goal, PassFail
from relicli.inputs.fields import Values
from relicli.report.rounding import counted


class SuccessRun(DemonstrationPlan):
    title = "Pass/fail tests (success run)"
    asked_by: ClassVar[Fields] = TARGETS
    fields: ClassVar[Fields] = (*TARGETS, *RISKS, GOOD, PRODUCER_RISK, SERIES)

    @classmethod
    def read(cls, values: Values) -> Self:
        goals = read_goals(values, reliabilities(values))
        return cls(goals, measures.RELIABILITY, clock(values), **cls.settings(values))

    def design(self, goal: Goal) -> Design:
        target = PassFail(goal.target)
        rule = self.rule(goal, target, goal.good and PassFail(goal.good))
        return Design(goal, rule, Size(tests=int(rule.length), test_time=None), target, PassFail)

    def instruction(self, row: PlanRow) -> str:
        tests = counted(row["tests"] or 0, "test")
        if row["failures"]:
            return f"Run {tests} with {allowing(row)}"
        return f"Pass {tests}{'' if row['tests'] == 1 else ' in a row'}{self.on_each()}"

    def assumptions(self) -> list[str]:
        return ["Assumes independent tests that stand for real use."]
