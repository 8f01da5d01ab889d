"""What every command returns, and every format prints."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import partial
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

from relicli.core.precision import float_down, float_up
from relicli.core.verdict import Verdict
from relicli.evidence import FileEvidence
from relicli.report.rounding import NEAREST, Clock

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

    def __getstate__(self) -> Row:
        """What is only for printing holds functions, and is left behind by a pickle."""
        return vars(self) | {"given": list, "tables": (), "brief": (), "charts": list}

    @property
    def heading(self) -> str:
        return f"{self.title}: {self.name}" if self.name else self.title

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
        }
