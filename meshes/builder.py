"""Mesh an outline with curved quadratic triangles, refined from the width of its contacts.

Boundary nodes are placed on the exact curves here, and gmsh fills the inside.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from analytic.arrays import Bools, Floats, Ints, numbered
from analytic.curves import Point, cross
from meshes.outline import Outline
from meshes.process_state import HeldExceptions
from meshes.session import run_gmsh
from meshes.sizing import Refinement, SizeField, samples_of, spaced_nodes

if TYPE_CHECKING:
    import meshio

MOST_TRIANGLES = 200_000
_LEAST_ANGLE = 0.02
"""Curved sides must leave a corner this share of the sine that its straight sides have."""
_GMSH_OPTIONS = {
    "Geometry.AutoCoherence": 0,
    "Mesh.Algorithm": 6,
    "Mesh.LcIntegrationPrecision": 0.1,
    "Mesh.MeshSizeFromPoints": 0,
    "Mesh.RandomFactor": 1e-13,
}


class MeshError(RuntimeError):
    """An outline could not be meshed."""


@dataclass(frozen=True)
class FineZone:
    """A contact of `half_width` on `surface`, which may lie within `reach` of `centre`.

    A `deep` zone is also fine under the contact's ends, where the stress swings most as it passes.
    """

    surface: str
    centre: Point
    half_width: float
    reach: float
    deep: bool = False


@dataclass(frozen=True)
class Fineness:
    """Elements per contact half-width, and the growth of their size with distance."""

    per_half_width: float
    growth: float


def mesh_outline(
    outline: Outline,
    zones: Sequence[FineZone],
    fineness: Fineness,
    refinements: Sequence[Refinement] = (),
    *,
    graded: bool = False,
) -> meshio.Mesh:
    """Return `triangle6` cells, and `line3` cells in order along each named surface.

    If `graded`, the small elements along any tight bend also reach into the part.
    """
    extent = outline.extent
    lines = [line for zone in zones for line in _zone_lines(outline, zone, fineness)]
    origin = np.array(zones[0].centre if zones else (0.0, 0.0))
    # A curved side can cut through a thin wall; smaller boundary elements mend that.
    for shrink in (1, 3, 9):
        field = SizeField(
            [*lines, *refinements], fineness.growth, fineness.growth * extent / shrink
        )
        turn = 1.2 * fineness.growth / shrink
        loops = [spaced_nodes([edge.curve for edge in own], field, turn) for own in outline.loops]
        mesh = _quadratic_mesh(outline, loops, field, origin, graded)
        if mesh is not None:
            return mesh
    raise MeshError("the outline crosses itself, or has a wall too thin to mesh")


def _zone_lines(outline: Outline, zone: FineZone, fineness: Fineness) -> list[Refinement]:
    """Follow the surface through a zone with a few straight refinements."""
    size = zone.half_width / fineness.per_half_width
    curves = [edge.curve for loop in outline.loops for edge in loop if edge.name == zone.surface]
    centre = zone.centre
    while True:
        ball = SizeField([Refinement(centre, centre, zone.reach / 6, zone.reach)], 0.9, np.inf)
        points = np.concatenate(samples_of(curves, ball))
        distance = np.hypot(*(points - centre).T)
        if distance.min() < zone.reach / 4:
            break
        centre = tuple(points[np.argmin(distance)])  # A guess may lie off the surface.
    # Start from the far side, so that the seam of a closed surface does not split the zone.
    start = -int(np.argmax(distance))
    points, distance = np.roll(points, start, axis=0), np.roll(distance, start)
    inside = (distance <= zone.reach) & np.any(points != np.roll(points, 1, axis=0), axis=1)
    points, distance = points[inside], distance[inside]
    # A second line, under the middle of the contact, runs at the depth of the largest shear.
    inward = np.gradient(points, axis=0)[:, ::-1] * [-1, 1]
    inward *= zone.half_width / np.hypot(*inward.T)[:, None]
    middle = distance <= max(distance.min(), zone.reach - 1.1 * zone.half_width)
    lines = [
        (points, (size, size / 2)),
        ((points + 0.75 * inward)[middle], (1.25 * size, 0.25 * zone.half_width)),
    ]
    if zone.deep:
        under = distance <= max(distance.min(), zone.reach - 0.2 * zone.half_width)
        lines.append(((points + 0.5 * inward)[under], (size, 0.3 * zone.half_width)))
    return [
        Refinement(tuple(first), tuple(last), *sizing)
        for line, sizing in lines
        for first, last in pairwise(_simplified(line, size / 2))
    ]


def _simplified(points: Floats, tolerance: float) -> list[Floats]:
    """Return the few points whose polyline stays within `tolerance` of all."""
    chord = points[-1] - points[0]
    offsets = np.abs(cross(chord, points - points[0]))
    worst = int(np.argmax(offsets))
    if offsets[worst] <= tolerance * np.hypot(*chord):
        return [points[0], points[-1]]
    return _simplified(points[: worst + 1], tolerance) + _simplified(points[worst:], tolerance)[1:]


def _quadratic_mesh(
    outline: Outline, loops: list[list[Floats]], field: SizeField, origin: Floats, graded: bool
) -> meshio.Mesh | None:
    """Fill the boundary and add mid-side nodes; None if any element is turned inside out."""
    import meshio

    rings = [np.concatenate([nodes[:-1] for nodes in loop]) for loop in loops]
    polygons = [ring[::2] for ring in rings]
    # gmsh never returns from a boundary that crosses itself.
    fill = partial(_fill, polygons, field, origin, graded)
    if _crossed(polygons) or (filled := run_gmsh(fill)) is None:
        return None
    corners, triangles = _without_ears(*filled, rings)
    count = len(corners)
    ahead = triangles[:, [1, 2, 0]]
    keys, sides = numbered(np.minimum(triangles, ahead) * count + np.maximum(triangles, ahead))
    points = np.concatenate([corners, (corners[keys // count] + corners[keys % count]) / 2])
    cells = np.hstack([triangles, count + sides])

    starts = np.cumsum([0] + [len(ring) // 2 for ring in rings])
    first = np.arange(starts[-1])
    second = np.concatenate([np.roll(first[a:b], -1) for a, b in pairwise(starts)])
    wanted = np.minimum(first, second) * count + np.maximum(first, second)
    middle = count + np.searchsorted(keys, wanted)
    if not np.array_equal(keys.take(middle - count, mode="clip"), wanted):
        return None
    points[middle] = np.concatenate([ring[1::2] for ring in rings])
    if not upright(points[cells]):
        return None

    names = np.repeat(
        [edge.name for loop in outline.loops for edge in loop],
        [len(nodes) // 2 for loop in loops for nodes in loop],
    )
    none = np.array([], dtype=int)
    return meshio.Mesh(
        points,
        [("triangle6", cells), ("line3", np.column_stack([first, second, middle]))],
        cell_sets={str(name): [none, np.flatnonzero(names == name)] for name in np.unique(names)},
    )


def _without_ears(corners: Floats, triangles: Ints, rings: list[Floats]) -> tuple[Floats, Ints]:
    """Halve each triangle that has two sides on one smooth curve, and so no angle between them.

    Its neighbour across the third side is halved with it.
    """
    first = 0
    for ring in rings:
        nodes, count = np.concatenate([ring[-2:], ring, ring[:1]]), len(ring) // 2
        own = np.flatnonzero(np.bincount(triangles.ravel())[first : first + count] == 1)
        if len(own):
            behind, before, after, ahead = (
                nodes[2 * own + k] - ring[2 * own] for k in (0, 1, 3, 4)
            )
            turn = cross(4 * after - ahead, 4 * before - behind)
            own = own[turn <= _LEAST_ANGLE * cross(ahead, behind)]
        for tip in (first + own).tolist():
            ends = first + (tip - first + np.array([-1, 1])) % count
            both = np.flatnonzero(np.isin(triangles, ends).sum(axis=1) == 2)
            halves = [
                np.where(triangles[both] == end, len(corners), triangles[both]) for end in ends
            ]
            triangles = np.vstack([np.delete(triangles, both, axis=0), *halves])
            corners = np.vstack([corners, corners[ends].mean(axis=0)])
        first += count
    return corners, triangles


def _crossed(polygons: list[Floats]) -> bool:
    start = np.concatenate(polygons)
    stop = np.concatenate([np.roll(polygon, -1, axis=0) for polygon in polygons])
    low, high = np.minimum(start, stop), np.maximum(start, stop)
    near = (low[:, None, 0] <= high[:, 0]) & (low[:, None, 1] <= high[:, 1])
    i, j = np.nonzero(np.triu(near & near.T, 1))

    def straddles(one: Ints, other: Ints) -> Bools:
        side = stop[one] - start[one]
        return cross(side, start[other] - start[one]) * cross(side, stop[other] - start[one]) < 0

    return bool(np.any(straddles(i, j) & straddles(j, i)))


def _fill(
    rings: list[Floats],
    field: SizeField,
    origin: Floats,
    graded: bool,
    gmsh: Any,
    held: HeldExceptions,
) -> tuple[Floats, Ints] | None:
    """Triangulate polygons in gmsh. Their corners come first in the points, unmoved."""
    boundary = np.concatenate(rings)
    x0, y0 = origin.tolist()
    budget = 40 * MOST_TRIANGLES

    def size(dim: int, tag: int, x: float, y: float, z: float, default: float) -> float:
        """gmsh cannot be stopped, but the largest size lets it finish soon."""
        nonlocal budget
        try:
            budget -= 1
            return field.at(x + x0, y + y0) if budget > 0 and not held else field.largest
        except BaseException as error:
            held.append(error)
            return field.largest

    for option in _GMSH_OPTIONS.items():
        gmsh.option.setNumber(*option)
    gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", graded)
    # A ring is given as one curve that is already meshed, which gmsh takes far quicker than lines.
    geo, first = gmsh.model.geo, 1
    for ring in rings:
        curve, tags = gmsh.model.addDiscreteEntity(1), first + np.arange(len(ring))
        places = np.column_stack([ring - origin, np.zeros(len(ring))])
        gmsh.model.mesh.addNodes(1, curve, tags, places.ravel())
        gmsh.model.mesh.addElementsByType(
            curve, 1, [], np.column_stack([tags, np.roll(tags, -1)]).ravel()
        )
        first += len(ring)
    geo.addPlaneSurface([geo.addCurveLoop([curve + 1]) for curve in range(len(rings))])
    geo.synchronize()
    gmsh.model.mesh.setSizeCallback(size)
    try:
        gmsh.model.mesh.generate(2)
    except Exception:  # gmsh raises nothing narrower.
        return None
    finally:
        gmsh.model.mesh.removeSizeCallback()
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    corners = gmsh.model.mesh.getElementsByType(2)[1]
    if budget <= 0 or len(corners) > 3 * MOST_TRIANGLES:
        raise MeshError(f"the mesh needs more than {MOST_TRIANGLES} triangles")
    index = np.zeros(int(tags.max()) + 1, dtype=np.int64)
    index[tags] = np.arange(len(tags))
    points = coordinates.reshape(-1, 3)[:, :2] + origin
    points[: len(boundary)] = boundary
    return points, index[corners].reshape(-1, 3)


def upright(nodes: Floats) -> bool:
    """Tell whether each triangle's curved sides still enclose a positive angle at its corners."""
    corner, ahead, behind = nodes[:, :3], nodes[:, [1, 2, 0]], nodes[:, [2, 0, 1]]
    leaving = 4 * nodes[:, 3:] - 3 * corner - ahead
    arriving = 4 * nodes[:, [5, 3, 4]] - 3 * corner - behind
    straight = cross(ahead - corner, behind - corner)
    return bool(np.all((straight > 0) & (cross(leaving, arriving) > _LEAST_ANGLE * straight)))
