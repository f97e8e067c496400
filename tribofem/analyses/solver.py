"""Solve any mechanism at one angle of its driver: cold or heated, sliding or with a history."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from fem.contact.active_set import ContactError
from fem.recovery.stick import slip_fraction, stick_zone
from tribofem.analyses.limit_load.slip import LoadPath, balance, may_slip
from tribofem.analyses.lubrication.contact import solved_film
from tribofem.analyses.passes import Passes
from tribofem.analyses.peaks.worst import OUTLINE_ERROR
from tribofem.analyses.rolling.steps import Rolled, SlidesAsAWhole, roll
from tribofem.analyses.rolling.window import Window, window_at
from tribofem.analyses.search.motion import Motion, Poses
from tribofem.analyses.search.worn import Worn
from tribofem.analyses.static.accuracy import fineness, levels
from tribofem.analyses.static.discretisation import Heating
from tribofem.analyses.static.equilibrium import Equilibrium, Unbalanced, solve_pose
from tribofem.analyses.static.idle import idle_fields
from tribofem.analyses.static.layout import Layout
from tribofem.analyses.static.neighbours import Neighbours, convergence_of
from tribofem.analyses.static.posing import loaded, scene_of, solid_of
from tribofem.analyses.static.position import by_pair, to_position
from tribofem.analyses.static.scene import Scene
from tribofem.analyses.static.solve import (
    UNSOLVED,
    Solved,
    first_layout,
    refine,
    settle,
    solve_scene,
)
from tribofem.analyses.strength.solved_loads import solved_loads
from tribofem.analyses.theory import Theory
from tribofem.case import Output
from tribofem.case.contact import ContactCase
from tribofem.records import Position, Row

if TYPE_CHECKING:
    from tribofem.analyses.thermal.position import Heat

_OUTLINE = OUTLINE_ERROR.name
_DENSEST = 32
"""Elements to a half-width beyond which a history takes minutes."""
_MOST_POSED = 400
"""More poses than this are left to the workers, so that the task stays small."""

OwnColumns = Callable[[Position, Equilibrium], Position]
"""Adds a kind's own columns. The first rows are those of the scene's contacts, in their order."""


class _Posed(NamedTuple):
    pose: Poses
    rigid: list[Row]


@dataclass(frozen=True)
class Solver:
    """An angle at which no row of the `theory` is `ok` is not solved.

    If it `reverses`, a row's `data` also holds the joints' coordinates under the reversed loads.
    """

    motion: Motion
    case: ContactCase
    theory: Theory
    own: OwnColumns | None = None
    heat: Heat | None = None
    reverses: bool = False
    neighbours: Neighbours | None = None
    passes: Passes | None = None
    posed: Mapping[float, _Posed] = field(default_factory=dict)

    def scaled(self, factor: float) -> Solver:
        """Return the cold mechanism under that multiple of its loads."""
        return replace(self, motion=self.motion.scaled(factor), heat=None, posed={})

    def worn(self, worn: Worn | None) -> Solver:
        return replace(self, motion=self.motion.wearing(worn), posed={})

    def posing(self, angles_deg: Sequence[float]) -> Solver:
        """Return this solver with the poses at these angles, which are found quicker together."""
        if len(angles_deg) > _MOST_POSED:
            return self
        poses = self.motion.at(np.array([self._angle(angle) for angle in angles_deg]))
        posed = {angle: _Posed(poses.single(n), []) for n, angle in enumerate(angles_deg)}
        for row in self._rigid_rows(angles_deg):
            posed[row["angle_deg"]].rigid.append(row)
        return replace(self, posed=posed)

    def pose(self, angle_deg: float) -> Poses:
        if posed := self.posed.get(angle_deg):
            return posed.pose
        return self.motion.at(np.array([self._angle(angle_deg)]))

    def scene(self, angle_deg: float) -> Scene | None:
        """Return the cold scene that the search finds; None if nothing holds the load."""
        pose = self.pose(angle_deg)
        if may_slip(self.motion, pose):
            path = LoadPath(self.motion, pose)
            if path.limit[0] < path.load:
                return None
            pose = path.posed(np.array([path.travel(path.load)]))
        bearing = pose.patches[loaded(pose.patches)]
        dimension = self.case.model.dimension
        return scene_of(self.motion, pose, bearing, dimension) if len(bearing) else None

    def quick(self, angle_deg: float) -> Equilibrium:
        """Solve cold, on one mesh and without a history."""
        settings = self.case.model.model_copy(update={"error_estimate": False})
        solve = partial(solve_scene, settings=settings)
        closed = partial(solve_pose, self.motion, dimension=settings.dimension, solve=solve)
        return balance(self.motion, self.pose(angle_deg), settings, closed)

    def position(self, output: Output | None, angle_deg: float) -> Position:
        """Solve a row of the sweep, or without `output` a probe for the peaks."""
        posed = self.posed.get(angle_deg)
        rigid = posed.rigid if posed else self._rigid_rows([angle_deg])
        if all(row["status"] != "ok" for row in rigid):
            keys = "pair", "status", "reason"
            return Position(angle_deg, [{key: row.get(key) for key in keys} for row in rigid])
        if self.heat and not self.heat.fine.cycle.covers(self._angle(angle_deg)):
            return self._unsolved(angle_deg, "unresolved", "the heat is not followed this far")
        # This comes first, so that one model is in memory at a time.
        data: dict[str, Any] = self._reversed(angle_deg) if self.reverses and output else {}
        step = _Step(self, angle_deg, self.pose(angle_deg), output)
        try:
            found = balance(self.motion, step.pose, self.case.model, step.equilibrium)
        except Unbalanced as error:
            return self._unsolved(angle_deg, error.status, str(error))
        except UNSOLVED:
            if self.heat and self.heat.fine.fault:
                return self._unsolved(angle_deg, "unresolved", self.heat.fine.fault)
            raise
        position = step.position(found)
        data |= convergence_of(found.solved, self.case.model)
        # The checks need this of a probe too, which gets no row of the theory.
        doubts = {row["pair"]: {_OUTLINE: row[_OUTLINE]} for row in rigid if _OUTLINE in row}
        rows = [row | doubts.get(row["pair"], {}) for row in position.rows]
        position = replace(position, rows=rows, data=position.data | data)
        return by_pair(self.own(position, found) if self.own else position)

    def _rigid_rows(self, angles_deg: Sequence[float]) -> list[Row]:
        """Return what a position needs of the theory."""
        keys = "angle_deg", "pair", "status", "reason", _OUTLINE
        return [{key: row[key] for key in keys if key in row} for row in self.theory(angles_deg)]

    def _angle(self, angle_deg: float) -> float:
        return self.motion.mechanism.within_cycle(math.radians(angle_deg))

    def _unsolved(self, angle_deg: float, status: str, reason: str) -> Position:
        numbers = range(1, len(self.motion.mechanism.pairs) + 1)
        return Position(
            angle_deg, [{"pair": n, "status": status, "reason": reason} for n in numbers]
        )

    def _reversed(self, angle_deg: float) -> dict[str, dict[str, float]]:
        with suppress(Unbalanced):
            found = self.scaled(-1).quick(angle_deg)
            return {
                "reversed": {j.name: found.coordinate(j.name) for j in self.motion.mechanism.joints}
            }
        return {}


@dataclass
class _Step:
    """One angle while it is solved. `rough` holds the contacts' rises by the coarser history."""

    solver: Solver
    angle_deg: float
    pose: Poses
    output: Output | None
    rough: dict[int, float] = field(default_factory=dict)

    @property
    def time(self) -> float:
        assert self.solver.heat is not None
        return self.solver.heat.fine.cycle.time(float(self.pose.angles[0]))

    def equilibrium(self, pose: Poses) -> Equilibrium:
        motion, heat = self.solver.motion, self.solver.heat
        solve = partial(self._solve, pose is self.pose)
        if heat and (scene := heat.fine.cycle.scene(pose, self.time)):
            found = Equilibrium.of(motion, pose, solve(scene))
            if len(found.missed()):
                raise Unbalanced(
                    "unresolved", "a contact lies outside the mesh that was made for it"
                )
            return found
        return solve_pose(motion, pose, self.solver.case.model.dimension, solve)

    def position(self, found: Equilibrium) -> Position:
        case, heat, solved = self.solver.case, self.solver.heat, found.solved
        ambient = case.thermal.initial_temperature if case.thermal else 0.0
        position = to_position(
            self.angle_deg, solved, case.model, self.output, ambient, self.solver.passes
        )
        mechanism, rows = found.motion.mechanism, []
        for index, row in enumerate(position.rows):
            row = row | self._friction_columns(solved, index)
            row |= solved_film(case, mechanism, solved, index) if case.lubricant else {}
            if heat:
                rough, probe = self.rough.get(index), self.output is None
                own = heat.columns(solved, index, self.time, rough, probe=probe)
                # The contact's own fault says more than one of its temperature.
                keeps = row["status"] != "ok" and not heat.fine.fault
                row = own | row if keeps else row | own
            rows.append(row)
        solids = solved.model.scene.solids
        if case.material.rated:
            position = replace(position, data=position.data | {"loads": solved_loads(found)})
        numbers = set(range(1, len(mechanism.pairs) + 1)) - {row["pair"] for row in rows}
        rows += [{"pair": number, "status": "open"} for number in sorted(numbers)]
        if not position.parts:
            return replace(position, rows=rows)
        frames = found.motion.kinematics.frames(found.pose.coordinates)
        heating = partial(heat.fine.rise, self.time) if heat else None
        fields = dict(zip((solid.name for solid in solids), position.parts, strict=True))
        parts = [
            fields.get(part.name)
            or idle_fields(
                solid_of(mechanism, part, frames), case.model.dimension, heating, ambient
            )
            for part in mechanism.parts
        ]
        return replace(position, rows=rows, parts=parts)

    def _window(self, number: int) -> Window | None:
        settings = self.solver.case.model
        if settings.dimension == 3:
            return None
        motion, reversals = self.solver.motion, settings.stick_at_reversals
        return window_at(motion, self.pose, number - 1, reversals=reversals)

    def _solve(self, as_found: bool, scene: Scene) -> Solved:
        """A lone contact with a history is solved by that, if the search's own pose holds."""
        lone = as_found and len(scene.contacts) == 1
        if lone and (window := self._window(scene.contacts[0].number)):
            with suppress(SlidesAsAWhole):
                return self._refined(scene, window)
        if lone and (neighbours := self.solver.neighbours):
            with suppress(*UNSOLVED):
                if solved := neighbours.solve(self.angle_deg, scene, self.solver.case.model):
                    return solved
        return self._from_anchors(scene) or self._refined(scene, None)

    def _from_anchors(self, scene: Scene) -> Solved | None:
        """Solve one mesh alone, where the heat's histories show it to be fine enough."""
        heat, settings, probe = self.solver.heat, self.solver.case.model, self.output is None
        if heat is None or not heat.shares_anchors or not heat.fine.follows(self.time):
            return None
        if any(contact.overrun for contact in scene.contacts):  # The anchors leave out its spike.
            return None
        fine, wakes = heat.fine, bool(self.output and self.output.fields)
        refined, heating = heat.prepare(self.time, fine.level, wakes, scene)
        layout = fine.layout(self.time, refined)
        with suppress(*UNSOLVED):
            if found := heat.estimated(self.time, settle(refined, layout, fine.mesh, heating)):
                solved, self.rough = found
                rises = heat.peaks(solved).items()
                accurate = all(heat.accurate(r, self.rough[i], probe=probe) for i, r in rises)
                if accurate and solved.fits and solved.meets(settings.tolerance):
                    return solved
        return None

    def _refined(self, scene: Scene, window: Window | None) -> Solved:
        settings, heat = self.solver.case.model, self.solver.heat

        def prepare(level: int, plain: Scene) -> tuple[Scene, Heating | None]:
            if heat is None:
                return plain, None
            tracks = zip(plain.contacts, scene.contacts, strict=True)
            plain = replace(plain, contacts=tuple(replace(a, track=b.track) for a, b in tracks))
            return heat.prepare(self.time, level, bool(self.output and self.output.fields), plain)

        def solve(level: int, layout: Layout | None) -> Solved:
            # A stick zone takes a mesh one level finer than the pressure does.
            finer, straight = level + bool(window), scene.straight and heat is None
            mesh = fineness(settings.tolerance, settings.dimension, finer, straight=straight)
            if window:
                solved: Solved = roll(window, mesh, prepare=partial(prepare, level))
            else:
                refined, heating = prepare(level, scene)
                solved = settle(refined, layout or first_layout(refined), mesh, heating)
            if heat and level < heat.fine.level:
                self.rough = heat.peaks(solved)
            return solved

        def accurate(solved: Solved) -> bool:
            densest = bool(window) and solved.model.fineness.per_half_width > _DENSEST
            return densest or solved.meets(settings.tolerance)

        tried = levels(settings, heat.fine.level if heat else 0)
        if heat and heat.coarse is None:
            tried = range(heat.fine.level, heat.fine.level + 1)
        return refine(solve, tried[: len(tried) - (bool(window) and len(tried) > 2)], accurate)

    def _friction_columns(self, solved: Solved, index: int) -> Row:
        """Among several contacts, each one's history is followed alone, under its FE force."""
        contact, measured = solved.model.scene.contacts[index], solved.measurements[index]
        mechanism, settings = self.solver.motion.mechanism, self.solver.case.model
        pair = mechanism.pairs[contact.number - 1]
        if measured is None or settings.dimension == 3:
            return {}
        if not isinstance(solved, Rolled) and self.output:
            with suppress(SlidesAsAWhole, ContactError):
                if window := self._window(contact.number):
                    mesh = fineness(settings.tolerance, 2, 1)
                    solved, index = roll(window, mesh, measured.force), 0
                    measured = solved.measurements[0] or measured
        row: Row = {"friction_used_fem": abs(measured.drag) / measured.force}
        if not isinstance(solved, Rolled):
            slides = {"slip_fraction_fem": 1.0, "stick_half_width_fem_mm": 0.0}
            return row | (slides if pair.friction and not pair.rolling_joint else {})
        tractions = solved.state.interfaces[0]
        stick = stick_zone(solved.model.interfaces[0].surfaces[0].arc, tractions, pair.friction)
        row["slip_fraction_fem"] = slip_fraction(tractions) if pair.friction else 1.0
        row["stick_half_width_fem_mm"] = (
            min(stick.half_width, measured.patch.half_width) if stick else 0.0
        )
        if len(solved.states) > 1:
            row["friction_torque_fem_Nmm"] = (1 + mechanism.halved) * solved.loss(-1)
        return row
