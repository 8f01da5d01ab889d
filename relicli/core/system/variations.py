"""Judgements of evidence other than plain passes and failures: lots, long tests and test time."""

from decimal import Decimal
from typing import NamedTuple

from relicli.core.demonstration.fixed import ConstantRate, Lot, shortest_plan
from relicli.core.demonstration.weibull import Exposure
from relicli.core.limits import lot_bound, mtbf_bound
from relicli.core.precision import precise, settle
from relicli.core.system.bound import Evidence
from relicli.core.system.judgement import Judgement, Standing, assess
from relicli.core.verdict import Verdict, judge


@precise
def assess_lot(evidence: Evidence, lot: int, risk: Decimal, required: Decimal | None) -> Judgement:
    """For one item, whose tests are a sample from a finite lot."""
    ((name, record),) = evidence.records.items()
    bound = lot_bound(record.tests, record.failures, lot, risk)
    verdict = judge(bound, required, only_tests_lacking=not record.failures)
    more = 0 if verdict is Verdict.ACCEPT else None
    if required and verdict is Verdict.CONTINUE:
        more = int(shortest_plan(Lot.missing(lot, required), 0, risk).length) - record.tests
    estimate = Decimal(record.passes) / record.tests
    return Judgement(bound, estimate, verdict, {name: Standing(verdict, more)}, name)


@precise
def assess_exposed(
    evidence: Evidence, exposure: Exposure, risk: Decimal, required: Decimal | None
) -> Judgement:
    """For a series system whose tests each last longer, or less long, than the mission."""
    in_test = assess(evidence, risk, required and settle(exposure.item(required).reliability))
    return in_test._replace(
        lower_bound=exposure.over_mission(in_test.lower_bound),
        estimate=in_test.estimate ** (1 / exposure.missions()),
    )


class MtbfJudgement(NamedTuple):
    lower_bound: Decimal
    estimate: Decimal | None
    verdict: Verdict | None
    more_time: Decimal | None


@precise
def assess_mtbf(
    time: Decimal,
    failures: int,
    risk: Decimal,
    required: Decimal | None,
    *,
    failure_terminated: bool,
) -> MtbfJudgement:
    bound = mtbf_bound(time, failures, risk, failure_terminated=failure_terminated)
    verdict = judge(bound, required and settle(required), only_tests_lacking=not failures)
    more = None
    if required and verdict is Verdict.CONTINUE:
        more = shortest_plan(ConstantRate(required), 0, risk).length - time
    return MtbfJudgement(bound, time / failures if failures else None, verdict, more)
