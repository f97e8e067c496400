"""A mechanism's contacts at even steps of its cycle, and the surfaces that they wear."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from analytic.arrays import Floats, Ints
from analytic.profile.polygon import depths_in
from analytic.wear.evolution import BLUR, BLUR_REACH, Contacts, Evolution
from analytic.wear.scar import Scar
from analytic.wear.strips import Joints
from meshes.arc_length import ArcLength, arc_length
from tribofem.analyses.rolling.survey import FrictionHistory
from tribofem.analyses.search.motion import Motion
from tribofem.analyses.search.patches import Patches
from tribofem.analyses.search.worn import surface_key
from tribofem.analyses.thermal.cycle import lobes_of
from tribofem.analyses.thermal.track import SOFTEST
from tribofem.case.contact import WearKeys
from tribofem.model import Part

_NOMINAL = 0.3
"""A contact's size and stiffness are taken at no less than this share of the largest force."""
_FIRST_ROOM = 1.8
"""The first cells reach so many half-widths to each side."""
_MOST_NODES = 2**17
_FAR = 1e3
"""The gap beyond the end of a surface, in mm."""


@dataclass(frozen=True)
class RubbedSurface:
    """In each cycle of the mechanism, a `share` of what the contacts rub falls to this surface.

    Its part has `count` like it. It repeats after its `period`, if it has one. A part that spins
    wears evenly.
    """

    part: Part
    name: str
    coefficient: float
    share: float
    count: int
    period: float | None

    @classmethod
    def of(
        cls, motion: Motion, turns: Floats, wear: WearKeys, part: Part, name: str
    ) -> RubbedSurface:
        """`turns` are the parts' in one cycle. An endless flat brings new material for ever."""
        mechanism, line = motion.mechanism, arc_length(part.outline, name)
        turn = turns[[own.name for own in mechanism.parts].index(part.name)]
        lobes, axis = abs(lobes_of(motion, part, float(turn))), part.mount.to_body(np.zeros((1, 2)))
        round_axis = line.closed and depths_in(line.points[:-1], axis)[0] > 0
        count = part.copies * (len(part.teeth) or 1)
        count *= lobes if round_axis or part.lobes == 1 else 1
        geared = any(own.teeth for own in mechanism.parts)
        share = (math.tau / mechanism.period if geared else 1) / count
        period = line.length / (lobes if round_axis else 1) if line.closed else None
        coefficient = (wear.of(part.body) or 0.0) * (line.closed or not part.flow)
        return cls(part, name, coefficient, share, count, period)

    @property
    def line(self) -> ArcLength:
        return arc_length(self.part.outline, self.name)

    def unworn(self, step: float, spare: float) -> Scar:
        if self.part.spins or not self.coefficient:
            return Scar(0.0, self.period or self.line.length, np.zeros(1))
        if self.period:
            count = max(round(self.period / step), 2)
            return Scar(0.0, self.period / count, np.zeros(count))
        # A power of two keeps its step exact as it is coarsened.
        count = 2 ** math.ceil(math.log2((self.line.length + 2 * spare) / step))
        return Scar((self.line.length - count * step) / 2, step, np.zeros(count))


@dataclass(frozen=True)
class CycleContacts:
    """The `patches` that may bear at the driver's `angles`, as the `contacts` of a half-plane."""

    angles: Floats
    patches: Patches
    surfaces: list[RubbedSurface]
    contacts: Contacts

    @classmethod
    def of(
        cls,
        motion: Motion,
        wear: WearKeys,
        histories: Mapping[int, FrictionHistory],
        steps: int,
        depth: float,
    ) -> CycleContacts:
        """Take the patches that a wear of that `depth` may close. A rig's cycle is 1 mm slid."""
        mechanism, springs, free = motion.mechanism, motion.springs, motion.kinematics.free
        steps = 1 if mechanism.turn else steps
        step = mechanism.stroke / steps
        angles = (
            mechanism.sense
            * np.linspace(0, steps * step * (not mechanism.turn), 2 * steps + 1)[1::2]
        )
        poses = motion.at(angles)
        patches = poses.patches[poses.softening[poses.patches.pose] < SOFTEST]
        pushing = springs.levers(poses.coordinates, patches).of_force(patches.traction)[:, free]
        loads, deepest = np.zeros((steps, free.sum())), np.zeros(steps)
        np.add.at(loads, patches.pose, -patches.force[:, None] * pushing)
        np.maximum.at(deepest, patches.pose, -patches.gap * (patches.force > 0))
        closes = (
            np.sum(pushing * loads[patches.pose] / motion.kinematics.arms[free] ** 2, axis=1) < 0
        )
        near = closes & (patches.gap < deepest[patches.pose] + depth)
        patches, pushing = patches[kept := near | (patches.force > 0)], pushing[kept]
        if mechanism.turn:
            step = 1 / float(np.abs(patches.slip).max())
        surfaces, scars, places = _surfaces(motion, wear, patches)
        factors = np.array([own.coefficient * own.share for own in surfaces])[scars]
        levers, pairs = springs.levers(poses.coordinates, patches), mechanism.pairs
        runs = np.stack([levers.speeds(unit) for unit in np.eye(len(free))[free]], axis=-1)
        tilts = patches.curvatures.sum(axis=0)[:, None] * runs * [[[-1]], [[1]]]
        joints = patches.pose, levers.normal[:, None, free], pushing, loads
        forces = np.maximum(patches.force, _NOMINAL * patches.force.max(initial=0))
        contacts = Contacts(
            scars,
            places,
            step * np.abs(patches.speeds),
            step * factors * _slips(motion, histories, angles, patches),
            partial(_sags, surfaces, scars, places),
            patches.gap,
            forces,
            motion.half_widths(patches, forces),
            springs.stiffness[patches.pair],
            np.array([pair.modulus for pair in pairs])[patches.pair],
            np.array([pair.width for pair in pairs])[patches.pair],
            Joints(*joints, 0 * loads + motion.spring_rates[free]),
            tilts,
        )
        return cls(angles, patches, surfaces, contacts)

    def unworn(self, cells: int) -> Evolution:
        own = self.contacts
        wearing = [s for s in self.surfaces if s.coefficient and not s.part.spins]
        bedded = np.array([surface in wearing for surface in self.surfaces])[own.scars]
        blur = BLUR * float(np.max(own.moves * bedded))
        step = max(2 * _FIRST_ROOM * float(own.half_widths.max()), blur) / cells
        step = max([step, *(surface.line.length / _MOST_NODES for surface in wearing)])
        scars = [s.unworn(step, BLUR_REACH * blur + s.line.length / 4) for s in self.surfaces]
        return Evolution(own, scars, step, cells)

    def wrap(self, evolution: Evolution) -> float:
        """Return the mean angle by which the unworn normals under the pressure have turned away."""
        own, angles = self.contacts, np.zeros((2, *evolution.x.shape))
        for side, sense in enumerate((1, -1)):
            for number, surface in enumerate(self.surfaces):
                places = own.places[side, chosen := own.scars[side] == number, None]
                turned = surface.line.heading(places + sense * evolution.x[chosen])
                angles[side, chosen] = np.abs(turned - surface.line.heading(places))
        return float(np.sum(angles.max(axis=0) * evolution.pressure) / evolution.pressure.sum())


def _surfaces(
    motion: Motion, wear: WearKeys, patches: Patches
) -> tuple[list[RubbedSurface], Ints, Floats]:
    """Return the surfaces, and each patch's number and place on those of its two sides."""
    mechanism, found = motion.mechanism, dict[tuple[str, str], RubbedSurface]()
    ends = motion.at(np.array([0, mechanism.sense * mechanism.stroke]))
    turns = motion.turns(ends)
    scars, places = np.zeros((2, len(patches)), np.int64), np.zeros((2, len(patches)))
    for pair in np.unique(patches.pair).tolist():
        for side, (part, name) in enumerate(mechanism.pairs[pair].sides):
            if (key := surface_key(part, name)) not in found:
                found[key] = RubbedSurface.of(motion, turns, wear, part, name)
            points = patches.own[side, own := patches.pair == pair]
            scars[side, own] = [*found].index(key)
            places[side, own] = arc_length(part.outline, name)(np.c_[points.real, points.imag])
    return [*found.values()], scars, places


def _slips(
    motion: Motion, histories: Mapping[int, FrictionHistory], angles: Floats, patches: Patches
) -> Floats:
    """Return the distance slid for a radian, in the mean over each contact's own period."""
    mechanism, slips, turned = motion.mechanism, np.abs(patches.slip), np.abs(angles[patches.pose])
    for number, pair in enumerate(mechanism.pairs):
        own = patches.pair == number
        if history := histories.get(number):
            slips[own] = np.abs(np.interp(turned[own], history.angles, history.slips))
        elif pair.rolling_joint:
            slips[own] = 0
        if pair.period:
            slips[own] *= (turned[own] < pair.period) * mechanism.period / pair.period
    return slips


def _sags(surfaces: list[RubbedSurface], scars: Ints, places: Floats, x: Floats) -> Floats:
    gaps = np.zeros(x.shape)
    for side, sense in enumerate((1, -1)):
        for number in np.unique(scars[side]).tolist():
            line, own = surfaces[number].line, scars[side] == number
            there = places[side, own, None] + sense * x[own]
            beyond = (not line.closed) & ((there < 0) | (there > line.length))
            gaps[own] += line.sag(places[side, own, None], there) + _FAR * beyond
    return gaps
