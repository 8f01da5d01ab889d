"""What is to be judged and against what, and the words that suit it."""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, NamedTuple, Self

from relicli.commands.phrases import at_confidence
from relicli.commands.sampled import refuse_layout, risk_if
from relicli.commands.shared_fields import clock
from relicli.commands.standby_opt import inputs
from relicli.commands.standby_opt.requirement import REQUIRE, Requirement
from relicli.inputs.fields import Values
from relicli.report.rounding import UP, Clock, figure, percent, percent_down

if TYPE_CHECKING:
    from relicli.core.standby.chances import Chances


def listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def pfd_text(pfd: float) -> str:
    return f"{Decimal(figure(pfd, UP, 4)):.3e}" if 0 < pfd < 0.1 else figure(pfd, UP, 4)


def cost_text(cost: float) -> str:
    return figure(cost, digits=5)


class Terms(NamedTuple):
    required: Requirement | None
    period: float | None
    at: Decimal | None
    risk: Decimal
    clock: Clock
    has_costs: bool
    downtime_cost: float
    fitted: list[str]  # which of "life" and "delay" rest on a sample
    has_mission: bool
    is_by_mtbf: bool  # whether a life was given by its mean alone
    # Whether only a service finds a failure, and whether it shows at once, of every unit.
    is_hidden: bool
    shows_at_once: bool
    is_age_replacement: bool
    # Whether it was asked as functional safety asks: only then is a reader shown a SIL band.
    is_safety: bool

    @classmethod
    def read(cls, values: Values, units: Sequence[Values]) -> Self:
        """`units` are the sections that describe a unit. No file of data is opened."""
        fitted = [
            word
            for word, field in (("life", inputs.LIFE), ("delay", inputs.DETECTION))
            if any(inputs.is_fitted(unit, field) for unit in units)
        ]
        for unit in [] if fitted else units:
            refuse_layout(unit, inputs.LIFE)
        given, period = values.get(REQUIRE), values.get(inputs.PERIOD)
        has_costs = any(cost in unit for unit in units for cost in inputs.COSTS)
        has_mission = any(unit.get(inputs.MISSION) for unit in units)
        is_hidden = all(map(inputs.is_hidden, units))
        is_voted = any(field in values for field in (inputs.VOTING, *inputs.SHARES))
        terms = cls(
            required=Requirement.of(given) if given else None,
            period=float(period) if period else None,
            at=values.get(inputs.AT),
            risk=risk_if(values, has_sample=bool(fitted)),
            clock=clock(values),
            has_costs=has_costs,
            downtime_cost=float(values.get(inputs.DOWNTIME_COST) or 0),
            fitted=fitted,
            has_mission=has_mission,
            is_by_mtbf=any(inputs.MTBF in unit for unit in units),
            is_hidden=is_hidden,
            shows_at_once=all(unit.need(inputs.DETECTION) == "instant" for unit in units),
            is_age_replacement=has_costs and not any(map(inputs.can_miss_a_call, units)),
            is_safety=isinstance(given, str)
            or inputs.SERIES in values
            or (is_voted and is_hidden and not has_mission),
        )
        terms._check(values)
        return terms

    def _check(self, values: Values) -> None:
        required, place = self.required, values.place(REQUIRE)
        if inputs.DOWNTIME_COST in values and not self.has_costs:
            values.only_with(inputs.DOWNTIME_COST, *inputs.COSTS)
        if not required:
            return
        if self.is_in_pfd and not required.measure and required.success <= Decimal("0.1"):
            raise place.error(
                f"{place.text()} looks like a PFD, but the requirement is the chance of success; "
                f"write {percent(required.pfd)}, or PFD{place.text()}"
            )
        if required.measure == "SIL" and (self.has_mission or self.at is not None):
            raise place.error(
                "a SIL is for the mean PFD, with no mission and no set time; "
                f"write {percent(required.success)}"
            )

    @property
    def is_in_pfd(self) -> bool:
        """Whether the field speaks of the probability of failure on demand, as the answer will."""
        return self.is_safety or (self.is_hidden and not self.has_mission)

    @property
    def period_name(self) -> str:
        if not self.is_hidden:
            return "service period"
        return "proof-test interval" if self.is_safety else "inspection interval"

    @property
    def period_word(self) -> str:
        return self.period_name.split()[-1]

    @property
    def required_text(self) -> str:
        return self.required.text if self.required else ""

    def chance(self, chances: "Chances") -> str:
        if self.is_in_pfd:
            return f"a PFD of {pfd_text(chances.pfd)}"
        share = percent_down(chances.reliability)
        return f"{'an' if re.match(r'8|1[18][.%]', share) else 'a'} {share} chance of success"

    def bounded(self, claim: str) -> str:
        """A sentence, without its end, for what a sample shows."""
        fitted = " and the ".join(self.fitted)
        follow = (
            "follow Weibull distributions" if self.fitted[1:] else "follows a Weibull distribution"
        )
        return f"If the {fitted} {follow}, {claim} {at_confidence(self.risk)}"
