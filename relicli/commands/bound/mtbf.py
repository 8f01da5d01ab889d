"""The MTBF, and the failure rate, that a test time has shown at a constant rate."""

from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import ClassVar, NamedTuple, NotRequired, Self, cast

from relicli.commands.bound.charts import by_confidence
from relicli.commands.bound.common import (
    ANY_TIME,
    ANYTIME_PLAN,
    FAILURES,
    FIXED_PLAN,
    METHOD_COLUMNS,
    ONE_METHOD,
    TWO_SIDED,
    LowerBoundRow,
    bound_row,
)
from relicli.commands.phrases import acceleration_notes, against, at_confidence
from relicli.commands.question import Question, frozen
from relicli.commands.shared_fields import (
    ACCELERATION,
    CONFIDENCE,
    CONSUMER_RISK,
    REQUIRE,
    clock,
    risk,
)
from relicli.core.demonstration.anytime import spent_risk
from relicli.core.limits import expected_failures, mtbf_bound, upper_mtbf
from relicli.core.precision import ONE, float_down, float_up, settle
from relicli.core.verdict import Verdict, judge
from relicli.inputs import kinds
from relicli.inputs.acceleration import Acceleration
from relicli.inputs.bare_numbers import Doubt, question
from relicli.inputs.fields import Field, Kind, Values
from relicli.inputs.node import Node
from relicli.inputs.numbers import split_number
from relicli.inputs.reading import Reading
from relicli.inputs.units import rate_parts
from relicli.report.result import Column, Judged, Result, Table, time_column
from relicli.report.rounding import DOWN, UP, Clock, counted


def _is_rate(node: Node) -> bool:
    return rate_parts(split_number(node.text())[1]) is not None


def _required_mtbf(node: Node, reading: Reading) -> Decimal:
    if _is_rate(node):
        return 1 / kinds.POSITIVE_RATE.read(node, reading)
    if "%" in (text := node.text()):
        raise node.error(
            f"with a test time the requirement is an MTBF or a rate, such as 500h or 30 FIT, "
            f"not {text}"
        )
    if (mtbf := kinds.DURATION.read(node, reading)) < 1:
        question(reading.sizes[-1:], Doubt.NOT_A_RELIABILITY, reading)
    return mtbf


def _refuse_bare_rate(values: Values) -> None:
    """A bare number that is most likely a rate would, as an MTBF, always pass."""
    in_device_hours = UNITS in values or ACCELERATION in values
    least = ONE if in_device_hours else min(values.need(TIME), ONE) / 100
    if values.need(REQUIRED_MTBF) < least:
        times = (size for size in values.sizes(REQUIRE) if size.measure == "time")
        question(times, Doubt.RATE, values.reading, refuse=True)


TIME = Field("time", kinds.DURATION, "The total test time, for a bound on the MTBF.")
UNITS = Field("units", kinds.count(1, 10**12), "So many units were each tested for that time.")
FAILURE_TERMINATED = Field(
    "failure_terminated", kinds.FLAG, "The timed test ended at a failure, not at a set time."
)
REQUIRED_MTBF = replace(
    REQUIRE,
    kind=Kind("TIME", _required_mtbf, "time"),
    help="Judge against this MTBF, or a rate such as '30 FIT'.",
)


class MtbfRow(LowerBoundRow):
    upper_rate: float
    upper_bound: NotRequired[float | None]
    acceleration: NotRequired[float]


class TimeOnTest(NamedTuple):
    """Each of the units was tested for the time."""

    time: Decimal
    units: int
    acceleration: Acceleration

    @property
    def hours_of_use(self) -> Decimal:
        return self.time * self.units * self.acceleration.factor


@frozen
class TimedBound(Question):
    """Under the fixed plan, whose method is exact, or else the anytime plan."""

    exposure: TimeOnTest
    failures: int
    failure_terminated: bool
    two_sided: bool
    risk: Decimal
    required: Decimal | None
    as_rate: bool  # how the requirement was put
    clock: Clock

    method: ClassVar[str]

    @classmethod
    def read(cls, values: Values) -> Self:
        failures, terminated = values.need(FAILURES), values.has(FAILURE_TERMINATED)
        if terminated and not failures:
            raise values.place(FAILURE_TERMINATED).error(
                "a test that ended at a failure has one at least; give the failures"
            )
        if REQUIRE in values:
            _refuse_bare_rate(values)
        acceleration = values.get(ACCELERATION) or Acceleration()
        if as_rate := REQUIRE in values and _is_rate(values.place(REQUIRE)):
            values.unused(REQUIRE)  # it is held as an MTBF; the sentence gives it as a rate
        return cls(
            TimeOnTest(values.need(TIME), values.get(UNITS) or 1, acceleration),
            failures,
            terminated,
            values.has(TWO_SIDED),
            risk(values),
            values.get(REQUIRED_MTBF),
            as_rate,
            clock(values),
        )

    def risk_below(self, risk: Decimal) -> Decimal:
        """The part of the risk at which the lower bound is taken."""
        if self.method == "anytime":
            return spent_risk(risk, self.failures)
        return risk / 2 if self.two_sided else risk

    def may_yet_show(self, required: Decimal) -> bool:
        upper = upper_mtbf(self.exposure.hours_of_use, self.failures, self.risk)
        return not upper or (self.method == "anytime" and upper >= required)

    def assumptions(self) -> list[str]:
        method = f"exact (chi-square){', with half the risk on each side' * self.two_sided}"
        ending = "a number of failures" if self.failure_terminated else "a time"
        testing = f"a test that ended at {ending} set beforehand"
        if self.method == "anytime":
            method = ANY_TIME
            testing = (
                "that all the time and every failure since the equipment last changed are counted"
            )
        return [
            f"Method: {method}.",
            f"Assumes a constant failure rate, that a failure shows at once, and {testing}.",
        ]

    def bound(self, risk: Decimal) -> Decimal:
        hours, ended = self.exposure.hours_of_use, self.failure_terminated
        return mtbf_bound(hours, self.failures, self.risk_below(risk), failure_terminated=ended)

    def row(self, bound: Decimal) -> MtbfRow:
        exposure, hours, verdict = self.exposure, self.exposure.hours_of_use, None
        if required := self.required:
            verdict = judge(bound, settle(required), only_tests_lacking=self.may_yet_show(required))
        row = cast(MtbfRow, bound_row(bound, self.risk, self.method, verdict, guaranteed=True))
        row["estimate"] = float_down(hours / self.failures) if self.failures else None
        row["failures"], row["upper_rate"] = self.failures, float_up(1 / bound)
        if self.required and verdict is Verdict.CONTINUE:
            needed = self.required * expected_failures(self.failures, self.risk_below(self.risk))
            row["more_time"] = float_up((needed - hours) * exposure.time / hours)
        if self.two_sided:
            upper = upper_mtbf(hours, self.failures, self.risk / 2)
            row["upper_bound"] = float_up(upper) if upper else None
        if exposure.acceleration != Acceleration():
            row["acceleration"] = float(exposure.acceleration.factor)
        return row

    def sentence(self, row: MtbfRow) -> str:
        times, required = self.clock, self.required or Decimal(1)
        shown = f"the MTBF is at least {times.time(row['lower_bound'], DOWN)}"
        if upper := row.get("upper_bound"):
            shown += f" and at most {times.time(upper, UP)}"
        ending = against(row["verdict"], times.time(required, digits=12))
        if self.as_rate:
            shown = f"the failure rate is at most {times.rate(row['upper_rate'], UP)}"
            ending = against(row["verdict"], times.rate(1 / required, digits=12), "is above")
        if more := row["more_time"]:
            each = " on each unit" if self.exposure.units > 1 else ""
            ending += f" Test {times.time(more, UP)} more{each} without a failure to show it."
        return f"The test shows that {shown} {at_confidence(self.risk)}{ending}"

    def judged(self, bound: Decimal) -> Judged:
        if self.as_rate and self.required:
            rates = settle(1 / bound), settle(1 / self.required)
            return Judged("upper_rate", "failure rate", *rates, "rate", is_ceiling=True)
        return Judged("lower_bound", "MTBF", bound, self.required, "time")

    def answer(self) -> Result[MtbfRow]:
        bound, times, exposure = self.bound(self.risk), self.clock, self.exposure
        row = self.row(bound)
        notes = [*self.assumptions(), *acceleration_notes(exposure.acceleration)]
        if exposure.units > 1 and self.failures:
            notes.append(
                f"Assumes that all {counted(exposure.units, 'unit')} ran the whole time, a failed "
                "one being repaired or replaced. If not, give the total time that they ran."
            )
        lower = time_column("lower_bound", "MTBF lower bound", times, DOWN)
        rate = Column("upper_rate", "rate at most", partial(times.rate, rounding=UP))
        upper = time_column("upper_bound", "upper bound", times, UP)
        columns = [lower, upper, time_column("estimate", "estimate", times, DOWN), rate]
        return Result(
            [row],
            self.sentence(row),
            row["verdict"],
            notes,
            judged=self.judged(bound),
            times=("lower_bound", "upper_bound", "estimate", "more_time"),
            brief=[Column("failures", "failures"), lower, rate],
            tables=[Table([*columns, *METHOD_COLUMNS], [row])],
            charts=lambda: [
                by_confidence(self.bound, self.risk, self.required, "MTBF").with_time_up(times)
            ],
        )


class MtbfBound(TimedBound):
    title = "Test time at a constant failure rate"
    example = "relicli bound --time 800h --failures 2"
    asked_by = (TIME,)
    fields = (
        TIME, UNITS, FAILURES, FAILURE_TERMINATED, ACCELERATION, FIXED_PLAN, ONE_METHOD,
        TWO_SIDED, CONFIDENCE, CONSUMER_RISK, REQUIRED_MTBF,
    )  # fmt: skip
    method = "exact"


class AnytimeMtbfBound(TimedBound):
    title = "Test time that keeps growing"
    example = "relicli bound --time 9000h --failures 1 --plan anytime --require 1000h"
    asked_by = (ANYTIME_PLAN.given_as("anytime"),)
    needs = (TIME,)
    fields = (
        TIME, UNITS, FAILURES, ACCELERATION, ANYTIME_PLAN, CONFIDENCE, CONSUMER_RISK, REQUIRED_MTBF,
    )  # fmt: skip
    method = "anytime"
