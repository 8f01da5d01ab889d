"""How a plan reads: its tables, its sentence, and whose risk is which."""

from collections.abc import Callable
from functools import partial

from relicli.commands.analysis import at_confidence
from relicli.core.demonstration.design import Goal
from relicli.report import rounding
from relicli.report.result import Column, Row, Table
from relicli.report.rounding import UP, Clock, counted, figure, percent, percent_up

# A longer sequential table is for a program to follow.
_MOST_STEPS = 200

_up = partial(figure, rounding=UP)
_risk = partial(figure, rounding=UP, digits=4)


def tables(goal: Goal, rows: list[Row], elements: int, clock: Clock) -> list[Table]:
    most = "most " if goal.sequential else ""
    each = " each" if elements > 1 else ""
    tests = Column("tests", f"{most}{'units' if goal.weibull else 'tests'}{each}")
    time = Column("test_time", clock.label(f"{most * goal.is_mtbf}test time"), _up)
    main = [
        Column("reliability", "reliability to show", percent),
        Column("mtbf", clock.label("MTBF to show"), partial(figure, digits=12)),
        Column("confidence", "confidence", percent),
        Column("failures", f"{most}failures" if most else "failures allowed"),
        tests,
        *([Column("total_tests", "total tests")] if elements > 1 else []),
        time,
        Column("consumer_risk", "consumer's risk", _risk),
        Column("producer_risk", "producer's risk", _risk),
    ]
    found = [Table(main, rows)]
    if goal.weibull:
        others = [
            {"row": number, **other}
            for number, row in enumerate(rows, 1)
            for other in row["sensitivity"]
        ]
        columns = [Column("row", "row")] * (len(rows) > 1) + [
            Column("shape", "shape", figure),
            tests,
            time,
        ]
        found.append(Table(columns, others, "If the shape is 20% lower or higher:"))
    if goal.sequential:
        found += (
            _steps(goal, row, f" for row {n}" * (len(rows) > 1), clock)
            for n, row in enumerate(rows, 1)
        )
    return found


def _steps(goal: Goal, row: Row, which: str, clock: Clock) -> Table:
    steps = row["steps"]
    unit: Callable[[str], str] = clock.label if goal.is_mtbf else "{} (test)".format
    columns = [
        Column("failures", "failures so far"),
        Column(
            "reject_until", unit("reject if that failure came by"), rounding.as_typed, if_none="-"
        ),
        Column("accept_at", unit("accept on reaching"), rounding.as_typed),
    ]
    title = f"When to stop{which}:"
    if len(steps) > _MOST_STEPS:
        title = (
            f"When to stop{which} (the first {_MOST_STEPS} of {len(steps)} lines; "
            "--format json has all):"
        )
    return Table(columns, steps[:_MOST_STEPS], title)


def _length(goal: Goal, length: float, clock: Clock, digits: int = 6) -> str:
    if goal.is_mtbf:
        return clock.time(length, UP, digits)
    return f"{figure(length, UP, digits)} {'units' if goal.weibull else 'tests'}"


def answer(goal: Goal, row: Row, elements: int, clock: Clock) -> str:
    allowed = f"at most {counted(row['failures'], 'failure')}" if row["failures"] else "no failure"
    each = f" on each of the {elements} elements" if elements > 1 else ""
    shown = f"{percent(goal.target)} reliability"
    if goal.is_mtbf:
        shown = f"an MTBF of {clock.time(goal.target, digits=12)}"
        action = f"Test for a total of {clock.time(row['test_time'], UP)}{each} with {allowed}"
    elif goal.weibull:
        shown += f" over {clock.time(goal.weibull.mission)}"
        action = (
            f"Test {counted(row['tests'], 'unit')} for {clock.time(row['test_time'], UP)} "
            f"each{each} with {allowed}"
        )
    elif goal.lot:
        shown = f"that at least {percent(goal.target)} of the lot is good"
        action = f"Test {row['tests']} of the {goal.lot} items, drawn at random, with {allowed}"
    elif row["failures"]:
        action = f"Run {counted(row['tests'], 'test')} with {allowed}"
    else:
        action = f"Pass {counted(row['tests'], 'test')}{' in a row' * (row['tests'] > 1)}{each}"
    ending = f"to show {shown}{' for the chain' * (elements > 1)} {at_confidence(goal.risk)}"
    if not goal.sequential:
        return f"{action} {ending}."
    return (
        f"Test until the table says stop, {ending}: a good item takes "
        f"{_length(goal, row['expected_good'], clock, 3)} on average, against "
        f"{_length(goal, row['fixed_length'], clock)} for the fixed plan."
    )


def notes(goal: Goal, row: Row, elements: int, clock: Clock) -> list[str]:
    said = clock.time if goal.is_mtbf else percent
    subject = "a lot that misses" if goal.lot else "equipment no better than"
    found = [
        f"The consumer's risk is the chance of accepting {subject} {said(goal.target)}: "
        f"{percent_up(row['consumer_risk'])} at most."
    ]
    if goal.good is not None:
        found.append(
            "The producer's risk is the chance of rejecting "
            f"{'a lot' if goal.lot else 'equipment'} as good as {said(goal.good)}: "
            f"{percent_up(row['producer_risk'])}. "
            f"Passing demonstrates {said(goal.target)}, not {said(goal.good)}."
        )
    if elements > 1:
        found.append(_chain_note(goal, row, clock))
    if goal.is_mtbf:
        found.append(
            "Assumes a constant failure rate. The time may be shared among units; "
            "repair or replace those that fail."
        )
    elif goal.weibull:
        found.append(
            f"Assumes independent units with a Weibull life of shape {figure(goal.weibull.shape)}. "
            "The test does not check the shape."
        )
    elif goal.lot:
        found.append(
            "Assumes that every item of the lot is as likely to be drawn. "
            "It says nothing of other lots."
        )
    else:
        found.append("Assumes independent tests that stand for real use.")
    found.append(
        "Fix the plan before testing: starting again after a failed plan voids the confidence."
    )
    return found


def _chain_note(goal: Goal, row: Row, clock: Clock) -> str:
    note = (
        "Each element needs only as much testing as one item would, "
        "if the elements fail independently."
    )
    if goal.is_mtbf or (goal.weibull and goal.weibull.units):
        split = row["test_time_if_split"] and clock.time(row["test_time_if_split"], UP)
    else:
        split = row["tests_if_split"] and counted(row["tests_if_split"], "test")
    return f"{note} Splitting the target among them would take {split} each." if split else note
