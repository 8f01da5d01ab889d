"""A bound on one item, held against its baseline."""

from collections.abc import Callable

from relicli.commands.baseline import BASELINE, Comparison, read_past
from relicli.commands.bound.common import PLAN, TESTS
from relicli.commands.bound.mtbf import TIME, UNITS
from relicli.commands.bound.system_sources import LOG, SELECT
from relicli.commands.shared_fields import clock, risk
from relicli.core.improvement import Experience
from relicli.errors import TooLittleData, quoted
from relicli.inputs.fields import Values
from relicli.inputs.layout import Layout
from relicli.report.result import Result


def with_baseline(answer: Callable[[Values], Result], values: Values) -> Result:
    """The answer, and if there is a baseline the comparison with it."""
    if BASELINE not in values or values.reading.only_judges:  # it has no bearing on the verdict
        return answer(values)
    node, spell = values.place(BASELINE), values.spell
    result = answer(values)
    row, logs = result.rows[0], values.get(LOG) or []
    if not any(field in values for field in (TESTS, LOG, TIME)) or row.get("failures") is None:
        raise node.error(
            f"is for the failures in one item's {spell(TESTS)}, {spell(LOG)} or {spell(TIME)}; "
            "leave it out"
        )
    if values.get(PLAN) not in (None, "fixed"):
        raise node.error(
            "the comparison needs tests that were set beforehand; leave it out, "
            f"or leave out {spell(PLAN)}"
        )
    for file in values.reading.open_ended_logs:
        raise node.error(f"{file} is of a trial that its results stopped; leave the baseline out")
    if result.items:  # each of them has been compared
        return result
    if len(parts := row["components"]) > 1:
        one = "name one log" if len(logs) > 1 else f"add {spell(SELECT)} {quoted(parts[0]['name'])}"
        raise node.error(f"is for one item, and the evidence is of {len(parts)} components; {one}")
    # An acceleration is taken to be the baseline's too, and so has no bearing.
    extent = values.need(TIME) * (values.get(UNITS) or 1) if TIME in values else row["tests"]
    after = Experience(extent, row["failures"])
    select, layout = values.get(SELECT), Layout.given(values)
    try:
        before = read_past(values, logs, row["limiting"] or "", select, layout)
    except TooLittleData:
        if not values.reading.by:
            raise
        before = None
    if before and before.is_time != after.is_time:
        example = (
            "failures in a time, as '3 in 5000h'" if after.is_time else "passes/tests: 499/500"
        )
        raise node.error(f"must be of the same kind as the evidence; write {example}")
    return Comparison(before, after, risk(values)).added_to(result, clock(values))
