"""A row for each link and model, and for a chain of links one more."""

import math
from dataclasses import asdict, dataclass
from decimal import Decimal
from functools import partial

from relicli.commands.analysis import ANY_RISK, REQUIRE, risk
from relicli.commands.mismatch import inputs, wording
from relicli.commands.mismatch.charts import densities
from relicli.commands.mismatch.links import has_times, read_link
from relicli.core.mismatch.interference import FLOOR, Condition
from relicli.core.mismatch.link import Fit, Link, analyse
from relicli.core.mismatch.moments import Moments
from relicli.core.precision import ONE, ZERO, complement, float_down
from relicli.core.refusal import Refusal
from relicli.core.verdict import Verdict, judge
from relicli.inputs.fields import Values, gathered
from relicli.inputs.laws import DataLaw
from relicli.report.result import Result, Row

CHAIN = "chain"
_MOST_CHARTS = 4


@dataclass(frozen=True)
class Studied:
    name: str | None
    link: Link
    fits: list[Fit]
    in_hours: bool

    @property
    def lowest(self) -> Fit | None:
        """The valid fit that is judged."""
        valid = [fit for fit in self.fits if fit.judged is not None]
        return min(valid, key=lambda fit: (fit.judged, -(fit.failure or 0)), default=None)

    @property
    def shown(self) -> Decimal:
        """With no valid fit, nothing is shown."""
        return (self.lowest and self.lowest.judged) or ZERO


def answer(values: Values) -> Result:
    required, is_chain = values.get(REQUIRE), inputs.LINKS in values
    sections = values.members(inputs.LINKS) or [values]
    measured = any(isinstance(entry.value, DataLaw) for section in sections for entry in section)
    consumer_risk = risk(values) if measured else ANY_RISK
    studies = gathered(partial(_study, section, is_chain, consumer_risk) for section in sections)
    studies.sort(key=lambda study: (study.shown, -((study.lowest and study.lowest.failure) or 0)))
    rows = [
        _row(study, fit, None if is_chain else required) for study in studies for fit in study.fits
    ]
    shown = math.prod((study.shown for study in studies), start=ONE)
    verdict, weakest = judge(shown, required), studies[0]
    if is_chain:
        rows.append(_chain_row(studies, shown, verdict))
        sentence = wording.chain_answer(rows[-1], str(weakest.name), verdict, required)
    else:
        sentence = wording.link_answer(
            weakest.link, weakest.fits, weakest.lowest, consumer_risk, verdict, required
        )
    return Result(
        rows,
        sentence,
        verdict,
        wording.notes([study.link for study in studies], is_chain=is_chain),
        tables=wording.tables(rows, _samples(studies)),
        charts=lambda: [
            densities(s.name, s.link, (s.lowest or s.fits[0]).model, s.in_hours)
            for s in studies[:_MOST_CHARTS]
        ],
    )


def _study(values: Values, is_chain: bool, consumer_risk: Decimal) -> Studied:
    name = values.need(inputs.LINK_NAME) if is_chain else None
    if name and name.casefold() == CHAIN:
        raise values.place(inputs.LINK_NAME).error(
            "'chain' is the name of the last row; choose another"
        )
    link, warn = read_link(values), values.reading.warn
    models = list(dict.fromkeys(values.get(inputs.MODEL) or inputs.MODELS))
    try:
        fits = analyse(link, models, float(consumer_risk))
    except Refusal as refusal:
        raise values.place(refusal.subject).error(str(refusal)) from None
    lead = f"{name}: " if name else ""
    if inputs.MODEL in values and not link.is_modelled and not is_chain:
        warn(
            values.place(inputs.MODEL).message(
                "models are for moments or data; these laws were taken as given"
            )
        )
    study = Studied(name, link, fits, has_times(values))
    if "normal" not in models and _samples([study]):
        warn(
            f"{lead}only the model normal has a confidence bound, "
            "so a small sample may pass on luck; add it"
        )
    for text in wording.doubts(link, fits, FLOOR):
        warn(lead + text)
    return study


def _samples(studies: list[Studied]) -> list[Row]:
    return [
        {"link": study.name, "side": side, **asdict(moments)}
        for study in studies
        for side, moments in (
            ("upstream", study.link.upstream),
            ("downstream", study.link.downstream),
        )
        if isinstance(moments, Moments) and moments.sample_size
    ]


def _fields(name: str | None, fit: Fit, verdict: Verdict | None) -> Row:
    return {
        "link": name,
        "model": fit.model or None,
        "failure": fit.failure,
        "reliability": None if fit.reliability is None else float_down(fit.reliability),
        "lower_bound": None if fit.lower_bound is None else float_down(fit.lower_bound),
        "worst_case": fit.worst_case,
        "overlap": fit.overlap,
        "unmatched": None,
        "normal_error": fit.normal_error,
        "negative_mass": fit.negative_mass if fit.model else None,
        "valid": fit.valid,
        "verdict": verdict,
    }


def _row(study: Studied, fit: Fit, required: Decimal | None) -> Row:
    row = _fields(study.name, fit, None if fit.judged is None else judge(fit.judged, required))
    if study.link.condition is Condition.MATCH and fit.overlap is not None:
        row["unmatched"] = 1 - fit.overlap
    return row


def _chain_row(studies: list[Studied], shown: Decimal, verdict: Verdict | None) -> Row:
    lowest = [study.lowest for study in studies if study.lowest]
    if len(lowest) < len(studies):
        return _fields(CHAIN, Fit("", valid=False), verdict)
    failure = 0.0  # summed from the links' own, which keep their digits however small they are
    for fit in lowest:
        own = (
            float(complement(fit.lower_bound))
            if fit.lower_bound is not None
            else fit.failure or 0.0
        )
        failure += own * (1 - failure)
    return _fields(CHAIN, Fit("", True, failure, shown), verdict)
