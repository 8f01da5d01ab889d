"""An analysis: its declaration, and the way from its inputs to a whole result."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from relicli.commands import echo
from relicli.commands.shared_fields import BY, TIME_UNIT, clock
from relicli.core.precision import precise
from relicli.core.refusal import Refusal
from relicli.errors import quoted
from relicli.inputs.bare_numbers import question_among_longer_units
from relicli.inputs.fields import Field, Values, key_name, read_fields
from relicli.inputs.kinds import (
    TEXT,
)
from relicli.inputs.node import Node
from relicli.inputs.reading import Reading
from relicli.report.result import Result

COMMAND = Field("command", TEXT, "The command that the file is for.", file_only=True)
NAME = Field("name", TEXT, "A name for the output.", file_only=True)


class Analysis(NamedTuple):
    name: str
    title: str
    examples: Sequence[str]
    fields: Sequence[Field[Any]]
    run: Callable[[Values], Result]
    # The help's headings, each with the fields that serve that question.
    groups: Mapping[str, Sequence[Field[Any]]] = {}

    @property
    def reads_tables(self) -> bool:
        return any(field.name == "where" for field in self.fields)

    @property
    def shared(self) -> list[Field[Any]]:
        """The inputs that it has from the mechanisms which serve every question."""
        return [TIME_UNIT, *[BY] * self.reads_tables]

    def answer(self, file: str | None, given: Node) -> Result:
        """Answer for a file, if there is one, under the options or arguments that override it."""
        reading = Reading()
        if file is None:
            return self.execute(reading, given)
        from relicli.inputs.documents import read_document  # needs PyYAML

        return self.execute(reading, read_document(file, reading), given)

    @precise
    def execute(self, reading: Reading, *layers: Node) -> Result:
        """Read the layers, each overriding the one before, and answer."""
        self._check_command(layers[0])
        values = read_fields((NAME, COMMAND, *self.shared, *self.fields), reading, *layers)
        try:
            result = self.run(values)
        except Refusal as refusal:
            raise values.place(refusal.subject).error(str(refusal)) from None
        question_among_longer_units(reading)
        entries = echo.in_order(values, self.fields)
        printed = [entry for entry in entries if entry.field.name not in values.not_printed]
        return replace(
            result,
            command=self.name,
            title=self.title,
            name=values.get(NAME),
            file=layers[0].source.name or None,
            inputs=echo.plain_inputs(entries)
            | ({"name": values.get(NAME)} if NAME in values else {}),
            given=partial(echo.described_inputs, printed, clock(values)),
            notes=[*result.notes, *reading.notes],
            warnings=[*reading.warnings, *result.warnings],
            evidence=reading.evidence,
            clock=clock(values),
            charts=precise(result.charts),
        ).in_time_unit()

    def _check_command(self, document: Node) -> None:
        for key, node in document.mapping(f"{self.fields[0].name}: ...").items():
            if key_name(key) == COMMAND.name and key_name(node.text()) != key_name(self.name):
                raise node.error(
                    f"the file is for {quoted(node.text())}, not {self.name}; run that command, "
                    "or relicli check"
                )
