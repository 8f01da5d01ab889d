"""Test logs as records: CSV, xlsx, JUnit XML and the logs of `trial`, singly or by the folder."""

import os
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from relicli.core.system.structure import Record
from relicli.errors import InputError, TooLittleData, quoted
from relicli.inputs.fields import folded
from relicli.inputs.files import display_name
from relicli.inputs.layout import AS_FOUND, Layout
from relicli.inputs.log_files import Log, files_of, folder_of, is_many, name_of
from relicli.inputs.logs.checkpoints import checkpoints
from relicli.inputs.logs.folder import Originals, contents_of, holds_reports, read_reports
from relicli.inputs.logs.one_file import read_tests, selector_of
from relicli.inputs.logs.runs import Runs
from relicli.inputs.logs.shared_tests import shared_test
from relicli.inputs.logs.tally import ComponentLog, followed_by, pooled, tallies
from relicli.inputs.node import Node
from relicli.inputs.reading import Reading
from relicli.inputs.tables.schema import NoRowKept
from relicli.progress import counted

__all__ = [
    "followed_by",
    "holds_reports",
    "log_history",
    "read_log",
    "read_logs",
    "read_runs",
    "shared_test",
]

# A component's tests in one file: the label of its group, its name, and its tally.
_Part = tuple[str, str, ComponentLog]


class Logged(NamedTuple):
    record: Record
    paths: list[str]  # the logs that it was found in


def read_log(
    log: Log, select: str | None, named_at: Node, reading: Reading, layout: Layout = AS_FOUND
) -> dict[str, Record]:
    """A record for each component, in the order of their first rows. One with no name has ""."""
    found = _Logs(select, named_at, layout).read([log], [""], reading)
    return {name: logged.record for name, logged in found.items()}


def read_logs(
    logs: Sequence[Log],
    select: str | None,
    named_at: Node,
    reading: Reading,
    layout: Layout = AS_FOUND,
) -> dict[str, Logged]:
    """A log that names no component is one, named after its file. Named ones pool their logs."""
    return _Logs(select, named_at, layout).read(logs, list(map(_stem, logs)), reading)


def read_runs(logs: Sequence[Log], select: str | None, named_at: Node, reading: Reading) -> Runs:
    """All the reports in these logs, as runs of one suite."""

    def read(own: Reading) -> dict[str, Runs]:
        _refuse_overlap(logs, named_at)
        log = logs[0] if len(logs) == 1 else [p for log in logs for p in files_of(log, named_at)]
        found, name = contents_of(log, named_at, own), name_of(log)
        if found.tables:
            raise named_at.error(f"{found.tables[0]} is a table; name JUnit reports on both sides")
        runs = read_reports(log, found, select, named_at, own, AS_FOUND)
        if not runs.distinct:
            raise _no_test(name, select, named_at, own.warnings)
        return {"": runs}

    return replace(reading, by="").once(("runs", repr(logs), select), read)


def _refuse_overlap(logs: Sequence[Log], named_at: Node) -> None:
    paths = [path for log in logs for path in files_of(log, named_at)] if logs[1:] else []
    if len(set(map(os.path.realpath, paths))) < len(paths):
        raise named_at.error("one log is named twice, and would count twice; name it once")


def _stem(log: Log) -> str:
    if isinstance(log, list) or is_many(log):
        return os.path.basename(os.path.abspath(folder_of(log))) or "runs"
    return os.path.splitext(os.path.basename(log))[0]


def _no_test(name: str, select: str | None, named_at: Node, warnings: list[str]) -> InputError:
    if unrun := [warning for warning in warnings if " no test" in warning]:
        matching = f" and matches {quoted(select)}" if select else ""
        cause = unrun[0].removeprefix(f"{name}: ")
        return named_at.error(f"{name} holds no test that ran{matching}: {cause}; run the tests")
    if select:
        return named_at.error(
            f"{name} holds no test that matches {quoted(select)}; "
            "check the pattern (*part* matches part of a name)"
        )
    return named_at.error(f"{name} holds no test (a skip is none); run the tests first")


class _Logs(NamedTuple):
    """Reads logs by one pattern and one layout."""

    select: str | None
    named_at: Node
    layout: Layout

    def read(self, logs: Sequence[Log], stems: list[str], reading: Reading) -> dict[str, Logged]:
        """`stems` are the names of the logs that name no component."""
        if not logs:
            raise self.named_at.error("the list is empty; name a log")
        key = "logs", repr(logs), *stems, self.select, repr(self.layout)
        found = reading.once(key, lambda own: self._groups(logs, stems, own))
        for name, (record, paths) in found.items():
            if not record.tests:
                lacking = reading.group if name in ("", reading.group, *stems) else name
                problem = f"{paths[0]} holds only skips for {quoted(lacking or name)}"
                remedy = "test it, or leave it out with select"
                raise TooLittleData(self.named_at.message(f"{problem}; {remedy}"))
        return found

    def _groups(
        self, logs: Sequence[Log], stems: list[str], reading: Reading
    ) -> dict[str, dict[str, Logged]]:
        _refuse_overlap(logs, self.named_at)
        read = self._each(logs, reading)
        named = ({folded(name) for _, name, _ in parts if name} for parts in read)
        taken = Counter([*map(folded, stems), *(name for names in named for name in names)])
        labels = {folded(label): label for parts in read[::-1] for label, _, _ in parts[::-1]}
        spellings: dict[str, str] = {}
        groups: dict[str, dict[str, list[tuple[str, ComponentLog]]]]
        groups = defaultdict(lambda: defaultdict(list))
        for log, stem, parts in zip(logs, stems, read, strict=True):
            path = name_of(log)
            default = stem if taken[folded(stem)] == 1 else path
            for label, name, tally in parts:
                name = spellings.setdefault(folded(name), name) if name else default
                groups[labels[folded(label)]][name].append((path, tally))
            if reading.by and logs[1:] and not any(name for _, name, _ in parts):
                for label in labels.values():  # a group that lacks this part has not shown it
                    groups[label][default].append((path, ComponentLog()))
        return {
            label: {
                name: Logged(pooled([tally for _, tally in each]), list(dict(each)))
                for name, each in components.items()
            }
            for label, components in groups.items()
        }

    def _each(self, logs: Sequence[Log], reading: Reading) -> list[list[_Part]]:
        """Each log's parts, with a word on the logs that are alike."""
        read: list[list[_Part]] = []
        by_checksum: dict[str, str] = {}
        by_test: dict[tuple[str, str], str] = {}
        is_told = False
        for log in counted(logs, "logs"):
            path, names, known = name_of(log), set[tuple[str, str]](), len(reading.warnings)
            is_file = isinstance(log, str) and not is_many(log)
            parts = self.file(path, reading, names) if is_file else self._folder(log, reading)
            if not any(tally.tests for _, _, tally in parts):
                new = reading.warnings[known:]
                raise _no_test(display_name(path), self.select, self.named_at, new)
            twin = by_checksum.setdefault(reading.evidence[-1]["sha256"], path)
            if twin != path and (named := [tally for _, name, tally in parts if name]):
                tell = reading.warn if any(tally.calendar for tally in named) else reading.note
                tell(f"{path} is byte for byte the same as {twin}; if a copy, leave it out")
            if not is_told and (shared := names & by_test.keys()):
                is_told = True
                reading.note(
                    f"{by_test[min(shared)]} and {path} hold the same tests, and were taken for "
                    "different components. Runs of one item are named as a folder or a pattern."
                )
            by_test |= dict.fromkeys(names, path)
            read.append(parts)
        return read

    def file(
        self, path: str, reading: Reading, names: set[tuple[str, str]] | None = None
    ) -> list[_Part]:
        selector = selector_of(self.select)
        tests = read_tests(path, selector, self.named_at, reading, self.layout, names)
        found = tallies(tests, display_name(path), in_groups=bool(reading.by))
        return [(label, name, tally) for (label, name), tally in found.items()]

    def _folder(self, log: Log, reading: Reading) -> list[_Part]:
        found = contents_of(log, self.named_at, reading)
        if found.tables:
            return self._tables(log, found.tables, reading)
        runs = read_reports(log, found, self.select, self.named_at, reading, self.layout)
        runs.tell(reading)
        return [("", "", ComponentLog.of(runs.record))]

    def _tables(self, log: Log, paths: list[str], reading: Reading) -> list[_Part]:
        """Those that were read alike have one line of evidence."""
        parts, originals, start, unkept = [], Originals(), len(reading.evidence), []
        for path in counted(paths, "tables"):
            try:
                own = self.file(path, reading)
            except NoRowKept as refusal:
                unkept.append(refusal)
                continue
            if originals.is_new(path, reading.evidence[-1]["sha256"]):
                parts += own
            else:
                reading.evidence.pop()
        if len(unkept) == len(paths):
            raise unkept[0]
        originals.tell(reading)
        alike = defaultdict(list)
        for read in reading.evidence[start:]:
            alike[repr((read["format"], read["columns"], read["unused_columns"]))].append(read)
        reading.evidence[start:] = (each[0] for each in alike.values())
        for same in (each for each in alike.values() if each[1:]):
            files, rows = [each["file"] for each in same], sum(each["rows"] for each in same)
            same[0].update({"file": name_of(files), "rows": rows, "sha256": originals.sha256})
        return parts


def log_history(
    log: Log, select: str | None, named_at: Node, layout: Layout = AS_FOUND
) -> list[dict[str, Record]]:
    """The running totals at some points of a file, of which the last is `read_log`'s answer.

    There are none for a folder, or for a pipe, which cannot be read again.
    """
    if isinstance(log, list) or log == "-" or (type(log) is str and not os.path.isfile(log)):
        return []
    parts = _Logs(select, named_at, layout).file(log, Reading())
    tests = read_tests(log, selector_of(select), named_at, Reading(), layout)
    return checkpoints(tests, {name: tally for _, name, tally in parts})
