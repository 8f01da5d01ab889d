"""The share of values within limits that a sample of measurements shows."""

from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, ClassVar, Self

from relicli.commands.bound.common import LowerBoundRow
from relicli.commands.bound.system_evidence import TESTS
from relicli.commands.question import Fields, Question, frozen
from relicli.commands.shared_fields import CONFIDENCE, CONSUMER_RISK, REQUIRE, risk
from relicli.core.refusal import Refusal
from relicli.errors import quoted
from relicli.inputs import kinds
from relicli.inputs.bare_numbers import Doubt, question
from relicli.inputs.fields import Field, Kind, Values
from relicli.inputs.laws import DATA_KIND
from relicli.inputs.layout import LAYOUT_FIELDS, Layout
from relicli.inputs.limits import LIMITS_KIND
from relicli.inputs.node import Node
from relicli.inputs.numbers import split_number
from relicli.inputs.reading import Reading
from relicli.inputs.units import HOURS_IN
from relicli.report.result import Result

if TYPE_CHECKING:
    from relicli.core.measured.sample import Sample

DATA = Field("data", DATA_KIND, "Measured values, as FILE or FILE#COLUMN.")
LIMITS = Field("limits", LIMITS_KIND, "The limits that a value must keep. One end may be left out.")
MODEL = Field(
    "model",
    kinds.choice(("normal", "lognormal", "free")),
    "The values' distribution; free assumes none (default: normal, unless the data reject it).",
)
MEAN = Field("mean", kinds.quantity("any"), "The mean of the measured values.")
SD = Field("sd", kinds.quantity("positive"), "Their standard deviation, computed with n - 1.")


def _required_share(node: Node, reading: Reading) -> Decimal:
    number, unit = split_number(text := node.text(), decimal_marks=".,")
    if not unit and 1 <= number < 10:
        raise node.error(
            f"{text} is no share of the values; write it like 99.9%, "
            "or for a capability index read ppk_lower"
        )
    return REQUIRE.kind.read(node, reading)


_JUDGING = (CONFIDENCE, CONSUMER_RISK, REQUIRE.of_kind(Kind("P", _required_share, "share")))


class MeasuredRow(LowerBoundRow):
    mean: float
    sd: float
    model_bound: float | None
    free_bound: float | None
    law_p_value: float | None
    law_rejected: bool | None
    ppk: float
    ppk_lower: float | None


@frozen
class MeasuredBound(Question):
    sample: "Sample"
    limits: tuple[float, float]
    model: str | None
    unit: str
    risk: Decimal
    required: Decimal | None

    title = "Measured values against limits"
    asked_by: ClassVar[Fields] = (DATA,)
    fields: ClassVar[Fields] = (DATA, LIMITS, MODEL, *LAYOUT_FIELDS, *_JUDGING)

    @classmethod
    def read(cls, values: Values) -> Self:
        values.need_all(LIMITS)
        has_times, consumer_risk = _has_times(values), risk(values)
        sample, unit = cls.read_sample(values, has_times)
        per_hour = 1 / HOURS_IN[unit.lower()] if has_times else Fraction(1)
        low, high = (
            float(end * per_hour.numerator / per_hour.denominator) for end in values.need(LIMITS)
        )
        return cls(sample, (low, high), values.get(MODEL), unit, consumer_risk, values.get(REQUIRE))

    @classmethod
    def read_sample(cls, values: Values, has_times: bool) -> "tuple[Sample, str]":
        """With its unit, which is one of time if the limits are times."""
        from relicli.core.measured.sample import Sample  # needs NumPy and SciPy
        from relicli.inputs.columns import read_measurements

        given, place = values.need(DATA), values.place(DATA)
        column = read_measurements(*given, place, values.reading, Layout.given(values))
        if has_times and column.unit.lower() not in HOURS_IN:
            raise values.place(LIMITS).error(
                f"are times, but {column.place} "
                f"{f'is in {quoted(column.unit)}' if column.unit else 'has no unit'}; "
                "give them as bare numbers, in the unit of the values"
            )
        try:
            sample = Sample.of(column.values, is_lognormal=values.get(MODEL) == "lognormal")
        except Refusal as refusal:
            raise values.place(refusal.subject).error(f"{column.place}: {refusal}") from None
        return sample, column.unit

    def answer(self) -> Result[MeasuredRow]:
        from relicli.commands.bound.measured_answer import answer  # needs NumPy and SciPy

        return answer(self)


class SummaryBound(MeasuredBound):
    title = "A mean and a standard deviation against limits"
    asked_by = (MEAN, SD)
    fields = (MEAN, SD, TESTS, LIMITS, MODEL, *_JUDGING)

    @classmethod
    def read_sample(cls, values: Values, has_times: bool) -> "tuple[Sample, str]":
        from relicli.core.measured.sample import Sample  # needs NumPy and SciPy
        from relicli.core.measured.tolerance import MAX_VALUES

        values.need_all(MEAN, SD, TESTS)
        if (model := values.get(MODEL)) not in (None, "normal"):
            raise values.place(MODEL).error(
                f"{model} needs the values themselves; give them as {values.spell(DATA)}"
            )
        if not 2 <= (size := values.need(TESTS)) <= MAX_VALUES:
            raise values.place(TESTS).error(
                f"{size} is out of range: a spread is from 2 to {MAX_VALUES:,} values; "
                "give the number of values that were measured"
            )
        sample = Sample(size, float(values.need(MEAN)), float(values.need(SD)))
        return sample, "h" if has_times else ""


def _has_times(values: Values) -> bool:
    """Whether the sizes came with units of time. Then all of them must."""
    sizes = values.sizes(LIMITS, MEAN, SD)
    if has_times := any(size.time_unit for size in sizes):
        question(sizes, Doubt.AMONG_TIMES, values.reading, refuse=True)
    return has_times
