"""The largest value of a stress measure under a contact, and its depth."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from skfem import ElementTriP2

from analytic.arrays import Floats, as_points
from fem.space.cross_section import CrossSection
from fem.space.surface import Surface

_LATTICE = np.array([(i, j) for i in range(5) for j in range(5 - i)]).T / 4
_SHAPES = np.array([ElementTriP2().lbasis(_LATTICE, node)[0] for node in range(6)]).T
_POWERS = np.array([(i, j) for i in range(4) for j in range(4 - i)])
_GRID = np.stack(np.meshgrid(*[np.linspace(-0.5, 0.5, 61)] * 2), axis=-1).reshape(-1, 2)
_FIT_RADIUS, _ON_SURFACE = 0.4, 1e-3
"""Both in half-widths."""


def _cubic_terms(points: Floats) -> Floats:
    """Return a row for each term."""
    own = np.ascontiguousarray(points.T)
    powers = np.array([np.ones_like(own), own, own * own, own * own * own])
    return np.asarray(powers[_POWERS[:, 0], 0] * powers[_POWERS[:, 1], 1], dtype=np.float64)


_GRID_TERMS = _cubic_terms(_GRID)


class Peak(NamedTuple):
    """`noise` is by how much the field round it scatters about a smooth one, relative to it."""

    value: float
    depth: float
    noise: float


def subsurface_peak(
    section: CrossSection,
    surface: Surface,
    stress: Floats,
    measure: Callable[[Floats], Floats],
    centre: Floats,
    half_width: float,
    stretch: float = 1.0,
) -> Peak:
    """Search within two half-widths of `centre`, given nodal stresses of shape (nodes, 3, 3).

    Under a contact that is short along z, stress changes `stretch` times faster with depth than
    under a line contact. Depths are stretched by as much for the fit.
    """
    near = np.abs(as_points(section.points) - complex(*centre)) < 2 * half_width
    cells = section.cells[near[section.cells].all(axis=1)]
    if not len(cells):
        return Peak(float(measure(stress[surface.nodes]).max()), 0.0, 1.0)
    nodes = np.unique(cells)
    nodal = np.zeros(section.size)
    nodal[nodes] = measure(stress[nodes])
    points = (_SHAPES @ section.points[cells]).reshape(-1, 2)
    values = (nodal[cells] @ _SHAPES.T).ravel()
    if stretch > 1:
        feet = surface.at(surface.project(points)[0])[0]
        shallow = stretch * np.hypot(*(points - feet).T) < 2 * half_width
        points, values = (feet + stretch * (points - feet))[shallow], values[shallow]
    peak, place = float(values.max()), points[np.argmax(values)]
    radius = _FIT_RADIUS * half_width
    depth, highest = _depth(surface, place), peak
    # The peak is so flat that its place would follow the mesh; fits find the true one. Each may
    # move by half its radius, so a shallow start takes more of them, and none may leave the part.
    for _ in range(2 if depth > radius else 4):
        if depth <= radius / 2:
            break
        peak, place = _fitted_peak(points, values, place, radius)
        depth = _depth(surface, place)
    if highest == peak and depth > _ON_SURFACE * half_width:
        peak, place = _shallow_peak(surface, nodal, (points, values), place, radius)
        depth = _depth(surface, place)
    noise = abs(highest - peak) if highest != peak else _zigzag(surface, nodal, place)
    return Peak(peak, depth / stretch * (depth > _ON_SURFACE * half_width), noise / (peak or 1.0))


def _shallow_peak(
    surface: Surface, nodal: Floats, samples: tuple[Floats, Floats], place: Floats, radius: float
) -> tuple[float, Floats]:
    """The first nodes below the surface overshoot. The peak lies on that, or a fit finds it."""
    foot = surface.at(surface.project(place[None])[0])[0][0]
    deeper = foot + 0.75 * radius * (place - foot) / np.hypot(*(place - foot))
    top = int(np.argmax(nodal[surface.nodes]))
    above = float(nodal[surface.nodes[top]]), surface.at(np.array([top / 2]))[0][0]
    return max(above, _fitted_peak(*samples, deeper, radius), key=lambda own: own[0])


def _zigzag(surface: Surface, nodal: Floats, point: Floats) -> float:
    """Return how far the surface's value next to a point lies off a cubic through those beside."""
    top = round(2 * float(surface.nearest(point[None])[0]))
    values = nodal[surface.nodes[max(top - 2, 0) : top + 3]]
    return float(np.abs(np.diff(values, 4)).sum() / 16)


def _depth(surface: Surface, point: Floats) -> float:
    return float(np.hypot(*(surface.at(surface.project(point[None])[0])[0][0] - point)))


def _fitted_peak(
    points: Floats, values: Floats, centre: Floats, radius: float
) -> tuple[float, Floats]:
    offsets = (points - centre) / radius
    weights = 1 - np.abs(as_points(offsets)) ** 2
    used = np.flatnonzero(weights > 0)
    terms = _cubic_terms(offsets[used]) * weights[used]
    fitted = np.linalg.lstsq(terms @ terms.T, terms @ (values * weights)[used])[0] @ _GRID_TERMS
    return float(fitted.max()), centre + radius * _GRID[np.argmax(fitted)]
