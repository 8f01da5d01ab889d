"""A link from its inputs, with measurements read and brought to one unit."""

from collections.abc import Mapping

from relicli.commands.mismatch import inputs
from relicli.commands.shared_fields import REQUIRE
from relicli.core.laws import Law
from relicli.core.mismatch.interference import NO_LIMITS, Condition, Limits
from relicli.core.mismatch.link import Link
from relicli.core.mismatch.moments import Moments
from relicli.core.refusal import Refusal
from relicli.errors import quoted
from relicli.inputs.bare_numbers import Doubt, question
from relicli.inputs.columns import Measurements, read_measurements
from relicli.inputs.fields import Field, Values
from relicli.inputs.laws import DataLaw, NamedLaw
from relicli.inputs.layout import Layout
from relicli.inputs.units import HOURS_IN

_Given = Field[NamedLaw | DataLaw]
_MOST_LIKELY_MU = 25  # a median of 7e10


def side_fields(values: Values) -> tuple[_Given, _Given]:
    """The upstream and the downstream value, under the names by which they were given."""
    is_stress, is_strength = inputs.STRESS in values, inputs.STRENGTH in values
    return (
        inputs.STRESS
        if is_stress or (is_strength and inputs.UPSTREAM not in values)
        else inputs.UPSTREAM,
        inputs.STRENGTH
        if is_strength or (is_stress and inputs.DOWNSTREAM not in values)
        else inputs.DOWNSTREAM,
    )


def has_data(values: Values) -> bool:
    return any(isinstance(values.get(side), DataLaw) for side in side_fields(values))


def has_sample(values: Values) -> bool:
    laws = (values.get(side) for side in side_fields(values))
    return has_data(values) or any(isinstance(x, NamedLaw) and "n" in x.parameters for x in laws)


def models(values: Values) -> list[str]:
    """Unless a side has four moments, the usual models are all the normal one."""
    laws = (values.get(side) for side in side_fields(values))
    if has_data(values) or any(isinstance(x, NamedLaw) and x.name == "moments" for x in laws):
        return list(dict.fromkeys(values.get(inputs.MODEL) or inputs.USUAL_MODELS))
    return list(dict.fromkeys(values.get(inputs.MODEL) or ["normal"]))


def read_link(values: Values) -> Link:
    sides = side_fields(values)
    values.need_all(*sides)
    condition, tolerance = Condition(values.need(inputs.CONDITION)), values.get(inputs.TOLERANCE)
    if condition is not Condition.BELOW and sides != (inputs.UPSTREAM, inputs.DOWNSTREAM):
        raise values.place(inputs.CONDITION).error(
            f"a stress must be below the strength, so {condition} does not apply; leave it out, "
            f"or give {values.spell(inputs.UPSTREAM)} and {values.spell(inputs.DOWNSTREAM)}"
        )
    if tolerance is not None and condition is not Condition.MATCH:
        raise values.place(inputs.TOLERANCE).error(
            f"is for the condition match, not {condition}; set the condition, or leave it out"
        )
    if (
        tolerance is None
        and condition is Condition.MATCH
        and (REQUIRE in values or inputs.LINKS in values)
    ):
        raise values.place(inputs.CONDITION).error(
            "a match has nothing to judge without a tolerance; "
            f"give {values.spell(inputs.TOLERANCE)}"
        )
    if has_times(values):
        sizes = (size for size in values.sizes(*inputs.OF_A_LINK) if not size.measure)
        question(sizes, Doubt.AMONG_TIMES, values.reading)
    for side in sides:
        _check_mu(values, side)
    columns = {
        side.name: read_measurements(
            *given, values.place(side), values.reading, Layout.given(values)
        )
        for side in sides
        if isinstance(given := values.need(side), DataLaw)
    }
    factors = _factors(values, columns)
    upstream, downstream = (
        _named(given)
        if isinstance(given := values.need(side), NamedLaw)
        else _measured(values, side.name, columns[side.name], factors[side.name])
        for side in sides
    )
    limits: list[Limits] = [
        (float(ends[0]), float(ends[1])) if (ends := values.get(field)) else NO_LIMITS
        for field in (inputs.UPSTREAM_LIMITS, inputs.DOWNSTREAM_LIMITS)
    ]
    return Link(
        upstream, downstream, condition, None if tolerance is None else float(tolerance), *limits
    )


def _check_mu(values: Values, side: _Given) -> None:
    """For a normal law mu is the mean, which invites the same reading here."""
    given = values.need(side)
    mu = given.parameters.get("mu", 0) if isinstance(given, NamedLaw) else 0
    if mu > _MOST_LIKELY_MU:
        values.reading.warn(
            values.place(side).message(
                f"mu is the mean of the logarithm, so the median is e^{mu}; "
                "if it is the mean of the values, write mean= and sd="
            )
        )


def has_times(values: Values) -> bool:
    """Whether any of the link's values was typed with a unit of time."""
    return any(entry.has_time_unit for entry in values if entry.field in inputs.OF_A_LINK)


def _named(given: NamedLaw) -> Law | Moments:
    size = given.parameters.get("n")
    if given.name != "moments" and not size:
        return given.build()
    mean, sd, skew, excess = (
        float(given.parameters.get(key, 0)) for key in ("mean", "sd", "skew", "excess")
    )
    return Moments(mean, sd, skew, excess, int(size) if size else None)


def _measured(values: Values, side: str, column: Measurements, factor: float) -> Moments:
    try:
        return Moments.of([value * factor for value in column.values])
    except Refusal as refusal:
        raise values.place(side).error(f"{column.place}: {refusal}") from None


def _factors(values: Values, columns: Mapping[str, Measurements]) -> dict[str, float]:
    """Columns keep their unit, unless the link has times in other units: then all are hours."""
    units = {column.unit for column in columns.values() if column.unit}
    typed = has_times(values)
    if not typed and len(units) <= 1:
        return dict.fromkeys(columns, 1.0)
    bare = [
        f
        for f in (inputs.TOLERANCE, inputs.UPSTREAM_LIMITS, inputs.DOWNSTREAM_LIMITS)
        if f in values and not typed
    ]
    for side, column in columns.items():
        if column.unit.lower() not in HOURS_IN or bare:
            unit = f"is in {quoted(column.unit)}" if column.unit else "has no unit"
            raise values.place(side).error(
                f"{column.place} {unit}, unlike the rest of the link; bring all to one unit"
            )
    return {side: float(HOURS_IN[column.unit.lower()]) for side, column in columns.items()}
