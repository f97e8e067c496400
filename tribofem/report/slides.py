"""What the report's slider shows of one position, small enough to keep for every angle."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from analytic.arrays import TENSOR_ORDER
from analytic.strength.criteria import largest_shear
from tribofem.report.packing import pack_mesh, quantise
from tribofem.report.whole import whole_views

if TYPE_CHECKING:
    from analytic.arrays import Floats, Ints
    from tribofem.records import ContactView, PartFields, Position

WINDOW_HALF_WIDTHS = np.array([2.8, 2.1])
PROFILES = ("x", "pressure", "hertz_pressure", "traction", "slipping", "temperature")
PROFILE_POINTS = 300
MAP_POINTS = 80


def slide(position: Position) -> dict[str, Any]:
    """Return the profiles and fields of a position's contacts and parts, as JSON values."""
    return {
        "angle_deg": float(position.angle_deg),
        "contacts": [_contact(view) for view in position.contacts],
        "wholes": whole_views(position.contacts),
    }


def _contact(view: ContactView) -> dict[str, Any]:
    kept = _samples(view.pressure, PROFILE_POINTS)
    profiles = {name: getattr(view, name) for name in PROFILES}
    return {
        "pair": int(view.pair),
        "half_width": float(view.half_width),
        "peak": float(np.nan_to_num(view.pressure).max(initial=0.0)),
        "profiles": {
            name: _rounded(values[kept]) for name, values in profiles.items() if values is not None
        },
        "map": _pressure_map(view),
        "zoom": _zoom(view),
    }


def _samples(values: Floats, most: int) -> Ints:
    """Return evenly spread indices, with that of the peak."""
    if len(values) <= most:
        return np.arange(len(values))
    return np.union1d(np.linspace(0, len(values) - 1, most).astype(int), [values.argmax()])


def _rounded(values: Floats) -> list[float | None]:
    return [float(f"{value:.5g}") if math.isfinite(value) else None for value in values.tolist()]


def _pressure_map(view: ContactView) -> dict[str, Any] | None:
    if view.pressure_map is None or view.z is None:
        return None
    rows = _samples(view.pressure_map.max(axis=1), MAP_POINTS)
    columns = _samples(view.pressure_map.max(axis=0), MAP_POINTS)
    return {
        "x": _rounded(view.x[rows]),
        "z": _rounded(view.z[columns]),
        "ridge": _rounded(view.pressure_map.max(axis=0)[columns]),
        "pressure": quantise(view.pressure_map[np.ix_(rows, columns)]),
    }


def _zoom(view: ContactView) -> dict[str, Any] | None:
    """Return the elements near the contact, in its frame: x along the surface, y on the normal."""
    if not view.section or not view.half_width > 0:
        return None
    nx, ny = view.normal
    turn = np.array([[ny, nx], [-nx, ny]])
    placed = [(part.points[:, :2] - view.centre[:2]) @ turn for part in view.section]
    reach = WINDOW_HALF_WIDTHS * view.half_width
    # A conforming contact's window would be larger than the parts.
    low = np.maximum(-reach, np.min([points.min(axis=0) for points in placed], axis=0))
    high = np.minimum(reach, np.max([points.max(axis=0) for points in placed], axis=0))
    parts = []
    for part, points in zip(view.section, placed, strict=True):
        nodes = points[part.cells.T]
        cells = part.cells[((nodes.max(axis=0) > low) & (nodes.min(axis=0) < high)).all(axis=1)]
        if len(cells):
            mesh, order = pack_mesh(points, cells)
            parts.append({"name": part.name, **mesh, "fields": _fields(part, order)})
    return {"box": [*low.tolist(), *high.tolist()], "parts": parts} if parts else None


def _fields(part: PartFields, nodes: Ints) -> dict[str, Any]:
    values = {name: field[nodes] for name, field in part.values.items()}
    if "stress" in values:
        values["shear"] = largest_shear(values["stress"][:, TENSOR_ORDER])
    if "displacement" in values:
        values["displacement"] = 1e3 * np.linalg.norm(values["displacement"], axis=1)  # µm
    shown = ("von_mises", "shear", "displacement", "temperature")
    return {name: quantise(values[name]) for name in shown if name in values}
