"""The distance along a named surface of an outline, which no mesh changes."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from analytic.arrays import Floats, Points, as_points
from analytic.nearest import SampleSearch
from meshes.outline import Outline

_POINTS = 2000
_FEWEST_PER_EDGE = 8


@dataclass(frozen=True)
class ArcLength:
    """A dense polyline through a surface, with the `distances` of its `points` from the start."""

    points: Floats
    distances: Floats
    closed: bool

    @classmethod
    def of(cls, outline: Outline, surface: str) -> "ArcLength":
        """The surface must be one unbroken chain of edges."""
        loop = next(loop for loop in outline.loops if any(edge.name == surface for edge in loop))
        others = [number for number, edge in enumerate(loop) if edge.name != surface]
        first = others[0] if others else 0
        curves = [edge.curve for edge in loop[first:] + loop[:first] if edge.name == surface]
        lengths = np.array([_distances(curve(np.linspace(0, 1, 17)))[-1] for curve in curves])
        counts = np.maximum(_POINTS * lengths / lengths.sum(), _FEWEST_PER_EDGE).astype(int)
        pieces = [curve(np.arange(n) / n) for curve, n in zip(curves, counts, strict=True)]
        points = np.concatenate([*pieces, curves[-1](np.ones(1))])
        return cls(points, _distances(points), not others)

    def __getstate__(self) -> dict[str, Any]:
        return {"points": self.points, "distances": self.distances, "closed": self.closed}

    @property
    def length(self) -> float:
        return float(self.distances[-1])

    def __call__(self, points: Floats) -> Floats:
        """Return the distance along the surface of its nearest point to each."""
        targets, (samples, starts, chords) = as_points(points), self._chords
        nearest = samples.nearest(targets)[1]
        beside = np.array([nearest - 1, nearest])
        beside = beside % len(chords) if self.closed else np.clip(beside, 0, len(chords) - 1)
        offsets, chords = targets - starts[beside], chords[beside]
        shares = np.clip((offsets / chords).real, 0, 1)
        misses = np.abs(offsets - shares * chords)
        along = self.distances[beside] + shares * np.abs(chords)
        return np.where(misses[0] < misses[1], along[0], along[1])

    def unwrapped(self, points: Floats) -> Floats:
        """Return the distances of a path of points, which count on round a closed surface."""
        return np.unwrap(self(points), period=self.length) if self.closed else self(points)

    def point(self, distances: Floats) -> Floats:
        distances = distances % self.length if self.closed else distances
        return np.stack([np.interp(distances, self.distances, x) for x in self.points.T], axis=-1)

    def heading(self, distances: Floats) -> Floats:
        """Return the tangent's angle, which rises where the surface is convex."""
        middles, headings, _ = self._headings
        return np.asarray(np.interp(distances, middles, headings))

    def sag(self, start: Floats, distances: Floats) -> Floats:
        """Return how far the surface falls from its tangent at `start`, taking slopes as small."""
        middles, headings, integrals = self._headings

        def integral(at: Floats) -> Floats:
            step = np.clip(np.searchsorted(middles, at) - 1, 0, len(middles) - 1)
            return np.asarray(
                integrals[step] + (at - middles[step]) * (headings[step] + self.heading(at)) / 2
            )

        return integral(distances) - integral(start) - self.heading(start) * (distances - start)

    @cached_property
    def _chords(self) -> tuple[SampleSearch, Points, Points]:
        """The points to search, and each chord's start and direction."""
        points = as_points(self.points)
        return SampleSearch(points), points[:-1], np.diff(points)

    @cached_property
    def _headings(self) -> tuple[Floats, Floats, Floats]:
        """The chords' middles, angles and integral of that; thrice round a closed surface."""
        chords, middles = self._chords[2], (self.distances[1:] + self.distances[:-1]) / 2
        if self.closed:
            chords, middles = (
                np.tile(chords, 3),
                np.add.outer(self.length * np.arange(-1, 2), middles).ravel(),
            )
        headings = np.unwrap(np.angle(chords))
        areas = np.diff(middles) * (headings[1:] + headings[:-1]) / 2
        return middles, headings, np.append(0, np.cumsum(areas))


@lru_cache(maxsize=256)
def arc_length(outline: Outline, surface: str) -> ArcLength:
    return ArcLength.of(outline, surface)


def _distances(points: Floats) -> Floats:
    return np.append(0, np.cumsum(np.hypot(*np.diff(points, axis=0).T)))
