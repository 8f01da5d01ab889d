"""The chances behind a row: the figure that is judged, its fields and its words."""

import math
from decimal import Decimal
from typing import TYPE_CHECKING, NamedTuple

from relicli.commands.phrases import against
from relicli.commands.standby_opt.requirement import sil_band
from relicli.commands.standby_opt.rows import OutcomeFields
from relicli.commands.standby_opt.terms import Terms, pfd_text
from relicli.core.precision import WIDE, complement, float_down
from relicli.core.verdict import Verdict
from relicli.report.result import Judged, Result
from relicli.report.rounding import DOWN, figure, percent_down

if TYPE_CHECKING:
    from relicli.core.standby.chances import Chances
    from relicli.core.standby.commissioning import Simulated


def finite(period: float) -> float | None:
    return period if period < math.inf else None


class SetTime(NamedTuple):
    """A call at a set time, and what is shown of it by the simulation and by any sample."""

    found: "Simulated"
    at_least: "Chances"


class Outcome(NamedTuple):
    """At the period in use, which is the given one, or else the optimal one."""

    terms: Terms
    in_use: "Chances"
    is_given: bool
    is_best: bool  # whether a period was chosen for it, as the optimal one
    bound: "Chances | None"  # in the long run, where a distribution was fitted
    at: SetTime | None
    # Whether the period in use is service without pause, a limit that no plant can reach.
    is_limit: bool

    @property
    def shown(self) -> Decimal:
        """The success that a requirement is held against."""
        return (self.at.at_least if self.at else self.bound or self.in_use).reliability

    @property
    def verdict(self) -> Verdict | None:
        return self.terms.required.verdict(self.shown) if self.terms.required else None

    @property
    def judged(self) -> Judged:
        terms, required, best = self.terms, self.terms.required, "best " * self.is_best
        if not self.at and (terms.is_safety or (terms.is_in_pfd and not required)):
            field, pfd = "pfd_bound" if self.bound else "pfd", complement(self.shown)
            most = required.pfd if required else None
            return Judged(field, f"{best}PFD", pfd, most, is_ceiling=True)
        field = "success_at" if self.at else "given_success" if self.is_given else "success"
        return Judged(
            "success_bound" if self.bound else field,
            best + ("chance of success" if terms.has_mission or self.at else "availability"),
            self.shown,
            required.success if required else None,
        )

    def _safety(self) -> tuple[int, float] | tuple[None, None]:
        """The SIL band and the risk reduction factor, where the PFD has them."""
        success = (self.bound or self.in_use).reliability
        if self.terms.has_mission or self.is_limit or success == 1:
            return None, None
        return sil_band(success), float_down(WIDE.divide(1, complement(success)))

    def judgement(self) -> Result:
        """The verdict and its figure, with no more of an answer."""
        return Result([], "", self.verdict, judged=self.judged)

    def fields(self, best: "Chances", unserviced: "Chances") -> OutcomeFields:
        band, factor = self._safety()
        return {
            "success": float_down(best.reliability),
            "success_without_service": float_down(unserviced.reliability),
            "given_success": float_down(self.in_use.reliability) if self.is_given else None,
            "success_at": self.at.found.success if self.at else None,
            "success_at_error": self.at.found.error if self.at else None,
            "verdict": self.verdict,
            "success_bound": float_down(self.shown) if self.bound else None,
            "pfd": self.in_use.pfd,
            "pfd_bound": self.bound.pfd if self.bound else None,
            "sil_band": band,
            "rrf": factor,
        }

    def sentence_end(self) -> str:
        """What follows the chance at the period in use: the figure judged, and the verdict."""
        terms, required, text = self.terms, self.terms.required, ""
        standing = against(self.verdict, terms.required_text)
        if self.at:
            return self._at_a_set_time(self.at.found, standing)
        if self.bound and terms.is_in_pfd:
            text = ". " + terms.bounded(f"it is at most {pfd_text(self.bound.pfd)}")
        elif self.bound:
            text = ". " + terms.bounded(f"it is at least {percent_down(self.shown)}")
        if not terms.is_in_pfd:
            return text + standing
        if required:
            text += required.against_pfd(self.verdict is Verdict.ACCEPT)
        band, factor = self._safety()
        if not (terms.is_safety and factor):
            return f"{text}."
        return (
            f"{text}. That is a risk reduction factor of {figure(factor, DOWN, 4)}, "
            f"in {f'the band of SIL {band}' if band else 'no SIL band'}."
        )

    def _at_a_set_time(self, found: "Simulated", standing: str) -> str:
        terms, required = self.terms, self.terms.required
        least = figure(100 * self.shown, DOWN, 4 if self.shown < 0.999 else 6)
        call = f"call at {terms.clock.time(terms.at or 0)} has a chance of at least {least}%"
        text = f". {terms.bounded(f'a {call}') if self.bound else f'A {call}'}{standing}"
        most = found.success + 3 * found.error
        if required and found.at_least.success < required.success <= most:
            text += " The simulation is too coarse to tell whether the equipment falls short."
        return text
