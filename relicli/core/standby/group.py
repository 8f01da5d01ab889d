"""Equipment on one service period, and a group of like units as the plainest such."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy.special import ndtr

from relicli.core.quadrature import Floats, edges_within, geometric
from relicli.core.standby.chances import Chances
from relicli.core.standby.period import Scan, Stretch
from relicli.core.standby.unit import Unit, is_exponential


class Serviced(ABC):
    """All that the searches for a period know of the equipment."""

    @abstractmethod
    def chances(self, period: float) -> Chances:
        """For a call at a random moment, in the long run."""

    @abstractmethod
    def cost_rate(self, period: float) -> float:
        """The long-run cost in an hour of all its services and repairs."""

    @abstractmethod
    def without_mission(self) -> "Serviced":
        """The same, where a call fails only if it finds too few units working."""

    @property
    @abstractmethod
    def kinds_of_unit(self) -> "list[Unit]":
        """One of each kind of unit that is on the period."""

    @property
    def limits(self) -> Stretch:
        """The shortest and the longest period that there can be."""
        return 0.0, math.inf

    @cached_property
    def periods(self) -> Floats:
        """Those that a search starts from."""
        (shortest, last), units = self.limits, self.kinds_of_unit
        if not units:  # any periods will do, since none makes a difference
            return np.array([1.0, 2.0])
        if last == math.inf:
            last = max(10 * shortest, *(unit.edges[-1] for unit in units))
        first = shortest or min(last / 1e3, *(unit.edges[1] for unit in units))
        marks = [geometric(first, last, 3)]
        # A constant rate has no age of its own, so the marks of one such unit serve for all.
        for unit in (units[0], *(unit for unit in units[1:] if not is_exponential(unit.life))):
            ages = unit.life.quantile(ndtr(np.arange(-4.0, 4.0)))
            marks += [ages, ages - unit.mission]
        return edges_within(first, last, *marks)

    def scan(self) -> Scan:
        """Of the log odds of failure."""
        return Scan(self.periods, np.array([self.chances(t).log_odds for t in self.periods]))

    def cost_scan(self) -> Scan:
        """At the periods of `scan`."""
        return Scan(self.periods, np.array([self.cost_rate(t) for t in self.periods]))


@dataclass(frozen=True)
class UnitGroup(Serviced):
    """The `need` youngest working units take a call, and each of them must last the mission."""

    unit: Unit
    count: int
    need: int

    @abstractmethod
    def failure_at(self, period: float, times: Floats) -> Floats:
        """For a call at each of these times after the first unit's service, or overhaul, began."""

    def without_mission(self) -> Self:
        return replace(self, unit=replace(self.unit, mission=0.0)) if self.unit.mission else self

    @property
    def kinds_of_unit(self) -> list[Unit]:
        return [self.unit]


class Scheduled(UnitGroup):
    """A group whose units fail independently, so that each has a state of its own."""

    @abstractmethod
    def phases(self, period: float) -> tuple[Floats, Floats]:
        """Times in the cycle, and their weights in a mean over it."""

    @abstractmethod
    def states(self, period: float, times: Floats) -> tuple[Floats, Floats]:
        """The chances that each unit (a row) is working at each time, and that it is not."""
