"""readiness: whether a system will do its job when called."""

import math
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from relicli.commands.analysis import ANY_RISK, REQUIRE, Analysis, clock, risk
from relicli.commands.readiness import inputs, wording
from relicli.core.precision import float_down
from relicli.core.readiness.factors import Readiness, from_factors
from relicli.core.system.structure import Record
from relicli.core.verdict import judge
from relicli.inputs.fields import Values, gathered
from relicli.report.chart import Chart
from relicli.report.result import Result, Row

if TYPE_CHECKING:
    from relicli.core.readiness.equipment import Model


class _Case(NamedTuple):
    name: str
    found: Readiness
    records: list[Record]
    model: "Model | None" = None


def run(values: Values) -> Result:
    variants, required = values.get(inputs.VARIANTS) or {}, values.get(REQUIRE)
    base = _case(values, "as given", None)
    cases = [base, *gathered(partial(_case, values, *variant) for variant in variants.items())]
    bound = base.found.lower_bound
    if base.records and bound is None:
        values.reading.warn(
            "a lower bound needs all three factors as test records; "
            "these count at their observed shares"
        )
    only_tests_lacking = bound is not None and not any(record.failures for record in base.records)
    verdict = judge(
        base.found.readiness if bound is None else bound,
        required,
        only_tests_lacking=only_tests_lacking,
    )
    # Point estimates would rank a variant that rests on two lucky tests first.
    by_bound = all(case.found.lower_bound is not None for case in cases)
    merits = [case.found.lower_bound if by_bound else case.found.readiness for case in cases]
    order = sorted(range(len(cases)), key=lambda i: -(merits[i] or 0))
    rows = [
        _row(case, order.index(i) + 1) | {"verdict": None if i else verdict}
        for i, case in enumerate(cases)
    ]
    times = clock(values)

    def charts() -> list[Chart]:
        from relicli.commands.readiness.charts import charts

        return charts(rows[0], base.model, required, times)

    return Result(
        rows,
        wording.answer(rows, None if bound is None else risk(values), required, by_bound=by_bound),
        verdict,
        wording.notes(
            base.records if bound is not None else [], from_equipment=base.model is not None
        ),
        tables=wording.tables(rows, times),
        charts=charts,
    )


def _case(base: Values, name: str, variant: Values | None) -> _Case:
    values = base.overlaid(variant) if variant else base
    for factor in inputs.FACTORS:
        values.forbid(factor, inputs.EQUIPMENT, "give either the three factors or the equipment")
    if any(field in values for field in inputs.EQUIPMENT):
        from relicli.commands.readiness.equipment import read_model  # needs NumPy and SciPy

        model = read_model(values, inputs.subsystems(base, variant))
        return _Case(name, model.analyse(), [], model)
    factors = inputs.factors(values)
    records = [factor for factor in factors.values() if isinstance(factor, Record)]
    consumer_risk = risk(base) if len(records) == len(factors) else ANY_RISK
    return _Case(name, from_factors(factors, consumer_risk), records)


def _row(case: _Case, rank: int) -> Row:
    found = case.found
    interval, best = (case.model and case.model.best) or (math.inf, None)
    shares = {
        "availability": found.availability,
        "preparation": found.preparation,
        "operation": found.operation,
        "readiness": found.readiness,
        "lower_bound": found.lower_bound,
        "optimal_readiness": best,
    }
    return {
        "name": case.name,
        "rank": rank,
        **{key: None if share is None else float_down(share) for key, share in shares.items()},
        "optimal_interval": interval if interval < math.inf else None,
        "weak_spots": [{"name": name, "gain": gain} for name, gain in found.weak_spots],
    }


ANALYSIS = Analysis(
    "readiness",
    "Readiness",
    "Will the system do its job when called?",
    (
        "relicli readiness --availability 0.98 --preparation 0.997 --operation 0.95",
        "relicli readiness --availability 196/200 --preparation 195/196 \\\n"
        "    --operation 190/195 --require 92%",
    ),
    inputs.FIELDS,
    run,
)
