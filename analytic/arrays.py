"""Array types and idioms shared by all packages."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Points = NDArray[np.complex128]
"""Points or vectors of the plane, as x + j y."""
TENSOR_ORDER = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2]])
"""Picks a symmetric tensor's rows from its components xx, yy, zz, xy, yz and xz."""


def as_points(points: Floats) -> Points:
    """Return x + i y; numpy is slow along an axis of length two."""
    return np.ascontiguousarray(points, dtype=np.float64).view(np.complex128)[..., 0]


def as_pairs(points: Points) -> Floats:
    """Return x and y along a new last axis."""
    return points[..., None].view(np.float64)


def numbered(keys: Ints) -> tuple[Ints, Ints]:
    """Return the distinct keys in rising order, and each key's place among them.

    That is `np.unique` with its inverse, but quicker: each key carries its index through one sort.
    The keys must not be negative, and their largest times their count must be below 2⁶².
    """
    bits = keys.size.bit_length()
    packed = np.sort(keys.ravel() << bits | np.arange(keys.size))
    ordered, first = packed >> bits, np.ones(keys.size, bool)
    np.not_equal(ordered[1:], ordered[:-1], out=first[1:])
    places = np.empty(keys.size, np.int64)
    places[packed & (1 << bits) - 1] = np.cumsum(first) - 1
    return ordered[first], places.reshape(keys.shape)
