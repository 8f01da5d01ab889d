"""JUnit XML reports, streamed. A skip is no test, and no retry hides a failure."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO
from xml.parsers import expat

from relicli.errors import InputError, quoted
from relicli.inputs.files import as_text, peek
from relicli.inputs.node import Reading

_FAILING_CHILDREN = {"failure", "error", "flakyfailure", "flakyerror", "rerunfailure", "rerunerror"}
_SKIPPING_CHILDREN = {"skipped", "skip", "disabled", "ignored"}
# The words of the status and result attributes, without their spaces, hyphens and underscores.
_PASSED = {"", "run", "pass", "passed", "ok", "success", "successful", "completed"}
_FAILED = {
    "fail", "failed", "failure", "error", "errored", "flaky", "timeout", "timedout", "broken",
}  # fmt: skip
_NOT_RUN = {
    "skip", "skipped", "disabled", "notrun", "ignored", "pending", "suppressed", "todo",
    "untested", "notexecuted",
}  # fmt: skip
_MAX_DEPTH = 200
_CHUNK = 1 << 18


@dataclass(slots=True)
class Case:
    group: str  # the class name
    name: str
    failed: bool
    skipped: bool
    expected_to_fail: bool = False
    is_stray: bool = False  # a suite that could not start, or crashed

    def names(self) -> tuple[str, ...]:
        """What a pattern may match."""
        return self.name, self.group, f"{self.group}.{self.name}", f"{self.group}::{self.name}"


def looks_like_xml(stream: IO[bytes]) -> bool:
    """In any of the encodings, with or without a byte-order mark."""
    start = peek(stream, 1024).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return bool(re.match(rb"<[?!]|<(\w+:)?test", start, re.I))


def read_cases(stream: IO[bytes], name: str, reading: Reading) -> Iterator[Case]:
    """The report's test cases in order."""
    text = as_text(stream, name, reading, _declared_encoding(stream))
    report = _Report(name, reading)
    chunk = text.read(_CHUNK).lstrip()
    try:
        while chunk:
            report.parser.Parse(chunk)
            yield from report.drain()
            chunk = text.read(_CHUNK)
        report.parser.Parse("", True)
    except expat.ExpatError as error:
        raise InputError(
            f"{name}, line {error.lineno}: not valid XML ({expat.ErrorString(error.code)}); "
            "the report may be cut short, so write it again"
        ) from None
    if not report.is_junit:
        raise InputError(f"{name} is XML, but not a JUnit report; export the results as JUnit")
    yield from report.drain(everything=True)


def _declared_encoding(stream: IO[bytes]) -> str:
    """The code page that the file names, if it is one that Python knows."""
    match = re.search(rb"<\?xml[^>]*encoding=[\"']([\w-]+)", peek(stream, 200))
    name = match[1].decode().lower() if match else ""
    try:
        return name if b"<".decode(name) == "<" and not name.startswith("utf") else ""
    except (LookupError, UnicodeError):
        return ""


class _Report:
    def __init__(self, name: str, reading: Reading) -> None:
        self._name, self._reading = name, reading
        self._cases: list[Case] = []
        self._open: list[str] = []
        self._current: Case | None = None
        self._from_pytest = self.is_junit = False
        self.parser = expat.ParserCreate("utf-8")
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.EntityDeclHandler = self._refuse_entity

    def drain(self, *, everything: bool = False) -> list[Case]:
        """The finished cases. The last is kept back, since a retry of it may follow."""
        keep = len(self._cases) if everything else -1
        done, self._cases = self._cases[:keep], self._cases[keep:]
        return done

    def _error(self, text: str) -> InputError:
        return InputError(f"{self._name}, line {self.parser.CurrentLineNumber}: {text}")

    def _refuse_entity(self, entity: str, *_: object) -> None:
        raise self._error(
            f"the entity {quoted(entity)} is declared, and entities are never expanded; "
            "remove the DOCTYPE"
        )

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2].lower()
        if tag == "testcase":
            if self._current:
                raise self._error("a testcase stands inside another; close the first")
            self._current = self._case({key.lower(): value for key, value in attributes.items()})
        elif self._current:
            self._current.failed |= tag in _FAILING_CHILDREN
            self._current.skipped |= tag in _SKIPPING_CHILDREN
            self._current.expected_to_fail |= attributes.get("type") == "pytest.xfail"
        elif tag == "testsuite":
            self._from_pytest = attributes.get("name") == "pytest" and "hostname" in attributes
        elif tag in _FAILING_CHILDREN:
            self._cases.append(Case("", "", failed=True, skipped=False, is_stray=True))
            self._reading.warn(
                f"{self._name}: an <{tag}> outside any testcase was counted as a failed test"
            )
        self.is_junit |= tag in ("testsuites", "testsuite", "testcase")
        self._open.append(tag)
        if len(self._open) > _MAX_DEPTH:
            raise self._error(f"the nesting is over the limit of {_MAX_DEPTH} levels")

    def _case(self, attributes: dict[str, str]) -> Case:
        words = {
            re.sub(r"[\s_-]", "", attributes[key]).lower()
            for key in ("status", "result")
            if key in attributes
        }
        if unknown := words - _PASSED - _FAILED - _NOT_RUN:
            raise self._error(
                f"the status {quoted(unknown.pop())} is unknown; use passed, failed or skipped"
            )
        group, name = attributes.get("classname", ""), attributes.get("name", "")
        return Case(group, name, bool(words & _FAILED), bool(words & _NOT_RUN))

    def _end(self, _: str) -> None:
        if self._open.pop() != "testcase" or not (case := self._current):
            return
        self._current = None
        last = self._cases[-1] if self._cases else None
        # pytest's rerun plugin writes each failed attempt as an empty testcase, just like a pass.
        if (
            self._from_pytest
            and last
            and case.group
            and (last.group, last.name) == (case.group, case.name)
        ):
            last.failed = True
            self._reading.warn(
                f"{self._name}: {quoted(case.name)} was retried, and counts as one failed test"
            )
        elif self._from_pytest and not case.name and not case.failed:
            self._reading.warn(f"{self._name}: the run was cut off, and its last case is no test")
        else:
            self._cases.append(case)
