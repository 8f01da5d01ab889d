"""n0: how many tests show a reliability, or how much test time an MTBF."""

from decimal import Decimal

from relicli.commands.analysis import Analysis, clock, for_first
from relicli.commands.n0 import wording
from relicli.commands.n0.inputs import FIELDS, SERIES, goals
from relicli.core.demonstration.design import Design, Goal, design
from relicli.core.demonstration.sequential import SequentialPlan
from relicli.core.precision import complement, float_down, float_up, settle
from relicli.core.refusal import Refusal
from relicli.inputs.fields import Values
from relicli.report.chart import Chart
from relicli.report.result import Result, Row

_SHAPE_ERRORS = (Decimal("0.8"), Decimal("1.2"))


def run(values: Values) -> Result:
    elements = values.get(SERIES) or 1
    designs = [design(goal) for goal in goals(values)]
    rows = [_row(found, elements) for found in designs]
    first, times = designs[0], clock(values)

    def charts() -> list[Chart]:
        from relicli.commands.n0.charts import charts

        return charts(designs, times)

    return Result(
        rows,
        for_first(wording.answer(first.goal, rows[0], elements, times), rows),
        notes=wording.notes(first.goal, rows[0], elements, times),
        tables=wording.tables(first.goal, rows, elements, times),
        charts=charts,
    )


def _size(found: Design) -> Row:
    """The plan's tests and test time; for a sequential plan, the most that it can take."""
    length = found.plan.length
    if found.sequential:
        length = found.sequential.looks[-1].at * found.sequential.tick
    if found.goal.is_mtbf:
        return {"tests": None, "test_time": float_up(length)}
    time = found.exposure and float_up(settle(found.exposure.test_time))
    return {"tests": int(length), "test_time": time}


def _size_if_possible(goal: Goal) -> Row:
    """For a comparison, whose being out of reach must not stop the answer."""
    try:
        return _size(design(goal))
    except Refusal:
        return {"tests": None, "test_time": None}


def _row(found: Design, elements: int) -> Row:
    goal, size = found.goal, _size(found)
    row = {
        "mtbf" if goal.is_mtbf else "reliability": float_down(goal.target),
        "confidence": float_down(complement(goal.risk)),
        "failures": found.plan.failures,
        "tests": size["tests"],
        "total_tests": size["tests"] and size["tests"] * elements,
        "test_time": size["test_time"],
        # A plan of times meets the risk exactly, and only rounding could show it as more.
        "consumer_risk": min(found.chance_to_pass(goal.target), float(goal.risk)),
        "producer_risk": found.producer_risk(),
    }
    if elements > 1:
        split = _size_if_possible(goal.split_among(elements))
        row |= {"tests_if_split": split["tests"], "test_time_if_split": split["test_time"]}
    if goal.weibull:
        shapes = {
            goal.weibull.shape * factor: goal.with_shape_times(factor) for factor in _SHAPE_ERRORS
        }
        row["sensitivity"] = [
            {"shape": float(shape), **_size_if_possible(other)} for shape, other in shapes.items()
        ]
    if found.sequential:
        row |= _sequential_fields(found, found.sequential)
    return row


def _sequential_fields(found: Design, plan: SequentialPlan) -> Row:
    def length(ticks: int | None) -> float | None:
        return float(ticks * plan.tick) if ticks is not None and found.goal.is_mtbf else ticks

    return {
        "failures": plan.looks[-1].accept,
        "expected_good": plan.at_good.length * float(plan.tick),
        "expected_bad": plan.at_target.length * float(plan.tick),
        "fixed_length": float_up(found.plan.length)
        if found.goal.is_mtbf
        else int(found.plan.length),
        "steps": [
            {"failures": failures, "accept_at": length(accept), "reject_until": length(reject)}
            for failures, accept, reject in plan.steps()
        ],
    }


ANALYSIS = Analysis(
    "n0",
    "Demonstration plan",
    "How many tests show a reliability?",
    (
        "relicli n0 -R 0.92 --risk 0.1",
        "relicli n0 -R 95% -C 95% --failures 0..2",
        "relicli n0 --mtbf 1000h --good 3000h --producer-risk 10% --sequential",
    ),
    FIELDS,
    run,
)
