"""The 3D factor against a general sparse solver on the whole matrix."""

import pickle

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import splu

from fem.elasticity import spatial
from fem.elasticity.body import Body
from fem.elasticity.operators import Elastic, stiffness_terms
from fem.elasticity.support import Support
from fem.space import multifrontal
from fem.space.cross_section import CrossSection
from fem.space.layers import Layers
from meshes.builder import Fineness, FineZone, mesh_outline
from meshes.parts.hertz import partner
from meshes.skin import Skin, with_skins

STEEL = Elastic(207000, 0.3)
EVEN, UNEVEN = [0, 0.1, 0.5, 1, 1.5, 1.9, 2], [0, 0.1, 0.4, 1.1, 1.6, 2]


def whole_solution(section, layers, support, loads):
    """Solve K u + W m = f with Wᵀ u = 0, where W holds the mean motions of a spread support."""
    planar, axial = stiffness_terms(section, layers, STEEL)
    matrix = sum(sparse.kron(section.matrix(a), b) for a, b in zip(planar.T, axial, strict=True))
    held = np.zeros(loads.shape, dtype=bool)
    for names, components in ((support.clamped, slice(None)), (support.rollers, 0)):
        if names:
            held[section.nodes_on(names), components] = True
    held[:, :, 0] |= support.rooted
    held[:, 2, list(support.guided)] = True
    free = ~held.ravel()
    matrix, means = matrix.tocsr()[free][:, free], np.zeros((free.sum(), 0))
    if support.spread:
        x, y, z = np.broadcast_arrays(*section.points.T[:, :, None], layers.z)
        o, i = 0 * x, 0 * x + 1
        modes = [(i, o, o), (o, i, o), (-y, x, o), (o, o, i), (o, -z, y), (z, o, -x)]
        modes = [
            m for m in (np.stack(mode, axis=1).ravel() for mode in modes) if not m[~free].any()
        ]
        mass = section.matrix(section.edge_mass(support.spread))
        means = (sparse.kron(mass, np.kron(np.eye(3), layers.mass)) @ np.transpose(modes))[free]
        matrix = sparse.block_array([[matrix, 1e5 * means], [1e5 * means.T, None]])
    u = np.zeros(loads.size)
    forces = np.append(loads.ravel()[free], np.zeros(means.shape[1]))
    u[free] = splu(matrix.tocsc()).solve(forces)[: free.sum()]
    return u.reshape(loads.shape)


@pytest.mark.parametrize(
    ("boundaries", "touched_z"),
    [
        (EVEN, slice(None)),
        (EVEN, slice(2, 11)),
        (EVEN, slice(0, 5)),
        (UNEVEN, slice(None)),
        ([0, 2], slice(None)),
    ],
)
@pytest.mark.parametrize(
    "support",
    [
        Support(spread=("bottom",)),
        Support(spread=("bottom",), guided=(0,)),
        Support(spread=("bottom",), guided=(0, -1)),
        Support(spread=("bottom",), guided=(-1,), rollers=("left",)),
        Support(clamped=("bottom",)),
        Support(clamped=("left",), guided=(0,)),
        Support(rooted=True),
    ],
)
def test_with_all_axial_shapes_the_factor_is_exact(
    block, monkeypatch, support, boundaries, touched_z
):
    monkeypatch.setattr(spatial, "PER_CELL", 1e9)
    section, layers = block((-1, 1), (0, 2), 0.7), Layers.between(np.array(boundaries, float))
    body = Body(section, layers, STEEL, support, [section.surface("top")], touched_z)
    loads = np.zeros((section.size, 3, len(layers.z)))
    touched = body.touched_nodes, slice(0, 2), touched_z
    loads[touched] = np.random.default_rng(0).random(loads[touched].shape)
    exact, forces = whole_solution(section, layers, support, loads), loads[touched].ravel()
    close = 1e-9 * np.abs(exact).max()
    assert body.displacement(forces) == pytest.approx(exact, abs=close)
    assert body.compliance @ forces == pytest.approx(exact[touched].ravel(), abs=close)


def test_the_shapes_left_out_far_from_a_load_hardly_change_its_indentation(block, monkeypatch):
    section = block((-6, 6), (-6, 0), 0.1, fine=((0, 0), (0, 0)))
    layers = Layers.between(np.array([0, 0.05, 0.15, 0.4, 1, 2.5, 4]))
    support, surface = Support(spread=("bottom",)), section.surface("top").around(np.zeros(2), 0.2)
    lean = Body(section, layers, STEEL, support, [surface])
    monkeypatch.setattr(spatial, "PER_CELL", 1e9)
    full = Body(section, layers, STEEL, support, [surface])
    assert lean.nbytes < 0.8 * full.nbytes
    forces = np.zeros((len(lean.touched_nodes), 2, len(layers.z)))
    forces[:, 1] = -layers.lengths
    exact = full.compliance @ forces.ravel()
    assert lean.compliance @ forces.ravel() == pytest.approx(exact, abs=2e-4 * np.abs(exact).max())


def test_flat_cells_under_a_short_contact_keep_the_shapes_that_it_loads(monkeypatch):
    zone = FineZone("contact", (0, 0), 1, 1.25)
    mesh = mesh_outline(partner(np.inf, 5), [zone], Fineness(2.5, 0.7))
    section = CrossSection(with_skins(mesh, [Skin("contact", (0, 0), 1.25, 0.03)]))
    layers = Layers.between(np.array([0, 0.012, 0.024, 0.036, 0.07, 0.2, 0.7, 3]))
    support = Support(spread=("back",), guided=(0,))
    surface, dents = section.surface("contact").around(np.zeros(2), 0.6), []
    for per_cell in (spatial.PER_CELL, 1e9):
        monkeypatch.setattr(spatial, "PER_CELL", per_cell)
        body = Body(section, layers, STEEL, support, [surface])
        forces = np.zeros((len(body.touched_nodes), 2, len(layers.z)))
        forces[:, 1] = -layers.lengths * np.maximum(1 - (layers.z / 0.03) ** 2, 0)
        dents.append(body.compliance @ forces.ravel())
    assert dents[0] == pytest.approx(dents[1], abs=5e-4 * np.abs(dents[1]).max())


def test_a_factor_kept_in_single_precision_still_gives_the_stress(block, monkeypatch):
    section = block((-2, 2), (-4, 0), 0.02, fine=((0, 0), (0, 0)))
    layers = Layers.between(np.array([-1, -0.2, 0, 0.02, 0.2, 1, 4]))
    surface, rise = section.surface("top").around(np.zeros(2), 0.05), np.ones((section.size, 13))
    material, stresses = Elastic(207000, 0.3, 1e-5), []
    for most in (np.inf, 0):
        monkeypatch.setattr(multifrontal, "MOST_DOUBLES", most)
        body = Body(section, layers, material, Support(rooted=True), [surface], rise=rise)
        stresses.append(body.stress(body.displacement(np.full(len(body.compliance), 1e-3))))
    assert 0 < np.abs(stresses[1] - stresses[0]).max() < 1e-3 * np.abs(stresses[0]).max()


def test_a_body_is_the_same_from_a_read_only_pickle_whatever_its_section_has_factored(block):
    section, layers = block((0, 2), (0, 1), 0.5), Layers.between(np.array(UNEVEN, float))
    body = Body(section, layers, STEEL, Support(spread=("bottom",)), [section.surface("top")])
    forces = np.random.default_rng(2).random(len(body.compliance))

    def stress(own):
        turned = own.turned(own.section.turned((0, 0), 0.3), 0.3)
        return turned.stress(turned.displacement(forces))

    expected, arrays = stress(body), []
    assert section.mass_factor.size == section.size
    rest = pickle.dumps(body, protocol=5, buffer_callback=arrays.append)
    read = pickle.loads(rest, buffers=[array.raw().tobytes() for array in arrays])
    assert np.array_equal(stress(read), expected)
