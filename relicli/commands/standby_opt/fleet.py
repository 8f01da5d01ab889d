"""A fleet of unlike units, each on a period of its own: one row."""

import math
from dataclasses import replace
from decimal import Decimal
from typing import TYPE_CHECKING, Self

from relicli.commands.question import Question, frozen
from relicli.commands.shared_fields import clock
from relicli.commands.standby_opt import inputs, notes, tables
from relicli.commands.standby_opt.outcome import Outcome, Terms, finite
from relicli.commands.standby_opt.rows import TIMES, FleetRow, UnitPeriod
from relicli.errors import quoted
from relicli.inputs.fields import Values
from relicli.report.result import Result
from relicli.report.rounding import Clock

if TYPE_CHECKING:
    from relicli.commands.standby_opt.unit import GivenUnit
    from relicli.core.standby.unit import Unit


@frozen
class Fleet(Question):
    title = "a fleet"
    asked_by = (inputs.FLEET,)
    fields = (inputs.FLEET, *inputs.OF_A_UNIT, *inputs.TERMS)

    members: "dict[str, GivenUnit]"
    periods: list[Decimal | None]
    has_costs: bool
    terms: Terms

    @classmethod
    def read(cls, values: Values) -> Self:
        from relicli.commands.standby_opt.unit import read_unit  # needs NumPy and SciPy

        members = values.members(inputs.FLEET)
        terms, periods = Terms.read(values, members), [m.get(inputs.PERIOD) for m in members]
        has_costs, units = any(inputs.SERVICE_COST in member for member in members), {}
        for member in members:
            name = member.need(inputs.UNIT_NAME)
            units[name] = read_unit(member, terms.risk)
            if has_costs:
                member.need_all(inputs.SERVICE_COST, inputs.REPAIR_COST)
            if any(periods) and inputs.PERIOD not in member:
                text = f"{quoted(name)} has no period, so its optimal one was taken as given"
                values.reading.warn(member.node.message(text))
        return cls(units, periods, has_costs, terms._replace(clock=clock(values)))

    @property
    def units(self) -> "list[Unit]":
        return [member.unit for member in self.members.values()]

    def answer(self) -> Result[FleetRow]:
        from relicli.commands.standby_opt import charts
        from relicli.core.standby.fleet_search import optimal_periods

        units, terms, names = self.units, self.terms, list(self.members)
        periods = optimal_periods(units)
        outcome, planned = self._outcome(periods), list(zip(units, periods, strict=True))
        row: FleetRow = {
            "units": len(units),
            **outcome.judged_fields(terms),
            "cost_rate": sum(u.cost_rate(t) for u, t in planned if t) if self.has_costs else None,
            **outcome.risk_fields(terms),
            "periods": [self._entry(periods, k, name) for k, name in enumerate(names)],
        }
        advice = [_advice(unit, period, terms.clock) for unit, period in planned]
        fits = {name: member.fit for name, member in self.members.items()}
        return Result(
            [row],
            self._sentence(outcome, advice),
            row["verdict"],
            notes.of_fleet(terms),
            [
                f"the fleet does better without {quoted(name)}: as the youngest, "
                "it takes calls from better units"
                for name, (unit, period) in zip(names, planned, strict=True)
                if not period and unit.service_time
            ],
            judged=outcome.judged_figure(terms),
            times=TIMES,
            tables=[tables.of_fits(terms, fits), *tables.of_fleet(terms, row, advice)],
            charts=lambda: [charts.of_fleet(terms, names, units, periods)],
        )

    def _outcome(self, best: list[float]) -> Outcome:
        from relicli.core.standby.commissioning import fleet_at
        from relicli.core.standby.fleet import fleet_chances

        units, at, risk = self.units, self.terms.at, float(self.terms.risk)
        in_use = [float(given or period) for given, period in zip(self.periods, best, strict=True)]
        outcome = Outcome(
            fleet_chances(units, best),
            fleet_chances(units, [math.inf] * len(units)),
            fleet_chances(units, in_use) if any(self.periods) else None,
            None if at is None else fleet_at(units, in_use, float(at)).estimate(),
            is_limit=any(not t and not u.service_time for u, t in zip(units, in_use, strict=True)),
        )
        samples = {law: each for m in self.members.values() for law, each in m.samples.items()}
        if not samples:
            return outcome
        from relicli.core.standby.bound import SuccessBound

        bound = SuccessBound(units, samples, risk)
        chances = (fleet_chances(case, in_use) for case in bound.cases)
        outcome = replace(outcome, bound=bound.of(outcome.in_use, chances))
        if at is None or outcome.at is None:
            return outcome
        bound = SuccessBound(units, samples, risk, is_smooth=False)
        chances = (fleet_at(case, in_use, float(at)).roughly() for case in bound.cases)
        return replace(outcome, bound_at=bound.of(outcome.at.at_least, chances))

    def _entry(self, periods: list[float], k: int, name: str) -> UnitPeriod:
        from relicli.core.standby.fleet_search import near_optimal

        low = high = math.inf
        if 0 < periods[k] < math.inf:
            low, high = near_optimal(self.units, periods, k)
        return {
            "name": name,
            "optimal_period": finite(periods[k]),
            "near_optimal_from": finite(low),
            "near_optimal_to": finite(high),
            "fit": self.members[name].fit,
        }

    def _sentence(self, outcome: Outcome, advice: list[str]) -> str:
        terms = self.terms
        best = f"The periods in the table give the fleet {terms.chance(outcome.best)}"
        if len(advice) <= 2:
            best += f" ({', '.join(map(': '.join, zip(self.members, advice, strict=True)))})"
        if not outcome.given:
            return best + outcome.sentence_end(terms)
        given = f"The given periods give {terms.chance(outcome.given)}{outcome.sentence_end(terms)}"
        return f"{given} {best}."


def _advice(unit: "Unit", period: float, times: Clock) -> str:
    if period == math.inf:
        return "no planned service"
    if not period:
        return "keep out of use" if unit.service_time else "as often as possible"
    return f"every {times.time(period, digits=4)}"
