"""A closed plane profile of lines, arcs and splines, with its tangent, curvature and corners.

The formulas are the plane differential geometry of a curve x(t), with t from 0 to 1 on each piece.
Lengths are in mm and angles in radians. A piece must have x′ ≠ 0 throughout.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from analytic.arrays import Bools, Floats, Ints, as_points
from analytic.curves import Arc, Line, cross, direction, rotated
from analytic.nearest import SampleSearch

LEAST_CORNER = 5e-4
"""Pieces that meet at a smaller angle, in radians, count as tangent."""
_SAMPLES = 3000
"""About this many stations go round a profile; a search can miss a feature between two of them."""
_END_INSET = 1e-11
"""Derivatives are taken this far inside a spline's ends, so that they belong to its own side."""
_LENGTH_POINTS = 513
"""The chords between this many points measure a full circle to within 1e-5 of its length."""
_LEAST_STATIONS = 4
"""Even the shortest line or arc gets this many stations, so that a search sees it."""
_CLIMB_ROUNDS = 11
"""Each round of a climb narrows its range fourfold, so these leave 2e-7 of it."""
_CLIMB_POINTS = 9
"""A climb's grid has eight steps, and the next round keeps one to either side of the best."""


@dataclass(frozen=True, eq=False)
class Spline:
    """A rational B-spline from the parameter `start` to `stop`. `control` rows are (wx, wy, w)."""

    knots: Floats
    control: Floats
    degree: int
    start: float
    stop: float

    def __call__(self, t: Floats) -> Floats:
        point = self._weighted(t, 0)
        return point[..., :2] / point[..., 2:]

    def derivatives(self, t: Floats) -> tuple[Floats, Floats]:
        """Return the first and second derivative by t, one-sided at the ends.

        For x = A/w, the quotient rule gives x′ = (A′ − w′ x)/w and x″ = (A″ − 2 w′ x′ − w″ x)/w.
        """
        point, slope, bend = (
            self._weighted(np.clip(t, _END_INSET, 1 - _END_INSET), n) for n in range(3)
        )
        weight = point[..., 2:]
        place = point[..., :2] / weight
        first = (slope[..., :2] - slope[..., 2:] * place) / weight
        return first, (bend[..., :2] - 2 * slope[..., 2:] * first - bend[..., 2:] * place) / weight

    def _weighted(self, t: Floats, order: int) -> Floats:
        from scipy.interpolate import BSpline

        span = self.stop - self.start
        spline = BSpline.construct_fast(self.knots, self.control, self.degree)
        return spline(self.start + t * span, order) * span**order


Piece = Line | Arc | Spline


class Frame(NamedTuple):
    """Points on a profile, their unit tangents and the curvature in 1/mm, negative if concave."""

    point: Floats
    tangent: Floats
    curvature: Floats

    @property
    def normal(self) -> Floats:
        """The outward unit normal."""
        return self.tangent[..., ::-1] * [1, -1]


def frame_of(piece: Piece, t: Floats) -> Frame:
    """Return a piece's frames, with κ = (x′ × x″)/|x′|³."""
    if isinstance(piece, Line):
        first = np.multiply.outer(np.ones_like(t), np.subtract(piece.stop, piece.start))
        second = 0 * first
    elif isinstance(piece, Arc):
        turn = piece.stop - piece.start
        radial = piece.radius * direction(piece.start + t * turn)
        first, second = turn * rotated(radial, np.pi / 2), -(turn**2) * radial
    else:
        first, second = piece.derivatives(t)
    speed = np.linalg.norm(first, axis=-1)
    return Frame(piece(t), first / speed[..., None], cross(first, second) / speed**3)


def length_of(piece: Piece) -> float:
    """Return a piece's length as the sum of short chords, which falls slightly short on a curve."""
    return float(
        np.linalg.norm(np.diff(piece(np.linspace(0, 1, _LENGTH_POINTS)), axis=0), axis=1).sum()
    )


def backwards(piece: Piece) -> Piece:
    """Return the same piece, run from its stop to its start."""
    if isinstance(piece, Line):
        return Line(piece.stop, piece.start)
    if isinstance(piece, Arc):
        return Arc(piece.centre, piece.radius, piece.stop, piece.start)
    return Spline(piece.knots, piece.control, piece.degree, piece.stop, piece.start)


def turn_between(first: Floats, second: Floats) -> Floats:
    """Return the anticlockwise angle from a vector a to b, atan2(a × b, a · b), within ±π."""
    return np.arctan2(cross(first, second), np.sum(first * second, axis=-1))


@dataclass(frozen=True, eq=False)
class Profile:
    """Pieces in anticlockwise order, in mm.

    A *station* names a place on it. It runs from 0 to `length` and repeats, and is the distance
    along the profile except within a spline, where it follows the spline's own parameter.
    """

    pieces: tuple[Piece, ...]

    @cached_property
    def joints(self) -> Floats:
        """The station at which each piece starts, and the length."""
        return np.cumsum([0.0, *map(length_of, self.pieces)])

    @property
    def length(self) -> float:
        return float(self.joints[-1])

    @cached_property
    def kinks(self) -> Floats:
        """The tangent's turn at the start of each piece: positive at a convex corner, else 0."""
        ends = np.array([frame_of(piece, np.array([0.0, 1.0])).tangent for piece in self.pieces])
        turns = turn_between(np.roll(ends[:, 1], 1, axis=0), ends[:, 0])
        return np.where(np.abs(turns) > LEAST_CORNER, turns, 0.0)

    @cached_property
    def corners(self) -> Floats:
        """The points of the convex corners."""
        return self.points(self.joints[:-1][self.kinks > 0])

    @cached_property
    def stations(self) -> Floats:
        """Stations close enough to see every feature, with each piece's start among them."""
        parts = []
        for piece, (start, stop) in zip(self.pieces, pairwise(self.joints), strict=True):
            least = (
                min(len(piece.knots), _SAMPLES) if isinstance(piece, Spline) else _LEAST_STATIONS
            )
            count = max(least, round(_SAMPLES * (stop - start) / self.length))
            parts.append(np.linspace(start, stop, count, endpoint=False))
        return np.concatenate(parts)

    @cached_property
    def samples(self) -> Frame:
        return self.at(self.stations)

    def at(self, stations: Floats) -> Frame:
        """Return the point, tangent and curvature at each station."""
        point, tangent = np.empty((2, *np.shape(stations), 2))
        curvature = np.empty(np.shape(stations))
        for own, piece, t in self._located(stations):
            point[own], tangent[own], curvature[own] = frame_of(piece, t)
        return Frame(point, tangent, curvature)

    def points(self, stations: Floats) -> Floats:
        """Return the points alone, which spares the derivatives."""
        points = np.empty((*np.shape(stations), 2))
        for own, piece, t in self._located(stations):
            points[own] = piece(t)
        return points

    def nearest(self, points: Floats) -> Floats:
        """Return the stations nearest to points that lie close to the profile."""

        def closeness(stations: Floats) -> Floats:
            return -np.linalg.norm(self.points(stations) - points[:, None], axis=-1)

        samples = SampleSearch(as_points(self.samples.point))
        return self.climb(closeness, samples.nearest(as_points(points))[1])

    def climb(self, height: Callable[[Floats], Floats], indices: Ints) -> Floats:
        """Return the stations at which `height` peaks, each next to one of the `samples`."""
        ring = np.r_[self.stations[-1] - self.length, self.stations, self.length]
        low, high = ring[indices], ring[indices + 2]
        for _ in range(_CLIMB_ROUNDS):
            grid = np.linspace(low, high, _CLIMB_POINTS, axis=-1)
            best = np.take_along_axis(grid, np.argmax(height(grid), axis=-1)[..., None], -1)[..., 0]
            low, high = best - (high - low) / 8, best + (high - low) / 8
        return best % self.length

    def _located(self, stations: Floats) -> Iterator[tuple[Bools, Piece, Floats]]:
        """Yield which stations lie on a piece, that piece, and their t."""
        stations = np.asarray(stations, dtype=float) % self.length
        index = np.searchsorted(self.joints[1:-1], stations, side="right")
        for number in np.unique(index):
            own, (start, stop) = index == number, self.joints[number : number + 2]
            yield own, self.pieces[number], (stations[own] - start) / (stop - start)
