"""The nearest of a curve's samples to each of many points.

scipy's k-d tree is hardly quicker at this, and takes longer to import than a short run searches.
"""

import math

import numpy as np

from analytic.arrays import Floats, Ints, Points

_POINTS_AT_ONCE = 1024


class SampleSearch:
    """Points along curves, cut into runs of neighbours that each lie within a circle."""

    def __init__(self, points: Points) -> None:
        length = math.isqrt(len(points) - 1) + 1
        self._runs = np.minimum(
            np.arange(0, len(points), length)[:, None] + np.arange(length), len(points) - 1
        )
        self._points = points[self._runs]
        self._middles = self._points[:, length // 2]
        self._radii = np.abs(self._points - self._middles[:, None]).max(axis=1)

    def nearest(self, points: Points, within: float = math.inf) -> tuple[Floats, Ints]:
        """Return the distance and index of the nearest sample to each point.

        Where none lies `within` that distance, they are inf and 0.
        """
        flat = points.ravel()
        distances, indices = np.full(len(flat), np.inf), np.zeros(len(flat), np.int64)
        for first in range(0, len(flat), _POINTS_AT_ONCE):
            own = flat[first : first + _POINTS_AT_ONCE]
            # A run holds no sample that is nearer than its circle.
            apart = np.abs(own[:, None] - self._middles)
            bound = np.minimum(apart.min(axis=1, keepdims=True), within)
            point, run = np.nonzero(apart - self._radii <= bound)
            offsets = np.abs(own[point, None] - self._points[run])
            place = offsets.argmin(axis=1)
            least, point = offsets[np.arange(len(run)), place], point + first
            np.minimum.at(distances, point, np.where(least < within, least, np.inf))
            best = least == distances[point]
            indices[point[best]] = self._runs[run[best], place[best]]
        return distances.reshape(points.shape), indices.reshape(points.shape)
