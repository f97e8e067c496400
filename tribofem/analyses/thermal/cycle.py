"""One cycle of a mechanism, as the analyses of heat and wear need it."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from analytic.arrays import Floats
from analytic.curves import rotated
from analytic.profile.polygon import depths_in
from fem.heat.footprints import BLURRED_AFTER
from tribofem.analyses.rolling.survey import FrictionHistory
from tribofem.analyses.search.motion import SAME_TURN, Motion, Poses
from tribofem.analyses.search.springs import State
from tribofem.analyses.static.posing import mirrored, scene_of
from tribofem.analyses.static.scene import Scene
from tribofem.analyses.theory import conductor_of
from tribofem.analyses.thermal.track import SAMPLES, SOFTEST, Track, matched, near, tracks_of
from tribofem.case.contact import ContactCase, Thermal
from tribofem.model import Part

_ON_CORNER = 0.1
"""A contact whose centre is within this share of its half-width of a corner lies on it."""
_FEWEST_SAMPLES = 20
_CROWD = 4
_ENGAGING = 0.01
"""A stroke may start on a dead centre. For this share of it, a jam is not told from a slip."""
_EVEN_ACROSS = 0.1
"""Heat is even across a width w after this share of w²/χ."""


class Interrupted(Exception):
    """The contacts cannot be followed through a whole cycle; the message says why."""


@dataclass(frozen=True)
class Cycle:
    """Times count in seconds from the start of a cycle. The contact ends by the next, `period` on.

    A mechanism without a speed moves at 1 rad/s. A rig's whole run is one cycle, of which the last
    turn is reported.
    """

    case: ContactCase
    motion: Motion
    tracks: tuple[Track, ...]
    period: float
    turns: tuple[float, ...] = ()
    """How far each of the mechanism's parts turns in a cycle."""
    ending: str = ""
    """Why it is not followed to its end."""
    posed: Mapping[float, Poses] = field(default_factory=dict)

    @classmethod
    def of(
        cls,
        case: ContactCase,
        motion: Motion,
        histories: Mapping[int, FrictionHistory],
        until: float = math.inf,
    ) -> Cycle:
        """A first cycle is followed `until` that angle or a fault; later ones need it whole."""
        mechanism, rate = motion.mechanism, abs(motion.mechanism.speed) or 1.0
        if any(history.work is None for history in histories.values()):
            raise Interrupted("the stick and slip of a rolling contact could not be solved")
        uneven = [
            part.name
            for pair in mechanism.pairs
            for part in pair.parts
            if not math.isclose(mechanism.plane_width(part), pair.width)
        ]
        if uneven and case.thermal and case.model.dimension == 2:
            raise Interrupted(f"the {uneven[0]} has contacts of unlike widths, which takes 3D")
        if mechanism.turn:
            period = _run_time(case, motion)
            times, poses = np.array([0, period]), motion.at(np.zeros(2))
            return cls(case, motion, tracks_of(motion, poses, times, histories), period)
        samples = SAMPLES + -SAMPLES % mechanism.stages * bool(mechanism.stage_turn)
        angles = np.linspace(0, mechanism.stroke, samples + 1)
        angles = mechanism.sense * angles[angles < until]
        if len(angles) < _FEWEST_SAMPLES:
            raise Interrupted("the motion stops at its start")
        last, ending = _first_fault(motion, poses := motion.at(angles))
        repeats = case.thermal is not None and case.thermal.cycles != 1
        if ending and (repeats or last < _FEWEST_SAMPLES):
            raise Interrupted(ending)
        if ending:
            poses = motion.at(angles := angles[:last])
        tracks = tracks_of(motion, poses, np.abs(angles) / rate, histories)
        turns = motion.turns(poses)
        cycle = cls(case, motion, tracks, mechanism.period / rate, tuple(turns.tolist()), ending)
        for part in cycle.parts if repeats else ():
            cycle.lobes(part)
        return cycle

    def lobes(self, part: Part) -> int:
        """Return `lobes_of` a part, or 1 in a first cycle."""
        if not self.turns or self.count == 1:
            return 1
        index = [own.name for own in self.motion.mechanism.parts].index(part.name)
        return lobes_of(self.motion, part, self.turns[index])

    def covers(self, angle: float) -> bool:
        return bool(self.turn) or abs(angle / self._speed) <= self.duration * (1 + 1e-9)

    @cached_property
    def parts(self) -> list[Part]:
        """The parts that a track runs over."""
        used = np.unique(self.motion.finder.parts[:, [track.pair for track in self.tracks]])
        return [self.motion.mechanism.parts[index] for index in used]

    def sides(self, track: Track) -> tuple[int, int]:
        """Return a track's slave and master, by their index in `parts`."""
        names, pair = [part.name for part in self.parts], self.motion.mechanism.pairs[track.pair]
        slave, master = (names.index(part.name) for part, _ in pair.sides)
        return slave, master

    @property
    def turn(self) -> float | None:
        return self.motion.mechanism.turn

    @cached_property
    def crowded(self) -> bool:
        """Whether many contacts share one surface, as the pins of a ring do."""
        pairs = self.motion.mechanism.pairs
        sides = (
            side for pair in {track.pair for track in self.tracks} for side in pairs[pair].sides
        )
        return max(Counter((part.name, name) for part, name in sides).values()) >= _CROWD

    @cached_property
    def ring(self) -> int:
        """The stages of a ring in which each has the same history as the last; otherwise 1."""
        mechanism, steady = self.motion.mechanism, self.case.thermal is None or self.count is None
        whole = [track.pair for track in self.tracks] == [*range(len(mechanism.pairs))]
        alike = mechanism.stage_turn and steady and whole and self.crowded and self.dimension == 2
        return mechanism.stages if alike and not self.ending else 1

    @property
    def geared(self) -> bool:
        """Whether teeth take turns, so that a cycle only carries on from the one before."""
        return any(part.teeth for part in self.parts)

    @property
    def dimension(self) -> int:
        return self.case.model.dimension

    @property
    def mirrored(self) -> bool:
        return mirrored(self.motion.mechanism, self.dimension)

    @property
    def duration(self) -> float:
        return self.tracks[0].duration

    @property
    def reported_from(self) -> float:
        return self.duration - (self.turn or self.duration)

    @property
    def thermal(self) -> Thermal:
        assert self.case.thermal is not None
        return self.case.thermal

    @property
    def count(self) -> int | None:
        """How many cycles are run; None for steady running."""
        cycles = self.thermal.cycles
        return None if cycles == "steady" else 1 if self.turn else cycles

    @cached_property
    def rubs(self) -> bool:
        """Whether friction makes any heat."""
        return any(own.friction and np.any(own.borne * own.slidings) for own in self.tracks)

    @property
    def heats(self) -> bool:
        """Whether temperatures are asked for, and can differ from the initial one."""
        return self.case.thermal is not None and (self.rubs or self.thermal.has_warm_sink)

    @property
    def expands(self) -> bool:
        return self.heats and any(part.material.expansion for part in self.parts)

    def time(self, angle: float) -> float:
        """Return the time of an angle of the driver within the cycle."""
        return self.duration if self.turn else min(abs(angle / self._speed), self.duration)

    def angles(self, times: Floats) -> Floats:
        """Return the driver's angles at times in the cycle."""
        return self._speed * times * (not self.turn)

    def degrees(self, times: Floats) -> Floats:
        """Return those angles as a sweep counts them, upwards from 0."""
        angles = self.angles(times)
        return np.degrees(np.where(angles < 0, angles + self.motion.mechanism.period, angles))

    def loaded(self, time: float, share: float) -> bool:
        """Tell whether any contact bears more than a share of its largest force."""
        return any(track.bears(time, share) for track in self.tracks)

    def posing(self, times: list[float]) -> Cycle:
        """Return this cycle with the poses at these times, which are found quicker together."""
        poses = self.motion.at(self.angles(np.array(times)))
        return replace(self, posed={time: poses.single(n) for n, time in enumerate(times)})

    def pose(self, time: float) -> Poses:
        return self.posed.get(time) or self.motion.at(self.angles(np.array([time])))

    def scene(self, pose: Poses, time: float) -> Scene | None:
        """Return the tracks' patches that are near, or all of them if heat may close their gaps."""
        patches, chosen = pose.patches, {}
        wanted = near(patches) | self.expands
        for pair in {track.pair for track in self.tracks}:
            tracks = [index for index, track in enumerate(self.tracks) if track.pair == pair]
            own = np.flatnonzero((patches.pair == pair) & wanted)
            own = own[np.argsort(patches.gap[own])][: len(tracks)]
            sample = [np.abs(self.tracks[index].times - time).argmin() for index in tracks]
            places = [self.tracks[i].points[:, k] for i, k in zip(tracks, sample, strict=True)]
            for place, point in matched(np.transpose(places), patches.own[:, own]).items():
                chosen[tracks[place]] = own[point]
        tracks = sorted(chosen)
        patches = patches[np.array([chosen[track] for track in tracks], int)]
        if not patches.force.any():
            return None
        scene = scene_of(self.motion, pose, patches, self.dimension, tracks)
        # All stations share their layers along z, so that their strips match.
        contacts = (replace(c, layer_scale=self._widest(c.track)) for c in scene.contacts)
        return replace(scene, contacts=tuple(contacts))

    def _widest(self, track: int) -> float:
        """The stages of a ring take one width, so that their like pins share their meshes."""
        mechanism = self.motion.mechanism
        if not mechanism.stage_turn:
            return self.tracks[track].widest
        run = self.tracks[track].pair // mechanism.stages
        return max(own.widest for own in self.tracks if own.pair // mechanism.stages == run)

    @property
    def _speed(self) -> float:
        return self.motion.mechanism.speed or 1.0


def lobes_of(motion: Motion, part: Part, turn: float) -> int:
    """Return the cycles after which a part that makes this `turn` in each has turned once.

    That is negative if it turns clockwise. It is 1 for a part that each cycle finds as the last
    did, and for one whose `teeth` say where its heat goes.
    """
    if part.spins or part.copies > 1 or part.teeth:
        return 1
    index = [own.name for own in motion.mechanism.parts].index(part.name)
    turn = math.remainder(turn, math.tau)
    if part.lobes > 1:
        return int(math.copysign(part.lobes, turn))
    # What the driver alone moves comes back with it, whatever the stroke.
    free = motion.kinematics.free * motion.kinematics.spins
    if abs(turn) < SAME_TURN or not motion.kinematics.moves[index] @ free:
        return 1
    count = round(math.tau / turn)
    if abs(math.tau / count - turn) > SAME_TURN or not _has_symmetry(part, math.tau / count):
        raise Interrupted(f"the {part.name} does not stand after a cycle as it did before")
    return count


def _first_fault(motion: Motion, poses: Poses) -> tuple[int, str]:
    """Return the first pose that jams or has a contact on a corner, and say which."""
    patches = poses.patches[poses.patches.force > 0]
    if not len(patches):
        raise Interrupted("no contact bears any load")
    cornered = patches.pose[motion.finder.room(patches) < _ON_CORNER * motion.half_widths(patches)]
    jammed = np.flatnonzero((poses.states == State.JAMMED) & (poses.softening < SOFTEST))
    if not motion.mechanism.continuous:
        jammed = jammed[np.abs(poses.angles[jammed]) > _ENGAGING * motion.mechanism.stroke]
    if not len(faults := np.union1d(cornered, jammed)):
        return len(poses.angles), ""
    first = int(faults[0])
    fault = motion.fault(poses, first) if first in jammed else "a contact lies on a corner"
    return first, f"at {np.degrees(poses.angles[first]) % 360:.1f}° {fault}"


def _has_symmetry(part: Part, turn: float) -> bool:
    """Tell whether a part's outline, but for its seat, is the same after a turn about its axis."""
    loops = zip(part.outline.loops, part.outline.polygons(60), strict=True)
    for polygon in (polygon for loop, polygon in loops if loop[0].name not in part.seat):
        turned = rotated(polygon[:: len(polygon) // 100 + 1], turn)
        nearest = np.min([np.abs(depths_in(own, turned)) for own in part.outline.polygons(60)], 0)
        if nearest.max() > SAME_TURN * np.ptp(polygon):
            return False
    return True


def _run_time(case: ContactCase, motion: Motion) -> float:
    """Return a rig's run. A steady one lasts until heat is even round each part and across it."""
    mechanism = motion.mechanism
    assert mechanism.turn
    if case.thermal is None or case.thermal.cycles != "steady":
        return mechanism.turn * (int(case.thermal.cycles) if case.thermal else 1)
    ages = []
    for part in mechanism.parts:
        girth = math.pi * float(np.ptp(part.outline.polygons(16)[0], axis=0).max())
        ages += [(BLURRED_AFTER + 1) * girth / abs(part.flow)] if part.flow else []
        if case.model.dimension == 3:
            width = part.faces[1] - part.faces[0]
            ages.append(_EVEN_ACROSS * width**2 / conductor_of(part.material).diffusivity)
    return max(ages)
