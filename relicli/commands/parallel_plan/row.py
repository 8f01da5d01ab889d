"""One plan for one number of channels."""

from typing import TypedDict


class ChannelsRow(TypedDict):
    reliability: float | None
    confidence: float
    channels: int
    tests: int
    total_tests: int
    lower_bound: float
    cost: float | None
    cheapest: bool | None
