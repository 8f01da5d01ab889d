"""What each subsystem adds to the hazard, −ln p, of a call at a time t after maintenance.

There are four parts, each given that those before it held:

- down: too few units are up at the call;
- unsound: too few are left at the end of preparation;
- unfixed: what the mission loses by that, unless it is repaired in time;
- unfit: the mission fails, even if it was.

A repair in time gives a group back just the units that it needs. For a single unit the second and
third parts are the same.
"""

from collections.abc import Iterator, Sequence
from enum import StrEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from relicli.core.quadrature import Floats
from relicli.core.readiness.spares import hazard_with_spares
from relicli.core.voting import enough_work

Indices = NDArray[np.intp]

# Subsystems are taken this many at a time, which keeps the memory flat.
_CHUNK = 256


class Checked(StrEnum):
    """When a subsystem's failure is noticed."""

    CONTINUOUSLY = "continuously"
    PREPARATION = "preparation"
    MAINTENANCE = "maintenance"


class Subsystem(NamedTuple):
    """`need` of so many like units. The rates and the repair time are each unit's."""

    name: str
    checked: Checked
    standby_rate: float
    preparation_rate: float
    mission_rate: float
    mttr: float = 0.0
    units: int = 1
    need: int = 1
    spares: int = 0


class Hazards:
    def __init__(self, parts: Sequence[Subsystem], preparation_time: float, mission: float) -> None:
        standby, preparing, running, self._mttr, self._units, self._need = np.array(
            [
                (s.standby_rate, s.preparation_rate, s.mission_rate, s.mttr, s.units, s.need)
                for s in parts
            ]
        ).T
        watched, tested, hidden = (np.array([s.checked is kind for s in parts]) for kind in Checked)
        preparing = preparing * preparation_time
        self._watched_rate = standby * watched
        # For a unit of each subsystem: the hazard at t = 0 and its growth with t.
        self._unsound = np.stack([preparing * ~hidden, standby * tested], axis=1)
        self._running, self._spares = running * mission, np.array([s.spares for s in parts])
        # A mission with spares is worked out apart.
        plain_mission = np.where(self._spares, 0, self._running)
        self._unfit = np.stack([preparing * hidden + plain_mission, standby * hidden], axis=1)
        self._is_single = (self._units == 1) & (self._spares == 0)
        is_repaired = self._watched_rate * self._mttr > 0
        self._repaired = np.flatnonzero(is_repaired & self._is_single)
        repair_times = self._mttr[is_repaired]
        slopes = self._unsound[:, 1].sum(), self._unfit[:, 1].sum()
        # The times over which the state changes: the shortest, and some that include the longest.
        self.fastest = 1 / float(max(standby @ self._units, *(1 / repair_times), 1e-100))
        self.slow_times = [1 / float(slope) for slope in slopes if slope] + repair_times.tolist()
        self.most_redundant = int((self._units - self._need).max())

    def total(self, times: Floats) -> Floats:
        """The four parts (rows) for the whole system. Single units add up before they meet t."""
        basis, singles = np.stack([np.ones(times.size), times]), self._is_single
        unsound, unfit = (
            part[singles].sum(axis=0) @ basis for part in (self._unsound, self._unfit)
        )
        parts = np.stack([np.zeros(times.size), unsound, unsound, unfit])
        for which in _chunks(self._repaired):
            parts[0] += self._down(which, times).sum(axis=0)
        for which in _chunks(np.flatnonzero(~singles)):
            parts += self._own(which, times).sum(axis=1)
        return parts

    def each(self, times: Floats) -> Iterator[Floats]:
        """The four parts for some subsystems after others, in their order."""
        return (self._own(which, times) for which in _chunks(np.arange(self._units.size)))

    def _down(self, which: Indices, times: Floats) -> Floats:
        """The hazard of a unit of each of these subsystems (a row) being under repair."""
        rate, mttr = self._watched_rate[which, None], self._mttr[which, None]
        decay = -np.expm1(-(rate + 1 / np.maximum(mttr, 1e-100)) * times)
        down = np.minimum(rate * mttr / (1 + rate * mttr) * decay, 1 - 1e-16)
        return np.asarray(-np.log1p(-down))

    def _own(self, which: Indices, times: Floats) -> Floats:
        basis = np.stack([np.ones(times.size), times])
        unsound, unfit = self._unsound[which] @ basis, self._unfit[which] @ basis
        parts = np.stack([self._down(which, times), unsound, unsound, unfit])
        groups = ~self._is_single[which]
        which = which[groups]
        need, units = self._need[which, None], self._units[which, None]
        down, unsound, _, unfit = parts[:, groups]
        by_stage = np.cumsum([down, unsound, unfit], axis=0)
        up, sound, done = enough_work(need, units, by_stage)
        just_enough = need * unfit  # the hazard of the mission for no more units than are needed
        for row in np.flatnonzero(self._spares[which]):
            spares, running = int(self._spares[which[row]]), self._running[which[row]]
            k, n = int(need[row, 0]), int(units[row, 0])
            done[row] = hazard_with_spares(k, n, spares, by_stage[2, row], running)
            just_enough[row] = hazard_with_spares(k, k, spares, unfit[row], running)
        unsound = np.maximum(sound - up, 0.0)
        # The chance to be short only after preparation, and to last with just the units needed.
        rescued = np.exp(-up - just_enough) * -np.expm1(-unsound)
        unfixed = np.log1p(rescued * np.exp(done))
        parts[:, groups] = up, unsound, unfixed, np.maximum(done - unfixed - up, 0.0)
        return parts


def _chunks(indices: Indices) -> list[Indices]:
    return [indices[start : start + _CHUNK] for start in range(0, indices.size, _CHUNK)]
