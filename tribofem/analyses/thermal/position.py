"""One angle of a heated cycle: the contact under thermal strain, and its temperatures."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from analytic.arrays import Floats
from analytic.cubics import monotone_cubic
from fem.space.cross_section import VALUE
from tribofem.analyses.static.discretisation import Heating
from tribofem.analyses.static.notches import Notches
from tribofem.analyses.static.scene import Scene
from tribofem.analyses.static.solve import Solved
from tribofem.analyses.thermal.anchors import weights
from tribofem.analyses.thermal.columns import SLIGHT
from tribofem.analyses.thermal.history import HeatHistory
from tribofem.analyses.thermal.spacing import heated_scene
from tribofem.records import Row

COOL = 0.25
"""A rise below this share of the cycle's peak needs only the absolute accuracy of that share."""
_SCATTER = 0.015
"""Two levels can agree by chance, so no estimate is below this over the mesh's density squared."""
_ROLLING_SCATTER = 0.12
"""The same where a contact rolls. Both levels share its friction history and narrow slip zone."""
_MINOR = 0.5
"""A contact below this share of the hottest one's rise may be taking up or shedding its load."""
_TAKING_UP = 0.07
"""The error of a rise where the force changes by its whole size from one anchor to the next."""
_ROUNDED = 0.02
"""The least error of a rise on a rounding. Moving the anchors changes it by up to about so much."""
_SLOW = 0.2
"""Below this share of its top sliding speed a contact makes little heat, whatever its force."""
_ACROSS = np.linspace(-1, 1, 61)


def through(times: Floats, values: Floats, wanted: Floats) -> Floats:
    """Interpolate a rise between stations by a monotone cubic, which does not ring at a cusp."""
    return monotone_cubic(times, values, wanted) if len(times) > 1 else values


def scatter(history: HeatHistory) -> float:
    rolls = any(track.history for track in history.cycle.tracks)
    return (_ROLLING_SCATTER if rolls else _SCATTER) / history.mesh.per_half_width**2


@dataclass(frozen=True)
class Heat:
    """A cycle's history, and the next coarser one if an error estimate is wanted."""

    coarse: HeatHistory | None
    fine: HeatHistory

    def prepare(self, time: float, level: int, wakes: bool, scene: Scene) -> tuple[Scene, Heating]:
        """Return a scene refined for its heat, and that heat, by the history that suits a level."""
        history = self.coarse if self.coarse and level < self.fine.level else self.fine
        density, wakes = history.mesh.per_half_width, wakes and history is self.fine
        scene = heated_scene(history.cycle, scene, time, density, wakes=wakes)
        return scene, partial(history.rise, time)

    def estimated(self, time: float, solved: Solved) -> tuple[Solved, dict[int, float]] | None:
        """Return a solution with a coarser level that the histories give, and its rough rises.

        Both were solved at the same anchors, so the change from mesh to mesh is known on either
        side of a time. None if it is not, and the coarser level has to be solved.
        """
        coarse, fine, now = self.coarse, self.fine, np.array([time])
        assert coarse is not None
        coarser, rough, rises = list(solved.measurements), {}, self.peaks(solved)
        for index, measured in enumerate(solved.measurements):
            if measured is None:
                continue
            if measured.zone.spike:
                return None
            track = solved.model.scene.contacts[index].track
            beside = np.flatnonzero(weights(fine.cycle.tracks[track], fine.anchors, now)[0])
            changes = []
            for number in beside.tolist():
                before, after = (own.anchors[number].contacts[track] for own in (coarse, fine))
                if not (before and after):
                    return None
                changes.append(abs(before.peak / after.peak - 1))
            peak = measured.patch.peak * (1 + max(changes))
            patch = replace(measured.patch, peak=peak)
            coarser[index] = replace(measured, patch=patch, line_load=None)
            rough[index] = rises[index] + self._uncertainty(time, track, rises[index])
        notches = self._coarser_notches(time, solved)
        return replace(solved, coarser=coarser, coarser_notches=notches), rough

    def _coarser_notches(self, time: float, solved: Solved) -> Notches:
        """Return the stresses, each off by its largest change at the anchors beside a time."""
        assert self.coarse is not None
        after = int(np.searchsorted([anchor.time for anchor in self.fine.anchors], time))
        beside = slice(max(after - 1, 0), after + 1)
        levels = zip(self.coarse.anchors[beside], self.fine.anchors[beside], strict=True)
        both = [(a.notches, b.notches) for a, b in levels if a.notches and b.notches]
        return {
            part: {
                name: stress
                + max((abs(a[part][name] - b[part][name]) for a, b in both), default=stress)
                for name, stress in stresses.items()
            }
            for part, stresses in solved.notches.items()
        }

    @property
    def shares_anchors(self) -> bool:
        if self.coarse is None or self.fine.cycle.turn:
            return False
        coarse, fine = ([own.time for own in level.anchors] for level in (self.coarse, self.fine))
        return coarse == fine

    def accurate(self, rise: float, rough: float, *, probe: bool) -> bool:
        """A probe is there for the peaks, so only an error that could hide those counts."""
        scale = max(abs(rise), (1 if probe else COOL) * np.abs(self.fine.peaks[-1]).max(), SLIGHT)
        tolerance = self.fine.cycle.case.model.temperature_tolerance
        return bool(self._error(rise, rough) * abs(rise) <= tolerance * scale)

    def _error(self, rise: float, rough: float) -> float:
        return abs(rough / rise - 1) + scatter(self.fine) if rise else 0.0

    def _uncertainty(self, time: float, track: int, rise: float) -> float:
        """Return how far the coarser rise lies off, here or at the stations on either side."""
        coarse, fine, now = self.coarse, self.fine, np.array([time])
        assert coarse is not None
        if coarse.split is None or fine.split is None:
            return 0.0
        before, after = (own.split.peaks[-1, :, track] for own in (coarse, fine) if own.split)
        ours = through(fine.times, after, coarse.times)
        step = int(np.searchsorted(coarse.times, time))
        beside = (np.abs(before - ours) / np.maximum(np.abs(ours), 1e-300))[
            max(step - 1, 0) : step + 1
        ]
        here = abs(float(through(coarse.times, before, now)[0]) - rise)
        return max(here, abs(rise) * float(beside.max()))

    def _missed(self, solved: Solved, index: int, time: float) -> float:
        """Return the share by which the history, between its anchors, misses a contact's force."""
        fine, measured, now = self.fine, solved.measurements[index], np.array([time])
        if measured is None or not (fine.split and fine.cycle.rubs):
            return 0.0
        track = solved.model.scene.contacts[index].track
        own, copies = fine.footprints[track], 1 + fine.cycle.mirrored
        force = own.hats(now)[0] @ fine.pressure[track][..., 0] @ own.lengths * copies
        path = fine.cycle.tracks[track]
        heating = min(path.sliding(now)[0] / (_SLOW * np.abs(path.slidings).max() or 1.0), 1)
        return float(heating * abs(force * path.force(now)[0] / measured.force - 1))

    def peaks(self, solved: Solved) -> dict[int, float]:
        """Return the hottest rise of each loaded contact, by its index in the scene."""
        loaded = [index for index, measured in enumerate(solved.measurements) if measured]
        return {index: float(self._rises(solved, index).max()) for index in loaded}

    def columns(
        self, solved: Solved, index: int, time: float, rough: float | None, *, probe: bool
    ) -> Row:
        """Return a contact's heat columns, given its `rough` rise by the coarser history."""
        row, cycle = self._mean_rises(solved, index), self.fine.cycle
        if (measured := solved.measurements[index]) is None:
            return row
        row |= self._contact_columns(solved, index, time)
        rise, reason = row["temp_rise_fem_K"], self.fine.fault
        if cycle.rubs and not self.fine.follows(time):
            reason = reason or "heat is not followed so near to where the contact is lost"
        if rough is not None and rise:
            hottest = max(self.peaks(solved).values())
            change, missed = abs(rough / rise - 1), self._missed(solved, index, time)
            if minor := 0 < rise < _MINOR * hottest:
                change += missed + self._taking_up(solved, index, time)
            else:  # The force of this instant bears only on what the rise gains across the contact.
                gain = float(np.ptp(self._across(solved, index), axis=0).max())
                change += missed * min(gain / abs(rise), 1)
            if self.shares_anchors and self._beside_rounding(solved, index, time):
                change = max(change, _ROUNDED)
            rough = rise * (1 + change)
            error = row["temp_rise_error_est"] = self._error(rise, rough)
            among = cycle.crowded or minor
            vague = not (reason or self.accurate(rise, rough, probe=probe or among))
            if spiked := bool(solved.model.layout.zones[index].spike or measured.rounded):
                hottest = float(self.fine.peaks[-1].max())
            if vague and (among or spiked) and rise * (1 + 2 * error) < hottest:
                # Between two stations it takes up its load or runs onto a tip, and is not the peak.
                row["temp_rise_fem_K"] = None
            elif vague:
                reason = (
                    f"the temperature's error of {error:.2g} is above model.temperature_tolerance"
                )
        return row | {"status": "unresolved", "reason": reason} if reason else row

    def _taking_up(self, solved: Solved, index: int, time: float) -> float:
        """Return the relative error that both levels share, since they share their anchors.

        It is that of a straight line between two, and goes with the square of the force's change.
        """
        track = self.fine.cycle.tracks[solved.model.scene.contacts[index].track]
        forces = track.force(self._anchors_beside(time))
        return _TAKING_UP * float(np.ptp(forces) / max(forces.max(), 1e-300)) ** 2

    def _beside_rounding(self, solved: Solved, index: int, time: float) -> bool:
        """Tell whether a contact lies on a rounding at an anchor to either side of a time."""
        track = self.fine.cycle.tracks[solved.model.scene.contacts[index].track]
        return bool(np.interp(self._anchors_beside(time), track.times, track.rounded).any())

    def _anchors_beside(self, time: float) -> Floats:
        times = np.array([anchor.time for anchor in self.fine.anchors])
        after = int(np.searchsorted(times, time))
        return times[max(after - 1, 0) : after + 1]

    def _rises(self, solved: Solved, index: int) -> Floats:
        """Return the hottest point across a contact in each z plane."""
        return np.asarray(self._across(solved, index).max(axis=0))

    def _across(self, solved: Solved, index: int) -> Floats:
        """Return the rise at points across a contact, with a column for each z plane."""
        if index not in solved.rises:
            solved.rises[index] = self._read_across(solved, index)
        return solved.rises[index]

    def _read_across(self, solved: Solved, index: int) -> Floats:
        """In perfect contact, the surfaces' weighted mean cancels the error of the split."""
        model, measured, network = solved.model, solved.measurements[index], self.fine.network
        assert measured is not None
        interface, positions = model.interfaces[index], solved.state.interfaces[index].positions
        slave, master = interface.surfaces
        s = slave.parameter(measured.patch.centroid + measured.zone.half_width * _ACROSS)
        across = master.moved(positions[1]).project(slave.moved(positions[0]).at(s)[0])[0]
        rises = []
        for solid, surface, at in zip(interface.bodies, (slave, master), (s, across), strict=True):
            body = model.bodies[solid]
            assert body.rise is not None
            places, shapes = surface.shapes(at)
            nodal = body.rise[surface.nodes[places], body.touched_z]
            rises.append(np.einsum("pn,pnz->pz", shapes, nodal))
        if network and network.conductance is None:
            shares = network.shares(model.scene.contacts[index].track)
            return np.tensordot(shares, rises, 1)
        return np.asarray(np.max(rises, axis=0))

    def _contact_columns(self, solved: Solved, index: int, time: float) -> Row:
        scene, measured, now = solved.model.scene, solved.measurements[index], np.array([time])
        assert measured is not None
        contact, cycle, rises = scene.contacts[index], self.fine.cycle, self._rises(solved, index)
        track = cycle.tracks[contact.track]
        powers = [self.fine.power(contact.track, side, now)[0] for side in (0, 1)]
        first = int(np.argmin(contact.solids))
        share = f"heat_share_{scene.solids[contact.solids[first]].material.body}_fem"
        row: Row = {
            "heat_W": track.friction * measured.force * track.sliding(now)[0] / 1000,
            "temp_rise_fem_K": rises.max(),
            share: powers[first] / sum(powers) if cycle.rubs and sum(powers) > 0 else None,
        }
        if len(rises) > 1:
            z, (low, high) = solved.model.touched_z(contact), scene.overlap(contact)
            row["temp_rise_mid_fem_K"] = np.interp((low + high) / 2, z, rises)
            row["temp_rise_edge_fem_K"] = rises[-1] if scene.mirrored else max(rises[0], rises[-1])
            row["hot_spot_z_mm"] = z[np.argmax(rises)] - low if rises.max() > 0 else None
        return row

    def _mean_rises(self, solved: Solved, index: int) -> Row:
        row, model = {}, solved.model
        for solid in model.scene.contacts[index].solids:
            body, name = model.bodies[solid], model.scene.solids[solid].material.body
            areas = body.section.matrix(body.section.entries(VALUE, VALUE)).sum(axis=1)
            weights = np.outer(areas, body.layers.lengths)
            row[f"temp_rise_{name}_mean_K"] = np.sum(weights * body.rise) / weights.sum()
        return row
