"""A second column of ages, which would flatter if it were passed over.

It may hold the other end of an interval, the age at which watching began, or more lives.
"""

from itertools import compress

from relicli.inputs.columns.life_schema import CLOCK, main_column
from relicli.inputs.reading import Reading
from relicli.inputs.tables import unused
from relicli.inputs.tables.column import TableColumn
from relicli.inputs.tables.delimited import Row
from relicli.inputs.tables.headers import AGE_UNITS
from relicli.inputs.tables.roles import AFTER, BY, DISTANCES, ENTRY, TASKS
from relicli.inputs.tables.schema import Schema
from relicli.inputs.units import HOURS_IN, unit_name

_ENTRY_WORDS = "entry", "enter", "entered", "truncation", "truncated", "trunc"
# These tell of an entry only beside the words for an age, as in initial hours or t0.
_FIRST_WORDS = "start", "tstart", "begin", "initial", "first", "from", "0"
_AGE_WORDS = AGE_UNITS.union(
    ("t", "time", "age", "at", "of", "when", "seen", "observed"), DISTANCES, _FIRST_WORDS
) - {"year", "month", "week", "day"}
_MATERIAL = 0.1  # of the ages, for an entry that only its unit suggests


def question_other_ages(
    schema: Schema, rows: list[Row], failed: list[bool], reading: Reading
) -> None:
    """The columns are judged by these rows, of each of which `failed` tells."""
    main = main_column(schema).over(rows)
    if not schema.get("after", "by", "end"):
        _question_intervals(schema, main, failed)
    if "entry" in schema or schema.is_given("entry"):
        return
    siblings = dict(unused.siblings(schema, main))
    for column in unused.candidates(schema, rows):
        is_first = column.mentions(*_FIRST_WORDS) and column.header.words <= _AGE_WORDS
        is_named = is_first or column.mentions(*_ENTRY_WORDS)
        is_label = column.mentions("id", "no", "number", "#")
        if is_label or not (is_named or column in siblings or _is_of_ages(column, main)):
            continue
        share, is_numbered = _share_of_ages(column, main), siblings.get(column)
        problem = f"{column.title} may be the age at which watching began"
        yes, no = schema.to_type("entry", column), schema.to_type("entry", "none")
        remedy = f"if so, give {yes}, and otherwise {no}"
        if is_named and share is not None:
            raise schema.question(problem, remedy)
        if share and (is_numbered or (share > _MATERIAL and not column.mentions(*TASKS))):
            reading.warn(f"{schema.name}: {problem}; {remedy}")
        elif is_numbered and unused.are_like_samples(main, column, 3):
            reading.warn(
                f"{schema.name}: {column.title} may hold more ages like those of {main.title}, or "
                f"later ones; if later, give {schema.to_type('entry', main)} "
                f"{schema.to_type('time', column)}, and {schema.if_unused(column)}"
            )


def _question_intervals(schema: Schema, main: TableColumn, failed: list[bool]) -> None:
    roles = (role for role in (AFTER, BY) if not schema.is_given(role.name))
    ends = {role.name: c for role in roles for c in schema.fitting(role, doubtful=True)[:1]}
    for column in ends.values():
        pairs = zip(unused.numbers_in(column.over(main.rows)), unused.numbers_in(main), strict=True)
        if any(end not in (None, age) for end, age in compress(pairs, failed)):
            options = " ".join(schema.to_type(*end) for end in ends.items())
            raise schema.question(
                f"{column.title} may say that a failure's age is known only within an interval",
                f"if so, give {options}, and {schema.if_unused(column)}",
            )


def _is_of_ages(column: TableColumn, main: TableColumn) -> bool:
    """By a word that their headers share, or by a unit of time beside bare ages."""
    shared = main.header.words & column.header.words & _AGE_WORDS - {"at", "of"}
    is_timed = not main.unit and unit_name(column.unit) in HOURS_IN
    return is_timed or bool(shared if column.mentions("at") else shared - {"time"})  # not lead time


def _share_of_ages(column: TableColumn, main: TableColumn) -> float | None:
    """How much of the ages it would take away as their entry. None if it cannot be that."""
    tells = any(text.strip("0.") and not CLOCK.fullmatch(text) for text in column.words)
    if not (tells and column.holds_ages and ENTRY.fits(column)):
        return None
    own, theirs = (HOURS_IN.get(unit_name(c.unit or main.unit), 1) for c in (column, main))
    pairs = zip(unused.numbers_in(column), unused.numbers_in(main), strict=True)
    shares = [entry * own / theirs / age for entry, age in pairs if entry is not None and age]
    if any(not 0 <= share <= 1 for share in shares):
        return None if own == theirs else 0.0
    if not shares or (len(shares) > 1 and max(shares) < 1.05 * min(shares)):
        return 0.0  # the age itself, perhaps in another unit
    return sum(share for share in shares if share < 1) / len(shares)
