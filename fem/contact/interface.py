"""One contact interface: its description, its state and its mortar operators."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from analytic.arrays import Bools, Floats, Points, as_pairs, as_points
from fem.contact.active_set import NodeStates
from fem.contact.mortar import Mortar, mortar
from fem.contact.rigid import Freedom, Placement
from fem.elasticity.body import Body
from fem.space.surface import Surface


@dataclass(frozen=True)
class Interface:
    """Two bodies' surfaces, the slave first.

    With `sliding` = ±1 the slave slides with or against its own anticlockwise tangent, and
    τ = ±μ p. With 0, points stick or slip by Coulomb's law, counted from the previous state.
    `clearance` is a further gap at each touched z node, such as a crown. Plane bodies touch over
    `width`. A wider one takes the same line load over its own width, so it yields as it should
    under the contact, and somewhat too much as a whole. `wear` gives what the gap has gained,
    from the two surfaces as they lie and their facing parameters.
    """

    bodies: tuple[int, int]
    surfaces: tuple[Surface, Surface]
    friction: float = 0.0
    sliding: float = 0.0
    clearance: Floats = field(default_factory=lambda: np.zeros(1))
    width: float | None = None
    wear: Callable[[tuple[Surface, Surface], tuple[Floats, Floats]], Floats] | None = None


@dataclass(frozen=True)
class Tractions:
    """The state of one interface. Arrays have the shape (slave nodes, touched z nodes).

    `gap` is the distance between the deformed surfaces, and `slip` the slave's slip along its
    tangent since the previous state, touching or not. Both are 0 where the master is absent.
    `force` and `moment` (about the origin) act on the master. `positions` are both surfaces'
    deformed nodes. Only the slave nodes that are `covered` by the master can touch.
    """

    pressure: Floats
    shear: Floats
    gap: Floats
    slip: Floats
    areas: Floats
    covered: Bools
    states: NodeStates
    force: Floats
    moment: float
    positions: tuple[Floats, Floats]
    drifts: tuple[Floats, Floats]


@dataclass(frozen=True)
class Guess:
    """The nodes thought to touch, and each side's mean elastic displacement under them."""

    touching: Bools
    drifts: tuple[Floats, Floats] = field(default_factory=lambda: (np.zeros(2), np.zeros(2)))


class Operator:
    """Takes a body's touched unknowns to weighted gaps and slips, as `planar` ⊗ `axial`."""

    def __init__(self, planar: sparse.csr_array, axial: Floats, spread: float) -> None:
        self._planar, self._axial = planar, axial
        self.spread = spread
        """The forces are the transpose times this: a plane body's width over the contact's."""

    def __matmul__(self, values: Floats) -> Floats:
        rows, columns = self._planar.shape
        product = self._planar @ values.reshape(columns, -1)
        if self._axial.size == 1:
            product *= self._axial.item()
        else:
            product = self._axial @ product.reshape(rows, self._axial.shape[1], -1)
        return np.asarray(product).reshape(-1, *values.shape[1:])


class Pairing:
    """One interface through the passes: its mortar integrals and its nodes' states."""

    mortar: Mortar

    def __init__(
        self,
        bodies: Sequence[Body],
        placements: Sequence[Placement],
        interface: Interface,
        start: Guess | Tractions,
    ) -> None:
        self.interface = interface
        self.bodies = [bodies[index] for index in interface.bodies]
        self.axial = [
            body.layers.hat_loads(body.layers.z[body.touched_z], interface.width)[:, body.touched_z]
            for body in self.bodies
        ]
        self.places = [
            np.searchsorted(body.touched_nodes, surface.nodes)
            for body, surface in zip(self.bodies, interface.surfaces, strict=True)
        ]
        self.shape = (len(interface.surfaces[0].nodes), len(self.axial[0]))
        self.size = self.shape[0] * self.shape[1]
        self.widths = self.axial[0].sum(axis=1)
        clearance = np.broadcast_to(interface.clearance, self.shape[1])
        self._clearance = self.axial[0] @ clearance
        self.drifts = [complex(*drift) for drift in start.drifts]
        slip = np.full(self.size, float(interface.sliding))
        if isinstance(start, Guess):
            self.states = NodeStates(start.touching.ravel(), slip)
            self.before = self._place(placements)
        else:
            slip = slip if interface.sliding else start.states.slip
            self.states = NodeStates(start.states.touching, slip)
            self.before = [as_points(side) for side in start.positions]

    def _place(self, placements: Sequence[Placement]) -> list[Points]:
        placed = (placements[index] for index in self.interface.bodies)
        return [
            as_points(surface.points) * np.exp(1j * own.angle) + complex(*own.origin)
            for own, surface in zip(placed, self.interface.surfaces, strict=True)
        ]

    def project(self, placements: Sequence[Placement]) -> None:
        self.angles = [placements[index].angle for index in self.interface.bodies]
        self.points = self._place(placements)
        # Measuring from the contact keeps round-off out of the gaps of tiny contacts.
        self.origin = self.points[0][self.shape[0] // 2]
        slave, master = (
            surface.moved(as_pairs(points - self.origin + drift))
            for surface, points, drift in zip(
                self.interface.surfaces, self.points, self.drifts, strict=True
            )
        )
        self.mortar, wear = mortar(slave, master), self.interface.wear
        self._worn = self.mortar.weigh(wear((slave, master), self.mortar.places)) if wear else 0.0
        self.areas = np.outer(self.mortar.lengths, self.widths).ravel()

    def operator(self, side: int, kinds: int) -> Operator:
        """Return the map from one side's body to the gaps, and with two `kinds` the slips too."""
        own = (self.mortar.normal[side], self.mortar.tangent[side])[:kinds]
        values = as_pairs(
            np.concatenate([kind.values for kind in own]) * np.exp(-1j * self.angles[side])
        )
        columns = 2 * self.places[side][own[0].places, None] + np.arange(2)
        starts = np.arange(0, values.size + 1, values[0].size)
        planar = sparse.csr_array(
            (values.ravel(), np.tile(columns.ravel(), kinds), starts),
            shape=(len(values), 2 * len(self.bodies[side].touched_nodes)),
        )
        layers = self.bodies[side].layers
        spread = float(layers.lengths[0] / self.widths[0]) if layers.dimension == 2 else 1.0
        return Operator(planar, self.axial[side], spread)

    def forces(self, side: int, tractions: Floats) -> Floats:
        """Return the forces on one side's touched unknowns, from a row of p and any row of τ."""
        body, axial = self.bodies[side], self.axial[side]
        nodal = np.zeros((len(body.touched_nodes), axial.shape[1]), dtype=np.complex128)
        for own, kind in zip(tractions, (self.mortar.normal, self.mortar.tangent), strict=False):
            places, values = self.places[side][kind[side].places], kind[side].values
            np.add.at(nodal, places, values[..., None] * (own.reshape(self.shape) @ axial)[:, None])
        return as_pairs(nodal * np.exp(-1j * self.angles[side])).swapaxes(1, 2).ravel()

    def offsets(self) -> Floats:
        """Return the weighted gaps and slips of the undeformed surfaces, in two rows."""
        planar = np.zeros((2, self.shape[0]))
        for side, points in enumerate(self.points):
            planar[0] += self.mortar.normal[side].weigh(points - self.origin)
            planar[1] += self.mortar.tangent[side].weigh(points - self.before[side])
        planar[0] += self._worn
        offsets = planar[..., None] * self.widths
        offsets[0] += self.mortar.lengths[:, None] * self._clearance
        return offsets.reshape(2, -1)

    def rigid(self, freedom: Freedom) -> Floats:
        """Return a freedom's effect on gaps and slips, and the work of p and τ on it."""
        effects, integrals = np.zeros((3, self.shape[0])), self.mortar
        for side, points in enumerate(self.points):
            if self.interface.bodies[side] in freedom.bodies:
                velocity = as_points(freedom.velocity(as_pairs(points + self.drifts[side])))
                kinds = integrals.opening, integrals.tangent, integrals.normal
                effects += [kind[side].weigh(velocity) for kind in kinds]
        return (effects[[0, 1, 2, 1], :, None] * self.widths).reshape(4, -1)

    def settle(
        self,
        values: Floats,
        states: NodeStates,
        displacements: Sequence[Floats],
        placements: Sequence[Placement],
    ) -> Tractions:
        """Take over a pass's pressure and shear, and its weighted gap and slip, as a result."""
        self.states = states
        pressure, shear, gap, slip = values.reshape(4, *self.shape)
        line_loads = np.array([pressure, shear]) @ self.widths
        drifts, positions = [], []
        for side, points in enumerate(self._place(placements)):
            index = self.interface.bodies[side]
            u = displacements[index].reshape(-1, 2, self.axial[side].shape[1])[self.places[side]]
            along_z = pressure.sum(axis=0) @ self.axial[side] if pressure.any() else self.widths
            u = as_points(u @ along_z) * np.exp(1j * placements[index].angle) / along_z.sum()
            pushes = self.mortar.normal[side].forces(line_loads[0], len(points))
            shares = np.abs(pushes)
            drifts.append(shares @ u / shares.sum() if shares.any() else self.drifts[side])
            positions.append(as_pairs(points + u))
        nodal = pushes + self.mortar.tangent[1].forces(line_loads[1], len(pushes))
        arms, self.drifts = self.points[1] + self.drifts[1], drifts
        slave, master = as_pairs(np.array(drifts))
        areas = self.areas.reshape(self.shape)
        return Tractions(
            pressure,
            shear,
            gap / areas,
            -slip / areas,
            areas,
            self.mortar.covered,
            states,
            as_pairs(nodal).sum(axis=0),
            float(np.vdot(arms, nodal).imag),
            (positions[0], positions[1]),
            (slave, master),
        )
