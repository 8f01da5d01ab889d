"""readiness: whether a system will do its job when called."""

from relicli.commands.analysis import Analysis
from relicli.commands.readiness.equipment import FromEquipment
from relicli.commands.readiness.factors import FromFactors
from relicli.commands.readiness.mean_times import FromMeanTimes

QUESTIONS = (FromMeanTimes, FromFactors, FromEquipment)

ANALYSIS = Analysis.of(
    "readiness",
    "Readiness",
    QUESTIONS,
    "relicli readiness --mtbf 17520h --mttr 24h",
    FromMeanTimes.example,
    "relicli readiness --availability 0.98 --preparation 0.997 --operation 0.95",
    "relicli readiness --availability 196/200 --preparation 195/196 \\\n"
    "    --operation 190/195 --require 92%",
)
