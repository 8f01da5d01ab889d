"""The files that a log names: one file, or all the runs in a folder or a pattern."""

import os
import re
from collections.abc import Iterable, Iterator
from itertools import islice

from relicli.inputs.fields import Kind
from relicli.inputs.node import Node
from relicli.inputs.reading import Reading

# A file, a folder or a pattern; or the files that a shell has made of a pattern.
Log = str | list[str]

MAX_FILES = 100_000
_WILDCARD = re.compile(r"[*?[]")


def _logs(node: Node, reading: Reading) -> list[Log]:
    def paths(item: Node) -> Log:
        if isinstance(item.value, list) and item.value:
            return [node.path(each.text()) for each in item.value]
        return node.path(item.text())

    return list(map(paths, node.value if isinstance(node.value, list) else [node]))


LOGS = Kind("FILE", _logs)


def is_many(log: Log) -> bool:
    """Whether it is a folder or a pattern. A file that exists is never taken for a pattern."""
    if isinstance(log, list):
        return True
    is_path = type(log) is str  # a table in memory goes by a subclass
    return is_path and (os.path.isdir(log) if os.path.lexists(log) else bool(_WILDCARD.search(log)))


def name_of(log: Log) -> str:
    """For a reader."""
    return log if isinstance(log, str) else f"{log[0]} and {len(log) - 1:,} more"


def folder_of(log: Log) -> str:
    """The deepest folder that holds all of a folder or a pattern, or "" for the present one."""
    path = log if isinstance(log, str) else os.path.commonpath([*map(os.path.abspath, log)])
    while path and not os.path.isdir(path):
        path = os.path.dirname(path)
    return path


def files_of(log: Log, named_at: Node) -> list[str]:
    """Each file once, in the order of the paths, with numbers read as numbers.

    Folders are searched to any depth, but for the names that start with a dot.
    """
    if isinstance(log, str) and not is_many(log):
        return [log]
    found = list(islice(_searched(_matches(log), set(), named_at), MAX_FILES + 1))
    if len(found) > MAX_FILES:
        raise named_at.error(
            f"{name_of(log)} holds more than the limit of {MAX_FILES:,} files; "
            "name the latest runs with a pattern"
        )
    if not found:
        raise named_at.error(f"{name_of(log)} holds or matches no file; check the path")
    return sorted(found, key=_with_numbers)


def _matches(log: Log) -> Iterable[str]:
    if isinstance(log, list) or os.path.isdir(log):
        return log if isinstance(log, list) else [log]
    from glob import escape, iglob

    folder = folder_of(log)  # whose own name may hold brackets
    return iglob(escape(folder) + log[len(folder) :], recursive=True)


def _searched(paths: Iterable[str], seen: set[object], named_at: Node) -> Iterator[str]:
    """A link to what has been found already, such as `latest`, adds nothing."""
    waiting = [iter(paths)]
    while waiting:
        if (path := next(waiting[-1], None)) is None:
            waiting.pop()
            continue
        try:
            status = os.stat(path)
            identity = status.st_dev, status.st_ino or path
            if identity in seen:
                continue
            seen.add(identity)
            if os.path.isdir(path):
                inside = (os.path.join(path, n) for n in os.listdir(path) if n[0] != ".")
                waiting.append(iter(sorted(inside, key=os.path.islink)))
            elif os.path.isfile(path):
                yield path
        except OSError as error:
            raise named_at.error(
                f"{path} cannot be read: {error.strerror}; fix or remove it"
            ) from None


def _with_numbers(path: str) -> tuple[list[str | int], str]:
    parts = re.split("([0-9]+)", path)
    return [int(part) if at % 2 else part for at, part in enumerate(parts)], path
