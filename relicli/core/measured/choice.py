"""Which bound is judged: the one that assumes a distribution, or the one that only counts."""

from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from relicli.core.limits import clopper_pearson
from relicli.core.precision import ZERO, complement

ANDERSON_DARLING = "Anderson-Darling"
LEVEL = 0.05  # of the test of a distribution
# In a sample's deviations. Values read more coarsely can hide most of their spread.
COARSEST_STEP = 2.0
# Counts overrule even a distribution that the user named, so they are held to a stricter level.
_COUNT_LEVEL = Decimal("0.01")


class Counted(NamedTuple):
    """Independent values, of which so many failed: Clopper and Pearson's limits."""

    size: int
    failed: int

    @property
    def failing_share(self) -> float:
        return self.failed / self.size

    def lower_bound(self, risk: Decimal) -> Decimal:
        return clopper_pearson(self.size, self.failed, risk)

    def upper_bound(self, risk: Decimal) -> Decimal:
        return complement(clopper_pearson(self.size, self.size - self.failed, risk))


class Paired(NamedTuple):
    """Chances of failing whose sum varies no more than a binomial count of this size.

    Against a distribution, each value has one. Of two samples every pair is tried, and the share
    that fail is a mean over the ways to draw as many separate pairs as the smaller has values.
    """

    size: int
    failing_share: float

    def lower_bound(self, risk: Decimal) -> Decimal:
        from relicli.core.system.conservative import resampled_bound  # spare the start-up

        return resampled_bound(self.size, self.failing_share, risk)

    def upper_bound(self, risk: Decimal) -> Decimal:
        return complement(Paired(self.size, 1 - self.failing_share).lower_bound(risk))


def refutes(seen: Counted | Paired | None, bound: Decimal) -> bool:
    """Whether more has failed than this bound can account for. A few outliers show only here."""
    if seen is None or seen.failing_share <= complement(bound):
        return False
    return seen.upper_bound(_COUNT_LEVEL) < bound


@dataclass(frozen=True)
class SampleBounds:
    """The distribution-free bound, which needs the values, and that under the named `law`."""

    free: Decimal | None
    law: str = ""
    by_law: Decimal | None = None
    named: bool = False  # whether the user vouches for the distribution
    p_value: float | None = None
    refuted: bool = False
    test: str = ANDERSON_DARLING  # that gave the p-value
    step: float = 0.0  # of the gauge, in the sample's deviations

    @property
    def fails_test(self) -> bool:
        return self.p_value is not None and self.p_value < LEVEL

    @property
    def rejected(self) -> bool | None:
        """None if the distribution was not put to a test."""
        return self.refuted or (None if self.p_value is None else self.fails_test)

    @property
    def law_is_dropped(self) -> bool:
        return self.refuted or (self.fails_test and not self.named)

    @property
    def relies_on_law(self) -> bool:
        """Whether there is a distribution, and it stands."""
        return bool(self.law) and not self.law_is_dropped

    @property
    def judged(self) -> Decimal:
        if self.by_law is None:
            return self.free or ZERO
        return min(self.by_law, self.free or ZERO) if self.law_is_dropped else self.by_law

    @property
    def rests_on_law(self) -> bool:
        """Whether the judged bound is the distribution's. A dropped one's is, if it is lower."""
        return self.judged == self.by_law
