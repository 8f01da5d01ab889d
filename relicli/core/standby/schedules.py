"""The schedules by name, and the group that a set of choices describes."""

from typing import NamedTuple

from relicli.core.standby.calendar import Staggered, Together
from relicli.core.standby.group import Scheduled, UnitGroup
from relicli.core.standby.own_clocks import OwnClocks
from relicli.core.standby.shares import SharedRate, Shares
from relicli.core.standby.unit import Unit

SCHEDULES: dict[str, type[Scheduled]] = {
    "independent": OwnClocks,
    "together": Together,
    "staggered": Staggered,
}


class Arrangement(NamedTuple):
    """All that is known of a group but its unit."""

    units: int
    need: int
    schedule: str
    shares: Shares

    def of(self, unit: Unit) -> UnitGroup:
        schedule = SCHEDULES[self.schedule]
        if self.shares == Shares():
            return schedule(unit, self.units, self.need)
        return SharedRate(unit, self.units, self.need, schedule, self.shares)
