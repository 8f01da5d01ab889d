"""What the user says of a table: which column is which, and which rows to keep."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from relicli.errors import quoted, suggestion
from relicli.inputs.fields import Field, Kind, Values, folded, key_name
from relicli.inputs.kinds import TEXT
from relicli.inputs.node import Node
from relicli.inputs.reading import Reading
from relicli.inputs.words import comparable

LOG_ROLES = (
    "result", "failed", "component", "count", "date",
    "tests", "failures", "passed", "errors", "skipped",
)  # fmt: skip
LIFE_ROLES = ("time", "failed", "censored", "count", "entry", "start", "end")
MEASUREMENT_ROLES = ("value", "count")
ROLES = tuple(dict.fromkeys((*LOG_ROLES, *LIFE_ROLES, *MEASUREMENT_ROLES, "unused")))


def _pairs(node: Node, example: str) -> Iterator[tuple[str, Node]]:
    """Written as a mapping, or as NAME=VALUE once or in a list."""
    if isinstance(node.value, dict):
        yield from node.value.items()
        return
    for item in node.value if isinstance(node.value, list) else [node]:
        name, equals, value = (part.strip() for part in item.text().partition("="))
        if not (name and equals and value):
            raise item.error(f"{quoted(item.text())} is not a pair; write it like {example}")
        yield name, item.holding(value)


def _columns(node: Node, reading: Reading) -> dict[str, str]:
    headers: dict[str, str] = {}
    for name, header in _pairs(node, "result=Outcome"):
        if (role := key_name(name)) not in ROLES:
            raise header.error(f"{quoted(name)} is no role; {suggestion(role, ROLES)}")
        if role == "unused":  # the one role that several columns may have
            listed = header.value if isinstance(header.value, list) else [header]
            texts = [headers.get(role, ""), *(item.text() for item in listed)]
            headers[role] = ", ".join(filter(None, texts))
        elif role in headers:
            raise header.error(f"{role} is given twice; keep one")
        else:
            headers[role] = header.text()
    return headers


def _where(node: Node, reading: Reading) -> dict[str, str]:
    wanted: dict[str, str] = {}
    for header, value in _pairs(node, "site=North"):
        if folded(header) in map(folded, wanted):
            raise value.error(f"{quoted(header)} is given twice, and no row has both; keep one")
        wanted[header] = value.text()
    return wanted


COLUMNS = Field(
    "columns",
    Kind("ROLE=HEADER", _columns, fields=tuple(Field(role, TEXT, "") for role in ROLES)),
    "Say what a column is; ROLE=none switches a guess off. May be repeated.",
)
WHERE = Field(
    "where", Kind("HEADER=VALUE", _where), "Keep only the rows with this value. May be repeated."
)
LAYOUT_FIELDS = (COLUMNS, WHERE)


class Layout(NamedTuple):
    columns: Mapping[str, str] = {}  # a role's header
    where: Mapping[str, str] = {}  # a header's value

    @classmethod
    def given(cls, values: Values) -> "Layout":
        return cls(values.get(COLUMNS) or {}, values.get(WHERE) or {})

    def excludes(self, other: "Layout") -> bool:
        """Whether the two plainly read different tests of a table: other rows, or other results."""
        theirs = {key_name(header): value for header, value in other.where.items()}
        for header, value in self.where.items():
            if comparable(theirs.get(key_name(header), value)) != comparable(value):
                return True
        own, their = self._results(), other._results()
        return bool(own and their) and own.isdisjoint(their)

    def _results(self) -> set[str]:
        roles = {"result", "failed", "failures", "passed"} & self.columns.keys()
        return {key_name(self.columns[role]).replace("_", "") for role in roles} - {"none"}


AS_FOUND = Layout()
