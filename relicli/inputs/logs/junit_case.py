"""What one testcase of a JUnit report says. It has passed only if all that it holds is known."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum

from relicli.errors import quoted
from relicli.inputs.dates import Moment
from relicli.inputs.signs import Topic, sign_of

FAILING_ELEMENTS = {
    "failure", "error", "flakyfailure", "flakyerror", "rerunfailure", "rerunerror",
    "fail", "failed",
}  # fmt: skip
SKIPPING_ELEMENTS = {"skipped", "skip", "disabled", "ignored", "pending"}
# Elements that say nothing of the outcome.
DETAILS = {
    "systemout", "systemerr", "stdout", "stderr", "output", "log", "logs", "properties", "property",
    "attachments", "attachment", "artifacts", "screenshot", "screenshots", "video", "description",
    "tags", "tag", "labels", "links", "categories", "parameters", "metadata", "meta", "steps",
    "requirements", "passed", "success",
}  # fmt: skip

_PASSED = {"", "run", "pass", "passed", "ok", "success", "successful", "completed"}
FAILED = {
    "fail", "failed", "failure", "error", "errored", "flaky", "timeout", "timedout", "broken",
    "crashed", "aborted",
}  # fmt: skip
NOT_RUN = {
    "skip", "skipped", "disabled", "notrun", "ignored", "pending", "suppressed", "todo",
    "untested", "notexecuted",
}  # fmt: skip
_NO = {"0", "false", "no", "none"}
_LABELS = {
    "name", "classname", "class", "time", "file", "line", "timestamp", "id", "assertions", "group",
    "value_param", "type_param",
}  # fmt: skip
_FAILED_AS_EXPECTED = re.compile(r"xfail|^expected (test )?failure|skip-on-failure", re.I)


class Remark(Enum):
    """What the reader is to be told of some cases, given the name of the first."""

    RETRIED = "{} was retried, and counts as one failed test"
    PERHAPS_RETRIED = (
        "{} passed after a run of the same name that did not; if that was a retry, the bound "
        "is too high, so switch retries off"
    )
    DOUBTFUL = (
        "{} counts as passed, though its name, an attribute or a property may tell of a failure "
        "or a retry; check it"
    )
    EXPECTED_TO_FAIL = (
        "{} failed as expected (xfail), and was left out as a skip; if such tests are runs of "
        "what is judged, that voids the bound"
    )
    NOT_STARTED = "{} could not be started, and counts as a failure, as it does for CTest"
    NOT_LOADED = (
        "{} crashed, or could not be loaded, set up or torn down; that can bear on the selected "
        "tests, and counts as a failure"
    )
    CRASHED = "{} never finished, so its run crashed or was stopped, which counts as a failure"
    STRAY = "an {} outside any testcase was counted as a failed test"
    CUT_OFF = "the run was cut off, and its last case is no test"
    NEVER_RAN = "{} took no time, so the run crashed or stopped before it, and it is no test"
    TODO = "{} is no test: it took no time, and the header counts fewer tests, as for a todo"
    DISAGREES = "{}"
    WARNED = "{} ended with a warning, and was left out as a skip"


def plain(text: str) -> str:
    return text.replace("-", "").replace("_", "").replace(" ", "").lower()


@dataclass(slots=True, eq=False)
class ReportedCase:
    group: str  # the class name
    name: str
    moment: Moment | None
    time: str = ""  # as it is written
    failures: int = 0  # the marks of failure in it, which a suite's header may count one by one
    skips: int = 0
    remark: Remark | None = None
    doubt: str = ""  # why it cannot be read, unless it shows a failure anyway
    is_selected: bool = True
    status: str = ""
    is_bare: bool = True  # nothing but its time shows that it ran
    may_be_todo: bool = False  # some of the cases so marked never ran, but not all
    failed_at_last: bool = False  # as against passing on a retry
    in_tear_down: bool = False
    # A failure that is not one test's own, and the tests that it may have harmed.
    is_test: bool = True
    bears_on: "Sequence[ReportedCase]" = ()
    bears_on_all: bool = False

    @property
    def key(self) -> tuple[str, str]:
        return self.group, self.name

    def names(self) -> tuple[str, ...]:
        """What a pattern may match."""
        return self.name, self.group, f"{self.group}.{self.name}", f"{self.group}::{self.name}"

    def mark_as_trouble_for_all(self) -> None:
        """It is no test of its own, and its failure may have harmed any."""
        self.bears_on_all, self.is_test = True, False

    def read_attributes(self, attributes: dict[str, str]) -> None:
        self.is_bare = "assertions" not in attributes and "status" not in attributes
        if _LABELS.issuperset(attributes):
            return
        for key in sorted(attributes.keys() - _LABELS):
            value, sign = plain(attributes[key]), sign_of(key)
            if sign == (Topic.VERDICT, True) and value not in _PASSED | FAILED | NOT_RUN:
                self.doubt = (
                    f"the status {quoted(attributes[key])} is unknown; "
                    "use passed, failed or skipped"
                )
            self.read_mark(key, attributes[key])
            if value in ("fail", "failed") and "expect" not in key.lower():
                self.doubt = (
                    f"{key[:60]}={quoted(attributes[key])} is unknown, and may mark a failure; "
                    "write a failure as <failure/>, or remove the attribute"
                )
        self.status = attributes.get("status", "")
        if any(attributes.get(key, "").lower() == "false" for key in ("executed", "run")):
            self.skips = 1

    def read_mark(self, name: str, value: str) -> None:
        """An attribute or a property."""
        if not (sign := sign_of(name)):
            return
        topic = sign.topic
        if topic is Topic.VERDICT:
            if plain(value) not in FAILED | NOT_RUN:
                return
            topic = Topic.SKIP if plain(value) in NOT_RUN else Topic.FAILURE
        elif not sign.denies_pass(value):
            return
        if not sign.is_plain:
            self.remark = self.remark or Remark.DOUBTFUL
        elif topic is Topic.SKIP:
            self.skips = self.skips or 1
        else:
            self.failures = self.failures or 1
            if topic in (Topic.RETRY, Topic.ATTEMPT):
                self.remark = Remark.RETRIED
            elif "flak" not in f"{name}{value}".lower():
                self.failed_at_last = True

    def read_property(self, name: str, value: str) -> None:
        """Tests record what they like as properties, such as a count of bit errors."""
        if plain(name) in ("fail", "xfail") and plain(value) not in _NO:  # Playwright's test.fail()
            self.skips, self.remark = self.skips or 1, Remark.EXPECTED_TO_FAIL
        elif (sign := sign_of(name)) and sign.topic in (Topic.VERDICT, Topic.RETRY, Topic.ATTEMPT):
            self.read_mark(name, value)
        elif sign and sign.topic is not Topic.TROUBLE and sign.denies_pass(value):
            self.remark = self.remark or Remark.DOUBTFUL

    def read_element(self, tag: str, attributes: dict[str, str]) -> bool:
        """Take in an element at any depth within the case, and say whether it is a known one."""
        message = attributes.get("message", "")
        if tag in FAILING_ELEMENTS:
            self.failures += 1
            self.failed_at_last |= not tag.startswith(("flaky", "rerun"))
            if message == "collection failure":
                self.mark_as_trouble_for_all()
            elif tag == "error":  # pytest's word for all that is outside a test's own body
                self.in_tear_down |= message.startswith(("failed on teardown", "test teardown"))
                self.bears_on_all |= " crashed while running " in message[:200]
        elif tag in SKIPPING_ELEMENTS:
            self.skips += 1
            if any(map(_FAILED_AS_EXPECTED.search, (attributes.get("type", ""), message[:200]))):
                self.remark = Remark.EXPECTED_TO_FAIL
            elif self._could_not_start(message):
                self.failures, self.failed_at_last, self.remark = 1, True, Remark.NOT_STARTED
        elif tag == "warning":
            self.skips, self.remark = self.skips or 1, Remark.WARNED
        elif tag == "property":
            self.read_property(attributes.get("name", ""), attributes.get("value", ""))
        elif FAILED & {plain(attributes.get(name, "")) for name in ("status", "result", "outcome")}:
            self.failures, self.failed_at_last = self.failures + 1, True
        else:
            return tag in DETAILS
        return True

    def _could_not_start(self, message: str) -> bool:
        """CTest writes these as skips, though it fails them. Its true skips start with SKIP_."""
        is_ctest = self.status == "notrun" and self.group in (self.name, "")
        return is_ctest and bool(message) and not message.lower().startswith(("skip", "disabled"))
