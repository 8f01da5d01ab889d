"""Long work counts its steps here. Nothing is shown unless a front end watches."""

from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

_T = TypeVar("_T")
# Is told what is counted, how many are done, and how many there are (0 if that is not known).
Watcher = Callable[[str, int, int], None]
_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


@contextmanager
def watched(watcher: Watcher | None) -> Iterator[None]:
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


@contextmanager
def steps(label: str, total: int = 0) -> Iterator[Callable[[], None]]:
    """Gives a function to call after each step. Work within a step is not counted again."""
    watcher, done = _watcher.get(), 0

    def step() -> None:
        nonlocal done
        done += 1
        if watcher:
            watcher(label, done, total)

    with watched(None if total != 1 else watcher):
        yield step


def counted(items: Iterable[_T], label: str) -> Iterator[_T]:
    """The items, each counted as done when the next is taken."""
    watcher, total = _watcher.get(), len(items) if isinstance(items, Collection) else 0
    for done, item in enumerate(items):
        if watcher:
            watcher(label, done, total)
        yield item
