"""The reliability over a mission, and the B10 life, that lives from a test or the field show."""

import math
from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from typing import TYPE_CHECKING, NamedTuple, NotRequired, Self, cast

from relicli.commands.bound.charts import by_confidence
from relicli.commands.bound.common import (
    JUDGING,
    SAMPLE_COLUMNS,
    TWO_SIDED,
    LowerBoundRow,
    bound_row,
)
from relicli.commands.life_data import LIFE_DATA, LIFE_FIELDS, life_evidence, warn_if_beyond
from relicli.commands.phrases import acceleration_notes, against_share, at_confidence
from relicli.commands.question import Question, frozen
from relicli.commands.shared_fields import ACCELERATION, MISSION, REQUIRE, clock, risk
from relicli.core.precision import float_down, float_up, hazard
from relicli.core.verdict import Verdict, judge
from relicli.inputs.acceleration import Acceleration
from relicli.inputs.fields import Field, Values
from relicli.inputs.kinds import RISK
from relicli.report.chart import Chart
from relicli.report.result import Column, Judged, Result, Table, time_column
from relicli.report.rounding import (
    DOWN,
    UP,
    Clock,
    figure,
    percent,
    percent_down,
    reliability_up,
)

if TYPE_CHECKING:
    from relicli.core.life.evidence import LifeEvidence
    from relicli.core.measured.choice import SampleBounds

B_LIFE = Field("b_life", RISK, "Give the age by which this share has failed, such as 5%.")
_B10 = Decimal("0.1")
_B10_KEYS = ("b10_life", "b10_lower", "b10_upper")
_B_LIFE_KEYS = ("b_life", "b_life_lower", "b_life_upper")


class LivesRow(LowerBoundRow):
    model_bound: float | None
    free_bound: float | None
    shape: float
    shape_low: float | None
    shape_high: float | None
    scale: float | None
    b10_life: float | None
    b10_lower: float | None
    # Only with two sides, with a B life, or with both.
    upper_bound: NotRequired[float | None]
    b10_upper: NotRequired[float | None]
    b_life: NotRequired[float | None]
    b_life_lower: NotRequired[float | None]
    b_life_upper: NotRequired[float | None]


class BLife(NamedTuple):
    """The age by which a share has failed, and its bounds."""

    estimate: float | None = None
    lower: float | None = None
    upper: float | None = None


@frozen
class LivesBound(Question):
    lives: "LifeEvidence"
    mission: float
    b_share: Decimal | None
    asks_reliability: bool  # if not, the mission is the lower bound of the B life
    acceleration: Acceleration
    two_sided: bool
    risk: Decimal
    required: Decimal | None
    clock: Clock

    title = "Lives from a test or the field (Weibull, Weibayes)"
    example = "relicli bound --life-data FILE --mission 1000h"
    asked_by = (LIFE_DATA,)
    fields = (LIFE_DATA, MISSION, B_LIFE, *LIFE_FIELDS[1:], TWO_SIDED, *JUDGING)

    @classmethod
    def read(cls, values: Values) -> Self:
        share, two_sided, whole_risk = values.get(B_LIFE), values.has(TWO_SIDED), risk(values)
        if share is None or REQUIRE in values:
            values.need(MISSION)
        lives = life_evidence(values, values)
        if share is None or MISSION in values:
            mission = float(values.need(MISSION))
        else:
            mission = lives.conditional.life_limit(
                float(share), float(whole_risk) / (1 + two_sided)
            )
            mission = max(mission, 1e-300)
            warn_if_beyond(lives, _b_name(share), mission, values)
        return cls(
            lives=lives,
            mission=mission,
            b_share=share,
            asks_reliability=MISSION in values,
            acceleration=values.get(ACCELERATION) or Acceleration(),
            two_sided=two_sided,
            risk=whole_risk,
            required=values.get(REQUIRE),
            clock=clock(values),
        )

    def judgement(self) -> Result:
        judged = self._judged(self._bounds(self.risk))
        return Result([], "", judge(judged.value, self.required), judged=judged)

    def answer(self) -> Result[LivesRow]:
        bounds = self._bounds(self.risk)
        row = self._row(bounds)
        fit, b_life, reliability = self._columns()
        return Result(
            [row],
            " ".join(self._sentences(bounds, row)),
            row["verdict"],
            list(self._notes(bounds)),
            judged=self._judged(bounds),
            times=("scale", *_B10_KEYS, *_B_LIFE_KEYS),
            brief=[*reliability[:1], fit[1], fit[3], b_life[1]],
            tables=[
                Table(fit, [row]),
                Table(b_life, [] if bounds.refuted else [row]),
                Table(reliability, [row] if reliability else []),
            ],
            charts=self._charts,
        )

    def _one_side(self, whole_risk: Decimal) -> Decimal:
        return whole_risk / 2 if self.two_sided else whole_risk

    def _bounds(self, whole_risk: Decimal) -> "SampleBounds":
        return self.lives.bounds(self.mission, self._one_side(whole_risk))

    def _judged(self, bounds: "SampleBounds") -> Judged:
        return Judged("lower_bound", "reliability", bounds.judged, self.required)

    def _row(self, bounds: "SampleBounds") -> LivesRow:
        lives, side = self.lives, self._one_side(self.risk)
        verdict = judge(bounds.judged, self.required, only_tests_lacking=not lives.data.failures)
        method = "weibayes" if lives.shape_is_known else "conditional"
        method = method if bounds.rests_on_law else "free"
        law = None if bounds.refuted else lives.fitted
        estimate = None if bounds.refuted else lives.estimate(self.mission)
        shape_limit = partial(lives.conditional.shape_limit, float(side))
        b10 = self._b_life(_B10, bounds)
        plain = bound_row(bounds.judged, self.risk, method, verdict, guaranteed=lives.is_exact)
        row: LivesRow = {
            **cast(LivesRow, plain),
            "estimate": None if estimate is None else float_down(estimate),
            "tests": lives.data.units,
            "failures": lives.data.failures,
            "model_bound": None if bounds.by_law is None else float_down(bounds.by_law),
            "free_bound": None if bounds.free is None else float_down(bounds.free),
            "shape": lives.shape,
            "shape_low": None if lives.shape_is_known else shape_limit(),
            "shape_high": None if lives.shape_is_known else shape_limit(upper=True),
            "scale": law.scale if law else None,
            "b10_life": b10.estimate,
            "b10_lower": b10.lower,
        }
        if self.two_sided:
            row["upper_bound"] = float_up(lives.upper_bound(self.mission, side, bounds))
            row["b10_upper"] = b10.upper
        if self.b_share:
            row["b_life"], row["b_life_lower"], upper = self._b_life(self.b_share, bounds)
            if self.two_sided:
                row["b_life_upper"] = upper
        return row

    def _b_life(self, share: Decimal, bounds: "SampleBounds") -> BLife:
        if bounds.refuted:
            return BLife()
        lives, asked = self.lives, (float(share), float(self._one_side(self.risk)))
        lower = lives.conditional.life_limit(*asked)
        if lives.fitted is None:
            return BLife(lower=lower)
        upper = lives.hopeful.life_limit(*asked, upper=True) if self.two_sided else None
        return BLife(float(lives.fitted.quantile(float(share))), lower, upper)

    def _sentences(self, bounds: "SampleBounds", row: LivesRow) -> Iterator[str]:
        lives, time, confidence = self.lives, self.clock.time, at_confidence(self.risk)
        premise = "Assuming a Weibull life"
        if bounds.refuted:
            premise = "Too many units failed early for a Weibull life. Assuming no distribution"
        elif lives.shape_is_known:
            premise += f" of shape {figure(lives.shape)}"
        lower = row.get("b_life_lower", row["b10_lower"])
        upper = row.get("b_life_upper", row.get("b10_upper"))
        b_life = ""
        if lower is not None:
            within = _within(time(lower, DOWN, 4), time(upper, UP, 4) if upper else "")
            b_life = f"{_b_name(self.b_share or _B10)} is {within}"
        if b_life and not self.asks_reliability:
            yield f"{premise}, the {b_life} {confidence}."
            return
        most = row.get("upper_bound") or 1
        within = _within(
            percent_down(bounds.judged), percent(Decimal(reliability_up(most))) if most < 1 else ""
        )
        yield (
            f"{premise}, the reliability over {time(self.mission)} is {within} {confidence}"
            f"{against_share(row['verdict'], self.required)}"
        )
        if b_life:
            yield f"The {b_life}."
        if self.required and row["verdict"] is Verdict.CONTINUE:
            shown = lives.conditional.hazard_limit(self.mission, float(self._one_side(self.risk)))
            if (log_factor := math.log(shown / hazard(self.required)) / lives.shape) < math.log(
                1e6
            ):
                factor = figure(math.exp(log_factor) * (1 + 1e-9), UP, 4)
                yield f"Run each unit to {factor} times its age without a failure to show it."

    def _columns(self) -> tuple[list[Column], list[Column], list[Column]]:
        """Of the fit, of the B life and of the reliability."""
        age = partial(time_column, clock=self.clock, digits=4)
        fit = [
            Column("tests", "units"),
            Column("failures", "failures"),
            age("scale", "scale"),
            Column("shape", "shape", partial(figure, digits=4)),
            Column("shape_low", "shape from", partial(figure, rounding=DOWN, digits=3)),
            Column("shape_high", "shape to", partial(figure, rounding=UP, digits=3)),
        ]
        estimate, lower, upper = _B_LIFE_KEYS if self.b_share else _B10_KEYS
        name = _b_name(self.b_share or _B10).removesuffix(" life")
        b_life = [
            age(estimate, f"{name} life", rounding=DOWN),
            age(lower, f"{name} lower bound", rounding=DOWN),
            age(upper, f"{name} upper bound", rounding=UP),
        ]
        first, *rest = SAMPLE_COLUMNS
        reliability = [first, Column("upper_bound", "upper bound", reliability_up), *rest]
        return fit, b_life, reliability if self.asks_reliability else []

    def _notes(self, bounds: "SampleBounds") -> Iterator[str]:
        lives, share = self.lives, self.b_share or _B10
        method = "Method: Lawless's conditional limits. Each limit of the shape is one-sided."
        if lives.shape_is_known:
            method = "Method: Weibayes. The bound does not allow for an error in the shape."
        if self.two_sided:
            method += " Each side has half the risk."
        if lives.data.in_interval.any():
            method += " The confidence is approximate, as failures are known only to an interval."
        elif not lives.is_exact:
            method += (
                " The confidence is approximate: it is exact only if all units ran from new until "
                "a failure ended the test, with no two failing at one age."
            )
        yield method
        if bounds.refuted and bounds.by_law is not None:
            yield (
                f"A Weibull life would show {percent_down(bounds.by_law)}, which the failures by "
                "that age rule out. Look for a second mode of failure in the plot."
            )
        if bounds.free is not None and self.asks_reliability:
            yield (
                "The distribution-free bound counts as a pass only a unit that was seen to outlive "
                "the mission."
            )
        yield from acceleration_notes(self.acceleration)
        yield (
            "Assumes independent units with one mode of failure, and that none was withdrawn for "
            f"looking worn. The {_b_name(share)} is the age by which {percent(share)} have failed."
        )

    def _charts(self) -> list[Chart]:
        from relicli.commands.bound.lives_plot import weibull_plot  # needs NumPy

        plot = weibull_plot(self.lives, self.mission, self._one_side(self.risk), self.required)
        if not self.asks_reliability:
            plot = plot._replace(vertical_lines=[("lower bound of the B life", self.mission)])
            return [plot.with_time_across(self.clock)]
        trend = by_confidence(lambda risk: self._bounds(risk).judged, self.risk, self.required)
        return [plot.with_time_across(self.clock), trend]


def _b_name(share: Decimal) -> str:
    return f"B{percent(share).removesuffix('%')} life"


def _within(lower: str, upper: str) -> str:
    return f"from {lower} to {upper}" if upper else f"at least {lower}"
