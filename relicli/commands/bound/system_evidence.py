"""The ways to give passes and failures, and the evidence about a system that they add up to."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from decimal import Decimal
from functools import partial
from typing import Any

from relicli.commands.bound.common import FAILURES, PLAN
from relicli.commands.question import Alternative, Fields, choose, fields_of
from relicli.commands.shared_fields import MISSION, REQUIRE, SHAPE, SIGMA
from relicli.core.system.choice import choose_method
from relicli.core.system.components import Data
from relicli.core.system.evidence import Evidence, Method
from relicli.core.system.structure import Block, Record
from relicli.errors import quoted
from relicli.inputs import kinds
from relicli.inputs.components import GIVEN, Rate, Running, over_mission
from relicli.inputs.fields import Field, Kind, Values
from relicli.inputs.layout import LAYOUT_FIELDS, Layout
from relicli.inputs.lists import list_of
from relicli.inputs.structure import COMPONENTS_KIND, STRUCTURE_KIND, Component, read_structure

_RECORDS = list_of(GIVEN, kinds.MAX_COMPONENTS)
_PATHS = Kind(
    "FILE",
    lambda node, _: [
        node.path(item.text()) for item in (node.value if isinstance(node.value, list) else [node])
    ],
)

TESTS = Field("tests", kinds.count(1), "The number of tests of one item.")
SERIES = Field(
    "series",
    _RECORDS,
    "Components that must all work, as passes/tests: 19/20,30. Each may also be failures in a "
    "running time, '1 in 5000h', or a known figure, reliability=0.999 or rate=500FIT.",
)
PARALLEL = Field("parallel", _RECORDS, "Components of which one must work: 5/6,10.")
LOG = Field("log", _PATHS, "A CSV, xlsx or JUnit XML log. May be repeated.")
SELECT = Field(
    "select", Kind("GLOB", kinds.TEXT.read), "Count only the tests or components whose names match."
)
COMPONENTS = Field(
    "components",
    COMPONENTS_KIND,
    "Each component's name, with its test record, log, running time or known figure.",
    file_only=True,
)
STRUCTURE = Field(
    "structure",
    STRUCTURE_KIND,
    "How the components work together (default: series). A file may nest blocks.",
)
METHOD = Field(
    "method",
    kinds.choice(("auto", "exact", "recursive", "conservative", "maximus")),
    "For the fixed plan.",
    default="auto",
)
COMMON_CAUSE = Field(
    "common_cause",
    kinds.SHARE,
    "The beta factor: the share of the hazard that fails a whole group.",
)


class _Source(Alternative, ABC):
    @classmethod
    @abstractmethod
    def components(cls, values: Values) -> dict[str, Component]: ...


class _OneItem(_Source):
    asked_by, fields = (TESTS,), (TESTS, FAILURES)

    @classmethod
    def components(cls, values: Values) -> dict[str, Component]:
        tests, failures = values.need(TESTS), values.need(FAILURES)
        place = values.place(FAILURES)
        return {"item": Component(kinds.checked_record(tests, failures, place), place)}


class _InSeries(_Source):
    asked_by = fields = (SERIES,)

    @classmethod
    def components(cls, values: Values) -> dict[str, Component]:
        place, records = values.place(cls.fields[0]), values.need(cls.fields[0])
        return {f"component {n}": Component(record, place) for n, record in enumerate(records, 1)}


class _InParallel(_InSeries):
    asked_by = fields = (PARALLEL,)


class _Named(_Source):
    asked_by, fields = (COMPONENTS,), (COMPONENTS, STRUCTURE)

    @classmethod
    def components(cls, values: Values) -> dict[str, Component]:
        return values.need(COMPONENTS)


class _Logged(_Source):
    asked_by, fields = (LOG,), (LOG, SELECT, *LAYOUT_FIELDS, STRUCTURE)

    @classmethod
    def components(cls, values: Values) -> dict[str, Component]:
        from relicli.inputs.logs import read_logs

        node, select = values.place(LOG), values.get(SELECT)
        logged = read_logs(values.need(LOG), select, node, values.reading, Layout.given(values))
        return {
            name: Component(record, node, (paths[0], select or "") if len(paths) == 1 else None)
            for name, (record, paths) in logged.items()
        }


_SOURCES = (_OneItem, _InSeries, _InParallel, _Logged, _Named)
SOURCE_KEYS: Fields = tuple(source.asked_by[0] for source in _SOURCES)
SOURCE_FIELDS = tuple(fields_of(_SOURCES))


def read_evidence(
    values: Values, counts_only: Field[Any] | None = None
) -> tuple[Evidence, dict[str, Component]]:
    """`counts_only` is the field, if any, that asks a question which needs passes and failures."""
    plan, named = values.need(PLAN), values.get(METHOD) or "auto"
    if plan == "fixed":
        values.need(METHOD)
    elif named != "auto":
        values.forbid(PLAN, (METHOD,), "that is for the fixed plan")
    parts = choose(_SOURCES, values).components(values)
    system = Block.parallel(list(parts))
    if PARALLEL not in values:
        system = read_structure(values.get(STRUCTURE), parts, values.reading)
        values.read_as(STRUCTURE, Kind("", lambda *_: system))
    if any(part.log for part in parts.values()):
        values.reading.before_opening_data()
    if plan == "fixed":
        _doubt_open_ended_logs(values)
    if plan == "first-failure":
        counts_only = PLAN
    records = {name: _data(name, part, values, counts_only) for name, part in parts.items()}
    is_counted = all(isinstance(data, Record) for data in records.values())
    if MISSION in values and is_counted and SHAPE not in values and SIGMA not in values:
        raise values.place(MISSION).error(
            "is for running times and rates, and these are passes and failures, where each test "
            f"stands for one mission; leave it out, or add {values.spell(SHAPE)} and the test time"
        )
    share = values.get(COMMON_CAUSE) or Decimal(0)
    asked = None if named == "auto" else Method(named)
    method = choose_method(system, records, asked, share)
    evidence = Evidence(system, records, method if plan == "fixed" else Method(plan), share)
    for name, record in evidence.counts.items():
        if plan == "first-failure" and record.streak is None:
            raise parts[name].node.error(
                "under the first-failure plan only the passes before the first failure count, "
                f"and {quoted(name)} ({record.passes}/{record.tests}) does not say "
                "how many those were; give them as in 5/6, or use the fixed plan"
            )
    return evidence, parts


def _data(name: str, part: Component, values: Values, counts_only: Field[Any] | None) -> Data:
    given = part.record
    if counts_only and not isinstance(given, Record):
        asked = "the first-failure plan" if counts_only is PLAN else values.spell(counts_only)
        raise part.node.error(
            f"{asked} needs passes and failures, which {quoted(name)} does not give; write them "
            f"as in 49/50, or leave {values.spell(counts_only)} out"
        )
    if not isinstance(given, Running | Rate):
        return given
    if MISSION not in values:
        what = "running time" if isinstance(given, Running) else "rate"
        raise part.node.error(
            f"the {what} of {quoted(name)} gives a reliability only over some time; "
            f"add {values.spell(MISSION)}, such as 100h"
        )
    return over_mission(given, values.need(MISSION), part.node)


def _doubt_open_ended_logs(values: Values) -> None:
    """Their counts may be looked at, but no verdict may rest on a bound that flatters them."""
    for file, plan in values.reading.open_ended_logs.items():
        doubt = (
            f"{file} was made by trial {plan}, which stops when the results look good, so the "
            f"fixed plan's bound flatters them; set {values.spell(PLAN)} to anytime, or take "
            "trial's own verdict"
        )
        if REQUIRE in values:
            raise values.place(REQUIRE).error(doubt)
        values.reading.warn(doubt)


def history_reader(values: Values) -> Callable[[], list[dict[str, Record]]]:
    """Reads the running totals when they are wanted, if the evidence is a single log."""
    paths = values.get(LOG) or []
    if len(paths) != 1:
        return list
    from relicli.inputs.logs import log_history

    return partial(
        log_history, paths[0], values.get(SELECT), values.place(LOG), Layout.given(values)
    )
