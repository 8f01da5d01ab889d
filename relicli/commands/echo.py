"""The inputs as they were understood: as plain data for programs, and as text for readers."""

import math
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import Any

from relicli.core.precision import complement
from relicli.core.system.structure import Block, Record
from relicli.inputs.acceleration import Acceleration
from relicli.inputs.components import Component
from relicli.inputs.fields import Entry, Field, Values
from relicli.inputs.laws import DATA_KIND, SIZES, DataLaw, NamedLaw
from relicli.report import rounding
from relicli.report.rounding import Clock

# Of a longer list, a reader is shown the ends.
_MOST_LISTED = 12
_LABELS = {
    "risk": "consumer's risk",
    "producer_risk": "producer's risk",
    "mtbf": "MTBF",
    "mttr": "MTTR",
    "pfd": "PFD",
    "aql": "AQL",
    "rql": "RQL",
    "ltpd": "LTPD",
}


def in_order(values: Values, fields: Sequence[Field[Any]]) -> list[Entry]:
    given = {entry.field.name: entry for entry in values}
    names = dict.fromkeys(field.name for field in (*values.order, *fields))
    return [given[name] for name in names if name in given]


def plain_inputs(entries: Iterable[Entry], clock: Clock) -> dict[str, Any]:
    """Times are in the clock's unit. Whichever of confidence and risk was given, both are there."""
    inputs = {}
    for entry in entries:
        inputs[entry.field.name] = _plain(entry.value, _measure(entry), clock)
        if other := {"confidence": "risk", "risk": "confidence"}.get(entry.field.name):
            many = isinstance(entry.value, list)
            rest = list(map(complement, entry.value)) if many else complement(entry.value)
            inputs[other] = _plain(rest, "", clock)
    return inputs


def _plain(value: object, measure: str, clock: Clock) -> Any:
    match value:
        case str():
            return str(value)
        case Decimal() | float() if not math.isfinite(value):
            return None
        case Decimal() | float():
            return float(clock.in_unit(value) if measure == "time" and clock.chosen else value)
        case Record():
            return {"tests": value.tests, "failures": value.failures}
        case Component():
            log = {"log": value.log[0], "select": value.log[1] or None} if value.log else {}
            return (_plain(value.record, "", clock) or {}) | plain_inputs(value.keys, clock) | log
        case Block():
            parts = _plain(value.parts, "", clock)
            word = "series" if value.is_series else "parallel"
            return {"need": value.need, "of": parts} if value.is_voting else {word: parts}
        case Acceleration():
            return {"factor": float(value.factor), "model": value.model or None, **value.parameters}
        case NamedLaw():
            return {"law": value.name} | {
                key: _plain(x, measure if key in SIZES else "", clock)
                for key, x in value.parameters.items()
            }
        case DataLaw():
            return {"law": "data", "file": value.path, "column": value.column or None}
        case Values():
            return plain_inputs(value, clock)
        case dict():
            return {key: _plain(item, measure, clock) for key, item in value.items()}
        case list() | tuple():
            return [_plain(item, measure, clock) for item in value]
    return value


def described_inputs(entries: Iterable[Entry], clock: Clock) -> list[tuple[str, str]]:
    """A line for each input, and for each member of a list of subsystems, units or the like."""
    return [pair for entry in entries for pair in _lines(entry, clock) if pair[1]]


def _lines(entry: Entry, clock: Clock) -> Iterator[tuple[str, str]]:
    value = entry.value
    if isinstance(value, list) and isinstance(value[0], Values):
        value = {next(e.value for e in part if e.field.name == "name"): part for part in value}
    if not isinstance(value, dict) or entry.field.name in ("columns", "where"):
        yield _label(entry), _entry_text(entry, clock)
    elif any(isinstance(member, Values) for member in value.values()):
        yield _label(entry), str(len(value))
        for name, member in value.items():
            yield f"  {name}", _joined((e for e in member if e.field.name != "name"), clock) or "-"


def _joined(entries: Iterable[Entry], clock: Clock) -> str:
    texts = (f"{_label(e)} {_entry_text(e, clock)}" for e in entries)
    return ", ".join(text.removeprefix("name ") for text in texts)


def _label(entry: Entry) -> str:
    return _LABELS.get(entry.field.name) or entry.field.name.replace("_", " ")


def _measure(entry: Entry) -> str:
    """A value that could be of anything is a time if it came with a unit of time, and so on."""
    in_percent = any(size.node.text().endswith("%") for size in entry.sizes)
    return entry.field.kind.measure or ("time" if entry.has_time_unit else "share" * in_percent)


def _entry_text(entry: Entry, clock: Clock) -> str:
    text = _text(entry.value, _measure(entry), clock)
    return text.removeprefix("data from ") if entry.field.kind is DATA_KIND else text


def _text(value: object, measure: str, clock: Clock) -> str:
    """Nothing for a system's structure, which its own table shows."""
    match value:
        case bool():
            return "yes" if value else "no"
        case Decimal():
            return _quantity(value, measure, clock)
        case Record():
            return f"{value.passes}/{value.tests} passed"
        case Component():
            is_short = value.record and not list(value.keys)
            return _text(value.record, "", clock) if is_short else f"({_joined(value.keys, clock)})"
        case NamedLaw():
            measures = dict.fromkeys(SIZES, measure) | {"rate": "rate"}
            parts = (
                f"{key} {_quantity(x, measures.get(key, ''), clock)}"
                for key, x in value.parameters.items()
            )
            return f"{value.name} ({', '.join(parts)})"
        case Acceleration():
            written = ", ".join(
                f"{key} {x}".replace("_", " ") for key, x in value.parameters.items()
            )
            factor = rounding.figure(value.factor)
            return f"{factor}, by {value.model} ({written})" if value.model else factor
        case DataLaw():
            return f"data from {value.path}" + (f", column {value.column}" if value.column else "")
        case Values():
            return _joined(value, clock)
        case tuple():
            return "..".join("" if math.isinf(end) else _text(end, measure, clock) for end in value)
        case list() if len(value) > _MOST_LISTED:
            ends = (_text(part, measure, clock) for part in (value[:3], value[-1]))
            return f"{', ..., '.join(ends)} ({len(value)} values)"
        case list():
            texts = [_text(item, measure, clock) for item in value]
            return (
                ", ".join(f"({text})" for text in texts)
                if isinstance(value[0], Values)
                else ", ".join(texts)
            )
        case dict():
            return ", ".join(f"{key}={item}" for key, item in value.items())
        case Block():
            return ""
    return str(value)


def _quantity(value: Decimal, measure: str, clock: Clock) -> str:
    if measure == "share":
        return rounding.percent(value)
    if measure == "time":
        return clock.time(value, digits=6 if clock.chosen else 12)
    return (
        clock.per_unit(value, digits=12) if measure == "rate" else rounding.figure(value, digits=12)
    )
