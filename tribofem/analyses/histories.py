"""Follow a mechanism's wear and heat through its cycle, before any of its rows is solved."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from tribofem.analyses.rolling.survey import FrictionHistory
from tribofem.analyses.search.worn import Worn
from tribofem.analyses.solver import Solver
from tribofem.analyses.static.equilibrium import Equilibrium
from tribofem.analyses.thermal.cycle import Cycle, Interrupted
from tribofem.analyses.thermal.solve import solve_cycle
from tribofem.analyses.wear.life import Life
from tribofem.analyses.wear.solve import solve_wear
from tribofem.analyses.work import Work


def worn_and_heated(
    solver: Solver, histories: Mapping[int, FrictionHistory], work: Work, until: float
) -> tuple[Solver, dict[str, Any]]:
    """Return the solver of the worn and heated mechanism, and the `data` of its cycle."""
    case, data = solver.case, dict[str, Any]()
    try:
        cycle = Cycle.of(case, solver.motion, histories, until)
        if case.wear.evolves:
            data["life"] = life = _life(solver, cycle, histories, work)
        if case.wear.amount:
            solver = solver.worn(life.worn)
            if case.thermal is None:
                return solver, data | {"rubbing": life.profiles}
            cycle = Cycle.of(case, solver.motion, histories, until)
        found, heat = solve_cycle(cycle, work)
    except Interrupted as error:
        return solver, data | {"interruption": str(error)}
    found |= {"rubbing": life.profiles} if case.wear.amount else {}
    return replace(solver, heat=heat), data | found


def _life(
    solver: Solver, cycle: Cycle, histories: Mapping[int, FrictionHistory], work: Work
) -> Life:
    if cycle.ending:
        raise Interrupted(cycle.ending)
    wear, solve = solver.case.wear, partial(_quick, solver)
    return work.once(
        f"life, {wear!r}", partial(solve_wear, solver.motion, wear, histories, work, solve)
    )


def _quick(solver: Solver, worn: Worn | None, angle_deg: float) -> Equilibrium:
    return solver.worn(worn).quick(angle_deg)
