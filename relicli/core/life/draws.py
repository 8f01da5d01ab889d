"""The confidence limit of any figure that rests on fitted distributions, from seeded draws of them.

It is slower than `LawGrid` and more cautious, but the figure need not be smooth or monotone, and
may rest on several independent samples.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import bdtr

from relicli.core.laws import Weibull
from relicli.core.life.conditional import ConditionalLaw
from relicli.core.life.fit import weibull_with
from relicli.core.refusal import Refusal

LEAST_RISK = 0.001
# So many draws are expected beyond the limit, if that takes no more than the most.
_BEYOND, _MOST = 40, 4000
# The chance that the draws put the limit on the wrong side of the true quantile.
_UNLUCKY = 0.05
_LEAST_SHAPE = 0.1  # below it, a distribution is too widely spread to integrate over


class LawDraws:
    """The caller computes a figure for each entry of `laws`, which has a Weibull for each sample.

    If a sample has two densities of the shape, there is a set of draws under the first densities
    and one under the last, and the limit is the worse.
    """

    def __init__(self, samples: Sequence[ConditionalLaw], risk: float) -> None:
        if risk < LEAST_RISK:
            raise Refusal(
                "confidence",
                f"this bound is simulated, which serves up to {1 - LEAST_RISK:.1%} confidence; "
                "ask for less, or give distributions in place of the data",
            )
        size, random = min(_MOST, math.ceil(_BEYOND / min(risk, 0.2))), np.random.default_rng(0)
        # The limit is the figure of this rank from the top. Draws that were left out rank first.
        self._size, self._rank = size, int((bdtr(np.arange(size), size, risk) <= _UNLUCKY).sum())
        self.laws: list[tuple[Weibull, ...]] = []
        self._ends = []
        for density in (0, -1)[: max(len(sample.weights) for sample in samples)]:
            drawn = zip(*(_draws(each, density, size, random) for each in samples), strict=True)
            self.laws += (laws for laws in drawn if min(law.shape for law in laws) > _LEAST_SHAPE)
            self._ends.append(len(self.laws))

    def upper_limit(self, values: ArrayLike) -> float:
        sets = np.split(np.asarray(values, dtype=float), self._ends[:-1])
        ranks = [self._rank - (self._size - each.size) for each in sets]
        if min(ranks) <= 0:
            return math.inf
        return max(float(np.sort(each)[-rank]) for each, rank in zip(sets, ranks, strict=True))


def _draws(
    sample: ConditionalLaw, density: int, size: int, random: np.random.Generator
) -> Iterator[Weibull]:
    chosen = random.choice(sample.shapes.size, size, p=sample.weights[density])
    log_hazards = sample.log_hazards_at(np.log(random.gamma(sample.gamma_shape, size=size)), chosen)
    for shape, log_hazard in zip(sample.shapes[chosen].tolist(), log_hazards.tolist(), strict=True):
        yield weibull_with(sample.longest, log_hazard, shape)
