"""A system's bound that holds however often it is judged, as the tests of its components grow.

Each of the m tested types gets the risk β/m, spent over its failures as for one item. All their
limits then hold together and at all times, and a system is no worse than its parts at those limits.
"""

from decimal import Decimal

from relicli.core.demonstration.anytime import spent_risk
from relicli.core.limits import rough_expected_failures
from relicli.core.precision import precise, short_of_one
from relicli.core.search import first_true
from relicli.core.system.components import (
    Tested,
    extended,
    own_bound,
    own_upper_bound,
    planning_step,
    rough_missions_each,
)
from relicli.core.system.evidence import Evidence
from relicli.core.system.structure import system_reliability


@precise
def anytime_bound(evidence: Evidence, risk: Decimal) -> Decimal:
    tested = evidence.tested
    limits = {
        name: own_bound(data, spent_risk(risk / len(tested), data.failures))
        for name, data in tested.items()
    }
    return short_of_one(
        system_reliability(evidence.system, limits | evidence.known, evidence.common_cause)
    )


@precise
def upper_bound(evidence: Evidence, risk: Decimal) -> Decimal:
    """The ordinary upper limit. Giving up by it takes no risk of accepting."""
    tested = evidence.tested
    limits = {name: own_upper_bound(data, risk / len(tested)) for name, data in tested.items()}
    return system_reliability(evidence.system, limits | evidence.known, evidence.common_cause)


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

    def raised_to(level: int) -> dict[str, Tested]:
        return {
            name: extended(data, level * step * Decimal(doubts[name] / greatest))
            for name, data in tested.items()
        }

    def enough(level: int) -> bool:
        records = {**evidence.records, **raised_to(level)}
        return anytime_bound(evidence._replace(records=records), risk) >= required

    return raised_to(first_true(enough, 1, int(Decimal(greatest) / (1 - required) / step)))
