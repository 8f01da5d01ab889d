"""Components that enter a system by their own bounds, each at a share of the risk.

With g − 1 of them, and all the counted ones as one more, each has the confidence C^(1/g). Their
evidence is independent, so all g bounds hold together with the confidence C. In the `Evidence`
such a component stands as a perfect known figure until its bound is put in.
"""

from collections.abc import Mapping
from decimal import Decimal

from relicli.core.precision import ONE, TIE, ZERO, precise
from relicli.core.system.bound import lower_bound
from relicli.core.system.components import Known, OwnBound
from relicli.core.system.evidence import Evidence
from relicli.core.system.judgement import Judgement, assess
from relicli.core.verdict import Verdict

OwnBounds = Mapping[str, OwnBound]

# A bound of 0 has no hazard, so it enters as TIE. What is left of that in the result is under this.
_NOTHING = Decimal("1e-35")


@precise
def risk_of_each(evidence: Evidence, own: OwnBounds, risk: Decimal) -> Decimal:
    sharers = len(own) + bool(evidence.tested)
    return 1 - (1 - risk) ** (ONE / sharers) if sharers > 1 else risk


def at_own_bounds(evidence: Evidence, own: OwnBounds, risk: Decimal) -> Evidence:
    """With each of them taken as known at its bound, for this risk of the whole system."""
    each = risk_of_each(evidence, own, risk)
    return _taking(evidence, {name: max(part.at(each), TIE) for name, part in own.items()})


def bound_with(evidence: Evidence, own: OwnBounds, risk: Decimal) -> Decimal:
    each = risk_of_each(evidence, own, risk)
    return _cleared(lower_bound(at_own_bounds(evidence, own, risk), each), own)


def estimate_with(evidence: Evidence, own: OwnBounds) -> Decimal:
    seen = {name: ONE if part.estimate is None else part.estimate for name, part in own.items()}
    return _taking(evidence, seen).estimate()


def assess_with(
    evidence: Evidence, own: OwnBounds, risk: Decimal, required: Decimal | None
) -> Judgement:
    """As `assess`. Where nothing has failed, a system that is short may lack only their data."""
    found = assess(at_own_bounds(evidence, own, risk), risk_of_each(evidence, own, risk), required)
    if not own:
        return found
    is_clean = evidence.all_passed and all(part.only_data_lacking for part in own.values())
    if found.verdict is Verdict.ADJUST and is_clean and evidence.ceiling() > (required or 0):
        found = found._replace(verdict=Verdict.CONTINUE)
    return found._replace(lower_bound=_cleared(found.lower_bound, own))


def _cleared(bound: Decimal, own: OwnBounds) -> Decimal:
    return ZERO if own and bound < _NOTHING else bound


def _taking(evidence: Evidence, figures: Mapping[str, Decimal]) -> Evidence:
    known = {name: Known(figure) for name, figure in figures.items()}
    return evidence._replace(records={**evidence.records, **known})
