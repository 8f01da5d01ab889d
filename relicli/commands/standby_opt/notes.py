"""What an answer of standby-opt rests on."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from relicli.commands.standby_opt import inputs
from relicli.commands.standby_opt.terms import Terms
from relicli.report.rounding import DOWN, figure, percent

if TYPE_CHECKING:
    from relicli.core.standby.schedules import Arrangement
    from relicli.core.standby.shares import Shares

_AS_NEW = "a service or a repair makes a unit as good as new"
_OVERHAUL = "an overhaul renews all units at once, in no extra time"
_OWN_CLOCKS = "Units are serviced on their own clocks: servicing them in step can be worse."
_NO_CREDIT = "Where every unit is needed, a common cause would make failures rarer, and is left out"


def listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def of_fleet(terms: Terms) -> list[str]:
    return [
        *_meaning(terms, 1),
        _OWN_CLOCKS,
        _assuming(terms, "units fail independently", _AS_NEW),
        *of_methods(terms),
    ]


def of_plans(terms: Terms, zeros: Sequence[str]) -> list[str]:
    """`zeros` names the times that were taken as 0."""
    if terms.is_age_replacement:
        return [
            "Age replacement: a unit is replaced at that age, or when it fails if that is sooner. "
            "Assumes that a failure shows at once, and that a replacement takes no time."
        ]
    found = []
    if zeros:
        found.append(f"Taken as 0 where not given: the {listed(zeros)}.")
    if terms.downtime_cost:
        found.append("Downtime is all the time in which too few units work, noticed or not.")
    return found


def of_group(terms: Terms, largest: "Arrangement", *, compares: bool) -> list[str]:
    if terms.is_age_replacement:
        return []
    units, need, schedule, shares = largest
    found, assumed = _meaning(terms, need), []
    if units > 1 and (compares or not terms.is_hidden):
        found.append(_OWN_CLOCKS)
    if units > inputs.MAX_COMPARED and compares and terms.is_hidden:
        found.append(f"Schedules are compared for up to {inputs.MAX_COMPARED} units.")
    if shares.common_cause:
        assumed.append(
            f"{percent(shares.common_cause)} of the failure rate strikes all units at once and the "
            "rest independently"
        )
    elif units > 1:
        assumed.append("units fail independently")
    if shares.common_cause and schedule == "staggered":
        assumed.append("each unit is restored only at its own test")
    assumed.append(_OVERHAUL if shares.test_coverage < 1 else _AS_NEW)
    found.append(_assuming(terms, *assumed))
    return [*found, f"{_NO_CREDIT}."] if _earns_no_credit(largest) else found


def _assuming(terms: Terms, *assumed: str) -> str:
    shown = ["a failure shows at once"] if terms.shows_at_once else []
    return f"Assumes {listed([f'that {each}' for each in (*shown, *assumed)])}."


def _earns_no_credit(arrangement: "Arrangement") -> bool:
    return bool(arrangement.shares.common_cause) and arrangement.units == arrangement.need > 1


def of_series(
    terms: Terms, parts: "Mapping[str, Arrangement]", fitted: int, known: Sequence[str]
) -> list[str]:
    """`parts` are those with a life, of which `fitted` rest on data. The `known` have a PFD."""
    found = [
        "Every part must work. Their PFDs are added, which is safe however their tests fall.",
        *_meaning(terms, 1),
    ]
    if known:
        found.append(
            f"{listed(known)}: A known PFD is not changed by any interval here, and holds only if "
            "the part is tested as its source says."
        )
    if alone := [n for n, p in parts.items() if p.units > 1 and p.schedule == inputs.INDEPENDENT]:
        found.append(f"{listed(alone)}: {_OWN_CLOCKS}")
    if parts:
        overhauled = any(part.shares.test_coverage < 1 for part in parts.values())
        apart = "a part's units fail independently but for its common cause"
        found.append(_assuming(terms, apart, _OVERHAUL if overhauled else _AS_NEW))
    if uncredited := [name for name, part in parts.items() if _earns_no_credit(part)]:
        found.append(f"{listed(uncredited)}: {_NO_CREDIT}.")
    if fitted > 1:
        found.append(f"The {fitted} parts that were fitted to data share the risk equally.")
    return found


def _meaning(terms: Terms, need: int) -> list[str]:
    when = "at a random moment, long after commissioning"
    if terms.has_mission:
        takers = "working unit runs" if need == 1 else f"{need} working units run"
        return [
            f"Success is the chance that the most recently serviced {takers} through the mission, "
            f"for a call {when}. Nothing is repaired, and no unit takes over, during the mission."
            + " The PFD is 1 - success."
            * terms.is_in_pfd
        ]
    if not terms.is_in_pfd:
        return [f"Success is the availability: the chance that enough units work {when}."]
    if not terms.is_safety:
        return [f"The PFD, or 1 - availability, is the chance that too few units work {when}."]
    return [
        f"The PFD is the chance that too few units work, for a demand {when}.",
        "A PFD in a SIL band is one of several conditions for that SIL. Architecture and "
        "systematic capability are not judged, and the band is for the whole safety function, at "
        "low demand.",
    ]


def of_coverage(shares: "Shares", key: str) -> list[str]:
    """The test coverage in both its meanings, where they differ. `key` is its option or key."""
    if (other := shares.coverage_if_of_all) is None:
        return []
    given, diagnosed = percent(shares.test_coverage), shares.diagnostic_coverage
    of_all = _share_down(diagnosed + (1 - diagnosed) * shares.test_coverage)
    meant = f"give {key} {_share_down(other)}" if other else "the test adds nothing to diagnostics"
    return [
        f"The test coverage of {given} is of the failures that diagnostics leave, which makes "
        f"{of_all} of all dangerous failures. If a vendor's {given} is of all, {meant}."
    ]


def _share_down(share: float) -> str:
    return f"{figure(round(100 * share, 10), DOWN, 4)}%"


def of_methods(terms: Terms, *, compares: bool = False) -> list[str]:
    found = []
    if terms.is_by_mtbf:
        found.append("An MTBF is taken as exact, and as a constant failure rate with no wear-out.")
    if terms.at is not None:
        found.append(
            "The call at a set time is simulated, with all units new at time 0. "
            "It is judged less three standard errors."
        )
    if terms.fitted and terms.is_age_replacement:
        found.append("The costs take the fitted distribution as true.")
    elif terms.fitted:
        found.append(
            "The bound allows for the size of the sample, by Lawless's conditional method, whose "
            "confidence is approximate here. It does not allow for a distribution other than "
            "Weibull's. A requirement is judged by the bound; other figures take the fit as true."
        )
        if compares and terms.required:
            found.append("The periods that the bound allows are sought for one schedule only.")
    return found


def fails_together(units: str, key: str) -> str:
    """A warning, for an answer that rests on the default schedule."""
    return (
        f"{units} serviced together, on one visit, would fail the requirement; the answer is for "
        f"units on their own clocks, so set {key} to what is done"
    )
