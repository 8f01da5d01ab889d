"""Units against test time, for a lognormal life of known sigma."""

from typing import Self

from relicli.commands.n0 import measures
from relicli.commands.n0.goals import GOOD, PRODUCER_RISK, RISKS, TARGETS, read_goals, reliabilities
from relicli.commands.n0.life_test import LIFE_TEST, LifeTest
from relicli.commands.shared_fields import MISSION, SIGMA
from relicli.core.demonstration.lognormal import LognormalLife
from relicli.inputs.fields import Values


class LognormalTest(LifeTest):
    title = "The same for a lognormal life"
    asked_by = (SIGMA,)
    # No chain: unlike Weibull lives of one shape, lognormal ones in series are not lognormal.
    fields = (*TARGETS, *RISKS, SIGMA, MISSION, *LIFE_TEST, GOOD, PRODUCER_RISK)
    law = "lognormal"

    @classmethod
    def read(cls, values: Values) -> Self:
        values.only_with(SIGMA, MISSION)
        goals = read_goals(values, reliabilities(values))
        return cls.for_goals(values, goals, measures.RELIABILITY, values.need(MISSION))

    def life(self) -> LognormalLife:
        return LognormalLife(self.spread, self.mission)
