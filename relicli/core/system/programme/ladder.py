"""The amounts of testing that a plan may give one type, numbered in whole steps."""

import math
from decimal import Decimal
from typing import NamedTuple

from relicli.core.precision import TIE
from relicli.core.system.components import Effort, Tested, extent, resized

Steps = dict[str, int]  # a plan: each type's place on its ladder

# No target that can be typed takes so many, unless known figures leave it no room.
MOST_STEPS = 10**45


class Ladder(NamedTuple):
    """At step n the extent is rest + n · step, so whole steps are added to what has been done."""

    tested: Tested
    rest: Decimal
    step: Decimal
    price: Decimal  # of a step
    low: int
    high: int

    @classmethod
    def of(cls, tested: Tested, effort: Effort, step: Decimal) -> "Ladder":
        done = math.floor(extent(tested) / step + TIE)
        rest = extent(tested) - done * step
        free = cls(tested, rest, step, effort.cost * step, done, MOST_STEPS)
        low = max(free.first, free.reaching(effort.least))
        high = MOST_STEPS if effort.most is None else math.floor((effort.most - rest) / step + TIE)
        return free._replace(low=low, high=max(low, high))

    @property
    def first(self) -> int:
        """A bound needs some test of every type, so the lowest extent is above 0."""
        return 0 if self.rest > TIE else 1

    @property
    def is_limited(self) -> bool:
        return self.high != MOST_STEPS

    def extent(self, steps: int) -> Decimal:
        return self.rest + steps * self.step

    def passed(self, steps: int) -> Tested:
        return resized(self.tested, self.extent(steps))

    def cost(self, steps: int) -> Decimal:
        """Of what is still to do."""
        return (steps - math.floor(extent(self.tested) / self.step + TIE)) * self.price

    def within_limits(self, steps: int) -> int:
        return max(self.low, min(steps, self.high))

    def reaching(self, wanted: Decimal) -> int:
        """The lowest step that has this extent, as far as the limits allow."""
        return self.within_limits(math.ceil((wanted - self.rest) / self.step - TIE))
