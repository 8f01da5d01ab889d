"""The rows of standby-opt."""

from typing import TypedDict

from relicli.commands.fit_row import WeibullFit
from relicli.core.verdict import Verdict

# The keys that hold hours.
TIMES = (
    "optimal_period", "near_optimal_from", "near_optimal_to", "shortest_period", "longest_period",
    "cheapest_period", "period", "scale",
)  # fmt: skip


class OutcomeFields(TypedDict):
    """What every row has."""

    success: float
    success_without_service: float
    given_success: float | None
    success_at: float | None
    success_at_error: float | None
    verdict: Verdict | None
    # At the period that is judged.
    success_bound: float | None
    pfd: float
    pfd_bound: float | None
    sil_band: int | None
    rrf: float | None


class OtherPeriods(TypedDict):
    """A further stretch of periods that meet the requirement."""

    shortest_period: float
    longest_period: float | None


class PeriodRow(OutcomeFields):
    """Of equipment on one period."""

    optimal_period: float | None
    near_optimal_from: float | None
    near_optimal_to: float | None
    shortest_period: float | None
    longest_period: float | None
    can_meet: bool | None
    other_periods: list[OtherPeriods]
    cheapest_period: float | None
    cost_rate: float | None
    given_cost_rate: float | None
    cost_rate_without_service: float | None


class ScheduleRow(PeriodRow):
    schedule: str


class LikeUnitsRow(ScheduleRow):
    units: int
    need: int
    fit: WeibullFit | None
    schedules: list[ScheduleRow]


class PartShare(TypedDict):
    """A part of a series, at the period that is judged."""

    name: str
    pfd: float
    share: float
    pfd_bound: float | None
    period: float | None
    fit: WeibullFit | None


class SeriesRow(PeriodRow):
    parts: list[PartShare]


class UnitPeriod(TypedDict):
    name: str
    optimal_period: float | None
    near_optimal_from: float | None
    near_optimal_to: float | None
    fit: WeibullFit | None


class FleetRow(OutcomeFields):
    units: int
    cost_rate: float | None
    periods: list[UnitPeriod]
