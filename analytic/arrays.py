"""Array types shared by all packages."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Points = NDArray[np.complex128]
"""Points or vectors of the plane, as x + j y."""
TENSOR_ORDER = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2]])
"""Picks a symmetric tensor's rows from its components xx, yy, zz, xy, yz and xz."""
