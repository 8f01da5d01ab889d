"""The row, the sentences and the tables for a system that has been judged, under any plan."""

import math
from collections.abc import Callable
from decimal import Decimal
from typing import Any, NamedTuple

from relicli.commands.bound.common import BRIEF, LowerBoundRow, bound_row, summary
from relicli.commands.bound.system_table import TIMES, component_row, component_table
from relicli.commands.given_system import GivenSystem
from relicli.commands.phrases import against_share, at_confidence
from relicli.commands.question import Question, frozen
from relicli.commands.system_notes import component_notes, named
from relicli.core.precision import ZERO, float_down, settle
from relicli.core.system.bound import METHODS
from relicli.core.system.judgement import Judgement
from relicli.core.system.own_bounds import at_own_bounds, bound_with, estimate_with, risk_of_each
from relicli.core.verdict import Verdict, judge
from relicli.report.chart import Chart
from relicli.report.result import Column, Judged, Result
from relicli.report.rounding import UP, counted, percent_down

_BRIEF = (BRIEF[0], Column("limiting", "limited by", is_text=True), BRIEF[-1])


@frozen
class SystemQuestion(Question):
    system: GivenSystem
    risk: Decimal
    required: Decimal | None

    def judgement(self) -> Result:
        """Without the search for the tests to go."""
        bound, required = (
            bound_with(self.system.evidence, self.system.own_bounds, self.risk),
            self.required,
        )
        return Result([], "", judge(bound, required), judged=_judged(bound, required))


def _judged(bound: Decimal, required: Decimal | None) -> Judged:
    return Judged("lower_bound", "reliability", bound, required)


class Finding(NamedTuple):
    system: GivenSystem
    risk: Decimal
    required: Decimal | None
    judgement: Judgement

    def result(
        self, if_failed: str, method: str, testing: str, charts: Callable[[], list[Chart]]
    ) -> Result[LowerBoundRow]:
        """Each plan has its own words for failures in the way, its method and its testing."""
        system, judgement, row = self.system, self.judgement, self._row()
        evidence = system.evidence
        notes = list(component_notes(system, self.risk))
        if evidence.tested:
            notes = [f"Method: {method}.", *notes, testing]
        if len(evidence.records) > 1:
            notes.insert(0, f"The bound is limited by {judgement.limiting}.")
        parts = [] if system.is_one_item else [component_table(system, row["components"])]
        return Result(
            [row],
            self._sentence(row) + self._next_step(if_failed),
            judgement.verdict,
            notes,
            judged=_judged(judgement.lower_bound, self.required),
            times=TIMES,
            brief=BRIEF if system.is_one_item else _BRIEF,
            tables=[*parts, summary(row)],
            charts=charts,
        )

    @property
    def subject(self) -> str:
        system = self.system
        whose = "the reliability" if system.is_one_item else "the system's reliability"
        if not system.mission:
            return whose
        return f"{whose} over {system.clock.time(system.mission, digits=8)}"

    def marked(self, mark: Verdict) -> str:
        names = [name for name, own in self.judgement.standings.items() if own.verdict is mark]
        return f"the {len(names)} components marked {mark}" if names[2:] else " and ".join(names)

    def _row(self) -> LowerBoundRow:
        (evidence, own, *_), judgement = self.system, self.judgement
        each = risk_of_each(evidence, own, self.risk)
        parts = [component_row(self.system, name, judgement, each) for name in evidence.records]
        is_exact = METHODS[evidence.method].guaranteed and all(p.guaranteed for p in own.values())
        bound, verdict = judgement.lower_bound, judgement.verdict
        row = bound_row(bound, self.risk, evidence.method, verdict, guaranteed=is_exact)

        def total(key: str, add: Callable[[list[Any]], Any] = sum) -> Any:
            found = [value for part in parts if (value := part.get(key)) is not None]
            return add(found) if found else None

        estimate = estimate_with(evidence, own) if evidence.tested or own else bound
        row["estimate"], row["limiting"] = float_down(settle(estimate)), judgement.limiting
        row["tests"], row["failures"], row["components"] = total("tests"), total("failures"), parts
        if all(judgement.standings[name].to_go is not None for name in evidence.tested):
            row["more_tests"], row["more_time"] = total("more_tests"), total("more_time", math.fsum)
        return row

    def _sentence(self, row: LowerBoundRow) -> str:
        bound, own = percent_down(self.judgement.lower_bound), self.system.own_bounds
        end = against_share(self.judgement.verdict, self.required)
        if not (self.system.evidence.tested or own):
            return f"By the figures given, {self.subject} is {bound}{end}"
        verb = "show" if row["guaranteed"] else "suggest, approximately,"
        return (
            f"The {'data' if own else 'tests'} {verb} that {self.subject} is at least {bound} "
            f"{at_confidence(self.risk)}{end}"
        )

    def _next_step(self, if_failed: str) -> str:
        (evidence, own, *_), verdict = self.system, self.judgement.verdict
        if not self.required or verdict is Verdict.ACCEPT or not (evidence.tested or own):
            return ""
        if (ceiling := evidence.ceiling()) <= self.required:
            return (
                " No test can show it: were the tested components perfect, the known figures "
                f"would allow only {percent_down(ceiling)}."
            )
        if (ceiling := at_own_bounds(evidence, own, self.risk).ceiling()) <= self.required:
            data = f"the data of {named(list(own), 'sampled')}"
            step = f" More of {data} may show it." if verdict is Verdict.CONTINUE else ""
            rest = f" Were the rest perfect, {data} would allow only {percent_down(ceiling)}."
            return rest + step if evidence.tested else step
        return self._to_go() if verdict is Verdict.CONTINUE else if_failed

    def _to_go(self) -> str:
        system, standings = self.system, self.judgement.standings
        more = {name: part.to_go for name, part in standings.items() if part.to_go}
        if binding := list(self.judgement.binding):
            keys = {"max_tests" if n in system.evidence.pass_fail else "max_time" for n in binding}
            limits = f"{' and '.join(sorted(keys))} of {named(binding, 'limited')}"
            return f" No plan of tests can show it within the {limits}."
        if not more:
            cause = (
                "known figures" if system.known else "data" if system.own_bounds else "life tests"
            )
            return f" The {cause} leave so little room that no plan of tests was found."
        counts = system.evidence.pass_fail
        tests = {name: int(n) for name, n in more.items() if name in counts}
        hours = {name: system.hours(name, n) for name, n in more.items() if name not in counts}

        def running(time: Decimal) -> str:
            return f"{system.clock.time(time, UP)} more"

        if len(standings) == 1 or len(more) > 2:
            passes = [counted(sum(tests.values()), "more test")] if tests else []
            runs = [running(sum(hours.values(), ZERO))] if hours else []
            where = "" if len(standings) == 1 else ", as the table shares them out,"
        else:
            passes = [f"{counted(n, 'more test')} of {name}" for name, n in tests.items()]
            runs = [f"{name} for {running(time)}" for name, time in hours.items()]
            where = ""
        steps = [f"pass {' and '.join(passes)}"] if passes else []
        steps += [f"run {' and '.join(runs)} without a failure"] if runs else []
        advice = " and ".join(steps)
        return f" {advice[0].upper()}{advice[1:]}{where} to show it."
