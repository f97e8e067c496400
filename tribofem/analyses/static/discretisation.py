"""A scene on one set of meshes: its condensed bodies, ready to solve."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from operator import attrgetter

import numpy as np

from analytic.arrays import Floats
from fem.contact.interface import Guess, Interface
from fem.contact.rigid import Freedom, Placement
from fem.contact.solver import ContactState, solve_contact
from fem.elasticity.body import Body
from fem.elasticity.operators import Elastic
from fem.space.cross_section import CrossSection
from fem.space.layers import Layers
from fem.space.surface import Surface
from meshes.arc_length import arc_length
from meshes.builder import Fineness
from tribofem.analyses.static.cache import PLANE_PARTS, SPATIAL_PARTS
from tribofem.analyses.static.layout import ContactZone, Layout, layer_boundaries, plan_mesh
from tribofem.analyses.static.scene import Contact, Scene
from tribofem.analyses.static.sharing import SharedMesh, kept_mesh, shared_mesh, with_bands
from tribofem.analyses.static.worn_gap import WornGap

Heating = Callable[[str, CrossSection, Layers], Floats]
"""Returns the nodal temperature rise of the solid of that name, on the given mesh."""
_FACTOR_BYTES = 560
"""About what a 3D factor keeps, for each section node and pair of z nodes."""
_WITH_COARSER = 1.4
"""An estimate also needs the next coarser factor. The two take so many times the finer's room."""


@dataclass(frozen=True)
class _Meshed:
    """A solid's mesh. With `sharing`, it is the `shared` section of this `key`, turned."""

    section: CrossSection
    sharing: SharedMesh | None = None
    shared: CrossSection | None = None
    key: Hashable = None


def discretise(
    scene: Scene, layout: Layout, fineness: Fineness, index: int
) -> tuple[CrossSection, Layers]:
    layout = _for_meshing(scene, layout, fineness)
    return _mesh(scene, layout, fineness, index).section, _layers(scene, layout, fineness, index)


def _for_meshing(scene: Scene, layout: Layout, fineness: Fineness) -> Layout:
    zones = tuple(zone.for_meshing(fineness) for zone in layout.zones)
    return with_bands(scene, replace(layout, zones=zones))


def _mesh(scene: Scene, layout: Layout, fineness: Fineness, index: int) -> _Meshed:
    if sharing := shared_mesh(scene, layout, fineness, index):
        key = sharing.plan, scene.dimension
        shared = PLANE_PARTS.get(key, lambda: CrossSection(sharing.mesh()), attrgetter("nbytes"))
        if scene.dimension == 2 or _can_keep(shared, _layers(scene, layout, fineness, index)):
            section = shared.turned(sharing.centre, sharing.angle, sharing.scale)
            return _Meshed(section, sharing, shared, key)
    return _Meshed(CrossSection(kept_mesh(plan_mesh(scene, layout, fineness, index))))


def _can_keep(section: CrossSection, layers: Layers) -> bool:
    """A 3D factor that is too large to keep would be made for each solve, at a band's size."""
    return _WITH_COARSER * _room(section, layers) <= SPATIAL_PARTS.most_bytes


def _room(section: CrossSection, layers: Layers) -> int:
    return _FACTOR_BYTES * section.size * len(layers.z) ** 2


def _layers(scene: Scene, layout: Layout, fineness: Fineness, index: int) -> Layers:
    if scene.dimension == 3:
        return Layers.between(layer_boundaries(scene, layout, fineness, index))
    low, high = scene.overlap(
        next(contact for contact in scene.contacts if index in contact.solids)
    )
    return Layers.plane(scene.solids[index].plane_width or high - low)


class Discretisation:
    """Its `layout` is the one meshed for, which may differ slightly from the one given."""

    def __init__(
        self, scene: Scene, layout: Layout, fineness: Fineness, heating: Heating | None = None
    ) -> None:
        layout = _for_meshing(scene, layout, fineness)
        self.scene, self.layout, self.fineness = scene, layout, fineness
        self._meshes = [_mesh(scene, layout, fineness, i) for i in range(len(scene.solids))]
        self._layers = [_layers(scene, layout, fineness, i) for i in range(len(scene.solids))]
        self.interfaces = [
            self._interface(*both) for both in zip(scene.contacts, layout.zones, strict=True)
        ]
        self._heating = heating

    @cached_property
    def bodies(self) -> list[Body]:
        return [self._body(index, self._heating) for index in range(len(self.scene.solids))]

    def factor_shared(self) -> None:
        """Put the factors that other positions may share into the cache."""
        for index, meshed in enumerate(self._meshes):
            if meshed.sharing:
                self._body(index, None)

    @property
    def copies(self) -> int:
        """How many times the model fits into the real parts."""
        return 2 if self.scene.mirrored else 1

    def solve(self) -> ContactState:
        """Solve from the layout's placements and zones."""
        guesses = []
        for contact, zone, interface in zip(
            self.scene.contacts, self.layout.zones, self.interfaces, strict=True
        ):
            offsets = np.hypot(*(interface.surfaces[0].points - zone.centres[0]).T)
            z = self.touched_z(contact)
            inside = (zone.span[0] <= z) & (z <= zone.span[1]) | (len(z) == 1)
            # To start with wide gaps shut would pull the loaded contacts open.
            inside &= contact.force > 0 or not any(own.force for own in self.scene.contacts)
            guesses.append(Guess(np.outer(offsets < zone.half_width, inside), zone.drifts))
        freedoms = self._shares(
            [
                replace(freedom, load=freedom.load - freedom.stiffness * travel)
                for freedom, travel in zip(self.scene.freedoms, self.layout.travel, strict=True)
            ]
        )
        return solve_contact(
            self.bodies, self.layout.placements, self.interfaces, freedoms, guesses
        )

    def step(
        self, previous: ContactState, placements: Sequence[Placement], freedoms: Sequence[Freedom]
    ) -> ContactState:
        """Solve the next step of a history in which the solids have been moved or reloaded."""
        return solve_contact(
            self.bodies,
            placements,
            self.interfaces,
            self._shares(freedoms),
            previous.interfaces,
            previous.contraction,
        )

    def touched_z(self, contact: Contact) -> Floats:
        return self._layers[contact.solids[0]].z[self._touched(contact, contact.solids[0])]

    def _touched(self, contact: Contact, index: int) -> slice:
        z, (low, high) = self._layers[index].z, self.scene.overlap(contact)
        if len(z) == 1:
            return slice(None)
        slack = 1e-9 * (high - low)
        return slice(np.searchsorted(z, low - slack), np.searchsorted(z, high + slack))

    def _shares(self, freedoms: Sequence[Freedom]) -> list[Freedom]:
        return [
            replace(own, load=own.load / self.copies, stiffness=own.stiffness / self.copies)
            for own in freedoms
        ]

    def _interface(self, contact: Contact, zone: ContactZone) -> Interface:
        slave, master = (
            _touchable(self._meshes[index].section, contact, zone, side, zone.half_width)
            for side, index in enumerate(contact.solids)
        )
        clearance, (low, high) = np.zeros(1), self.scene.overlap(contact)
        if self.scene.dimension == 3:
            clearance = contact.shaping.clearance(self.touched_z(contact), (low, high))
        friction = contact.friction, contact.sliding
        wear = None
        if contact.wear:
            sides = zip(contact.solids, contact.surfaces, strict=True)
            lines = tuple(arc_length(self.scene.solids[i].outline, name) for i, name in sides)
            arcs = lines[0].unwrapped(slave.points), lines[1].unwrapped(master.points)
            wear = WornGap(lines, contact.wear.scars, arcs)
        return Interface(contact.solids, (slave, master), *friction, clearance, high - low, wear)

    def _body(self, index: int, heating: Heating | None) -> Body:
        solid, meshed, layers = self.scene.solids[index], self._meshes[index], self._layers[index]
        sides = [
            (number, contact.solids.index(index))
            for number, contact in enumerate(self.scene.contacts)
            if index in contact.solids
        ]
        surfaces = [self.interfaces[number].surfaces[side] for number, side in sides]
        number, side = sides[0]
        contact, support, material = self.scene.contacts[number], solid.support, solid.material
        if self.scene.mirrored:
            support = replace(support, guided=(0, *support.guided), give=2 * support.give)
        elastic = Elastic(
            material.youngs_modulus, material.poisson_ratio, material.expansion or 0.0
        )
        touched_z = self._touched(contact, index)
        if meshed.sharing and meshed.shared:
            zone = self.layout.zones[number]
            widest = _touchable(meshed.section, contact, zone, side, meshed.sharing.widest)
            nodes = np.union1d(widest.nodes, surfaces[0].nodes)
            make = partial(
                Body, meshed.shared, layers, elastic, support, [widest, *surfaces], touched_z
            )
            along = layers.z.tobytes(), layers.lengths.tobytes(), touched_z.start, touched_z.stop
            key = meshed.key, along, elastic, support, nodes.tobytes()
            cache = PLANE_PARTS if layers.dimension == 2 else SPATIAL_PARTS
            body = cache.get(key, make, attrgetter("nbytes"), _room(meshed.shared, layers))
            body = body.turned(meshed.section, meshed.sharing.angle)
        else:
            body = Body(meshed.section, layers, elastic, support, surfaces, touched_z)
        return body.heated(partial(heating, solid.name, body.section, layers)) if heating else body


def _touchable(
    section: CrossSection, contact: Contact, zone: ContactZone, side: int, half_width: float
) -> Surface:
    # The master reaches further, so that it lies under all of the slave.
    reach = (zone.search + 0.3 * side) * half_width + contact.travel
    reach = max(reach, (1 + 0.3 * side) * contact.wear.room) if contact.wear else reach
    return section.surface(contact.surfaces[side]).around(zone.centres[side], reach)
