"""A fleet of unlike units, each on a period of its own: one row."""

import math
from functools import partial
from typing import TYPE_CHECKING, Self

from relicli.commands.question import Question, frozen
from relicli.commands.shared_fields import clock
from relicli.commands.standby_opt import inputs, notes, tables
from relicli.commands.standby_opt.outcome import Outcome, finite
from relicli.commands.standby_opt.rows import TIMES, FleetRow
from relicli.commands.standby_opt.terms import Terms
from relicli.errors import quoted
from relicli.inputs.fields import Values
from relicli.report.result import Result
from relicli.report.rounding import Clock

if TYPE_CHECKING:
    from relicli.commands.standby_opt.unit import GivenUnit
    from relicli.core.standby.unit import Unit


@frozen
class Fleet(Question):
    title = "Unlike units, of which any one is enough (fleet, in a file)"
    example = "relicli standby-opt FILE"
    asked_by = (inputs.FLEET,)
    fields = (inputs.FLEET, *inputs.OF_A_UNIT, inputs.AT, *inputs.TERMS)

    members: "dict[str, GivenUnit]"
    periods: list[float]  # 0 where none was given
    terms: Terms

    @classmethod
    def read(cls, values: Values) -> Self:
        from relicli.commands.standby_opt.unit import read_unit  # needs NumPy and SciPy

        members = inputs.members(values, inputs.FLEET)
        terms, units = Terms.read(values, list(members.values())), {}
        periods = [float(member.get(inputs.PERIOD) or 0) for member in members.values()]
        for name, member in members.items():
            with inputs.naming(name):
                units[name] = read_unit(member, terms.risk)
                if terms.has_costs:
                    member.need_all(*inputs.COSTS)
            if any(periods) and inputs.PERIOD not in member:
                text = f"{quoted(name)} has no period, so its optimal one was taken as given"
                values.reading.warn(member.node.message(text))
        return cls(units, periods, terms._replace(clock=clock(values)))

    @property
    def units(self) -> "list[Unit]":
        return [member.unit for member in self.members.values()]

    def judgement(self) -> Result:
        from relicli.core.standby.fleet_search import optimal_periods

        best = self.periods if all(self.periods) else optimal_periods(self.units)
        return self._outcome(best).judgement()

    def answer(self) -> Result[FleetRow]:
        from relicli.commands.standby_opt import charts
        from relicli.core.standby.fleet import fleet_chances
        from relicli.core.standby.fleet_search import near_optimal, optimal_periods

        units, terms, names = self.units, self.terms, list(self.members)
        periods = optimal_periods(units)
        outcome, planned = self._outcome(periods), list(zip(units, periods, strict=True))
        best = fleet_chances(units, periods)
        near = [near_optimal(units, periods, k) for k in range(len(units))]
        fits = {name: member.fit for name, member in self.members.items()}
        row: FleetRow = {
            "units": len(units),
            **outcome.fields(best, fleet_chances(units, [math.inf] * len(units))),
            "cost_rate": sum(u.cost_rate(t) for u, t in planned if t) if terms.has_costs else None,
            "periods": [
                {
                    "name": name,
                    "optimal_period": finite(period),
                    "near_optimal_from": finite(low),
                    "near_optimal_to": finite(high),
                    "fit": fits[name],
                }
                for name, period, (low, high) in zip(names, periods, near, strict=True)
            ],
        }
        advice = [_advice(unit, period, terms.clock) for unit, period in planned]
        return Result(
            [row],
            self._sentence(outcome, terms.chance(best), advice),
            row["verdict"],
            [*notes.of_verdict(outcome), *notes.of_fleet(terms)],
            [
                f"the fleet does better without {quoted(name)}: as the most recently serviced, "
                "it takes calls from better units"
                for name, (unit, period) in zip(names, planned, strict=True)
                if not period and unit.service_time
            ],
            judged=outcome.judged,
            times=TIMES,
            brief=tables.brief_of_fleet(outcome),
            tables=[tables.of_fits(terms, fits), *tables.of_fleet(terms, row, advice)],
            charts=lambda: charts.of_fleet(terms, names, units, periods),
        )

    def _outcome(self, best: list[float]) -> Outcome:
        from relicli.commands.standby_opt.unit import at_set_time, success_bound
        from relicli.core.standby.commissioning import fleet_at
        from relicli.core.standby.fleet import fleet_chances

        units, given, at = self.units, list(self.members.values()), self.terms.at
        in_use = [own or period for own, period in zip(self.periods, best, strict=True)]
        chances, bound = fleet_chances(units, in_use), None
        if sampled := success_bound(given):
            bound = sampled.of(chances, (fleet_chances(case, in_use) for case in sampled.cases))
        call = partial(fleet_at, periods=in_use, at=float(at or 0))
        return Outcome(
            self.terms,
            chances,
            is_given=any(self.periods),
            is_best=not any(self.periods),
            bound=bound,
            at=None if at is None else at_set_time(given, call),
            is_limit=any(not t and not u.service_time for u, t in zip(units, in_use, strict=True)),
        )

    def _sentence(self, outcome: Outcome, best_chance: str, advice: list[str]) -> str:
        terms, end = self.terms, outcome.sentence_end()
        best = f"periods in the table give {best_chance}"
        if len(advice) <= 2:
            best += f" ({', '.join(map(': '.join, zip(self.members, advice, strict=True)))})"
        start = (
            f"Taking any one of the {len(advice)} units to be enough, the" if advice[1:] else "The"
        )
        if not outcome.is_given:
            return f"{start} {best}{end}"
        return f"{start} given periods give {terms.chance(outcome.in_use)}{end} The {best}."


def _advice(unit: "Unit", period: float, times: Clock) -> str:
    if period == math.inf:
        return "no planned service"
    if not period:
        return "keep out of use" if unit.service_time else "as often as possible"
    return f"every {times.time(period, digits=4)}"
