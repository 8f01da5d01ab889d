"""The answer for equipment on one period. It leads with what was asked: the cost, or the period."""

import math
from collections.abc import Callable
from decimal import Decimal

from relicli.commands.standby_opt.plan import PeriodPlan
from relicli.commands.standby_opt.rows import OtherPeriods
from relicli.commands.standby_opt.tables import VANISHING, cheapest_rounding
from relicli.commands.standby_opt.terms import cost_text
from relicli.core.standby.chances import Chances
from relicli.core.verdict import Verdict
from relicli.report.rounding import DOWN, UP, Clock, percent


def answer(subject: str, plan: PeriodPlan) -> str:
    """`subject` opens the first sentence."""
    terms, row = plan.terms, plan.row
    is_cost_all = terms.is_age_replacement or (terms.has_costs and plan.outcome.is_limit)
    clauses = [] if is_cost_all and not terms.required else _chances(plan)
    if row["cost_rate"] is not None:
        is_short = row["verdict"] is Verdict.ADJUST
        is_judged = is_short or terms.at is not None or (terms.is_in_pfd and terms.period)
        comes_last = is_judged or not plan.equipment.kinds_of_unit
        clauses.insert(len(clauses) if comes_last else 0, _cheapest(plan))
    first, *others = clauses
    return " ".join([f"{subject}, {first}", *(c[0].upper() + c[1:] for c in others)])


def if_coverage_is_of_all(plan: PeriodPlan, chances: Callable[[float], Chances]) -> str:
    """A further sentence. `chances` are those under the other meaning of the test coverage."""
    terms, period = plan.terms, plan.advised_period
    if not period:
        return ""
    found = chances(period)
    is_timed = period < math.inf and not terms.period
    subject = f"{terms.clock.time(period, DOWN, 4)} gives" if is_timed else "that gives"
    text = f"If the test coverage is of all dangerous failures, {subject} {terms.chance(found)}"
    if terms.required and terms.required.verdict(found.reliability) is Verdict.ADJUST:
        text += f", which does not meet {terms.required.text}"
    return f" {text}."


def _chances(plan: PeriodPlan) -> list[str]:
    terms, outcome = plan.terms, plan.outcome
    judged = terms.chance(outcome.in_use) + outcome.sentence_end()
    if not plan.equipment.kinds_of_unit:
        return [f"the whole has {judged}"]
    limits = _limits(plan) if terms.at is None else []
    if terms.period:
        given = f"the given {terms.period_name} of {terms.clock.time(terms.period)}"
        best = [] if plan.never_pauses else [f"{_best(plan)}."]
        return [f"{given} gives {judged}", *limits, *best]
    is_met = outcome.verdict is Verdict.ACCEPT and terms.at is None
    if plan.never_pauses and is_met and (longest := plan.row["longest_period"]):
        shown = f". {terms.bounded('that holds')}" if outcome.bound else ""
        return [f"{_meeting(plan, 'longest', longest, terms.period_name)}{shown}.", *limits[1:]]
    if plan.never_pauses and plan.best.failure < VANISHING and not terms.required:
        return [f"the shorter the {terms.period_name}, the better: give one, or a requirement."]
    return [_best(plan) + outcome.sentence_end(), *limits]


def _best(plan: PeriodPlan) -> str:
    terms, period, chance = plan.terms, plan.optimal_period, plan.terms.chance(plan.best)
    aside = "cost aside, " if plan.row["cost_rate"] is not None else ""
    if period == math.inf:
        return f"{aside}planned service does not help: leaving it out gives {chance}"
    if plan.never_pauses:
        return f"{aside}the shorter the {terms.period_name}, the better: the limit is {chance}"
    name = terms.period_word if aside or terms.period else terms.period_name
    return f"{aside}the best {name} is {terms.clock.time(period, digits=4)}, with {chance}"


def _meeting(plan: PeriodPlan, end: str, period: float, name: str = "") -> str:
    terms = plan.terms
    time = terms.clock.time(period, DOWN if end == "longest" else UP, 4)
    return f"the {end} {name or terms.period_word} that meets {terms.required_text} is {time}"


def _limits(plan: PeriodPlan) -> list[str]:
    terms, row = plan.terms, plan.row
    shortest, longest = row["shortest_period"], row["longest_period"]
    if row["can_meet"] is False:
        meets = "is shown to meet" if plan.outcome.bound else "meets"
        return [f"no {terms.period_word} {meets} {terms.required_text}."]
    others = " and ".join(_stretch(each, terms.clock) for each in row["other_periods"])
    again = [f"it is met again {others}."] if others else []
    if shortest and plan.period_in_use < shortest:
        return [f"{_meeting(plan, 'shortest', shortest)}.", *again]
    return [f"{_meeting(plan, 'longest', longest)}.", *again] if longest else again


def _stretch(periods: OtherPeriods, times: Clock) -> str:
    longest = periods["longest_period"]
    end = f"to {times.time(longest, DOWN, 4)}" if longest else "on"
    return f"from {times.time(periods['shortest_period'], UP, 4)} {end}"


def _cheapest(plan: PeriodPlan) -> str:
    terms, row = plan.terms, plan.row
    period, rate, times = row["cheapest_period"], row["cost_rate"] or 0.0, terms.clock
    cost = _cost(rate, times)
    if not plan.equipment.kinds_of_unit:
        return f"it costs {cost}."
    if period is None and row["cost_rate_without_service"] is None:
        text = (
            f"the costs set no {terms.period_name}, since a hidden failure costs nothing until it "
            "is found: give a downtime cost or a requirement"
        )
    elif period is None:
        left = "never inspecting, and staying failed," if terms.is_hidden else "running to failure"
        text = f"{left} is cheapest, at {cost}"
    elif not period:
        text = "service costs nothing, so the more often, the cheaper"
    else:
        meeting = f" that meets {terms.required_text}" if terms.required else ""
        time = times.time(period, cheapest_rounding(row), 4)
        text = f"the cheapest {terms.period_name}{meeting} is {time}, at {cost}"
        if terms.downtime_cost:
            text += f", with {terms.chance(plan.chances(period))}"
        else:
            text += _saving(rate, row["cost_rate_without_service"])
    if (given := row["given_cost_rate"]) is not None:
        return f"{text}. The given {terms.period_word} costs {_cost(given, times)}."
    return f"{text}."


def _cost(rate: float, times: Clock) -> str:
    per = "an hour" if times.has_unit else f"per {times.use.removesuffix('s') or 'unit of time'}"
    return f"{cost_text(rate)} {per}"


def _saving(rate: float, unserviced: float | None) -> str:
    if not unserviced or rate >= unserviced:
        return ""
    saved = Decimal(math.floor(100 * (1 - rate / unserviced))) / 100
    return f", {percent(saved) if saved else 'under 1%'} less than running to failure"
