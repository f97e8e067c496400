"""Hermite's cubics through values at rising places, with two choices of slopes.

They equal scipy's, whose import would add a fifth of a second to every process of a heated run.
"""

import numpy as np

from analytic.arrays import Floats


def monotone_cubic(x: Floats, y: Floats, wanted: Floats) -> Floats:
    """Interpolate without overshoot, by harmonic means of slopes (Fritsch and Butland, 1984)."""
    steps, chords = np.diff(x), np.diff(y) / np.diff(x)
    if len(x) < 3:
        return _hermite(x, y, np.repeat(chords, 2), wanted)
    before, after = chords[:-1], chords[1:]
    share = (1 + steps[1:] / (steps[:-1] + steps[1:])) / 3
    inner = np.zeros(len(before))
    np.divide(before * after, share * after + (1 - share) * before, inner, where=before * after > 0)
    first, last = _end_slope(steps, chords), _end_slope(steps[::-1], chords[::-1])
    return _hermite(x, y, np.concatenate([[first], inner, [last]]), wanted)


def akima_cubic(x: Floats, y: Floats, wanted: Floats) -> Floats:
    """Interpolate by slopes that lean to the straighter side (Akima, 1970). It may peak between."""
    chords = np.diff(y) / np.diff(x)
    if len(x) < 3:
        return _hermite(x, y, np.repeat(chords, 2), wanted)
    for _ in range(2):
        chords = np.concatenate(
            [[2 * chords[0] - chords[1]], chords, [2 * chords[-1] - chords[-2]]]
        )
    bends = np.abs(np.diff(chords))
    total = bends[:-2] + bends[2:]
    share = np.divide(bends[:-2], total, np.full(len(x), 0.5), where=total > 1e-9 * total.max())
    return _hermite(x, y, chords[1:-2] + share * (chords[2:-1] - chords[1:-2]), wanted)


def _end_slope(steps: Floats, chords: Floats) -> float:
    """Return the slope of the parabola through three points, as far as it is monotone."""
    slope = chords[0] + (chords[0] - chords[1]) * steps[0] / (steps[0] + steps[1])
    return float(np.clip(slope, *sorted((0, 3 * chords[0]))))


def _hermite(x: Floats, y: Floats, slopes: Floats, wanted: Floats) -> Floats:
    """The first and the last cubic go on beyond the ends."""
    k = np.clip(np.searchsorted(x, wanted) - 1, 0, len(x) - 2)
    step, rise = x[k + 1] - x[k], y[k + 1] - y[k]
    t = (wanted - x[k]) / step
    bulge = (1 - t) * (step * slopes[k] - rise) - t * (step * slopes[k + 1] - rise)
    return np.asarray(y[k] + t * (rise + (1 - t) * bulge))
