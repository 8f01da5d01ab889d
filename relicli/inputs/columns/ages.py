"""The ages in life data: from a column of times or two of dates, with the age at entry."""

import re
from decimal import Decimal

from relicli.errors import InputError, quoted
from relicli.inputs.columns.data_table import DataTable
from relicli.inputs.dates import Moment, moment_of
from relicli.inputs.reading import Size
from relicli.inputs.tables.quantities import counts_in, numbers_the_rows
from relicli.inputs.tables.roles import Roles
from relicli.inputs.units import HOURS_IN, USE_UNITS, unit_name
from relicli.inputs.words import comparable, is_number

_DISTANCES = ("mileage", "odometer", "distance")
TIME_NAMES = (
    "time", "times", "age", "life", "lifetime", "duration", "ttf", "time to failure",
    "failure time", "time to f or s", "state end time", "survival", "survival time", "runtime",
    "run time", "operating time", "time in service", "operating hours", "run hours",
    "hours to failure", "cycles to failure", "hours", "hrs", "minutes", "days", "weeks", "months",
    "years", *_DISTANCES, *USE_UNITS.values(), "kilometres", "kilometers",
)  # fmt: skip
START_NAMES = (
    "installed", "install date", "installation date", "date installed", "commissioned",
    "in service date", "start", "start date", "started", "start time",
)  # fmt: skip
END_NAMES = (
    "removed", "removal date", "date removed", "last seen", "end", "end date", "ended", "end time",
    "stop", "failure date",
)  # fmt: skip
_ENTRY_NAMES = (
    "entry", "entry age", "entry time", "age at entry", "start age", "truncation",
    "left truncation", "left truncated at", "left trunc", "tl", "age at start", "initial age",
    "age in",
)  # fmt: skip
# The other end of an interval within which a unit failed.
_INTERVAL_NAMES = (
    "last inspected", "last inspection", "last ok", "last good", "interval start", "interval end",
    "lower", "upper", "left", "right", "time lower", "time upper", "time2", "xl", "xr",
)  # fmt: skip
_SPAN_NAMES = (
    "t", "day", "week", "month", "stop", "end", "exit", "futime", "stime", "follow up",
    "event time", "test time",
)  # fmt: skip
_TASKS = ("repair", "service", "maintenance", "outage", "ttr", "tbf")  # each takes a time
_ENTRY_WORDS = ("entry", "enter", "entered", "truncation", "truncated", "trunc")
# These tell of an entry only beside the words for an age, as in initial hours or t0.
_FIRST_WORDS = ("start", "tstart", "begin", "initial", "first", "from", "0")
_AGE_WORDS = frozenset({
    "t", "time", "age", "at", "of", "when", "seen", "observed", *_DISTANCES,
    *_FIRST_WORDS, *HOURS_IN, *USE_UNITS,
}) - {"year", "month", "week", "day"}  # fmt: skip
_LABEL_NAMES = ("id", "serial", "serial number", "sn", "s/n", "unit", "no", "no.", "#", "item")
_CLOCK = re.compile(r"([01]?\d|2[0-3]):[\d:.]+|[12]\d{9}(\d{3}|\.\d+)?")  # or Unix time
_DURATION = re.compile(r"(?:(\d{1,6}) days?,? )?(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")


def _holds_times(roles: Roles, column: int) -> bool:
    texts = roles.sample(column)[:20]
    return 2 * sum(is_number(t) or bool(_DURATION.fullmatch(t)) for t in texts) > len(texts)


def _holds_dates(roles: Roles, column: int) -> bool:
    texts = roles.sample(column)[:20]
    return 2 * sum(moment_of(text.upper()) is not None for text in texts) > len(texts)


def age_column(roles: Roles) -> int:
    """The column of times, or else that of the last dates. The state's is taken before it."""
    roles.take("entry", _ENTRY_NAMES, lambda column: _holds_entries(roles, column))
    if not roles.is_given("start", "end", "time"):
        _take_time(roles)
    if "time" in roles.taken:
        if {"start", "end"} & roles.taken.keys():
            raise roles.question("both times and dates are given", "leave one of them out")
        return roles.taken["time"]
    start = roles.take("start", START_NAMES, lambda column: _holds_dates(roles, column))
    end = roles.take("end", END_NAMES, lambda c: _holds_dates(roles, c) or not roles.sample(c))
    if start is not None and end is not None:
        return end
    if start is not None or end is not None:
        raise roles.missing("start" if start is None else "end", "the other date of each life")
    return _only_column(roles)


def _take_time(roles: Roles) -> None:
    times = [column for column in roles.named(*TIME_NAMES) if _holds_times(roles, column)]

    def is_age(column: int) -> bool:
        is_clock = len(times) > 1 and all(map(_CLOCK.fullmatch, roles.sample(column)))
        return not is_clock and not _holds_dates(roles, column)

    if roles.take("time", ["time"], is_age) is not None or not times:
        return
    if times == roles.named("age"):  # which may be the age at the start of a study
        rivals = roles.named(*_SPAN_NAMES)
        times += [column for column in rivals if _holds_times(roles, column)]
    if len(times) > 1:
        raise roles.question(
            f"{' and '.join(map(roles.title, times[:3]))} may each be the age",
            "give " + " or ".join(roles.to_type("time", column) for column in times[:3]),
        )
    roles.taken["time"] = times[0]


def _only_column(roles: Roles) -> int:
    left = [column for column in roles.free() if column not in roles.named("n", "count", "qty")]
    if len(left) == 1 and not roles.is_given("time") and left != roles.named(*_LABEL_NAMES):
        is_alone = len(roles.table.headers) == 1
        if is_alone or not numbers_the_rows(counts_in(roles, left[0])):
            roles.taken["time"] = left[0]
            return left[0]
    if roles.named(*_INTERVAL_NAMES) or len(roles.named("start", "end", "stop")) == 2:
        raise roles.question(
            "a failure whose age is known only within an interval cannot be read",
            "if the columns hold the ages at which watching began and ended, give "
            f"{roles.to_type('entry')} and {roles.to_type('time')}",
        )
    raise roles.missing("time", "each unit's age", "give two columns of dates, start and end")


def _holds_entries(roles: Roles, column: int) -> bool:
    """An entry may be a row's number, too."""
    values = counts_in(roles, column)
    is_numbering = len(values) > 2 and values == list(range(1, len(values) + 1))
    is_flag = roles.table.headers[column].name.endswith("truncation") and set(values) == {0, 1}
    return (
        not is_numbering
        and not is_flag
        and (_holds_times(roles, column) or _holds_dates(roles, column) or not roles.sample(column))
    )


def ages(roles: Roles, data: DataTable, failed: list[bool]) -> tuple[list[float], list[float]]:
    """Each unit's age, and its age when watching began."""
    entry = roles.taken.get("entry")
    if (column := roles.taken.get("time")) is not None:
        unit_at = data.unit_column()
        unit = data.units[column] or _unit_in_name(roles, column)
        if not unit and unit_at is None and roles.reading.has_time_units:
            _doubt_hours(roles, column)
        hours = _times(roles, data, column, unit, unit_at)
        _refuse_intervals(roles, data, column, failed)
    else:
        column, unit, unit_at = roles.taken["end"], "", None
        hours = _between(roles, data, column)
    if entry is None:
        if not roles.is_given("entry"):
            _ask_about_entries(roles, data, column)
        entries = [0.0] * len(hours)
    elif "start" in roles.taken and _holds_dates(roles, entry):
        entries = [max(age, 0.0) for age in _between(roles, data, entry)]
    elif "start" in roles.taken and not data.units[entry]:
        raise roles.question(f"{roles.title(entry)} has no unit", "add one, as in entry (days)")
    else:
        entries = _times(roles, data, entry, data.units[entry] or unit, unit_at)
    for index, (age, since, has_failed) in enumerate(zip(hours, entries, failed, strict=True)):
        if age < 0 or (age == 0 and has_failed):
            cell = quoted(data.rows[index][1][column])
            problem = "is not after the start" if "end" in roles.taken else "must be above 0"
            raise data.error(
                index, column, f"{cell} cannot be an age at failure or in use; it {problem}"
            )
        if entry is not None and not 0 <= since <= age:
            raise data.error(
                index,
                entry,
                f"{quoted(data.rows[index][1][entry])} is not between 0 and the unit's age; if "
                f"it is not the age at which watching began, give {roles.to_type('entry', 'none')}",
            )
    return hours, entries


def are_converted(roles: Roles, data: DataTable) -> bool:
    """Whether the ages were not written in hours, so that a bare time beside them is in doubt."""
    if (column := roles.taken.get("time")) is None:
        return True
    units = {data.units[column] or _unit_in_name(roles, column)}
    if "unit" in roles.taken:
        units.update(data.cells(roles.taken["unit"]))
    return any(HOURS_IN.get(unit_name(unit), 1) != 1 for unit in units)


def _unit_in_name(roles: Roles, column: int) -> str:
    """As in hours to failure. Of a unit's spellings, such as start or h, only plain ones count."""
    parts = roles.table.headers[column].name.split("_")
    uses = (part for part in parts if part in USE_UNITS and (part[-1] == "s" or part == "km"))
    return next((part for part in parts if len(part) > 1 and part in HOURS_IN), next(uses, ""))


def _doubt_hours(roles: Roles, column: int) -> None:
    """Bare ages are hours where another input is a time, but their header may deny it."""
    header = roles.table.headers[column]
    if not header.words.isdisjoint(_DISTANCES):
        raise InputError(
            f"{roles.name}: {roles.title(column)} is a distance, and another input is a time; "
            "give all of them in one unit"
        )
    names_a_time = any(map(header.answers_to, TIME_NAMES + _SPAN_NAMES)) or any(
        word.endswith("time") or word in TIME_NAMES + _TASKS for word in header.words
    )
    if header.text and not names_a_time and all(map(is_number, roles.sample(column)[:1])):
        roles.reading.warn(
            f"{roles.name}: {roles.title(column)} has no unit, and was taken for hours; "
            f"put its unit in the header, as in {quoted(f'{header.text} (h)')}"
        )


def _times(
    roles: Roles, data: DataTable, column: int, unit: str, unit_at: int | None
) -> list[float]:
    """In hours, unless they are cycles, distances or bare numbers."""
    reading = roles.reading
    if data.rows and _DURATION.fullmatch(data.rows[0][1][column].strip()):
        reading.sizes.append(Size(roles.table.file.named_at, "ages", "h"))
        return _durations(roles, data, column, unit)
    values = data.numbers(column)
    if column == roles.taken.get("time"):
        data.refuse_unlabelled_sum(values)
    units = [unit] * len(values)
    if unit_at is not None:
        units = [cell or unit for cell in data.cells(unit_at)]
    factors = {
        name: HOURS_IN.get(unit_name(name))
        for name in dict.fromkeys([*units, unit])
        if name or name in units
    }
    if (
        len(set(factors.values())) > 1
        and unit_at is not None
        and (unit or None in factors.values())
    ):
        index = next((i for i, name in enumerate(units) if name != (unit or units[0])), 0)
        problem = f"{quoted(units[index])} is not {quoted(unit or units[0])}"
        raise data.error(index, unit_at, f"{problem}; give all ages in one unit")
    for name, factor in factors.items():
        if factor is not None:
            reading.sizes.append(Size(roles.table.file.named_at, "ages", unit_name(name)))
        elif use := USE_UNITS.get(unit_name(name)):
            reading.sizes.append(Size(roles.table.file.named_at, "ages", use_unit=use))
        elif name:
            taken = "for hours" if reading.has_time_units else "as they stand"
            reading.warn(
                f"{roles.name}: {quoted(name)} is no known unit of time, "
                f"so the ages were taken {taken}"
            )
    scales = {name: float(factor or 1) for name, factor in factors.items()}
    return [value * scales[name] for value, name in zip(values, units, strict=True)]


def _durations(roles: Roles, data: DataTable, column: int, unit: str) -> list[float]:
    """Written as 120:30:00, which is how a workbook's duration cells come too."""
    hours = []
    for index, cell in enumerate(data.cells(column)):
        if not (match := _DURATION.fullmatch(cell)):
            raise data.error(
                index, column, f"{quoted(cell)} is not like the rest; write it like 120:30:00"
            )
        if match[4] is None and HOURS_IN.get(unit.lower()) != 1:
            problem = f"{quoted(cell)} may be hours and minutes, or minutes and seconds"
            raise data.error(
                index, column, f"{problem}; write it like 120:30:00, or put (h) in the header"
            )
        days, whole, minutes, seconds = (float(part or 0) for part in match.groups())
        hours.append(24 * days + whole + minutes / 60 + seconds / 3600)
    return hours


def _between(roles: Roles, data: DataTable, end: int) -> list[float]:
    """The hours from each start to its end, if the dates can be read in only one way."""
    start = roles.taken["start"]
    starts, ends = _moments(data, start), _moments(data, end)
    roles.reading.sizes.append(Size(roles.table.file.named_at, "ages", "h"))
    found = []
    for reading in range(3 if any(len(moment) > 1 for moment in starts + ends) else 1):
        first, last = ([m[reading % len(m)] for m in column] for column in (starts, ends))
        spans = [
            (b - a) / 3600
            for a, b in zip(first, last, strict=True)
            if a is not None and b is not None
        ]
        if len(spans) == len(first):
            found.append(spans)
    if not found or any(spans != found[0] for spans in found):
        column, index = next(
            (column, index)
            for column, moments in ((start, starts), (end, ends))
            for index, moment in enumerate(moments)
            if len(moment) > 1
        )
        example = quoted(data.rows[index][1][column])
        problem = f"in dates such as {example} it is not clear which part is the day"
        raise data.error(index, column, f"{problem}; write them like 2026-03-09")
    return found[0]


def _moments(data: DataTable, column: int) -> list[Moment]:
    cells = data.cells(column)
    known = {cell: moment_of(cell) for cell in dict.fromkeys(cells)}
    for cell, moment in known.items():
        if moment is None:
            problem = f"{quoted(cell)} is not a date; write it like 2026-03-09"
            if not cell:
                problem = (
                    "the cell is empty; for a unit still running, give the day it was last seen"
                )
            raise data.error(cells.index(cell), column, problem)
    return [moment for cell in cells if (moment := known[cell])]


def _refuse_intervals(roles: Roles, data: DataTable, time: int, failed: list[bool]) -> None:
    """Taking the end of an interval for the age at failure would flatter."""
    own = data.cells(time)
    for column in roles.named(*_INTERVAL_NAMES):
        for index, cell in enumerate(data.cells(column) if _holds_times(roles, column) else ()):
            if failed[index] and is_number(cell) and cell != own[index]:
                problem = "a failure whose age is known only within an interval cannot be read"
                raise data.error(index, column, f"{problem}; {roles.if_unused(column)}")


def _ask_about_entries(roles: Roles, data: DataTable, time: int) -> None:
    """Units that were watched only from some age on have been picked for surviving that long."""
    firsts = [
        c for c in roles.mentioning(*_FIRST_WORDS) if roles.table.headers[c].words <= _AGE_WORDS
    ]
    labels = roles.mentioning("id", "no", "number", "#")
    for column in roles.mentioning(*_ENTRY_WORDS) + firsts:
        tells = any(
            text.strip("0.") and not _CLOCK.fullmatch(text) for text in roles.sample(column)
        )
        if column in labels or not (tells and _holds_times(roles, column)):
            continue
        pairs = zip(*(map(comparable, data.cells(at)) for at in (column, time)), strict=True)
        is_later = any(
            isinstance(a, Decimal) and isinstance(b, Decimal) and a > b for a, b in pairs
        )
        units = data.units[column] or data.units[time], data.units[time]
        is_same_unit = len({HOURS_IN.get(unit_name(unit), 1) for unit in units}) == 1
        if _holds_entries(roles, column) and not (is_later and is_same_unit):
            raise roles.question(
                f"{roles.title(column)} may be the age at which watching began",
                f"if so, give {roles.to_type('entry', column)}, and otherwise "
                f"{roles.to_type('entry', 'none')}",
            )
