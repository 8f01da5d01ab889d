"""What mismatch takes."""

from typing import Any

from relicli.commands.shared_fields import CONFIDENCE, CONSUMER_RISK, REQUIRE
from relicli.inputs import kinds
from relicli.inputs.fields import Field, Kind, named_sections
from relicli.inputs.laws import law
from relicli.inputs.layout import LAYOUT_FIELDS
from relicli.inputs.limits import LIMITS_KIND
from relicli.inputs.lists import list_of

USUAL_MODELS = ("normal", "gram-charlier", "edgeworth", "johnson")
MODELS = (*USUAL_MODELS, "lognormal", "free")

UPSTREAM = Field(
    "upstream",
    law(),
    "The distribution of the output. Also moments:mean=,sd=,skew=,excess=, or a sample: "
    "data:FILE#COLUMN or normal:mean=,sd=,n=.",
)
DOWNSTREAM = Field("downstream", law(), "The distribution of what the next input takes.")
STRESS = Field("stress", law(), "The upstream value, as a load.", instead_of="upstream")
STRENGTH = Field(
    "strength", law(), "The downstream value, as what bears the load.", instead_of="downstream"
)
CONDITION = Field(
    "condition",
    kinds.choice(("below", "above", "match")),
    "What the upstream value must be.",
    default="below",
)
TOLERANCE = Field(
    "tolerance", kinds.quantity("not negative"), "For a match: how far apart the two may be."
)
UPSTREAM_LIMITS = Field("upstream_limits", LIMITS_KIND, "An output outside these is a failure too.")
DOWNSTREAM_LIMITS = Field("downstream_limits", LIMITS_KIND, "The same for the input.")
MODEL = Field(
    "model",
    list_of(Kind("MODEL", kinds.choice(MODELS).read)),
    f"For moments or data: any of {', '.join(USUAL_MODELS)} (default: these four). "
    "For data also lognormal, or free to assume no distribution.",
)
LINK_NAME = Field("name", kinds.TEXT, "The link's name.")

OF_A_LINK: tuple[Field[Any], ...] = (
    UPSTREAM,
    DOWNSTREAM,
    STRESS,
    STRENGTH,
    CONDITION,
    TOLERANCE,
    UPSTREAM_LIMITS,
    DOWNSTREAM_LIMITS,
    MODEL,
    *LAYOUT_FIELDS,
)
LINKS = Field(
    "links",
    named_sections(LINK_NAME, OF_A_LINK, kinds.MAX_COMPONENTS),
    "A chain of named links, each with any of a link's keys.",
    file_only=True,
)

FIELDS = (*OF_A_LINK, LINKS, CONFIDENCE, CONSUMER_RISK, REQUIRE)
GROUPS: dict[str, tuple[Field[Any], ...]] = {
    "Whether a strength exceeds a stress": (STRESS, STRENGTH, REQUIRE),
    "Whether an output suits an input": (
        UPSTREAM, DOWNSTREAM, CONDITION, TOLERANCE, UPSTREAM_LIMITS, DOWNSTREAM_LIMITS, LINKS,
    ),
    "Either, from moments or a sample": (MODEL, *LAYOUT_FIELDS, CONFIDENCE, CONSUMER_RISK),
}  # fmt: skip
