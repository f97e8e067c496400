import numpy as np
import pytest
from scipy.interpolate import Akima1DInterpolator, PchipInterpolator

from analytic.cubics import akima_cubic, monotone_cubic


@pytest.mark.parametrize("count", [2, 3, 4, 30])
@pytest.mark.parametrize(
    ("ours", "scipys"), [(monotone_cubic, PchipInterpolator), (akima_cubic, Akima1DInterpolator)]
)
def test_a_cubic_equals_scipys(ours, scipys, count):
    for seed in range(20):
        rng = np.random.default_rng(seed)
        x, y = np.cumsum(rng.uniform(0.01, 1, count)), np.maximum(rng.normal(size=count), -0.5)
        wanted = np.linspace(x[0], x[-1], 101)
        assert ours(x, y, wanted) == pytest.approx(scipys(x, y)(wanted), abs=1e-10)
