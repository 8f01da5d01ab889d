"""Which tests are flaky: a bound and a history for each test in many reports."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from functools import cache, partial
from typing import TYPE_CHECKING, Any, Self, cast

from relicli.commands import many
from relicli.commands.baseline import (
    ASSUMPTION,
    BASELINE,
    P_VALUE,
    ComparedRow,
    Comparison,
    past_log,
)
from relicli.commands.bound.common import ANY_TIME, JUDGING, PLAN, LowerBoundRow, bound_row
from relicli.commands.bound.system_sources import LOG, SELECT
from relicli.commands.phrases import VERDICT_COLUMN, against_share, at_confidence
from relicli.commands.question import Question, frozen
from relicli.commands.shared_fields import BY, REQUIRE, risk
from relicli.core.improvement import Experience
from relicli.core.precision import float_down, settle
from relicli.core.system.evidence import Evidence, Method
from relicli.core.system.judgement import Judgement, assess, assess_anytime
from relicli.core.system.structure import Block, Record
from relicli.core.verdict import worst
from relicli.errors import quoted
from relicli.inputs import kinds
from relicli.inputs.fields import Field, Values
from relicli.report.chart import MOST_BARS, Chart, Mark
from relicli.report.result import Column, Judged, Result, Table
from relicli.report.rounding import counted, percent_down, reliability

if TYPE_CHECKING:
    from relicli.inputs.logs.runs import Runs

_PLAN = PLAN.of_kind(kinds.choice(("fixed", "anytime"), "a test's runs go on past its failures"))
_HISTORIES = ("failing", "flaky", "clean")  # the worst first
_MOST_BEGINNINGS = 5
_COLUMNS = (
    Column("item", "test", is_text=True),
    Column("history", "history", is_text=True),
    Column("tests", "runs"),
    Column("failures", "failures"),
    Column("lower_bound", "lower bound", reliability),
    P_VALUE,
    VERDICT_COLUMN,
)


class HistoryRow(LowerBoundRow, ComparedRow):
    item: str
    history: str
    failing_since: str | None  # the report


@frozen
class ByTest(Question):
    runs: "Runs"
    past: "Runs | None"
    is_anytime: bool
    risk: Decimal
    required: Decimal | None

    title = "Which tests are flaky, in many JUnit reports (--by test)"
    example = "relicli bound --log FOLDER --by test"
    asked_by, needs = (BY.given_as("test"),), (LOG,)
    fields = (LOG, SELECT, _PLAN, *JUDGING)

    @classmethod
    def asking(cls, values: Values) -> Field[Any] | None:
        """A table may have a column `test`, which splits it as any other would."""
        reading = values.reading
        if not (asked := super().asking(values)) or reading.group or not reading.opens_data:
            return None
        from relicli.inputs.logs import holds_reports

        logs, node = values.need(LOG), values.place(LOG)
        return asked if logs and holds_reports(logs[0], node) else None

    @classmethod
    def read(cls, values: Values) -> Self:
        from relicli.inputs.logs import read_runs

        consumer_risk, logs = risk(values), values.need(LOG)
        read = partial(read_runs, select=values.get(SELECT), reading=values.reading)
        old = past_log(values, logs) if BASELINE in values else None
        runs = read(logs, named_at=values.place(LOG))
        past = read([old], named_at=values.place(BASELINE)) if old else None
        return cls(runs, past, values.get(_PLAN) == "anytime", consumer_risk, values.get(REQUIRE))

    @property
    def method(self) -> Method:
        return Method.ANYTIME if self.is_anytime else Method.EXACT

    def _judgement(self, record: Record) -> Judgement:
        evidence = Evidence(Block.series(["test"]), {"test": record}, self.method)
        return (assess_anytime if self.is_anytime else assess)(evidence, self.risk, self.required)

    def _rows(self) -> Iterator[tuple[HistoryRow, Decimal]]:
        """Each with its bound. Most tests have the same counts, which are judged once."""
        judge, compare = cache(self._judgement), cache(Comparison.row)
        past = self.past.by_name() if self.past else {}
        for name, history in self.runs.by_name().items():
            tests, failures, _ = record = self.runs.record_of(history)
            found = judge(record)
            to_go = found.standings["test"].to_go
            row = {
                "item": name,
                **bound_row(
                    found.lower_bound, self.risk, self.method, found.verdict, guaranteed=True
                ),
                "estimate": float_down(settle(Decimal(tests - failures) / tests)),
                "tests": tests,
                "failures": failures,
                "limiting": name,
                "more_tests": None if to_go is None else int(to_go),
                "history": history.state,
                "failing_since": history.since if history.state == "failing" else None,
            }
            if self.past:
                after = Experience(tests, failures)
                before = Experience(*past[name].at_best[:2]) if name in past else None
                row |= compare(Comparison(before, after, self.risk))
            yield cast(HistoryRow, row), found.lower_bound

    def answer(self) -> Result[HistoryRow]:
        ranked = sorted(self._rows(), key=lambda r: (_HISTORIES.index(r[0]["history"]), r[1]))
        rows = [row for row, _ in ranked]
        verdict = worst(row["verdict"] for row in rows)
        deciding = min(bound for row, bound in ranked if row["verdict"] is verdict)
        shown = [row for row in rows if row["history"] != "clean" or row.get("baseline_failures")]
        return Result(
            rows,
            self._sentence(rows),
            verdict,
            list(self._notes(rows)),
            judged=Judged("lower_bound", "reliability", deciding, self.required),
            brief=_COLUMNS[:5],
            tables=[Table(_COLUMNS, shown)],
            charts=lambda: [self._chart(rows[: min(len(shown) or MOST_BARS, MOST_BARS)])],
            items=[
                Result([row], self._line(row), row["verdict"], name=row["item"]) for row in rows
            ],
        )

    def _line(self, row: HistoryRow) -> str:
        return (
            f"It is {row['history']}, with {counted(row['failures'] or 0, 'failure')} in "
            f"{counted(row['tests'] or 0, 'run')}, so its reliability is at least "
            f"{percent_down(row['lower_bound'])} {at_confidence(self.risk)}"
            f"{against_share(row['verdict'], self.required)}"
        )

    def _sentence(self, rows: list[HistoryRow]) -> str:
        failing, flaky, clean = ([r for r in rows if r["history"] == each] for each in _HISTORIES)
        text = (
            f"Of {counted(len(rows), 'test')}, {_are(failing)} failing, {_are(flaky)} flaky and "
            f"{_are(clean)} clean."
        )
        if self.required:
            text += f" {many.sentence({row['item']: row['verdict'] for row in rows}, 'test')}"
        elif clean:
            text += (
                f" Each clean one is at least {percent_down(clean[0]['lower_bound'])} reliable "
                f"{at_confidence(self.risk)}."
            )
        if self.past:
            had_failed = sum(bool(row["baseline_failures"]) for row in rows)
            better = [row["item"] for row in rows if row["improved"]]
            text += (
                f" Of the {had_failed} that failed in the baseline, {len(better) or 'none'} "
                f"{'show' if better[1:] else 'shows'} an improvement"
                f"{f': {many.listed(better)}' if better else ''}."
            )
        return text

    def _notes(self, rows: list[HistoryRow]) -> Iterator[str]:
        began: dict[str, list[str]] = defaultdict(list)
        for row in rows:
            if report := row["failing_since"]:
                began[report].append(row["item"])
        for report in list(began)[:_MOST_BEGINNINGS]:
            yield f"Failing since {report}: {many.listed(began[report])}."
        yield (
            "A failing test has not passed in its last three runs. A flaky one has both passed and "
            "failed, as one does that passes on a retry."
        )
        for report, name in self.runs.trouble[:1]:
            yield (
                f"A crash or a failed set-up or tear-down, such as {quoted(name)} in {report}, "
                "is a failure of each test that it can bear on, but not a part of its history."
            )
        yield f"Method: {ANY_TIME if self.is_anytime else 'exact (Clopper-Pearson)'}."
        yield "Assumes independent runs of code that has not changed in any way that matters."
        if self.required and rows[1:]:
            yield many.GATE_NOTE
        if self.past:
            yield f"{ASSUMPTION} Among many tests, some will seem improved by luck."

    def _chart(self, rows: list[HistoryRow]) -> Chart:
        """The latest runs of all the tests stand one above the other."""
        histories = self.runs.by_name()
        last = max(row["tests"] or 0 for row in rows)
        marks = [
            Mark(outcome, last - back, line)
            for line, row in enumerate(rows)
            for back, outcome in enumerate(histories[row["item"]].latest_outcomes())
        ]
        marks.sort(key=lambda mark: (mark.label == "passed", mark.label))
        names = [row["item"] for row in rows]
        return Chart("Each test's runs", "run", "", marks=marks, x_scale="count", y_names=names)


def _are(rows: list[HistoryRow]) -> str:
    return f"{len(rows)} are" if rows[1:] else f"{len(rows) or 'none'} is"
