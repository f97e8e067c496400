"""What a fit leaves in doubt."""

import numpy as np

from analytic.profile.points import Fit
from tribofem.outlines.source import place_of

_SPARSE = 0.5
"""With more knots per point than this, the points no longer confirm the curvature."""
_NOISE_BAND = 8.0
"""No point of a good fit lies this many standard errors off."""


def fit_warnings(fit: Fit, table: str) -> list[str]:
    """`table` is the dotted key of the part's table in the case."""
    if not fit.noise:
        return [
            "No smooth curve could be fitted to the outline's points, so it is used as the polygon "
            f"through them. Give arcs or splines, or {table}.outline_tolerance if they are noisy."
        ]
    warnings = []
    if fit.freedom > _SPARSE:
        warnings.append(
            "The outline's points are too sparse to confirm its curvature, so the pressure between "
            f"them is uncertain. Give more points, or {table}.outline_tolerance if they are noisy."
        )
    if fit.largest_deviation > _NOISE_BAND * fit.noise + 1e-6 * fit.profile.length:
        place = fit.profile.points(fit.stations[[np.argmax(np.abs(fit.deviations))]])[0]
        warnings.append(
            f"The fit misses the outline by {1e3 * fit.largest_deviation:.3g} µm at "
            f"{place_of(place)}, more than its noise explains. Check the points there."
        )
    return warnings
