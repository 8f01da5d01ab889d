"""What the name of a column or an XML attribute says about how a test went.

Names are judged by their words, so `Qty failed`, `n_failed` and `failedCount` say the same.
"""

import re
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

from relicli.inputs.words import FALSE, NO_PASS, PASSED, word


class Topic(Enum):
    """Each with the words that bring it up. Of several in one name, the first here holds."""

    RETRY = (
        "retry retries retried rerun reruns retest retests retested rework reworked flaky flakes"
    )
    ATTEMPT = "attempt attempts try tries"
    SKIP = (
        "skip skips skipped ignored disabled pending notrun untested incomplete blocked invalid "
        "inconclusive cancelled canceled xfail xfailed"
    )
    FAILURE = (
        "fail fails failed failure failures nok notok ng reject rejects rejected defective "
        "defectives aborted aborts crashes crashed timeouts timedout hangs hung broken scrap "
        "scrapped bad"
    )
    # A test that passed may have some of these.
    TROUBLE = "error errors errored defect defects fault faults exception exitcode returncode"
    PASS = "pass passes passed ok success successes successful succeeded good accepted valid yield"
    VERDICT = "result results outcome verdict status state conclusion"


class OutcomeSign(NamedTuple):
    """What a name is about."""

    topic: Topic
    is_plain: bool  # `failures` is; `fail safe` and `TCP retries` may be about something else

    def denies_pass(self, value: str) -> bool:
        """Whether a test with this value under this name did not pass at its first attempt."""
        text = word(value)
        if self.topic is Topic.VERDICT:
            return text in NO_PASS
        if self.topic is Topic.PASS:
            return text in FALSE
        if self.topic is Topic.ATTEMPT:
            return text.isdecimal() and text.lstrip("0") not in ("", "1")
        return not says_nothing(text)


def says_nothing(text: str) -> bool:
    """Whether a word under a name such as `fault` says that there was none."""
    return text in _NOTHING or bool(_NONE.fullmatch(text))


_TOPICS = {name: topic for topic in Topic for name in topic.value.split()}
_NOTHING = FALSE | PASSED | {"none", "null", "nil", "n/a", "na", "nan", "off", "[]"}
_NONE = re.compile(r"[-–—0.]*|0x0+|not applicable|no (error|fault|failure|defect)s?( found)?")
# With one of these, a name is of a setting, a running total, or the opposite.
_OTHERWISE = frozenset({
    "max", "min", "allowed", "limit", "threshold", "criteria", "target", "expect", "expected",
    "injected", "time", "date", "cumulative", "cum", "no", "not", "non",
})  # fmt: skip
COUNTING = frozenset({"n", "#", "count", "counts", "qty", "quantity"})
_FILLERS = COUNTING | {"of", "is", "was", "has", "flag", "indicator"}
_THINGS = frozenset({"test", "tests", "units", "parts", "items", "cases"})
_WORD = re.compile(r"#|%|[^\W\d_]+|\d+")
_COMPOUND = re.compile(r"\b(re|not|timed|exit|return) (test\w*|runs?|ok|out|code)\b")
_NUMBER_OF = re.compile(r"^(num(ber)?|nr|nb|no(?=\.|[ _-]of))(?![a-z])\.?(?=.*[a-z])")


def words_of(name: str) -> list[str]:
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name[:200]).casefold()
    return _COMPOUND.sub(r"\1\2", " ".join(_WORD.findall(_NUMBER_OF.sub("n ", text)))).split()


def gist(words: list[str]) -> list[str]:
    """The words that matter: of `number of tests failed`, failed."""
    kept = [each for each in words if each not in _FILLERS]
    return [each for each in kept if each not in _THINGS] or kept


@lru_cache(maxsize=1024)
def sign_of(name: str) -> OutcomeSign | None:
    words = gist(words_of(name))
    if words[-1:] in (["no"], ["nr"], ["number"]) and _TOPICS.get(words[0]) is Topic.ATTEMPT:
        words.pop()
    topics = {_TOPICS[each] for each in words if each in _TOPICS}
    if not topics or not _OTHERWISE.isdisjoint(words):
        return None
    if {Topic.PASS, Topic.FAILURE} <= topics:
        return OutcomeSign(Topic.VERDICT, len(words) == 2)
    return OutcomeSign(next(topic for topic in Topic if topic in topics), len(words) == 1)
