"""How well the profile follows its file, and where the follower cannot follow the profile."""

import numpy as np

from analytic.arrays import Floats
from analytic.curves import Arc, Line
from analytic.mechanisms.cam.motion import out_of_reach
from analytic.profile.curve import Piece, Profile
from analytic.profile.points import Fit
from tribofem.findings import Chart, Check, Findings, Headline, Series, Table
from tribofem.kinds.cam.fitted import FittedCam
from tribofem.outlines.doubts import fit_warnings
from tribofem.outlines.source import place_of

_ALONG = "Distance along the outline, mm"
_MOST_PLOTTED, _MOST_LISTED = 1500, 24


def outline_findings(fitted: FittedCam) -> Findings:
    geometry, profile = fitted.case.geometry, fitted.profile
    source, tolerance = geometry.source(), geometry.outline_tolerance
    fit = source.fit(tolerance)
    deviation = 1e3 * fit.largest_deviation
    advice = "Give more points, or mend those that lie off the outline"
    basis = "used as drawn" if source.exact else f"from {len(source.points)} points"
    hollows = _hollows(fitted, max(3 * fit.noise, 1e-7 * profile.length))
    return Findings(
        headlines=[Headline("Outline's deviation", deviation, "µm", f"at most; {basis}")],
        checks=[
            Check("Outline's deviation", deviation, 1e3 * tolerance, "µm", advice, numerical=True)
        ]
        if tolerance
        else [],
        values={
            "min_radius_mm": _extreme_radius(profile, -1),
            "max_radius_mm": _extreme_radius(profile, 1),
            "bore_radius_mm": geometry.bore_radius,
            "outline_deviation_mm": fit.largest_deviation,
            "outline_noise_mm": None if source.exact else fit.noise,
            "outline_corners": int(np.count_nonzero(profile.kinks)),
            "unreachable_hollows": len(hollows),
        },
        warnings=[
            *([] if source.exact else fit_warnings(fit, "geometry")),
            *hollows[:5],
            *_corners(fitted),
        ],
        charts=[_curvature_chart(fitted), *([] if source.exact else [_deviation_chart(fit)])],
        tables=[_pieces_table(fitted)],
    )


def _extreme_radius(profile: Profile, sign: int) -> float:
    def height(stations: Floats) -> Floats:
        return sign * np.linalg.norm(profile.points(stations), axis=-1)

    best = profile.climb(height, np.argmax(height(profile.stations), keepdims=True))
    return round(sign * float(height(best)[0]), 6)


def _hollows(fitted: FittedCam, slack: float) -> list[str]:
    profile = fitted.profile
    missed = out_of_reach(profile, fitted.follower.radius, slack)
    starts = np.flatnonzero(missed & ~np.roll(missed, 1))
    stops = np.flatnonzero(missed & ~np.roll(missed, -1))
    stops = np.roll(stops, -1) if len(stops) and stops[0] < starts[0] else stops
    return [
        f"The follower cannot reach the hollow from {place_of(start)} to {place_of(stop)}. It "
        "touches twice as it bridges it, and its speed jumps there, a blow that the load leaves "
        "out. Lower geometry.follower_radius or flatten the hollow."
        for start, stop in zip(*profile.samples.point[[starts, stops]], strict=True)
    ]


def _corners(fitted: FittedCam) -> list[str]:
    corners = fitted.profile.corners
    if not len(corners):
        return []
    others = f" and {len(corners) - 1} more" if len(corners) > 1 else ""
    return [
        f"The outline has a sharp corner at {place_of(corners[0])}{others}. Pressure on a corner "
        "has no finite peak, whether or not an angle of the sweep falls on it. Round it off."
    ]


def _series(label: str, x: Floats, y: Floats) -> Series:
    """Keep the largest value of each group of neighbours, so that thinning hides no peak."""
    groups = np.array_split(np.argsort(x), min(len(x), _MOST_PLOTTED))
    kept = [group[np.argmax(np.abs(y[group]))] for group in groups]
    return Series(label, x[kept].tolist(), y[kept].tolist(), "fem")


def _curvature_chart(fitted: FittedCam) -> Chart:
    profile = fitted.profile
    points = profile.samples.point
    along = np.r_[0, np.cumsum(np.hypot(*np.diff(points, axis=0).T))]
    series = [_series("outline", along, profile.samples.curvature)]
    caption = f"Anticlockwise from {place_of(points[0])}. Negative is concave."
    return Chart("Curvature of the outline", _ALONG, "Curvature, 1/mm", series, caption=caption)


def _deviation_chart(fit: Fit) -> Chart:
    series = [_series("points", fit.stations, 1e3 * fit.deviations)]
    caption = f"Positive is outside the fit, which allows a noise of {1e3 * fit.noise:.2g} µm rms."
    return Chart(
        "Deviation of the points from the fit", _ALONG, "Deviation, µm", series, caption=caption
    )


def _pieces_table(fitted: FittedCam) -> Table:
    profile = fitted.profile
    rows: list[list[float | str | None]] = [
        [*_described(piece), place_of(piece(np.zeros(1))[0]), length, np.degrees(kink) or None]
        for piece, length, kink in zip(
            profile.pieces, np.diff(profile.joints).tolist(), profile.kinks.tolist(), strict=True
        )
    ]
    header = ["Piece", "Radius, mm", "Start", "Length, mm", "Corner at its start, °"]
    caption = f"The first {_MOST_LISTED} of {len(rows)}." if len(rows) > _MOST_LISTED else ""
    return Table("Pieces of the outline", header, rows[:_MOST_LISTED], caption)


def _described(piece: Piece) -> tuple[str, float | None]:
    if isinstance(piece, Arc):
        return "arc", piece.radius if piece.stop > piece.start else -piece.radius
    return "line" if isinstance(piece, Line) else "spline", None
