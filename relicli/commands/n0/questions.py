"""The questions about plans that count failures: what asks each, and what it is composed of.

All of them are declared at every start, so each imports what it needs only when it is asked.
"""

from dataclasses import replace
from typing import TYPE_CHECKING, Self

from relicli.commands.n0 import measures
from relicli.commands.n0.goals import (
    AQL,
    FAILURES,
    GOOD,
    LIFE_TEST,
    LTPD,
    PLAN,
    PRODUCER_RISK,
    RELIABILITY,
    RISKS,
    SERIES,
    TARGETS,
    UNITS,
    UNRELIABILITY,
    USUAL_PRODUCER_RISK,
    listed,
    read_goals,
    reliabilities,
)
from relicli.commands.n0.pass_fail import read_setup
from relicli.commands.n0.plan import PlanSet
from relicli.commands.n0.rows import PlanRow
from relicli.commands.question import Question, choose, fields_of, frozen
from relicli.commands.shared_fields import (
    ACCELERATION,
    CONFIDENCES,
    CONSUMER_RISKS,
    LOT,
    MISSION,
    SHAPE,
    SIGMA,
    check_sweep,
    clock,
)
from relicli.core.demonstration.fixed import Goal
from relicli.inputs import kinds
from relicli.inputs.fields import Field, Values
from relicli.inputs.lists import list_of
from relicli.report.result import Result

if TYPE_CHECKING:
    from relicli.commands.n0.given import GivenPlans
    from relicli.report.chart import Chart

MTBF = Field("mtbf", list_of(kinds.DURATION), "The MTBF to demonstrate.", instead_of="reliability")
RATE = Field(
    "rate",
    list_of(kinds.POSITIVE_RATE),
    "The failure rate to demonstrate, such as '30 FIT'.",
    instead_of="reliability",
)
SEQUENTIAL = Field("sequential", kinds.FLAG, "With both risks: a plan that may stop early.")
_ANYTIME = replace(PLAN, help="With anytime, the evidence may be judged again as it grows.")
_GOOD_MTBF = replace(GOOD, kind=kinds.DURATION, help="")
_SHARE_OF_LOT = RELIABILITY.of_kind(list_of(kinds.LOT_TARGET))
_GIVEN_PLAN = (*RISKS, LOT, GOOD, AQL, USUAL_PRODUCER_RISK)


@frozen
class PlanQuestion(Question):
    """It reads a set of plans. Unless it says otherwise, they are fixed and pass/fail."""

    plan: PlanSet

    @classmethod
    def read(cls, values: Values) -> Self:
        return cls(_pass_fail(values, read_goals(values, reliabilities(values))))

    def answer(self) -> Result[PlanRow]:
        designs = self.plan.designs()

        def charts() -> "list[Chart]":
            from relicli.commands.n0.charts import operating_characteristic, sizes

            return [sizes(self.plan, designs), operating_characteristic(self.plan, designs)]

        return replace(self.plan.result(designs), charts=charts)


def _pass_fail(values: Values, goals: list[Goal]) -> PlanSet:
    measure = measures.SHARE_GOOD if LOT in values else measures.RELIABILITY
    return PlanSet.read(
        values, goals, [read_setup(values)], measures.SHARE_BAD if LTPD in values else measure
    )


class PassFailPlan(PlanQuestion):
    title = "Pass/fail tests (success run)"
    example = "relicli n0 -R 95% -C 95% --failures 0..2"
    asked_by = TARGETS
    fields = (*TARGETS, *RISKS, GOOD, PRODUCER_RISK, SERIES)


class LotPlan(PlanQuestion):
    title = "A sample from a lot"
    example = "relicli n0 -R 95% --lot 200"
    asked_by = (LOT,)
    fields = (_SHARE_OF_LOT, UNRELIABILITY, *RISKS, LOT, GOOD, PRODUCER_RISK)


class AcceptanceSampling(PlanQuestion):
    title = "Acceptance sampling, from an AQL and an LTPD"
    example = "relicli n0 --aql 1.5 --ltpd 8.2"
    asked_by = (AQL, LTPD)
    fields = (AQL, LTPD, *TARGETS, *RISKS, GOOD, USUAL_PRODUCER_RISK, LOT)

    @classmethod
    def read(cls, values: Values) -> Self:
        if not any(map(values.has, (LTPD, *TARGETS))):
            raise values.place(AQL).error(
                "an AQL alone does not fix a plan, and this is no look-up in ANSI Z1.4; give the "
                f"percentage bad that must be rejected as {values.spell(LTPD)}, or the sample "
                f"size of a plan that you have as {values.spell(UNITS)}"
            )
        if AQL in values and FAILURES not in values:
            values.need(USUAL_PRODUCER_RISK)
        values.reading.note("The plan is calculated from the risks. It is no look-up in ANSI Z1.4.")
        return super().read(values)


class FailuresAllowed(PlanQuestion):
    title = "How many of the tests may fail"
    example = "relicli n0 -R 95% --tests 100"
    asked_by = (UNITS,)
    fields = (*TARGETS, LTPD, CONFIDENCES, CONSUMER_RISKS, UNITS, PLAN, LOT, GOOD, AQL)

    @classmethod
    def read(cls, values: Values) -> Self:
        goals = read_goals(values, reliabilities(values), failures=[0])
        check_sweep(values, goals, tests := listed(values, UNITS))
        return cls(_pass_fail(values, [goal._replace(tests=n) for goal in goals for n in tests]))


@frozen
class GivenPlanQuestion(Question):
    plans: "GivenPlans"

    @classmethod
    def read(cls, values: Values) -> Self:
        from relicli.commands.n0.given import GivenPlans

        return cls(GivenPlans.read(values))

    def answer(self) -> Result[PlanRow]:
        return self.plans.answer()


class ConfidenceReached(GivenPlanQuestion):
    title = "The confidence that a given plan reaches"
    example = "relicli n0 --tests 20 --failures 1 -R 90%"
    asked_by = (UNITS,)
    needs = (FAILURES,)
    fields = (*TARGETS, LTPD, replace(UNITS, help="With --failures and a target."), *_GIVEN_PLAN)


class QualityAccepted(GivenPlanQuestion):
    title = "What a given plan accepts (AQL, RQL, operating characteristic)"
    example = "relicli n0 --tests 68 --failures 2"
    asked_by = (UNITS,)
    unless = (*TARGETS, LTPD)
    fields = (replace(UNITS, help="With --failures and no target."), *_GIVEN_PLAN)


class WeibullPlan(PlanQuestion):
    title = "Units against test time, for a Weibull life"
    example = "relicli n0 -R 90% --shape 1.5 --mission 1y --test-time 1y,2y,3y"
    asked_by = (SHAPE,)
    fields = (*TARGETS, *RISKS, SHAPE, MISSION, *LIFE_TEST, GOOD, PRODUCER_RISK, SERIES)

    @classmethod
    def read(cls, values: Values) -> Self:
        from relicli.commands.n0.life_test import over_a_mission
        from relicli.core.demonstration.life import WeibullLife

        return cls(over_a_mission(values, SHAPE, "Weibull", WeibullLife))


class LognormalPlan(PlanQuestion):
    title = "Units against test time, for a lognormal life"
    example = "relicli n0 -R 90% --sigma 0.8 --mission 1000h --tests 10"
    asked_by = (SIGMA,)
    # No chain: unlike Weibull lives of one shape, lognormal ones in series are not lognormal.
    fields = (*TARGETS, *RISKS, SIGMA, MISSION, *LIFE_TEST, GOOD, PRODUCER_RISK)

    @classmethod
    def read(cls, values: Values) -> Self:
        from relicli.commands.n0.life_test import over_a_mission
        from relicli.core.demonstration.life import LognormalLife

        return cls(over_a_mission(values, SIGMA, "lognormal", LognormalLife))


class MtbfPlan(PlanQuestion):
    title = "Test time at a constant failure rate"
    example = "relicli n0 --mtbf 1000h --failures 2"
    asked_by = (MTBF,)
    fields = (MTBF, *RISKS, *LIFE_TEST, _GOOD_MTBF, PRODUCER_RISK, SERIES)

    @classmethod
    def read(cls, values: Values) -> Self:
        from relicli.commands.n0.timed import at_a_constant_rate

        goals = read_goals(values, values.need(MTBF))
        return cls(at_a_constant_rate(values, goals, measures.mean_time(clock(values))))


class FailureRatePlan(PlanQuestion):
    """The plan for the MTBF 1/rate."""

    title = "Device-hours for a failure rate"
    example = "relicli n0 --rate '30 FIT' -C 60% --test-time 1000h --acceleration 78"
    asked_by = (RATE,)
    fields = (
        RATE, *RISKS, *LIFE_TEST, _GOOD_MTBF.of_kind(kinds.POSITIVE_RATE), PRODUCER_RISK, SERIES,
    )  # fmt: skip

    @classmethod
    def read(cls, values: Values) -> Self:
        from relicli.commands.n0.timed import at_a_constant_rate

        goals = read_goals(values, [1 / rate for rate in values.need(RATE)], lambda rate: 1 / rate)
        return cls(at_a_constant_rate(values, goals, measures.failure_rate(clock(values))))


class MeanLifePlan(PlanQuestion):
    title = "Units against test time, for a mean life"
    example = "relicli n0 --mtbf 5000h --shape 2 --tests 5,10,20"
    asked_by = (MTBF,)
    needs = (SHAPE,)
    fields = (
        replace(MTBF, help="With --shape: the mean life to demonstrate."),
        *RISKS, SHAPE, *LIFE_TEST, _GOOD_MTBF, PRODUCER_RISK,
    )  # fmt: skip

    @classmethod
    def read(cls, values: Values) -> Self:
        from relicli.commands.n0.life_test import read_setups
        from relicli.core.demonstration.life import WeibullMeanLife

        goals = read_goals(values, values.need(MTBF))
        setups = read_setups(values, SHAPE, "Weibull", WeibullMeanLife)
        measure = measures.mean_time(clock(values), "mean life", "a")
        return cls(PlanSet.read(values, goals, setups, measure))


_STOPPABLE = (PassFailPlan, WeibullPlan, LognormalPlan, MtbfPlan, FailureRatePlan, MeanLifePlan)


class EarlyStopping(PlanQuestion):
    title = "A plan that may stop early (SPRT)"
    example = "relicli n0 -R 90% --good 97% --producer-risk 10% --sequential"
    asked_by = (SEQUENTIAL,)
    fields = (
        *(f for f in fields_of(_STOPPABLE) if f.name not in (UNITS.name, SERIES.name)),
        SEQUENTIAL,
    )

    @classmethod
    def read(cls, values: Values) -> Self:
        values.only_with(SEQUENTIAL, GOOD, PRODUCER_RISK)
        return cls(choose(_STOPPABLE, values).read(values).plan)

    def answer(self) -> Result[PlanRow]:
        from relicli.commands.n0.sequential import sequential_answer

        return sequential_answer(self.plan)


class AnytimePlan(PlanQuestion):
    title = "Evidence that keeps growing"
    example = "relicli n0 -R 99% --plan anytime --failures 0..3"
    asked_by = (PLAN.given_as("anytime"),)
    fields = (*TARGETS, MTBF, RATE, CONFIDENCES, CONSUMER_RISKS, FAILURES, _ANYTIME, ACCELERATION)

    @classmethod
    def read(cls, values: Values) -> Self:
        return cls(choose((PassFailPlan, MtbfPlan, FailureRatePlan), values).read(values).plan)

    def answer(self) -> Result[PlanRow]:
        from relicli.commands.n0.anytime import anytime_answer

        return anytime_answer(self.plan)
