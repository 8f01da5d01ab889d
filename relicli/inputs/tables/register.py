"""A table with a row for each item, such as a register of assets, as plain text."""

from collections.abc import Iterable
from itertools import islice
from typing import NamedTuple

from relicli.errors import InputError
from relicli.evidence import FileEvidence
from relicli.inputs.files import open_data
from relicli.inputs.foreign import refuse_unless_table
from relicli.inputs.layout import AS_FOUND
from relicli.inputs.node import Node
from relicli.inputs.reading import Reading
from relicli.inputs.tables import Header, header_with, read_table
from relicli.inputs.tables.delimited import Row
from relicli.inputs.tables.roles import Roles


class Register(NamedTuple):
    headers: list[Header]
    rows: list[Row]  # each with its number in the file, and a cell for each header
    evidence: FileEvidence  # with every column unused, until the caller says otherwise


def read_register(
    path: str, names: Iterable[str], named_at: Node, reading: Reading, most: int
) -> Register:
    """The header is known by the `names` that it may hold. Over `most` rows are refused."""
    with open_data(path, named_at) as file:
        refuse_unless_table(file.stream, file.name)
        table = read_table(file, [header_with(*([name] for name in names))], reading)
        roles = Roles(table, AS_FOUND, (), reading)
        rows = list(islice(roles.rows(), most + 1))
    if len(rows) > most:
        raise InputError(f"{file.name} is over the limit of {most:,} rows; split it")
    width = len(table.headers)
    rows = [(number, [cell.strip() for cell in cells[:width]]) for number, cells in rows]
    return Register(table.headers, rows, roles.evidence(len(rows)))
