"""The tests that a group of channels needs, and what so many tests of it show."""

from decimal import Decimal
from itertools import product
from typing import Self

from relicli.commands.parallel_plan.charts import charts
from relicli.commands.parallel_plan.row import ChannelsRow
from relicli.commands.phrases import at_confidence, for_first, independence_note
from relicli.commands.question import Question, frozen
from relicli.commands.shared_fields import CONFIDENCES, CONSUMER_RISKS, check_sweep, risks
from relicli.core.precision import ZERO, complement, float_down, float_up, precise
from relicli.core.system.redundancy import ChannelGroup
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
_GROUP = (CHANNELS, NEED, IDENTICAL, COMMON_CAUSE)
_SHARED = (CONFIDENCES, CONSUMER_RISKS, *_GROUP, CHANNEL_COST, TEST_COST)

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


@frozen
class _Comparison(Question):
    """A row for each number of channels, in each case that was asked."""

    cases: list[tuple[Decimal | int, Decimal]]  # a reliability or a number of tests, and a risk
    groups: list[ChannelGroup]
    prices: tuple[Decimal, Decimal] | None  # of a channel and of a test

    @classmethod
    def read(cls, values: Values) -> Self:
        groups, consumer_risks, asked = _groups(values), risks(values), values.need(cls.asked_by[0])
        check_sweep(values, asked, consumer_risks, groups)
        prices = values.get(CHANNEL_COST) or ZERO, values.get(TEST_COST) or ZERO
        priced = CHANNEL_COST in values or TEST_COST in values
        return cls(list(product(asked, consumer_risks)), groups, prices if priced else None)

    def answer(self) -> Result[ChannelsRow]:
        blocks = [self._rows(*case) for case in self.cases]
        rows = [row for block in blocks for row in block]
        several = [len(side) > 1 for side in map(set, zip(*self.cases, strict=True))]
        varies = dict(zip(("reliability", "confidence"), several, strict=True))
        return Result(
            rows,
            for_first(self._sentence(blocks[0], *self.cases[0]), self.cases, "case"),
            notes=_notes(max(self.groups, key=lambda group: group.channels)),
            brief=[c for c in _COLUMNS if c.key in ("channels", "tests", "lower_bound", "cost")],
            tables=[Table([column for column in _COLUMNS if varies.get(column.key, True)], rows)],
            charts=lambda: charts(blocks, self.groups, self.cases[0][1]),
        )

    def _rows(self, asked: Decimal | int, risk: Decimal) -> list[ChannelsRow]:
        rows = [self._row(group, asked, risk) for group in self.groups]
        if self.prices and isinstance(asked, Decimal):
            cheapest = min(rows, key=lambda row: (row["cost"] or 0, row["channels"]))
            for row in rows:
                row["cheapest"] = row is cheapest
        return rows

    @precise
    def _row(self, group: ChannelGroup, asked: Decimal | int, risk: Decimal) -> ChannelsRow:
        plan = (
            group.shown_by(asked, risk) if isinstance(asked, int) else group.plan_for(asked, risk)
        )
        channel, test = self.prices or (ZERO, ZERO)
        cost = float_up(group.channels * channel + plan.total_tests * test)
        return ChannelsRow(
            reliability=None if isinstance(asked, int) else float_down(asked),
            confidence=float_down(complement(risk)),
            channels=group.channels,
            tests=plan.tests,
            total_tests=plan.total_tests,
            lower_bound=float_down(plan.lower_bound),
            cost=cost if self.prices else None,
            cheapest=None,
        )

    def _sentence(self, rows: list[ChannelsRow], asked: Decimal | int, risk: Decimal) -> str:
        """Of the cheapest row, or else the first with redundancy."""
        need, confidence = self.groups[0].need, at_confidence(risk)
        row = min(rows, key=lambda row: (not row["cheapest"], row["channels"] == need))
        setup = f"With {counted(row['channels'], 'channel')}"
        setup += f", of which {need} must work" if need > 1 else ""
        tests = counted(row["tests"], "test") + (" on each" if row["channels"] > 1 else "")
        if isinstance(asked, int):
            shown = percent_down(row["lower_bound"])
            return f"{setup}, passing {tests} shows at least {shown} reliability {confidence}."
        if self.groups[0].identical:
            tests = f"{counted(row['total_tests'], 'test')} in all"
        plan = f"{setup}, pass {tests} to show {percent(asked)} reliability {confidence}"
        if (cost := row["cost"]) is not None:
            return f"{plan}; at {figure(cost, UP, 12)}, that is the cheapest of these plans."
        for bare in rows:
            if bare["channels"] == need and bare is not row:
                return f"{plan}, against {counted(bare['total_tests'], 'test')} without redundancy."
        return f"{plan}."


class TestsNeeded(_Comparison):
    title = "The tests that show a reliability"
    example = "relicli parallel-plan -R 0.999 --channel-cost 500 --test-cost 40"
    asked_by, fields = (RELIABILITY,), (RELIABILITY, *_SHARED)


class ShownByTests(_Comparison):
    title = "What so many clean tests show"
    example = "relicli parallel-plan --tests 10 --channels 3,4 --need 2"
    asked_by, fields = (TESTS,), (TESTS, *_SHARED)


def _groups(values: Values) -> list[ChannelGroup]:
    need = values.need(NEED)
    channels = values.get(CHANNELS) or range(need, min(max(6, need + 2), kinds.MAX_CHANNELS) + 1)
    if need > min(channels):
        raise values.place(NEED).error(
            f"{need} is more than {counted(min(channels), 'channel')}; lower it, "
            f"or start {values.spell(CHANNELS)} at {need}"
        )
    identical, share = bool(values.get(IDENTICAL)), values.get(COMMON_CAUSE) or ZERO
    return [ChannelGroup(n, need, identical, share if n > need else ZERO) for n in channels]


def _notes(group: ChannelGroup) -> list[str]:
    design = (
        "The channels are of one design, so a test of any of them counts for all."
        if group.identical
        else "The channels may differ: the bound holds however their reliabilities are spread."
    )
    return [
        independence_note(group.common_cause),
        design,
        "Every test must pass. Assumes that switching to a spare channel never fails, and that "
        "nothing is repaired during the mission.",
    ]
