"""n0: how many tests show a reliability, or how much test time an MTBF."""

from relicli.commands.analysis import Analysis
from relicli.commands.n0 import questions
from relicli.commands.n0.measured import MeasuredPlan
from relicli.commands.n0.programme import CheapestProgramme

QUESTIONS = (
    questions.PassFailPlan,
    questions.LotPlan,
    questions.AcceptanceSampling,
    questions.FailuresAllowed,
    questions.ConfidenceReached,
    questions.QualityAccepted,
    questions.WeibullPlan,
    questions.LognormalPlan,
    questions.MtbfPlan,
    questions.FailureRatePlan,
    questions.MeanLifePlan,
    questions.EarlyStopping,
    questions.AnytimePlan,
    MeasuredPlan,
    CheapestProgramme,
)

ANALYSIS = Analysis.of(
    "n0",
    "Demonstration plan",
    QUESTIONS,
    "relicli n0 -R 0.92 --risk 0.1",
    questions.PassFailPlan.example,
    questions.QualityAccepted.example,
    "relicli n0 --mtbf 1000h --good 3000h --producer-risk 10% --sequential",
)
