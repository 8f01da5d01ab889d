"""Whether a column that has no role matters after all. Its values decide, more than its header."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import accumulate, pairwise
from math import erfc, log, sqrt

from relicli.inputs.signs import says_nothing, sign_of
from relicli.inputs.tables.column import TableColumn
from relicli.inputs.tables.roles import NOTES, ORIGINS, QUANTITY, SERIAL, TEST_NAME
from relicli.inputs.tables.schema import Schema
from relicli.inputs.units import unit_name
from relicli.inputs.words import Content, UnitState, comparable, content_of, state_named, word

MOST_COLUMNS = 100  # of those that have no role, so many are looked at
_NUMBERING = {"id", "no", "number", "nr", "#", "serial", "tag"}
_ASSETS = "unit", "device", "item", "board", "asset", "machine", "equipment", "vehicle"
_MOST_LABELS = 20
_CHANCE = 1e-3  # that honest lives draw a warning, over all their columns and groups
_MATERIAL = 1.25  # times the failures that pooling expects of a group
# What is written down once a unit has failed differs between the failed and the rest, of course.
_AFTERWARDS = "mode", "cause", "reason", "mechanism", "action", "removal", "removed", "cost"


def candidates(schema: Schema) -> list[TableColumn]:
    """The columns without a role, but for free text."""
    notes = schema.named(NOTES.certain)
    return [column for column in schema.free[:MOST_COLUMNS] if column not in notes]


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


def _is_filled_afterwards(column: TableColumn, failed: Sequence[bool]) -> bool:
    """By its header, or by one word that all the running units have, and no failure."""
    cells = list(map(word, column.texts))
    running = {cell for cell, has_failed in zip(cells, failed, strict=True) if not has_failed}
    are_apart = running.isdisjoint(c for c, f in zip(cells, failed, strict=True) if f)
    is_level = all(content_of(c) is Content.NUMBER and not says_nothing(c) for c in running)
    says_state = any(state_named(cell) is UnitState.RUNNING and len(cell) > 1 for cell in running)
    by_header = sign_of(column.name) or column.mentions(*_AFTERWARDS)
    return bool(by_header or says_state or (are_apart and not is_level))


def warn_of_weak_group(
    schema: Schema,
    lives: tuple[Sequence[float], Sequence[bool], Sequence[int], Sequence[float]],
    share_of_chance: float,
) -> None:
    """The log-rank test: a group's failures against those that the pooled hazard expects of it.

    `lives` are each row's age, whether it failed, its count and its age at entry.
    """
    ages, failed, counts, _ = lives
    tried = [
        (column, labels)
        for column in candidates(schema)
        if (labels := labels_in(column))
        and not _is_filled_afterwards(column, failed)
        and not _follows_age(schema, column, ages)
    ]
    if not tried or not any(failed):
        return
    expected, groups = _expected_failures(*lives), sum(len(labels) for _, labels in tried)
    for column, labels in tried:
        seen, due = Counter[object](), defaultdict[object, float](float)
        for index, label in enumerate(map(comparable, column.texts)):
            seen[label] += failed[index] * counts[index]
            due[label] += expected[index]
        chances = {
            each: _chance_of(seen[comparable(each)], due[comparable(each)], seen.total())
            for each in labels
        }
        worst = min(chances, key=chances.__getitem__)
        if chances[worst] * groups < _CHANCE * share_of_chance:
            by = schema.named_at.source.spell_value("by", column.typed)
            is_bound = schema.named_at.key == "life_data" and not schema.by
            schema.warn(
                f"the units whose {column} is {worst} fail sooner than the "
                f"rest, and pooling flatters them; {f'answer for each with {by}, ' * is_bound}"
                f"pick one as in {column.keeping(worst)}, or if the mixture is meant, give "
                + column.option("unused")
            )


def _follows_age(schema: Schema, column: TableColumn, ages: Sequence[float]) -> bool:
    """Such as a band of ages, or the number of the inspection."""
    pairs = set(zip(column.texts, ages, strict=True))
    is_one_to_one = len(pairs) == len(set(ages)) == len({label for label, _ in pairs})
    unit = schema["time"].unit.lower() if "time" in schema else ""
    return is_one_to_one or column.mentions("age", "life", "time", unit)


def _expected_failures(
    ages: Sequence[float], failed: Sequence[bool], counts: Sequence[int], entries: Sequence[float]
) -> list[float]:
    """Of each row, by the Nelson-Aalen hazard of all of them."""
    failures, change = Counter[float](), Counter[float]()
    for age, has_failed, count, entry in zip(ages, failed, counts, entries, strict=True):
        failures[age] += has_failed * count
        change[entry] += count
        change[age] -= count
    times = sorted(change)
    watched = accumulate((change[time] for time in times), initial=0)  # just before each time
    steps = (failures[time] / n if n else 0 for time, n in zip(times, watched, strict=False))
    hazard = dict(zip(times, accumulate(steps), strict=True))
    return [n * (hazard[age] - hazard[e]) for age, n, e in zip(ages, counts, entries, strict=True)]


def _chance_of(seen: int, due: float, total: int) -> float:
    """That a group has so many of all the failures, by the signed root of the likelihood ratio."""
    if not 0 < _MATERIAL * due < seen or due >= total:
        return 1.0
    rest = total - seen
    ratio = seen * log(seen / due) + (rest * log(rest / (total - due)) if rest else 0)
    return erfc(sqrt(max(ratio, 0)))  # twice the tail, since few failures make it run low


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


def warn_of_repairs(schema: Schema, failed: Sequence[bool]) -> None:
    """The lives of a unit that was repaired are not those of so many new units."""
    if column := next(
        (each for each in candidates(schema) if _repeats_units(schema, each, failed)), None
    ):
        schema.warn(
            f"{column} names {len(set(column.texts)):,} units, not {len(failed):,}; each "
            "row was counted as a new unit, so keep only first lives, or if a repair renews a "
            f"unit, give {column.option('unused')}"
        )


def _repeats_units(schema: Schema, column: TableColumn, failed: Sequence[bool]) -> bool:
    """By a header for units, or by histories: some failures of each name, and then running on."""
    names, units = column.texts, len(set(column.texts))
    if not (all(names) and 1 < units < len(names)):
        return False
    are_together = sum(a != b for a, b in pairwise(names)) < units
    starts_again = column.numbers_the_rows and not are_together  # within each group, say
    if column in schema.named(SERIAL.certain, "id"):
        return not starts_again
    running = Counter(name for name, fails in zip(names, failed, strict=True) if not fails)
    if max(running.values(), default=0) > 1:
        return False  # which is usual for a lot or a site, and not for one unit
    is_numbered = all(re.search(r"\d", name) for name in names)  # and so no kind of thing
    is_asset = is_numbered and "".join(column.header.words - _NUMBERING) in _ASSETS
    if (is_asset or SERIAL.heads(column)) and not starts_again:
        return True
    is_orderly = are_together and len(names) > 6 and column.counts == sorted(column.counts)
    if not any(dict(zip(names, failed, strict=True)).values()):  # each ends running
        return units >= (3 if is_orderly else 8)
    return is_orderly and 4 * len(running) > len(names) and names_units(column, failed)


def _stem(column: TableColumn) -> str:
    """What x1 and x2 share, or Sample A and Sample B."""
    return re.sub(r"\d+(st|nd|rd|th)?|(?<=\w_)[a-z]$", "0", column.header.name)


def siblings(schema: Schema, used: TableColumn) -> dict[TableColumn, bool]:
    """The free columns that share its unit, or (True) whose header differs only in a number."""
    unit, stem = unit_name(used.header.age_unit), _stem(used)
    return {
        column: _stem(column) == stem != ""
        for column in schema.free[:MOST_COLUMNS]
        if _stem(column) == stem != "" or unit_name(column.header.age_unit) == unit != ""
    }


def are_like_samples(one: TableColumn, other: TableColumn, spreads: float) -> bool:
    """Whether their medians lie within so many spreads, and neither is a copy or a fixed limit."""
    first, second = (sorted(x for x in c.numbers if x is not None) for c in (one, other))
    if min(len(first), len(second)) < 2 or first == second or second[0] == second[-1]:
        return False
    ranges = [(x[-1 - len(x) // 10] - x[len(x) // 10]) / 2 for x in (first, second)]
    gap = abs(first[len(first) // 2] - second[len(second) // 2])
    return gap <= spreads * max(ranges) and max(ranges) <= 10 * spreads * min(ranges)
