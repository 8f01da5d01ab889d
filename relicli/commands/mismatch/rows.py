"""The rows of mismatch."""

from typing import TypedDict

from relicli.core.verdict import Verdict


class LinkRow(TypedDict):
    """One link under one model, or a whole chain. What does not apply is None."""

    link: str | None
    model: str | None
    failure: float | None
    reliability: float | None
    lower_bound: float | None
    worst_case: float | None
    overlap: float | None
    unmatched: float | None
    normal_error: float | None
    negative_mass: float | None
    valid: bool
    verdict: Verdict | None
    # Of a sample, beside the lower bound that is judged.
    model_bound: float | None
    free_bound: float | None
    confidence: float | None
    guaranteed: bool | None
    law_p_value: float | None
    law_rejected: bool | None
