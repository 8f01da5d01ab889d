"""A system to be tested, and the search for its programme or for the reason that it has none."""

from collections.abc import Mapping
from decimal import Decimal
from itertools import product
from typing import NamedTuple, Self

from relicli.commands.components import FAILURES, PER_HOUR, PER_TEST, PLANNED_COMPONENTS
from relicli.commands.given_system import GivenSystem, read_planned
from relicli.commands.n0.goals import RELIABILITY, UNRELIABILITY, reliabilities
from relicli.commands.phrases import at_confidence
from relicli.commands.shared_fields import check_sweep, risks
from relicli.commands.system_notes import named
from relicli.core.precision import ONE, TIE, precise, settle
from relicli.core.system.components import Exposure
from relicli.core.system.programme import NoProgramme, Programme, ProgrammeSearch
from relicli.core.system.programme.part_search import Aim, Care
from relicli.errors import InputError
from relicli.inputs.fields import Values
from relicli.inputs.node import Node
from relicli.report.rounding import UP, figure, percent, percent_down

_MOST_PROGRAMMES = 100
_THOROUGH = Care(work=3e5, close=0.004, retries=3)


class ProgrammeRequest(NamedTuple):
    system: GivenSystem
    aims: list[Aim]
    # Where the target and each component's max_tests or max_time were given.
    target: Node
    limits: Mapping[str, Node]

    @classmethod
    def read(cls, values: Values) -> Self:
        aims = [Aim(*each, None) for each in product(reliabilities(values), risks(values))]
        check_sweep(values, aims, most=_MOST_PROGRAMMES)
        system, parts = read_planned(values), values.need(PLANNED_COMPONENTS)
        if not (tested := system.evidence.tested):
            raise values.place(PLANNED_COMPONENTS).error(
                "every component has a known figure, so there is nothing to test; give one a "
                "test_cost in its place, or ask relicli bound for the reliability"
            )
        if failed := [parts[name].keys for name, data in tested.items() if data.failures]:
            place = failed[0].place(FAILURES)
            raise place.error(
                "a programme is planned for no failures; ask relicli bound what these tests show, "
                "or leave them out if the fault has been fixed"
            )
        limits = {
            name: part.keys.place((PER_TEST if part.record else PER_HOUR)[-1])
            for name, part in parts.items()
        }
        target = values.place(UNRELIABILITY if UNRELIABILITY in values else RELIABILITY)
        return cls(system, aims, target, limits)

    @precise
    def search(self, aim: Aim, care: Care = _THOROUGH) -> ProgrammeSearch:
        """Running times are planned in whole hours, or in less where that is over a mission."""
        evidence, steps = self.system.evidence, {}
        for name, data in evidence.tested.items():
            if isinstance(data, Exposure):
                mission = self.system.hours(name, ONE)
                steps[name] = min(ONE, ONE.scaleb(mission.adjusted())) / mission
        return ProgrammeSearch(evidence, aim, care, steps)

    def planned(self, aim: Aim) -> tuple[Programme, Programme | None]:
        """The cheapest programme found, and the one with equal tests."""
        if (ceiling := self.system.evidence.ceiling()) <= aim.required:
            raise self.target.error(
                f"no tests can show {percent(aim.required)}: were the tested components perfect, "
                f"the figures for {named(self.system.known, 'known')} would allow only "
                f"{percent_down(ceiling)}; lower the target, or improve those"
            )
        search = self.search(aim)
        if isinstance(found := search.cheapest(), NoProgramme):
            found = self._past_limits(aim, found)
        if (equal := search.equal()) and equal.cost < found.cost:
            found = equal._replace(floor=found.floor)
        return found, equal

    @precise
    def _past_limits(self, aim: Aim, found: Programme | NoProgramme) -> Programme:
        """Lift the limits that bind until there is a plan, and refuse each one that it breaks."""
        system, shown = self.system, f"{percent(aim.required)} {at_confidence(aim.risk)}"
        given = efforts = system.evidence.efforts
        while isinstance(found, NoProgramme):
            if not found.binding:
                raise self.target.error(
                    f"no plan was found that shows {shown}, since the known figures or the life "
                    "tests leave too little room; lower the target"
                )
            efforts = {**efforts, **{n: efforts[n]._replace(most=None) for n in found.binding}}
            lifted = system._replace(evidence=system.evidence._replace(efforts=efforts))
            found = self._replace(system=lifted).search(aim).cheapest()
        problems = [
            self.limits[name].message(
                f"{self.limits[name].text()} is too little for a plan that shows {shown}; "
                f"raise it to {self._typed(name, found.extents[name])}, or lower the target"
            )
            for name, effort in given.items()
            if effort.most and found.extents[name] > effort.most + TIE
        ]
        if problems:
            raise InputError(*problems)
        return found

    def _typed(self, name: str, extent: Decimal) -> str:
        if not isinstance(self.system.evidence.records[name], Exposure):
            return figure(extent, digits=50)
        return self.system.clock.time(settle(self.system.hours(name, extent)), UP, 12)
