"""A mission with spares, which do not age: a failed unit is replaced at once while they last.

While spares last, w working units fail at w times the rate of one, so the last spare goes in at a
time with a gamma distribution. From then on the units are a plain k of w.
"""

from functools import lru_cache

import numpy as np
from scipy import special

from relicli.core.quadrature import Floats, Mesh
from relicli.core.voting import enough_work

# The quantiles at these tails are the edges of the panels.
_TAILS = special.ndtr(-np.arange(0, 9.1, 0.75))


def hazard_with_spares(need: int, units: int, spares: int, before: Floats, during: float) -> Floats:
    """The hazard, −ln p, of `need` or more of the units working all through a mission.

    `before` holds hazards of one unit's working at its start, and `during` is one unit's in it.
    A unit that does not work at the start stays out, and takes no spare.
    """
    working = np.arange(need, units + 1)
    lasts, fails = _by_units_working(need, units, spares, during)
    log_ways = -np.log(units + 1) - special.betaln(working + 1, units - working + 1)
    each = np.minimum(before, 1e3)[:, None]
    shares = np.exp(log_ways - working * each + special.xlogy(units - working, -np.expm1(-each)))
    too_few = -np.expm1(-enough_work(need, units, before))
    done, failed = shares @ lasts, too_few + shares @ fails
    near_one: Floats = -np.log1p(-np.minimum(failed, 0.5))
    return np.where(failed < 0.5, near_one, -np.log(np.maximum(done, 1e-300)))


@lru_cache(maxsize=256)
def _by_units_working(need: int, units: int, spares: int, during: float) -> tuple[Floats, Floats]:
    """The chances to last the mission and to fail it, starting with `need`, ... `units` units."""
    working = np.arange(need, units + 1.0)[:, None]
    fatal = working - need + 1
    marks = [
        np.broadcast_to(np.linspace(0, during, 5), (working.size, 5)),
        special.gammaincinv(spares, _TAILS) / working,
        special.gammainccinv(spares, _TAILS) / working,
        during + np.log(special.betaincinv(need, fatal, _TAILS)),
        during + np.log1p(-special.betaincinv(fatal, need, _TAILS)),
    ]
    mesh, rate = Mesh(np.sort(np.clip(np.hstack(marks), 0, during))), working[..., None]
    expected = rate * mesh.nodes
    density = rate * np.exp(
        special.xlogy(spares - 1, expected) - expected - special.gammaln(spares)
    )
    afterwards = enough_work(need, rate, np.maximum(during - mesh.nodes, 0))
    lasts, fails = (
        mesh.panels(density * chance).sum(axis=1)
        for chance in (np.exp(-afterwards), -np.expm1(-afterwards))
    )
    return lasts + special.gammaincc(spares, working[:, 0] * during), fails
