import math
from dataclasses import replace

import numpy as np
import pytest

import tribofem
from analytic.contact.hertz import elliptical_contact
from meshes.builder import Fineness
from tribofem.analyses.static import accuracy
from tribofem.analyses.static.layout import Layout
from tribofem.analyses.static.solve import settle, solve_scene
from tribofem.kinds.hertz import KIND
from tribofem.reader import read_case


def solve(**settings):
    case = read_case("hertz", {key.replace("__", "."): value for key, value in settings.items()})
    position = KIND.position(case, 0.0)
    return KIND.analytic(case)[0] | position.rows[0], position


def hertz(force, width, curvature, moduli=(207000, 207000)):
    modulus = 1 / sum(0.91 / young for young in moduli)
    half_width = math.sqrt(4 * force / width / (math.pi * curvature * modulus))
    return 2 * force / width / (math.pi * half_width), half_width


@pytest.mark.parametrize("seed", range(12))
def test_random_pairs_meet_hertz(seed):
    rng = np.random.default_rng(seed)
    radius, width = 10 ** rng.uniform(-1, 3, 2)
    other = [math.inf, radius * rng.uniform(0.3, 5), -radius * rng.uniform(1.01, 3)][seed % 3]
    moduli, curvature = rng.choice([3000, 70000, 207000], 2).tolist(), 1 / radius + 1 / other
    force = (radius * 10 ** rng.uniform(-5, -1.8) / hertz(1, width, curvature, moduli)[1]) ** 2
    row, _ = solve(
        geometry__radius_1=radius,
        geometry__radius_2=other,
        geometry__width=width,
        load__force=force,
        material__body_1__youngs_modulus=moduli[0],
        material__body_2__youngs_modulus=moduli[1],
    )
    peak, half_width = hertz(force, width, curvature, moduli)
    assert row["status"] == "ok"
    assert row["force_fem_N"] == pytest.approx(force, rel=1e-6)
    assert row["p_max_fem_MPa"] == pytest.approx(peak, rel=0.003)
    assert row["p_max_hertz_MPa"] == pytest.approx(peak, rel=1e-4)
    assert row["half_width_fem_mm"] == pytest.approx(half_width, rel=0.01)
    assert row["shear_max_fem_MPa"] == pytest.approx(0.300 * peak, rel=0.03)
    assert row["shear_depth_fem_mm"] == pytest.approx(0.786 * half_width, rel=0.1)


def test_the_peak_converges_under_refinement():
    scene = KIND.scene(read_case("hertz", {"load.force": 0.07}), 0)
    # A mesh that is shared between loads would be finer than the density asked for.
    scene = replace(scene, contacts=(replace(scene.contacts[0], resting=(False, False)),))
    densities, errors = [3, 4, 6, 8, 12, 16], []
    for density in densities:
        solved = settle(scene, Layout.expected(scene), Fineness(density, 2 / density))
        errors.append(abs(solved.measurements[0].patch.peak / hertz(0.07, 7, 1 / 16)[0] - 1))
    assert np.polyfit(np.log(densities), np.log(errors), 1)[0] < -2
    assert errors[-1] < 5e-5


@pytest.mark.parametrize("guess", [0.05, 20])
def test_a_wrong_guess_of_the_width_does_not_reach_the_result(guess):

    scene = KIND.scene(read_case("hertz"), 0)
    pair = replace(
        scene.contacts[0], half_width=guess * scene.contacts[0].half_width, point=(0.01, 0)
    )
    scene = replace(scene, contacts=(pair,))
    solved = settle(scene, Layout.expected(scene), Fineness(5, 0.5))
    assert solved.fits
    assert solved.measurements[0].patch.peak == pytest.approx(hertz(700, 7, 1 / 16)[0], rel=0.003)


def test_an_unmet_tolerance_is_marked(monkeypatch):
    monkeypatch.setattr("tribofem.analyses.static.solve.pressure_error", lambda *_: 0.5)
    monkeypatch.setitem(accuracy._REFINEMENTS, 2, 1)
    row, _ = solve()
    assert row["status"] == "unresolved"
    assert "model.tolerance" in row["reason"]


def test_a_crushing_load_warns_of_small_strain_and_yield():
    result = tribofem.run("hertz", overrides={"load.force": 2e5, "material.yield_strength": 900})
    warnings = " ".join(result.summary["warnings"])
    assert "too wide for small strain" in warnings
    assert "yield strength" in warnings


def test_3d_mid_plane_meets_calculix_and_fields_fill_the_parts():

    result = tribofem.run("hertz", overrides={"model.dimension": 3, "model.error_estimate": False})
    (row,) = result.table
    assert row["p_mid_fem_MPa"] == pytest.approx(484.8, rel=0.005)
    assert row["p_edge_fem_MPa"] < 0.7 * row["p_mid_fem_MPa"]
    mesh = result.fields[0]
    volumes = mesh.compute_cell_sizes()["Volume"]
    assert volumes.min() > 0
    assert volumes.sum() == pytest.approx(7 * (math.pi * 128 + 512), rel=0.01)
    loaded = mesh["contact_pressure"] > 0
    z, pressure = np.abs(mesh.points[loaded, 2]), mesh["contact_pressure"][loaded]
    planes = np.unique(z)
    profile = [pressure[z == plane].max() for plane in planes]
    assert np.interp(3.0, planes, profile) == pytest.approx(469, rel=0.015)


@pytest.mark.slow
@pytest.mark.parametrize("force", [700, 2500])
def test_a_straight_roller_meets_half_a_per_cent_on_its_first_mesh(force):
    case = read_case("hertz", {"model.dimension": 3, "model.tolerance": 0.005, "load.force": force})
    scene = KIND.scene(case, 0.0)
    solved = solve_scene(scene, case.model)
    finer = settle(scene, solved.layout, accuracy.fineness(0.005, 3, 1, straight=True))
    peak, truth = (own.measurements[0].patch.peak for own in (solved, finer))
    assert solved.model.fineness == accuracy.fineness(0.005, 3, straight=True)
    assert abs(peak / truth - 1) < solved.error(0) < 0.005


def spatial(radius, width, crown, force, **settings):
    """Solve a crowned roller on a flat, and return its row, its position and Hertz's ellipse."""
    sizes = {"radius_1": radius, "width": width, "crown": crown}
    row, position = solve(model__dimension=3, geometry=sizes, load__force=force, **settings)
    along = 2 * crown / (crown**2 + width**2 / 4)
    return row, position, elliptical_contact(force, 1 / radius, along, 207000 / 1.82)


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


@pytest.mark.parametrize(
    ("sizes", "settings"),
    [
        ((250, 20, 2, 10000), {"model__error_estimate": False}),
        slow((250, 20, 2, 10000), {}),
        slow((2000, 20, 8, 1000), {}),
        slow((16, 7, 0.4, 50), {"geometry__misalignment": 1.3, "geometry__width_2": 9}),
        slow((16, 7, 0.002, 2), {}),
    ],
)
def test_a_strong_crown_gives_hertzs_ellipse_whichever_way_it_lies(sizes, settings):
    row, position, exact = spatial(*sizes, **settings)
    assert row["status"] == "ok"
    error = abs(row["p_max_fem_MPa"] / exact.peak - 1)
    assert error < min(0.007, row["p_max_error_est"] or 1)
    assert row["p_edge_fem_MPa"] == 0
    _, width, crown, _ = sizes
    shift = math.radians(settings.get("geometry__misalignment", 0)) * width**2 / (8 * crown)
    assert position.contacts[0].centre[2] == pytest.approx(-shift, abs=0.2 * exact.semi_axis_y)
    assert row["half_width_fem_mm"] == pytest.approx(exact.semi_axis_x, rel=0.025)
    shear, depth = exact.largest_shear(0.3)
    assert row["shear_max_fem_MPa"] == pytest.approx(shear, rel=0.02)
    assert row["shear_depth_fem_mm"] == pytest.approx(depth, rel=0.08)
    von_mises = exact.axis_stresses(np.linspace(0, 2 * depth, 99), 0.3).von_mises.max()
    assert row["von_mises_fem_MPa"] == pytest.approx(von_mises, rel=0.02)


@pytest.fixture
def blind_first_mesh(monkeypatch):
    """Mesh first for a line contact, whatever the crown."""
    monkeypatch.setattr(
        "tribofem.analyses.static.solve.spread_over_width", lambda _, __, zone, ___: zone
    )


@pytest.mark.usefixtures("blind_first_mesh")
def test_a_contact_on_too_few_planes_is_unresolved(monkeypatch):
    monkeypatch.setattr("tribofem.analyses.static.solve._MOST_MESHES", 1)
    row, _, _ = spatial(16, 7, 0.4, 0.5, model__error_estimate=False)
    assert row["status"] == "unresolved"


@pytest.mark.slow
@pytest.mark.usefixtures("blind_first_mesh")
def test_a_wrong_guess_of_the_length_does_not_reach_the_result():
    row, _, exact = spatial(16, 7, 0.4, 50, model__error_estimate=False)
    assert row["status"] == "ok"
    assert row["p_max_fem_MPa"] == pytest.approx(exact.peak, rel=0.007)


@pytest.mark.slow
def test_a_contact_that_is_wide_against_its_crown_warns():
    settings = {"model.dimension": 3, "model.error_estimate": False, "load.force": 30000}
    result = tribofem.run("hertz", overrides=settings | {"geometry": {"radius_1": 50, "crown": 1}})
    warnings = " ".join(result.summary["warnings"])
    assert result.table[0]["half_width_fem_mm"] < 0.1 * 50
    assert "too wide for small strain" in warnings
    assert "Hertz is out of range" in warnings


@pytest.mark.slow
def test_a_logarithmic_crown_lifts_a_sharp_edge_and_meets_the_half_space():
    shape = {"width_2": 20, "crown": 0.003, "crown_profile": "logarithmic"}
    result = tribofem.run("hertz", overrides={"model.dimension": 3, "geometry": shape})
    (row,) = result.table
    assert (row["status"], row["p_edge_fem_MPa"]) == ("ok", 0)
    assert row["p_max_fem_MPa"] == pytest.approx(row["p_max_analytic_MPa"], rel=0.01)
    assert "FE against the half-space" in (result.folder / "report.html").read_text(
        encoding="utf-8"
    )


@pytest.mark.slow
def test_a_contact_that_is_mostly_a_sharp_edge_is_unresolved():
    sizes = {"width_2": 12, "misalignment": 0.1}
    row, _ = solve(model__dimension=3, geometry=sizes, load__force=50, model__error_estimate=False)
    assert row["status"] == "unresolved"
    assert "sharp edge" in row["reason"]


def test_a_slight_crown_falls_smoothly_to_the_faces():
    row, position = solve(model__dimension=3, geometry__crown=0.002, model__error_estimate=False)
    (view,) = position.contacts
    assert row["p_max_fem_MPa"] == pytest.approx(row["p_mid_fem_MPa"])
    assert row["p_max_fem_MPa"] > 1.1 * hertz(700, 7, 1 / 16)[0]
    assert row["p_max_fem_MPa"] == pytest.approx(row["p_max_analytic_MPa"], rel=0.03)
    assert np.all(np.diff(view.pressure_map.max(axis=0)[view.z >= 0][:-2]) < 0)


@pytest.mark.slow
def test_a_sharp_edge_gets_no_number():
    result = tribofem.run("hertz", overrides={"model.dimension": 3, "geometry.width_2": 12})
    (row,) = result.table
    assert row["status"] == "ok"
    assert row["p_edge_fem_MPa"] is None
    assert "singular" in " ".join(result.summary["warnings"])


@pytest.mark.slow
def test_misalignment_either_way_is_the_same_and_loads_one_end():
    quick = {"model__dimension": 3, "model__error_estimate": False}
    rows = [solve(**quick, geometry__misalignment=tilt) for tilt in (0.02, -0.02)]
    (first, one), (second, other) = rows
    assert first["p_max_fem_MPa"] == pytest.approx(second["p_max_fem_MPa"], rel=0.005)
    # Half-spaces do not bend away from the tilt, so they bound the peak from above.
    rise, bound = (first[f"p_max_{by}_MPa"] - first["p_mid_fem_MPa"] for by in ("fem", "analytic"))
    assert 0.7 * bound < rise < bound
    assert one.contacts[0].centre[2] < -2 < 2 < other.contacts[0].centre[2]
