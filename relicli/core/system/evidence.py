"""A system, what is known of its components, and the method by which that is read."""

from collections.abc import Mapping
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from relicli.core.precision import ONE, ZERO, complement, precise, short_of_one
from relicli.core.system.components import (
    Data,
    Effort,
    Known,
    LifeRecord,
    Tested,
    extent,
    missions_each,
    rough_missions_each,
    seen_unreliability,
    tested_in,
)
from relicli.core.system.structure import (
    Block,
    Record,
    flattened,
    system_reliability,
    system_unreliability,
)


class Method(StrEnum):
    EXACT = "exact"
    RECURSIVE = "recursive"
    CONSERVATIVE = "conservative"
    MAXIMUS = "maximus"
    FIRST_FAILURE = "first-failure"
    ANYTIME = "anytime"


class Evidence(NamedTuple):
    system: Block
    records: Mapping[str, Data]
    method: Method
    common_cause: Decimal = ZERO
    efforts: Mapping[str, Effort] = {}

    @property
    def tested(self) -> dict[str, Tested]:
        return tested_in(self.records)

    @property
    def counts(self) -> dict[str, Record]:
        """The types that have passes and failures, with each test standing for one mission."""
        return {name: data for name, data in self.records.items() if isinstance(data, Record)}

    @property
    def pass_fail(self) -> dict[str, Record | LifeRecord]:
        """Those, and the types that have a life test."""
        return {name: r for name, r in self.records.items() if isinstance(r, Record | LifeRecord)}

    @property
    def known(self) -> dict[str, Decimal]:
        return {name: r.reliability for name, r in self.records.items() if isinstance(r, Known)}

    @property
    @precise
    def extents(self) -> dict[str, Decimal]:
        """In missions. Where `is_linear`, no failure in n of them has probability Rⁿ."""
        return {name: extent(r) * rough_missions_each(r) for name, r in self.tested.items()}

    @property
    def is_linear(self) -> bool:
        return all(map(missions_each, self.tested.values()))

    @property
    def all_passed(self) -> bool:
        return not any(data.failures for data in self.tested.values())

    @property
    def has_closed_form(self) -> bool:
        """Whether the bound is the least h(R) with ∏ Rᵢ^nᵢ ≥ β, over all the types."""
        return self.all_passed and not self.known and self.is_linear

    @property
    def shared_life_test(self) -> LifeRecord | None:
        """One of the records, if the whole system has the life and the test that each type has.

        One item has, and so has a series of Weibull lives with one shape and one test time.
        """
        first = next(iter(self.records.values()))
        if not isinstance(first, LifeRecord):
            return None
        is_chain = self.system.cut_sizes[1] == 1 if first.shape else self.system.uses.total() == 1
        tests = {
            (r.length, r.shape, r.sigma) if isinstance(r, LifeRecord) else None
            for r in self.records.values()
        }
        return first if is_chain and len(tests) == 1 else None

    def in_test(self) -> "Evidence":
        """The same records, as evidence on the chance of passing the life tests."""
        plain = {name: r.record for name, r in self.records.items() if isinstance(r, LifeRecord)}
        return self._replace(records={**self.records, **plain})

    @precise
    def estimate(self) -> Decimal:
        """The system's reliability if each type's were what its tests have seen."""
        chances = {name: seen_unreliability(data) for name, data in self.records.items()}
        failure = system_unreliability(self.system, chances, float(self.common_cause))
        # To 15 digits, so that 49/50 is 0.98.
        return short_of_one(complement(Decimal(f"{failure:.14e}"))) if failure else ONE

    def reliability_at(self, tested: Mapping[str, Decimal]) -> Decimal:
        """The system's, where the tested types have these reliabilities."""
        return system_reliability(self.system, {**tested, **self.known}, self.common_cause)

    def ceiling(self) -> Decimal:
        """What the known figures allow, however well the other types test."""
        return self.reliability_at(dict.fromkeys(self.tested, ONE)) if self.known else ONE

    @precise
    def links(self) -> tuple[Decimal, list[Block]]:
        """The system as a chain: the reliability of its wholly known links, and its other links."""
        flat, known = flattened(self.system), self.known
        parts = flat.distinct_parts if isinstance(flat, Block) and flat.is_series else {flat: 1}
        factor, links = ONE, []
        for link in (Block.series([part] * copies) for part, copies in parts.items()):
            if link.uses.keys() <= known.keys():
                factor *= system_reliability(link, {name: known[name] for name in link.uses})
            else:
                links.append(link)
        return factor, links

    def of(self, system: Block) -> "Evidence":
        """The same evidence, for some of the system's parts."""
        return self._replace(system=system, records={n: self.records[n] for n in system.uses})
