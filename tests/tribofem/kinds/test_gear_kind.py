"""Spur gears by finite elements, against Hertz, statics, ISO 6336, Blok and Archard."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest

import tribofem
from tribofem.analyses.static.solve import first_layout, settle
from tribofem.analyses.thermal.cycle import Cycle
from tribofem.analyses.thermal.solve import solve_cycle
from tribofem.case import CaseError, with_settings
from tribofem.kinds.gear import KIND
from tribofem.reader import read_case

PLAIN = {"output.fields": False, "output.report": False}
RING = {
    "geometry.internal": True,
    "geometry.teeth": [20, 55],
    "geometry.profile_shift": 0,
    "geometry.bore_radius": None,
}
BASE_RADIUS, BASE_PITCH = (
    36 * math.cos(math.radians(20)),
    4.5 * math.pi * math.cos(math.radians(20)),
)


def case_of(settings=(), preset="gear"):
    return with_settings(read_case(preset), PLAIN | dict(settings))


def loaded(angle, settings=()):
    return [row for row in KIND.position(case_of(settings), angle).rows if row["status"] != "open"]


def run(settings=(), preset="gear", **options):
    return tribofem.run(preset, overrides=PLAIN | dict(settings), jobs=1, **options)


def angle_at(path):
    """Return the angle at which a pair of the C14 gears stands at a path."""
    return 22.5 * (path / BASE_PITCH % 1)


def test_theory_gives_the_published_values_along_the_path():
    summary = run(analytic_only=True).summary
    pressures = [summary[f"p_hertz_{point}_MPa"] for point in "ABCDE"]
    assert pressures == pytest.approx([1746.4, 1771.8, 1655.5, 1622.1, 1228.6], abs=0.1)
    flashes = [summary[f"flash_blok_{point}_K"] for point in "ABCDE"]
    assert flashes == pytest.approx([106.5, 50.2, 0, 47.0, 78.1], abs=0.1)
    assert summary["friction_loss_analytic_W"] == pytest.approx(0.1986 * 0.05 * 71157, rel=0.03)


def test_the_polymer_preset_gives_gearpies_values():
    summary = run(preset="gear-polymer", analytic_only=True).summary
    keys = "friction_loss_ohlendorf_W", "p_hertz_C_MPa", "temperature_pinion_flank_vdi_degC"
    assert [summary[key] for key in keys] == pytest.approx([21.85, 36.6, 133.1], rel=0.005)


def test_a_lone_pair_has_hertzs_pressure_at_the_pitch_point():
    (row,) = loaded(0, {"load.friction": 0})
    assert (row["status"], row["contact_on"], row["path_mm"]) == ("ok", "flank", 0)
    assert row["force_fem_N"] == pytest.approx(8927.3, rel=1e-3)
    assert row["p_max_fem_MPa"] == pytest.approx(1655.5, rel=0.003)
    assert row["mesh_stiffness_fem_N_mm_um"] == pytest.approx(12.31, rel=0.1)
    assert 0 < row["root_stress_pinion_error_est"] < 0.01


def test_two_pairs_balance_the_torque_with_their_friction():
    rows = loaded(10)
    levers = [BASE_RADIUS + 0.05 * np.sign(r["path_mm"]) * (13.970 + r["path_mm"]) for r in rows]
    assert [row["status"] for row in rows] == ["ok", "ok"]
    assert np.dot(levers, [row["force_fem_N"] for row in rows]) == pytest.approx(302e3, rel=1e-3)
    assert sum(row["torque_fem_Nmm"] for row in rows) == pytest.approx(302e3, rel=1e-5)
    for row in rows:
        sliding = 75 * math.pi * (1 + 16 / 24) * abs(row["path_mm"])
        assert row["heat_W"] == pytest.approx(0.05 * row["force_fem_N"] * sliding / 1000, rel=0.01)


def test_an_internal_pair_has_hertzs_pressure_on_its_concave_flank():
    settings = RING | {"load.friction": 0, "load.torque": 60e3}
    for row in loaded(8, settings):
        first, second = (m * 4.5 * math.sin(math.radians(20)) + row["path_mm"] for m in (10, 27.5))
        hertz = math.sqrt(row["force_fem_N"] / 14 * 113187 * (1 / first - 1 / second) / math.pi)
        assert (row["status"], row["p_max_fem_MPa"]) == ("ok", pytest.approx(hertz, rel=0.005))
        assert row["force_fem_N"] == pytest.approx(60e3 / 42.286 / 2, rel=0.15)


def test_a_tip_that_bears_early_is_solved_and_kept_apart():
    tip, flank = loaded(angle_at(-10.1))
    assert (tip["status"], tip["contact_on"], flank["contact_on"]) == ("ok", "tip", "flank")
    assert "p_flank_fem_MPa" not in tip
    # So far out, the contact lies mostly on the rounding, whose Hertz pressure bounds it.
    bound = math.sqrt(tip["force_fem_N"] / 14 * 113187 * (1 / 0.225 + 1 / 4.5) / math.pi)
    assert 0.95 * bound < tip["p_tip_fem_MPa"] < 1.01 * bound


def test_a_sharp_tip_is_never_marked_ok():
    result = run({"geometry.tip_rounding": 0, "sweep.angles": [angle_at(-10.1)]})
    assert result.table[0]["status"] == "unresolved"
    assert (result.table[0]["contact_on"], result.summary["p_tip_peak_MPa"]) == ("tip", None)


def test_the_teeth_that_are_left_out_add_no_stiffness():
    (cut,) = loaded(0, {"model.error_estimate": False})
    (whole,) = loaded(0, {"model.error_estimate": False, "thermal.cycles": 1})
    for column in ("transmission_error_fem_um", "root_stress_wheel_fem_MPa"):
        assert cut[column] == pytest.approx(whole[column], rel=0.005)


def test_a_smaller_bore_adds_the_twist_of_an_annulus():
    lags = [
        loaded(0, {"load.friction": 0, "geometry.bore_radius": [bore, 15]})[0] for bore in (3, 6)
    ]
    lags = [row["transmission_error_fem_um"] / 1000 for row in lags]
    twist = 302e3 / (4 * math.pi * 206000 / 2.6 * 14) * (1 / 9 - 1 / 36) * BASE_RADIUS
    # Kelvin's solution for the force that the bore takes.
    shift = 8927.3 / 14 * 1.8 * math.log(2) / (8 * math.pi * 206000 / 2.6 * 0.7)
    assert lags[0] - lags[1] == pytest.approx(twist + shift, rel=0.01)


@pytest.mark.parametrize(
    ("settings", "key", "fault"),
    [
        ({"profile_shift": [1.3, 0]}, "profile_shift", "pointed"),
        ({"centre_distance": 95}, "centre_distance", "contact ratio is 0.[789]"),
        (
            {"tip_radius": [41.3, 60.3], "profile_shift": 0.25, "dedendum": 1.1},
            "tip_radius",
            "interfere",
        ),
        ({"tip_rounding": 2.5}, "tip_rounding", "too narrow"),
        ({"tool_radius": 0.55}, "tool_radius", "tool is pointed"),
        ({"internal": True, "teeth": [30, 36], "profile_shift": 0}, "profile_shift", "interfere"),
    ],
)
def test_a_refusal_names_a_key_and_a_range_that_mends_it(settings, key, fault):
    settings = {f"geometry.{name}": value for name, value in settings.items()}
    with pytest.raises(CaseError) as refusal:
        case_of(settings)
    (problem,) = refusal.value.problems
    assert problem.key == f"geometry.{key}"
    assert re.search(fault, problem.message)
    low, high, gear = re.search(
        r"use (\S+) to (\S+)(?: mm)?(?: for the (\w+))?", problem.message
    ).groups()
    for end in map(float, (low, high)):
        given = settings.get(problem.key, [0.1817, 0.1715])
        both = list(given) if isinstance(given, list) else [given] * 2
        both[gear == "wheel"] = end
        case_of(settings | {problem.key: both if gear else end})


def test_undercut_is_a_warning_with_the_shift_that_avoids_it():
    warnings = tribofem.check("gear", overrides={"geometry.profile_shift": 0})
    assert [re.search(r"the pinion.*of (\S+) or more", own)[1] for own in warnings] == ["0.064"]


def test_an_undercut_pinion_carries_its_torque_but_its_edge_is_unresolved():
    settings = {"geometry.teeth": [11, 30], "geometry.profile_shift": 0, "geometry.bore_radius": 8}
    (row,) = loaded(2, settings | {"load.torque": 1e5, "load.friction": 0})
    assert (row["status"], row["force_fem_N"]) == ("ok", pytest.approx(1e5 / 23.257, rel=1e-3))
    summary = run(settings | {"load.torque": 1e5, "sweep.angles": [16]}).summary
    assert summary["status_counts"]["unresolved"]
    assert any("edge that the pinion's undercut leaves" in own for own in summary["warnings"])


def test_diametral_pitch_and_backlash_shape_the_teeth():
    settings = {"module": None, "diametral_pitch": 5, "backlash": "0.01 in"}
    pair = case_of({f"geometry.{key}": value for key, value in settings.items()}).geometry.pair
    assert pair.pinion.reference_radius == pytest.approx(25.4 * 16 / 10)
    assert pair.backlash == pytest.approx(0.254)
    assert pair.centre_distance == pytest.approx(91.5 * 5.08 / 4.5, abs=1e-3)


@pytest.mark.slow
def test_a_cycle_is_resolved_and_the_advised_relief_clears_the_tips():
    limit = {"material.allowable_pressure": 2000}
    result = run(limit)
    summary, checks = result.summary, {c["name"]: c["passed"] for c in result.summary["checks"]}
    assert set(summary["status_counts"]) == {"ok", "open"}
    assert (checks.pop("Contact pressure"), all(checks.values())) == (False, True)
    assert summary["p_peak_MPa"] == summary["p_tip_peak_MPa"] > 3 * summary["p_flank_peak_MPa"]
    assert summary["friction_loss_fem_W"] == pytest.approx(0.1986 * 0.05 * 71157, rel=0.03)
    for row in result.table:
        if row["status"] == "ok" and abs(row["path_mm"]) < 2.7:
            assert row["p_max_fem_MPa"] == pytest.approx(row["p_max_analytic_MPa"], rel=0.003)
    relieved = run(limit | {"geometry.tip_relief": summary["tip_relief_needed_mm"]}).summary
    assert relieved["p_tip_peak_MPa"] is None
    assert all(check["passed"] for check in relieved["checks"])


@pytest.mark.slow
def test_root_stresses_under_isos_own_load_are_near_isos():
    """ISO puts the whole load at D and B, without friction. Light teeth leave the tips clear."""
    settings = {"load.friction": 0, "load.torque": 3020}
    (at_d,), (at_b,) = (loaded(angle_at(path), settings) for path in (3.609, -3.532))
    assert 100 * at_d["root_stress_pinion_fem_MPa"] == pytest.approx(416.3, rel=0.1)
    assert 100 * at_b["root_stress_wheel_fem_MPa"] == pytest.approx(404.0, rel=0.1)


def transient_flash(case, path):
    """Return the flash at a path of the C14 gears, if each point of a flank conducts straight down.

    Hertz's pressure makes the heat, and at each step it is split so that both flanks are as hot.
    """
    paths, speed = np.linspace(path - 2.5, path, 401), 75 * math.pi
    rows = KIND.theory(case)([angle_at(own) for own in paths])[int(path > 0) :: 2]
    step = (paths[1] - paths[0]) / (BASE_RADIUS * speed)
    speeds = speed * np.array([13.970 + paths, (20.955 - paths) * 16 / 24])
    centres = np.cumsum(speeds, axis=1) * step
    cells = [np.linspace(-0.3, own[-1] + 0.3, 1200) for own in centres]
    ages = np.sqrt(step * np.arange(len(paths) + 1))
    kernel = 2 * np.diff(ages) / math.sqrt(math.pi * 46 * 7830e-6 * 465)
    fluxes, xi = np.zeros((2, len(paths), 1200)), np.linspace(-1, 1, 201)
    for now, row in enumerate(rows):
        heat = 0.05 * row["p_max_analytic_MPa"] * np.sqrt(1 - xi**2) * np.ptp(speeds[:, now])
        places = centres[:, [now]] + row["half_width_analytic_mm"] * xi
        old = [np.interp(places[k], cells[k], kernel[now:0:-1] @ fluxes[k, :now]) for k in (0, 1)]
        first = (heat + (old[1] - old[0]) / kernel[0]) / 2
        for k, own in enumerate((first, heat - first)):
            fluxes[k, now] = np.interp(cells[k], places[k], own, left=0, right=0)
    return np.max(old[0] + kernel[0] * first)


@pytest.mark.slow
def test_the_flash_near_b_and_d_is_near_bloks_and_that_of_a_transient():
    result = run({"thermal.cycles": 1, "sweep.angles": [angle_at(3.4), angle_at(-3.4)]})
    near = [row for row in result.table if abs(row["path_mm"]) < 4]
    for row, (path, flash) in zip(near, ((3.609, 47.0), (-3.532, 50.2)), strict=True):
        # Blok's flash at D or B, for the row's own sliding and force.
        blok = flash * row["path_mm"] / path * (row["force_fem_N"] / 8927.3) ** 0.75
        assert (row["status"], row["temp_rise_fem_K"]) == ("ok", pytest.approx(blok, rel=0.1))
        transient = transient_flash(case_of(), row["path_mm"])
        assert row["temp_rise_fem_K"] == pytest.approx(transient, rel=0.03)
    assert abs(result.summary["energy_balance_error"]) < 0.002


@pytest.mark.slow
def test_a_vague_flash_on_a_tip_is_left_empty_unless_it_may_be_the_peak(in_process):
    case = case_of({"thermal.cycles": 1, "model.tolerance": 0.02, "model.error_estimate": False})
    cycle = Cycle.of(case, KIND.motion(case), {})
    heat, rows = solve_cycle(cycle, in_process)[1], []
    for angle in (16.1, 17.1):
        time = cycle.time(math.radians(angle))
        scene, heating = heat.prepare(time, 0, False, cycle.scene(cycle.pose(time), time))
        solved = settle(scene, first_layout(scene), heat.fine.mesh, heating)
        rough = 1.1 * heat.peaks(solved)[1]
        rows.append(heat.columns(solved, 1, time, rough, probe=False))
    assert (rows[0]["temp_rise_fem_K"], rows[0].get("status")) == (None, None)
    assert rows[1]["status"] == "unresolved"
    # Two levels with the same anchors may agree on a tip, and still be 2 % off.
    alike = replace(heat, coarse=heat.fine)
    agreeing = alike.columns(solved, 1, time, heat.peaks(solved)[1], probe=False)
    assert agreeing["temp_rise_error_est"] >= 0.02


RELIEVED = {
    "geometry.module": 6,
    "geometry.teeth": [20, 78],
    "geometry.width": 60,
    "geometry.pressure_angle": 25,
    "geometry.profile_shift": [0.00995, -0.00537],
    "geometry.tip_rounding": 0.3,
    "geometry.tip_relief": 0.024,
    "geometry.bore_radius": None,
    "load.torque": 1.363e6,
    "load.friction": 0.14,
    "load.speed": 24,
}


def test_a_pair_of_relieved_teeth_never_has_two_loaded_patches():
    patches = KIND.motion(case_of(RELIEVED)).at(np.radians(np.linspace(0, 18, 1441))).patches
    loaded = patches[patches.force > 0]
    assert len({*zip(loaded.pose, loaded.pair, strict=True)}) == len(loaded)


@pytest.mark.slow
def test_a_pair_that_takes_up_its_load_between_anchors_answers_for_the_force_missed(in_process):
    """The history's heat is its force times friction and speed, as the row's own is."""
    case = case_of(RELIEVED | {"thermal.cycles": 1, "model.error_estimate": False})
    cycle = Cycle.of(case, KIND.motion(case), {})
    heat, time = solve_cycle(cycle, in_process)[1], cycle.time(math.radians(5.25))
    scene, heating = heat.prepare(time, 0, False, cycle.scene(cycle.pose(time), time))
    solved = settle(scene, first_layout(scene), heat.fine.mesh, heating)
    row = heat.columns(solved, 0, time, heat.peaks(solved)[0], probe=False)
    entering = sum(heat.fine.power(0, side, np.array([time]))[0] for side in (0, 1)) / 1000
    assert row["temp_rise_error_est"] > abs(entering / row["heat_W"] - 1) > 0.02


@pytest.mark.slow
def test_a_flank_wears_by_its_load_times_its_specific_sliding():
    settings = {"wear.coefficient": 1e-6, "geometry.tip_relief": 0.045, "model.tolerance": 0.02}
    rows = KIND.analytic(case_of(settings | {"sweep.step": 0.25}))
    worn = [
        1e-9 * row["force_analytic_N"] / 14 * (1 + 16 / 24) * abs(row["path_mm"]) / rolled
        for row in rows
        if row["status"] == "ok" and (rolled := 13.970 + row["path_mm"])
    ]
    summary = run(settings | {"sweep.angles": [0]}).summary
    assert summary["wear_pinion_max_mm"] == pytest.approx(max(worn), rel=0.1)


@pytest.mark.slow
def test_steady_gears_that_conduct_well_lose_their_heat_over_their_whole_surface():
    """They are then evenly warm, and their backlash shrinks as that of larger teeth would."""
    settings = {
        "thermal.cycles": "steady",
        "thermal.convection": 200,
        "material.conductivity": 2000,
        "material.expansion": 2e-6,
        "geometry.tip_relief": 0.05,
        "geometry.backlash": 0.1,
        "load.speed": "500 rpm",
        "model.tolerance": 0.02,
        "model.error_estimate": False,
        "sweep.angles": [0],
    }
    result, cooled = run(settings), 0.0
    (row,) = (row for row in result.table if row["status"] == "ok")
    for prism in KIND.parts(case_of(settings)):
        rim = prism.outline.polygons()[0] @ [1, 1j]
        face = np.sum((rim.conj() * np.roll(rim, -1)).imag) / 2 - math.pi * 15**2
        area = 2 * face + 14 * np.abs(rim - np.roll(rim, 1)).sum()
        cooled += 200e-6 * area * row[f"temp_rise_{prism.name}_mean_K"]
    assert cooled == pytest.approx(result.summary["friction_loss_analytic_W"], rel=0.04)
    (cold,) = loaded(0, settings)
    first, second = (2e-6 * row[f"temp_rise_{gear}_mean_K"] for gear in ("pinion", "wheel"))
    closed = 2000 * (36.6 * first + 54.9 * second) * math.sin(math.radians(22.44))
    assert cold["backlash_fem_um"] - row["backlash_fem_um"] == pytest.approx(closed, rel=0.15)


@pytest.mark.slow
def test_a_crown_and_a_misalignment_gather_the_load_as_on_a_half_space():
    settings = {"model.dimension": 3, "geometry.crown": 0.008, "geometry.misalignment": 0.02}
    (row,), (plane,) = loaded(2, settings), loaded(2)
    theory = KIND.analytic(case_of(settings | {"sweep.angles": [2]}))[1]
    assert row["status"] == "ok"
    assert row["p_max_fem_MPa"] == pytest.approx(theory["p_max_analytic_MPa"], rel=0.04)
    assert row["p_max_fem_MPa"] > 1.08 * plane["p_max_fem_MPa"]
    assert row["root_stress_pinion_fem_MPa"] > 1.03 * plane["root_stress_pinion_fem_MPa"]
