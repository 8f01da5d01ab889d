"""The rows of readiness: the system as given, and then each variant."""

import math
from collections.abc import Sequence
from decimal import Decimal
from typing import TypedDict

from relicli.core.precision import float_down
from relicli.core.readiness.factors import Readiness
from relicli.core.verdict import Verdict, judge
from relicli.report.result import Judged


class WeakSpot(TypedDict):
    name: str
    gain: float


class CaseRow(TypedDict):
    name: str
    rank: int
    availability: float | None
    preparation: float | None
    operation: float | None
    readiness: float
    lower_bound: float | None
    optimal_readiness: float | None
    optimal_interval: float | None
    weak_spots: list[WeakSpot]
    verdict: Verdict | None


def rows_of(
    cases: Sequence[tuple[str, Readiness]],
    required: Decimal | None,
    *,
    only_tests_lacking: bool = False,
) -> list[CaseRow]:
    """Only the first case is judged."""
    verdict = judge(cases[0][1].shown, required, only_tests_lacking=only_tests_lacking)
    # Point estimates would rank a variant that rests on two lucky tests first.
    order = sorted(range(len(cases)), key=lambda i: -cases[i][1].shown)
    return [
        _row(name, case, order.index(i) + 1, None if i else verdict)
        for i, (name, case) in enumerate(cases)
    ]


def judged(case: Readiness, required: Decimal | None) -> Judged:
    field = "readiness" if case.lower_bound is None else "lower_bound"
    return Judged(field, "readiness", case.shown, required)


def _row(name: str, case: Readiness, rank: int, verdict: Verdict | None) -> CaseRow:
    interval, best = case.best or (math.inf, None)
    return {
        "name": name,
        "rank": rank,
        "availability": _share(case.availability),
        "preparation": _share(case.preparation),
        "operation": _share(case.operation),
        "readiness": float_down(case.readiness),
        "lower_bound": _share(case.lower_bound),
        "optimal_readiness": _share(best),
        "optimal_interval": interval if interval < math.inf else None,
        "weak_spots": [{"name": spot, "gain": gain} for spot, gain in case.weak_spots],
        "verdict": verdict,
    }


def _share(share: Decimal | None) -> float | None:
    return None if share is None else float_down(share)
