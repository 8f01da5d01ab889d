"""A guaranteed bound for a system of any size.

Imagine n systems assembled from test results drawn at random. Their failures D are
Binomial(n, 1 − P), and the mean of D given the data is at most some d. By Jensen's and Markov's
inequalities, E(t − D)₊/(t − d) is a valid p-value for every t > d, and so is the least of them.
"""

import math
from collections.abc import Mapping
from decimal import Decimal

from relicli.core.counts import Binomial, tails
from relicli.core.precision import ZERO, complement, float_up, precise, short_of_one
from relicli.core.refusal import Refusal
from relicli.core.search import first_true, threshold
from relicli.core.system.choice import RECURSIVE_PLACES
from relicli.core.system.components import (
    Data,
    Known,
    LifeRecord,
    Tested,
    extent,
    missions_each,
    tested_in,
)
from relicli.core.system.structure import Block, Record, unreliability
from relicli.core.system.worst_case import as_k_out_of_n, clean_product, from_product

# Past these the sums would take too long.
_MOST_KNOWN_FAILURES, _MOST_MISSIONS = 10_000, 1000


def conservative_bound(
    system: Block, records: Mapping[str, Data], risk: Decimal, common_cause: Decimal = ZERO
) -> Decimal:
    """Directly where one failure can fail the system; otherwise through the product and W."""
    if system.cut_sizes[0] == 1 and not common_cause:
        return _assembled_bound(system, records, risk)
    product = _assembled_bound(Block.series(list(system.uses.elements())), records, risk)
    return from_product(as_k_out_of_n(system), product, common_cause)


def _assembled_bound(system: Block, records: Mapping[str, Data], risk: Decimal) -> Decimal:
    counts = {
        name: _in_missions(data) for name, data in tested_in(records).items() if name in system.uses
    }
    systems = min(count.tests // system.uses[name] for name, count in counts.items())
    if systems == 0:
        return ZERO

    def chance(name: str) -> float:
        if isinstance(data := records[name], Known):
            return float_up(complement(data.reliability))
        # A unit drawn after uses − 1 passing ones fails with this chance at most.
        return min(1.0, counts[name].failures / (counts[name].tests - system.uses[name] + 1))

    chances = {name: chance(name) for name in system.uses}
    # Fewer systems are as valid, and known figures alone could bring too many failures to sum.
    if certain := unreliability(system, chances | dict.fromkeys(counts, 0.0)):
        systems = int(min(systems, _MOST_KNOWN_FAILURES / certain))
    return resampled_bound(systems, unreliability(system, chances), risk)


@precise
def _in_missions(tested: Tested) -> Record:
    """Independent trials that are each a mission or longer, and the most that can have failed."""
    if not isinstance(tested, LifeRecord):
        return Record(int(extent(tested)), tested.failures)
    each = missions_each(tested)
    if each and each < 1:  # several units make up one trial
        return Record(tested.tests // math.ceil(1 / each), tested.failures)
    if tested.length < 1:
        raise Refusal(
            "method",
            f"conservative, which a system of over {RECURSIVE_PLACES} tested components needs, has "
            "no rule for a lognormal life test that is shorter than the mission; use auto for a "
            "smaller system",
        )
    missions = int(min(each or 1, _MOST_MISSIONS))  # a unit that failed is charged with them all
    return Record(tested.tests * missions, tested.failures * missions)


@precise
def resampled_bound(systems: int, seen: float, risk: Decimal) -> Decimal:
    """From so many imagined systems, of which the data expect a share `seen` at most to fail."""
    if seen == 0:
        return short_of_one(clean_product(Decimal(systems), risk))
    if seen >= 1:
        return ZERO
    mean = systems * Decimal(seen)
    failure = threshold(lambda q: _p_value(systems, Decimal(q), mean) <= risk, seen, 1.0)
    return short_of_one(complement(failure))


def _p_value(systems: int, chance: Decimal, mean: Decimal) -> Decimal:
    """The least E(t − D)₊/(t − mean) over whole t, which falls and then rises."""
    law, others = Binomial(systems, chance), Binomial(systems - 1, chance)

    def ratio(t: int) -> Decimal:
        shortfall = t * tails(law, t - 1)[0] - law.mean() * tails(others, t - 2)[0]
        return shortfall / (t - mean)

    def rises_after(t: int) -> bool:
        return t >= systems or tails(law, t)[0] >= ratio(t)

    return ratio(first_true(rises_after, math.floor(mean) + 1))
