"""Trading units against test time, for a life whose distribution is known but for its scale."""

import math
from decimal import Decimal
from typing import NamedTuple, Protocol

from relicli.core.demonstration.fixed import MAX_FAILURES, Goal, PassFail, Plan
from relicli.core.limits import clopper_pearson
from relicli.core.normal import normal_score, normal_share
from relicli.core.precision import precise
from relicli.core.refusal import Refusal
from relicli.core.search import first_true

# Outside these hazards a unit's chance of passing is 0 or 1 to more digits than an input may have.
_LEAST_HAZARD, _MOST_HAZARD = Decimal("1e-31"), Decimal(70)
# Normal scores are floats. Moving each by this much against the equipment outweighs their error.
_MARGIN = 1e-13


class Life(Protocol):
    """Ties a value to be shown to the chance of surviving a test: any two of the three fix it."""

    def surviving(self, value: Decimal, test_time: Decimal) -> PassFail: ...

    def value_at(self, survival: Decimal, test_time: Decimal) -> Decimal: ...

    def time_for(self, value: Decimal, survival: Decimal) -> Decimal: ...


class WeibullLife(NamedTuple):
    """The value is the reliability R over the mission: a unit survives with R^((t/mission)^k)."""

    shape: Decimal
    mission: Decimal

    def _missions(self, test_time: Decimal) -> Decimal:
        """How many missions' hazard one test holds."""
        missions = (test_time / self.mission) ** self.shape
        if abs(missions.adjusted()) > 30:
            raise Refusal(
                "shape",
                "test time and mission are too far apart at this shape: their hazards differ by "
                "a factor of over 1e30; check the shape and the units",
            )
        return missions

    @precise
    def surviving(self, value: Decimal, test_time: Decimal) -> PassFail:
        return _with_hazard(-value.ln() * self._missions(test_time))

    @precise
    def value_at(self, survival: Decimal, test_time: Decimal) -> Decimal:
        return survival ** (1 / self._missions(test_time))

    @precise
    def time_for(self, value: Decimal, survival: Decimal) -> Decimal:
        return self.mission * (survival.ln() / value.ln()) ** (1 / self.shape)


class LognormalLife(NamedTuple):
    """The value is the reliability R: a unit fails with Φ(Φ⁻¹(1 − R) + ln(t/mission)/σ)."""

    sigma: Decimal
    mission: Decimal

    def _shift(self, test_time: Decimal) -> float:
        return float((test_time / self.mission).ln() / self.sigma) - _MARGIN

    @precise
    def surviving(self, value: Decimal, test_time: Decimal) -> PassFail:
        return _with_hazard(-normal_share(normal_score(value) - self._shift(test_time)).ln())

    @precise
    def value_at(self, survival: Decimal, test_time: Decimal) -> Decimal:
        if survival < Decimal("1e-300") or survival == 1:  # no shift moves an infinite score
            return survival
        return normal_share(normal_score(survival) + self._shift(test_time))

    @precise
    def time_for(self, value: Decimal, survival: Decimal) -> Decimal:
        shift = normal_score(value) - normal_score(survival) + 2 * _MARGIN
        return self.mission * (self.sigma * Decimal(shift)).exp()


class WeibullMeanLife(NamedTuple):
    """The value is the mean life M: a unit survives with exp(−(t·Γ(1 + 1/k)/M)^k)."""

    shape: Decimal

    def _mean_over_scale(self) -> Decimal:
        # A hair low, so that the float's error asks more of the test and never less.
        return Decimal(math.gamma(1 + 1 / float(self.shape)) * (1 - 1e-14))

    @precise
    def surviving(self, value: Decimal, test_time: Decimal) -> PassFail:
        return _with_hazard((test_time * self._mean_over_scale() / value) ** self.shape)

    @precise
    def value_at(self, survival: Decimal, test_time: Decimal) -> Decimal:
        return test_time * self._mean_over_scale() / (-survival.ln()) ** (1 / self.shape)

    @precise
    def time_for(self, value: Decimal, survival: Decimal) -> Decimal:
        return value / self.value_at(survival, Decimal(1))


def _with_hazard(hazard: Decimal) -> PassFail:
    """A unit that meets this cumulative hazard in its test."""
    if hazard < _LEAST_HAZARD:
        raise Refusal("test_time", "the plan would need over 1e30 units; test for longer")
    return PassFail((-min(hazard, _MOST_HAZARD)).exp())


def plan_for_units(life: Life, goal: Goal, units: int) -> tuple[Plan, Decimal]:
    """The plan with so many units, and the time of use at which it just shows the target."""

    def test_time(failures: int) -> Decimal:
        time = life.time_for(goal.target, clopper_pearson(units, failures, goal.risk))
        if abs(time.adjusted()) > 30:
            raise Refusal(
                "tests", "the test time would lie outside 1e-30..1e30; check the shape or sigma"
            )
        return time

    failures, good, producer_risk = goal.failures, goal.good, goal.producer_risk
    if good is not None and producer_risk is not None:
        most = min(units - 1, MAX_FAILURES)

        def keeps_both_risks(allowed: int) -> bool:
            item = life.surviving(good, test_time(allowed))
            return Plan(allowed, Decimal(units)).chance_to_fail(item) <= producer_risk

        failures = first_true(lambda allowed: allowed > most or keeps_both_risks(allowed), 0)
        if failures > most:
            raise Refusal(
                "tests", f"no test time keeps both risks with {units} units; test more units"
            )
    if failures >= units:
        raise Refusal(
            "tests",
            f"a plan that lets {failures} of {units} fail shows nothing; "
            "test more units than may fail",
        )
    return Plan(failures, Decimal(units)), test_time(failures)
