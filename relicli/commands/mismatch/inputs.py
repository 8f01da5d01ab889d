"""What mismatch takes."""

from decimal import Decimal
from typing import Any

from relicli.commands.analysis import CONFIDENCE, CONSUMER_RISK, REQUIRE
from relicli.errors import quoted
from relicli.inputs import kinds
from relicli.inputs.fields import Field, Kind, named_sections
from relicli.inputs.laws import law
from relicli.inputs.lists import list_of
from relicli.inputs.node import Node, Reading
from relicli.inputs.numbers import BadValue

MODELS = ("normal", "gram-charlier", "edgeworth", "johnson")
_END = kinds.quantity("any")


def _limits(node: Node, reading: Reading) -> tuple[Decimal, Decimal]:
    """LO..HI, of which one end may be left out, or a list of the two."""
    is_list = isinstance(node.value, list) and len(node.items("[0, 5]")) > 1
    ends = [item.text() for item in node.items("")] if is_list else node.text().split("..")
    if len(ends) != 2 or not "".join(ends).strip() or ends[1].startswith("."):
        raise BadValue(
            f"{quoted('..'.join(ends))} is not a pair of limits; write LO..HI, such as -3..4.5"
        )
    low, high = (
        _END.read(node.holding(end), reading) if end.strip() else Decimal(unbounded)
        for end, unbounded in zip(ends, ("-Infinity", "Infinity"), strict=True)
    )
    if low >= high:
        raise BadValue(f"{quoted('..'.join(ends))} leaves no room; write the lower limit first")
    return low, high


UPSTREAM = Field(
    "upstream",
    law(),
    "The law of the output. Also moments:mean=,sd=,skew=,excess= or data:FILE#COLUMN.",
)
DOWNSTREAM = Field("downstream", law(), "The law of what the next input takes.")
CONDITION = Field(
    "condition",
    kinds.choice(("below", "above", "match")),
    "What the upstream value must be.",
    default="below",
)
TOLERANCE = Field(
    "tolerance", kinds.quantity("not negative"), "For a match: how far apart the two may be."
)
UPSTREAM_LIMITS = Field(
    "upstream_limits", Kind("LO..HI", _limits), "An output outside these is a failure too."
)
DOWNSTREAM_LIMITS = Field("downstream_limits", Kind("LO..HI", _limits), "The same for the input.")
MODEL = Field(
    "model",
    list_of(Kind("MODEL", kinds.choice(MODELS).read)),
    f"For moments or data: any of {', '.join(MODELS)} (default: all).",
)
LINK_NAME = Field("name", kinds.TEXT, "The link's name.")

OF_A_LINK: tuple[Field[Any], ...] = (
    UPSTREAM,
    DOWNSTREAM,
    CONDITION,
    TOLERANCE,
    UPSTREAM_LIMITS,
    DOWNSTREAM_LIMITS,
    MODEL,
)
LINKS = Field(
    "links",
    named_sections(LINK_NAME, OF_A_LINK, kinds.MAX_COMPONENTS),
    "A chain of named links, each with any of a link's keys.",
    file_only=True,
)

FIELDS = (*OF_A_LINK, LINKS, CONFIDENCE, CONSUMER_RISK, REQUIRE)
