"""mismatch: whether one component's output suits the next one's input."""

from relicli.commands.analysis import Analysis
from relicli.commands.mismatch.inputs import FIELDS
from relicli.inputs.fields import Values
from relicli.report.result import Result


def run(values: Values) -> Result:
    from relicli.commands.mismatch.rows import answer  # needs NumPy and SciPy

    return answer(values)


ANALYSIS = Analysis(
    "mismatch",
    "Mismatch between output and input",
    "Will one component's output suit the next one's input?",
    (
        "relicli mismatch --upstream normal:mean=1,sd=1 \\\n    --downstream normal:mean=6,sd=2",
        "relicli mismatch --upstream moments:mean=1,sd=1,skew=0.3,excess=0.5 \\\n"
        "    --downstream weibull:shape=8,scale=7 --require 99%",
    ),
    FIELDS,
    run,
)
