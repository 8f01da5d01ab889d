"""Progress on stderr, on a terminal only."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from relicli.progress import watched

if TYPE_CHECKING:
    from rich.progress import Progress, ProgressColumn

_PATIENCE = 1.0  # seconds before a run is worth a spinner


def _on_terminal() -> bool:
    return bool(sys.stderr and sys.stderr.isatty())


def _display(*columns: "str | ProgressColumn") -> "Progress":
    from rich.console import Console
    from rich.progress import Progress

    # A run of a trial may take hours, and the estimate of the time left should rest on many.
    return Progress(
        *columns,
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
        speed_estimate_period=86_400,
    )


@contextmanager
def spinner() -> Iterator[None]:
    """Show that work goes on, and the steps that it counts, once it has taken a second."""
    if not _on_terminal():
        yield
        return
    import threading

    done, start = threading.Event(), time.monotonic()
    counted = ("", 0, 0)

    def watch(label: str, steps: int, total: int) -> None:
        nonlocal counted
        counted = label, steps, total

    def show() -> None:
        if done.wait(_PATIENCE):
            return
        from rich.progress import BarColumn

        with _display(BarColumn(20), "{task.description}") as display:
            task = display.add_task("Working", total=None)
            while not done.wait(0.1):
                label, steps, total = counted
                count = f"{label} {steps:,}{f' of {total:,}' if total else ''}, " if label else ""
                text = f"Working, {count}{time.monotonic() - start:.0f} s so far"
                display.update(task, description=text, completed=steps, total=total or None)

    thread = threading.Thread(target=show, daemon=True)
    thread.start()
    try:
        with watched(watch):
            yield
    finally:
        done.set()
        thread.join()


@contextmanager
def bar() -> Iterator[Callable[[int, int], None]]:
    """A bar with the time left, and the function that tells it the runs done and needed."""
    if not _on_terminal():
        yield lambda done, needed: None
        return
    from rich.progress import BarColumn, MofNCompleteColumn, TimeRemainingColumn

    with _display(
        "Runs", MofNCompleteColumn(), BarColumn(), TimeRemainingColumn(), "left"
    ) as display:

        def advance(done: int, needed: int) -> None:
            task = (
                display.task_ids[0]
                if display.tasks
                else display.add_task("", total=needed, completed=done)
            )
            display.update(task, completed=done, total=needed)

        yield advance
