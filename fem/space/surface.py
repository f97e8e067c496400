"""A chain of quadratic boundary edges, with the material on its left."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analytic.arrays import Floats, Ints, Points, as_pairs, as_points
from analytic.curves import cross

# Gauss's rule of three points on 0 ≤ s ≤ 1, which is exact up to the fifth degree.
GAUSS_POINTS = 0.5 + np.sqrt(0.15) * np.array([-1, 0, 1])
GAUSS_WEIGHTS = np.array([5, 8, 5]) / 18


def edge_shapes(s: Floats) -> Floats:
    """Return the shape functions of an edge's start, middle and end at 0 ≤ s ≤ 1."""
    shapes, rest = np.empty((*s.shape, 3)), 1 - s
    shapes[..., 0], shapes[..., 1], shapes[..., 2] = rest * (rest - s), 4 * s * rest, s * (s - rest)
    return shapes


@dataclass(frozen=True)
class Surface:
    """Corner and mid-side nodes in turn. The parameter s counts edges from the first node."""

    nodes: Ints
    points: Floats

    @property
    def edges(self) -> int:
        return len(self.nodes) // 2

    @cached_property
    def arc(self) -> Floats:
        """The distance of each node along the chain."""
        return np.concatenate([[0], np.cumsum(np.hypot(*np.diff(self.points, axis=0).T))])

    def moved(self, points: Floats) -> "Surface":
        return Surface(self.nodes, points)

    def parameter(self, arc: Floats | float) -> Floats:
        return np.asarray(np.interp(arc, self.arc, np.arange(len(self.nodes)) / 2))

    def shapes(self, s: Floats) -> tuple[Ints, Floats]:
        """Return the places in the chain of the three nodes at each s, and their weights."""
        edge = np.minimum(s.astype(np.int64), self.edges - 1)
        return 2 * edge[..., None] + np.arange(3), edge_shapes(s - edge)

    def at(self, s: Floats) -> tuple[Floats, Floats]:
        """Return the points at s, and their derivatives by s."""
        here, slope = self.trace(s)
        return as_pairs(here), as_pairs(slope)

    def nearest(self, points: Floats) -> Floats:
        """Return the parameter of the node nearest to each point."""
        # Measuring from the points keeps round-off out of the squares.
        origin = points[len(points) // 2] if len(points) else 0.0
        nodes = self.points - origin
        distances = (origin - points) @ nodes.T
        distances += np.einsum("nc,nc->n", nodes, nodes) / 2
        return np.asarray(distances.argmin(axis=1) / 2)

    def project(self, points: Floats, tangents: Floats | None = None) -> tuple[Floats, Floats]:
        """Return the s at which each point's offset is square to a tangent, and what is left.

        The tangent is the surface's own unless given. What is left counts in edges; it is not
        zero where the point falls beyond an end.
        """
        s, targets = self.nearest(points), as_points(points)
        given = None if tangents is None else as_points(tangents).conj()
        for _ in range(12):
            here, slope = self.trace(s)
            along = slope.conj() if given is None else given
            ahead, rate = ((targets - here) * along).real, (slope * along).real
            step = ahead / np.copysign(np.maximum(np.abs(rate), np.abs(ahead)) + 1e-300, rate)
            before, s = s, np.minimum(np.maximum(s + step, 0), self.edges)
            if np.abs(s - before).max(initial=0) < 1e-5:
                break
        return s, step

    def curvature(self, arc: float, span: float) -> float:
        """Return the curvature of the circle through three points; positive where convex."""
        first, middle, last = self.at(self.parameter(arc + span * np.array([-1, 0, 1])))[0]
        sides = np.array([middle - first, last - middle, last - first])
        return float(2 * cross(sides[0], sides[1]) / np.prod(np.hypot(*sides.T)))

    def around(self, point: Floats, reach: float) -> "Surface":
        """Return the edges that come within `reach` of a point, along the chain."""
        chain = self
        if self.nodes[0] == self.nodes[-1]:
            far = 2 * int(np.argmax(np.hypot(*(self.points[::2] - point).T)))
            order = (far + np.arange(len(self.nodes))) % (len(self.nodes) - 1)
            chain = Surface(self.nodes[order], self.points[order])
            reach = min(reach, 0.3 * self.arc[-1])
        centre = chain.arc[int(2 * chain.nearest(point[None])[0])]
        low, high = chain.parameter(centre + np.array([-reach, reach]))
        kept = slice(2 * int(low), 2 * int(np.ceil(high)) + 1)
        return Surface(chain.nodes[kept], chain.points[kept])

    def trace(self, s: Floats) -> tuple[Points, Points]:
        """Return the same as `at`, as complex numbers."""
        edge = np.minimum(s.astype(np.int64), self.edges - 1)
        start, slope, bend = self._polynomials.take(edge, axis=1)
        local = s - edge
        bend = local * bend
        slope = slope + bend
        return np.asarray(start + local * slope), np.asarray(slope + bend)

    @cached_property
    def _polynomials(self) -> Points:
        points = as_points(self.points)
        start = points[:-1:2]
        middle, end = points[1::2] - start, points[2::2] - start
        return np.array([start, 4 * middle - end, 2 * end - 4 * middle])
