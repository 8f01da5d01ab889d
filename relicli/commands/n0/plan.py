"""What the plans that count failures have in common: a row for each goal, and how it reads."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import partial
from typing import Any, ClassVar, NamedTuple, NotRequired, Protocol, TypedDict, cast

from relicli.commands.n0.goals import SERIES
from relicli.commands.n0.measures import Measure
from relicli.commands.phrases import acceleration_notes, at_confidence, for_first
from relicli.commands.question import Question
from relicli.commands.shared_fields import ACCELERATION
from relicli.core.demonstration.fixed import Goal, Item, fixed_plan
from relicli.core.precision import complement, float_down
from relicli.core.refusal import Refusal
from relicli.inputs.acceleration import Acceleration
from relicli.inputs.fields import Values
from relicli.report.chart import Chart
from relicli.report.result import Column, Result, Table
from relicli.report.rounding import UP, Clock, counted, figure, percent, percent_up

rounded_up = partial(figure, rounding=UP)
_risk = partial(figure, rounding=UP, digits=4)


class Size(TypedDict):
    tests: int | None
    test_time: float | None


class PlanRow(Size):
    reliability: NotRequired[float]
    mtbf: NotRequired[float]
    rate: NotRequired[float]
    confidence: float
    failures: int
    total_tests: int | None
    consumer_risk: float
    producer_risk: float | None
    tests_if_split: NotRequired[int | None]
    test_time_if_split: NotRequired[float | None]
    unit_time: NotRequired[float]
    acceleration: NotRequired[float]


class Rule(Protocol):
    """When to accept. The failures and the length are the most that it can take."""

    @property
    def failures(self) -> int: ...

    @property
    def length(self) -> Decimal: ...

    def chance_to_pass(self, item: Any) -> Decimal: ...

    def chance_to_fail(self, item: Any) -> Decimal: ...


class Design(NamedTuple):
    goal: Goal
    rule: Rule
    size: Size
    at_target: Item
    item: Callable[[Decimal], Item]  # of any true value


@dataclass(frozen=True, eq=False, repr=False)  # as `frozen`, but mypy sees KW_ONLY
class DemonstrationPlan(Question):
    """A subclass says how an item of a given value fails, and what the test is in words."""

    goals: Sequence[Goal]
    measure: Measure
    clock: Clock
    elements: int = field(default=1, kw_only=True)
    acceleration: Acceleration = field(default_factory=Acceleration, kw_only=True)
    rule: Callable[[Goal, Any, Any], Rule] = field(default=fixed_plan, kw_only=True)

    noun: ClassVar[str] = "test"
    subjects: ClassVar[tuple[str, str]] = ("equipment no better than", "equipment as good as")

    @staticmethod
    def settings(values: Values) -> dict[str, Any]:
        """Those of the keyword fields that the user gives."""
        acceleration = values.get(ACCELERATION) or Acceleration()
        return {"elements": values.get(SERIES) or 1, "acceleration": acceleration}

    @abstractmethod
    def design(self, goal: Goal) -> Design: ...

    @abstractmethod
    def instruction(self, row: PlanRow) -> str: ...

    @abstractmethod
    def assumptions(self) -> list[str]: ...

    @property
    def solves_for_time(self) -> bool:
        return False

    def claim(self, goal: Goal) -> str:
        return self.measure.claim.format(self.measure.said(goal.target))

    def size_if_possible(self, goal: Goal) -> Size:
        """For a comparison, whose being out of reach must not stop the answer."""
        try:
            return self.design(goal).size
        except Refusal:
            return Size(tests=None, test_time=None)

    def row(self, design: Design) -> PlanRow:
        goal, rule, size = design[:3]
        at_good = design.item(goal.good) if goal.good else None
        found = {
            self.measure.column.key: float_down(goal.target),
            "confidence": float_down(complement(goal.risk)),
            "failures": rule.failures,
            "tests": size["tests"],
            "total_tests": size["tests"] and size["tests"] * self.elements,
            "test_time": size["test_time"],
            "consumer_risk": _without_noise(rule.chance_to_pass(design.at_target), goal.risk),
            "producer_risk": at_good and float(rule.chance_to_fail(at_good)),
        }
        row = cast(PlanRow, found)
        if self.elements > 1:
            share = self.measure.improved(goal.target, Decimal(self.elements))
            split = self.size_if_possible(goal._replace(target=share, good=None))
            row["tests_if_split"], row["test_time_if_split"] = split["tests"], split["test_time"]
        if self.acceleration != Acceleration():
            row["acceleration"] = float(self.acceleration.factor)
        return row

    def size_columns(self) -> list[Column]:
        each = " each" if self.elements > 1 else ""
        total = [Column("total_tests", "total tests")] if each else []
        time = Column("test_time", self.clock.label("test time"), rounded_up)
        return [Column("tests", f"{self.noun}s{each}"), *total, time]

    def tables(self, rows: Sequence[PlanRow]) -> list[Table]:
        columns = [
            self.measure.column,
            Column("confidence", "confidence", percent),
            Column("failures", "failures allowed"),
            *self.size_columns(),
            Column("consumer_risk", "consumer's risk", _risk),
            Column("producer_risk", "producer's risk", _risk),
        ]
        return [Table(columns, rows)]

    def on_each(self) -> str:
        return f" on each of the {self.elements} elements" if self.elements > 1 else ""

    def purpose(self) -> str:
        chain = " for the chain" if self.elements > 1 else ""
        return f"to show {self.claim(self.goals[0])}{chain} {at_confidence(self.goals[0].risk)}"

    def notes(self, row: PlanRow) -> list[str]:
        goal, said, (bad, good) = self.goals[0], self.measure.said, self.subjects
        found = [
            f"The consumer's risk is the chance of accepting {bad} {said(goal.target)}: "
            f"{percent_up(row['consumer_risk'])} at most."
        ]
        if goal.good is not None:
            found.append(
                f"The producer's risk is the chance of rejecting {good} {said(goal.good)}: "
                f"{percent_up(row['producer_risk'] or 0)}. "
                f"Passing demonstrates {said(goal.target)}, not {said(goal.good)}."
            )
        if self.elements > 1:
            found.append(self._chain_note(row))
        return [*found, *self.assumptions(), *acceleration_notes(self.acceleration), FIX_THE_PLAN]

    def _chain_note(self, row: PlanRow) -> str:
        note = (
            "Each element needs only as much testing as one item would, "
            "if the elements fail independently."
        )
        tests, time = row["tests_if_split"], row["test_time_if_split"]
        if not (tests or time):
            return note
        split = (
            self.clock.time(time or 0, UP) if self.solves_for_time else counted(tests or 0, "test")
        )
        return f"{note} Splitting the target among them would take {split} each."

    def charts(self, designs: Sequence[Design]) -> list[Chart]:
        from relicli.commands.n0.charts import operating_characteristic, sizes

        return [sizes(self, designs), operating_characteristic(self, designs)]

    def answer(self) -> Result[PlanRow]:
        designs = [self.design(goal) for goal in self.goals]
        rows = [self.row(design) for design in designs]
        return Result(
            rows,
            for_first(f"{self.instruction(rows[0])} {self.purpose()}.", rows),
            notes=self.notes(rows[0]),
            tables=self.tables(rows),
            charts=partial(self.charts, designs),
        )


FIX_THE_PLAN = (
    "Fix the plan before testing: starting again after a failed plan voids the confidence."
)


def allowing(row: PlanRow) -> str:
    return f"at most {counted(row['failures'], 'failure')}" if row["failures"] else "no failure"


def _without_noise(chance: Decimal, risk: Decimal) -> float:
    """A plan of times meets the risk exactly, and only rounding could show it as more."""
    return float(risk if 0 < chance - risk < risk * Decimal("1e-11") else chance)
