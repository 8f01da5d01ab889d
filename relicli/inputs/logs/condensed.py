"""Adding up the middle of a long log a block at a time, which is what makes it quick to read."""

from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from relicli.inputs.dates import Moment, sort_as_text
from relicli.inputs.logs.tally import Tests

Meaning = tuple[str, int, int]  # a row's component, tests and failures
Columns = list[tuple[str, ...]]  # the cells of a block of rows, column by column

_END_BLOCKS = 80  # so many at either end stay whole, since a log starts at one of its ends


class RowBlock(NamedTuple):
    meanings: list[Meaning]
    counts: Counter[Meaning]
    dates: list[str]  # as they are written, or empty


def condensed(blocks: Iterable[RowBlock], read: Callable[[str], Moment | None]) -> Iterator[Tests]:
    """Passes take their block's latest moment and failures its earliest, which cannot flatter."""
    failed: set[str] = set()
    waiting: deque[RowBlock] = deque()
    for index, block in enumerate(blocks):
        waiting.append(block)
        if len(waiting) <= _END_BLOCKS:
            continue
        _, counts, dates = oldest = waiting.popleft()
        failing = [(name, n * times, f * times) for (name, n, f), times in counts.items() if f]
        first_failures = {name for name, _, _ in failing} - failed
        failed |= first_failures
        if index < 2 * _END_BLOCKS or first_failures or not (direction := _direction(dates)):
            yield from _rows(oldest, read)
            continue
        passes = Counter[str]()
        for (name, tests, failures), times in counts.items():
            passes[name] += 0 if failures else tests * times
        passing = [(name, tests, 0) for name, tests in passes.items()]
        first, last = (failing, passing) if direction > 0 else (passing, failing)
        yield from ((*each, read(dates[0])) for each in first)
        yield from ((*each, read(dates[-1])) for each in last)
    for block in waiting:
        yield from _rows(block, read)


def _rows(block: RowBlock, read: Callable[[str], Moment | None]) -> Iterator[Tests]:
    pairs = zip(block.meanings, block.dates, strict=True)
    return ((*meaning, read(date)) for meaning, date in pairs)


def _direction(dates: list[str]) -> int:
    """1 if the rows are plainly in time order, −1 if the newest comes first, and otherwise 0."""
    if not sort_as_text(dates[0], dates[-1]) or len(set(map(len, dates))) > 1:
        return 0
    ordered = sorted(dates)
    return 1 if dates == ordered else -1 if dates[::-1] == ordered else 0
