"""Readiness from its factors, availability × preparation × operation, of one or more units."""

import math
from collections.abc import Mapping
from decimal import Decimal
from itertools import accumulate, pairwise
from operator import mul
from typing import NamedTuple

from relicli.core.counts import Binomial, tails
from relicli.core.limits import clopper_pearson
from relicli.core.precision import ONE, ZERO, from_both_sides, precise, settle, short_of_one
from relicli.core.system.structure import Block, Record

# A probability, a test record, or the factor's parts by name.
Factor = Decimal | Record | Mapping[str, Decimal]
STAGES = ("availability", "preparation", "operation")


class Pool(NamedTuple):
    """Like, independent units, of which `need` must work, and spares for the mission."""

    units: int = 1
    need: int = 1
    spares: int = 0

    @precise
    def enough(self, chance: Decimal) -> Decimal:
        """The chance that enough units work, where each does with this one."""
        if self.need == self.units or chance == 1:
            return settle(chance**self.units)
        return short_of_one(tails(Binomial(self.units, chance), self.need - 1, exact=True)[1])

    @precise
    def lasting(self, up: Decimal, hazard: Decimal) -> Decimal:
        """The chance to last a mission, from one unit's chance to be up and its hazard in it."""
        if not (self.spares and hazard):
            return self.enough(up * (-hazard).exp())
        import numpy as np

        from relicli.core.readiness.spares import hazard_with_spares

        before = np.array([float(-up.ln())])
        total = hazard_with_spares(self.need, self.units, self.spares, before, float(hazard))[0]
        if total > 690:  # the floats end here, and say no more than that it is this small
            return ZERO
        lasts = short_of_one(from_both_sides(math.exp(-total), -math.expm1(-total)))
        return min(lasts, self.enough(up))


class Readiness(NamedTuple):
    """Each factor is given those before it; None where it was left out, or they cannot happen."""

    availability: Decimal | None
    preparation: Decimal | None
    operation: Decimal | None
    readiness: Decimal
    # The rise in readiness if each thing never failed, largest first.
    weak_spots: list[tuple[str, float]]
    lower_bound: Decimal | None = None
    # The best maintenance interval, and the readiness with it.
    best: tuple[float, Decimal] | None = None

    @property
    def shown(self) -> Decimal:
        """The figure that a requirement judges."""
        return self.readiness if self.lower_bound is None else self.lower_bound


def ranked(gains: Mapping[str, float]) -> list[tuple[str, float]]:
    return sorted(gains.items(), key=lambda spot: -spot[1])


def _value(factor: Factor) -> Decimal:
    if isinstance(factor, Decimal):
        return factor
    if isinstance(factor, Record):
        return Decimal(factor.passes) / factor.tests
    sound = math.prod((p for name, p in factor.items() if name != "repaired_in_time"), start=ONE)
    return sound + (1 - sound) * factor.get("repaired_in_time", 0)


@precise
def from_factors(factors: Mapping[str, Factor], pool: Pool, risk: Decimal) -> Readiness:
    """`factors` holds one unit's, for some of the `STAGES` and in their order."""

    def product(factors: Mapping[str, Factor]) -> Decimal:
        return pool.enough(math.prod(map(_value, factors.values()), start=ONE))

    perfected: dict[str, Mapping[str, Factor]] = {}
    for name, factor in factors.items():
        if isinstance(factor, Mapping):
            for part in factor:
                perfected[f"{name}.{part}"] = {**factors, name: {**factor, part: ONE}}
        else:
            perfected[name] = {**factors, name: ONE}
    readiness = product(factors)
    gains = {name: float(product(better) - readiness) for name, better in perfected.items()}
    records = records_in(factors)
    bound = pool.enough(_bound(records, risk) * ceiling(factors)) if records else None
    values: list[Decimal | None] = [_value(factor) for factor in factors.values()]
    if pool.units > 1:
        left = map(pool.enough, accumulate(map(_value, factors.values()), mul, initial=ONE))
        values = [settle(after / before) if before else None for before, after in pairwise(left)]
    availability, preparation, operation = map(dict(zip(factors, values, strict=True)).get, STAGES)
    return Readiness(availability, preparation, operation, readiness, ranked(gains), bound)


def records_in(factors: Mapping[str, Factor]) -> dict[str, Record]:
    return {name: factor for name, factor in factors.items() if isinstance(factor, Record)}


@precise
def ceiling(factors: Mapping[str, Factor]) -> Decimal:
    """The product of the factors that are taken as exact, which no test can raise."""
    exact = (_value(factor) for factor in factors.values() if not isinstance(factor, Record))
    return math.prod(exact, start=ONE)


@precise
def from_mean_times(mtbf: Decimal, mttr: Decimal | None, mission: Decimal, pool: Pool) -> Readiness:
    """Units with a constant failure rate, which need no preparation.

    They are in their steady state at the call, or with no `mttr` all up.
    """
    up, hazard = mtbf / (mtbf + (mttr or 0)), mission / mtbf
    availability, readiness = pool.enough(up), pool.lasting(up, hazard)
    if mttr is None:
        return Readiness(None, None, readiness, readiness, [("operation", float(1 - readiness))])
    best = {"availability": pool.lasting(ONE, hazard), "operation": availability}
    spots = ranked({name: float(max(value - readiness, ZERO)) for name, value in best.items()})
    return Readiness(availability, ONE, settle(readiness / availability), readiness, spots)


def is_one_sample(records: list[Record]) -> bool:
    """Whether each stage tested just the trials that had passed the one before."""
    return all(earlier.passes == later.tests for earlier, later in pairwise(records))


def _bound(records: Mapping[str, Record], risk: Decimal) -> Decimal:
    stages = list(records.values())
    if is_one_sample(stages):
        return clopper_pearson(stages[0].tests, stages[0].tests - stages[-1].passes, risk)
    from relicli.core.system.bound import system_bound

    return system_bound(Block.series(list(records)), records, risk)
