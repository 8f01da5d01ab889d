"""A pass/fail plan that is given: the quality that it accepts, and the risks that it runs."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import product
from typing import NamedTuple, Self

from relicli.commands.n0.goals import (
    FAILURES,
    LTPD,
    TARGETS,
    UNITS,
    USUAL_PRODUCER_RISK,
    good_value,
    listed,
    reliabilities,
)
from relicli.commands.n0.pass_fail import PassFailTests, read_setup
from relicli.commands.n0.plan import FIX_THE_PLAN, RISK_COLUMNS, allowing
from relicli.commands.n0.rows import AcceptanceRow, PlanRow
from relicli.commands.phrases import for_first
from relicli.commands.shared_fields import CONFIDENCES, LOT, check_sweep, risks
from relicli.core.demonstration.fixed import Plan
from relicli.core.demonstration.quality import Sampling
from relicli.core.precision import complement, float_down, float_up, short_of_one
from relicli.inputs.fields import Values
from relicli.report.chart import MOST_LINES, Chart, Line, Mark
from relicli.report.result import Column, Result, Table
from relicli.report.rounding import DOWN, UP, Number, counted, figure, percent, percent_up

_MOST_ROWS = 1000  # each takes two searches and a table of its own


def _share(value: Number, rounding: str) -> str:
    return percent(Decimal(figure(value, rounding, 4)))


_PLAN = (Column("tests", "tests"), Column("failures", "failures allowed"))
_QUALITIES = (
    Column("aql", "AQL", lambda aql: _share(aql, DOWN)),
    Column("rql", "RQL", lambda rql: _share(rql, UP)),
)
_REACHED = Column("confidence", "confidence reached", lambda share: _share(share, DOWN))
_ACCEPTANCE = (
    Column("unreliability", "share bad", lambda bad: percent(Decimal(figure(bad)))),
    Column("accepted", "chance that it accepts", lambda chance: f"{chance:.4f}"),
)


class GivenPlans(NamedTuple):
    """Each case is a target if there is one, the consumer's risk at the RQL, and a plan."""

    cases: Sequence[tuple[Decimal | None, Decimal, Sampling]]
    setup: PassFailTests
    good: Decimal | None
    producer_risk: Decimal  # at the AQL

    @classmethod
    def read(cls, values: Values) -> Self:
        targets = reliabilities(values) if any(map(values.has, (*TARGETS, LTPD))) else []
        if targets and CONFIDENCES not in values:
            values.unused(CONFIDENCES)  # the default would stand beside the one that is reached
        tests, failures = listed(values, UNITS), values.need(FAILURES)
        if max(failures) >= min(tests):
            raise values.place(FAILURES).error(
                f"a plan that lets {max(failures)} of {min(tests)} fail accepts anything; "
                f"allow at most {min(tests) - 1}"
            )
        consumer_risks, producer_risk = risks(values), values.get(USUAL_PRODUCER_RISK)
        check_sweep(values, targets or [None], consumer_risks, tests, failures, most=_MOST_ROWS)
        plans = [Sampling(Plan(c, Decimal(n)), values.get(LOT)) for n in tests for c in failures]
        return cls(
            list(product([*targets] or (None,), consumer_risks, plans)),
            read_setup(values),
            good_value(values, targets),
            producer_risk or Decimal("0.05"),
        )

    def _row(self, target: Decimal | None, risk: Decimal, sampling: Sampling) -> PlanRow:
        plan = sampling.plan
        reached = risk if target is None else plan.chance_to_pass(self.setup.to_reject(target))
        aql, rql = sampling.acceptable(self.producer_risk), sampling.rejectable(risk)
        row: PlanRow = {
            "confidence": float_down(short_of_one(complement(reached))) if reached else 1.0,
            "failures": plan.failures,
            "tests": int(plan.length),
            "total_tests": int(plan.length),
            "test_time": None,
            "consumer_risk": float_up(reached),
            "producer_risk": None,
            "aql": float_down(aql),
            "rql": float_up(rql),
            "operating_characteristic": [
                AcceptanceRow(unreliability=float(bad), accepted=float(accepted))
                for bad, accepted in sampling.operating_characteristic(12)
            ],
        }
        if self.good is not None:
            row["producer_risk"] = float_up(plan.chance_to_fail(self.setup.item(self.good)))
        return row if target is None else {"reliability": float_down(target), **row}

    def answer(self) -> Result[PlanRow]:
        rows, (target, risk, _) = [self._row(*case) for case in self.cases], self.cases[0]
        first, (bad, good) = rows[0], self.setup.subjects
        plan = f"{counted(first['tests'] or 0, 'test')} with {allowing(first)}"
        qualities = (
            f"accepts {_share(first['aql'], DOWN)} bad (its AQL) at least "
            f"{percent(complement(self.producer_risk))} of the time, and "
            f"{_share(first['rql'], UP)} bad (its RQL) at most {percent(risk)} of the time."
        )
        if target is None:
            sentence, notes = f"A plan of {plan} {qualities}", []
            risks_listed = len({case[1] for case in self.cases}) > 1
            found = [*[Column("confidence", "confidence", percent)] * risks_listed, *_QUALITIES]
        else:
            sentence = (
                f"Passing {plan} shows {percent(target)} reliability at "
                f"{_share(first['confidence'], DOWN)} confidence."
            )
            notes = [
                f"The consumer's risk is the chance of accepting {bad} {percent(target)}: "
                f"{percent_up(first['consumer_risk'])} at most.",
                f"The plan {qualities}",
            ]
            to_show = Column("reliability", "reliability to show", percent)
            found = [to_show, _REACHED, RISK_COLUMNS[0]]
        if self.good is not None:
            sentence += (
                f" It rejects {good} {percent(self.good)} with a chance of "
                f"{percent_up(first['producer_risk'] or 0)}, the producer's risk."
            )
        title = f"Operating characteristic of {plan}:"
        return Result(
            rows,
            for_first(sentence, rows),
            notes=[*notes, *self.setup.assumptions(), FIX_THE_PLAN],
            brief=[*_PLAN, *(_QUALITIES if target is None else [_REACHED])],
            tables=[
                Table([*_PLAN, *found, RISK_COLUMNS[1]], rows),
                Table(_ACCEPTANCE, first["operating_characteristic"], title),
            ],
            charts=lambda: [self._chart()],
        )

    def _chart(self) -> Chart:
        def curve(sampling: Sampling) -> Line:
            bad, accepted = zip(*sampling.operating_characteristic(150), strict=True)
            failures, tests = sampling.plan
            label = f"{counted(int(tests), 'test')}, {counted(failures, 'failure')}"
            return Line(label, [100 * float(x) for x in bad], list(map(float, accepted)))

        target, risk, sampling = self.cases[0]
        qualities = {
            "AQL": sampling.acceptable(self.producer_risk),
            "RQL": sampling.rejectable(risk),
        }
        given = {"target": target, "good value": self.good}
        return Chart(
            "Operating characteristic",
            "true share bad (%)",
            "chance that the plan accepts",
            [*map(curve, list(dict.fromkeys(case[2] for case in self.cases))[:MOST_LINES])],
            [Mark(k, 100 * float(q), float(sampling.accepts(q))) for k, q in qualities.items()],
            vertical_lines=[(name, 100 * float(1 - r)) for name, r in given.items() if r],
            y_range=(0, 1.02),
        )
