"""A mechanism's poses at any angles of its driver, each on the branch that it reaches from 0."""

from __future__ import annotations

import copy
import math
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from analytic.arrays import Bools, Floats, Ints
from tribofem.analyses.search.flight import flights_of
from tribofem.analyses.search.patches import Patches
from tribofem.analyses.search.springs import Balance, Springs, State
from tribofem.analyses.search.worn import Worn
from tribofem.model import Inertia, Load, Mechanism, Spring

SAME_TURN = 0.01
"""Turns that differ by less, in radians, leave a part as it was."""
_RIGID = 1e3
"""The rigid motion is that with springs this many times as stiff."""
_FEWEST_NODES, _MOST_NODES = 120, 1440
"""The motion is followed in steps that move a driven part by at most the reach."""
_HINTED_NODES = 360
_NUDGE = 1e-6
_FIRST_STEPS = 400
"""The steps, each within reach, in which the joints may close from their start."""
_CRUSHED = 0.08
"""Rigid parts that are forced to overlap by this share of the reach have jammed."""
_WIDEST = 0.8
"""A first guess of a half-width stays below this share of either surface's radius."""
_SHARPEST = 1e3
"""On a corner that guess takes a radius of the reach over this."""


@dataclass(frozen=True)
class Poses:
    """Arrays have a row for each of the driver's `angles`, and a column for each joint.

    The `coordinates` were found from `start`, and `loads` include springs and inertia. `rates` are
    those of the rigid motion, for a radian of the driver. A pose that is not held has no forces.
    """

    angles: Floats
    start: Floats
    coordinates: Floats
    rates: Floats
    loads: Floats
    states: Ints
    softening: Floats
    patches: Patches

    def single(self, index: int) -> Poses:
        patches = self.patches[self.patches.pose == index]
        arrays: list[Any] = [getattr(self, field.name)[[index]] for field in fields(self)[:-1]]
        return Poses(*arrays, replace(patches, pose=0 * patches.pose))  # type: ignore[call-arg]

    def repeated(self, count: int) -> Poses:
        """Return a single pose that many times, to be moved."""
        arrays = (getattr(self, field.name) for field in fields(self)[:-1])
        repeated: list[Any] = [np.repeat(array, count, axis=0) for array in arrays]
        return Poses(*repeated, self.patches)  # type: ignore[call-arg]


class Motion:
    """Without `hints` the search follows the mechanism from its outlines alone.

    It then knows the `whole` cycle, and with that where a part flies. `grips` replace the traction
    of pairs that creep. The joints' `inertias` are times the driver's speed squared.
    """

    def __init__(self, mechanism: Mechanism, *, hints: bool = True, whole: bool = False) -> None:
        self.mechanism, self.springs = mechanism, Springs(mechanism)
        self.kinematics, self.finder = self.springs.kinematics, self.springs.finder
        self.factor, self.grips = 1.0, dict[int, float]()
        self.worn: Worn | None = None
        self._hint = mechanism.hint if hints else None
        self._rates, self._felt, self._rests, self.inertias = np.zeros((4, len(mechanism.joints)))
        for load in mechanism.loads:
            joint = mechanism.joints.index(load.joint)
            if isinstance(load, Spring):
                self._rates[joint] += load.rate
                self._felt[joint] += load.rate * load.feels_strain
                self._rests[joint] += load.rate * load.rest
            elif isinstance(load, Inertia):
                self.inertias[joint] += load.amount * mechanism.speed**2
        self._preload = self._closing_loads()
        self._nodes: tuple[Floats, Floats, Floats] | None = None
        self.flights: list[tuple[float, float]] = []
        if self.kinematics.driven.any():
            self._follow_cycle(whole=whole)

    @property
    def spring_rates(self) -> Floats:
        """Of the springs that feel the parts' strain."""
        return abs(self.factor) * self._felt

    def scaled(self, factor: float) -> Motion:
        """Return the mechanism under that multiple of its loads."""
        other = copy.copy(self)
        other.factor = self.factor * factor
        return other

    def gripping(self, grips: Mapping[int, float]) -> Motion:
        other = copy.copy(self)
        other.grips = self.grips | dict(grips)
        return other

    def wearing(self, worn: Worn | None) -> Motion:
        """Return the motion of worn parts, which stand as new ones do but share loads otherwise."""
        other = copy.copy(self)
        other.worn = worn
        return other

    def at(self, angles: Floats) -> Poses:
        start = self._start(angles)
        rigid = self._rigid(start, 30 if self.kinematics.driven.any() else _FIRST_STEPS)
        rates, accelerations = self.springs.rates(rigid, self._hinted_rates(angles))
        loads = self._static_loads(angles, rigid.coordinates) - self.inertias * accelerations
        loads *= self.factor
        loaded = self.springs.balance(
            rigid.coordinates,
            loads * (rigid.states == State.HELD)[:, None],
            rates=rates,
            spring_rates=self.spring_rates,
            patches=rigid.patches,
        )
        states = np.where(rigid.states == State.HELD, loaded.states, rigid.states)
        crushed = rigid.patches.pose[rigid.patches.gap < -_CRUSHED * self.finder.reach]
        states[crushed], states[self.flying(angles)] = State.JAMMED, State.LOST
        held = states == State.HELD
        unloaded = replace(rigid.patches, force=0 * rigid.patches.force)
        patches = Patches.joined(
            [loaded.patches[held[loaded.patches.pose]], unloaded[~held[unloaded.pose]]]
        )
        patches = self.worn.shared(patches) if self.worn else patches
        coordinates = np.where((rigid.states == State.HELD)[:, None], rigid.coordinates, start)
        coordinates[held] = loaded.coordinates[held]
        loads -= self.spring_rates * (coordinates - rigid.coordinates)
        softening = np.maximum(rigid.softening, loaded.softening)
        poses = Poses(angles, start, coordinates, rates, loads, states, softening, patches)
        return self._completed(poses)

    def flying(self, angles: Floats) -> Bools:
        """Mark the angles at which a part has been thrown off and has not landed."""
        within = np.abs(
            [self.mechanism.within_cycle(a) for a in angles.tolist()] if self.flights else angles
        )
        firsts, lasts = np.reshape(self.flights, (-1, 2, 1)).swapaxes(0, 1)
        return np.asarray(np.any((firsts <= within) & (within <= lasts), axis=0))

    def traced(self, angles: Floats) -> dict[str, Floats]:
        """Return the motion that was followed, as the hint of a like mechanism."""
        coordinates, joints = self._start(angles).T, self.mechanism.joints
        return {
            joint.name: own
            for joint, own in zip(joints, coordinates, strict=True)
            if joint.ratio is None
        }

    def turns(self, poses: Poses) -> Floats:
        """Return how far each part turns from the first of some poses to the last."""
        first, last = self.kinematics.frames(poses.coordinates[[0, -1]]).angles
        return np.asarray(last - first)

    def corners(self, poses: Poses) -> list[float]:
        """Return an angle within each range through which a loaded contact lies on a corner."""
        patches = poses.patches
        on_corner = (self.finder.room(patches) < self.half_widths(patches)) & (patches.force > 0)
        indices = np.unique(patches.pose[on_corner])
        runs = np.split(indices, np.flatnonzero(np.diff(indices) > 1) + 1)
        return [float(poses.angles[run[len(run) // 2]]) for run in runs if len(run)]

    def fault(self, poses: Poses, index: int) -> str:
        """Say which parts jam or run free in a pose that is not held, and where."""
        parts, kinematics = self.mechanism.parts, self.kinematics
        frames = kinematics.frames(poses.coordinates[[index]])
        patches = self.finder.find(frames)
        if poses.states[index] == State.JAMMED and len(patches):
            return self.jam(patches)
        loose = np.abs(poses.loads[index] / kinematics.arms) * kinematics.free
        part = int(np.argmax(kinematics.moves[:, np.argmax(loose)]))
        if self.flying(poses.angles[[index]])[0]:
            return f"the {parts[part].name} is thrown off, or has not yet landed"
        place = _place(frames.origins[0, part])
        return f"nothing holds the {parts[part].name}, at {place}, against its load"

    def jam(self, patches: Patches) -> str:
        """Name the parts and the place of the tightest patch."""
        tightest = int(np.argmin(patches.gap))
        first, second = (part.name for part in self.mechanism.pairs[patches.pair[tightest]].parts)
        return f"the {first} jams against the {second} at {_place(patches.point[tightest])}"

    def overlaps(self, angles: Floats) -> tuple[Floats, Patches]:
        """Return how far the rigid parts are forced into each other at each angle, and where."""
        patches, depths = self._rigid(self._start(angles)).patches, np.zeros(len(angles))
        np.maximum.at(depths, patches.pose, -patches.gap)
        return depths, patches

    def moved(self, poses: Poses, coordinates: Floats, stiffening: float = 1.0) -> Poses:
        """Return the poses with their joints held at other coordinates."""
        patches = self.finder.find(self.kinematics.frames(coordinates))
        forces = np.maximum(-stiffening * self.springs.stiffness[patches.pair] * patches.gap, 0)
        loads = poses.loads - self.spring_rates * (coordinates - poses.coordinates)
        held = replace(poses, coordinates=coordinates, loads=loads, states=0 * poses.states)
        return self._completed(replace(held, patches=replace(patches, force=forces)))

    def half_widths(self, patches: Patches, forces: Floats | None = None) -> Floats:
        """Return Hertz's half-widths, kept to a size that can be meshed where his formula fails."""
        pairs, surfaces = self.mechanism.pairs, self.finder.surfaces
        compliances = np.array([4 / (np.pi * pair.width * pair.modulus) for pair in pairs])
        rooms = np.array([min(s.length / (2 + 4.3 * s.closed) for s in both) for both in surfaces])
        bends = np.minimum(patches.curvatures, _SHARPEST / self.finder.reach)
        loads = compliances[patches.pair] * (patches.force if forces is None else forces)
        hertz = np.sqrt(loads / self.finder.relative_curvature(bends, 0 * patches.gap))
        smooth = np.where(bends < patches.curvatures, 0, np.abs(bends)).max(axis=0)
        return np.asarray(np.minimum(hertz, _WIDEST / np.maximum(smooth, 1 / rooms[patches.pair])))

    def _completed(self, poses: Poses) -> Poses:
        patches, springs = poses.patches, self.springs
        levers = springs.levers(poses.coordinates, patches)
        traction = springs.traction(levers, patches, poses.rates, poses.loads)
        for pair, grip in self.grips.items():
            traction[patches.pair == pair] = grip
        slip = springs.slip(levers, patches, poses.rates)
        speeds = levers.speeds(poses.rates[patches.pose]) - springs.flows[:, patches.pair]
        return replace(poses, patches=replace(patches, traction=traction, slip=slip, speeds=speeds))

    def _static_loads(self, angles: Floats, coordinates: Floats) -> Floats:
        loads = self._rests - self._rates * coordinates
        for load in self.mechanism.loads:
            if isinstance(load, Load):
                loads[:, self.mechanism.joints.index(load.joint)] += load.at(angles)
        return loads

    def _closing_loads(self) -> Floats:
        """Return a steady load for each joint, which closes its contacts for the rigid motion."""
        angles = self.mechanism.sense * np.linspace(0, self.mechanism.stroke, _HINTED_NODES)
        loads = self._static_loads(angles, self.kinematics.at_start(angles)).mean(axis=0)
        return np.where(loads, loads, -self.inertias)

    def _rigid(self, start: Floats, most_steps: int = 30) -> Balance:
        loads = np.tile(self.factor * self._preload, (len(start), 1))
        return self.springs.balance(start, loads, stiffening=_RIGID, most_steps=most_steps)

    def _start(self, angles: Floats) -> Floats:
        """Return the coordinates from the hint, else from the last node before each angle."""
        start, sense = self.kinematics.at_start(angles), self.mechanism.sense
        if self._nodes is not None:
            nodes, coordinates, rates = self._nodes
            turns = np.floor(sense * angles / self.mechanism.period) * self.mechanism.continuous
            within = angles - sense * turns * self.mechanism.period
            last = np.maximum(np.searchsorted(sense * nodes, sense * within, side="right") - 1, 0)
            ahead = coordinates[last] + rates[last] * (within - nodes[last])[:, None]
            ahead += np.outer(turns, coordinates[-1] - coordinates[0])
            start = np.where(self.kinematics.driven, start, ahead)
        names = [joint.name for joint in self.mechanism.joints]
        for name, values in self._hint(angles).items() if self._hint else ():
            start[:, names.index(name)] = values
        return start

    def _hinted_rates(self, angles: Floats) -> Floats | float:
        """Of rigid parts that share a load all but one may float, yet they all move."""
        if not (self.mechanism.near and self._hint):
            return 0.0
        return (self._start(angles + _NUDGE) - self._start(angles)) / _NUDGE

    def _follow_cycle(self, *, whole: bool) -> None:
        mechanism, kinematics = self.mechanism, self.kinematics
        hinted = self._hint(np.zeros(1)) if self._hint else {}
        unknown = ~kinematics.driven & [joint.name not in hinted for joint in mechanism.joints]
        count = _HINTED_NODES
        if traced := bool(np.any(unknown & kinematics.free)):
            sweep = mechanism.stroke * np.abs(kinematics.ratios) @ kinematics.arms
            count = int(np.clip(math.ceil(sweep / self.finder.reach), _FEWEST_NODES, _MOST_NODES))
        angles = mechanism.sense * np.linspace(0, mechanism.stroke, count + 1)
        if unknown.any():
            coordinates, rates = self._trace(angles) if traced else self._spin(angles, unknown)
            # A rolling joint keeps any error of its start, so it goes straight from node to node.
            rates[:-1, kinematics.rolling] = np.diff(coordinates, axis=0)[
                :, kinematics.rolling
            ] / np.diff(angles[:2])
            self._nodes = angles, coordinates, rates
        if self.inertias.any() and (whole or traced):
            self.flights = self._find_flights(np.linspace(0, angles[-1], 2 * _HINTED_NODES + 1))

    def _spin(self, angles: Floats, unknown: Bools) -> tuple[Floats, Floats]:
        """Add up the turn of free rollers along a hinted motion."""
        coordinates = self._start(angles)
        rates = self.springs.rates(self._rigid(coordinates), self._hinted_rates(angles))[0]
        coordinates[1:] += np.cumsum(rates[1:] + rates[:-1], axis=0) * unknown * angles[1] / 2
        return coordinates, rates

    def _trace(self, angles: Floats) -> tuple[Floats, Floats]:
        """Close the joints at each angle in turn. Where nothing holds them they wait."""
        coordinates, rates = self.kinematics.at_start(angles), np.zeros((len(angles), 1))
        rates = rates + self.kinematics.ratios
        for node in range(len(angles)):
            if node:
                coordinates[node] = coordinates[node - 1] + rates[node - 1] * angles[1]
            rigid = self._rigid(coordinates[[node]], 12 if node else _FIRST_STEPS)
            if rigid.states[0] == State.HELD:
                rates[node] = self.springs.rates(rigid)[0][0]
                coordinates[node] = self._slid_back(rigid, rates[[node]])[0]
        return coordinates, rates

    def _slid_back(self, rigid: Balance, rates: Floats) -> Floats:
        """Let a rolling joint slide where its friction cannot hold it so far from its seat."""
        springs, loads = self.springs, self._preload[None]
        patches = rigid.patches[springs.rolling[rigid.patches.pair] >= 0]
        if not len(patches):
            return rigid.coordinates
        levers, joints = springs.levers(rigid.coordinates, patches), springs.rolling[patches.pair]
        normal, tangent = (np.diag(own[:, joints]) for own in (levers.normal, levers.tangent))
        beyond = np.abs(normal) > (springs.friction[patches.pair] + 1e-9) * np.abs(tangent)
        if not np.any(beyond := beyond & (patches.force > 0)):
            return rigid.coordinates
        free = self.kinematics.free.copy()
        free[joints[beyond]] = True
        slid = springs.balance(rigid.coordinates, loads, rates=rates, stiffening=_RIGID, free=free)
        return slid.coordinates if slid.states[0] == State.HELD else rigid.coordinates

    def _find_flights(self, angles: Floats) -> list[tuple[float, float]]:
        poses, flights = self.at(angles), []
        if np.any(lost := poses.states == State.LOST):
            static = self._static_loads(angles, poses.coordinates)
            for joint in np.flatnonzero(self.inertias).tolist():
                path = poses.coordinates[:, joint], poses.rates[:, joint], static[:, joint]
                laws = self.inertias[joint], self._rates[joint], self._preload[joint]
                pulled = lost & (poses.loads[:, joint] * self._preload[joint] < 0)
                flights += flights_of(angles, *path, *laws, pulled, self.mechanism.continuous)
        return flights


def _place(point: complex) -> str:
    return f"({round(point.real, 3) + 0:g}, {round(point.imag, 3) + 0:g}) mm"
