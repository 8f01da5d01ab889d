"""The tests in one file, whatever its format: a table, a JUnit report or a log of `trial`."""

import fnmatch
import re
from collections.abc import Iterator

from relicli.inputs import trial_history, trial_log
from relicli.inputs.fields import folded
from relicli.inputs.files import DataFile, open_data
from relicli.inputs.foreign import looks_like_xml, refuse_foreign_log
from relicli.inputs.layout import Layout
from relicli.inputs.logs import junit, table
from relicli.inputs.logs.tally import Tests
from relicli.inputs.node import Node
from relicli.inputs.reading import Reading
from relicli.inputs.words import Selector

_NAMES_KEPT = 1000


def selector_of(pattern: str | None) -> Selector | None:
    """Brackets are a set of characters, or else themselves, since many tests' names hold them."""
    if not pattern:
        return None
    meanings = dict.fromkeys((pattern, pattern.replace("[", "[[]")))
    matches = re.compile("|".join(map(fnmatch.translate, meanings)), re.I).match
    return lambda names: any(map(matches, map(str.strip, names)))


def read_tests(
    path: str,
    selector: Selector | None,
    named_at: Node,
    reading: Reading,
    layout: Layout,
    names: set[tuple[str, str]] | None = None,
) -> Iterator[Tests]:
    """`names` gains those of a report's first cases. At the end `reading` gains the evidence."""
    with open_data(path, named_at) as file:
        refuse_foreign_log(file.stream, file.name)
        if trial_log.is_trial_log(file.stream, file.name):
            refuse_layout(layout, file, "a log of trial", reading.by, "component")
            yield from _trial_tests(file, selector, reading)
        elif looks_like_xml(file.stream):
            refuse_layout(layout, file, "XML", reading.by, "test")
            yield from _report_tests(file, selector, reading, set() if names is None else names)
        else:
            yield from table.read_tests(file, selector, layout, reading)


def refuse_layout(layout: Layout, file: DataFile, format: str, by: str, only_group: str) -> None:
    """Only a table has columns. Another format can be split into `only_group`s."""
    spell = file.named_at.source.spell
    if layout.columns or layout.where:
        raise file.named_at.error(
            f"{spell('columns' if layout.columns else 'where')} is for a table, and {file.name} is "
            f"{format}; leave it out (select picks tests by name)"
        )
    if by and folded(by) != only_group:
        raise file.named_at.error(
            f"{file.name} is {format}, and has no groups by {by}; set {spell('by')} to {only_group}"
        )


def _report_tests(
    file: DataFile, selector: Selector | None, reading: Reading, names: set[tuple[str, str]]
) -> Iterator[Tests]:
    if reading.by:
        raise file.named_at.error(
            f"{file.name} is a report, which can be split by test only as a file in "
            f"{file.named_at.source.spell('log')}, with no table beside it"
        )
    remarks, used = junit.Remarks(), 0
    for case in junit.read_cases(file, selector, remarks, reading):
        if case.failures or not case.skips:
            if (used := used + 1) <= _NAMES_KEPT:
                names.add(case.key)
            yield "", 1, min(case.failures, 1), case.moment
    remarks.tell(reading)
    reading.evidence.append(junit.evidence(file.name, file.sha256, used))


def _trial_tests(file: DataFile, selector: Selector | None, reading: Reading) -> Iterator[Tests]:
    runs = 0
    for name, failed in trial_history.read_tests(file.stream, file.name, selector, reading):
        runs += 1
        yield f"{name}\0{name}" if reading.by else name, 1, failed, None
    reading.evidence.append(trial_log.evidence(file.name, file.sha256, runs))
