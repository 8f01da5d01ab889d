"""The column of a log that tells when each row was run."""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import pairwise

from relicli.inputs.dates import DATE_ORDERS, Moment, are_comparable, moment_of, seconds_of, zone_of
from relicli.inputs.logs.condensed import Columns, Meaning
from relicli.inputs.tables.column import TableColumn
from relicli.inputs.tables.roles import DATE, RUN_NUMBER, Role
from relicli.inputs.tables.schema import Schema

_Parser = Callable[[str], Moment | None]

_OTHER_DATES = (
    "manufactured", "manufacture", "mfg", "made", "built", "build", "production", "installed",
    "received", "expiry", "expires", "due", "calibrated", "calibration", "cal", "code",
    "ship", "shipped", "delivery", "delivered",
)  # fmt: skip
_VERSION_WORDS = ("firmware", "fw", "software", "sw", "version", "ver", "revision", "rev")
_VERSION = re.compile(r"\d\.\d\d?\.\d\d?|\d\d\.\d\.\d\d?")
_MONTH_OR_WEEK = re.compile(r"([0-9]{4})-W?([0-9]{2})")
_NUMBERED = re.compile(r"[^\W\d]{0,8}[-_ #]?([0-9]{1,19}(?:\.[0-9]+)?)")
_UNKNOWN: Moment = (None,)  # a moment that no other can be compared with


class Order:
    """`schema` is the given one with the date, and the time of day if that has its own column."""

    def __init__(self, schema: Schema) -> None:
        self._parse: _Parser
        column, self._parse, self._is_sure = next(_candidates(schema), (None, _number, True))
        self._is_summary = not column and _is_summary(schema)
        if column:
            schema = schema.having("date", column)
            if self._parse is moment_of and ":" not in column.cells[0]:
                names = "time, start time, time of day"
                schema = schema.taking(Role("time", names, fits=lambda c: c.reads_as(_time_of_day)))
        self.schema, self.read = schema, lru_cache(self._read)
        self._zone: str | None = None

    def dates(self, columns: Columns, meanings: list[Meaning]) -> list[str]:
        """What `read` makes a moment of, for each row."""
        if self._is_summary:  # no order is known, so the failures come first
            return ["0" if failures else "1" for _, _, failures in meanings]
        if not (day := self.schema.get("date")):
            return [""] * len(meanings)
        if not (clock := self.schema.get("time")):
            return list(columns[day.at])
        pairs = zip(columns[day.at], columns[clock.at], strict=True)
        return [f"{date.strip()} {time.strip()}".rstrip() for date, time in pairs]

    def _read(self, text: str) -> Moment | None:
        """A column that may have no bearing on the order must not improve on that of the rows.

        So its moments get one more value, by which all rows tie, and the worst counts.
        """
        if not (moment := self._parse(text := text.strip())):
            return None
        if (zone := zone_of(text)) != self._zone:
            self._zone = zone if self._zone is None else self._zone
            if not are_comparable(zone, self._zone):
                return _UNKNOWN
        if len(moment) > 1 and (order := self.schema.settings.get("dates")):
            moment = (moment[DATE_ORDERS.index(order)],)
        return moment if self._is_sure else (*(moment * 3)[:3], 0.0)


def _is_summary(schema: Schema) -> bool:
    """One row counts the passes, and another the failures."""
    if "count" not in schema or schema.get("tests", "failures"):
        return False
    columns = [column for role, column in schema.columns.items() if role != "count"]
    columns += [*filter(None, [schema.by]), *(column for column, _ in schema.filters)]
    kinds = {tuple(cells[column.at] for column in columns) for _, cells in schema.rows}
    return len(kinds) == len(schema.rows)


def _candidates(schema: Schema) -> Iterator[tuple[TableColumn, _Parser, bool]]:
    """The columns that tell the order, the best first, and whether each surely does."""
    if given := schema.get("date"):
        parsers = moment_of, _time_of_day, _number
        yield from ((given, parse, True) for parse in parsers if given.reads_as(parse))
        raise schema.question(f"{given} holds no dates", "write them like 2026-03-09")
    if schema.is_given("date"):
        return
    dates, runs = schema.named(DATE.certain), schema.named(RUN_NUMBER.certain)
    others = [column for column in schema.free[:50] if not _holds_versions(column)]
    searches: list[tuple[list[TableColumn], _Parser, Callable[[TableColumn, _Parser], bool]]] = [
        (dates, moment_of, TableColumn.reads_as),
        (others, moment_of, _descends),
        (dates, _time_of_day, _descends),
        (runs + schema.named(RUN_NUMBER.doubtful), _number, _descends),
        (runs, _number, lambda column, _: len(set(column.cells)) == len(column.cells)),
        ([c for c in others if not c.mentions(*_OTHER_DATES)], moment_of, TableColumn.reads_as),
    ]
    for columns, parse, tells in searches:
        for column in columns:
            if column.reads_as(parse) and tells(column, parse):
                yield column, parse, column in dates + runs


def _holds_versions(column: TableColumn) -> bool:
    """1.2.10 is a date only under a header that says so."""
    is_dotted = any(map(_VERSION.fullmatch, column.cells[:20]))
    return not column.mentions("date") and (is_dotted or column.mentions(*_VERSION_WORDS))


def _descends(column: TableColumn, parse: _Parser) -> bool:
    found = list(filter(None, map(parse, column.cells)))
    for order in range(len(DATE_ORDERS)):
        known = [seconds for m in found if (seconds := m[order % len(m)]) is not None]
        if len(set(known)) > 1 and all(before >= after for before, after in pairwise(known)):
            return True
    return False


def _time_of_day(cell: str) -> Moment | None:
    return None if (seconds := seconds_of(cell)) is None else (seconds,)


def _number(cell: str) -> Moment | None:
    if period := _MONTH_OR_WEEK.fullmatch(cell):
        return (float(period[1] + period[2]),)
    return (float(match[1]),) if (match := _NUMBERED.fullmatch(cell)) else None
