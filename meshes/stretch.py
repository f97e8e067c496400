"""Resize the fine zone on a round part's rim, which spares gmsh a mesh.

Take w = ln(z/c) about the rim's centre, with c the middle of the zone. That keeps angles, and makes
the rim the line Re w = 0. Each w is then multiplied by a real factor, which so keeps the rim. The
factor is uniform over the zone, and fades to 1 evenly in ln |w|.
"""

import math
from dataclasses import dataclass

import meshio
import numpy as np

from analytic.arrays import as_pairs, as_points
from analytic.curves import Arc
from meshes.builder import FineZone, upright

_UNIFORM = 1.5
"""The factor is uniform within so many of the zone's reaches."""
_MOST_STRAIN = 0.25
"""Where it fades, no element's proportions change by more than this share."""


@dataclass(frozen=True)
class Stretch:
    """Makes a `zone` on a `rim` larger by a `factor`. No node moves whose |w| is above `room`."""

    rim: Arc
    zone: FineZone
    factor: float
    room: float

    @property
    def gentle(self) -> bool:
        return abs(math.log(self.factor)) < _MOST_STRAIN * self._fading

    def of(self, mesh: meshio.Mesh) -> meshio.Mesh | None:
        """Return the stretched mesh; None if an element would be turned inside out."""
        centre, (cells, lines) = complex(*self.rim.centre), (own.data for own in mesh.cells)
        old, middle = as_points(mesh.points) - centre, complex(*self.zone.centre) - centre
        w = np.log(np.where(old == 0, -middle, old) / middle)
        shares = np.clip(np.log(self.room / np.maximum(np.abs(w), 1e-300)) / self._fading, 0, 1)
        points = np.where(shares > 0, middle * np.exp(w * self.factor**shares), old)
        # A mid-side node stays halfway between its corners, along the rim if it lies on that.
        shifts = (points - old)[cells[:, :3]]
        points[cells[:, 3:]] = old[cells[:, 3:]] + (shifts + shifts[:, [1, 2, 0]]) / 2
        on_rim = lines[mesh.cell_sets[self.zone.surface][1]]
        between = points[on_rim[:, :2]].sum(axis=1)
        points[on_rim[:, 2]] = self.rim.radius * between / np.abs(between)
        moved = as_pairs(points + centre)
        if not upright(moved[cells]):
            return None
        return meshio.Mesh(moved, mesh.cells, cell_sets=mesh.cell_sets)

    @property
    def _fading(self) -> float:
        """The range of ln |w| over which the factor fades."""
        return math.log(self.room * self.rim.radius / (_UNIFORM * self.zone.reach))
