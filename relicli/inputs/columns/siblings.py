"""Columns that are like a used one, by their headers and by their values."""

import re
from statistics import median

from relicli.inputs.tables.column import TableColumn
from relicli.inputs.tables.schema import Schema
from relicli.inputs.tables.unused import candidates
from relicli.inputs.units import HOURS_IN, USE_UNITS, unit_name

_INDEX = re.compile(r"(\d{1,9})(?:st|nd|rd|th)?(?!.*\d)|(?<=\w_)(i{1,3}|iv|[a-h])$")
_RANKS = {"i": 1, "ii": 2, "iii": 3, "iv": 4} | {
    letter: n for n, letter in enumerate("abcdefgh", 1)
}
_TIGHT = 0.05  # of the median
_STRAY = 3  # spreads from the median, which is nearly 4 standard deviations


def _stem_and_index(column: TableColumn) -> tuple[str, int | None]:
    """Of x2, Sample B, Reading II or 2nd run."""
    name = column.header.name
    match = _INDEX.search(name)
    index = None if not match else int(match[1]) if match[1] else _RANKS[match[2]]
    return _INDEX.sub("", name).strip("_."), index


def is_numbered_like(column: TableColumn, used: TableColumn) -> bool:
    own, other = ((_stem_and_index(each)[0], each.header.unit) for each in (column, used))
    return own == other and bool(column.header.name and used.header.name)


def shares_unit(column: TableColumn, used: TableColumn) -> bool:
    own, other = (unit_name(each.header.age_unit) for each in (column, used))
    return bool(own) and _meaning(own) == _meaning(other)


def _meaning(unit: str) -> object:
    return HOURS_IN.get(unit) or USE_UNITS.get(unit, unit)


def more_values(schema: Schema, used: TableColumn) -> list[TableColumn]:
    """The free columns that may hold more of the same measurements.

    A series, such as x1, x2, x3, is one sample even if a column has drifted. Any other column may
    as well be another quantity, and is passed over unless that would hide a stray value.
    """
    others = [c for c in candidates(schema) if c.holds_ages and not c.counts_up]
    family = [column for column in schema.table.columns if is_numbered_like(column, used)]
    indices = {_stem_and_index(column)[1] or 1 for column in family}
    is_series = len(indices) > max(indices, default=0) - min(indices, default=0)
    series = [c for c in others if is_series and c in family]
    if not any(are_alike(used, column, 3, 0.25) for column in series):
        series = []

    # Values that scatter little do not share their level with another quantity by chance.
    own = _sorted(used)
    is_tight = bool(own) and _spread(own) < _TIGHT * abs(median(own))
    kin = [
        column
        for column in others
        if column in family
        or shares_unit(column, used)
        or (is_tight and column.header.unit == used.header.unit)
    ]
    strays = {column: _share_of_strays(column, own) for column in kin}
    alike = [column for column in kin if strays[column] <= 1 / 3 and are_alike(used, column, 1)]
    found = series + alike * any(map(strays.get, alike))
    return [column for column in others if column in found]


def _share_of_strays(column: TableColumn, own: list[float]) -> float:
    if not (own and (other := _sorted(column))):
        return 0
    middle = median(own)
    reach = max(_STRAY * _spread(own), own[-1] - middle, middle - own[0])
    return sum(abs(x - middle) > reach for x in other) / len(other)


def are_alike(one: TableColumn, other: TableColumn, spreads: float, share: float = 0) -> bool:
    """Whether their medians lie within so many spreads, or this share of their size.

    A copy or a fixed limit is not alike.
    """
    first, second = _sorted(one), _sorted(other)
    if min(len(first), len(second)) < 2 or first == second or second[0] == second[-1]:
        return False
    narrow, wide = sorted(map(_spread, (first, second)))
    gap = abs(median(first) - median(second))
    is_near = gap <= spreads * wide and wide <= 10 * spreads * narrow
    return is_near or gap < share * abs(median(first))


def _sorted(column: TableColumn) -> list[float]:
    return sorted(x for x in column.numbers if x is not None)


def _spread(values: list[float]) -> float:
    """Half the range of the middle 80%."""
    return (values[-1 - len(values) // 10] - values[len(values) // 10]) / 2
