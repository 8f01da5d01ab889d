"""JUnit XML reports, streamed. A skip is no test, and a retry that shows is a failure."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import IO
from xml.parsers import expat

from relicli.errors import InputError, quoted
from relicli.evidence import FileEvidence
from relicli.inputs.dates import moment_of
from relicli.inputs.files import DataFile, as_text, peek
from relicli.inputs.foreign import refuse_foreign_root
from relicli.inputs.logs.junit_case import (
    DETAILS,
    FAILING_ELEMENTS,
    SKIPPING_ELEMENTS,
    Remark,
    ReportedCase,
    plain,
)
from relicli.inputs.logs.junit_suite import RETRY_WINDOW, Suite
from relicli.inputs.numbers import BadValue
from relicli.inputs.reading import Reading
from relicli.inputs.signs import sign_of
from relicli.inputs.words import Selector

_UNSEEN_RETRIES = (
    "A JUnit report is taken to show every attempt. Some runners retry a failed test and leave "
    "no trace, so switch retries off."
)
_SUITES = {"testsuites", "testsuite", "testrun"}
_MOOT_IF_FAILED = Remark.EXPECTED_TO_FAIL, Remark.WARNED, Remark.DOUBTFUL
_WHATEVER_IS_SELECTED = Remark.CUT_OFF, Remark.NEVER_RAN
_NAMED_AS_RETRY = re.compile(
    r"\(((retry|rerun) ?#?[1-9]\d*|attempt ?#?[2-9]|unstable|flaky)\)$", re.I
)
_TEXT_OF_FAILURE = re.compile(r"\b(fail(ed|ure)?|error|exception|traceback)\b", re.I)
_MAX_DEPTH = 200
_LONGEST_TAG = 10 * 2**20  # expat scans an unfinished tag anew for each chunk
_CHUNK = 1 << 18


class Remarks:
    """What some reports give cause to say, with each kind said once, of its first case."""

    def __init__(self) -> None:
        self._first: dict[Remark, str] = {}
        self._counts = Counter[Remark]()

    def add(self, remark: Remark, place: str, subject: str) -> None:
        self._first.setdefault(remark, f"{place}: {remark.value.format(subject)}")
        self._counts[remark] += 1

    def tell(self, reading: Reading, *, as_note: Remark | None = None) -> None:
        for remark in sorted(self._first, key=lambda remark: remark is Remark.DISAGREES):
            text = self._first[remark]
            kind = "headers disagree" if remark is Remark.DISAGREES else "such cases"
            text += f" ({count:,} {kind} in all)" if (count := self._counts[remark]) > 1 else ""
            if remark is as_note:
                reading.note(f"{text}.")
            else:
                reading.warn(text)
        reading.note(_UNSEEN_RETRIES)


def read_cases(
    file: DataFile, selector: Selector | None, remarks: Remarks, reading: Reading
) -> Iterator[ReportedCase]:
    """The selected cases, skips among them, and the failures that can bear on those."""
    report = _Report(file.name, selector, remarks)
    for case in _parsed(file, report, reading):
        remark, counts = case.remark, case.is_selected
        if case.failures and not counts:
            counts = case.bears_on_all or any(other.is_selected for other in case.bears_on)
            remark = Remark.NOT_LOADED
        is_moot = case.failures and remark in _MOOT_IF_FAILED
        if remark and not is_moot and (counts or remark in _WHATEVER_IS_SELECTED):
            subject = f"<{case.name}>" if remark is Remark.STRAY else quoted(case.name)
            remarks.add(remark, file.name, subject)
        if counts:
            yield case


def evidence(file: str, sha256: str, cases: int) -> FileEvidence:
    return FileEvidence(
        file=file, sha256=sha256, format="JUnit", rows=cases, columns={}, unused_columns=[]
    )


def _parsed(file: DataFile, report: "_Report", reading: Reading) -> Iterator[ReportedCase]:
    text = as_text(file.stream, file.name, reading, _declared_encoding(file.stream))
    chunk, fed = text.read(_CHUNK).lstrip(), 0
    try:
        while chunk:
            data = chunk.encode()
            report.parser.Parse(data)
            fed += len(data)
            if fed - report.parser.CurrentByteIndex > _LONGEST_TAG:
                raise BadValue("a tag with its attributes is over the limit of 10 MB; shorten it")
            yield from report.drain()
            chunk = text.read(_CHUNK)
        report.parser.Parse(b"", True)
    except BadValue as problem:
        line = report.line or report.parser.CurrentLineNumber
        raise InputError(f"{file.name}, line {line}: {problem}") from None
    except expat.ExpatError as error:
        raise InputError(
            f"{file.name}, line {error.lineno}: not valid XML ({expat.ErrorString(error.code)}); "
            "the report may be cut short, so write it again"
        ) from None
    finally:
        del report.parser  # they refer to each other, and its buffers would outlast many reports
    yield from report.drain()


def _declared_encoding(stream: IO[bytes]) -> str:
    """The code page that the file names, if it is one that Python knows."""
    match = re.search(rb"<\?xml[^>]*encoding=[\"']([\w-]+)", peek(stream, 200))
    name = match[1].decode().lower() if match else ""
    try:
        return name if b"<".decode(name) == "<" and not name.startswith("utf") else ""
    except (LookupError, UnicodeError):
        return ""


class _Report:
    def __init__(self, name: str, selector: Selector | None, remarks: Remarks) -> None:
        self._name, self._selector, self._remarks = name, selector, remarks
        self._property = ""  # the name of the latest
        self._finished: list[ReportedCase] = []
        self._open: list[str] = []
        self._suite = Suite("", {}, None, 1)
        self._case: ReportedCase | None = None
        self._not_passed: set[tuple[str | None, ...]] = set()
        self.line = 0  # that a refusal is about, if not the one being read
        self.parser = expat.ParserCreate("utf-8")
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.CharacterDataHandler, self.parser.buffer_text = self._text, True
        self.parser.CommentHandler = self._comment
        self.parser.EntityDeclHandler = self._refuse_entity
        if hasattr(self.parser, "SetReparseDeferralEnabled"):  # it would blur a tag's length
            self.parser.SetReparseDeferralEnabled(False)

    def drain(self) -> list[ReportedCase]:
        done, self._finished = self._finished, []
        return done

    def _refuse_entity(self, entity: str, *_: object) -> None:
        raise BadValue(
            f"the entity {quoted(entity)} is declared, and entities are never expanded; "
            "remove the DOCTYPE"
        )

    def _comment(self, text: str) -> None:
        """Node's totals are comments. They are the only trace of a test that fails after its
        subtests, and of an empty suite, which it writes as a case that passed."""
        total = re.fullmatch(r" (pass|(?:fail|cancelled)(?! 0)) (\d+) ", text)
        if total and len(self._open) == 1:
            name, count = ("passed", total[2]) if total[1] == "pass" else ("failures", "1")
            self._suite.header.setdefault(name, count)

    def _text(self, text: str) -> None:
        if not self._case or text.isspace():
            return
        if self._open[-1] == "property":
            self._case.read_property(self._property, text[:200])
        elif self._open[-1] == "testcase" and _TEXT_OF_FAILURE.search(text):
            self._case.doubt = _unknown(f"the text {quoted(text.strip())}", "testcase")

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        name = name.rpartition(":")[2]
        if not self._open:
            refuse_foreign_root(name, attributes, self._name)
        tag = name if name == "testcase" else plain(name)
        if tag == "testcase":
            self._start_case(attributes)
        elif self._case:
            self._property = attributes.get("name", "")
            if not self._case.read_element(tag, attributes) and self._open[-1] == "testcase":
                self._case.doubt = _unknown(f"<{name[:60]}>", "testcase")
        elif tag in _SUITES:
            self._release(self._suite)
            header = _in_lower_case(attributes)
            self._suite = Suite(tag, header, self._suite, self.parser.CurrentLineNumber)
        elif tag in FAILING_ELEMENTS:
            stray = ReportedCase("", tag, self._suite.moment, failures=1, remark=Remark.STRAY)
            stray.mark_as_trouble_for_all()
            self._suite.add(stray)
        elif self._open[-1] in _SUITES and tag not in DETAILS | SKIPPING_ELEMENTS:
            raise BadValue(_unknown(f"<{name[:60]}>", "testsuite"))
        self._open.append(tag)
        if len(self._open) > _MAX_DEPTH:
            raise BadValue(f"the nesting is over the limit of {_MAX_DEPTH} levels")

    def _start_case(self, attributes: dict[str, str]) -> None:
        if self._case:
            raise BadValue("a testcase stands inside another; close the first")
        if "name" not in attributes or "classname" not in attributes:
            attributes = _in_lower_case(attributes)
        suite, started = self._suite, attributes.get("timestamp")
        if suite.is_listing and attributes.keys() & {"line", "status", "time"} == {"line"}:
            raise BadValue("this only lists the tests; run them, without --gtest_list_tests")
        moment = moment_of(started) if started else suite.moment
        group = attributes.get("classname") or attributes.get("class", "")
        case = ReportedCase(group, attributes.get("name", ""), moment, attributes.get("time", ""))
        self._case, case.skips = case, int(suite.is_skipped)
        if self._selector:
            case.is_selected = self._selector(case.names())
        if case.name[-1:] == ")" and _NAMED_AS_RETRY.search(case.name[-30:]):
            case.remark = Remark.DOUBTFUL
        case.read_attributes(attributes)

    def _end(self, _: str) -> None:
        tag, suite = self._open.pop(), self._suite
        if tag == "testcase" and (case := self._case):
            self._case = None
            if case.doubt and not case.failures:
                raise BadValue(case.doubt)
            if suite.is_pytest and not case.name and not case.failures:
                case.skips, case.remark = 1, Remark.CUT_OFF
            suite.add(case)
            if len(suite.held) > 2 * RETRY_WINDOW or not self._open:
                self._release(suite, keep=RETRY_WINDOW if self._open else 0)
        elif tag in _SUITES and not self._case and suite.parent:
            self._release(suite)
            self.line = suite.line
            if doubt := suite.check():
                self._remarks.add(Remark.DISAGREES, f"{self._name}, line {suite.line}", doubt)
            self.line, self._suite = 0, suite.parent

    def _release(self, suite: Suite, keep: int = 0) -> None:
        cases = suite.release(keep=keep)
        place = suite.header.get("name"), suite.header.get("hostname")
        for case in cases:
            if case.failures or case.skips:  # TestNG writes a failed attempt as a skip
                if len(self._not_passed) < RETRY_WINDOW:
                    self._not_passed.add((*place, *case.key))
            elif self._not_passed and (*place, *case.key) in self._not_passed:
                case.remark = Remark.PERHAPS_RETRIED
        self._finished += cases


def _in_lower_case(attributes: dict[str, str]) -> dict[str, str]:
    """className becomes classname, and failedTests keeps its two words."""
    return {
        key if sign_of(key) and not sign_of(key.lower()) else key.lower(): value
        for key, value in attributes.items()
    }


def _unknown(content: str, parent: str) -> str:
    return (
        f"{content} is unknown in a {parent}, and may tell of a failure; "
        "have the tests write plain JUnit, with <failure>, <error> or <skipped>"
    )
