"""The table of a system's components, drawn as a tree."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from relicli.commands.bound.common import ComponentRow
from relicli.commands.phrases import VERDICT_COLUMN
from relicli.core.precision import float_down, float_up, settle
from relicli.core.system.components import Data, Exposure, Known
from relicli.core.system.evidence import Evidence, Method
from relicli.core.system.judgement import Standing
from relicli.core.system.structure import Block, Record
from relicli.report.result import Column, Table
from relicli.report.rounding import UP, Clock, figure, reliability


class Mission(NamedTuple):
    """The time that running times and rates are judged over."""

    time: Decimal
    clock: Clock

    def __str__(self) -> str:
        return self.clock.time(self.time, digits=12)


def component_row(
    name: str, data: Data, standing: Standing, mission: Mission | None
) -> ComponentRow:
    row = ComponentRow(
        name=name,
        tests=None,
        failures=None if isinstance(data, Known) else data.failures,
        verdict=standing.verdict,
        more_tests=None,
    )
    if isinstance(data, Record):
        row["tests"] = data.tests
        row["more_tests"] = None if standing.to_go is None else int(standing.to_go)
    elif isinstance(data, Known):
        row["reliability"] = float_down(settle(data.reliability))
    elif isinstance(data, Exposure) and mission:
        more = standing.to_go
        row["time"] = float_down(settle(data.missions * mission.time))
        row["more_time"] = None if more is None else float_up(settle(more * mission.time))
    return row


def component_table(
    evidence: Evidence, rows: list[ComponentRow], logs: Mapping[str, str], mission: Mission | None
) -> Table:
    by_streak = evidence.counts if evidence.method is Method.FIRST_FAILURE else {}
    details = {
        row["name"]: {
            **row,
            "log": logs.get(row["name"]) or None,
            "more_tests": row["more_tests"] or None,
            "more_time": row.get("more_time") or None,
            "streak": by_streak[row["name"]].streak if by_streak else None,
        }
        for row in rows
    }
    lines = [details.get(name or "", {}) | {"part": text} for text, name in _tree(evidence.system)]
    clock = mission.clock if mission else Clock(has_unit=False)
    columns = [
        Column("part", "system", is_text=True),
        Column("tests", "tests"),
        Column("time", clock.label("time"), partial(figure, digits=12)),
        Column("failures", "failures"),
        Column("reliability", "known", reliability),
        Column("streak", "clean tests"),
        VERDICT_COLUMN,
        Column("more_tests", "tests to go"),
        Column("more_time", clock.label("time to go"), partial(figure, rounding=UP)),
        Column("log", "log", is_text=True),
    ]
    return Table(columns, lines, blank="")


def _tree(
    part: Block | str, copies: int = 1, lead: str = "", branch: str = ""
) -> Iterator[tuple[str, str | None]]:
    """Each line's text, and the component that it stands for."""
    times = f" x{copies}" if copies > 1 else ""
    if isinstance(part, str):
        yield f"{lead}{branch}{part}{times}", part
        return
    kind = "series" if part.is_series else "parallel"
    if part.is_voting:
        kind = f"{part.need} of {len(part.parts)}"
    yield f"{lead}{branch}{kind}{times}", None
    lead += {"": "", "├─ ": "│  ", "└─ ": "   "}[branch]
    for number, (inner, count) in enumerate(part.distinct_parts.items(), 1):
        yield from _tree(inner, count, lead, "└─ " if number == len(part.distinct_parts) else "├─ ")
