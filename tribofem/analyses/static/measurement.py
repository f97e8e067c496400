"""What one contact's tractions say: force, peak pressure, size and place of the contact."""

from dataclasses import dataclass, replace

import numpy as np

from analytic.arrays import Floats
from analytic.contact.hertz import LineContact, line_contact
from analytic.contact.roller import EDGE_STRIP, WIDEST_STRIP
from fem.contact.interface import Tractions
from fem.contact.solver import ContactState
from fem.recovery.crest import Crest, measure_crest
from fem.recovery.patch import FEWEST_NODES, Patch, measure_patch, worn_patch
from fem.recovery.spike import with_spike
from tribofem.analyses.static.discretisation import Discretisation
from tribofem.analyses.static.layout import (
    MARGIN,
    SPAN_SLACK,
    ContactZone,
    Layout,
    off_edge,
    relief_bend,
)
from tribofem.analyses.static.scene import Contact, Scene
from tribofem.analyses.static.spike import RoundingStart, suits

_NARROWEST = 0.8
"""A contact narrower than this share of the one meshed for gets a new mesh."""
_FEWEST_PLANES = 2.75
"""The loaded z nodes needed for each element per half-width; a perfect fit would have four."""
_NEAR_PEAK = 0.9
"""Pressure above this share of the peak might be the peak on a finer mesh."""
_UNLIKE = 1.4
"""If heat has made the slave's mesh this much finer, the master's nodes decide the scatter."""
_BEND_SLACK = 1.6
"""The factor by which the loaded part of a relief may differ from that meshed for."""


@dataclass(frozen=True)
class Measurement:
    """A loaded contact. `patch` lies in the z node `plane`, next to the peak off any singular edge.

    Its own peak is that of the `crest` along z. So many `nodes` decide the scatter of its values.
    `centres` are in each solid's own frame, and `normal`, out of the slave, in the world's.
    `force`, `drag` (along the slave's tangent) and `moment` (about the origin) act on the master.
    `hertz` is Hertz's contact at this force and these `curvatures`. `round_off` is the precision
    of the coordinates over the depth of the indentation. A contact `on_edge` is too short for a
    peak to be read beside its singular edge. One that is `rounded` reaches onto a rounding.
    `line_load` is that of the peak's plane, where a straight 3D contact is nearly a plane one.
    """

    patch: Patch
    nodes: int
    plane: int
    patches: list[Patch | None]
    crest: Crest
    centres: tuple[Floats, Floats]
    normal: Floats
    curvatures: tuple[float, float]
    force: float
    drag: float
    moment: float
    hertz: LineContact | None
    round_off: float
    singular_edge: bool
    on_edge: bool
    at_end: bool
    zone: ContactZone
    fits: bool
    rounded: bool = False
    line_load: float | None = None


def measure_contact(model: Discretisation, state: ContactState, index: int) -> Measurement | None:
    """Return None for a contact that is open."""
    scene, contact = model.scene, model.scene.contacts[index]
    tractions, (slave, master) = state.interfaces[index], model.interfaces[index].surfaces
    patches = _patches(slave.arc, model.touched_z(contact), tractions, scene.modulus(contact))
    if contact.wear and patches[0]:
        patches = [worn_patch(patches[0], slave.arc, tractions.pressure[:, 0])]
    if start := None if contact.wear else RoundingStart.of(model, state, index):
        patches = [
            with_spike(patch, slave.arc, pressure, start.place, start.sense)
            if patch and patch.nodes >= FEWEST_NODES and start.crosses(patch)
            else patch
            for patch, pressure in zip(patches, tractions.pressure.T, strict=True)
        ]
    loaded = {plane: patch for plane, patch in enumerate(patches) if patch}
    if not loaded:
        return None
    z, faces = model.touched_z(contact), scene.overlap(contact)
    sharp = _bearing_edges(scene, contact, tractions)
    crest = _crest(scene, contact, z, patches, sharp)
    plane = crest.plane
    patch = replace(loaded[plane], peak=crest.peak)

    placements = [state.placements[solid] for solid in contact.solids]
    centre, slope = (value[0] for value in slave.at(slave.parameter(np.array([patch.centroid]))))
    tangent = replace(placements[0], origin=(0.0, 0.0)).to_world(slope / np.hypot(*slope))
    normal = np.array([tangent[1], -tangent[0]])
    world = placements[0].to_world(centre) + tractions.drifts[0] - tractions.drifts[1]
    on_master = master.project(placements[1].to_body(world)[None])[0]
    centres = centre, master.at(on_master)[0][0]
    master_arc = float(np.interp(2 * on_master[0], np.arange(len(master.arc)), master.arc))
    curvatures = (
        slave.curvature(patch.centroid, patch.half_width / 2),
        master.curvature(master_arc, patch.half_width / 2),
    )
    force = model.copies * float(tractions.force @ normal)
    hertz, spike = None, None
    line_load = float(np.trapezoid(tractions.pressure[:, plane], slave.arc))
    if start and start.crosses(patch) and patch.nodes >= FEWEST_NODES:
        spike = start.spike(patch, line_load)
    if sum(curvatures) > 0 and force > 0 and spike is None and not contact.wear:
        hertz = line_contact(force / (faces[1] - faces[0]), sum(curvatures), scene.modulus(contact))

    old = model.layout.zones[index]
    reach = max(max(p.stop - patch.centroid, patch.centroid - p.start) for p in loaded.values())
    at_end = _touches_end(tractions)
    zone = replace(old, centres=centres, half_width=reach, drifts=tractions.drifts, spike=spike)
    if at_end and old.search < 100:
        zone = replace(zone, half_width=max(reach, old.half_width), search=2 * old.search)
    elif patch.nodes < FEWEST_NODES:
        zone = replace(zone, half_width=min(reach / 2, hertz.half_width if hertz else np.inf))
    planes = model.copies * len(loaded) - (scene.mirrored and 0 in loaded)
    if len(z) > 1:
        inner = np.abs(off_edge(scene, contact)) if scene.mirrored else off_edge(scene, contact)
        beside = np.max(np.interp(inner, z, crest.profile) * sharp)
        span = _span(z, list(loaded), faces, old.span, mirrored=scene.mirrored)
        zone = replace(zone, span=span, edge_peak=bool(beside > _NEAR_PEAK * crest.peak))
    shift = max(np.hypot(*(centres[side] - old.centres[side])) for side in (0, 1))
    fits = (
        not at_end
        and patch.nodes >= FEWEST_NODES
        and reach >= _NARROWEST * old.half_width
        and shift + reach <= MARGIN * old.half_width + contact.travel
        and suits(old.spike, spike)
        and (len(z) == 1 or _fits_along(model, contact, zone, old, planes))
    )
    straight = len(z) > 1 and contact.shaping.straight and zone.span == faces and not any(sharp)
    facing = int(np.count_nonzero(np.abs(master.arc - master_arc) < patch.half_width))
    unlike = len(z) == 1 and patch.nodes > _UNLIKE * facing >= _UNLIKE * FEWEST_NODES
    return Measurement(
        patch,
        facing if unlike else patch.nodes,
        plane,
        patches,
        crest,
        centres,
        normal,
        curvatures,
        force,
        model.copies * float(tractions.force @ tangent),
        model.copies * tractions.moment,
        hertz,
        np.spacing(np.abs([*centres, world]).max()) / (patch.peak * reach / scene.modulus(contact)),
        any(sharp),
        any(sharp) and WIDEST_STRIP * (zone.span[1] - zone.span[0]) < EDGE_STRIP * np.ptp(faces),
        at_end,
        zone,
        fits,
        start.overrun(patch) > 0 if start else _past_start(contact, curvatures),
        line_load if straight and _slender(slave.arc, z, tractions) else None,
    )


def _past_start(contact: Contact, curvatures: tuple[float, float]) -> bool:
    """Tell whether a contact that is far from the start of its rounding lies on that."""
    return bool(contact.rounding and curvatures[contact.rounding[0]] > contact.rounding[1].jump / 2)


def found_layout(
    model: Discretisation, state: ContactState, measurements: list[Measurement | None]
) -> Layout:
    """Return the layout that a solution calls for."""
    zones = tuple(
        measured.zone if measured else old
        for measured, old in zip(measurements, model.layout.zones, strict=True)
    )
    return Layout(state.placements, zones, model.layout.travel + state.travel)


def _slender(arc: Floats, z: Floats, tractions: Tractions) -> bool:
    across, along = (tractions.pressure.any(axis=axis) for axis in (1, 0))
    return bool(len(z) == 1 or not along.any() or np.ptp(z[along]) >= 2 * np.ptp(arc[across]))


def _patches(arc: Floats, z: Floats, tractions: Tractions, modulus: float) -> list[Patch | None]:
    """Measure each z plane. Its gap follows the plane theory only if the contact is slender."""
    if not _slender(arc, z, tractions):
        return [measure_patch(arc, pressure) for pressure in tractions.pressure.T]
    planes = zip(tractions.pressure.T, tractions.gap.T, strict=True)
    return [measure_patch(arc, pressure, gap * modulus / 2) for pressure, gap in planes]


def _bearing_edges(scene: Scene, contact: Contact, tractions: Tractions) -> tuple[bool, bool]:
    """Tell for each face whether a sharp edge bears on a wider part there."""
    if scene.dimension == 2:
        return False, False
    faces, inner = scene.overlap(contact), off_edge(scene, contact)
    lower, upper = (
        inner[end] != faces[end]
        and bool(tractions.pressure[:, -1 if scene.mirrored else end].any())
        for end in (0, -1)
    )
    return lower, upper


def _crest(
    scene: Scene, contact: Contact, z: Floats, patches: list[Patch | None], sharp: tuple[bool, bool]
) -> Crest:
    """Find the peak along z, leaving out the strips next to the `sharp` edges."""
    peaks = np.array([patch.peak if patch else 0.0 for patch in patches])
    if len(z) == 1:
        return Crest(float(peaks[0]), 0, 0.0, peaks)
    faces, inner = scene.overlap(contact), off_edge(scene, contact)
    slack = 1e-9 * (faces[1] - faces[0])
    low, high = (inner[end] if sharp[end] else faces[end] for end in (0, 1))
    counted = (low - slack <= z) & (z <= high + slack) & (peaks > 0)
    if not counted.any():
        counted = peaks > 0
    # A plane with few nodes has no trustworthy peak, and pressure is not smooth at a face.
    smooth = np.array([bool(patch and patch.nodes >= FEWEST_NODES) for patch in patches])
    smooth &= (faces[0] + slack < z) & (z < faces[1] - slack)
    if not scene.mirrored:
        return measure_crest(z, peaks, smooth, counted)
    twins = np.abs(np.arange(1 - len(z), len(z)))
    crest = measure_crest(np.append(-z[:0:-1], z), peaks[twins], smooth[twins], counted[twins])
    return replace(crest, plane=int(twins[crest.plane]), profile=crest.profile[len(z) - 1 :])


def _touches_end(tractions: Tractions) -> bool:
    """Tell whether pressure reaches the last node that has the other surface under it."""
    loaded = tractions.pressure.any(axis=1)
    beyond = np.pad(~tractions.covered, 1, constant_values=True)
    return bool(np.any(loaded & (beyond[:-2] | beyond[2:])))


def _span(
    z: Floats,
    loaded: list[int],
    faces: tuple[float, float],
    guess: tuple[float, float],
    *,
    mirrored: bool,
) -> tuple[float, float]:
    """Return the range of z that encloses the contact.

    Each end lies between a loaded node and the next. The `guess` stands if it lies there too.
    """

    def end(inner: int, outer: int, guessed: float) -> float:
        return guessed if (guessed - z[inner]) * (z[outer] - guessed) >= 0 else float(z[outer])

    first, last = loaded[0], loaded[-1]
    start = end(first, first - 1, guess[0]) if first > 1 else faces[0]
    stop = end(last, last + 1, guess[1]) if last < len(z) - 2 else faces[1]
    return -stop if mirrored else start, stop


def _fits_along(
    model: Discretisation, contact: Contact, found: ContactZone, meshed: ContactZone, planes: int
) -> bool:
    """Tell whether a contact on so many `planes` lies in its thin layers, and fills them."""
    scene, slack = model.scene, SPAN_SLACK * (meshed.span[1] - meshed.span[0])
    if np.abs(np.subtract(found.span, meshed.span)).max() > slack:
        return False
    if found.edge_peak and not meshed.edge_peak:
        return False
    if found.span == meshed.span == scene.overlap(contact):
        return True
    shorter, longer = sorted(relief_bend(scene, contact, zone) for zone in (found, meshed))
    filled = planes >= _FEWEST_PLANES * model.fineness.per_half_width
    return filled and longer <= _BEND_SLACK * shorter
