"""check: many criteria as one gate."""

import os
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple, TypedDict, TypeVar

from relicli.commands import ANALYSES, load
from relicli.commands.analysis import COMMAND, NAME
from relicli.commands.many import listed
from relicli.commands.phrases import VERDICT_COLUMN
from relicli.commands.shared_fields import CONFIDENCE, REQUIRE, SOLVE
from relicli.core.verdict import MEANINGS, Verdict, worst
from relicli.errors import InputError, quoted
from relicli.inputs.criteria import criteria_files
from relicli.inputs.documents import read_documents
from relicli.inputs.fields import gathered, key_name, read_value
from relicli.inputs.files import display_name
from relicli.inputs.kinds import choice
from relicli.inputs.node import Node
from relicli.inputs.reading import DataSkipped, Reading
from relicli.report.names import distinct_names
from relicli.report.result import Column, Result, Row, Table
from relicli.report.rounding import counted

_T = TypeVar("_T")
_ANALYSIS = choice(ANALYSES)
_NAME_COLUMN = Column("name", "criterion", is_text=True)
_COLUMNS = (
    _NAME_COLUMN,
    Column("figure", "figure", is_text=True),
    Column("value", "shown"),
    Column("required", "required"),
    VERDICT_COLUMN,
)


class ValidatedRow(TypedDict):
    name: str
    file: str
    command: str


class _Criterion(NamedTuple):
    document: Node
    name: str
    command: str
    reading: Reading

    def answer(self, *overrides: Node) -> Result:
        result = load(self.command).execute(self.reading, self.document, *overrides)
        if REQUIRE.name in result.inputs and not (result.verdict or SOLVE.name in result.inputs):
            result.warnings.append(
                f"{quoted(self.name)} has a require, but gives no verdict and so cannot fail this "
                "gate; give it limits, or run it by itself"
            )
        return replace(result, name=self.name, verdict=result.outcome)

    def validated(self) -> tuple[ValidatedRow, list[str]]:
        self.reading.opens_data = False
        warnings = self.reading.warnings
        with suppress(DataSkipped):
            warnings = self.answer().warnings
        file = self.document.source.name
        row = ValidatedRow(name=self.name, file=file, command=self.command)
        return row, _located(file, warnings)


def check(paths: Sequence[str], options: Node) -> Result:
    """Run every document in the files and folders by its `command` key, under the options."""
    parts = _for_each(paths, lambda criterion: criterion.answer(options))
    verdict = worst(part.verdict for part in parts)
    if verdict is None:
        raise InputError(
            f"{', '.join(paths)}: nothing here gives a verdict, so this gate could never fail; "
            "add a criterion with a require, and no solve"
        )
    rows = list(map(_row, parts))
    names = distinct_names(parts)
    warnings = (text for part in parts for text in _located(str(part.file), part.warnings))
    evidence = {repr(read): read for part in parts for read in part.evidence}
    return Result(
        rows,
        _answer(parts, names),
        verdict,
        _notes(parts, names),
        list(dict.fromkeys(warnings)),
        command="check",
        title="Reliability criteria",
        inputs={"paths": list(paths)},
        evidence=list(evidence.values()),
        tables=[Table(_COLUMNS, list(map(_line, names, parts)))],
        parts=parts,
    )


def _row(part: Result) -> Row:
    """What was judged is there twice: as the criterion's own object, and flat, for CSV."""
    whole = part.to_dict()
    judged = whole["judged"] or dict.fromkeys(("figure", "value", "must_be", "required"))
    return {"name": part.name, "file": part.file, **whole, **judged}


def _line(name: str, part: Result) -> Row:
    line = {"name": name, "verdict": part.verdict}
    if not (judged := part.judged) or judged.required is None or part.verdict is None:
        return line
    return line | {
        "figure": f"worst {judged.label}" if part.items else judged.label,
        "value": judged.text(part.clock),
        "required": "<= " * judged.is_ceiling + judged.text(part.clock, required=True),
    }


def validate(paths: Sequence[str]) -> Result[ValidatedRow]:
    """Find the mistakes that can be found without the logs and the data. Nothing is judged."""
    found = _for_each(paths, _Criterion.validated)
    rows = [row for row, _ in found]
    return Result(
        rows,
        f"No mistake was found in {counted(len(rows), 'document')}. No log or other data was "
        "opened, and nothing is judged.",
        warnings=list(dict.fromkeys(text for _, warnings in found for text in warnings)),
        command="check",
        title="Reliability criteria",
        inputs={"paths": list(paths), "validate": True},
        tables=[Table((_NAME_COLUMN, Column("file", "file", is_text=True)), rows)],
    )


def _for_each(paths: Sequence[str], action: Callable[[_Criterion], _T]) -> list[_T]:
    files = gathered(partial(_for_file, file, action) for file in criteria_files(paths))
    return [outcome for outcomes in files for outcome in outcomes]


def _for_file(path: str, action: Callable[[_Criterion], _T]) -> list[_T]:
    if os.path.isdir(path):
        raise InputError(f"{path} holds no .yaml or .yml file; check the path")
    reading = Reading()
    documents = read_documents(
        path, reading, "write a criterion that names it, or run relicli bound"
    )
    if not documents:
        raise InputError(f"{display_name(path)} is empty; put a criterion in it, or remove it")
    stem = os.path.splitext(os.path.basename(display_name(path)))[0]

    def act(number: int, document: Node) -> _T:
        name = f"{stem} #{number}" if len(documents) > 1 else stem
        return action(_criterion(document, name, Reading(list(reading.warnings))))

    return gathered(partial(act, *numbered) for numbered in enumerate(documents, 1))


def _criterion(document: Node, default_name: str, reading: Reading) -> _Criterion:
    keys = {key_name(key): node for key, node in document.mapping("command: bound").items()}
    if COMMAND.name not in keys:
        raise document.error(f"command is missing; add one of: {', '.join(ANALYSES)}")
    command = read_value(_ANALYSIS, keys[COMMAND.name], reading)
    name = default_name
    with suppress(KeyError, InputError):  # a bad name is reported with the other problems
        name = keys[NAME.name].text()
    return _Criterion(document, name, command, reading)


def _located(file: str, warnings: Iterable[str]) -> list[str]:
    return [text if text.startswith(file) else f"{file}: {text}" for text in warnings]


def _answer(parts: list[Result], names: list[str]) -> str:
    counts = Counter(part.verdict for part in parts)
    judged = len(parts) - counts[None]
    text = f"{counts[Verdict.ACCEPT]} of {judged} {'criterion' if judged == 1 else 'criteria'} met."
    for verdict, need in ((Verdict.ADJUST, "Not met"), (Verdict.CONTINUE, "More tests needed")):
        if some := [name for name, p in zip(names, parts, strict=True) if p.verdict is verdict]:
            text += f" {need}: {listed(some, '; ')}."
    if counts[None]:
        text += f" {counts[None]} more had nothing to judge."
    return text


def _notes(parts: list[Result], names: list[str]) -> list[str]:
    """What is not met, in its own words, and what the criteria do not show together."""
    notes = [
        f"{name}: {part.answer}"
        for name, part in zip(names, parts, strict=True)
        if part.verdict is not Verdict.ACCEPT
    ]
    verdicts = {part.verdict for part in parts}
    notes += (
        f"{verdict.upper()} means {MEANINGS[verdict]}."
        for verdict in MEANINGS
        if verdict in verdicts
    )
    # A confidence is among the inputs, if only by default, wherever a sample is judged.
    sampled = sum(part.verdict is not None and CONFIDENCE.name in part.inputs for part in parts)
    if sampled > 1:
        notes.append(
            f"{sampled} of the criteria rest on samples. The confidence holds for each of them, "
            "not for all at once."
        )
    if sum(re.search(r"\bSIL\b", part.answer) is not None for part in parts) > 1:
        notes.append(
            "The SIL bands are for each criterion alone, and are not added. The parts of one "
            "safety function belong in one standby-opt file, under series."
        )
    return notes
