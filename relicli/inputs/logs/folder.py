"""The logs in a folder or a pattern: which files those are, and reading its reports as runs."""

import hashlib
import os
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple, cast

from relicli.errors import quoted
from relicli.inputs.dates import moment_of
from relicli.inputs.files import LOG_LIMIT, open_bytes, open_data
from relicli.inputs.layout import Layout
from relicli.inputs.log_files import Log, files_of, name_of
from relicli.inputs.logs import junit
from relicli.inputs.logs.junit_case import Remark
from relicli.inputs.logs.one_file import refuse_layout, selector_of
from relicli.inputs.logs.runs import Runs
from relicli.inputs.node import Node
from relicli.inputs.reading import Reading
from relicli.inputs.words import Selector
from relicli.progress import counted

_HEAD = 1 << 16
_NAMES_KEPT = 50_000
_TABLE_ENDINGS = {".csv", ".tsv", ".xlsx"}
_XML = re.compile(r"\s*<")
_OF_TESTS = re.compile(r"<(\w+:)?test", re.I)
_TIMESTAMP = re.compile(r"""<(?:\w+:)?test\w*\s[^<>]*?\btimestamp\s*=\s*["']([^"']+)""", re.I)


class Contents(NamedTuple):
    """A folder holds reports or tables, and not both."""

    reports: dict[str, float | None]  # each with its first timestamp, in seconds
    tables: list[str]
    others: list[str]


def _sorted_out(paths: Sequence[str], named_at: Node) -> Contents:
    """A report is known by what it holds, and a table by its ending or by being all there is."""
    found = Contents({}, [], [])
    is_one_kind = len({_ending(path) for path in paths}) == 1
    for path in paths:
        with open_bytes(path, LOG_LIMIT, named_at) as file:
            head = file.read(_HEAD).replace(b"\0", b"").decode("ascii", "ignore")
        is_xml, ending = _XML.match(head), _ending(path)
        is_cut_short = ending == ".xml" and head.count("<") < 3
        if (is_xml and _OF_TESTS.search(head)) or is_cut_short or (ending == ".xml" and not is_xml):
            found.reports[path] = _started(head)
        elif ending in _TABLE_ENDINGS or (is_one_kind and not is_xml):
            found.tables.append(path)
        else:
            found.others.append(path)
    return found


def holds_reports(log: Log, named_at: Node) -> bool:
    """Never for a pipe, which can be read only once."""
    files = list(filter(os.path.isfile, files_of(log, named_at)))
    return bool(_sorted_out(files, named_at).reports)


def contents_of(log: Log, named_at: Node, reading: Reading) -> Contents:
    found = _sorted_out(files_of(log, named_at), named_at)
    if found.reports and found.tables:
        report, table = next(iter(found.reports)), found.tables[0]
        raise named_at.error(
            f"{name_of(log)} holds both reports ({report}) and tables ({table}); name one kind "
            f"with a pattern, such as {quoted(_pattern(log, report))}"
        )
    if not (found.reports or found.tables):
        raise named_at.error(
            f"{name_of(log)} holds no JUnit report and no CSV, TSV or xlsx table; check the path"
        )
    if others := found.others:
        more = f" and {len(others) - 1:,} more" if others[1:] else ""
        reading.note(f"Not read, as neither a test report nor a table: {others[0]}{more}.")
    return found


def _ending(path: str) -> str:
    return os.path.splitext(path)[1].lower()


def _pattern(log: Log, like: str) -> str:
    is_folder = isinstance(log, str) and os.path.isdir(log)
    return os.path.join(str(log) if is_folder else os.path.dirname(like), "**", f"*{_ending(like)}")


def _started(head: str) -> float | None:
    moment = moment_of(found[1]) if (found := _TIMESTAMP.search(head)) else None
    return moment[0] if moment and len(moment) == 1 else None


class Originals:
    """Of the files with the same bytes, the first."""

    def __init__(self) -> None:
        self.by_checksum: dict[str, str] = {}
        self._copies: list[str] = []

    def is_new(self, path: str, sha256: str) -> bool:
        if (twin := self.by_checksum.setdefault(sha256, path)) != path:
            self._copies.append(f"{path} is byte for byte the same as {twin}, and counts once")
        return twin == path

    def tell(self, reading: Reading) -> None:
        for copy in self._copies[:1]:
            reading.warn(f"{copy} ({len(self._copies):,} such files)" if self._copies[1:] else copy)

    @property
    def sha256(self) -> str:
        """Of their checksums in hexadecimal, sorted, and each on a line."""
        lines = "".join(f"{checksum}\n" for checksum in sorted(self.by_checksum))
        return hashlib.sha256(lines.encode()).hexdigest()


def read_reports(
    log: Log, found: Contents, select: str | None, named_at: Node, reading: Reading, layout: Layout
) -> Runs:
    """In the order of their timestamps if all have one, and else as they are given."""
    reports = dict.fromkeys(found.reports) if None in found.reports.values() else found.reports
    if selector := selector_of(select):  # the same names come in every run
        selector = cast(Selector, lru_cache(maxsize=_NAMES_KEPT)(selector))
    runs, remarks, originals = Runs(), junit.Remarks(), Originals()
    for path in counted(sorted(reports, key=lambda path: reports[path] or 0), "reports"):
        with open_data(path, named_at) as file:
            refuse_layout(layout, file, "XML", reading.by, "test")
            if originals.is_new(path, file.sha256):
                runs.add(junit.read_cases(file, selector, remarks, reading), path, reports[path])
    originals.tell(reading)
    remarks.tell(reading, as_note=Remark.RETRIED)  # which is what such runs are read to find
    evidence = junit.evidence(name_of(log), originals.sha256, runs.cases)
    evidence["format"] = f"{runs.reports:,} JUnit report{'s' * (runs.reports > 1)}"
    reading.evidence.append(evidence)
    return runs
