"""The tests that a group of channels needs, and what so many tests of it show."""

from abc import abstractmethod
from decimal import Decimal
from itertools import product
from typing import Generic, Self, TypeVar

from relicli.commands.parallel_plan.charts import charts
from relicli.commands.parallel_plan.row import ParallelPlanRow
from relicli.commands.phrases import at_confidence, for_first, independence_note
from relicli.commands.question import Question, frozen
from relicli.commands.shared_fields import CONFIDENCES, CONSUMER_RISKS, check_sweep, risks
from relicli.core.precision import ZERO, complement, float_down, float_up
from relicli.core.system.redundancy import Group, GroupPlan, plan_for, shown_by
from relicli.inputs import kinds
from relicli.inputs.fields import Field, Values
from relicli.inputs.lists import list_of
from relicli.report.result import Column, Result, Table
from relicli.report.rounding import UP, counted, figure, percent, percent_down, reliability

RELIABILITY = Field(
    "reliability", list_of(kinds.RELIABILITY), "The reliability to show for the group.", "R"
)
TESTS = Field(
    "tests",
    list_of(kinds.count(1)),
    "Ask the reverse: what so many clean tests of each channel show.",
    instead_of="reliability",
)
CHANNELS = Field(
    "channels",
    list_of(kinds.count(1, kinds.MAX_CHANNELS)),
    "The numbers of channels to compare (default: up to 6).",
)
NEED = Field(
    "need", kinds.count(1, kinds.MAX_CHANNELS), "How many channels must work.", default="1"
)
IDENTICAL = Field(
    "identical", kinds.FLAG, "The channels are of one design, so their tests are pooled."
)
COMMON_CAUSE = Field(
    "common_cause",
    kinds.SHARE,
    "The beta factor: the share of the hazard that fails all channels at once.",
)
CHANNEL_COST = Field("channel_cost", kinds.AMOUNT, "The cost of a channel.")
TEST_COST = Field("test_cost", kinds.AMOUNT, "The cost of a test.")
_SHARED = (
    CONFIDENCES,
    CONSUMER_RISKS,
    CHANNELS,
    NEED,
    IDENTICAL,
    COMMON_CAUSE,
    CHANNEL_COST,
    TEST_COST,
)

_COLUMNS = (
    Column("reliability", "reliability to show", percent),
    Column("confidence", "confidence", percent),
    Column("channels", "channels"),
    Column("tests", "tests each"),
    Column("total_tests", "total tests"),
    Column("lower_bound", "lower bound", reliability),
    Column("cost", "cost", lambda cost: figure(cost, UP, 12)),
    Column("cheapest", "", lambda cheapest: "cheapest" if cheapest else "", is_text=True),
)
_Asked = TypeVar("_Asked")


@frozen
class _Comparison(Question, Generic[_Asked]):
    """A row for each number of channels, in each case that was asked."""

    cases: list[tuple[_Asked, Decimal]]  # with its risk
    groups: list[Group]
    prices: tuple[Decimal, Decimal] | None  # of a channel and of a test

    @classmethod
    def read(cls, values: Values) -> Self:
        groups, consumer_risks, asked = _groups(values), risks(values), values.need(cls.asked_by[0])
        check_sweep(values, asked, consumer_risks, groups)
        prices = values.get(CHANNEL_COST) or ZERO, values.get(TEST_COST) or ZERO
        priced = CHANNEL_COST in values or TEST_COST in values
        return cls(list(product(asked, consumer_risks)), groups, prices if priced else None)

    @abstractmethod
    def rows(self, asked: _Asked, risk: Decimal) -> list[ParallelPlanRow]: ...

    @abstractmethod
    def sentence(self, rows: list[ParallelPlanRow], asked: _Asked, risk: Decimal) -> str: ...

    def answer(self) -> Result[ParallelPlanRow]:
        blocks = [self.rows(*case) for case in self.cases]
        rows = [row for block in blocks for row in block]
        several = [len(side) > 1 for side in map(set, zip(*self.cases, strict=True))]
        varies = dict(zip(("reliability", "confidence"), several, strict=True))
        return Result(
            rows,
            for_first(self.sentence(blocks[0], *self.cases[0]), self.cases, "case"),
            notes=_notes(max(self.groups, key=lambda group: group.channels)),
            tables=[Table([column for column in _COLUMNS if varies.get(column.key, True)], rows)],
            charts=lambda: charts(blocks, self.groups, self.cases[0][1]),
        )

    def row(self, group: Group, plan: GroupPlan, risk: Decimal) -> ParallelPlanRow:
        return ParallelPlanRow(
            reliability=None,
            confidence=float_down(complement(risk)),
            channels=group.channels,
            tests=plan.tests,
            total_tests=plan.total_tests,
            lower_bound=float_down(plan.lower_bound),
            cost=float_up(plan.cost(group, *self.prices)) if self.prices else None,
            cheapest=None,
        )

    def featured(self, rows: list[ParallelPlanRow]) -> tuple[ParallelPlanRow, str, str]:
        """The cheapest row, or else the first with redundancy, and its set-up and its tests."""
        need = self.groups[0].need
        row = min(rows, key=lambda row: (not row["cheapest"], row["channels"] == need))
        needed = f", of which {need} must work" if need > 1 else ""
        tests = counted(row["tests"], "test") + (" on each" if row["channels"] > 1 else "")
        return row, f"With {counted(row['channels'], 'channel')}{needed}", tests


class TestsNeeded(_Comparison[Decimal]):
    title = "The tests that show a reliability"
    asked_by, fields = (RELIABILITY,), (RELIABILITY, *_SHARED)

    def rows(self, asked: Decimal, risk: Decimal) -> list[ParallelPlanRow]:
        plans = [(group, plan_for(group, asked, risk)) for group in self.groups]
        rows = [self.row(group, plan, risk) for group, plan in plans]
        cheapest = min(rows, key=lambda row: (row["cost"] or 0, row["channels"]))
        for row in rows:
            row["reliability"] = float_down(asked)
            row["cheapest"] = row is cheapest if self.prices else None
        return rows

    def sentence(self, rows: list[ParallelPlanRow], asked: Decimal, risk: Decimal) -> str:
        row, setup, tests = self.featured(rows)
        if self.groups[0].identical:
            tests = f"{counted(row['total_tests'], 'test')} in all"
        plan = f"{setup}, pass {tests} to show {percent(asked)} reliability {at_confidence(risk)}"
        if (cost := row["cost"]) is not None:
            return f"{plan}; at {figure(cost, UP, 12)}, that is the cheapest of these plans."
        for bare in rows:
            if bare["channels"] == self.groups[0].need and bare is not row:
                return f"{plan}, against {counted(bare['total_tests'], 'test')} without redundancy."
        return f"{plan}."


class ShownByTests(_Comparison[int]):
    title = "What so many clean tests show"
    asked_by, fields = (TESTS,), (TESTS, *_SHARED)

    def rows(self, asked: int, risk: Decimal) -> list[ParallelPlanRow]:
        return [self.row(group, shown_by(group, asked, risk), risk) for group in self.groups]

    def sentence(self, rows: list[ParallelPlanRow], asked: int, risk: Decimal) -> str:
        row, setup, tests = self.featured(rows)
        return (
            f"{setup}, passing {tests} shows at least "
            f"{percent_down(row['lower_bound'])} reliability {at_confidence(risk)}."
        )


def _groups(values: Values) -> list[Group]:
    need = values.need(NEED)
    channels = values.get(CHANNELS) or range(need, min(max(6, need + 2), kinds.MAX_CHANNELS) + 1)
    if need > min(channels):
        raise values.place(NEED).error(
            f"{need} is more than {counted(min(channels), 'channel')}; lower it, "
            f"or start {values.spell(CHANNELS)} at {need}"
        )
    identical, share = bool(values.get(IDENTICAL)), values.get(COMMON_CAUSE) or ZERO
    return [Group(count, need, identical, share if count > need else ZERO) for count in channels]


def _notes(group: Group) -> list[str]:
    design = (
        "The channels are of one design, so a test of any of them counts for all."
        if group.identical
        else "The channels may differ: the bound holds however their reliabilities are spread."
    )
    return [
        independence_note(group.common_cause),
        design,
        "Every test must pass, and switching to a spare channel is taken never to fail.",
    ]
