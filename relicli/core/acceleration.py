"""Acceleration factors: how many hours of use one hour of a harsher test stands for.

Each is worked as its logarithm, so that a factor out of all reason can be refused before it is
formed. Peck's model is the product of Arrhenius's and a power, with the relative humidity
as the stress.
"""

from decimal import Decimal

from relicli.core.precision import precise

_BOLTZMANN = Decimal("8.617333262e-5")  # eV/K


@precise
def arrhenius(energy: Decimal, use: Decimal, test: Decimal) -> Decimal:
    """(Ea/k)(1/T_use − 1/T_test), for an activation energy in eV and temperatures in kelvin."""
    return energy / _BOLTZMANN * (1 / use - 1 / test)


@precise
def q10(factor: Decimal, use: Decimal, test: Decimal) -> Decimal:
    """ln(factor)·(T_test − T_use)/10: ageing is faster by the factor for each 10 kelvin."""
    return factor.ln() * (test - use) / 10


@precise
def inverse_power(exponent: Decimal, use: Decimal, test: Decimal) -> Decimal:
    """n·ln(test/use). With ranges of temperature for the stresses it is Coffin–Manson's model."""
    return exponent * (test / use).ln()
