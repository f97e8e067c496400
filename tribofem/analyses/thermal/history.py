"""The history of a whole cycle: contact at the anchors, the split, and thermal strain in turn.

Every pass over the anchors or the stations runs in parallel. Only the split, a small dense solve,
links them.
"""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from analytic.arrays import Floats
from fem.heat.conduction import Conduction, Influence
from fem.heat.exchange import HeatNetwork, Split, split_heat
from fem.heat.footprints import MOST_MODES, Footprints
from fem.space.cross_section import CrossSection
from fem.space.layers import Layers
from meshes.builder import Fineness
from tribofem.analyses.limit_load.slip import may_slip
from tribofem.analyses.search.motion import Poses
from tribofem.analyses.static.accuracy import fineness
from tribofem.analyses.static.discretisation import Discretisation, discretise
from tribofem.analyses.static.layout import Layout
from tribofem.analyses.static.notches import notch_refinements
from tribofem.analyses.static.scene import Scene, Solid
from tribofem.analyses.static.solve import UNSOLVED, first_layout, settle
from tribofem.analyses.thermal.anchors import (
    Anchor,
    footprints_of,
    layout_at,
    moved,
    pressure_moments,
    resampled,
    rubbing_moments,
    weights,
)
from tribofem.analyses.thermal.cycle import Cycle
from tribofem.analyses.thermal.network import heat_network, sources_of
from tribofem.analyses.thermal.ring import all_round, first_share
from tribofem.analyses.thermal.spacing import heated_scene, stations
from tribofem.analyses.work import Work
from tribofem.records import SolveError

_MOST_PASSES = 10
_COARSER_ERROR = 0.1
"""A cautious bound on the error of the next coarser history."""
_MOVED = 0.003, 0.06
"""The least and the most that footprints may shift, of their width, and keep their influences."""
_MODES_PER_DENSITY = 1.4
"""Chebyshev modes of the flux, for each element to a half-width."""
_UNSTRESSED = Fineness(1.6, 1.0)
"""The mesh of a notch that only conducts."""


@dataclass(frozen=True)
class HeatHistory:
    """The cycle at one level of refinement, with each track's `pressure` per unit of force.

    Contact is solved at the `anchors`, and the split at the stations of the `footprints`.
    There is no `split` where nothing heats. `feedback` is the share of a change in the heat that
    returns through thermal strain, and `unsettled` the change that the last pass still made, if the
    passes did not settle.
    """

    cycle: Cycle
    level: int
    footprints: tuple[Footprints, ...]
    pressure: tuple[Floats, ...]
    anchors: list[Anchor]
    network: HeatNetwork | None
    split: Split | None
    feedback: float
    unsettled: float = 0.0

    @property
    def clearance(self) -> tuple[float, float]:
        """The least gap that heat may close, with its time."""
        return min((anchor.clearance, anchor.time) for anchor in self.anchors)

    @property
    def fault(self) -> str:
        """Why no temperature or pressure of this cycle can be trusted; empty if they can."""
        if self.clearance[0] < 0:
            return "heat closes the clearance, so the pair seizes"
        return "heat and thermal strain run away" if self.unsettled else ""

    @property
    def mesh(self) -> Fineness:
        return _mesh_at(self.cycle, self.level)

    @property
    def times(self) -> Floats:
        return self.footprints[0].times

    @property
    def peaks(self) -> Floats:
        """The hottest rise of any contact, by cycle and station."""
        return self.split.peaks.max(axis=2) if self.split else np.zeros((1, len(self.times)))

    def follows(self, time: float) -> bool:
        """Tell whether a contact bears at a time, and at the anchors on both sides of it."""
        times, bear = zip(*((own.time, any(own.contacts)) for own in self.anchors), strict=True)
        return self.cycle.loaded(time, 0.0) and np.interp(time, times, bear) == 1

    def layout(self, time: float, scene: Scene) -> Layout:
        return layout_at(self.cycle, self.anchors, time, scene)

    def conduction(
        self, time: float, part: int, section: CrossSection, layers: Layers
    ) -> Conduction:
        assert self.network is not None
        sources = sources_of(self.cycle, self.footprints, part, time)
        return Conduction(section, layers, self.network.bodies[part], sources)

    def rise(self, time: float, name: str, section: CrossSection, layers: Layers) -> Floats:
        """Return a part's temperature rise on any mesh; bind `time` to get a `Heating`."""
        names = [part.name for part in self.cycle.parts]
        if self.split is None or name not in names:
            return np.zeros((section.size, len(layers.z)))
        part = names.index(name)
        return self.conduction(time, part, section, layers).field(time, self.split.fluxes[part])

    def power(self, track: int, side: int, times: Floats) -> Floats:
        """Return the heat in mW that enters one side of a track, as far as it is modelled."""
        if self.network is None or self.split is None:
            return np.zeros(len(times))
        part, own = self.network.pairs[track][side], self.footprints[track]
        first = sum(self.footprints[n].size for n, _ in self.network.sides(part) if n < track)
        heat = self.split.fluxes[part].cycles[0, :, first : first + own.size : own.modes]
        return own.time_functions(times) @ heat @ own.lengths


def _mesh_at(cycle: Cycle, level: int) -> Fineness:
    model = cycle.case.model
    return fineness(model.tolerance, model.dimension, level)


def settled_change(cycle: Cycle) -> float:
    """Return the relative change from pass to pass below which a history has settled."""
    return cycle.case.model.temperature_tolerance / 5


def _may_move(cycle: Cycle, level: int) -> float:
    """A rise is off by up to half of its footprint's error. The coarsest one is only compared."""
    tolerance = cycle.case.model.temperature_tolerance
    return float(np.clip(tolerance, *_MOVED)) if level >= 0 else _MOVED[1]


def solve_history(
    cycle: Cycle,
    level: int,
    work: Work,
    coarser: HeatHistory | None = None,
    anchor_times: Floats | None = None,
) -> HeatHistory:
    """Start from cold parts, or from the temperatures of a coarser history.

    Without `anchor_times`, every station is an anchor.
    """
    mesh, network = _mesh_at(cycle, level), heat_network(cycle) if cycle.heats else None
    times, tracks = stations(cycle, mesh.per_half_width), range(len(cycle.tracks))
    anchor_times = times if anchor_times is None else anchor_times
    modes = min(MOST_MODES, round(_MODES_PER_DENSITY * mesh.per_half_width) + 1)
    layouts: dict[float, Layout | None] = dict.fromkeys(first_share(cycle, anchor_times))
    if coarser:
        layouts |= {own.time: own.layout for own in coarser.anchors if own.time in layouts}
    history, change, split = coarser if cycle.expands else None, 1.0, None
    posed = cycle.posing(first_share(cycle, np.union1d(times, anchor_times)))
    anchored, last = list[Footprints](), list[Floats]()
    for number in range(1, _MOST_PASSES + 1):
        stage = f"mesh {level + 2}, {len(anchor_times)} anchors, pass {number}"
        solve = partial(_anchor, posed, mesh, history)
        attempts = work.map(f"Contact, {stage}", solve, list(layouts.items()))
        anchors = [anchor for anchor in attempts if anchor]
        if history and len(anchors) < len(attempts):
            return replace(history, unsettled=1.0)  # The last pass's heat leaves no contact.
        layouts = {anchor.time: anchor.layout for anchor in anchors}
        anchors = all_round(cycle, anchors, anchor_times)
        if history is None:
            feedback = float(cycle.expands)
        elif history is coarser:
            feedback, change = history.feedback, _COARSER_ERROR * history.feedback
        else:
            before, change = change, _change(history, anchored, last, anchors)
            feedback = change / before * cycle.rubs
        found = [footprints_of(cycle, index, anchors, modes) for index in tracks]
        shares = [weights(track, anchors, times) for track in cycle.tracks]
        if not anchored or max(map(moved, anchored, found)) > _may_move(cycle, level):
            anchored, footprints = (
                found,
                tuple(resampled(found[i], shares[i], times) for i in tracks),
            )
            if network:
                respond = partial(_influences, posed, mesh, network, footprints, anchors)
                influences = work.map(
                    f"Conduction, {stage}", respond, [(t,) for t in first_share(cycle, times)]
                )
        last = _pressures(cycle, anchored, anchors)
        pressure = tuple(
            rubbing_moments(cycle, cycle.tracks[i], times, np.tensordot(shares[i], last[i], 1))
            for i in tracks
        )
        if network:
            heat = [track.friction * own for track, own in zip(cycle.tracks, pressure, strict=True)]
            split = split_heat(network, footprints, influences, heat)
        history = HeatHistory(cycle, level, footprints, pressure, anchors, network, split, feedback)
        if feedback * change < settled_change(cycle):
            return history
    assert history is not None
    return replace(history, unsettled=feedback * change)


def _pressures(cycle: Cycle, footprints: list[Footprints], anchors: list[Anchor]) -> list[Floats]:
    return [
        pressure_moments(track, footprints[index], [anchor.contacts[index] for anchor in anchors])
        for index, track in enumerate(cycle.tracks)
    ]


def _change(
    history: HeatHistory, footprints: list[Footprints], last: list[Floats], anchors: list[Anchor]
) -> float:
    """Return how far new pressures differ from the last, most of all where it is hot."""
    spread, forces = np.zeros((2, len(anchors)))
    new = _pressures(history.cycle, footprints, anchors)
    for track, own, before, after in zip(history.cycle.tracks, footprints, last, new, strict=True):
        spread += np.abs(after - before)[..., :3].max(axis=2) @ own.lengths * track.force(own.times)
        forces += before[..., 0] @ own.lengths * track.force(own.times)
    changes = np.divide(spread, forces, out=0 * spread, where=forces > 0)
    rises = np.interp(footprints[0].times, history.times, history.peaks[-1])
    return float(np.average(changes, weights=rises**2 + 1e-300))


def conducting_scene(cycle: Cycle, mesh: Fineness, time: float) -> Scene:
    """Return a station's scene, meshed for its heat. No stress is sought in its notches."""
    scene = heated_scene(cycle, _station_scene(cycle, time)[1], time, mesh.per_half_width)
    contacts = tuple(replace(contact, wear=None) for contact in scene.contacts)
    return replace(scene, solids=tuple(map(_coarsely_notched, scene.solids)), contacts=contacts)


def _coarsely_notched(solid: Solid) -> Solid:
    """With no refinement at all, a notch's curved sides would turn its elements inside out."""
    lines = (own for n in solid.notches for own in notch_refinements(solid.outline, n, _UNSTRESSED))
    return replace(solid, notches=(), refinements=(*solid.refinements, *lines))


def _station_scene(cycle: Cycle, time: float) -> tuple[Poses, Scene]:
    pose = cycle.pose(time)
    if (scene := cycle.scene(pose, time)) is None:
        raise SolveError(f"nothing bears the load at {cycle.degrees(np.array(time)):.1f}°")
    # The flux's few modes cannot show the spike of pressure on a rounding.
    contacts = tuple(replace(own, rounding=None) for own in scene.contacts)
    return pose, replace(scene, contacts=contacts)


def _anchor_scene(cycle: Cycle, mesh: Fineness, time: float) -> tuple[Poses, Scene]:
    pose, scene = _station_scene(cycle, time)
    return pose, heated_scene(cycle, scene, time, mesh.per_half_width) if cycle.expands else scene


def factor_shared(cycle: Cycle, level: int) -> None:
    """Cache the round parts' factors that a history's first anchor will ask for."""
    mesh = _mesh_at(cycle, level)
    _, scene = _anchor_scene(cycle, mesh, stations(cycle, mesh.per_half_width)[0])
    Discretisation(scene, first_layout(scene), mesh).factor_shared()


def _anchor(
    cycle: Cycle, mesh: Fineness, heated: HeatHistory | None, time: float, layout: Layout | None
) -> Anchor | None:
    """Return None if the heated parts find no contact."""
    pose, scene = _anchor_scene(cycle, mesh, time)
    heating = partial(heated.rise, time) if heated else None
    try:
        solved = settle(scene, layout or first_layout(scene), mesh, heating)
    except UNSOLVED:
        if may_slip(cycle.motion, pose):  # The parts are softer than the search's springs.
            return Anchor.empty(cycle, time)
        if heated is None:
            raise
        return None
    return Anchor.of(cycle, time, pose, solved, heated=heated is not None)


def _influences(
    cycle: Cycle,
    mesh: Fineness,
    network: HeatNetwork,
    footprints: tuple[Footprints, ...],
    anchors: list[Anchor],
    time: float,
) -> list[Influence | None]:
    """Return each part's, or None if it touches no other at that time."""
    scene, found = conducting_scene(cycle, mesh, time), list[Influence | None]()
    names, layout = [solid.name for solid in scene.solids], layout_at(cycle, anchors, time, scene)
    for index, part in enumerate(cycle.parts):
        found.append(None)
        touches = (footprints[track].touches(time) for track, _ in network.sides(index))
        if part.name in names and any(touches):
            meshes = discretise(scene, layout, mesh, names.index(part.name))
            sources = sources_of(cycle, footprints, index, time)
            conduction = Conduction(*meshes, network.bodies[index], sources)
            found[-1] = conduction.influence(time, network.starts)
    return found
