"""The ages in life data, in hours: from numbers with their units, durations or two dates."""

import re
from math import nan

from relicli.errors import InputError, quoted
from relicli.inputs.dates import DATE_ORDERS, Moment, moment_of
from relicli.inputs.reading import Size
from relicli.inputs.tables.amounts import numbers_of, scale_of
from relicli.inputs.tables.column import TableColumn
from relicli.inputs.tables.headers import header_of
from relicli.inputs.tables.roles import AGE, DISTANCES, TASKS, headers_in
from relicli.inputs.tables.schema import Schema
from relicli.inputs.units import HOURS_IN, USE_UNITS, unit_name
from relicli.inputs.words import DURATION, GAP, is_number

_TIME = rf"(?:{'|'.join(HOURS_IN)})\b"
# Loggers write tenths of hours as hours_x10, and a chart writes tens of them so.
_UNCLEAR_SCALE = re.compile(
    rf"((?<![a-z])x|[×*]) ?100?\W*$|[(\[/] ?(1 ?/ ?)?10+\W*$|[(\[] ?1 ?/ ?\d+ ?{_TIME}"
    rf"|[(\[] ?\d+ ?{_TIME} [a-z]+s\W*$|\b(half|quarter|deci|centi|milli)[ -]?hours",
    re.I,
)
_IN_TITLE = re.compile(
    r"(?:\bin |\bunits?\W+|[(\[]|\b(?=(?-i:x) ?1000\W*$))([^\W\d][^()\[\]]*?)[)\].]*$", re.I
)


class Ages:
    """Reads any column of ages in the unit of the main one, unless it has its own."""

    def __init__(self, schema: Schema, main: TableColumn) -> None:
        self._schema, self._reading, self._main = schema, schema.reading, main
        self._unit = schema.settings.get("unit") or main.unit or (schema.get("after") or main).unit
        # Whether the ages were not written in hours, so that a bare time beside them is in doubt.
        self.converted = "end" in self._schema
        if main.mentions("log", "ln", "lg") and any(not text.isdigit() for text in main.words):
            raise InputError(f"{main.place()}: these are logarithms; give the ages themselves")
        if not (self._unit or self._schema.get("unit", "end")) and self._reading.has_time_units:
            self._doubt_hours()
        if "end" not in schema:
            self._question_scale()

    def ends(self, role: str) -> list[float]:
        """Of the intervals, if a column has this role. One that is open is NaN."""
        cells = column.texts if (column := self._schema.get(role)) else []
        is_open = [cell == "-1" or bool(GAP.fullmatch(cell)) for cell in cells]
        if not column or all(is_open):
            return [nan] * len(cells)
        stand_in = cells[is_open.index(False)]
        cells = [stand_in if gap else cell for gap, cell in zip(is_open, cells, strict=True)]
        ages = self.of(column, cells)
        return [nan if gap else age for gap, age in zip(is_open, ages, strict=True)]

    def of(self, column: TableColumn, cells: list[str] | None = None) -> list[float]:
        """One for each row."""
        cells = cells or column.texts
        if "start" in self._schema and (column is self._main or column.holds_dates):
            return self._since_start(column, cells)
        if "start" in self._schema and not (column.unit or "unit" in self._schema.settings):
            remedy = f"give one, as in {self._schema.option('unit', 'days')}"
            raise self._schema.question(f"{column} has no unit", remedy)
        are_durations = cells and DURATION.fullmatch(cells[0])
        return self._durations(column, cells) if are_durations else self._numbers(column, cells)

    def _record(self, time_unit: str = "", use_unit: str = "") -> None:
        self._reading.sizes.append(Size(self._schema.named_at, "ages", time_unit, use_unit))

    def _question_scale(self) -> None:
        """One that may divide or multiply, or a scale or a unit that only a title gives."""
        schema, main, ways = self._schema, self._main, []
        if "scale" not in schema.settings and _UNCLEAR_SCALE.search(main.header.text):
            raise schema.question(
                f"{main} has a scale that cannot be read for certain",
                f"say what 1 in it stands for, as in {schema.option('unit', 'h')} "
                f"{schema.option('scale', '0.1')} for a tenth of an hour",
            )
        for match in filter(None, map(_IN_TITLE.search, schema.table.titles)):
            said = header_of("").in_unit(match[1])
            if said.scale != 1 == main.header.scale and "scale" not in schema.settings:
                ways = [schema.option("scale", f"{each:g}") for each in (said.scale, 1)]
            is_bare = not (self._unit or "unit" in schema) and self._reading.has_time_units
            if is_bare and HOURS_IN.get(unit_name(said.unit), 1) != 1:
                ways = [schema.option("unit", each) for each in (unit_name(said.unit), "h")]
            if ways:
                problem = f"the title {quoted(match.string)} may say what the ages are in"
                raise schema.question(problem, "if so, give {}, and otherwise {}".format(*ways))

    def _doubt_hours(self) -> None:
        """Bare ages are hours where another input is a time, but their header may deny it."""
        schema, column = self._schema, self._main
        if column.mentions(*DISTANCES):
            raise InputError(
                f"{schema.name}: {column} is a distance, and another input is a time; "
                "give all of them in one unit"
            )
        names_a_time = (
            "time" not in schema
            or AGE.heads(column)
            or column.mentions(*headers_in(AGE.certain), *TASKS)
            or any(word.endswith("time") for word in column.header.words)
        )
        if column.header.text and not names_a_time and all(map(is_number, column.words[:1])):
            schema.warn(
                f"{column} has no unit, and was taken for hours; "
                f"give its unit, as in {schema.option('unit', 'h')}"
            )

    def _numbers(self, column: TableColumn, cells: list[str]) -> list[float]:
        """In hours, unless they are cycles, distances or bare numbers."""
        schema = self._schema
        values = numbers_of(schema, column, cells)
        own = "" if column is self._main else column.unit
        unit, scale = own or self._unit, scale_of(schema, column)
        if not own and scale == 1:
            scale = scale_of(schema, self._main)
        beside = schema.get("unit")
        units = [cell or unit for cell in beside.texts] if beside else [unit] * len(values)
        names = {*units, unit} if unit else set(units)
        factors = {name: HOURS_IN.get(unit_name(name)) for name in names}
        if beside and len(set(factors.values())) > 1 and (unit or None in factors.values()):
            index = next((i for i, name in enumerate(units) if name != (unit or units[0])), 0)
            problem = f"{quoted(units[index])} is not {quoted(unit or units[0])}"
            raise beside.error(beside.rows[index], f"{problem}; give all ages in one unit")
        for name, factor in sorted(factors.items()):
            if factor is not None:
                self._record(unit_name(name))
            elif use := USE_UNITS.get(unit_name(name)):
                self._record(use_unit=use)
            elif name:
                taken = "for hours" if self._reading.has_time_units else "as they stand"
                schema.warn(
                    f"{quoted(name)} is no known unit of time, so the ages were "
                    f"taken {taken}; give their unit, as in {schema.option('unit', 'h')}, and any "
                    f"factor, as in {schema.option('scale', '1000')}"
                )
        scales = {name: float(factor or 1) * scale for name, factor in factors.items()}
        self.converted |= column is self._main and any(each != 1 for each in scales.values())
        return [value * scales[name] for value, name in zip(values, units, strict=True)]

    def _durations(self, column: TableColumn, cells: list[str]) -> list[float]:
        """Written as 120:30:00, which is how a workbook's duration cells come too."""
        self._record("h")
        hours, unit = [], HOURS_IN.get(unit_name(self._unit or column.header.age_unit))
        for index, cell in enumerate(cells):
            if not (match := DURATION.fullmatch(cell)):
                raise column.fault(index, "is not like the rest; write it like 120:30:00")
            days, whole, minutes, seconds = (float(part or 0) for part in match.groups())
            if match[4] is None and unit not in (1, HOURS_IN["min"]):
                ways = " or ".join(self._schema.option("unit", each) for each in ("h", "min"))
                problem = "may be hours and minutes, or minutes and seconds"
                raise column.fault(index, f"{problem}; give {ways}")
            leading = float(unit) if unit and match[4] is None else 1
            hours.append(24 * days + leading * (whole + minutes / 60 + seconds / 3600))
        return hours

    def _since_start(self, column: TableColumn, cells: list[str]) -> list[float]:
        """The hours from each start, if the dates can be read in only one way."""
        schema, start = self._schema, self._schema["start"]
        self._record("h")
        if column is self._main:
            cells = [cell or schema.settings.get("today", "") for cell in cells]
        starts, ends = self._moments(start, start.texts), self._moments(column, cells)
        orders = range(len(DATE_ORDERS) if any(len(m) > 1 for m in starts + ends) else 1)
        said, found = schema.settings.get("dates"), []
        for order in [DATE_ORDERS.index(said)] if said else orders:
            first, last = ([m[order % len(m)] for m in each] for each in (starts, ends))
            pairs = zip(first, last, strict=True)
            spans = [(b - a) / 3600 for a, b in pairs if a is not None and b is not None]
            if len(spans) == len(first):
                found.append(spans)
        if not found or any(spans != found[0] for spans in found):
            at = next(i for i, moment in enumerate(starts + ends) if len(moment) > 1)
            index, where = at % len(starts), start if at < len(starts) else column
            ways = " or ".join(schema.option("dates", order) for order in DATE_ORDERS[:2])
            remedy = f"give {ways}" if found else "write them like 2026-03-09"
            raise where.fault(index, f"does not show which part is the day; {remedy}")
        return found[0]

    def _moments(self, column: TableColumn, cells: list[str]) -> list[Moment]:
        known = {cell: moment_of(cell) for cell in dict.fromkeys(cells)}
        for cell, moment in known.items():
            if moment is None:
                problem = f"{quoted(cell)} is not a date; write it like 2026-03-09"
                if not cell and column is self._main:
                    today = self._schema.option("today", "DATE")
                    problem = f"the cell is empty; say when running units were last seen: {today}"
                raise column.error(column.rows[cells.index(cell)], problem)
        return [moment for cell in cells if (moment := known[cell])]
