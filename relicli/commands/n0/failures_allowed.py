"""The tests are set: how many of them may fail?"""

from dataclasses import replace
from typing import Self

from relicli.commands.n0 import measures
from relicli.commands.n0.goals import GOOD, PLAN, TARGETS, read_goals, reliabilities
from relicli.commands.n0.life_test import UNITS
from relicli.commands.n0.success_run import SuccessRun
from relicli.commands.shared_fields import CONFIDENCES, CONSUMER_RISKS, clock
from relicli.core.demonstration.fixed import most_failures
from relicli.inputs.fields import Values

_TESTS = replace(
    UNITS, help="With a reliability alone: find the most failures among so many tests."
)


class FailuresAllowed(SuccessRun):
    title = "How many of the tests may fail"
    asked_by = (_TESTS,)
    fields = (*TARGETS, CONFIDENCES, CONSUMER_RISKS, _TESTS, PLAN, GOOD)

    @classmethod
    def read(cls, values: Values) -> Self:
        tests, goals = values.need(_TESTS), read_goals(values, reliabilities(values), failures=[0])
        asked = cls(goals, measures.RELIABILITY, clock(values))
        return replace(asked, rule=lambda goal, item, _: most_failures(item, tests, goal.risk))
