"""parallel-plan: how many tests redundancy saves."""

from relicli.commands.analysis import Analysis
from relicli.commands.parallel_plan.questions import ShownByTests, TestsNeeded

QUESTIONS = (TestsNeeded, ShownByTests)

ANALYSIS = Analysis.of(
    "parallel-plan",
    "Tests saved by redundancy",
    QUESTIONS,
    "relicli parallel-plan -R 0.999",
    *(question.example for question in QUESTIONS),
)
