"""Meshes that many solves can share, each with its factor.

A round solid has one for all positions, turned to face its contact. So has a plane solid on which
the contact rests, for all loads and sizes. Such a mesh serves a band of half-widths: it is as fine
as the narrowest needs, as far as the widest reaches. No earlier solve bears on the bands.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import meshio

from analytic.curves import Arc, Point
from meshes.builder import Fineness, FineZone
from meshes.plan import MeshPlan
from meshes.sizing import Refinement
from meshes.stretch import Stretch
from tribofem.analyses.static.cache import MESHES
from tribofem.analyses.static.layout import MARGIN, Layout, plan_mesh
from tribofem.analyses.static.scene import Contact, Scene, Solid

_BAND = {2: 1.12, 3: 1.67}
"""The widest over the narrowest half-width of a band. A 3D factor is dear, so it serves more."""
_BELOW = 0.95
"""A band starts at this share of the half-width that sizes its mesh."""
_SLACK = 1.05
"""A contact stays in its band until it leaves by this factor, so that all levels share the band."""
_PITCH = 0.1
"""A resting contact's place is rounded to this share of its half-width."""
_NEARLY = 2.0
"""A refinement is left out if it would shrink no element by more than this, as in an old wake."""
_WIDEST = 1.16
"""The top band ends at this multiple of a contact's `layer_scale`, to allow for its edges in 3D."""


@dataclass(frozen=True)
class SharedMesh:
    """A `plan` for contacts up to the half-width `widest`, to turn and `scale` about `centre`.

    A round solid has its `circles`, by their names.
    """

    plan: MeshPlan
    widest: float
    centre: Point = (0.0, 0.0)
    angle: float = 0.0
    scale: float = 1.0
    circles: Mapping[str, Arc] | None = None

    def mesh(self) -> meshio.Mesh:
        """A round solid's bands of about one size are all stretched from one mesh."""
        if self.circles is None:
            return self.plan.mesh()
        (zone,), rim = self.plan.zones, self.circles[self.plan.zones[0].surface]
        size = rim.radius * 2.0 ** round(math.log2(zone.half_width / rim.radius))
        reach = size * round(zone.reach / zone.half_width, 9)
        plan = replace(self.plan, zones=(replace(zone, half_width=size, reach=reach),))
        walls = (abs(math.log(own.radius / rim.radius)) or 1 for own in self.circles.values())
        stretch = Stretch(rim, plan.zones[0], zone.half_width / size, min(walls))
        return (stretch.gentle and stretch.of(kept_mesh(plan))) or self.plan.mesh()


def kept_mesh(plan: MeshPlan) -> meshio.Mesh:
    return MESHES.get(plan, plan.mesh, _mesh_bytes)


def _mesh_bytes(mesh: meshio.Mesh) -> int:
    return int(mesh.points.nbytes + sum(block.data.nbytes for block in mesh.cells))


def with_bands(scene: Scene, layout: Layout) -> Layout:
    """Give a band to each contact that may share a mesh."""
    zones, ratio = list(layout.zones), _BAND[scene.dimension]
    for number, (contact, zone) in enumerate(zip(scene.contacts, layout.zones, strict=True)):
        if shared := [index for index in contact.solids if _may_share(scene, contact, index)]:
            top = _WIDEST * (contact.layer_scale or scene.solids[shared[0]].outline.extent) / _BELOW
            band = zone.band or top * ratio**-1
            if not 1 / _SLACK <= zone.half_width / (_BELOW * band) <= ratio * _SLACK:
                band = top * ratio ** math.floor(math.log(zone.half_width / (_BELOW * top), ratio))
            zones[number] = replace(zone, band=band)
    return replace(layout, zones=tuple(zones))


def shared_mesh(scene: Scene, layout: Layout, fineness: Fineness, index: int) -> SharedMesh | None:
    """Return None if the solid needs a mesh of its own. The layout must have its bands."""
    number = next(n for n, contact in enumerate(scene.contacts) if index in contact.solids)
    contact, band = scene.contacts[number], layout.zones[number].band
    if not _may_share(scene, contact, index):
        return None
    plan, widest = plan_mesh(scene, layout, fineness, index), band * _BAND[scene.dimension]
    (own,) = plan.zones
    if plan.skins or not all(_met(line, own, fineness) for line in plan.refinements):
        return None

    def plan_at(x: float, y: float) -> MeshPlan:
        zone = replace(own, centre=(x, y), half_width=band, reach=MARGIN * widest)
        return MeshPlan(plan.outline, (zone,), fineness)

    circles = _circles(scene.solids[index])
    if (rim := circles.get(own.surface)) is None:
        pitch = _PITCH * band
        return _of_unit_size(plan_at(*(pitch * round(x / pitch) for x in own.centre)), widest)
    (x, y), facing = rim.centre, (rim.start + rim.stop) / 2
    plan = plan_at(x + rim.radius * math.cos(facing), y + rim.radius * math.sin(facing))
    angle = math.atan2(own.centre[1] - y, own.centre[0] - x) - facing
    # Beside a 3D factor, meshing costs nothing.
    return SharedMesh(
        plan, widest, rim.centre, angle, 1.0, circles if scene.dimension == 2 else None
    )


def _of_unit_size(plan: MeshPlan, widest: float) -> SharedMesh:
    """Give similar solids one plan. Rounding hides the last digits, in which they would differ."""
    scale, (zone,) = plan.outline.extent, plan.zones

    def length(value: float) -> float:
        return float(f"{value / scale:.13g}")

    if (outline := plan.outline.resized(length)) is None:
        return SharedMesh(plan, widest)
    x, y, half_width, reach = map(length, (*zone.centre, zone.half_width, zone.reach))
    zones = (replace(zone, centre=(x, y), half_width=half_width, reach=reach),)
    return SharedMesh(MeshPlan(outline, zones, plan.fineness), widest, scale=scale)


def _may_share(scene: Scene, contact: Contact, index: int) -> bool:
    if contact.travel or contact.rounding or contact.wear or scene.solids[index].notches:
        return False
    if sum(index in other.solids for other in scene.contacts) > 1:
        return False
    if scene.close_fit(contact):  # Its band could wrap round.
        return False
    round_ = bool(_circles(scene.solids[index]))
    if scene.dimension == 2:
        return round_ or contact.resting[contact.solids.index(index)]
    # The layers must not change with the position either.
    return round_ and bool(contact.layer_scale) and contact.shaping.straight


def _circles(solid: Solid) -> dict[str, Arc]:
    """Return a solid's surfaces by name if all are whole circles about one centre, or else none."""
    edges = [edge for loop in solid.outline.loops for edge in loop]
    circles = {
        edge.name: edge.curve
        for edge in edges
        if isinstance(edge.curve, Arc)
        and math.isclose(abs(edge.curve.stop - edge.curve.start), 2 * math.pi)
    }
    concentric = len({circle.centre for circle in circles.values()}) == 1
    return (
        circles if len(circles) == len(edges) and concentric and not solid.support.rollers else {}
    )


def _met(line: Refinement, zone: FineZone, fineness: Fineness) -> bool:
    """Tell whether a zone's own elements are already nearly as small as a refinement asks."""
    farthest = max(math.dist(end, zone.centre) for end in (line.start, line.stop)) + line.radius
    size = zone.half_width / fineness.per_half_width + fineness.growth * farthest
    return size <= _NEARLY * line.size
