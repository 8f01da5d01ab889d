"""Which method serves a design. The failures have no say: the best of valid bounds is not valid."""

from collections.abc import Mapping
from decimal import Decimal

from relicli.core.precision import ZERO
from relicli.core.refusal import Refusal
from relicli.core.system.components import Data, without_failures
from relicli.core.system.evidence import Evidence, Method
from relicli.core.system.structure import Block

# What the exact search can do within ten seconds.
EXACT_TYPES, EXACT_TESTS, EXACT_CUT, EXACT_EFFORT = 3, 2000, 12, 40
# Beyond so many missions in a life test, or that share of one, its lattice is too coarse.
_EXACT_MISSIONS = 100_000
# What the recursive method can do within half a minute.
RECURSIVE_PLACES, RECURSIVE_VOTERS = 150, 100
# From so many types on, conservative was measured to be the tighter for a plain series.
_LONG_SERIES = 60


def choose_method(
    system: Block, records: Mapping[str, Data], asked: Method | None, common_cause: Decimal = ZERO
) -> Method:
    """The method asked for, or else the best guaranteed one."""
    if common_cause and not _is_one_group(system):
        raise Refusal(
            "common_cause",
            "a common cause applies to one redundant group (parallel, or k of n, of plain "
            "components); bound that group alone, or leave the common cause out",
        )
    design = Evidence(system, without_failures(records), Method.EXACT, common_cause)
    if design.shared_life_test:
        design = design.in_test()
    if asked is None:
        if not obstacle_to_exact(design):
            return Method.EXACT
        return Method.CONSERVATIVE if why_conservative(design) else Method.RECURSIVE
    obstacles = {
        Method.EXACT: obstacle_to_exact,
        Method.RECURSIVE: _obstacle_to_recursive,
        Method.MAXIMUS: _obstacle_to_maximus,
    }
    if asked in obstacles and (obstacle := obstacles[asked](design)):
        serving = choose_method(system, records, None, common_cause)
        raise Refusal("method", f"{asked} {obstacle}; use {serving}, or auto")
    return asked


def _is_one_group(system: Block) -> bool:
    flat = all(isinstance(part, str) for part in system.parts)
    return flat and (system.need == 1 or system.is_voting)


def obstacle_to_exact(design: Evidence) -> str:
    """Why the exact method cannot serve this design, as words to follow "exact"; or nothing."""
    system, tests = design.system, [record.tests for record in design.pass_fail.values()]
    if len(design.tested) <= 1:
        return ""
    if len(tests) < len(design.records):
        return "serves running times and known figures only where one type is tested"
    if len(tests) > EXACT_TYPES:
        return f"serves up to {EXACT_TYPES} component types, and this system has {len(tests)}"
    if max(tests) > EXACT_TESTS:
        return f"serves up to {EXACT_TESTS} tests of each type, not {max(tests)}"
    if not all(1 / _EXACT_MISSIONS <= size <= _EXACT_MISSIONS for size in design.extents.values()):
        return "serves no life test that is so much longer or shorter than the mission"
    if design.common_cause:
        return "has no rule for a common cause among different types"
    if system.cut_sizes[1] > EXACT_CUT:
        return f"serves minimal cuts of up to {EXACT_CUT} units, not {system.cut_sizes[1]}"
    if sum(map(_effort, system.blocks())) > EXACT_EFFORT:
        return "cannot search a structure with so many different blocks, or so large a k of n"
    return ""


def _effort(block: Block) -> int:
    """About how many operations it takes to evaluate a block, given its parts."""
    if block.is_voting:
        return len(block.parts) * min(block.need, block.fatal)
    return len(block.distinct_parts)


def _obstacle_to_recursive(design: Evidence) -> str:
    blocks, tested = list(design.system.blocks()), design.tested
    if len(tested) <= 1:
        return ""
    places = sum(part in tested for block in blocks for part in block.distinct_parts)
    if places > RECURSIVE_PLACES:
        return f"serves up to {RECURSIVE_PLACES} tested components, and this system has {places:,}"
    unlike = [len(b.parts) for b in blocks if b.is_voting and len(b.distinct_parts) > 1]
    if (voters := sum(size for size in unlike if size > 10)) > RECURSIVE_VOTERS:
        return (
            f"serves up to {RECURSIVE_VOTERS} unlike parts in large k of n groups, not {voters:,}"
        )
    return ""


def _obstacle_to_maximus(design: Evidence) -> str:
    if len(design.counts) < len(design.records):
        return "has no rule for running times, known figures, data, or life tests that differ"
    if design.common_cause:
        return "has no rule for a common cause"
    return "has no rule for k of n" if design.system.has_voting else ""


def why_conservative(design: Evidence) -> str:
    """Why `auto` passes over the recursive method for this design; or nothing."""
    if obstacle := _obstacle_to_recursive(design):
        return f"recursive {obstacle}"
    if design.system.cut_sizes[1] == 1 and len(design.counts) == len(design.tested) >= _LONG_SERIES:
        return f"for a plain series of {_LONG_SERIES} types or more it is as tight as recursive"
    return ""
