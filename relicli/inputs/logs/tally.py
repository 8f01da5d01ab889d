"""Adding up a log in constant memory, and finding the passes known to precede its first failure."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from copy import deepcopy
from functools import lru_cache, reduce
from itertools import compress, count, islice, pairwise
from math import inf

from relicli.core.system.structure import Record
from relicli.errors import InputError
from relicli.inputs.dates import DAY, Moment
from relicli.inputs.fields import folded
from relicli.inputs.kinds import MAX_COMPONENTS, MAX_FAILURES

# A row or case: its component ("" if the log names none), its tests and their failures, and when
# they were run, if the log says so. In a log that is split into groups, the group's label and a
# zero byte stand before the component.
Tests = tuple[str, int, int, Moment | None]

_MOMENTS_KEPT = 40_000  # for all the components together
_BLOCK = 20_000  # rows are added so many at a time
_CALENDAR = 1000 * 365 * DAY  # less than this is a run's number or a time of day


def followed_by(first: Record, then: Record) -> Record:
    """Two records of one component as one, in time order."""
    streak = first.streak
    if not first.failures:
        streak = None if then.streak is None else first.tests + then.streak
    return Record(first.tests + then.tests, first.failures + then.failures, streak)


class Timeline:
    """When a component's tests were run, by one way to read their dates."""

    __slots__ = ("_passes", "first_failure", "is_in_order", "latest", "start")

    def __init__(self) -> None:
        self.is_in_order, self.start, self.latest, self.first_failure = True, inf, -inf, inf
        self._passes: list[tuple[float, int]] = []

    def add(
        self, moments: list[float], tests: Sequence[int], failures: Sequence[int], room: int
    ) -> None:
        ordered = sorted(moments)
        self.is_in_order &= self.latest <= ordered[0] and moments == ordered
        self.start, self.latest = min(self.start, ordered[0]), max(self.latest, ordered[-1])
        failure = self.first_failure = min([self.first_failure, *compress(moments, failures)])
        if ordered[0] < failure:
            self._passes += [p for p in zip(moments, tests, strict=True) if p[0] < failure]
            if len(self._passes) > room:
                self._coarsen(room // 8)

    def _coarsen(self, size: int) -> None:
        """Passes are only ever moved to a later moment, so what is lost cannot flatter."""
        passes = sorted(each for each in self._passes if each[0] < self.first_failure)
        step = len(passes) // size + 1
        groups = (passes[start : start + step] for start in range(0, len(passes), step))
        self._passes = [(group[-1][0], sum(n for _, n in group)) for group in groups]

    def passes_before(self, moment: float) -> int:
        return sum(n for earlier, n in self._passes if earlier < moment)


class ComponentLog:
    """One component's tests in one log."""

    def __init__(self) -> None:
        self.tests = self.failures = self._leading_passes = 0
        self._undated_pass = self._undated_failure = self._has_mixed_dates = False
        self.timelines: dict[int, Timeline] = {}  # for each format that the dates still allow
        self._formats = 1

    @classmethod
    def of(cls, record: Record) -> "ComponentLog":
        """Of tests that have no dates."""
        log, clean = cls(), record.clean_tests
        log.add([("", clean, 0, None), ("", record.tests - clean, record.failures, None)], room=0)
        return log

    def add(self, rows: list[Tests], room: int) -> None:
        _, tests, failures, moments = zip(*rows, strict=True)
        if not self.failures:  # nothing is known of the order within a batch
            self._leading_passes += sum(tests[: next(compress(count(), failures), None)])
        self.tests += sum(tests)
        self.failures += sum(failures)
        if not any(moments):
            self._undated_pass |= tests != failures
            self._undated_failure |= any(failures)
        elif all(moments) and all(tests):
            self._add_dated(moments, tests, failures, room)
        else:
            self._undated_pass |= any(n > failed for _, n, failed, when in rows if not when)
            self._undated_failure |= any(failed for _, _, failed, when in rows if not when)
            if dated := [row for row in rows if row[1] and row[3]]:
                _, tests, failures, moments = zip(*dated, strict=True)
                self._add_dated(moments, tests, failures, room)

    def _add_dated(
        self, moments: Sequence[Moment], tests: Sequence[int], failures: Sequence[int], room: int
    ) -> None:
        if self._has_mixed_dates:
            return
        self.timelines = self.timelines or {0: Timeline()}
        if (formats := max(map(len, moments))) > self._formats:
            self._formats = formats
            self.timelines = {i: deepcopy(self.timelines[0]) for i in range(formats)}
        for format, timeline in tuple(self.timelines.items()):
            known = [s for moment in moments if (s := moment[format % len(moment)]) is not None]
            if len(known) == len(moments):
                timeline.add(known, tests, failures, room)
            else:
                del self.timelines[format]
        self._has_mixed_dates = not self.timelines

    def seconds(self, moment: Moment | None) -> float | None:
        """By one of the formats that its dates allow."""
        return moment[min(self.timelines, default=0) % len(moment)] if moment else None

    @property
    def is_in_order(self) -> bool:
        return all(timeline.is_in_order for timeline in self.timelines.values())

    @property
    def record(self) -> Record:
        """Rows are in time order unless their dates deny it, and then a tie is not known to be."""
        if not self.failures:
            return Record(self.tests, 0, self.tests)
        # A spreadsheet sorts empty dates last. Dates that are only given now and then are no sign.
        is_sorted_last = self.timelines and self._undated_failure and not self._undated_pass
        if is_sorted_last or self._has_mixed_dates:
            return Record(self.tests, self.failures, 0)
        streaks = [
            self._leading_passes
            if timeline.is_in_order
            else timeline.passes_before(-inf if self._undated_failure else timeline.first_failure)
            for timeline in self.timelines.values()
        ]
        return Record(self.tests, self.failures, min(streaks, default=self._leading_passes))

    @property
    def calendar(self) -> list[Timeline]:
        """The timelines that can be held against those of another log."""
        timelines = list(self.timelines.values())
        return timelines if all(timeline.start > _CALENDAR for timeline in timelines) else []

    @property
    def first_failure(self) -> float:
        """The earliest date that it may have."""
        if not self.failures:
            return inf
        dates = (timeline.first_failure for timeline in self.calendar)
        return -inf if self._undated_failure else min(dates, default=-inf)


def tallies(
    rows: Iterable[Tests], file: str, *, in_groups: bool = False
) -> dict[tuple[str, str], ComponentLog]:
    """By the label of the group, which is "" if the log is not split, and the component's name.

    Names that differ only in letter case or spaces are one component, spelt as it first was.
    """
    found: dict[tuple[str, str], ComponentLog] = {}
    spellings: dict[str, str] = {}

    @lru_cache(maxsize=2 * MAX_COMPONENTS)
    def tally_of(subject: str) -> ComponentLog:
        label, _, name = subject.partition("\0") if in_groups else ("", "", subject)
        name = spellings.setdefault(folded(name), " ".join(name.split()))
        if len(spellings) > MAX_COMPONENTS:
            raise InputError(
                f"{file} names more than the limit of {MAX_COMPONENTS:,} components; use select"
            )
        return found.setdefault((label, name), ComponentLog())

    rows = iter(rows)
    while block := list(islice(rows, _BLOCK)):
        groups: dict[ComponentLog, list[Tests]] = defaultdict(list)
        for row in block:
            groups[tally_of(row[0])].append(row)
        for tally, group in groups.items():
            tally.add(group, room=max(_MOMENTS_KEPT // len(found), 64))
    if any(tally.failures > MAX_FAILURES for tally in found.values()):
        raise InputError(f"{file} holds more failures than the limit of {MAX_FAILURES:,}")
    return found


def pooled(logs: Sequence[ComponentLog]) -> Record:
    """One component's tests in several logs: in the order given, unless their dates deny it."""
    record = reduce(followed_by, (log.record for log in logs))
    dated = [log.calendar for log in logs if log.calendar]
    if not record.failures or all(
        max(timeline.latest for timeline in earlier) <= min(timeline.start for timeline in later)
        for earlier, later in pairwise(dated)
    ):
        return record
    first_failure = min(log.first_failure for log in logs)
    streak = sum(min(timeline.passes_before(first_failure) for timeline in log) for log in dated)
    return record._replace(streak=streak)
