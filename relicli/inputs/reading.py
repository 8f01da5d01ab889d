"""What reading one set of inputs turns up besides the values, and which data it is to read."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple, TypeVar, cast

from relicli.errors import TooLittleData, quoted
from relicli.evidence import FileEvidence
from relicli.inputs.node import Node

_T = TypeVar("_T")


class Size(NamedTuple):
    """A time, a rate or another size that was read, with the unit that it came in."""

    node: Node
    # "time" or "rate" if it was typed as one, "ages" for a column of data, and otherwise "".
    measure: str
    time_unit: str = ""  # a key of HOURS_IN
    use_unit: str = ""  # such as cycles, which stand in place of time
    number: Decimal = Decimal(0)

    @property
    def is_bare(self) -> bool:
        """Zero needs no unit."""
        return bool(self.number) and not (self.time_unit or self.use_unit)


class DataSkipped(Exception):
    """The inputs were only to be checked, and have been, as far as the first file of data."""


class GroupsFound(Exception):
    """The data were to be split by a column and no group was chosen, so here are their labels."""

    def __init__(self, labels: list[str]) -> None:
        self.labels = labels


@dataclass(eq=False, repr=False)
class Reading:
    """One for each time that a question is asked. Those of one run share their `files`."""

    # Real doubts, each of which fails a strict run. What is merely worth knowing is a note.
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    caveats: list[str] = field(default_factory=list)  # sentences that end the answer itself
    evidence: list[FileEvidence] = field(default_factory=list)
    sizes: list[Size] = field(default_factory=list)
    questioned: set[str] = field(default_factory=set)  # the places of bare ones, each once
    # The logs of trials that stop when the results look good, each with that plan's option.
    open_ended_logs: dict[str, str] = field(default_factory=dict)
    opens_data: bool = True
    only_judges: bool = False  # whether nothing but the judged figure and the verdict is wanted
    # The unit that times are to be printed in, if one was asked for.
    time_unit: str = ""
    # The header of the column that splits the data into groups, and the group to answer for.
    by: str = ""
    group: str | None = None
    is_split: bool = False  # whether the run is already going through the groups
    files: dict[Hashable, Any] = field(default_factory=dict)

    @property
    def has_time_units(self) -> bool:
        """If no value came with a unit of time, none is printed."""
        return any(size.time_unit for size in self.sizes)

    def again(self, group: str | None = None) -> "Reading":
        """For another asking in the same run, of the same group unless one is named."""
        return Reading(
            list(self.warnings),
            opens_data=self.opens_data,
            group=self.group if group is None else group,
            is_split=self.is_split,
            files=self.files,
        )

    def warn(self, text: str) -> None:
        if text not in self.warnings[-50:]:
            self.warnings.append(text)

    def note(self, text: str) -> None:
        if text not in self.notes[-50:]:
            self.notes.append(text)

    def before_opening_data(self) -> None:
        if not self.opens_data:
            raise DataSkipped

    def once(self, key: Hashable, read: "Callable[[Reading], Mapping[str, _T]]") -> _T:
        """The evidence in a file, which is read once however often the run asks for it.

        `key` holds all that the result depends on. `read` gives the evidence of each group by its
        label if its reading has a `by`, and otherwise all of it under the label "". What it warns
        of, notes and records is told again to each reading that asks.
        """
        self.before_opening_data()
        key = key, self.by, self.has_time_units
        if key not in self.files:
            own = Reading(sizes=list(self.sizes), by=self.by)
            self.files[key] = read(own), own
            del own.sizes[: len(self.sizes)]
        groups, own = self.files[key]
        if self.by and self.group is None:
            raise GroupsFound(list(groups))
        for text in own.warnings:
            self.warn(text)
        for text in own.notes:
            self.note(text)
        self.caveats += own.caveats
        self.evidence += own.evidence
        self.sizes += own.sizes
        self.open_ended_logs |= own.open_ended_logs
        if (label := self.group or "") not in groups:  # it is a group of another file
            raise TooLittleData(f"one of the files has no row with {self.by} {quoted(label)}")
        return cast(_T, groups[label])
