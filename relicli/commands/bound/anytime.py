"""Passes and failures that are judged again and again as they grow."""

from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any, Self

from relicli.commands.bound.common import ANY_TIME, ANYTIME_PLAN, JUDGING
from relicli.commands.bound.system import SystemBound, names_marked
from relicli.commands.bound.system_evidence import (
    COMMON_CAUSE,
    METHOD,
    SOURCE_FIELDS,
    history_reader,
)
from relicli.commands.question import frozen, is_given_as
from relicli.commands.shared_fields import MISSION
from relicli.core.system.bound import lower_bound
from relicli.core.system.components import Data, extended, extent, tested_in
from relicli.core.system.judgement import Judgement, assess_anytime
from relicli.core.system.structure import Record
from relicli.core.verdict import Verdict
from relicli.inputs.fields import Field, Values
from relicli.report.chart import Chart, Line, Mark, requirement

Records = Mapping[str, Data]
_STEPS_AHEAD = 20


@frozen
class AnytimeBound(SystemBound):
    history: Callable[[], list[dict[str, Record]]]

    title = "Passes and failures that keep growing"
    fields = (*SOURCE_FIELDS, MISSION, ANYTIME_PLAN, METHOD, COMMON_CAUSE, *JUDGING)

    @classmethod
    def asking(cls, values: Values) -> Field[Any] | None:
        is_asked = super().asking(values) and is_given_as("anytime", ANYTIME_PLAN, values)
        return ANYTIME_PLAN if is_asked else None

    @classmethod
    def read(cls, values: Values) -> Self:
        return cls(*cls.read_tests(values), history_reader(values))

    def judged(self, risk: Decimal, required: Decimal | None) -> Judgement:
        return assess_anytime(self.evidence, risk, required)

    def next_step(self, judgement: Judgement) -> str:
        if judgement.verdict is not Verdict.ADJUST or self.is_out_of_reach:
            return super().next_step(judgement)
        whose = f" of {names_marked(judgement, Verdict.ADJUST)}" if self.is_system else ""
        return f" Even the upper limit is below that, so look into the failures{whose}."

    def method(self) -> str:
        if (types := len(self.evidence.tested)) == 1:
            return ANY_TIME
        return f"{ANY_TIME}. The {types} types share the risk equally"

    def assumptions(self) -> list[str]:
        return [
            "Assumes independent tests that stand for real use, and that every test since the "
            "equipment last changed is counted."
        ]

    def charts(self) -> list[Chart]:
        if not self.evidence.tested:
            return super().charts()
        now = self.evidence.records
        lines = [self._line("if nothing more fails", self._ahead(), dashed=True)]
        if past := self._past():
            lines.insert(0, self._line("lower bound", past))
        return [
            Chart(
                "The bound as the tests add up",
                "tests"
                if self.evidence.counts == self.evidence.tested
                else "tests and missions run",
                f"lower bound on {self.subject()}",
                lines,
                [Mark("now", _tests(now), self._bound(now))],
                levels=requirement(self.required),
                x_scale="count",
                y_scale="nines",
            )
        ]

    def _past(self) -> list[Records]:
        """A log that names no component is the one component, whatever that is called here."""
        names = self.evidence.records
        return [dict(zip(names, point.values(), strict=True)) for point in self.history()]

    def _ahead(self) -> list[Records]:
        """As far as the requirement, or else half as far again as the tests have come."""
        tested = self.evidence.tested
        standings = self.judged(self.risk, self.required).standings
        more = {name: standings[name].to_go or 0 for name in tested}
        if not any(more.values()):
            more = {name: extent(data) / 2 for name, data in tested.items()}

        def after(share: Decimal) -> Records:
            grown = {
                name: extended(r, extent(r) + share * more[name]) for name, r in tested.items()
            }
            return {**self.evidence.records, **grown}

        return [after(Decimal(step) / _STEPS_AHEAD) for step in range(_STEPS_AHEAD + 1)]

    def _bound(self, records: Records) -> float:
        return float(lower_bound(self.evidence._replace(records=records), self.risk))

    def _line(self, label: str, points: list[Records], *, dashed: bool = False) -> Line:
        return Line(label, list(map(_tests, points)), list(map(self._bound, points)), dashed)


def _tests(records: Records) -> float:
    return float(sum(map(extent, tested_in(records).values())))
