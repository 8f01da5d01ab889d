"""A set number of runs, failures or not, for the failure rate and its limits."""

from decimal import Decimal
from functools import partial
from typing import Self

from relicli.commands.baseline import BASELINE
from relicli.commands.phrases import against_share, at_confidence
from relicli.commands.question import frozen
from relicli.commands.shared_fields import risk
from relicli.commands.trial.plan import (
    GOAL_FIELDS,
    MAX_RUNS,
    RELIABILITY,
    CountedRuns,
    TrialPlan,
    TrialRow,
)
from relicli.core.demonstration.fixed import PassFail, shortest_plan
from relicli.core.limits import clopper_pearson
from relicli.core.precision import complement, float_down, float_up, settle
from relicli.core.verdict import Verdict, judge
from relicli.inputs import kinds
from relicli.inputs.fields import Field, Values
from relicli.report import rounding
from relicli.report.result import Column
from relicli.report.rounding import DOWN, counted, figure, percent, percent_down, percent_up

RUNS = Field(
    "runs",
    kinds.count(1, MAX_RUNS),
    "Make just so many runs, failures or not. A reliability is optional, and judges them.",
)


@frozen
class FailureRate(TrialPlan):
    runs: int

    title = "The failure rate in a set number of runs"
    example = "relicli trial --runs 200 --jobs 4 -- true"
    asked_by = (RUNS,)
    fields = (*GOAL_FIELDS, RUNS, BASELINE)
    method = "exact"
    columns = (
        Column("tests", "tests"),
        Column("failures", "failures"),
        Column("failure_rate", "failure rate", figure),
        Column("failure_rate_lower", "at least", partial(figure, rounding=DOWN)),
        Column("failure_rate_upper", "at most", rounding.risk),
        Column("confidence", "confidence of each", percent),
    )

    @classmethod
    def read(cls, values: Values) -> Self:
        return cls(risk(values), values.get(RELIABILITY), values.need(RUNS))

    @property
    def options(self) -> str:
        return f"{self.goal_options} --runs {self.runs}"

    def length(self, failures: int) -> int:
        return self.runs

    ends_at = length

    def rejects(self, tests: int, failures: int) -> bool:
        return False

    def lower_bound(self, tally: CountedRuns) -> Decimal:
        return clopper_pearson(tally.tests, tally.failures, self.risk)

    def verdict(self, tally: CountedRuns) -> Verdict | None:
        if tally.to_go:
            return Verdict.CONTINUE
        return judge(self.lower_bound(tally), self.goal, only_tests_lacking=not tally.failures)

    def row(self, name: str, tally: CountedRuns) -> TrialRow:
        tests, failures = tally.tests, tally.failures
        row = super().row(name, tally)
        row["failure_rate"] = float_up(settle(Decimal(failures) / tests)) if tests else None
        row["failure_rate_lower"] = float_down(clopper_pearson(tests, tests - failures, self.risk))
        row["failure_rate_upper"] = float_up(complement(self.lower_bound(tally)))
        return row

    def sentence(self, tally: CountedRuns) -> str:
        found = f"{tally.failures} of {counted(tally.tests, 'run')} failed"
        if tally.to_go:
            return f"{found}, with {tally.to_go} of the {self.runs} still to make"
        bound, verdict = self.lower_bound(tally), self.verdict(tally)
        found += (
            f", so the failure rate is at most {percent_up(complement(bound))} "
            f"{at_confidence(self.risk)}"
        )
        if self.goal is None:
            return found
        found += f". The reliability is at least {percent_down(bound)}"
        found += against_share(verdict, self.goal).removesuffix(".")
        if verdict is Verdict.CONTINUE:
            needed = int(shortest_plan(PassFail(self.goal), 0, self.risk).length)
            found += f"; to show that takes a trial of at least {counted(needed, 'run')}"
        return found

    def notes(self) -> list[str]:
        return ["Method: exact (Clopper-Pearson), for a number of runs that was set beforehand."]
