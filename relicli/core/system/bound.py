"""The lower bound on a system, by each method. One item needs none of the late imports."""

from collections import Counter
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import NamedTuple

from relicli.core.precision import ONE, ZERO, precise, settle, short_of_one
from relicli.core.refusal import Refusal
from relicli.core.system.all_pass import all_pass_bound, is_optimal
from relicli.core.system.anytime import anytime_bound
from relicli.core.system.choice import choose_method, obstacle_to_exact
from relicli.core.system.components import Data, Exposure, own_bound, resized
from relicli.core.system.evidence import Evidence, Method
from relicli.core.system.structure import Block
from relicli.core.system.worst_case import as_k_out_of_n, clean_product, from_product

Bound = Callable[[Evidence, Decimal], Decimal]


def system_bound(system: Block, records: Mapping[str, Data], risk: Decimal) -> Decimal:
    """The bound by the method that the design calls for."""
    return lower_bound(Evidence(system, records, choose_method(system, records, None)), risk)


@precise
def lower_bound(evidence: Evidence, risk: Decimal) -> Decimal:
    bound = METHODS[evidence.method].bound
    is_closed = evidence.has_closed_form and evidence.method is not Method.MAXIMUS
    if (test := evidence.shared_life_test) and not is_closed:
        return short_of_one(test.over_mission(bound(evidence.in_test(), risk)))
    return bound(evidence, risk)


def _buehler(evidence: Evidence, risk: Decimal, search: Bound) -> Decimal:
    """Buehler's bound: by a closed form where one gives it, and otherwise by this search."""
    if len(evidence.tested) <= 1:
        return _one_type(evidence, risk)
    if not evidence.has_closed_form:
        return search(evidence, risk)
    closed = all_pass_bound(evidence.system, evidence.extents, risk)
    if is_optimal(evidence.system, evidence.extents):
        return closed
    return max(closed, search(evidence, risk))


def _one_type(evidence: Evidence, risk: Decimal) -> Decimal:
    """With at most one type tested, its own bound is put through the system."""
    each = {name: own_bound(data, risk) for name, data in evidence.tested.items()}
    reliability = evidence.reliability_at(each)
    return short_of_one(reliability) if evidence.tested else settle(reliability)


def _by_fewest(evidence: Evidence, tests: Mapping[str, Decimal], risk: Decimal) -> Decimal:
    """W(β^(1/n)), where every place has passed n tests or more."""
    fewest = min(tests[name] / uses for name, uses in evidence.system.uses.items())
    product = clean_product(fewest, risk)
    return from_product(as_k_out_of_n(evidence.system), product, evidence.common_cause)


def _exact(evidence: Evidence, risk: Decimal) -> Decimal:
    return _buehler(evidence, risk, _by_branching)


def _by_branching(evidence: Evidence, risk: Decimal) -> Decimal:
    from relicli.core.system.buehler import buehler_bound  # needs NumPy

    return buehler_bound(evidence.system, evidence.pass_fail, risk)


def _recursive(evidence: Evidence, risk: Decimal) -> Decimal:
    if len(evidence.tested) > 1 and evidence.common_cause:
        return _with_common_cause(evidence, risk)
    if len(evidence.tested) > 1 and evidence.all_passed:
        return _link_by_link(evidence, risk)
    return _buehler(evidence, risk, _by_tables)


def _by_tables(evidence: Evidence, risk: Decimal) -> Decimal:
    from relicli.core.system.recursive import recursive_bound  # needs NumPy

    return recursive_bound(evidence.system, evidence.records, risk)


def _link_by_link(evidence: Evidence, risk: Decimal) -> Decimal:
    """With no failure, the worst case spends all the risk on one link of a chain.

    That holds among the links that share no type and have a closed form.
    """
    factor, links = evidence.links()
    seen_in = Counter(name for link in links for name in link.uses)
    plain, others = [], []
    for link in links:
        if evidence.of(link).has_closed_form and all(seen_in[name] == 1 for name in link.uses):
            plain.append(_buehler(evidence.of(link), risk, _by_tables))
        else:
            others.append(link)
    weakest = min(plain, default=ONE)
    if not others or not weakest:
        return short_of_one(factor * weakest)
    rest = evidence.of(Block.series(others))
    if not plain or rest.has_closed_form:
        return short_of_one(factor * min(weakest, _buehler(rest, risk, _by_tables)))
    # The plain links can take no more than one running time that shows as much as the weakest.
    name = "+".join(evidence.records)
    records = {**rest.records, name: Exposure(risk.ln() / weakest.ln(), 0)}
    whole = rest._replace(system=Block.series([*others, name]), records=records)
    return short_of_one(factor * _by_tables(whole, risk))


def _with_common_cause(evidence: Evidence, risk: Decimal) -> Decimal:
    from relicli.core.system.common_cause import all_pass_in_parallel, common_cause_bound

    system, independent = evidence.system, evidence._replace(common_cause=ZERO)
    found = ZERO
    if evidence.has_closed_form:
        tests = evidence.extents
        found = _by_fewest(evidence, tests, risk)
        if len({tests[name] / uses for name, uses in system.uses.items()}) == 1:
            return found
        if system.need == 1:
            optimum = all_pass_in_parallel(evidence, risk)
            return max(found, min(optimum, all_pass_bound(system, tests, risk)))
    found = max(found, common_cause_bound(evidence, risk, _recursive))
    # A common cause must never raise the bound, and without it auto may take another method.
    return found if obstacle_to_exact(independent) else min(found, _exact(independent, risk))


def _conservative(evidence: Evidence, risk: Decimal) -> Decimal:
    from relicli.core.system.conservative import conservative_bound

    if not evidence.tested or (evidence.all_passed and len(evidence.tested) == 1):
        return _one_type(evidence, risk)
    factor = ONE
    if evidence.known and not evidence.common_cause:
        factor, links = evidence.links()
        evidence = evidence.of(Block.series(links))
    system, share = evidence.system, evidence.common_cause
    if not evidence.has_closed_form:
        found = conservative_bound(system, evidence.records, risk, share)
    elif share:
        found = _by_fewest(evidence, evidence.extents, risk)
    else:
        found = all_pass_bound(system, evidence.extents, risk)
    return short_of_one(factor * found)


def _maximus(evidence: Evidence, risk: Decimal) -> Decimal:
    from relicli.core.system.maximus import maximus_bound  # needs SciPy

    return maximus_bound(evidence.system, evidence.counts, risk)


def _first_failure(evidence: Evidence, risk: Decimal) -> Decimal:
    if not evidence.is_linear:
        raise Refusal(
            "plan",
            "first-failure has no rule for a lognormal life within a system; use the fixed plan",
        )
    streaks = {name: resized(r, Decimal(r.clean_tests)) for name, r in evidence.pass_fail.items()}
    return _by_fewest(evidence, evidence._replace(records=streaks).extents, risk)


class Procedure(NamedTuple):
    bound: Bound
    guaranteed: bool  # that P(bound > true reliability) ≤ risk, whatever the truth


METHODS = {
    Method.EXACT: Procedure(_exact, guaranteed=True),
    Method.RECURSIVE: Procedure(_recursive, guaranteed=True),
    Method.CONSERVATIVE: Procedure(_conservative, guaranteed=True),
    Method.MAXIMUS: Procedure(_maximus, guaranteed=False),
    Method.FIRST_FAILURE: Procedure(_first_failure, guaranteed=True),
    Method.ANYTIME: Procedure(anytime_bound, guaranteed=True),
}
