"""The ways to give the components of a system, or the passes and failures of one item."""

from collections.abc import Callable
from functools import partial
from typing import Any

from relicli.commands.bound.common import FAILURES, PLAN, TESTS
from relicli.commands.bound.measured import COMPONENT_FIELDS
from relicli.commands.components import LIFE_TEST, PER_TEST, STRUCTURE, WAYS, ComponentReader
from relicli.commands.given_system import structure_of
from relicli.commands.life_data import LIFE_FIELDS
from relicli.commands.question import Alternative, Fields, choose, fields_of
from relicli.commands.shared_fields import REQUIRE
from relicli.core.system.structure import Block, Record
from relicli.errors import quoted
from relicli.inputs import components, kinds
from relicli.inputs.components import Component
from relicli.inputs.fields import Field, Kind, Values
from relicli.inputs.layout import LAYOUT_FIELDS, Layout
from relicli.inputs.lists import list_of
from relicli.inputs.log_files import LOGS

Components = dict[str, Component]

_RECORDS = list_of(ComponentReader(WAYS).one, kinds.MAX_COMPONENTS)
_FROM_LOG = (components.LOG, components.SELECT, *LAYOUT_FIELDS, *LIFE_TEST, *PER_TEST)

SERIES = Field(
    "series",
    _RECORDS,
    "Components that must all work, as passes/tests: 19/20,30. Each may also be failures in a "
    "running time, '1 in 5000h', or a known figure, reliability=0.999 or rate=500FIT.",
)
PARALLEL = Field("parallel", _RECORDS, "Components of which one must work: 5/6,10.")
LOG = Field(
    "log",
    LOGS,
    "A CSV, xlsx or JUnit XML log, or a folder or pattern of them as the runs of one item. "
    "May be repeated.",
)
SELECT = Field(
    "select", Kind("GLOB", kinds.TEXT.read), "Count only the tests or components whose names match."
)
COMPONENTS = Field(
    "components",
    ComponentReader((*WAYS, _FROM_LOG, LIFE_FIELDS, COMPONENT_FIELDS)).named,
    "Each component's name, with its tests, log, running time, data or known figure.",
    file_only=True,
)


class _OneItem(Alternative):
    asked_by, fields = (TESTS,), (TESTS, FAILURES)


class _InSeries(Alternative):
    asked_by = fields = (SERIES,)


class _InParallel(Alternative):
    asked_by = fields = (PARALLEL,)


class _Logged(Alternative):
    asked_by, fields = (LOG,), (LOG, SELECT, *LAYOUT_FIELDS, STRUCTURE)


class _Named(Alternative):
    asked_by, fields = (COMPONENTS,), (COMPONENTS, STRUCTURE)


def _one_item(values: Values) -> Components:
    tests, failures, place = values.need(TESTS), values.need(FAILURES), values.place(FAILURES)
    record = kinds.checked_record(tests, failures, place)
    return {"item": Component(Values(place, {}, values.reading), record)}


def _listed(values: Values) -> Components:
    parts = values.get(SERIES) or values.need(PARALLEL)
    return {f"component {number}": part for number, part in enumerate(parts, 1)}


def _logged(values: Values) -> Components:
    from relicli.inputs.logs import read_logs

    node, select = values.place(LOG), values.get(SELECT)
    logged = read_logs(values.need(LOG), select, node, values.reading, Layout.given(values))
    keys = Values(node, {}, values.reading)
    return {
        name: Component(keys, record, (paths[0] if len(paths) == 1 else "", select or ""))
        for name, (record, paths) in logged.items()
    }


_SOURCES: dict[type[Alternative], Callable[[Values], Components]] = {
    _OneItem: _one_item,
    _InSeries: _listed,
    _InParallel: _listed,
    _Logged: _logged,
    _Named: lambda values: values.need(COMPONENTS),
}
SOURCE_KEYS: Fields = tuple(source.asked_by[0] for source in _SOURCES)
SOURCE_FIELDS = tuple(fields_of(list(_SOURCES)))


def read_components(values: Values) -> tuple[Block, Components]:
    parts = _SOURCES[choose(list(_SOURCES), values)](values)
    system = Block.parallel(list(parts)) if PARALLEL in values else structure_of(parts, values)
    if any(part.log for part in parts.values()):
        values.reading.before_opening_data()
    if PLAN not in values:
        values.unused(PLAN)
    if values.need(PLAN) == "fixed":
        _doubt_open_ended_logs(values)
    return system, parts


def need_counts(parts: Components, asking: Field[Any], values: Values) -> None:
    """`asking` is the field that asks a question which only passes and failures can answer."""
    for name, part in parts.items():
        if not part.record:
            asked = "the first-failure plan" if asking is PLAN else values.spell(asking)
            raise part.node.error(
                f"{asked} needs passes and failures, which {quoted(name)} does not give; write "
                f"them as in 49/50, or leave {values.spell(asking)} out"
            )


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
    if len(paths) != 1 or values.reading.by:  # the totals are of the whole log
        return list
    from relicli.inputs.logs import log_history

    return partial(
        log_history, paths[0], values.get(SELECT), values.place(LOG), Layout.given(values)
    )
