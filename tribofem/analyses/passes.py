"""How the rigid mechanism's contacts pass over its surfaces in one cycle."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from analytic.arrays import Floats
from tribofem.analyses.search.motion import Motion
from tribofem.analyses.search.patches import Patches
from tribofem.analyses.static.scene import Contact
from tribofem.model import Mechanism
from tribofem.records import Row

_STEPS = 360
_STILL = 1e-6
"""Oil that is drawn in at less than this share of the surfaces' top speed stands still."""


@dataclass(frozen=True)
class Passes:
    """The loaded `patches` at even `angles`, their Hertz `pressures`, and their `reaches`: how far
    on each surface one is from the next, with its half-width.
    """

    mechanism: Mechanism
    angles: Floats
    patches: Patches
    pressures: Floats
    reaches: Floats

    @classmethod
    @lru_cache(maxsize=2)
    def of(cls, motion: Motion) -> Passes:
        mechanism, steps = motion.mechanism, _STEPS * bool(motion.kinematics.driven.any())
        angles = mechanism.sense * np.linspace(0, mechanism.stroke, steps + 1)
        patches = motion.at(angles).patches
        patches = patches[patches.force > 0]
        widths, lengths = motion.half_widths(patches), [pair.width for pair in mechanism.pairs]
        pressures = 2 * patches.force / (np.pi * widths * np.array(lengths)[patches.pair])
        reaches = widths + np.abs(patches.speeds) * abs(angles[min(steps, 1)])
        return cls(mechanism, angles, patches, pressures, reaches)

    def history(self, contact: Contact, side: int, point: Floats) -> Row:
        traction = contact.friction * contact.sliding
        return self.seen(contact.number - 1, side, complex(*point), traction)

    def seen(self, pair: int, side: int, point: complex, traction: float) -> Row:
        """Return the `reversal` and `rests` of a `Passage` at a point of one side of a pair."""
        part, patches = self.mechanism.pairs[pair].sides[side][0], self.patches
        here = (patches.pair == pair) & (np.abs(patches.own[side] - point) < self.reaches[side])
        back = self.pressures[here & (patches.traction * traction < 0)].max(initial=0)
        forth = self.pressures[here & (patches.traction * traction > 0)].max(initial=back)
        rests = bool(self.mechanism.turn) and not part.flow
        return {"reversal": float(back / forth) if back else 0.0, "rests": rests}

    def stops(self) -> list[tuple[float, int]]:
        """Return the angles in degrees, with their pairs' numbers, at which no oil is drawn in."""
        patches, found = self.patches, []
        drawn = patches.speeds[0] - patches.speeds[1]
        still = np.abs(drawn) <= _STILL * np.abs(patches.speeds).max(initial=0)
        for pair in np.unique(patches.pair).tolist():
            own = np.flatnonzero(patches.pair == pair)
            first, second = np.nonzero(patches.pose[own] - patches.pose[own, None] == 1)
            first, second = own[first], own[second]
            moves = np.abs(patches.own[:, second] - patches.own[:, first])
            follows = np.all(moves < 2 * (self.reaches[:, first] + self.reaches[:, second]), axis=0)
            turns = follows & (drawn[first] * drawn[second] < 0) & ~still[first] & ~still[second]
            shares = drawn[first[turns]] / (drawn[first] - drawn[second])[turns]
            starts = np.setdiff1d(own[still[own]], second[follows & still[first]])
            steps = np.append(patches.pose[first[turns]] + shares, patches.pose[starts])
            angles = np.degrees(np.interp(steps, np.arange(len(self.angles)), self.angles))
            turn = np.degrees(self.mechanism.period)
            found += [(angle + turn * (angle < 0), pair + 1) for angle in angles.tolist()]
        return sorted(found)
