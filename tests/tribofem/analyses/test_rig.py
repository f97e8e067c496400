"""Heat and wear on the Hertz pair as a rig, against closed forms."""

import math
from dataclasses import replace

import numpy as np
import pytest

import tribofem
from analytic.heat.flash import Conductor, band_peak
from fem.contact.rigid import Placement
from tribofem.analyses.search.motion import Motion
from tribofem.analyses.solver import Solver
from tribofem.analyses.thermal.cycle import Cycle
from tribofem.analyses.thermal.solve import solve_cycle
from tribofem.case import CaseError
from tribofem.kinds.hertz import KIND
from tribofem.model import Load, Slider
from tribofem.reader import read_case

QUIET = {"output.fields": False, "output.report": False}
QUICK = {"model.error_estimate": False}
STEADY = {"thermal.cycles": "steady"}
STEEL = Conductor(42.3, 7860 * 485e-6)
RADIUS, WIDTH, HEAT = 35, 10, 240
HALF_WIDTH = math.sqrt(4 * 400 * 17.5 * 2 * 0.91 / (math.pi * 207000))
AREA = (2 * math.pi * RADIUS * WIDTH + 2 * math.pi * RADIUS**2) * 1e-6  # Of one disc, in m².
CAPACITY = STEEL.heat_capacity * math.pi * RADIUS**2 * WIDTH * 1e-3  # In J/K.


def run(*tables):
    settings = QUIET | {key: value for table in tables for key, value in table.items()}
    result = tribofem.run("twin-disc", overrides=settings, jobs=1)
    (row,) = result.table
    assert row["status"] == "ok"
    assert abs(result.summary.get("energy_balance_error", 0)) < 0.005
    return result.summary | row


def means(found):
    return [found[f"temp_rise_body_{number}_mean_K"] for number in (1, 2)]


def speeds(first, second):
    return {"load.surface_speed_1": first, "load.surface_speed_2": second}


@pytest.mark.parametrize(
    "peclet", [0.5, 100, *(pytest.param(p, marks=pytest.mark.slow) for p in (2, 8, 30))]
)
def test_twin_discs_meet_jaeger_and_blok(peclet):
    """A light load keeps the contact narrow, so that its trail is faint by the turn's end."""
    speed = 2 * STEEL.diffusivity * peclet / (HALF_WIDTH / math.sqrt(10))
    found = run(speeds(1.5 * speed, speed), {"load.force": 400})
    assert found["temp_rise_fem_K"] == pytest.approx(found["temp_rise_analytic_K"], rel=0.03)
    assert found["temp_rise_error_est"] < 0.01


def test_good_conductors_run_at_the_lumped_balance():
    found = run(STEADY, {"thermal.convection": 200, "material.conductivity": 2400})
    assert means(found) == pytest.approx([HEAT / (200 * 2 * AREA)] * 2, rel=0.02)
    assert sum(means(found)) == pytest.approx(HEAT / (200 * AREA), rel=0.002)


@pytest.mark.slow
def test_many_turns_warm_the_discs_as_the_lumped_balance_does():
    cooled = {"thermal.convection": 2000, "material.conductivity": 2400}
    found = run(QUICK, cooled, {"thermal.cycles": 100})
    time, rate = 100 * 2 * math.pi * RADIUS / 4000, 2000 * AREA / CAPACITY
    lumped = HEAT / (2000 * 2 * AREA) * -math.expm1(-rate * time)
    assert np.mean(means(found)) == pytest.approx(lumped, rel=0.01)


@pytest.mark.parametrize("conductance", [None, 5000])
def test_a_cooled_bore_takes_the_heat_as_a_thick_tube_does(conductance):
    """The second disc is insulated, so the first takes all of the heat."""
    sink = {"thermal.body_1.sink_temperature": 30, "geometry.bore_radius_1": 14}
    sink |= {"thermal.body_1.sink_conductance": conductance} if conductance else {}
    found = run(STEADY, QUICK, sink)
    drop = HEAT / (2 * math.pi * 42.3 * WIDTH * 1e-3)
    seat = HEAT / (conductance * 2 * math.pi * 14 * WIDTH * 1e-6) if conductance else 0
    mean_logarithm = math.log(35 / 14) * 35**2 / (35**2 - 14**2) - 0.5
    assert means(found)[0] == pytest.approx(30 - 60 + seat + drop * mean_logarithm, rel=0.003)
    assert found["heat_share_body_1_fem"] == pytest.approx(1, abs=0.001)


def test_a_warm_shaft_heats_a_disc_without_friction():
    sink = {
        f"thermal.body_{n}.sink_{key}": value
        for n in (1, 2)
        for key, value in (("temperature", 160), ("conductance", 3000))
    }
    bores = {"geometry.bore_radius_1": 14, "geometry.bore_radius_2": 14, "thermal.convection": 100}
    slow = speeds(10, 10) | {"material.conductivity": 2400, "load.friction": 0}
    found = run(QUICK, sink, bores, slow)
    shaft, air = 3000 * 2 * math.pi * 14 * WIDTH * 1e-6, 100 * (AREA - 2e-6 * math.pi * 14**2)
    rate, time = (shaft + air) / (CAPACITY * (1 - 0.4**2)), 2 * math.pi * RADIUS / 10
    lumped = 100 * shaft / (shaft + air) * -math.expm1(-rate * time)
    assert [*means(found), found["temp_rise_fem_K"]] == pytest.approx([lumped] * 3, rel=0.015)


def test_a_moving_flat_takes_all_the_heat_from_a_fixed_cylinder():
    found = run(STEADY, speeds(0, 300), {"geometry.radius_2": math.inf})
    band = 0.06 * 400 * 300, found["half_width_analytic_mm"], 300, STEEL
    assert found["temp_rise_fem_K"] == pytest.approx(band_peak(*band), rel=0.1)
    assert found["temp_rise_analytic_K"] == pytest.approx(band_peak(*band))
    assert found["heat_share_body_1_fem"] == pytest.approx(0, abs=0.001)


def test_a_disc_in_a_ring_meets_hertz_and_blok():
    found = run(QUICK, speeds(-2000, -2600), {"geometry.radius_2": -70, "load.force": 400})
    assert found["p_max_fem_MPa"] == pytest.approx(found["p_max_analytic_MPa"], rel=0.005)
    assert found["temp_rise_fem_K"] == pytest.approx(found["temp_rise_analytic_K"], rel=0.03)


@pytest.mark.slow
@pytest.mark.parametrize("cycles", [1, "steady"])
def test_the_middle_of_wide_discs_in_3d_is_as_hot_as_in_2d(cycles):
    cooled = QUICK | {"thermal.cycles": cycles, "thermal.convection": 500}
    plane, solid = run(cooled), run(cooled, {"model.dimension": 3})
    assert solid["temp_rise_mid_fem_K"] == pytest.approx(plane["temp_rise_fem_K"], rel=0.04)
    assert means(solid) == pytest.approx(means(plane), rel=0.03)
    assert solid["heat_W"] == pytest.approx(HEAT, rel=1e-3)


def test_wear_needs_no_heat_and_follows_archard():
    case = {
        "kind": "hertz",
        "geometry": {"radius_1": 6, "radius_2": math.inf, "width": 10},
        "load": {"force": 185, "surface_speed_2": 20},
        "material": {"youngs_modulus": 2e5, "poisson_ratio": 0.3},
        "wear": {"body_1": 1e-4, "body_2": 3e-4},
    }
    summary = tribofem.run(case, overrides=QUIET, jobs=1).summary
    resting = 1e-7 * summary["p_max_analytic_MPa"] * 2 * math.pi * 6
    assert summary["wear_body_1_max_mm"] == pytest.approx(resting, rel=0.01)
    assert summary["wear_body_2_max_mm"] == pytest.approx(3e-7 * 18.5, rel=0.01)


def test_two_contacts_heat_one_part(in_process):
    """A disc runs between two others."""
    cooled = {"thermal.convection": 50, "material.conductivity": 2400}
    case = read_case("twin-disc", QUIET | QUICK | STEADY | cooled)
    rig = KIND.mechanism(case)
    (outer, middle), (pair,) = rig.parts, rig.pairs
    ram = Slider("lower ram", direction=(0, 1))
    third = replace(outer, name="third", joint=ram, mount=Placement((0, -2 * RADIUS), math.pi))
    pairs = pair, replace(pair, parts=(middle, third))
    three = replace(
        rig, parts=(*rig.parts, third), pairs=pairs, loads=(*rig.loads, Load(ram, 4000))
    )
    solver = Solver(Motion(three), case, KIND.theory(case))
    data, heat = solve_cycle(Cycle.of(case, solver.motion, {}), in_process)
    first, second = replace(solver, heat=heat).position(None, 0.0).rows
    assert first["temp_rise_fem_K"] == pytest.approx(second["temp_rise_fem_K"], rel=0.002)
    assert data["energy"]["lost"] == pytest.approx(data["energy"]["work"], rel=0.002)
    # Good conductors are equally hot, so each disc loses a third of both contacts' heat.
    assert means(first) == pytest.approx([2 * HEAT / (3 * 50 * AREA)] * 2, rel=0.02)


@pytest.mark.parametrize(
    ("settings", "key"),
    [
        (speeds(0, 0), "load.surface_speed_1"),
        (STEADY, "thermal.convection"),
        ({"thermal.body_2.sink_temperature": 40}, "geometry.bore_radius_2"),
        ({"geometry.bore_radius_1": 35}, "geometry.bore_radius_1"),
        ({"geometry.radius_2": -50, "geometry.bore_radius_2": 5}, "geometry.bore_radius_2"),
        ({"load.surface_speed_1": "3 rpm"}, "load.surface_speed_1"),
    ],
)
def test_an_impossible_rig_names_its_key(settings, key):
    with pytest.raises(CaseError) as refusal:
        read_case("twin-disc", settings)
    assert [problem.key for problem in refusal.value.problems] == [key]


def test_heat_needs_thermal_properties():
    with pytest.raises(CaseError, match=r"material\.conductivity"):
        read_case("hertz", {"load.surface_speed_1": 100, "thermal.cycles": 1})


def test_the_heat_enters_over_the_width_that_thermal_strain_leaves(in_process):
    """A still cylinder bulges, which narrows its contact by a few per cent."""
    settings = {"material.expansion": 1.2e-5, "model.temperature_tolerance": 0.005}
    case = read_case(
        "twin-disc",
        QUIET | QUICK | STEADY | speeds(0, 800) | settings | {"thermal.convection": 2000},
    )
    history = solve_cycle(Cycle.of(case, KIND.motion(case), {}), in_process)[1].fine
    (footprints,), (anchor,) = history.footprints, history.anchors
    width = footprints.strips(0, footprints.times)[1].item()
    assert 0.95 < width / HALF_WIDTH < 0.985
    assert width == pytest.approx(anchor.contacts[0].half_widths.item(), rel=0.005)


@pytest.mark.slow
def test_the_pressures_estimate_is_the_same_whichever_disc_has_a_skin_of_small_elements():
    """The disc that moves conducts so badly that its heat stays in a skin."""
    first, second = (
        run(speeds(*own), {f"material.{body}.conductivity": 0.3, "load.friction": 0.001})
        for own, body in (((4000, 0), "body_1"), ((0, 4000), "body_2"))
    )
    assert second["p_max_error_est"] == pytest.approx(first["p_max_error_est"], rel=0.3)
