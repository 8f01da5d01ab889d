"""What standby-opt takes."""

from typing import Any

from relicli.commands.shared_fields import CONFIDENCE, CONSUMER_RISK, REQUIRE
from relicli.inputs import kinds
from relicli.inputs.fields import Field, Values, named_sections
from relicli.inputs.laws import DataLaw, NamedLaw, law, law_or
from relicli.inputs.layout import LAYOUT_FIELDS
from relicli.inputs.lists import list_of

MAX_FLEET = 12
# The work on a calendar schedule grows with the cube of the number of units.
MAX_BY_CALENDAR, MAX_COMPARED = 24, 12

INDEPENDENT, TOGETHER = "independent", "together"
# Each schedule, with what a sentence says of its units.
SCHEDULES = {
    INDEPENDENT: "on their own clocks",
    TOGETHER: "serviced together",
    "staggered": "serviced in turn",
}

LIFE = Field(
    "life",
    law("time"),
    "The law of a unit's life. For example weibull:shape=2,scale=60h or data:field.csv.",
)
MTBF = Field(
    "mtbf", kinds.DURATION, "In place of a life: the mean, at a constant rate.", instead_of="life"
)
MISSION = Field(
    "mission",
    kinds.DURATION_OR_ZERO,
    "How long the chosen unit must run. 0 gives plain availability.",
)
UNITS = Field(
    "units",
    list_of(kinds.count(1, kinds.MAX_CHANNELS)),
    "The numbers of like units to compare.",
    default="1",
)
NEED = Field("need", kinds.count(1, kinds.MAX_CHANNELS), "How many of the units must work.")
SCHEDULE = Field(
    "schedule",
    kinds.choice(SCHEDULES),
    "When the units are serviced: each on its own clock, on one visit, or evenly spread.",
    default=INDEPENDENT,
)
COMMON_CAUSE = Field(
    "common_cause", kinds.SHARE, "The beta factor: the share of the rate that fails all units."
)
TEST_COVERAGE = Field(
    "test_coverage", kinds.SHARE, "The share of hidden failures that a proof test finds."
)
OVERHAUL = Field(
    "overhaul", kinds.DURATION, "The time between overhauls, which find what the tests miss."
)
DIAGNOSTIC_COVERAGE = Field(
    "diagnostic_coverage", kinds.SHARE, "The share of failures that diagnostics show at once."
)
SERVICE_TIME = Field(
    "service_time", kinds.DURATION_OR_ZERO, "How long the planned service of a sound unit takes."
)
REPAIR_TIME = Field(
    "repair_time",
    kinds.DURATION_OR_ZERO,
    "How long a repair takes, after a failure that showed itself.",
    aliases=("mttr",),
)
FOUND_REPAIR_TIME = Field(
    "found_repair_time",
    kinds.DURATION_OR_ZERO,
    "The same, after a failure that the service found (default: the repair time).",
)
DETECTION = Field(
    "detection",
    law_or("instant", "never"),
    "When a failure shows: a word, or a law for the delay.",
    default="instant",
)
PERIOD = Field("period", kinds.DURATION, "The service period, or proof test interval, to judge.")
AT = Field("at", kinds.DURATION_OR_ZERO, "A call at this time after all units were new.")
SERVICE_COST = Field("service_cost", kinds.AMOUNT, "The cost of a planned service.")
REPAIR_COST = Field("repair_cost", kinds.AMOUNT, "The cost of a repair.")
UNIT_NAME = Field("name", kinds.TEXT, "The unit's name.")

OF_A_UNIT: tuple[Field[Any], ...] = (
    LIFE, MTBF, MISSION, SERVICE_TIME, REPAIR_TIME, FOUND_REPAIR_TIME, DETECTION, PERIOD,
    SERVICE_COST, REPAIR_COST, *LAYOUT_FIELDS,
)  # fmt: skip
FLEET = Field(
    "fleet",
    named_sections(UNIT_NAME, OF_A_UNIT, MAX_FLEET),
    "Unlike units, each with a name and any of the unit's keys.",
    file_only=True,
)

TERMS = (AT, CONFIDENCE, CONSUMER_RISK, REQUIRE)
SHARES = (COMMON_CAUSE, DIAGNOSTIC_COVERAGE, TEST_COVERAGE)
OF_A_GROUP: tuple[Field[Any], ...] = (UNITS, NEED, SCHEDULE, *SHARES, OVERHAUL)
FIELDS = (*OF_A_UNIT[:3], *OF_A_GROUP[:2], *OF_A_UNIT[3:], *OF_A_GROUP[2:], AT, FLEET, *TERMS[1:])
GROUPS: dict[str, tuple[Field[Any], ...]] = {
    "The best service period, or how good a given one is": (
        LIFE, MTBF, MISSION, UNITS, SERVICE_TIME, REPAIR_TIME, FOUND_REPAIR_TIME, DETECTION,
        PERIOD, REQUIRE, FLEET,
    ),
    "The PFD of a proof test (with --detection never)": (NEED, SCHEDULE, *SHARES, OVERHAUL),
    "The cheapest period (age replacement)": (SERVICE_COST, REPAIR_COST),
    "A call soon after commissioning": (AT,),
    "A bound from field data": (*LAYOUT_FIELDS, CONFIDENCE, CONSUMER_RISK),
}  # fmt: skip


def life_of(values: Values) -> NamedLaw | DataLaw:
    mtbf = values.get(MTBF)
    return NamedLaw("exponential", {"mean": mtbf}) if mtbf else values.need(LIFE)
