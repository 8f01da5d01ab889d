"""Plans that count failures, composed of goals, a test setup and a stopping rule."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import partial
from itertools import product
from typing import Any, NamedTuple, Protocol, cast

from relicli.commands.n0.goals import SERIES
from relicli.commands.n0.measures import Measure
from relicli.commands.n0.rows import PlanRow
from relicli.commands.phrases import acceleration_notes, at_confidence, for_first
from relicli.commands.shared_fields import ACCELERATION, check_sweep, clock
from relicli.core.demonstration.fixed import Goal, Item, fixed_plan
from relicli.core.precision import complement, float_down
from relicli.core.refusal import Refusal
from relicli.inputs.acceleration import Acceleration
from relicli.inputs.fields import Values
from relicli.report.result import Column, Result, Table, time_column
from relicli.report.rounding import UP, Clock, counted, figure, percent, percent_up

rounded_up = partial(figure, rounding=UP)
RISK_COLUMNS = (
    Column("consumer_risk", "consumer's risk", partial(rounded_up, digits=4)),
    Column("producer_risk", "producer's risk", partial(rounded_up, digits=4)),
)
FIX_THE_PLAN = (
    "Fix the plan before testing: starting again after a failed plan voids the confidence."
)


class StoppingRule(Protocol):
    """When to accept. The failures and the length are the most that it can take."""

    @property
    def failures(self) -> int: ...

    @property
    def length(self) -> Decimal: ...

    def chance_to_pass(self, item: Any) -> Decimal: ...

    def chance_to_fail(self, item: Any) -> Decimal: ...


# Finds the rule for a goal, from the items that stand at its target and at its good value.
RuleFinder = Callable[[Goal, Any, Any], StoppingRule]


class Design(NamedTuple):
    """The plan for one goal and one setup."""

    goal: Goal
    setup: "Setup"
    rule: StoppingRule
    tests: int | None
    test_time: float | None
    at_target: Item
    item: Callable[[Decimal], Item]  # of any true value

    @property
    def size(self) -> float:
        """The time or the tests, whichever was to be found."""
        return (self.test_time if self.setup.finds_time else self.tests) or 0


class Setup(ABC):
    """How the equipment is tested: how an item of a given value fails, and the test in words."""

    noun = "unit"
    subjects = ("equipment no better than", "equipment as good as")
    highest = Decimal("Infinity")  # of the targets that a chart can show

    @property
    def finds_time(self) -> bool:
        """Whether a plan is an amount of time, and not a number of tests."""
        return False

    @abstractmethod
    def design(self, goal: Goal, planner: RuleFinder) -> Design: ...

    @abstractmethod
    def instruction(self, row: PlanRow, on_each: str) -> str:
        """What to do. `on_each` names the elements of a chain, or is empty."""

    @abstractmethod
    def assumptions(self) -> list[str]: ...

    def own_keys(self, design: Design, planner: RuleFinder) -> dict[str, Any]:
        """What a row has for this kind of test alone."""
        return {}

    def own_tables(self, rows: Sequence[PlanRow]) -> list[Table]:
        return []

    def size_if_possible(self, goal: Goal, planner: RuleFinder) -> tuple[int | None, float | None]:
        """The tests and the time, for a comparison that must not stop the answer."""
        try:
            design = self.design(goal, planner)
        except Refusal:
            return None, None
        return design.tests, design.test_time


class PlanSet(NamedTuple):
    """There is a plan for each goal with each setup. The setups differ only in their size."""

    goals: Sequence[Goal]
    setups: Sequence[Setup]
    measure: Measure
    clock: Clock
    elements: int
    acceleration: Acceleration
    planner: RuleFinder = fixed_plan

    @classmethod
    def read(
        cls, values: Values, goals: Sequence[Goal], setups: Sequence[Setup], measure: Measure
    ) -> "PlanSet":
        check_sweep(values, goals, setups)
        acceleration = values.get(ACCELERATION) or Acceleration()
        return cls(goals, setups, measure, clock(values), values.get(SERIES) or 1, acceleration)

    @property
    def setup(self) -> Setup:
        return self.setups[0]

    def designs(self) -> list[Design]:
        return [each.design(goal, self.planner) for goal, each in product(self.goals, self.setups)]

    def row(self, design: Design) -> PlanRow:
        goal, setup, rule = design[:3]
        at_good = design.item(goal.good) if goal.good else None
        row: dict[str, Any] = {
            self.measure.column.key: float_down(goal.target),
            "confidence": float_down(complement(goal.risk)),
            "failures": rule.failures,
            "tests": design.tests,
            "total_tests": design.tests and design.tests * self.elements,
            "test_time": design.test_time,
            "consumer_risk": _without_noise(rule.chance_to_pass(design.at_target), goal.risk),
            "producer_risk": at_good and float(rule.chance_to_fail(at_good)),
        }
        if self.elements > 1:
            share = self.measure.improved(goal.target, Decimal(self.elements))
            split = setup.size_if_possible(goal._replace(target=share, good=None), self.planner)
            row["tests_if_split"], row["test_time_if_split"] = split
        if self.acceleration != Acceleration():
            row["acceleration"] = float(self.acceleration.factor)
        row |= setup.own_keys(design, self.planner)
        if self.measure.is_rate:
            row["rate"] = float(1 / goal.target)
        return cast(PlanRow, row)

    def size_column(self, key: str = "", label: str = "") -> Column:
        """For what was to be found, or for another length in the same terms."""
        if self.setup.finds_time:
            return time_column(key or "test_time", label or "test time", self.clock, UP)
        return Column(key or "tests", label or f"{self.setup.noun}s")

    def size_text(self, size: float, digits: int = 6) -> str:
        if self.setup.finds_time:
            return self.clock.time(size, UP, digits)
        noun = self.setup.noun
        return (
            counted(size, noun) if isinstance(size, int) else f"{figure(size, UP, digits)} {noun}s"
        )

    def columns(self) -> list[Column]:
        each = " each" if self.elements > 1 else ""
        return [
            self.measure.column,
            Column("confidence", "confidence", percent),
            Column("failures", "failures allowed"),
            Column("tests", f"{self.setup.noun}s{each}"),
            *[Column("total_tests", "total tests")] * bool(each),
            time_column("test_time", "test time", self.clock, UP),
            time_column("unit_time", "time for each", self.clock, UP),
            *RISK_COLUMNS,
        ]

    def purpose(self) -> str:
        goal, chain = self.goals[0], " for the chain" if self.elements > 1 else ""
        claim = self.measure.claim.format(self.measure.said(goal.target))
        return f"to show {claim}{chain} {at_confidence(goal.risk)}"

    def assumptions(self) -> list[str]:
        return [*self.setup.assumptions(), *acceleration_notes(self.acceleration)]

    def _notes(self, row: PlanRow) -> list[str]:
        goal, said, (bad, good) = self.goals[0], self.measure.said, self.setup.subjects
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
            split = row["test_time_if_split" if self.setup.finds_time else "tests_if_split"]
            found.append(
                "Each element needs only as much testing as one item would, "
                "if the elements fail independently."
            )
            if split:
                found[-1] += (
                    f" Splitting the target among them would take {self.size_text(split)} each."
                )
        return [*found, *self.assumptions(), FIX_THE_PLAN]

    def result(self, designs: Sequence[Design]) -> Result[PlanRow]:
        """The answer, but for its charts."""
        rows, columns = [self.row(design) for design in designs], self.columns()
        on_each = f" on each of the {self.elements} elements" if self.elements > 1 else ""
        lengths = ("fixed_length", "expected_good", "expected_bad", "accept_at", "reject_until")
        return Result(
            rows,
            for_first(f"{self.setup.instruction(rows[0], on_each)} {self.purpose()}.", rows),
            notes=self._notes(rows[0]),
            times=("mtbf", "test_time", "test_time_if_split", "unit_time")
            + lengths * self.setup.finds_time,
            brief=[c for c in columns if c.key in ("failures", "tests", "test_time")],
            tables=[Table(columns, rows), *self.setup.own_tables(rows)],
        )


def allowing(row: PlanRow) -> str:
    return f"at most {counted(row['failures'], 'failure')}" if row["failures"] else "no failure"


def _without_noise(chance: Decimal, risk: Decimal) -> float:
    """A plan of times meets the risk exactly, and only rounding could show it as more."""
    return float(risk if 0 < chance - risk < risk * Decimal("1e-11") else chance)
