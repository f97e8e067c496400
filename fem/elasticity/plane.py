"""The stiffness of a body in plane strain, factored."""

from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.linalg import qr

from analytic.arrays import Bools, Floats
from fem.elasticity.operators import Elastic, stiffness_terms
from fem.space.cholesky import Cholesky, Pattern, inverse_block
from fem.space.cross_section import CrossSection
from fem.space.layers import Layers

_BYTES_PER_ENTRY = 50
"""About what a plane matrix and its factor take, for each entry of the matrix."""


class PlaneFactor:
    """The masks have the shape (section nodes, 2, 1); `compliance` is that of the `touched`.

    Each of the rigid `modes` is stopped by pinning one unknown of a node that `may_pin`.
    """

    def __init__(
        self,
        section: CrossSection,
        layers: Layers,
        material: Elastic,
        held: Bools,
        touched: Bools,
        modes: Floats,
        may_pin: Bools,
    ) -> None:
        self._free = ~held.ravel()
        if modes.shape[1]:
            candidates = np.flatnonzero(np.repeat(may_pin, 2))
            far_apart = qr(modes[candidates].T, mode="r", pivoting=True)[1]
            self._free[candidates[far_apart[: modes.shape[1]]]] = False
        planar, axial = stiffness_terms(section, layers, material)
        blocks = np.tensordot(planar, axial, 1)
        matrix = sparse.bsr_array((blocks, section.columns, section.starts)).tocsr()
        rows = np.repeat(np.arange(len(self._free)), np.diff(matrix.indptr))
        columns = matrix.indices.astype(np.int64)
        # A held unknown keeps its place, coupled to nothing.
        kept = np.flatnonzero((rows == columns) | self._free[rows] & self._free[columns])
        order = (2 * section.pattern.order[:, None] + np.arange(2)).ravel()
        self._matrix = Pattern(rows[kept], columns[kept], order), matrix.data[kept]
        self.nbytes = _BYTES_PER_ENTRY * len(kept)
        loose = self._free[touched.ravel()]
        self.compliance = inverse_block(*self._matrix, np.flatnonzero(touched))
        self.compliance[~loose, ~loose] = 0

    def solve(self, loads: Floats) -> Floats:
        """Return the displacement under each column of nodal forces."""
        return self._factor.solve(loads * self._free[:, None])

    @cached_property
    def _factor(self) -> Cholesky:
        """CHOLMOD gives up the factor that yields the compliance, so solves need another."""
        return Cholesky(*self._matrix, supernodal=True)
