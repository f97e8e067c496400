"""The places where two surfaces come closest: where they have a common normal and a least gap.

With the slave's tangent t, let e = (p₂ − p₁) · t, and let φ be the angle from the slave's normal to
the reverse of the master's. Both vanish there. Newton's steps along the two surfaces are

    s₁ = (φ + κ₂ e)/(κ₁ + κ₂ + κ₁ κ₂ g),    s₂ = e − (1 + κ₁ g) s₁,

where g is the gap and the curvatures κ are positive where convex.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from analytic.arrays import Bools, Floats, Ints, Points
from analytic.nearest import SampleSearch
from tribofem.analyses.search.surfaces import FittedSurface, Pieces, fitted_surface
from tribofem.model import Mechanism
from tribofem.model.kinematics import Frames

_REACH = 0.12
"""A patch counts while its gap is below this share of the smallest surface's extent."""
_SAMPLES = 64
"""Points along the shorter surface of a pair, besides those that its bends call for."""
_MOST_SAMPLES = 5000
"""Of the longer surface, which is otherwise sampled as closely."""
_MOST_STEPS = 80
"""A step ends where a piece does, and the patch of a close fit may move over many."""
_CONVERGED, _ACCEPTED = 1e-6, 2e-3
"""The misfit after which one more step reaches round-off, and the most that a kink leaves."""
_OVERRUN = 1e-6
"""A step may pass a piece's end by this share, so that a patch on a joint comes to rest."""
_FLATTEST = 1e-9
"""The least relative curvature, times the reach."""
_SAME_PLACE = 1e-3
"""Patches closer than this share of the reach are one that was found twice."""


@dataclass(frozen=True)
class Patches:
    """Patches of any poses and pairs, along the last axis. A first axis is slave, then master.

    `own` points and `tangents` are in each part's own frame. `point` lies on the slave, and
    `normal` points out of it, both in the world's. `gap` is negative where the parts overlap.

    The springs add the normal `force`, and the `traction` on the master along the slave's tangent,
    over that force. `slip` is the master's along that tangent, and `speeds` are the patch's over
    each surface, both for a radian of the driver.
    """

    pose: Ints
    pair: Ints
    piece: Ints
    t: Floats
    own: Points
    tangents: Points
    curvatures: Floats
    point: Points
    normal: Points
    gap: Floats
    force: Floats
    traction: Floats
    slip: Floats
    speeds: Floats

    def __len__(self) -> int:
        return len(self.pose)

    def __getitem__(self, chosen: Bools | Ints) -> Patches:
        return Patches(*(getattr(self, field.name)[..., chosen] for field in fields(self)))

    @classmethod
    def joined(cls, parts: Sequence[Patches]) -> Patches:
        """Return all of them, in the order of their poses and pairs."""
        columns = ([getattr(part, field.name) for part in parts] for field in fields(cls))
        whole = cls(*(np.concatenate(column, axis=-1) for column in columns))
        return whole[np.lexsort((whole.pair, whole.pose))]


class PatchFinder:
    def __init__(self, mechanism: Mechanism) -> None:
        self.parts = np.array(mechanism.touching).T
        self.surfaces = [
            [fitted_surface(part.outline, name) for part, name in pair.sides]
            for pair in mechanism.pairs
        ]
        distinct = {id(surface): surface for both in self.surfaces for surface in both}
        self._pieces, firsts = Pieces.joined([surface.pieces for surface in distinct.values()])
        starts = dict(zip(distinct, firsts.tolist(), strict=True))
        self.reach = _REACH * min(surface.extent for surface in distinct.values())
        self._samples = [
            [_sample(own, both, starts[id(own)]) for own in both] for both in self.surfaces
        ]
        self._searched: dict[int, SampleSearch] = {}

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_searched": {}}

    def find(self, frames: Frames) -> Patches:
        """Return every patch within reach."""
        seeds = [self._seeds(frames, pair) for pair in range(len(self.surfaces))]
        return self._refined(frames, *(np.hstack(column) for column in zip(*seeds, strict=True)))

    def follow(self, frames: Frames, patches: Patches) -> Patches:
        """Return where known patches lie after a small move."""
        return self._refined(frames, patches.pose, patches.pair, patches.piece, patches.t)

    def room(self, patches: Patches) -> Floats:
        """Return each patch's distance from the nearest convex corner of its two surfaces."""
        room = np.full(len(patches), np.inf)
        for pair, both in enumerate(self.surfaces):
            for surface, own in zip(both, patches.own[:, patches.pair == pair], strict=True):
                nearest = np.abs(own[:, None] - surface.corners).min(axis=1, initial=np.inf)
                room[patches.pair == pair] = np.minimum(room[patches.pair == pair], nearest)
        return room

    def _seeds(self, frames: Frames, pair: int) -> tuple[Ints, Ints, Ints, Floats]:
        """Return the samples at which the shorter surface's distance from the other is least."""
        short = int(self.surfaces[pair][1].length < self.surfaces[pair][0].length)
        pieces, ts, points, tangents, spacings = zip(*self._samples[pair], strict=True)
        other, parts = 1 - short, self.parts[[short, 1 - short], pair]
        origins, turns = frames.origins[:, parts].T, np.exp(1j * frames.angles[:, parts].T)
        moved = (origins[0] - origins[1])[:, None] + turns[0][:, None] * points[short]
        moved /= turns[1][:, None]
        if pair not in self._searched:
            self._searched[pair] = SampleSearch(points[other])
        distances, nearest = self._searched[pair].nearest(moved, self.reach + max(spacings))
        near = np.isfinite(distances)
        offsets = (moved[near] - points[other][nearest[near]]) / tangents[other][nearest[near]]
        beyond = np.maximum(np.abs(offsets.real) - spacings[other] / 2, 0)
        distances[near] = np.hypot(offsets.imag, beyond)
        before, after = np.roll(distances, 1, axis=1), np.roll(distances, -1, axis=1)
        if not self.surfaces[pair][short].closed:
            before[:, 0] = after[:, -1] = np.inf
        least = (distances < before) & (distances <= after)
        least[np.arange(len(least)), distances.argmin(axis=1)] = True
        pose, sample = np.nonzero(least & near)
        chosen = [sample, nearest[pose, sample]][:: 1 - 2 * short]
        piece, t = ([values[s][chosen[s]] for s in (0, 1)] for values in (pieces, ts))
        return pose, np.full(len(pose), pair), np.array(piece), np.array(t)

    def _refined(self, frames: Frames, pose: Ints, pair: Ints, piece: Ints, t: Floats) -> Patches:
        origins = frames.origins[pose, self.parts[:, pair]]
        turns = np.exp(1j * frames.angles[pose, self.parts[:, pair]])
        piece, t, live = piece.copy(), t.copy(), np.arange(len(pose))
        for _ in range(_MOST_STEPS):
            if not len(live):
                break
            own, tangents, speeds, curvatures = self._pieces.at(piece[:, live], t[:, live])
            points, tangents = origins[:, live] + turns[:, live] * own, turns[:, live] * tangents
            along, gap, skew = _misfit(points, tangents)
            first = (skew + curvatures[1] * along) / self.relative_curvature(curvatures, gap)
            steps = np.array([first, along - (1 + curvatures[0] * gap) * first]) / speeds
            ahead = steps > 0
            room = np.where(ahead, 1 - t[:, live], t[:, live]) + _OVERRUN
            shares = room / np.maximum(np.abs(steps), 1e-300)
            share = np.minimum(shares.min(axis=0), 1)
            leaves = shares <= share
            onward = self._pieces.neighbours[piece[:, live], 1 * ahead]
            crosses = leaves & (onward >= 0)
            t[:, live] = np.where(crosses, ~ahead, t[:, live] + share * steps)
            piece[:, live] = np.where(crosses, onward, piece[:, live])
            misfit = np.maximum(np.abs(along) / self.reach, np.abs(skew))
            live = live[(misfit > _CONVERGED) & ~np.any(leaves & ~crosses, axis=0)]
        own, tangents, _, curvatures = self._pieces.at(piece, t)
        points, world = origins + turns * own, turns * tangents
        along, gap, skew = _misfit(points, world)
        found = np.maximum(np.abs(along) / self.reach, np.abs(skew)) < _ACCEPTED
        least = curvatures.sum(axis=0) + curvatures.prod(axis=0) * gap > -_FLATTEST / self.reach
        zeros, normal = np.zeros(len(pose)), -1j * world[0]
        patches = Patches(
            pose, pair, piece, t, own, tangents, curvatures, points[0], normal, gap,
            zeros, zeros, zeros, 0 * t,
        )  # fmt: skip
        return self._distinct(patches[found & least & (gap < self.reach)])

    def _distinct(self, patches: Patches) -> Patches:
        """Two starts may lead to one place, and two patches may merge as the parts move."""
        if np.all((np.diff(patches.pose) > 0) & (np.diff(patches.pair) == 0)):
            return patches
        # An oblique order keeps twins together even where a symmetric patch shares their x or y.
        patches = patches[np.lexsort(((patches.point * (3 + 1j)).real, patches.pair, patches.pose))]
        twins = (np.diff(patches.pose) == 0) & (np.diff(patches.pair) == 0)
        twins &= np.abs(np.diff(patches.own)).max(axis=0) < _SAME_PLACE * self.reach
        return patches[np.append(True, ~twins)]

    def relative_curvature(self, curvatures: Floats, gap: Floats) -> Floats:
        """Return κ₁ + κ₂ + κ₁ κ₂ g, kept above 0 so that a step always narrows the gap."""
        relative = curvatures[0] + curvatures[1] * (1 + curvatures[0] * gap)
        return np.asarray(np.maximum(relative, _FLATTEST / self.reach))


def _sample(
    surface: FittedSurface, both: list[FittedSurface], first: int
) -> tuple[Ints, Floats, Points, Points, float]:
    """Return the pieces, numbered from `first`, with t, points, tangents and their spacing."""
    spacing = max(min(own.length for own in both) / _SAMPLES, surface.length / _MOST_SAMPLES)
    piece, t = surface.samples(spacing)
    point, tangent, _, _ = surface.pieces.at(piece, t)
    return first + piece, t, point, tangent, spacing


def _misfit(points: Points, tangents: Points) -> tuple[Floats, Floats, Floats]:
    """Return e, g and φ."""
    offset = (points[1] - points[0]) * tangents[0].conj()
    return offset.real, -offset.imag, np.angle(-tangents[1] * tangents[0].conj())
