"""The row, the sentence and the Weibull probability plot of lives."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from relicli.commands.bound.charts import by_confidence
from relicli.commands.bound.common import SAMPLE_COLUMNS, bound_row
from relicli.commands.bound.lives import LivesBound, LivesRow
from relicli.commands.phrases import against_share, at_confidence
from relicli.core.life.survival import plotting_positions
from relicli.core.measured.choice import SampleBounds
from relicli.core.precision import complement, float_down, from_both_sides, hazard
from relicli.core.verdict import Verdict, judge
from relicli.report.chart import MOST_POINTS, Chart, Line, Mark
from relicli.report.result import Column, Judged, Result, Table
from relicli.report.rounding import DOWN, UP, Clock, figure, percent, percent_down

_B10 = 0.1
_short = partial(figure, digits=4)


def answer(asked: LivesBound) -> Result[LivesRow]:
    bounds_at = partial(asked.lives.bounds, float(asked.mission))
    bounds = bounds_at(asked.risk)
    row = _row(asked, bounds)
    return Result(
        [row],
        _sentence(asked, bounds, row),
        row["verdict"],
        _notes(asked, bounds),
        list(_doubts(asked)),
        judged=Judged("lower_bound", "reliability", bounds.judged, asked.required),
        tables=_tables(row, asked.clock),
        charts=lambda: [
            _probability_plot(asked),
            by_confidence(lambda risk: bounds_at(risk).judged, asked.risk, asked.required),
        ],
    )


def _row(asked: LivesBound, bounds: SampleBounds) -> LivesRow:
    lives, risk, mission = asked.lives, float(asked.risk), float(asked.mission)
    data, conditional = lives.data, lives.conditional
    verdict = judge(bounds.judged, asked.required, only_tests_lacking=not data.failures)
    method = "weibayes" if lives.shape_is_known else "conditional"
    if not bounds.rests_on_law:
        method = "free"
    row = bound_row(bounds.judged, asked.risk, method, verdict, guaranteed=lives.is_exact)
    row["tests"], row["failures"] = data.units, data.failures
    law = None if bounds.refuted else lives.fitted
    if law:
        failing = max(float(law.cdf(mission)), 1e-300)
        row["estimate"] = float_down(from_both_sides(float(law.sf(mission)), failing))
    assert bounds.by_law is not None
    return {
        **row,
        "model_bound": float_down(bounds.by_law),
        "free_bound": None if bounds.free is None else float_down(bounds.free),
        "shape": lives.shape,
        "shape_low": None if lives.shape_is_known else conditional.shape_limit(risk),
        "shape_high": None if lives.shape_is_known else conditional.shape_limit(risk, upper=True),
        "scale": law.scale if law else None,
        "b10_life": float(law.quantile(_B10)) if law else None,
        "b10_lower": None if bounds.refuted else conditional.life_limit(_B10, risk),
    }


def _sentence(asked: LivesBound, bounds: SampleBounds, row: LivesRow) -> str:
    lives, required, time = asked.lives, asked.required, asked.clock.time
    premise = "Assuming a Weibull life"
    if bounds.refuted:
        premise = "Too many units failed early for a Weibull life. Assuming no distribution"
    elif lives.shape_is_known:
        premise += f" of shape {figure(lives.shape)}"
    sentence = (
        f"{premise}, the reliability over {time(asked.mission)} is at least "
        f"{percent_down(bounds.judged)} {at_confidence(asked.risk)}"
        f"{against_share(row['verdict'], required)}"
    )
    if row["b10_lower"] is not None:
        sentence += f" The B10 life is at least {time(row['b10_lower'], DOWN, 4)}."
    if required and row["verdict"] is Verdict.CONTINUE:
        shown = lives.conditional.hazard_limit(float(asked.mission), float(asked.risk))
        if (log_factor := np.log(shown / hazard(required)) / lives.shape) < np.log(1e6):
            factor = figure(float(np.exp(log_factor)) * (1 + 1e-9), UP, 4)
            sentence += f" Run each unit to {factor} times its age without a failure to show it."
    return sentence


def _tables(row: LivesRow, times: Clock) -> list[Table]:
    fit = [
        Column("tests", "units"),
        Column("failures", "failures"),
        Column("scale", times.label("scale"), _short),
        Column("shape", "shape", _short),
        Column("shape_low", "shape from", partial(figure, rounding=DOWN, digits=3)),
        Column("shape_high", "shape to", partial(figure, rounding=UP, digits=3)),
    ]
    b10 = [
        Column("b10_life", times.label("B10 life"), partial(_short, rounding=DOWN)),
        Column("b10_lower", times.label("B10 lower bound"), partial(_short, rounding=DOWN)),
    ]
    return [
        Table(fit, [row]),
        Table(b10, [] if row["b10_lower"] is None else [row]),
        Table(SAMPLE_COLUMNS, [row]),
    ]


def _notes(asked: LivesBound, bounds: SampleBounds) -> list[str]:
    lives = asked.lives
    if lives.shape_is_known:
        method = "Method: Weibayes. The bound does not allow for an error in the shape."
    else:
        method = "Method: Lawless's conditional limits. Each limit of the shape is one-sided."
    if not lives.is_exact:
        method += (
            " The confidence is approximate: it is exact only if all units ran from new until a "
            "failure ended the test, with no two failing at one age."
        )
    found = [method]
    if bounds.refuted and bounds.by_law is not None:
        found.append(
            f"A Weibull life would show {percent_down(bounds.by_law)}, which the failures within "
            "the mission rule out. Look for a second mode of failure in the plot."
        )
    if bounds.free is not None:
        found.append("The free bound counts as a pass only a unit that outlived the mission.")
    return [
        *found,
        "Assumes independent units with one mode of failure, and that none was withdrawn for "
        "looking worn. The B10 life is the age by which 10% have failed.",
    ]


def _doubts(asked: LivesBound) -> Iterator[str]:
    lives, time = asked.lives, asked.clock.time
    if lives.shape_is_known:
        if allowed := lives.range_without_known_shape():
            yield (
                f"the failures show a shape from {figure(allowed[0], DOWN, 3)} to "
                f"{figure(allowed[1], UP, 3)}, not {figure(lives.shape)}; leave the shape out"
            )
    elif float(asked.mission) > lives.data.longest:
        yield (
            f"the mission is beyond the oldest unit, at {time(lives.data.longest, digits=4)}, so "
            "the data cannot show a mode of failure that starts later"
        )
    if lives.data.all_entered_late:
        yield "no unit was watched from new, so the data cannot show early failures"


def _probability_plot(asked: LivesBound) -> Chart:
    lives, mission, risk = asked.lives, float(asked.mission), float(asked.risk)
    failed_at, shares = plotting_positions(lives.data)
    kept = np.arange(failed_at.size)
    if kept.size > MOST_POINTS:  # the earliest failures say the most
        kept = np.unique(np.geomspace(1, kept.size, MOST_POINTS).astype(int) - 1)
    known = [mission, lives.data.longest, *failed_at[:1]]
    ages = np.geomspace(min(known) / 1.5, max(known) * 1.5, 30)
    limits = [-np.expm1(-lives.conditional.hazard_limit(age, risk)) for age in ages]
    lines = [Line(f"upper bound, {percent(complement(asked.risk))}", list(ages), limits, True)]
    if law := lives.fitted:
        lines.insert(
            0, Line(f"Weibull, shape {_short(law.shape)}", list(ages), list(law.cdf(ages)))
        )
    allowed = [("allowed", float(complement(asked.required)))] if asked.required else []
    lowest = min(1e-2, limits[0], *shares[:1], *(share for _, share in allowed))
    return Chart(
        "Weibull probability plot",
        asked.clock.label("age"),
        "share failed",
        lines,
        [Mark("failures", failed_at[i], shares[i]) for i in kept],
        levels=allowed,
        vertical_lines=[("mission", mission)],
        x_scale="log",
        y_scale="weibull",
        y_range=(lowest / 3, max(0.99, min(1 - 1e-9, (1 + shares.max(initial=0)) / 2))),
    )
