"""A total test time that shows an MTBF, at a constant failure rate."""

import math
from dataclasses import replace
from decimal import Decimal
from typing import Self

from relicli.commands.n0 import measures
from relicli.commands.n0.goals import GOOD, PRODUCER_RISK, RISKS, SERIES, read_goals
from relicli.commands.n0.life_test import LIFE_TEST, UNITS
from relicli.commands.n0.plan import DemonstrationPlan, Design, PlanRow, Size, allowing, rounded_up
from relicli.commands.question import frozen
from relicli.commands.shared_fields import TEST_TIME, clock
from relicli.core.demonstration.fixed import ConstantRate, Goal
from relicli.core.precision import float_up
from relicli.inputs import kinds
from relicli.inputs.fields import Field, Values
from relicli.inputs.lists import list_of
from relicli.report.result import Column
from relicli.report.rounding import UP, counted

MTBF = Field("mtbf", list_of(kinds.DURATION), "The MTBF to demonstrate.", instead_of="reliability")
GOOD_MTBF = replace(GOOD, kind=kinds.DURATION, help="")


@frozen
class MtbfTest(DemonstrationPlan):
    """Given the units that share the total, or the time for each, the other follows."""

    unit_time: Decimal | None
    units: int | None

    title = "Test time at a constant failure rate"
    asked_by = (MTBF,)
    fields = (MTBF, *RISKS, *LIFE_TEST, GOOD_MTBF, PRODUCER_RISK, SERIES)
    noun = "unit"

    @classmethod
    def read(cls, values: Values) -> Self:
        return cls.for_goals(
            values, read_goals(values, values.need(MTBF)), measures.mean_time(clock(values))
        )

    @classmethod
    def for_goals(cls, values: Values, goals: list[Goal], measure: measures.Measure) -> Self:
        shared_out = (values.get(TEST_TIME), values.get(UNITS))
        return cls(goals, measure, clock(values), *shared_out, **cls.settings(values))

    @property
    def solves_for_time(self) -> bool:
        return True

    def design(self, goal: Goal) -> Design:
        def in_test(mtbf: Decimal) -> ConstantRate:
            return ConstantRate(mtbf / self.acceleration.factor)

        rule = self.rule(goal, in_test(goal.target), goal.good and in_test(goal.good))
        units = math.ceil(rule.length / self.unit_time) if self.unit_time else self.units
        size = Size(tests=units, test_time=float_up(rule.length))
        return Design(goal, rule, size, in_test(goal.target), in_test)

    def row(self, design: Design) -> PlanRow:
        row = super().row(design)
        if units := row["tests"]:
            row["unit_time"] = float_up(self.unit_time or design.rule.length / units)
        return row

    def size_columns(self) -> list[Column]:
        each = Column("unit_time", self.clock.label("time for each"), rounded_up)
        return [*super().size_columns(), each]

    def instruction(self, row: PlanRow) -> str:
        total = f"a total of {self.clock.time(row['test_time'] or 0, UP)}"
        if not row["tests"]:
            return f"Test for {total}{self.on_each()} with {allowing(row)}"
        each = self.clock.time(row["unit_time"], UP)
        return (
            f"Test {counted(row['tests'], 'unit')} for {'up to ' if self.unit_time else ''}{each} "
            f"each{self.on_each()}, {total}, with {allowing(row)}"
        )

    def assumptions(self) -> list[str]:
        return [
            "Assumes a constant failure rate. The time may be shared among units; "
            "repair or replace those that fail."
        ]
