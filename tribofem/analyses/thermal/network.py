"""A cycle's parts as bodies that conduct, with their losses and their sources of heat."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from analytic.profile.polygon import area_of
from fem.heat.body import Sink, ThermalBody
from fem.heat.exchange import HeatNetwork
from fem.heat.footprints import Footprints
from fem.heat.repeats import Repeats
from fem.heat.source import Source, Teeth
from tribofem.analyses.theory import conductor_of
from tribofem.analyses.thermal.cycle import Cycle
from tribofem.analyses.thermal.track import Track
from tribofem.model import Part

_PER_AREA = 1e-3
"""From W/(m² K) to mW/(mm² K)."""
_HELD = 1e4
"""A held seat conducts this many times as well as its whole part."""
_LEAK = 1e-5
"""The leak of a part without a loss on its faces, over the slowest rate that the parts can have."""


def heat_network(cycle: Cycle) -> HeatNetwork:
    conductance = cycle.thermal.contact_conductance
    return HeatNetwork(
        tuple(_body(cycle, part) for part in cycle.parts),
        tuple(map(cycle.sides, cycle.tracks)),
        cycle.period,
        cycle.count,
        conductance and conductance * _PER_AREA,
        cycle.ring,
    )


def sources_of(
    cycle: Cycle, footprints: Sequence[Footprints], index: int, time: float
) -> list[Source]:
    """Return the heat that enters a part, in the order of its tracks, for its mesh at a time."""
    part, sources = cycle.parts[index], []
    for track, own in zip(cycle.tracks, footprints, strict=True):
        if index in (sides := cycle.sides(track)):
            side = sides.index(index)
            surface, girth = (
                cycle.motion.mechanism.pairs[track.pair].sides[side][1],
                track.girth(side),
            )
            # The contact moves against the part's turn, which is along a hole's own tangent.
            lobes, hole = cycle.lobes(part), area_of(track.surfaces[side].points) < 0
            if cycle.motion.mechanism.pairs[track.pair].period:
                lobes = 1  # It comes back to the same place of its surface.
            pitch = (1 if hole else -1) * girth / lobes if girth and lobes != 1 else 0.0
            coordinate, flows = partial(track.coordinate, side, time), part.spins
            teeth = _teeth(cycle, part, surface) if part.teeth else None
            sources.append(
                Source(
                    own, side, surface, coordinate, girth, flows, pitch, teeth, _usual(cycle, track)
                )
            )
    return sources


def _usual(cycle: Cycle, track: Track) -> float:
    """Return a contact's mean heat in its own period, over its mean in the cycle."""
    mechanism = cycle.motion.mechanism
    if not (period := mechanism.pairs[track.pair].period):
        return 1.0
    heat = track.borne * np.abs(track.slidings)
    within = track.times <= track.duration * period / mechanism.period
    once, whole = (np.trapezoid(own, track.times) for own in (heat * within, heat))
    return float(once / whole * mechanism.period / period) if whole else 1.0


def _teeth(cycle: Cycle, part: Part, surface: str) -> Teeth:
    mechanism, first = cycle.motion.mechanism, part.teeth.index(surface)
    turned = cycle.turns[[own.name for own in mechanism.parts].index(part.name)]
    sides = (side for track in cycle.tracks for side in mechanism.pairs[track.pair].sides)
    return Teeth(
        part.teeth[first:] + part.teeth[:first],
        math.copysign(math.tau / len(part.teeth), turned),
        tuple(name for own, name in sides if own.name == part.name),
    )


def _body(cycle: Cycle, part: Part) -> ThermalBody:
    conductor, air = conductor_of(part.material), cycle.thermal.convection * _PER_AREA
    period, sink = cycle.period * part.copies, _sink(cycle, part)
    rooted = sink is not None and not sink.surfaces
    # A face that is held in its plane is one of symmetry, and passes no heat.
    faces = (
        0.0 if rooted or cycle.mirrored or 0 in part.held.guided else air,
        0.0 if -1 in part.held.guided else air,
    )
    leak = 0.0
    if cycle.count is None:
        repeats: Repeats | None = Repeats(period, None)
        width, loss = (
            _width(cycle, part),
            sum(faces) + (sink.conductance if sink and rooted else 0),
        )
        rate = loss / (
            conductor.heat_capacity * width * (1 + loss * width / conductor.conductivity)
        )
        leak = 0.0 if rate else _LEAK * _slowest_rate(cycle)
        horizon = max(2 * period, 1 / (rate or leak))
    else:
        earlier = (cycle.count - 1) // part.copies
        repeats = Repeats(period, earlier) if earlier else None
        horizon = (cycle.count - 1) * cycle.period + cycle.duration
    conductivity, capacity = conductor.conductivity, conductor.heat_capacity
    return ThermalBody(
        conductivity, capacity, horizon, repeats, air, part.cooled, faces, sink, leak
    )


def _sink(cycle: Cycle, part: Part) -> Sink | None:
    thermal = cycle.thermal
    if (keys := thermal.sinks.get(part.body)) is None:
        return None
    conductivity = part.material.need("conductivity")
    resistance = _extent(part) / (_HELD * conductivity)
    if keys.sink_conductance:
        resistance += 1 / (keys.sink_conductance * _PER_AREA)
    if not part.seat:
        # Heat that enters evenly along a plane pin has a third of its width to go, in the mean.
        along = _width(cycle, part) / 3 if cycle.dimension == 2 else 0.0
        resistance += (part.root + along) / conductivity
    warmth = (
        0.0
        if keys.sink_temperature is None
        else keys.sink_temperature - thermal.initial_temperature
    )
    return Sink(1 / resistance, part.seat, warmth)


def _width(cycle: Cycle, part: Part) -> float:
    """Return the length along z with which a part is modelled."""
    plane = cycle.motion.mechanism.plane_width(part)
    return plane if cycle.dimension == 2 else part.faces[1] - part.faces[0]


def _extent(part: Part) -> float:
    return float(np.ptp(part.outline.polygons(16)[0], axis=0).max())


def _slowest_rate(cycle: Cycle) -> float:
    """Return a rate of cooling below any that the parts can have together."""
    conductors = [conductor_of(part.material) for part in cycle.parts]
    size = max(map(_extent, cycle.parts))
    losses = [min(conductor.conductivity for conductor in conductors) / size]
    losses += [sink.conductance for part in cycle.parts if (sink := _sink(cycle, part))]
    losses += [cycle.thermal.convection * _PER_AREA] * (cycle.thermal.convection > 0)
    return min(losses) / (size * max(conductor.heat_capacity for conductor in conductors))
