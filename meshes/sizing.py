"""Element sizes that grow with the distance from refined lines, and nodes spaced by them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, pairwise

import numpy as np

from analytic.arrays import Floats, as_points
from analytic.curves import Arc, Curve, Line, Point

_FEW_SAMPLES, _SAMPLES = 16, 64
_MOST_HALVINGS = 45
_QUARTERS = np.array([0.25, 0.5, 0.75])
_KEPT_CURVES = 4096


@dataclass(frozen=True)
class Refinement:
    """Elements of `size` within `radius` of the straight line from `start` to `stop`."""

    start: Point
    stop: Point
    size: float
    radius: float = 0.0


class SizeField:
    """The least of `largest` and each refinement's size plus `growth` times the distance."""

    def __init__(self, refinements: Sequence[Refinement], growth: float, largest: float) -> None:
        self.growth, self.largest = growth, largest
        self._lines = []
        for line in refinements:
            dx, dy = line.stop[0] - line.start[0], line.stop[1] - line.start[1]
            values = (*line.start, dx, dy, 1 / (dx * dx + dy * dy or 1), line.size, line.radius)
            self._lines.append(tuple(map(float, values)))
        self._columns = np.reshape(self._lines, (-1, 7)).T[:, :, None]

    def at(self, x: float, y: float) -> float:
        """Return the size at one point; gmsh asks thousands of times, so this avoids numpy."""
        least = self.largest
        for x0, y0, dx, dy, scale, size, radius in self._lines:
            if size < least:
                along = ((x - x0) * dx + (y - y0) * dy) * scale
                along = 0.0 if along < 0 else 1.0 if along > 1 else along
                beyond = math.hypot(x - x0 - along * dx, y - y0 - along * dy) - radius
                here = size + self.growth * beyond if beyond > 0 else size
                least = here if here < least else least
        return least

    def __call__(self, points: Floats) -> Floats:
        x0, y0, dx, dy, scale, size, radius = self._columns
        x, y = points[:, 0] - x0, points[:, 1] - y0
        along = np.minimum(np.maximum((x * dx + y * dy) * scale, 0), 1)
        beyond = np.maximum(np.hypot(x - along * dx, y - along * dy) - radius, 0)
        return np.asarray((size + self.growth * beyond).min(axis=0, initial=self.largest))


@lru_cache(_KEPT_CURVES)
def _first_samples(curve: Curve) -> tuple[Floats, Floats, float]:
    """Return even parameters along a curve, their points, and the longest step between those."""
    t = np.linspace(0, 1, (_FEW_SAMPLES if isinstance(curve, Line | Arc) else _SAMPLES) + 1)
    points = curve(t)
    return t, points, float(np.hypot(*np.diff(points, axis=0).T).max())


def _first_sizes(curves: Sequence[Curve], size: SizeField) -> list[Floats]:
    """Return the sizes at each curve's first samples."""
    points = [_first_samples(curve)[1] for curve in curves]
    sizes, ends = size(np.concatenate(points)), [0, *accumulate(map(len, points))]
    return [sizes[start:stop] for start, stop in pairwise(ends)]


def _sample(curve: Curve, size: SizeField, sizes: Floats) -> tuple[Floats, Floats, Floats]:
    """Return parameters, points and sizes along a curve, no further apart than the size.

    The `sizes` are those at its first samples.
    """
    t, points, longest = _first_samples(curve)
    if longest <= sizes.min():
        return t, points, sizes
    for _ in range(_MOST_HALVINGS):
        lengths = np.hypot(*(points[1:] - points[:-1]).T)
        if not len(long := np.flatnonzero(lengths > np.minimum(sizes[:-1], sizes[1:]))):
            break
        new_t = (t[long, None] + (t[long + 1] - t[long])[:, None] * _QUARTERS).ravel()
        new_points, t = curve(new_t), np.concatenate([t, new_t])
        order = t.argsort()
        t, points = t[order], np.concatenate([points, new_points])[order]
        sizes = np.concatenate([sizes, size(new_points)])[order]
    return t, points, sizes


def samples_of(curves: Sequence[Curve], size: SizeField) -> list[Floats]:
    """Return points along each curve, no further apart than the size."""
    both = zip(curves, _first_sizes(curves, size), strict=True)
    return [_sample(curve, size, sizes)[1] for curve, sizes in both]


def spaced_nodes(curves: Sequence[Curve], size: SizeField, turn: float) -> list[Floats]:
    """Return each curve's corner and mid-side nodes in turn, for elements that bend by `turn`."""
    found = []
    for curve, sizes in zip(curves, _first_sizes(curves, size), strict=True):
        nodes, largest = _unrefined(curve, size.growth, size.largest, turn)
        found.append(nodes if sizes.min() >= largest else _spaced(curve, size, sizes, turn)[0])
    return found


@lru_cache(_KEPT_CURVES)
def _unrefined(curve: Curve, growth: float, largest: float, turn: float) -> tuple[Floats, float]:
    """Most edges lie far from any contact, and get the same nodes in every position."""
    size, (_, points, step) = SizeField([], growth, largest), _first_samples(curve)
    nodes, longest = _spaced(curve, size, size(points), turn)
    if isinstance(curve, Line):  # No size above its length would divide it.
        longest = min(longest, math.dist(curve.start, curve.stop))
    elif isinstance(curve, Arc) and len(nodes) == 3:
        longest = min(longest, curve.radius * abs(curve.stop - curve.start))
    return nodes, max(longest, step)


def _spaced(curve: Curve, size: SizeField, sizes: Floats, turn: float) -> tuple[Floats, float]:
    """Return the nodes, and the largest size that they were given."""
    t, points, sizes = _sample(curve, size, sizes)
    steps = as_points(points[1:] - points[:-1])
    lengths = np.abs(steps)
    if not isinstance(curve, Line):
        bends = np.abs(np.angle(steps[1:] * steps[:-1].conj()))
        curvature = np.maximum(2 * bends / (lengths[:-1] + lengths[1:]), 1e-300)
        sizes = np.minimum(sizes, turn / np.concatenate([curvature[:1], curvature, curvature[-1:]]))
    arc = np.concatenate([[0], lengths.cumsum()])
    sizes = graded(arc, sizes, size.growth)
    corners = divide(arc, sizes)
    return curve(np.interp(with_midpoints(corners), arc, t)), float(sizes.max())


def graded(position: Floats, sizes: Floats, growth: float) -> Floats:
    """Lower sizes along a line until none grows faster than `growth`."""
    slope = growth * position
    forward = np.minimum.accumulate(sizes - slope) + slope
    backward = np.minimum.accumulate((sizes + slope)[::-1])[::-1] - slope
    return np.minimum(forward, backward)


def divide(position: Floats, sizes: Floats) -> Floats:
    """Return the ends of the elements that fill a line on which `sizes` are sampled."""
    counts = np.concatenate([[0], np.cumsum(2 * np.diff(position) / (sizes[:-1] + sizes[1:]))])
    elements = max(1, math.ceil(counts[-1] - 0.2))
    return np.interp(np.linspace(0, counts[-1], elements + 1), counts, position)


def with_midpoints(values: Floats) -> Floats:
    """Insert the mean between each two neighbours."""
    return np.interp(np.arange(2 * len(values) - 1) / 2, np.arange(len(values)), values)
