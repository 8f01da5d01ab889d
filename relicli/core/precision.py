"""Decimal arithmetic that settles ties, and the way back to floats that never flatters.

Probabilities stay the decimals that were typed, so 1 − R is exact even at twelve nines.
"""

import math
from collections.abc import Callable
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal, localcontext
from functools import wraps
from typing import ParamSpec, TypeVar

ZERO = Decimal(0)
ONE = Decimal(1)

# Inputs have at most 30 decimals. Results that agree to 45 are equal, and working to 80 keeps
# rounding errors far below that.
TIE = Decimal("1e-45")
WIDE = Context(prec=80, Emin=MIN_EMIN, Emax=MAX_EMAX)
_SETTLED = Context(prec=45, Emin=MIN_EMIN, Emax=MAX_EMAX)

_P = ParamSpec("_P")
_T = TypeVar("_T")


def precise(function: Callable[_P, _T]) -> Callable[_P, _T]:
    """Run a function's Decimal arithmetic to 80 digits, whatever the caller's context."""

    @wraps(function)
    def wrapper(*args: _P.args, **kwargs: _P.kwargs) -> _T:
        with localcontext(WIDE):
            return function(*args, **kwargs)

    return wrapper


def complement(probability: Decimal | float) -> Decimal:
    """1 − p, with no digit lost."""
    return WIDE.subtract(ONE, Decimal(probability))


def settle(value: Decimal) -> Decimal:
    """Round off the arithmetic's noise, so that the square root of 0.09 is 0.3."""
    return _SETTLED.plus(value)


def short_of_one(reliability: Decimal) -> Decimal:
    """Settle a reliability that no evidence can make perfect."""
    return max(ZERO, min(settle(reliability), complement(TIE)))


def from_both_sides(success: float, failure: float) -> Decimal:
    """A probability whose complement was computed too: the smaller of the two has the digits."""
    if success < failure:
        return Decimal(success)
    return short_of_one(complement(failure)) if failure else ONE


def float_down(value: Decimal) -> float:
    """The nearest float that does not print as more than `value`."""
    near = float(value)
    return math.nextafter(near, -math.inf) if Decimal(repr(near)) > value else near


def float_up(value: Decimal) -> float:
    """The nearest float that does not print as less than `value`."""
    near = float(value)
    return math.nextafter(near, math.inf) if Decimal(repr(near)) < value else near


def hazard(probability: Decimal) -> float:
    """−ln p as a float, accurate close to 1 as well."""
    if probability > Decimal("0.5"):
        return -math.log1p(-float(complement(probability)))
    return -math.log(probability) if probability > Decimal("1e-300") else -float(probability.ln())
