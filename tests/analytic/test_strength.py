import math

import numpy as np
import pytest
from scipy.optimize import minimize

from analytic.contact.hertz import LineContact
from analytic.lubrication.film import ellipse_film, line_film
from analytic.lubrication.oil import Oil, mineral_oil, pressure_viscosity
from analytic.strength.criteria import (
    dang_van_stress,
    deviator,
    hydrostatic_factor,
    largest_shear,
    shakedown_stress,
)

DEPTHS = np.linspace(0, 0.8, 33)
SWING = np.sin(np.linspace(0, 2 * np.pi, 41))[:, None]


def passing(friction):
    own = LineContact(1, 1).stresses(np.linspace(-4, 4, 321), DEPTHS[:, None], 0.3, friction)
    return np.stack([own.xx, own.zz, own.yy, own.xz, 0 * own.xx, 0 * own.xx], axis=-1)


@pytest.mark.parametrize(
    ("friction", "limit", "depth"),
    [(0, 4.0, 0.5), (0.1, 3.564, 0.45), (0.3, 2.9, 0.38), (0.5, 1.882, 0)],
)
def test_a_line_contact_shakes_down_at_the_known_pressure(friction, limit, depth):
    stresses = [shakedown_stress(history) for history in passing(friction)]
    assert math.sqrt(3) / max(stresses) == pytest.approx(limit, rel=2e-3)
    assert DEPTHS[np.argmax(stresses)] == pytest.approx(depth, abs=0.03)


@pytest.mark.parametrize(("credit", "stress", "depth"), [(False, 0.25, 0.5), (True, 0.186, 0.56)])
def test_dang_van_in_frictionless_rolling(credit, stress, depth):
    stresses = [dang_van_stress(history, 0.232, credit=credit) for history in passing(0)]
    assert max(stresses) == pytest.approx(stress, rel=5e-3)
    assert DEPTHS[np.argmax(stresses)] == pytest.approx(depth, abs=0.03)


def test_dang_van_meets_both_endurance_limits_and_ignores_a_mean_torsion():
    factor = hydrostatic_factor(320, 500)
    torsion, bending = 320 * SWING * np.eye(6)[3], 500 * SWING * np.eye(6)[0]
    assert dang_van_stress(torsion, factor) == pytest.approx(320, rel=1e-4)
    assert dang_van_stress(bending, factor) == pytest.approx(320, rel=1e-4)
    assert dang_van_stress(torsion + 200 * np.eye(6)[3], factor) == pytest.approx(320, rel=1e-4)
    assert dang_van_stress(320 * SWING * np.eye(6)[5], factor) == pytest.approx(320, rel=1e-4)


@pytest.mark.parametrize("seed", range(4))
def test_no_residual_stress_does_better_than_melans(seed):
    history = np.random.default_rng(seed).normal(size=(12, 6)) * 10.0 ** (3 * seed - 4)
    found = shakedown_stress(history)

    def worst(residual):
        shifted = history + found * np.array([residual[0], 0, residual[1], 0, 0, 0])
        return np.linalg.norm(deviator(shifted), axis=1).max() / found

    best = minimize(worst, [0.0, 0.0], method="Powell")
    best = minimize(worst, best.x + 0.01, method="Nelder-Mead", options={"xatol": 1e-6})
    assert 1 - 1e-4 < best.fun < 1.01


def test_an_oil_keeps_its_data_and_gives_the_test_gears_viscosity():
    oil = Oil(*mineral_oil(100))
    assert [oil.kinematic_viscosity(t) for t in (40, 100)] == pytest.approx([99.14, 10.95])
    assert oil.viscosity(90) == pytest.approx(12.322, rel=0.02)
    assert pressure_viscosity(oil.kinematic_viscosity(90)) == pytest.approx(14.33, rel=5e-3)
    hot = [mineral_oil(grade)[1] for grade in (10, 22, 32, 46, 68, 100, 150, 220, 320, 460, 1000)]
    assert hot == sorted(hot)


def test_a_long_ellipse_has_nearly_the_film_of_a_line():
    from analytic.contact.hertz import elliptical_contact

    modulus, running = 113736, (2000, 113736, 3e-8, 0.02)
    ellipse = elliptical_contact(2000, 1 / 10, 1 / 250, modulus)
    line = line_film(math.pi * ellipse.peak * ellipse.semi_axis_x / 2, 10, *running)
    assert ellipse_film(2000, (10, 250), *running) == pytest.approx(line, rel=0.15)
    assert ellipse_film(2000, (10, 10), *running) < 0.6 * line


@pytest.mark.parametrize("principal", [(90, 10, -50), (90, -50, 10), (10, -50, 90)])
@pytest.mark.parametrize("turned_axes", [2, 3])
def test_largest_shear_does_not_depend_on_the_axes(principal, turned_axes):
    turn, random = np.eye(3), np.random.default_rng(2).normal(size=(turned_axes, turned_axes))
    turn[:turned_axes, :turned_axes] = np.linalg.qr(random)[0]
    tensors = np.array([turn @ np.diag(principal) @ turn.T, np.full((3, 3), np.nan)])
    assert largest_shear(tensors) == pytest.approx([70, np.nan], nan_ok=True)
