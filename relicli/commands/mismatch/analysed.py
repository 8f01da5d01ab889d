"""A link with its interference under each model, and the rows that show them."""

from decimal import Decimal

from relicli.commands.mismatch import links
from relicli.commands.mismatch.rows import MismatchRow
from relicli.commands.question import frozen
from relicli.core.mismatch.link import Link
from relicli.core.mismatch.models import Interference, analyse, with_comparisons
from relicli.core.precision import ZERO, complement, float_down
from relicli.core.refusal import Refusal
from relicli.core.verdict import Verdict, judge
from relicli.inputs.fields import Values
from relicli.report.rounding import Clock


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

    def rows(self, required: Decimal | None) -> list[MismatchRow]:
        return [
            row(self.name, each, self.risk, self._verdict(each, required)) for each in self.found
        ]

    def _verdict(self, found: Interference, required: Decimal | None) -> Verdict | None:
        """An estimate from a sample can fall short, but it shows nothing."""
        verdict = None if found.judged is None else judge(found.judged, required)
        is_estimate = self.link.samples and not found.bounds
        return None if is_estimate and verdict is Verdict.ACCEPT else verdict


def _down(share: Decimal | None) -> float | None:
    return None if share is None else float_down(share)


def row(
    name: str | None, found: Interference, risk: Decimal, verdict: Verdict | None
) -> MismatchRow:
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
