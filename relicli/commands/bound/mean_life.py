"""The mean life (MTTF) that units tested for a time show, for a Weibull life of known shape."""

from dataclasses import replace
from decimal import Decimal
from typing import Self

from relicli.commands.bound.charts import by_confidence
from relicli.commands.bound.common import (
    FAILURES,
    FIXED_PLAN,
    METHOD_COLUMNS,
    TESTS,
    LowerBoundRow,
    bound_row,
)
from relicli.commands.phrases import acceleration_notes, against, at_confidence
from relicli.commands.question import Question, frozen
from relicli.commands.shared_fields import (
    ACCELERATION,
    CONFIDENCE,
    CONSUMER_RISK,
    MISSION,
    REQUIRE,
    SHAPE,
    TEST_TIME,
    clock,
    risk,
)
from relicli.core.demonstration.fixed import shortest_plan
from relicli.core.demonstration.life import WeibullMeanLife
from relicli.core.limits import clopper_pearson
from relicli.core.precision import settle
from relicli.core.system.structure import Record
from relicli.core.verdict import Verdict, judge
from relicli.inputs import kinds
from relicli.inputs.acceleration import Acceleration
from relicli.inputs.bare_numbers import Doubt, question
from relicli.inputs.fields import Kind, Values
from relicli.inputs.node import Node
from relicli.inputs.reading import Reading
from relicli.report.result import Column, Judged, Result, Table, time_column
from relicli.report.rounding import DOWN, Clock, counted, figure


def _mean_life(node: Node, reading: Reading) -> Decimal:
    """One who forgot the mission must not have a reliability taken for a short life."""
    text = node.text()
    if "%" in text or "/" in text:
        raise node.error(
            f"{text} may be a reliability, which needs a mission; "
            "for a mean life give a unit, as in 75h"
        )
    if (life := kinds.DURATION.read(node, reading)) <= 100:
        question(reading.sizes[-1:], Doubt.RELIABILITY, reading, refuse=True)
    return life


_REQUIRED = replace(
    REQUIRE,
    kind=Kind("TIME", _mean_life, "time"),
    help="With --shape and no mission: judge against this mean life.",
)


@frozen
class MeanLifeBound(Question):
    record: Record
    shape: Decimal
    test_time: Decimal
    acceleration: Acceleration
    risk: Decimal
    required: Decimal | None
    clock: Clock

    title = "A mean life, from units tested for a time"
    example = "relicli bound --tests 8 --shape 1.5 --test-time 2000h"
    asked_by = (SHAPE,)
    needs = (TESTS, TEST_TIME)
    unless = (MISSION,)
    fields = (
        TESTS, FAILURES, SHAPE, TEST_TIME, ACCELERATION, FIXED_PLAN, CONFIDENCE, CONSUMER_RISK,
        _REQUIRED,
    )  # fmt: skip

    @classmethod
    def read(cls, values: Values) -> Self:
        return cls(
            kinds.checked_record(values.need(TESTS), values.need(FAILURES), values.place(FAILURES)),
            values.need(SHAPE),
            values.need(TEST_TIME),
            values.get(ACCELERATION) or Acceleration(),
            risk(values),
            values.get(_REQUIRED),
            clock(values),
        )

    @property
    def hours_of_use(self) -> Decimal:
        return self.test_time * self.acceleration.factor

    def bound(self, risk: Decimal) -> Decimal:
        survival = clopper_pearson(self.record.tests, self.record.failures, risk)
        return settle(WeibullMeanLife(self.shape).value_at(survival, self.hours_of_use))

    def answer(self) -> Result[LowerBoundRow]:
        bound, required, times = self.bound(self.risk), self.required, self.clock
        verdict = judge(bound, required, only_tests_lacking=not self.record.failures)
        row = bound_row(bound, self.risk, "exact", verdict, guaranteed=True)
        row["tests"], row["failures"] = self.record.tests, self.record.failures
        sentence = (
            f"The tests show that the mean life is at least {times.time(bound, DOWN)} "
            f"{at_confidence(self.risk)}{against(verdict, times.time(required or 0, digits=12))}"
        )
        if required and verdict is Verdict.CONTINUE:
            unit = WeibullMeanLife(self.shape).surviving(required, self.hours_of_use)
            plan = shortest_plan(unit, 0, self.risk)
            row["more_tests"] = more = int(plan.length) - self.record.tests
            sentence += f" Pass {counted(more, 'more test')} to show it."
        shown = time_column("lower_bound", "mean life at least", times, DOWN)
        counts = [Column("tests", "tests"), Column("failures", "failures")]
        return Result(
            [row],
            sentence,
            verdict,
            [
                "Method: exact (Clopper-Pearson), on the chance of surviving the test.",
                f"Assumes independent units with a Weibull life of shape {figure(self.shape)}. "
                "The tests do not check the shape.",
                *acceleration_notes(self.acceleration),
            ],
            judged=Judged("lower_bound", "mean life", bound, required, "time"),
            times=("lower_bound",),
            brief=[*counts, shown],
            tables=[Table([shown, *counts, *METHOD_COLUMNS], [row])],
            charts=lambda: [
                by_confidence(self.bound, self.risk, required, "mean life").with_time_up(times)
            ],
        )
