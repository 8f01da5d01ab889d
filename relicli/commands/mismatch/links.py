"""The links from their inputs, with measurements brought to one unit, under each model."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING

from relicli.commands.mismatch import inputs
from relicli.commands.question import frozen
from relicli.commands.sample_unit import (
    HOURS,
    SHARE,
    ColumnUnit,
    column_unit,
    read_column,
    typed_unit,
    unit_printer,
)
from relicli.commands.sampled import refuse_layout, risk_if
from relicli.commands.shared_fields import CONFIDENCE, CONSUMER_RISK, REQUIRE, risk
from relicli.core.laws import Law
from relicli.core.mismatch.interference import Condition
from relicli.core.mismatch.link import Link
from relicli.core.mismatch.models import Interference, analyse, with_comparisons
from relicli.core.mismatch.moments import Moments
from relicli.core.precision import ZERO
from relicli.core.refusal import Refusal
from relicli.errors import TooLittleData, quoted
from relicli.inputs.fields import Field, Values, gathered
from relicli.inputs.laws import DataLaw, NamedLaw
from relicli.inputs.limits import UNLIMITED
from relicli.inputs.units import HOURS_IN
from relicli.report.rounding import Clock

if TYPE_CHECKING:
    from relicli.inputs.columns import Measurements

_Given = Field[NamedLaw | DataLaw]
_MOST_LIKELY_MU = 25  # a median of 7e10
CHAIN = "chain"
_NO_SAMPLE_NOTE = (
    "The confidence was not used, since the distributions are taken as exact. If a mean and an sd "
    "are a sample's, add its size, as in normal:mean=10,sd=1,n=20."
)


@frozen
class AnalysedLink:
    name: str | None
    link: Link
    found: list[Interference]
    risk: Decimal
    unit: Clock
    side_names: dict[str, str]  # of upstream and downstream, as they were given

    @property
    def lead(self) -> str:
        """For a remark on a link of a chain."""
        return f"{self.name}: " if self.name else ""

    @property
    def lowest(self) -> Interference | None:
        """The valid model's figures that are judged. An estimate counts if under the bound."""
        valid = [each for each in self.found if each.judged is not None]
        return min(valid, key=lambda each: (each.judged, -(each.failure or 0)), default=None)

    @property
    def bounded(self) -> Interference | None:
        """The model with the lowest confidence bound, if the link has a sample."""
        with_bounds = [each for each in self.found if each.bounds]
        return min(with_bounds, key=lambda each: each.judged or ZERO, default=None)

    @property
    def shown(self) -> Decimal:
        """With no valid model, nothing is shown."""
        return (self.lowest and self.lowest.judged) or ZERO


def read_links(values: Values) -> list[AnalysedLink]:
    """The one link, or those of the chain with the weakest first."""
    members = values.members(inputs.LINKS) or [values]
    consumer_risk = _risk(values, members)
    found = gathered(
        partial(_analysed, each, consumer_risk, in_chain=each is not values) for each in members
    )
    return sorted(found, key=lambda one: (one.shown, -((one.lowest and one.lowest.failure) or 0)))


def _risk(values: Values, members: Sequence[Values]) -> Decimal:
    """First, what is given for a sample is checked against whether there is one."""
    if any(map(_has_data, members)):
        risk(values)  # JSON has it among the inputs, even if no bound takes it
    else:
        for each in members:
            refuse_layout(each, _side_fields(each)[0])
    sampled = [
        each
        for each in members
        if _has_data(each) or any("n" in law.parameters for law in _named_sides(each))
    ]
    if not sampled and (CONFIDENCE in values or CONSUMER_RISK in values):
        values.reading.note(_NO_SAMPLE_NOTE)
    can_fail = (
        each.get(inputs.CONDITION) != Condition.MATCH or inputs.TOLERANCE in each
        for each in sampled
    )
    return risk_if(values, has_sample=any(can_fail))


def _analysed(values: Values, risk: Decimal, *, in_chain: bool) -> AnalysedLink:
    name = values.need(inputs.LINK_NAME) if in_chain else None
    if name and name.casefold() == CHAIN:
        raise values.place(inputs.LINK_NAME).error("'chain' names the last row; choose another")
    link, unit = _link(values)
    names = dict(zip(link.sides, (field.name for field in _side_fields(values)), strict=True))
    # Unless a side has four moments, the usual models are all the normal one.
    has_moments = _has_data(values) or any(law.name == "moments" for law in _named_sides(values))
    models = values.get(inputs.MODEL) or (inputs.USUAL_MODELS if has_moments else ("normal",))
    try:
        found = analyse(link, list(dict.fromkeys(models)), risk)
    except Refusal as refusal:
        subject = names.get(refusal.subject, refusal.subject)
        raise values.place(subject).error(str(refusal)) from None
    if inputs.MODEL in values and not (link.is_modelled or in_chain):
        text = "models are for moments or data; these distributions were taken as given"
        values.reading.warn(values.place(inputs.MODEL).message(text))
    if not values.reading.only_judges:
        found = with_comparisons(link, found)
    return AnalysedLink(name, link, found, risk, unit, names)


def _side_fields(values: Values) -> tuple[_Given, _Given]:
    """The upstream and the downstream value, under the names by which they were given."""
    if inputs.STRESS not in values and inputs.STRENGTH not in values:
        return inputs.UPSTREAM, inputs.DOWNSTREAM
    return (
        inputs.UPSTREAM if inputs.UPSTREAM in values else inputs.STRESS,
        inputs.DOWNSTREAM if inputs.DOWNSTREAM in values else inputs.STRENGTH,
    )


def _named_sides(values: Values) -> list[NamedLaw]:
    return [law for side in _side_fields(values) if isinstance(law := values.get(side), NamedLaw)]


def _has_data(values: Values) -> bool:
    return any(isinstance(values.get(side), DataLaw) for side in _side_fields(values))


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


def _link(values: Values) -> tuple[Link, Clock]:
    """With the unit that its values are printed in."""
    sides = _side_fields(values)
    values.need_all(*sides)
    condition, sizes = _condition(values, sides), values.sizes(*inputs.OF_A_LINK)
    typed = typed_unit(sizes, values.reading)
    columns = {
        side: read_column(given, values.place(side), values, () if typed else sizes, is_alone=False)
        for side in sides
        if isinstance(given := values.need(side), DataLaw)
    }
    factors, unit = _to_one_unit(values, typed, columns)
    upstream, downstream = (
        _named(values, side, given, typed)
        if isinstance(given := values.need(side), NamedLaw)
        else _measured(values, side, columns[side], factors[side])
        for side in sides
    )
    limits = (
        values.get(f) or UNLIMITED for f in (inputs.UPSTREAM_LIMITS, inputs.DOWNSTREAM_LIMITS)
    )
    return Link(upstream, downstream, *condition, *((float(a), float(b)) for a, b in limits)), unit


def _named(values: Values, side: _Given, given: NamedLaw, typed: str) -> Law | Moments:
    if (mu := given.parameters.get("mu")) is not None:
        place, advice = values.place(side), "write mean= and sd="
        if typed == SHARE:
            raise place.error(f"mu cannot be in per cent; {advice}, with %")
        if any(HOURS_IN.get(size.time_unit, 1) != 1 for size in values.sizes(*inputs.OF_A_LINK)):
            doubt = "mu was read as the logarithm of hours, unlike the other times"
            values.reading.warn(place.message(f"{doubt}; {advice}, with units"))
        if mu > _MOST_LIKELY_MU:  # it is the mean of a normal distribution, which invites this
            doubt = f"mu is the mean of the logarithm, so the median is e^{mu}"
            values.reading.warn(
                place.message(f"{doubt}; if it is the mean of the values, {advice}")
            )
    size = given.parameters.get("n")
    if given.name != "moments" and not size:
        return given.build()
    mean, sd, skew, excess = (
        float(given.parameters.get(key, 0)) for key in ("mean", "sd", "skew", "excess")
    )
    return Moments(mean, sd, skew, excess, int(size) if size else None)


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
        unit_and_name = next(iter(stated.items()), (ColumnUnit(""), ""))
        return dict.fromkeys(columns, Fraction(1)), unit_printer(values, *unit_and_name)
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
