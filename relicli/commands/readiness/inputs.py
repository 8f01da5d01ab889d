"""What readiness takes, and how a variant is laid over it."""

from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from functools import partial
from typing import Any, TypeVar

from relicli.core.readiness.factors import Factor, Pool
from relicli.core.system.structure import Record
from relicli.errors import quoted, suggestion
from relicli.inputs import kinds
from relicli.inputs.fields import (
    Field,
    Kind,
    Values,
    folded,
    gathered,
    key_name,
    named_sections,
    read_fields,
    section,
)
from relicli.inputs.laws import law_or
from relicli.inputs.layout import LAYOUT_FIELDS
from relicli.inputs.node import Node
from relicli.inputs.numbers import BadValue, tidy
from relicli.inputs.reading import Reading

T = TypeVar("T")
MAX_VARIANTS = 1000
MAX_SPARES = 100_000

SOUND = Field("sound", kinds.PROBABILITY, "The chance that these parts are sound at the call.")
SURVIVES = Field("survives", kinds.PROBABILITY, "The chance to come through this stage.")
SURVIVES_PREPARATION = Field(
    "survives_preparation",
    kinds.PROBABILITY,
    "The chance that the unchecked parts come through preparation.",
)
REPAIRED_IN_TIME = Field(
    "repaired_in_time",
    kinds.PROBABILITY,
    "The chance that a fault found in preparation is repaired in time.",
    default="0",
)
_PARTS = {
    "preparation": (SOUND, SURVIVES, REPAIRED_IN_TIME),
    "operation": (SOUND, SURVIVES_PREPARATION, SURVIVES),
}


def _is_record(node: Node) -> bool:
    if isinstance(node.value, dict):
        return bool({"tests", "failures"} & set(map(key_name, node.value)))
    text = tidy(node.text())
    count = int(text) if text.isascii() and text.isdigit() and len(text) < 40 else 0
    if 50 <= count <= 100:
        raise BadValue(
            f"{quoted(text)} may mean {count}% or {count} passes in {count} tests; "
            f"write {count}% or {count}/{count}"
        )
    return "/" in text or " of " in text or count > 1


def _factor(name: str) -> Kind[Decimal | Record | Values]:
    def read(node: Node, reading: Reading) -> Decimal | Record | Values:
        has_keys = isinstance(node.value, dict)
        if _is_record(node) or (has_keys and name not in _PARTS):
            return kinds.RECORD.read(node, reading)
        if has_keys:
            return read_fields(_PARTS[name], reading, node)
        return kinds.PROBABILITY.read(node, reading)

    def keyed(node: Node) -> Node:
        return kinds.RECORD.keyed(node) if kinds.RECORD.keyed and _is_record(node) else node

    fields = (*kinds.RECORD.fields, *_PARTS.get(name, ()))
    return Kind("P|RECORD", read, "share", fields=fields, keyed=keyed)


_LEFT_OUT = "so the verdict leaves it out; write 100% if that is meant"
AVAILABILITY = Field(
    "availability",
    _factor("availability"),
    "The chance to be up at the call. A probability, or passes/tests.",
    if_empty=_LEFT_OUT,
)
PREPARATION = Field(
    "preparation", _factor("preparation"), "The chance then to get ready.", if_empty=_LEFT_OUT
)
OPERATION = Field(
    "operation",
    _factor("operation"),
    "The chance then to complete the mission.",
    if_empty=_LEFT_OUT,
)
FACTORS = (AVAILABILITY, PREPARATION, OPERATION)

INTERVAL = Field(
    "interval", kinds.DURATION, "The time from the end of one maintenance to the start of the next."
)
DURATION = Field("duration", kinds.DURATION_OR_ZERO, "How long the maintenance takes.")
MAINTENANCE = Field(
    "maintenance",
    section((INTERVAL, DURATION)),
    "The interval and the duration of planned maintenance.",
    file_only=True,
)
PREPARATION_TIME = Field(
    "preparation_time", kinds.DURATION_OR_ZERO, "How long getting ready takes."
)
MISSION = Field(
    "mission",
    kinds.DURATION_OR_ZERO,
    "How long the system must then run.",
    if_empty="so the verdict is for no mission; write 0 if that is meant",
)
DEMAND = Field(
    "demand",
    law_or("uniform"),
    "When the call comes: at a random moment, or by a distribution.",
    default="uniform",
)
AT = Field(
    "at", kinds.DURATION_OR_ZERO, "A call at this time after maintenance.", instead_of="demand"
)

NAME = Field("name", kinds.TEXT, "The subsystem's name.")
CHECKED = Field(
    "checked",
    kinds.choice(("continuously", "preparation", "maintenance")),
    "When its failure is noticed: continuously, preparation or maintenance.",
)
RATE = Field("rate", kinds.RATE, "The failure rate in every stage.")
MTBF = Field(
    "mtbf", kinds.DURATION, "The mean time between failures: one over the rate.", instead_of="rate"
)
STAGE_RATES = (
    Field("standby_rate", kinds.RATE, "The failure rate standing by, or rate for all stages."),
    Field("preparation_rate", kinds.RATE, "The rate in preparation, or rate for all stages."),
    Field("mission_rate", kinds.RATE, "The failure rate in the mission, or rate for all stages."),
)
MTTR = Field(
    "mttr",
    kinds.DURATION_OR_ZERO,
    "The mean time to repair a failure that shows at once.",
    if_empty="so the verdict leaves out availability; write 0 if that is meant",
)
UNITS = Field("units", kinds.count(1, kinds.MAX_CHANNELS), "How many like units run side by side.")
NEED = Field("need", kinds.count(1, kinds.MAX_CHANNELS), "How many of them must work.")
SPARES = Field(
    "spares", kinds.count(0, MAX_SPARES), "Spares that replace a failed unit during the mission."
)
POOL = (UNITS, NEED, SPARES)
SUBSYSTEMS = Field(
    "subsystems",
    named_sections(NAME, (CHECKED, RATE, MTBF, *STAGE_RATES, MTTR, *POOL), kinds.MAX_COMPONENTS),
    "The subsystems, each with a name, checked, rates and any redundancy.",
    file_only=True,
)
EQUIPMENT: tuple[Field[Any], ...] = (
    MAINTENANCE,
    PREPARATION_TIME,
    MISSION,
    REPAIRED_IN_TIME,
    DEMAND,
    AT,
    SUBSYSTEMS,
    *LAYOUT_FIELDS,
)
MEAN_TIMES = (MTBF, MTTR)


_VARIANT = section((*FACTORS, *MEAN_TIMES, *POOL, *EQUIPMENT))


def _variants(node: Node, reading: Reading) -> dict[str, Values]:
    entries = node.mapping("weekly service: {maintenance: {interval: 1w}}")
    if len(entries) > MAX_VARIANTS:
        raise BadValue(
            f"{len(entries):,} variants are over the limit of {MAX_VARIANTS:,}; split the file"
        )
    read = gathered(partial(_VARIANT.read, child, reading) for child in entries.values())
    return dict(zip(entries, read, strict=True))


VARIANTS = Field(
    "variants",
    Kind("KEYS", _variants, item=_VARIANT),
    "Named what-ifs: keys that are laid over the file.",
    file_only=True,
)


def cases(
    base: Values, fields: Sequence[Field[Any]], read: Callable[[Values, Values | None], T]
) -> list[tuple[str, T]]:
    """Read the file as given and each variant, from all its values and from those it changes."""

    def case(name: str, variant: Values | None) -> tuple[str, T]:
        for entry in variant or ():
            if entry.field not in fields:
                raise entry.node.error(
                    "does not go with the rest of the file; vary one of its keys"
                )
        return name, read(base.overlaid(variant) if variant else base, variant)

    variants = (base.get(VARIANTS) or {}).items()
    return [case("as given", None), *gathered(partial(case, *variant) for variant in variants)]


def subsystems(base: Values, variant: Values | None) -> list[Values]:
    """The file's subsystems, with a variant's changes matched to them by name."""
    found = {folded(part.need(NAME)): part for part in base.need(SUBSYSTEMS)}
    for change in (variant and variant.get(SUBSYSTEMS)) or []:
        name = change.need(NAME)
        if (key := folded(name)) not in found:
            known = (part.need(NAME) for part in found.values())
            raise change.place(NAME).error(
                f"{quoted(name)} is not among the subsystems; {suggestion(name, known)}"
            )
        sets_all = RATE in change or MTBF in change
        found[key] = found[key].overlaid(change, dropping=STAGE_RATES if sets_all else ())
    return list(found.values())


def pool(values: Values, owner: str = "the system") -> Pool:
    units, need = values.get(UNITS) or 1, values.get(NEED) or 1
    if need > units:
        raise values.place(NEED).error(
            f"{need} units are needed, but {owner} has {units}; "
            f"give {values.place(NEED).source.spell(UNITS.name)} of {need} or more"
        )
    return Pool(units, need, values.get(SPARES) or 0)


def factors(values: Values) -> Mapping[str, Factor]:
    """Those that were given, in the order of the stages."""
    found: dict[str, Factor] = {}
    for field in filter(values.has, FACTORS):
        if isinstance(given := values.need(field), Values):
            given.need_all(*_PARTS[field.name])
            found[field.name] = {part.name: given.need(part) for part in _PARTS[field.name]}
        else:
            found[field.name] = given
    return found
