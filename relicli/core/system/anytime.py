"""A system's bound that holds however often it is judged, as the tests of its components grow.

Each of the m tested types gets the risk β/m, spent over its failures as for one item. All their
limits then hold together and at all times, and a system is no worse than its parts at those limits.
"""

import math
from decimal import Decimal
from functools import cache

from relicli.core.demonstration.anytime import spent_risk
from relicli.core.limits import rough_expected_failures
from relicli.core.precision import TIE, hazard, precise, short_of_one
from relicli.core.search import first_true, root
from relicli.core.system.components import (
    Tested,
    extended,
    extent,
    own_bound,
    own_upper_bound,
    planning_step,
    rough_missions_each,
)
from relicli.core.system.evidence import Evidence


@precise
def anytime_bound(evidence: Evidence, risk: Decimal) -> Decimal:
    tested = evidence.tested
    limits = {
        name: own_bound(data, spent_risk(risk / len(tested), data.failures))
        for name, data in tested.items()
    }
    return short_of_one(evidence.reliability_at(limits))


@precise
def upper_bound(evidence: Evidence, risk: Decimal) -> Decimal:
    """The ordinary upper limit. Giving up by it takes no risk of accepting."""
    tested = evidence.tested
    limits = {name: own_upper_bound(data, risk / len(tested)) for name, data in tested.items()}
    return evidence.reliability_at(limits)


@precise
def records_needed(evidence: Evidence, risk: Decimal, required: Decimal) -> dict[str, Tested]:
    """The records at which the requirement is met if nothing more fails.

    The tests go to the types whose own limits are the lowest, so as to bring those level.
    """
    tested, step = evidence.tested, planning_step(evidence.records)
    doubts = {
        name: evidence.system.uses[name]
        * rough_expected_failures(data.failures, spent_risk(risk / len(tested), data.failures))
        / float(rough_missions_each(data))
        for name, data in tested.items()
    }
    greatest = max(doubts.values())
    shares = {name: Decimal(doubt / greatest) for name, doubt in doubts.items()}

    def raised_to(level: int) -> dict[str, Tested]:
        return {name: extended(data, level * step * shares[name]) for name, data in tested.items()}

    @cache
    def shown(level: int) -> Decimal:
        records = {**evidence.records, **raised_to(level)}
        return anytime_bound(evidence._replace(records=records), risk)

    def shortfall(level: float) -> float:
        return math.log(hazard(max(shown(round(level)), TIE)) / hazard(required))

    # A bound on many failures takes long, so the bisection is left only the last step or two.
    low = max(1, min(int(extent(r) / step / shares[name]) for name, r in tested.items()))
    high = max(low + 1, int(Decimal(greatest) / (1 - required) / step))
    while shown(high) < required:
        low, high = high, 2 * high
    is_between = shortfall(low) > 0 > shortfall(high)
    guess = round(root(shortfall, low, high, within=1)) if is_between else low
    return raised_to(first_true(lambda level: shown(level) >= required, 1, guess))
