"""Trading units against test time, for a Weibull life of known shape."""

from decimal import Decimal
from typing import NamedTuple

from relicli.core.demonstration.fixed import MAX_FAILURES, PassFail, Plan
from relicli.core.limits import clopper_pearson
from relicli.core.precision import precise, short_of_one
from relicli.core.refusal import Refusal
from relicli.core.search import first_true

# Outside these hazards a unit's chance of passing is 0 or 1 to more digits than an input may have.
_LEAST_HAZARD, _MOST_HAZARD = Decimal("1e-31"), Decimal(70)


class Exposure(NamedTuple):
    """A test of `test_time` that stands for a mission of `mission`."""

    shape: Decimal
    mission: Decimal
    test_time: Decimal

    @precise
    def missions(self) -> Decimal:
        """How many missions' hazard one test holds: (t/mission)^shape."""
        missions = (self.test_time / self.mission) ** self.shape
        if abs(missions.adjusted()) > 30:
            raise Refusal(
                "shape",
                "test time and mission are too far apart at this shape: their hazards differ by "
                "a factor of over 1e30; check the shape and the units",
            )
        return missions

    @precise
    def item(self, reliability: Decimal) -> PassFail:
        """How a unit with this reliability over the mission fares in the test."""
        hazard = -reliability.ln() * self.missions()
        if 0 < hazard < _LEAST_HAZARD:
            raise Refusal("test_time", "the plan would need over 1e30 units; test for longer")
        return PassFail((-min(hazard, _MOST_HAZARD)).exp())

    @precise
    def over_mission(self, in_test: Decimal) -> Decimal:
        """Carry a bound on passing the test over to the mission."""
        return short_of_one(in_test ** (1 / self.missions()))


@precise
def shortest_exposure(
    reliability: Decimal, plan: Plan, risk: Decimal, shape: Decimal, mission: Decimal
) -> Exposure:
    """The test time at which the plan's units just show the reliability."""
    if plan.failures >= plan.length:
        raise Refusal(
            "tests",
            f"{plan.length} units with {plan.failures} failures allowed show nothing; "
            "test more units than may fail",
        )
    in_test = clopper_pearson(int(plan.length), plan.failures, risk)
    test_time = mission * (in_test.ln() / reliability.ln()) ** (1 / shape)
    if abs(test_time.adjusted()) > 30:
        raise Refusal("shape", "the test time would lie outside 1e-30..1e30; check the shape")
    return Exposure(shape, mission, test_time)


@precise
def failures_for_both_risks(
    reliability: Decimal, good: Decimal, units: int, risk: Decimal, producer_risk: Decimal
) -> int:
    """The fewest failures to allow among `units` so that some test time keeps both risks."""
    most = min(units - 1, MAX_FAILURES)
    hazard_ratio = good.ln() / reliability.ln()

    def keeps_both(failures: int) -> bool:
        if failures > most:
            return True
        in_test = PassFail(clopper_pearson(units, failures, risk) ** hazard_ratio)
        return Plan(failures, Decimal(units)).chance_to_fail(in_test) <= producer_risk

    failures = first_true(keeps_both, 0)
    if failures > most:
        raise Refusal("tests", f"no test time keeps both risks with {units} units; test more units")
    return failures
