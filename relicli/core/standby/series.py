"""Parts that must all work, as the sensors, logic and valves of a safety function must.

The chance of failure is taken as the sum of the parts'. That is never too low, however their tests
fall and whatever they have in common.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property, reduce
from typing import NamedTuple

from relicli.core.precision import ONE, WIDE, ZERO, complement
from relicli.core.standby.chances import Chances
from relicli.core.standby.group import Serviced, UnitGroup
from relicli.core.standby.period import Stretch
from relicli.core.standby.unit import Unit


def known_failure(pfd: Decimal) -> Chances:
    return Chances.of(float(complement(pfd)), float(pfd))._replace(exact=pfd)


def in_series(parts: Iterable[Chances]) -> Chances:
    pfds = (Decimal(part.pfd) if part.exact is None else part.exact for part in parts)
    return known_failure(min(reduce(WIDE.add, pfds, ZERO), ONE))


class ServicedPart(NamedTuple):
    group: UnitGroup
    period: float | None  # its own, if it is not on the common one


@dataclass(frozen=True)
class SeriesOfGroups(Serviced):
    """Its period is the one common to the parts that have none."""

    parts: Sequence[ServicedPart]
    known: Sequence[Decimal]  # the PFDs of further parts

    @cached_property
    def _common(self) -> list[UnitGroup]:
        return [group for group, period in self.parts if not period]

    @cached_property
    def _of_the_rest(self) -> Chances:
        own = (group.chances(period) for group, period in self.parts if period)
        return in_series([*own, *map(known_failure, self.known)])

    def chances(self, period: float) -> Chances:
        return in_series([self._of_the_rest, *(group.chances(period) for group in self._common)])

    def cost_rate(self, period: float) -> float:
        return sum(group.cost_rate(own or period) for group, own in self.parts)

    def without_mission(self) -> "SeriesOfGroups":
        parts = [ServicedPart(group.without_mission(), period) for group, period in self.parts]
        return SeriesOfGroups(parts, self.known)

    @property
    def kinds_of_unit(self) -> list[Unit]:
        return [group.unit for group in self._common]

    @property
    def limits(self) -> Stretch:
        shortest, longest = zip(super().limits, *(g.limits for g in self._common), strict=True)
        return max(shortest), min(longest)
