"""The stress on a grid under a contact, in the frame of the surface above each point.

As the contact passes, a point of material sees in turn what lies along its depth.
"""

import numpy as np

from analytic.arrays import Floats, Ints, as_points
from fem.space.cross_section import CrossSection
from fem.space.surface import Surface

_DEEPEST = 0.7
"""Depth counts down to this share of the surface's radius, since it ends at the centre."""
_MARGIN = 1.8
"""Cells reach beyond the grid by at most this factor."""
_ON_EDGE = 1e-6


def stress_grid(
    section: CrossSection,
    surface: Surface,
    stress: Floats,
    centre: Floats,
    places: Floats,
    depths: Floats,
) -> Floats:
    """Return (σxx, σyy, σzz, τxy, τyz, τxz) by depth and place, or 0 outside the part.

    The rising `places` count along the surface from `centre`, as x does, and y is the depth.
    `stress` is nodal, of shape (nodes, 3, 3).
    """
    reach = _MARGIN * np.hypot(np.abs(places).max(), depths[-1])
    surface = surface.around(centre, reach)
    near = np.abs(as_points(section.points) - complex(*centre)) < reach
    nodes, cells = np.unique(section.cells[near[section.cells].all(axis=1)], return_inverse=True)
    grid = np.zeros((len(depths), len(places), 6))
    if not len(nodes):
        return grid
    points = np.vstack([section.points[nodes], centre])
    s, beyond = surface.project(points)
    feet, slopes = surface.trace(s)
    tangents = slopes / np.abs(slopes)
    x = np.interp(2 * s, np.arange(len(surface.arc)), surface.arc)
    y = ((as_points(points) - feet) * tangents.conj()).imag
    y[:-1][np.isin(nodes, surface.nodes)] = 0
    bend = max(surface.curvature(x[-1], (places[1] - places[0]) / 2), 1e-300)
    mapped = (np.abs(beyond) < 1e-3) & (y >= 0) & (y * bend < _DEEPEST)
    cells = cells.reshape(-1, 6)
    cells = cells[mapped[cells].all(axis=1)]
    cell, row, column, shares = _located((x - x[-1] + 1j * y)[cells[:, :3]], places, depths)
    shapes = np.hstack([shares * (2 * shares - 1), 4 * shares * np.roll(shares, -1, axis=1)])
    local = _turned(stress[nodes], tangents[:-1])
    grid[row, column] = np.einsum("pn,pnc->pc", shapes, local[cells[cell]])
    return grid


def _turned(stress: Floats, tangents: np.ndarray) -> Floats:
    mean = (stress[:, 0, 0] + stress[:, 1, 1]) / 2
    plane = (stress[:, 0, 0] - mean + 1j * stress[:, 0, 1]) * tangents.conj() ** 2
    axial = (stress[:, 0, 2] + 1j * stress[:, 1, 2]) * tangents.conj()
    normals = mean + plane.real, mean - plane.real, stress[:, 2, 2]
    return np.column_stack([*normals, plane.imag, axial.imag, axial.real])


def _located(
    corners: np.ndarray, places: Floats, depths: Floats
) -> tuple[Ints, Ints, Ints, Floats]:
    """Return the cell, row, column and area coordinates of each grid point that lies in one."""
    firsts, counts = [], []
    for values, lines in ((corners.imag, depths), (corners.real, places)):
        firsts.append(np.searchsorted(lines, values.min(axis=1)))
        counts.append(np.searchsorted(lines, values.max(axis=1), side="right") - firsts[-1])
    sizes = counts[0] * counts[1]
    cell = np.repeat(np.arange(len(sizes)), sizes)
    down, along = np.divmod(np.arange(len(cell)) - (sizes.cumsum() - sizes)[cell], counts[1][cell])
    row, column = firsts[0][cell] + down, firsts[1][cell] + along
    arms = corners[cell] - (places[column] + 1j * depths[row])[:, None]
    areas = (np.roll(arms, -1, axis=1).conj() * np.roll(arms, -2, axis=1)).imag
    totals = areas.sum(axis=1, keepdims=True)
    shares = np.divide(areas, totals, out=np.full_like(areas, -1), where=totals != 0)
    inside = shares.min(axis=1) > -_ON_EDGE
    return cell[inside], row[inside], column[inside], shares[inside]
