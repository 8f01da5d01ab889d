"""The row, the sentence and the probability plot of measured values."""

import math
from decimal import Decimal
from functools import partial

from relicli.commands import sample_wording
from relicli.commands.bound.charts import by_confidence
from relicli.commands.bound.common import SAMPLE_COLUMNS, bound_row
from relicli.commands.bound.measured import MeasuredBound, MeasuredRow
from relicli.commands.phrases import against_share, at_confidence
from relicli.commands.sample_plot import probability_plot
from relicli.core.demonstration.fixed import PassFail, shortest_plan
from relicli.core.measured.choice import Counted, SampleBounds, refutes
from relicli.core.measured.sample import Sample
from relicli.core.measured.tolerance import score_bound
from relicli.core.precision import float_down, from_both_sides, precise
from relicli.core.verdict import Verdict, judge
from relicli.report.result import Column, Judged, Result, Table
from relicli.report.rounding import DOWN, counted, figure, percent_down

_index = partial(figure, rounding=DOWN, digits=4)


def _count(asked: MeasuredBound) -> Counted | None:
    """A value on a limit is within it."""
    if (values := asked.sample.values) is None:
        return None
    return Counted(
        values.size, int(((values < asked.limits[0]) | (values > asked.limits[1])).sum())
    )


@precise
def bounds_of(asked: MeasuredBound, risk: Decimal) -> SampleBounds:
    sample, count = asked.sample, _count(asked)
    free = count.lower_bound(risk) if count else None
    if asked.model == "free":
        return SampleBounds(free)
    by_law, named = sample.share_bound(asked.limits, risk), asked.model is not None
    return SampleBounds(
        free, sample.family, by_law, named, sample.p_value(), refutes(count, by_law)
    )


def answer(asked: MeasuredBound) -> Result[MeasuredRow]:
    bounds, required = bounds_of(asked, asked.risk), asked.required
    row = _row(asked, bounds)
    sentence = (
        f"{sample_wording.premise(bounds)}, at least {percent_down(bounds.judged)} of all values "
        f"are {_within(asked)}, {at_confidence(asked.risk)}"
        f"{against_share(row['verdict'], required)}"
    )
    if row["more_tests"]:
        sentence += f" With {counted(row['more_tests'], 'more value')} within, it would be shown."
    return Result(
        [row],
        sentence,
        row["verdict"],
        _notes(asked, bounds),
        list(filter(None, [sample_wording.doubt(bounds)])),
        judged=Judged("lower_bound", "share within limits", bounds.judged, required),
        tables=_tables(row, asked.unit),
        charts=lambda: [
            probability_plot(asked.sample, asked.limits, asked.unit),
            by_confidence(
                lambda risk: bounds_of(asked, risk).judged, asked.risk, required, "share within"
            ),
        ],
    )


def _row(asked: MeasuredBound, bounds: SampleBounds) -> MeasuredRow:
    sample, count, required = asked.sample, _count(asked), asked.required
    plain = sample if sample.values is None else Sample.of(sample.values)
    is_success_run = bounds.by_law is None and count is not None and not count.failed
    verdict = judge(bounds.judged, required, only_tests_lacking=is_success_run)
    method = sample.family if bounds.rests_on_law else "free"
    row = bound_row(bounds.judged, asked.risk, method, verdict, guaranteed=True)
    row["tests"], row["failures"] = sample.size, count.failed if count else None
    if count and not bounds.rests_on_law:
        row["estimate"] = float_down(1 - Decimal(count.failed) / count.size)
    else:
        law, (low, high) = sample.law(), asked.limits
        outside = max(float(law.cdf(low) + law.sf(high)), 1e-300)
        row["estimate"] = float_down(from_both_sides(float(law.mass(low, high)), outside))
    if required and verdict is Verdict.CONTINUE:
        needed = shortest_plan(PassFail(required), 0, asked.risk).length
        row["more_tests"] = int(needed) - sample.size
    nearest = min(sample.margins(asked.limits))
    has_law = bounds.by_law is not None and not bounds.law_is_dropped
    return {
        **row,
        "mean": plain.mean,
        "sd": plain.sd,
        "model_bound": None if bounds.by_law is None else float_down(bounds.by_law),
        "free_bound": None if bounds.free is None else float_down(bounds.free),
        "law_p_value": bounds.p_value,
        "law_rejected": bounds.rejected,
        "ppk": round(nearest / 3, 10),
        "ppk_lower": score_bound(sample.size, nearest, asked.risk) / 3 if has_law else None,
    }


def _within(asked: MeasuredBound) -> str:
    unit = f" {asked.unit}" if asked.unit else ""
    low, high = (figure(end, digits=12) if math.isfinite(end) else "" for end in asked.limits)
    if low and high:
        return f"from {low} to {high}{unit}"
    return f"{low}{unit} or more" if low else f"{high}{unit} or less"


def _tables(row: MeasuredRow, unit: str) -> list[Table]:
    in_unit = f" ({unit})" if unit else ""
    sample = [
        Column("tests", "values"),
        Column("failures", "outside"),
        Column("mean", f"mean{in_unit}", figure),
        Column("sd", f"sd{in_unit}", partial(figure, digits=4)),
        Column("ppk", "Ppk", _index),
        Column("ppk_lower", "Ppk lower bound", _index),
    ]
    return [Table(sample, [row]), Table(SAMPLE_COLUMNS, [row])]


def _notes(asked: MeasuredBound, bounds: SampleBounds) -> list[str]:
    found = sample_wording.law_notes(bounds)
    if bounds.rests_on_law:
        tails = len(asked.sample.margins(asked.limits))
        each = ", each tail at half the risk" if tails == 2 else ""
        found.insert(0, f"Method: tolerance limit (noncentral t){each}.")
    if bounds.free is not None:
        found.append("The free bound only counts the values outside the limits (Clopper-Pearson).")
    if asked.sample.is_lognormal:
        found.append("Ppk is that of the logarithms.")
    return [*found, "Assumes independent values from a stable process, with no error of the gauge."]
