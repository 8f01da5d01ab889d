"""The stress–strength interference of a link under each model of its two sides."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from relicli.core.laws import Fixed, Normal
from relicli.core.measured.choice import SampleBounds
from relicli.core.mismatch.bound import BOUNDED_MODELS, fixed_limits, link_bounds
from relicli.core.mismatch.free import free_evidence
from relicli.core.mismatch.interference import Condition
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

    @property
    def judged(self) -> Decimal | None:
        """The figure that a requirement is held against."""
        if not self.valid:
            return None
        return self.reliability if self.bounds is None else self.bounds.judged


def analyse(link: Link, models: Sequence[str], risk: Decimal) -> list[Interference]:
    """Under each model, or once for two given laws. A sample always gets a model with a bound."""
    normal_failure = _normal_failure(link) if link.has_failure else None
    if not link.is_modelled:
        return [_interference(link, GIVEN, normal_failure)]
    _check_models(link, models)
    has_bound, named = bool(link.samples) and link.has_failure, len(models) == 1
    if has_bound and not set(models) & set(BOUNDED_MODELS):
        models, named = [*models, "normal"], False
    results = []
    for model in models:
        found = _under(link, model, normal_failure)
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


def _under(link: Link, model: str, normal_failure: float | None) -> Interference:
    if model == FREE and (counted := free_evidence(link.settled("normal"))):
        failure = counted.failing_share
        return Interference(FREE, True, failure, from_both_sides(1 - failure, failure))
    try:
        return _interference(link, model, normal_failure)
    except Refusal as refusal:
        if model in BOUNDED_MODELS:
            raise
        return Interference(model, valid=False, problem=str(refusal))


def _normal_failure(link: Link) -> float | None:
    """The failure probability under the normal model; of two given laws, their normal stand-ins."""
    if link.is_modelled:
        return link.pair(*link.laws("normal")).chances()[1]
    moments = [law.mean_and_sd() for law in link.laws(GIVEN)]
    if not all(abs(mean) + sd < 1e200 for mean, sd in moments):
        return None
    try:
        return link.pair(*(Normal(m, sd) if sd else Fixed(m) for m, sd in moments)).chances()[1]
    except Refusal:  # only a comparison is lost
        return None


def _interference(link: Link, model: str, normal_failure: float | None) -> Interference:
    laws = link.laws(model)
    pair = link.pair(*laws)
    negative = sum((law.negative_mass() for law in laws if isinstance(law, HermiteSeries)), 0.0)
    overlap = pair.overlap()
    found = Interference(
        model, True, overlap=overlap if overlap >= 0 else None, negative_mass=negative
    )
    if link.condition is Condition.MATCH and overlap >= 0:
        found = replace(found, unmatched=1 - overlap)
    if not link.has_failure:
        return replace(
            found, valid=negative <= _NEGATIVE_SHARE * min(overlap, 1 - overlap) or not negative
        )
    success, failure = pair.chances()
    if min(success, failure) < 0:
        return replace(found, valid=False, problem="its failure probability falls outside 0..1")
    failure = min(failure, 1.0)
    worst = None if link.condition is Condition.MATCH else pair.worst_case()
    return replace(
        found,
        valid=negative <= _NEGATIVE_SHARE * failure,
        failure=failure,
        reliability=from_both_sides(success, failure),
        worst_case=None if worst is None or worst < 0 else max(worst, failure),
        normal_error=(normal_failure - failure) / failure
        if failure and normal_failure is not None
        else None,
    )
