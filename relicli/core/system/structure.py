"""A system as a nest of blocks, and its unreliability given that of its components."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple, TypeVar, cast

from relicli.core.counting import enough_and_fewer
from relicli.core.counts import Binomial, tails
from relicli.core.precision import ZERO, precise

# A float, a Decimal or a NumPy array: the arithmetic below is the same for all three.
Chance = TypeVar("Chance", bound=Any)


class Record(NamedTuple):
    """What the tests of one component type have shown."""

    tests: int
    failures: int
    # Passes before the first failure, where the order of the tests is known.
    streak: int | None = None

    @property
    def passes(self) -> int:
        return self.tests - self.failures

    @property
    def clean_tests(self) -> int:
        """The passes that are known to have come before any failure."""
        return (self.streak or 0) if self.failures else self.tests

    @classmethod
    def counted(cls, tests: int, failures: int) -> "Record":
        """From totals. If testing stopped at a first failure, that was the last test."""
        return cls(tests, failures, tests - failures if failures <= 1 else None)


@dataclass(frozen=True)
class Block:
    """Works if `need` of its parts work. A name that recurs is another unit of the same type."""

    need: int
    parts: tuple["Block | str", ...]

    @classmethod
    def series(cls, parts: Sequence["Block | str"]) -> "Block":
        return cls(len(parts), tuple(parts))

    @classmethod
    def parallel(cls, parts: Sequence["Block | str"]) -> "Block":
        return cls(1, tuple(parts))

    @property
    def is_series(self) -> bool:
        return self.need == len(self.parts)

    @property
    def is_voting(self) -> bool:
        """k of n that is neither series nor parallel."""
        return 1 < self.need < len(self.parts)

    @property
    def fatal(self) -> int:
        """How many parts must fail for the block to fail."""
        return len(self.parts) - self.need + 1

    @cached_property
    def distinct_parts(self) -> "Counter[Block | str]":
        return Counter(self.parts)

    @cached_property
    def uses(self) -> Counter[str]:
        """In how many places each component type stands."""
        uses: Counter[str] = Counter()
        for part in self.parts:
            if isinstance(part, str):
                uses[part] += 1
            else:
                uses.update(part.uses)
        return uses

    def blocks(self) -> Iterator["Block"]:
        """This block and every different one inside it."""
        yield self
        for part in self.distinct_parts:
            if isinstance(part, Block):
                yield from part.blocks()

    @cached_property
    def has_voting(self) -> bool:
        return any(block.is_voting for block in self.blocks())

    @cached_property
    def cut_sizes(self) -> tuple[int, int]:
        """The sizes of the smallest and of the largest minimal cut."""
        sizes = [(1, 1) if isinstance(part, str) else part.cut_sizes for part in self.parts]
        smallest, largest = (sorted(side) for side in zip(*sizes, strict=True))
        return sum(smallest[: self.fatal]), sum(largest[-self.fatal :])


def flattened(part: Block | str) -> Block | str:
    """The same system with no series in a series or parallel in a parallel, in a standard order."""
    if isinstance(part, str):
        return part
    parts: list[Block | str] = []
    for inner, copies in part.distinct_parts.items():
        flat = flattened(inner)
        alike = isinstance(flat, Block) and (
            flat.is_series if part.is_series else flat.need == part.need == 1
        )
        parts += (flat.parts if isinstance(flat, Block) and alike else (flat,)) * copies
    if len(parts) == 1:
        return parts[0]
    return Block(len(parts) if part.is_series else part.need, tuple(sorted(parts, key=repr)))


def unreliability(part: Block | str, chances: Mapping[str, Chance]) -> Chance:
    """The chance that a part fails, given each type's. Small chances keep all their digits."""
    if isinstance(part, str):
        return chances[part]
    groups = [(unreliability(inner, chances), n) for inner, n in part.distinct_parts.items()]
    if part.is_series:
        return _any_fails(groups)
    if part.need == 1:
        product = groups[0][0] ** groups[0][1]
        for chance, count in groups[1:]:
            product = product * chance**count
        return cast(Chance, product)
    return _too_many_fail(groups, part)


def with_common_cause(
    independent: Callable[[Any], Chance], mean_hazard: Chance, share: Chance
) -> Chance:
    """A group's unreliability under the beta factor: a `share` of the mean hazard fails all units.

    `independent(k)` is its unreliability when each unit has k times its hazard and fails alone.
    Moving hazard to the common cause can help a poor k of n group, and that is given no credit.
    """
    common = _failing(share * mean_hazard)
    return cast(Chance, max(independent(1), common + (1 - common) * independent(1 - share)))


def system_unreliability(
    system: Block, chances: Mapping[str, Chance], common_cause: Chance
) -> Chance:
    """`unreliability` with a beta factor, for floats or Decimals."""
    if not common_cause:
        return unreliability(system, chances)
    if (worst := max(chances.values())) == 1:
        return worst
    hazards = {name: _hazard(chance) for name, chance in chances.items()}

    def independent(kept: Chance) -> Any:
        return unreliability(system, {name: _failing(kept * h) for name, h in hazards.items()})

    mean: Any = sum(hazards[name] * n for name, n in system.uses.items()) / system.uses.total()
    return cast(Chance, with_common_cause(independent, mean, common_cause))


@precise
def system_reliability(
    system: Block, reliabilities: Mapping[str, Decimal], common_cause: Decimal = ZERO
) -> Decimal:
    """It never falls as a component's reliability rises."""
    chances = {name: 1 - reliability for name, reliability in reliabilities.items()}
    return 1 - system_unreliability(system, chances, common_cause)


def _hazard(chance: Chance) -> Chance:
    return cast(Chance, -(1 - chance).ln() if isinstance(chance, Decimal) else -math.log1p(-chance))


def _failing(hazard: Chance) -> Chance:
    is_decimal = isinstance(hazard, Decimal)
    return cast(Chance, 1 - (-hazard).exp() if is_decimal else -math.expm1(-hazard))


def _any_fails(groups: list[tuple[Chance, int]]) -> Chance:
    total: Any = 0
    for chance, count in groups:
        while count:  # by doubling, since 1 − (1 − q)ⁿ would lose a small q
            if count & 1:
                total = total + chance * (1 - total)
            if count := count >> 1:
                chance = chance * (2 - chance)
    return cast(Chance, total)


def _too_many_fail(groups: list[tuple[Chance, int]], block: Block) -> Chance:
    first, size = groups[0]
    if len(groups) == 1 and isinstance(first, float | Decimal):
        tail = tails(Binomial(size, Decimal(first)), block.fatal - 1, exact=True)[1]
        return cast(Chance, tail if isinstance(first, Decimal) else float(tail))
    chances = [chance for chance, count in groups for _ in range(count)]
    fewer = enough_and_fewer([1 - chance for chance in chances], chances, block.need)[1]
    return cast(Chance, min(1.0, float(fewer)) if isinstance(first, float) else fewer)
