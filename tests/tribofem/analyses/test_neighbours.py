"""Rows of a dense sweep may lean on their neighbours, and must be none the worse for it."""

import pytest

import tribofem
from tribofem.analyses.static.neighbours import Neighbours
from tribofem.kinds.cam import KIND
from tribofem.reader import read_case

QUIET = {"output.fields": False, "output.report": False}


def test_a_row_between_neighbours_is_within_its_estimate_of_a_finer_solve():
    dense = tribofem.run("cam", overrides=QUIET | {"sweep.stop": 150}, jobs=1).table
    finer = {"sweep.angles": [30, 120], "model.tolerance": 1e-4, "model.error_estimate": False}
    for true in tribofem.run("cam", overrides=QUIET | finer, jobs=1).table:
        (row,) = (own for own in dense if own["angle_deg"] == true["angle_deg"])
        assert row["status"] == "ok"
        assert row["p_max_fem_MPa"] == pytest.approx(true["p_max_fem_MPa"], row["p_max_error_est"])


def test_neighbours_speak_only_for_a_row_like_theirs():
    case = read_case("cam", QUIET)
    solver = KIND.solver(case)
    known, scene = Neighbours.of([KIND.position(case, a) for a in (20, 60)]), solver.scene(40)
    vouched = known.solve(40, scene, case.model)
    assert vouched.error(0) < case.model.tolerance
    assert vouched.coarser[0].nodes == vouched.measurements[0].nodes
    assert known.solve(70, scene, case.model) is None
    for fault in ({"over_hertz": 1.01}, {"change": 0.02}):
        others = Neighbours(known.angles_deg, [own._replace(**fault) for own in known.known])
        alone = others.solve(40, scene, case.model)
        assert alone.coarser[0].nodes < alone.measurements[0].nodes
        assert alone.error(0) < case.model.tolerance
