"""The rows of standby-opt."""

from typing import TypedDict

from relicli.commands.fit_row import WeibullFit
from relicli.core.verdict import Verdict


class JudgedFields(TypedDict):
    success: float
    success_without_service: float
    given_success: float | None
    success_at: float | None
    success_at_error: float | None
    verdict: Verdict | None


class RiskFields(TypedDict):
    """At the period that is judged."""

    success_bound: float | None
    pfd: float
    pfd_bound: float | None
    sil_band: int | None


class PeriodFields(TypedDict):
    near_optimal_from: float | None
    near_optimal_to: float | None
    shortest_period: float | None
    longest_period: float | None
    can_meet: bool | None
    cheapest_period: float | None
    cost_rate: float | None


class OtherPeriods(TypedDict):
    """A further stretch of periods that meet the requirement."""

    shortest_period: float
    longest_period: float | None


class ScheduleRow(JudgedFields, RiskFields, PeriodFields):
    """What one schedule gives."""

    schedule: str
    optimal_period: float | None
    other_periods: list[OtherPeriods]
    given_cost_rate: float | None
    cost_rate_without_service: float | None


class LikeUnitsRow(ScheduleRow):
    units: int
    need: int
    fit: WeibullFit | None
    schedules: list[ScheduleRow]


class UnitPeriod(TypedDict):
    name: str
    optimal_period: float | None
    near_optimal_from: float | None
    near_optimal_to: float | None
    fit: WeibullFit | None


class FleetRow(JudgedFields, RiskFields):
    units: int
    cost_rate: float | None
    periods: list[UnitPeriod]


class StandbyRow(LikeUnitsRow, FleetRow):
    """Every key that a row can have. A row has those of like units, or those of a fleet."""


# The keys that hold hours.
TIMES = (
    "optimal_period", "near_optimal_from", "near_optimal_to", "shortest_period", "longest_period",
    "cheapest_period", "scale",
)  # fmt: skip
