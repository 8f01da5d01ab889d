"""mismatch: stress–strength interference, between an output and the next input."""

from decimal import Decimal
from typing import TYPE_CHECKING, Self

from relicli.commands.analysis import Analysis
from relicli.commands.mismatch import inputs
from relicli.commands.question import Question, frozen
from relicli.commands.shared_fields import REQUIRE
from relicli.inputs.fields import Values
from relicli.report.result import Result

if TYPE_CHECKING:
    from relicli.commands.mismatch.links import AnalysedLink


@frozen
class Mismatch(Question):
    links: "list[AnalysedLink]"  # one with no name, or those of a chain
    required: Decimal | None

    title = "Whether a strength exceeds a stress, or an output suits an input"
    example = "relicli mismatch --stress normal:mean=1,sd=1 --strength normal:mean=6,sd=2"
    asked_by = (inputs.STRESS, inputs.STRENGTH, inputs.UPSTREAM, inputs.DOWNSTREAM, inputs.LINKS)
    fields = inputs.FIELDS

    @classmethod
    def read(cls, values: Values) -> Self:
        from relicli.commands.mismatch.links import read_links  # needs NumPy and SciPy

        return cls(read_links(values), values.get(REQUIRE))

    def answer(self) -> Result:
        from relicli.commands.mismatch.answers import result

        return result(self.links, self.required)


QUESTIONS = (Mismatch,)

ANALYSIS = Analysis.of(
    "mismatch",
    "Mismatch between output and input",
    QUESTIONS,
    Mismatch.example,
    "relicli mismatch --upstream weibull:shape=8,scale=7 \\\n"
    "    --downstream fixed:value=3 --condition above --require 99%",
    "relicli mismatch --stress fixed:value=8 \\\n"
    "    --strength normal:mean=10.28,sd=0.76,n=10 -C 95% --require 95%",
)._replace(groups=inputs.GROUPS)
