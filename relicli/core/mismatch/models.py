"""The stress–strength interference of a link under each model of its two sides."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from relicli.core.laws import Fixed, Normal
from relicli.core.measured.choice import SampleBounds
from relicli.core.mismatch.bound import BOUNDED_MODELS, fixed_limits, free_evidence, link_bounds
from relicli.core.mismatch.interference import Condition, Pair
from relicli.core.mismatch.link import FREE, GIVEN, Link
from relicli.core.mismatch.moments import HermiteSeries
from relicli.core.precision import from_both_sides
from relicli.core.refusal import Refusal

# A series is not trusted where its negative mass exceeds this share of the failure probability.
_NEGATIVE_SHARE = 0.01


@dataclass(frozen=True)
class Interference:
    """Under one model. What could not be had is None."""

    model: str
    valid: bool
    failure: float | None = None
    reliability: Decimal | None = None
    worst_case: float | None = None
    overlap: float | None = None
    unmatched: float | None = None
    normal_error: float | None = None
    negative_mass: float = 0.0
    bounds: SampleBounds | None = None
    guaranteed: bool | None = None
    problem: str = ""
    pair: Pair | None = None

    @property
    def judged(self) -> Decimal | None:
        """The figure that a requirement is held against."""
        if not self.valid:
            return None
        return self.reliability if self.bounds is None else self.bounds.judged


def analyse(link: Link, models: Sequence[str], risk: Decimal) -> list[Interference]:
    """Under each model, or once for two given laws. A sample always gets a model with a bound."""
    if not link.is_modelled:
        return [_interference(link, GIVEN)]
    _check_models(link, models)
    has_bound, named = bool(link.samples) and link.has_failure, len(models) == 1
    if has_bound and not set(models) & set(BOUNDED_MODELS):
        models, named = [*models, "normal"], False
    results = []
    for model in models:
        found = _under(link, model)
        if has_bound and model in BOUNDED_MODELS:
            bounds = link_bounds(link, model, risk, named=named)
            is_exact = model == FREE or bounds.law_is_dropped or fixed_limits(link) is not None
            found = replace(found, bounds=bounds, guaranteed=is_exact)
        results.append(found)
    return results


def _check_models(link: Link, models: Sequence[str]) -> None:
    has_values = [moments.values is not None for moments in link.samples.values()]
    for model in ("lognormal", FREE):
        if model in models and not (has_values and all(has_values)):
            raise Refusal(
                "model",
                f"{model} needs the values of each sample; give them as data:FILE#COLUMN, or "
                "choose another model",
            )
    if FREE in models and not link.has_failure:
        raise Refusal("model", "free counts the pairs that fail to match; give a tolerance")


def _under(link: Link, model: str) -> Interference:
    if model == FREE and (counted := free_evidence(link.settled("normal"))):
        failure = counted.failing_share
        return Interference(FREE, True, failure, from_both_sides(1 - failure, failure))
    try:
        return _interference(link, model)
    except Refusal as refusal:
        if model in BOUNDED_MODELS:
            raise
        return Interference(model, valid=False, problem=str(refusal))


def _interference(link: Link, model: str) -> Interference:
    """What is judged; for a match with no tolerance, that is the overlap."""
    laws = link.laws(model)
    pair = link.pair(*laws)
    negative = sum((law.negative_mass() for law in laws if isinstance(law, HermiteSeries)), 0.0)
    found = Interference(model, valid=True, negative_mass=negative, pair=pair)
    if not link.has_failure:
        at_stake = min(pair.overlap, 1 - pair.overlap)
        return replace(found, valid=not negative or negative <= _NEGATIVE_SHARE * at_stake)
    success, failure = pair.chances()
    if min(success, failure) < 0:
        return replace(found, valid=False, problem="its failure probability falls outside 0..1")
    failure = min(failure, 1.0)
    return replace(
        found,
        valid=negative <= _NEGATIVE_SHARE * failure,
        failure=failure,
        reliability=from_both_sides(success, failure),
    )


def with_comparisons(link: Link, found: Sequence[Interference]) -> list[Interference]:
    """With the figures that no verdict rests on: overlap, worst case and the normal's error."""
    normal, is_match = _normal_failure(link, found), link.condition is Condition.MATCH

    def compared(each: Interference) -> Interference:
        if (pair := each.pair) is None:
            return each
        if (overlap := pair.overlap) >= 0:
            each = replace(each, overlap=overlap, unmatched=1 - overlap if is_match else None)
        if each.failure and normal is not None:
            each = replace(each, normal_error=(normal - each.failure) / each.failure)
        if each.failure is not None and not is_match:
            worst = pair.worst_case()
            each = replace(each, worst_case=max(worst, each.failure) if worst >= 0 else None)
        return each

    return list(map(compared, found))


def _normal_failure(link: Link, found: Sequence[Interference]) -> float | None:
    """The failure probability under the normal model; of two given laws, their normal stand-ins."""
    if known := [each.failure for each in found if each.model == "normal" or not link.has_failure]:
        return known[0]
    moments = [law.mean_and_sd() for law in link.laws("normal")]
    if not all(abs(mean) + sd < 1e200 for mean, sd in moments):
        return None
    stand_ins = (Normal(mean, sd) if sd else Fixed(mean) for mean, sd in moments)
    try:
        return link.pair(*(link.laws("normal") if link.is_modelled else stand_ins)).chances()[1]
    except Refusal:  # only a comparison is lost
        return None
