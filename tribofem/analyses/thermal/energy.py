"""The balance of friction's heat over the reported cycle, from the temperature fields."""

from functools import partial
from itertools import pairwise

import numpy as np
from numpy.polynomial.legendre import leggauss

from analytic.arrays import Floats
from tribofem.analyses.static.discretisation import discretise
from tribofem.analyses.thermal.history import HeatHistory, conducting_scene
from tribofem.analyses.work import Work


def energy_balance(history: HeatHistory, work: Work) -> dict[str, float]:
    """Return the friction work and the heat stored and lost, in J.

    What a warm or cold sink would pass through the parts without friction is left out.
    """
    cycle, times = history.cycle, _times(history)
    # In a ring, the parts of each first stage stand for those of the others.
    sides = np.array([cycle.sides(track) for track in cycle.tracks]).reshape(-1, cycle.ring, 2)
    counts = {int(run[0, side]): len({*run[:, side]}) for run in sides for side in (0, 1)}
    budgets = work.map("Energy balance", partial(_budget, history), [(part,) for part in counts])
    stored, lost = np.dot([*counts.values()], budgets)
    power = np.zeros(len(times))
    for track, own, pressure in zip(
        cycle.tracks, history.footprints, history.pressure, strict=True
    ):
        over_rigid = np.interp(times, own.times, pressure[..., 0] @ own.lengths)
        power += track.friction * over_rigid * track.rubbing(times)
    joules = (1 + cycle.mirrored) * (1 + cycle.motion.mechanism.halved) / 1000
    amounts = {"work": np.trapezoid(power, times), "stored": stored, "lost": lost}
    return {name: float(amount) * joules for name, amount in amounts.items()}


def _times(history: HeatHistory) -> Floats:
    return np.linspace(history.cycle.reported_from, history.cycle.duration, 4001)


def _budget(history: HeatHistory, part: int) -> tuple[float, float]:
    """Return a part's gain of heat and its loss: over the cycle, or its own period if steady."""
    assert history.network is not None
    assert history.split is not None
    cycle, body, sides = history.cycle, history.network.bodies[part], history.network.sides(part)
    for track, side in sides:
        if cycle.tracks[track].flow[side] and not cycle.tracks[track].girth(side):
            times = _times(history)  # An endless track carries away all that it takes.
            return 0.0, float(np.trapezoid(history.power(track, side, times), times))
    # Any mesh of the part will do; this is that of the last station at which it touches.
    touching = np.any(
        [history.footprints[track].touching.any(axis=1) for track, _ in sides], axis=0
    )
    if not touching.any():
        return 0.0, 0.0
    time = float(history.times[touching][-1])
    scene = conducting_scene(cycle, history.mesh, time)
    solid = [own.name for own in scene.solids].index(cycle.parts[part].name)
    meshes = discretise(scene, history.layout(time, scene), history.mesh, solid)
    conduction = history.conduction(time, part, *meshes)
    field = partial(conduction.field, flux=history.split.fluxes[part], background=False)
    marks = np.linspace(cycle.reported_from, cycle.duration, 3).tolist()
    if cycle.count is None and body.repeats and body.repeats.period > cycle.duration:
        marks += np.geomspace(cycle.duration, body.repeats.period, 5)[1:].tolist()
    lost, spans, shares = 0.0, list(pairwise(marks)), 1
    if len(sides) >= cycle.ring > 1:  # What all stages rub loses as much in each share of a cycle.
        spans, shares = [(0.0, cycle.duration / cycle.ring)], cycle.ring
    for start, stop in spans if body.convection or body.sink else []:
        for point, weight in zip(*leggauss(5), strict=True):
            rise = field(start + (stop - start) * (1 + point) / 2)
            lost += shares * weight * (stop - start) / 2 * conduction.cooling(rise)
    if cycle.geared and cycle.count is None:
        # A steady gear gains none. The fields cannot show that, as they hold 10⁵ cycles' heat.
        return 0.0, lost
    return conduction.stored(field(marks[-1]) - field(marks[0])), lost
