import numpy as np
import pytest
from scipy.integrate import quad
from scipy.linalg import eigh
from scipy.special import erf

from analytic.heat.bulge import band_bulge, distortivity
from analytic.heat.flash import Conductor, band_profile
from fem.elasticity.body import Body
from fem.elasticity.operators import Elastic
from fem.elasticity.support import EVERYWHERE, Support
from fem.heat.body import ThermalBody
from fem.heat.conduction import Conduction, Flux
from fem.heat.decay import Decay
from fem.heat.footprints import Footprints
from fem.heat.source import Source
from fem.space.cross_section import VALUE, X, Y
from fem.space.layers import Layers
from tribofem.verify.blocks import Band, heated_by

STEEL = Conductor(42.3, 3.81)


def heated(section, layers, band, heat, z=(0.0,), **cooling):
    body = ThermalBody(42.3, 3.81, band.duration, **cooling)
    return heated_by(band, section, layers, body, dict(zip(z, heat, strict=True)))


def test_decay_matches_the_dense_exponential(block):
    section = block((0, 1), (0, 1), 0.02, fine=((0, 0), (0, 0)))
    mass, conduction = section.entries(VALUE, VALUE), section.entries(X, X) + section.entries(Y, Y)
    rates, shapes = eigh(section.matrix(conduction).toarray(), section.matrix(mass).toarray())
    decay = Decay(section, mass, conduction, horizon=1, fastest=rates.max())
    load = np.random.default_rng(0).random(section.size) * section.matrix(mass).diagonal()
    for age in (1e-3, 0.03, 1):
        exact = shapes @ (np.exp(-rates * age) * (load @ shapes))
        found = decay.combined(np.outer(decay.coefficients(np.array([age])), load))
        assert np.abs(found - exact).max() < 0.01 * np.abs(exact).max()


@pytest.mark.parametrize("peclet", [0.2, 2, 20])
def test_moving_band_matches_jaeger_and_keeps_its_heat(block, peclet):
    speed = 2 * STEEL.diffusivity * peclet
    band = Band(speed, 150 / speed)
    section = block((-100, 200), (-150, 0), 0.1, fine=((-1.3, 0), (1.3, 0)))
    conduction, flux = heated(section, Layers.plane(2), band, [1000])
    rise = conduction.field(band.duration, flux)
    near = section.surface("top").around(np.zeros(2), 1.2)
    exact = band_profile(near.points[:, 0], 1000, 1, -speed, STEEL)
    assert np.abs(rise[near.nodes, 0] - exact).max() < 0.005 * exact.max()
    assert conduction.stored(rise) == pytest.approx(2000 * band.duration, rel=1e-4)


def test_influence_gives_the_moments_of_the_field(block):
    band, layers = Band(20, 1), Layers.between(np.array([0, 1, 3.0]))
    section = block((-10, 30), (-10, 0), 0.2, fine=((-1.3, 0), (1.3, 0)))
    conduction, flux = heated(section, layers, band, [1000, 300], z=(0.0, 3.0))
    top = section.surface("top")
    places, shapes = top.shapes(top.parameter(30 + np.cos(np.linspace(0, np.pi, 400))))
    rise = np.einsum("pn,pnz->z", shapes, conduction.field(1, flux)[top.nodes[places]]) / 400
    moments = conduction.influence(1, np.zeros(1)).moments(flux)
    assert moments[::3] == pytest.approx(layers.hat_loads(np.array([0, 3.0])) @ rise, rel=3e-3)


@pytest.mark.parametrize("station", [0, 2, 3])
def test_a_lone_cycle_s_influence_keeps_only_the_past(block, station):
    times, ones = np.linspace(0.25, 1, 4), np.ones((4, 1))
    offsets, z = np.zeros((2, 4, 1)), np.zeros(1)
    footprints = Footprints(Band(0, 1), times, z, offsets, ones, ones, 3, ones[0])
    section = block((-10, 10), (-10, 0), 0.2, fine=((-1.3, 0), (1.3, 0)))
    source = Source(footprints, 0, "top", lambda points: -points[:, 0])
    conduction = Conduction(section, Layers.plane(1), ThermalBody(42.3, 3.81, 1), [source])
    flux = Flux(np.outer(np.random.default_rng(2).uniform(200, 1000, 8), [1, 0, -0.5])[None])
    top, time = section.surface("top"), times[station]
    places, shapes = top.shapes(top.parameter(10 + np.cos(np.linspace(0, np.pi, 400))))
    rise = np.sum(shapes * conduction.field(time, flux)[top.nodes[places], 0]) / 400
    influence = conduction.influence(time, np.zeros(1))
    assert influence.moments(flux)[0] == pytest.approx(rise, rel=3e-3)
    assert influence.matrix.shape[3] == station + 1


def test_a_short_source_in_3d_matches_the_half_space(block):
    time, chi = 0.3, STEEL.diffusivity
    section = block((-15, 15), (-15, 0), 0.15, fine=((-1.3, 0), (1.3, 0)))
    ends = np.array([0.25, 0.5, 0.75, 1, 1.3, 2, 3.5, 7, 15])
    layers = Layers.between(np.concatenate([-ends[::-1], [0], ends]))
    conduction, flux = heated(section, layers, Band(0, time), [1000, 1000], z=(-1.0, 1.0))

    def response(root):
        spread = 2 * np.sqrt(chi) * root
        across = quad(
            lambda x: np.sqrt(1 - x * x) * np.exp(-((x / spread) ** 2)), 0, min(1, 6 * spread)
        )[0]
        return 2 * root * 4 / np.pi * across * erf(1 / spread) * 2 / (np.pi * spread**2)

    exact = 1000 / 3.81 * quad(response, 0, np.sqrt(time))[0]
    assert conduction.field(time, flux).max() == pytest.approx(exact, rel=0.005)


def test_a_steady_band_bulges_the_surface_by_the_closed_form(block):
    section = block((-20, 20), (-20, 0), 0.15, fine=((-1.3, 0), (1.3, 0)))
    band, layers = Band(0, 500), Layers.plane(1)
    conduction, flux = heated(section, layers, band, [1000], convection=20, cooled=("bottom",))
    rise = conduction.field(band.duration, flux)
    assert conduction.cooling(rise) == pytest.approx(1000, rel=2e-3)
    top = section.surface("top").around(np.zeros(2), 3)
    body = Body(
        section,
        Layers.plane(1e4),
        Elastic(207000, 0.3, 1.2e-5),
        Support(spread=(EVERYWHERE,)),
        [top],
        rise=rise,
    )
    height = body.displacement(np.zeros(len(body.compliance)))[top.nodes, 1, 0]
    exact = band_bulge(top.points[:, 0], 1000, 1, distortivity(1.2e-5, 0.3, 42.3))
    # The long block is free to bend along z, so the mean flux of 25 bulges it by α, not α (1 + ν).
    exact += 0.3 * 1.2e-5 * 25 / 42.3 * top.points[:, 0] ** 2 / 2
    assert np.ptp(height - exact) < 0.01 * np.ptp(exact)
