"""Lives under a Weibull distribution, whose shape is fitted or known, and what they show."""

import math
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import NamedTuple, Self

from relicli.core.laws import Weibull
from relicli.core.life.conditional import ConditionalLaw
from relicli.core.life.data import LifeData
from relicli.core.life.fit import fit_scale, fit_shape
from relicli.core.measured.choice import LEVEL, Counted, SampleBounds, refutes
from relicli.core.precision import ONE, from_both_sides
from relicli.core.refusal import Refusal


def _surviving(hazard: float) -> Decimal:
    return from_both_sides(math.exp(-hazard), max(-math.expm1(-hazard), 1e-300))


class BLife(NamedTuple):
    """The age by which a share has failed, and its bounds. What the lives do not show is None."""

    estimate: float | None = None
    lower: float | None = None
    upper: float | None = None


@dataclass(frozen=True)
class LifeEvidence:
    data: LifeData
    shape: float
    shape_is_known: bool

    @classmethod
    @lru_cache(maxsize=16)  # one run may ask many questions of the same lives
    def of(cls, data: LifeData, known_shape: float | None) -> Self:
        """Raises `Refusal` if the shape is not known and the data cannot fix one."""
        return cls(data, known_shape or fit_shape(data), known_shape is not None)

    @cached_property
    def conditional(self) -> ConditionalLaw:
        """What lower bounds on the reliability come from."""
        return ConditionalLaw.of(self.data, self.shape, is_known=self.shape_is_known)

    @cached_property
    def hopeful(self) -> ConditionalLaw:
        """What upper bounds come from, for data with a failure."""
        return ConditionalLaw.of(self.data, self.shape, is_known=self.shape_is_known, hopeful=True)

    @cached_property
    def fitted(self) -> Weibull | None:
        """With no failure there is no estimate."""
        return fit_scale(self.data, self.shape) if self.data.failures else None

    @property
    def is_exact(self) -> bool:
        """Whether the confidence is: if all were watched from new until a failure ended the test.

        Two failures at one age are taken as a sign that they were found at an inspection. With no
        failure it is exact too, since worse units would have shown one.
        """
        data = self.data
        are_distinct = data.failures_by_age()[0].size == data.failures
        return not data.failures or (
            data.ended_by_failure and are_distinct and not data.entries.any()
        )

    def estimate(self, mission: float) -> Decimal | None:
        """The reliability under the fitted distribution."""
        if (law := self.fitted) is None:
            return None
        return from_both_sides(float(law.sf(mission)), max(float(law.cdf(mission)), 1e-300))

    def bounds(self, mission: float, risk: Decimal) -> SampleBounds:
        """The lower bounds on the reliability, with and without the distribution."""
        by_law, at_worst = self._by_law(mission, risk), self._counted(mission, at_worst=True)
        free = at_worst.lower_bound(risk) if at_worst.size else None
        return SampleBounds(free, "Weibull", by_law, refuted=self._is_refuted(mission, risk))

    def b_life(self, share: Decimal, risk: Decimal, *, two_sided: bool = False) -> BLife:
        """Nothing if more units had failed by its lower bound than that bound allows."""
        asked = float(share), float(risk)
        lower = self.conditional.life_limit(*asked)
        if self._is_refuted(lower, risk):
            return BLife()
        if self.fitted is None:
            return BLife(lower=lower)
        upper = self.hopeful.life_limit(*asked, upper=True) if two_sided else None
        return BLife(float(self.fitted.quantile(float(share))), lower, upper)

    def _is_refuted(self, age: float, risk: Decimal) -> bool:
        """Whether the units watched from new rule the bound at this age out.

        An age short of their first failure is tested at that failure, which may be far too early.
        """
        data = self.data
        if not (failed_at := data.ages[data.failed & (data.entries == 0)]).size:
            return False
        age = max(age, float(failed_at.min()))
        return refutes(self._counted(age), self._by_law(age, risk))

    def _by_law(self, age: float, risk: Decimal) -> Decimal:
        return _surviving(self.conditional.hazard_limit(age, float(risk)))

    def _counted(self, age: float, *, at_worst: bool = False) -> Counted:
        """The units watched from new, as pass/fail tests of reaching this age.

        One that was last seen working short of it, and is not known to have failed by then, is a
        failure only `at_worst`.
        """
        data, new = self.data, self.data.entries == 0
        failed = data.failed & (data.ages <= age) | at_worst & (data.after < age)
        return Counted(int(data.counts[new].sum()), int(data.counts[new & failed].sum()))

    def upper_bound(self, mission: float, risk: Decimal, lower: SampleBounds) -> Decimal:
        """On the reliability. It is that of the counts where they contradict the distribution."""
        if not self.data.failures:
            return ONE
        by_law = _surviving(self.hopeful.hazard_limit(mission, float(risk), upper=False))
        if lower.refuted or by_law < (lower.free or 0):
            return self._counted(mission).upper_bound(risk)
        return by_law

    def range_without_known_shape(self) -> tuple[float, float] | None:
        """The shapes that the data allow by themselves, if the known one is not among them."""
        with suppress(Refusal):  # too few failures to tell
            own = self.of(self.data, None).conditional
            low, high = own.shape_limit(LEVEL / 2), own.shape_limit(LEVEL / 2, upper=True)
            return None if low <= self.shape <= high else (low, high)
        return None
