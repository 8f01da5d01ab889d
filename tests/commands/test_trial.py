"""The risks of trial's own stopping rules, by following every path of passes and failures."""

from collections import defaultdict
from dataclasses import replace

import pytest

from relicli.commands.question import choose
from relicli.commands.trial import FIELDS, PLANS
from relicli.commands.trial.plan import CountedRuns
from relicli.inputs.fields import read_fields
from relicli.inputs.node import from_python
from relicli.inputs.reading import Reading
from relicli.inputs.trial_history import Run
from tests.conftest import write

BOTH_RISKS = {"good": 0.96, "producer_risk": 0.1}


def plan_of(**inputs):
    values = read_fields(FIELDS, Reading(), from_python({"reliability": 0.8, **inputs}))
    return choose(PLANS, values).read(values)


def ends(plan, reliability, longest=120):
    """Each row at which the trial can stop, with its chance."""
    going = {0: 1.0}
    for tests in range(longest):
        before, going = going, defaultdict(float)
        for failures, chance in before.items():
            for failed, share in ((False, reliability), (True, 1 - reliability)):
                tally = replace(CountedRuns(plan), tests=tests, failures=failures)
                tally.count(Run(tests + 1, failed=failed))
                if tally.to_go:
                    going[tally.failures] += chance * share
                else:
                    yield plan.row("", tally), chance * share


def chance_of(verdict, plan, reliability):
    return sum(chance for row, chance in ends(plan, reliability) if row["verdict"] == verdict)


@pytest.mark.parametrize(
    "inputs",
    [
        {},
        {"runs": 25},
        {"failures": 3},
        BOTH_RISKS,
        BOTH_RISKS | {"sequential": True},
        {"plan": "anytime"},
    ],
    ids=str,
)
def test_the_risks_hold(inputs):
    plan = plan_of(**inputs)
    assert 0.05 < chance_of("accept", plan, 0.8) <= 0.1
    if "good" in inputs:
        assert 0.05 < chance_of("adjust", plan, 0.96) <= 0.1


def test_the_bound_of_a_plan_that_stops_early_keeps_its_confidence():
    plan = plan_of(failures=3)
    misses = [
        sum(chance for row, chance in ends(plan, truth) if row["lower_bound"] > truth)
        for truth in (n / 100 for n in range(30, 100, 3))
    ]
    assert 0.09 < max(misses) <= 0.1
    for row, _ in ends(plan, 0.8):
        assert (row["lower_bound"] >= 0.8) == (row["verdict"] == "accept")


def test_a_pass_in_the_log_must_be_within_the_time_out(run):
    log = write("a.csv", "result,component,run,started,seconds,ending\npass,true,1,,2.5,exit 0\n")
    run("trial -R 50% --log a.csv --timeout 1s -- true").assert_refused("2.5 s", "left as it is")
    assert run("trial -R 50% --timeout 30s --log", log, "--", "true").status == 0


def test_a_warning_comes_once_and_before_the_runs(run):
    err = run("trial -R 50% --timeout 1 -- false").err
    assert err.startswith("Warning: --timeout: 1 was read as hours")
    assert err.count("Warning") == 1


def test_it_says_what_it_judged_and_prints_times_in_the_unit_asked_for(run):
    line = "trial -R 50% --timeout 90s --time-unit min"
    judged = run(line, "--format", "json", "--", "true").json["judged"]
    assert (judged["value"], judged["required"]) == (pytest.approx(0.1**0.25), 0.5)
    assert "timeout 1.5 min" in run(line, "--", "true").prose
