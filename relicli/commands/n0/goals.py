"""What a plan is to demonstrate: the fields that most plans share, and the goals that they make."""

import re
from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from itertools import product
from typing import TypeVar

from relicli.commands.shared_fields import (
    ACCELERATION,
    CONFIDENCES,
    CONSUMER_RISKS,
    TEST_TIME,
    check_sweep,
    risks,
)
from relicli.core.demonstration.fixed import MAX_FAILURES, Goal
from relicli.core.precision import complement
from relicli.errors import InputError, quoted
from relicli.inputs import kinds
from relicli.inputs.fields import Field, Kind, Values, read_value
from relicli.inputs.lists import list_of
from relicli.inputs.node import Node
from relicli.inputs.numbers import BadValue, split_number
from relicli.inputs.reading import Reading
from relicli.report.rounding import percent

_T = TypeVar("_T")


def _one_or_list(kind: Kind[_T]) -> Kind[_T | list[_T]]:
    """Text that reads as one value is one, as 12,500 and 2,5h are, since scripts rely on it."""
    several = list_of(kind)

    def read(node: Node, reading: Reading) -> _T | list[_T]:
        try:
            value = read_value(kind, node, Reading())
        except InputError:
            return several.read(node, reading)
        if not re.fullmatch(r"[1-9][0-9]+(,[1-9][0-9]+)+", text := node.text()):
            return kind.read(node, reading)
        listed = quoted(text.replace(",", ", "))
        reading.warn(node.message(f"{text} was read as {value}; for a list write {listed}"))
        return kind.read(node.holding(f"{value}"), reading)

    return Kind(several.metavar, read, kind.measure, item=kind)


def _percentage_bad(name: str) -> Kind[Decimal]:
    """Sampling tables quote these in per cent, with no sign."""

    def read(node: Node, reading: Reading) -> Decimal:
        bad, unit = split_number(text := node.text())
        if unit not in ("", "%") or not 0 < bad < 100:
            raise BadValue(f"{quoted(text)} is no percentage of bad items; write it like 1.5%")
        share = kinds.SHARE.read(node.holding(f"{bad:f}%"), reading)
        if not unit:
            reading.note(f"The {name} of {text} is read as a percentage: {percent(share)} bad.")
        return share

    return Kind("P", read, "share")


RELIABILITY = Field("reliability", list_of(kinds.TARGET), "The reliability to demonstrate.", "R")
UNRELIABILITY = Field(
    "unreliability",
    list_of(kinds.UNRELIABILITY),
    "The same as a failure probability, such as 1/500.",
    instead_of="reliability",
)
TARGETS = (RELIABILITY, UNRELIABILITY)
FAILURES = Field(
    "failures", list_of(kinds.count(0, MAX_FAILURES)), "Failures allowed.", default="0"
)
GOOD = Field("good", kinds.RELIABILITY, "A value that ought to pass. Adds the producer's risk.")
PRODUCER_RISK = Field(
    "producer_risk",
    kinds.RISK,
    "Find the smallest plan that fails a good item no more often than this.",
)
USUAL_PRODUCER_RISK = replace(
    PRODUCER_RISK, help="The chance of rejecting at the AQL.", default="5%"
)
AQL = Field(
    "aql", _percentage_bad("AQL"), "The percentage bad that ought to pass.", instead_of="good"
)
LTPD = Field(
    "ltpd",
    _percentage_bad("LTPD"),
    "The percentage bad that must be rejected.",
    instead_of="reliability",
    aliases=("rql",),
)
SERIES = Field(
    "series", kinds.count(1, kinds.MAX_COMPONENTS), "The target is for a chain of so many elements."
)
PLAN = Field("plan", kinds.choice(("fixed", "anytime")), "")
RISKS = (CONFIDENCES, CONSUMER_RISKS, FAILURES, PLAN)
UNITS = Field(
    "tests",
    _one_or_list(kinds.count(1, 10**12)),
    "How many tests are run, or units tested.",
    instead_of="test_time",
)
TEST_TIMES: Field[Decimal | list[Decimal]] = TEST_TIME.of_kind(_one_or_list(kinds.DURATION))
LIFE_TEST = (TEST_TIMES, UNITS, ACCELERATION)


def listed(values: Values, field: Field[_T | list[_T]]) -> list[_T]:
    """The values of a field that takes one or a list; none if it was not given."""
    given = values.get(field)
    return [] if given is None else given if isinstance(given, list) else [given]


def shares_of_test(values: Values) -> list[tuple[Decimal | None, int | None]]:
    """The time for each unit or the number of units, of which at most one is given."""
    times, units = listed(values, TEST_TIMES), listed(values, UNITS)
    return [*((time, None) for time in times), *((None, n) for n in units)] or [(None, None)]


def reliabilities(values: Values) -> list[Decimal]:
    if LTPD in values:
        return [complement(values.need(LTPD))]
    if UNRELIABILITY in values:
        return [complement(chance) for chance in values.need(UNRELIABILITY)]
    return values.need(RELIABILITY)


def good_value(
    values: Values, targets: list[Decimal], as_target: Callable[[Decimal], Decimal] = Decimal
) -> Decimal | None:
    """The value that ought to pass, if one is given, in the targets' terms."""
    field, as_target = (AQL, complement) if AQL in values else (GOOD, as_target)
    if field not in values:
        return None
    if (good := as_target(values.need(field))) <= max(targets, default=0):
        target = "LTPD" if LTPD in values else "target"
        raise values.place(field).error(
            f"{values.place(field).text()} is no better than the {target}; the {target} is what "
            f"must be demonstrated, and {field.name} is a better value that ought to pass"
        )
    return good


def read_goals(
    values: Values,
    targets: list[Decimal],
    as_target: Callable[[Decimal], Decimal] = Decimal,
    failures: list[int] | None = None,
) -> list[Goal]:
    """One for each combination of the lists, the first option varying slowest.

    `as_target` turns the good value into the targets' terms. A question that does not take
    failures gives its own.
    """
    values.forbid(
        PRODUCER_RISK, (FAILURES,), "the plan that keeps both risks finds the failures to allow"
    )
    values.forbid(SERIES, (PRODUCER_RISK,), "a plan for a chain allows no failures")
    if AQL not in values:
        values.only_with(PRODUCER_RISK, GOOD)
    good, producer_risk = good_value(values, targets, as_target), values.get(PRODUCER_RISK)
    consumer_risks = risks(values)
    if producer_risk and producer_risk + max(consumer_risks) >= 1:
        raise values.place(PRODUCER_RISK).error(
            "the two risks add up to 100% or more, which a coin toss achieves; "
            "give a risk such as 10%"
        )
    failures = failures or ([0] if producer_risk else values.need(FAILURES))
    if SERIES in values and any(failures):
        raise values.place(FAILURES).error(
            "a plan for a chain allows no failures; "
            "judge tests with failures by relicli bound --series"
        )
    check_sweep(values, targets, consumer_risks, failures)
    return [Goal(*each, good, producer_risk) for each in product(targets, consumer_risks, failures)]
