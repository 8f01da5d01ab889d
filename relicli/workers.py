"""Long lists of independent work, shared among the cores where a front end allows it."""

import os
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, suppress
from contextvars import ContextVar
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

_T = TypeVar("_T")
_R = TypeVar("_R")
# Only the command line sets this: a library has no business forking its caller.
ALLOWED = ContextVar("allowed", default=False)
_TRIED, _WORTH_IT = 3, 0.3  # pieces that are timed first, and the seconds that must then be left
_MOST_PROCESSES = 8


def mapped(work: Callable[[_T], _R], pieces: Sequence[_T]) -> Iterator[_R]:
    """Like `map`. The results must pickle; whatever another process fails to give is done here."""
    yield from map(work, pieces[:1])  # this one pays for the imports
    start = time.process_time()
    yield from map(work, pieces[1 : 1 + _TRIED])
    rest = pieces[1 + _TRIED :]
    is_long = (time.process_time() - start) * len(rest) / _TRIED > _WORTH_IT
    # Elsewhere a fork is unsafe, and a new process would have to import everything again.
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else 1
    count = min(cores, _MOST_PROCESSES) if is_long and ALLOWED.get() else 1
    with ExitStack() as stack:
        sources = [None, *(_started(work, rest[n::count], stack) for n in range(1, count))]
        for at, piece in enumerate(rest):
            yield _taken(sources[at % count], work, piece)


def _taken(source: "Connection | None", work: Callable[[_T], _R], piece: _T) -> _R:
    with suppress(EOFError, OSError):
        if source:
            found: _R = source.recv()
            return found
    return work(piece)


def _started(
    work: Callable[[_T], _R], pieces: Sequence[_T], stack: ExitStack
) -> "Connection | None":
    import signal
    from multiprocessing import get_context

    context = get_context("fork")
    source, sink = context.Pipe(duplex=False)

    def serve() -> None:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent ends it
        source.close()
        with suppress(Exception):  # the parent meets the same fault, and reports it
            for piece in pieces:
                sink.send(work(piece))

    process = context.Process(target=serve, daemon=True)
    stack.enter_context(source)
    with sink, suppress(OSError):  # as at a limit on processes
        process.start()
        stack.callback(process.join)
        stack.callback(process.kill)
        return source
    return None
