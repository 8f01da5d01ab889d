"""The ways to say what is known of a component: tests, a running time, a reliability or a rate."""

import re
from decimal import Decimal
from typing import NamedTuple

from relicli.core.precision import precise
from relicli.core.system.components import Data, Exposure, Known
from relicli.core.system.structure import Record
from relicli.errors import quoted
from relicli.inputs import kinds
from relicli.inputs.fields import Field, Kind, key_name, read_fields, read_value
from relicli.inputs.node import Node
from relicli.inputs.numbers import BadValue, tidy
from relicli.inputs.reading import Reading
from relicli.inputs.units import HOURS_IN, USE_UNITS, rate_parts, unit_name

# A known part that is expected to fail more often than this in a mission is surely a slip.
_MOST_EXPECTED = 100


class Running(NamedTuple):
    time: Decimal
    failures: int


class Rate(NamedTuple):
    rate: Decimal


Given = Record | Running | Rate | Known

_TIME = Field("time", kinds.DURATION, "The total running time, at a constant failure rate.")
_RELIABILITY = Field("reliability", kinds.PROBABILITY, "A reliability that is taken as known.")
_RATE = Field("rate", kinds.RATE, "A constant failure rate that is taken as known.")
_FAILURES = kinds.RECORD_FAILURES
_WAYS = {
    "tests": kinds.RECORD.fields,
    "time": (_TIME, _FAILURES),
    "reliability": (_RELIABILITY,),
    "rate": (_RATE,),
}
_FIELDS = (_TIME, _RELIABILITY, _RATE, *kinds.RECORD.fields)


def _given(node: Node, reading: Reading) -> Given:
    if isinstance(node.value, dict):
        return _from_keys(node, reading)
    text = tidy(node.text())
    if known := re.fullmatch(r"(?i)(reliability|rate) *= *(.+)", text):
        return _known(known[1].lower(), node.holding(known[2]), reading)
    timed = re.fullmatch(
        r"(?i)(?:(\S+)(?: failures?)? in )?([0-9][0-9.,e+ ]*?) *([^\W\d]+\.?)", text
    )
    if timed and unit_name(timed[3]) in HOURS_IN.keys() | USE_UNITS.keys():
        failures = read_value(_FAILURES.kind, node.holding(timed[1] or "0"), reading)
        time = read_value(_TIME.kind, node.holding(text[timed.start(2) :]), reading)
        return Running(time, failures)
    # 1/5000h could be one failure in that time or a known rate, which claims far more.
    if rate_parts(re.sub(r"^[0-9.,]+(e[+-]?[0-9]+)? *", "", text.lower())) or " in " in text:
        raise BadValue(
            f"{quoted(text)} is not a test record; write passes/tests as 49/50, failures in a "
            "running time as '1 in 5000h', or a rate that is taken as known as rate=500FIT"
        )
    if re.fullmatch(r"0[.,][0-9]+|[0-9.,]+ *%", text):
        raise BadValue(
            f"{quoted(text)} is not a test record; write passes/tests, such as 49/50, "
            f"or reliability={text} to take it as known"
        )
    return read_value(kinds.RECORD, node, reading)


def _from_keys(node: Node, reading: Reading) -> Given:
    assert isinstance(node.value, dict)
    values = read_fields(_FIELDS, reading, node)
    ways = [way for way in _WAYS if way in map(key_name, node.value)]
    if not ways:
        raise node.error(f"tests is missing; give one of {', '.join(_WAYS)}")
    for entry in values:
        if entry.field not in _WAYS[ways[0]]:
            raise entry.node.error(f"does not go with {ways[0]}; describe the component one way")
    if _TIME in values:
        return Running(values.need(_TIME), values.need(_FAILURES))
    if _RATE in values:
        return Rate(values.need(_RATE))
    if _RELIABILITY in values:
        return _reliability(values.need(_RELIABILITY), values.place(_RELIABILITY), reading)
    return kinds.checked_record(values.need(kinds.RECORD_TESTS), values.need(_FAILURES), node)


def _known(word: str, node: Node, reading: Reading) -> Rate | Known:
    if word == _RATE.name:
        return Rate(read_value(_RATE.kind, node, reading))
    return _reliability(read_value(_RELIABILITY.kind, node, reading), node, reading)


def _reliability(value: Decimal, node: Node, reading: Reading) -> Known:
    if not value:
        raise node.error("a component that never works has no place in a system; leave it out")
    if value < Decimal("0.5"):
        reading.warn(
            node.message(f"{node.text()} was read as the chance that it works, not that it fails")
        )
    return Known(value)


GIVEN = Kind("RECORD", _given, fields=_FIELDS)


@precise
def over_mission(given: Running | Rate, mission: Decimal, node: Node) -> Data:
    if isinstance(given, Running):
        return Exposure(given.time / mission, given.failures)
    if (expected := given.rate * mission) > _MOST_EXPECTED:
        raise node.error(
            f"at this rate it would fail {expected:.3g} times in a mission; check the units"
        )
    return Known((-expected).exp())
