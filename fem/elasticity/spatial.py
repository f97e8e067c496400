"""The stiffness of a 3D prismatic body, factored as its section's mesh with a block at each node.

A node's block holds the axial shapes that matter there. Touched nodes have them all.
"""

from collections.abc import Iterator
from functools import cache, partial

import numpy as np
from scipy.linalg import qr

from analytic.arrays import Bools, Floats, Ints, as_points
from fem.elasticity.axial import AxialShapes, axial_shapes
from fem.elasticity.operators import Elastic, stiffness_terms
from fem.space.cross_section import CrossSection
from fem.space.fronts import elimination_tree
from fem.space.layers import Layers
from fem.space.multifrontal import Multifrontal

PER_CELL, PER_DISTANCE = 3.0, 6.0
"""A node keeps a shape if its wavenumber is below either: the first over the size of the node's
cells, or the second over its distance from the touched surface. Peak pressures then change by
about 0.01 %."""
_MOST_BLOCK_SIZES = 12
_RANK_SLACK = 1e-9


class SpatialFactor:
    """The masks have the shape (section nodes, 3, z nodes); `compliance` is that of the `touched`.

    Each of the rigid `modes` is stopped by pinning one unknown of a node that `may_pin`.
    """

    def __init__(
        self,
        section: CrossSection,
        layers: Layers,
        material: Elastic,
        held: Bools,
        touched: Bools,
        modes: Floats,
        may_pin: Bools,
    ) -> None:
        terms = stiffness_terms(section, layers, material)
        faces, along = np.asarray(held.all(axis=0)), np.asarray(touched.any(axis=0))
        held, touched = (mask.reshape(section.size, -1) for mask in (held & ~faces, touched))
        modes = modes.reshape(*held.shape, modes.shape[1])
        self._parts = [
            _Part(section, terms, shapes, held, touched, modes, may_pin)
            for shapes in axial_shapes(layers, faces, along)
        ]
        self.compliance: Floats = self._parts[0].compliance()
        for part in self._parts[1:]:
            self.compliance += part.compliance()

    @property
    def nbytes(self) -> int:
        return sum(part.factor.nbytes for part in self._parts)

    def solve(self, loads: Floats) -> Floats:
        """Return the displacement under each column of nodal forces."""
        return np.sum([part.solve(loads) for part in self._parts], axis=0)


class _Part:
    """The factor for one set of axial shapes.

    A touched node has two blocks: its touched unknowns, numbered after all nodes, and the others.
    Each block takes the columns of one of the `_bases`.
    """

    def __init__(
        self,
        section: CrossSection,
        terms: tuple[Floats, Floats],
        shapes: AxialShapes,
        held: Bools,
        touched: Bools,
        modes: Floats,
        may_pin: Bools,
    ) -> None:
        self._along, kept = np.asarray(touched.any(axis=0)), np.flatnonzero(touched.any(axis=1))
        loaded = shapes.nodal[self._along].any(axis=0)
        counts, kinds = np.unique(_shape_counts(section, shapes, kept), return_inverse=True)
        self._bases = [shapes.graded[:, :count] for count in counts]
        self._bases += [shapes.nodal[:, ~loaded], shapes.nodal[:, loaded]]
        kinds[kept] = len(counts)
        self._kinds = np.append(kinds, np.full(len(kept), len(counts) + 1))
        self._nodes = np.append(np.arange(section.size), kept)
        twin = np.full(section.size, -1)
        twin[kept] = section.size + np.arange(len(kept))

        sizes = np.array([basis.shape[1] for basis in self._bases])[self._kinds]
        cells = np.hstack([section.cells, twin[section.cells]]).tolist()
        root = elimination_tree(
            [[block for block in cell if block >= 0] for cell in cells],
            section.neighbours.tolist(),
            sizes.tolist(),
            twin[kept].tolist(),
        )
        rows = np.concatenate([section.rows, twin[section.rows]] * 2)
        columns = np.concatenate([section.columns] * 2 + [twin[section.columns]] * 2)
        coupled = (rows >= 0) & (columns >= 0)
        fixed = np.vstack([*self._held(held), _pins(shapes, modes, may_pin)])
        blocks = partial(self._blocks, section, *terms)
        self.factor = Multifrontal(root, sizes, (rows[coupled], columns[coupled]), blocks, fixed)

    def compliance(self) -> Floats:
        """Return this part's share in the compliance of the touched unknowns."""
        basis, own = self._bases[-1][self._along], self.factor.compliance
        del self.factor.compliance
        if basis.shape[0] == basis.shape[1]:
            return own
        count = np.count_nonzero(self._kinds == len(self._bases) - 1)
        half = basis @ own.reshape(count, basis.shape[1], count * basis.shape[1])
        size = count * len(basis)
        return (half.reshape(size * count, basis.shape[1]) @ basis.T).reshape(size, size)

    def solve(self, loads: Floats) -> Floats:
        nodal = loads.reshape(-1, len(self._along), loads.shape[1])
        groups = []
        for kind, basis in enumerate(self._bases):
            blocks = np.flatnonzero(self._kinds == kind)
            unknowns = self.factor.starts[blocks, None] + np.arange(basis.shape[1])
            groups.append((basis, self._nodes[blocks], unknowns))
        reduced = np.empty((self.factor.size, loads.shape[1]))
        for basis, nodes, unknowns in groups:
            reduced[unknowns] = basis.T @ nodal[nodes]
        reduced, u = self.factor.solve(reduced), np.zeros_like(nodal)
        for basis, nodes, unknowns in groups:
            u[nodes] += basis @ reduced[unknowns]
        return u.reshape(loads.shape)

    def _held(self, held: Bools) -> list[Ints]:
        """Return the blocks and places of the unknowns that a held surface stops."""
        found = []
        for kind, basis in enumerate(self._bases):
            blocks = np.flatnonzero((self._kinds == kind) & held[self._nodes].any(axis=1))
            rows, places = np.nonzero(held[self._nodes[blocks]] @ (basis != 0))
            found.append(np.column_stack([blocks[rows], places]))
        return found

    def _blocks(
        self, section: CrossSection, planar: Floats, axial: Floats, rows: Ints, columns: Ints
    ) -> Iterator[Floats]:
        planar = planar[section.slots(self._nodes[rows], self._nodes[columns])]
        halves = [(axial @ basis).swapaxes(1, 2) for basis in self._bases]
        sizes = [basis.shape[1] for basis in self._bases]
        # Each block is made transposed, and so lies in memory as LAPACK's fronts do.
        terms = cache(lambda a, b: (halves[b] @ self._bases[a]).reshape(len(axial), -1))
        kinds = self._kinds[rows].tolist(), self._kinds[columns].tolist()
        for own, a, b in zip(planar, *kinds, strict=True):
            yield own.dot(terms(a, b)).reshape(sizes[b], sizes[a]).T


def _shape_counts(section: CrossSection, shapes: AxialShapes, kept: Ints) -> Ints:
    """Return how many of the graded shapes each node keeps."""
    lengths = np.minimum(section.node_sizes / PER_CELL, _distances(section, kept) / PER_DISTANCE)
    needed = np.count_nonzero(np.outer(lengths, shapes.wavenumbers) <= 1, axis=1)
    # Rounding up to a few sizes lets blocks of one size be assembled together.
    offered = np.linspace(
        np.sum(shapes.wavenumbers == 0), len(shapes.wavenumbers), _MOST_BLOCK_SIZES
    )
    offered = np.round(offered).astype(np.int64)
    return offered[np.searchsorted(offered, needed)]


def _distances(section: CrossSection, kept: Ints) -> Floats:
    """Return each node's distance from the touched surface, which flat cells bring very near."""
    points, upper = as_points(section.points), section.rows <= section.columns
    sides = upper & np.isin(section.rows, kept) & np.isin(section.columns, kept)
    starts, stops = points[section.rows[sides]], points[section.columns[sides]]
    offsets, chords = points[:, None] - starts, stops - starts
    along = np.clip((offsets / np.where(chords == 0, 1, chords)).real, 0, 1)
    return np.asarray(np.abs(offsets - along * chords).min(axis=1))


def _pins(shapes: AxialShapes, modes: Floats, may_pin: Bools) -> Ints:
    """Return a node and a polynomial shape for each rigid mode among these shapes, far apart."""
    if not modes.shape[2]:
        return np.zeros((0, 2), dtype=np.int64)
    nodes, polynomials = np.flatnonzero(may_pin), shapes.graded[:, shapes.wavenumbers == 0]
    modes = modes[nodes] / np.abs(modes).max(axis=(0, 1))
    amounts = (np.linalg.pinv(polynomials) @ modes).reshape(-1, modes.shape[2])
    triangle, pivots = qr(amounts.T, mode="r", pivoting=True)
    chosen = pivots[: np.count_nonzero(np.abs(triangle.diagonal()) > _RANK_SLACK)]
    return np.column_stack([nodes[chosen // polynomials.shape[1]], chosen % polynomials.shape[1]])
