"""Mortar integrals between two surfaces whose meshes need not match.

Pressure p and traction τ are piecewise linear on the slave's corner and mid-side nodes, with
hats ψⱼ. With n the slave's outward normal and t its tangent, the weighted gap is

    gⱼ = ∫ ψⱼ n · (x_master − x_slave) ds,

and the master feels p n + τ t, the slave the opposite. One matrix therefore takes nodal positions
to gaps, and its transpose takes pressures to nodal forces that balance exactly.
"""

from dataclasses import dataclass

import numpy as np

from analytic.arrays import Bools, Floats, Ints, Points, as_pairs
from fem.space.surface import GAUSS_POINTS, GAUSS_WEIGHTS, Surface

_LEAST_FACING = 0.3  # Cosine between the normals below which two surfaces cannot touch.


@dataclass(frozen=True)
class Integrals:
    """∫ ψⱼ Nᵢ v ds of a vector v, for each hat j and the few nodes i of one surface under it.

    The nodes' `places` in that surface and the `values` have the shape (hats, band).
    """

    places: Ints
    values: Points

    def weigh(self, vectors: Points) -> Floats:
        """Return each hat's weighted component of vectors at the surface's nodes."""
        return np.asarray(np.vecdot(self.values, vectors[self.places]).real)

    def forces(self, loads: Floats, nodes: int) -> Points:
        """Return the forces on the surface's nodes from each hat's load."""
        return _summed(self.places, loads[:, None] * self.values, nodes)

    def clockwise(self) -> "Integrals":
        return Integrals(self.places, -1j * self.values)


@dataclass(frozen=True)
class Mortar:
    """The integrals of one interface; each pair is (slave, master).

    `opening` is the rate at which a rigid motion of that surface opens the gap, which follows the
    surface's own normal.
    """

    normal: tuple[Integrals, Integrals]
    tangent: tuple[Integrals, Integrals]
    opening: tuple[Integrals, Integrals]
    lengths: Floats
    covered: Bools
    hats: Ints
    weights: Floats
    places: tuple[Floats, Floats]
    """Each Gauss point's two hats, its weights in them, and its parameter on each surface."""

    def weigh(self, values: Floats) -> Floats:
        """Return ∫ ψⱼ f ds from the values of f at the Gauss points."""
        weighted = (self.weights * values).ravel()
        return np.bincount(self.hats.ravel(), weighted, len(self.lengths)).astype(float)


def mortar(slave: Surface, master: Surface) -> Mortar:
    """Integrate exactly, on segments cut at the slave's nodes and the master's corners."""
    count = len(slave.nodes)
    cuts = np.union1d(np.arange(count) / 2, slave.project(master.points[::2])[0])
    spans = np.diff(cuts)[:, None]
    s = (cuts[:-1, None] + spans * GAUSS_POINTS).ravel()
    points, slope = slave.trace(s)
    speed = np.abs(slope)
    tangent = slope / speed
    ds = (spans * GAUSS_WEIGHTS).ravel() * speed

    s_master, miss = master.project(as_pairs(points), as_pairs(tangent))
    master_slope = master.trace(s_master)[1]
    facing = -(master_slope * tangent.conj()).real
    meets = (np.abs(miss) < 1e-3) & (facing > _LEAST_FACING * np.abs(master_slope))
    hats = np.minimum((2 * s).astype(np.int64), count - 2) + np.arange(2)[:, None]
    weights = (1 - np.abs(2 * s - hats)) * ds
    lengths = np.bincount(hats.ravel(), weights.ravel(), count).astype(float)
    hats, weights, tangent = hats.compress(meets, 1), weights.compress(meets, 1), tangent[meets]

    def integrals(surface: Surface, at: Floats, *vectors: Points) -> list[Integrals]:
        places, shapes = (np.ascontiguousarray(own.T)[:, None] for own in surface.shapes(at[meets]))
        first = np.full(count, len(surface.nodes))
        for own in hats:
            np.minimum.at(first, own, places[0, 0])
        offsets = places - first[hats]
        band = int(offsets.max(initial=0)) + 1
        slots, products = band * hats + offsets, weights * shapes
        nodes = np.minimum(first[:, None] + np.arange(band), len(surface.nodes) - 1)
        sums = (_summed(slots, products * vector, nodes.size) for vector in vectors)
        return [Integrals(nodes, values.reshape(nodes.shape)) for values in sums]

    (own,) = integrals(slave, s, -tangent)
    other, following = integrals(master, s_master, tangent, -master_slope[meets] / facing[meets])
    normal = own.clockwise(), other.clockwise()
    covered = np.bincount(hats.ravel(), weights.ravel(), count) > 0.999 * lengths
    kinds, places = (
        (normal, (own, other), (normal[0], following.clockwise())),
        (s[meets], s_master[meets]),
    )
    return Mortar(*kinds, lengths, covered, hats, weights, places)


def _summed(slots: Ints, values: Points, size: int) -> Points:
    sums = np.zeros(size, dtype=np.complex128)
    np.add.at(sums, slots.ravel(), values.ravel())
    return sums
