"""The two questions of mismatch. Their answers need NumPy and SciPy, and are imported late."""

from decimal import Decimal
from typing import TYPE_CHECKING, Self

from relicli.commands.mismatch import inputs
from relicli.commands.mismatch.rows import LinkRow
from relicli.commands.question import Question, frozen
from relicli.commands.shared_fields import REQUIRE
from relicli.inputs.fields import Values
from relicli.report.result import Result

if TYPE_CHECKING:
    from relicli.commands.mismatch.analysed import AnalysedLink


@frozen
class OneLink(Question):
    link: "AnalysedLink"
    required: Decimal | None

    title = "Whether a strength exceeds a stress, or an output suits an input"
    example = "relicli mismatch --stress normal:mean=1,sd=1 --strength normal:mean=6,sd=2"
    asked_by = (inputs.STRESS, inputs.STRENGTH, inputs.UPSTREAM, inputs.DOWNSTREAM)
    fields = tuple(field for field in inputs.FIELDS if field is not inputs.LINKS)

    @classmethod
    def read(cls, values: Values) -> Self:
        from relicli.commands.mismatch.analysed import read_one

        return cls(read_one(values), values.get(REQUIRE))

    def answer(self) -> Result[LinkRow]:
        from relicli.commands.mismatch.answers import of_link

        return of_link(self.link, self.required)


@frozen
class Chain(Question):
    links: "list[AnalysedLink]"
    required: Decimal | None

    title = "A chain of such links, in a file"
    example = "relicli mismatch FILE"
    asked_by = (inputs.LINKS,)
    fields = inputs.FIELDS

    @classmethod
    def read(cls, values: Values) -> Self:
        from relicli.commands.mismatch.analysed import read_chain

        return cls(read_chain(values), values.get(REQUIRE))

    def answer(self) -> Result[LinkRow]:
        from relicli.commands.mismatch.answers import of_chain

        return of_chain(self.links, self.required)
