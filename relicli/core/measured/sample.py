"""A sample from a normal or lognormal distribution, and what it shows of limits."""

import math
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from relicli.core.laws import Law, Lognormal, Normal
from relicli.core.measured.choice import COARSEST_STEP, Counted
from relicli.core.measured.normality import gauge_step, p_value, untied
from relicli.core.measured.tolerance import score_bound
from relicli.core.measured.two_limits import share_within
from relicli.core.normal import normal_share
from relicli.core.quadrature import Floats
from relicli.core.refusal import Refusal

Limits = tuple[float, float]
NO_LIMITS: Limits = (-math.inf, math.inf)
_LEAST_TESTED = 4  # the test cannot reject fewer values


@dataclass(frozen=True)
class Sample:
    """Of a lognormal sample, the mean and the deviation are those of the logarithms."""

    size: int
    mean: float
    sd: float
    is_lognormal: bool = False
    values: Floats | None = field(default=None, compare=False)

    @classmethod
    def of(cls, measured: ArrayLike, *, is_lognormal: bool = False) -> Self:
        values = np.asarray(measured, dtype=float)
        if values.size < 2:
            raise Refusal("data", f"a spread needs 2 values, and has {values.size}; add data")
        if is_lognormal and values.min() <= 0:
            raise Refusal(
                "model",
                f"a lognormal value is above 0, and the data hold {values.min():g}; "
                "choose another model",
            )
        normals = np.log(values) if is_lognormal else values
        if np.ptp(normals) == 0:
            raise Refusal(
                "data", f"every value is {values[0]:g}, which shows no spread; measure more finely"
            )
        return cls(
            values.size, float(normals.mean()), float(normals.std(ddof=1)), is_lognormal, values
        )

    @property
    def family(self) -> str:
        return "lognormal" if self.is_lognormal else "normal"

    def law(self) -> Law:
        if self.is_lognormal:
            return Lognormal(0.0, math.exp(self.mean), self.sd)
        return Normal(self.mean, self.sd)

    def mean_and_sd(self) -> tuple[float, float]:
        """Of the values themselves."""
        if self.values is None or not self.is_lognormal:
            return self.mean, self.sd
        return float(self.values.mean()), float(self.values.std(ddof=1))

    def count(self, limits: Limits) -> Counted | None:
        """Of the values outside the limits, if they are known. A value on a limit is within it."""
        if (values := self.values) is None:
            return None
        return Counted(self.size, int(((values < limits[0]) | (values > limits[1])).sum()))

    def margins(self, limits: Limits) -> list[float]:
        """The mean's distances inside the limits that can be passed, in deviations, rising."""
        low, high = limits
        if self.is_lognormal:
            if high <= 0:
                raise Refusal("model", "no lognormal value is at 0 or less; choose another model")
            low, high = math.log(low) if low > 0 else -math.inf, math.log(high)
        # Whatever the floats have rounded off counts against the margin.
        found = sorted(
            (room - 2 * math.ulp(max(abs(limit), abs(self.mean)))) / self.sd
            for limit, room in ((low, self.mean - low), (high, high - self.mean))
            if math.isfinite(limit)
        )
        if not found:
            raise Refusal("model", "no lognormal value can pass this limit; choose another model")
        return found

    def share_bound(self, limits: Limits, risk: Decimal) -> Decimal:
        """The exact lower confidence limit of the share within the limits."""
        nearer, *farther = self.margins(limits)
        if farther:
            return share_within(self.size, nearer, farther[0], risk)
        return normal_share(score_bound(self.size, nearer, risk))

    def ends(self, k: float) -> Limits:
        """The mean ∓ k deviations, in the unit of the values, rounded outward."""
        reach = k * self.sd + 8 * math.ulp(abs(self.mean) + abs(k * self.sd))
        ends = np.array([self.mean - reach, self.mean + reach])
        with np.errstate(over="ignore"):
            low, high = np.exp(ends) if self.is_lognormal else ends
        return float(low), float(high)

    @cached_property
    def step(self) -> float:
        """Of the gauge, if the values show one."""
        return 0.0 if self.values is None else gauge_step(self.values)

    @property
    def step_in_deviations(self) -> float:
        return self.step / self.mean_and_sd()[1]

    def p_value(self) -> float | None:
        """Of the test of the distribution, which allows for a step that leaves a spread to see."""
        if self.values is None or self.size < _LEAST_TESTED:
            return None
        step = self.step if self.step_in_deviations <= COARSEST_STEP else 0.0
        if self.is_lognormal:
            return p_value(np.log(untied(self.values, min(step, 2 * self.values.min()))))
        return p_value(untied(self.values, step))
