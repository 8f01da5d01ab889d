"""The commands: each declares its inputs, calls the core and words the answer."""

from importlib import import_module
from typing import TYPE_CHECKING, cast

if TYPE_CHECKING:
    from relicli.commands.analysis import Analysis

ANALYSES = ("n0", "bound", "parallel-plan", "standby-opt", "mismatch", "readiness")


def load(name: str) -> "Analysis":
    """Each is imported only when it is used, since start-up is most of a run."""
    return cast("Analysis", import_module(f"{__name__}.{name.replace('-', '_')}").ANALYSIS)
