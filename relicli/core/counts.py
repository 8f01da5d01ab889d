"""The distributions of a number of failures, and their tails, for counts of any size.

One term is computed in Decimal and its neighbours follow by ratios: in floats where speed
matters, in Decimal where a tie has to be settled.
"""

import math
from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple, TypeVar

from relicli.core.precision import ONE, TIE, ZERO, precise, settle

_Number = TypeVar("_Number", float, Decimal)

# Up to here a binomial coefficient is quicker to multiply out than to take from Stirling's series.
_SMALL = 200
# B₂ₖ/(2k(2k − 1)): with these terms the series is good to 1e-52 from 1,000 on.
_STIRLING = (
    (1, 12), (-1, 360), (1, 1260), (-1, 1680), (1, 1188), (-691, 360360), (1, 156), (-3617, 122400),
)  # fmt: skip
_LN_ROOT_TWO_PI = Decimal("0.91893853320467274178032973640561763986139747363778341281715154")
# A tail summed in floats is trusted to this share of itself.
FLOAT_ERROR = Decimal("1e-11")


@lru_cache(maxsize=256)
def _ln_factorial(n: int) -> Decimal:
    if n < 1000:
        return (+Decimal(math.factorial(n))).ln()
    x = Decimal(n)
    series = sum(top / (bottom * x ** (2 * k + 1)) for k, (top, bottom) in enumerate(_STIRLING))
    return (x + Decimal("0.5")) * x.ln() - x + _LN_ROOT_TWO_PI + series


@lru_cache(maxsize=256)  # a search for a bound asks for the same one at every step
def _choose(n: int, k: int) -> Decimal:
    if min(k, n - k) <= _SMALL:
        return +Decimal(math.comb(n, k))
    return (_ln_factorial(n) - _ln_factorial(k) - _ln_factorial(n - k)).exp()


class Binomial(NamedTuple):
    """Failures among `tests` independent tests that each fail with probability `chance`."""

    tests: int
    chance: Decimal

    def support(self) -> tuple[int, float]:
        return (self.tests if self.chance == 1 else 0), (self.tests if self.chance else 0)

    def mean(self) -> Decimal:
        return self.tests * self.chance

    def mass(self, k: int) -> Decimal:
        return _choose(self.tests, k) * self.chance**k * (1 - self.chance) ** (self.tests - k)

    def odds(self) -> Decimal:
        return self.chance / (1 - self.chance)

    def step(self, k: int) -> tuple[int, int]:
        """mass(k + 1)/mass(k) is this fraction times the odds."""
        return self.tests - k, k + 1


class Poisson(NamedTuple):
    """Failures at a constant rate, where `expected` of them are expected."""

    expected: Decimal

    def support(self) -> tuple[int, float]:
        return 0, (math.inf if self.expected else 0)

    def mean(self) -> Decimal:
        return self.expected

    def mass(self, k: int) -> Decimal:
        return self.expected**k * (-self.expected - _ln_factorial(k)).exp()

    def odds(self) -> Decimal:
        return self.expected

    def step(self, k: int) -> tuple[int, int]:
        return 1, k + 1


class Hypergeometric(NamedTuple):
    """Bad items among `tests` drawn from a lot that holds `bad` of them."""

    tests: int
    lot: int
    bad: int

    def support(self) -> tuple[int, float]:
        return max(0, self.tests + self.bad - self.lot), min(self.tests, self.bad)

    def mean(self) -> Decimal:
        return Decimal(self.tests * self.bad) / self.lot

    def mass(self, k: int) -> Decimal:
        ways = _choose(self.bad, k) * _choose(self.lot - self.bad, self.tests - k)
        return ways / _choose(self.lot, self.tests)

    def odds(self) -> Decimal:
        return ONE

    def step(self, k: int) -> tuple[int, int]:
        good = self.lot - self.bad
        return (self.bad - k) * (self.tests - k), (k + 1) * (good - self.tests + k + 1)


CountLaw = Binomial | Poisson | Hypergeometric


def _terms(
    law: CountLaw, start: int, upward: bool, odds: _Number, smallest: _Number
) -> Iterator[_Number]:
    """The masses beyond `start` as shares of its own, until they fall under `smallest`."""
    first, last = law.support()
    k, term = start, type(odds)(1)
    while (k < last if upward else k > first) and term > smallest:
        top, bottom = law.step(k if upward else k - 1)
        term = term * odds * top / bottom if upward else term * bottom / (odds * top)
        k += 1 if upward else -1
        yield term


@precise
def tails(law: CountLaw, failures: int, *, exact: bool = False) -> tuple[Decimal, Decimal]:
    """P(at most `failures`) and P(more), to 12 digits or, if `exact`, to 45."""
    first, last = law.support()
    if failures < first:
        return ZERO, ONE
    if failures >= last:
        return ONE, ZERO
    # Sum the tail that leads away from the mean: its terms shrink, and the other is its complement.
    upward = failures + 1 > law.mean() and failures > first
    start = failures + upward
    if exact:
        rest = sum(_terms(law, start, upward, law.odds(), TIE * Decimal("1e-10")), ZERO)
    else:
        rest = Decimal(sum(_terms(law, start, upward, float(law.odds()), 1e-18)))
    tail = law.mass(start) * (1 + rest)
    return (1 - tail, tail) if upward else (tail, 1 - tail)


@precise
def tail_within(law: CountLaw, failures: int, risk: Decimal, *, upper: bool = False) -> bool:
    """Whether P(at most `failures`), or P(more) if `upper`, is at most `risk`. Ties count."""
    tail = tails(law, failures)[upper]
    if abs(tail - risk) <= FLOAT_ERROR * risk:
        tail = settle(tails(law, failures, exact=True)[upper])
    return tail <= risk


@precise
def masses(law: Binomial | Poisson, smallest: float) -> tuple[int, list[float]]:
    """The masses worth keeping, down to `smallest` times the central one, and the first's count."""
    centre, odds = int(law.mean()), float(law.odds())
    below = list(_terms(law, centre, False, odds, smallest))
    above = _terms(law, centre, True, odds, smallest)
    peak = float(law.mass(centre))
    return centre - len(below), [peak * share for share in (*reversed(below), 1.0, *above)]
