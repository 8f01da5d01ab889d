"""Two questions that only one item's passes and failures can answer: an interval, and a lot."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any, NamedTuple, Self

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
from relicli.core.demonstration.fixed import Lot, PassFail, shortest_plan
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
    upper_bound: float | None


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

    def row(self, bound: Decimal, tests_needed: Callable[[Decimal], Decimal]) -> LowerBoundRow:
        """`tests_needed` gives the clean tests that would show a requirement."""
        tests, failures, _ = self.record
        verdict = judge(bound, self.required, only_tests_lacking=not failures)
        more = 0 if verdict is Verdict.ACCEPT else None
        if self.required and verdict is Verdict.CONTINUE:
            more = int(tests_needed(self.required)) - tests
        row = bound_row(bound, self.risk, "exact", verdict, guaranteed=True)
        row["tests"], row["failures"], row["more_tests"] = tests, failures, more
        row["estimate"], row["limiting"] = float_down(1 - Decimal(failures) / tests), self.name
        row["components"] = [
            ComponentRow(
                name=self.name, tests=tests, failures=failures, verdict=verdict, more_tests=more
            )
        ]
        return row

    def sentence(self, shown: str, row: LowerBoundRow) -> str:
        more = row["more_tests"]
        return (
            f"The tests show that {shown} {at_confidence(self.risk)}"
            f"{against_share(row['verdict'], self.required)}"
        ) + (f" Pass {counted(more, 'more test')} to show it." if more else "")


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

    def bound(self, risk: Decimal) -> Decimal:
        return clopper_pearson(self.item.record.tests, self.item.record.failures, risk / 2)

    def answer(self) -> Result[IntervalRow]:
        item, half = self.item, self.item.risk / 2
        lower, upper = self.bound(item.risk), upper_reliability(*item.record[:2], half)
        row: IntervalRow = {
            **item.row(lower, lambda required: shortest_plan(PassFail(required), 0, half).length),
            "upper_bound": float_up(upper),
        }
        interval = f"from {percent_down(lower)} to {percent(Decimal(reliability_up(upper)))}"
        return Result(
            [row],
            item.sentence(f"the reliability is {interval}", row),
            row["verdict"],
            [
                "Method: exact (Clopper-Pearson), with half the risk on each side.",
                "Assumes independent tests that stand for real use, in numbers that were set "
                "beforehand.",
            ],
            judged=Judged("lower_bound", "reliability", lower, item.required),
            brief=(BRIEF[0], _UPPER, *BRIEF[1:3]),
            tables=[summary(row, _UPPER)],
            charts=lambda: [by_confidence(self.bound, item.risk, item.required)],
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

    def bound(self, risk: Decimal) -> Decimal:
        return lot_bound(self.item.record.tests, self.item.record.failures, self.size, risk)

    def answer(self) -> Result[LowerBoundRow]:
        item, bound = self.item, self.bound(self.item.risk)
        row = item.row(
            bound, lambda share: shortest_plan(Lot.missing(self.size, share), 0, item.risk).length
        )
        shown = f"the share of good items in the lot is at least {percent_down(bound)}"
        return Result(
            [row],
            item.sentence(shown, row),
            row["verdict"],
            [
                "Method: exact (hypergeometric).",
                "Assumes a sample of a set size, drawn at random. It says nothing of other lots.",
            ],
            judged=Judged("lower_bound", "share of good items", bound, item.required),
            brief=BRIEF,
            tables=[summary(row)],
            charts=lambda: [
                by_confidence(self.bound, item.risk, item.required, "share of good items")
            ],
        )
