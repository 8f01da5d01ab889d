"""The two questions of mismatch: one link, and a chain of them."""

import math
from collections.abc import Sequence
from decimal import Decimal
from functools import partial
from typing import Self

from relicli.commands.mismatch import inputs, wording
from relicli.commands.mismatch.analysed import AnalysedLink, row
from relicli.commands.mismatch.charts import densities, probability_plots
from relicli.commands.mismatch.links import has_data, has_sample, side_fields
from relicli.commands.mismatch.rows import MismatchRow
from relicli.commands.mismatch.tables import brief, tables
from relicli.commands.question import Question, frozen
from relicli.commands.sampled import refuse_layout, risk_if
from relicli.commands.shared_fields import CONFIDENCE, CONSUMER_RISK, REQUIRE, risk
from relicli.core.mismatch.interference import Condition
from relicli.core.mismatch.models import Interference
from relicli.core.precision import ONE, complement, float_down
from relicli.core.verdict import Verdict, judge
from relicli.inputs.fields import Values, gathered
from relicli.report.result import Judged, Result

CHAIN = "chain"
_MOST_CHARTS = 4


@frozen
class OneLink(Question):
    analysed: AnalysedLink
    required: Decimal | None

    @classmethod
    def read(cls, values: Values) -> Self:
        analysed = AnalysedLink.read(values, None, _risk(values, [values]))
        if inputs.MODEL in values and not analysed.link.is_modelled:
            text = "models are for moments or data; these distributions were taken as given"
            values.reading.warn(values.place(inputs.MODEL).message(text))
        return cls(analysed, values.get(REQUIRE))

    def answer(self) -> Result[MismatchRow]:
        one, rows = self.analysed, self.analysed.rows(self.required)
        verdict = judge(one.shown, self.required)
        field = "lower_bound" if one.lowest and one.lowest.bounds else "reliability"
        judged = Judged(field, "reliability", one.shown, self.required)
        return Result(
            rows,
            wording.link_answer(one, verdict, self.required),
            verdict,
            wording.notes([one]),
            wording.warnings([one]),
            judged=judged if one.link.has_failure else None,
            brief=brief(rows, field),
            tables=tables(rows, [one]),
            charts=lambda: [*probability_plots(one), densities(one)],
        )


@frozen
class Chain(Question):
    links: list[AnalysedLink]  # the weakest first
    required: Decimal | None

    @classmethod
    def read(cls, values: Values) -> Self:
        members = values.members(inputs.LINKS)
        consumer_risk = _risk(values, members)
        links = gathered(partial(_member, member, consumer_risk) for member in members)
        links.sort(key=lambda link: (link.shown, -((link.lowest and link.lowest.failure) or 0)))
        return cls(links, values.get(REQUIRE))

    def answer(self) -> Result[MismatchRow]:
        shown = math.prod((link.shown for link in self.links), start=ONE)
        verdict = judge(shown, self.required)
        rows = [each for link in self.links for each in link.rows(None)]
        rows.append(self._last_row(shown, verdict))
        field = "reliability" if rows[-1]["lower_bound"] is None else "lower_bound"
        return Result(
            rows,
            wording.chain_answer(rows[-1], self.links, self.required),
            verdict,
            [*wording.notes(self.links), wording.CHAIN_NOTE],
            wording.warnings(self.links),
            judged=Judged(field, "reliability", shown, self.required),
            brief=brief(rows, field),
            tables=tables(rows, self.links),
            charts=lambda: list(map(densities, self.links[:_MOST_CHARTS])),
        )

    def _last_row(self, shown: Decimal, verdict: Verdict | None) -> MismatchRow:
        """A product of several bounds is cautious in practice, but that is not proved."""
        risk = self.links[0].risk
        last = row(CHAIN, self._whole(shown), risk, verdict)
        if last["valid"] and (bounded := [link.bounded for link in self.links if link.bounded]):
            last["lower_bound"] = float_down(shown)
            last["confidence"] = float_down(complement(risk))
            last["guaranteed"] = len(bounded) == 1 and bounded[0].guaranteed
        return last

    def _whole(self, shown: Decimal) -> Interference:
        failure = 0.0  # summed from the links' own, which keep their digits however small they are
        for lowest in (link.lowest for link in self.links):
            if lowest is None:
                return Interference("", valid=False)
            own = complement(lowest.bounds.judged) if lowest.bounds else lowest.failure
            failure += float(own or 0) * (1 - failure)
        return Interference("", True, failure, shown)


def _risk(values: Values, links: Sequence[Values]) -> Decimal:
    """First, what is given for a sample is checked against whether there is one."""
    if any(map(has_data, links)):
        risk(values)  # JSON has it among the inputs, even if no bound takes it
    else:
        for each in links:
            refuse_layout(each, side_fields(each)[0])
    if not any(map(has_sample, links)) and (CONFIDENCE in values or CONSUMER_RISK in values):
        values.reading.note(wording.NO_SAMPLE_NOTE)
    return risk_if(values, has_sample=any(has_sample(each) and _can_fail(each) for each in links))


def _can_fail(values: Values) -> bool:
    return values.get(inputs.CONDITION) != Condition.MATCH or inputs.TOLERANCE in values


def _member(values: Values, consumer_risk: Decimal) -> AnalysedLink:
    if (name := values.need(inputs.LINK_NAME)).casefold() == CHAIN:
        raise values.place(inputs.LINK_NAME).error("'chain' names the last row; choose another")
    return AnalysedLink.read(values, name, consumer_risk)
