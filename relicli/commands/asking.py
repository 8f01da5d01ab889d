"""A question with its inputs, which --each, --by and --solve ask again with a change."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from relicli.inputs.fields import Field
from relicli.inputs.node import Node
from relicli.inputs.reading import Reading
from relicli.report.result import Result


class Asking(NamedTuple):
    # Gives the answer, by the mechanisms that are still among the inputs.
    respond: Callable[[Reading, Node], Result]
    fields: Sequence[Field[Any]]  # the command's own
    given: Node  # a mapping by the fields' names
    reading: Reading

    @property
    def nodes(self) -> dict[str, Node]:
        return self.given.mapping("")

    def without(self, *fields: Field[Any]) -> "Asking":
        names = {field.name for field in fields}
        kept = {name: node for name, node in self.nodes.items() if name not in names}
        return self._replace(given=self.given.holding(kept))

    def answer(self, given: Node | None = None, group: str | None = None) -> Result:
        """For other inputs if they are given, and for one group of the data if it is named."""
        return self.respond(self.reading.again(group), given or self.given)

    def judgement(self, given: Node) -> Result:
        """Quicker than an answer, but it may hold only the judged figure and the verdict."""
        reading = self.reading.again()
        reading.only_judges = True
        return self.respond(reading, given)


def with_inputs(result: Result, **added: object) -> Result:
    """A mechanism's own inputs, before those of the question."""
    lines = [(name, str(value)) for name, value in added.items()]
    return replace(result, inputs=added | result.inputs, given=lambda: [*lines, *result.given()])
