"""Whether a column without a role splits the lives into groups of which pooling flatters one."""

from bisect import bisect
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import accumulate, pairwise
from math import erfc, inf, log, sqrt
from statistics import correlation, median, median_low
from typing import NamedTuple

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
_AFTERWARDS = (
    "mode", "cause", "reason", "mechanism", "action", "removal", "removed", "cost", "claim",
)  # fmt: skip


class _Grouping(NamedTuple):
    column: TableColumn
    labels: list[str]  # one for each row, or none if the column makes no groups
    is_exact: bool  # they are its cells, and not the levels that those lie near

    @classmethod
    def of(cls, column: TableColumn) -> "_Grouping":
        is_exact = bool(labels_in(column))
        return cls(column, column.texts if is_exact else _levels(column), is_exact)


def warn_of_weak_group(
    schema: Schema,
    lives: tuple[Sequence[float], Sequence[bool], Sequence[int], Sequence[float]],
    share_of_chance: float,
) -> None:
    """The log-rank test: each group's failures against those that the pooled hazard expects of it.

    `lives` are each row's age, whether it failed, its count and its age at entry.
    """
    ages, failed, counts, _ = lives
    if not any(failed):
        return
    tried = [
        each
        for each in map(_Grouping.of, candidates(schema))
        if each.labels
        and not (_is_filled_afterwards(each, failed) or _follows_age(schema, each, ages))
    ]
    expected = _expected_failures(*lives) if tried else []
    for grouping in tried:
        seen, due = Counter[object](), defaultdict[object, float](float)
        for index, group in enumerate(map(comparable, grouping.labels)):
            seen[group] += failed[index] * counts[index]
            due[group] += expected[index]
        total, groups = seen.total(), seen.keys() - {""}
        weak = {
            group: _chance_of(
                [(seen[group], due[group]), (total - seen[group], total - due[group])]
            )
            for group in seen
            if group in groups and seen[group] > _MATERIAL * due[group]
        }
        # One group against the rest finds a bad lot, and all at once a ladder of stresses.
        all_at_once = _chance_of([(seen[group], due[group]) for group in seen])
        chance = min(min(weak.values(), default=1) * len(groups), all_at_once)
        if weak and chance * len(tried) < _CHANCE * share_of_chance:
            worst = min(weak, key=weak.__getitem__)
            label = next(each for each in grouping.labels if comparable(each) == worst)
            schema.warn(_warning(schema, grouping, label))


def _warning(schema: Schema, grouping: _Grouping, label: str) -> str:
    column, _, is_exact = grouping
    ways = "split the table by its levels"
    if is_exact:
        by = schema.named_at.source.spell_value("by", column.typed)
        is_bound = schema.named_at.key == "life_data" and not schema.by
        ways = f"{f'answer for each with {by}, ' * is_bound}pick one as in {column.keeping(label)}"
    return (
        f"the units whose {column} is {'' if is_exact else 'near '}{label} fail sooner than the "
        f"rest, and pooling flatters them; {ways}, or if the mixture is meant, give "
        + column.option("unused")
    )


def _levels(column: TableColumn) -> list[str]:
    """For each row, the level of a stress that was logged as measured: 84.6 and 85.3 are one."""
    values = sorted({x for x in column.numbers if x is not None})
    if None in column.numbers or len(values) < 10:
        return []
    wide = (values[-1] - values[0]) / 10
    starts = [0, *(at for at in range(1, len(values)) if values[at] - values[at - 1] > wide)]
    levels = [values[a:b] for a, b in pairwise([*starts, len(values)])]
    narrowest = min((b[0] - a[-1] for a, b in pairwise(levels)), default=0)
    if any(len(level) < 3 or level[-1] - level[0] > narrowest / 2 for level in levels):
        return []
    lows, names = [level[0] for level in levels[1:]], [f"{median_low(x):g}" for x in levels]
    return [names[bisect(lows, (number_in(text) or 0) + wide / 2)] for text in column.texts]


def _is_filled_afterwards(grouping: _Grouping, failed: Sequence[bool]) -> bool:
    """By its header, or by one word that all the running units have, and no failure."""
    column, cells = grouping.column, list(map(word, grouping.labels))
    running = {cell for cell, has_failed in zip(cells, failed, strict=True) if not has_failed}
    are_apart = running.isdisjoint(c for c, f in zip(cells, failed, strict=True) if f)
    is_level = all(content_of(c) is Content.NUMBER and not says_nothing(c) for c in running)
    is_level &= grouping.is_exact  # as it was set, and not as it was found in the end
    says_state = any(state_named(cell) is UnitState.RUNNING and len(cell) > 1 for cell in running)
    by_header = sign_of(column.name) or column.mentions(*_AFTERWARDS)
    return bool(by_header or says_state or (running and are_apart and not is_level))


def _follows_age(schema: Schema, grouping: _Grouping, ages: Sequence[float]) -> bool:
    """Such as a warranty, or the number of the inspection, which cut the ages into bands.

    Stresses may part the lives too, but leave wide gaps, or are numbers that fall as lives rise.
    """
    column, labels, _ = grouping
    unit = schema["time"].unit.lower() if "time" in schema else ""
    if column.mentions("age", "life", "time", unit) or _counts_events(column, ages):
        return True
    pairs = sorted(set(zip(ages, labels, strict=True)))
    bands = list(dict.fromkeys(label for _, label in pairs))
    steps = [(log(b / a) if a else inf, one != other) for (a, one), (b, other) in pairwise(pairs)]
    between = [step for step, is_between in steps if is_between]
    within = [step for step, is_between in steps if not is_between]
    if len(between) >= len(bands) or not all(between) or not within:
        return all(between) and not within
    first, last = number_in(bands[0]), number_in(bands[-1])
    is_falling = first is not None and last is not None and first > last
    return not is_falling and median(between) < _WIDE * median(within)


def _counts_events(column: TableColumn, ages: Sequence[float]) -> bool:
    """Such as restarts, which mount up with age. Lots and levels are of more even sizes."""
    counts, first = column.counts, ages[: len(column.numbers)]
    sizes = Counter(counts).values()
    if len(counts) != len(first) or len(set(first)) < 2 or len(sizes) < 5:
        return False
    return max(sizes) > 4 * min(sizes) and correlation(counts, first) > 0.3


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
