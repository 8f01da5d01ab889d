"""Delivering a result: warnings to stderr, the chosen format to stdout, and whole files."""

import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib.util import find_spec
from typing import TextIO

from relicli.errors import InputError
from relicli.report.formats import FORMATS
from relicli.report.inert import printable
from relicli.report.lines import Screen, wrapped
from relicli.report.result import Result

PLOT_HINT = (
    "install it with: pip install matplotlib (or, in a clone of relicli, pip install '.[plot]')"
)
# Lines of text wider than this are hard to read, however wide the terminal is.
_WIDEST = 110


def say(lead: str, text: str) -> None:
    """One line on stderr, folded between words on a terminal. A failure has nowhere to go."""
    with suppress(OSError, ValueError):
        is_terminal = sys.stderr and sys.stderr.isatty()
        folded = wrapped(text, _width(sys.stderr), lead) if is_terminal else []
        line = ("\n".join(folded) or f"{lead}{printable(text)}") + "\n"
        _write(sys.stderr, line.encode(_encoding(sys.stderr), "backslashreplace"))


def _encoding(stream: TextIO | None) -> str:
    return getattr(stream, "encoding", None) or "utf-8"


def _write(stream: TextIO | None, content: bytes) -> None:
    if stream is None:  # closed by the caller
        return
    try:
        stream.flush()
        rest = memoryview(content)
        while rest:  # an unbuffered stream may take only a part
            rest = rest[stream.buffer.write(rest) :]
        stream.buffer.flush()
    except OSError:
        discard(stream)
        raise


def discard(stream: TextIO) -> None:
    """Keep Python from trying the broken stream again as it exits."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def check_choice(chosen_format: str | None, field: str | None) -> None:
    if chosen_format and field is not None:
        raise InputError("--get does not go with --format or -q; it prints one bare field")


def refuse_warnings(warnings: Sequence[str], *, strict: bool) -> None:
    """To be called before anything is written, so that a refused answer leaves no trace."""
    if strict and warnings:
        raise InputError(*warnings, "--strict allows no warning; settle each one, or leave it out")


def deliver(text: bytes | str, warnings: Sequence[str]) -> None:
    for warning in warnings:
        say("Warning: ", warning)
    try:
        _write(sys.stdout, text.encode() if isinstance(text, str) else text)
    except BrokenPipeError:
        pass  # the reader has seen enough; the exit status still gives the verdict
    except OSError as error:
        raise InputError(
            f"the output cannot be written: {error.strerror}; check the disk"
        ) from None


def rendered(result: Result, chosen_format: str | None, field: str | None) -> bytes:
    console = _encoding(sys.stdout)
    if field is not None:
        from relicli.report.data import one_field

        return one_field(result, field).encode(console, "backslashreplace")
    is_terminal = bool(sys.stdout and sys.stdout.isatty())
    colour = is_terminal and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    chosen = FORMATS[chosen_format or "table"]
    text = chosen.render(
        result, Screen(_width(sys.stdout), colour, "utf" in console.lower(), is_terminal)
    )
    return text.encode(console if chosen.for_console else "utf-8", "backslashreplace")


def _width(stream: TextIO) -> int:
    columns = os.environ.get("COLUMNS", "")
    width = int(columns) if columns.isascii() and columns.isdigit() and len(columns) < 6 else 0
    if not width:
        with suppress(OSError, ValueError, AttributeError):
            width = min(os.get_terminal_size(stream.fileno()).columns, _WIDEST)
    return max(40, width or 80)


def can_plot() -> bool:
    try:
        return find_spec("matplotlib") is not None
    except ImportError:
        return False


def file_format(option: str, path: str, formats: Sequence[str]) -> str:
    """The format that the file's name asks for, checked before any work is done."""
    ending = os.path.splitext(path)[1].lower().lstrip(".")
    if ending not in formats:
        endings = ", ".join(f".{name}" for name in formats)
        raise InputError(
            f"{option}: {path} does not say which format to write; end it in one of: {endings}"
        )
    if not os.path.isdir(os.path.dirname(path) or "."):
        raise InputError(
            f"{option}: the folder {os.path.dirname(path)} does not exist; create it first"
        )
    return ending


def write_whole(option: str, path: str, content: bytes) -> None:
    target = os.path.realpath(path)
    partial = os.path.join(os.path.dirname(target), f".relicli-{os.urandom(6).hex()}.part")
    try:
        with open(partial, "xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        os.replace(partial, target)
    except OSError as error:
        raise InputError(
            f"{option}: {path} cannot be written: {error.strerror}; choose another place"
        ) from None
    finally:
        with suppress(OSError):
            os.remove(partial)
