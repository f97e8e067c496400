"""The stress all round a plane body, at Gauss's two points of each boundary edge."""

from collections.abc import Collection

import numpy as np
from scipy import sparse
from skfem import ElementTriP2

from analytic.arrays import Floats, Points, as_pairs, as_points
from fem.elasticity.operators import Elastic
from fem.space.cross_section import CrossSection
from fem.space.surface import edge_shapes

_GAUSS = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)
_CORNERS = np.array([[0, 0], [1, 0], [0, 1]])


class Boundary:
    """Stations with their `points`, unit `tangents`, surface `names` and edges' `sizes`."""

    def __init__(self, section: CrossSection) -> None:
        named = section.edges
        edges = np.concatenate(list(named.values()))
        self.names = np.repeat(list(named), [2 * len(own) for own in named.values()])
        self._size, along = section.size, np.tile(_GAUSS, len(edges))
        self._edges, self._shapes = np.repeat(edges, 2, axis=0), edge_shapes(along)
        owners = np.empty(section.size, dtype=np.int64)
        owners[section.cells[:, 3:].ravel()] = np.arange(3 * len(section.cells))
        cell, side = np.divmod(owners[self._edges[:, 1]], 3)
        self._cells = section.cells[cell]
        local = _CORNERS[side] + along[:, None] * (_CORNERS[(side + 1) % 3] - _CORNERS[side])
        slopes = np.array([ElementTriP2().lbasis(local.T, node)[1] for node in range(6)])
        nodes = section.points[self._cells] - section.points[self._cells[:, :1]]
        jacobians = np.einsum("pnc,nrp->prc", nodes, slopes)
        gradients = as_points(np.linalg.solve(jacobians, slopes.T).swapaxes(1, 2))
        steps = as_points(
            np.einsum("prc,pr->pc", jacobians, (_CORNERS[(side + 1) % 3] - _CORNERS[side]))
        )
        self.sizes: Floats = np.abs(steps)
        self.tangents: Points = steps / self.sizes
        self.points: Points = np.sum(self._shapes * as_points(section.points)[self._edges], axis=1)
        self._gradients = gradients * self.tangents.conj()[:, None]

    def nodal_forces(self, forces: Points) -> Floats:
        """Return the loads on all unknowns from a force at each station."""
        nodal = np.zeros(self._size, complex)
        np.add.at(nodal, self._edges, self._shapes * forces[:, None])
        return as_pairs(nodal).ravel()

    def stresses(self, material: Elastic, displacements: Floats, held: Collection[str]) -> Floats:
        """Return (σtt, σnn, τtn) by field and station, for fields of shape (any, unknowns).

        Only the `held` surfaces have tractions. On a free one, σtt follows from its own strain,
        which is the more accurate.
        """
        fields = as_points(displacements.reshape(len(displacements), -1, 2))
        along, across = (
            (self._matrix(weights) @ fields.T).T * self.tangents.conj()
            for weights in (self._gradients.real, self._gradients.imag)
        )
        strains = np.stack([along.real, across.imag, along.imag + across.real], axis=-1)
        tensor = material.tensor
        stiffness = np.diag([0, 0, tensor[0, 1, 0, 1]])
        stiffness[:2, :2] = np.einsum("iijj->ij", tensor)[:2, :2]
        free = np.zeros_like(strains)
        free[..., 0] = strains[..., 0] * material.youngs_modulus / (1 - material.poisson_ratio**2)
        return np.where(np.isin(self.names, [*held])[:, None], strains @ stiffness, free)

    def _matrix(self, weights: Floats) -> sparse.csr_array:
        starts = np.arange(0, weights.size + 1, 6)
        entries = weights.ravel(), self._cells.ravel(), starts
        return sparse.csr_array(entries, shape=(len(weights), self._size))
