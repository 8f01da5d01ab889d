"""The row, the sentence and the plots of a sample of measured values."""

import math
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from functools import cached_property, partial
from typing import TYPE_CHECKING, TypedDict

from relicli.commands import sample_wording
from relicli.commands.bound.charts import by_confidence
from relicli.commands.bound.common import LowerBoundRow, bound_row
from relicli.commands.phrases import against_share, at_confidence
from relicli.commands.question import frozen
from relicli.core.demonstration.fixed import PassFail, shortest_plan
from relicli.core.measured.choice import SampleBounds
from relicli.core.precision import complement, float_down
from relicli.core.verdict import Verdict, judge
from relicli.report.chart import Chart
from relicli.report.result import Column, Judged, Result, Table, time_column
from relicli.report.rounding import (
    DOWN,
    UP,
    Clock,
    counted,
    figure,
    percent,
    percent_down,
    reliability,
)

if TYPE_CHECKING:
    from relicli.core.measured.evidence import MeasuredEvidence, ToleranceLimits

_index_down, _index_up = (partial(figure, rounding=way, digits=4) for way in (DOWN, UP))


class SampleRow(TypedDict):
    """The last three are None without a required share."""

    mean: float
    sd: float
    law_p_value: float | None
    law_rejected: bool | None
    k_factor: float | None
    tolerance_low: float | None
    tolerance_high: float | None


class MeasuredRow(LowerBoundRow, SampleRow):
    """Of a sample that has limits."""

    model_bound: float | None
    free_bound: float | None
    ppk: float
    ppk_lower: float | None
    ppk_upper: float | None  # None unless two-sided


class ToleranceRow(SampleRow):
    """Of a sample that has no limits, and so no bound and no verdict."""

    lower_bound: None
    verdict: None
    confidence: float
    method: str
    guaranteed: bool
    tests: int


def _range(least: str, most: str) -> str:
    if least and most:
        return f"from {least} to {most}"
    return f"{least} or more" if least else f"{most} or less"


@frozen
class SampleAnswer:
    """What is asked of a sample. It has limits, or a required share, or both."""

    evidence: "MeasuredEvidence"
    unit: Clock
    risk: Decimal
    required: Decimal | None
    two_sided: bool

    @cached_property
    def bounds(self) -> SampleBounds:
        """With no limits to test the distribution against, its tolerance limits serve."""
        bounds = self.evidence.bounds(self.risk)
        if bounds.relies_on_law and not self.evidence.has_limits and self.tolerance.k is None:
            return replace(bounds, refuted=True)
        return bounds

    @cached_property
    def tolerance(self) -> "ToleranceLimits":
        return self.evidence.tolerance_limits(self.required, self.risk)

    def result(self) -> Result:
        has_limits, unit = self.evidence.has_limits, self.unit
        row = self._measured_row() if has_limits else self._tolerance_row()
        judged = Judged("lower_bound", "share within limits", self.bounds.judged, self.required)
        size, ppk = Column("tests", "values"), Column("ppk", "Ppk", _index_down)
        sample = [
            size,
            Column("failures", "outside"),
            time_column("mean", "mean", unit, digits=self._digits),
            time_column("sd", "sd", unit, digits=4),
            ppk,
            Column("ppk_lower", "Ppk lower bound", _index_down),
            Column("ppk_upper", "Ppk upper bound", _index_up),
        ]
        tolerance = [
            time_column("tolerance_low", "lower tolerance limit", unit, DOWN, self._digits),
            time_column("tolerance_high", "upper tolerance limit", unit, UP, self._digits),
            Column("k_factor", "k factor", partial(figure, rounding=UP)),
        ]
        shares = [
            Column("lower_bound", "lower bound", reliability),
            Column("estimate", "estimate", reliability),
            Column("free_bound", "distribution-free bound", reliability),
        ]
        return Result(
            [row],
            " ".join(self._sentences(row)),
            row["verdict"],
            list(self._notes(row["verdict"])),
            list(filter(None, [sample_wording.doubt(self.bounds)])),
            judged=judged if has_limits else None,
            times=("mean", "sd", "tolerance_low", "tolerance_high") if unit.has_unit else (),
            brief=[size, ppk, shares[0]] if has_limits else [size, *tolerance[:2]],
            tables=[Table(sample, [row]), Table(shares if has_limits else tolerance, [row])],
            charts=self._charts,
        )

    def _sample_row(self) -> SampleRow:
        mean, sd = self.evidence.sample.mean_and_sd()
        low, high = (end if math.isfinite(end) else None for end in self.tolerance.ends)
        return {
            "mean": mean,
            "sd": sd,
            "law_p_value": self.bounds.p_value,
            "law_rejected": self.bounds.rejected,
            "k_factor": self.tolerance.k,
            "tolerance_low": low,
            "tolerance_high": high,
        }

    def _tolerance_row(self) -> ToleranceRow:
        return {
            "lower_bound": None,
            "confidence": float_down(complement(self.risk)),
            "method": self.bounds.law if self.bounds.relies_on_law else "free",
            "guaranteed": True,
            "tests": self.evidence.sample.size,
            "verdict": None,
            **self._sample_row(),
        }

    def _measured_row(self) -> MeasuredRow:
        evidence, bounds, count = self.evidence, self.bounds, self.evidence.count
        verdict = judge(bounds.judged, self.required, only_tests_lacking=evidence.is_success_run)
        method = bounds.law if bounds.rests_on_law else "free"
        each_side = self.risk / 2 if self.two_sided else self.risk
        has_interval = self.two_sided and bounds.relies_on_law
        row: MeasuredRow = {
            **bound_row(bounds.judged, self.risk, method, verdict, guaranteed=True),
            "estimate": float_down(evidence.estimate(bounds)),
            "tests": evidence.sample.size,
            "failures": count.failed if count else None,
            **self._sample_row(),
            "model_bound": None if bounds.by_law is None else float_down(bounds.by_law),
            "free_bound": None if bounds.free is None else float_down(bounds.free),
            "ppk": round(evidence.ppk, 10),
            "ppk_lower": evidence.ppk_lower(each_side) if bounds.relies_on_law else None,
            "ppk_upper": evidence.ppk_upper(each_side) if has_interval else None,
        }
        if verdict is Verdict.CONTINUE:
            row["more_tests"] = self._values_needed(0) - evidence.sample.size
        return row

    def _values_needed(self, outside: int) -> int:
        """To show the required share by counting, with so many of them outside."""
        assert self.required
        return int(shortest_plan(PassFail(self.required), outside, self.risk).length)

    def _sentences(self, row: MeasuredRow | ToleranceRow) -> Iterator[str]:
        premise, confidence = sample_wording.premise(self.bounds), at_confidence(self.risk)
        if row["lower_bound"] is None:
            yield f"{premise}, {self._tolerance_claim()}."
            yield "With no limits, there is no verdict."
            return
        limits = self.evidence.limits
        least, most = (self.unit.time(x, digits=12) if math.isfinite(x) else "" for x in limits)
        yield (
            f"{premise}, at least {percent_down(self.bounds.judged)} of all values are "
            f"{_range(least, most)}, {confidence}{against_share(row['verdict'], self.required)}"
        )
        if row["more_tests"]:
            yield f"With {counted(row['more_tests'], 'more value')} within, it would be shown."
        elif self.required:
            claim = self._tolerance_claim()
            yield f"{claim[0].upper()}{claim[1:]}."
        if (upper := row["ppk_upper"]) is not None and (lower := row["ppk_lower"]) is not None:
            yield f"Ppk is from {_index_down(lower)} to {_index_up(upper)}, {confidence}."

    def _tolerance_claim(self) -> str:
        (ends, k), sides = self.tolerance, self.evidence.sides
        side = "lower" if math.isfinite(self.evidence.limits[0]) else "upper"
        name = f"{side} tolerance limit" if sides == 1 else "tolerance interval"
        name += f" for {percent(self.required or 0)} of all values {at_confidence(self.risk)}"
        least, most = (
            self.unit.time(end, way, self._digits) if math.isfinite(end) else ""
            for end, way in zip(ends, (DOWN, UP), strict=True)
        )
        if not (least or most):
            needed = "more values" if k else counted(self._values_needed(sides - 1), "value")
            return f"the {name} needs {needed}"
        factor = "" if k is None else f" (k = {figure(k, UP)})"
        return f"the {name} is {least + most if sides == 1 else _range(least, most)}{factor}"

    @property
    def _digits(self) -> int:
        """As many as show the spread beside the mean."""
        mean, sd = self.evidence.sample.mean_and_sd()
        return min(16, max(6, 3 + Decimal(mean).adjusted() - Decimal(sd).adjusted())) if mean else 6

    def _notes(self, verdict: Verdict | None) -> Iterator[str]:
        evidence, bounds, (ends, k) = self.evidence, self.bounds, self.tolerance
        if bounds.rests_on_law:
            yield sample_wording.method(len(evidence.sample.margins(evidence.limits)))
        yield from sample_wording.distribution_notes(bounds)
        least, most = evidence.limits
        is_beyond = any(math.isfinite(end) and not least <= end <= most for end in ends)
        if is_beyond and verdict is Verdict.ACCEPT:
            yield (
                "The tolerance interval passes a limit because it is symmetric. The verdict rests "
                "on the share within the limits, which the room on the other side makes up."
            )
        if self.required and k is None and bounds.relies_on_law:
            yield (
                f"More values lie beyond the tolerance limits of a {bounds.law} distribution than "
                "it allows, so those given assume none. The verdict still rests on it."
            )
        if self.two_sided and evidence.has_limits and not bounds.relies_on_law:
            yield "Ppk has no bounds without a distribution."
        if evidence.sample.is_lognormal:
            yield "Ppk and k are those of the logarithms."
        yield "Assumes independent values from a stable process, with no error of the gauge."

    def _charts(self) -> list[Chart]:
        from relicli.commands.sample_plot import probability_plot  # needs NumPy and SciPy

        evidence, ends = self.evidence, self.tolerance.ends
        plot = probability_plot(evidence.sample, evidence.limits, self.unit, tolerance_limits=ends)
        if not evidence.has_limits:
            return [plot]
        bound = by_confidence(
            lambda risk: evidence.bounds(risk).judged, self.risk, self.required, "share within"
        )
        return [plot, bound]
