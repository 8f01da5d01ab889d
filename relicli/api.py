"""The Python API. Each keyword is a file key, and takes numbers or the same spellings as a file.

Bad input raises InputError. Nothing is printed: warnings are in the result.

`**others` lets a key be spelt as a file may spell it, and an unknown one raise InputError with the
nearest match. Its type makes a type checker refuse both.
"""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any, Never, TypeAlias

import relicli
from relicli.commands import load
from relicli.core.verdict import Verdict as Verdict
from relicli.errors import InputError as InputError
from relicli.inputs.node import from_python
from relicli.report.result import Result as Result

Word: TypeAlias = str | None
Flag: TypeAlias = bool | str | None
File: TypeAlias = str | os.PathLike[str] | None
Files: TypeAlias = File | Sequence[File]
Number: TypeAlias = float | Decimal | str | None
Numbers: TypeAlias = Number | Sequence[Number]
Value: TypeAlias = "Number | File | Sequence[Value] | Mapping[str, Value]"


def _run(
    command: str, /, file: File, others: Mapping[str, Value], **keywords: Value
) -> Result[Any]:
    given = from_python({**keywords, **others})
    return load(command).answer(None if file is None else os.fspath(file), given)


def n0(
    file: File = None,
    /,
    *,
    reliability: Numbers = None,
    unreliability: Numbers = None,
    confidence: Numbers = None,
    risk: Numbers = None,
    failures: Numbers = None,
    plan: Word = None,
    good: Number = None,
    producer_risk: Number = None,
    series: Number = None,
    tests: Numbers = None,
    lot: Number = None,
    shape: Number = None,
    mission: Number = None,
    test_time: Number = None,
    acceleration: Value = None,
    sigma: Number = None,
    mtbf: Numbers = None,
    rate: Numbers = None,
    sequential: Flag = None,
    measured: Flag = None,
    each: File = None,
    map: Value = None,
    time_unit: Word = None,
    name: Word = None,
    **others: Never,
) -> Result[relicli.N0Row]:
    """How many tests show a reliability: `n0(reliability=0.92, risk=0.1)`."""
    return _run("n0", **locals())


def bound(
    file: File = None,
    /,
    *,
    tests: Number = None,
    failures: Number = None,
    series: Value = None,
    parallel: Value = None,
    log: Files = None,
    select: Word = None,
    columns: Value = None,
    where: Value = None,
    structure: Value = None,
    components: Value = None,
    mission: Number = None,
    plan: Word = None,
    method: Word = None,
    common_cause: Number = None,
    confidence: Number = None,
    risk: Number = None,
    require: Number = None,
    two_sided: Flag = None,
    lot: Number = None,
    shape: Number = None,
    test_time: Number = None,
    acceleration: Value = None,
    sigma: Number = None,
    time: Number = None,
    units: Number = None,
    failure_terminated: Flag = None,
    series_bound: Number = None,
    channels: Number = None,
    data: File = None,
    limits: Value = None,
    model: Value = None,
    mean: Number = None,
    sd: Number = None,
    life_data: File = None,
    solve: Word = None,
    by: Word = None,
    each: File = None,
    map: Value = None,
    time_unit: Word = None,
    name: Word = None,
    **others: Never,
) -> Result[relicli.BoundRow]:
    """What the tests have shown: `bound(series=["19/20", "28/30"], require=0.75)`."""
    return _run("bound", **locals())


def parallel_plan(
    file: File = None,
    /,
    *,
    reliability: Numbers = None,
    confidence: Numbers = None,
    risk: Numbers = None,
    channels: Numbers = None,
    need: Number = None,
    identical: Flag = None,
    common_cause: Number = None,
    channel_cost: Number = None,
    test_cost: Number = None,
    tests: Numbers = None,
    each: File = None,
    map: Value = None,
    time_unit: Word = None,
    name: Word = None,
    **others: Never,
) -> Result[relicli.ParallelPlanRow]:
    """How many tests redundancy saves: `parallel_plan(reliability=0.999, channels=[1, 2, 3])`."""
    return _run("parallel-plan", **locals())


def standby_opt(
    file: File = None,
    /,
    *,
    life: Value = None,
    mission: Number = None,
    units: Numbers = None,
    need: Number = None,
    service_time: Number = None,
    repair_time: Number = None,
    found_repair_time: Number = None,
    detection: Value = None,
    period: Number = None,
    service_cost: Number = None,
    repair_cost: Number = None,
    columns: Value = None,
    where: Value = None,
    schedule: Word = None,
    common_cause: Number = None,
    diagnostic_coverage: Number = None,
    test_coverage: Number = None,
    overhaul: Number = None,
    at: Number = None,
    fleet: Value = None,
    confidence: Number = None,
    risk: Number = None,
    require: Number = None,
    solve: Word = None,
    by: Word = None,
    each: File = None,
    map: Value = None,
    time_unit: Word = None,
    name: Word = None,
    **others: Never,
) -> Result[relicli.StandbyRow]:
    """How often to service standby units: `standby_opt("generators.yaml", units=2)`."""
    return _run("standby-opt", **locals())


def mismatch(
    file: File = None,
    /,
    *,
    upstream: Value = None,
    downstream: Value = None,
    stress: Value = None,
    strength: Value = None,
    condition: Word = None,
    tolerance: Number = None,
    upstream_limits: Value = None,
    downstream_limits: Value = None,
    model: Value = None,
    columns: Value = None,
    where: Value = None,
    links: Value = None,
    confidence: Number = None,
    risk: Number = None,
    require: Number = None,
    solve: Word = None,
    by: Word = None,
    each: File = None,
    map: Value = None,
    time_unit: Word = None,
    name: Word = None,
    **others: Never,
) -> Result[relicli.MismatchRow]:
    """Whether an output suits an input: `mismatch(upstream="fixed:value=5", downstream=...)`."""
    return _run("mismatch", **locals())


def readiness(
    file: File = None,
    /,
    *,
    availability: Value = None,
    preparation: Value = None,
    operation: Value = None,
    mtbf: Number = None,
    mttr: Number = None,
    maintenance: Value = None,
    preparation_time: Number = None,
    mission: Number = None,
    repaired_in_time: Number = None,
    demand: Value = None,
    at: Number = None,
    subsystems: Value = None,
    columns: Value = None,
    where: Value = None,
    variants: Value = None,
    confidence: Number = None,
    risk: Number = None,
    require: Number = None,
    solve: Word = None,
    by: Word = None,
    each: File = None,
    map: Value = None,
    time_unit: Word = None,
    name: Word = None,
    **others: Never,
) -> Result[relicli.ReadinessRow]:
    """Whether a system will do its job when called: `readiness("site.yaml", at="100h")`."""
    return _run("readiness", **locals())
