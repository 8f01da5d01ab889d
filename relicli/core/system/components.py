"""What may be known of a component type: tests, a life test, a running time or its reliability."""

import math
from collections.abc import Callable, Mapping
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from relicli.core.demonstration.life import Life, LognormalLife, WeibullLife
from relicli.core.limits import (
    clopper_pearson,
    expected_failures,
    rough_expected_failures,
    upper_reliability,
)
from relicli.core.precision import ONE, TIE, ZERO, hazard, precise, short_of_one
from relicli.core.system.structure import Record

_rough_failures = lru_cache(maxsize=1024)(rough_expected_failures)


class Exposure(NamedTuple):
    """Failures at a constant rate, in a running time that is so many missions long."""

    missions: Decimal
    failures: int


class LifeRecord(NamedTuple):
    """Units that were each tested for `length` missions of use, and passed or failed.

    Their life is Weibull of a known `shape`, or else lognormal of a known `sigma`.
    """

    tests: int
    failures: int
    streak: int | None
    length: Decimal
    shape: Decimal | None
    sigma: Decimal | None

    @property
    def record(self) -> Record:
        return Record(self.tests, self.failures, self.streak)

    @property
    def clean_tests(self) -> int:
        return self.record.clean_tests

    @property
    def life(self) -> Life:
        """With the mission as the unit of time."""
        return LognormalLife(self.sigma, ONE) if self.sigma else WeibullLife(self.shape or ONE, ONE)

    def over_mission(self, passing: Decimal) -> Decimal:
        """The reliability of a unit that has this chance of passing the test. It rises with it."""
        return self.life.value_at(passing, self.length)


class Known(NamedTuple):
    """A reliability that is taken as given."""

    reliability: Decimal


class OwnBound(NamedTuple):
    """Evidence that enters a system only by its own lower bound: lives, or measured values."""

    at: Callable[[Decimal], Decimal]  # the bound on the reliability, given the risk
    estimate: Decimal | None
    size: int
    failures: int
    guaranteed: bool
    only_data_lacking: bool  # whether a low bound says nothing against the component
    assumption: str  # such as "a Weibull life", if the bound rests on one


class Effort(NamedTuple):
    """What one more test of a type costs, or one more mission; and the limits of its `extent`."""

    cost: Decimal = ONE
    least: Decimal = ZERO
    most: Decimal | None = None


Tested = Record | Exposure | LifeRecord
Data = Tested | Known


def extent(tested: Tested) -> Decimal:
    """How much was tested: the tests, the units, or the missions of a running time."""
    return tested.missions if isinstance(tested, Exposure) else Decimal(tested.tests)


@precise
def missions_each(tested: Tested) -> Decimal | None:
    """The m at which an extent n has no failure with probability R^(nm). A lognormal has none."""
    if not isinstance(tested, LifeRecord):
        return ONE
    return tested.length**tested.shape if tested.shape else None


@precise
def rough_missions_each(tested: Tested) -> Decimal:
    """The same, and for a lognormal life its value where one failure is to be expected."""
    if exact := missions_each(tested):
        return exact
    in_test = 1 / max(float(extent(tested)), 1.0)
    return Decimal(in_test / mission_hazard(tested, in_test))


@precise
def mission_hazard(tested: Tested, in_test: float) -> float:
    """A type's hazard over the mission, given its hazard in one test."""
    if each := missions_each(tested):
        return in_test / float(each)
    assert isinstance(tested, LifeRecord)
    return hazard(short_of_one(tested.over_mission(Decimal(-in_test).exp())) or TIE)


def resized(tested: Tested, to: Decimal) -> Tested:
    """The same kind of test at this extent, with no failure."""
    if isinstance(tested, Exposure):
        return Exposure(to, 0)
    return tested._replace(tests=math.ceil(to), failures=0, streak=None)


def extended(tested: Tested, to: Decimal) -> Tested:
    """After more tests, or more time, with no further failure."""
    return resized(tested, max(extent(tested), to))._replace(failures=tested.failures)


def tested_in(records: Mapping[str, Data]) -> dict[str, Tested]:
    return {name: data for name, data in records.items() if not isinstance(data, Known)}


def without_failures(records: Mapping[str, Data]) -> dict[str, Data]:
    """The design alone: all that the choice of a method may depend on."""
    clean = {name: data._replace(failures=0) for name, data in tested_in(records).items()}
    return {**records, **clean}


def planning_step(records: Mapping[str, Data]) -> Decimal:
    """Tests come whole, but a running time may be any part of a mission."""
    return Decimal("1e-4") if any(isinstance(r, Exposure) for r in records.values()) else ONE


@precise
def own_bound(data: Data, risk: Decimal) -> Decimal:
    """The exact lower bound on one type's reliability."""
    match data:
        case Record():
            return clopper_pearson(data.tests, data.failures, risk)
        case Exposure():
            return short_of_one((-expected_failures(data.failures, risk) / data.missions).exp())
        case LifeRecord():
            if data.tests and not data.failures and (each := missions_each(data)):
                return own_bound(Exposure(data.tests * each, 0), risk)  # one step keeps a tie
            return short_of_one(data.over_mission(own_bound(data.record, risk)))
        case Known():
            return data.reliability


@precise
def own_upper_bound(data: Data, risk: Decimal) -> Decimal:
    match data:
        case Record():
            return upper_reliability(data.tests, data.failures, risk)
        case Exposure():
            mean = expected_failures(data.failures - 1, 1 - risk) if data.failures else ZERO
            return (-mean / data.missions).exp()
        case LifeRecord():
            return data.over_mission(own_upper_bound(data.record, risk))
        case Known():
            return data.reliability


@precise
def seen_unreliability(data: Data) -> float:
    """The maximum-likelihood estimate."""
    match data:
        case Record():
            return data.failures / data.tests
        case Exposure():
            return float(1 - (-Decimal(data.failures) / data.missions).exp())
        case LifeRecord():
            return float(1 - data.over_mission(Decimal(data.record.passes) / data.tests))
        case Known():
            return float(1 - data.reliability)


@precise
def rough_hazard(data: Data, risk: Decimal) -> float:
    """Near −ln `own_bound`, and quick: a key to sort by."""
    if isinstance(data, Known):
        return hazard(max(data.reliability, TIE))
    return _rough_failures(data.failures, risk) / float(extent(data) * rough_missions_each(data))
