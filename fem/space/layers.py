"""The axial direction of a prismatic body: quadratic layers in 3D, or one plane in 2D."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from skfem import Basis, BilinearForm, ElementLineP2, MeshLine

from analytic.arrays import Floats
from fem.space.surface import edge_shapes
from meshes.sizing import with_midpoints


@dataclass(frozen=True)
class Layers:
    """Nodes along z with ∫ v u, ∫ v u′ and ∫ v′ u′. Their products with a section's give 3D."""

    z: Floats
    mass: Floats
    mixed: Floats
    stiffness: Floats

    @classmethod
    def plane(cls, width: float) -> "Layers":
        """Return a slice in which nothing varies along z."""
        return cls(np.zeros(1), np.array([[width]]), np.zeros((1, 1)), np.zeros((1, 1)))

    @classmethod
    def between(cls, boundaries: Floats) -> "Layers":
        lengths, count = np.diff(boundaries), 2 * len(boundaries) - 1
        nodes = 2 * np.arange(len(lengths))[:, None] + np.arange(3)
        mass, mixed, stiffness = matrices = np.zeros((3, count, count))
        for matrix, unit, power in zip(matrices, _unit_layer(), (1, 0, -1), strict=True):
            own = np.multiply.outer(lengths**power, unit)
            np.add.at(matrix, (nodes[:, :, None], nodes[:, None]), own)
        return cls(with_midpoints(boundaries), mass, mixed, stiffness)

    @property
    def dimension(self) -> int:
        return 2 if len(self.z) == 1 else 3

    @property
    def lengths(self) -> Floats:
        """The length that each node stands for."""
        return self.mass.sum(axis=1)

    def product(self, a: int, b: int) -> Floats:
        """Return the axial factor of ∫ ∂ₐv ∂_b u, where index 2 is z."""
        if a == b == 2:
            return self.stiffness
        return self.mixed if b == 2 else self.mixed.T if a == 2 else self.mass

    def interpolation(self, z: Floats) -> Floats:
        """Return the matrix that takes nodal values to values at z."""
        if self.dimension == 2:
            return np.ones((len(z), 1))
        ends = self.z[::2]
        layer = np.clip(np.searchsorted(ends, z) - 1, 0, len(ends) - 2)
        matrix = np.zeros((len(z), len(self.z)))
        shapes = edge_shapes((z - ends[layer]) / np.diff(ends)[layer])
        np.put_along_axis(matrix, 2 * layer[:, None] + np.arange(3), shapes, axis=1)
        return matrix

    def hat_loads(self, z: Floats, width: float | None = None) -> Floats:
        """Return ∫ ψⱼ Nᵢ dz for the piecewise-linear hats ψⱼ on the points z.

        A plane has one hat, over its whole width or the one given.
        """
        if self.dimension == 2:
            return self.mass if width is None else np.array([[width]])
        gauss = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)
        cuts = np.union1d(z, np.clip(self.z[::2], z[0], z[-1]))
        points = (cuts[:-1, None] + np.outer(np.diff(cuts), gauss)).ravel()
        hats = np.array([np.interp(points, z, unit) for unit in np.eye(len(z))])
        return (hats * np.repeat(np.diff(cuts) / 2, 2)) @ self.interpolation(points)


@cache
def _unit_layer() -> list[Floats]:
    """Return the three matrices of a layer of length 1, for its nodes in the order of z."""
    basis = Basis(MeshLine(), ElementLineP2())
    order = np.argsort(basis.doflocs[0])
    return [
        BilinearForm(form).assemble(basis).toarray()[np.ix_(order, order)]
        for form in (
            lambda u, v, _: v * u,
            lambda u, v, _: v * u.grad[0],
            lambda u, v, _: v.grad[0] * u.grad[0],
        )
    ]
