"""Did the fix work? Any answer that rests on tests or a time can be held against a baseline."""

import os
import re
from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import NamedTuple, TypedDict

from relicli.commands.phrases import at_confidence
from relicli.core.improvement import Experience, clean_extent_needed, has_improved, p_value
from relicli.core.precision import float_up
from relicli.core.system.structure import Record
from relicli.errors import quoted, suggestion
from relicli.inputs import kinds
from relicli.inputs.components import spelt_out
from relicli.inputs.fields import Field, Kind, Values, folded, read_fields, read_value
from relicli.inputs.layout import AS_FOUND, Layout
from relicli.inputs.log_files import LOGS, Log, files_of, is_many, name_of
from relicli.inputs.node import Node
from relicli.inputs.numbers import BadValue
from relicli.inputs.reading import Reading
from relicli.report.result import Column, Result, Table, time_column
from relicli.report.rounding import UP, Clock, counted, figure

_TESTS, _FAILURES = kinds.RECORD_TESTS, kinds.RECORD_FAILURES
_TIME = Field("time", kinds.DURATION, "The total running time.", instead_of="tests")
_KEYS = (_TESTS, _TIME, _FAILURES)
# It starts with a digit, and has no ending as a file would.
_RECORD = re.compile(r"[0-9](?!.*\.[a-z]+$)[^*?[]*", re.I)


def _baseline(node: Node, reading: Reading) -> Record | Values | Log:
    if not isinstance(node.value, dict):
        first, *others = LOGS.read(node, reading)
        if others or isinstance(first, list):
            return [path for log in (first, *others) for path in files_of(log, node)]
        if os.path.exists(first) or not _RECORD.fullmatch(node.text()):
            return first
    try:
        keyed = node if isinstance(node.value, dict) else spelt_out(node)
    except BadValue:  # whose advice is of known figures, which have no failures to compare
        raise node.error(
            f"{quoted(node.text())} is no record; write passes/tests as 499/500, or '3 in 5000h'"
        ) from None
    if not keyed:
        return read_value(kinds.RECORD, node, reading)
    keys = read_fields(_KEYS, reading, keyed)
    if _TIME in keys:
        return keys
    return kinds.checked_record(keys.need(_TESTS), keys.need(_FAILURES), node)


BASELINE = Field(
    "baseline",
    Kind("RECORD|FILE", _baseline, fields=_KEYS),
    "Test for an improvement on this past: 499/500, '3 in 5000h', a log or a folder.",
)
P_VALUE = Column("p_value", "p-value", partial(figure, rounding=UP, digits=3))
ASSUMPTION = (
    "The comparison is one-sided and exact. It assumes the same conditions before and after, and "
    "a baseline that was not picked for looking bad."
)


class ComparedRow(TypedDict, total=False):
    """What a row gains from a baseline. Of tests and a time it has one."""

    p_value: float | None
    improved: bool | None
    baseline_tests: int | None
    baseline_time: float
    baseline_failures: int | None
    # What a new trial would need, with no failure, to show an improvement.
    tests_to_improve: int | None
    time_to_improve: float | None


class Comparison(NamedTuple):
    """Either side may be lacking: an item may have no past, and a trial may not be over."""

    before: Experience | None
    after: Experience | None
    risk: Decimal

    def row(self) -> ComparedRow:
        before, after, risk = self
        row = ComparedRow(p_value=None, improved=None)
        if before and after:
            row["p_value"] = float_up(p_value(before, after))
            row["improved"] = has_improved(before, after, risk)
        needed = clean_extent_needed(before, risk) if before else None
        if before and before.is_time:
            row["baseline_time"] = float(before.extent)
            row["time_to_improve"] = float_up(Decimal(needed)) if needed else None
        else:
            row["baseline_tests"] = int(before.extent) if before else None
            row["tests_to_improve"] = int(needed) if needed else None
        row["baseline_failures"] = before.failures if before else None
        return row

    def sentence(self, row: ComparedRow, clock: Clock) -> str:
        if not (before := self.before):
            return "The baseline has no test of it."
        extent = (
            clock.time(before.extent) if before.is_time else counted(int(before.extent), "test")
        )
        if not before.failures:
            return f"The baseline has no failure in {extent}, so no improvement can be shown."
        if not self.after:
            return "It is compared with the baseline once all the runs are made."
        past = f"the baseline's {counted(before.failures, 'failure')} in {extent}"
        chance = f"(p = {P_VALUE.show(row['p_value'])})"
        if row["improved"]:
            return f"That is an improvement on {past}, {at_confidence(self.risk)} {chance}."
        if hours := row.get("time_to_improve"):
            needed = clock.time(hours, UP)
        else:
            needed = counted(row["tests_to_improve"] or 0, "test")
        return (
            f"No improvement on {past} is shown {chance}; a new trial would need {needed} "
            "with no failure to show one."
        )

    def added_to(self, result: Result, clock: Clock) -> Result:
        """The result, which has one row, with the comparison. Its verdict stays."""
        row = self.row()
        improved = Column("improved", "improved", {True: "yes", False: "no"}.__getitem__, True)
        columns = [
            Column("baseline_tests", "baseline tests"),
            time_column("baseline_time", "baseline time", clock),
            Column("baseline_failures", "baseline failures"),
            P_VALUE,
            improved,
        ]
        return replace(
            result,
            rows=[result.rows[0] | row],
            answer=f"{result.answer} {self.sentence(row, clock)}",
            notes=[*result.notes, ASSUMPTION],
            times=(*result.times, "baseline_time", "time_to_improve"),
            brief=(*result.brief[:3], P_VALUE, improved),
            tables=[*result.tables, Table(columns, [row])],
        )


def past_log(values: Values, own: list[Log]) -> Log | None:
    """The baseline if it is a log, which must share no file with the evidence, `own`."""
    given, node = values.need(BASELINE), values.place(BASELINE)
    if isinstance(given, Record | Values):
        if values.reading.by:
            raise node.error("each item is compared with its own past, so name a log or a folder")
        return None
    values.reading.before_opening_data()
    evidence = {os.path.realpath(path) for log in own for path in files_of(log, node)}
    if both := [path for path in files_of(given, node) if os.path.realpath(path) in evidence]:
        raise node.error(f"{both[0]} is in the new evidence too; keep the two apart")
    return given


def read_past(
    values: Values,
    own: list[Log],
    name: str,
    select: str | None = None,
    layout: Layout = AS_FOUND,
) -> Experience:
    """The baseline of the item with this name. A log is read as the evidence, `own`, is."""
    given, node, reading = values.need(BASELINE), values.place(BASELINE), values.reading
    if (log := past_log(values, own)) is None:
        if isinstance(given, Values):
            return Experience(given.need(_TIME), given.need(_FAILURES))
        assert isinstance(given, Record)
        return Experience(given.tests, given.failures)
    from relicli.inputs.logs import holds_reports, read_log, read_runs

    if any(map(is_many, (log, *own))) and holds_reports(log, node) and not reading.by:
        runs = read_runs([log], select, node, reading)
        if runs.distinct > 1 and any(not is_many(o) and holds_reports(o, node) for o in own):
            raise node.error(
                "a test is a whole run here, but one case of the new report; put that report in "
                "a folder of its own"
            )
        return Experience(*runs.at_best[:2])
    open_ended = set(reading.open_ended_logs)
    records = read_log(log, select, node, reading, layout)
    for file in reading.open_ended_logs.keys() - open_ended:
        raise node.error(
            f"{file} is of a trial that its results stopped, so it cannot be compared; "
            "make a baseline with trial --runs"
        )
    named = [record for key, record in records.items() if folded(key) == folded(name)]
    if len(records) > 1 and not named:
        raise node.error(
            f"{name_of(log)} holds several components, and none is {quoted(name)}; "
            f"{suggestion(name, records, lead='name the new evidence after one of')}"
        )
    return Experience(*(named or list(records.values()))[0][:2])
