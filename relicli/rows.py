"""The types of `Result.rows`, for annotations. The rows themselves are plain dicts.

A key is required only if every row of that command has it. The others come with the question that
was asked. With `each` or `by` all rows have the same keys, and one that does not apply is None.
"""

from typing import NotRequired, TypedDict

from relicli.commands.baseline import ComparedRow
from relicli.commands.bound.common import ComponentRow
from relicli.commands.fit_row import WeibullFit
from relicli.commands.mismatch.rows import LinkRow
from relicli.commands.n0.programme_row import PlannedComponent
from relicli.commands.n0.rows import AcceptanceRow, SensitivityRow, StepRow
from relicli.commands.parallel_plan.row import ChannelsRow
from relicli.commands.readiness.rows import CaseRow
from relicli.commands.standby_opt.rows import (
    OtherPeriods,
    OutcomeFields,
    PartShare,
    ScheduleRow,
    UnitPeriod,
)
from relicli.core.verdict import Verdict

__all__ = ["BoundRow", "MismatchRow", "N0Row", "ParallelPlanRow", "ReadinessRow", "StandbyRow"]


class _FromEach(TypedDict):
    item: NotRequired[str]
    carried: NotRequired[dict[str, str]]


class _FromByAndSolve(_FromEach, total=False):
    unanswered: str | None
    solved: float | None
    solved_from: float | None
    solved_to: float | None


class _AnyPlan(_FromEach, total=False):
    # The target. A plan for a rate has the MTBF too.
    reliability: float
    mtbf: float
    rate: float
    # All but a programme.
    tests: int | None
    consumer_risk: float
    producer_risk: float | None
    # A plan that counts failures.
    failures: int
    total_tests: int | None
    test_time: float | None
    # A chain.
    tests_if_split: int | None
    test_time_if_split: float | None
    # A timed test.
    acceleration: float
    unit_time: float
    sensitivity: list[SensitivityRow]
    # A sequential plan. An anytime plan has the fixed length too.
    expected_good: float
    expected_bad: float
    fixed_length: float
    steps: list[StepRow]
    # A plan that is given.
    aql: float
    rql: float
    operating_characteristic: list[AcceptanceRow]
    # Measured values.
    k_factor: float
    # A programme.
    cost: float
    cost_if_equal: float | None
    cost_floor: float
    proved_cheapest: bool
    lower_bound: float
    components: list[PlannedComponent]


class N0Row(_AnyPlan):
    """A demonstration plan."""

    confidence: float


class _AnyBound(_FromByAndSolve, ComparedRow, total=False):
    # All but tolerance limits that are held against no limits.
    estimate: float | None
    tests: int | None
    failures: int | None
    limiting: str | None
    more_tests: int | None
    more_time: float | None
    components: list[ComponentRow]
    # Two sides, and a test time.
    upper_bound: float | None
    upper_rate: float
    acceleration: float
    # Lives and measurements.
    model_bound: float | None
    free_bound: float | None
    # Measurements.
    mean: float
    sd: float
    law_p_value: float | None
    law_rejected: bool | None
    k_factor: float | None
    tolerance_low: float | None
    tolerance_high: float | None
    ppk: float
    ppk_lower: float | None
    ppk_upper: float | None
    # Lives.
    shape: float
    shape_low: float | None
    shape_high: float | None
    scale: float | None
    b10_life: float | None
    b10_lower: float | None
    b10_upper: float | None
    b_life: float | None
    b_life_lower: float | None
    b_life_upper: float | None
    # Each test of many reports.
    history: str
    failing_since: str | None


class BoundRow(_AnyBound):
    """A confidence bound, and its verdict."""

    lower_bound: float | None  # None for tolerance limits alone
    confidence: float
    method: str
    guaranteed: bool
    verdict: Verdict | None


class ParallelPlanRow(ChannelsRow, _FromEach):
    """The tests for one number of channels."""


class _AnyStandby(_FromByAndSolve, total=False):
    # All but a fleet.
    optimal_period: float | None
    near_optimal_from: float | None
    near_optimal_to: float | None
    shortest_period: float | None
    longest_period: float | None
    can_meet: bool | None
    other_periods: list[OtherPeriods]
    cheapest_period: float | None
    given_cost_rate: float | None
    cost_rate_without_service: float | None
    # Like units. A fleet has `units` too.
    units: int
    need: int
    schedule: str
    fit: WeibullFit | None
    schedules: list[ScheduleRow]
    # A series, and a fleet.
    parts: list[PartShare]
    periods: list[UnitPeriod]


class StandbyRow(OutcomeFields, _AnyStandby):
    """Like units, a series or a fleet."""

    cost_rate: float | None


class MismatchRow(LinkRow, _FromByAndSolve):
    """One link under one model, or a whole chain."""


class ReadinessRow(CaseRow, _FromByAndSolve):
    """The system as it was given, or one of its variants."""
