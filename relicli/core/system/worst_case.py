"""From a bound on the product of all components' reliabilities to a bound on the system.

W(Π) is the least reliability of the system among components whose product is Π.
"""

from decimal import Decimal
from typing import NamedTuple

from relicli.core.counts import Binomial, tails
from relicli.core.precision import ZERO, hazard, precise, short_of_one
from relicli.core.system.structure import Block, with_common_cause

# Up to so many ways to spread a hazard are all tried in Decimal, which spares the import of SciPy.
_FEW_SPREADS = 12


class KOutOfN(NamedTuple):
    """All that W needs of a block: `need` of `size` parts, each as weak as the weakest inner."""

    need: int
    size: int
    inner: frozenset["KOutOfN"] = frozenset()


def as_k_out_of_n(part: Block | str) -> KOutOfN:
    """A nest of series and parallel is at its worst on its smallest cut, so only that is kept."""
    if isinstance(part, str):
        return KOutOfN(1, 1)
    if not part.has_voting:
        return KOutOfN(1, part.cut_sizes[0])
    # Every coherent system has h(Rᵃ) ≥ h(R)ᵃ for a ≤ 1. So the product of the parts' reliabilities
    # is least when the weakest part takes all of Π.
    inner = frozenset(map(as_k_out_of_n, part.distinct_parts))
    return KOutOfN(1, 1, inner) if part.is_series else KOutOfN(part.need, len(part.parts), inner)


@precise
def worst_case(shape: KOutOfN, product: Decimal) -> Decimal:
    """W(Π), for Π = `product`."""
    weakest = min((worst_case(inner, product) for inner in shape.inner), default=product)
    if shape.need == shape.size or not weakest:
        return short_of_one(weakest)
    # In a group the worst case spreads evenly over some of the parts, the rest being perfect.
    fatal = shape.size - shape.need + 1
    spreads = [*range(fatal, shape.size + 1)]
    if len(spreads) > _FEW_SPREADS:
        from relicli.core.system.recursive.voting import worst_spreads

        spreads = worst_spreads(fatal, shape.size, hazard(weakest))
    logarithm = weakest.ln()
    laws = (Binomial(spread, 1 - (logarithm / spread).exp()) for spread in spreads)
    return short_of_one(min(tails(law, fatal - 1, exact=True)[0] for law in laws))


@precise
def from_product(shape: KOutOfN, product: Decimal, common_cause: Decimal = ZERO) -> Decimal:
    """W(Π), with a beta factor among the group's channels."""
    if not common_cause or not product:
        return worst_case(shape, product)

    def independent(kept: Decimal) -> Decimal:
        return 1 - worst_case(shape, product**kept) if kept else ZERO

    mean_hazard = -product.ln() / shape.size
    return short_of_one(1 - with_common_cause(independent, mean_hazard, common_cause))


@precise
def clean_product(tests_each: Decimal, risk: Decimal) -> Decimal:
    """β^(1/n): the bound on the product when every place has passed n tests in a row."""
    return (risk.ln() / tests_each).exp() if tests_each else ZERO
