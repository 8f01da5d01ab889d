"""Test logs as records: CSV, xlsx, JUnit XML and the logs of `trial`, all in constant memory."""

import fnmatch
import os
import re
from collections import Counter, defaultdict
from collections.abc import Generator, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import combinations_with_replacement, product
from typing import NamedTuple

from relicli.core.system.structure import Record
from relicli.errors import TooLittleData, quoted
from relicli.evidence import FileEvidence
from relicli.inputs import trial_history, trial_log
from relicli.inputs.fields import folded
from relicli.inputs.files import DataFile, display_name, open_data
from relicli.inputs.foreign import looks_like_xml, refuse_foreign_log
from relicli.inputs.kinds import MAX_COMPONENTS
from relicli.inputs.layout import AS_FOUND, Layout
from relicli.inputs.log_files import Log, files_of
from relicli.inputs.logs import junit, table
from relicli.inputs.logs.checkpoints import checkpoints
from relicli.inputs.logs.tally import ComponentLog, Tests, followed_by, pooled, tallies
from relicli.inputs.node import Node
from relicli.inputs.reading import Reading
from relicli.inputs.tables.roles import NoRowKept
from relicli.inputs.words import Selector

__all__ = ["followed_by", "log_history", "read_log", "read_logs", "shared_test"]


class Logged(NamedTuple):
    record: Record
    paths: list[str]  # the logs that it was found in


def read_log(
    path: str, select: str | None, named_at: Node, reading: Reading, layout: Layout = AS_FOUND
) -> dict[str, Record]:
    """A record for each component that was tested, in the order of their first rows."""
    found = _tallies(path, select, named_at, reading, layout)
    return {name: tally.record for name, tally in found.items()}


def read_logs(
    logs_named: Sequence[Log],
    select: str | None,
    named_at: Node,
    reading: Reading,
    layout: Layout = AS_FOUND,
) -> dict[str, Logged]:
    """A log that names no component is one, named after its file. Named ones pool their logs."""
    paths = [path for log in logs_named for path in files_of(log, named_at)]
    if not paths:
        raise named_at.error("the list is empty; name a log")
    if len(set(map(os.path.realpath, paths))) < len(paths):
        raise named_at.error(
            "one log is named twice, and its tests would count twice; name it once"
        )
    logs = [_tallies(path, select, named_at, reading, layout) for path in paths]
    stems = [os.path.splitext(os.path.basename(path))[0] for path in paths]
    taken = Counter(map(folded, [*stems, *(name for log in logs for name in log)]))
    parts: dict[str, dict[str, ComponentLog]] = defaultdict(dict)
    spellings: dict[str, str] = {}
    readings: dict[tuple[str, str], str] = {}
    for path, stem, log, evidence in zip(
        paths, stems, logs, reading.evidence[-len(paths) :], strict=True
    ):
        for name, tally in log.items():
            if (twin := readings.setdefault((evidence["sha256"], name), path)) != path and name:
                tell = reading.warn if tally.calendar else reading.note
                tell(f"{path} is byte for byte the same as {twin}; if a copy, leave it out")
            default = stem if taken[folded(stem)] == 1 else path
            parts[spellings.setdefault(folded(name), name) if name else default][path] = tally
    return {name: Logged(pooled(list(each.values())), list(each)) for name, each in parts.items()}


def log_history(
    path: Log, select: str | None, named_at: Node, layout: Layout = AS_FOUND
) -> list[dict[str, Record]]:
    """The running totals at some points of a log, of which the last is `read_log`'s answer.

    There are none for a pipe, which cannot be read again.
    """
    if isinstance(path, list) or path == "-" or not os.path.isfile(path):
        return []
    final = _tallies(path, select, named_at, Reading(), layout)
    return checkpoints(_tests(path, _selector(select), named_at, Reading(), layout), final)


def shared_test(
    path: str,
    patterns: Mapping[str, str],
    named_at: Node,
    layouts: Mapping[str, Layout] | None = None,
) -> tuple[str, str] | None:
    """Two components that count one and the same test. An empty pattern selects all."""
    groups: dict[str, tuple[Layout, dict[str, str]]] = {}
    for owner, pattern in patterns.items():
        layout = (layouts or {}).get(owner, AS_FOUND)
        groups.setdefault(repr(layout), (layout, {}))[1][owner] = pattern
    for (layout, owners), (other, rivals) in combinations_with_replacement(groups.values(), 2):
        if len(owners | rivals) > 1 and not layout.excludes(other):
            both = Layout(layout.columns, {**layout.where, **other.where})
            with suppress(NoRowKept):
                if pair := _first_shared(path, owners, rivals, named_at, both):
                    return pair
    return None


def _first_shared(
    path: str, owners: dict[str, str], rivals: dict[str, str], named_at: Node, layout: Layout
) -> tuple[str, str] | None:
    selectors = {owner: _selector(pattern) for owner, pattern in (owners | rivals).items()}
    found: list[tuple[str, str]] = []

    @lru_cache(maxsize=2 * MAX_COMPONENTS)
    def is_shared(names: tuple[str, ...]) -> bool:
        takers = [owner for owner, selects in selectors.items() if not selects or selects(names)]
        pairs = product(filter(owners.__contains__, takers), filter(rivals.__contains__, takers))
        if pair := next((pair for pair in pairs if pair[0] != pair[1]), None):
            found.append(pair)
        return bool(pair)

    def selector(names: Iterable[str]) -> bool:
        return is_shared(tuple(names))

    if not (has_patterns := any(selectors.values())):
        is_shared(())
    tests = _tests(path, selector if has_patterns else None, named_at, Reading(), layout)
    return next((found[0] for _ in tests if found), None)


def _selector(pattern: str | None) -> Selector | None:
    """Brackets are a set of characters, or else themselves, since many tests' names hold them."""
    if not pattern:
        return None
    readings = pattern, pattern.replace("[", "[[]")
    glob = re.compile("|".join(map(fnmatch.translate, readings)), re.I)
    return lambda names: any(glob.match(name.strip()) for name in names)


def _tallies(
    path: str, select: str | None, named_at: Node, reading: Reading, layout: Layout
) -> dict[str, ComponentLog]:
    name = display_name(path)

    def read(own: Reading) -> dict[str, dict[str, ComponentLog]]:
        groups = tallies(
            _tests(path, _selector(select), named_at, own, layout), name, in_groups=bool(own.by)
        )
        if not any(tally.tests for found in groups.values() for tally in found.values()):
            if select:
                raise named_at.error(
                    f"{name} holds no test that matches {quoted(select)}; "
                    "check the pattern (*part* matches part of a name)"
                )
            raise named_at.error(f"{name} holds no test (a skip is none); run the tests first")
        return groups

    found = reading.once(("log", path, select, repr(layout)), read)
    if untested := [key for key, tally in found.items() if not tally.tests]:
        raise TooLittleData(
            named_at.message(
                f"{name} holds only skips for {quoted(untested[0] or reading.group or '')}; "
                "test it, or leave it out with select"
            )
        )
    return found


def _tests(
    path: str, selector: Selector | None, named_at: Node, reading: Reading, layout: Layout
) -> Iterator[Tests]:
    """Each reader yields the tests, and then returns what it has read."""
    with open_data(path, named_at) as file:
        refuse_foreign_log(file.stream, file.name)
        if trial_log.is_trial_log(file.stream, file.name):
            _refuse_layout(layout, file, "a log of trial")
            reader = _trial_tests(file, selector, reading)
        elif looks_like_xml(file.stream):
            _refuse_layout(layout, file, "XML")
            reader = junit.read_tests(file, selector, reading)
        else:
            reader = table.read_tests(file, selector, layout, reading)
        evidence = yield from reader
    reading.evidence.append(evidence)


def _refuse_layout(layout: Layout, file: DataFile, format: str) -> None:
    if layout.columns or layout.where:
        spell = file.named_at.source.spell
        raise file.named_at.error(
            f"{spell('columns' if layout.columns else 'where')} is for a table, and {file.name} is "
            f"{format}; leave it out, and pick tests with {spell('select')}"
        )


def _trial_tests(
    file: DataFile, selector: Selector | None, reading: Reading
) -> Generator[Tests, None, FileEvidence]:
    runs = 0
    for name, tests, failures in trial_history.read_tests(
        file.stream, file.name, selector, reading
    ):
        runs += tests
        yield name, tests, failures, None
    return FileEvidence(
        file=file.name,
        sha256=file.sha256,
        format="trial log",
        rows=runs,
        columns={"result": "result", "component": "component"},
        unused_columns=[],
    )
