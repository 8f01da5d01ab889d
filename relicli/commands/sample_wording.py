"""What a bound from a sample assumes, in the same words wherever one is judged."""

from collections.abc import Iterator

from relicli.core.measured.choice import COARSEST_STEP, SampleBounds
from relicli.report.rounding import figure, percent_down


def premise(bounds: SampleBounds, samples: int = 1) -> str:
    """The start of the sentence that gives the judged bound."""
    if bounds.law_is_dropped:
        which = "The" if samples == 1 else "A"
        fault = "too coarsely read to test" if bounds.step > COARSEST_STEP else f"not {bounds.law}"
        return f"{which} sample is {fault}. Assuming no distribution"
    if not bounds.law:
        return "Assuming no distribution"
    if samples == 1:
        return f"Assuming a {bounds.law} distribution"
    return f"Assuming {bounds.law} distributions"


def method(limits: int) -> str:
    """The note on the exact bound under a distribution, against so many limits."""
    if limits == 1:
        return "Method: tolerance limit (noncentral t)."
    return "Method: Buehler's bound, for the worst split of the share outside between the tails."


def _test(bounds: SampleBounds) -> str:
    p_value = bounds.p_value or 0
    return f"{bounds.test}, p {'< 0.001' if p_value < 0.001 else f'= {figure(p_value, digits=2)}'}"


def doubt(bounds: SampleBounds) -> str | None:
    """For a distribution that the user named, and that the data speak against."""
    if bounds.named and bounds.refuted:
        return f"more has failed than a {bounds.law} distribution allows, so it was not relied on"
    if bounds.named and bounds.fails_test:
        return (
            f"the values do not look {bounds.law} ({_test(bounds)}), and the "
            "bound rests on that; choose another model, such as free"
        )
    return None


def distribution_notes(bounds: SampleBounds) -> Iterator[str]:
    """How the distribution stood up to the values."""
    name = f"{bounds.law} distribution"
    if bounds.law_is_dropped:
        reason = f"More has failed than a {name} allows"
        if bounds.fails_test:
            reason = f"The values fail the test of a {name} ({_test(bounds)})"
        if bounds.by_law is not None:
            reason += (
                f", so the lower of its bound, {percent_down(bounds.by_law)}, and the "
                "distribution-free bound is judged"
            )
        yield f"{reason}."
    elif bounds.law and bounds.p_value is None:
        yield f"The {name} was not tested, and the bound rests on its far tail."
    elif bounds.law and not bounds.fails_test:
        yield (
            f"The values pass the test of a {name} ({_test(bounds)}). "
            "A small sample cannot confirm it, least of all in the tail, on which the bound rests."
        )
    if bounds.step > 1:
        effect = (
            "which can hide most of the spread, so the test makes no allowance for it"
            if bounds.step > COARSEST_STEP
            else "which blurs the spread and the test of the distribution"
        )
        yield f"The gauge's step is {figure(bounds.step, digits=3)} standard deviations, {effect}."
