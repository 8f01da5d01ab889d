"""What like units and a fleet share: the terms, the figure that is judged, and its words."""

import math
import re
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, NamedTuple, Self

from relicli.commands.phrases import against_share, at_confidence
from relicli.commands.sampled import refuse_layout, risk_if
from relicli.commands.shared_fields import REQUIRE, clock
from relicli.commands.standby_opt import inputs
from relicli.commands.standby_opt.rows import JudgedFields, RiskFields
from relicli.core.precision import complement, float_down, float_up, from_both_sides
from relicli.core.verdict import Verdict, judge
from relicli.inputs.fields import Values
from relicli.inputs.laws import DataLaw
from relicli.report.result import Judged
from relicli.report.rounding import DOWN, UP, Clock, figure, percent, percent_down

if TYPE_CHECKING:
    from relicli.core.standby.chances import Chances
    from relicli.core.standby.commissioning import Simulated

# IEC 61508's bands for low demand: SIL n takes a PFD under 10⁻ⁿ.
_SILS = (1, 2, 3, 4)


class Terms(NamedTuple):
    """What is to be judged, and against what."""

    required: Decimal | None
    at: Decimal | None
    risk: Decimal
    clock: Clock
    fitted: list[str]  # which of "life" and "delay" rest on a sample
    has_mission: bool
    is_hidden: bool  # whether only a service finds a failure, of every unit

    @classmethod
    def read(cls, values: Values, units: list[Values]) -> Self:
        fitted = [
            word
            for word, field in (("life", inputs.LIFE), ("delay", inputs.DETECTION))
            if any(isinstance(unit.get(field), DataLaw) for unit in units)
        ]
        for unit in [] if fitted else units:
            refuse_layout(unit, inputs.LIFE)
        terms = cls(
            values.get(REQUIRE),
            values.get(inputs.AT),
            risk_if(values, has_sample=bool(fitted)),
            clock(values),
            fitted,
            any(unit.get(inputs.MISSION) for unit in units),
            all(unit.get(inputs.DETECTION) == "never" for unit in units),
        )
        if terms.is_proof_test and terms.required and terms.required <= Decimal("0.1"):
            raise values.place(REQUIRE).error(
                f"{values.place(REQUIRE).text()} looks like a PFD, but the requirement is the "
                f"chance of success; write {percent(complement(terms.required))}"
            )
        return terms

    @property
    def is_proof_test(self) -> bool:
        """Then the field speaks of the probability of failure on demand, and so does the answer."""
        return self.is_hidden and not self.has_mission

    def chance(self, chances: "Chances") -> str:
        if self.is_proof_test:
            return f"a PFD of {pfd_text(failure(chances))}"
        share = percent_down(success(chances))
        return f"{'an' if re.match(r'8|1[18][.%]', share) else 'a'} {share} chance of success"

    def bounded(self, claim: str) -> str:
        """A sentence, without its end, for what a sample shows."""
        laws = "follows a Weibull law" if len(self.fitted) == 1 else "follow Weibull laws"
        return f"If the {' and the '.join(self.fitted)} {laws}, {claim} {at_confidence(self.risk)}"


def finite(period: float) -> float | None:
    return period if period < math.inf else None


def success(chances: "Chances") -> Decimal:
    return from_both_sides(chances.success, chances.failure)


def failure(chances: "Chances") -> float:
    return chances.failure if chances.failure < 0.5 else float_up(complement(chances.success))


def pfd_text(pfd: float) -> str:
    return f"{Decimal(figure(pfd, UP, 4)):.3e}" if 0 < pfd < 0.1 else figure(pfd, UP, 4)


@dataclass(frozen=True)
class Outcome:
    """The chances behind one row. The period in use is the given one, or else the optimal one."""

    best: "Chances"
    unserviced: "Chances"
    given: "Chances | None"
    at: "Simulated | None" = None
    # Confidence bounds, where a law was fitted: in the long run, and for the call at a set time.
    bound: "Chances | None" = None
    bound_at: "Chances | None" = None
    # Whether the period in use is service without pause, a limit that no plant can reach.
    is_limit: bool = False

    @property
    def in_use(self) -> "Chances":
        return self.given or self.best

    @property
    def judged(self) -> Decimal:
        if self.at:
            return success(self.bound_at or self.at.at_least)
        return success(self.bound or self.in_use)

    def judged_figure(self, terms: Terms) -> Judged:
        field = "success_at" if self.at else "given_success" if self.given else "success"
        field = "success_bound" if self.bound else field
        return Judged(field, "chance of success", self.judged, terms.required)

    def sil_band(self, terms: Terms) -> int | None:
        """The highest SIL that the PFD alone would allow; 0 for none."""
        pfd = failure(self.bound or self.in_use)
        if terms.has_mission or self.is_limit or not pfd:
            return None
        return sum(pfd < 10.0**-sil for sil in _SILS)

    def judged_fields(self, terms: Terms) -> JudgedFields:
        return {
            "success": float_down(success(self.best)),
            "success_without_service": float_down(success(self.unserviced)),
            "given_success": float_down(success(self.given)) if self.given else None,
            "success_at": self.at.success if self.at else None,
            "success_at_error": self.at.error if self.at else None,
            "verdict": judge(self.judged, terms.required),
        }

    def risk_fields(self, terms: Terms) -> RiskFields:
        return {
            "success_bound": float_down(self.judged) if self.bound else None,
            "pfd": failure(self.in_use),
            "pfd_bound": failure(self.bound) if self.bound else None,
            "sil_band": self.sil_band(terms),
        }

    def sentence_end(self, terms: Terms) -> str:
        """What follows the chance at the period in use: the figure judged, and the verdict."""
        if self.at and terms.at is not None:
            return self._at_a_set_time(self.at, terms.at, terms)
        required, verdict, text = terms.required, judge(self.judged, terms.required), ""
        if self.bound and terms.is_proof_test:
            text = ". " + terms.bounded(f"it is at most {pfd_text(failure(self.bound))}")
        elif self.bound:
            text = ". " + terms.bounded(f"it is at least {percent_down(self.judged)}")
        if not terms.is_proof_test:
            return text + against_share(verdict, required)
        if required:
            standing = "within" if verdict is Verdict.ACCEPT else "over"
            allowed = f"{complement(required).normalize():e}"
            text += f", which is {standing} the {allowed} that {percent(required)} allows"
        if (band := self.sil_band(terms)) is None:
            return f"{text}."
        return f"{text}. That PFD is in {f'the band of SIL {band}' if band else 'no SIL band'}."

    def _at_a_set_time(self, found: "Simulated", at: Decimal, terms: Terms) -> str:
        required = terms.required
        least = figure(100 * self.judged, DOWN, 4 if self.judged < 0.999 else 6)
        call = f"call at {terms.clock.time(at)} has a chance of at least {least}%"
        text = f". {terms.bounded(f'a {call}')}" if self.bound_at else f". A {call}"
        text += against_share(judge(self.judged, required), required)
        if required and found.at_least.success < required <= found.success + 3 * found.error:
            text += " The simulation is too coarse to tell whether the equipment falls short."
        return text
