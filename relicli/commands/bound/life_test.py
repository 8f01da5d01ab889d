"""Units that were each tested for a time, with a life whose law is known but for its scale."""

from abc import abstractmethod
from decimal import Decimal
from typing import ClassVar, Self

from relicli.commands.bound.common import JUDGING, PLAN
from relicli.commands.bound.system import SystemBound
from relicli.commands.phrases import acceleration_notes
from relicli.commands.question import Fields, frozen
from relicli.commands.shared_fields import ACCELERATION, MISSION, TEST_TIME, clock
from relicli.core.demonstration.life import Accelerated, Life
from relicli.core.precision import settle, short_of_one
from relicli.core.system.judgement import Judgement
from relicli.inputs.acceleration import Acceleration
from relicli.inputs.fields import Field, Values
from relicli.inputs.kinds import choice
from relicli.report.rounding import Clock, figure

_PLAN = PLAN.of_kind(choice(("fixed", "first-failure"), "a life test has a set length"))


def life_test_fields(known: Field[Decimal]) -> Fields:
    test = (known, MISSION, TEST_TIME, ACCELERATION)
    taken = (field for field in SystemBound.fields if field not in (*test, *JUDGING))
    return (*(_PLAN if field is PLAN else field for field in taken), *test, *JUDGING)


@frozen
class LifeTestBound(SystemBound):
    """The tests bound the chance of surviving one test, and the law carries that over."""

    spread: Decimal  # the parameter of the law that is taken as known
    mission: Decimal
    test_time: Decimal
    acceleration: Acceleration
    clock: Clock

    law: ClassVar[str]
    counts_only = True

    @abstractmethod
    def life(self) -> Life: ...

    @classmethod
    def read(cls, values: Values) -> Self:
        known = cls.asked_by[0]
        values.only_with(known, MISSION, TEST_TIME)
        return cls(
            *cls.read_tests(values),
            values.need(known),
            values.need(MISSION),
            values.need(TEST_TIME),
            values.get(ACCELERATION) or Acceleration(),
            clock(values),
        )

    def judged(self, risk: Decimal, required: Decimal | None) -> Judgement:
        life, time = Accelerated(self.life(), self.acceleration.factor), self.test_time
        found = super().judged(
            risk, required and settle(life.surviving(required, time).reliability)
        )
        return found._replace(
            lower_bound=short_of_one(life.value_at(found.lower_bound, time)),
            estimate=life.value_at(found.estimate, time),
        )

    def subject(self) -> str:
        return f"{super().subject()} over {self.clock.time(self.mission)}"

    def assumptions(self) -> list[str]:
        name = self.asked_by[0].name
        return [
            f"Assumes a {self.law} life of {name} {figure(self.spread)}. "
            f"The tests do not check the {name}.",
            *acceleration_notes(self.acceleration),
            *super().assumptions(),
        ]
