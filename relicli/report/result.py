"""What every command returns, and every format prints."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import partial
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

from relicli.core.precision import complement, float_down, float_up
from relicli.core.verdict import Verdict
from relicli.evidence import FileEvidence
from relicli.report.rounding import DOWN, NEAREST, UP, Clock, figure, percent, percent_down

if TYPE_CHECKING:
    import typing_extensions

    from relicli.report.chart import Chart

    # With a default, a plain `Result` is a whole annotation.
    RowT = typing_extensions.TypeVar("RowT", default=Any)
else:
    RowT = TypeVar("RowT")

SCHEMA = 1
Row = dict[str, Any]


class Column(NamedTuple):
    """How a field is shown to a reader. Text is set to the left, and numbers to the right."""

    key: str
    label: str
    show: Callable[[Any], str] = str
    is_text: bool = False
    if_none: str = ""  # what None means here; a column with nothing else to say is left out


def time_column(
    key: str, label: str, clock: Clock, rounding: str = NEAREST, digits: int = 6, if_none: str = ""
) -> Column:
    """For a field that holds hours."""
    show = partial(clock.number, rounding=rounding, digits=digits)
    return Column(key, clock.label(label), show, if_none=if_none)


class Judged(NamedTuple):
    """The figure that a verdict rests on, or would if there were a requirement."""

    field: str  # the key under which a row holds it
    label: str  # as a reader is told it, such as "MTBF"
    value: Decimal
    required: Decimal | None
    measure: str = "share"  # or "time", "rate", or "" for a plain number
    is_ceiling: bool = False  # whether the requirement is the most that is allowed, as for a PFD

    def text(self, clock: Clock, *, required: bool = False) -> str:
        """The value for a reader, rounded against the equipment; or else the requirement."""
        if (value := self.required if required else self.value) is None:
            return ""
        way = NEAREST if required else UP if self.is_ceiling else DOWN
        if self.measure == "share" and not self.is_ceiling:
            return percent(value) if required else percent_down(value)
        if self.measure in ("time", "rate"):
            return (clock.time if self.measure == "time" else clock.rate)(value, way)
        return figure(value, way, 4)

    @property
    def margin(self) -> float:
        """Rises as the equipment does better, on a scale of logarithms. At 0 it meets the mark."""

        def spread(value: Decimal) -> float:
            below = float(complement(value)) if self.measure == "share" else 1
            return math.log(min(max(float(value), 1e-300), 1e300)) - math.log(max(below, 1e-300))

        gap = spread(self.value) - (0 if self.required is None else spread(self.required))
        return -gap if self.is_ceiling else gap

    def plain(self, clock: Clock) -> Row:
        """For programs. As a float the value errs against the equipment."""
        value, required = self.value, self.required
        if self.measure == "time":
            value, required = clock.in_unit(value), required and clock.in_unit(required)
        return {
            "figure": self.field,
            "value": (float_up if self.is_ceiling else float_down)(value),
            "must_be": "at most" if self.is_ceiling else "at least",
            "required": None if required is None else float(required),
        }


class Table(NamedTuple):
    columns: Sequence[Column]
    rows: Sequence[Mapping[str, Any]]
    title: str = ""
    blank: str = "-"
    notes: Sequence[str] = ()  # what its columns mean, said only where it is shown

    def cells(self) -> tuple[list[Column], list[list[str]]]:
        """The columns that have something to show, and each row's text in them."""
        columns = [
            c
            for c in self.columns
            if c.if_none or any(row.get(c.key) is not None for row in self.rows)
        ]
        return columns, [
            [
                (c.if_none or self.blank) if row.get(c.key) is None else c.show(row[c.key])
                for c in columns
            ]
            for row in self.rows
        ]


@dataclass(frozen=True)
class Result(Generic[RowT]):
    """An answer. `inputs` and `rows` hold plain, unrounded values, as the JSON output does."""

    rows: list[RowT]
    answer: str
    verdict: Verdict | None = None
    # How the answer was reached, and what it assumes.
    notes: Sequence[str] = ()
    warnings: list[str] = field(default_factory=list)
    judged: Judged | None = None
    # The sentences that end the answer, and must not be lost where it is one among many.
    caveats: Sequence[str] = field(default=(), repr=False, compare=False)
    # The keys, at any depth of the rows, that hold a time in hours.
    times: Sequence[str] = field(default=(), repr=False, compare=False)
    # The few columns that answer the question, for a table that has a line for each of many items.
    brief: Sequence[Column] = field(default=(), repr=False, compare=False)
    clock: Clock = field(default=Clock(has_unit=False), repr=False)
    command: str = ""
    title: str = ""
    name: str | None = None
    file: str | None = None
    inputs: Row = field(default_factory=dict)
    evidence: Sequence[FileEvidence] = ()
    # For readers: the inputs as understood, the tables, and the charts, each made when asked for.
    given: Callable[[], list[tuple[str, str]]] = field(default=list, repr=False, compare=False)
    tables: Sequence[Table] = field(default=(), repr=False, compare=False)
    charts: Callable[[], "list[Chart]"] = field(default=list, repr=False, compare=False)
    # The results that this one sums up.
    parts: Sequence["Result"] = field(default=(), repr=False)
    # The answers that this one gives a line each.
    items: Sequence["Result"] = field(default=(), repr=False, compare=False)
    # Whether it is a calculation that found the requirement out of reach.
    is_out_of_reach: bool = False

    def __getstate__(self) -> Row:
        """What is only for printing holds functions, and is left behind by a pickle."""
        return vars(self) | {"given": list, "tables": (), "brief": (), "charts": list}

    @property
    def heading(self) -> str:
        return f"{self.title}: {self.name}" if self.name else self.title

    @property
    def printed_notes(self) -> list[str]:
        return [*dict.fromkeys(note for table in self.tables for note in table.notes), *self.notes]

    @property
    def outcome(self) -> Verdict | None:
        """What the exit status says."""
        return Verdict.ADJUST if self.is_out_of_reach else self.verdict

    def in_time_unit(self) -> "Result[RowT]":
        """With the times of its rows in the unit that was asked for, if one was."""
        if not (self.clock.chosen and self.times):
            return self

        def converted(value: Any, key: str = "") -> Any:
            if isinstance(value, dict):
                return {name: converted(item, name) for name, item in value.items()}
            if isinstance(value, list):
                return [converted(item, key) for item in value]
            is_time = key in self.times and isinstance(value, int | float)
            return float(self.clock.in_unit(value)) if is_time else value

        return replace(self, rows=converted(self.rows), times=())

    def to_dict(self) -> Row:
        """The object that `--format json` prints."""
        return {
            "schema": SCHEMA,
            "command": self.command,
            "inputs": self.inputs,
            "rows": self.rows,
            "verdict": self.verdict,
            "warnings": self.warnings,
            "answer": self.answer,
            "notes": list(self.notes),
            "evidence": list(self.evidence),
            "judged": self.judged and self.judged.plain(self.clock),
            **({"time_unit": self.clock.chosen} if self.clock.chosen else {}),
        }
