"""The eccentric rolling transmission as the runner sees it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from analytic.curves import cross
from meshes.outline import Prism
from tribofem.analyses.peaks.search import PeakSearch, contact_quantities, noted_rows
from tribofem.analyses.peaks.worst import Extremes, worst
from tribofem.analyses.theory import Theory
from tribofem.analyses.thermal.peaks import temperature_quantities
from tribofem.analyses.work import Work
from tribofem.findings import Findings
from tribofem.kinds.base import Variant
from tribofem.kinds.contact import ContactKind
from tribofem.kinds.ert import peaks, theory
from tribofem.kinds.ert.case import ErtCase
from tribofem.kinds.ert.comparison import compare_designs
from tribofem.kinds.ert.figures import ANGLE_LABEL
from tribofem.kinds.ert.findings import ert_findings
from tribofem.kinds.ert.mechanism import mechanism_of, prisms_of
from tribofem.model import Mechanism
from tribofem.records import Column, Position, Row, Solution

if TYPE_CHECKING:
    from tribofem.analyses.solver import OwnColumns, Solver
    from tribofem.analyses.static.equilibrium import Equilibrium

_SAME_ANGLE_DEG = 0.5


class ErtKind(ContactKind[ErtCase]):
    name = "ert"
    description = "An eccentric rolling transmission"
    case_type = ErtCase
    angle_label = ANGLE_LABEL
    relieve = "Use a wider geometry.bearing or more geometry.pairs, or lower load.torque"
    cool = "Lower load.friction, load.torque or load.speed"
    own_columns = (
        Column("p_max_paper_MPa", "The paper's Eqs. 11 to 18: unsigned curvature and equal stress"),
        Column("lever_arm_mm", "Lever arm in the rigid mechanism; negative on the idle flank"),
        Column("lever_arm_fem_mm", "Lever arm of the contact normal after wind-up"),
        Column("cam_radius_mm", "Cam's radius at the rigid contact; negative where concave", None),
        Column("cam_radius_fem_mm", "Cam's radius at the contact after wind-up", None),
        Column("pressure_angle_deg", "Angle between the normal and the cam's velocity", "min"),
        Column("torque_fem_Nmm", "Torque that the pair carries"),
        Column("windup_deg", "How far the torque turns the output shaft from its ideal position"),
        Column("windup_analytic_deg", "Wind-up with each pair as a linear spring"),
        Column("backlash_deg", "With errors or clearance: free play of the output shaft"),
        Column("lost_motion_fem_deg", "With errors or clearance: its turn as the torque reverses"),
        Column("lost_motion_analytic_deg", "Lost motion with each pair as a linear spring"),
    )

    def mechanism(self, case: ErtCase) -> Mechanism:
        return mechanism_of(case)

    def theory(self, case: ErtCase) -> Theory:
        rubbing = super().theory(case) if case.load.friction else None
        return partial(theory.analytic_rows, case, rubbing=rubbing)

    def reader(self, case: ErtCase) -> OwnColumns:
        return partial(_own_columns, case.geometry.ratio)

    def solver(self, case: ErtCase) -> Solver:
        return replace(super().solver(case), reverses=not case.geometry.exact)

    def peak_search(self, case: ErtCase, data: dict[str, Any] | None) -> PeakSearch:
        shared = case if data is None else case.loaded(sharing="elastic")
        guide, swept = partial(theory.worst_pressures, shared), peaks.swept_range(case)
        quantities = contact_quantities(guide, case.model, solved=data is not None)
        quantities += temperature_quantities(case, data, self.theory(case))
        return PeakSearch(swept, quantities, peaks.dead_centres(case, swept))

    def solve(self, case: ErtCase, work: Work, **options: Any) -> Solution:
        from tribofem.analyses.limit_load.permissible import limit_tolerance
        from tribofem.analyses.limit_load.slip import slip_angle

        solver, slip = self.solver(case), None
        if guess := theory.spring_slip_deg(case, theory.pair_stiffness(case)):
            task = partial(slip_angle, solver.motion, case.model)
            start = math.radians(guess), 2 * limit_tolerance(case.model)
            slip = work.start("lost contact", task, [start])
        solution = super().solve(case, work)
        data = {"permissible_torque": self._permissible_torque(case, solver, solution, work)}
        for angle in slip() if slip else ():
            data["slip_deg"] = angle and math.degrees(angle)
        return replace(solution, data=solution.data | data)

    def conclude(self, case: ErtCase, extremes: Extremes, data: dict[str, Any]) -> Findings:
        return ert_findings(case, self.shared_findings(case, extremes, data), extremes, data)

    def compare(self, variants: Sequence[Variant]) -> Findings:
        return compare_designs(variants)

    def parts(self, case: ErtCase) -> list[Prism]:
        return prisms_of(case.geometry)

    def _permissible_torque(
        self, case: ErtCase, solver: Solver, solution: Solution, work: Work
    ) -> float | None:
        """It is solved for where the FE peaks, and where theory permits least."""
        from tribofem.analyses.limit_load.permissible import permissible_factor

        allowable, given = case.material.lowest("allowable_pressure"), case.load.torque
        peak = worst(noted_rows([*solution.positions, *solution.probes]), "p_max_fem_MPa")
        if not allowable or not peak:
            return None
        angle, torque = peaks.weakest_angle(case.loaded(sharing="elastic"), allowable)
        if not torque:
            return None
        trials = [(peak[0]["angle_deg"], 1.0, peak[1])]
        if abs(math.remainder(angle - trials[0][0], case.geometry.period_deg)) > _SAME_ANGLE_DEG:
            trials.append((angle, torque / given, allowable))

        def search_at(factor: float) -> PeakSearch:
            return self.peak_search(case.loaded(torque=factor * given), {})

        moves = not case.geometry.exact or case.load.friction
        factor = permissible_factor(solver, allowable, trials, work, search_at if moves else None)
        return factor and factor * given


def _own_columns(ratio: int, position: Position, found: Equilibrium) -> Position:
    turned, lobe = found.coordinate("output"), math.tau / ratio
    shaft = {
        "windup_deg": math.degrees(math.remainder(turned + found.pose.angles[0] / ratio, lobe))
    }
    if back := position.data.get("reversed"):
        shaft["lost_motion_fem_deg"] = math.degrees(turned - back["output"])
    rows = [row | _levers(found, index) | shaft for index, row in enumerate(position.rows)]
    return replace(position, rows=rows)


def _levers(found: Equilibrium, index: int) -> Row:
    solved, scene = found.solved, found.solved.model.scene
    if index >= len(scene.contacts) or (measured := solved.measurements[index]) is None:
        return {}
    solids = scene.contacts[index].solids
    side = [scene.solids[solid].material.body for solid in solids].index("cam")
    point = solved.state.placements[solids[side]].to_world(measured.centres[side])
    point, curvature = (
        point + solved.state.interfaces[index].drifts[side],
        measured.curvatures[side],
    )
    return {
        "lever_arm_fem_mm": float(cross(point, -measured.normal if side else measured.normal)),
        "cam_radius_fem_mm": 1 / curvature if curvature else None,
        "torque_fem_Nmm": -found.load_on("output", index),
    }
