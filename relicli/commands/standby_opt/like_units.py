"""Like units on one service period: a row for each number of them."""

from typing import TYPE_CHECKING, Self

from relicli.commands.question import Question, frozen
from relicli.commands.shared_fields import clock
from relicli.commands.standby_opt import inputs, notes, tables
from relicli.commands.standby_opt.requirement import REQUIRE
from relicli.commands.standby_opt.rows import TIMES, LikeUnitsRow, ScheduleRow
from relicli.commands.standby_opt.terms import Terms, listed
from relicli.core.verdict import Verdict, worst
from relicli.errors import InputError
from relicli.inputs.fields import Values
from relicli.report.result import Result
from relicli.report.rounding import counted

if TYPE_CHECKING:
    from relicli.commands.standby_opt.groups import GivenGroup
    from relicli.commands.standby_opt.plan import PeriodPlan


@frozen
class LikeUnits(Question):
    title = "Like units: the best service period, or the longest inspection interval"
    example = "relicli standby-opt --mtbf 2y --detection never --require 98%"
    asked_by = (inputs.LIFE, inputs.MTBF)
    fields = (*inputs.OF_LIKE_UNITS, inputs.DOWNTIME_COST, inputs.AT, *inputs.TERMS)

    groups: "list[GivenGroup]"
    terms: Terms
    # Two options or keys, as this user would type them.
    schedule_key: str
    coverage_key: str

    @classmethod
    def read(cls, values: Values) -> Self:
        # These need NumPy and SciPy.
        from relicli.commands.standby_opt.arrangement import read_arrangements
        from relicli.commands.standby_opt.groups import GivenGroup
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
        return cls(
            [GivenGroup(given, each, is_named, zeros) for each in arrangements], terms, *keys
        )

    def judgement(self) -> Result:
        outcomes = [group.plan(self.terms).outcome for group in self.groups]
        return outcomes[_deciding([outcome.verdict for outcome in outcomes])].judgement()

    def answer(self) -> Result[LikeUnitsRow]:
        from relicli.commands.standby_opt import charts, sentences

        terms, plans = self.terms, {group: self._by_schedule(group) for group in self.groups}
        rows = [_row(group, own) for group, own in plans.items()]
        told = self.groups[_deciding([row["verdict"] for row in rows])]
        chosen = {group: own[group.arrangement.schedule] for group, own in plans.items()}
        plan, compares = chosen[told], not told.is_schedule_named
        compared = plans[told] if compares else {told.arrangement.schedule: plan}
        shown = [
            {**row, **each} for row in rows for each in (compares and row["schedules"]) or [row]
        ]
        sentence = sentences.answer(self._subject(told), plan)
        enough = [row["units"] for row in rows if row["verdict"] is Verdict.ACCEPT]
        if plan.outcome.verdict is Verdict.ADJUST and enough:
            sentence += f" The requirement is met with {counted(min(enough), 'unit')}."
        if other := told.if_coverage_is_of_all():
            sentence += sentences.if_coverage_is_of_all(plan, other.bound)
        largest = max(self.groups, key=lambda group: group.arrangement.units)
        return Result(
            rows,
            sentence,
            plan.outcome.verdict,
            [
                *notes.of_verdict(plan.outcome),
                *notes.of_groups(terms, {"": largest}, self.coverage_key),
                *notes.of_comparing(terms, largest.arrangement.units if compares else 1),
            ],
            self._warnings(plans) if compares and terms.required else [],
            judged=plan.outcome.judged,
            times=TIMES,
            brief=tables.brief(plan, rows),
            tables=[tables.of_fits(terms, {"": told.given.fit}), *tables.of_plans(terms, shown)],
            charts=lambda: charts.of_like_units(chosen, told, compared),
        )

    def _by_schedule(self, group: "GivenGroup") -> "dict[str, PeriodPlan]":
        """For the group's schedule, and for those to compare with it whose services fit."""
        terms, plans, own = self.terms, {}, group.arrangement.schedule
        compares = terms.is_hidden and 1 < group.arrangement.units <= inputs.MAX_COMPARED
        for schedule in inputs.SCHEDULES if compares else [own]:
            other = group.on(schedule)
            shortest, longest = other.equipment.limits
            if schedule == own or shortest <= (terms.period or longest):
                plans[schedule] = other.plan(terms, is_chosen=schedule == own)
        return plans

    def _subject(self, group: "GivenGroup") -> str:
        units, need, schedule, _ = group.arrangement
        subject = f"With {counted(units, 'unit')}"
        if self.terms.is_hidden and units > 1:
            subject += f" {inputs.SCHEDULES[schedule]}"
        if self.terms.shows_at_once and not self.terms.is_age_replacement:
            subject += " whose failures show at once"
        return f"{subject}, of which {need} must work" if need > 1 else subject

    def _warnings(self, plans: "dict[GivenGroup, dict[str, PeriodPlan]]") -> list[str]:
        failing = [
            group.arrangement.units
            for group, own in plans.items()
            if inputs.TOGETHER in own and not own[inputs.TOGETHER].meets_as(own[inputs.INDEPENDENT])
        ]
        if not failing:
            return []
        units = listed([*map(str, failing[:-1]), counted(failing[-1], "unit")])
        return [notes.fails_together(units, self.schedule_key)]


def _row(group: "GivenGroup", plans: "dict[str, PeriodPlan]") -> LikeUnitsRow:
    units, need, schedule, _ = group.arrangement
    rows: dict[str, ScheduleRow] = {name: {**p.row, "schedule": name} for name, p in plans.items()}
    return {
        "units": units,
        **rows[schedule],
        "need": need,
        "fit": group.given.fit,
        "schedules": list(rows.values()) if len(rows) > 1 else [],
    }


def _deciding(verdicts: list[Verdict | None]) -> int:
    """The row that the answer is told of."""
    return verdicts.index(worst(verdicts))
