"""The search for one part of a system, or for all of it, with the bound itself as the judge."""

import math
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, partial
from typing import NamedTuple

from relicli.core.precision import TIE, ZERO, complement, hazard
from relicli.core.search import first_true
from relicli.core.system.bound import lower_bound
from relicli.core.system.choice import choose_method, obstacle_to_exact
from relicli.core.system.evidence import Evidence, Method
from relicli.core.system.programme.covering import Allowance, Covering, Rule, raised
from relicli.core.system.programme.ladder import MOST_STEPS, Ladder, Steps
from relicli.core.system.programme.weak_systems import WeakSystems

# More types than this in one search are all tested alike.
_MOST_SEARCHED = 150
# With more types than this, a bound that needs tables is too slow to ask for a closer plan.
_MOST_REFINED = 12


class Care(NamedTuple):
    """How hard to look."""

    work: float  # the `Allowance` of a search, for each type in it
    close: float  # where no plan can be proved the cheapest, about the share to spare
    retries: int  # how often a slow bound is asked again, once it has accepted a plan


class Aim(NamedTuple):
    """What the bound must show, and by what method; None is the one that the plan calls for."""

    required: Decimal
    risk: Decimal
    method: Method | None


class PartSearch:
    """Its Decimal arithmetic needs a caller that is `precise`."""

    def __init__(
        self, design: Evidence, ladders: Mapping[str, Ladder], aim: Aim, care: Care
    ) -> None:
        self.design, self._aim, self._care = design, aim, care
        self.ladders = {name: ladders[name] for name in design.tested}
        self._bounds: dict[tuple[int, ...], Decimal] = {}
        self._by_rules: dict[float, tuple[Steps, Decimal]] = {}
        self._allowance = Allowance(0)

    def cost(self, plan: Steps) -> Decimal:
        return sum((ladder.cost(plan[name]) for name, ladder in self.ladders.items()), ZERO)

    def bound(self, plan: Steps) -> Decimal:
        """What the tests will show once the plan is passed."""
        if (key := tuple(self._listed(plan))) not in self._bounds:
            passed = {name: ladder.passed(plan[name]) for name, ladder in self.ladders.items()}
            after = self.design._replace(records={**self.design.records, **passed})
            method = self._aim.method
            if method is None or (method is Method.EXACT and obstacle_to_exact(after)):
                method = choose_method(after.system, after.records, None, after.common_cause)
            self._bounds[key] = lower_bound(after._replace(method=method), self._aim.risk)
        return self._bounds[key]

    def accepts(self, plan: Steps) -> bool:
        return self.bound(plan) >= self._aim.required

    def fewest(self) -> int:
        """For one tested type: the lowest step that the bound accepts, whatever the limits."""
        ((name, ladder),) = self.ladders.items()
        (guess,) = raised([ladder.first], [MOST_STEPS], self._rules)
        return first_true(lambda n: n > MOST_STEPS or self.accepts({name: n}), ladder.first, guess)

    def by_rules(self, strictness: float = 1.0) -> tuple[Steps, Decimal]:
        """The cheapest plan that has so many times the evidence needed, and a floor on its cost.

        Where the limits allow none, the plan goes as far as they do.
        """
        if strictness not in self._by_rules:
            ladders, care = self.ladders.values(), self._care
            prices = [Fraction(f"{ladder.price:.30e}") for ladder in ladders]
            unit = Fraction(
                math.gcd(*(price.numerator for price in prices)),
                math.lcm(*(price.denominator for price in prices)),
            )
            costs = [int(price / unit) for price in prices]
            within = 0 if strictness == 1 else care.close / 4
            lows, highs = [it.low for it in ladders], [it.high for it in ladders]
            guess = lows if strictness == 1 else self._listed(self.by_rules()[0])
            self._allowance.left = care.work * len(costs) / (1 if strictness == 1 else 4)
            search = Covering(costs, partial(self._rules, strictness=strictness), self._allowance)
            cover = search.cheapest(lows, highs, guess, within)
            plan, gap = dict(zip(self.ladders, cover.numbers, strict=True)), cover.gap * unit
            floor = self.cost(plan) - Decimal(gap.numerator) / gap.denominator
            self._by_rules[strictness] = plan, floor
        return self._by_rules[strictness]

    def held_back(self) -> set[str]:
        """The types of the weak systems that pass even the most tests that the limits allow."""
        names, highs = list(self.ladders), [ladder.high for ladder in self.ladders.values()]
        steps = self._listed(self.by_rules()[0])
        rules = self._rules(steps)
        return {names[i] for rule in rules if all(steps[j] == highs[j] for j in rule) for i in rule}

    def least_level(self, steps_at: Callable[[str, int], int], level: int) -> int:
        """From `level` up, the first whose plan keeps the rules, or can do no more to keep them."""
        names, highs = list(self.ladders), [ladder.high for ladder in self.ladders.values()]

        def keeps(rule: Rule, level: int) -> bool:
            steps = {i: steps_at(names[i], level) for i in rule}
            is_kept = sum(rule[i] * n for i, n in steps.items()) >= 1 - 1e-12
            return is_kept or all(n == highs[i] for i, n in steps.items())

        while True:
            rules = self._rules([steps_at(name, level) for name in names])
            if not (rules := [rule for rule in rules if not keeps(rule, level)]):
                return level
            for rule in rules:
                level = first_true(partial(keeps, rule), level)

    def least_accepted(
        self, plan_at: Callable[[float], Steps], most_cost: Decimal | None = None
    ) -> Steps | None:
        """The plan at about the least factor, from 1 up, that the bound accepts.

        A bound may be slow, so each try is aimed by how far the last fell short.
        """
        close, retries = self._care.close, self._care.retries
        if self.design.method is Method.CONSERVATIVE or len(self.ladders) > _MOST_SEARCHED:
            retries = 100  # these are closed forms
        elif len(self.ladders) > _MOST_REFINED:
            close, retries = 5 * close, 0
        at, stride, low = 0.0, close, None
        while True:
            plan = plan_at(math.exp(at))
            if at > 120 or (most_cost is not None and self.cost(plan) > most_cost):
                return None
            if self.accepts(plan):
                break
            # A bound near 0 says little of how far there is to go.
            step = min(self._shortfall(plan), 1 + at) + stride
            low, at, stride = (at, plan), at + step, 3 * stride
        high, most = (at, plan), len(self._bounds) + retries
        while low and len(self._bounds) < most and high[0] - low[0] > close:
            if self.cost(high[1]) <= self.cost(low[1]) * Decimal(1 + close):
                break
            short, spare = self._shortfall(low[1]), -self._shortfall(high[1])
            at = low[0] + (high[0] - low[0]) * min(max(short / (short + spare + 1e-30), 0.2), 0.8)
            plan = plan_at(math.exp(at))
            low, high = (low, (at, plan)) if self.accepts(plan) else ((at, plan), high)
        return high[1]

    def _shortfall(self, plan: Steps) -> float:
        """About ln of the factor by which the tests are too few."""
        ceiling = self.design.ceiling()
        shown, wanted = (
            max(hazard(max(each, TIE) / ceiling), 1e-60)
            for each in (self.bound(plan), self._aim.required)
        )
        return math.log(shown / wanted) / min(self.design.system.cut_sizes[0], 3)

    def _listed(self, plan: Steps) -> list[int]:
        return [plan[name] for name in self.ladders]

    def _rules(self, steps: Sequence[float], strictness: float = 1.0) -> list[Rule]:
        if len(steps) > _MOST_SEARCHED:
            return []
        depth, places = hazard(self._aim.risk) * strictness, self._places
        sizes = {name: rest + steps[i] * step for name, (i, rest, step) in places.items()}
        found: list[Rule] = []
        for system in self._weak.passing(sizes, depth):
            left = depth - sum(places[name][1] * y for name, y in system.items())
            found.append({places[n][0]: places[n][2] * y / left for n, y in system.items()})
        return found

    @cached_property
    def _weak(self) -> WeakSystems:
        return WeakSystems(self.design, float(complement(self._aim.required)), self._allowance)

    @cached_property
    def _places(self) -> dict[str, tuple[int, float, float]]:
        """Each type's position in a rule, and its ladder's rest and step."""
        ladders = enumerate(self.ladders.items())
        return {name: (i, float(it.rest), float(it.step)) for i, (name, it) in ladders}
