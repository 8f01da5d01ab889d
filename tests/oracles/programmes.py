"""Test programmes, worked out apart from the product: the weakest system, and every plan."""

import math
from itertools import product


def minimal_cuts(part):
    """Of a nest of series and parallel, written as in a file."""
    if isinstance(part, str):
        return [(part,)]
    if "series" in part:
        return [cut for inner in part["series"] for cut in minimal_cuts(inner)]
    return [sum(cuts, ()) for cuts in product(*map(minimal_cuts, part["parallel"]))]


def worst_unreliability(cut, risk):
    """The greatest ∏ qᵢ at which these numbers of tests all pass with probability `risk`."""
    low, high = 0.0, 1e9
    for _ in range(70):  # on Lagrange's multiplier
        middle = (low + high) / 2
        passing = math.prod((n / (n + middle)) ** n for n in cut)
        low, high = (middle, high) if passing > risk else (low, middle)
    return math.prod(low / (n + low) for n in cut)


def least_cost(ranges, costs, is_enough):
    """Among all the plans in these ranges, by name. More tests of the last never do harm."""
    *names, last = ranges
    best = math.inf
    for counts in product(*(ranges[name] for name in names)):
        plan = dict(zip(names, counts, strict=True))
        spent = sum(costs[name] * n for name, n in plan.items())
        for n in reversed([n for n in ranges[last] if spent + costs[last] * n < best]):
            if not is_enough(plan | {last: n}):
                break
            best = spent + costs[last] * n
    return best
