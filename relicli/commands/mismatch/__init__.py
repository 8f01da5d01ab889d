"""mismatch: stress–strength interference, between an output and the next input."""

from relicli.commands.analysis import Analysis
from relicli.commands.mismatch.inputs import FIELDS, GROUPS
from relicli.commands.mismatch.questions import Chain, OneLink
from relicli.commands.question import ask as ask

QUESTIONS = (OneLink, Chain)

ANALYSIS = Analysis.of(
    "mismatch",
    "Mismatch between output and input",
    QUESTIONS,
    "relicli mismatch --stress normal:mean=1,sd=1 --strength normal:mean=6,sd=2",
    "relicli mismatch --upstream weibull:shape=8,scale=7 \\\n"
    "    --downstream fixed:value=3 --condition above --require 99%",
    "relicli mismatch --stress fixed:value=8 \\\n"
    "    --strength normal:mean=10.28,sd=0.76,n=10 -C 95% --require 95%",
)._replace(fields=FIELDS, groups=GROUPS)
