"""Which column of a table plays which role: as the user says, or else by the table of roles."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Self

from relicli.errors import InputError, quoted, suggestion
from relicli.evidence import FileEvidence
from relicli.inputs.fields import folded
from relicli.inputs.files import DataFile
from relicli.inputs.layout import SETTINGS, Layout, RowFilter
from relicli.inputs.node import Node
from relicli.inputs.reading import Reading
from relicli.inputs.tables.column import TableColumn
from relicli.inputs.tables.delimited import Row, in_blocks
from relicli.inputs.tables.headers import AGE_UNITS, is_unit, matching, positions, spelling
from relicli.inputs.tables.opening import OpenTable, open_table
from relicli.inputs.tables.roles import Role, headers_in
from relicli.inputs.tables.search import Clues
from relicli.inputs.words import comparable, word

_WITH_VALUES = "result", "passed", "failed", "censored"  # may be given as HEADER:A,B
_CHOICES = {
    "total": ("none",),
    "signs": ("censored",),
    "decimal": ("point", "comma"),
    "dates": ("dmy", "mdy", "ymd"),
}


class NoRowKept(InputError):
    """No row is as `where` asks."""


@dataclass(frozen=True)
class Schema:
    """It never changes: `taking` and `having` give another. A reader has its last before row 1."""

    table: OpenTable
    reading: Reading  # which is told what is doubtful, or worth knowing
    given: frozenset[str] = frozenset()  # the roles that the user gave, or switched off
    settings: Mapping[str, str] = field(default_factory=dict)
    columns: Mapping[str, TableColumn] = field(default_factory=dict)
    listed: Mapping[str, frozenset[str]] = field(default_factory=dict)  # the words that mean a role
    stacked: Sequence[TableColumn] = ()  # all the columns of values, if there are several
    unused: Sequence[TableColumn] = ()  # those that the user says have no bearing
    filters: Sequence[tuple[TableColumn, RowFilter]] = ()
    by: TableColumn | None = None

    def __contains__(self, role: str) -> bool:
        return role in self.columns

    def __getitem__(self, role: str) -> TableColumn:
        return self.columns[role]

    def get(self, *roles: str) -> TableColumn | None:
        """The column of the first of these roles that has one."""
        return next((self[role] for role in roles if role in self), None)

    @property
    def name(self) -> str:
        return self.table.file.name

    @property
    def named_at(self) -> Node:
        return self.table.file.named_at

    @property
    def rows(self) -> list[Row]:
        """Those that its columns hold, which are the first unless it was put `over` others."""
        return self.table.columns[0].rows

    def is_open(self, role: str) -> bool:
        """Whether it has no column, and has not been switched off."""
        return role not in self and role not in self.given

    def warn(self, text: str) -> None:
        self.reading.warn(f"{self.name}: {text}")

    def note(self, text: str) -> None:
        self.reading.note(f"{self.name}: {text}")

    def is_given(self, *roles: str) -> bool:
        return not self.given.isdisjoint(roles)

    @property
    def free(self) -> list[TableColumn]:
        """The columns that have no role, and of which the user has said nothing."""
        busy = {*self.columns.values(), *self.stacked, *self.unused, self.by}
        return [column for column in self.table.columns if column not in busy]

    def named(self, *lists: str) -> list[TableColumn]:
        """The free columns that have one of the headers, in the order of the headers."""
        columns = self.free
        if self.by and self.by not in self.columns.values():  # it may have a role as well
            columns.append(self.by)
        headers = [column.header for column in columns]
        found = (at for name in headers_in(*lists) for at in positions(headers, name))
        return [columns[at] for at in dict.fromkeys(found)]

    def fitting(self, role: Role) -> list[TableColumn]:
        """The free columns that fit the role by header and cells, unless the user has given it."""
        return [] if role.name in self.given else list(filter(role.fits, self.named(role.certain)))

    def having(self, role: str, column: TableColumn) -> Self:
        return replace(self, columns={**self.columns, role: column})

    def over(self, rows: list[Row]) -> Self:
        """With these rows in every column."""
        columns = [column.over(rows) for column in self.table.columns]
        return replace(
            self,
            table=self.table._replace(columns=columns),
            columns={role: columns[column.at] for role, column in self.columns.items()},
            stacked=[columns[column.at] for column in self.stacked],
        )

    def renaming(self, role: str, new: str) -> Self:
        return replace(self, columns={new if r == role else r: c for r, c in self.columns.items()})

    def check_listed(self, role: str, words: Collection[str]) -> None:
        """A slip in the list would turn every row into its opposite, though one word alone may."""
        if len(words) > 1 and self.listed[role].isdisjoint(words):
            wanted = min(self.listed[role])
            raise InputError(
                f"{self.name}: no row has {quoted(wanted)} under {self[role]}; "
                + suggestion(wanted, sorted(words), lead="list some of")
            )

    def taking(self, *roles: Role) -> Self:
        """Each role that is still open goes to the column with its likeliest header."""
        schema = self
        for role in roles:
            for name in headers_in(role.certain) if schema.is_open(role.name) else ():
                if columns := list(filter(role.fits, schema.named(name))):
                    schema = schema.having(role.name, self._only(columns, name, role.name))
                    break
        return schema

    def _only(self, columns: list[TableColumn], name: str, role: str) -> TableColumn:
        if len(columns) > 1:
            numbers = " or ".join(str(column.at + 1) for column in columns[:5])
            example = "" if role in ("where", "by") else f", as in {columns[0].option(role)}"
            raise InputError(
                f"{self.name}: {len(columns)} columns are named {quoted(name)}; "
                f"give the number of one, {numbers}{example}"
            )
        return columns[0]

    def answering(self, name: str) -> list[TableColumn]:
        """By header, or else by number."""
        columns = self.table.columns
        found = [columns[at] for at in positions([column.header for column in columns], name)]
        return found or [c for c in columns if name.removeprefix("column ") == str(c.at + 1)]

    def find(self, name: str, role: str) -> TableColumn:
        """The column that the user names."""
        if not (columns := self.answering(name)):
            raise InputError(
                f"{self.name}: there is no column {quoted(name)} (given for {role}); "
                f"{self._near_miss(name)}{self._headers_listed()}"
            )
        return self._only(columns, name, role)

    def find_all(self, names: str, role: str) -> list[TableColumn]:
        """Those of a list, in which a name may be a pattern."""
        found, columns = [], self.table.columns
        for name in map(str.strip, [names] if self.answering(names) else names.split(",")):
            matches = matching([c.header for c in columns], name) if {*name} & {*"*?"} else []
            found += [columns[at] for at in matches] or [self.find(name, role)]
        return list(dict.fromkeys(found))

    def streamed(self) -> Iterator[Row]:
        """The rows that `where` keeps. They can be had only once."""
        rows = self.table.rows
        if self.table.format == "xlsx":
            rows = chain.from_iterable(map(self._calculated, in_blocks(rows)))
        return self._kept(rows) if self.filters else rows

    @property
    def _used(self) -> list[TableColumn]:
        filtered = (column for column, _ in self.filters)
        return [*self.columns.values(), *self.stacked, *filtered, *filter(None, [self.by])]

    def _calculated(self, rows: list[Row]) -> list[Row]:
        for column in self._used:
            column.refuse_formulas(rows)
        return rows

    def _kept(self, rows: Iterator[Row]) -> Iterator[Row]:
        tests = [(column, set(map(comparable, f.values)), f.keeps) for column, f in self.filters]
        kept = seen = 0
        for row in rows:
            seen += 1
            failing = [t for t in tests if (comparable(row[1][t[0].at]) in t[1]) != t[2]]
            if not failing:
                kept += 1
                yield row
            elif all(keeps and comparable(row[1][c.at]) == "" for c, _, keeps in failing):
                self.warn(
                    f"rows with nothing under {failing[0][0]} were left out; "
                    f"if that is right, add {failing[0][0].dropping('')}"
                )
        conditions = " and ".join(
            f"{column} is {'' if each.keeps else 'not '}{quoted(value) if value else 'empty'}"
            for column, each in self.filters
            for value in each.values
        )
        if not kept:
            (column, only), *others = self.filters
            hint = suggestion(only.values[0], column.cells, lead="it has")
            remedy = "check the values" if others or not only.keeps else hint
            raise NoRowKept(f"{self.name} has no row where {conditions}; {remedy}")
        self.note(f"{kept:,} of {seen:,} rows, where {conditions}")

    def option(self, role: str, text: str = "HEADER") -> str:
        return self.table.file.spell("columns", role, text)

    def question(self, problem: str, remedy: str) -> InputError:
        """A refusal that the user can answer by saying what a column is."""
        return InputError(f"{self.name}: {problem}; {remedy} ({self._headers_listed()})")

    def missing(self, role: str, purpose: str, otherwise: str = "") -> InputError:
        remedy = f"{self._near_miss(role)}name it with {self.option(role)}"
        return self.question(
            f"there is no column {quoted(role)}, for {purpose}",
            f"{remedy}, or {otherwise}" if otherwise else remedy,
        )

    def _near_miss(self, name: str) -> str:
        headers = (column.header for column in self.table.columns)
        hint = suggestion(name, (h.text for h in headers if not h.answers_to(name)))
        return f"{hint} " if hint.startswith("did you mean") else ""

    def _headers_listed(self) -> str:
        names = [column.header.text[:40] for column in self.table.columns if column.header.text]
        if not names:
            width = len(self.table.columns)
            return f"the table has no header, so its columns go by number, 1 to {width}"
        return f"the header holds: {', '.join(names[:40])}{', ...' if len(names) > 40 else ''}"

    def evidence(self, rows: int) -> FileEvidence:
        columns = {role: column.name for role, column in self.columns.items()}
        others = {
            "value": self.stacked,
            "where": list(dict.fromkeys(column for column, _ in self.filters)),
            "group": [self.by] if self.by else [],
        }
        columns |= {key: ", ".join(c.name for c in each) for key, each in others.items() if each}
        used = set(self._used)
        unused = [c for c in self.table.columns if c not in used and (c.header.text or c.cells)]
        return FileEvidence(
            file=self.name,
            sha256=self.table.file.sha256,
            format=self.table.format,
            rows=rows,
            columns=columns,
            unused_columns=[column.name for column in unused],
        )


def schema_as_given(
    file: DataFile, layout: Layout, known: Sequence[str], usual: Iterable[str], reading: Reading
) -> Schema:
    """Opens a table whose header may hold the `usual` names, with what the user says of it."""
    said = {role: text for role, text in layout.columns.items() if role not in SETTINGS}
    settings = {role: text for role, text in layout.columns.items() if role in SETTINGS}
    for role in said.keys() - {*known, "unused"}:
        raise file.named_at.error(
            f"the role {role} has no meaning for {file.name}; use: {', '.join(known)}"
        )
    for name in settings.keys() & _CHOICES:
        settings[name] = folded(settings[name])
        if settings[name] not in _CHOICES[name]:
            problem = f"{quoted(settings[name])} is no choice for {name}"
            raise file.named_at.error(f"{problem}; {suggestion(settings[name], _CHOICES[name])}")
    named = {role: text for role, text in said.items() if folded(text) != "none"}
    given = [text for role, text in named.items() if role not in ("unused", "unit")]
    given += [each.header for each in layout.filters] + ([reading.by] if reading.by else [])
    clues = Clues(given, frozenset(map(spelling, usual)))
    table = open_table(file, clues, reading, settings.get("sheet", ""))
    schema = Schema(table, reading, frozenset(said), settings)
    for role, text in named.items():
        schema = _with_given(schema, role, text)
    return replace(
        schema,
        filters=[(schema.find(each.header, "where"), each) for each in layout.filters],
        by=schema.find(reading.by, "by") if reading.by else None,
    )


def _with_given(schema: Schema, role: str, text: str) -> Schema:
    if role == "unused":
        return replace(schema, unused=schema.find_all(text, role))
    if role == "unit" and not schema.answering(text) and (is_unit(text) or text in AGE_UNITS):
        return replace(schema, settings={**schema.settings, role: text})
    if role in _WITH_VALUES and ":" in text and not schema.answering(text):
        splits = text.rpartition(":"), text.partition(":")
        text, _, values = next((s for s in splits if schema.answering(s[0])), splits[1])
        words = frozenset(map(word, [values, *values.split(",")]))
        schema = replace(schema, listed={**schema.listed, role: words})
    columns = schema.find_all(text, role) if role == "value" else [schema.find(text, role)]
    for other, column in schema.columns.items():
        if column in columns or (schema.stacked and columns[0] in schema.stacked):
            raise InputError(f"{schema.name}: {quoted(text)} is both {other} and {role}; keep one")
    schema = schema.having(role, columns[0])
    return replace(schema, stacked=columns) if columns[1:] else schema
