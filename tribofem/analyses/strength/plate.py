"""A whole part as a plate under its contacts' forces, on one mesh for the whole motion.

Each force is spread over a few elements, which by Saint-Venant's principle only matters near it.
There the stress is faded out, and left to the contact's own solve. One mesh gives every point its
history, and is refined where the stress is highest.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analytic.arrays import Floats, Ints, Points
from analytic.nearest import SampleSearch
from fem.elasticity.body import Body
from fem.elasticity.operators import Elastic
from fem.elasticity.support import EVERYWHERE
from fem.recovery.boundary import Boundary
from fem.space.cross_section import CrossSection
from fem.space.layers import Layers
from fem.space.surface import Surface
from meshes.builder import Fineness, mesh_outline
from meshes.notches import concave_points, joints
from meshes.sizing import Refinement
from tribofem.analyses.strength.loads import PartLoad
from tribofem.analyses.strength.stations import Stations, alone
from tribofem.model import Part

_GROWTH = 0.4
_FINER = 1.25
"""All elements shrink by this factor from level to level, and those at a hot spot by 2."""
_COARSEST = 1 / 50
"""The largest element under a contact, as a share of the part's extent."""
_ELEMENTS_TO_NOTCH = 4
"""Between a contact and a notch, or over a third of the radius of a notch that it lies in."""
_FADE = 2.0
"""Stress is faded in between so many elements or half-widths from a contact, and twice that."""
_CORNER_FADE = 0.02
"""The same round a corner or the end of a support, as a share of the part's extent."""
_HOT, _MOST_SPOTS = 0.5, 10
"""A hot spot has at least this share of the highest stress."""
_IDLE_CORNER = 0.02
"""A corner beside which the stress stays below this share of the highest bears none."""
_OPPOSITE = -0.5
"""Surfaces whose normals have a lower cosine lie across a wall or a slot."""


@dataclass(frozen=True)
class Plate:
    """Like parts of these `names`, each as wide as `width`.

    One comes to stand as it did after a `count`-th of a turn about its `axis`, unless it `spins`.
    """

    part: Part
    names: tuple[str, ...]
    width: float
    count: int = 1
    axis: complex = 0j
    spins: bool = False

    @property
    def groups(self) -> tuple[tuple[str, ...], ...]:
        return tuple((name,) for name in self.names)

    def stations(
        self, cases: list[list[PartLoad]], level: int, spots: list[Refinement], *, unloaded: bool
    ) -> tuple[Stations, Floats]:
        """Return the stress at a `level` of refinement, and the size of the stations' elements.

        The hot `spots` have the sizes of level 0.
        """
        loads = [load for case in cases for load in case]
        points = np.array([complex(*load.point) for load in loads])
        sizes = self._sizes(points, np.array([load.half_width for load in loads]))
        shrink, material = _FINER**level, self.part.material
        lines = [Refinement(p, p, size / shrink, size) for p, size in _thinned(points, sizes)]
        lines += [Refinement(s.start, s.stop, s.size / 2**level, s.radius) for s in spots]
        fineness = Fineness(1.0, _GROWTH / shrink)
        section = CrossSection(mesh_outline(self.part.outline, (), fineness, lines, graded=True))
        boundary, elastic = (
            Boundary(section),
            Elastic(material.youngs_modulus, material.poisson_ratio),
        )
        edge = section.edges[loads[0].surface][0]
        touched = [Surface(edge, section.points[edge])]
        body = Body(section, Layers.plane(self.width), elastic, self.part.held, touched)
        forces, weights = np.zeros((len(cases), len(boundary.points)), complex), []
        own_sizes = iter(sizes.tolist())
        for index, case in enumerate(cases):
            weights.append(np.ones(len(boundary.points)))
            for load, size in zip(case, own_sizes, strict=False):
                spread, weight = _spread(boundary, load, size, shrink)
                forces[index] += spread
                weights[-1] *= weight
        fields = np.array([body.response(boundary.nodal_forces(own)) for own in forces])
        plane = boundary.stresses(elastic, fields, self._held) * np.array(weights)[..., None]
        plane *= ~np.isin(boundary.names, self._stand_ins)[:, None]
        # The faces are in plane stress, where von Mises's stress is the higher.
        stress = np.insert(np.pad(plane, [(0, 0), (0, 0), (0, 2)]), 2, 0, axis=2)
        weight, corners = self._corners(boundary, np.abs(plane).max(axis=(0, 2)))
        places = [
            f"{self.part.body}'s {name.replace('_', ' ')} at {_coordinates(point, size)}"
            for name, point, size in zip(
                boundary.names, boundary.points, boundary.sizes, strict=True
            )
        ]
        histories = stress * weight[:, None], self._twins(boundary), unloaded
        return Stations(boundary.points, places, *histories, corners), boundary.sizes

    @cached_property
    def _held(self) -> tuple[str, ...]:
        held = self.part.held
        return tuple({*held.clamped, *held.spread, *held.rollers} - {EVERYWHERE})

    @cached_property
    def _stand_ins(self) -> list[str]:
        """A support that is no whole loop stands for more of the part, whose shape is not known."""
        whole = [
            loop[0].name for loop in self.part.outline.loops if len({e.name for e in loop}) == 1
        ]
        return [name for name in self._held if name not in (*whole, *self.part.held.rollers)]

    def _sizes(self, points: Points, half_widths: Floats) -> Floats:
        """Return the elements' size under each contact, which lets the nearest notch be seen."""
        outline, (notches, radii) = self.part.outline, concave_points(self.part.outline)
        room = np.full(len(points), _ELEMENTS_TO_NOTCH * _COARSEST * outline.extent)
        for index, point in enumerate(points):
            room[index] = np.maximum(np.abs(notches - point), radii / 3).min(initial=room[index])
        return np.asarray(np.maximum(room / _ELEMENTS_TO_NOTCH, np.minimum(half_widths, room) / 2))

    def _corners(
        self, boundary: Boundary, stress: Floats
    ) -> tuple[Floats, list[tuple[complex, bool]]]:
        """Fade out the singular places, and return those that the real part has."""
        weight, corners = np.ones(len(stress)), []
        for point, names, chord, sharp in joints(self.part.outline):
            distances = np.abs(boundary.points - point)
            reach = min(_CORNER_FADE * self.part.outline.extent, chord / 4)
            if len({name in self._stand_ins for name in names}) > 1:
                weight *= _faded(distances, _CORNER_FADE * self.part.outline.extent)
            elif sharp and names[0] not in self._stand_ins:
                weight *= _faded(distances, reach)
                near = stress[distances <= max(2 * reach, np.sort(distances)[3])]
                corners.append((point, bool(near.max() > _IDLE_CORNER * stress.max())))
        return weight, corners

    def _twins(self, boundary: Boundary) -> Ints:
        own = alone(len(boundary.points))
        if self.spins:
            same = boundary.names[:, None] == boundary.names
            return np.asarray(np.where(same, own.T, own))
        turns = np.exp(1j * math.tau * np.arange(self.count) / self.count)
        turned = self.axis + np.outer(turns, boundary.points - self.axis)
        distances, nearest = SampleSearch(boundary.points).nearest(turned)
        alike = (
            boundary.tangents[nearest] * (turns[:, None] * boundary.tangents).conj()
        ).real > 0.9
        return np.asarray(np.where(alike & (distances < boundary.sizes[nearest] / 2), nearest, own))


def hot_spots(stations: Stations, sizes: Floats, fatigue: Floats) -> list[Refinement]:
    """Return balls round the highest stresses and the worst fatigue, at the present `sizes`."""
    stress, spots = stations.equivalent.max(axis=0), []
    twins = stations.twins[:, np.argmax(fatigue)]
    wanted = [twins[np.argmax(stress[twins])]] * bool(fatigue.any())
    wanted += [k for k in np.argsort(-stress) if stress[k] >= _HOT * stress.max()]
    for point, size in _thinned(stations.points[wanted], sizes[wanted])[:_MOST_SPOTS]:
        spots.append(Refinement(point, point, size, size))
    return spots


def _thinned(points: Points, sizes: Floats) -> list[tuple[tuple[float, float], float]]:
    """Keep the points in their order, but for those within a kept one's size."""
    left, kept = np.ones(len(points), bool), []
    while left.any():
        first = int(np.argmax(left))
        left &= np.abs(points - points[first]) > np.minimum(sizes, sizes[first])
        kept.append(((float(points[first].real), float(points[first].imag)), float(sizes[first])))
    return kept


def _spread(
    boundary: Boundary, load: PartLoad, size: float, shrink: float
) -> tuple[Points, Floats]:
    """Return the forces at the stations, with the load's resultant and place, and their weights."""
    offsets, own = boundary.points - complex(*load.point), boundary.names == load.surface
    tangent = boundary.tangents[np.argmin(np.where(own, np.abs(offsets), np.inf))]
    turns = boundary.tangents * tangent.conj()
    # A parabola has the second moment of Hertz's ellipse if it is √5/2 times as wide.
    reach = max(1.118 * load.half_width, 1.5 * size / shrink)
    shape = (
        np.maximum(1 - np.abs(offsets / reach) ** 2, 0) * boundary.sizes * own * (turns.real > 0)
    )
    along = (offsets * tangent.conj()).real
    shape *= 1 - along * (shape @ along) / (shape @ along**2)
    forces = shape * turns * complex(*load.force) / (shape @ turns)
    weight = _faded(np.abs(offsets), _FADE * max(size, load.half_width))
    return forces, np.where(turns.real > _OPPOSITE, weight, 1.0)


def _faded(distances: Floats, reach: float) -> Floats:
    """Return 0 within the reach, and 1 beyond twice that."""
    return np.sin(np.pi / 2 * np.clip(distances / reach - 1, 0, 1)) ** 2


def _coordinates(point: complex, size: float) -> str:
    digits = max(0, 1 - math.floor(math.log10(size)))
    return f"({round(point.real, digits) + 0:g}, {round(point.imag, digits) + 0:g}) mm"
