"""The formats for programs: JSON, CSV and one bare field. Nothing here is rounded."""

import io
import math
from collections.abc import Callable, Iterable

from relicli.errors import InputError, quoted, suggestion
from relicli.report import evidence
from relicli.report.inert import for_spreadsheet, printable
from relicli.report.result import Result, Row


def as_json(result: Result, *, indented: bool) -> str:
    import json  # late, as csv is: --get needs neither

    return json.dumps(result.to_dict(), allow_nan=False, indent=2 if indented else None) + "\n"


def _scalar(value: object, escape: Callable[[str], str]) -> str:
    if isinstance(value, str):
        return escape(value)
    if type(value) is int or (type(value) is float and math.isfinite(value)):
        return repr(value)
    import json

    return json.dumps(value, allow_nan=False)


def _with_carried(row: Row) -> Row:
    """The cells that came with an item, under their own headers where no field has the name."""
    if "carried" not in row:
        return row
    taken = {*row, "evidence"}
    carried = row["carried"].items()
    return row | {f"carried {key}" if key.lower() in taken else key: text for key, text in carried}


def as_csv(result: Result) -> str:
    """The rows' scalar fields, then any evidence. An empty cell is a value that does not exist."""
    import csv

    rows = [_with_carried(row) for row in result.rows]
    nested = {key for row in rows for key, value in row.items() if isinstance(value, list | dict)}
    keys = list(dict.fromkeys(key for row in rows for key in row if key not in nested))
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(for_spreadsheet, [*keys, "evidence"] if result.evidence else keys))
    for row in rows:
        cells = [row.get(key) for key in keys]
        if result.evidence:
            read = row.get("evidence", result.evidence)
            cells.append(" | ".join(evidence.lines(read, checksums=True)))
        writer.writerow("" if cell is None else _scalar(cell, for_spreadsheet) for cell in cells)
    return text.getvalue()


def field_named(name: str, fields: Iterable[str]) -> str:
    key = name.strip().lower().replace("-", "_")
    if key not in (known := list(fields)):
        raise InputError(f"--get: the rows have no field {quoted(name)}; {suggestion(key, known)}")
    return key


def one_field(result: Result, name: str) -> str:
    key = field_named(name, dict.fromkeys(key for row in result.rows for key in row))
    return "".join(f"{_scalar(row.get(key), printable)}\n" for row in result.rows)
