"""The table of a sum of independent terms, whose levels add and whose scores add, both from 0."""

import math
from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from relicli.core.system.recursive.fold import Floats, Indices, Steps, Table, Tables, fold, lifted

# From one knot to the next, a term's table is looked at so many times.
_BETWEEN = 20
_GREATER_RISKS = (1e-3, 0.045, 0.35)


class Term(NamedTuple):
    table: Table
    most_level: float


class Scores(NamedTuple):
    """The cells that scores are rounded down to.

    The step is a power of two, and one term's cell is cut to a few binary digits. So the grid for a
    worse outcome is a part of that for a better one, and never leaves out what that one counted.
    """

    step: float
    columns: int
    digits: int

    @classmethod
    def covering(
        cls, score: float, least_step: float, most_columns: float, digits: int
    ) -> "Scores":
        step = 2.0 ** math.ceil(math.log2(max(least_step, score / most_columns)))
        return cls(step, int(score / step) + 1, digits)

    @property
    def end(self) -> float:
        return self.columns * self.step

    def cells(self) -> Indices:
        every = np.arange(self.columns)
        dropped = np.maximum(np.frexp(every)[1] - self.digits, 0)
        return np.unique(every >> dropped << dropped)


def summed(
    terms: Sequence[Term],
    level: float,
    step: float,
    scores: Scores,
    chance: float,
    last_only: bool,
) -> Table:
    """Tight up to this level and above this chance; if `last_only`, in the last cell alone."""
    rows, cells, columns = math.ceil(level / step) + 2, scores.cells(), scores.columns
    edges = np.append(cells[1:], columns) * scores.step

    def steps(term: Term) -> Steps:
        knots = min(rows - 1, math.ceil(term.most_level / step - 1e-6))
        chances = term.table(
            np.arange(knots * _BETWEEN + 1.0, dtype=np.float64) * (step / _BETWEEN), edges
        )
        chances[0] = 1.0
        return lifted(cells, chances, _BETWEEN)

    rest = steps(terms[0]).in_full(columns)
    for term in terms[1:-1]:
        rest = fold(steps(term), rest, rows, chance, last_only=False)
    rest = fold(steps(terms[-1]), rest, rows, chance, last_only)
    table, first = np.hstack([rest, np.ones((len(rest), 1))]), columns - rest.shape[1]
    # A fine row holds as far as the next, so each term may have that much more for nothing.
    lag = len(terms) / _BETWEEN

    def chances(levels: Floats, asked: Floats) -> Floats:
        cell = np.clip(asked / scores.step, first, columns).astype(np.intp) - first
        place = np.clip(levels / step - lag, 0, len(table) - 1)
        row = np.minimum(place.astype(np.intp), len(table) - 2)
        along, own = (place - row)[:, None], table[:, cell]
        return np.asarray(own[row] * (1 - along) + own[row + 1] * along)

    return chances


def summed_by_risk(
    terms: Sequence[Term], level: float, rows: int, scores: Scores, chance: float, last_only: bool
) -> Tables:
    """As `summed`, with the rows spent only on the levels at which the chance still matters.

    The work goes as the square of the rows, so those beyond the risk asked for are left out.
    """
    levels, last = level * np.geomspace(1e-3, 1, 200), np.array([scores.end - scores.step / 2])
    alone = [term.table(levels, last)[:, 0] for term in terms]

    def last_above(chance: float) -> int:
        return min(max(int((chances > chance).sum()) for chances in alone), levels.size - 1)

    def end_for(chance: float) -> float:
        """Several terms together can hide little more than the best of them can alone."""
        return min(float(levels[last_above(chance)]) * (1.05 + len(terms) / rows), level)

    # Folding that one last proved the tighter order.
    order = np.argsort([chances[last_above(chance)] for chances in alone], kind="stable")
    longest: dict[float, tuple[float, Table]] = {}

    def folded(end: float, step: float) -> Table:
        """A longer table of the same step begins with the same rows."""
        if step not in longest or longest[step][0] < end:
            ordered = [terms[n] for n in order]
            longest[step] = end, summed(ordered, end, step, scores, chance, last_only)
        return longest[step][1]

    def crossing(table: Table, span: float, risk: float) -> float:
        levels = np.linspace(0, span, 500)
        return float(levels[(table(levels, last)[:, 0] < risk).argmax()])

    def tight_at(risk: float) -> Table:
        span = end_for(chance)
        end, step = max(end_for(risk / 2), span / 3), span / rows
        while (table := folded(end, step))(np.array([end]), last)[0, 0] >= risk and end < level:
            end = min(1.5 * end, level)
            span = max(span, end)
            step = span / rows
        tables = [table]
        # Redundancy puts the bound at a greater risk far below the span, where the rows are few.
        for greater in _GREATER_RISKS if last_only else ():
            end = 1.05 * crossing(tables[-1], span, greater)
            can_reach = 1.3 * end + len(terms) * step > crossing(tables[-1], span, risk)
            if 0 < end < 1.05 * span / 3 and can_reach:
                span, step = end, end / (rows // 2)
                tables.append(folded(end, step))
        return lowest(tables)

    return tight_at


def lowest(tables: Sequence[Table]) -> Table:
    """Each is a bound on the same chance, and so is the least of them."""
    return lambda levels, scores: reduce(np.minimum, (table(levels, scores) for table in tables))
