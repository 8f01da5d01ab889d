"""Which column of a table plays which role: as the user says, or else as its header suggests.

Whatever is read of a table is read through here, so the evidence can name every column.
"""

import shlex
from collections.abc import Callable, Iterable, Iterator, Sequence

from relicli.errors import InputError, quoted, suggestion
from relicli.evidence import FileEvidence
from relicli.inputs.fields import folded
from relicli.inputs.layout import Layout
from relicli.inputs.reading import Reading
from relicli.inputs.tables import SUMMARY, OpenTable, header_with, spelling
from relicli.inputs.tables.delimited import HeaderFinder, Row
from relicli.inputs.words import Uncalculated, comparable, word


class NoRowKept(InputError):
    """No row is as `where` asks."""


def header_given(layout: Layout) -> HeaderFinder:
    """The row that has every header which the user has named."""
    names = [n for role, n in layout.columns.items() if role != "unused" and folded(n) != "none"]
    with_values = [*names, *layout.where]
    return header_with(with_values, [name.rpartition(":")[0] or name for name in with_values])


class Roles:
    def __init__(
        self, table: OpenTable, layout: Layout, known: Sequence[str], reading: Reading
    ) -> None:
        self.table, self.name, self.reading = table, table.file.name, reading
        self.taken: dict[str, int] = {}
        self.marks: dict[str, str] = {}  # the value that was given with a header, as in status:2
        self._given = set(layout.columns)
        self._unused: set[int] = set()
        self._where = {self.find(name, "where"): value for name, value in layout.where.items()}
        for role, name in layout.columns.items():
            if role != "unused" and role not in known:
                raise table.file.named_at.error(
                    f"the role {role} has no meaning for {self.name}; use: {', '.join(known)}"
                )
            if folded(name) != "none":
                self._assign(role, name)

    def _assign(self, role: str, name: str) -> None:
        if role == "unused":
            names = [name] if self._answering(name) else name.split(",")
            self._unused = {self.find(name.strip(), role) for name in names}
            return
        if role in ("failed", "censored") and ":" in name and not self._answering(name):
            name, _, self.marks[role] = name.rpartition(":")
        column = self.find(name, role)
        if other := next((other for other, at in self.taken.items() if at == column), None):
            raise InputError(f"{self.name}: {quoted(name)} is both {other} and {role}; keep one")
        self.taken[role] = column

    def _answering(self, name: str) -> list[int]:
        headers = self.table.headers
        exact = [i for i, header in enumerate(headers) if spelling(header.text) == spelling(name)]
        return exact or [i for i, header in enumerate(headers) if header.answers_to(name)]

    def _only(self, columns: list[int], name: str) -> int:
        if len(columns) > 1:
            raise InputError(
                f"{self.name}: {len(columns)} columns are named {quoted(name)}; rename all but one"
            )
        return columns[0]

    def find(self, name: str, purpose: str) -> int:
        """The column that the user names."""
        if not (columns := self._answering(name)):
            raise InputError(
                f"{self.name}: there is no column {quoted(name)} (given for {purpose}); "
                f"{self._near_miss(name)}{self._headers_listed()}"
            )
        return self._only(columns, name)

    def is_given(self, *roles: str) -> bool:
        """Whether the user has named a column for one of the roles, or said that it has none."""
        return not self._given.isdisjoint(roles)

    def filters(self, column: int) -> bool:
        """Whether only the rows with one value in this column are kept."""
        return column in self._where

    def free(self) -> list[int]:
        """The columns that have no role yet."""
        busy = self._unused.union(self.taken.values())
        return [column for column in range(len(self.table.headers)) if column not in busy]

    def named(self, *names: str) -> list[int]:
        """The free columns that have one of the names, in the order of the names."""
        free = set(self.free())
        found = (column for name in names for column in self._answering(name) if column in free)
        return list(dict.fromkeys(found))

    def mentioning(self, *words: str) -> list[int]:
        """The free columns that have one of the words anywhere in their headers."""
        return [c for c in self.free() if not self.table.headers[c].words.isdisjoint(words)]

    def take(
        self, role: str, names: Iterable[str], fits: Callable[[int], bool] = lambda _: True
    ) -> int | None:
        """The role's column: the user's, or else the one with the first of the names that fits."""
        if role not in self.taken and not self.is_given(role):
            for name in names:
                if columns := list(filter(fits, self.named(name))):
                    self.taken[role] = self._only(columns, name)
                    break
        return self.taken.get(role)

    def sample(self, column: int) -> list[str]:
        """The words in a column's first cells, but for the empty ones."""
        for number, cells in self.table.head:
            self._refuse_formula(number, column, cells[column])
        return [text for _, cells in self.table.head if (text := word(cells[column]))]

    def rows(self) -> Iterator[Row]:
        """The rows that `where` keeps."""
        rows = self.table.rows
        if not self.table.delimiter:
            rows = self._calculated(rows)
        return self._kept(rows) if self._where else rows

    def _calculated(self, rows: Iterator[Row]) -> Iterator[Row]:
        for row in rows:
            for column in (*self.taken.values(), *self._where):
                self._refuse_formula(row[0], column, row[1][column])
            yield row

    def _refuse_formula(self, row: int, column: int, cell: str) -> None:
        if isinstance(cell, Uncalculated):
            problem = (
                f"the formula {quoted(cell)} has no stored result, or only a placeholder, since "
                "the workbook waits to be recalculated; open it in a spreadsheet, recalculate "
                "and save it"
            )
            raise self.error(row, column, problem)

    def _kept(self, rows: Iterator[Row]) -> Iterator[Row]:
        wanted = {column: comparable(value) for column, value in self._where.items()}
        kept = dropped = 0
        for row in rows:
            differing = [c for c, value in wanted.items() if comparable(row[1][c]) != value]
            if not differing:
                kept += 1
                yield row
                continue
            dropped += 1
            if all(comparable(row[1][column]) == "" for column in differing):
                self.reading.warn(
                    f"{self.name}: rows with nothing under {self.title(differing[0])} were left "
                    "out; fill those cells in"
                )
        conditions = " and ".join(f"{self.title(c)} is {quoted(v)}" for c, v in self._where.items())
        if not kept:
            column, value = next(iter(self._where.items()))
            hint = suggestion(value, (cells[column] for _, cells in self.table.head), lead="it has")
            remedy = hint if len(self._where) == 1 else "check the values"
            raise NoRowKept(f"{self.name} has no row where {conditions}; {remedy}")
        self.reading.note(f"{self.name}: {kept:,} of {kept + dropped:,} rows, where {conditions}")

    def refuse_summary(self, row: int, cells: Iterable[str]) -> None:
        """A row of sums would be read as one more measurement, or count every test twice."""
        if label := next(filter(SUMMARY.fullmatch, cells), None):
            raise InputError(
                f"{self.name}, row {row}: {quoted(label)} marks a row of sums, which is not data; "
                "delete the row"
            )

    def title(self, column: int) -> str:
        return quoted(self._header(column))

    def _header(self, column: int) -> str:
        headers = self.table.headers
        return (column < len(headers) and headers[column].text) or f"column {column + 1}"

    def place(self, column: int, row: int | None = None) -> str:
        at = f", row {row}" if row else ""
        return f"{self.name}{at}, column {self._header(column).removeprefix('column ')}"

    def error(self, row: int, column: int, text: str) -> InputError:
        return InputError(f"{self.place(column, row)}: {text}")

    def to_type(self, role: str, column: int | str = "HEADER") -> str:
        """How this user gives a column a role: as an option, a key or an argument."""
        header = self._header(column) if isinstance(column, int) else column
        return self._pair("columns", role, header)

    def to_keep(self, column: int, value: str) -> str:
        return self._pair("where", self._header(column), value)

    def _pair(self, key: str, name: str, value: str) -> str:
        source = self.table.file.named_at.source
        if source.prefix:
            return f"{source.spell(key)} {shlex.quote(f'{name}={value}')}"
        if source.name:
            return f"{key}: {{{name}: {value if value.isalnum() else repr(value)}}}"
        return f"{key}={{{name!r}: {value!r}}}"

    def if_unused(self, column: int) -> str:
        return f"if this column has no bearing, give {self.to_type('unused', column)}"

    def question(self, problem: str, remedy: str) -> InputError:
        """A refusal that the user can answer by saying what a column is."""
        return InputError(f"{self.name}: {problem}; {remedy} ({self._headers_listed()})")

    def missing(self, role: str, purpose: str, otherwise: str = "") -> InputError:
        remedy = f"{self._near_miss(role)}name it with {self.to_type(role)}"
        return self.question(
            f"there is no column {quoted(role)}, for {purpose}",
            f"{remedy}, or {otherwise}" if otherwise else remedy,
        )

    def _near_miss(self, name: str) -> str:
        hint = suggestion(name, (h.text for h in self.table.headers if not h.answers_to(name)))
        return f"{hint} " if hint.startswith("did you mean") else ""

    def _headers_listed(self) -> str:
        names = [header.text[:40] for header in self.table.headers if header.text]
        if not names:
            return "the table has no header; add one first"
        return f"the header holds: {', '.join(names[:40])}{', ...' if len(names) > 40 else ''}"

    def evidence(self, rows: int) -> FileEvidence:
        columns = {role: self._header(column) for role, column in self.taken.items()}
        if self._where:
            columns["where"] = ", ".join(map(self._header, self._where))
        filled = {i for _, cells in self.table.head for i, cell in enumerate(cells) if cell.strip()}
        present = filled.union(i for i, header in enumerate(self.table.headers) if header.text)
        unused = sorted(present.difference(self.taken.values(), self._where))
        return FileEvidence(
            file=self.name,
            sha256=self.table.file.sha256,
            format=self.table.format,
            rows=rows,
            columns=columns,
            unused_columns=list(map(self._header, unused)),
        )
