"""standby-opt: how often to service standby units."""

from relicli.commands.analysis import Analysis
from relicli.commands.standby_opt.inputs import FIELDS, FLEET
from relicli.inputs.fields import Values
from relicli.report.result import Result


def run(values: Values) -> Result:
    from relicli.commands.standby_opt import fleet, like_units  # these need NumPy and SciPy

    return fleet.run(values) if FLEET in values else like_units.run(values)


ANALYSIS = Analysis(
    "standby-opt",
    "Service period for standby units",
    "How often should standby units be serviced?",
    (
        "relicli standby-opt --life weibull:shape=2,scale=63h --mission 10h \\\n"
        "    --service-time 2h --repair-time 5h --units 1..3",
    ),
    FIELDS,
    run,
)
