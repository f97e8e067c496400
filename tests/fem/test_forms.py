"""The solver's fast assembly gives the integrals of fem/forms.py."""

from itertools import product

import numpy as np
import pytest
from scipy import sparse
from skfem import (
    Basis,
    BilinearForm,
    ElementTetP2,
    ElementTriP2,
    ElementVector,
    FacetBasis,
    MeshTet,
)

from fem import forms
from fem.elasticity.operators import Elastic, initial_load, initial_stress, stiffness_terms
from fem.space.cross_section import VALUE, CrossSection, X, Y
from fem.space.layers import Layers
from meshes.builder import Fineness, mesh_outline
from meshes.outline import Outline, circle

KEYS = {"youngs_modulus": 3.0, "poisson_ratio": 0.28}
MATERIAL = Elastic(**KEYS, expansion=0.7)


def stiffness(section, layers):
    planar, axial = stiffness_terms(section, layers, MATERIAL)
    return sum(sparse.kron(section.matrix(a), b) for a, b in zip(planar.T, axial, strict=True))


def quadratic(seed, points):
    """Return a field of three components that every quadratic element holds exactly."""
    terms = np.random.default_rng(seed).normal(size=(3, 4, 4))
    padded = np.concatenate([points, np.ones_like(points[:1])])
    return np.einsum("cij,i...,j...->c...", terms, padded, padded)


@pytest.fixture(scope="module")
def ring():
    outline = Outline((circle("rim", 2), circle("bore", 1, hole=True)))
    mesh = mesh_outline(outline, [], Fineness(3, 0.2))
    return CrossSection(mesh)


def test_the_plane_matrices_on_curved_elements(ring):
    scalar, vector = ring.basis, ring.basis.with_element(ElementVector(ElementTriP2()))
    laplacian = ring.entries(X, X) + ring.entries(Y, Y)
    for fast, form in (
        (stiffness(ring, Layers.plane(1)), forms.elasticity.assemble(vector, **KEYS)),
        (ring.matrix(2 * laplacian), forms.conduction.assemble(scalar, conductivity=2.0)),
        (ring.matrix(ring.entries(VALUE, VALUE)), forms.capacity.assemble(scalar, capacity=1.0)),
    ):
        assert abs(fast - form).max() < 1e-12 * abs(form).max()


def test_a_section_turned_twice_and_enlarged_has_the_integrals_of_its_points(ring):
    moved = ring.turned((1, 2), 0.7, 3.0).turned((0, -1), 1.9, 0.5)
    for a, b in product((X, Y, VALUE), repeat=2):
        form = BilinearForm(lambda u, v, _, a=a, b=b: [*v.grad, v][a] * [*u.grad, u][b])
        theirs = form.assemble(moved.basis)
        assert abs(moved.matrix(moved.entries(a, b)) - theirs).max() < 1e-11 * abs(theirs).max()


def test_the_loss_on_a_surface(block):
    section = block((0, 2), (0, 1), 0.2, fine=((0, 0), (0, 0)))
    edges = FacetBasis(section.basis.mesh, ElementTriP2())
    fast = section.matrix(section.edge_mass(("bottom", "right", "top", "left")))
    assert abs(fast - forms.convection.assemble(edges, conductance=1.0)).max() < 1e-12


def test_a_prism_stores_the_energy_of_a_tetrahedral_mesh(block):
    section = block((0, 2), (0, 1), 0.5, fine=((0, 0), (0, 0)))
    layers = Layers.between(np.array([0, 0.4, 1.5]))
    x, y = np.repeat(section.points.T[..., None], len(layers.z), axis=2)
    nodes = np.array([x, y, 0 * x + layers.z])
    u, v = (quadratic(seed, nodes).swapaxes(0, 1).ravel() for seed in (0, 1))
    heating = initial_load(
        section, layers, initial_stress(section, layers, MATERIAL, quadratic(2, nodes)[0])
    )

    basis = Basis(MeshTet.init_tensor([0, 2], [0, 1], [0, 1.5]), ElementVector(ElementTetP2()))
    theirs = [basis.project(lambda points, seed=seed: quadratic(seed, points)) for seed in (0, 1)]
    rise = quadratic(2, basis.global_coordinates())[0]
    work = theirs[1] @ forms.elasticity.assemble(basis, **KEYS) @ theirs[0]
    assert v @ stiffness(section, layers) @ u == pytest.approx(work, rel=1e-9)
    load = forms.thermal_strain.assemble(basis, **KEYS, expansion=0.7, rise=rise)
    assert v @ heating.ravel() == pytest.approx(theirs[1] @ load, rel=1e-9)
