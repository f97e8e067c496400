"""The search for poses and contacts, from outlines alone, against closed forms."""

import math
from dataclasses import replace

import numpy as np
import pytest

from analytic.contact.hertz import line_contact
from analytic.curves import Arc, Line
from fem.contact.rigid import Placement
from meshes.outline import Edge, Outline, circle, polygon
from tribofem.analyses.rigid import poses_at, rigid_rows
from tribofem.analyses.search.motion import Motion
from tribofem.analyses.search.springs import State
from tribofem.analyses.solver import Solver
from tribofem.kinds import get_kind
from tribofem.model import Inertia, Load, Mechanism, Pair, Part, Pivot, Slider, Spring, centred
from tribofem.reader import read_case

QUIET = {"output.fields": False, "output.report": False}
CASE = read_case("hertz", QUIET)
STEEL = CASE.material.of("body_1")
MODULUS = STEEL.youngs_modulus / (2 * (1 - STEEL.poisson_ratio**2))


def part(name, loop, joint=None, at=(0, 0), width=10, **keys):
    return Part(name, Outline((loop,)), STEEL, centred(width), joint, Placement(at), **keys)


def disc(name, radius, joint=None, at=(0, 0), **keys):
    return part(name, circle("rim", radius), joint, at, **keys)


def bar(name, length, height, joint=None, at=(0, 0), **keys):
    corners = [(0, 0), (length, 0), (length, height), (0, height)]
    return part(name, polygon(["rim", "end", "top", "root"], corners), joint, at, **keys)


def pair(first, second, **keys):
    return Pair((first, second), ("rim", "rim"), **keys)


def rows(mechanism, angle=0.0):
    motion = Motion(mechanism)
    solver = Solver(motion, CASE, lambda angles: rigid_rows(motion, 2, angles))
    return solver.position(None, angle).rows


def eccentric_lever(friction=0.0, inertia=0.0, speed=10.0):
    shaft, arm = Pivot("shaft", ratio=1), Pivot("arm", (-60, 45))
    cam, lever = disc("cam", 30, shaft, (5, 0)), bar("lever", 100, 10, arm, seat=("root",))
    loads = Load(arm, -3e4), Inertia(arm, inertia)
    return Mechanism((cam, lever), (pair(cam, lever, friction=friction),), loads, speed)


def lever_angle(angles):
    ray = 5 * np.exp(1j * angles) - complex(-60, 45)
    return np.angle(ray) + np.arcsin(30 / np.abs(ray)), np.sqrt(np.abs(ray) ** 2 - 30**2)


@pytest.mark.parametrize("speed", [40, -40])
def test_a_lever_closes_on_its_eccentric_and_feels_its_inertia(speed):
    angles, step = np.radians(np.arange(0, 360, 17.0)), 1e-4
    poses = poses_at(Motion(eccentric_lever(inertia=50, speed=speed)), np.degrees(angles))
    before, (turn, lever), after = (lever_angle(angles + k * step) for k in (-1, 0, 1))
    acceleration = (before[0] - 2 * turn + after[0]) / step**2 * speed**2
    assert poses.coordinates[:, 1] == pytest.approx(turn, abs=1e-4)
    assert poses.rates[:, 1] == pytest.approx((after[0] - before[0]) / (2 * step), abs=1e-6)
    assert poses.patches.force == pytest.approx((3e4 + 50 * acceleration) / lever, rel=1e-4)


def test_a_lever_that_is_thrown_off_stays_lost_until_it_lands():
    angles = np.arange(360.0)
    poses = poses_at(Motion(eccentric_lever(inertia=50, speed=100)), angles)
    pulled, lost = poses.loads[:, 1] > 0, poses.states == State.LOST
    assert pulled.any()
    assert lost[pulled].all()
    assert pulled.sum() + 10 < lost.sum() < 360
    assert not lost[np.flatnonzero(pulled & ~np.roll(pulled, 1))[0] - 2]


def test_a_carried_joint_keeps_the_balance_of_work():
    """A slider rides on the crank, and a spring holds its roller in a fixed, eccentric ring."""
    crank = Pivot("crank", ratio=1)
    slide = Slider("slide", base=crank, start=20)
    roller = disc("roller", 6, slide)
    loops = circle("back", 50), circle("rim", 40, hole=True)
    ring = Part("ring", Outline(loops), STEEL, centred(10), mount=Placement((4, 0)))
    spring = Spring(slide, 20, 60)
    angles = np.radians([10.0, 100, 215])
    poses = Motion(Mechanism((roller, ring), (pair(roller, ring),), (spring,))).at(angles)
    cosines = np.sqrt(1 - (4 * np.sin(angles) / 34) ** 2)
    radii = 4 * np.cos(angles) + 34 * cosines
    assert poses.coordinates[:, 1] == pytest.approx(radii, abs=0.01)
    assert poses.patches.force == pytest.approx(20 * (60 - radii) / cosines, rel=1e-3)


def test_a_disc_in_a_vee_has_two_patches_on_one_pair():
    ram = Slider("ram", (0, 30), direction=(0, -1))
    bottom = Arc((0, 2 * math.sqrt(2)), 2, -math.pi / 4, -3 * math.pi / 4)
    edges = (
        Edge("rim", Line((20, 20), (math.sqrt(2), math.sqrt(2)))),
        Edge("rim", bottom),
        Edge("rim", Line((-math.sqrt(2), math.sqrt(2)), (-20, 20))),
        *polygon(["side", "base", "side", ""], [(-20, 20), (-20, -20), (20, -20), (20, 20)])[:3],
    )
    roller, vee = disc("roller", 10, ram), part("vee", edges, seat=("base",))
    (row,) = rows(Mechanism((roller, vee), (pair(roller, vee),), (Load(ram, 2000),)))
    assert (row["status"], row["patches"]) == ("ok", 2)
    assert row["force_fem_N"] == pytest.approx(2000 * math.sqrt(2), rel=1e-3)
    hertz = line_contact(200 / math.sqrt(2), 0.1, MODULUS)
    assert row["p_max_fem_MPa"] == pytest.approx(hertz.peak, rel=0.005)


def test_many_pairs_share_one_part():
    """A flat presses on five rollers of unlike widths."""
    ram = Slider("ram", (-50, 6), direction=(0, -1))
    plate = bar("plate", 100, 20, ram, seat=("top",))
    rollers = [disc(f"r{n}", 5, at=(18 * n - 36, 0), width=10 - n) for n in range(5)]
    pairs = tuple(pair(roller, plate) for roller in rollers)
    found = rows(Mechanism((plate, *rollers), pairs, (Load(ram, 5000),)))
    assert sum(row["force_fem_N"] for row in found) == pytest.approx(5000, rel=1e-4)
    for n, row in enumerate(found):
        hertz = line_contact(row["force_fem_N"] / (10 - n), 0.2, MODULUS)
        assert row["p_max_fem_MPa"] == pytest.approx(hertz.peak, rel=0.005)


@pytest.mark.parametrize(("force", "closes"), [(50, False), (400, True)])
def test_a_gap_closes_only_as_a_beam_bends(force, closes):
    """A roller presses on a cantilever's tip, with a stop 0.2 mm below its middle."""
    ram = Slider("ram", (95, 16), direction=(0, -1))
    beam = bar("beam", 100, 10, seat=("root",))
    roller, stop = disc("roller", 5, ram), disc("stop", 5, at=(60, -5.2))
    pairs = Pair((roller, beam), ("rim", "top")), pair(stop, beam)
    top, bottom = rows(Mechanism((beam, roller, stop), pairs, (Load(ram, force),)))
    assert top["force_fem_N"] == pytest.approx(force, rel=1e-3)
    assert bottom["status"] == ("ok" if closes else "open")
    if closes:
        stiffness = 2 * MODULUS * 10 * 10**3 / 12
        sag = force * 60**2 * (3 * 95 - 60) / (6 * stiffness)
        propped = (sag - 0.2) / (60**3 / (3 * stiffness))
        assert bottom["force_fem_N"] == pytest.approx(propped, rel=0.1)


def test_a_stiff_spring_loses_load_as_the_parts_give():
    ram = Slider("ram", (0, 10), direction=(0, -1))
    upper, lower = disc("upper", 10, ram), disc("lower", 10, at=(0, -10))
    pressed = Mechanism((upper, lower), (pair(upper, lower),), (Spring(ram, 3e5, 0.02),))
    motion = Motion(pressed)
    found = Solver(motion, CASE, lambda _: []).quick(0.0)
    (measured,), sunk = found.solved.measurements, found.coordinate("ram")
    assert 0.005 < sunk < 0.015
    assert measured.force == pytest.approx(3e5 * (0.02 - sunk), rel=1e-3)


def test_a_corner_on_a_flat_is_found_and_not_called_ok():
    ram = Slider("ram", (0, 3), direction=(0, -1))
    wedge = part("wedge", polygon(["rim", "top", "rim"], [(0, 0), (10, 10), (-10, 10)]), ram)
    flat = bar("flat", 40, 10, at=(-20, -10))
    pressed = Mechanism((wedge, flat), (Pair((wedge, flat), ("rim", "top")),), (Load(ram, 100),))
    (row,) = rigid_rows(Motion(pressed), 2, [0.0])
    assert (row["status"], row["force_analytic_N"]) == ("unresolved", pytest.approx(100))
    (row,) = rigid_rows(Motion(replace(pressed, loads=(Load(ram, -100),))), 2, [0.0])
    assert row["status"] == "lost_contact"


@pytest.mark.parametrize("seed", range(8))
def test_random_discs_touch_on_their_line_of_centres(seed):
    generator = np.random.default_rng(seed)
    size = 10 ** generator.uniform(-2, 3)
    first, second = size * generator.uniform(0.1, 1, 2)
    aim, offset = np.exp(1j * generator.uniform(0, 7)), generator.uniform(-0.8, 0.8)
    start = (first + second) * complex(-3, offset) * aim
    ram = Slider("ram", (start.real, start.imag), direction=(aim.real, aim.imag))
    moving, fixed = disc("moving", first, ram, width=size), disc("fixed", second, width=size)
    pressed = Mechanism((moving, fixed), (pair(moving, fixed),), (Load(ram, 1e-3 * size**2),))
    patches = Motion(pressed).at(np.zeros(1)).patches
    cosine = math.sqrt(1 - offset**2)
    assert patches.point == pytest.approx([second * complex(-cosine, offset) * aim], rel=1e-5)
    assert patches.force == pytest.approx([1e-3 * size**2 / cosine], rel=1e-5)
    assert patches.curvatures[:, 0] == pytest.approx([1 / first, 1 / second], rel=1e-5)


@pytest.mark.parametrize(
    ("preset", "settings", "angles"),
    [
        ("geneva", {"load.inertia": 20_000, "load.speed": 30}, [0, 30, 70, 90]),
        ("ert", {}, [15, 90, 175]),
        ("ert-errors", {}, [0, 130, 250]),
        ("cam-rocker", {}, [40, 200]),
        ("cam-tappet", {"load.speed": -150}, [45, 90]),
        ("chain", {"load.pull": "link"}, [30]),
    ],
)
def test_a_kind_gives_the_same_rows_without_its_hints(preset, settings, angles):
    cases = [read_case(preset, QUIET | settings | {"model.hints": on}) for on in (True, False)]
    hinted, found = (get_kind(case.kind).solver(case) for case in cases)
    if "ert" not in preset:
        forces = [row["force_analytic_N"] for row in hinted.theory(angles)]
        patches = poses_at(found.motion, angles).patches
        assert np.bincount(patches.pose, patches.force) == pytest.approx(forces, rel=5e-3)
    for angle in angles:
        for a, b in zip(*(own.position(None, angle).rows for own in (hinted, found)), strict=True):
            assert a["status"] == b["status"]
            if a["status"] == "ok":
                error = a["p_max_error_est"] + b["p_max_error_est"]
                assert b["p_max_fem_MPa"] == pytest.approx(a["p_max_fem_MPa"], rel=error)
                assert b["force_fem_N"] == pytest.approx(a["force_fem_N"], rel=1e-3)


def test_two_patches_that_meet_as_the_parts_move_count_once():
    """Two starts on a lever's eccentric end at its one contact."""
    motion = Motion(eccentric_lever())
    pose = motion.at(np.array([0.3]))
    twice = pose.patches[np.array([0, 0])]
    twice.t[0, 1] += 0.05
    followed = motion.finder.follow(motion.kinematics.frames(pose.coordinates), twice)
    assert followed.point == pytest.approx(pose.patches.point)
