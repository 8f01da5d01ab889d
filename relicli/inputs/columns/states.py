"""Which units of life data failed, and which were still running."""

from collections.abc import Callable

from relicli.errors import InputError, quoted
from relicli.inputs.signs import COUNTING
from relicli.inputs.tables import roles
from relicli.inputs.tables.column import TableColumn
from relicli.inputs.tables.counts import where_a_summary_goes
from relicli.inputs.tables.roles import CENSORED, EVENT, STATE, Role, headers_in
from relicli.inputs.tables.schema import Schema
from relicli.inputs.words import FALSE, TRUE, UnitState, state_named, without_signs, word

_CODES = frozenset({"-1", "0", "1", "2", "3"})
_COUNTED = headers_in("failures, failed, event, events, censor", roles.RUNNING.doubtful)
_OF_STATES = EVENT, CENSORED, STATE
_EITHER_WAY = headers_in(CENSORED.doubtful, STATE.doubtful)
_INEXACT = UnitState.FAILED_EARLIER, UnitState.FAILED_BETWEEN


def _meaning(role: Role) -> Callable[[str], UnitState | None]:
    """What a word means under one of the role's headers. Under a state's, `on` would be running."""
    yes, no = (TRUE, FALSE) if role is STATE else (TRUE | {"on"}, FALSE | {"off"})
    failed, running = (no, yes) if role is CENSORED else (yes, no)
    flags = dict.fromkeys(failed, UnitState.FAILED) | dict.fromkeys(running, UnitState.RUNNING)
    return lambda text: flags.get(text) or state_named(text)


def _is_unclear(column: TableColumn) -> bool:
    """Whether it holds codes on which tools disagree."""
    texts = set(column.words)
    is_either_way = any(map(column.header.answers_to, _EITHER_WAY))
    return bool(texts) and texts <= _CODES and (is_either_way or bool(texts & {"2", "3"}))


def _telling(schema: Schema, role: Role, *, wholly: bool = False) -> list[TableColumn]:
    """The free columns with one of the role's headers over states."""
    meaning, enough = _meaning(role), all if wholly else any
    columns = (c for c in schema.fitting(role.widely) if c.words and not _is_unclear(c))
    return [column for column in columns if enough(map(meaning, set(column.words)))]


def with_counts_of_states(schema: Schema) -> Schema:
    """Each row may say how many units failed, beside how many were inspected or still ran."""
    seen = [column for column in schema.fitting(roles.INSPECTED) if max(column.counts) > 1]
    is_open = not schema.is_given("inspected", "running", "failed", "censored")
    if seen and is_open and not (_telling(schema, STATE) or _telling(schema, CENSORED)):
        flags = [c for c in _telling(schema, EVENT) if set(c.counts) <= {0, 1}]
        if not flags or flags[0].mentions(*COUNTING):
            schema = schema.having("inspected", seen[0])
        elif flags[0].counts and seen[0].mentions("inspected"):
            problem = f"each row was read as one unit, but {seen[0]} may count units"
            schema.warn(f"{problem}; {seen[0].if_so('inspected')}")
    if not schema.get("inspected", "running"):
        return schema
    schema = schema.renaming("failed", "failures").taking(roles.FAILURES.widely)
    if "failures" not in schema:
        no_counts = f"give {schema.option('inspected', 'none')} if each row is one unit"
        raise schema.missing("failures", "how many units had failed", no_counts)
    return schema


def with_state(schema: Schema, *, censored: bool) -> Schema:
    """Unless the times are `censored` by their nature, a column must hold nothing but states."""
    if "failures" in schema:
        return schema
    _refuse_counts(schema)
    if not schema.get("failed", "censored"):
        schema = schema.taking(Role("failed", "failed"))
    for role in ("failed", "censored"):
        column = schema.get(role)
        if column and role not in schema.listed and {"2"} <= set(column.words) <= _CODES:
            raise which_is_which(schema, column)
    for each in () if schema.get("failed", "censored") else _OF_STATES:
        if columns := _telling(schema, each, wholly=not censored):
            return schema.having(each.name, columns[0])
    if schema.get("failed", "censored") or schema.is_given("failed"):
        return schema
    unnamed = [c for c in schema.free if not c.header.text and c.words]
    unnamed = [column for column in unnamed if all(map(state_named, column.words))]
    return schema.having("failed", unnamed[0]) if len(unnamed) == 1 else schema


def unclear_state(schema: Schema, *, censored: bool) -> TableColumn | None:
    """The column that would be the state, if it were known what its codes mean."""
    columns = (c for role in _OF_STATES for c in schema.fitting(role.widely))
    asked = (c for c in columns if censored or c.header.name.startswith("cens"))
    return next((column for column in asked if _is_unclear(column)), None)


def _refuse_counts(schema: Schema) -> None:
    """Under `No. failed` a 2 is two units. Under `censored` it may be a code."""
    named = schema.named("failed, fail, failures", roles.RUNNING.doubtful)
    for column in schema.free if len(schema.table.columns) > 1 else ():
        is_counting = column.mentions(*COUNTING) and column.mentions(*_COUNTED)
        counts = column.counts if is_counting or column in named else []
        if column.header.name in ("failed", "fail"):
            counts = counts[:-1]  # the last may be a sum
        if max(counts, default=0) > (1 if is_counting else 2):
            raise _what_is_counted(schema, column)


def _what_is_counted(schema: Schema, column: TableColumn) -> InputError:
    failed, running = schema.fitting(roles.FAILURES.widely), schema.fitting(roles.RUNNING.widely)
    options = [failed[0].option("failures") if failed else schema.option("failures")]
    options += [each.option("running") for each in running[:1]]
    way = f"if it says how many failed or stopped at each age, give {' '.join(options)}"
    if any(set(_telling(schema, role, wholly=True)) - {column} for role in (STATE, EVENT)):
        way = f"if it says how many a row stands for, give {column.option('count')}"
    ways = "" if running else where_a_summary_goes(schema), way, column.if_unused
    problem = f"{column} seems to count units or to hold their ages"
    return schema.question(problem, "; ".join(filter(None, ways)))


def which_is_which(schema: Schema, column: TableColumn) -> InputError:
    codes = sorted(set(column.words))
    if len(codes) > 2 or "-1" in codes:
        return schema.question(
            f"{column} holds {', '.join(codes)}, which may stand for left or interval censoring",
            "if all failures are at known ages, list the codes of running units, as in "
            + column.option("censored", "CODE")
            + f"; otherwise give their limits, {schema.option('after')} {schema.option('by')}",
        )
    answers = [f"if {code}, give {column.option('failed', code)}" for code in codes]
    if set(codes) <= {"0", "1"}:
        meanings = ("1", "failed"), ("0", "censored")
        answers = [f"if {n}, give {column.option(role)}" for n, role in meanings]
    elif len(codes) == 1:
        answers.append(f"if not, {column.option('censored', *codes)}")
    return schema.question(
        f"tools disagree on which code under {column} is a failure", "; ".join(answers)
    )


def states_of(schema: Schema) -> list[UnitState | None]:
    """Each row's, held against any other column that tells of it. None where no column does."""
    given = [role for role in ("failed", "censored") if role in schema]
    unknown: list[UnitState | None] = [None] * len(schema.rows)
    states = _as_given(schema, given[0]) if given else unknown
    others = [(schema[role], _as_given(schema, role)) for role in given[1:]]
    for role in _OF_STATES if given and not schema.is_given(*given) else ():
        # A state may be today's, after a repair, so there only a word of failure counts.
        meaning = _meaning(role) if role is not STATE else _plain_failure
        others += [(column, _read(column, meaning)) for column in _telling(schema, role)]
    for column, second in others:
        for index, pair in enumerate(zip(states, second, strict=True)):
            if pair[1] and pair.count(UnitState.RUNNING) == 1:
                first = schema[given[0]]
                problem = f"contradicts {quoted(first.texts[index])} under {first}"
                raise column.fault(index, f"{problem}; correct the row, or {column.if_unused}")
    marks = [
        (column, _inexact_kind(column))
        for column in schema.free
        if column.mentions("censored", "censoring", "censor", "cens")
    ]
    if "signs" in schema.settings and "time" in schema:
        marks.append((schema["time"], _by_sign))
    for column, kind_of in marks:
        states = [kind or state for kind, state in zip(_read(column, kind_of), states, strict=True)]
    return states


def _by_sign(text: str) -> UnitState | None:
    if text == without_signs(text):
        return None
    return UnitState.FAILED_EARLIER if text[0] in "<≤" else UnitState.RUNNING


def _plain_failure(text: str) -> UnitState | None:
    return UnitState.FAILED if len(text) > 1 and state_named(text) is UnitState.FAILED else None


def _inexact_kind(column: TableColumn) -> Callable[[str], UnitState | None]:
    """Said by the cell, or by a yes under a header such as `left censored`."""
    own = next((s for s in map(state_named, column.header.words) if s in _INEXACT), None)
    return lambda text: s if (s := state_named(text)) in _INEXACT else own if text in TRUE else None


def _as_given(schema: Schema, role: str) -> list[UnitState | None]:
    column = schema[role]
    if role in schema.listed:
        return _as_listed(schema, role)
    is_state = STATE.heads(column) and not schema.is_given(role)
    meaning = _meaning(CENSORED if role == "censored" else STATE if is_state else EVENT)
    states = _read(column, meaning)
    if None in states:
        cell = column.texts[index := states.index(None)]
        cells = dict(zip(column.texts, states, strict=True))
        running = [text for text, state in cells.items() if state is UnitState.RUNNING]
        running = running or [""] * bool(cell and "" in cells)  # as under a mode of failure
        ways = [f"if it still runs, give {column.option('censored', *running, cell)}"]
        ways += [f"if a failure, {column.option('censored', *running)}"] * bool(running)
        ways.append(f"to leave the row out, {column.dropping(cell)}")
        raise column.fault(index, f"is neither yes nor no; {'; '.join(ways)}")
    return states


def _as_listed(schema: Schema, role: str) -> list[UnitState | None]:
    """The listed words mean the role, and all others the opposite."""
    column, listed = schema[role], schema.listed[role]
    schema.check_listed(role, set(map(word, set(column.texts))))

    def meaning(text: str) -> UnitState:
        if text not in listed and len(text) > 1 and (named := state_named(text)) in _INEXACT:
            return named
        return UnitState.FAILED if (text in listed) == (role == "failed") else UnitState.RUNNING

    return _read(column, meaning)


def _read(
    column: TableColumn, meaning: Callable[[str], UnitState | None]
) -> list[UnitState | None]:
    known = {cell: meaning(word(cell)) for cell in set(column.texts)}
    return list(map(known.__getitem__, column.texts))
