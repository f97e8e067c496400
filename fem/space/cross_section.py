"""The cross-section of a prismatic body: curved quadratic triangles and their scalar matrices."""

from __future__ import annotations

import copy
import math
from functools import cached_property
from itertools import product
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse
from skfem import Basis, ElementTriP2, MeshTri2
from skfem.quadrature import get_quadrature_tri

from analytic.arrays import Floats, Ints, numbered
from analytic.curves import Point, rotated
from fem.space.cholesky import Cholesky, Pattern
from fem.space.surface import Surface

if TYPE_CHECKING:
    import meshio

X, Y, VALUE = 0, 1, 2
_EDGE_MASS = np.array([[4, 2, -1], [2, 16, 2], [-1, 2, 4]]) / 30
_MOST_FACTORS = 16
"""More than the factors that heat, thermal strain and stress need on one section."""
_BYTES_PER_NODE = 7000
_ORDER = 4
"""The quadrature is exact for polynomials of this degree."""
_POINTS, _WEIGHTS = get_quadrature_tri(_ORDER)
_VALUES, _SLOPES = map(
    np.array, zip(*(ElementTriP2().lbasis(_POINTS, node) for node in range(6)), strict=True)
)
"""The shape functions, of shape (6, points), and their local derivatives, (6, 2, points)."""


def _summed(slots: Ints, values: Floats, size: int) -> Floats:
    """Add values up by their slot."""
    return np.bincount(slots.ravel(), values.ravel(), size).astype(np.float64, copy=False)


class CrossSection:
    """A mesh of `triangle6` cells with named `line3` surfaces, in scikit-fem's node order.

    All its matrices share one pattern, `rows` and `columns`, so they combine as plain arrays.
    """

    def __init__(self, mesh: meshio.Mesh) -> None:
        cells, lines = mesh.cells[0].data, mesh.cells[1].data
        corners, numbers = numbered(cells[:, :3].astype(np.int64))
        ahead = numbers[:, [1, 2, 0]]
        keys = np.minimum(numbers, ahead) * len(corners) + np.maximum(numbers, ahead)
        sides, middles = numbered(keys)
        self.cells: Ints = np.hstack([numbers, len(corners) + middles])
        self.size = len(corners) + len(sides)
        number = np.empty(self.size, dtype=np.int64)
        number[cells] = self.cells
        self.points: Floats = np.empty((self.size, 2))
        self.points[number] = mesh.points[:, :2]
        self.edges = {
            name: number[lines[members[1]]][:, [0, 2, 1]]
            for name, members in mesh.cell_sets.items()
        }
        """The start, middle and end of each boundary edge, by the name of its surface."""
        pairs = self.cells[:, :, None] * self.size + self.cells[:, None, :]
        self._keys, self._slots = numbered(pairs)
        self.rows, self.columns = np.divmod(self._keys, self.size)
        self.starts = np.searchsorted(self.rows, np.arange(self.size + 1))
        self._matrix = sparse.csr_array(
            (np.zeros(len(self.rows)), self.columns, self.starts), shape=(self.size, self.size)
        )
        self._chains: dict[str, Ints] = {}
        self._entries: dict[tuple[int, int], Floats] = {}
        self._factors: dict[bytes, Cholesky] = {}
        self._unturned: CrossSection | None = None
        self._angle, self._scale = 0.0, 1.0

        own = self.points[self.cells] - self.points[self.cells[:, :1]]
        (x_r, x_s), (y_r, y_s) = np.tensordot(own, _SLOPES, (1, 0)).transpose(1, 2, 0, 3)[
            :, :, :, None
        ]
        jacobian, d_r, d_s = x_r * y_s - x_s * y_r, _SLOPES[:, 0], _SLOPES[:, 1]
        self._dx = np.abs(jacobian) * _WEIGHTS
        # D[a] holds ∂/∂x, ∂/∂y or the value, by cell, shape function and quadrature point.
        self._D = (y_s * d_r - y_r * d_s) / jacobian, (x_r * d_s - x_s * d_r) / jacobian, _VALUES

    def __getstate__(self) -> dict[str, object]:
        """CHOLMOD's factors cannot be pickled, so they are made again where they are needed."""
        return {n: v for n, v in vars(self).items() if n != "mass_factor"} | {"_factors": {}}

    def turned(self, centre: Point, angle: float, scale: float = 1.0) -> CrossSection:
        """Return this section turned and enlarged about a point. The two share what they can."""
        other = object.__new__(CrossSection)
        vars(other).update(vars(self))  # A copy would lose the factors, as a pickle does.
        other.points = centre + scale * rotated(self.points - centre, angle)
        other._angle, other._scale = self._angle + angle, self._scale * scale
        other._unturned, other._entries = self._unturned or self, {}
        for name in ("basis", *("node_sizes", "mass_factor") * (scale != 1)):
            vars(other).pop(name, None)
        return other

    @cached_property
    def laplacian(self) -> Floats:
        """The entries of ∫ ∇v · ∇u."""
        if self._unturned:
            return self._unturned.laplacian
        return self.entries(X, X) + self.entries(Y, Y)

    @cached_property
    def basis(self) -> Basis:
        """The same space in scikit-fem, with the same numbers and quadrature."""
        points, cells = map(np.ascontiguousarray, (self.points.T, self.cells.T))
        return Basis(MeshTri2(points, cells), ElementTriP2(), intorder=_ORDER, disable_doflocs=True)

    @cached_property
    def neighbours(self) -> Ints:
        """The pairs of cells that share a side."""
        middles = self.cells[:, 3:].ravel()
        order = np.argsort(middles, kind="stable")
        shared = np.flatnonzero(np.diff(middles[order]) == 0)
        return np.column_stack([order[shared], order[shared + 1]]) // 3

    @cached_property
    def node_sizes(self) -> Floats:
        """The least height of the cells round each node."""
        corners = self.points[self.cells[:, :3]]
        longest = np.linalg.norm(corners - corners[:, [1, 2, 0]], axis=2).max(axis=1)
        sizes = np.full(self.size, np.inf)
        areas = self._scale**2 * self._dx.sum(axis=(1, 2))
        np.minimum.at(sizes, self.cells, (2 * areas / longest)[:, None])
        return sizes

    @property
    def nbytes(self) -> int:
        """Roughly the memory that the section holds with its matrices and their factors."""
        return _BYTES_PER_NODE * self.size

    def slots(self, rows: Ints, columns: Ints) -> Ints:
        """Return the places in the pattern of these pairs of nodes."""
        return np.searchsorted(self._keys, rows * self.size + columns)

    def entries(self, a: int, b: int) -> Floats:
        """Return the entries of ∫ Dₐv D_b u, with a row for each v."""
        if (a, b) not in self._entries:
            self._entries[a, b] = self._assembled(a, b)
        return self._entries[a, b]

    def _assembled(self, a: int, b: int) -> Floats:
        if own := self._unturned:
            cos, sin = math.cos(self._angle), math.sin(self._angle)
            chain = {X: {X: cos, Y: -sin}, Y: {X: sin, Y: cos}, VALUE: {VALUE: self._scale}}
            terms = product(chain[a].items(), chain[b].items())
            return np.asarray(sum(u * v * own.entries(i, j) for (i, u), (j, v) in terms))
        if a > b:
            return self.entries(b, a)[self._transposed]
        local = (self._D[a] * self._dx) @ self._D[b].swapaxes(-1, -2)
        return _summed(self._slots, local, len(self.rows))

    @cached_property
    def _transposed(self) -> Ints:
        """Each entry's mirror image in the pattern."""
        mirrored = np.empty(len(self.rows), np.int64)
        mirrored[self._slots] = self._slots.swapaxes(1, 2)
        return mirrored

    def matrix(self, entries: Floats) -> sparse.csr_array:
        matrix = copy.copy(self._matrix)  # scipy would check the pattern again.
        matrix.data = entries
        return matrix

    def edge_mass(self, names: tuple[str, ...]) -> Floats:
        """Return the entries of ∫ u v along named surfaces."""
        if self._unturned:
            return self._scale * self._unturned.edge_mass(names)
        edges = np.concatenate([self.edges[name] for name in names])
        start, middle, end = self.points[edges].swapaxes(0, 1)
        halves = np.hypot(*(middle - start).T) + np.hypot(*(end - middle).T)
        lengths = halves + (halves - np.hypot(*(end - start).T)) / 3  # Huygens' arc length.
        slots = self.slots(edges[:, :, None], edges[:, None, :])
        return _summed(slots, np.outer(lengths, _EDGE_MASS), len(self.rows))

    def nodes_on(self, names: tuple[str, ...]) -> Ints:
        return np.unique(np.concatenate([self.edges[name] for name in names]))

    def surface(self, name: str) -> Surface:
        """Return a named surface, which must be one unbroken chain."""
        if (nodes := self._chains.get(name)) is None:
            edges = self.edges[name]
            breaks = np.flatnonzero(edges[:, 0] != np.roll(edges[:, 2], 1))
            if len(breaks) > 1:
                raise ValueError(f"the surface '{name}' is in {len(breaks)} pieces")
            edges = np.roll(edges, -int(breaks.sum()), axis=0)
            nodes = self._chains[name] = np.append(edges[:, :2], edges[-1, 2])
        return Surface(nodes, self.points[nodes])

    def factor(self, entries: Floats) -> Cholesky:
        """Factor a positive definite matrix of this section's pattern.

        All turns of one section share the factors of equal entries.
        """
        if self._unturned is None:
            return Cholesky(self.pattern, entries)
        if (factor := self._factors.get(key := entries.tobytes())) is None:
            if len(self._factors) >= _MOST_FACTORS:
                self._factors.clear()
            factor = self._factors[key] = self._unturned.factor(entries)
        return factor

    @cached_property
    def pattern(self) -> Pattern:
        return Pattern(self.rows, self.columns)

    @cached_property
    def mass_factor(self) -> Cholesky:
        return self.factor(self.entries(VALUE, VALUE))
