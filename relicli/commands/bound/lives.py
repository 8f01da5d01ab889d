"""The reliability over a mission, and the B10 life, that lives from a test or the field show."""

from collections.abc import Callable, Iterator
from decimal import Decimal
from functools import cached_property, partial
from typing import TYPE_CHECKING, NotRequired, Self, cast

from relicli.commands.bound.charts import by_confidence
from relicli.commands.bound.common import JUDGING, TWO_SIDED, LowerBoundRow, bound_row
from relicli.commands.life_data import LIFE_DATA, LIFE_FIELDS, life_evidence, warn_if_beyond
from relicli.commands.phrases import acceleration_notes, against_share, at_confidence
from relicli.commands.question import Question, frozen
from relicli.commands.shared_fields import ACCELERATION, MISSION, REQUIRE, clock, risk
from relicli.core.measured.choice import SampleBounds
from relicli.core.precision import complement, float_down, float_up
from relicli.core.verdict import Verdict, judge
from relicli.errors import InputError
from relicli.inputs.acceleration import Acceleration
from relicli.inputs.fields import Field, Values
from relicli.inputs.kinds import RISK
from relicli.report import rounding
from relicli.report.chart import Chart
from relicli.report.result import Column, Judged, Result, Row, Table, time_column
from relicli.report.rounding import DOWN, NEAREST, UP, Clock, counted, figure, percent, percent_down

if TYPE_CHECKING:
    from relicli.core.life.evidence import LifeEvidence

B_LIFE = Field("b_life", RISK, "Give the age by which this share has failed, such as 5%.")
_B10 = Decimal("0.1")
_B10_KEYS = ("b10_life", "b10_lower", "b10_upper")
_B_LIFE_KEYS = ("b_life", "b_life_lower", "b_life_upper")
# The columns of the table, each with the way that it is rounded.
_WAYS = {"estimate": NEAREST, "lower bound": DOWN, "upper bound": UP}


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


@frozen
class LivesBound(Question):
    lives: "LifeEvidence"
    mission: float
    b_share: Decimal | None
    asks_reliability: bool  # if not, the mission is the lower bound of the B life
    acceleration: Acceleration
    sides: int
    risk: Decimal  # of the sides together
    required: Decimal | None
    clock: Clock

    title = "Lives from a test or the field (Weibull, Weibayes)"
    example = "relicli bound --life-data FILE --mission 1000h"
    asked_by = (LIFE_DATA,)
    fields = (LIFE_DATA, MISSION, B_LIFE, *LIFE_FIELDS[1:], TWO_SIDED, *JUDGING)

    @classmethod
    def read(cls, values: Values) -> Self:
        share, sides, whole_risk = values.get(B_LIFE), 1 + values.has(TWO_SIDED), risk(values)
        if MISSION not in values and (share is None or REQUIRE in values):
            other = "" if REQUIRE in values else f"; or give {values.spell(B_LIFE)}, such as 10%"
            raise InputError(f"{values.missing(MISSION)}{other}")
        lives = life_evidence(values, values)
        if share is None or MISSION in values:
            mission = float(values.need(MISSION))
        else:
            mission = lives.conditional.life_limit(float(share), float(whole_risk / sides))
            warn_if_beyond(lives, _b_name(share), mission, values)
        return cls(
            lives=lives,
            mission=max(mission, 1e-300),
            b_share=share,
            asks_reliability=MISSION in values,
            acceleration=values.get(ACCELERATION) or Acceleration(),
            sides=sides,
            risk=whole_risk,
            required=values.get(REQUIRE),
            clock=clock(values),
        )

    @cached_property
    def bounds(self) -> SampleBounds:
        return self.lives.bounds(self.mission, self.risk / self.sides)

    def judgement(self) -> Result:
        judged = Judged("lower_bound", "reliability", self.bounds.judged, self.required)
        return Result([], "", judge(judged.value, self.required), judged=judged)

    def answer(self) -> Result[LivesRow]:
        row, name = self._row(), _b_name(self.b_share or _B10)
        b_keys = _B_LIFE_KEYS if self.b_share else _B10_KEYS
        judged = self.judgement().judged
        brief = [
            Column("lower_bound", "lower bound", rounding.reliability),
            Column("failures", "failures"),
            Column("shape", "shape", partial(figure, digits=4)),
            time_column(b_keys[1], f"{name} at least", self.clock, DOWN, 4),
        ]
        if not self.asks_reliability:
            judged = Judged(b_keys[1], name, Decimal(row["b_life_lower"] or 0), None, "time")
        return Result(
            [row],
            " ".join(self._sentences(row)),
            row["verdict"],
            list(self._notes()),
            judged=judged,
            times=("scale", *_B10_KEYS, *_B_LIFE_KEYS),
            brief=brief if self.asks_reliability else brief[1:],
            tables=[self._table(dict(row), name, b_keys)],
            charts=self._charts,
        )

    def _row(self) -> LivesRow:
        lives, bounds, side = self.lives, self.bounds, self.risk / self.sides
        verdict = judge(bounds.judged, self.required, only_tests_lacking=not lives.data.failures)
        method = "weibayes" if lives.shape_is_known else "conditional"
        method = method if bounds.rests_on_law else "free"
        law = None if bounds.refuted else lives.fitted
        estimate = None if bounds.refuted else lives.estimate(self.mission)
        shape_limit = partial(lives.conditional.shape_limit, float(side))
        row = {
            **bound_row(bounds.judged, self.risk, method, verdict, guaranteed=lives.is_exact),
            "estimate": None if estimate is None else float_down(estimate),
            "tests": lives.data.units,
            "failures": lives.data.failures,
            "model_bound": None if bounds.by_law is None else float_down(bounds.by_law),
            "free_bound": None if bounds.free is None else float_down(bounds.free),
            "shape": lives.shape,
            "shape_low": None if lives.shape_is_known else shape_limit(),
            "shape_high": None if lives.shape_is_known else shape_limit(upper=True),
            "scale": law.scale if law else None,
        }
        for keys, share in ((_B10_KEYS, _B10), (_B_LIFE_KEYS, self.b_share)):
            if share:
                ages = lives.b_life(share, side, two_sided=self.sides == 2)
                for key, age in zip(keys[: 1 + self.sides], ages, strict=False):
                    row[key] = None if bounds.refuted else age
        if self.sides == 2:
            row["upper_bound"] = float_up(lives.upper_bound(self.mission, side, bounds))
        return cast(LivesRow, row)

    def _sentences(self, row: LivesRow) -> Iterator[str]:
        lives, time, confidence = self.lives, self.clock.time, at_confidence(self.risk)
        premise = "Assuming a Weibull life"
        if self.bounds.refuted:
            premise = "Too many units failed early for a Weibull life. Assuming no distribution"
        elif lives.shape_is_known:
            premise += f" of shape {figure(lives.shape)}"
        b_life = f"The lives show no {_b_name(self.b_share or _B10)}."
        if (lower := row.get("b_life_lower")) is not None:
            upper = row.get("b_life_upper")
            within = _within(time(lower, DOWN, 4), time(upper, UP, 4) if upper else "")
            claim = f"{_b_name(self.b_share or _B10)} is {within}"
            b_life = f"The {claim}."
            if not self.asks_reliability:
                yield f"{premise}, the {claim} {confidence}."
                return
        most = Decimal(rounding.reliability_up(row.get("upper_bound") or 1))
        within = _within(percent_down(self.bounds.judged), percent(most) if most < 1 else "")
        yield (
            f"{premise}, the reliability over {time(self.mission)} is {within} {confidence}"
            f"{against_share(row['verdict'], self.required)}"
        )
        if self.b_share:
            yield b_life
        if self.required and row["verdict"] is Verdict.CONTINUE:
            # The age for which the requirement is shown grows with the units' own.
            allowed, side = float(complement(self.required)), float(self.risk / self.sides)
            if self.mission < 1e6 * (shown := lives.conditional.life_limit(allowed, side)):
                factor = figure(self.mission / shown * (1 + 1e-9), UP, 4)
                yield f"Run each unit to {factor} times its age without a failure to show it."

    def _table(self, row: Row, b_name: str, b_keys: tuple[str, ...]) -> Table:
        """A line for each figure that the lives show."""

        def line(name: str, show: Callable[[float, str], str], *keys: str) -> Row:
            cells = zip(_WAYS.items(), map(row.get, keys), strict=False)
            return {"": name} | {head: show(x, way) for (head, way), x in cells if x is not None}

        age, mission = partial(self.clock.time, digits=4), self.clock.time(self.mission)
        reliability = [
            line(f"reliability over {mission}", _share, "estimate", "lower_bound", "upper_bound"),
            line("the same, distribution-free", _share, "", "free_bound"),
        ]
        lines = [
            *(reliability if self.asks_reliability else ()),
            line(b_name, age, *b_keys),
            line("shape", partial(figure, digits=4), "shape", "shape_low", "shape_high"),
            line("scale", age, "scale"),
        ]
        heading = f"{counted(row['tests'], 'unit')}, {counted(row['failures'], 'failure')}"
        columns = [Column("", heading, is_text=True), *(Column(head, head) for head in _WAYS)]
        return Table(columns, [each for each in lines if len(each) > 1])

    def _notes(self) -> Iterator[str]:
        lives, bounds = self.lives, self.bounds
        method = "Lawless's conditional limits"
        if lives.shape_is_known:
            method = "Weibayes, which does not allow for an error in the shape"
        sides = ", with half the risk on each side" if self.sides == 2 else ""
        confidence = "exact" if lives.is_exact else "approximate"
        yield f"Method: {method}{sides}; the confidence is {confidence}."
        if bounds.refuted and bounds.by_law is not None:
            yield (
                f"A Weibull life would show {percent_down(bounds.by_law)}, which the early "
                "failures rule out. Look for a second mode of failure in the plot."
            )
        if lives.data.ended_by_failure and lives.data.failures < lives.data.units:
            yield "Assumes that the last failure ended the test, and was not just found at its end."
        yield from acceleration_notes(self.acceleration)
        yield (
            "Assumes independent units with one mode of failure, and that none was withdrawn for "
            "looking worn."
        )

    def _charts(self) -> list[Chart]:
        from relicli.commands.bound.lives_plot import weibull_plot  # needs NumPy

        lives, mission, sides = self.lives, self.mission, self.sides
        if self.b_share and not self.asks_reliability:
            level = [(_b_name(self.b_share), float(self.b_share))]
            plot = weibull_plot(lives, mission, self.risk / sides, level)
            return [plot._replace(vertical_lines=[]).with_time_across(self.clock)]
        allowed = [("allowed", float(complement(self.required)))] if self.required else []
        return [
            weibull_plot(lives, mission, self.risk / sides, allowed).with_time_across(self.clock),
            by_confidence(
                lambda risk: lives.bounds(mission, risk / sides).judged, self.risk, self.required
            ),
        ]


def _b_name(share: Decimal) -> str:
    return f"B{percent(share).removesuffix('%')} life"


def _within(lower: str, upper: str) -> str:
    return f"from {lower} to {upper}" if upper else f"at least {lower}"


def _share(value: float, way: str) -> str:
    return (rounding.reliability_up if way == UP else rounding.reliability)(value)
