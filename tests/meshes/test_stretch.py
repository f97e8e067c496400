import math

import numpy as np
import pytest
from pytest import approx

from analytic.curves import Arc
from fem.space.cross_section import CrossSection
from meshes.builder import Fineness, FineZone, mesh_outline
from meshes.outline import Edge, Outline
from meshes.stretch import Stretch

CENTRE = (3.0, -2.0)
RIM, BORE = Arc(CENTRE, 10, 0, math.tau), Arc(CENTRE, 6, math.tau, 0)


@pytest.mark.parametrize("factor", [0.71, 1.41])
@pytest.mark.parametrize(
    ("circles", "touched", "room"),
    [((RIM,), RIM, 1), ((RIM, BORE), RIM, math.log(10 / 6)), ((RIM, BORE), BORE, math.log(10 / 6))],
)
def test_a_stretch_scales_the_zone_and_keeps_the_part(circles, touched, room, factor):
    outline = Outline(tuple((Edge(f"r{own.radius}", own),) for own in circles))
    zone = FineZone(f"r{touched.radius}", (CENTRE[0] - touched.radius, CENTRE[1]), 0.1, 0.14)
    plain, stretch = (
        mesh_outline(outline, [zone], Fineness(5, 0.5)),
        Stretch(touched, zone, factor, room),
    )
    assert stretch.gentle
    before, after = CrossSection(plain), CrossSection(stretch.of(plain))

    for own in circles:
        radii = np.hypot(*(after.surface(f"r{own.radius}").points - CENTRE).T)
        assert radii == approx(own.radius, rel=1e-13)
    area = math.pi * (100 - 36 * (BORE in circles))
    assert after.basis.dx.sum() == approx(area, rel=1e-3)
    near = np.hypot(*(before.points - zone.centre).T) < zone.half_width
    assert after.node_sizes[near] == approx(factor * before.node_sizes[near], rel=0.02)
    assert np.all(after.node_sizes > 0.6 * before.node_sizes)


def test_a_zone_that_nearly_fills_the_wall_is_not_stretched():
    assert not Stretch(RIM, FineZone("rim", (-7, -2), 0.5, 0.7), 1.3, 0.1).gentle
