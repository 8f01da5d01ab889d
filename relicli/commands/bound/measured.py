"""Measured values, or their mean and deviation: the inputs, and how they are read."""

from dataclasses import replace
from decimal import Decimal
from typing import TYPE_CHECKING, Self

from relicli.commands import sample_wording
from relicli.commands.bound.common import TESTS, TWO_SIDED
from relicli.commands.bound.measured_answer import SampleAnswer
from relicli.commands.question import Question, frozen
from relicli.commands.sample_unit import (
    HOURS,
    ColumnUnit,
    column_unit,
    read_column,
    typed_unit,
    unit_printer,
)
from relicli.commands.shared_fields import ANY_RISK, CONFIDENCE, CONSUMER_RISK, REQUIRE, risk
from relicli.core.refusal import Refusal
from relicli.core.system.components import OwnBound
from relicli.errors import TooLittleData, quoted
from relicli.inputs import kinds
from relicli.inputs.fields import Field, Kind, Values
from relicli.inputs.laws import DATA_KIND
from relicli.inputs.layout import LAYOUT_FIELDS
from relicli.inputs.limits import LIMITS_KIND, UNLIMITED
from relicli.inputs.node import Node
from relicli.inputs.numbers import split_number
from relicli.inputs.reading import Reading
from relicli.report.result import Result
from relicli.report.rounding import Clock

if TYPE_CHECKING:
    from relicli.core.measured.evidence import MeasuredEvidence

DATA = Field("data", DATA_KIND, "Measured values, as FILE or FILE#COLUMN.")
LIMITS = Field(
    "limits",
    LIMITS_KIND,
    "The limits that a value must keep. One end may be left out. With none, --require gives "
    "tolerance limits.",
)
MODEL = Field(
    "model",
    kinds.choice(("normal", "lognormal", "free")),
    "The values' distribution; free assumes none (default: normal, unless the data reject it).",
)
MEAN = Field("mean", kinds.quantity("any"), "The mean of the measured values.")
SD = Field("sd", kinds.quantity("positive"), "Their standard deviation, computed with n - 1.")
COMPONENT_FIELDS = (DATA, LIMITS, MODEL, *LAYOUT_FIELDS)


def _required_share(node: Node, reading: Reading) -> Decimal:
    number, unit = split_number(text := node.text(), decimal_marks=".,")
    if not unit and 1 <= number < 10:
        raise node.error(
            f"{text} is no share of the values; write it like 99.9%, "
            "or for a capability index read ppk_lower"
        )
    return REQUIRE.kind.read(node, reading)


_SHARE = REQUIRE.of_kind(Kind("P", _required_share, "share"))
_JUDGING = (TWO_SIDED, CONFIDENCE, CONSUMER_RISK, _SHARE)


@frozen
class MeasuredBound(Question):
    asked: SampleAnswer

    title = "Measured values: the share within limits, tolerance limits and Ppk"
    example = "relicli bound --data FILE --limits 4.75..5.25 --require 99%"
    asked_by = (DATA,)
    fields = (*COMPONENT_FIELDS, *_JUDGING)

    @classmethod
    def read(cls, values: Values) -> Self:
        judging = _read_judging(values)
        evidence, unit = _read_data(values)
        return cls(SampleAnswer(evidence, unit, *judging))

    def answer(self) -> Result:
        return self.asked.result()


@frozen
class SummaryBound(Question):
    asked: SampleAnswer

    title = "The same from a mean and a standard deviation"
    example = "relicli bound --tests 30 --mean 5.01 --sd 0.05 --limits 4.75..5.25"
    asked_by = (MEAN, SD)
    fields = (MEAN, SD, TESTS, LIMITS, MODEL, *_JUDGING)

    @classmethod
    def read(cls, values: Values) -> Self:
        from relicli.core.measured.evidence import MeasuredEvidence  # these need NumPy and SciPy
        from relicli.core.measured.sample import Sample
        from relicli.core.measured.tolerance import MAX_VALUES

        values.need_all(MEAN, SD, TESTS)
        judging, sizes = _read_judging(values), values.sizes(LIMITS, MEAN, SD)
        unit = unit_printer(values, ColumnUnit(typed_unit(sizes, values.reading, refuse=True)))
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
        low, high = map(float, values.get(LIMITS) or UNLIMITED)
        return cls(SampleAnswer(MeasuredEvidence(sample, (low, high), model), unit, *judging))

    def answer(self) -> Result:
        return self.asked.result()


def component_evidence(values: Values) -> OwnBound:
    """Of a system's component that has `COMPONENT_FIELDS`: it works if its value is within."""
    values.need_all(DATA, LIMITS)
    evidence, _ = _read_data(values)
    try:
        bounds = evidence.bounds(ANY_RISK)
    except Refusal as refusal:
        raise values.place(refusal.subject).error(str(refusal)) from None
    if doubt := sample_wording.doubt(bounds):
        values.reading.warn(values.node.message(doubt))
    if bounds.law_is_dropped or bounds.step > 1:
        for note in sample_wording.distribution_notes(replace(bounds, by_law=None)):
            values.reading.note(values.node.message(note))
    assert evidence.count
    return OwnBound(
        at=lambda own_risk: evidence.bounds(own_risk).judged,
        estimate=evidence.estimate(bounds),
        size=evidence.count.size,
        failures=evidence.count.failed,
        guaranteed=True,
        only_data_lacking=evidence.is_success_run,
        assumption=f"{bounds.law} values" if bounds.relies_on_law else "",
    )


def _read_judging(values: Values) -> tuple[Decimal, Decimal | None, bool]:
    """The risk, the required share, and whether Ppk is to have an interval."""
    if LIMITS not in values and REQUIRE not in values:
        raise values.node.error(
            f"{values.spell(LIMITS)} is missing: the limits that a value must keep; or give "
            f"{values.spell(REQUIRE)}, such as 95%, for the tolerance limits that hold that share"
        )
    return risk(values), values.get(REQUIRE), values.has(TWO_SIDED)


def _read_data(values: Values) -> "tuple[MeasuredEvidence, Clock]":
    """In the column's unit, but for times that are to be printed in another: those are hours."""
    from relicli.core.measured.evidence import MeasuredEvidence  # these need NumPy and SciPy
    from relicli.core.measured.sample import Sample

    typed = typed_unit(values.sizes(LIMITS), values.reading, refuse=True)
    bare = () if typed else values.sizes(LIMITS)
    column = read_column(values.need(DATA), values.place(DATA), values, bare, is_alone=True)
    base, size = unit = column_unit(column)
    if typed and typed != base:
        raise values.place(LIMITS).error(
            f"are {'times' if typed == HOURS else 'percentages'}, but {column.place} "
            f"{f'is in {quoted(column.unit)}' if column.unit else 'has no unit'}; "
            "give them as bare numbers, in the unit of the values"
        )
    in_hours = base == HOURS and bool(values.reading.time_unit)
    # Limits and values take the last step together, so that a value on a limit stays on it.
    factor = float(size) if in_hours else 1.0
    low, high = (
        factor * float(end * size.denominator / size.numerator if typed else end)
        for end in values.get(LIMITS) or UNLIMITED
    )
    model = values.get(MODEL)
    try:
        sample = Sample.of([factor * x for x in column.values], is_lognormal=model == "lognormal")
    except Refusal as refusal:
        problem = values.place(refusal.subject).error(f"{column.place}: {refusal}")
        raise (TooLittleData(str(problem)) if refusal.subject == DATA.name else problem) from None
    printer = unit_printer(values, ColumnUnit(HOURS) if in_hours else unit, column.unit)
    return MeasuredEvidence(sample, (low, high), model), printer
