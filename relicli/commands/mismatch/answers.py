"""The result for one link, and for a chain of them."""

import math
from collections.abc import Sequence
from decimal import Decimal

from relicli.commands.mismatch import wording
from relicli.commands.mismatch.analysed import CHAIN, AnalysedLink, row
from relicli.commands.mismatch.charts import densities, probability_plots
from relicli.commands.mismatch.rows import LinkRow
from relicli.commands.mismatch.tables import brief, tables
from relicli.core.mismatch.models import Interference
from relicli.core.precision import ONE, complement, float_down
from relicli.core.verdict import Verdict, judge
from relicli.report.result import Judged, Result

_MOST_CHARTS = 4


def of_link(one: AnalysedLink, required: Decimal | None) -> Result[LinkRow]:
    rows, verdict = one.rows(required), judge(one.shown, required)
    field = "lower_bound" if one.lowest and one.lowest.bounds else "reliability"
    judged = Judged(field, "reliability", one.shown, required)
    return Result(
        rows,
        wording.link_answer(one, verdict, required),
        verdict,
        wording.notes([one]),
        wording.warnings([one]),
        judged=judged if one.link.has_failure else None,
        brief=brief(rows, field),
        tables=tables(rows, [one]),
        charts=lambda: [*probability_plots(one), densities(one)],
    )


def of_chain(links: Sequence[AnalysedLink], required: Decimal | None) -> Result[LinkRow]:
    shown = math.prod((link.shown for link in links), start=ONE)
    verdict = judge(shown, required)
    rows = [each for link in links for each in link.rows(None)]
    rows.append(_last_row(links, shown, verdict))
    field = "reliability" if rows[-1]["lower_bound"] is None else "lower_bound"
    return Result(
        rows,
        wording.chain_answer(rows[-1], links, required),
        verdict,
        [*wording.notes(links), wording.CHAIN_NOTE],
        wording.warnings(links),
        judged=Judged(field, "reliability", shown, required),
        brief=brief(rows, field),
        tables=tables(rows, links),
        charts=lambda: list(map(densities, links[:_MOST_CHARTS])),
    )


def _last_row(links: Sequence[AnalysedLink], shown: Decimal, verdict: Verdict | None) -> LinkRow:
    """A product of several bounds is cautious in practice, but that is not proved."""
    risk = links[0].risk
    last = row(CHAIN, _whole(links, shown), risk, verdict)
    if last["valid"] and (bounded := [link.bounded for link in links if link.bounded]):
        last["lower_bound"] = float_down(shown)
        last["confidence"] = float_down(complement(risk))
        last["guaranteed"] = len(bounded) == 1 and bounded[0].guaranteed
    return last


def _whole(links: Sequence[AnalysedLink], shown: Decimal) -> Interference:
    failure = 0.0  # summed from the links' own, which keep their digits however small they are
    for lowest in (link.lowest for link in links):
        if lowest is None:
            return Interference("", valid=False)
        own = complement(lowest.bounds.judged) if lowest.bounds else lowest.failure
        failure += float(own or 0) * (1 - failure)
    return Interference("", True, failure, shown)
