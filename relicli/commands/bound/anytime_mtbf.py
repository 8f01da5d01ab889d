"""A bound on the MTBF for test time that is judged again and again as it grows."""

from decimal import Decimal
from typing import Any

from relicli.commands.bound.common import ANY_TIME, ANYTIME_PLAN, FAILURES
from relicli.commands.bound.mtbf import REQUIRED_MTBF, TIME, UNITS, MtbfBound
from relicli.commands.question import is_given_as
from relicli.commands.shared_fields import ACCELERATION, CONFIDENCE, CONSUMER_RISK
from relicli.core.demonstration.anytime import spent_risk
from relicli.core.limits import upper_mtbf
from relicli.core.precision import settle
from relicli.core.verdict import Verdict, judge
from relicli.inputs.fields import Field, Values


class AnytimeMtbfBound(MtbfBound):
    title = "Test time that keeps growing"
    asked_by = (TIME,)
    fields = (
        TIME,
        UNITS,
        FAILURES,
        ACCELERATION,
        ANYTIME_PLAN,
        CONFIDENCE,
        CONSUMER_RISK,
        REQUIRED_MTBF,
    )
    method = "anytime"

    @classmethod
    def asking(cls, values: Values) -> Field[Any] | None:
        return (
            ANYTIME_PLAN
            if TIME in values and is_given_as("anytime", ANYTIME_PLAN, values)
            else None
        )

    def risk_below(self, risk: Decimal) -> Decimal:
        return spent_risk(risk, self.failures)

    def verdict(self, bound: Decimal, required: Decimal) -> Verdict | None:
        upper = upper_mtbf(self.exposure.hours_of_use, self.failures, self.risk)
        return judge(bound, settle(required), only_tests_lacking=not upper or upper >= required)

    def assumptions(self) -> list[str]:
        return [
            f"Method: {ANY_TIME}.",
            "Assumes a constant failure rate, and that all the time and every failure since the "
            "equipment last changed are counted.",
        ]
