"""check: many criteria as one gate."""

import json
import os
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from relicli.commands import ANALYSES, load
from relicli.commands.analysis import COMMAND, REQUIRE, VERDICT_COLUMN
from relicli.core.verdict import Verdict, worst
from relicli.errors import InputError
from relicli.inputs.documents import read_documents
from relicli.inputs.fields import gathered, key_name, read_value
from relicli.inputs.files import YAML_LIMIT, display_name
from relicli.inputs.kinds import choice
from relicli.inputs.node import Node, Reading
from relicli.report.result import Column, Result, Table

_ANALYSIS = choice(ANALYSES)
_COLUMNS = (
    Column("name", "criterion", is_text=True),
    VERDICT_COLUMN,
    Column("answer", "answer", is_text=True),
)
_MOST_NAMED = 3


def check(paths: Sequence[str]) -> Result:
    """Run every document in the files and folders by its `command` key."""
    files = {os.path.realpath(file): file for path in paths for file in _files(path)}
    parts = [
        part
        for found in gathered(partial(_run_file, file) for file in files.values())
        for part in found
    ]
    verdict = worst(part.verdict for part in parts)
    if verdict is None:
        raise InputError(
            f"{', '.join(paths)}: nothing here has a require, so this gate could never fail; "
            "add one"
        )
    rows = [{"name": part.name, "file": part.file, **part.to_dict()} for part in parts]
    return Result(
        rows,
        _answer(parts),
        verdict,
        warnings=list(
            dict.fromkeys(_located(part, text) for part in parts for text in part.warnings)
        ),
        command="check",
        title="Reliability criteria",
        inputs={"paths": list(paths)},
        tables=[Table(_COLUMNS, rows)],
        parts=parts,
    )


def _files(path: str) -> list[str]:
    """A folder with no criterion stands for itself, to be reported with the other problems."""
    return (list(_walk(path)) if os.path.isdir(path) else []) or [path]


def _walk(top: str) -> Iterator[str]:
    def refuse(error: OSError) -> None:
        raise InputError(f"{error.filename} cannot be read: {error.strerror}")

    seen = set()
    for folder, folders, names in os.walk(top, onerror=refuse, followlinks=True):
        if (real := os.path.realpath(folder)) in seen:  # a link that leads round in a circle
            folders.clear()
            continue
        seen.add(real)
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        for name in sorted(name for name in names if not name.startswith(".")):
            path, ending = os.path.join(folder, name), os.path.splitext(name)[1].lower()
            if ending in (".yaml", ".yml") or (ending == ".json" and _is_criterion(path)):
                yield path


def _is_criterion(path: str) -> bool:
    """Other JSON, such as relicli's own output, may lie in the folder too."""
    try:
        with open(path, "rb") as file:
            content = file.read(YAML_LIMIT.size)
        keys = set(map(key_name, json.loads(content, parse_int=str)))
    except OSError:
        return True  # reading it as a criterion will say what is wrong
    except (ValueError, TypeError, AttributeError, RecursionError):
        return b"command" in content.lower() and b'"schema"' not in content
    return bool({COMMAND.name, REQUIRE.name} & keys) and "schema" not in keys


def _run_file(path: str) -> list[Result]:
    if os.path.isdir(path):
        raise InputError(f"{path} holds no .yaml or .yml file; check the path")
    reading = Reading()
    documents = read_documents(path, reading)
    if not documents:
        raise InputError(f"{display_name(path)} is empty; put a criterion in it, or remove it")
    stem = os.path.splitext(os.path.basename(display_name(path)))[0]
    names = [f"{stem} #{n}" for n in range(1, len(documents) + 1)] if len(documents) > 1 else [stem]
    return gathered(
        partial(_run_document, *pair, reading.warnings)
        for pair in zip(documents, names, strict=True)
    )


def _run_document(document: Node, default_name: str, file_warnings: list[str]) -> Result:
    keys = {key_name(key): node for key, node in document.mapping("command: bound").items()}
    if COMMAND.name not in keys:
        raise document.error(f"command is missing; add one of: {', '.join(ANALYSES)}")
    reading = Reading(list(file_warnings))
    result = load(read_value(_ANALYSIS, keys[COMMAND.name], reading)).execute(reading, document)
    return replace(result, name=result.name or default_name)


def _located(part: Result, warning: str) -> str:
    return warning if warning.startswith(str(part.file)) else f"{part.file}: {warning}"


def _answer(parts: list[Result]) -> str:
    counts = Counter(part.verdict for part in parts)
    judged = len(parts) - counts[None]
    text = f"{counts[Verdict.ACCEPT]} of {judged} {'criterion' if judged == 1 else 'criteria'} met"
    for verdict, need in ((Verdict.ADJUST, "Not met"), (Verdict.CONTINUE, "More tests needed")):
        if names := [str(part.name) for part in parts if part.verdict is verdict]:
            more = f" and {len(names) - _MOST_NAMED} more" * (len(names) > _MOST_NAMED)
            text += f". {need}: {'; '.join(names[:_MOST_NAMED])}{more}"
    return f"{text}." + f" {counts[None]} more had no requirement to judge." * bool(counts[None])
