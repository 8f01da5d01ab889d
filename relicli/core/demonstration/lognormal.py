"""A reliability over a mission as the value to show, for a lognormal life of known sigma."""

from decimal import Decimal
from typing import NamedTuple

from relicli.core.demonstration.fixed import PassFail
from relicli.core.demonstration.life import with_hazard
from relicli.core.normal import normal_score, normal_share
from relicli.core.precision import precise

# Normal scores are floats. Moving each by this much against the equipment outweighs their error.
_MARGIN = 1e-13


class LognormalLife(NamedTuple):
    """A unit fails a test of length t with Φ(Φ⁻¹(1 − R) + ln(t/mission)/σ)."""

    sigma: Decimal
    mission: Decimal

    def _shift(self, test_time: Decimal) -> float:
        return float((test_time / self.mission).ln() / self.sigma) - _MARGIN

    @precise
    def surviving(self, value: Decimal, test_time: Decimal) -> PassFail:
        return with_hazard(-normal_share(normal_score(value) - self._shift(test_time)).ln())

    @precise
    def value_at(self, survival: Decimal, test_time: Decimal) -> Decimal:
        if survival < Decimal("1e-300") or survival == 1:  # no shift moves an infinite score
            return survival
        return normal_share(normal_score(survival) + self._shift(test_time))

    @precise
    def time_for(self, value: Decimal, survival: Decimal) -> Decimal:
        shift = normal_score(value) - normal_score(survival) + 2 * _MARGIN
        return self.mission * (self.sigma * Decimal(shift)).exp()
