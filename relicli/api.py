"""The Python API. Each keyword is a file key, and takes numbers or the same spellings as a file.

Bad input raises InputError. Nothing is printed: warnings are in the result.

`**others` lets a key be spelt as a file may spell it, and an unknown one raise InputError with the
nearest match. Its type makes a type checker refuse both.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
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
# A sequence or an array of values or of rows, a mapping of columns, or a DataFrame.
Data: TypeAlias = Iterable[Any]
Value: TypeAlias = "Number | File | Sequence[Value] | Mapping[str, Value]"


def _run(
    command: str, /, file: File, others: Mapping[str, Value], **keywords: object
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
    test_time: Numbers = None,
    acceleration: Value = None,
    sigma: Number = None,
    mtbf: Numbers = None,
    rate: Numbers = None,
    sequential: Flag = None,
    measured: Flag = None,
    two_sided: Flag = None,
    aql: Number = None,
    ltpd: Number = None,
    rql: Number = None,
    components: Value = None,
    structure: Value = None,
    common_cause: Number = None,
    each: File | Data = None,
    map: Value = None,
    time_unit: Word = None,
    name: Word = None,
    **others: Never,
) -> Result[relicli.N0Row]:
    """How much testing shows a target. A list for an input gives a row for each value.

    The tests that show a reliability; with `good` and `producer_risk`, at both risks:

    >>> n0(reliability=0.92, risk=0.1).rows[0]["tests"]
    28

    The same for a `lot`, for tests that may stop early (`sequential`), for evidence that keeps
    growing (`plan="anytime"`), or for `measured` values:

    >>> round(n0(reliability=0.95, confidence=0.95, measured=True, tests=30).rows[0]["k_factor"], 2)
    2.22

    Units against test time, for a life of known `shape` or `sigma`:

    >>> n0(reliability=0.9, shape=2, mission="1000h", test_time="2000h").rows[0]["tests"]
    6

    The hours that show an `mtbf` or a `rate`:

    >>> round(n0(mtbf="1000h").rows[0]["test_time"])
    2303

    What a given plan accepts, or the plan for an `aql` and an `ltpd`:

    >>> round(n0(tests=68, failures=2).rows[0]["aql"], 4)
    0.0121

    The cheapest programme for a system:

    >>> costs = {"a": {"test_cost": 1}, "b": {"test_cost": 10}}
    >>> n0(components=costs, structure="parallel", reliability=0.999).rows[0]["cost"]
    224.0
    """
    return _run("n0", **locals())


def bound(
    file: File = None,
    /,
    *,
    tests: Number = None,
    failures: Number = None,
    series: Value = None,
    parallel: Value = None,
    log: Files | Data = None,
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
    data: File | Data = None,
    limits: Value = None,
    model: Value = None,
    mean: Number = None,
    sd: Number = None,
    life_data: File | Data = None,
    b_life: Number = None,
    inspected_every: Number = None,
    baseline: Value = None,
    solve: Word = None,
    by: Word = None,
    each: File | Data = None,
    map: Value = None,
    time_unit: Word = None,
    name: Word = None,
    **others: Never,
) -> Result[relicli.BoundRow]:
    """What evidence shows, as a lower confidence bound. `require` asks for a verdict.

    Passes and failures of one item; also from a `lot`, `two_sided`, or under another `plan`:

    >>> round(bound(tests=50, failures=1).rows[0]["lower_bound"], 4)
    0.9244

    A system, as `series`, `parallel`, or `components` with a `structure`:

    >>> bound(series=["19/20", "28/30"], require=0.75).verdict
    <Verdict.ACCEPT: 'accept'>

    A `log` in a file, in a folder of CI runs or in memory, perhaps against a `baseline`:

    >>> round(bound(log=["pass"] * 25, baseline="50/60").rows[0]["p_value"], 4)
    0.0241

    Units that were each tested for a time, or an MTBF from a total `time`:

    >>> round(bound(tests=6, shape=2, mission="1000h", test_time="2000h").rows[0]["lower_bound"], 4)
    0.9085
    >>> round(bound(time="800h", failures=2).rows[0]["lower_bound"])
    150

    Measured values, as `data` or as `mean`, `sd` and `tests`:

    >>> bound(data=[4.98, 5.03, 5.01, 4.96, 5.02], limits=(4.5, 5.5), require=0.99).verdict
    <Verdict.ACCEPT: 'accept'>

    Lives from a test or the field:

    >>> lives = {"hours": [410, 750, 900, 1000], "failed": [True, True, True, False]}
    >>> bound(life_data=lives, mission="100h").rows[0]["failures"]
    3

    Any of these backwards (`solve`), `by` the groups in the data, or for `each` row of a table:

    >>> round(bound(tests=20, failures=1, require=0.9, solve="confidence").rows[0]["solved"], 4)
    0.6083
    """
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
    each: File | Data = None,
    map: Value = None,
    time_unit: Word = None,
    name: Word = None,
    **others: Never,
) -> Result[relicli.ParallelPlanRow]:
    """How many tests redundancy saves, with a row for each number of channels.

    The clean tests that show a reliability, and with costs the cheapest plan:

    >>> [row["tests"] for row in parallel_plan(reliability=0.999, channels=[1, 2, 3]).rows]
    [2302, 36, 8]

    What so many clean tests of each channel show:

    >>> round(parallel_plan(tests=36, channels=2).rows[0]["lower_bound"], 4)
    0.999
    """
    return _run("parallel-plan", **locals())


def standby_opt(
    file: File = None,
    /,
    *,
    life: Value = None,
    mtbf: Number = None,
    mission: Number = None,
    units: Numbers = None,
    need: Number = None,
    voting: Word = None,
    service_time: Number = None,
    repair_time: Number = None,
    mttr: Number = None,
    found_repair_time: Number = None,
    detection: Value = None,
    period: Number = None,
    service_cost: Number = None,
    repair_cost: Number = None,
    downtime_cost: Number = None,
    inspected_every: Number = None,
    columns: Value = None,
    where: Value = None,
    schedule: Word = None,
    common_cause: Number = None,
    diagnostic_coverage: Number = None,
    test_coverage: Number = None,
    overhaul: Number = None,
    at: Number = None,
    fleet: Value = None,
    series: Value = None,
    confidence: Number = None,
    risk: Number = None,
    require: Number = None,
    solve: Word = None,
    by: Word = None,
    each: File | Data = None,
    map: Value = None,
    time_unit: Word = None,
    name: Word = None,
    **others: Never,
) -> Result[relicli.StandbyRow]:
    """How often to service or inspect standby units. `require` asks for a verdict.

    The best service period for like units that wear out, or with costs the cheapest:

    >>> wear = {"life": "weibull:shape=2,scale=63h", "service_time": "2h", "repair_time": "5h"}
    >>> round(standby_opt(**wear, mission="10h").rows[0]["optimal_period"])
    24

    The longest inspection interval for hidden failures, also for `each` row of a register:

    >>> hidden = standby_opt(mtbf="2y", detection="never", require=0.98, time_unit="d")
    >>> round(hidden.rows[0]["longest_period"])
    30

    The PFD of a safety function, whose parts are in `series`. A `fleet` is unlike units, of which
    any one is enough:

    >>> loop = {"sensor": {"mtbf": "100y", "voting": "1oo2"}, "logic": {"pfd": 2e-3}}
    >>> standby_opt(series=loop, detection="never", period="1y", schedule="together",
    ...             require="SIL 2").rows[0]["sil_band"]
    2
    """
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
    each: File | Data = None,
    map: Value = None,
    time_unit: Word = None,
    name: Word = None,
    **others: Never,
) -> Result[relicli.MismatchRow]:
    """Whether an output suits the next input. `require` asks for a verdict.

    One link, each side being a distribution, moments or data; `links` is a chain of them:

    >>> link = mismatch(stress="normal:mean=1,sd=1", strength="normal:mean=6,sd=2")
    >>> round(link.rows[0]["reliability"], 4)
    0.9873

    The strength that is needed:

    >>> needed = mismatch(stress="normal:mean=20000,sd=2000", strength="fixed:value=25000",
    ...                   require="99.99%", solve="strength.value")
    >>> round(needed.rows[0]["solved"])
    27438
    """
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
    units: Number = None,
    need: Number = None,
    spares: Number = None,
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
    each: File | Data = None,
    map: Value = None,
    time_unit: Word = None,
    name: Word = None,
    **others: Never,
) -> Result[relicli.ReadinessRow]:
    """Whether a system will do its job when called. `require` asks for a verdict.

    From mean times, perhaps with like `units` or `spares`:

    >>> round(readiness(mtbf="1y", mission="3y", spares=3).rows[0]["readiness"], 4)
    0.6472

    From the factors, as probabilities or as records of drills:

    >>> factors = readiness(availability=0.98, preparation=0.997, operation=0.95)
    >>> round(factors.rows[0]["readiness"], 4)
    0.9282

    From the equipment, which `subsystems` lists; `variants` are compared with it:

    >>> radio = {"mtbf": "1000h", "checked": "continuously", "mttr": "10h"}
    >>> found = readiness(subsystems={"radio": radio}, preparation_time=0, mission=0)
    >>> round(found.rows[0]["readiness"], 4)
    0.9901
    """
    return _run("readiness", **locals())
