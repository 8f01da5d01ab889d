"""standby-opt: how often to service standby units."""

from relicli.commands.analysis import Analysis
from relicli.commands.question import ask
from relicli.commands.standby_opt import inputs
from relicli.commands.standby_opt.fleet import Fleet
from relicli.commands.standby_opt.like_units import LikeUnits
from relicli.commands.standby_opt.series import SafetyLoop
from relicli.inputs.fields import Values
from relicli.report.result import Result

QUESTIONS = (LikeUnits, Fleet, SafetyLoop)


def _run(values: Values) -> Result:
    values.forbid(
        inputs.FLEET,
        inputs.OF_A_GROUP,
        "a fleet lists its units, which fail independently and run on their own clocks, and one "
        "is enough; leave it out, or describe like units, or a series of them",
    )
    return ask(QUESTIONS, values)


ANALYSIS = Analysis.of(
    "standby-opt",
    "Service and inspection of standby units",
    QUESTIONS,
    "relicli standby-opt --life weibull:shape=2,scale=63h --mission 10h \\\n"
    "    --service-time 2h --repair-time 5h --units 1..3",
    LikeUnits.example,
    "relicli standby-opt --life exponential:rate=2e-6 --detection never \\\n"
    "    --voting 2oo3 --period 1y --schedule together --common-cause 5% -R SIL3",
    "relicli standby-opt --life weibull:shape=1.73,scale=6009h \\\n"
    "    --service-cost 1 --repair-cost 5",
)._replace(run=_run, groups=inputs.GROUPS)
