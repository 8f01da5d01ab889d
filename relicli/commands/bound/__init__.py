"""bound: what the tests have shown about an item or a system."""

from collections.abc import Callable
from decimal import Decimal
from functools import partial

from relicli.commands.analysis import Analysis, clock, risk
from relicli.commands.bound import inputs, wording
from relicli.commands.bound.charts import by_channels, by_component, by_confidence
from relicli.core.precision import ZERO, complement, float_down, float_up, settle
from relicli.core.system.bound import Evidence, Method
from relicli.core.system.judgement import Judgement, assess
from relicli.core.system.variations import assess_exposed, assess_lot, assess_mtbf
from relicli.core.system.worst_case import Skeleton, from_product
from relicli.core.verdict import Verdict, judge
from relicli.inputs.fields import Values
from relicli.report.result import Result, Row

# A row has all of these, whatever the evidence.
ROW_FIELDS = (
    "lower_bound", "estimate", "confidence", "method", "guaranteed", "tests", "failures",
    "limiting", "more_tests", "more_time", "verdict", "components",
)  # fmt: skip


def run(values: Values) -> Result:
    inputs.check_combination(values)
    required = inputs.requirement(values)
    if inputs.TIME in values:
        return _from_time(values, risk(values), required)
    if inputs.SERIES_BOUND in values:
        return _from_series_bound(values, risk(values), required)
    return _from_tests(values, risk(values), required)


def _row(bound: Decimal, consumer_risk: Decimal, method: str, verdict: Verdict | None) -> Row:
    return dict.fromkeys(ROW_FIELDS) | {
        "lower_bound": float_down(bound),
        "confidence": float_down(complement(consumer_risk)),
        "method": str(method),
        "guaranteed": method != Method.MAXIMUS,
        "verdict": verdict,
        "components": [],
    }


def system_row(evidence: Evidence, judgement: Judgement, consumer_risk: Decimal) -> Row:
    standings, records = judgement.standings, evidence.records
    more = [standing.more_tests for standing in standings.values()]
    return _row(judgement.lower_bound, consumer_risk, evidence.method, judgement.verdict) | {
        "estimate": float_down(settle(judgement.estimate)),
        "tests": sum(record.tests for record in records.values()),
        "failures": sum(record.failures for record in records.values()),
        "limiting": judgement.limiting,
        "more_tests": None if None in more else sum(filter(None, more)),
        "components": [
            {
                "name": name,
                "tests": record.tests,
                "failures": record.failures,
                "verdict": standings[name].verdict,
                "more_tests": standings[name].more_tests,
            }
            for name, record in records.items()
        ],
    }


def _from_tests(values: Values, consumer_risk: Decimal, required: Decimal | None) -> Result:
    parts = inputs.components(values)
    evidence = inputs.evidence(values, parts)
    lot, exposure = inputs.lot(values, evidence), inputs.exposure(values, evidence.system)
    judged: Callable[[Decimal, Decimal | None], Judgement] = partial(assess, evidence)
    if lot:
        judged = partial(assess_lot, evidence, lot)
    elif exposure:
        judged = partial(assess_exposed, evidence, exposure)
    judgement = judged(consumer_risk, required)
    row = system_row(evidence, judgement, consumer_risk)
    if not row["guaranteed"]:
        values.reading.warn(
            "maximus is an approximation with no proof of its confidence; sign off on auto"
        )
    story = wording.Story(
        evidence, judgement, consumer_risk, required, lot, exposure, clock(values)
    )
    return Result(
        [row],
        story.answer(),
        judgement.verdict,
        story.notes(),
        tables=story.tables(row, {name: part.log[0] for name, part in parts.items() if part.log}),
        charts=lambda: [
            by_confidence(lambda other: judged(other, None).lower_bound, consumer_risk, required),
            *by_component(evidence, consumer_risk),
        ],
    )


def _from_time(values: Values, consumer_risk: Decimal, required: Decimal | None) -> Result:
    time, failures = values.need(inputs.TIME), values.need(inputs.FAILURES)
    terminated = bool(values.get(inputs.FAILURE_TERMINATED))
    if terminated and not failures:
        raise values.place(inputs.FAILURE_TERMINATED).error(
            "a test that ended at a failure has one at least; give the failures"
        )
    judged = partial(assess_mtbf, time, failures, failure_terminated=terminated)
    found, times = judged(consumer_risk, required), clock(values)
    row = _row(found.lower_bound, consumer_risk, Method.EXACT, found.verdict) | {
        "estimate": found.estimate and float_down(found.estimate),
        "failures": failures,
        "more_time": found.more_time and float_up(found.more_time),
    }
    return Result(
        [row],
        wording.mtbf_answer(found, consumer_risk, required, times),
        found.verdict,
        wording.mtbf_notes(terminated=terminated),
        tables=[wording.mtbf_table(row, times)],
        charts=lambda: [
            by_confidence(
                lambda other: judged(other, None).lower_bound,
                consumer_risk,
                required,
                times.label("MTBF"),
            )
        ],
    )


def _from_series_bound(values: Values, consumer_risk: Decimal, required: Decimal | None) -> Result:
    series, channels = values.need(inputs.SERIES_BOUND), values.need(inputs.CHANNELS)
    share = values.get(inputs.COMMON_CAUSE) or ZERO

    def bound_for(count: int) -> Decimal:
        return from_product(Skeleton(1, count), series, share)

    verdict = judge(bound := bound_for(channels), required)
    row = _row(bound, consumer_risk, "series-bound", verdict)
    return Result(
        [row],
        wording.series_bound_answer(channels, bound, consumer_risk, verdict, required),
        verdict,
        wording.series_bound_notes(share),
        tables=[wording.summary(row)],
        charts=lambda: [by_channels(bound_for, channels, required)],
    )


ANALYSIS = Analysis(
    "bound",
    "Lower confidence bound",
    "What have the tests shown about a system?",
    (
        "relicli bound --tests 50 --failures 1 --require 0.92",
        "relicli bound --series 19/20,28/30",
        "relicli bound --parallel 5/6,10 --plan first-failure",
        "relicli bound --time 800h --failures 2",
    ),
    inputs.FIELDS,
    run,
)
