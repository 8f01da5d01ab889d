"""Two questions that only one item's passes and failures can answer: an interval, and a lot."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any, NamedTuple, NotRequired, Self, cast

from relicli.commands.bound.charts import by_confidence
from relicli.commands.bound.common import (
    BRIEF,
    FIXED_PLAN,
    JUDGING,
    ONE_METHOD,
    TWO_SIDED,
    ComponentRow,
    LowerBoundRow,
    bound_row,
    summary,
)
from relicli.commands.bound.system_sources import SOURCE_FIELDS, need_counts, read_components
from relicli.commands.given_system import life_test_of
from relicli.commands.phrases import against_share, at_confidence
from relicli.commands.question import Question, frozen
from relicli.commands.shared_fields import CONFIDENCE, CONSUMER_RISK, LOT, REQUIRE, risk
from relicli.core.demonstration.fixed import Lot, PassFail, Plan, shortest_plan
from relicli.core.limits import clopper_pearson, lot_bound, upper_reliability
from relicli.core.precision import float_down, float_up
from relicli.core.system.structure import Record
from relicli.core.verdict import Verdict, judge
from relicli.inputs import kinds
from relicli.inputs.fields import Field, Values
from relicli.report.result import Column, Judged, Result
from relicli.report.rounding import counted, percent, percent_down, reliability_up

_UPPER = Column("upper_bound", "upper bound", reliability_up)


class IntervalRow(LowerBoundRow):
    upper_bound: NotRequired[float]


class _TestedItem(NamedTuple):
    name: str
    record: Record
    risk: Decimal
    required: Decimal | None

    @classmethod
    def read(cls, values: Values, asking: Field[Any]) -> Self:
        consumer_risk = risk(values)
        if ONE_METHOD not in values:
            values.unused(ONE_METHOD)
        values.need(ONE_METHOD)
        system, parts = read_components(values)
        need_counts(parts, asking, values)
        name, part = next(iter(parts.items()))
        if system.uses.total() > 1 or life_test_of(part, values) or not part.record:
            raise values.place(asking).error(
                "is for one item whose tests each stand for one use, not for a system or a life "
                "test; leave it out"
            )
        return cls(name, part.record, consumer_risk, values.get(REQUIRE))

    def result(
        self,
        quantity: str,
        bound_at: Callable[[Decimal], Decimal],
        plan_for: Callable[[Decimal], Plan],
        notes: list[str],
        upper: Decimal | None = None,
    ) -> Result[LowerBoundRow]:
        """`bound_at` takes a risk, and `plan_for` gives the clean tests that show a requirement."""
        name, (tests, failures, _), risk, required = self
        bound = bound_at(risk)
        verdict = judge(bound, required, only_tests_lacking=not failures)
        more = 0 if verdict is Verdict.ACCEPT else None
        if required and verdict is Verdict.CONTINUE:
            more = int(plan_for(required).length) - tests
        row = cast(IntervalRow, bound_row(bound, risk, "exact", verdict, guaranteed=True))
        row["tests"], row["failures"], row["more_tests"] = tests, failures, more
        row["estimate"], row["limiting"] = float_down(1 - Decimal(failures) / tests), name
        row["components"] = [
            ComponentRow(
                name=name, tests=tests, failures=failures, verdict=verdict, more_tests=more
            )
        ]
        shown = f"at least {percent_down(bound)}"
        if upper is not None:
            row["upper_bound"] = float_up(upper)
            shown = f"from {percent_down(bound)} to {percent(Decimal(reliability_up(upper)))}"
        return Result(
            [row],
            f"The tests show that the {quantity} is {shown} {at_confidence(risk)}"
            + against_share(verdict, required)
            + (f" Pass {counted(more, 'more test')} to show it." if more else ""),
            verdict,
            notes,
            judged=Judged("lower_bound", quantity, bound, required),
            brief=BRIEF if upper is None else (BRIEF[0], _UPPER, *BRIEF[1:3]),
            tables=[summary(row, _UPPER)],
            charts=lambda: [by_confidence(bound_at, risk, required, quantity)],
        )


@frozen
class TwoSidedBound(Question):
    item: _TestedItem

    title = "An interval"
    example = "relicli bound --tests 20 --failures 1 --two-sided"
    asked_by = (TWO_SIDED,)
    fields = (*SOURCE_FIELDS, FIXED_PLAN, ONE_METHOD, TWO_SIDED, *JUDGING)

    @classmethod
    def read(cls, values: Values) -> Self:
        return cls(_TestedItem.read(values, TWO_SIDED))

    def answer(self) -> Result[LowerBoundRow]:
        (tests, failures, _), half = self.item.record, self.item.risk / 2
        return self.item.result(
            "reliability",
            lambda risk: clopper_pearson(tests, failures, risk / 2),
            lambda required: shortest_plan(PassFail(required), 0, half),
            [
                "Method: exact (Clopper-Pearson), with half the risk on each side.",
                "Assumes independent tests that stand for real use, in numbers that were set "
                "beforehand.",
            ],
            upper_reliability(tests, failures, half),
        )


@frozen
class LotBound(Question):
    item: _TestedItem
    size: int

    title = "A sample from a lot"
    example = "relicli bound --tests 80 --failures 1 --lot 500"
    asked_by = (LOT,)
    fields = (
        *SOURCE_FIELDS, FIXED_PLAN, ONE_METHOD, LOT, CONFIDENCE, CONSUMER_RISK,
        REQUIRE.of_kind(kinds.LOT_TARGET),
    )  # fmt: skip

    @classmethod
    def read(cls, values: Values) -> Self:
        item, size = _TestedItem.read(values, LOT), values.need(LOT)
        if item.record.tests > size:
            raise values.place(LOT).error(
                f"{size} is fewer than the {item.record.tests} items tested; check both counts"
            )
        return cls(item, size)

    def answer(self) -> Result[LowerBoundRow]:
        tests, failures, _ = self.item.record
        return self.item.result(
            "share of good items in the lot",
            lambda risk: lot_bound(tests, failures, self.size, risk),
            lambda share: shortest_plan(Lot.missing(self.size, share), 0, self.item.risk),
            [
                "Method: exact (hypergeometric).",
                "Assumes a sample of a set size, drawn at random. It says nothing of other lots.",
            ],
        )
