"""The lower confidence bound on success, where some distributions were fitted to samples.

It is the quantile of the success under the samples' conditional distributions, which `core.life`
gives.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from relicli.core.laws import Law
from relicli.core.life.conditional import ConditionalLaw
from relicli.core.life.draws import LawDraws
from relicli.core.life.grid import LawGrid
from relicli.core.refusal import Refusal
from relicli.core.standby.chances import NO_CHANCE, Chances
from relicli.core.standby.unit import Unit

_TINY = 1e-300


class SuccessBound:
    """The caller computes the chances with each of `cases` in place of the units."""

    def __init__(
        self,
        units: Sequence[Unit],
        samples: Mapping[Law, ConditionalLaw],
        risk: float,
        *,
        is_smooth: bool = True,
    ) -> None:
        """`samples` is by fitted distribution: units with the same one rise and fall together.

        A grid serves for a smooth figure of one fitted life. Any other takes draws.
        """
        self._laws: LawGrid | LawDraws
        if is_smooth and len(samples) == 1 and not any(u.detection in samples for u in units):
            self._laws = LawGrid(next(iter(samples.values())), risk)
            trials: Sequence[Sequence[Law]] = [(law,) for law in self._laws.laws]
        else:
            self._laws = LawDraws(list(samples.values()), risk)
            trials = self._laws.laws
        swaps = (dict(zip(samples, laws, strict=True)) for laws in trials)
        self.cases = [[_with_laws(unit, swap) for unit in units] for swap in swaps]

    def of(self, estimate: Chances, chances: Iterable[Chances]) -> Chances:
        """From the chances in each of the cases. It is never above the estimate."""
        try:
            log_hazard = self._laws.upper_limit([_log_hazard(each) for each in chances])
        except Refusal:  # the data allow a distribution that cannot be integrated
            return NO_CHANCE
        hazard = math.exp(min(log_hazard, 700.0))
        bound = Chances.of(math.exp(-hazard), -math.expm1(-hazard))
        return max(bound, estimate, key=lambda each: each.log_odds)


def _with_laws(unit: Unit, swap: Mapping[Law, Law]) -> Unit:
    if unit.life not in swap and unit.detection not in swap:
        return unit
    detection = unit.detection and swap.get(unit.detection, unit.detection)
    return replace(unit, life=swap.get(unit.life, unit.life), detection=detection)


def _log_hazard(chances: Chances) -> float:
    """ln(−ln success), which is close to linear in the logarithm of the scale at both ends."""
    if chances.success < 0.5:
        return math.log(-math.log(max(chances.success, _TINY)))
    return math.log(max(-math.log1p(-min(chances.failure, 0.5)), _TINY))
