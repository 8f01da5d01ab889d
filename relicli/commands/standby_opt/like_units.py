"""Like units on one service period: a row for each number of them."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Self

from relicli.commands.question import Question, frozen
from relicli.commands.shared_fields import REQUIRE, clock
from relicli.commands.standby_opt import inputs, notes, tables
from relicli.commands.standby_opt.outcome import Terms
from relicli.commands.standby_opt.rows import TIMES, LikeUnitsRow
from relicli.core.verdict import worst
from relicli.inputs.fields import Values
from relicli.report.result import Result
from relicli.report.rounding import counted

if TYPE_CHECKING:
    from relicli.commands.standby_opt.plan import Plan, Planner
    from relicli.core.standby.schedules import Arrangement


@frozen
class LikeUnits(Question):
    title = "like units"
    asked_by = (inputs.LIFE, inputs.MTBF)
    fields = tuple(field for field in inputs.FIELDS if field is not inputs.FLEET)

    planner: "Planner"
    arrangements: "list[Arrangement]"
    taken_as_zero: list[str]
    # The option or key as this user would type it, if no schedule was named.
    unnamed_schedule: str

    @classmethod
    def read(cls, values: Values) -> Self:
        # These need NumPy and SciPy.
        from relicli.commands.standby_opt.arrangement import read_arrangements
        from relicli.commands.standby_opt.plan import Planner
        from relicli.commands.standby_opt.unit import default_times, read_unit

        unnamed = "" if inputs.SCHEDULE in values else values.spell(inputs.SCHEDULE)
        arrangements = read_arrangements(values)
        if values.get(inputs.DIAGNOSTIC_COVERAGE):
            values.only_with(inputs.DIAGNOSTIC_COVERAGE, inputs.REPAIR_TIME)
        zeros, terms = default_times(values), Terms.read(values, [values])
        given, period = read_unit(values, terms.risk), values.get(inputs.PERIOD)
        if zeros and terms.required and not given.unit.can_miss_a_call:
            raise values.place(REQUIRE).error(
                "with no mission and no time out of use, no call can fail; "
                f"give the {notes.listed(zeros)}, or leave the requirement out"
            )
        planner = Planner(
            given,
            float(period) if period else None,
            inputs.SERVICE_COST in values,
            terms._replace(clock=clock(values)),  # a file of data may have brought a unit
        )
        return cls(planner, arrangements, zeros, unnamed)

    def answer(self) -> Result[LikeUnitsRow]:
        from relicli.commands.standby_opt import charts, sentences

        planner, fit = self.planner, self.planner.given.fit
        plans = {each: self._plans(each) for each in dict.fromkeys(self.arrangements)}
        chosen = [plans[each][each.schedule] for each in self.arrangements]
        rows: list[LikeUnitsRow] = [
            {
                "units": each.units,
                **plan.row,
                "need": each.need,
                "fit": fit,
                "schedules": [other.row for other in plans[each].values() if len(plans[each]) > 1],
            }
            for each, plan in zip(self.arrangements, chosen, strict=True)
        ]
        verdict = worst(row["verdict"] for row in rows)
        told = next(plan for plan in chosen if plan.row["verdict"] is verdict)
        compared = list(plans[told.arrangement].values())
        return Result(
            rows,
            sentences.answer(planner, told, rows),
            verdict,
            notes.of_like_units(planner, self.arrangements, rows, self.taken_as_zero),
            self._warnings(plans.values()),
            judged=told.outcome.judged_figure(planner.terms),
            times=TIMES,
            brief=tables.brief(planner, told),
            tables=[tables.of_fits(planner.terms, {"": fit}), *tables.of_like_units(planner, rows)],
            charts=lambda: charts.of_like_units(planner, chosen, told, compared),
        )

    def _plans(self, chosen: "Arrangement") -> "dict[str, Plan]":
        """By schedule: the chosen one, and those to compare with it whose services fit."""
        from relicli.commands.standby_opt.plan import Plan

        planner, plans = self.planner, {}
        compares = planner.terms.is_hidden and 1 < chosen.units <= inputs.MAX_COMPARED
        for schedule in inputs.SCHEDULES:
            each = chosen._replace(schedule=schedule)
            shortest, longest = each.of(planner.given.unit).limits
            if each == chosen or (compares and shortest <= (planner.period or longest)):
                plans[schedule] = Plan(planner, each, is_chosen=each == chosen)
        return plans

    def _warnings(self, plans: "Iterable[dict[str, Plan]]") -> list[str]:
        if not self.unnamed_schedule or not self.planner.terms.required:
            return []
        failing = []
        for each in plans:
            if together := each.get(inputs.TOGETHER):
                period = max(each[inputs.INDEPENDENT].advised_period, together.group.limits[0])
                if not together.meets(period):
                    failing.append(together.group.count)
        if not failing:
            return []
        units = notes.listed([*map(str, failing[:-1]), counted(failing[-1], "unit")])
        return [
            f"{units} serviced together, on one visit, would fail the requirement; the answer is "
            f"for units on their own clocks, so set {self.unnamed_schedule} to what is done"
        ]
