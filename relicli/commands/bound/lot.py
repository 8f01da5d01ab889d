"""The share of good items in one finite lot, from a sample of it."""

from decimal import Decimal
from typing import Self

from relicli.commands.bound.common import FIXED_PLAN, ONE_METHOD
from relicli.commands.bound.system import SystemBound
from relicli.commands.bound.system_evidence import SOURCE_FIELDS
from relicli.commands.question import frozen
from relicli.commands.shared_fields import CONFIDENCE, CONSUMER_RISK, LOT, REQUIRE
from relicli.core.demonstration.fixed import Lot, shortest_plan
from relicli.core.limits import lot_bound
from relicli.core.precision import precise
from relicli.core.system.judgement import Judgement, Standing
from relicli.core.verdict import Verdict, judge
from relicli.inputs import kinds
from relicli.inputs.fields import Values

_REQUIRED = REQUIRE.of_kind(kinds.LOT_TARGET)


@frozen
class LotBound(SystemBound):
    size: int

    title = "A sample from a lot"
    asked_by = (LOT,)
    counts_only = True
    fields = (*SOURCE_FIELDS, FIXED_PLAN, ONE_METHOD, LOT, CONFIDENCE, CONSUMER_RISK, _REQUIRED)

    @classmethod
    def read(cls, values: Values) -> Self:
        asked = cls(*cls.read_tests(values), values.need(LOT))
        if asked.is_system:
            raise values.place(LOT).error("is for one item, not for a system; bound each lot alone")
        if (tests := sum(record.tests for record in asked.evidence.counts.values())) > asked.size:
            raise values.place(LOT).error(
                f"{asked.size} is fewer than the {tests} items tested; check both counts"
            )
        return asked

    @precise
    def judged(self, risk: Decimal, required: Decimal | None) -> Judgement:
        ((name, record),) = self.evidence.counts.items()
        bound = lot_bound(record.tests, record.failures, self.size, risk)
        verdict = judge(bound, required, only_tests_lacking=not record.failures)
        more = 0 if verdict is Verdict.ACCEPT else None
        if required and verdict is Verdict.CONTINUE:
            more = (
                int(shortest_plan(Lot.missing(self.size, required), 0, risk).length) - record.tests
            )
        estimate = Decimal(record.passes) / record.tests
        standing = Standing(verdict, None if more is None else Decimal(more))
        return Judgement(bound, estimate, verdict, {name: standing}, name)

    def subject(self) -> str:
        return "the share of good items in the lot"

    def method(self) -> str:
        return "exact (hypergeometric)"

    def assumptions(self) -> list[str]:
        return ["Assumes a sample of a set size, drawn at random. It says nothing of other lots."]
