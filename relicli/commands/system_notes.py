"""A system for a reader: its tree, and what is assumed of it and of its components."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from decimal import Decimal

from relicli.commands.given_system import GivenSystem
from relicli.commands.phrases import acceleration_notes, independence_note
from relicli.core.precision import complement
from relicli.core.system.components import Exposure, LifeRecord, Tested
from relicli.core.system.own_bounds import risk_of_each
from relicli.core.system.structure import Block
from relicli.inputs.acceleration import Acceleration
from relicli.report.rounding import UP, figure, percent_down

_MOST_NAMED = 4


def named(names: list[str], kind: str) -> str:
    if len(names) > _MOST_NAMED:
        return f"the {len(names)} {kind} components"
    return f"{', '.join(names[:-1])} and {names[-1]}" if names[1:] else names[0]


def tree(
    part: Block | str, copies: int = 1, lead: str = "", branch: str = ""
) -> Iterator[tuple[str, str | None]]:
    """Each line's text, and the component that it stands for."""
    times = f" x{copies}" if copies > 1 else ""
    if isinstance(part, str):
        yield f"{lead}{branch}{part}{times}", part
        return
    kind = "series" if part.is_series else "parallel"
    if part.is_voting:
        kind = f"{part.need} of {len(part.parts)}"
    yield f"{lead}{branch}{kind}{times}", None
    lead += {"": "", "├─ ": "│  ", "└─ ": "   "}[branch]
    for number, (inner, count) in enumerate(part.distinct_parts.items(), 1):
        yield from tree(inner, count, lead, "└─ " if number == len(part.distinct_parts) else "├─ ")


def component_notes(system: GivenSystem, risk: Decimal) -> Iterator[str]:
    evidence, own = system.evidence, system.own_bounds
    if len(own) + bool(evidence.tested) > 1:
        each = percent_down(complement(risk_of_each(evidence, own, risk)))
        has = "have their own bounds" if len(own) > 1 else "has its own bound"
        rest = ", and the counted components have one together" if evidence.tested else ""
        yield f"The risk is shared: {named(list(own), 'sampled')} {has} at {each} confidence{rest}."
    if approximate := [name for name, part in own.items() if not part.guaranteed]:
        yield f"The confidence is approximate for the data of {named(approximate, 'sampled')}."
    if evidence.system.cut_sizes[1] > 1:
        yield independence_note(evidence.common_cause)
        if system.mission:
            yield "Assumes that nothing is repaired during the mission."
    elif not system.is_one_item:
        yield "Assumes that the components fail independently."
    yield from _distributions(system)
    yield from _accelerations(system)
    if system.known:
        yield (
            f"Takes the figures for {named(system.known, 'known')} as exact: "
            "no test checks them, and no confidence covers them."
        )


def _distributions(system: GivenSystem) -> Iterator[str]:
    tested = system.evidence.tested
    lives = {name: _life(data) for name, data in tested.items()}
    lives |= {name: part.assumption for name, part in system.own_bounds.items()}
    if assumed := {name: life for name, life in lives.items() if life}:
        timed = [data for data in tested.values() if isinstance(data, LifeRecord)]
        given = sorted({"sigma" if data.sigma else "shape" for data in timed})
        unchecked = f" The tests do not check the {' or the '.join(given)}." if given else ""
        yield f"Assumes {_for_each(assumed, system)}.{unchecked}"


def _life(data: Tested) -> str:
    if not isinstance(data, LifeRecord):
        return "a constant failure rate" if isinstance(data, Exposure) else ""
    if data.sigma:
        return f"a lognormal life of sigma {figure(data.sigma)}"
    return f"a Weibull life of shape {figure(data.shape or 1)}"


def _accelerations(system: GivenSystem) -> Iterator[str]:
    first, *others = (origin.acceleration for origin in system.origins.values())
    rates = [origin.rate for origin in system.origins.values() if origin.rate]
    if not rates and all(other == first for other in others):
        yield from acceleration_notes(first)
        return
    factors = {}
    for name, (_, acceleration, _, rate) in system.origins.items():
        if acceleration != Acceleration():
            in_use = f" ({system.clock.rate(rate, UP, 5)} in use)" if rate else ""
            factors[name] = figure(acceleration.factor) + in_use
    if factors:
        yield (
            f"Assumes an acceleration factor of {_for_each(factors, system)}, for every way of "
            "failing. No test checks such a factor."
        )


def _for_each(said: Mapping[str, str], system: GivenSystem) -> str:
    """What is said of each component, with those of which the same is said put together."""
    names: dict[str, list[str]] = defaultdict(list)
    for name, text in said.items():
        names[text].append(name)
    if len(names) == 1 and len(said) == len(system.origins):
        return next(iter(names))
    if len(names) > 2 * _MOST_NAMED:
        return f"{next(iter(names))} for {next(iter(said))}, and so on as each component gives it"
    return "; ".join(f"{text} for {named(own, 'other')}" for text, own in names.items())
