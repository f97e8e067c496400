"""Linear thermoelasticity of a prismatic body, in plane strain or in 3D.

Every integral over the body is a section's integral times the layers', so the 18-node wedge
matrices are Kronecker products. Fields have the shape (section nodes, components, z nodes).
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from analytic.arrays import Floats
from fem.space.cross_section import VALUE, CrossSection
from fem.space.layers import Layers


@dataclass(frozen=True)
class Elastic:
    youngs_modulus: float
    poisson_ratio: float
    expansion: float = 0.0

    @property
    def tensor(self) -> Floats:
        """Cᵢₐⱼᵦ = λ δᵢₐ δⱼᵦ + μ (δᵢⱼ δₐᵦ + δᵢᵦ δₐⱼ)."""
        mu = self.youngs_modulus / (2 * (1 + self.poisson_ratio))
        lam = 2 * mu * self.poisson_ratio / (1 - 2 * self.poisson_ratio)
        pairs = np.multiply.outer(np.eye(3), np.eye(3))
        return lam * pairs + mu * (pairs.transpose(0, 2, 1, 3) + pairs.transpose(0, 2, 3, 1))

    @property
    def thermal_stress(self) -> float:
        """The pressure per kelvin in a body that cannot expand."""
        return self.youngs_modulus * self.expansion / (1 - 2 * self.poisson_ratio)


def stiffness_terms(
    section: CrossSection, layers: Layers, material: Elastic
) -> tuple[Floats, Floats]:
    """Return K = ∫ ∂ₐvᵢ Cᵢₐⱼᵦ ∂ᵦuⱼ as a sum of Kronecker products, one for each a and b.

    The first array has a column of the section's entries for each term. The second has each
    term's matrix between the components and z nodes.
    """
    d, tensor = layers.dimension, material.tensor
    terms = list(product(range(d), repeat=2))
    planar = np.column_stack([section.entries(a, b) for a, b in terms])
    axial = np.array(
        [tensor[:d, a, :d, b][:, None, :, None] * layers.product(a, b)[:, None] for a, b in terms]
    )
    return planar, axial.reshape(len(terms), d * len(layers.z), -1)


def initial_stress(
    section: CrossSection, layers: Layers, material: Elastic, rise: Floats
) -> Floats:
    """Return the normal stresses σ⁰ that a temperature rise causes while no node has moved.

    That is −β ΔT in each direction, of shape (section nodes, z nodes, 3). A plane body has no
    nodes to move along z, so it adds the stress of the axial strain that its free faces allow.
    """
    stress = -material.thermal_stress * np.multiply.outer(rise, np.ones(3))
    if layers.dimension == 2:
        strain = _axial_strain(section, float(layers.lengths[0]), material, rise)
        stress += np.multiply.outer(strain, material.tensor[:, :, 2, 2].diagonal())
    return stress


def _axial_strain(section: CrossSection, width: float, material: Elastic, rise: Floats) -> Floats:
    """Return the strain e along z with which a warm plane body grows between its free faces.

    A rise that is linear in x and y strains it freely, e = α ΔT, however wide it is. Of the rest,
    shear across the width t holds back what varies over short distances. With u_z = e z, the
    least of ∫ E (e − α ΔT)² + G t²/12 |∇e|² solves e − ℓ² ∇²e = α ΔT, where ℓ² = G t²/(12 E).
    A flash thus stays in plane strain, and bulk heat leaves no stress along z.
    """
    mass = section.entries(VALUE, VALUE)
    planes = np.column_stack([np.ones(section.size), section.points - section.points.mean(axis=0)])
    weighted = section.matrix(mass) @ planes
    linear = planes @ np.linalg.solve(weighted.T @ planes, weighted.T @ rise)
    shear = width**2 / (24 * (1 + material.poisson_ratio))
    operator = section.factor(mass + shear * section.laplacian)
    return material.expansion * (linear + operator.solve(section.matrix(mass) @ (rise - linear)))


def initial_load(section: CrossSection, layers: Layers, initial: Floats) -> Floats:
    """Return the nodal forces fₐ = −∫ σ⁰ₐₐ ∂ₐv of an initial stress."""
    components = [
        section.matrix(section.entries(a, VALUE)) @ initial[..., a] @ layers.product(a, 0).T
        for a in range(layers.dimension)
    ]
    return -np.stack(components, axis=1)


def recovered_stress(
    section: CrossSection,
    layers: Layers,
    material: Elastic,
    u: Floats,
    initial: Floats | None = None,
) -> Floats:
    """Return σ, of shape (section nodes, z nodes, 3, 3), from the L2 projection of ∇u."""
    d = layers.dimension
    flat = u.reshape(section.size, -1)
    moments = [(section.matrix(section.entries(VALUE, a)) @ flat).reshape(u.shape) for a in (0, 1)]
    gradient = section.mass_factor.solve(np.stack(moments, axis=-1))
    if d == 3:
        axial = u @ np.linalg.solve(layers.mass, layers.mixed).T
        gradient = np.concatenate([gradient, axial[..., None]], axis=-1)
    stress = np.tensordot(gradient, material.tensor[:, :, :d, :d], ([1, 3], [2, 3]))
    return stress if initial is None else stress + initial[..., None] * np.eye(3)


def von_mises(stress: Floats) -> Floats:
    deviator = stress - np.trace(stress, axis1=-2, axis2=-1)[..., None, None] * np.eye(3) / 3
    return np.sqrt(1.5 * np.sum(deviator**2, axis=(-2, -1)))
