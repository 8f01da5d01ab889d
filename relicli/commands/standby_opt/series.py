"""Parts that must all work, as in a safety function: one row, with each part's share."""

from typing import TYPE_CHECKING, Self

from relicli.commands.question import Question, frozen
from relicli.commands.shared_fields import clock
from relicli.commands.standby_opt import inputs, notes, tables
from relicli.commands.standby_opt.rows import TIMES, SeriesRow
from relicli.commands.standby_opt.terms import Terms
from relicli.core.verdict import Verdict
from relicli.inputs.fields import Values
from relicli.report.result import Result
from relicli.report.rounding import counted

if TYPE_CHECKING:
    from relicli.commands.standby_opt.groups import SeriesParts
    from relicli.commands.standby_opt.plan import PeriodPlan


@frozen
class SafetyLoop(Question):
    title = "Parts that must all work, as in a safety function (series, in a file)"
    example = "relicli standby-opt FILE --require SIL2"
    asked_by = (inputs.SERIES,)
    fields = (inputs.SERIES, *inputs.OF_LIKE_UNITS, inputs.DOWNTIME_COST, *inputs.TERMS)

    parts: "SeriesParts"
    terms: Terms

    @classmethod
    def read(cls, values: Values) -> Self:
        from relicli.commands.standby_opt.groups import read_parts  # needs NumPy and SciPy

        members = inputs.members(values, inputs.SERIES)
        modelled = [member for member in members.values() if inputs.PFD not in member]
        _check_detection(modelled)
        terms = Terms.read(values, modelled)
        parts = read_parts(values, members, terms)
        terms = terms._replace(
            clock=clock(values),  # a file of data may have brought a unit
            period=terms.period if parts.kinds_of_unit else None,
            is_hidden=any(map(inputs.is_hidden, modelled)),
            is_age_replacement=False,
        )
        return cls(parts, terms)

    def judgement(self) -> Result:
        return self.parts.plan(self.terms).outcome.judgement()

    def answer(self) -> Result[SeriesRow]:
        from relicli.commands.standby_opt import charts, sentences

        parts, terms, plan = self.parts, self.terms, self.parts.plan(self.terms)
        row: SeriesRow = {**plan.row, "parts": parts.shares(plan.period_in_use)}
        # At the limit of service without pause the shares say nothing.
        period = plan.advised_period if plan.outcome.is_limit else plan.period_in_use
        shares = parts.shares(period)
        subject = f"With {counted(len(shares), 'part')} in series"
        if parts.groups and terms.shows_at_once:
            subject += " whose failures show at once"
        sentence = sentences.answer(subject, plan)
        if shares[1:] and plan.advised_period:
            largest = max(shares, key=lambda part: part["share"])
            share = tables.share_text(largest["share"])
            sentence += f" The PFD is limited by {largest['name']}, with {share} of it."
        if other := parts.changed(lambda part: part.if_coverage_is_of_all()):
            sentence += sentences.if_coverage_is_of_all(plan, other.bound)
        return Result(
            [row],
            sentence,
            row["verdict"],
            [*notes.of_verdict(plan.outcome), *notes.of_series(terms, parts)],
            self._warnings(plan),
            judged=plan.outcome.judged,
            times=TIMES,
            brief=tables.brief(plan, [row]),
            tables=[
                tables.of_fits(terms, {part["name"]: part["fit"] for part in shares}),
                tables.of_parts(terms, shares),
                *tables.of_plans(terms, [row], has_period=bool(parts.kinds_of_unit)),
            ],
            charts=lambda: charts.of_series(plan, parts, shares, period),
        )

    def _warnings(self, plan: "PeriodPlan") -> list[str]:
        """Where no schedule was named, and the answer rests on the default."""
        together = self.parts.changed(lambda part: part.if_tested_together())
        is_accepted = plan.outcome.verdict is Verdict.ACCEPT
        if is_accepted and together and not together.plan(self.terms).meets_as(plan):
            return [notes.fails_together("each part's units", inputs.SCHEDULE.name)]
        return []


def _check_detection(parts: list[Values]) -> None:
    """That failures show at once is the kindest case, and no default where some part is tested."""
    is_tested = any(inputs.PERIOD in part or inputs.DETECTION in part for part in parts)
    for part in parts:
        if is_tested and inputs.DETECTION not in part:
            raise part.node.error(
                "does not say when its failures show; give detection: never if only a test finds "
                "them, or else detection: instant"
            )
