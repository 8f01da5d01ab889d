"""Tests that were longer or shorter than the mission, for a lognormal life of known sigma."""

from typing import Self

from relicli.commands.bound.life_test import LifeTestBound, life_test_fields
from relicli.commands.shared_fields import SIGMA
from relicli.core.demonstration.lognormal import LognormalLife
from relicli.inputs.fields import Values


class LognormalBound(LifeTestBound):
    title = "The same with a lognormal life"
    asked_by = (SIGMA,)
    fields = life_test_fields(SIGMA)
    law = "lognormal"

    @classmethod
    def read(cls, values: Values) -> Self:
        asked = super().read(values)
        if asked.is_system:
            raise values.place(SIGMA).error(
                "is for one item, since a system of lognormal lives is not lognormal; "
                "bound each component alone"
            )
        return asked

    def life(self) -> LognormalLife:
        return LognormalLife(self.spread, self.mission)
