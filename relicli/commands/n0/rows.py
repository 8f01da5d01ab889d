"""The row of a plan that counts failures."""

from typing import NotRequired, TypedDict


class SensitivityRow(TypedDict):
    """The plan if the shape, or the sigma, were another."""

    shape: NotRequired[float]
    sigma: NotRequired[float]
    tests: int | None
    test_time: float | None


class StepRow(TypedDict):
    failures: int
    accept_at: float | None
    reject_until: float | None


class AcceptanceRow(TypedDict):
    """The chance that a plan accepts where this share is bad."""

    unreliability: float
    accepted: float


class PlanRow(TypedDict):
    # The target, where there is one. A plan for a rate has the MTBF too.
    reliability: NotRequired[float]
    mtbf: NotRequired[float]
    rate: NotRequired[float]
    confidence: float
    failures: int
    tests: int | None
    total_tests: int | None
    test_time: float | None
    consumer_risk: float
    producer_risk: float | None
    # For a chain.
    tests_if_split: NotRequired[int | None]
    test_time_if_split: NotRequired[float | None]
    # For a timed test.
    acceleration: NotRequired[float]
    unit_time: NotRequired[float]
    sensitivity: NotRequired[list[SensitivityRow]]
    # For a sequential plan. An anytime plan has the fixed length too.
    expected_good: NotRequired[float]
    expected_bad: NotRequired[float]
    fixed_length: NotRequired[float]
    steps: NotRequired[list[StepRow]]
    # For a plan that is given.
    aql: NotRequired[float]
    rql: NotRequired[float]
    operating_characteristic: NotRequired[list[AcceptanceRow]]
