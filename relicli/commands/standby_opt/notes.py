"""What an answer of standby-opt rests on."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

from relicli.commands.standby_opt import inputs
from relicli.commands.standby_opt.outcome import Outcome
from relicli.commands.standby_opt.terms import Terms, listed
from relicli.report.rounding import DOWN, figure, percent

if TYPE_CHECKING:
    from relicli.commands.standby_opt.groups import GivenGroup, SeriesParts
    from relicli.core.standby.schedules import Arrangement

_AS_NEW = "a service or a repair makes a unit as good as new"
_OWN_CLOCKS = "Units are serviced on their own clocks: servicing them in step can be worse."


def of_verdict(outcome: Outcome) -> Iterator[str]:
    if outcome.is_best and outcome.verdict:
        yield (
            f"No {outcome.terms.period_name} was given, so the verdict says whether the best one "
            "meets the requirement. It does not judge the one in use today."
        )


def of_fleet(terms: Terms) -> list[str]:
    assumed = _assuming(terms, "units fail independently", _AS_NEW)
    return [*_meaning(terms, 1), _OWN_CLOCKS, assumed, *_of_methods(terms)]


def of_series(terms: Terms, parts: "SeriesParts") -> Iterator[str]:
    yield "Every part must work. Their PFDs are added, which is safe however their tests fall."
    if known := [name for name in parts.by_name if name not in parts.groups]:
        yield (
            f"{listed(known)}: A known PFD is not changed by any interval here, and holds only if "
            "the part is tested as its source says."
        )
    yield from of_groups(terms, parts.groups, inputs.TEST_COVERAGE.name)
    if (fitted := sum(bool(part.given.samples) for part in parts.groups.values())) > 1:
        yield f"The {fitted} parts that were fitted to data share the risk equally."


def of_groups(terms: Terms, groups: "Mapping[str, GivenGroup]", coverage_key: str) -> Iterator[str]:
    """`groups` are by name. One that is no part of a series has none."""
    if terms.is_age_replacement:
        yield (
            "Age replacement: a unit is replaced at that age, or when it fails if that is sooner. "
            "Assumes that a failure shows at once, and that a replacement takes no time."
        )
        yield from _of_methods(terms)
        return
    if zeros := dict.fromkeys(time for group in groups.values() for time in group.zeros):
        yield f"Taken as 0 where not given: the {listed(list(zeros))}."
    if terms.downtime_cost:
        yield "Downtime is all the time in which too few units work, noticed or not."
    yield from _meaning(terms, groups[""].arrangement.need if "" in groups else 1)
    named = defaultdict(list)
    for name, group in groups.items():
        for note in _of_arrangement(group.arrangement, coverage_key):
            named[note].append(name)
    yield from (f"{listed(names)}: {note}".removeprefix(": ") for note, names in named.items())
    if arranged := [group.arrangement for group in groups.values()]:
        assumed = ["units fail independently"] if any(each.units > 1 for each in arranged) else []
        if any(each.shares.common_cause for each in arranged):
            assumed = ["units fail independently or all at once by a common cause"]
        is_overhauled = any(each.shares.test_coverage < 1 for each in arranged)
        overhaul = "an overhaul renews all units at once, in no extra time"
        yield _assuming(terms, *assumed, overhaul if is_overhauled else _AS_NEW)
    yield from _of_methods(terms)


def of_comparing(terms: Terms, units: int) -> Iterator[str]:
    """For like units, up to this number, whose schedule was left open."""
    if terms.is_hidden and units > inputs.MAX_COMPARED:
        yield f"Schedules are compared for up to {inputs.MAX_COMPARED} units."
    if terms.is_hidden and units > 1 and terms.fitted and terms.required:
        yield "The periods that the bound allows are sought for one schedule only."


def _of_arrangement(arrangement: "Arrangement", coverage_key: str) -> Iterator[str]:
    units, need, schedule, shares = arrangement
    if units > 1 and schedule == inputs.INDEPENDENT:
        yield _OWN_CLOCKS
    if shares.common_cause and units == need > 1:
        yield "Where every unit is needed, a common cause would lower the PFD, and is left out."
    elif shares.common_cause and schedule == "staggered":
        yield "After a common cause, each unit is restored only at its own test."
    if (other := shares.coverage_if_of_all) is not None:
        given, diagnosed = percent(shares.test_coverage), shares.diagnostic_coverage
        of_all = _share_down(diagnosed + (1 - diagnosed) * shares.test_coverage)
        advice = f"give {coverage_key} {_share_down(other)}"
        yield (
            f"The test coverage of {given} is of the failures that diagnostics leave, which makes "
            f"{of_all} of all dangerous failures. If a vendor's {given} is of all, "
            f"{advice if other else 'the test adds nothing to diagnostics'}."
        )


def _assuming(terms: Terms, *assumed: str) -> str:
    shown = ["a failure shows at once"] if terms.shows_at_once else []
    return f"Assumes {listed([f'that {each}' for each in (*shown, *assumed)])}."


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


def _share_down(share: float) -> str:
    return f"{figure(round(100 * share, 10), DOWN, 4)}%"


def _of_methods(terms: Terms) -> Iterator[str]:
    if terms.is_by_mtbf:
        yield "An MTBF is taken as exact, and as a constant failure rate with no wear-out."
    if terms.at is not None:
        yield (
            "The call at a set time is simulated, with all units new at time 0. "
            "It is judged less three standard errors."
        )
    if terms.fitted and terms.is_age_replacement:
        yield "The costs take the fitted distribution as true."
    elif terms.fitted:
        yield (
            "The bound allows for the size of the sample, by Lawless's conditional method, whose "
            "confidence is approximate here. It does not allow for a distribution other than "
            "Weibull's. A requirement is judged by the bound; other figures take the fit as true."
        )


def fails_together(units: str, key: str) -> str:
    """A warning, for an answer that rests on the default schedule."""
    return (
        f"{units} serviced together, on one visit, would fail the requirement; the answer is for "
        f"units on their own clocks, so set {key} to what is done"
    )
