"""Solve a scene: move the meshes onto the contacts, then refine until the tolerance is met."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

from analytic.arrays import Floats
from fem.contact.active_set import ContactError
from fem.contact.rigid import Turn
from fem.contact.solver import ContactState
from fem.elasticity.body import TooLarge
from fem.elasticity.support import EVERYWHERE, Support
from fem.recovery.notch import notch_stresses
from meshes.builder import Fineness, MeshError
from tribofem.analyses.static.accuracy import fineness, levels, pressure_error
from tribofem.analyses.static.discretisation import Discretisation, Heating
from tribofem.analyses.static.growth import grown_layout
from tribofem.analyses.static.layout import Layout, spread_over_width
from tribofem.analyses.static.measurement import Measurement, found_layout, measure_contact
from tribofem.analyses.static.notches import NOTCH_TOLERANCE, Notches, notch_errors
from tribofem.analyses.static.scene import Scene
from tribofem.case import Model
from tribofem.records import SolveError

UNSOLVED = (ContactError, MeshError, SolveError, TooLarge)
"""What a solve raises if it finds no answer."""
_MOST_MESHES = 8
_LIGHT = 0.3
"""A pressure below this share of the highest on its joint needs only that share's accuracy.

The force of a contact that has barely closed is a small difference of large displacements.
"""


@dataclass(frozen=True)
class Solved:
    """A solution, with each contact's measurement (None if open), and those on the coarser mesh.

    The stresses in its notches come with the `coarser_notches` too.
    """

    model: Discretisation
    state: ContactState
    measurements: list[Measurement | None]
    coarser: list[Measurement | None] | None = None
    coarser_notches: Notches | None = field(default=None, kw_only=True)
    rises: dict[int, Floats] = field(default_factory=dict, kw_only=True)
    """The temperature rise across each contact, once the heat has read it."""
    _displacements: dict[int, Floats] = field(default_factory=dict, kw_only=True)

    def displacement(self, solid: int) -> Floats:
        """Return a solid's elastic and thermal displacement, in its own frame."""
        if solid not in self._displacements:
            body = self.model.bodies[solid]
            self._displacements[solid] = body.displacement(self.state.forces[solid])
        return self._displacements[solid]

    @classmethod
    def read(cls, model: Discretisation, state: ContactState) -> "Solved":
        return cls(
            model, state, [measure_contact(model, state, i) for i in range(len(model.interfaces))]
        )

    @property
    def layout(self) -> Layout:
        return found_layout(self.model, self.state, self.measurements)

    @property
    def travel(self) -> Floats:
        """How far each freedom has moved from the scene's placements."""
        return self.layout.travel

    @property
    def fits(self) -> bool:
        return all(measured.fits for measured in self.measurements if measured)

    def error(self, index: int) -> float | None:
        """Return the estimated relative error of a contact's peak pressure, if there is one."""
        measured = self.measurements[index]
        if measured is None or self.coarser is None:
            return None
        return pressure_error(self.coarser[index], measured)

    def weight(self, index: int) -> float:
        """Return the share of a contact's error that counts; below 1 if it is a light one."""
        own, contacts = self.measurements[index], self.model.scene.contacts
        solids, beside = {*contacts[index].solids}, zip(contacts, self.measurements, strict=True)
        solids.update(*[f.bodies for f in self.model.scene.freedoms if solids & {*f.bodies}])
        peaks = [m.patch.peak for c, m in beside if m and solids & {*c.solids}]
        peaks += [wear.pressure / _LIGHT] if (wear := contacts[index].wear) else []
        return min(1.0, own.patch.peak / (_LIGHT * max(peaks))) if own else 1.0

    @cached_property
    def notches(self) -> Notches:
        solids, bodies = self.model.scene.solids, self.model.bodies
        return {
            solid.name: notch_stresses(bodies[index], self.displacement(index), solid.notches)
            for index, solid in enumerate(solids)
            if solid.notches
        }

    @property
    def notch_errors(self) -> Notches:
        """The estimated error of each of them in MPa; empty without a coarser mesh."""
        if not self.coarser_notches:
            return {}
        return notch_errors(self.coarser_notches, self.notches, self.model.fineness.per_half_width)

    @property
    def notch_error(self) -> float:
        """The largest of those errors, relative to the highest stress in its own part's notches."""
        shares = [
            max(errors.values()) / (max(map(abs, self.notches[part].values())) or 1.0)
            for part, errors in self.notch_errors.items()
        ]
        return max(shares, default=0.0)

    def meets(self, tolerance: float) -> bool:
        errors = [(self.error(i) or 0) * self.weight(i) for i in range(len(self.measurements))]
        return max(errors) <= tolerance and self.notch_error <= NOTCH_TOLERANCE * tolerance


def solve_scene(scene: Scene, settings: Model) -> Solved:
    """Raise NoEquilibrium if no pressure can balance the loads."""

    def solve(level: int, layout: Layout | None) -> Solved:
        mesh = fineness(settings.tolerance, scene.dimension, level, straight=scene.straight)
        return settle(scene, layout or first_layout(scene), mesh)

    return refine(solve, levels(settings), lambda solved: solved.meets(settings.tolerance))


def refine(
    solve: Callable[[int, Layout | None], Solved],
    levels: Iterable[int],
    accurate: Callable[[Solved], bool],
) -> Solved:
    """Solve each level from the layout of the one before, until the two show it to be accurate.

    Finer meshes cannot help a contact that fits none, or that lies on a singular edge.
    """
    best, layout, coarser, notches = None, None, None, None
    for level in levels:
        if best and best.coarser is None:
            best = None  # It is no answer without an estimate, and its factors are large in 3D.
        try:
            best = replace(solve(level, layout), coarser=coarser, coarser_notches=notches)
        except TooLarge:
            if best is None:
                raise
            break
        layout, coarser, notches = best.layout, best.measurements, best.notches
        singular = any(measured.on_edge for measured in best.measurements if measured)
        if best.coarser is not None and (accurate(best) or not best.fits or singular):
            break
    assert best is not None
    return best


def settle(scene: Scene, layout: Layout, mesh: Fineness, heating: Heating | None = None) -> Solved:
    """Mesh and solve until each contact lies in its fine zone and fills it."""
    for _ in range(_MOST_MESHES - 1):
        solved = _solve_once(scene, layout, mesh, heating)
        if solved.fits:
            return solved
        layout = solved.layout
    return _solve_once(scene, layout, mesh, heating)


def _solve_once(scene: Scene, layout: Layout, mesh: Fineness, heating: Heating | None) -> Solved:
    model = Discretisation(scene, layout, mesh, heating)
    try:
        return Solved.read(model, model.solve())
    except ContactError:
        if heating is None:
            raise
    model = Discretisation(scene, grown_layout(model), mesh, heating)
    return Solved.read(model, model.solve())


def first_layout(scene: Scene) -> Layout:
    """Return the scene's own guess in 2D. In 3D, let a quick plane solve find the contacts."""
    layout, forces = Layout.expected(scene), [contact.force for contact in scene.contacts]
    if scene.dimension == 2:
        return layout
    if not _foreseen(scene):
        unrooted = Support(spread=(EVERYWHERE,))
        solids = (replace(s, support=unrooted) if s.support.rooted else s for s in scene.solids)
        plane = replace(scene, solids=tuple(solids), dimension=2)
        solved = settle(plane, Layout.expected(plane), fineness(0.005, 2))
        layout = solved.layout
        forces = [measured.force if measured else 0.0 for measured in solved.measurements]
    each = zip(scene.contacts, layout.zones, forces, strict=True)
    return replace(layout, zones=tuple(spread_over_width(scene, *own) for own in each))


def _foreseen(scene: Scene) -> bool:
    """Tell whether a lone, narrow contact is pressed straight on, so that Hertz foresees it."""
    contact, *others = scene.contacts
    turns = any(isinstance(freedom, Turn) for freedom in scene.freedoms)
    plain = not (contact.friction or contact.rounding or contact.wear)
    return plain and all(contact.resting) and not (others or turns or scene.close_fit(contact))
