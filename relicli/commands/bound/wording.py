"""How a bound reads: its tables, its sentence, its method and its assumptions."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from relicli.commands.analysis import (
    VERDICT_COLUMN,
    against,
    against_share,
    at_confidence,
    independence_note,
)
from relicli.core.demonstration.weibull import Exposure
from relicli.core.system.bound import Evidence, Method, obstacle_to_exact
from relicli.core.system.judgement import Judgement
from relicli.core.system.structure import Block
from relicli.core.system.variations import MtbfJudgement
from relicli.core.verdict import Verdict
from relicli.report.result import Column, Row, Table
from relicli.report.rounding import (
    DOWN,
    UP,
    Clock,
    counted,
    figure,
    percent,
    percent_down,
    reliability,
)

_METHOD_COLUMNS = (
    Column("confidence", "confidence", percent),
    Column("method", "method", is_text=True),
    Column(
        "guaranteed", "coverage", lambda proved: "proved" if proved else "approximate", is_text=True
    ),
)
_METHODS = {
    Method.EXACT: (
        "exact (Buehler), over every outcome at least as good as this one; "
        "it errs low by under 0.5% of the unreliability"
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


def summary(row: Row) -> Table:
    bound = (
        Column("lower_bound", "lower bound", reliability),
        Column("estimate", "estimate", reliability),
    )
    return Table(
        [*bound, Column("tests", "tests"), Column("failures", "failures"), *_METHOD_COLUMNS], [row]
    )


class Story(NamedTuple):
    evidence: Evidence
    judgement: Judgement
    risk: Decimal
    required: Decimal | None
    lot: int | None
    exposure: Exposure | None
    clock: Clock

    @property
    def _is_system(self) -> bool:
        return self.evidence.system.uses.total() > 1

    def answer(self) -> str:
        subject = "the system's reliability" if self._is_system else "the reliability"
        if self.lot:
            subject = "the share of good items in the lot"
        if self.exposure:
            subject += f" over {self.clock.time(self.exposure.mission)}"
        verb = "suggest, approximately," if self.evidence.method is Method.MAXIMUS else "show"
        bound, verdict = self.judgement.lower_bound, self.judgement.verdict
        return (
            f"The tests {verb} that {subject} is at least {percent_down(bound)} "
            f"{at_confidence(self.risk)}{against_share(verdict, self.required)}{self._next_step()}"
        )

    def _next_step(self) -> str:
        verdict, standings = self.judgement.verdict, self.judgement.standings
        if verdict is Verdict.CONTINUE:
            more = {name: part.more_tests for name, part in standings.items() if part.more_tests}
            if len(standings) == 1 or len(more) > 2:
                where = ", as the table shares them out," * (len(standings) > 1)
                return f" Pass {counted(sum(more.values()), 'more test')}{where} to show it."
            each = (f"{counted(n, 'more test')} of {name}" for name, n in more.items())
            return f" Pass {' and '.join(each)} to show it."
        if verdict is Verdict.ADJUST and len(standings) > 1:
            short = self._marked(Verdict.CONTINUE)
            also = f"; the tests of {short} are also too few" if short else ""
            return f" Look into the failures of {self._marked(verdict)}{also}."
        return ""

    def _marked(self, verdict: Verdict) -> str:
        names = [name for name, s in self.judgement.standings.items() if s.verdict is verdict]
        if len(names) > 2:
            return f"the {len(names)} components marked {verdict}"
        return " and ".join(names)

    def notes(self) -> list[str]:
        evidence, found = self.evidence, []
        if len(evidence.records) > 1:
            found.append(f"The bound is held down most by {self.judgement.limiting}.")
        found.append(f"Method: {self._method()}.")
        if evidence.system.cut_sizes[1] > 1:
            found.append(independence_note(evidence.common_cause))
        elif self._is_system:
            found.append("Assumes that the components fail independently.")
        if self.exposure:
            found.append(
                f"Assumes a Weibull life of shape {figure(self.exposure.shape)}. "
                "The tests do not check the shape."
            )
        if self.lot:
            found.append(
                "Assumes a sample of a set size, drawn at random. It says nothing of other lots."
            )
        elif evidence.method is Method.FIRST_FAILURE:
            found.append(
                "Assumes tests that stand for real use. For one item that ages, "
                "it bounds the new item's first cycle."
            )
        else:
            found.append(
                "Assumes independent tests that stand for real use, "
                "in numbers that were set beforehand."
            )
        return found

    def _method(self) -> str:
        evidence = self.evidence
        if self.lot:
            return "exact (hypergeometric)"
        if evidence.method in (Method.EXACT, Method.CONSERVATIVE) and evidence.all_passed:
            return f"{evidence.method}; no test failed, so this is the all-pass bound"
        if evidence.method is Method.EXACT and len(evidence.records) == 1:
            return "exact (Clopper-Pearson)"
        tests = {name: record.tests for name, record in evidence.records.items()}
        obstacle = obstacle_to_exact(evidence.system, tests, evidence.common_cause)
        if evidence.method is Method.CONSERVATIVE and obstacle:
            return f"{_METHODS[evidence.method]}; exact {obstacle}"
        return _METHODS[evidence.method]

    def tables(self, row: Row, logs: Mapping[str, str]) -> list[Table]:
        if not self._is_system:
            return [summary(row)]
        details = {
            part["name"]: part | {"log": logs.get(part["name"])} for part in row["components"]
        }
        for name, part in details.items():
            part["more_tests"] = part["more_tests"] or None
            if self.evidence.method is Method.FIRST_FAILURE:
                part["streak"] = self.evidence.records[name].streak
        lines = [
            details.get(name or "", {}) | {"part": text}
            for text, name in _tree(self.evidence.system)
        ]
        columns = [
            Column("part", "system", is_text=True),
            Column("tests", "tests"),
            Column("failures", "failures"),
            Column("streak", "clean tests"),
            VERDICT_COLUMN,
            Column("more_tests", "tests to go"),
            Column("log", "log", is_text=True),
        ]
        return [Table(columns, lines, blank=""), summary(row)]


def _tree(
    part: Block | str, copies: int = 1, lead: str = "", branch: str = ""
) -> Iterator[tuple[str, str | None]]:
    """Each line's text, and the component that it stands for."""
    times = f" x{copies}" if copies > 1 else ""
    if isinstance(part, str):
        yield f"{lead}{branch}{part}{times}", part
        return
    kind = "series" if part.is_series else "parallel"
    if part.is_voting:
        kind = f"{part.need} of {len(part.parts)}"
    yield f"{lead}{branch}{kind}{times}", None
    lead += {"": "", "├─ ": "│  ", "└─ ": "   "}[branch]
    for number, (inner, count) in enumerate(part.distinct_parts.items(), 1):
        yield from _tree(inner, count, lead, "└─ " if number == len(part.distinct_parts) else "├─ ")


def mtbf_table(row: Row, clock: Clock) -> Table:
    down = partial(figure, rounding=DOWN)
    times = (
        Column("lower_bound", clock.label("MTBF lower bound"), down),
        Column("estimate", clock.label("estimate"), down),
    )
    return Table([*times, *_METHOD_COLUMNS], [row])


def mtbf_answer(found: MtbfJudgement, risk: Decimal, required: Decimal | None, clock: Clock) -> str:
    more = (
        f" Test {clock.time(found.more_time, UP)} more without a failure to show it."
        if found.more_time
        else ""
    )
    return (
        f"The test shows that the MTBF is at least {clock.time(found.lower_bound, DOWN)} "
        f"{at_confidence(risk)}"
        f"{against(found.verdict, clock.time(required or 0, digits=12))}{more}"
    )


def mtbf_notes(*, terminated: bool) -> list[str]:
    ending = "at a number of failures" if terminated else "at a time"
    return [
        "Method: exact (chi-square).",
        f"Assumes a constant failure rate, and a test that ended {ending} set beforehand.",
    ]


def series_bound_answer(
    channels: int, bound: Decimal, risk: Decimal, verdict: Verdict | None, required: Decimal | None
) -> str:
    return (
        f"With {counted(channels, 'item')} in parallel, "
        f"the reliability is at least {percent_down(bound)} "
        f"{at_confidence(risk)}{against_share(verdict, required)}"
    )


def series_bound_notes(common_cause: Decimal) -> list[str]:
    return [
        "Method: the worst way in which the series bound can be shared among the items.",
        "The confidence is that of the series bound, whatever tests gave it; "
        "it is not checked here.",
        independence_note(common_cause),
    ]
