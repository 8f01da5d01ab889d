"""Tests that were longer or shorter than the mission, for a Weibull life of known shape."""

from typing import Self

from relicli.commands.bound.life_test import LifeTestBound, life_test_fields
from relicli.commands.shared_fields import SHAPE
from relicli.core.demonstration.life import WeibullLife
from relicli.inputs.fields import Values


class WeibullBound(LifeTestBound):
    title = "Units tested for a time, with a Weibull life"
    asked_by = (SHAPE,)
    fields = life_test_fields(SHAPE)
    law = "Weibull"

    @classmethod
    def read(cls, values: Values) -> Self:
        asked = super().read(values)
        if asked.evidence.system.cut_sizes[1] > 1:
            raise values.place(SHAPE).error(
                "is for one item or a series system, and this one has redundancy; leave it out"
            )
        return asked

    def life(self) -> WeibullLife:
        return WeibullLife(self.spread, self.mission)
