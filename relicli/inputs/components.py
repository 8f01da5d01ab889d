"""A component as it is written: in a short spelling, as keys, or as a log of its tests."""

import os
import re
from collections.abc import Mapping
from functools import reduce
from typing import NamedTuple

from relicli.core.system.structure import Record
from relicli.errors import quoted, suggestion
from relicli.inputs import kinds
from relicli.inputs.fields import Field, Values, folded
from relicli.inputs.node import Node
from relicli.inputs.numbers import BadValue, tidy
from relicli.inputs.units import HOURS_IN, USE_UNITS, rate_parts, unit_name

LOG = Field("log", kinds.TEXT, "A CSV, xlsx or JUnit XML log.")
SELECT = Field("select", kinds.TEXT, "A pattern for the names of the tests to count.")


class Component(NamedTuple):
    keys: Values  # none if it was written as passes/tests
    record: Record | None = None  # its passes and failures, if it has any
    log: tuple[str, str] | None = None  # the path and the pattern that they were read with

    @property
    def node(self) -> Node:
        return self.keys.node


def spelt_out(node: Node) -> Node | None:
    """The keys that `1 in 5000h` or `rate=500FIT` stands for. Passes/tests give none."""
    text = tidy(node.text())
    if known := re.fullmatch(r"(?i)(reliability|rate) *= *(.+)", text):
        return node.holding({known[1].lower(): node.holding(known[2])})
    timed = re.fullmatch(
        r"(?i)(?:(\S+)(?: failures?)? in )?([0-9][0-9.,e+ ]*?) *([^\W\d]+\.?)", text
    )
    if timed and unit_name(timed[3]) in HOURS_IN.keys() | USE_UNITS.keys():
        parts = {"time": text[timed.start(2) :], "failures": timed[1] or "0"}
        return node.holding({key: node.holding(part) for key, part in parts.items()})
    # 1/5000h could be one failure in that time or a known rate, which claims far more.
    if rate_parts(re.sub(r"^[0-9.,]+(e[+-]?[0-9]+)? *", "", text.lower())) or " in " in text:
        raise BadValue(
            f"{quoted(text)} is not a test record; write passes/tests as 49/50, failures in a "
            "running time as '1 in 5000h', or a rate that is taken as known as rate=500FIT"
        )
    if re.fullmatch(r"0[.,][0-9]+|[0-9.,]+ *%", text):
        raise BadValue(
            f"{quoted(text)} is not a test record; write passes/tests, such as 49/50, "
            f"or reliability={text} to take it as known"
        )
    return None


def from_log(name: str, keys: Values) -> Component:
    """The tests that `select` matches; or all in the log, or else those under this name."""
    from relicli.inputs.layout import Layout
    from relicli.inputs.logs import followed_by, read_log

    node, select = keys.node, keys.get(SELECT)
    path = node.path(keys.need(LOG))
    if not keys.reading.opens_data:  # a stand-in, so that the structure can still be checked
        return Component(keys, Record.counted(1, 0), (path, select or ""))
    records = read_log(path, select, node, keys.reading, Layout.given(keys))
    if not select and len(records) > 1:
        own = [key for key in records if folded(key) == folded(name)]
        if not own:
            raise node.error(
                f"{path} holds several components and none is {quoted(name)}; "
                f"add select ({suggestion(name, records)})"
            )
        select, records = own[0], {name: records[own[0]]}
    record = reduce(followed_by, records.values())
    if len(records) > 1 and record.failures:  # how their rows interleave was not kept
        record = record._replace(streak=None)
    return Component(keys, record, (path, select or ""))


def refuse_shared_tests(components: Mapping[str, Component]) -> None:
    """One test counted for two components would pass for independent evidence."""
    from relicli.inputs.layout import Layout
    from relicli.inputs.log_files import files_of

    by_log: dict[str, dict[str, str]] = {}
    for name, component in components.items():
        if component.log:
            for file in files_of(component.log[0], component.node):
                real = os.path.realpath(file) if type(file) is str else file  # or a table in memory
                by_log.setdefault(real, {})[name] = component.log[1]
    for path, patterns in by_log.items():
        if len(patterns) == 1 or all(folded(p) == folded(name) for name, p in patterns.items()):
            continue
        from relicli.inputs.logs import shared_test

        layouts = {name: Layout.given(components[name].keys) for name in patterns}
        if pair := shared_test(path, patterns, components[next(iter(patterns))].node, layouts):
            raise components[pair[1]].node.error(
                f"{quoted(pair[0])} already counts these tests, or some of them; narrow select "
                "or where, or for units of one tested type, repeat one name in the structure"
            )
