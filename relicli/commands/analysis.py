"""An analysis: its declaration, and the way from its inputs to a whole result."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, Self

from relicli.commands import echo
from relicli.commands.question import Question, ask, fields_of, groups_of
from relicli.commands.shared_fields import BY, EACH, MAP, REQUIRE, SOLVE, TIME_UNIT, clock
from relicli.core.precision import precise
from relicli.core.refusal import Refusal
from relicli.errors import InputError, quoted
from relicli.inputs.bare_numbers import question_among_longer_units
from relicli.inputs.fields import Field, Values, key_name, merged, read_fields
from relicli.inputs.kinds import TEXT
from relicli.inputs.node import Node, Source
from relicli.inputs.reading import Reading
from relicli.report.result import Result

COMMAND = Field("command", TEXT, "The command that the file is for.", file_only=True)
NAME = Field("name", TEXT, "A name for the output.", file_only=True)
_MECHANISMS = (EACH.name, MAP.name, BY.name, SOLVE.name)


class Analysis(NamedTuple):
    name: str
    title: str
    examples: Sequence[str]  # command lines that work as they stand, to open the help
    fields: Sequence[Field[Any]]
    run: Callable[[Values], Result]
    # The help's headings, each with the fields that serve that question.
    groups: Mapping[str, Sequence[Field[Any]]] = {}
    # A trial has none: it runs a program, and so is never asked twice.
    questions: Sequence[type[Question]] = ()

    @classmethod
    def of(cls, name: str, title: str, questions: Sequence[type[Question]], *examples: str) -> Self:
        """One whose fields and help are those of its questions."""
        run = partial(ask, questions)
        return cls(
            name, title, examples, fields_of(questions), run, groups_of(questions), questions
        )

    @property
    def shared(self) -> list[Field[Any]]:
        """The inputs that it has from the mechanisms which serve every question."""
        names = {field.name for field in self.fields}
        return [
            TIME_UNIT,
            *([EACH, MAP] if self.questions else []),
            *([BY] if "where" in names else []),
            *([SOLVE] if self.questions and REQUIRE.name in names else []),
        ]

    @property
    def all_fields(self) -> list[Field[Any]]:
        return [NAME, COMMAND, *self.shared, *self.fields]

    def answer(self, file: str | None, given: Node) -> Result:
        """Answer for a file, if there is one, under the options or arguments that override it."""
        reading = Reading()
        if file is None:
            return self.execute(reading, given)
        from relicli.inputs.documents import read_document  # needs PyYAML

        document = read_document(file, reading, self._ways_to_give(file, given.source))
        return self.execute(reading, document, given)

    def _ways_to_give(self, file: str, source: Source) -> str:
        """For a file of data that was given in the place of the inputs."""
        fields = [field for field in self.fields if not field.file_only]
        ways = [f"{source.spell(f.name)} {file}" for f in fields if f.kind.metavar == "FILE"]
        if file.lower().endswith(".xml"):
            return f"give it as {ways[0]}" if ways else "a report of tests is for bound"
        fitted = [f"{source.spell(f.name)} data:{file}" for f in fields if f.kind.metavar == "DIST"]
        data = f"; for data, give {' or '.join(ways or fitted[:1])}" if ways or fitted else ""
        return f"for a row of inputs for each item, give {source.spell(EACH.name)} {file}{data}"

    @precise
    def execute(self, reading: Reading, *layers: Node) -> Result:
        """Read the layers, each overriding the one before, and answer."""
        self._check_command(layers[0])
        keys = {key_name(key) for layer in layers for key in layer.mapping("")}
        if keys.isdisjoint(_MECHANISMS):
            return self._ask(reading, *layers).in_time_unit()
        problems: list[str] = []
        nodes = merged({field.name: field for field in self.all_fields}, layers, problems)
        if problems:
            raise InputError(*problems)
        given = layers[0].holding(nodes)
        result = self._respond(reading, given).in_time_unit()
        name = nodes[NAME.name].text() if NAME.name in nodes else None
        return replace(
            result, command=self.name, title=self.title, name=name, file=given.source.name or None
        )

    def _respond(self, reading: Reading, given: Node) -> Result:
        """Each mechanism asks again, and so reaches the next."""
        from relicli.commands.asking import Asking

        asking = Asking(self._respond, self.fields, given, reading)
        if EACH.name in asking.nodes or MAP.name in asking.nodes:
            from relicli.commands import each

            return each.answer(asking)
        if BY.name in asking.nodes and not reading.is_split:
            from relicli.commands import by

            reading.is_split = True
            return by.answer(asking)
        if SOLVE.name in asking.nodes:
            from relicli.commands import solve

            return solve.answer(asking)
        return self._ask(reading, given)

    def _ask(self, reading: Reading, *layers: Node) -> Result:
        values = read_fields(self.all_fields, reading, *layers)
        try:
            result = self.run(values)
        except Refusal as refusal:
            raise values.place(refusal.subject).error(str(refusal)) from None
        question_among_longer_units(reading)
        times = clock(values)
        entries = echo.in_order(values, [*self.fields, *self.shared])
        printed = [entry for entry in entries if entry.field.name not in values.not_printed]
        return replace(
            result,
            answer=" ".join([result.answer, *dict.fromkeys(reading.caveats)]),
            caveats=reading.caveats,
            command=self.name,
            title=self.title,
            name=values.get(NAME),
            file=layers[0].source.name or None,
            inputs=echo.plain_inputs(entries, times)
            | ({"name": values.get(NAME)} if NAME in values else {}),
            given=partial(echo.described_inputs, printed, times),
            notes=[*result.notes, *reading.notes],
            warnings=[*reading.warnings, *result.warnings],
            evidence=reading.evidence,
            clock=times,
            charts=precise(result.charts),
        )

    def _check_command(self, document: Node) -> None:
        for key, node in document.mapping(f"{self.fields[0].name}: ...").items():
            if key_name(key) == COMMAND.name and key_name(node.text()) != key_name(self.name):
                raise node.error(
                    f"the file is for {quoted(node.text())}, not {self.name}; run that command, "
                    "or relicli check"
                )
