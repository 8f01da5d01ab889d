"""Voting, the schedule and the shares of the failure rate, checked against the other inputs."""

import math

from relicli.commands.shared_fields import clock
from relicli.commands.standby_opt import inputs
from relicli.core.standby.schedules import Arrangement
from relicli.core.standby.shares import Shares
from relicli.core.standby.unit import is_exponential
from relicli.inputs.fields import Values
from relicli.inputs.laws import DataLaw
from relicli.report.rounding import counted


def read_arrangements(values: Values) -> list[Arrangement]:
    """One for each number of units."""
    counts, need = _voting(values)
    schedule, shares = _schedule(values, max(counts)), _shares(values)
    if inputs.AT in values and (schedule != inputs.INDEPENDENT or shares != Shares()):
        raise values.place(inputs.AT).error(
            "a call at a set time is simulated for independent units on their own clocks, with no "
            "shares; leave it out, and see the plot for the chance over the cycle"
        )
    return [Arrangement(count, need, schedule, shares) for count in counts]


def _voting(values: Values) -> tuple[list[int], int]:
    """The numbers of units, and how many must work."""
    if voting := values.get(inputs.VOTING):
        # Given over a file, it stands for both of the file's keys.
        file, keys = values.node.source, (inputs.UNITS, inputs.NEED)
        is_over = values.place(inputs.VOTING).source != file and inputs.SERIES not in values
        rivals = [key for key in keys if not (is_over and values.place(key).source == file)]
        values.forbid(inputs.VOTING, rivals, "that gives both numbers, so change it instead")
        values.unused(*keys)
        need, count = map(int, voting.split("oo"))
        return [count], need
    counts, need = values.need(inputs.UNITS), values.get(inputs.NEED) or 1
    if need > min(counts):
        raise values.place(inputs.NEED).error(
            f"{need} are needed, which is more than {counted(min(counts), 'unit')}; "
            f"lower it, or raise {values.spell(inputs.UNITS)}"
        )
    return counts, need


def _schedule(values: Values, count: int) -> str:
    is_hidden = inputs.is_hidden(values)
    if inputs.SCHEDULE not in values and not (is_hidden and count > 1):
        return inputs.INDEPENDENT
    if (schedule := values.need(inputs.SCHEDULE)) == inputs.INDEPENDENT:
        return schedule
    if not is_hidden:
        raise values.place(inputs.SCHEDULE).error(
            f"{schedule} is for hidden failures, which only a service finds; "
            f"set {values.spell(inputs.DETECTION)} to never, or leave the schedule out"
        )
    if count > inputs.MAX_BY_CALENDAR:
        raise values.place(inputs.VOTING if inputs.VOTING in values else inputs.UNITS).error(
            f"{count} is over the limit of {inputs.MAX_BY_CALENDAR} for the schedule {schedule}; "
            "ask about fewer"
        )
    service, times = values.get(inputs.SERVICE_TIME) or 0, clock(values)
    for field in (inputs.PERIOD, inputs.OVERHAUL):
        if (given := values.get(field)) and given < (count - 1) * service:
            raise values.place(field).error(
                f"{count} services of {times.time(service)} do not fit in a cycle of "
                f"{times.time(given + service)}; give {times.time((count - 1) * service)} or more"
            )
    return schedule


def _shares(values: Values) -> Shares:
    # A share that changes nothing suits any unit, so that a table's column can be filled in.
    plain = Shares()._asdict()
    given = [field for field in inputs.SHARES if values.get(field) not in (None, plain[field.name])]
    if inputs.OVERHAUL in values and inputs.TEST_COVERAGE in values:
        given.append(inputs.TEST_COVERAGE)
    for field in given:
        if not _has_constant_rate(values):
            raise values.place(field).error(
                "is a share of a constant failure rate, which this life does not have; "
                "leave it out, or give a life like exponential:rate=2e-6"
            )
    period, overhaul = values.get(inputs.PERIOD), values.get(inputs.OVERHAUL)
    if period and overhaul and overhaul < period:
        raise values.place(inputs.OVERHAUL).error(
            f"{clock(values).time(overhaul)} is shorter than the period of "
            f"{clock(values).time(period)}; an overhaul comes at a service, so lengthen it"
        )
    values.only_with(inputs.OVERHAUL, inputs.TEST_COVERAGE)
    for field in (inputs.TEST_COVERAGE, inputs.DIAGNOSTIC_COVERAGE):
        if field in given and not inputs.is_hidden(values):
            raise values.place(field).error(
                "is for failures that are otherwise hidden; "
                f"set {values.spell(inputs.DETECTION)} to never, or leave it out"
            )
    covered, diagnosed = values.get(inputs.TEST_COVERAGE), values.get(inputs.DIAGNOSTIC_COVERAGE)
    if covered == 0:
        raise values.place(inputs.TEST_COVERAGE).error(
            "a test that finds 0% is no test; leave it out, and give the overhaul as the period"
        )
    if covered and covered < 1:
        values.only_with(inputs.TEST_COVERAGE, inputs.OVERHAUL)
    if diagnosed and float(diagnosed) == 1:
        raise values.place(inputs.DIAGNOSTIC_COVERAGE).error(
            f"at 100% no failure is hidden; leave it out, and set {values.spell(inputs.DETECTION)} "
            "to instant"
        )
    if diagnosed:
        values.only_with(inputs.DIAGNOSTIC_COVERAGE, inputs.REPAIR_TIME)
    return Shares(
        float(values.get(inputs.COMMON_CAUSE) or 0),
        float(diagnosed or 0),
        float(covered or 1),
        float(overhaul or math.inf),
    )


def _has_constant_rate(values: Values) -> bool:
    if inputs.MTBF in values:
        return True
    life = values.need(inputs.LIFE)
    return not isinstance(life, DataLaw) and is_exponential(life.build())
