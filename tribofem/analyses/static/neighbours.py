"""Spare a row of a dense, cold sweep its coarser mesh, where the rows beside it can speak for it.

Every few rows are solved on both meshes. Between two of those, a lone plane contact is solved on
the finer mesh alone, and takes their larger change from mesh to mesh. Its peak over Hertz's must
lie between theirs, which shows that it has met nothing that they have not. If it does not, the row
gets its coarser mesh after all.
"""

from __future__ import annotations

from bisect import bisect
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from tribofem.analyses.static.accuracy import fineness
from tribofem.analyses.static.scene import Scene
from tribofem.analyses.static.solve import Solved, first_layout, settle
from tribofem.case import Model
from tribofem.records import Position

_EVERY = 5
_FEWEST_ROWS = 16
_WIDEST_DEG = 60.0
_STRAY = 0.15
"""A peak over Hertz's may miss the line between its neighbours' by this share of the tolerance."""
_KEY = "convergence"


class _Convergence(NamedTuple):
    pair: int
    over_hertz: float
    change: float


def leading(angles_deg: Sequence[float], settings: Model) -> list[float]:
    """Return the angles to solve first, on both meshes."""
    ordered = sorted(angles_deg)
    if settings.dimension == 3 or not settings.error_estimate or len(ordered) < _FEWEST_ROWS:
        return list(angles_deg)
    return [*ordered[:-1:_EVERY], ordered[-1]]


def convergence_of(solved: Solved, settings: Model) -> dict[str, Any]:
    """Return what a position's `data` must keep, if the default mesh resolved its lone contact."""
    if len(solved.measurements) > 1 or not solved.coarser or not _resolved(solved, settings):
        return {}
    (fine,), (coarse,) = solved.measurements, solved.coarser
    if not (fine and fine.hertz and coarse) or solved.notches:  # A notch needs both meshes.
        return {}
    number, peak = solved.model.scene.contacts[0].number, fine.patch.peak
    return {_KEY: [number, peak / fine.hertz.peak, abs(coarse.patch.peak / peak - 1)]}


def _resolved(solved: Solved, settings: Model) -> bool:
    default = solved.model.fineness == fineness(settings.tolerance, 2)
    return default and solved.fits and solved.meets(settings.tolerance)


@dataclass(frozen=True)
class Neighbours:
    angles_deg: list[float]
    known: list[_Convergence | None]

    @classmethod
    def of(cls, positions: Sequence[Position]) -> Neighbours:
        ordered = sorted(positions, key=lambda position: position.angle_deg)
        known = [_Convergence(*own.data[_KEY]) if _KEY in own.data else None for own in ordered]
        return cls([position.angle_deg for position in ordered], known)

    def solve(self, angle_deg: float, scene: Scene, settings: Model) -> Solved | None:
        """Return None if the scene needs the usual refinement."""
        step = bisect(self.angles_deg, angle_deg)
        if not 0 < step < len(self.known) or len(scene.contacts) > 1:
            return None
        first, last = self.angles_deg[step - 1 : step + 1]
        before, after = self.known[step - 1 : step + 1]
        if not (before and after and before.pair == after.pair == scene.contacts[0].number):
            return None
        if last - first > _WIDEST_DEG:
            return None
        solved = settle(scene, first_layout(scene), fineness(settings.tolerance, 2))
        if not ((measured := solved.measurements[0]) and measured.hertz):
            return None
        share, peak = (angle_deg - first) / (last - first), measured.patch.peak
        expected = before.over_hertz + share * (after.over_hertz - before.over_hertz)
        stray = abs(peak / measured.hertz.peak - expected)
        coarse = replace(measured.patch, peak=peak * (1 + max(before.change, after.change) + stray))
        solved = replace(solved, coarser=[replace(measured, patch=coarse)])
        if stray >= _STRAY * settings.tolerance or not _resolved(solved, settings):
            own = settle(scene, solved.layout, fineness(settings.tolerance, 2, -1))
            solved = replace(solved, coarser=own.measurements)
        return solved if _resolved(solved, settings) else None
