"""What standby-opt takes."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from typing import Any

from relicli.commands.life_data import INSPECTED_EVERY
from relicli.commands.shared_fields import CONFIDENCE, CONSUMER_RISK
from relicli.commands.standby_opt.requirement import REQUIRE
from relicli.errors import InputError, quoted
from relicli.inputs import kinds
from relicli.inputs.fields import Field, Kind, Values, named_sections, read_fields
from relicli.inputs.laws import DataLaw, law, law_or
from relicli.inputs.layout import LAYOUT_FIELDS
from relicli.inputs.lists import list_of
from relicli.inputs.node import Node
from relicli.inputs.numbers import BadValue, split_number
from relicli.inputs.reading import Reading
from relicli.inputs.units import rate_parts

MAX_FLEET, MAX_PARTS, MAX_COUNTS = 12, 30, 200
# The work on a calendar schedule grows with the cube of the number of units.
MAX_BY_CALENDAR, MAX_COMPARED = 24, 12

INDEPENDENT, TOGETHER = "independent", "together"
# Each schedule, with what a sentence says of its units.
SCHEDULES = {
    INDEPENDENT: "on their own clocks",
    TOGETHER: "serviced together",
    "staggered": "serviced in turn",
}

_AS_ZERO = "and was taken as 0; write 0"
_COUNT = kinds.count(1, kinds.MAX_CHANNELS)
NEED = Field("need", _COUNT, "How many of the units must work.")
_VOTERS = (NEED, Field("units", _COUNT, "How many units there are."))


def _keyed_voting(node: Node) -> Node:
    if isinstance(node.value, dict):
        return node
    if not (found := re.fullmatch(r"(\d+) ?(?:oo|of|out of) ?(\d+)", node.text().casefold())):
        raise BadValue(f"{quoted(node.text())} is no voting; for 2 needed of 3 units, write 2oo3")
    return node.holding({"need": node.holding(found[1]), "units": node.holding(found[2])})


def _voting(node: Node, reading: Reading) -> str:
    """In its standard form, such as 2oo3."""
    need, units = map(read_fields(_VOTERS, reading, _keyed_voting(node)).need, _VOTERS)
    if need > units:
        raise BadValue(f"{need}oo{units} needs more units than there are; the needed come first")
    return f"{need}oo{units}"


def _cost_rate(node: Node, reading: Reading) -> Decimal:
    unit = split_number(node.text())[1]
    if unit and not (unit.startswith(("/", "per ")) and rate_parts(unit)):
        raise BadValue(
            f"{quoted(node.text())} is not a cost over time; write it like 20/h or 480/d"
        )
    return kinds.RATE.read(node, reading)


LIFE = Field(
    "life",
    law("time"),
    "The distribution of a unit's life. For example weibull:shape=2,scale=60h or data:field.csv.",
)
MTBF = Field(
    "mtbf", kinds.DURATION, "In place of a life: the mean, at a constant rate.", instead_of="life"
)
MISSION = Field(
    "mission",
    kinds.DURATION_OR_ZERO,
    "How long the chosen unit must run. 0 gives plain availability.",
    if_empty=_AS_ZERO,
)
UNITS = Field(
    "units", list_of(_COUNT, MAX_COUNTS), "The numbers of like units to compare.", default="1"
)
VOTING = Field(
    "voting",
    Kind("KooN", _voting, fields=_VOTERS, keyed=_keyed_voting),
    "Both at once: 2oo3 is 3 units, of which 2 must work.",
)
SCHEDULE = Field(
    "schedule",
    kinds.choice(SCHEDULES),
    "When the units are serviced: each on its own clock, on one visit, or evenly spread.",
    default=INDEPENDENT,
)
COMMON_CAUSE = Field(
    "common_cause",
    kinds.SHARE,
    "The beta factor: the share of the rate that fails all units.",
    if_empty="and was taken as 0; write 0%",
)
TEST_COVERAGE = Field(
    "test_coverage",
    kinds.SHARE,
    "The share that a proof test finds, of the failures that diagnostics leave hidden.",
    if_empty="so the test was taken to find every failure; write 100%",
)
OVERHAUL = Field(
    "overhaul", kinds.DURATION, "The time between overhauls, which find what the tests miss."
)
DIAGNOSTIC_COVERAGE = Field(
    "diagnostic_coverage", kinds.SHARE, "The share of failures that diagnostics show at once."
)
SERVICE_TIME = Field(
    "service_time",
    kinds.DURATION_OR_ZERO,
    "How long the planned service or inspection of a sound unit takes.",
    if_empty=_AS_ZERO,
)
REPAIR_TIME = Field(
    "repair_time",
    kinds.DURATION_OR_ZERO,
    "How long a repair takes, after a failure that showed itself.",
    aliases=("mttr",),
    if_empty=_AS_ZERO,
)
FOUND_REPAIR_TIME = Field(
    "found_repair_time",
    kinds.DURATION_OR_ZERO,
    "The same, after a failure that the service found (default: the repair time).",
)
DETECTION = Field(
    "detection",
    law_or("instant", "never"),
    "When a failure shows: at once, never before a service, or after a delay.",
    default="instant",
    if_empty="so failures were taken to show at once; write instant or never",
)
PERIOD = Field(
    "period",
    kinds.DURATION,
    "The service period, or the inspection, failure-finding or proof-test interval, to judge.",
    if_empty="so the best one was judged, and not today's; fill it in",
)
AT = Field("at", kinds.DURATION_OR_ZERO, "A call at this time after all units were new.")
SERVICE_COST = Field("service_cost", kinds.AMOUNT, "The cost of a planned service or inspection.")
REPAIR_COST = Field("repair_cost", kinds.AMOUNT, "The cost of a repair.")
DOWNTIME_COST = Field(
    "downtime_cost",
    Kind("RATE", _cost_rate, "rate"),
    "The cost of each hour in which too few units work, noticed or not; or as 480/d.",
)
NAME = Field("name", kinds.TEXT, "Its name.")
PFD = Field(
    "pfd", Kind("P", kinds.SHARE.read), "A known PFD, in place of a life.", instead_of="life"
)

Fields = tuple[Field[Any], ...]
TIMES = (MISSION, SERVICE_TIME, REPAIR_TIME)
COSTS = (SERVICE_COST, REPAIR_COST)
SHARES = (COMMON_CAUSE, DIAGNOSTIC_COVERAGE, TEST_COVERAGE)
TERMS: Fields = (CONFIDENCE, CONSUMER_RISK, REQUIRE)
_OF_DATA: Fields = (*LAYOUT_FIELDS, INSPECTED_EVERY)
_UPKEEP: Fields = (*TIMES[1:], FOUND_REPAIR_TIME, DETECTION, PERIOD, *COSTS, *_OF_DATA)
OF_A_UNIT: Fields = (LIFE, MTBF, MISSION, *_UPKEEP)
OF_A_GROUP: Fields = (UNITS, NEED, VOTING, SCHEDULE, *SHARES, OVERHAUL)
OF_LIKE_UNITS: Fields = (LIFE, MTBF, MISSION, *OF_A_GROUP[:3], *_UPKEEP, *OF_A_GROUP[3:])

FLEET = Field(
    "fleet",
    named_sections(NAME, OF_A_UNIT, MAX_FLEET),
    "Unlike units of which any one is enough, each with a name and any of a unit's keys. Where all "
    "must work, use series; for separate assets, --each.",
    file_only=True,
)
SERIES = Field(
    "series",
    named_sections(NAME, (*OF_LIKE_UNITS, PFD), MAX_PARTS),
    "Parts that must all work, each with a name and the keys of like units, or a known pfd.",
    file_only=True,
)

GROUPS: dict[str, Fields] = {
    "The best service period or inspection interval, or how good a given one is": (
        LIFE, MTBF, MISSION, UNITS, SERVICE_TIME, REPAIR_TIME, FOUND_REPAIR_TIME, DETECTION,
        PERIOD, REQUIRE, FLEET,
    ),
    "The PFD of a proof test (with --detection never)": (*OF_A_GROUP[1:], SERIES),
    "The cheapest period (age replacement, or inspection)": (*COSTS, DOWNTIME_COST),
    "A call soon after commissioning": (AT,),
    "A bound from field data": (*_OF_DATA, CONFIDENCE, CONSUMER_RISK),
}  # fmt: skip


def members(values: Values, field: Field[list[Values]]) -> dict[str, Values]:
    """A fleet's units or a series' parts by name, with those keys from the top that suit each."""
    found = {}
    for own in values.need(field):
        member = values.overlaid(own)
        suits = {
            (UNITS, NEED): VOTING not in own,
            (SCHEDULE,): is_hidden(member),
            (OVERHAUL,): TEST_COVERAGE in member,
            (INSPECTED_EVERY,): is_fitted(member, LIFE),
        }
        unsuited = (key for keys, is_suited in suits.items() if not is_suited for key in keys)
        found[own.need(NAME)] = values.overlaid(own, dropping=unsuited)
    modelled = [member for member in found.values() if PFD not in member]
    for key in filter(values.has, OF_LIKE_UNITS):
        if not any(member.place(key) is values.place(key) for member in modelled):
            reason = f"is not used, since each entry of {field.name} has its own, or needs none"
            values.reading.warn(values.place(key).message(reason))
    return found


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Let each problem say whose it is, which the place of a key from the top does not."""
    try:
        yield
    except InputError as error:
        own = re.compile(rf"\.{re.escape(name)}[.:]")
        problems = (p if own.search(p) else f"in {quoted(name)}: {p}" for p in error.problems)
        raise type(error)(*problems) from None


def is_hidden(unit: Values) -> bool:
    """Whether only a service finds its failures."""
    return unit.need(DETECTION) == "never"


def can_miss_a_call(unit: Values) -> bool:
    """Not in plain age replacement, where nothing takes time and only the cost matters."""
    return unit.need(DETECTION) != "instant" or any(map(unit.get, TIMES))


def is_fitted(unit: Values, field: Field[Any]) -> bool:
    return isinstance(unit.get(field), DataLaw)
