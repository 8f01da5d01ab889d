"""Tables that a Python caller holds: sequences, arrays, mappings of columns and DataFrames.

They are known by what they can do, so neither NumPy nor pandas is imported.
"""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import timedelta
from typing import Any

from relicli.errors import InputError, quoted
from relicli.inputs.numbers import spelt

DISTRIBUTION_KEYS = "upstream", "downstream", "life"
# The keys that take a table, each with the header that a plain sequence gets.
TABLE_KEYS = {
    "log": "result", "baseline": "result", "data": "value", "life_data": "time",
    "upstream": "value", "downstream": "value", "life": "time", "each": "name",
}  # fmt: skip
# One of these in a list of logs shows that it is a list of results.
_RESULT = re.compile(r"(pass|fail|skipp?|success)(ed)?|[pf01]|n?ok|yes|no|true|false", re.I)
_MISSING = frozenset({"nan", "NaN", "NaT", "<NA>", "--"})  # as they print


class MemoryTable(str):
    """Stands where a path would, as a name such as `<data>`, and carries the cells as text."""

    names: list[str] | None  # if there are none, the header is looked for as in a file
    rows: list[tuple[str, ...]]


def _is_sequence(value: object) -> bool:
    is_plain = isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)
    return is_plain and getattr(value, "ndim", 1) > 0


def is_table(value: Any, key: str) -> bool:
    """Whether it holds data, and not a path, a list of logs or the keys of a distribution."""
    is_log = TABLE_KEYS[key] == "result"
    if isinstance(value, Mapping):
        return any(map(_is_sequence, value.values()))
    if hasattr(value, "columns") or not _is_sequence(value):
        return hasattr(value, "columns")
    if not hasattr(value, "__len__") or not len(value):
        return not is_log or not isinstance(value, Sequence)
    if is_log and isinstance(value, Sequence) and all(_is_whole_log(v) for v in value):
        results = (v for v in value if isinstance(v, str) and _RESULT.fullmatch(v.strip()))
        return any(not os.path.exists(result) for result in results)
    return is_log or len(value) > 1 or not isinstance(next(iter(value)), str | os.PathLike)


def _is_whole_log(item: object) -> bool:
    has_columns = hasattr(item, "columns") or (isinstance(item, Mapping) and is_table(item, "log"))
    return has_columns or isinstance(item, str | os.PathLike)


def table_from(value: Any, name: str, key: str) -> MemoryTable:
    table = MemoryTable(name)
    value = value if hasattr(value, "__len__") else list(value)  # a generator gives only once
    columns = _columns(value, TABLE_KEYS[key])
    if columns is None:
        table.names, table.rows = None, [tuple(_cells(row)) for row in _items(value)]
        return table
    lengths = {str(header): len(cells) for header, cells in columns}
    if len(set(lengths.values())) > 1:
        found = ", ".join(f"{quoted(header)} has {size}" for header, size in lengths.items())
        raise InputError(f"{key}: the columns differ in length ({found}); give each row all values")
    table.names = [str(header) for header, _ in columns]
    table.rows = list(zip(*(cells for _, cells in columns), strict=True))
    return table


def _columns(value: Any, header: str) -> list[tuple[object, list[str]]] | None:
    """Each with its name. Rows that are sequences have none."""
    index = getattr(value, "index", None)
    if hasattr(value, "columns") and (any(getattr(index, "names", ())) or _holds_times(index)):
        value = value.reset_index(allow_duplicates=True)  # its dates may give the order
    if hasattr(value, "columns") or isinstance(value, Mapping):
        if hasattr(value, "items"):
            return [(name, _cells(cells)) for name, cells in value.items()]
        return [(name, _cells(value[name])) for name in value.columns]
    if fields := getattr(getattr(value, "dtype", None), "names", None):
        return [(name, _cells(value[name])) for name in fields]
    if getattr(value, "ndim", 1) > 1:
        return None
    items = _items(value)
    records = [item._asdict() if hasattr(item, "_asdict") else item for item in items]
    if records and all(isinstance(record, Mapping) for record in records):
        names = dict.fromkeys(name for record in records for name in record)
        return [(name, _cells(record.get(name) for record in records)) for name in names]
    if items and all(map(_is_sequence, items)):
        return None
    name = getattr(value, "name", None)  # of a Series, which may hold a unit or say `failed`
    dates = [("date", _cells(index))] if _holds_times(index) else []
    return [(name if name and isinstance(name, str) else header, _cells(items)), *dates]


def _holds_times(values: Any) -> bool:
    return getattr(getattr(values, "dtype", None), "kind", "") in ("m", "M")


def _items(values: Any) -> list[Any]:
    if not _is_sequence(values):
        return [values]
    if _holds_times(values) and hasattr(values, "flat"):  # NumPy would list bare nanoseconds
        values = values.astype(f"{values.dtype.kind}8[us]")
    is_single = getattr(getattr(values, "dtype", None), "name", "") == "float32"
    items = list(values.tolist() if hasattr(values, "tolist") else values)
    return [float(f"{x:.7g}") if isinstance(x, float) else x for x in items] if is_single else items


def _cells(values: Any) -> list[str]:
    return list(map(cell_text, _items(values)))


def cell_text(value: object) -> str:
    """A cell of a workbook or a DataFrame, as a CSV would have it. What is missing is empty."""
    if isinstance(value, str):
        return value
    if value is None or str(value) in _MISSING:
        return ""
    if isinstance(value, timedelta) and value >= timedelta(0):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}".removesuffix(".000000")
    return spelt(value).removesuffix(" 00:00:00")
