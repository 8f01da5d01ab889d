"""Whether a column of life data that is left over holds ages too."""

from bisect import bisect_right
from itertools import compress
from math import prod
from statistics import correlation

from relicli.inputs.columns.life_schema import CLOCK, main_column
from relicli.inputs.columns.siblings import are_alike, is_numbered_like, shares_unit
from relicli.inputs.tables import roles
from relicli.inputs.tables.column import TableColumn
from relicli.inputs.tables.headers import AGE_UNITS
from relicli.inputs.tables.roles import AFTER, BY, DISTANCES, ENTRY
from relicli.inputs.tables.schema import Schema
from relicli.inputs.tables.unused import MOST_COLUMNS
from relicli.inputs.units import HOURS_IN, unit_name

_ENTRY_WORDS = "entry", "enter", "entered", "truncation", "truncated", "trunc"
# These tell of an entry only beside the words for an age, as in initial hours or t0.
_FIRST_WORDS = "start", "tstart", "begin", "initial", "first", "from", "0"
_AGE_WORDS = AGE_UNITS.union(
    ("t", "time", "age", "at", "of", "when", "seen", "observed"), DISTANCES, _FIRST_WORDS
) - {"year", "month", "week", "day"}
_MATERIAL = 0.1  # of the ages, for an entry that is not named as one


def question_other_ages(schema: Schema, failed: list[bool]) -> None:
    """The other end of an interval, an age at entry or more lives would flatter if passed over."""
    main = main_column(schema)
    if not schema.get("after", "by", "end"):
        _question_intervals(schema, main, failed)
    if not schema.is_open("entry"):
        return
    for column in schema.free[:MOST_COLUMNS]:
        is_first = column.mentions(*_FIRST_WORDS) and column.header.words <= _AGE_WORDS
        is_named = is_first or column.mentions(*_ENTRY_WORDS)
        if column.mentions("id", "no", "number", "#") or (column.awaits_results and not is_named):
            continue
        share, is_numbered = _share_of_ages(column, main), is_numbered_like(column, main)
        problem = f"{column} may be the age at which watching began"
        if is_named and share is not None:
            raise schema.question(problem, column.if_so("entry"))
        if share and (is_numbered or _looks_like_entry(column, main, share)):
            schema.warn(f"{problem}; {column.if_so('entry')}")
        elif is_numbered and are_alike(main, column, 3):
            schema.warn(
                f"{column} may hold more ages like those of {main}, or "
                f"later ones; if later, give {main.option('entry')} "
                f"{column.option('time')}, and {column.if_unused}"
            )


def _question_intervals(schema: Schema, main: TableColumn, failed: list[bool]) -> None:
    ends = {role.name: c for role in (AFTER, BY) for c in schema.fitting(role.widely)[:1]}
    for column in ends.values():
        pairs = zip(column.numbers, main.numbers, strict=True)
        if any(end not in (None, age) for end, age in compress(pairs, failed)):
            options = " ".join(each.option(role) for role, each in ends.items())
            raise schema.question(
                f"{column} may say that a failure's age is known only within an interval",
                f"if so, give {options}, and {column.if_unused}",
            )


def _is_of_ages(column: TableColumn, main: TableColumn) -> bool:
    """By a word that their headers share, by an age at some moment, or a time beside bare ages."""
    if column.mentions("at", "in", "when") and column.mentions("age", *DISTANCES):
        return True
    if column.mentions(*_FIRST_WORDS, "in") and column.mentions(*main.header.words):
        return True  # as odo start is, beside odo end
    shared = main.header.words & column.header.words & _AGE_WORDS - {"at", "of"}
    is_timed = not main.unit and unit_name(column.unit) in HOURS_IN
    return is_timed or bool(shared if column.mentions("at") else shared - {"time"})  # not lead time


def _share_of_ages(column: TableColumn, main: TableColumn) -> float | None:
    """How much of the ages it would take away as their entry. None if it cannot be that."""
    tells = any(text.strip("0.") and not CLOCK.fullmatch(text) for text in column.words)
    if not (tells and column.holds_ages and ENTRY.fits(column)):
        return None
    own, theirs = (HOURS_IN.get(unit_name(c.unit or main.unit), 1) for c in (column, main))
    pairs = zip(column.numbers, main.numbers, strict=True)
    shares = [entry * own / theirs / age for entry, age in pairs if entry is not None and age]
    if any(not 0 <= share <= 1 for share in shares):
        return None if own == theirs else 0.0
    if not shares or (len(shares) > 1 and max(shares) < 1.05 * min(shares)):
        return 0.0  # the age itself, perhaps in another unit
    return sum(share for share in shares if share < 1) / len(shares)


def _looks_like_entry(column: TableColumn, main: TableColumn, share: float) -> bool:
    """Of a column that stays under the ages. The less its header says, the more its values must."""
    if share <= _MATERIAL or column.mentions(*roles.TASKS):
        return False
    pairs = [(x, age) for x, age in zip(column.numbers, main.numbers, strict=True) if x and age]
    values, ages = [x for x, _ in pairs], [age for _, age in pairs]
    is_timed = shares_unit(column, main) or _is_of_ages(column, main)
    if not is_timed and (column.unit or column.counts_up or len(set(values)) < 2):
        return False
    if column.mentions(*_FIRST_WORDS, "at", "in", "when", "prior"):
        return is_timed or share > 0.5 or _chance_to_stay_under(values, ages) < 0.1
    if len(set(values)) > 2 and {*values} <= {*main.numbers} and 0 in column.numbers:
        return True  # each stretch starts at 0, or where another ended
    # What is left of an age grows with a part of it, such as the idle hours, but not with an entry.
    rest = [age - x for x, age in pairs]
    is_part = min(len(set(values)), len(set(rest))) >= 8 and correlation(values, rest) > 0.3
    return not is_part and (is_timed or _chance_to_stay_under(values, ages) < 0.001)


def _chance_to_stay_under(values: list[float], ages: list[float]) -> float:
    """The share of all the ways to pair them in which no value is over its age."""
    ranked, size = sorted(values), len(ages)
    return prod((bisect_right(ranked, age) - n) / (size - n) for n, age in enumerate(sorted(ages)))
