"""The bound against the confidence asked for, and what each component's own tests show."""

import math
from collections.abc import Callable
from decimal import Decimal

from relicli.core.precision import complement, precise
from relicli.core.system.components import Known, extent, own_bound, resized, rough_hazard
from relicli.core.system.evidence import Evidence, Method
from relicli.report.chart import MOST_BARS, Chart, Line, Mark, requirement

_RISKS = tuple(map(Decimal, ("0.5", "0.35", "0.2", "0.1", "0.05", "0.025", "0.01")))


def by_confidence(
    bound: Callable[[Decimal], Decimal],
    risk: Decimal,
    required: Decimal | None,
    quantity: str = "reliability",
) -> Chart:
    # The least risk first, since a system's tables for it serve the others.
    found = [(100 * float(complement(r)), float(bound(r))) for r in sorted({*_RISKS, risk})]
    points = dict(reversed(found))
    asked = 100 * float(complement(risk))
    return Chart(
        "The bound against the confidence",
        "confidence (%)",
        f"lower bound on the {quantity}",
        [Line("lower bound", list(points), list(points.values()))],
        [Mark("as asked", asked, points[asked])],
        levels=requirement(required),
    )


@precise
def by_component(evidence: Evidence, risk: Decimal) -> list[Chart]:
    records = dict(evidence.records)
    if len(records) == 1 and evidence.tested:
        return []
    if evidence.method is Method.FIRST_FAILURE:
        records = {n: resized(r, Decimal(r.clean_tests)) for n, r in evidence.pass_fail.items()}

    def doubt(name: str) -> float:
        data = records[name]
        return rough_hazard(data, risk) if isinstance(data, Known) or extent(data) else math.inf

    weakest = sorted(records, key=doubt, reverse=True)[:MOST_BARS]
    bars = [(name, float(1 - own_bound(records[name], risk))) for name in weakest]
    bars.sort(key=lambda bar: -bar[1])
    return [
        Chart(
            "Each component alone" if evidence.known else "Each component by its own tests",
            "upper bound on its failure probability",
            "component",
            bars=bars,
        )
    ]


def by_channels(bound: Callable[[int], Decimal], channels: int, required: Decimal | None) -> Chart:
    counts = range(max(1, channels - 3), channels + 3)
    return Chart(
        "The same series bound on more or fewer items",
        "items in parallel",
        "lower bound on the reliability",
        [Line("lower bound", counts, [float(bound(count)) for count in counts])],
        [Mark("as asked", channels, float(bound(channels)))],
        levels=requirement(required),
        x_scale="count",
    )
