"""The cheapest test programme for a system whose components differ in what a test costs."""

from typing import TYPE_CHECKING, Self

from relicli.commands.components import COMMON_CAUSE, PLANNED_COMPONENTS, STRUCTURE
from relicli.commands.n0.goals import TARGETS
from relicli.commands.question import Question, frozen
from relicli.commands.shared_fields import CONFIDENCES, CONSUMER_RISKS, MISSION
from relicli.inputs.fields import Values
from relicli.report.result import Result

if TYPE_CHECKING:
    from relicli.commands.n0.programme_request import ProgrammeRequest


@frozen
class CheapestProgramme(Question):
    request: "ProgrammeRequest"

    title = "The cheapest test programme for a system"
    example = "relicli n0 FILE -R 99%"
    asked_by = (PLANNED_COMPONENTS,)
    fields = (
        *TARGETS, CONFIDENCES, CONSUMER_RISKS, MISSION, PLANNED_COMPONENTS, STRUCTURE, COMMON_CAUSE,
    )  # fmt: skip

    @classmethod
    def read(cls, values: Values) -> Self:
        from relicli.commands.n0.programme_request import ProgrammeRequest

        return cls(ProgrammeRequest.read(values))

    def answer(self) -> Result:
        from relicli.commands.n0.programme_answer import answer

        return answer(self.request)
