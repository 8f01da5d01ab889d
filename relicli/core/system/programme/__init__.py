"""The cheapest tests that show a system's reliability, if none of them fails.

The weak systems give rules that any plan must keep, and so a floor on the cost. The cheapest plan
that keeps them is put to the bound itself. Where that is too loose to accept it, the rules are made
stricter until it does, and the plan is then enough, but perhaps not the cheapest.
"""

import math
from collections.abc import Callable, Container, Mapping, Sequence
from decimal import Decimal
from functools import partial
from itertools import chain
from typing import NamedTuple

from relicli.core.precision import ONE, ZERO, precise, settle
from relicli.core.system.choice import choose_method
from relicli.core.system.components import Effort, missions_each, rough_missions_each
from relicli.core.system.evidence import Evidence
from relicli.core.system.programme.ladder import Ladder, Steps
from relicli.core.system.programme.part_search import Aim, Care, PartSearch
from relicli.core.system.structure import Block

# So many types are searched together where known figures make every link depend on the others.
_MOST_COUPLED = 24
# The work that is allowed grows with the types, between these sizes.
_FEWEST_PAID_FOR, _MOST_PAID_FOR = 20, 100
# Where the bound refuses a plan, a level one is tried first if it costs up to so many times that.
_WORTH_A_TRY = Decimal("1.4")


class Programme(NamedTuple):
    """`extents` are all that each tested type will then have had, and `cost` is what that adds."""

    extents: dict[str, Decimal]
    cost: Decimal
    floor: Decimal  # no plan that costs less can show the target, by any valid method
    lower_bound: Decimal


class NoProgramme(NamedTuple):
    """The limits of these types allow no plan. If there are none, the known figures do not."""

    binding: tuple[str, ...]


class ProgrammeSearch:
    """For a design with no failure, and known figures that allow more than is required."""

    @precise
    def __init__(
        self, design: Evidence, aim: Aim, care: Care, running_steps: Mapping[str, Decimal]
    ) -> None:
        """Tests come whole, and running times in these steps, as shares of a mission."""
        ladders = {
            name: Ladder.of(
                tested, design.efforts.get(name, Effort()), running_steps.get(name, ONE)
            )
            for name, tested in design.tested.items()
        }
        least = {name: ladder.passed(ladder.low) for name, ladder in ladders.items()}
        design = design._replace(records={**design.records, **least})
        paid_for = min(max(len(ladders), _FEWEST_PAID_FOR), _MOST_PAID_FOR)
        care = care._replace(work=care.work * paid_for / len(ladders))
        self._whole = PartSearch(design, ladders, aim, care)
        self._parts = [self._whole]
        self._fewest: dict[object, int] = {}
        factor, groups = _groups(design)
        if groups[1:]:
            method = aim.method or choose_method(design.system, design.records, None)
            each = Aim(settle(aim.required / factor), aim.risk, method)
            self._parts = [PartSearch(design.of(group), ladders, each, care) for group in groups]

    @precise
    def cheapest(self) -> Programme | NoProgramme:
        """The bound accepts the plan. It is the cheapest of all if it costs only its `floor`."""
        plan, floor, short = Steps(), ZERO, set[str]()
        for part in self._parts:
            found, least = _cheapest_of(part) if len(part.ladders) > 1 else self._fewest_of(part)
            plan |= found or {}
            floor += least
            if not found:
                short |= part.held_back() or part.ladders.keys()
        if short:
            return self._none(short)
        if self._whole.accepts(plan):
            return self._programme(plan, floor)
        found = _accepted(self._whole, self._parts, partial(self._raised, plan))
        return self._programme(found, floor) if found else self._none(self._whole.ladders)

    @precise
    def equal(self) -> Programme | None:
        """The same tests of every type, or missions of running time, as far as the limits allow."""
        plan = _level_plan(self._whole, self._parts, dict.fromkeys(self._whole.ladders, ONE))
        return self._programme(plan, ZERO) if plan else None

    def _raised(self, plan: Steps, factor: float) -> Steps:
        """For parts that are each enough, in a whole that is not.

        The part that holds the known figures takes room from all the others, so the less it costs
        beside them, the further it is raised.
        """
        found = dict(plan)
        for part in self._parts if factor > 1 else ():
            if part.design.known:
                others = self._whole.cost(plan) / part.cost({n: plan[n] + 1 for n in part.ladders})
                times = 1 + (factor - 1) * max(1, math.sqrt(others))
                more = {
                    n: it.within_limits(round(plan[n] * times)) for n, it in part.ladders.items()
                }
            else:
                more = part.by_rules(factor)[0]
            found |= {name: max(plan[name], steps) for name, steps in more.items()}
        return found

    def _fewest_of(self, part: PartSearch) -> tuple[Steps | None, Decimal]:
        """`_cheapest_of` a part with one tested type. A long chain has many that are alike."""
        ((name, ladder),), system = part.ladders.items(), part.design.system
        is_flat = set(system.parts) == {name}
        kind = (system.need, len(system.parts), ladder.passed(1), ladder.step) if is_flat else name
        if kind not in self._fewest:
            self._fewest[kind] = part.fewest()
        plan = {name: max(ladder.low, self._fewest[kind])}
        return plan if plan[name] <= ladder.high else None, part.cost(plan)

    def _programme(self, plan: Steps, floor: Decimal) -> Programme:
        whole = self._whole
        extents = {name: ladder.extent(plan[name]) for name, ladder in whole.ladders.items()}
        return Programme(extents, settle(whole.cost(plan)), settle(floor), whole.bound(plan))

    def _none(self, short: Container[str]) -> NoProgramme:
        ladders = self._whole.ladders
        return NoProgramme(tuple(n for n in ladders if n in short and ladders[n].is_limited))


def _groups(design: Evidence) -> tuple[Decimal, list[Block]]:
    """The reliability of the wholly known links, and the others in groups that share no type.

    The weakest system has all its faults in one link of a chain, so each must show the target
    alone, and that is enough. Only a known figure or a lognormal life within a link undoes this.
    """
    if len(design.tested) == 1 or design.common_cause:
        return ONE, [design.system]
    factor, links = design.links()
    linear = {name for name, tested in design.tested.items() if missions_each(tested)}
    if len(design.tested) <= _MOST_COUPLED and any(link.uses.keys() - linear for link in links):
        return ONE, [design.system]
    group_of: dict[str | None, list[Block]] = {}  # by each type, with None for all that couple

    def keys(link: Block) -> list[str | None]:
        return [name if name in linear else None for name in link.uses]

    for link in links:
        met = {id(group_of[key]): group_of[key] for key in keys(link) if key in group_of}
        largest, *others = sorted([*met.values(), [link]], key=len, reverse=True)
        for moved in chain([link], *others):
            group_of |= dict.fromkeys(keys(moved), largest)
        largest += chain(*others)
    groups = {id(group): group for group in group_of.values()}.values()
    return factor, [Block.series(group) if group[1:] else group[0] for group in groups]


def _cheapest_of(part: PartSearch) -> tuple[Steps | None, Decimal]:
    """Its plan, if the limits allow one, and the floor on its cost."""
    if part.held_back():
        return None, ZERO
    return _accepted(part, [part], lambda factor: part.by_rules(factor)[0]), part.by_rules()[1]


def _accepted(
    search: PartSearch, parts: Sequence[PartSearch], plan_at: Callable[[float], Steps]
) -> Steps | None:
    """One of these plans, or the same missions in each place if that is as cheap.

    Some bounds go by the least tested place, and give no credit to the others.
    """
    weights = {
        name: search.design.system.uses[name] / rough_missions_each(tested)
        for name, tested in search.design.tested.items()
    }
    level_plan = partial(_level_plan, search, parts, weights)
    first = plan_at(1)
    level = level_plan(search.cost(first) * (1 if search.accepts(first) else _WORTH_A_TRY))
    found = search.least_accepted(plan_at, search.cost(level) if level else None)
    level = level or level_plan(search.cost(found) if found else None)
    return min(filter(None, (level, found)), key=search.cost, default=None)


def _level_plan(
    search: PartSearch,
    parts: Sequence[PartSearch],
    weights: Mapping[str, Decimal],
    most_cost: Decimal | None = None,
) -> Steps | None:
    """About the least plan that is accepted with extents in these proportions."""
    ladders = search.ladders
    unit = min(ladder.step / weights[name] for name, ladder in ladders.items())

    def steps_at(name: str, level: int) -> int:
        return ladders[name].reaching(level * unit * weights[name])

    def plan_at(factor: float) -> Steps:
        level = least if factor == 1 else math.ceil(least * factor)
        return {name: steps_at(name, level) for name in ladders}

    least = 1
    for part in parts:
        least = part.least_level(steps_at, least)
    return search.least_accepted(plan_at, most_cost)
