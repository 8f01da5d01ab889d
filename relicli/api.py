"""The Python API. Each keyword is a file key, and takes numbers or the same spellings as a file.

Bad input raises InputError. Nothing is printed: warnings are in the result.
"""

import os
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import TypeAlias

from relicli.commands import load
from relicli.core.verdict import Verdict as Verdict
from relicli.errors import InputError as InputError
from relicli.inputs.node import from_python
from relicli.report.result import Result as Result

File: TypeAlias = str | os.PathLike[str] | None
Value: TypeAlias = "float | Decimal | File | Sequence[Value] | Mapping[str, Value]"


def _run(name: str, file: File, inputs: Mapping[str, Value]) -> Result:
    return load(name).answer(None if file is None else os.fspath(file), from_python(inputs))


def n0(file: File = None, /, **inputs: Value) -> Result:
    """How many tests show a reliability: `n0(reliability=0.92, risk=0.1)`."""
    return _run("n0", file, inputs)


def bound(file: File = None, /, **inputs: Value) -> Result:
    """What the tests have shown: `bound(series=["19/20", "28/30"], require=0.75)`."""
    return _run("bound", file, inputs)


def parallel_plan(file: File = None, /, **inputs: Value) -> Result:
    """How many tests redundancy saves: `parallel_plan(reliability=0.999, channels=[1, 2, 3])`."""
    return _run("parallel-plan", file, inputs)


def standby_opt(file: File = None, /, **inputs: Value) -> Result:
    """How often to service standby units: `standby_opt("generators.yaml", units=2)`."""
    return _run("standby-opt", file, inputs)


def mismatch(file: File = None, /, **inputs: Value) -> Result:
    """Whether an output suits an input: `mismatch(upstream="fixed:value=5", downstream=...)`."""
    return _run("mismatch", file, inputs)


def readiness(file: File = None, /, **inputs: Value) -> Result:
    """Whether a system will do its job when called: `readiness("site.yaml", at="100h")`."""
    return _run("readiness", file, inputs)
