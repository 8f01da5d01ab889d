"""What becomes of a call, and the rule for who takes it.

The K youngest working units take it. Go through the working units from the youngest: the call
succeeds at the K-th if all so far last the mission. It fails at the first that does not last, or
if the units run out. Each sum below has one term for each of these ways, so none cancels.
"""

import math
from collections.abc import Iterable
from decimal import Decimal
from functools import reduce
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray
from scipy.special import bdtrc, gammaln, xlogy

from relicli.core.counting import count_chances
from relicli.core.precision import ONE, WIDE, ZERO, complement, float_up, from_both_sides
from relicli.core.quadrature import Floats

_TINY, _LEAST_LOG = 1e-300, -1e7


class Chances(NamedTuple):
    """Success and failure, each computed directly. The logarithm keeps a tiny failure above 0."""

    success: float
    log_failure: float
    # The failure again, where it is a sum of typed figures and may tie with a requirement.
    exact: Decimal | None = None

    @classmethod
    def of(cls, success: float, failure: float) -> Self:
        return cls(
            min(float(success), 1.0), math.log(min(failure, 1.0)) if failure > 0 else -math.inf
        )

    @property
    def failure(self) -> float:
        if self.exact is not None:
            return float_up(self.exact)
        return max(math.exp(self.log_failure), _TINY) if self.log_failure > -math.inf else 0.0

    @property
    def log_odds(self) -> float:
        return max(self.log_failure, _LEAST_LOG) - math.log(max(self.success, _TINY))

    @property
    def reliability(self) -> Decimal:
        """The success, with the digits of whichever side has them."""
        if self.exact is not None:
            return complement(self.exact)
        return from_both_sides(self.success, self.failure)

    @property
    def pfd(self) -> float:
        """The failure, in the same way."""
        return self.failure if self.failure < 0.5 else float_up(complement(self.reliability))


NO_CHANCE = Chances(0.0, 0.0)


def known_failure(pfd: Decimal) -> Chances:
    return Chances.of(float(complement(pfd)), float(pfd))._replace(exact=pfd)


def in_series(parts: Iterable[Chances]) -> Chances:
    """The sum of their failures is never too low, whatever the parts have in common."""
    pfds = (Decimal(part.pfd) if part.exact is None else part.exact for part in parts)
    return known_failure(min(reduce(WIDE.add, pfds, ZERO), ONE))


def log_odds(success: Floats, log_failure: Floats) -> Floats:
    """ln(failure/success): what the searches minimise, since it has digits at both ends."""
    return np.asarray(np.maximum(log_failure, _LEAST_LOG) - np.log(np.maximum(success, _TINY)))


class ByAge(NamedTuple):
    """A unit at each age x."""

    not_younger: Floats  # the chance that it is not working at an age under x
    # Two rows: the densities of working at x and then lasting the mission, and of failing in it.
    outcomes: Floats


def younger_of(first: ByAge, second: ByAge) -> ByAge:
    """Two independent units as one, whose age is that of the younger that works."""
    return ByAge(
        first.not_younger * second.not_younger,
        first.outcomes * second.not_younger + second.outcomes * first.not_younger,
    )


def call_among(
    ages: Floats, lasting: Floats, failing: Floats, down: Floats, need: int
) -> tuple[Floats, Floats]:
    """Success and failure at each time, for independent units that each have a few possible ages.

    `ages` is by unit, possibility and time, and so are the chances to be working at that age and
    then to last or to fail. `down` is by unit and time.
    """
    count, kinds, times = ages.shape
    ranks = ages.reshape(-1, times).argsort(axis=0).argsort(axis=0)
    # Each unit (first axis) as it is seen from each possible age of any unit (second axis).
    own_ranks, working = ranks.reshape(ages.shape), lasting + failing
    not_younger, younger = down[:, None], np.zeros(1)
    for kind in range(kinds):
        is_older = own_ranks[:, None, kind] > ranks
        not_younger = not_younger + working[:, None, kind] * is_older
        if need > 1:
            younger = younger + lasting[:, None, kind] * ~is_older
    is_own = (np.arange(count)[:, None] == np.arange(count * kinds) // kinds)[..., None]
    before, _ = count_chances(
        np.where(is_own, 1.0, not_younger), np.where(is_own, 0.0, younger), need
    )
    success = (lasting.reshape(-1, times) * before[-1]).sum(axis=0)
    fails_later = (failing.reshape(-1, times) * before.sum(axis=0)).sum(axis=0)
    too_few, _ = count_chances(down, lasting.sum(axis=1), need)
    return success, fails_later + too_few.sum(axis=0)


def like_log_count(out: Floats, counted: Floats, count: int, k: int | NDArray[np.int_]) -> Floats:
    """The logarithm of that chance, for so many like units."""
    ways = gammaln(count + 1) - gammaln(k + 1) - gammaln(count - k + 1)
    return np.asarray(ways + xlogy(k, counted) + xlogy(count - k, out))


def like_fewer(out: Floats, counted: Floats, count: int, most: int) -> Floats:
    """Its sum over each k under `most`."""
    either = np.clip(out + counted, _TINY, 1.0)
    return np.asarray(either**count * bdtrc(count - most, count, np.minimum(out / either, 1.0)))
