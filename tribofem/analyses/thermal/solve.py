"""Solve a cycle's history once, for all of its angles."""

from functools import partial
from typing import Any

import numpy as np

from analytic.arrays import Floats
from fem.heat.wear import rubbing_profile
from tribofem.analyses.search.worn import surface_key
from tribofem.analyses.static.accuracy import fineness
from tribofem.analyses.thermal.columns import SLIGHT
from tribofem.analyses.thermal.cycle import Cycle
from tribofem.analyses.thermal.energy import energy_balance
from tribofem.analyses.thermal.history import (
    HeatHistory,
    factor_shared,
    settled_change,
    solve_history,
)
from tribofem.analyses.thermal.position import COOL, Heat, scatter, through
from tribofem.analyses.thermal.spacing import anchor_times
from tribofem.analyses.work import Work
from tribofem.model import Part

_LEVELS = {2: 3, 3: 1}
"""The most levels of a history beyond the coarsest, by dimension."""


def solve_cycle(cycle: Cycle, work: Work) -> tuple[dict[str, Any], Heat | None]:
    """Return the JSON values of the whole cycle, and its heat if temperatures are asked for."""
    shared = cycle, *cycle.tracks
    ending: dict[str, Any] = {"ending": cycle.ending} if cycle.ending else {}
    if cycle.case.thermal is None:
        cold = work.once("history", partial(solve_history, cycle, 0, work), shared)
        return ending | {"rubbing": _rubbing(cold)}, None
    coarse, fine = work.once("heat history", partial(_histories, cycle, work), shared)
    data: dict[str, Any] = {
        "cycle_peaks": fine.peaks.max(axis=1).tolist(),
        "station_rises": [cycle.degrees(fine.times).tolist(), fine.peaks[-1].tolist()],
        "rubbing": _rubbing(fine),
    }
    if np.isfinite(fine.clearance[0]):
        data["clearance"] = [fine.clearance[0], float(cycle.degrees(np.array(fine.clearance[1])))]
    if fine.unsettled:
        data["runaway"] = [fine.unsettled, settled_change(cycle)]
    if cycle.rubs:
        data["energy"] = energy_balance(fine, work)
    if cycle.geared:
        data["geared"] = True
    return ending | data, Heat(coarse, fine)


def _histories(cycle: Cycle, work: Work) -> tuple[HeatHistory | None, HeatHistory]:
    """Return two levels whose temperatures agree within the tolerance, or the finest two."""
    model = cycle.case.model
    few = anchor_times(cycle, fineness(model.tolerance, model.dimension, -1).per_half_width)
    first = -1 if model.error_estimate else 0
    if model.error_estimate and model.dimension == 3:  # Else all would wait for one long factor.
        work.ahead(partial(factor_shared, cycle, 0))
    fine = solve_history(cycle, first, work, None, few)
    sparse = few is not None and len(few) < len(fine.times)
    if sparse and len(cycle.tracks) == 1 and not _slowly_changing(fine):
        few, fine = None, solve_history(cycle, first, work)
    if not model.error_estimate:
        return None, fine
    # On worn parts the shape is less certain than the second level.
    for level in range(1 if cycle.motion.worn else _LEVELS[model.dimension]):
        coarse, fine = fine, solve_history(cycle, level, work, fine, None if level else few)
        if fine.fault:
            return None, fine  # An error estimate would mean nothing.
        wanted = model.temperature_tolerance
        if _disagreement(coarse, fine) <= min(0.8 * wanted, 0.9 * wanted - scatter(fine)):
            break
    return coarse, fine


def _slowly_changing(history: HeatHistory) -> bool:
    """Tell whether the anchors lie close enough: each must nearly lie between its neighbours."""
    if history.fault or not all(any(anchor.contacts) for anchor in history.anchors):
        return False
    times = np.array([anchor.time for anchor in history.anchors])
    (own,), (pressure,) = history.footprints, history.pressure
    # A flash grows with the force, and falls with the root of the width.
    levels = pressure[..., 0] @ own.lengths / np.sqrt(own.widths @ own.lengths)
    levels = np.log(np.interp(times, own.times, levels))
    steps = np.diff(times)
    sags = np.abs(np.diff(np.diff(levels) / steps)) * np.minimum(steps[1:], steps[:-1]) / 8
    return bool(sags.max(initial=0) < settled_change(history.cycle))


def _disagreement(coarse: HeatHistory, fine: HeatHistory) -> float:
    peaks, before = fine.peaks[-1], coarse.peaks[-1]
    if not peaks.any():
        return 0.0
    if fine.cycle.turn:
        return float(abs(before[-1] / peaks[-1] - 1))
    # Where the sliding stops the rise has a cusp, which no interpolation follows.
    ours = through(fine.times, peaks, coarse.times)
    gaps = np.abs(before - ours) / np.maximum(np.abs(ours), max(COOL * np.abs(peaks).max(), SLIGHT))
    return float(np.quantile(gaps, 0.8))


def _rubbing(history: HeatHistory) -> dict[str, dict[str, list[float]]]:
    """Return ∫ p v dt along each body's rubbed surface, summed over its contacts.

    Of several like parts, or surfaces of one, that which is rubbed most stands for their body.
    """
    cycle, profiles = history.cycle, dict[str, dict[str, list[float]]]()
    surfaces: dict[tuple[Part, str], list[tuple[int, int]]] = {}
    for index, track in enumerate(cycle.tracks if cycle.case.wear.given else ()):
        for side, (part, name) in enumerate(cycle.motion.mechanism.pairs[track.pair].sides):
            surfaces.setdefault((part, surface_key(part, name)[1]), []).append((index, side))
    for (part, _), sides in sorted(surfaces.items(), key=lambda own: cycle.parts.index(own[0][0])):
        # Where every lobe is rubbed in each cycle, some more often, they share that in the end.
        lobes = part.lobes if len(sides) >= part.lobes else 1
        # In a ring, the first stage stands for the others.
        if not (
            own := [
                _mean_rubbing(history, n, side, lobes) for n, side in sides if not n % cycle.ring
            ]
        ):
            continue
        places = np.unique(np.concatenate([places for places, _ in own]))
        total = np.sum([np.interp(places, *profile, left=0, right=0) for profile in own], axis=0)
        total *= len(sides) / len(own)
        if part.body not in profiles or total.max() > max(profiles[part.body]["rubbing"]):
            profiles[part.body] = {"places": places.tolist(), "rubbing": total.tolist()}
    return profiles


def _mean_rubbing(history: HeatHistory, index: int, side: int, lobes: int) -> tuple[Floats, Floats]:
    """Return one track's profile for a cycle, in the mean of its own periods and of the lobes."""
    cycle, track = history.cycle, history.cycle.tracks[index]
    mechanism, girth = cycle.motion.mechanism, track.girth(side)
    share = (mechanism.pairs[track.pair].period or mechanism.period) / mechanism.period
    start = cycle.reported_from + (1 - share) * cycle.duration
    places, rubbing = rubbing_profile(
        history.footprints[index], side, history.pressure[index], start, girth and girth / lobes
    )
    return places, rubbing / (share * lobes)
