"""A suite of a JUnit report: its header held against its cases, and retries among those."""

import re
from collections import Counter
from dataclasses import dataclass, field

from relicli.inputs.dates import Moment, moment_of
from relicli.inputs.logs.junit_case import FAILED, NOT_RUN, Remark, ReportedCase, plain
from relicli.inputs.logs.junit_trouble import is_script, trace_trouble
from relicli.inputs.numbers import BadValue
from relicli.inputs.signs import Topic, sign_of

# The attempts at one test are found if they are no more than so many cases apart.
RETRY_WINDOW = 10_000
_NANOSECONDS = re.compile(r"[0-9]+\.[0-9]{7,10}")  # more digits are the noise of a float
_PYTEST_HEADER = ["name", "errors", "failures", "skipped", "tests", "time", "timestamp", "hostname"]


@dataclass
class Suite:
    tag: str
    header: dict[str, str]
    parent: "Suite | None"
    line: int
    # How many cases, failures, skips and passes it lists, with the suites within it.
    listed: Counter[str] = field(default_factory=Counter)
    held: list[ReportedCase] = field(default_factory=list)  # the latest; retries may follow
    released: int = 0  # how many of its cases are no longer held
    repeats: int = 0  # how many of those had the name of another, and were counted
    todos: int = 0

    def __post_init__(self) -> None:
        header, parent = self.header, self.parent
        own = moment_of(header.get("timestamp", ""))
        self.moment: Moment | None = own or (parent.moment if parent else None)
        above = parent.header if parent else {}
        self.is_skipped: bool = plain(header.get("status", "")) in NOT_RUN
        self.in_nanoseconds: bool = bool(_NANOSECONDS.fullmatch(header.get("time", "")))
        if parent:
            self.is_skipped |= parent.is_skipped
            self.in_nanoseconds |= parent.in_nanoseconds
        self.is_pytest = (
            (header.get("name") == "pytest" and "hostname" in header)
            or list(header) == _PYTEST_HEADER
            or above.get("name") == "pytest tests"
        )
        self.is_listing = above.get("name") == "AllTests" and len(above) == 2
        self.is_surefire = any("surefire" in value for value in header.values())
        # A header's tests may be assertions (Catch2, doctest), or include subtests or attempts.
        self.counts_checks: bool = (
            self.is_pytest
            or self.is_surefire
            or header.get("hostname") == "tbd"
            or "doctest_version" in header
        )

    def declared(self, topic: Topic) -> list[int]:
        """The header's counts of this, under whatever names."""
        return [
            number
            for name, text in self.header.items()
            if sign_of(name.rpartition(":")[2]) == (topic, True)
            and (number := _count(text)) is not None
        ]

    @property
    def tests(self) -> int:
        return _count(self.header.get("tests", "")) or 0

    def add(self, case: ReportedCase) -> None:
        listed = self.listed
        listed["cases"] += 1
        if case.failures or case.skips:
            listed.update(failures=case.failures, skips=case.skips)
        else:
            listed["passes"] += 1
        self.held.append(case)

    def release(self, *, keep: int = 0) -> list[ReportedCase]:
        """Its cases but for the last so many, with each test's attempts made one failed case."""
        held = self.held
        is_whole = not keep and len(held) == self.listed["cases"]
        repeats = Counter(case.key for case in held)
        if len(repeats) < len(held) and self._repeats_are_retries(repeats, is_whole=not keep):
            held = _without_retries(held)
        else:
            self.repeats += len(held) - len(repeats)
        trace_trouble(held, self.header.get("name", ""), is_whole=is_whole)
        self._leave_out_what_never_ran(held)
        cut = max(len(held) - keep, 0)
        self.held, self.released = held[cut:], self.released + cut
        return held[:cut]

    def _leave_out_what_never_ran(self, cases: list[ReportedCase]) -> None:
        """Some runners write such a case as a pass that took no time."""
        no_time = ("0", "") if any(case.time for case in cases) else ()
        idle = [c for c in cases if c.time in no_time and c.is_bare and not (c.failures or c.skips)]
        if not idle or self.counts_checks:
            return
        name = self.header.get("name", "")
        # A file that Vitest never finished has no time, and so may have each of its cases.
        is_lost = self.header.get("time") == "0" and is_script(name) and idle[0].group == name
        if is_lost or self.in_nanoseconds or any(_NANOSECONDS.fullmatch(c.time) for c in cases):
            for case in idle:
                if case.time:
                    case.skips, case.remark = 1, Remark.NEVER_RAN
            # From version 5 on it reports the crash as an error, which the root counts.
            if is_lost and not (self.parent and any(self.parent.declared(Topic.TROUBLE))):
                crash = ReportedCase(name, name, self.moment, failures=1, remark=Remark.CRASHED)
                crash.mark_as_trouble_for_all()
                cases.insert(cases.index(idle[0]), crash)
        elif _count(self.header.get("tests", "")) is not None:
            listed = self.released + sum(case.is_test for case in cases)
            uncounted = listed - self.tests - self.todos
            # Nothing tells a todo from a quick pass, so those that would count go first.
            for rank, case in enumerate(sorted(idle, key=lambda case: not case.is_selected)):
                case.may_be_todo = 0 < uncounted < len(idle)
                if rank < uncounted:
                    case.skips, case.remark, self.todos = 1, Remark.TODO, self.todos + 1

    def _repeats_are_retries(self, repeats: Counter[tuple[str, str]], *, is_whole: bool) -> bool:
        """pytest writes a failed attempt just like a pass, but its header counts each test once.

        Subtests swell that header, so only tests that all ran equally often are taken as repeated
        on purpose. Surefire's header counts names too, but it marks its retries.
        """
        declared = self.tests
        if self.is_pytest:
            is_even = len(set(repeats.values())) == 1
            return not (is_even and declared == self.listed["cases"])
        is_short = len(repeats) <= declared < self.listed["cases"]
        return is_whole and not self.released and is_short and not self.is_surefire

    def check(self) -> str:
        """At its end. A header may not tell of failures or skips that no case shows.

        What is only doubtful is returned.
        """
        listed, tests = self.listed, self.tests
        cases, marks = listed["cases"], listed["failures"]
        skipped, passed = listed["skips"], listed["passes"]
        if self.parent:
            self.parent.listed.update(listed)
            self.parent.counts_checks |= self.counts_checks
        failures = max([*self.declared(Topic.FAILURE), _count(self.header.get("flakes", "")) or 0])
        errors = max(self.declared(Topic.TROUBLE), default=0)
        said = {plain(self.header.get(key, "")) for key in ("status", "result")}
        if said & FAILED or self.header.get("success", "").lower() == "false":
            failures = failures or 1
        shown = (
            f"the header has failures={failures} and errors={errors}, and the cases show "
            f"{marks or 'no failure'}"
        )
        # Some writers count a case under both, and gotestsum's root counts stray output as errors.
        may_overlap = failures == errors or self.tag == "testsuites"
        if (max(failures, errors) if may_overlap else failures + errors) > marks:
            raise BadValue(f"{shown}; failed tests are missing from the report, so run them again")
        skips = max(self.declared(Topic.SKIP), default=0)
        if cases and skips - skipped > max(tests - cases, 0):
            raise BadValue(
                f"the header has {skips} skipped, and the cases show {skipped}; "
                "a skip would count as a pass, so mark each with <skipped/>"
            )
        if (passes := min(self.declared(Topic.PASS), default=passed)) < passed:
            raise BadValue(
                f"the header has {passes} passed, and {passed} cases look like passes; "
                "mark the others with <failure/> or <skipped/>, and remove empty suites"
            )
        is_long = self.released > 2 * RETRY_WINDOW
        if is_long and self.released > tests + 1 > 1 and (self.is_pytest or self.repeats):
            raise BadValue(
                f"the header has {tests:,} tests, and there are {self.released:,} cases; "
                "some may be failed attempts, so run the tests without retries"
            )
        if failures + errors > marks:
            return f"{shown}; see whether some tests could not run"
        if (retries := max(self.declared(Topic.RETRY), default=0)) and not marks:
            return f"the header tells of {retries} retries, and no case shows one; switch them off"
        if self.parent and self.parent.tests and not self.declared(Topic.SKIP):
            skips = max(self.parent.declared(Topic.SKIP), default=0)  # Mocha lists none of them
        if tests - max(skips - skipped, 0) > cases and not self.counts_checks:
            return (
                f"the header has {tests:,} tests, and {cases:,} are listed; "
                "see whether the run broke off"
            )
        return ""


def _without_retries(cases: list[ReportedCase]) -> list[ReportedCase]:
    """Each test once, at its first place. Its other attempts make it a failure."""
    first: dict[tuple[str, str], ReportedCase] = {}
    for case in cases:
        if (earlier := first.setdefault(case.key, case)) is not case:
            if not earlier.failures:
                earlier.failures, earlier.remark = 1, Remark.RETRIED
            earlier.failed_at_last = case.failed_at_last or bool(case.skips)
            earlier.in_tear_down |= case.in_tear_down
            earlier.bears_on_all |= case.bears_on_all
    return list(first.values())


def _count(text: str) -> int | None:
    match = re.fullmatch(r"\s*([0-9][0-9,]{0,28})(\.0*)?\s*", text)
    return int(match[1].replace(",", "")) if match else None
