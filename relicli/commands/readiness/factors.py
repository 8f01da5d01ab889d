"""Readiness from one to three of its factors, each a probability or a test record."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Self

from relicli.commands.question import Question, frozen
from relicli.commands.readiness import charts, inputs, wording
from relicli.commands.readiness.rows import CaseRow, judged, rows_of
from relicli.commands.sampled import risk_if
from relicli.commands.shared_fields import CONFIDENCE, CONSUMER_RISK, REQUIRE
from relicli.core.readiness.factors import (
    STAGES,
    Factor,
    Pool,
    ceiling,
    from_factors,
    is_one_sample,
    records_in,
)
from relicli.core.system.structure import Record
from relicli.inputs.fields import Values
from relicli.report.result import Result
from relicli.report.rounding import Clock


@frozen
class FromFactors(Question):
    title = "From the factors, or some of them"
    example = "relicli readiness --availability 97% --units 3 --need 2 --require 99.5%"
    asked_by = inputs.FACTORS
    fields = (
        *inputs.FACTORS, inputs.UNITS, inputs.NEED, inputs.VARIANTS,
        CONFIDENCE, CONSUMER_RISK, REQUIRE,
    )  # fmt: skip

    cases: list[tuple[str, tuple[Mapping[str, Factor], Pool]]]
    risk: Decimal
    required: Decimal | None

    @classmethod
    def read(cls, values: Values) -> Self:
        cases = inputs.cases(
            values, cls.fields, lambda case, _: (inputs.factors(case), inputs.pool(case))
        )
        has_records = any(records_in(factors) for _, (factors, _) in cases)
        return cls(cases, risk_if(values, has_sample=has_records), values.get(REQUIRE))

    def answer(self) -> Result[CaseRow]:
        found = [(name, from_factors(*case, self.risk)) for name, case in self.cases]
        factors, pool = self.cases[0][1]
        records = list(records_in(factors).values())
        clean = bool(records) and not any(record.failures for record in records)
        lacking = clean and pool.enough(ceiling(factors)) > (self.required or 0)
        rows = rows_of(found, self.required, only_tests_lacking=lacking)
        claim = f"the system{wording.arrangement(pool)} {wording.doing(factors)}"
        return Result(
            rows,
            wording.answer(rows, claim, self.risk, self.required),
            rows[0]["verdict"],
            [_product_note(factors), *wording.pool_notes(pool), *_notes(records, len(factors))],
            judged=judged(found[0][1], self.required),
            brief=wording.brief(rows[0]),
            tables=wording.tables(rows, Clock(False)),
            charts=lambda: [charts.by_stage(rows[0], self.required), *charts.weak_spots(rows[0])],
        )


def _product_note(factors: Mapping[str, Factor]) -> str:
    if not (left_out := [stage for stage in STAGES if stage not in factors]):
        return wording.PRODUCT
    return f"This leaves out {' and '.join(left_out)}, which can only lower the readiness."


def _notes(records: list[Record], factors: int) -> list[str]:
    if not records:
        return [wording.PREDICTION]
    if len(records) == 1:
        method = "The record is bounded as a sample of independent trials (Clopper-Pearson)."
    elif is_one_sample(records):
        method = (
            "Each stage tested the passes of the one before, "
            "so they are bounded as one sample (Clopper-Pearson)."
        )
    else:
        method = (
            f"The {'two' if len(records) == 2 else 'three'} records are bounded as a series system "
            "of independent tests. The confidence is exact."
        )
    if len(records) == factors:
        return [method]
    return [method, "That bound is multiplied by the other factors, which are taken as exact."]
