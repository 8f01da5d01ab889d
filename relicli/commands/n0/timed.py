"""A total test time, at a constant failure rate."""

import math
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from relicli.commands.n0.goals import shares_of_test
from relicli.commands.n0.measures import Measure
from relicli.commands.n0.plan import Design, PlanSet, RuleFinder, Setup, allowing
from relicli.commands.n0.rows import PlanRow
from relicli.commands.question import frozen
from relicli.commands.shared_fields import ACCELERATION, clock
from relicli.core.demonstration.fixed import ConstantRate, Goal
from relicli.core.precision import float_up
from relicli.inputs.acceleration import Acceleration
from relicli.inputs.fields import Values
from relicli.report.rounding import UP, Clock, counted


@frozen
class TimedTest(Setup):
    """Given the units that share the total, or the time for each, the other follows."""

    factor: Decimal
    clock: Clock
    unit_time: Decimal | None
    units: int | None

    @property
    def finds_time(self) -> bool:
        return True

    def design(self, goal: Goal, planner: RuleFinder) -> Design:
        def in_test(mtbf: Decimal) -> ConstantRate:
            return ConstantRate(mtbf / self.factor)

        rule = planner(goal, in_test(goal.target), goal.good and in_test(goal.good))
        units = math.ceil(rule.length / self.unit_time) if self.unit_time else self.units
        return Design(goal, self, rule, units, float_up(rule.length), in_test(goal.target), in_test)

    def own_keys(self, design: Design, planner: RuleFinder) -> dict[str, Any]:
        if not design.tests:
            return {}
        return {"unit_time": float_up(self.unit_time or design.rule.length / design.tests)}

    def instruction(self, row: PlanRow, on_each: str) -> str:
        total = f"a total of {self.clock.time(row['test_time'] or 0, UP)}"
        if not row["tests"]:
            return f"Test for {total}{on_each} with {allowing(row)}"
        each = self.clock.time(row["unit_time"], UP)
        return (
            f"Test {counted(row['tests'], 'unit')} for {'up to ' if self.unit_time else ''}{each} "
            f"each{on_each}, {total}, with {allowing(row)}"
        )

    def assumptions(self) -> list[str]:
        return [
            "Assumes a constant failure rate, and that a failure shows at once. The time may be "
            "shared among units; repair or replace those that fail."
        ]


def at_a_constant_rate(values: Values, goals: Sequence[Goal], measure: Measure) -> PlanSet:
    """The plans for goals that are MTBFs."""
    factor = (values.get(ACCELERATION) or Acceleration()).factor
    setups = [TimedTest(factor, clock(values), *share) for share in shares_of_test(values)]
    return PlanSet.read(values, goals, setups, measure)
