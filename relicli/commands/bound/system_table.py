"""The rows of a system's components, and their table, drawn as a tree."""

from decimal import Decimal

from relicli.commands.bound.common import ComponentRow
from relicli.commands.given_system import GivenSystem
from relicli.commands.phrases import VERDICT_COLUMN
from relicli.commands.system_notes import tree
from relicli.core.precision import complement, float_down, float_up, settle
from relicli.core.system.components import Exposure, Known
from relicli.core.system.evidence import Method
from relicli.core.system.judgement import Judgement
from relicli.core.verdict import Verdict
from relicli.inputs.acceleration import Acceleration
from relicli.report.result import Column, Table, time_column
from relicli.report.rounding import UP, reliability

TIMES = ("time", "more_time", "test_time")


def component_row(
    system: GivenSystem, name: str, judgement: Judgement, risk_of_each: Decimal
) -> ComponentRow:
    data, origin = system.evidence.records[name], system.origins[name]
    verdict, more = judgement.standings[name]
    row = ComponentRow(name=name, tests=None, failures=None, verdict=verdict, more_tests=None)
    if own := system.own_bounds.get(name):
        row["tests"], row["failures"] = own.size, own.failures
        row["verdict"] = Verdict.ACCEPT if judgement.verdict is Verdict.ACCEPT else None
        row["lower_bound"] = float_down(own.at(risk_of_each))
        row["confidence"] = float_down(complement(risk_of_each))
    elif isinstance(data, Known):
        row["reliability"] = float_down(settle(data.reliability))
    elif isinstance(data, Exposure):
        row["failures"] = data.failures
        row["time"] = float_down(settle(system.hours(name, data.missions)))
        row["more_time"] = None if more is None else float_up(settle(system.hours(name, more)))
    else:
        row["tests"], row["failures"] = data.tests, data.failures
        row["more_tests"] = None if more is None else int(more)
    if origin.test_time:
        row["test_time"] = float(origin.test_time)
    if origin.rate is not None:
        row["rate"] = float_up(settle(origin.rate))
    if origin.acceleration != Acceleration():
        row["acceleration"] = float(origin.acceleration.factor)
    return row


def component_table(system: GivenSystem, rows: list[ComponentRow]) -> Table:
    evidence, clock = system.evidence, system.clock
    by_streak = evidence.pass_fail if evidence.method is Method.FIRST_FAILURE else {}
    details = {
        row["name"]: {
            **row,
            "log": system.origins[row["name"]].log or None,
            "more_tests": row["more_tests"] or None,
            "more_time": row.get("more_time") or None,
            "streak": by_streak[row["name"]].streak if by_streak else None,
        }
        for row in rows
    }
    lines = [details.get(name or "", {}) | {"part": text} for text, name in tree(evidence.system)]
    columns = [
        Column("part", "system", is_text=True),
        Column("tests", "tests"),
        time_column("test_time", "each", clock, digits=8),
        time_column("time", "time", clock, digits=8),
        Column("failures", "failures"),
        Column("reliability", "known", reliability),
        Column("lower_bound", "own bound", reliability),
        Column("streak", "clean tests"),
        VERDICT_COLUMN,
        Column("more_tests", "tests to go"),
        time_column("more_time", "time to go", clock, UP),
        Column("log", "log", is_text=True),
    ]
    return Table(columns, lines, blank="")
