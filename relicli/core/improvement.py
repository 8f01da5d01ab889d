"""Whether failures have become rarer, by an exact one-sided test.

Given all the failures, and no change, those of the new evidence are hypergeometric for counts
(Fisher's exact test) and binomial for times at a constant rate.
"""

from decimal import Decimal
from typing import NamedTuple

from relicli.core.counts import Binomial, CountLaw, Hypergeometric, tail_within, tails
from relicli.core.precision import precise, settle
from relicli.core.search import first_true


class Experience(NamedTuple):
    """So many failures in a number of tests, or in a time."""

    extent: int | Decimal
    failures: int

    @property
    def is_time(self) -> bool:
        return isinstance(self.extent, Decimal)


def _if_unchanged(before: Experience, after: Experience) -> CountLaw:
    failures, whole = before.failures + after.failures, before.extent + after.extent
    if after.is_time:
        return Binomial(failures, Decimal(after.extent) / whole)
    return Hypergeometric(int(after.extent), int(whole), failures)


@precise
def p_value(before: Experience, after: Experience) -> Decimal:
    """The chance that so few of the failures would fall in `after` if nothing had changed."""
    return settle(tails(_if_unchanged(before, after), after.failures, exact=True)[0])


@precise
def has_improved(before: Experience, after: Experience, risk: Decimal) -> bool:
    return tail_within(_if_unchanged(before, after), after.failures, risk)


@precise
def clean_extent_needed(before: Experience, risk: Decimal) -> int | Decimal | None:
    """The tests or the time with no failure that would show it. None can if `before` has none."""
    if not before.failures:
        return None
    extent = settle(before.extent * ((-risk.ln() / before.failures).exp() - 1))
    if before.is_time:
        return extent
    return first_true(lambda n: has_improved(before, Experience(n, 0), risk), 1, int(extent) + 1)
