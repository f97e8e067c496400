"""Where a follower touches a rigid plate cam, and how it moves as the cam turns anticlockwise.

Rates are per radian of the cam. With the contact point P, the cam's outward normal n and tangent
t there, and the follower's velocity v per unit of travel q, the surfaces stay together if

    q′ = (P × n)/(v · n).

The contact runs along the cam at u₁ and along the follower at u₂. They differ by the slip,
u₂ − u₁ = P × t − q′ v · t, and both turn the normal alike: 1 + κ₁ u₁ = ω₂ − κ₂ u₂.

These relations are our own derivation from rigid plane kinematics, with lengths in mm. The
curvatures κ₁ of the cam and κ₂ of the follower are positive where convex, and ω₂ is the follower's
rate of turn. They need v · n ≠ 0 and κ₁ + κ₂ > 0.
"""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from analytic.arrays import Bools, Floats, Ints
from analytic.curves import cross, direction, rotated
from analytic.mechanisms.cam.followers import Follower
from analytic.profile.curve import Profile

_ON_CORNER = 1e-7
"""A contact nearer to a corner than this share of the perimeter lies on it."""
_LEAST_CURVATURE = 1e-9
"""The relative curvature times the perimeter stays above this, so that flat on flat is finite."""
_RIVAL_APART = 1e-5
"""Two peaks closer than this share of the perimeter are one contact that was found twice."""
_ANGLES_AT_ONCE = 64
"""Angles are taken in batches of this size, to bound the memory of the turned samples."""
_SAMPLES_AT_ONCE = 256
"""Samples are compared with all others in batches of this size, to bound the memory."""
_ZOOMS = 3
"""This many zooms place the lowest travel within 1/4096 of the lap's step."""
_ZOOM_POINTS = 33
"""A zoom samples one step to either side with this many angles."""
_ZOOM_FACTOR = 16
"""Each zoom divides the step by this, to match the spacing of `_ZOOM_POINTS`."""


@dataclass(frozen=True)
class FollowerMotion:
    """The mechanism at each of `angles`, in radians. Vectors are in the fixed frame.

    `curvature` is the cam's, infinite on a corner. `drive` is v · n and `skew` is v · t.
    `cam_rate` is u₁, and `slip` is that of a follower that does not roll. The `rival` is the
    point of the cam that is next to touch, with `rival_gap` to go; inf if there is none.
    """

    angles: Floats
    travel: Floats
    rate: Floats
    acceleration: Floats
    point: Floats
    normal: Floats
    curvature: Floats
    drive: Floats
    skew: Floats
    cam_rate: Floats
    slip: Floats
    pressure_angle: Floats
    corner_distance: Floats
    rival: Floats
    rival_gap: Floats

    @property
    def tangent(self) -> Floats:
        """Return t, the normal turned a quarter turn anticlockwise."""
        return _left(self.normal)


def motion_of(profile: Profile, follower: Follower, angles: Floats) -> FollowerMotion:
    """Rest the follower on the cam at each angle. It must be able to reach the cam at all.

    The travel q is the highest at which the follower meets any point of the cam. The contact moves
    at u₁ = (ω₂ − 1 − κ₂ slip)/(κ₁ + κ₂), and q″ is the exact derivative of q′. The pressure angle
    runs from the velocity of the roller's centre, or of a flat face's point of contact, to n.
    """

    def touch(turns: Floats, stations: Floats) -> Floats:
        return follower.touch(rotated(profile.points(stations), turns[:, None]))

    peaks = _two_highest(profile, follower, angles)
    # Most cams have one peak at each angle, which is climbed once.
    two = peaks[:, 0] != peaks[:, 1]
    turns, starts = np.r_[angles, angles[two]], np.r_[peaks[:, 0], peaks[two, 1]]
    tops = profile.climb(partial(touch, turns), starts)
    stations = np.repeat(tops[: len(angles), None], 2, axis=1)
    stations[two, 1] = tops[len(angles) :]
    order = np.argsort(-touch(angles, stations), axis=1, kind="stable")
    stations = np.take_along_axis(stations, order, axis=1)
    travel, second = touch(angles, stations).T
    frame = profile.at(stations)
    own_point, points = frame.point[:, 0], rotated(frame.point, angles[:, None])
    point, rival = points[:, 0], points[:, 1]
    offsets = np.linalg.norm(own_point[:, None] - profile.corners, axis=-1)
    corner_distance = offsets.min(axis=1, initial=np.inf)
    on_corner = corner_distance < _ON_CORNER * profile.length
    curvature = np.where(on_corner, np.inf, frame.curvature[:, 0])

    origin, turn = follower.pose(travel)
    is_flat = math.isinf(follower.radius)
    normal = direction(turn + np.pi / 2) if is_flat else (origin - point) / follower.radius
    tangent, velocity = _left(normal), follower.velocity(point)
    drive, skew = _dot(velocity, normal), _dot(velocity, tangent)
    rate = cross(point, normal) / drive
    slip = cross(point, tangent) - rate * skew
    spin = follower.turn_rate * rate
    relative = np.maximum(curvature + 1 / follower.radius, _LEAST_CURVATURE / profile.length)
    cam_rate = (spin - 1 - slip / follower.radius) / relative
    swing = spin - (cam_rate + slip) / follower.radius
    shift = _left(point) + cam_rate[:, None] * tangent
    drive_rate = follower.turn_rate * cross(shift, normal) + swing * skew
    acceleration = (
        cross(shift, normal) + swing * cross(point, tangent) - rate * drive_rate
    ) / drive
    heading = velocity if is_flat else follower.velocity(origin)
    pressure_angle = np.arctan2(cross(heading, normal), _dot(heading, normal))
    apart = np.linalg.norm(rival - point, axis=1) > _RIVAL_APART * profile.length
    rival_gap = np.where(apart, (travel - second) * np.abs(drive), np.inf)
    return FollowerMotion(
        angles, travel, rate, acceleration, point, normal, curvature, drive, skew, cam_rate, slip,
        pressure_angle, corner_distance, rival, rival_gap,
    )  # fmt: skip


def _two_highest(profile: Profile, follower: Follower, angles: Floats) -> Ints:
    """Return the samples at the two highest local peaks of the follower's travel."""
    peaks = []
    for some in np.array_split(angles, 1 + len(angles) // _ANGLES_AT_ONCE):
        heights = follower.touch(rotated(profile.samples.point, some[:, None]))
        is_peak = (heights >= np.roll(heights, 1, axis=1)) & (
            heights > np.roll(heights, -1, axis=1)
        )
        heights = np.where(is_peak, heights, -np.inf)
        best = np.argpartition(-heights, 1, axis=1)[:, :2]
        found = np.isfinite(np.take_along_axis(heights, best, axis=1))
        peaks.append(np.where(found, best, best[:, :1]))
    return np.concatenate(peaks)


def lowest_travel(profile: Profile, follower: Follower, lap: FollowerMotion) -> float:
    """Return the least travel of all, given the motion at even steps through one turn."""
    angle, step = lap.angles[np.argmin(lap.travel)], lap.angles[1] - lap.angles[0]
    for _ in range(_ZOOMS):
        near = motion_of(profile, follower, angle + step * np.linspace(-1, 1, _ZOOM_POINTS))
        angle, step = near.angles[np.argmin(near.travel)], step / _ZOOM_FACTOR
    return float(near.travel.min())


def out_of_reach(profile: Profile, radius: float, slack: float) -> Bools:
    """Mark the profile's samples that a follower cannot touch without cutting deeper than `slack`.

    Tangent at P, it overlaps the point P + d by d · n − |d|²/(2 radius).
    """
    points, normals = profile.samples.point, profile.samples.normal
    bend = 0.5 / radius
    aims = normals + 2 * bend * points
    own = _dot(points, normals) + bend * _dot(points, points)
    depths = [
        (some @ points.T - bend * _dot(points, points)).max(axis=1)
        for some in np.array_split(aims, 1 + len(aims) // _SAMPLES_AT_ONCE)
    ]
    return np.concatenate(depths) - own > slack


def _left(vectors: Floats) -> Floats:
    return vectors[..., ::-1] * [-1, 1]


def _dot(first: Floats, second: Floats) -> Floats:
    return np.sum(first * second, axis=-1)
