"""Meshes and factors that are used again must leave no trace of what was solved before."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from unittest.mock import Mock

import numpy as np
import pytest

from meshes import plan
from meshes.sizing import Refinement
from tribofem.analyses.static import sharing
from tribofem.analyses.static.accuracy import fineness
from tribofem.analyses.static.cache import SPATIAL_PARTS, forget
from tribofem.analyses.static.discretisation import discretise
from tribofem.analyses.static.layout import Layout
from tribofem.analyses.static.solve import settle
from tribofem.analyses.thermal.cycle import Cycle
from tribofem.analyses.thermal.history import factor_shared
from tribofem.kinds import geneva, hertz
from tribofem.reader import read_case

MESH = fineness(0.005, 2)


@pytest.fixture(scope="module")
def scenes():
    """Two positions under the same force, on either side of mid-stroke, and a lighter one."""
    solver = geneva.KIND.solver(read_case("geneva", {"load.friction": 0}))
    return [solver.scene(angle) for angle in (35, 55, 10)]


@pytest.fixture
def meshed(monkeypatch):
    """Start with nothing kept, and list the outlines that are meshed."""
    outlines, mesh_outline = [], plan.mesh_outline

    def counted(outline, *rest):
        outlines.append(outline)
        return mesh_outline(outline, *rest)

    forget()
    monkeypatch.setattr(plan, "mesh_outline", counted)
    return outlines


def warm(_, section, layers):
    return 0.002 * section.points[:, :1] ** 2


def solve(scene):
    return settle(scene, Layout.expected(scene), MESH, warm)


def digits(scene):
    solved = solve(scene)
    return solved.state.interfaces[0].pressure.tobytes() + solved.displacement(0).tobytes()


def test_neither_order_nor_threads_change_a_digit(scenes):
    alone = []
    for scene in scenes:
        forget()
        alone.append(digits(scene))
    assert [digits(scene) for scene in scenes[::-1]] == alone[::-1]
    forget()
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(digits, scenes * 4)) == alone * 4


def test_a_round_part_is_meshed_once_for_bands_of_about_one_size(meshed):
    def at(torque):
        keys = {"load.friction": 0, "load.torque": torque}
        scene = geneva.KIND.solver(read_case("geneva", keys)).scene(35)
        return settle(scene, Layout.expected(scene), MESH)

    solutions = [at(torque) for torque in np.geomspace(1000, 3500, 6).tolist()]
    assert len({solved.model.layout.zones[0].band for solved in solutions}) >= 5
    assert sum(len(outline.loops[0]) == 1 for outline in meshed) <= 2
    for (measured,) in (solved.measurements for solved in solutions):
        assert measured.patch.peak == pytest.approx(measured.hertz.peak, rel=2e-3)


def test_a_larger_pair_shares_the_meshes_and_scales_as_it_must(meshed):
    def row(size):
        keys = {"geometry.radius_1": 16 * size, "load.force": 700 * size, "output.report": False}
        return hertz.KIND.position(read_case("hertz", keys), 0).rows[0]

    small, count, large = row(1), len(meshed), row(3.7)
    assert len(meshed) == count
    assert large["half_width_fem_mm"] == pytest.approx(3.7 * small["half_width_fem_mm"], rel=1e-6)
    for name in "p_max_fem_MPa", "von_mises_fem_MPa":
        assert large[name] == pytest.approx(small[name], rel=1e-6)
    assert large["p_max_fem_MPa"] == pytest.approx(large["p_max_hertz_MPa"], rel=2e-3)


def test_a_pin_is_meshed_once_for_two_positions_and_gives_the_same_peaks(
    scenes, meshed, monkeypatch
):
    turned = [solve(scene).measurements[0].patch.peak for scene in scenes[:2]]
    assert meshed.count(scenes[0].solids[0].outline) == 1
    monkeypatch.setattr(sharing, "_circles", lambda solid: {})
    own = [solve(scene).measurements[0].patch.peak for scene in scenes[:2]]
    assert meshed.count(scenes[0].solids[0].outline) >= 3
    assert turned == pytest.approx(own, rel=2e-3)


def test_a_second_solve_from_the_found_layout_meshes_nothing(scenes, meshed):
    first = solve(scenes[0])
    meshed.clear()
    second = settle(scenes[0], first.layout, MESH, warm)
    assert second.fits
    assert not meshed


def test_nearby_loads_share_their_meshes_and_still_meet_hertz(meshed):
    for force in range(700, 760, 5):
        case = read_case("hertz", {"load.force": force, "model.error_estimate": False})
        (row,) = hertz.KIND.position(case, 0).rows
        assert row["p_max_fem_MPa"] == pytest.approx(row["p_max_hertz_MPa"], rel=0.002)
    assert len(meshed) in (2, 4)


def test_a_round_part_keeps_a_refinement_of_its_own(scenes):
    scene = scenes[0]
    pin = replace(scene.solids[0], refinements=(Refinement((0, 0), (0, 0), 0.01),))
    scene = replace(scene, solids=(pin, *scene.solids[1:]))
    section = discretise(scene, Layout.expected(scene), MESH, 0)[0]
    assert np.hypot(*section.points.T).min() < 0.01


@pytest.mark.parametrize(
    ("slots", "tolerance", "shared"),
    [(4, 0.02, True), (100, 0.02, True), (6, 0.0035, True), (6, 0.002, False)],
)
def test_a_3d_factor_is_shared_only_if_it_fits_beside_the_coarser_one(
    monkeypatch, slots, tolerance, shared
):
    keys = {"model.dimension": 3, "geometry.slots": slots, "model.tolerance": tolerance}
    case, rooms = read_case("geneva", keys), []
    cycle = Cycle.of(case, geneva.KIND.motion(case), {})

    def unmade(key, make, nbytes, room):
        rooms.append(room)
        return Mock()

    monkeypatch.setattr(SPATIAL_PARTS, "get", unmade)
    for level in (-1, 0):
        factor_shared(cycle, level)
    assert len(rooms) == 1 + shared
    assert sum(rooms) <= SPATIAL_PARTS.most_bytes
