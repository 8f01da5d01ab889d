"""Parts that must all work, as in a safety function: one row, with each part's share."""

from typing import TYPE_CHECKING, Self

from relicli.commands.question import Question, frozen
from relicli.commands.shared_fields import clock
from relicli.commands.standby_opt import inputs, notes, tables
from relicli.commands.standby_opt.rows import TIMES, PartShare, SeriesRow
from relicli.commands.standby_opt.terms import Terms
from relicli.core.verdict import Verdict
from relicli.inputs.fields import Values
from relicli.report.result import Result
from relicli.report.rounding import counted

if TYPE_CHECKING:
    from relicli.commands.standby_opt.parts import SeriesParts
    from relicli.commands.standby_opt.plan import PeriodPlan
    from relicli.report.chart import Chart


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
        from relicli.commands.standby_opt.parts import read_parts  # needs NumPy and SciPy

        members = inputs.members(values, inputs.SERIES)
        modelled = [member for member in members.values() if inputs.PFD not in member]
        for member in modelled:
            if inputs.PERIOD in member and inputs.DETECTION not in member:
                raise member.node.error(
                    "has a period, but does not say when its failures show; give detection: never "
                    "if only a test finds them, or else detection: instant"
                )
        terms = Terms.read(values, modelled)
        parts = read_parts(values, members, terms)
        has_common = bool(parts.equipment.kinds_of_unit)
        terms = terms._replace(
            clock=clock(values),  # a file of data may have brought a unit
            period=terms.period if has_common else None,
            is_hidden=any(map(inputs.is_hidden, modelled)),
            is_age_replacement=False,
        )
        return cls(parts, terms)

    def _plan(self) -> "PeriodPlan":
        from relicli.commands.standby_opt.plan import PeriodPlan

        bound = self.parts.bound if self.terms.fitted else None
        return PeriodPlan(self.parts.equipment, self.terms, bound)

    def judgement(self) -> Result:
        return self._plan().outcome.judgement()

    def answer(self) -> Result[SeriesRow]:
        parts, terms, plan = self.parts, self.terms, self._plan()
        row: SeriesRow = {**plan.row, "parts": parts.shares(plan.period_in_use)}
        # At the limit of service without pause the shares say nothing.
        period = plan.advised_period if plan.outcome.is_limit else plan.period_in_use
        shares = row["parts"] if period == plan.period_in_use else parts.shares(period)
        fits = {part["name"]: part["fit"] for part in shares}

        def draw() -> "list[Chart]":
            from relicli.commands.standby_opt import charts

            return charts.of_series(plan, parts, shares, period)

        return Result(
            [row],
            self._sentence(plan, shares),
            row["verdict"],
            self._notes(),
            self._warnings(plan),
            judged=plan.outcome.judged,
            times=TIMES,
            brief=tables.brief(plan, [row]),
            tables=[
                tables.of_fits(terms, fits),
                tables.of_parts(terms, shares),
                *tables.of_plans(terms, [row], has_period=bool(parts.equipment.kinds_of_unit)),
            ],
            charts=draw,
        )

    def _sentence(self, plan: "PeriodPlan", shares: list[PartShare]) -> str:
        from relicli.commands.standby_opt import sentences

        text = sentences.answer(f"With {counted(len(shares), 'part')} in series", plan)
        largest = max(shares, key=lambda part: part["share"])
        if shares[1:] and plan.advised_period:
            share = tables.share_text(largest["share"])
            text += f" The PFD is limited by {largest['name']}, with {share} of it."
        other = self.parts.rearranged(lambda part: part.arrangement.with_coverage_of_all())
        if other:
            text += sentences.if_coverage_is_of_all(plan, other.bound)
        return text

    def _notes(self) -> list[str]:
        terms, modelled = self.terms, self.parts.modelled
        zeros = list(dict.fromkeys(name for part in modelled.values() for name in part.zeros))
        coverages = [
            f"{name}: {note}"
            for name, part in modelled.items()
            for note in notes.of_coverage(part.arrangement.shares, inputs.TEST_COVERAGE.name)
        ]
        arrangements = {name: part.arrangement for name, part in modelled.items()}
        fitted = sum(bool(part.given.samples) for part in modelled.values())
        known = [name for name in self.parts.by_name if name not in modelled]
        return [
            *notes.of_plans(terms, zeros),
            *notes.of_series(terms, arrangements, fitted, known),
            *coverages,
            *notes.of_methods(terms),
        ]

    def _warnings(self, plan: "PeriodPlan") -> list[str]:
        """Where no schedule was named, and the answer rests on the default."""
        required = self.terms.required
        if not required or plan.outcome.verdict is not Verdict.ACCEPT:
            return []
        if not (together := self.parts.rearranged(lambda part: part.if_tested_together)):
            return []
        period = max(plan.advised_period, together.equipment.limits[0])
        if required.verdict(together.bound(period).reliability) is Verdict.ACCEPT:
            return []
        return [notes.fails_together("each part's units", inputs.SCHEDULE.name)]
