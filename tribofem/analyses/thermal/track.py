"""The path of each contact over its two parts through a cycle, as the search gives it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from analytic.arrays import Bools, Floats, Ints, Points
from meshes.arc_length import ArcLength, arc_length
from tribofem.analyses.rolling.survey import FrictionHistory
from tribofem.analyses.search.motion import Motion, Poses
from tribofem.analyses.search.patches import Patches
from tribofem.analyses.static.posing import OPEN_SHARE
from tribofem.analyses.static.rounding import extents

SAMPLES = 1440
"""Even steps through a cycle at which its contacts are sought."""
_UNLOADED = 1e-6
"""The share of its largest force below which a contact is open."""
_INSTANT = 1e-9
"""The share of a cycle within which a jump takes place."""
SOFTEST = 0.3
"""A pose whose levers take more of its stiffness away is too near slipping to be followed."""
_JUMP = 0.2
"""A force that starts or stops at more than this share of its largest has jumped."""


@dataclass(frozen=True)
class Track:
    """One contact of a `pair` at rising `times` from 0. It is a `fem.heat` `Path`.

    `points` are in each part's own frame, slave first, and `arcs` are their distances along the
    `surfaces`. The `borne` force is the search's. Where several contacts share a load, the FE may
    load one that the search left open, so the nominal `forces` that scale the heat keep a floor.

    `slidings` are the speeds of one surface over the other; for a contact that rolls, those that
    would lose as much as its `history`. At the `breaks` the contact `jumps` or its sliding turns.
    The material may `flow` through a frame that stands still. Where it is `rounded`, the contact
    bears on a small rounding.
    """

    pair: int
    times: Floats
    points: Points
    surfaces: tuple[ArcLength, ArcLength]
    arcs: Floats
    borne: Floats
    forces: Floats
    half_widths: Floats
    slidings: Floats
    friction: float
    jumps: Floats
    breaks: Floats
    flow: tuple[float, float]
    history: FrictionHistory | None
    rounded: Bools

    @property
    def duration(self) -> float:
        return float(self.times[-1])

    @property
    def widest(self) -> float:
        return float(self.half_widths.max())

    def places(self, times: Floats) -> Floats:
        arcs = np.array([np.interp(times, self.times, arc) for arc in self.arcs])
        return arcs + np.multiply.outer(self.flow, self.duration - times)

    def coordinate(self, side: int, time: float, points: Floats) -> Floats:
        """Return the place, as `places` counts it, of the material at these points at a time."""
        return self.surfaces[side](points) + self.flow[side] * (self.duration - time)

    def girth(self, side: int) -> float | None:
        return self.surfaces[side].length if self.surfaces[side].closed else None

    def half_width(self, times: Floats) -> Floats:
        widths = np.interp(times, self.times, self.half_widths)
        return np.maximum(widths, np.sqrt(_UNLOADED) * self.widest)

    def force(self, times: Floats) -> Floats:
        return np.interp(times, self.times, self.forces)

    def bears(self, time: float, share: float = _UNLOADED) -> bool:
        """Tell whether the search loads it with more than a share of its largest force."""
        return bool(np.interp(time, self.times, self.borne) > share * self.borne.max())

    def sliding(self, times: Floats) -> Floats:
        return np.abs(np.interp(times, self.times, self.slidings))

    def rubbing(self, times: Floats) -> Floats:
        return self.force(times) * self.sliding(times)

    def speeds(self, times: Floats) -> Floats:
        """Return the speed of the contact over each part, of shape (2, times)."""
        steps = np.searchsorted(self.times, times, side="right") - 1
        return self.step_speeds[:, np.clip(steps, 0, len(self.times) - 2)]

    @cached_property
    def step_speeds(self) -> Floats:
        """The speeds from each of the times to the next; 0 within a jump."""
        steps = np.diff(self.times)
        speeds = np.diff(self.places(self.times)) / steps
        return np.asarray(speeds * (steps > 3 * _INSTANT * self.duration))


def near(patches: Patches) -> Bools:
    """Mark the patches that bear load, or are open by less than the deepest of their pose sinks."""
    deepest = np.zeros(patches.pose.max(initial=0) + 1)
    np.maximum.at(deepest, patches.pose, -patches.gap * (patches.force > 0))
    return np.asarray((patches.gap < deepest[patches.pose]) & (deepest[patches.pose] > 0))


def matched(places: Points, points: Points) -> dict[int, int]:
    """Return the point for each place, the nearest first. Both have the shape (2, any)."""
    distances, found = np.abs(places[:, :, None] - points[:, None]).sum(axis=0), dict[int, int]()
    for place, point in sorted(product(*map(range, distances.shape)), key=distances.__getitem__):
        if place not in found and point not in found.values():
            found[place] = point
    return found


def tracks_of(
    motion: Motion, poses: Poses, times: Floats, histories: Mapping[int, FrictionHistory]
) -> tuple[Track, ...]:
    """Give each pair as many tracks as it ever has patches at once, on its tightest ones."""
    patches, lanes = poses.patches, []
    for pair in range(len(motion.mechanism.pairs)):
        own = np.flatnonzero(patches.pair == pair)
        if count := np.bincount(patches.pose[own], near(patches)[own]).max(initial=0):
            lanes += [(pair, lane) for lane in _lanes(patches, own, int(count), len(times))]
    borne = patches.force * (poses.softening[patches.pose] < SOFTEST)
    forces = np.maximum(borne, OPEN_SHARE * borne.max(initial=0) * (len(lanes) > 1))
    sizes = extents(motion, patches, forces)
    values = borne, forces, sizes.half_widths, sizes.middles, sizes.rounded
    return tuple(
        _track(motion, poses, times, pair, lane, values, histories.get(pair))
        for pair, lane in lanes
    )


def _lanes(patches: Patches, own: Ints, count: int, poses: int) -> Ints:
    """Return the patch on each track in each pose, or −1."""
    own = own[np.lexsort((patches.gap[own], patches.pose[own]))]
    ranks = np.arange(len(own)) - np.searchsorted(patches.pose[own], patches.pose[own])
    tightest = np.full((count, poses), -1)
    tightest[ranks[ranks < count], patches.pose[own][ranks < count]] = own[ranks < count]
    if count == 1:
        return tightest
    lanes, places = np.full_like(tightest, -1), np.full((2, count), 1e100 + 0j)
    for pose, chosen in enumerate(tightest.T):
        for lane, index in matched(places, patches.own[:, chosen[chosen >= 0]]).items():
            lanes[lane, pose], places[:, lane] = chosen[index], patches.own[:, chosen[index]]
    return lanes


def _track(
    motion: Motion,
    poses: Poses,
    times: Floats,
    pair: int,
    lane: Ints,
    values: tuple[Floats, ...],
    history: FrictionHistory | None,
) -> Track:
    own, present = motion.mechanism.pairs[pair], lane >= 0
    # Where its patch is out of reach, a track waits where it was last.
    filled = lane[np.maximum.accumulate(np.where(present, np.arange(len(lane)), present.argmax()))]
    patches, rate = poses.patches[filled], abs(motion.mechanism.speed) or 1.0
    borne, forces, half_widths, shifts, rounded = (value[filled] for value in values)
    borne, forces = borne * present, forces * present
    slave, master = (arc_length(part.outline, name) for part, name in own.sides)
    arcs = np.array(
        [
            surface.unwrapped(np.column_stack([points.real, points.imag]))
            for surface, points in zip((slave, master), patches.own, strict=True)
        ]
    )
    arcs += [shifts, -shifts]
    slidings = rate * patches.slip
    if history:
        slidings = rate * np.interp(np.abs(poses.angles), history.angles, history.slips)
    elif own.rolling_joint:
        slidings = 0 * slidings
    reach = np.abs(patches.speeds) * np.abs(poses.angles[1] - poses.angles[0])
    far = 2 * np.maximum(reach[:, 1:], reach[:, :-1]) + half_widths.max() / 2
    jumps = np.any(np.abs(np.diff(arcs)) > far, axis=0)
    jumps |= (np.minimum(borne[1:], borne[:-1]) == 0) & (
        np.abs(np.diff(borne)) > _JUMP * borne.max()
    )
    turns = np.flatnonzero((slidings[:-1] * slidings[1:] < 0) & ~jumps)
    reversals = (
        times[turns] - slidings[turns] * (np.diff(times) / (np.diff(slidings) + 1e-300))[turns]
    )
    # A jump takes place midway through its step, with the samples to either side held until then.
    steps = np.flatnonzero(jumps)
    middles = (times[steps] + times[steps + 1]) / 2
    beside = np.add.outer(middles, _INSTANT * times[-1] * np.array([-1, 1])).ravel()
    order = np.argsort(every := np.append(times, beside))
    samples = np.append(np.arange(len(times)), np.add.outer(steps, [0, 1]))[order]
    slave_flow, master_flow = (rate * motion.springs.flows[:, pair]).tolist()
    return Track(
        pair,
        every[order],
        patches.own[:, samples],
        (slave, master),
        arcs[:, samples],
        borne[samples],
        forces[samples],
        half_widths[samples],
        slidings[samples],
        own.friction,
        middles,
        np.union1d(middles, reversals),
        (slave_flow, master_flow),
        history,
        (rounded * borne)[samples] > 0,
    )
