"""What the user says of a table: which column is which, and which rows to keep."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from relicli.errors import quoted, suggestion
from relicli.inputs.fields import Field, Kind, Values, key_name
from relicli.inputs.kinds import TEXT
from relicli.inputs.node import Node
from relicli.inputs.reading import Reading
from relicli.inputs.words import comparable

LOG_ROLES = (
    "result", "failed", "component", "count", "date",
    "tests", "failures", "passed", "errors", "skipped", "serial", "attempt", "retries",
)  # fmt: skip
LIFE_ROLES = (
    "time", "failed", "censored", "count", "entry", "start", "end",
    "after", "by", "inspected", "failures", "running", "unit", "serial",
)  # fmt: skip
MEASUREMENT_ROLES = ("value", "count", "unit")
# These take no header: each settles what a table may leave open.
SETTINGS = ("sheet", "total", "decimal", "scale", "dates", "today", "signs")
ROLES = tuple(dict.fromkeys((*LOG_ROLES, *LIFE_ROLES, *MEASUREMENT_ROLES, "unused", *SETTINGS)))
# Different ways to say one thing.
_RIVALS = (
    {"result", "failed", "censored", "passed", "tests", "failures", "inspected", "running"},
    {"time", "start", "end", "after", "by"},
)


def pairs_in(node: Node, example: str) -> Iterator[tuple[str, Node]]:
    """Written as a mapping, or as NAME=VALUE once or in a list."""
    if isinstance(node.value, dict):
        yield from node.value.items()
        return
    for item in _listed(node):
        name, equals, value = (part.strip() for part in item.text().partition("="))
        if not (name and equals):
            raise item.error(f"{quoted(item.text())} is not a pair; write it like {example}")
        yield name, item.holding(value)


def _listed(node: Node) -> list[Node]:
    return node.value if isinstance(node.value, list) else [node]


def _columns(node: Node, reading: Reading) -> dict[str, str]:
    headers: dict[str, str] = {}
    for name, header in pairs_in(node, "result=Outcome"):
        if (role := key_name(name)) not in ROLES:
            raise header.error(f"{quoted(name)} is no role; {suggestion(role, ROLES)}")
        if role in ("unused", "value"):  # which several columns may have
            texts = [headers.get(role, ""), *(item.text() for item in _listed(header))]
            headers[role] = ", ".join(filter(None, texts))
        elif role in headers:
            raise header.error(f"{role} is given twice; keep one")
        else:
            headers[role] = header.text()
    return headers


class _Unwanted(tuple[str, ...]):
    """The values that are left out, which print as they were typed."""

    def __str__(self) -> str:
        return ", ".join(self)


def _where(node: Node, reading: Reading) -> dict[str, str | tuple[str, ...]]:
    wanted: dict[str, str] = {}
    unwanted: dict[str, tuple[str, ...]] = {}
    for header, value in pairs_in(node, "site=North"):
        items = _listed(value) if header.endswith("!") else [value]
        texts = ["" if item.value == "" else item.text() for item in items]
        if header.endswith("!"):
            unwanted[header] = _Unwanted([*unwanted.get(header, ()), *texts])
        elif key_name(header) in map(key_name, wanted):
            raise value.error(f"{quoted(header)} is given twice, and no row has both; keep one")
        else:
            wanted[header] = texts[0]
    return {**wanted, **unwanted}


def _as_items(node: Node) -> list[tuple[str, str, Node]]:
    """Each name and value, with a node that holds them as an option would."""
    pairs = ((name, item) for name, value in pairs_in(node, "a=b") for item in _listed(value))
    texts = ((name, "" if item.value == "" else item.text(), item) for name, item in pairs)
    return [(name, text, item.holding(f"{name}={text}")) for name, text, item in texts]


def _joined_columns(under: Node, over: Node) -> Node:
    """A role stays, unless the same role, a rival of it or the same header is given over it."""
    new = _as_items(over)
    roles = {key_name(name) for name, _, _ in new} - {"unused"}
    roles = roles.union(*(rivals for rivals in _RIVALS if rivals & roles))
    headers = {key_name(text.partition(":")[0]) for _, text, _ in new} - {"none"}
    kept = (
        item
        for name, text, item in _as_items(under)
        if key_name(name) not in roles and key_name(text.partition(":")[0]) not in headers
    )
    return over.holding([*kept, *(item for _, _, item in new)])


def _joined_where(under: Node, over: Node) -> Node:
    """To leave some rows out is not to let others back in."""
    if not all(name.endswith("!") for name, _, _ in _as_items(over)):
        return over
    return over.holding([item for node in (under, over) for _, _, item in _as_items(node)])


COLUMNS = Field(
    "columns",
    Kind(
        "ROLE=HEADER",
        _columns,
        fields=tuple(Field(role, TEXT, "") for role in ROLES),
        joined=_joined_columns,
    ),
    "Say what a column is, by its header or number. HEADER:A,B lists the values that mean the "
    "role; ROLE=none switches a guess off. May be repeated.",
)
WHERE = Field(
    "where",
    Kind("HEADER=VALUE", _where, joined=_joined_where),
    "Keep only the rows with this value, or with HEADER!=VALUE all others. May be repeated.",
)
LAYOUT_FIELDS = (COLUMNS, WHERE)


class RowFilter(NamedTuple):
    """Keeps the rows that have one of the values under the header, or else those that have none."""

    header: str
    values: tuple[str, ...]
    keeps: bool


class Layout(NamedTuple):
    columns: Mapping[str, str] = {}  # a role's header, or a setting's value
    # A header's value. After a header that ends in !, the values to leave out.
    where: Mapping[str, str | tuple[str, ...]] = {}

    @classmethod
    def given(cls, values: Values) -> "Layout":
        return cls(values.get(COLUMNS) or {}, values.get(WHERE) or {})

    def with_column(self, role: str, header: str, named_at: Node) -> "Layout":
        """FILE#COLUMN is a short way to give one role. Columns that are stacked go before it."""
        if role == "value" and {*self.columns.get(role, "")} & {*",*?"}:
            return self
        if header and self.columns.get(role, header) != header:
            raise named_at.error(
                f"the {role} is given as {quoted(header)} and as {quoted(self.columns[role])}; "
                "keep one"
            )
        return self._replace(columns={role: header, **self.columns}) if header else self

    @property
    def filters(self) -> list[RowFilter]:
        listed = {key: (v,) if isinstance(v, str) else v for key, v in self.where.items()}
        return [RowFilter(k.removesuffix("!").strip(), v, k[-1] != "!") for k, v in listed.items()]

    def excludes(self, other: "Layout") -> bool:
        """Whether the two plainly read different tests of a table: other rows, or other results."""
        own, their = self._results(), other._results()
        sheets = {key_name(each.columns.get("sheet", "")) for each in (self, other)}
        are_apart = (bool(own and their) and own.isdisjoint(their)) or len(sheets - {""}) > 1
        return are_apart or self._keeps_none_of(other) or other._keeps_none_of(self)

    def _keeps_none_of(self, other: "Layout") -> bool:
        return any(
            (comparable(only.values[0]) in map(comparable, mine.values)) != mine.keeps
            for only in other.filters
            for mine in self.filters
            if only.keeps and key_name(only.header) == key_name(mine.header)
        )

    def _results(self) -> set[str]:
        """The headers of its results. A number may be any column, and so names none."""
        roles = {"result", "failed", "failures", "passed"} & self.columns.keys()
        names = {key_name(self.columns[role].partition(":")[0]).replace("_", "") for role in roles}
        return set() if any(map(str.isdecimal, names)) else names - {"none"}


AS_FOUND = Layout()
