"""The row of a test programme."""

from typing import NotRequired, TypedDict


class PlannedComponent(TypedDict):
    """`tests` and `time` include what has been passed already, and `cost` does not."""

    name: str
    tests: int | None  # None for a running time or a known figure
    more_tests: int | None
    cost: float
    time: NotRequired[float]
    more_time: NotRequired[float]
    test_time: NotRequired[float]  # of each unit in a life test
    reliability: NotRequired[float]  # a known figure


class ProgrammeRow(TypedDict):
    reliability: float
    confidence: float
    cost: float
    cost_if_equal: float | None
    cost_floor: float
    proved_cheapest: bool
    lower_bound: float
    components: list[PlannedComponent]
