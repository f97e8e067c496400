"""What guides the search for the hottest contact between the rows of a sweep."""

from typing import Any

import numpy as np

from analytic.arrays import Floats
from analytic.cubics import akima_cubic
from tribofem.analyses.peaks.search import Quantity
from tribofem.analyses.theory import Theory
from tribofem.case.contact import ContactCase


def temperature_quantities(
    case: ContactCase, data: dict[str, Any] | None, theory: Theory
) -> list[Quantity]:
    """The heat history in a solution's `data` guides the FE. Without one, theory guides itself."""

    def flash(angles_deg: Floats) -> Floats:
        rows = theory(angles_deg.tolist())
        rises = np.array([row.get("temp_rise_analytic_K") for row in rows], float)
        return np.asarray(np.fmax.reduce(rises.reshape(len(angles_deg), -1), axis=1))

    def history(angles_deg: Floats) -> Floats:
        assert data is not None
        angles, rises = np.array(sorted(zip(*data["station_rises"], strict=True))).T
        return akima_cubic(angles, rises, np.clip(angles_deg % 360, angles[0], angles[-1]))

    # The peak is wanted more closely than a row, since it costs little more.
    tolerance = case.model.temperature_tolerance / 2
    if data is None:
        return [Quantity("temp_rise_analytic_K", flash, tolerance)] if case.thermal else []
    return [Quantity("temp_rise_fem_K", history, tolerance)] if "station_rises" in data else []
