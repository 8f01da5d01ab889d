"""From a system's blocks to independent parts."""

import math
from collections import defaultdict
from collections.abc import Mapping
from decimal import Decimal
from functools import partial

import numpy as np

from relicli.core.counts import Binomial, CountLaw, Hypergeometric, tail_within
from relicli.core.precision import hazard, precise
from relicli.core.search import first_true
from relicli.core.system import life_hazards
from relicli.core.system.components import (
    Data,
    Exposure,
    Known,
    LifeRecord,
    Tested,
    extent,
    rough_missions_each,
)
from relicli.core.system.recursive.fold import Floats
from relicli.core.system.recursive.parts import (
    LEAST_HAZARD,
    InParallel,
    InSeries,
    Mapped,
    OneType,
    Part,
    hazard_of,
    log_chance,
)
from relicli.core.system.structure import Block, flattened, unreliability

# The chance that dealing out the tests of shared types gives some place more failures than it is
# charged with. That share of the risk is given up.
_UNLUCKY_DEAL = Decimal("0.02")
# The place that matters most gets up to so many times the tests of another.
_MOST_WEIGHT = 6
# No life test is credited with less hazard than this, since grids over more decades take long.
_LEAST_IN_MISSION = 1e-15


@precise
def reduced(system: Block, records: Mapping[str, Data]) -> tuple[Part | float, Decimal]:
    """The system as one part, or its hazard if all is known; and the share of the risk left."""
    places: dict[str, list[str]] = defaultdict(list)
    root = _with_own_names(flattened(system), places)
    own = {place: records[name] for name in places for place in places[name]}
    shared = {
        name: data
        for name, data in records.items()
        if not isinstance(data, Known) and len(places.get(name, ())) > 1
    }
    if not shared:
        return _part(root, own), Decimal(1)
    typical = {place: _clean_chance(data) for place, data in own.items()}
    each = _UNLUCKY_DEAL / sum(len(places[name]) for name in shared)
    for name, tested in shared.items():
        weights = _weights(root, typical, places[name])
        for place, weight in zip(places[name], weights, strict=True):
            own[place] = _dealt(tested, weight, sum(weights), each)
    return _part(root, own), 1 - _UNLUCKY_DEAL


def _with_own_names(part: Block | str, places: dict[str, list[str]]) -> Block | str:
    """A name for each place. Copies of a part within one block are one place."""
    if isinstance(part, str):
        places[part].append(f"{len(places[part])} {part}")
        return places[part][-1]
    renamed = {inner: _with_own_names(inner, places) for inner in part.distinct_parts}
    return Block(part.need, tuple(renamed[inner] for inner in part.parts))


def _clean_chance(data: Data) -> float:
    if isinstance(data, Known):
        return float(1 - data.reliability)
    return float(1 / (extent(data) * rough_missions_each(data) + 2))


def _weights(root: Block | str, chances: Mapping[str, float], places: list[str]) -> list[int]:
    """Σ importance/tests is least when the tests go by the root of the importance."""
    gains = [
        max(unreliability(root, {**chances, place: 2 * chances[place]}), 1e-300) for place in places
    ]
    base = unreliability(root, chances)
    gains = [max(gain - base, 1e-9 * gain) for gain in gains]
    return [math.ceil(_MOST_WEIGHT * math.sqrt(gain / max(gains)) * 0.999) for gain in gains]


def _dealt(tested: Tested, weight: int, total: int, risk: Decimal) -> Tested:
    """A place's share of the tests, and the most failures that a random deal is likely to give it.

    The shares of a random deal are independent, and given the record its law is known.
    """
    law: CountLaw
    if not isinstance(tested, Exposure):
        tests = tested.tests * weight // total
        # The law is the same with the two counts exchanged, and this way its terms stay small.
        law = Hypergeometric(tested.failures, tested.tests, tests)
    else:
        law = Binomial(tested.failures, Decimal(weight) / total)
    failures = first_true(lambda k: tail_within(law, k, risk, upper=True), 0, int(law.mean()))
    if not isinstance(tested, Exposure):
        return tested._replace(tests=tests, failures=failures, streak=None)
    return Exposure(tested.missions * weight / total, failures)


def _part(part: Block | str, own: Mapping[str, Data]) -> Part | float:
    if isinstance(part, str):
        data = own[part]
        if isinstance(data, Known):
            return max(hazard(data.reliability), LEAST_HAZARD)
        if isinstance(data, LifeRecord):
            return Mapped(OneType(data.record), partial(_over_mission, data))
        return OneType(data)
    tested: list[tuple[Part, int]] = []
    known: list[float] = []
    for inner, copies in part.distinct_parts.items():
        found = _part(inner, own)
        if isinstance(found, Part):
            tested.append((found, copies))
        else:
            known += [found] * copies
    tested.sort(key=lambda pair: (pair[0].landmarks.clean, pair[1]))
    if part.is_series:
        return _in_series(tested, math.fsum(known))
    return _in_parallel(tested, known) if part.need == 1 else _voting(part.need, tested, known)


def _over_mission(test: LifeRecord, hazards: Floats) -> Floats:
    return np.maximum(life_hazards.over_mission(test, hazards), _LEAST_IN_MISSION)


def _scaled(part: Part, factor: float) -> Part:
    return part if factor == 1 else Mapped(part, lambda hazards: factor * hazards)


def _in_series(tested: list[tuple[Part, int]], known: float) -> Part | float:
    parts: list[Part] = []
    pools: dict[Decimal, list[int]] = defaultdict(list)
    for part, copies in tested:
        if isinstance(part, OneType) and isinstance(part.tested, Exposure):
            pools[part.tested.missions / copies].append(part.failures)
        else:
            parts.append(_scaled(part, copies))
    parts += (OneType(Exposure(time, sum(pool)), len(pool)) for time, pool in pools.items())
    if not parts:
        return known
    whole = InSeries(parts) if parts[1:] else parts[0]
    return Mapped(whole, lambda hazards: hazards + known) if known else whole


def _powered(part: Part, copies: int, log_known: float = 0.0) -> Part:
    if copies == 1 and not log_known:
        return part
    return Mapped(part, lambda hazards: hazard_of(copies * log_chance(hazards) + log_known))


def _in_parallel(tested: list[tuple[Part, int]], known: list[float]) -> Part | float:
    log_known = math.fsum(log_chance(np.array(known)))
    if not tested:
        return max(float(hazard_of(np.array(log_known))), LEAST_HAZARD)
    parts = [_powered(part, copies) for part, copies in tested]
    return _powered(InParallel(parts) if parts[1:] else parts[0], 1, log_known)


def _voting(need: int, tested: list[tuple[Part, int]], known: list[float]) -> Part | float:
    from relicli.core.system.recursive.voting import of_like_parts, of_unlike_parts  # needs SciPy

    if not tested:
        return max(float(of_like_parts(need, 1, known[1:])(np.array(known[:1]))[0]), LEAST_HAZARD)
    parts, copies = zip(*tested, strict=True)
    if len(parts) == 1:
        return Mapped(parts[0], of_like_parts(need, copies[0], known))
    terms, function = of_unlike_parts(need, [part.landmarks.clean for part in parts], copies, known)
    return Mapped(InSeries(list(map(Mapped, parts, terms))), function)
