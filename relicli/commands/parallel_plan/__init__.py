"""parallel-plan: how many tests redundancy saves."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import product

from relicli.commands.analysis import (
    CONFIDENCES,
    CONSUMER_RISKS,
    Analysis,
    at_confidence,
    check_sweep,
    for_first,
    independence_note,
    risks,
)
from relicli.commands.parallel_plan.charts import charts
from relicli.core.precision import ZERO, complement, float_down, float_up
from relicli.core.system.redundancy import Group, plan_for, shown_by
from relicli.inputs import kinds
from relicli.inputs.fields import Field, Values
from relicli.inputs.lists import list_of
from relicli.report.result import Column, Result, Row, Table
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
    "common_cause", kinds.SHARE, "The share of the hazard that fails all channels at once."
)
CHANNEL_COST = Field("channel_cost", kinds.AMOUNT, "The cost of a channel.")
TEST_COST = Field("test_cost", kinds.AMOUNT, "The cost of a test.")

_COLUMNS = (
    Column("reliability", "reliability to show", percent),
    Column("confidence", "confidence", percent),
    Column("channels", "channels"),
    Column("tests", "tests each"),
    Column("total_tests", "total tests"),
    Column("lower_bound", "lower bound", reliability),
    Column("cost", "cost", lambda cost: figure(cost, UP, 12)),
    Column("cheapest", "", lambda cheapest: "cheapest" * cheapest, is_text=True),
)


def run(values: Values) -> Result:
    groups, consumer_risks = _groups(values), risks(values)
    asked: Sequence[Decimal | int] = values.get(TESTS) or values.need(RELIABILITY)
    check_sweep(values, asked, consumer_risks, groups)
    cases = list(product(asked, consumer_risks))
    blocks = [_rows(values, groups, *case) for case in cases]
    varies = {"reliability": len(asked) > 1, "confidence": len(consumer_risks) > 1}
    rows = [row for block in blocks for row in block]
    answer = _answer(blocks[0], groups[0], *cases[0])
    return Result(
        rows,
        for_first(answer, cases, "case"),
        notes=_notes(max(groups, key=lambda group: group.channels)),
        tables=[Table([column for column in _COLUMNS if varies.get(column.key, True)], rows)],
        charts=lambda: charts(blocks, groups, consumer_risks[0]),
    )


def _groups(values: Values) -> list[Group]:
    need = values.need(NEED)
    channels = values.get(CHANNELS) or range(need, min(max(6, need + 2), kinds.MAX_CHANNELS) + 1)
    if need > min(channels):
        raise values.place(NEED).error(
            f"{need} is more than {counted(min(channels), 'channel')}; lower it, "
            f"or start {values.spell(CHANNELS)} at {need}"
        )
    # Without redundancy a common cause would lower the tests, so it is given no credit there.
    identical, share = bool(values.get(IDENTICAL)), values.get(COMMON_CAUSE) or ZERO
    return [Group(count, need, identical, share if count > need else ZERO) for count in channels]


def _rows(values: Values, groups: list[Group], asked: Decimal | int, risk: Decimal) -> list[Row]:
    """The rows of one target, or one number of tests, at one confidence."""
    target = asked if isinstance(asked, Decimal) else None
    plans = [plan_for(g, target, risk) if target else shown_by(g, int(asked), risk) for g in groups]
    prices = values.get(CHANNEL_COST) or ZERO, values.get(TEST_COST) or ZERO
    costs = [plan.cost(group, *prices) for group, plan in zip(groups, plans, strict=True)]
    has_costs = CHANNEL_COST in values or TEST_COST in values
    cheapest = min(range(len(groups)), key=lambda i: (costs[i], groups[i].channels))
    return [
        {
            "reliability": target and float_down(target),
            "confidence": float_down(complement(risk)),
            "channels": group.channels,
            "tests": plan.tests,
            "total_tests": plan.total_tests,
            "lower_bound": float_down(plan.lower_bound),
            "cost": float_up(costs[i]) if has_costs else None,
            "cheapest": i == cheapest if has_costs and target else None,
        }
        for i, (group, plan) in enumerate(zip(groups, plans, strict=True))
    ]


def _answer(rows: list[Row], group: Group, asked: Decimal | int, risk: Decimal) -> str:
    """Of the cheapest row, or else of the first with any redundancy."""
    redundant = [row for row in rows if row["channels"] > group.need]
    row = next(iter([r for r in rows if r["cheapest"]] or redundant or rows))
    setup = f"With {counted(row['channels'], 'channel')}" + (
        f", of which {group.need} must work" * (group.need > 1)
    )
    each = " on each" * (row["channels"] > 1)
    if not isinstance(asked, Decimal):
        return (
            f"{setup}, passing {counted(asked, 'test')}{each} shows at least "
            f"{percent_down(row['lower_bound'])} reliability {at_confidence(risk)}."
        )
    tests = (
        f"{counted(row['total_tests'], 'test')} in all"
        if group.identical
        else counted(row["tests"], "test") + each
    )
    answer = f"{setup}, pass {tests} to show {percent(asked)} reliability {at_confidence(risk)}"
    if row["cheapest"]:
        return f"{answer}; at {figure(row['cost'], UP, 12)}, that is the cheapest of these plans."
    bare = [other for other in rows if other["channels"] == group.need and other is not row]
    return (
        f"{answer}, against {counted(bare[0]['total_tests'], 'test')} without redundancy."
        if bare
        else f"{answer}."
    )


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


ANALYSIS = Analysis(
    "parallel-plan",
    "Tests saved by redundancy",
    "How many tests does redundancy save?",
    (
        "relicli parallel-plan -R 0.999",
        "relicli parallel-plan -R 0.999 --channel-cost 500 --test-cost 40",
        "relicli parallel-plan --tests 10 --channels 3,4 --need 2",
    ),
    (
        RELIABILITY,
        TESTS,
        CONFIDENCES,
        CONSUMER_RISKS,
        CHANNELS,
        NEED,
        IDENTICAL,
        COMMON_CAUSE,
        CHANNEL_COST,
        TEST_COST,
    ),
    run,
)
