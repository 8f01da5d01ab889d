"""A link from its inputs, with measurements read and brought to one unit."""

from collections.abc import Mapping
from fractions import Fraction
from typing import TYPE_CHECKING

from relicli.commands.mismatch import inputs
from relicli.commands.sample_unit import unit_printer
from relicli.commands.shared_fields import REQUIRE
from relicli.core.laws import Law
from relicli.core.mismatch.interference import Condition
from relicli.core.mismatch.link import Link
from relicli.core.mismatch.moments import Moments
from relicli.core.refusal import Refusal
from relicli.errors import TooLittleData, quoted
from relicli.inputs.bare_numbers import Doubt, question
from relicli.inputs.common_unit import (
    HOURS,
    SHARE,
    ColumnUnit,
    column_unit,
    refuse_bare_percentages,
    typed_unit,
)
from relicli.inputs.fields import Field, Values
from relicli.inputs.laws import DataLaw, NamedLaw
from relicli.inputs.layout import Layout
from relicli.inputs.limits import UNLIMITED
from relicli.inputs.units import HOURS_IN
from relicli.report.rounding import Clock

if TYPE_CHECKING:
    from relicli.inputs.columns import Measurements

_Given = Field[NamedLaw | DataLaw]
_MOST_LIKELY_MU = 25  # a median of 7e10


def side_fields(values: Values) -> tuple[_Given, _Given]:
    """The upstream and the downstream value, under the names by which they were given."""
    if inputs.STRESS not in values and inputs.STRENGTH not in values:
        return inputs.UPSTREAM, inputs.DOWNSTREAM
    return (
        inputs.UPSTREAM if inputs.UPSTREAM in values else inputs.STRESS,
        inputs.DOWNSTREAM if inputs.DOWNSTREAM in values else inputs.STRENGTH,
    )


def _named_sides(values: Values) -> list[NamedLaw]:
    return [law for side in side_fields(values) if isinstance(law := values.get(side), NamedLaw)]


def has_data(values: Values) -> bool:
    return any(isinstance(values.get(side), DataLaw) for side in side_fields(values))


def has_sample(values: Values) -> bool:
    return has_data(values) or any("n" in law.parameters for law in _named_sides(values))


def models(values: Values) -> list[str]:
    """Unless a side has four moments, the usual models are all the normal one."""
    has_moments = has_data(values) or any(law.name == "moments" for law in _named_sides(values))
    usual = inputs.USUAL_MODELS if has_moments else ("normal",)
    return list(dict.fromkeys(values.get(inputs.MODEL) or usual))


def _condition(values: Values, sides: tuple[_Given, _Given]) -> tuple[Condition, float | None]:
    """With the tolerance of a match."""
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
    return condition, None if tolerance is None else float(tolerance)


def read_link(values: Values) -> tuple[Link, Clock]:
    """With the unit that its values are printed in."""
    sides = side_fields(values)
    values.need_all(*sides)
    condition, sizes = _condition(values, sides), values.sizes(*inputs.OF_A_LINK)
    if (typed := typed_unit(sizes)) == HOURS:
        question((size for size in sizes if not size.measure), Doubt.AMONG_TIMES, values.reading)
    columns = {
        side: _column(values, side, given)
        for side in sides
        if isinstance(given := values.need(side), DataLaw)
    }
    factors, unit = _to_one_unit(values, typed, columns)
    upstream, downstream = (
        _named(values, side, given)
        if isinstance(given := values.need(side), NamedLaw)
        else _measured(values, side, columns[side], factors[side])
        for side in sides
    )
    limits = (
        values.get(f) or UNLIMITED for f in (inputs.UPSTREAM_LIMITS, inputs.DOWNSTREAM_LIMITS)
    )
    return Link(upstream, downstream, *condition, *((float(a), float(b)) for a, b in limits)), unit


def _named(values: Values, side: _Given, given: NamedLaw) -> Law | Moments:
    # Of a normal distribution mu is the mean, which invites the same reading for a lognormal one.
    if (mu := given.parameters.get("mu", 0)) > _MOST_LIKELY_MU:
        values.reading.warn(
            values.place(side).message(
                f"mu is the mean of the logarithm, so the median is e^{mu}; "
                "if it is the mean of the values, write mean= and sd="
            )
        )
    sizes = values.sizes(*inputs.OF_A_LINK)
    if "mu" in given.parameters and typed_unit(sizes) == SHARE:
        raise values.place(side).error("mu cannot be in per cent; write mean= and sd=, with %")
    if "mu" in given.parameters and any(HOURS_IN.get(s.time_unit, 1) != 1 for s in sizes):
        doubt = "mu was read as the logarithm of hours, unlike the other times"
        values.reading.warn(values.place(side).message(f"{doubt}; write mean= and sd=, with units"))
    size = given.parameters.get("n")
    if given.name != "moments" and not size:
        return given.build()
    mean, sd, skew, excess = (
        float(given.parameters.get(key, 0)) for key in ("mean", "sd", "skew", "excess")
    )
    return Moments(mean, sd, skew, excess, int(size) if size else None)


def _column(values: Values, side: _Given, given: DataLaw) -> "Measurements":
    from relicli.inputs.columns import read_measurements  # only data need the readers

    column = read_measurements(
        *given, values.place(side), values.reading, Layout.given(values), asks_about_siblings=False
    )
    refuse_bare_percentages(values.sizes(*inputs.OF_A_LINK), column)
    return column


def _measured(values: Values, side: _Given, column: "Measurements", factor: Fraction) -> Moments:
    found = column.values
    if factor != 1:  # with one rounding, so that a value which ties with a typed size still does
        exact = {value: float(Fraction(repr(value)) * factor) for value in set(found)}
        found = [exact[value] for value in found]
    try:
        return Moments.of(found)
    except Refusal as refusal:
        raise TooLittleData(values.place(side).message(f"{column.place}: {refusal}")) from None


def _to_one_unit(
    values: Values, typed: str, columns: Mapping[_Given, "Measurements"]
) -> tuple[dict[_Given, Fraction], Clock]:
    """Each column's factor. Columns that agree keep their unit, unless a size was typed in one."""
    units = {side: column_unit(column) for side, column in columns.items()}
    stated = {unit: columns[side].unit for side, unit in units.items() if unit.base}
    if not typed and len(stated) <= 1:
        return dict.fromkeys(columns, Fraction(1)), unit_printer(
            values, *next(iter(stated.items()), ())
        )
    base = typed or next(iter(stated)).base
    has_bare = not typed and bool(values.sizes(*inputs.OF_A_LINK))
    for side, column in columns.items():
        if units[side].base != base or base not in (HOURS, SHARE) or has_bare:
            unit = f"is in {quoted(column.unit)}" if column.unit else "has no unit"
            raise values.place(side).error(
                f"{column.place} {unit}, unlike the rest of the link; bring all to one unit"
            )
    factors = {side: unit.size for side, unit in units.items()}
    return factors, unit_printer(values, ColumnUnit(base))
