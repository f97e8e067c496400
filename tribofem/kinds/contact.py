"""The base of the kinds that solve contact. Such a kind only has to describe its mechanism."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

from meshes.outline import Prism
from tribofem.analyses.charts import motion_drawing, without_paper
from tribofem.analyses.lubrication import film
from tribofem.analyses.lubrication.findings import lubrication_findings
from tribofem.analyses.passes import Passes
from tribofem.analyses.peaks.search import PeakSearch, Quantity, contact_quantities
from tribofem.analyses.peaks.swept import Formula, SweptRange
from tribofem.analyses.peaks.worst import Extremes
from tribofem.analyses.rigid import hertz_peaks, rigid_rows
from tribofem.analyses.rolling.columns import STICK
from tribofem.analyses.search.motion import Motion
from tribofem.analyses.static.columns import contact_columns
from tribofem.analyses.static.findings import contact_findings, merged
from tribofem.analyses.static.scene import Scene
from tribofem.analyses.strength.beam import Beam
from tribofem.analyses.strength.findings import FATIGUE_COLUMNS, YIELD_COLUMNS, strength_findings
from tribofem.analyses.strength.limits import Limits
from tribofem.analyses.strength.part_findings import part_findings
from tribofem.analyses.strength.rating import Members
from tribofem.analyses.survival import RatedTheory
from tribofem.analyses.theory import Theory
from tribofem.analyses.thermal import columns as heat
from tribofem.analyses.thermal.findings import thermal_findings
from tribofem.analyses.thermal.overheating import unchecked_heat
from tribofem.analyses.thermal.peaks import temperature_quantities
from tribofem.analyses.wear import wear_findings
from tribofem.analyses.wear.findings import life_findings
from tribofem.analyses.work import Work
from tribofem.case.contact import ContactCase
from tribofem.findings import Findings
from tribofem.kinds.base import Kind
from tribofem.model import Mechanism, Part
from tribofem.records import Column, Position, Row, Solution

if TYPE_CHECKING:
    from tribofem.analyses.solver import OwnColumns, Solver

CaseT = TypeVar("CaseT", bound=ContactCase)
_GUIDE_STEPS = 120
"""Steps through a stroke at which a formula is traced for its peaks."""


class ContactKind(Kind[CaseT]):
    """Every method but `mechanism` has a default that works from the outlines alone.

    `relieve` and `cool` name the keys that lower the pressure and the heat, and which way.
    """

    own_columns: Sequence[Column] = ()
    angle_label = "Angle, °"
    relieve = "Widen the contact, or lower the load"
    cool = "Lower the friction, the speed or the load"
    _last: tuple[CaseT, Motion] | None = None
    """A run asks for its motion many times."""

    @abstractmethod
    def mechanism(self, case: CaseT) -> Mechanism: ...

    def theory(self, case: CaseT) -> Theory:
        """Return what gives the rigid mechanism's rows. It travels to the workers."""
        return partial(rigid_rows, self.motion(case), case.model.dimension)

    def reader(self, case: CaseT) -> OwnColumns | None:
        """Return what reads the kind's own columns from a solution. It travels too."""
        return None

    def guide(self, case: CaseT) -> Formula:
        """Return a cheap formula for the highest pressure at each angle."""
        return partial(hertz_peaks, self.motion(case))

    def swept(self, case: CaseT) -> SweptRange:
        mechanism = self.mechanism(case)
        stroke = math.degrees(mechanism.stroke)
        steps = stroke / _GUIDE_STEPS
        return SweptRange.of(case.swept, (0, stroke), steps, repeats=mechanism.continuous)

    def suspects(self, case: CaseT) -> list[float]:
        """Return angles at which the rigid mechanism is at fault, which the peaks must not miss."""
        return []

    def whole_parts(self, case: CaseT) -> list[Part]:
        """Return the parts that have a stress away from their contacts, in their true shape.

        A solid disc has none.
        """
        parts = self.mechanism(case).parts
        return [part for part in parts if not part.outline.is_disc]

    def beams(self, case: CaseT) -> list[Beam]:
        """Return the pins that bend along their axes."""
        return []

    def conclude(self, case: CaseT, extremes: Extremes, data: dict[str, Any]) -> Findings:
        """Return the findings from the rows with their peaks, and the `data` of the cycle."""
        shown = extremes.peak_angle(extremes.pressure_column) or 0.0
        drawing = motion_drawing(self.motion(case), shown)
        return merged(self.shared_findings(case, extremes, data), Findings(drawing=drawing))

    def shared_findings(self, case: CaseT, extremes: Extremes, data: dict[str, Any]) -> Findings:
        label = self.angle_label
        return merged(
            thermal_findings(case, extremes, data, advice=self.cool, angle_label=label),
            contact_findings(
                case.material, case.model, extremes, advice=self.relieve, angle_label=label
            ),
            wear_findings(case, data),
        )

    def motion(self, case: CaseT) -> Motion:
        if (last := self._last) is None or last[0] is not case:
            motion = Motion(self.mechanism(case), hints=case.model.hints, whole=case.has_history)
            last = self._last = case, motion
        return last[1]

    def solver(self, case: CaseT) -> Solver:
        from tribofem.analyses.solver import Solver

        motion = self.motion(case)
        passes = Passes.of(motion) if case.material.rated else None
        return Solver(motion, case, self.theory(case), self.reader(case), passes=passes)

    def peak_search(self, case: CaseT, data: dict[str, Any] | None) -> PeakSearch | None:
        """`data` is that of the solution, or None in an analytic run."""
        quantities = contact_quantities(self.guide(case), case.model, solved=data is not None)
        quantities += temperature_quantities(case, data, self.theory(case))
        return PeakSearch(self.swept(case), quantities, self.suspects(case))

    def columns(self, case: CaseT | None = None) -> list[Column]:
        dimension, own = case.model.dimension if case else 3, [*self.own_columns]
        if case is None or case.rolls:
            own += STICK
        if case is None or case.slides or case.thermal:
            own += [*heat.SLIDING, heat.FLASH]
        if case is None or case.thermal:
            bodies = (case or self.case_type.model_construct()).material.bodies
            own += heat.conduction_columns(bodies, dimension)
        limits = [Limits(case.material.of(body)) for body in case.material.bodies] if case else []
        own += YIELD_COLUMNS * (case is None or any(own.yields for own in limits))
        own += FATIGUE_COLUMNS * (case is None or any(own.shear for own in limits))
        own += film.COLUMNS * (case is None or case.lubricant is not None)
        return contact_columns(dimension, *dict.fromkeys(own))

    def analytic(self, case: CaseT) -> list[Row]:
        return self._rated_theory(case)(case.swept.angles_deg())

    def solve(self, case: CaseT, work: Work, **options: Any) -> Solution:
        from tribofem.analyses.sweep import solve_sweep

        angles, search = case.swept.angles_deg(), partial(self._whole_search, case)
        return solve_sweep(self.solver(case), angles, search, work, self._members(case), **options)

    def position(self, case: CaseT, angle_deg: float) -> Position:
        """Solve one angle cold, in this process."""
        return self.solver(case).position(case.output, angle_deg)

    def findings(self, case: CaseT, rows: list[Row], solution: Solution | None) -> Findings:
        data = solution.data if solution else self._worn_by_theory(case)
        search = data["search"] if solution else self._whole_search(case, None)
        extremes = Extremes.of(rows, solution, search, self._rated_theory(case))
        if life := data.get("life"):
            extremes = replace(extremes, wear_error=life.pressure_error)
        found = merged(self.conclude(case, extremes, data), self._survival(case, extremes, data))
        found = found if case.output.paper else without_paper(found)
        return replace(found, values=found.values | found.verdict_values)

    def parts(self, case: CaseT) -> list[Prism]:
        return list({part.body: part.prism for part in self.mechanism(case).parts}.values())

    def scene(self, case: CaseT, angle_deg: float) -> Scene | None:
        solver = self.solver(case)
        bears = any(row["status"] == "ok" for row in solver.theory([angle_deg]))
        return solver.scene(angle_deg) if bears else None

    def _rated_theory(self, case: CaseT) -> Theory:
        if not (case.material.rated or case.lubricant):
            return self.theory(case)
        return RatedTheory(case, self.motion(case), self.theory(case))

    def _whole_search(self, case: CaseT, data: dict[str, Any] | None) -> PeakSearch | None:
        """Suit the kind's search to worn parts, and add the film unless that vanishes."""
        search, life = self.peak_search(case, data), (data or {}).get("life")
        if search and life and life.pressures:
            search = search.guided_by(*life.pressures)
        if search is None or case.lubricant is None:
            return search
        theory = RatedTheory(case, self.motion(case), self.theory(case))
        if any(search.swept.places(angle) for angle, _ in theory.passes.stops()):
            return search
        return search.including(Quantity(film.THINNESS, theory.thinness, film.TOLERANCE))

    def _worn_by_theory(self, case: CaseT) -> dict[str, Any]:
        if not case.wear.evolves:
            return {}
        from tribofem.analyses.wear.solve import wear_by_theory

        life = wear_by_theory(case, self.motion(case))
        return {"life": life, "rubbing": life.profiles}

    def _members(self, case: CaseT) -> Members:
        swept = self.swept(case) if hasattr(case, "sweep") else None
        return Members(self.whole_parts(case), self.beams(case), swept)

    def _survival(self, case: CaseT, extremes: Extremes, data: dict[str, Any]) -> Findings:
        members, label = self._members(case), self.angle_label
        ratings = data.get("ratings", [])
        if not extremes.solved and case.material.rated and members.beams:
            ratings = members.by_theory(self.motion(case))
        bodies = [p.body for p in members.parts], [b.material.body for b in members.beams]
        stops = Passes.of(self.motion(case)).stops() if case.lubricant else []
        return merged(
            strength_findings(case, extremes, self.relieve, label),
            part_findings(case, extremes, ratings, bodies, label),
            lubrication_findings(case, extremes, stops, self.cool, label),
            Findings(unchecked=unchecked_heat(case)),
            life_findings(case, extremes, data.get("life")),
        )
