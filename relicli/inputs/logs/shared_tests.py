"""Whether two components of a system count one and the same test of a file."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import lru_cache
from itertools import combinations_with_replacement, product

from relicli.inputs.kinds import MAX_COMPONENTS
from relicli.inputs.layout import AS_FOUND, Layout
from relicli.inputs.logs.one_file import read_tests, selector_of
from relicli.inputs.node import Node
from relicli.inputs.reading import Reading
from relicli.inputs.tables.schema import NoRowKept


def shared_test(
    path: str,
    patterns: Mapping[str, str],
    named_at: Node,
    layouts: Mapping[str, Layout] | None = None,
) -> tuple[str, str] | None:
    """Two components that count one and the same test. An empty pattern selects all."""
    groups: dict[str, tuple[Layout, dict[str, str]]] = {}
    for owner, pattern in patterns.items():
        layout = (layouts or {}).get(owner, AS_FOUND)
        groups.setdefault(repr(layout), (layout, {}))[1][owner] = pattern
    for (layout, owners), (other, rivals) in combinations_with_replacement(groups.values(), 2):
        if len(owners | rivals) > 1 and not layout.excludes(other):
            both = Layout(layout.columns, {**layout.where, **other.where})
            with suppress(NoRowKept):
                if pair := _first_shared(path, owners, rivals, named_at, both):
                    return pair
    return None


def _first_shared(
    path: str, owners: dict[str, str], rivals: dict[str, str], named_at: Node, layout: Layout
) -> tuple[str, str] | None:
    selectors = {owner: selector_of(pattern) for owner, pattern in (owners | rivals).items()}
    found: list[tuple[str, str]] = []

    @lru_cache(maxsize=2 * MAX_COMPONENTS)
    def is_shared(names: tuple[str, ...]) -> bool:
        takers = [owner for owner, selects in selectors.items() if not selects or selects(names)]
        pairs = product(filter(owners.__contains__, takers), filter(rivals.__contains__, takers))
        if pair := next((pair for pair in pairs if pair[0] != pair[1]), None):
            found.append(pair)
        return bool(pair)

    def selector(names: Iterable[str]) -> bool:
        return is_shared(tuple(names))

    if not (has_patterns := any(selectors.values())):
        is_shared(())
    tests = read_tests(path, selector if has_patterns else None, named_at, Reading(), layout)
    return next((found[0] for _ in tests if found), None)
