"""schema: a JSON Schema for the criteria files, made from the declarations of the inputs.

It knows the keys, the words of a choice and what is a number, and leaves the rest to the readers.
It errs towards accepting: a kind that does not say what lies inside it may hold anything.
"""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from relicli.commands import ANALYSES, SUMMARIES, load
from relicli.commands.analysis import COMMAND, NAME
from relicli.inputs import kinds
from relicli.inputs.fields import Field, Kind

Schema = dict[str, Any]

_NUMBERS = ("P", "N", "X", "TIME", "RATE")
# It holds a digit, which may be of another keyboard.
_NUMBER = {"type": ["string", "number"], "pattern": "[0-9]|[^ -~]"}
# Within braces YAML splits `weibull:shape=2,scale=60h` and `0,95`. relicli joins them again.
_SPLIT_OFF = {"=|^[+-]?[0-9]": {"type": "null"}}


def schema() -> Schema:
    """In draft 7, which editors know best."""
    builder = _Builder()
    commands = {}
    for name in ANALYSES:
        analysis = load(name)
        own = COMMAND.of_kind(kinds.choice([name]))
        commands[name] = builder.defined(
            name,
            {"description": SUMMARIES[analysis.name]}
            | builder.mapping((own, NAME, *analysis.fields, *analysis.shared), name),
        )
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "A criterion or a question for relicli",
        "type": ["object", "null"],  # an empty document is passed over
        "properties": {COMMAND.name: {"description": COMMAND.help} | _choice(ANALYSES)},
        "if": {"required": [COMMAND.name]},
        "then": {
            "allOf": [
                {"if": {"properties": {COMMAND.name: _choice([name])}}, "then": reference}
                for name, reference in commands.items()
            ]
        },
        "else": {"anyOf": list(commands.values())},
        "definitions": builder.definitions,
    }


class _Builder:
    """Each kind is defined once, under the path at which it is first met."""

    def __init__(self) -> None:
        self.definitions: dict[str, Schema] = {}
        self._references: dict[Kind[Any], Schema] = {}

    def defined(self, name: str, definition: Schema) -> Schema:
        self.definitions[name] = definition
        return {"$ref": f"#/definitions/{name}"}

    def mapping(
        self, fields: Sequence[Field[Any]], path: str, whole: Schema | None = None
    ) -> Schema:
        """A key is offered under its own name, and accepted in any case and with any separator."""
        by_name: dict[str, list[Field[Any]]] = {}
        for field in fields:
            by_name.setdefault(field.name, []).append(field)
        offered, accepted = {}, dict(_SPLIT_OFF)
        for name, forms in by_name.items():
            value = _any_of(self._kind(form.kind, f"{path}.{name}", whole) for form in forms)
            offered[name] = _described(forms[0]) | {"allOf": [value]}
            aliases = [alias for form in forms for alias in form.aliases]
            accepted[f"^(?!{name}$){_any_spelling([name, *aliases])}$"] = value
        return {"properties": offered, "patternProperties": accepted, "additionalProperties": False}

    def _kind(self, kind: Kind[Any], path: str, enclosing: Schema | None = None) -> Schema:
        if kind.metavar == "PARTS":  # the blocks of a structure are of the structure's own kind
            return {"type": "array", "items": enclosing or {}}
        if kind not in self._references:
            while path in self.definitions:
                path += "_"
            self._references[kind] = self.defined(path, {})
            self.definitions[path] = self._definition(kind, path)
        return self._references[kind]

    def _definition(self, kind: Kind[Any], path: str) -> Schema:
        if kind.either:
            return _any_of(self._kind(one, path) for one in kind.either)
        if kind.item:
            item = self._kind(kind.item, f"{path}.item")
            if kind.metavar == "KEYS":
                return {"type": "object", "additionalProperties": item}
            if kind.metavar == "LIST":
                return {"type": ["array", "object"], "items": item, "additionalProperties": item}
            # Text may hold a whole list, so only the readers can tell whether it is right.
            return {"anyOf": [{"type": "string"}, item, {"type": "array", "items": item}]}
        if kind.fields:
            keys = self.mapping(kind.fields, path, self._references[kind])
            return keys | ({"type": "object"} if kind.metavar == "KEYS" else _hints(kind))
        if kind is kinds.FLAG:
            return _single({"type": ["boolean", "integer"]}, _words(kinds.YES | kinds.NO))
        if kind.metavar in _NUMBERS:
            return _single(_NUMBER)
        words = kind.metavar.split("|")
        if all(map(str.islower, words)):
            return _single(*_choice(words)["anyOf"])
        return _hints(kind)


def _described(field: Field[Any]) -> Schema:
    text = f"{field.help} By default {field.default}." if field.default else field.help
    return {"description": text} if text else {}


def _any_of(schemas: Iterable[Schema]) -> Schema:
    first, *others = schemas
    return {"anyOf": [first, *others]} if others else first


def _single(*forms: Schema) -> Schema:
    """A list of one value is read as that value."""
    return {"anyOf": [*forms, {"type": "array", "maxItems": 1}]}


def _hints(kind: Kind[Any]) -> Schema:
    """Words for an editor to offer, where other values may be right too."""
    words = [word for word in kind.metavar.split("|") if word.islower()]
    return {"examples": words} if words else {}


def _choice(words: Sequence[str]) -> Schema:
    return {"anyOf": [{"enum": list(words)}, _words(words)]}


def _words(words: Iterable[str]) -> Schema:
    return {"type": "string", "pattern": f"^{_any_spelling(sorted(words))}$"}


def _any_spelling(names: Iterable[str]) -> str:
    """A pattern for what `key_name` takes for one of them. JSON Schema has no flag for case."""
    spelt = (re.sub("[a-z]", lambda m: f"[{m[0]}{m[0].upper()}]", name) for name in names)
    return f"({re.sub('[_-]', '[ _-]+', '|'.join(spelt))})"
