"""Passes and failures that are judged again and again as they grow."""

from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from typing import Self

from relicli.commands.bound.charts import by_component
from relicli.commands.bound.common import ANY_TIME, ANYTIME_PLAN, JUDGING, LowerBoundRow
from relicli.commands.bound.system_answer import Finding, SystemQuestion
from relicli.commands.bound.system_evidence import METHOD, read_system
from relicli.commands.bound.system_sources import SOURCE_FIELDS, history_reader
from relicli.commands.components import COMMON_CAUSE
from relicli.commands.question import frozen
from relicli.commands.shared_fields import MISSION, REQUIRE, risk
from relicli.core.system.bound import lower_bound
from relicli.core.system.components import Data, extended, extent, tested_in
from relicli.core.system.evidence import Evidence
from relicli.core.system.judgement import Standing, assess_anytime
from relicli.core.system.structure import Record
from relicli.core.verdict import Verdict
from relicli.inputs.fields import Values
from relicli.report.chart import Chart, Line, Mark, requirement
from relicli.report.result import Result

Records = Mapping[str, Data]
_STEPS_AHEAD = 20


@frozen
class AnytimeBound(SystemQuestion):
    history: Callable[[], list[dict[str, Record]]]

    title = "Passes and failures that keep growing"
    example = "relicli bound --tests 500 --failures 1 --plan anytime"
    asked_by = (ANYTIME_PLAN.given_as("anytime"),)
    fields = (*SOURCE_FIELDS, MISSION, ANYTIME_PLAN, METHOD, COMMON_CAUSE, *JUDGING)

    @classmethod
    def read(cls, values: Values) -> Self:
        consumer_risk = risk(values)
        return cls(read_system(values), consumer_risk, values.get(REQUIRE), history_reader(values))

    @property
    def evidence(self) -> Evidence:
        return self.system.evidence

    def answer(self) -> Result[LowerBoundRow]:
        judgement = assess_anytime(self.evidence, self.risk, self.required)
        found = Finding(self.system, self.risk, self.required, judgement)
        types = len(self.evidence.tested)
        whose = "" if self.system.is_one_item else f" of {found.marked(Verdict.ADJUST)}"
        return found.result(
            f" Even the upper limit is below that, so look into the failures{whose}.",
            ANY_TIME if types == 1 else f"{ANY_TIME}. The {types} types share the risk equally",
            "Assumes independent tests that stand for real use, and that every test since the "
            "equipment last changed is counted.",
            lambda: self._charts(found),
        )

    def _charts(self, found: Finding) -> list[Chart]:
        if not self.evidence.tested:
            return by_component(self.evidence, self.risk)
        now = self.evidence.records
        # A log that names no component is the one component, whatever that is called here.
        past = [dict(zip(now, point.values(), strict=True)) for point in self.history()]
        lines = [self._line("lower bound", past)] if past else []
        ahead = self._ahead(found.judgement.standings)
        lines.append(self._line("if nothing more fails", ahead, dashed=True))
        are_counts = self.evidence.counts == self.evidence.tested
        return [
            Chart(
                "The bound as the tests add up",
                "tests" if are_counts else "tests and missions run",
                f"lower bound on {found.subject}",
                lines,
                [Mark("now", _tests(now), self._bound(now))],
                levels=requirement(self.required),
                x_scale="count",
                y_scale="nines",
            )
        ]

    def _ahead(self, standings: Mapping[str, Standing]) -> list[Records]:
        """As far as the requirement, or else half as far again as the tests have come."""
        tested = self.evidence.tested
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

    def _line(self, label: str, points: Sequence[Records], *, dashed: bool = False) -> Line:
        return Line(label, list(map(_tests, points)), list(map(self._bound, points)), dashed)


def _tests(records: Records) -> float:
    return float(sum(map(extent, tested_in(records).values())))
