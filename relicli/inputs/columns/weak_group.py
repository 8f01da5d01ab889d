"""Whether a column without a role splits the lives into groups of which pooling flatters one."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import accumulate, pairwise
from math import erfc, inf, log, sqrt
from statistics import median

from relicli.inputs.signs import says_nothing, sign_of
from relicli.inputs.tables.column import TableColumn
from relicli.inputs.tables.schema import Schema
from relicli.inputs.tables.unused import candidates, labels_in
from relicli.inputs.words import (
    Content,
    UnitState,
    comparable,
    content_of,
    number_in,
    state_named,
    word,
)

_CHANCE = 1e-3  # that honest lives draw a warning, over all their columns and groups
_MATERIAL = 1.25  # times the failures that pooling expects of a group
_WIDE = 8  # times the usual step from one age to the next
# What is written down once a unit has failed differs between the failed and the rest, of course.
_AFTERWARDS = "mode", "cause", "reason", "mechanism", "action", "removal", "removed", "cost"


def warn_of_weak_group(
    schema: Schema,
    lives: tuple[Sequence[float], Sequence[bool], Sequence[int], Sequence[float]],
    share_of_chance: float,
) -> None:
    """The log-rank test: each group's failures against those that the pooled hazard expects of it.

    `lives` are each row's age, whether it failed, its count and its age at entry.
    """
    ages, failed, counts, _ = lives
    tried = [
        column
        for column in candidates(schema)
        if any(failed)
        and labels_in(column)
        and not (_is_filled_afterwards(column, failed) or _follows_age(schema, column, ages))
    ]
    expected = _expected_failures(*lives) if tried else []
    for column in tried:
        seen, due = Counter[object](), defaultdict[object, float](float)
        for index, label in enumerate(map(comparable, column.texts)):
            seen[label] += failed[index] * counts[index]
            due[label] += expected[index]
        pairs = {
            label: (seen[comparable(label)], due[comparable(label)]) for label in labels_in(column)
        }
        total, all_pairs = seen.total(), [(seen[label], due[label]) for label in seen]
        weak = {
            label: _chance_of([(own, share), (total - own, total - share)])
            for label, (own, share) in pairs.items()
            if own > _MATERIAL * share
        }
        # One group against the rest finds a bad lot, and all at once a ladder of stresses.
        chance = min(min(weak.values(), default=1) * len(pairs), _chance_of(all_pairs))
        if weak and chance * len(tried) < _CHANCE * share_of_chance:
            worst = min(weak, key=weak.__getitem__)
            by = schema.named_at.source.spell_value("by", column.typed)
            is_bound = schema.named_at.key == "life_data" and not schema.by
            schema.warn(
                f"the units whose {column} is {worst} fail sooner than the rest, and pooling "
                f"flatters them; {f'answer for each with {by}, ' * is_bound}pick one as in "
                f"{column.keeping(worst)}, or if the mixture is meant, give "
                + column.option("unused")
            )


def _is_filled_afterwards(column: TableColumn, failed: Sequence[bool]) -> bool:
    """By its header, or by one word that all the running units have, and no failure."""
    cells = list(map(word, column.texts))
    running = {cell for cell, has_failed in zip(cells, failed, strict=True) if not has_failed}
    are_apart = running.isdisjoint(c for c, f in zip(cells, failed, strict=True) if f)
    is_level = all(content_of(c) is Content.NUMBER and not says_nothing(c) for c in running)
    says_state = any(state_named(cell) is UnitState.RUNNING and len(cell) > 1 for cell in running)
    by_header = sign_of(column.name) or column.mentions(*_AFTERWARDS)
    return bool(by_header or says_state or (are_apart and not is_level))


def _follows_age(schema: Schema, column: TableColumn, ages: Sequence[float]) -> bool:
    """Such as a warranty, or the number of the inspection, which cut the ages into bands.

    Stresses may part the lives too, but leave wide gaps, or are numbers that fall as lives rise.
    """
    unit = schema["time"].unit.lower() if "time" in schema else ""
    if column.mentions("age", "life", "time", unit):
        return True
    pairs = sorted(set(zip(ages, column.texts, strict=True)))
    bands = list(dict.fromkeys(label for _, label in pairs))
    steps = [(log(b / a) if a else inf, one != other) for (a, one), (b, other) in pairwise(pairs)]
    between = [step for step, is_between in steps if is_between]
    within = [step for step, is_between in steps if not is_between]
    if len(between) >= len(bands) or not all(between) or not within:
        return all(between) and not within
    first, last = number_in(bands[0]), number_in(bands[-1])
    is_falling = first is not None and last is not None and first > last
    return not is_falling and median(between) < _WIDE * median(within)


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


def _chance_of(groups: list[tuple[int, float]]) -> float:
    """That the failures seen in groups are so far from those due, by the likelihood ratio.

    Its chi-squared tail is taken in Wilson and Hilferty's form.
    """
    ratio = 2 * sum(seen * log(seen / due) for seen, due in groups if seen and due > 0)
    spread = 2 / (9 * (degrees := len(groups) - 1))
    return erfc(((max(ratio, 0) / degrees) ** (1 / 3) - 1 + spread) / sqrt(2 * spread)) / 2
