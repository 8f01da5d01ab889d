"""The model of the equipment from its inputs."""

import math
from functools import partial

from relicli.commands.readiness import inputs
from relicli.commands.shared_fields import ANY_RISK
from relicli.core.laws import Fixed
from relicli.core.readiness.equipment import WINDOW, Equipment, ReadinessModel
from relicli.core.readiness.subsystems import Checked, Subsystem
from relicli.errors import quoted
from relicli.inputs.fields import Values, gathered
from relicli.inputs.layout import Layout


def read_equipment(values: Values, parts: list[Values]) -> Equipment:
    """All but the demand, which may open a file."""
    values.need_all(inputs.PREPARATION_TIME, inputs.MISSION)
    subsystems = tuple(gathered(partial(_subsystem, part) for part in parts))
    interval, duration = math.inf, 0.0
    if (maintenance := values.get(inputs.MAINTENANCE)) is not None:
        maintenance.need_all(inputs.INTERVAL, inputs.DURATION)
        interval = float(maintenance.need(inputs.INTERVAL))
        duration = float(maintenance.need(inputs.DURATION))
    elif unwatched := [s.name for s in subsystems if s.checked is not Checked.CONTINUOUSLY]:
        raise values.node.error(
            f"maintenance is missing, and {quoted(unwatched[0])} is not checked continuously; "
            "give it like maintenance: {interval: 720h, duration: 8h}"
        )
    stages = (inputs.PREPARATION_TIME, inputs.MISSION, inputs.REPAIRED_IN_TIME)
    preparation, mission, repaired = (float(values.need(field)) for field in stages)
    return Equipment(subsystems, interval, duration, preparation, mission, repaired)


def with_demand(values: Values, equipment: Equipment) -> ReadinessModel:
    if (at := values.get(inputs.AT)) is not None:
        return ReadinessModel(equipment._replace(demand=Fixed(float(at))))
    if isinstance(given := values.need(inputs.DEMAND), str):
        return ReadinessModel(equipment)
    from relicli.commands.time_laws import time_law  # brings the readers of data

    place, layout = values.place(inputs.DEMAND), Layout.given(values)
    demand = time_law(given, place, values.reading, ANY_RISK, layout=layout)
    return ReadinessModel(equipment._replace(demand=demand.law), demand.conditional)


def _subsystem(values: Values) -> Subsystem:
    name, checked = values.need(inputs.NAME), Checked(values.need(inputs.CHECKED))
    if name.casefold() == WINDOW:
        raise values.place(inputs.NAME).error(
            f"{quoted(name)} is the name of a weak spot; choose another"
        )
    overall = 1 / mtbf if (mtbf := values.get(inputs.MTBF)) else values.get(inputs.RATE)
    if overall is None:
        values.need_all(*inputs.STAGE_RATES)
    standby, preparation, mission = (
        float(values.need(stage) if stage in values or overall is None else overall)
        for stage in inputs.STAGE_RATES
    )
    mttr = float(values.need(inputs.MTTR)) if checked is Checked.CONTINUOUSLY else 0.0
    pool = inputs.pool(values, quoted(name))
    return Subsystem(name, checked, standby, preparation, mission, mttr, *pool)
