"""A test programme as rows, a sentence, tables and charts."""

from collections.abc import Iterator
from decimal import Decimal
from functools import partial

from relicli.commands.given_system import GivenSystem
from relicli.commands.n0.plan import FIX_THE_PLAN
from relicli.commands.n0.programme_request import ProgrammeRequest
from relicli.commands.n0.programme_row import PlannedComponent, ProgrammeRow
from relicli.commands.phrases import at_confidence, for_first
from relicli.commands.system_notes import component_notes, tree
from relicli.core.precision import ONE, complement, float_down, float_up, precise, settle
from relicli.core.system.components import Effort, Exposure, Known, extent, own_bound, resized
from relicli.core.system.programme import Programme
from relicli.core.system.programme.part_search import Aim, Care
from relicli.report.chart import MOST_BARS, Chart, Line, Mark
from relicli.report.result import Column, Result, Table, time_column
from relicli.report.rounding import DOWN, UP, counted, figure, percent, percent_down, reliability

_money = partial(figure, rounding=UP, digits=12)
_COSTS = (Column("cost", "cost", _money), Column("cost_if_equal", "with equal tests", _money))
_LOWER_BOUND = Column("lower_bound", "lower bound", reliability)
_MOST_NAMED = 6
# Each point of the chart of costs is a search of its own.
_MOST_CHARTED, _ROUGH = 20, Care(work=2e4, close=0.03, retries=0)


def answer(request: ProgrammeRequest) -> Result[ProgrammeRow]:
    system, aims = request.system, request.aims
    plans = [request.planned(aim) for aim in aims]
    rows = [_row(system, aim, *plan) for aim, plan in zip(aims, plans, strict=True)]
    columns = [
        Column("reliability", "reliability", percent),
        Column("confidence", "confidence", percent),
        _LOWER_BOUND,
        *_COSTS,
    ]
    return Result(
        rows,
        for_first(_sentence(system, aims[0], rows[0]), rows),
        notes=list(_notes(system, aims[0], plans[0][0])),
        times=("time", "more_time", "test_time"),
        brief=[*_COSTS, _LOWER_BOUND],
        tables=[*(_table(system, row, len(rows) > 1) for row in rows), Table(columns, rows)],
        charts=lambda: list(_charts(request, rows[0])),
    )


def _row(system: GivenSystem, aim: Aim, plan: Programme, equal: Programme | None) -> ProgrammeRow:
    return ProgrammeRow(
        reliability=float_down(aim.required),
        confidence=float_down(complement(aim.risk)),
        cost=float_up(plan.cost),
        cost_if_equal=float_up(equal.cost) if equal else None,
        cost_floor=float_down(plan.floor),
        proved_cheapest=plan.cost <= plan.floor,
        lower_bound=float_down(plan.lower_bound),
        components=[_component(system, name, plan) for name in system.evidence.records],
    )


@precise
def _component(system: GivenSystem, name: str, plan: Programme) -> PlannedComponent:
    data = system.evidence.records[name]
    row = PlannedComponent(name=name, tests=None, more_tests=None, cost=0.0)
    if isinstance(data, Known):
        row["reliability"] = float_down(settle(data.reliability))
        return row
    whole, more = plan.extents[name], plan.extents[name] - extent(data)
    row["cost"] = float_up(settle(more * system.evidence.efforts.get(name, Effort()).cost))
    if isinstance(data, Exposure):
        row["time"] = float_up(settle(system.hours(name, whole)))
        row["more_time"] = float_up(settle(system.hours(name, more)))
    else:
        row["tests"], row["more_tests"] = int(whole), int(more)
    if test_time := system.origins[name].test_time:
        row["test_time"] = float(test_time)
    return row


def _sentence(system: GivenSystem, aim: Aim, row: ProgrammeRow) -> str:
    over = f" over {system.clock.time(system.mission)}" if system.mission else ""
    claim = f"{percent(aim.required)} reliability{over} {at_confidence(aim.risk)}"
    if not (to_do := [part for part in row["components"] if part["cost"]]):
        return f"The tests that have been passed already show {claim}."
    tests = "Test the components as the table shows"
    if len(to_do) <= _MOST_NAMED:
        *others, last = (_to_do(system, part) for part in to_do)
        tests = f"Test {', '.join(others)} and {last}" if others else f"Test {last}"
    cost = f"That costs {_money(row['cost'])}"
    if (equal := row["cost_if_equal"]) and equal > row["cost"]:
        cost += f", against {_money(equal)} with equal tests"
    least = ", and no plan costs less"
    if not row["proved_cheapest"]:
        floor = figure(row["cost_floor"], DOWN)
        least = f". It is enough, but may not be the cheapest: no plan could cost under {floor}"
    return f"{tests}, with no failure, to show {claim}. {cost}{least}."


def _to_do(system: GivenSystem, part: PlannedComponent) -> str:
    if (tests := part["more_tests"]) is None:
        more = " more" if part["more_time"] < part["time"] else ""
        return f"{part['name']} for {system.clock.time(part['more_time'], UP, 12)}{more}"
    more = "more " if tests < (part["tests"] or 0) else ""
    if "test_time" not in part:
        times = counted(tests, f"{more}time") if tests > 1 else f"once {more}".strip()
        return f"{part['name']} {times}"
    time = system.clock.time(part["test_time"], UP)
    return f"{counted(tests, f'{more}unit')} of {part['name']} for {time}" + " each" * (tests > 1)


@precise
def _notes(system: GivenSystem, aim: Aim, plan: Programme) -> Iterator[str]:
    evidence = system.evidence
    yield from component_notes(system, aim.risk)
    alone = {
        name: own_bound(resized(data, plan.extents[name]), aim.risk)
        for name, data in evidence.tested.items()
    }
    weakest = min(alone, key=alone.__getitem__)
    if evidence.system.cut_sizes[1] > 1 and alone[weakest] < aim.required:
        yield (
            "The fewer tests a component gets, the more the plan rests on independence: those of "
            f"{weakest} show only {percent_down(alone[weakest])} for it alone."
        )
    yield "Assumes independent tests that stand for real use."
    yield FIX_THE_PLAN


@precise
def _table(system: GivenSystem, row: ProgrammeRow, is_one_of_several: bool) -> Table:
    evidence, clock = system.evidence, system.clock
    has_begun = any(map(extent, evidence.tested.values()))
    details = {part["name"]: dict(part, cost=part["cost"] or None) for part in row["components"]}
    for name, data in evidence.tested.items():
        price = evidence.efforts.get(name, Effort()).cost
        is_timed = isinstance(data, Exposure)
        details[name]["price"] = (
            clock.per_unit(settle(price / system.hours(name, ONE))) if is_timed else _money(price)
        )
    to_go = [Column("more_tests", "to go"), time_column("more_time", "to go", clock, UP, 12)]
    columns = [
        Column("part", "system", is_text=True),
        Column("reliability", "known", reliability),
        Column("tests", "tests"),
        time_column("test_time", "each", clock, UP),
        time_column("time", "time", clock, UP, 12),
        *(to_go if has_begun else ()),
        Column("price", "price"),
        _COSTS[0],
    ]
    lines = [details.get(name or "", {}) | {"part": text} for text, name in tree(evidence.system)]
    title = f"For {percent(row['reliability'])} at {percent(row['confidence'])} confidence:"
    return Table(columns, lines, title if is_one_of_several else "", blank="")


def _charts(request: ProgrammeRequest, row: ProgrammeRow) -> Iterator[Chart]:
    parts = sorted(row["components"], key=lambda part: -part["cost"])
    bars = [(part["name"], part["cost"]) for part in parts if "reliability" not in part]
    if bars[MOST_BARS:]:
        others = bars[MOST_BARS - 1 :]
        bars[MOST_BARS - 1 :] = [(f"{len(others)} others", sum(cost for _, cost in others))]
    yield Chart("Where the cost goes", "cost", "", bars=bars)
    if len(parts) > _MOST_CHARTED or not row["cost"]:
        return
    aim, ceiling = request.aims[0], request.system.evidence.ceiling()
    points = {row["reliability"]: (row["cost"], row["cost_if_equal"] or 0)}
    for times in ("10", "5", "2", "0.5", "0.2", "0.1"):
        if 0 < (target := complement(complement(aim.required) * Decimal(times))) < ceiling:
            search = request.search(aim._replace(required=target), _ROUGH)
            if isinstance(plan := search.cheapest(), Programme) and plan.cost:
                points[float(target)] = float(plan.cost), float((search.equal() or plan).cost)
    targets = sorted(points)
    yield Chart(
        "The cost against the target",
        "reliability to show",
        "cost",
        [
            Line(label, targets, [points[target][i] for target in targets], dashed=bool(i))
            for i, label in enumerate(("cheapest found", "equal tests"))
        ],
        [Mark("this plan", row["reliability"], row["cost"])],
        x_scale="nines",
        y_scale="log",
    )
