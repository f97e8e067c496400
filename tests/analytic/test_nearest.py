import numpy as np
import pytest

from analytic.arrays import numbered
from analytic.nearest import SampleSearch


@pytest.mark.parametrize("count", [1, 2, 17, 900])
@pytest.mark.parametrize("within", [np.inf, 0.2])
def test_the_nearest_sample_is_that_of_a_full_search(count, within):
    rng = np.random.default_rng(count)
    turn = np.sort(rng.uniform(0, 6 * np.pi, count))
    curve = (1 + 0.3 * np.cos(2.3 * turn)) * np.exp(1j * turn) + 5 * (turn > 15)
    points = rng.normal(size=(3, 700, 2)) @ [1, 1j]
    apart = np.abs(points[..., None] - curve)
    near = apart.min(axis=-1) < within
    distances, indices = SampleSearch(curve).nearest(points, within)
    assert np.array_equal(distances, np.where(near, apart.min(axis=-1), np.inf))
    assert np.array_equal(indices, apart.argmin(axis=-1) * near)


def test_keys_are_numbered_as_numpy_does_up_to_the_largest_mesh():
    keys = np.random.default_rng(0).integers(0, 50, (64, 6)) + np.array([0, 450_000**2] * 3)
    distinct, places = numbered(keys)
    assert np.array_equal(distinct, np.unique(keys))
    assert np.array_equal(distinct[places], keys)
