"""What a bound means for a requirement, for the system and for each component."""

import math
from collections.abc import Mapping
from decimal import Decimal
from functools import cache, partial
from typing import NamedTuple

from relicli.core.precision import ZERO, precise
from relicli.core.search import first_true
from relicli.core.system.anytime import records_needed, upper_bound
from relicli.core.system.bound import lower_bound
from relicli.core.system.choice import choose_method
from relicli.core.system.components import (
    Exposure,
    Tested,
    extent,
    planning_step,
    resized,
    rough_hazard,
    rough_missions_each,
    without_failures,
)
from relicli.core.system.evidence import Evidence, Method
from relicli.core.system.redundancy import clean_tests_needed
from relicli.core.system.structure import Block, Record, unreliability
from relicli.core.system.worst_case import as_k_out_of_n
from relicli.core.verdict import Verdict, judge


class Standing(NamedTuple):
    """Where one type stands. Both are None for a known figure, and without a requirement."""

    verdict: Verdict | None = None
    to_go: Decimal | None = None  # tests, or missions of running time


class Judgement(NamedTuple):
    lower_bound: Decimal
    verdict: Verdict | None
    standings: Mapping[str, Standing]
    limiting: str
    binding: tuple[str, ...] = ()  # the types whose limits on testing leave no plan


def assess(evidence: Evidence, risk: Decimal, required: Decimal | None) -> Judgement:
    """Bound the system and judge it. What is to go is the cheapest plan found with no failure."""
    bound, tested = lower_bound(evidence, risk), evidence.tested
    within_reach = required is not None and bool(tested) and evidence.ceiling() > required
    verdict = judge(bound, required, only_tests_lacking=evidence.all_passed and within_reach)
    standings, binding = _failures_marked(tested), tuple[str, ...]()
    if required is None or verdict is Verdict.ACCEPT:
        standings = dict.fromkeys(tested, Standing(verdict, ZERO if verdict else None))
    elif evidence.method is Method.FIRST_FAILURE:
        standings = _by_streaks(evidence, risk, required)
        marks = {standing.verdict for standing in standings.values()}
        verdict = Verdict.ADJUST if Verdict.ADJUST in marks else Verdict.CONTINUE
    elif within_reach and len(standings) < len(tested):
        planned, binding = _planned(evidence, risk, required)
        standings = {name: _short_of(tested[name], to) for name, to in planned.items()} | standings
    return _judgement(evidence, risk, bound, verdict, standings)._replace(binding=binding)


def assess_anytime(evidence: Evidence, risk: Decimal, required: Decimal | None) -> Judgement:
    """A failure does not end this plan: it goes on until even the upper limit is too low."""
    bound, tested = lower_bound(evidence, risk), evidence.tested
    within_reach = required is not None and upper_bound(evidence, risk) > required
    verdict = judge(bound, required, only_tests_lacking=within_reach)
    if required is None or verdict is Verdict.ACCEPT:
        standings = dict.fromkeys(tested, Standing(verdict, ZERO if verdict else None))
    elif verdict is Verdict.ADJUST:
        standings = _failures_marked(tested)
    else:
        needed = records_needed(evidence, risk, required)
        standings = {name: _short_of(data, extent(needed[name])) for name, data in tested.items()}
    return _judgement(evidence, risk, bound, verdict, standings)


def _judgement(
    evidence: Evidence,
    risk: Decimal,
    bound: Decimal,
    verdict: Verdict | None,
    standings: Mapping[str, Standing],
) -> Judgement:
    every = {name: standings.get(name, Standing()) for name in evidence.records}
    return Judgement(bound, verdict, every, _limiting(evidence, risk))


def _failures_marked(tested: Mapping[str, Tested]) -> dict[str, Standing]:
    return {name: Standing(Verdict.ADJUST) for name, data in tested.items() if data.failures}


@precise
def _short_of(data: Tested, planned: Decimal) -> Standing:
    to_go = max(ZERO, planned - extent(data))
    return Standing(Verdict.CONTINUE if to_go else Verdict.ACCEPT, to_go)


def _planned(
    evidence: Evidence, risk: Decimal, required: Decimal
) -> tuple[Mapping[str, Decimal], tuple[str, ...]]:
    """The extents at which a system with no failure is accepted; or else the limits that bind."""
    from relicli.core.system.programme import NoProgramme, ProgrammeSearch
    from relicli.core.system.programme.part_search import Aim, Care

    design = evidence._replace(records=without_failures(evidence.records))
    usual = choose_method(design.system, design.records, None, design.common_cause)
    aim = Aim(required, risk, None if design.method is usual else design.method)
    timed = (name for name, data in design.records.items() if isinstance(data, Exposure))
    steps = dict.fromkeys(timed, planning_step(design.records))
    found = ProgrammeSearch(design, aim, Care(work=5e4, close=0.01, retries=1), steps).cheapest()
    return ({}, found.binding) if isinstance(found, NoProgramme) else (found.extents, ())


@precise
def _by_streaks(evidence: Evidence, risk: Decimal, required: Decimal) -> dict[str, Standing]:
    """Under the first-failure plan, each type must pass a set number of tests in a row."""
    shape, uses = as_k_out_of_n(evidence.system), evidence.system.uses
    needed = cache(partial(clean_tests_needed, shape, required, risk, evidence.common_cause))

    def is_enough(name: str, tests: int) -> bool:
        passed = {name: resized(evidence.tested[name], Decimal(tests))}
        return lower_bound(evidence._replace(records=passed), risk) >= required

    standings, is_linear = {}, evidence.is_linear
    for name, record in evidence.pass_fail.items():
        planned = needed(rough_missions_each(record) / uses[name])
        if not is_linear:  # which only a single item may be
            planned = first_true(partial(is_enough, name), 1, planned)
        standings[name] = _short_of(resized(record, Decimal(record.clean_tests)), Decimal(planned))
        if record.failures and record.clean_tests < planned:
            standings[name] = Standing(Verdict.ADJUST)
    return standings


def _limiting(evidence: Evidence, risk: Decimal) -> str:
    """The type that limits the bound most."""
    system, records = evidence.system, evidence.records
    if len(records) == 1:
        return next(iter(records))
    if evidence.method is Method.FIRST_FAILURE:
        streaks = {n: r.clean_tests * rough_missions_each(r) for n, r in evidence.pass_fail.items()}
        return min(streaks, key=lambda name: streaks[name] / system.uses[name])
    doubts = {name: rough_hazard(data, risk) for name, data in records.items()}
    critical = _most_critical(system, {name: h / (1 + h) for name, h in doubts.items()})
    if evidence.method is not Method.CONSERVATIVE or evidence.all_passed:
        return critical
    if system.cut_sizes[0] > 1:  # the bound rests on the product, in which all weigh alike
        return max(records, key=lambda name: doubts[name] * system.uses[name])
    # Here the fewest tests set the number of imagined systems, however redundant that type is.
    extents = evidence.extents
    least_tested = min(extents, key=lambda name: extents[name] / system.uses[name])
    flawless = Record(math.ceil(max(extents.values())) * max(system.uses.values()), 0)

    def bound_without(name: str) -> Decimal:
        return lower_bound(evidence._replace(records={**records, name: flawless}), risk)

    return critical if critical == least_tested else max(critical, least_tested, key=bound_without)


def _most_critical(part: Block | str, chances: Mapping[str, float]) -> str:
    """Follow the part most likely to fail down to a component."""
    while isinstance(part, Block):
        parts = part.distinct_parts
        part = max(parts, key=lambda inner: unreliability(inner, chances) * parts[inner])
    return part
