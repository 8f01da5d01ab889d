"""Passes and failures of one item, or of the components of a system."""

import math
from collections.abc import Mapping
from decimal import Decimal
from typing import ClassVar, Self

from relicli.commands.bound.charts import by_component, by_confidence
from relicli.commands.bound.common import (
    JUDGING,
    PLAN,
    LowerBoundRow,
    bound_row,
    summary,
)
from relicli.commands.bound.system_evidence import (
    COMMON_CAUSE,
    LOG,
    METHOD,
    SOURCE_FIELDS,
    SOURCE_KEYS,
    read_evidence,
)
from relicli.commands.bound.system_table import Mission, component_row, component_table
from relicli.commands.phrases import against_share, at_confidence, independence_note
from relicli.commands.question import Fields, Question, frozen
from relicli.commands.shared_fields import MISSION, REQUIRE, clock, risk
from relicli.core.precision import ZERO, float_down, settle
from relicli.core.system.bound import METHODS
from relicli.core.system.choice import why_conservative
from relicli.core.system.components import Exposure
from relicli.core.system.evidence import Evidence, Method
from relicli.core.system.judgement import Judgement, assess
from relicli.core.verdict import Verdict
from relicli.inputs.fields import Values
from relicli.report.chart import Chart
from relicli.report.result import Judged, Result, Table
from relicli.report.rounding import UP, counted, percent_down

_FOR_FIXED_PLAN = (Method.EXACT, Method.RECURSIVE, Method.CONSERVATIVE)
_DESCRIPTIONS = {
    Method.EXACT: (
        "exact (Buehler), over every outcome at least as good as this one; "
        "it errs low by under 0.5% of the unreliability"
    ),
    Method.RECURSIVE: (
        "recursive (Buehler's bound, computed block by block); every rounding errs low"
    ),
    Method.CONSERVATIVE: (
        "conservative, which holds for a system of any size but may be well below the exact bound"
    ),
    Method.MAXIMUS: "maximus, the customary approximation; its confidence is not guaranteed",
    Method.FIRST_FAILURE: (
        "first-failure; only the passes before an item's first failure count, "
        "and testing may stop at any time"
    ),
}


@frozen
class SystemBound(Question):
    """Subclasses judge the same evidence in another way: as a sample of a lot, for instance."""

    evidence: Evidence
    logs: Mapping[str, str]
    over: Mission | None
    risk: Decimal
    required: Decimal | None

    title = "Passes and failures of an item or a system"
    asked_by = SOURCE_KEYS
    fields: ClassVar[Fields] = (*SOURCE_FIELDS, MISSION, PLAN, METHOD, COMMON_CAUSE, *JUDGING)
    # Whether it has no use for running times and known figures.
    counts_only: ClassVar[bool] = False

    @classmethod
    def read(cls, values: Values) -> Self:
        return cls(*cls.read_tests(values))

    @classmethod
    def read_tests(
        cls, values: Values
    ) -> tuple[Evidence, Mapping[str, str], Mission | None, Decimal, Decimal | None]:
        consumer_risk = risk(values)
        evidence, parts = read_evidence(
            values, counts_only=cls.asking(values) if cls.counts_only else None
        )
        over = None
        if MISSION in values and not cls.counts_only:
            over = Mission(values.need(MISSION), clock(values))
        if not METHODS[evidence.method].guaranteed:
            values.reading.warn(
                f"{evidence.method} is an approximation with no proof of its confidence; "
                "sign off on auto"
            )
        logs = {name: part.log[0] for name, part in parts.items() if part.log}
        if LOG in values:  # a component that is pooled from several logs names none
            logs = dict.fromkeys(parts, "") | logs
        return evidence, logs, over, consumer_risk, values.get(REQUIRE)

    @property
    def is_system(self) -> bool:
        return self.evidence.system.uses.total() > 1

    def judged(self, risk: Decimal, required: Decimal | None) -> Judgement:
        return assess(self.evidence, risk, required)

    def answer(self) -> Result[LowerBoundRow]:
        judgement = self.judged(self.risk, self.required)
        row = self.row(judgement)
        return Result(
            [row],
            self.sentence(judgement) + self.next_step(judgement),
            judgement.verdict,
            self.notes(judgement),
            judged=Judged("lower_bound", "reliability", judgement.lower_bound, self.required),
            tables=self.tables(row),
            charts=self.charts,
        )

    def row(self, judgement: Judgement) -> LowerBoundRow:
        evidence, method = self.evidence, self.evidence.method
        parts = [
            component_row(name, data, judgement.standings[name], self.over)
            for name, data in evidence.records.items()
        ]
        proved = METHODS[method].guaranteed
        row: LowerBoundRow = {
            **bound_row(
                judgement.lower_bound, self.risk, method, judgement.verdict, guaranteed=proved
            ),
            "estimate": float_down(settle(judgement.estimate)),
            "tests": sum(record.tests for record in evidence.counts.values()) or None,
            "limiting": judgement.limiting,
            "components": parts,
        }
        if evidence.tested:
            row["failures"] = sum(data.failures for data in evidence.tested.values())
        if all(judgement.standings[name].to_go is not None for name in evidence.tested):
            tests = [more for part in parts if (more := part["more_tests"]) is not None]
            times = [time for part in parts if (time := part.get("more_time")) is not None]
            row["more_tests"] = sum(tests) if tests else None
            row["more_time"] = math.fsum(times) if times else None
        return row

    def subject(self) -> str:
        whose = "the system's reliability" if self.is_system else "the reliability"
        return f"{whose} over {self.over}" if self.over else whose

    def sentence(self, judgement: Judgement) -> str:
        bound = percent_down(judgement.lower_bound)
        end = against_share(judgement.verdict, self.required)
        if not self.evidence.tested:
            return f"By the figures given, {self.subject()} is {bound}{end}"
        verb = "show" if METHODS[self.evidence.method].guaranteed else "suggest, approximately,"
        return (
            f"The tests {verb} that {self.subject()} is at least {bound} "
            f"{at_confidence(self.risk)}{end}"
        )

    def next_step(self, judgement: Judgement) -> str:
        if judgement.verdict is Verdict.CONTINUE:
            return self._to_go(judgement)
        if judgement.verdict is not Verdict.ADJUST or not self.evidence.tested:
            return ""
        if self.is_out_of_reach:
            return (
                " No test can show it: were the tested components perfect, the known figures "
                f"would allow only {percent_down(self.evidence.ceiling())}."
            )
        if len(judgement.standings) == 1:
            return ""
        short = names_marked(judgement, Verdict.CONTINUE)
        also = f"; the tests of {short} are also too few" if short else ""
        return f" Look into the failures of {names_marked(judgement, Verdict.ADJUST)}{also}."

    @property
    def is_out_of_reach(self) -> bool:
        return bool(self.evidence.known) and self.evidence.ceiling() <= (self.required or 0)

    def _to_go(self, judgement: Judgement) -> str:
        more = {name: part.to_go for name, part in judgement.standings.items() if part.to_go}
        if not more:
            return " The known figures leave so little room that no plan of tests was found."
        is_one, counts = len(judgement.standings) == 1, self.evidence.counts
        tests = {name: int(n) for name, n in more.items() if name in counts}
        times = {name: n for name, n in more.items() if name not in counts}

        def passing(n: int) -> str:
            return counted(n, "more test")

        def running(missions: Decimal) -> str:
            assert self.over
            return f"{self.over.clock.time(missions * self.over.time, UP)} more"

        if is_one or len(more) > 2:
            passes = [passing(sum(tests.values()))] if tests else []
            runs = [running(sum(times.values(), ZERO))] if times else []
            where = "" if is_one else ", as the table shares them out,"
        else:
            passes = [f"{passing(n)} of {name}" for name, n in tests.items()]
            runs = [f"{name} for {running(n)}" for name, n in times.items()]
            where = ""
        steps = [f"pass {' and '.join(passes)}"] if passes else []
        steps += [f"run {' and '.join(runs)} without a failure"] if runs else []
        advice = " and ".join(steps)
        return f" {advice[0].upper()}{advice[1:]}{where} to show it."

    def notes(self, judgement: Judgement) -> list[str]:
        evidence, found = self.evidence, []
        if len(evidence.records) > 1:
            found.append(f"The bound is held down most by {judgement.limiting}.")
        if evidence.tested:
            found.append(f"Method: {self.method()}.")
        if evidence.system.cut_sizes[1] > 1:
            found.append(independence_note(evidence.common_cause))
        elif self.is_system:
            found.append("Assumes that the components fail independently.")
        if timed := [name for name, data in evidence.tested.items() if isinstance(data, Exposure)]:
            found.append(f"Assumes a constant failure rate for {_named(timed, 'timed')}.")
        if evidence.known:
            found.append(
                f"Takes the figures for {_named(list(evidence.known), 'known')} as exact: "
                "no test checks them, and no confidence covers them."
            )
        return [*found, *self.assumptions()] if evidence.tested else found

    def assumptions(self) -> list[str]:
        if self.evidence.method is Method.FIRST_FAILURE:
            return [
                "Assumes tests that stand for real use. For one item that ages, "
                "it bounds the new item's first cycle."
            ]
        sizes = "numbers" if self.evidence.counts == self.evidence.tested else "numbers and times"
        found = [
            f"Assumes independent tests that stand for real use, in {sizes} that were set "
            "beforehand."
        ]
        if self.logs:
            found.append("For a log that is judged again as it grows, use --plan anytime.")
        return found

    def method(self) -> str:
        evidence, method = self.evidence, self.evidence.method
        if method in _FOR_FIXED_PLAN and evidence.all_passed:
            return f"{method}; no test failed, so this is the all-pass bound"
        if method in (Method.EXACT, Method.RECURSIVE) and len(evidence.tested) == 1:
            return f"exact ({'Clopper-Pearson' if evidence.counts else 'chi-square'})"
        if method is Method.CONSERVATIVE and (reason := why_conservative(evidence)):
            return f"conservative, which holds for a system of any size; {reason}"
        return _DESCRIPTIONS[method]

    def summary(self, row: LowerBoundRow) -> Table:
        return summary(row)

    def tables(self, row: LowerBoundRow) -> list[Table]:
        if not self.is_system:
            return [self.summary(row)]
        parts = component_table(self.evidence, row["components"], self.logs, self.over)
        return [parts, self.summary(row)]

    def charts(self) -> list[Chart]:
        if not self.evidence.tested and self.is_system:
            return by_component(self.evidence, self.risk)
        return [
            by_confidence(
                lambda risk: self.judged(risk, None).lower_bound, self.risk, self.required
            ),
            *by_component(self.evidence, self.risk),
        ]


def names_marked(judgement: Judgement, mark: Verdict) -> str:
    names = [name for name, standing in judgement.standings.items() if standing.verdict is mark]
    return f"the {len(names)} components marked {mark}" if names[2:] else " and ".join(names)


def _named(names: list[str], kind: str) -> str:
    if len(names) > 4:
        return f"the {len(names)} {kind} components"
    return f"{', '.join(names[:-1])} and {names[-1]}" if names[1:] else names[0]
