"""Units against test time, for a life whose distribution is known but for its scale."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import Any

from relicli.commands.n0 import measures
from relicli.commands.n0.goals import TEST_TIMES, UNITS, read_goals, reliabilities, shares_of_test
from relicli.commands.n0.plan import Design, PlanSet, RuleFinder, Setup, StoppingRule, allowing
from relicli.commands.n0.rows import PlanRow
from relicli.commands.question import frozen
from relicli.commands.shared_fields import ACCELERATION, MISSION, clock
from relicli.core.demonstration.fixed import Goal
from relicli.core.demonstration.life import Life, plan_for_units
from relicli.core.precision import float_up, settle
from relicli.inputs.acceleration import Acceleration
from relicli.inputs.fields import Field, Values
from relicli.report.result import Column, Table, time_column
from relicli.report.rounding import UP, Clock, counted, figure

_ERRORS = (Decimal("0.8"), Decimal("1.2"))


@frozen
class LifeTest(Setup):
    """The test time or the number of units is given, and the other is solved for."""

    distribution: str
    # The parameter that is taken as known: its name, its value, and the life for any value.
    known: str
    spread: Decimal
    life: Callable[[Decimal], Life]
    factor: Decimal
    clock: Clock
    test_time: Decimal | None
    units: int | None

    @property
    def finds_time(self) -> bool:
        return self.test_time is None

    def design(self, goal: Goal, planner: RuleFinder) -> Design:
        life, time = self.life(self.spread), self.test_time
        rule: StoppingRule | None = None
        if time is None:
            rule, in_use = plan_for_units(life, goal, self.units or 0)
            time = in_use / self.factor
        item = partial(life.surviving, test_time=time * self.factor)
        target = item(goal.target)
        rule = rule or planner(goal, target, goal.good and item(goal.good))
        return Design(goal, self, rule, int(rule.length), float_up(settle(time)), target, item)

    def own_keys(self, design: Design, planner: RuleFinder) -> dict[str, Any]:
        def with_spread(spread: Decimal) -> dict[str, Any]:
            tests, time = replace(self, spread=spread).size_if_possible(design.goal, planner)
            return {self.known: float(spread), "tests": tests, "test_time": time}

        return {"sensitivity": [with_spread(self.spread * error) for error in _ERRORS]}

    def own_tables(self, rows: Sequence[PlanRow]) -> list[Table]:
        columns, key = [Column("row", "row")], "test_time" if self.finds_time else "tests"
        for side, error in zip(("lower", "higher"), _ERRORS, strict=True):
            at = f"at {self.known} {figure(self.spread * error)}"
            time = time_column(side, f"test time {at}", self.clock, UP)
            columns.append(time if self.finds_time else Column(side, f"units {at}"))
        lines = [
            {"row": n if rows[1:] else None, "lower": lower.get(key), "higher": higher.get(key)}
            for n, (lower, higher) in enumerate((row["sensitivity"] for row in rows), 1)
        ]
        return [Table(columns, lines, f"If the {self.known} is 20% lower or higher:")]

    def instruction(self, row: PlanRow, on_each: str) -> str:
        units, time = counted(row["tests"] or 0, "unit"), self.clock.time(row["test_time"] or 0, UP)
        return f"Test {units} for {time} each{on_each} with {allowing(row)}"

    def assumptions(self) -> list[str]:
        return [
            f"Assumes independent units with a {self.distribution} life of {self.known} "
            f"{figure(self.spread)}. The test does not check the {self.known}."
        ]


def read_setups(
    values: Values, known: Field[Decimal], distribution: str, life: Callable[[Decimal], Life]
) -> list[LifeTest]:
    """One for each test time, or each number of units, that is given."""
    if TEST_TIMES not in values and UNITS not in values:
        raise values.place(known).error(
            f"needs {values.spell(TEST_TIMES)} or {values.spell(UNITS)} as well"
        )
    factor = (values.get(ACCELERATION) or Acceleration()).factor
    shared = distribution, known.name, values.need(known), life, factor, clock(values)
    return [LifeTest(*shared, *share) for share in shares_of_test(values)]


def over_a_mission(
    values: Values,
    known: Field[Decimal],
    distribution: str,
    life: Callable[[Decimal, Decimal], Life],
) -> PlanSet:
    """The plans for a reliability. `life` takes the known parameter and the mission."""
    if MISSION not in values:
        size = f", and {values.spell(TEST_TIMES)} or {values.spell(UNITS)},"
        lacking = values.spell(MISSION) + size * (TEST_TIMES not in values and UNITS not in values)
        raise values.place(known).error(f"needs {lacking} as well")
    goals, mission = read_goals(values, reliabilities(values)), values.need(MISSION)
    setups = read_setups(values, known, distribution, lambda spread: life(spread, mission))
    claim = f"{{}} reliability over {clock(values).time(mission)}"
    return PlanSet.read(values, goals, setups, measures.RELIABILITY._replace(claim=claim))
