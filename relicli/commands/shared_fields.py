"""The inputs that several commands take, and the ways to read them together."""

import math
from collections.abc import Sized
from decimal import Decimal

from relicli.core.precision import complement
from relicli.errors import quoted
from relicli.inputs.acceleration import ACCELERATION_KIND
from relicli.inputs.fields import Field, Kind, Values
from relicli.inputs.kinds import (
    DURATION,
    LOGNORMAL_SIGMA,
    RELIABILITY,
    RISK,
    TARGET,
    TEXT,
    WEIBULL_SHAPE,
    count,
)
from relicli.inputs.lists import MAX_ROWS, list_of
from relicli.inputs.node import Node
from relicli.inputs.reading import Reading
from relicli.inputs.units import HOURS_IN, unit_name
from relicli.report import rounding
from relicli.report.rounding import Clock

CONFIDENCE = Field("confidence", RELIABILITY, "One-sided confidence.", "C", default="90%")
CONSUMER_RISK = Field("risk", RISK, "The consumer's risk, 1 - confidence.", instead_of="confidence")
CONFIDENCES = CONFIDENCE.of_kind(list_of(RELIABILITY))
CONSUMER_RISKS = CONSUMER_RISK.of_kind(list_of(RISK))
REQUIRE = Field(
    "require",
    TARGET,
    "Judge the result against this requirement.",
    if_empty="so the item is not judged; write one",
)

LOT = Field("lot", count(1, 10**12), "The tests are a sample from a lot of this size.")
MISSION = Field("mission", DURATION, "The time that the reliability is for.")
SHAPE = Field("shape", WEIBULL_SHAPE, "The shape (beta) of a Weibull life, taken as known.")
SIGMA = Field(
    "sigma", LOGNORMAL_SIGMA, "The sigma of a lognormal life, taken as known.", instead_of="shape"
)
TEST_TIME = Field("test_time", DURATION, "How long each unit is tested.")
ACCELERATION = Field(
    "acceleration",
    ACCELERATION_KIND,
    "Multiplies the test time: a number, or a model such as "
    "arrhenius:energy=0.7eV,use=55C,test=125C.",
)


def _time_unit(node: Node, reading: Reading) -> str:
    if (hours := HOURS_IN.get(unit_name(node.text()))) is None:
        raise node.error(
            f"{quoted(node.text())} is no unit of time; write s, min, h, d, w, mo or y"
        )
    reading.time_unit = next(name for name in HOURS_IN if HOURS_IN[name] == hours)
    return reading.time_unit


def _by(node: Node, reading: Reading) -> str:
    reading.by = node.text()
    return reading.by


# These two bear on how the other fields are read, and so are read first.
TIME_UNIT = Field("time_unit", Kind("UNIT", _time_unit), "Print times in this unit, such as d.")
BY = Field(
    "by", Kind("COLUMN", _by), "Answer for each group in this column of the data, worst first."
)
SOLVE = Field(
    "solve",
    TEXT._replace(metavar="NAME"),
    "Find the value of an input, such as confidence or strength.mean, at which the verdict turns.",
)
EACH = Field(
    "each",
    TEXT._replace(metavar="FILE"),
    "Answer for each row of this CSV or workbook, whose headers are the names of inputs.",
)
MAP = Field(
    "map",
    Kind("KEY=HEADER", lambda node, _: node),
    "Say which column of that table gives an input; KEY=none switches one off. May be repeated.",
)
# For a calculation that takes a risk, where the user's confidence has no bearing on the answer.
ANY_RISK = Decimal("0.1")


def clock(values: Values) -> Clock:
    """The unit that times are printed in. Units that do not convert must not be mixed."""
    reading = values.reading
    uses = {size.use_unit: size.node for size in reversed(reading.sizes) if size.use_unit}
    units = [*reversed(uses), "time"] if reading.has_time_units else [*reversed(uses)]
    if units[1:]:
        raise uses[units[0]].error(
            f"is in {units[0]} and another input in {units[1]}; convert them to one unit"
        )
    if uses or not reading.time_unit:
        return Clock(reading.has_time_units, next(iter(uses), ""))
    return Clock(True, "", reading.time_unit, HOURS_IN[reading.time_unit])


def risks(values: Values) -> list[Decimal]:
    """The consumer's risks, however they were given."""
    given = values.get(CONSUMER_RISKS)
    found = given or [complement(confidence) for confidence in values.need(CONFIDENCES)]
    _warn_if_mixed_up(values, max(found))
    return found


def risk(values: Values) -> Decimal:
    found = values.get(CONSUMER_RISK) or complement(values.need(CONFIDENCE))
    _warn_if_mixed_up(values, found)
    return found


def _warn_if_mixed_up(values: Values, found: Decimal) -> None:
    if found > Decimal("0.5"):
        used, other = (
            (CONSUMER_RISK, CONFIDENCE) if CONSUMER_RISK in values else (CONFIDENCE, CONSUMER_RISK)
        )
        node, typed = values.place(used), found if used is CONSUMER_RISK else complement(found)
        values.reading.warn(
            node.message(
                f"a confidence of {rounding.percent(complement(found))} shows very little; if "
                f"{rounding.percent(typed)} is the {other.name}, "
                f"give {node.source.spell(other.name)} {rounding.percent(typed)} in its place"
            )
        )


def check_sweep(values: Values, *lists: Sized, most: int = MAX_ROWS) -> None:
    if (rows := math.prod(map(len, lists))) > most:
        raise values.node.error(
            f"the lists make {rows:,} rows, over the limit of {most:,}; shorten one"
        )
