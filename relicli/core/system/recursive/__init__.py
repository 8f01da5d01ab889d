"""Buehler's bound for a system of any size, computed block by block. The method is our own.

Outcomes are ranked by a score that is built up as the system is. Each part bounds the chance of its
score given its true hazard (`parts`), and those tables are folded together (`fold`). The bound is a
hazard at which the whole system's table gives the score that was seen a chance under the risk.
Every rounding raises that chance, so the grids may depend on the data; the score may not.
"""

import math
from collections.abc import Mapping
from decimal import Decimal
from functools import lru_cache

import numpy as np

from relicli.core.precision import ZERO, hazard, precise, short_of_one
from relicli.core.system.components import Data, own_bound
from relicli.core.system.recursive.fold import Table, Tables
from relicli.core.system.recursive.parts import Mapped, OneType, Part, TableRange
from relicli.core.system.recursive.reduction import reduced
from relicli.core.system.structure import Block

# One grid serves every risk down to this, so a plot costs little more than its least risk.
_USUAL_RISK = 0.009
# Covers the floats' errors in a table's chances.
_CHANCE_SLACK = 1e-7
# A system of more components than this gets coarser grids, to stay quick.
_FINEST = 24
# Past this hazard the bound is 0.
_HOPELESS = 400.0


@precise
def recursive_bound(system: Block, records: Mapping[str, Data], risk: Decimal) -> Decimal:
    # Hazards of 0 and of infinity are in order, and come from logarithms of 0 and overflows.
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        whole, share = _reduced(system, tuple(records.items()))
        found = _most_hazard(whole, risk * share) if isinstance(whole, Part) else whole
    return short_of_one((-Decimal(found * (1 + 1e-10))).exp()) if found < _HOPELESS else ZERO


@lru_cache(maxsize=8)
def _reduced(system: Block, records: tuple[tuple[str, Data], ...]) -> tuple[Part | float, Decimal]:
    return reduced(system, dict(records))


def _most_hazard(part: Part, risk: Decimal) -> float:
    if isinstance(part, Mapped):
        return float(part.hazards(np.array([_most_hazard(part.inner, risk)]))[0])
    if isinstance(part, OneType):
        reliability = own_bound(part.tested, risk)
        return hazard(reliability) if reliability else math.inf
    if part.landmarks.seen == math.inf:
        return math.inf
    served = _USUAL_RISK
    while served > risk:
        served /= 100
    seen, level = part.landmarks.seen, part.landmarks.seen * (2 - math.log(served))
    while True:
        found = _first_under(_tables(part, level, served)(float(risk)), seen, level, float(risk))
        if found < math.inf or level > _HOPELESS:
            return found
        level = max(30 * level, level**0.8)


@lru_cache(maxsize=16)
def _tables(part: Part, level: float, risk: float) -> Tables:
    fineness = min(1.0, (_FINEST / part.size) ** 0.3)
    return part.tables(TableRange(level, part.landmarks.seen, risk / 2, fineness, one_score=True))


def _first_under(table: Table, seen: float, most: float, risk: float) -> float:
    """A level up to `most` at which the chance is under `risk`, about the first; or infinity."""
    low, high = min(most, _HOPELESS) * 1e-30, min(most, _HOPELESS)
    found = math.inf
    for _ in range(3):
        levels = np.geomspace(low, high, 300)
        under = table(levels, np.array([seen]))[:, 0] < risk * (1 - _CHANCE_SLACK)
        if not under.any():
            break
        first = int(under.argmax())
        low, high = levels[max(first - 1, 0)], levels[first]
        found = float(high)
    return found
