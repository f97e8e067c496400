"""Rate each part away from its contacts: find the loadings that matter, then refine the stress."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from fem.elasticity.body import TooLarge
from meshes.builder import MeshError
from meshes.sizing import Refinement
from tribofem.analyses.peaks.swept import SweptRange
from tribofem.analyses.search.motion import SAME_TURN, Motion
from tribofem.analyses.static.notches import NOTCH_TOLERANCE
from tribofem.analyses.strength.beam import Beam
from tribofem.analyses.strength.limits import Limits
from tribofem.analyses.strength.loads import Loading, PartLoad, rigid_loadings
from tribofem.analyses.strength.plate import Plate, hot_spots
from tribofem.analyses.strength.rating import (
    GUIDE_STEPS,
    Members,
    Rating,
    beam_rating,
    cases_of,
    rating_of,
)
from tribofem.analyses.strength.stations import Stations
from tribofem.analyses.work import Work
from tribofem.case import BodyMaterial, Model
from tribofem.model import Part
from tribofem.records import Position

_MOST_LEVELS = 5
_SCATTER = 0.03
"""Two levels can agree by chance. No estimate is below this at level 0, or a quarter a level."""


def rate_members(
    members: Members,
    motion: Motion,
    settings: Model,
    positions: list[Position],
    work: Work,
    probe: Callable[[float], Position],
) -> list[Rating]:
    """Rate those that have a strength. Further angles are solved by `probe` where they matter."""
    every: list[Plate | Beam] = [*_plates(members.parts, motion), *members.beams]
    rated = [member for member in every if _material(member).rated]
    loadings, tolerance = _loadings(positions), NOTCH_TOLERANCE * settings.tolerance
    if members.swept and rated and loadings:
        guide = partial(_angles_wanted, rated, motion, members.swept, tolerance)
        solved = [angle for angle, _ in loadings]
        wanted = work.map("peaks in the parts", guide, [(n, solved) for n in range(len(rated))])
        angles = sorted({angle for own in wanted for angle in own})
        loadings = sorted(loadings + _loadings(work.probes(probe, [(a,) for a in angles])))
    task = partial(_rating, rated, motion.mechanism.continuous, tolerance)
    ratings = work.map("stress in the parts", task, [(n, loadings) for n in range(len(rated))])
    return [rating for rating in ratings if rating]


def _loadings(positions: list[Position]) -> list[Loading]:
    """An open position counts, as it unloads the parts. One at fault says nothing."""
    return [
        (position.angle_deg, position.data.get("loads", []))
        for position in positions
        if "loads" in position.data or all(row["status"] == "open" for row in position.rows)
    ]


def _material(member: Plate | Beam) -> BodyMaterial:
    return member.material if isinstance(member, Beam) else member.part.material


def _plates(parts: Sequence[Part], motion: Motion) -> list[Plate]:
    """Join like parts, whose histories differ only in their timing."""
    mechanism, plates = motion.mechanism, dict[tuple[object, ...], Plate]()
    ends = motion.at(np.array([0, mechanism.sense * mechanism.stroke]))
    turns = motion.turns(ends)
    indices = {part.name: index for index, part in enumerate(mechanism.parts)}
    free = motion.kinematics.moves @ (motion.kinematics.free * motion.kinematics.spins)
    for part in parts:
        if (key := (part.body, part.outline, part.held)) in plates:
            plates[key] = replace(plates[key], names=(*plates[key].names, part.name))
            continue
        turn = abs(math.remainder(turns[indices[part.name]], math.tau))
        count = max(part.lobes, part.copies, len(part.teeth))
        if count == 1 and free[indices[part.name]] and turn > SAME_TURN and not ends.states.any():
            count = round(math.tau / turn)
        axis = complex(*part.mount.to_body(np.zeros(2)))
        spins = part.spins and bool(part.flow or _is_round(part))
        plates[key] = Plate(part, (part.name,), mechanism.plane_width(part), count, axis, spins)
    return list(plates.values())


def _is_round(part: Part) -> bool:
    return all(len(loop) == 1 for loop in part.outline.loops)


def _coarse(member: Plate | Beam, cases: list[list[PartLoad]], *, unloaded: bool) -> Stations:
    if isinstance(member, Beam):
        return member.stations(cases, unloaded=unloaded)
    return member.stations(cases, 0, [], unloaded=unloaded)[0]


def _angles_wanted(
    members: list[Plate | Beam],
    motion: Motion,
    swept: SweptRange,
    tolerance: float,
    number: int,
    solved: list[float],
) -> list[float]:
    """Return where the rigid mechanism's loads stress a member more than at the angles `solved`.

    Fatigue needs the whole cycle, whatever the range swept.
    """
    member = members[number]
    limits = Limits(_material(member))
    span = swept.motion if limits.bending else (swept.start, swept.stop)
    guides = np.linspace(*span, GUIDE_STEPS + 1).round(4).tolist() * (span[0] < span[1])
    angles, cases, _ = cases_of(member.groups, rigid_loadings(motion, [*solved, *guides]))
    if not cases:
        return []
    try:
        stations = _coarse(member, cases, unloaded=not motion.mechanism.continuous)
    except (MeshError, TooLarge):
        return []
    measures = [stations.equivalent.max(axis=1)]
    if limits.bending:
        tension = stations.tension[:, stations.twins[:, np.argmax(stations.fatigue(limits))]]
        measures += [tension.max(axis=1), -tension.min(axis=1)]
    known, slack = np.isin(angles, solved), tolerance / 3 * measures[0].max()
    return [
        angles[int(np.argmax(values))]
        for values in measures
        if values.max() > values[known].max(initial=-np.inf) + slack
    ]


def _rating(
    members: list[Plate | Beam],
    continuous: bool,
    tolerance: float,
    number: int,
    loadings: list[Loading],
) -> Rating | None:
    member = members[number]
    if isinstance(member, Beam):
        return beam_rating(member, loadings, continuous)
    angles, cases, idle = cases_of(member.groups, loadings)
    if not cases:
        return None
    if any(load.crowding != 1 for case in cases for load in case):
        member = replace(member, width=member.part.faces[1] - member.part.faces[0])
    try:
        rating = refined_rating(member, angles, cases, tolerance, unloaded=idle or not continuous)
    except (MeshError, TooLarge) as error:
        body = member.part.body
        return Rating(body, body, math.nan, "", 0.0, math.nan, "", 0.0, [], fault=str(error))
    largest = max(math.hypot(*load.force) for case in cases for load in case)
    loads = [load for case in cases for load in case]
    crowding = max(load.crowding * math.hypot(*load.force) for load in loads) / largest
    return replace(rating, crowding=crowding, thermal=max(load.thermal for load in loads))


def refined_rating(
    plate: Plate,
    angles: list[float],
    cases: list[list[PartLoad]],
    tolerance: float,
    *,
    unloaded: bool,
) -> Rating:
    """The error falls fourfold from level to level, so the change bounds what remains."""
    material, spots = plate.part.material, list[Refinement]()
    rating: Rating | None = None
    for level in range(_MOST_LEVELS + 1):
        stations, sizes = plate.stations(cases, level, spots, unloaded=unloaded)
        before, rating = rating, rating_of(material.body, material, stations, angles)
        if before is None:
            spots = hot_spots(stations, sizes, stations.fatigue(Limits(material)))
            continue
        pairs = (before.stress, rating.stress), (before.fatigue, rating.fatigue)
        change = max(abs(old / new - 1) for old, new in pairs if new)
        rating = replace(rating, error=change + _SCATTER / 4**level)
        if rating.error <= tolerance or any(loaded for _, loaded in rating.corners):
            break
    assert rating is not None
    return rating
