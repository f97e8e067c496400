"""Solve a mechanism through its motion: the histories of a cycle, the rows, then the peaks.

Heat, wear and strength are imported only if they are asked for, so that other runs start sooner.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from tribofem.analyses.peaks.search import PeakSearch
from tribofem.analyses.rolling.survey import friction_histories
from tribofem.analyses.solver import Solver
from tribofem.analyses.stages import handed_on
from tribofem.analyses.static.neighbours import Neighbours, leading
from tribofem.analyses.strength.rating import Members
from tribofem.analyses.work import Work
from tribofem.records import Position, Solution


def solve_sweep(
    solver: Solver,
    angles_deg: Sequence[float],
    search_for: Callable[[dict[str, Any]], PeakSearch | None],
    work: Work,
    members: Members,
    *,
    losses: bool = False,
    interruption: str = "",
    until: float = math.inf,
) -> Solution:
    """`search_for` takes the cycle's `data`, which has each rolling pair's `losses` if asked for.

    An `interruption` says why heat and wear cannot be followed, and the motion is only known
    `until` that angle of the driver.
    """
    solver, data = _through_cycle(solver, work, losses, interruption, until)
    mechanism, groups = solver.motion.mechanism, dict[float, list[float]]()
    for angle in angles_deg:
        stage = math.radians(angle) * mechanism.stages / mechanism.period
        repeats = mechanism.stages > 1 and (solver.heat is None or solver.heat.fine.cycle.ring > 1)
        groups.setdefault(round(stage % 1, 11) % 1 if repeats else angle, []).append(angle)
    positions = _positions(solver, list(groups.values()), work)
    positions.sort(key=lambda position: position.angle_deg)
    data["search"] = search = search_for(data)
    probe = partial(solver.position, None)
    probes = search.probe_by_elements(work, probe, positions) if search else []
    if solver.case.material.rated:
        from tribofem.analyses.strength.members import rate_members

        solved = solver.motion, solver.case.model, [*positions, *probes]
        data["ratings"] = rate_members(members, *solved, work, probe)
    return Solution(positions, data, probes)


def _positions(solver: Solver, groups: list[list[float]], work: Work) -> list[Position]:
    """A heated row has the anchors of its history for neighbours, and needs no others."""
    angles = [group[0] for group in groups]
    solver = solver.posing(angles)
    first = set(angles if solver.heat else leading(angles, solver.case.model))
    positions = work.sequences(partial(solve_repeats, solver), [g for g in groups if g[0] in first])
    if rest := [group for group in groups if group[0] not in first]:
        solver = replace(solver, neighbours=Neighbours.of(positions))
        positions += work.sequences(partial(solve_repeats, solver), rest)
    return positions


def _through_cycle(
    solver: Solver, work: Work, losses: bool, interruption: str, until: float
) -> tuple[Solver, dict[str, Any]]:
    case, motion, data = solver.case, solver.motion, dict[str, Any]()
    follows, copies = case.has_history and not interruption, 1 + motion.mechanism.halved
    # In 3D a creeping contact takes its traction from the plane history.
    spatial_rig = motion.mechanism.turn and case.model.dimension == 3
    histories = friction_histories(motion, work) if follows or losses or spatial_rig else {}
    data["losses"] = [
        {
            "work": history.work and copies * history.work,
            "onset_deg": history.onset and math.degrees(history.onset),
        }
        for history in histories.values()
    ]
    grips = {pair: history.grip for pair, history in histories.items() if history.grip is not None}
    solver = replace(solver, motion=motion.gripping(grips))
    if not follows:
        return solver, data | {"interruption": interruption} if interruption else data
    from tribofem.analyses.histories import worn_and_heated

    solver, found = worn_and_heated(solver, histories, work, until)
    return solver, data | found


def solve_repeats(solver: Solver, angles_deg: Sequence[float]) -> list[Position]:
    """Solve the first of some angles that differ only in which stage stands where."""
    first, mechanism = solver.position(solver.case.output, angles_deg[0]), solver.motion.mechanism
    return [first, *(handed_on(mechanism, first, angle) for angle in angles_deg[1:])]
