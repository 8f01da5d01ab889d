"""Unlike units, each on a period of its own.

    success = Σₖ (1/Lₖ) ∫₀^Tₖ Sₖ(x + τ) ∏_{i≠k} (1 − aᵢ(x)) dx

A period of infinity is no planned service; one of 0 is service without pause.
"""

import math
from collections.abc import Sequence
from functools import reduce
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from relicli.core.quadrature import Floats, Mesh
from relicli.core.standby.chances import ByAge, Chances, younger_of
from relicli.core.standby.unit import Unit

# Slopes come from lengthening a period by this share.
_STEP = 1e-7


class _Part(NamedTuple):
    """One or more of the units, as one."""

    by_age: ByAge
    log_all_down: float

    def joined(self, other: "_Part") -> "_Part":
        return _Part(younger_of(self.by_age, other.by_age), self.log_all_down + other.log_all_down)

    @np.errstate(divide="ignore")
    def chances(self, mesh: Mesh) -> Chances:
        success, fails_later = mesh.panels(self.by_age.outcomes).sum(axis=1)
        log_failure = np.logaddexp(self.log_all_down, np.log(fails_later))
        return Chances(float(success), min(0.0, float(log_failure)))


_NO_UNIT = _Part(ByAge(np.ones(1), np.zeros((2, 1, 1))), 0.0)


def fleet_chances(units: Sequence[Unit], periods: Sequence[float]) -> Chances:
    mesh, parts = _parts(units, periods, [1.0])
    return reduce(_Part.joined, (part for (part,) in parts)).chances(mesh)


def log_odds_and_slopes(units: Sequence[Unit], periods: Sequence[float]) -> tuple[float, Floats]:
    """The log odds of failure, and their slope in the logarithm of each period."""
    mesh, parts = _parts(units, periods, [1.0, 1 + _STEP])
    given = [part for part, _ in parts]
    *before, whole = accumulate(given, _Part.joined, initial=_NO_UNIT)
    after = list(accumulate(given[:0:-1], _Part.joined, initial=_NO_UNIT))[::-1]
    odds = whole.chances(mesh).log_odds
    moved = [
        first.joined(longer).joined(last).chances(mesh).log_odds
        for first, (_, longer), last in zip(before, parts, after, strict=True)
    ]
    return odds, (np.array(moved) - odds) / _STEP


def _parts(
    units: Sequence[Unit], periods: Sequence[float], factors: Sequence[float]
) -> tuple[Mesh, list[list[_Part]]]:
    """Each unit on its period times each factor, all on one mesh of ages."""
    ends = [
        unit.cycle_end(period) * np.array(factors)
        for unit, period in zip(units, periods, strict=True)
    ]
    marks = [
        np.append(unit.shared_edges[unit.shared_edges < own[-1]], own)
        for unit, own in zip(units, ends, strict=True)
        if own[-1] < math.inf
    ]
    mesh = Mesh(np.unique(np.concatenate([[0.0], *marks])))
    return mesh, [_on_mesh(unit, own, mesh) for unit, own in zip(units, ends, strict=True)]


def _on_mesh(unit: Unit, ends: Floats, mesh: Mesh) -> list[_Part]:
    if ends[-1] == math.inf:  # it stays failed
        return [_NO_UNIT] * ends.size
    survival, parts = unit.survival(mesh.nodes)[:3], []
    for end, downtime in zip(ends, unit.cycles(ends).downtime, strict=True):
        in_cycle = survival * (mesh.edges[1:, None] <= end)
        uptime = mesh.panels(in_cycle[0]).sum()
        older, length = np.maximum(uptime - mesh.to_nodes(in_cycle[0]), 0.0), uptime + downtime
        by_age = ByAge((downtime + older) / length, in_cycle[1:] / length)
        parts.append(_Part(by_age, math.log(downtime / length) if downtime else -math.inf))
    return parts
