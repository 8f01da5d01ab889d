"""What the plans that trade units against test time have in common, whatever the law of life."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import ClassVar, NotRequired, Self, cast

from relicli.commands.n0.measures import Measure
from relicli.commands.n0.plan import DemonstrationPlan, Design, PlanRow, Rule, Size, allowing
from relicli.commands.question import frozen
from relicli.commands.shared_fields import ACCELERATION, TEST_TIME, clock
from relicli.core.demonstration.fixed import Goal
from relicli.core.demonstration.life import Accelerated, Life, plan_for_units
from relicli.core.precision import float_up, settle
from relicli.inputs import kinds
from relicli.inputs.fields import Field, Values
from relicli.report.result import Column, Table
from relicli.report.rounding import UP, counted, figure

UNITS = Field("tests", kinds.count(1, 10**12), "How many units are tested.", instead_of="test_time")
LIFE_TEST = (TEST_TIME, UNITS, ACCELERATION)
_ERRORS = (Decimal("0.8"), Decimal("1.2"))


class Sensitivity(Size):
    shape: NotRequired[float]
    sigma: NotRequired[float]


class LifeTestRow(PlanRow):
    sensitivity: list[Sensitivity]


@frozen
class LifeTest(DemonstrationPlan):
    """The test time or the number of units is given, and the other is solved for."""

    spread: Decimal  # the parameter of the law that is taken as known
    mission: Decimal
    test_time: Decimal | None
    units: int

    noun = "unit"
    law: ClassVar[str]

    @abstractmethod
    def life(self) -> Life: ...

    @classmethod
    def for_goals(
        cls, values: Values, goals: Sequence[Goal], measure: Measure, mission: Decimal
    ) -> Self:
        known = cls.asked_by[0]
        if TEST_TIME not in values and UNITS not in values:
            raise values.place(known).error(
                f"needs {values.spell(TEST_TIME)} or {values.spell(UNITS)} as well"
            )
        test = (values.need(known), mission, values.get(TEST_TIME), values.get(UNITS) or 0)
        return cls(goals, measure, clock(values), *test, **cls.settings(values))

    @property
    def solves_for_time(self) -> bool:
        return self.test_time is None

    def design(self, goal: Goal) -> Design:
        life, time = Accelerated(self.life(), self.acceleration.factor), self.test_time
        rule: Rule | None = None
        if time is None:
            rule, time = plan_for_units(life, goal, self.units)
        item = partial(life.surviving, test_time=time)
        rule = rule or self.rule(goal, item(goal.target), goal.good and item(goal.good))
        size = Size(tests=int(rule.length), test_time=float_up(settle(time)))
        return Design(goal, rule, size, item(goal.target), item)

    def row(self, design: Design) -> LifeTestRow:
        others = [replace(self, spread=self.spread * error) for error in _ERRORS]
        sensitivity = [
            {self.asked_by[0].name: float(other.spread), **other.size_if_possible(design.goal)}
            for other in others
        ]
        return {**super().row(design), "sensitivity": cast(list[Sensitivity], sensitivity)}

    def tables(self, rows: Sequence[PlanRow]) -> list[Table]:
        name = self.asked_by[0].name
        others = [
            {"row": number if len(rows) > 1 else None, **other}
            for number, row in enumerate(cast(Sequence[LifeTestRow], rows), 1)
            for other in row["sensitivity"]
        ]
        columns = [Column("row", "row"), Column(name, name, figure), *self.size_columns()]
        title = f"If the {name} is 20% lower or higher:"
        return [*super().tables(rows), Table(columns, others, title)]

    def claim(self, goal: Goal) -> str:
        over = f" over {self.clock.time(self.mission)}" if self.mission else ""
        return super().claim(goal) + over

    def instruction(self, row: PlanRow) -> str:
        units, time = counted(row["tests"] or 0, "unit"), self.clock.time(row["test_time"] or 0, UP)
        return f"Test {units} for {time} each{self.on_each()} with {allowing(row)}"

    def assumptions(self) -> list[str]:
        name = self.asked_by[0].name
        return [
            f"Assumes independent units with a {self.law} life of {name} {figure(self.spread)}. "
            f"The test does not check the {name}."
        ]
