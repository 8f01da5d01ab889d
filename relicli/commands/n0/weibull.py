"""An extended-life test: fewer units for longer, for a Weibull life of known shape."""

from typing import Self

from relicli.commands.n0 import measures
from relicli.commands.n0.goals import (
    GOOD,
    PRODUCER_RISK,
    RISKS,
    SERIES,
    TARGETS,
    read_goals,
    reliabilities,
)
from relicli.commands.n0.life_test import LIFE_TEST, LifeTest
from relicli.commands.shared_fields import MISSION, SHAPE
from relicli.core.demonstration.life import WeibullLife
from relicli.inputs.fields import Values


class WeibullTest(LifeTest):
    title = "Units against test time, for a Weibull life"
    asked_by = (SHAPE,)
    fields = (*TARGETS, *RISKS, SHAPE, MISSION, *LIFE_TEST, GOOD, PRODUCER_RISK, SERIES)
    law = "Weibull"

    @classmethod
    def read(cls, values: Values) -> Self:
        values.only_with(SHAPE, MISSION)
        goals = read_goals(values, reliabilities(values))
        return cls.for_goals(values, goals, measures.RELIABILITY, values.need(MISSION))

    def life(self) -> WeibullLife:
        return WeibullLife(self.spread, self.mission)
