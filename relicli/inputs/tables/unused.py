"""Whether a column that has no role matters after all. Its values decide, more than its header."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import Any, TypeVar

from relicli.inputs.dates import moment_of
from relicli.inputs.signs import sign_of
from relicli.inputs.tables.column import TableColumn
from relicli.inputs.tables.roles import NOTES, ORIGINS, QUANTITY, SERIAL, TEST_NAME
from relicli.inputs.tables.schema import Schema
from relicli.inputs.words import Content, comparable, content_of

_T = TypeVar("_T")

MOST_COLUMNS = 100  # of those that have no role, so many are looked at
_NUMBERING = {"id", "no", "number", "nr", "#", "serial", "tag"}
_ASSETS = "unit", "device", "item", "board", "asset", "machine", "equipment", "vehicle"
_MOST_LABELS = 20


def candidates(schema: Schema) -> list[TableColumn]:
    """The columns without a role, but for free text and formulas that have no results."""
    notes = schema.named(NOTES.certain)
    return [c for c in schema.free[:MOST_COLUMNS] if c not in notes and not c.awaits_results]


def labels_in(column: TableColumn) -> list[str]:
    """Its values, if they are a few that come again and again."""
    spellings = dict.fromkeys(filter(None, column.texts))
    if len(spellings) > 3 * _MOST_LABELS:
        return []
    labels = list({comparable(cell): cell for cell in reversed(spellings)}.values())
    are_few = 1 < len(labels) <= min(_MOST_LABELS, sum(map(bool, column.texts)) / 2)
    return [cell for cell in spellings if cell in labels] if are_few else []


def note_pooling(schema: Schema) -> None:
    pooled = [
        f"{column.name} ({_first([label[:20] for label in labels], 5, ', ')})"
        for column in candidates(schema)
        if (labels := labels_in(column)) and not sign_of(column.name)
    ]
    if pooled:
        schema.reading.note(f"Pooled over {_first(pooled, 3, '; ')}")


def _first(texts: list[str], most: int, separator: str) -> str:
    return separator.join(texts[:most] + ["..."] * (len(texts) > most))


def names_units(column: TableColumn, failed: Sequence[bool]) -> bool:
    """Whether nearly each row has a code of its own, which comes again only after a failure."""
    names = column.texts
    repeats = len(names) - len(set(names))
    if not all(names) or 2 * repeats > len(names) or column.mentions(*ORIGINS):
        return False
    has_failed: dict[str, bool] = {}
    for name, fails in zip(names, failed, strict=True):
        if not has_failed.get(name, True):
            return False
        has_failed[name] = fails
    if all(map(str.isdecimal, names)):  # which may be measurements, or Unix times
        is_serial = names == sorted(names) and all(
            len(n) > 4 and len(n) not in (10, 13) for n in names
        )
        is_serial |= repeats == sum(failed) > 1  # each failure, and nothing else, comes again
        return is_serial or column.mentions(*_NUMBERING, *_ASSETS)
    codes = (re.search(r"\d|^[A-Z]{1,2}$", n) and content_of(n) is not Content.DATE for n in names)
    return all(codes) and not column.holds_ages  # which may be any measurements


def serial_column(schema: Schema, failed: Sequence[bool]) -> TableColumn | None:
    """The likeliest to name the unit that each row of a log tested."""
    tests = schema.named(TEST_NAME.certain, QUANTITY.doubtful)
    by_values = (c for c in candidates(schema) if c not in tests and names_units(c, failed))
    found = schema.named(SERIAL.certain)[:1] or by_values
    return min(found, key=lambda column: len(set(column.cells)), default=None)


def once_each(
    rows: Iterable[_T], unit: Callable[[_T], object], badness: Callable[[_T], Any]
) -> list[_T]:
    """The worst row of each unit, since their order is not known. One with no name stands alone."""
    worst: dict[object, _T] = {}
    for row in rows:
        name = unit(row) or object()
        worst[name] = max(worst.get(name, row), row, key=badness)
    return list(worst.values())


def warn_of_repairs(schema: Schema, failed: Sequence[bool]) -> None:
    """The lives of a unit that was repaired are not those of so many new units."""
    columns = candidates(schema)
    if column := next((each for each in columns if _repeats_units(schema, each, failed)), None):
        schema.warn(
            f"{column} names {len(set(column.texts)):,} units, not {len(failed):,}; each row was "
            f"counted as a new unit, so count each once with {column.option('serial')}, or if a "
            f"repair renews a unit, give {column.option('unused')}"
        )


def _repeats_units(schema: Schema, column: TableColumn, failed: Sequence[bool]) -> bool:
    """By a header for units, or by histories: some failures of each name, and then running on."""
    names, units = column.texts, len(set(column.texts))
    if not (all(names) and 1 < units < len(names)):
        return False
    codes = [name for name in names if re.search(r"\d", name)]
    if len(set(codes)) == len(codes) > len(names) / 2:
        return False  # all that comes again is a word among them, such as REF or unknown
    are_together = sum(a != b for a, b in pairwise(names)) < units
    starts_again = column.numbers_the_rows and not are_together  # within each group, say
    if column in schema.named(SERIAL.certain, "id"):
        return not starts_again
    running = Counter(name for name, fails in zip(names, failed, strict=True) if not fails)
    if max(running.values(), default=0) > 1:
        return False  # which is usual for a lot or a site, and not for one unit
    ends_failed = dict(zip(names, failed, strict=True))
    is_history = not any(map(ends_failed.get, running))
    is_numbered = len(codes) == len(names)  # and so no kind of thing
    # A vehicle or a board carries units that have their own names.
    before = (c for c in schema.free[: column.at] if c.header.text and not SERIAL.heads(c))
    own_names = [*schema.named(SERIAL.certain), *([] if is_history else before)]
    if any(len(set(c.texts)) == len(names) and not c.reads_as(moment_of) for c in own_names):
        return False
    is_asset = is_numbered and "".join(column.header.words - _NUMBERING) in _ASSETS
    if (is_asset or SERIAL.heads(column)) and not starts_again:
        return True
    is_orderly = are_together and len(names) > 6 and column.counts == sorted(column.counts)
    if not any(ends_failed.values()):  # each ends running
        are_codes = (is_numbered and not column.counts) or column.mentions(*_NUMBERING)
        is_fleet = are_codes and len(names) >= 3 * units and not column.mentions(*ORIGINS)
        return units >= (3 if is_orderly or is_fleet else 8)
    is_sparse = 4 * len(running) > len(names) or 4 * units > 3 * len(names)
    return is_orderly and is_sparse and names_units(column, failed)
