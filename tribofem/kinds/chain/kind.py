"""The `chain` kind."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from meshes.outline import Prism
from tribofem.analyses.peaks.swept import Formula, SweptRange
from tribofem.analyses.peaks.worst import Extremes
from tribofem.analyses.search.motion import Motion
from tribofem.analyses.static.scene import Scene
from tribofem.analyses.theory import Theory
from tribofem.analyses.work import Work
from tribofem.findings import Findings
from tribofem.kinds.chain import theory
from tribofem.kinds.chain.bush import solve_bush
from tribofem.kinds.chain.case import ChainCase
from tribofem.kinds.chain.figures import ANGLE
from tribofem.kinds.chain.findings import chain_findings
from tribofem.kinds.chain.mechanism import mechanism_of, prisms_of
from tribofem.kinds.contact import ContactKind
from tribofem.model import Mechanism
from tribofem.records import Position, Solution

if TYPE_CHECKING:
    from tribofem.analyses.solver import OwnColumns
    from tribofem.analyses.static.equilibrium import Equilibrium

_GUIDE_STEPS = 24
_AT_CORNER = 3
"""A contact that runs off the groove within this many half-widths of its corner lies on that."""
_SINGULAR = ("p_max_fem", "p_max_error", "p_mid", "p_edge", "shear_", "von_mises")
"""The columns that have no limit when the contact lies on a corner."""


class ChainKind(ContactKind[ChainCase]):
    name = "chain"
    description = "A rolling chain joint with stick and slip, against a pin and bush"
    case_type = ChainCase
    own_columns = theory.COLUMNS
    angle_label = ANGLE
    relieve = "Raise geometry.width, geometry.axle_diameter or geometry.sprocket_teeth"
    cool = "Lower load.tension or load.speed, or choose a geometry.plate_radius that rolls"

    def mechanism(self, case: ChainCase) -> Mechanism:
        return mechanism_of(case, halved=case.model.dimension == 2 or case.has_history)

    def theory(self, case: ChainCase) -> Theory:
        return partial(theory.analytic_rows, case)

    def reader(self, case: ChainCase) -> OwnColumns:
        return partial(_own_columns, case)

    def guide(self, case: ChainCase) -> Formula:
        return partial(theory.hertz_peaks, case)

    def swept(self, case: ChainCase) -> SweptRange:
        articulation = 360 / case.geometry.sprocket_teeth
        return SweptRange.of(case.sweep, (0, articulation), articulation / _GUIDE_STEPS)

    def solve(self, case: ChainCase, work: Work, **options: Any) -> Solution:
        bush = work.start("pin and bush", partial(solve_bush, case), [()])
        whole = case.motion.last_turn == case.joint.most_turn
        fault = "the nose leaves the groove" * (case.has_history and not whole)
        solution = super().solve(case, work, losses=case.model.dimension == 2, interruption=fault)
        (values,) = bush()
        for losses in solution.data["losses"]:
            values = values | {"slip_onset_fem_deg": losses["onset_deg"]}
            values |= {"friction_work_fem_Nmm": losses["work"] if whole else None}
        return replace(solution, data=solution.data | {"values": values})

    def conclude(self, case: ChainCase, extremes: Extremes, data: dict[str, Any]) -> Findings:
        return chain_findings(case, self.shared_findings(case, extremes, data), extremes.rows, data)

    def parts(self, case: ChainCase) -> list[Prism]:
        return prisms_of(case)

    def scene(self, case: ChainCase, angle_deg: float) -> Scene | None:
        whole = Motion(mechanism_of(case, halved=False), hints=case.model.hints)
        return replace(self.solver(case), motion=whole).scene(angle_deg)


def _own_columns(case: ChainCase, position: Position, found: Equilibrium) -> Position:
    from tribofem.analyses.static.fields import SolidFields
    from tribofem.kinds.chain.mirror import whole_joint

    solved, (row, *others) = found.solved, position.rows
    axle, plate = (SolidFields(solved, solid, 0.0) for solid in (0, 1))
    row = row | {"hole_stress_fem_MPa": plate.surface_stress("hole")}
    if case.model.dimension == 2:
        row["axle_x_fem_mm"], row["axle_y_fem_mm"] = solved.state.placements[1].to_body(np.zeros(2))
        row["waist_stress_fem_MPa"] = axle.surface_stress("waist")
    if (measured := solved.measurements[0]) and measured.at_end:
        centre = measured.centres[solved.model.scene.contacts[0].solids.index(0)]
        if (
            np.hypot(*(case.joint.corners - centre).T).min()
            < _AT_CORNER * measured.patch.half_width
        ):
            row = {name: value for name, value in row.items() if not name.startswith(_SINGULAR)}
            row["reason"] = "the contact reaches the groove's corner, where pressure is singular"
            position = replace(position, data={})
    position = replace(position, rows=[row, *others])
    return whole_joint(position, case.geometry.width) if found.motion.mechanism.halved else position
