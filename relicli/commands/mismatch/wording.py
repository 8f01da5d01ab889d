"""How a mismatch reads: its sentence, its assumptions and its warnings."""

import math
from collections.abc import Iterator, Sequence
from decimal import Decimal

from relicli.commands import sample_wording
from relicli.commands.mismatch.links import AnalysedLink
from relicli.commands.mismatch.rows import LinkRow
from relicli.commands.phrases import against_share, at_confidence
from relicli.core.mismatch.bound import fixed_limits
from relicli.core.mismatch.interference import FLOOR, Condition
from relicli.core.mismatch.link import GIVEN
from relicli.core.verdict import Verdict
from relicli.report.rounding import UP, figure, percent_down, percent_up

_SUITS = {
    Condition.BELOW: "stays below",
    Condition.ABOVE: "stays above",
    Condition.MATCH: "is within the tolerance of",
}


def _sides(one: AnalysedLink) -> list[str]:
    return [f"{name} value" if name == side else name for side, name in one.side_names.items()]


def _at_least(chance: Decimal | float, risk: Decimal, guaranteed: bool | None) -> str:
    caveat = "" if guaranteed else " (approximately)"
    return f"at least {percent_down(chance)} {at_confidence(risk)}{caveat}"


def link_answer(one: AnalysedLink, verdict: Verdict | None, required: Decimal | None) -> str:
    link, lowest, bounded = one.link, one.lowest, one.bounded
    overlaps = [each.overlap for each in one.found if each.valid and each.overlap is not None]
    if not link.has_failure and overlaps:
        return (
            f"Even selective assembly leaves {percent_up(1 - min(overlaps))} of the parts "
            "unmatched; give a tolerance for the chance that a random pair fails."
        )
    if lowest is None:
        return (
            "None of these models is valid for these moments, so nothing is shown; "
            "try the model johnson or normal."
        )
    first, second = _sides(one)
    if list(one.side_names.values()) == list(link.sides):
        second = "downstream one"
    claim = f"{first} {_SUITS[link.condition]} the {second}"
    claim += ", and no limit is passed, with" if link.has_limits else " with"
    ending = against_share(verdict, required)
    if bounded and bounded.bounds:
        premise = sample_wording.premise(bounded.bounds, len(link.samples))
        if len(link.samples) == 1 and not bounded.bounds.law_is_dropped:
            premise += " for the sample"
        chance = _at_least(one.shown, one.risk, bounded.guaranteed)
        return f"{premise}, the {claim} a chance of {chance}{ending}"
    chance = percent_down(one.shown)
    if lowest.model != GIVEN:
        chance += f" ({lowest.model}{', the lowest valid model' if len(one.found) > 1 else ''})"
    return f"The {claim} a chance of {chance}{ending}"


def chain_answer(row: LinkRow, links: Sequence[AnalysedLink], required: Decimal | None) -> str:
    weakest = links[0]
    if row["reliability"] is None:
        return (
            f"No model is valid for the link {weakest.name}, so nothing is shown for the chain; "
            "try the model johnson or normal."
        )
    claim = f"Every link holds with a chance of {percent_down(row['reliability'])}"
    if bounds := [link.bounded.bounds for link in links if link.bounded and link.bounded.bounds]:
        laws = sorted({each.law for each in bounds if each.relies_on_law})
        assumed = f"{' and '.join(laws)} distributions" if laws else "no distribution"
        claim = (
            f"Assuming {assumed} for the samples, every link holds with a chance of "
            + _at_least(row["reliability"], weakest.risk, row["guaranteed"])
        )
    return f"{claim}{against_share(row['verdict'], required)} The weakest link is {weakest.name}."


def _sample_notes(one: AnalysedLink) -> Iterator[str]:
    """How a link's bound was reached. In a chain, only what departs from the usual is said."""
    if not (one.bounded and (bounds := one.bounded.bounds)):
        return
    if not one.name and bounds.rests_on_law:
        limits = fixed_limits(one.link)
        yield (
            sample_wording.method(sum(map(math.isfinite, limits)))
            if limits
            else "Method: the errors of each sample's mean and sd are added in quadrature."
        )
    if not one.name or bounds.law_is_dropped or bounds.step > 1:
        yield from sample_wording.distribution_notes(bounds)
    if not one.name and bounds.rests_on_law and bounds.free is not None:
        yield f"The distribution-free bound is {percent_down(bounds.free)}."
    if bounds.law_is_dropped and bounds.free is None:
        yield "There is no distribution-free bound without the values of each sample."
    if one.lowest and not one.lowest.bounds:
        yield f"The {one.lowest.model} estimate is below the bound, so it is what is judged."


def notes(analysed: Sequence[AnalysedLink]) -> list[str]:
    found = [one.lead + note for one in analysed for note in _sample_notes(one)]
    rows, is_chain = [each for one in analysed for each in one.found], bool(analysed[0].name)
    if is_chain and any(each.bounds and each.bounds.rests_on_law for each in rows):
        found.append("A small sample cannot confirm its distribution, least of all in the tail.")
    found.append("Assumes that the two values are independent.")
    if any(one.link.is_modelled and len(one.found) > 1 for one in analysed):
        found.append("Four moments do not fix the far tails: where models disagree, add data.")
    if is_chain:
        found.append("The chain multiplies each link's lowest figure, taking them as independent.")
    return found


def warnings(analysed: Sequence[AnalysedLink]) -> list[str]:
    return list(dict.fromkeys(one.lead + text for one in analysed for text in _doubts(one)))


def _doubts(one: AnalysedLink) -> Iterator[str]:
    for each in one.found:
        negative = f"density is negative over a mass of {figure(each.negative_mass, UP, 2)}"
        if not each.valid:
            problem = each.problem or f"its {negative}, too much beside the result"
            yield f"{each.model} is not valid here: {problem}"
        elif each.negative_mass:
            yield f"the {each.model} {negative}, too little to matter here"
        if each.bounds and (doubt := sample_wording.doubt(each.bounds)):
            yield doubt
    if any(each.failure == FLOOR for each in one.found):
        yield f"a failure probability of {FLOOR:g} stands for one that is too small to compute"
    valid = [each.failure for each in one.found if each.valid and each.failure is not None]
    link, (first, second) = one.link, _sides(one)
    if link.condition is not Condition.MATCH and not link.has_limits and min(valid or [0]) > 0.5:
        yield (
            f"the {first} is mostly not {link.condition} the {second}; "
            "check that the two are not swapped"
        )
