"""The one table of roles: the headers that each usually has, and what its cells must look like."""

from collections.abc import Callable
from operator import attrgetter
from typing import NamedTuple

from relicli.inputs.dates import moment_of
from relicli.inputs.tables.column import TableColumn
from relicli.inputs.tables.headers import spelling
from relicli.inputs.units import USE_UNITS
from relicli.inputs.words import FALSE, OUTCOMES, PASSED, SKIPPED, TRUE

YES_OR_NO = TRUE | FALSE


class Role(NamedTuple):
    """Headers are separated by commas, the likeliest first."""

    name: str
    certain: str  # a column with one of these headers is taken, if its cells fit
    doubtful: str = ""  # one with these may have the role, and is asked or warned about
    fits: Callable[[TableColumn], bool] = lambda _: True

    @property
    def widely(self) -> "Role":
        """With its doubtful headers taken for certain ones."""
        return self._replace(certain=f"{self.certain}, {self.doubtful}".strip(", "), doubtful="")

    def heads(self, column: TableColumn) -> bool:
        """Whether the column has any of its headers."""
        return any(map(column.header.answers_to, headers_in(self.certain, self.doubtful)))


def headers_in(*lists: str) -> list[str]:
    return [header for each in lists if each for header in each.split(", ")]


def _holds_batch_sizes(column: TableColumn) -> bool:
    """Runs of 1, 2, 3 and so on may be the numbers of single tests."""
    is_numbering = column.numbers_the_rows or column.counts == [1, 2]
    return bool(column.counts) and (column.header.answers_to("tests") or not is_numbering)


def _holds_counts(column: TableColumn) -> bool:
    return bool(column.counts)


def _holds_entries(column: TableColumn) -> bool:
    """`entry` may also number the rows, and `truncation` be a yes or a no."""
    is_numbering = column.counts_up and column.counts[0] == 1 and len(column.counts) > 2
    is_flag = column.header.name.endswith("truncation") and set(column.counts) == {0, 1}
    holds_any = column.holds_ages or column.holds_dates or not column.words
    return holds_any and not (is_numbering or is_flag)


def _holds_ends(column: TableColumn) -> bool:
    """Of intervals, many of which may be open."""
    return any(text[0].isdigit() for text in column.words) and not column.holds_dates


# In any table.
COUNT = Role(
    "count",
    "count, counts, qty, quantity, number in state, number in group, number of units, "
    "occurrences, n",
    "frequency, freq, tests, units, parts, pcs, pieces, cases, repeats, runs, trials, total, "
    "amount, number, num, sample size, multiplicity, anzahl, test count, run count, repeat count, "
    "times, hits, 0",  # pandas heads the sizes of groups with a 0
)
WEIGHT = Role("count", "", "weight, weights, wt, size", lambda column: 1 in column.counts)
SERIAL = Role(
    "serial",
    "serial, serial number, serial no, sn, s/n, unit id, dut, uut",
    "id, unit, no, no., #, item",
)
# Many units share one of these. They may hold initials or letters, such as NG or F.
ORIGINS = (
    "lot", "batch", "operator", "inspector", "technician", "tester", "station", "line", "shift",
)  # fmt: skip
# Small numbers under these say where or how a test was run, and not how often.
GROUPINGS = (*ORIGINS, "fixture", "rig", "channel", "priority", "severity", "level", "size")

# In a log of single tests. Under a verdict's headers 0 may be an exit status, which is a pass.
RESULT = Role("result", "result", fits=lambda column: column.is_mostly(OUTCOMES | YES_OR_NO))
VERDICT = Role(
    "result",
    "results, test result, final result, overall result, outcome, verdict, pass/fail, fail/pass, "
    "p/f, ok/nok, status, conclusion, state",
    fits=lambda column: column.is_mostly(OUTCOMES | {"true", "false"}),
)
OWN_VERDICT = VERDICT._replace(fits=lambda column: not PASSED.isdisjoint(column.words))
PASS_FLAG = Role(
    "result",
    "pass, passed, success, successful, ok",
    fits=lambda column: column.is_mostly(YES_OR_NO | SKIPPED),
)
FAIL_FLAG = Role(
    "failed",
    "failed, fail, failure",
    fits=lambda column: column.is_mostly(YES_OR_NO) and not column.mentions("pass"),
)
TEST_NAME = Role("test", "test, name, test name, test case, step")
COMPONENT = Role(
    "component",
    "component, components, component name, component id, component type, subsystem, subsystems, "
    "subsystem name, subassembly, lru",
    "part, part name, part type, part number, part no, comp, module, assembly, board, block, "
    "element, system, product, model, device type, unit type, item type, equipment type",
)
# Words under these name components, but codes are serial numbers.
DEVICE = Role("component", "", "item, equipment, device, unit, dut, uut")
DATE = Role(
    "date",
    "timestamp, datetime, date/time, date, test date, run date, date tested, datum, дата, started, "
    "started at, start time, start, start date, tested, tested at, tested on, executed, "
    "executed at, when, time, test time, day, finished, finished at, end time, created at, created",
    fits=lambda column: column.reads_as(moment_of),
)
# Numbers under the certain headers give the order, and under the doubtful ones only by descending.
RUN_NUMBER = Role(
    "date",
    "timestamp, ts, unix time, date, epoch, run, run no, run number, trial, iteration, sequence, "
    "seq, run order",
    "run id, build, test no, test number, test id, cycle, attempt, no, no., #, n, index, id, "
    "order, day, week, month, year, job, pipeline",
)

# In a log of batches. The doubtful headers may instead be over a yes or no, and its count.
TESTS = Role(
    "tests",
    "tests, tested, total tests, trials, runs, demands, attempts, inspected, sample size, "
    "samples, total",
    "n, count, qty, quantity",
    _holds_batch_sizes,
)
FAILURES = Role(
    "failures", "failures, fails, defectives, rejects", "failed, fail, rejected, nok", _holds_counts
)
PASSES = Role("passed", "passed, passes, pass, successes, succeeded, ok", fits=_holds_counts)
ERRORS = Role("errors", "errors, error, errored", fits=_holds_counts)
SKIPS = Role("skipped", "skipped, skips, skip", fits=_holds_counts)

# In lives.
DISTANCES = "mileage", "odometer", "distance"
TASKS = "repair", "service", "maintenance", "outage", "downtime", "down", "ttr", "tbf"
AGE = Role(
    "time",
    "time, times, age, life, lifetime, duration, ttf, time to failure, failure time, "
    "time to f or s, state end time, survival, survival time, runtime, run time, operating time, "
    "time in service, operating hours, run hours, hours to failure, cycles to failure, hours, hrs, "
    "minutes, days, weeks, months, years, kilometres, kilometers, "
    + ", ".join([*DISTANCES, *dict.fromkeys(USE_UNITS.values())]),
    "t, day, week, month, stop, end, exit, futime, stime, follow up, event time, test time",
    attrgetter("holds_ages"),
)
START = Role(
    "start",
    "installed, install date, installation date, date installed, commissioned, in service date, "
    "start, start date, started, start time",
    fits=attrgetter("holds_dates"),
)
END = Role(
    "end",
    "removed, removal date, date removed, last seen, end, end date, ended, end time, stop, "
    "failure date",
    fits=lambda column: column.holds_dates or not column.words,
)
ENTRY = Role(
    "entry",
    "entry, entry age, entry time, age at entry, start age, truncation, left truncation, "
    "left truncated at, left trunc, tl, age at start, initial age, age in",
    fits=_holds_entries,
)
LAST_LOOK = Role(
    "after",
    "*last inspected, *last inspection, *last ok, *last good",
    fits=attrgetter("holds_ages"),
)
AFTER = Role("after", "*after, *lower, *left, *interval start, xl", fits=_holds_ends)
BY = Role("by", "*by, *upper, *right, *interval end, xr", "time2", _holds_ends)
INSPECTED = Role("inspected", "inspected, examined, tested", fits=_holds_counts)
RUNNING = Role("running", "", "suspensions, survivors, censored, suspended", _holds_counts)
EVENT = Role("failed", "failed, failure, fail, event, event observed, observed, dead")
# In some tools 1 under the doubtful headers is a failure, and in others a unit that still runs.
CENSORED = Role(
    "censored",
    "censored, right censored, suspended, suspension, running, survived",
    "censor, censoring, cens, censoring indicator, censor code, c",
)
STATE = Role("failed", "status, state, f/s, f or s, state f or s", "outcome, result, type")

# In lives and measurements.
VALUE = Role("value", "value")
UNIT = Role("unit", "unit, units, uom, unit of measure, time unit, einheit")
# Different words under these are different things, such as a voltage and a current.
QUANTITY = Role(
    "quantity",
    "",
    "parameter, characteristic, measurement, measurand, variable, signal, test name, test, "
    "component, subsystem",
)
NOTES = Role("notes", "note, notes, comment, comments, remark, remarks")

_ALL = [role for role in list(globals().values()) if isinstance(role, Role)]
KNOWN_SPELLINGS = frozenset(
    spelling(header) for role in _ALL for header in headers_in(role.certain, role.doubtful)
)
