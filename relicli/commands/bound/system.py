"""One item or a system, whose tests were set beforehand or ran until a first failure."""

from functools import partial
from typing import Self

from relicli.commands.bound.charts import by_component, by_confidence
from relicli.commands.bound.common import JUDGING, PLAN, LowerBoundRow
from relicli.commands.bound.system_answer import Finding, SystemQuestion
from relicli.commands.bound.system_evidence import METHOD, read_system
from relicli.commands.bound.system_sources import SOURCE_FIELDS, SOURCE_KEYS
from relicli.commands.components import COMMON_CAUSE
from relicli.commands.shared_fields import (
    ACCELERATION,
    MISSION,
    REQUIRE,
    SHAPE,
    SIGMA,
    TEST_TIME,
    risk,
)
from relicli.core.system.choice import why_conservative
from relicli.core.system.evidence import Evidence, Method
from relicli.core.system.own_bounds import assess_with, at_own_bounds, bound_with, risk_of_each
from relicli.core.verdict import Verdict
from relicli.inputs.fields import Values
from relicli.inputs.kinds import choice
from relicli.report.chart import Chart
from relicli.report.result import Result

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
_SET_LENGTH = PLAN.of_kind(choice(("fixed", "first-failure"), "a life test has a set length"))


class SystemBound(SystemQuestion):
    title = "Passes and failures of an item or a system"
    example = "relicli bound --tests 50 --failures 1 --require 92%"
    asked_by = SOURCE_KEYS
    fields = (*SOURCE_FIELDS, MISSION, PLAN, METHOD, COMMON_CAUSE, *JUDGING)

    @classmethod
    def read(cls, values: Values) -> Self:
        consumer_risk = risk(values)
        return cls(read_system(values), consumer_risk, values.get(REQUIRE))

    def answer(self) -> Result[LowerBoundRow]:
        evidence, own = self.system.evidence, self.system.own_bounds
        judgement = assess_with(evidence, own, self.risk, self.required)
        found, if_failed = Finding(self.system, self.risk, self.required, judgement), ""
        if len(evidence.records) > 1 and (failed := found.marked(Verdict.ADJUST)):
            short = found.marked(Verdict.CONTINUE)
            also = f"; the tests of {short} are also too few" if short else ""
            if_failed = f" Look into the failures of {failed}{also}."
        return found.result(if_failed, _method(evidence), self._testing(), self._charts)

    def _testing(self) -> str:
        evidence = self.system.evidence
        if evidence.method is Method.FIRST_FAILURE:
            return (
                "Assumes tests that stand for real use. For one item that ages, "
                "it bounds the new item's first cycle."
            )
        sizes = "numbers" if evidence.counts == evidence.tested else "numbers and times"
        is_logged = any(origin.log is not None for origin in self.system.origins.values())
        growing = " The bound does not hold for a log that is judged again as it grows."
        return (
            f"Assumes independent tests that stand for real use, in {sizes} that were set "
            f"beforehand.{growing if is_logged else ''}"
        )

    def _charts(self) -> list[Chart]:
        evidence, own = self.system.evidence, self.system.own_bounds
        each = risk_of_each(evidence, own, self.risk)
        bars = by_component(at_own_bounds(evidence, own, self.risk), each)
        if not (evidence.tested or own):
            return bars
        return [by_confidence(partial(bound_with, evidence, own), self.risk, self.required), *bars]


class LifeTestBound(SystemBound):
    """The life test that is given at the top is that of each component with none of its own."""

    title = "Units tested for a time, with a Weibull or lognormal life"
    example = "relicli bound --tests 8 --shape 1.5 --mission 1000h --test-time 2000h"
    asked_by = (SHAPE, SIGMA)
    fields = (
        *SOURCE_FIELDS, SHAPE, SIGMA, MISSION, TEST_TIME, ACCELERATION,
        _SET_LENGTH, METHOD, COMMON_CAUSE, *JUDGING,
    )  # fmt: skip

    @classmethod
    def read(cls, values: Values) -> Self:
        for known in cls.asked_by:
            values.only_with(known, MISSION, TEST_TIME)
        return super().read(values)


def _method(evidence: Evidence) -> str:
    method = evidence.method
    is_buehler = method in (Method.EXACT, Method.RECURSIVE)
    if is_buehler and len(evidence.tested) == 1:
        return f"exact ({'Clopper-Pearson' if evidence.pass_fail else 'chi-square'})"
    if (is_buehler or method is Method.CONSERVATIVE) and evidence.all_passed:
        return f"{method}; no counted test failed, so this is the all-pass bound"
    if method is Method.CONSERVATIVE and (reason := why_conservative(evidence)):
        return f"conservative, which holds for a system of any size; {reason}"
    return _DESCRIPTIONS[method]
