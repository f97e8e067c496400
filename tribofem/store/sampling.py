"""A stored part's stress at any points, by the shape functions of the solver's own cells.

VTK's probes take a point within a tolerance of a cell to lie in it, and then extrapolate. That
tolerance follows the size of the parts, which is a thousand times that of a contact's cells.
"""

from __future__ import annotations

from itertools import chain
from typing import TYPE_CHECKING

import numpy as np
from scipy.spatial import KDTree
from skfem import ElementTriP2

from analytic.arrays import TENSOR_ORDER, Floats, Ints

if TYPE_CHECKING:
    from pyvista import UnstructuredGrid

_FACES = {
    6: [[0, 1, 2, 3, 4, 5]],
    10: [[0, 1, 2, 4, 5, 6], [0, 1, 3, 4, 8, 7], [1, 2, 3, 5, 9, 8], [0, 2, 3, 6, 9, 7]],
    18: [[0, 1, 2, 6, 7, 8], [3, 4, 5, 9, 10, 11]],
}
"""The 6-node faces of VTK's quadratic triangle, tetrahedron and wedge."""
_TURNED_OVER = [0, 2, 1, 5, 4, 3]
_EDGES = [[0, 3, 1], [1, 4, 2], [2, 5, 0]]
_STEPS_IN_EDGE = 16
_NEWTON_STEPS = 8
_SLACK = 1e-6
"""A point may lie this share of a cell's size outside it, as round-off puts one on its edge."""


class PartSampler:
    """One part near one contact. Its mesh is a section, whose node n has its z nodes from n on."""

    def __init__(self, grid: UnstructuredGrid, name: str, centre: Floats) -> None:
        number = list(grid.field_data["part_names"]).index(name)
        cells = grid.cell_connectivity.reshape(grid.n_cells, -1)[grid.cell_data["part"] == number]
        points = np.asarray(grid.points)
        self._points, self._z = points[:, :2], np.unique(points[cells, 2])
        self._stress = np.asarray(grid.point_data["stress"])
        faces = cells[:, _FACES[cells.shape[1]]].reshape(-1, 6)
        self._cells = _anticlockwise(faces[(points[faces, 2] == self._z[0]).all(axis=1)], points)
        plane = int(np.abs(self._z - centre[2]).argmin())
        moved = np.roll(np.asarray(grid.point_data["displacement"])[:, :2], -plane, axis=0)
        self._follow_surface(self._points + moved - centre[:2])

    def _follow_surface(self, deformed: Floats) -> None:
        """Find the loop of edges that passes through the origin, and the arc length along it."""
        edges = self._cells[:, _EDGES].reshape(-1, 3)
        edges = edges[np.bincount(edges[:, 1])[edges[:, 1]] == 1]
        following = dict(zip(edges[:, 0].tolist(), range(len(edges)), strict=True))
        loop = [int(np.hypot(*deformed[edges[:, 1]].T).argmin())]
        while (edge := following[edges[loop[-1], 2]]) != loop[0] and len(loop) < len(edges):
            loop.append(edge)
        self._edges = edges[loop]
        self._places = np.linspace(0, len(loop), _STEPS_IN_EDGE * len(loop) + 1)
        points, _ = self._on_surface(self._places, self._points)
        self._arc = np.append(0, np.cumsum(np.hypot(*np.diff(points, axis=0).T)))
        points, tangents = self._on_surface(self._places, deformed)
        nearest = np.hypot(*points.T).argmin()
        self._centre = self._arc[nearest] - points[nearest] @ tangents[nearest]

    def _on_surface(self, places: Floats, nodes: Floats) -> tuple[Floats, Floats]:
        """Return points and unit tangents. A place is an edge's number plus a share of it."""
        edges = np.minimum(places.astype(int), len(self._edges) - 1)
        own = nodes[self._edges[edges]]
        shapes, slopes = _line_shapes(places - edges)
        tangents = np.einsum("nk,nkc->nc", slopes, own)
        return np.einsum("nk,nkc->nc", shapes, own), tangents / np.hypot(*tangents.T)[:, None]

    def stress(self, x: Floats, depth: Floats, z: Floats, sense: int) -> Floats:
        """Return tensors along x, depth and z. `sense` is 1 if x has the material on its left."""
        arc = (self._centre + sense * x) % self._arc[-1]
        feet, tangents = self._on_surface(np.interp(arc, self._arc, self._places), self._points)
        inward = tangents[:, ::-1] * [-1, 1]
        cells, shapes = self._locate(feet + depth[:, None] * inward)
        levels, weights = self._layers(z)
        nodal = self._stress[self._cells[cells][:, :, None] + levels[:, None, :]]
        world = np.einsum("nk,nl,nklc->nc", shapes, weights, nodal)[:, TENSOR_ORDER]
        axes = np.zeros((len(x), 3, 3))
        axes[:, 0, :2], axes[:, 1, :2], axes[:, 2, 2] = sense * tangents, inward, 1
        return axes @ world @ axes.swapaxes(1, 2)

    def _layers(self, z: Floats) -> tuple[Ints, Floats]:
        """Return the z nodes about each z and their weights, which are NaN beyond the faces."""
        if len(self._z) == 1:
            return np.zeros((len(z), 1), dtype=int), np.ones((len(z), 1))
        bounds = self._z[::2]
        layers = np.clip(np.searchsorted(bounds, z) - 1, 0, len(bounds) - 2)
        shares = (z - bounds[layers]) / np.diff(bounds)[layers]
        shares[np.abs(shares - 0.5) > 0.5 + _SLACK] = np.nan
        return 2 * layers[:, None] + np.arange(3), _line_shapes(shares)[0]

    def _locate(self, points: Floats) -> tuple[Ints, Floats]:
        """Return each point's cell and shape functions; these are NaN if it lies in none."""
        nodes = self._points[self._cells]
        middles = nodes.mean(axis=1)
        radii = 1.1 * np.linalg.norm(nodes - middles[:, None], axis=2).max(axis=1)
        near = KDTree(points).query_ball_point(middles, radii)
        tried = np.repeat(np.arange(len(near)), [len(own) for own in near])
        whose = np.fromiter(chain.from_iterable(near), int)
        offsets = (nodes[tried] - points[whose, None]) / radii[tried, None, None]
        local = np.full((2, len(tried)), 1 / 3)
        with np.errstate(all="ignore"):  # Beside a curved cell the map may fold.
            for _ in range(_NEWTON_STEPS):
                shapes, slopes = _triangle_shapes(local)
                misfit = np.einsum("kn,nkc->cn", shapes, offsets)
                (a, b), (c, d) = np.einsum("kjn,nkc->cjn", slopes, offsets)
                step = np.array([d * misfit[0] - b * misfit[1], a * misfit[1] - c * misfit[0]])
                local = np.clip(local - step / (a * d - b * c), -1, 2)
            inside = (local.min(axis=0) > -_SLACK) & (local.sum(axis=0) < 1 + _SLACK)
            inside &= np.hypot(*misfit) < _SLACK
        cells, found = np.zeros(len(points), dtype=int), np.full((len(points), 6), np.nan)
        cells[whose[inside]], found[whose[inside]] = tried[inside], shapes.T[inside]
        return cells, found


def _anticlockwise(cells: Ints, points: Floats) -> Ints:
    first, second = (points[cells[:, corner]] - points[cells[:, 0]] for corner in (1, 2))
    return np.where(np.cross(first, second)[:, 2:] > 0, cells, cells[:, _TURNED_OVER])


def _line_shapes(t: Floats) -> tuple[Floats, Floats]:
    """Return the quadratic shape functions of the nodes at t = 0, ½ and 1, and their slopes."""
    shapes = (1 - t) * (1 - 2 * t), 4 * t * (1 - t), t * (2 * t - 1)
    return np.column_stack(shapes), np.column_stack([4 * t - 3, 4 - 8 * t, 4 * t - 1])


def _triangle_shapes(local: Floats) -> tuple[Floats, Floats]:
    shapes, slopes = zip(*(ElementTriP2().lbasis(local, node) for node in range(6)), strict=True)
    return np.array(shapes), np.array(slopes)
