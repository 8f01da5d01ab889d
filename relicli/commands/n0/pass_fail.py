"""Tests that pass or fail: of equipment that can be tried again and again, or of a lot."""

from decimal import Decimal

from relicli.commands.n0.goals import LTPD, UNITS, listed
from relicli.commands.n0.plan import Design, RuleFinder, Setup, allowing
from relicli.commands.n0.rows import PlanRow
from relicli.commands.shared_fields import LOT
from relicli.core.demonstration.fixed import Goal, Lot, PassFail
from relicli.inputs.fields import Values
from relicli.report.rounding import counted


class PassFailTests(Setup):
    noun = "test"

    def item(self, reliability: Decimal) -> PassFail | Lot:
        return PassFail(reliability)

    def to_reject(self, target: Decimal) -> PassFail | Lot:
        """The best item that a plan for this target must not accept."""
        return self.item(target)

    def design(self, goal: Goal, planner: RuleFinder) -> Design:
        target = self.to_reject(goal.target)
        rule = planner(goal, target, goal.good and self.item(goal.good))
        return Design(goal, self, rule, int(rule.length), None, target, self.item)

    def instruction(self, row: PlanRow, on_each: str) -> str:
        tests = counted(row["tests"] or 0, "test")
        if row["failures"]:
            return f"Run {tests} with {allowing(row)}"
        return f"Pass {tests}{'' if row['tests'] == 1 else ' in a row'}{on_each}"

    def assumptions(self) -> list[str]:
        return ["Assumes independent tests that stand for real use."]


class LotDraw(PassFailTests):
    """A lot right at a required share of good items meets it. One right at an LTPD is rejected."""

    def __init__(self, size: int, *, is_ltpd: bool) -> None:
        self.size, self._to_reject = size, Lot.no_better_than if is_ltpd else Lot.missing
        self.subjects = (
            f"a lot {'no better than' if is_ltpd else 'that misses'}",
            "a lot as good as",
        )
        # 100% has no place on an axis of nines; half an item less asks for the same plan.
        self.highest = 1 - Decimal("0.5") / size

    def item(self, reliability: Decimal) -> Lot:
        return Lot.meeting(self.size, reliability)

    def to_reject(self, target: Decimal) -> Lot:
        return self._to_reject(self.size, target)

    def instruction(self, row: PlanRow, on_each: str) -> str:
        return (
            f"Test {row['tests']} of the {self.size} items, drawn at random, with {allowing(row)}"
        )

    def assumptions(self) -> list[str]:
        return [
            "Assumes that every item of the lot is as likely to be drawn. "
            "It says nothing of other lots."
        ]


def read_setup(values: Values) -> PassFailTests:
    if (size := values.get(LOT)) is None:
        return PassFailTests()
    if (tests := max(listed(values, UNITS), default=0)) > size:
        raise values.place(UNITS).error(
            f"{tests} are more than the {size} items of the lot; test at most {size}"
        )
    return LotDraw(size, is_ltpd=LTPD in values)
