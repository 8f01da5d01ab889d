"""The commands: each declares its inputs, calls the core and words the answer."""

from importlib import import_module
from typing import TYPE_CHECKING, cast

if TYPE_CHECKING:
    from relicli.commands.analysis import Analysis

ANALYSES = ("n0", "bound", "parallel-plan", "standby-opt", "mismatch", "readiness")
# Here, so that the list in --help imports none of the commands.
SUMMARIES = {
    "n0": "How many tests show a reliability?",
    "bound": "What do tests, lives or measurements show of an item or a system?",
    "parallel-plan": "How many tests does redundancy save?",
    "standby-opt": "How often should standby units be serviced or proof-tested?",
    "mismatch": "Stress-strength: will an output suit the next input?",
    "readiness": "Will the system do its job when called?",
    "check": "Judge many criteria as one gate.",
    "trial": "Run a program many times, and judge its reliability.",
    "example": "List or print the commented samples.",
    "schema": "Print a JSON Schema for the criteria files.",
}


def load(name: str) -> "Analysis":
    """Each is imported only when it is used, since start-up is most of a run."""
    return cast("Analysis", import_module(f"{__name__}.{name.replace('-', '_')}").ANALYSIS)
