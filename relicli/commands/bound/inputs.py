"""What bound takes, and the evidence that it adds up to."""

import os
from collections import Counter
from decimal import Decimal
from typing import Any

from relicli.commands.analysis import CONFIDENCE, CONSUMER_RISK, LOT, MISSION
from relicli.core.demonstration.weibull import Exposure
from relicli.core.system.bound import Evidence, Method, choose_method
from relicli.core.system.structure import Block
from relicli.errors import quoted
from relicli.inputs import kinds
from relicli.inputs.fields import Field, Kind, Values, folded
from relicli.inputs.lists import list_of
from relicli.inputs.node import Node, Reading
from relicli.inputs.structure import COMPONENTS_KIND, Component, read_structure

_RECORDS = list_of(kinds.RECORD, kinds.MAX_COMPONENTS)
_PATHS = Kind(
    "FILE",
    lambda node, _: [
        node.path(item.text()) for item in (node.value if isinstance(node.value, list) else [node])
    ],
)

TESTS = Field("tests", kinds.count(1), "The number of tests of one item.")
TIME = Field("time", kinds.DURATION, "The total test time, for a bound on the MTBF.")
FAILURES = Field(
    "failures",
    kinds.count(0, kinds.MAX_FAILURES),
    "The failures in those tests, or in that time.",
    default="0",
)
FAILURE_TERMINATED = Field(
    "failure_terminated", kinds.FLAG, "The timed test ended at a failure, not at a set time."
)
SERIES = Field("series", _RECORDS, "Components that must all work, as passes/tests: 19/20,30.")
PARALLEL = Field("parallel", _RECORDS, "Components of which one must work: 5/6,10.")
SERIES_BOUND = Field(
    "series_bound",
    kinds.RELIABILITY,
    "Turn a bound on items in series into one on the same items in parallel.",
)
CHANNELS = Field(
    "channels", kinds.count(1, kinds.MAX_CHANNELS), "With a series bound: how many items."
)
LOG = Field("log", _PATHS, "A CSV, xlsx or JUnit XML log. May be repeated.")
SELECT = Field(
    "select", Kind("GLOB", kinds.TEXT.read), "Count only the tests or components whose names match."
)
COMPONENTS = Field(
    "components",
    COMPONENTS_KIND,
    "Each component's name, with its test record or log.",
    file_only=True,
)
STRUCTURE = Field(
    "structure",
    kinds.later("series|parallel"),
    "How the components work together (default: series). A file may nest blocks.",
)
PLAN = Field(
    "plan",
    kinds.choice(("fixed", "first-failure")),
    "Test counts were set beforehand, or each item ran until it failed.",
    default="fixed",
)
METHOD = Field(
    "method",
    kinds.choice(("auto", "exact", "conservative", "maximus")),
    "For the fixed plan.",
    default="auto",
)
COMMON_CAUSE = Field(
    "common_cause", kinds.SHARE, "The share of the hazard that fails a redundant group at once."
)
SHAPE = Field(
    "shape",
    kinds.WEIBULL_SHAPE,
    "The shape of a Weibull life, if the tests and the mission differ in length.",
)
TEST_TIME = Field("test_time", kinds.DURATION, "With a shape: how long each unit was tested.")
REQUIRE = Field(
    "require", kinds.later("P"), "Judge the bound against this reliability, or this MTBF."
)

FIELDS: tuple[Field[Any], ...] = (
    TESTS, TIME, FAILURES, FAILURE_TERMINATED, SERIES, PARALLEL, SERIES_BOUND, CHANNELS, LOG,
    SELECT, COMPONENTS, STRUCTURE, PLAN, METHOD, COMMON_CAUSE, LOT, SHAPE, MISSION, TEST_TIME,
    CONFIDENCE, CONSUMER_RISK, REQUIRE,
)  # fmt: skip

_SOURCES = (TESTS, TIME, SERIES, PARALLEL, SERIES_BOUND, LOG, COMPONENTS)


def _required_mtbf(node: Node, reading: Reading) -> Decimal:
    if "%" in (text := node.text()):
        raise node.error(f"with a test time the requirement is an MTBF, such as 500h, not {text}")
    mtbf = kinds.DURATION.read(node, reading)
    if mtbf < 1 and text[-1].isdigit():
        reading.warn(node.message(f"{text} was read as an MTBF, not as a reliability"))
    return mtbf


def requirement(values: Values) -> Decimal | None:
    mtbf = Kind("TIME", _required_mtbf, "time")
    return values.read_as(REQUIRE, mtbf if TIME in values else kinds.RELIABILITY)


def check_combination(values: Values) -> None:
    given = [source for source in _SOURCES if source in values]
    if not given:
        names = ", ".join(values.spell(source) for source in (TESTS, TIME, SERIES, PARALLEL, LOG))
        raise values.node.error(
            f"no test results were given; give one of {names}, or components in a file"
        )
    values.forbid(given[0], given[1:], "give the test results in one way")
    if FAILURES in values and given[0] not in (TESTS, TIME):
        values.forbid(
            given[0], (FAILURES,), "a record such as 49/50, or a log, holds its own failures"
        )
    if given[0] not in (LOG, COMPONENTS):
        values.forbid(given[0], (STRUCTURE,), "a structure arranges named components")
    values.only_with(SELECT, LOG)
    values.only_with(CHANNELS, SERIES_BOUND)
    values.only_with(SERIES_BOUND, CHANNELS)
    if values.get(FAILURE_TERMINATED):
        values.only_with(FAILURE_TERMINATED, TIME)
    for field in (SHAPE, MISSION, TEST_TIME):
        values.only_with(field, SHAPE, MISSION, TEST_TIME)
    values.forbid(
        TIME, (LOT, SHAPE, COMMON_CAUSE), "an MTBF bound is for one item at a constant failure rate"
    )
    values.forbid(SERIES_BOUND, (LOT, SHAPE), "the series bound is taken as it is")
    values.forbid(LOT, (SHAPE, COMMON_CAUSE), "a lot is sampled by plain pass/fail tests")
    first_failure = values.get(PLAN) == "first-failure"
    method = values.get(METHOD) or "auto"
    if first_failure:
        values.forbid(
            PLAN, (TIME, LOT, *[METHOD] * (method != "auto")), "that is for the fixed plan"
        )
    for source in (TIME, LOT, SERIES_BOUND):
        if method not in ("auto", "exact"):
            values.forbid(source, (METHOD,), "that bound has one method; leave the method out")


def components(values: Values) -> dict[str, Component]:
    if TESTS in values:
        record = kinds.checked_record(
            values.need(TESTS), values.need(FAILURES), values.place(FAILURES)
        )
        return {"item": Component(record, values.place(FAILURES))}
    if LOG in values:
        return _logged(values)
    if COMPONENTS in values:
        return values.need(COMPONENTS)
    field = SERIES if SERIES in values else PARALLEL
    return {
        f"component {n}": Component(r, values.place(field))
        for n, r in enumerate(values.need(field), 1)
    }


def _logged(values: Values) -> dict[str, Component]:
    """A log that names no component is one, named after its file. Named ones pool their logs."""
    from relicli.inputs.logs import followed_by, read_log

    node, paths, select = values.place(LOG), values.need(LOG), values.get(SELECT)
    if not paths:
        raise node.error("the list is empty; name a log")
    if len(set(map(os.path.realpath, paths))) < len(paths):
        raise node.error("one log is named twice, and its tests would count twice; name it once")
    stems = [os.path.splitext(os.path.basename(path))[0] for path in paths]
    logs = [read_log(path, select, node, values.reading) for path in paths]
    taken = Counter(map(folded, [*stems, *(name for log in logs for name in log)]))
    found: dict[str, Component] = {}
    spellings: dict[str, str] = {}
    for path, stem, log in zip(paths, stems, logs, strict=True):
        default = stem if taken[folded(stem)] == 1 else path
        for name, record in log.items():
            name = spellings.setdefault(folded(name), name) if name else default
            if earlier := found.get(name):
                found[name] = earlier._replace(record=followed_by(earlier.record, record), log=None)
            else:
                found[name] = Component(record, node, (path, select or ""))
    return found


def evidence(values: Values, parts: dict[str, Component]) -> Evidence:
    system = Block.parallel(list(parts))
    if PARALLEL not in values:
        node: Node | None = values.get(STRUCTURE)
        system = read_structure(node, parts, values.reading)
        values.read_as(STRUCTURE, Kind("", lambda *_: system))
    records = {name: part.record for name, part in parts.items()}
    share = values.get(COMMON_CAUSE) or Decimal(0)
    first_failure = values.need(PLAN) == "first-failure"
    asked = None if first_failure or values.need(METHOD) == "auto" else Method(values.need(METHOD))
    method = choose_method(system, {name: r.tests for name, r in records.items()}, asked, share)
    for name, part in parts.items():
        if first_failure and part.record.streak is None:
            raise part.node.error(
                "under the first-failure plan only the passes before the first failure count, "
                f"and {quoted(name)} ({part.record.passes}/{part.record.tests}) does not say "
                "how many those were; give them as in 5/6, or use the fixed plan"
            )
    return Evidence(system, records, Method.FIRST_FAILURE if first_failure else method, share)


def exposure(values: Values, system: Block) -> Exposure | None:
    if SHAPE not in values:
        return None
    if system.cut_sizes[1] > 1:
        raise values.place(SHAPE).error(
            "is for one item or a series system, and this one has redundancy; leave it out"
        )
    return Exposure(values.need(SHAPE), values.need(MISSION), values.need(TEST_TIME))


def lot(values: Values, found: Evidence) -> int | None:
    size = values.get(LOT)
    if size and found.system.uses.total() > 1:
        raise values.place(LOT).error("is for one item, not for a system; bound each lot alone")
    if size and (tests := sum(record.tests for record in found.records.values())) > size:
        raise values.place(LOT).error(
            f"{size} is fewer than the {tests} items tested; check both counts"
        )
    return size
