"""Theory's rows with the columns of strength and film, which let a search steer without FE."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analytic.arrays import Floats
from tribofem.analyses.lubrication.film import THINNESS, film_columns
from tribofem.analyses.passes import Passes
from tribofem.analyses.rigid import poses_at
from tribofem.analyses.search.motion import Motion
from tribofem.analyses.strength.theory import half_plane_ratios
from tribofem.analyses.theory import Theory
from tribofem.case.contact import ContactCase
from tribofem.records import Row


@dataclass(frozen=True)
class RatedTheory:
    case: ContactCase
    motion: Motion
    theory: Theory

    @cached_property
    def passes(self) -> Passes:
        """Kept here too, since a study's other variants may push it out of the shared cache."""
        return Passes.of(self.motion)

    def __call__(self, angles_deg: Sequence[float]) -> list[Row]:
        rows, mechanism = self.theory(angles_deg), self.motion.mechanism
        patches = poses_at(self.motion, angles_deg).patches
        # A kind's own sharing may load a pair that the search leaves open.
        order = np.lexsort((-patches.gap, patches.force * patches.curvatures.sum(axis=0)))
        known = {(angles_deg[patches.pose[k]], patches.pair[k] + 1): k for k in order.tolist()}
        for row in rows:
            index = known.get((row["angle_deg"], row["pair"]))
            if index is None or not (
                row.get("p_max_analytic_MPa") and row.get("half_width_analytic_mm")
            ):
                continue
            number, traction = row["pair"] - 1, float(patches.traction[index])
            pair, points = mechanism.pairs[number], patches.own[:, index].tolist()
            if self.case.material.rated:
                histories = [self.passes.seen(number, s, points[s], traction) for s in (0, 1)]
                row |= half_plane_ratios(row, pair, traction, histories)
            if self.case.lubricant:
                peak, size = row["p_max_analytic_MPa"], row["half_width_analytic_mm"]
                curvature = float(patches.curvatures[:, index].sum())
                if self.case.model.dimension == 2:  # This also holds on a tip's rounding.
                    curvature = 2 * peak / (size * pair.modulus)
                loading = math.pi * peak * size / 2, curvature
                speeds = float(patches.speeds[0, index]), float(patches.speeds[1, index])
                force = row["force_analytic_N"]
                row |= film_columns(self.case, mechanism, number, speeds, force, *loading)
        return rows

    def thinness(self, angles_deg: Floats) -> Floats:
        """Guide the search for the thinnest film."""
        values = np.array([row.get(THINNESS) for row in self(angles_deg.tolist())], float)
        return np.asarray(np.fmax.reduce(values.reshape(len(angles_deg), -1), axis=1))
