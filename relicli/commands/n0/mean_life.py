"""Units against test time for a mean life (MTTF), with a Weibull life of known shape."""

from dataclasses import replace
from typing import Any, Self

from relicli.commands.n0 import measures
from relicli.commands.n0.goals import PRODUCER_RISK, RISKS, read_goals
from relicli.commands.n0.life_test import LIFE_TEST, LifeTest
from relicli.commands.n0.mtbf import GOOD_MTBF, MTBF
from relicli.commands.shared_fields import SHAPE, clock
from relicli.core.demonstration.mean_life import WeibullMeanLife
from relicli.core.precision import ZERO
from relicli.inputs.fields import Field, Values

_MEAN_LIFE = replace(MTBF, help="With --shape: the mean life to demonstrate.")


class MeanLifeTest(LifeTest):
    title = "Units against test time, for a mean life"
    asked_by = (SHAPE, MTBF)
    fields = (_MEAN_LIFE, *RISKS, SHAPE, *LIFE_TEST, GOOD_MTBF, PRODUCER_RISK)
    law = "Weibull"

    @classmethod
    def asking(cls, values: Values) -> Field[Any] | None:
        return MTBF if SHAPE in values and MTBF in values else None

    @classmethod
    def read(cls, values: Values) -> Self:
        measure = measures.mean_time(clock(values), "mean life", "a")
        return cls.for_goals(values, read_goals(values, values.need(MTBF)), measure, ZERO)

    def life(self) -> WeibullMeanLife:
        return WeibullMeanLife(self.spread)
