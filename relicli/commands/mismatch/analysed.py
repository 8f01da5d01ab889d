"""A link with its interference under each model, and the rows that show them."""

from collections.abc import Sequence
from decimal import Decimal
from functools import partial

from relicli.commands.mismatch import inputs, links
from relicli.commands.mismatch.rows import LinkRow
from relicli.commands.question import frozen
from relicli.commands.sampled import refuse_layout, risk_if
from relicli.commands.shared_fields import CONFIDENCE, CONSUMER_RISK, risk
from relicli.core.mismatch.interference import Condition
from relicli.core.mismatch.link import Link
from relicli.core.mismatch.models import Interference, analyse, with_comparisons
from relicli.core.precision import ZERO, complement, float_down
from relicli.core.refusal import Refusal
from relicli.core.verdict import Verdict, judge
from relicli.inputs.fields import Values, gathered
from relicli.report.rounding import Clock

CHAIN = "chain"
_NO_SAMPLE_NOTE = (
    "The confidence was not used, since the distributions are taken as exact. If a mean and an sd "
    "are a sample's, add its size, as in normal:mean=10,sd=1,n=20."
)


@frozen
class AnalysedLink:
    name: str | None
    link: Link
    found: list[Interference]
    risk: Decimal
    unit: Clock
    side_names: dict[str, str]  # of upstream and downstream, as they were given

    @classmethod
    def read(cls, values: Values, name: str | None, risk: Decimal) -> "AnalysedLink":
        link, unit = links.read_link(values)
        names = dict(zip(link.sides, (f.name for f in links.side_fields(values)), strict=True))
        try:
            found = analyse(link, links.models(values), risk)
        except Refusal as refusal:
            subject = names.get(refusal.subject, refusal.subject)
            raise values.place(subject).error(str(refusal)) from None
        if not values.reading.only_judges:
            found = with_comparisons(link, found)
        return cls(name, link, found, risk, unit, names)

    @property
    def lead(self) -> str:
        """For a remark on a link of a chain."""
        return f"{self.name}: " if self.name else ""

    @property
    def lowest(self) -> Interference | None:
        """The valid model's figures that are judged. An estimate counts if under the bound."""
        valid = [each for each in self.found if each.judged is not None]
        return min(valid, key=lambda each: (each.judged, -(each.failure or 0)), default=None)

    @property
    def bounded(self) -> Interference | None:
        """The model with the lowest confidence bound, if the link has a sample."""
        with_bounds = [each for each in self.found if each.bounds]
        return min(with_bounds, key=lambda each: each.judged or ZERO, default=None)

    @property
    def shown(self) -> Decimal:
        """With no valid model, nothing is shown."""
        return (self.lowest and self.lowest.judged) or ZERO

    def rows(self, required: Decimal | None) -> list[LinkRow]:
        return [
            row(self.name, each, self.risk, self._verdict(each, required)) for each in self.found
        ]

    def _verdict(self, found: Interference, required: Decimal | None) -> Verdict | None:
        """An estimate from a sample can fall short, but it shows nothing."""
        verdict = None if found.judged is None else judge(found.judged, required)
        is_estimate = self.link.samples and not found.bounds
        return None if is_estimate and verdict is Verdict.ACCEPT else verdict


def read_one(values: Values) -> AnalysedLink:
    one = AnalysedLink.read(values, None, _risk(values, [values]))
    if inputs.MODEL in values and not one.link.is_modelled:
        text = "models are for moments or data; these distributions were taken as given"
        values.reading.warn(values.place(inputs.MODEL).message(text))
    return one


def read_chain(values: Values) -> list[AnalysedLink]:
    """The weakest link first."""
    members = values.members(inputs.LINKS)
    consumer_risk = _risk(values, members)
    found = gathered(partial(_member, member, consumer_risk) for member in members)
    return sorted(found, key=lambda one: (one.shown, -((one.lowest and one.lowest.failure) or 0)))


def _risk(values: Values, members: Sequence[Values]) -> Decimal:
    """First, what is given for a sample is checked against whether there is one."""
    if any(map(links.has_data, members)):
        risk(values)  # JSON has it among the inputs, even if no bound takes it
    else:
        for each in members:
            refuse_layout(each, links.side_fields(each)[0])
    if not any(map(links.has_sample, members)) and (
        CONFIDENCE in values or CONSUMER_RISK in values
    ):
        values.reading.note(_NO_SAMPLE_NOTE)
    return risk_if(
        values, has_sample=any(links.has_sample(each) and _can_fail(each) for each in members)
    )


def _can_fail(values: Values) -> bool:
    return values.get(inputs.CONDITION) != Condition.MATCH or inputs.TOLERANCE in values


def _member(values: Values, consumer_risk: Decimal) -> AnalysedLink:
    if (name := values.need(inputs.LINK_NAME)).casefold() == CHAIN:
        raise values.place(inputs.LINK_NAME).error("'chain' names the last row; choose another")
    return AnalysedLink.read(values, name, consumer_risk)


def _down(share: Decimal | None) -> float | None:
    return None if share is None else float_down(share)


def row(name: str | None, found: Interference, risk: Decimal, verdict: Verdict | None) -> LinkRow:
    bounds = found.bounds
    return {
        "link": name,
        "model": found.model or None,
        "failure": found.failure,
        "reliability": _down(found.reliability),
        "lower_bound": _down(bounds.judged) if bounds else None,
        "worst_case": found.worst_case,
        "overlap": found.overlap,
        "unmatched": found.unmatched,
        "normal_error": found.normal_error,
        "negative_mass": found.negative_mass if found.model else None,
        "valid": found.valid,
        "verdict": verdict,
        "model_bound": _down(bounds.by_law) if bounds else None,
        "free_bound": _down(bounds.free) if bounds else None,
        "confidence": _down(complement(risk)) if bounds else None,
        "guaranteed": found.guaranteed,
        "law_p_value": bounds.p_value if bounds else None,
        "law_rejected": bounds.rejected if bounds else None,
    }
