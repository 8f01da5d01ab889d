"""Like units on one service period: a row for each number of them."""

from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING, Self

from relicli.commands.question import Question, frozen
from relicli.commands.shared_fields import clock
from relicli.commands.standby_opt import inputs, notes, tables
from relicli.commands.standby_opt.outcome import SetTime
from relicli.commands.standby_opt.requirement import REQUIRE
from relicli.commands.standby_opt.rows import TIMES, LikeUnitsRow, ScheduleRow
from relicli.commands.standby_opt.terms import Terms
from relicli.core.verdict import Verdict, worst
from relicli.errors import InputError
from relicli.inputs.fields import Values
from relicli.report.result import Result
from relicli.report.rounding import counted

if TYPE_CHECKING:
    from relicli.commands.standby_opt.plan import PeriodPlan
    from relicli.commands.standby_opt.unit import GivenUnit
    from relicli.core.standby.schedules import Arrangement
    from relicli.report.chart import Chart


@frozen
class LikeUnits(Question):
    title = "Like units: the best service period, or the longest inspection interval"
    example = "relicli standby-opt --mtbf 2y --detection never --require 98%"
    asked_by = (inputs.LIFE, inputs.MTBF)
    fields = (*inputs.OF_LIKE_UNITS, inputs.DOWNTIME_COST, inputs.AT, *inputs.TERMS)

    given: "GivenUnit"
    arrangements: "list[Arrangement]"
    terms: Terms
    taken_as_zero: list[str]
    is_schedule_named: bool
    # Two options or keys, as this user would type them.
    schedule_key: str
    coverage_key: str

    @classmethod
    def read(cls, values: Values) -> Self:
        # These need NumPy and SciPy.
        from relicli.commands.standby_opt.arrangement import read_arrangements
        from relicli.commands.standby_opt.unit import default_times, read_unit

        is_named, is_told = inputs.SCHEDULE in values, inputs.DETECTION in values
        arrangements = read_arrangements(values)
        # A replacement or a proof test may be asked about without times.
        is_judged = inputs.PERIOD in values or REQUIRE in values
        is_priced = any(cost in values for cost in (*inputs.COSTS, inputs.DOWNTIME_COST))
        needs_no_times = is_priced or (is_judged and inputs.is_hidden(values))
        zeros = default_times(values) if needs_no_times else []
        lacking = [str(values.missing(time)) for time in inputs.TIMES if time not in values]
        if lacking and is_judged and not is_told:
            hidden = f"{values.spell(inputs.DETECTION)} never"
            raise InputError(*lacking, f"for failures that only an inspection finds, give {hidden}")
        terms = Terms.read(values, [values])
        given = read_unit(values, terms.risk)
        terms = terms._replace(clock=clock(values))  # a file of data may have brought a unit
        keys = values.spell(inputs.SCHEDULE), values.spell(inputs.TEST_COVERAGE)
        return cls(given, arrangements, terms, zeros, is_named, *keys)

    def judgement(self) -> Result:
        outcomes = [self._plan(each).outcome for each in self.arrangements]
        return outcomes[_deciding([outcome.verdict for outcome in outcomes])].judgement()

    def answer(self) -> Result[LikeUnitsRow]:
        terms, fit = self.terms, self.given.fit
        plans = {each: self._plans(each) for each in dict.fromkeys(self.arrangements)}
        rows = [self._row(each, plans[each]) for each in self.arrangements]
        told = self.arrangements[_deciding([row["verdict"] for row in rows])]
        plan, compares = plans[told][told], not self.is_schedule_named
        chosen = {each: own[each] for each, own in plans.items()}
        compared = plans[told] if compares else {told: plan}
        shown = [
            {**row, **each} for row in rows for each in (compares and row["schedules"]) or [row]
        ]

        def draw() -> "list[Chart]":
            from relicli.commands.standby_opt import charts

            return charts.of_like_units(self.given.unit, chosen, told, compared)

        return Result(
            rows,
            self._sentence(told, plan, rows),
            plan.outcome.verdict,
            [
                *notes.of_plans(terms, self.taken_as_zero),
                *notes.of_group(terms, max(self.arrangements), compares=compares),
                *notes.of_coverage(told.shares, self.coverage_key),
                *notes.of_methods(terms, compares=len(compared) > 1),
            ],
            self._warnings(plans.values()) if compares and terms.required else [],
            judged=plan.outcome.judged,
            times=TIMES,
            brief=tables.brief(plan, rows),
            tables=[tables.of_fits(terms, {"": fit}), *tables.of_plans(terms, shown)],
            charts=draw,
        )

    def _plan(self, each: "Arrangement", *, is_chosen: bool = True) -> "PeriodPlan":
        from relicli.commands.standby_opt.plan import PeriodPlan

        group, bound = each.of(self.given.unit), self.given.bound_in(each)
        call = partial(self._call, each) if is_chosen and self.terms.at is not None else None
        return PeriodPlan(group, self.terms, bound, call, is_chosen=is_chosen)

    def _plans(self, chosen: "Arrangement") -> "dict[Arrangement, PeriodPlan]":
        """For the chosen schedule, and for those to compare with it whose services fit."""
        terms, plans = self.terms, {}
        compares = terms.is_hidden and 1 < chosen.units <= inputs.MAX_COMPARED
        for schedule in inputs.SCHEDULES if compares else [chosen.schedule]:
            each = chosen._replace(schedule=schedule)
            shortest, longest = each.of(self.given.unit).limits
            if each == chosen or shortest <= (terms.period or longest):
                plans[each] = self._plan(each, is_chosen=each == chosen)
        return plans

    def _call(self, arrangement: "Arrangement", period: float) -> SetTime:
        from relicli.commands.standby_opt.unit import at_set_time
        from relicli.core.standby.commissioning import like_units_at

        asked = arrangement.units, arrangement.need, period, float(self.terms.at or 0)
        return at_set_time([self.given], lambda units: like_units_at(units[0], *asked))

    def _row(self, chosen: "Arrangement", plans: "dict[Arrangement, PeriodPlan]") -> LikeUnitsRow:
        rows: dict[Arrangement, ScheduleRow] = {
            each: {**plan.row, "schedule": each.schedule} for each, plan in plans.items()
        }
        return {
            "units": chosen.units,
            **rows[chosen],
            "need": chosen.need,
            "fit": self.given.fit,
            "schedules": list(rows.values()) if len(rows) > 1 else [],
        }

    def _sentence(self, told: "Arrangement", plan: "PeriodPlan", rows: list[LikeUnitsRow]) -> str:
        from relicli.commands.standby_opt import sentences

        subject = f"With {counted(told.units, 'unit')}"
        if self.terms.is_hidden and told.units > 1:
            subject += f" {inputs.SCHEDULES[told.schedule]}"
        if self.terms.shows_at_once and not self.terms.is_age_replacement:
            subject += " whose failures show at once"
        if told.need > 1:
            subject += f", of which {told.need} must work"
        text = sentences.answer(subject, plan)
        enough = [row["units"] for row in rows if row["verdict"] is Verdict.ACCEPT]
        if plan.row["verdict"] is Verdict.ADJUST and enough:
            text += f" The requirement is met with {counted(min(enough), 'unit')}."
        if (other := told.with_coverage_of_all()) != told:
            text += sentences.if_coverage_is_of_all(plan, other.of(self.given.unit).chances)
        return text

    def _warnings(self, plans: "Iterable[dict[Arrangement, PeriodPlan]]") -> list[str]:
        failing = []
        for compared in plans:
            alone, plan = next(iter(compared.items()))
            if together := compared.get(alone._replace(schedule=inputs.TOGETHER)):
                period = max(plan.advised_period, together.equipment.limits[0])
                failing += [] if together.meets(period) else [alone.units]
        if not failing:
            return []
        units = notes.listed([*map(str, failing[:-1]), counted(failing[-1], "unit")])
        return [notes.fails_together(units, self.schedule_key)]


def _deciding(verdicts: list[Verdict | None]) -> int:
    """The row that the answer is told of."""
    return verdicts.index(worst(verdicts))
