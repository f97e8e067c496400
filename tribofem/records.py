"""What a solved position hands to the runner."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    from analytic.arrays import Floats, Ints

Status = Literal["ok", "open", "lost_contact", "unresolved", "failed"]
FAULTS = ("failed", "unresolved", "lost_contact")
"""The statuses of rows whose values cannot be judged."""
Row = dict[str, Any]
"""One line of sweep.csv by column name. A value that does not apply is absent or None."""


@dataclass(frozen=True)
class Column:
    """A column of sweep.csv. Its `extreme`, if any, enters summary.json under the same name."""

    name: str
    meaning: str
    extreme: Literal["max", "min", "abs"] | None = "max"


@dataclass(frozen=True)
class PartFields:
    """One part's mesh in its true position, with nodal results.

    Cells are 6-node triangles or 18-node wedges, both in VTK's node order. `values` holds
    `displacement` (n, 3), `stress` (n, 6: xx, yy, zz, xy, yz, xz), `von_mises` and
    `contact_pressure`, and `temperature` in °C where heat is solved.
    """

    name: str
    points: Floats
    cells: Ints
    values: dict[str, Floats]


@dataclass(frozen=True)
class ContactView:
    """One loaded contact, as the report's slider shows it.

    `centre` and the unit `normal` are in the frame of the fields. `x` runs along the surface from
    the centre, in the direction of the normal turned 90° clockwise. The profiles are those of the
    plane z = centre[2]. `section` holds both parts cut by that plane, as triangles.
    """

    pair: int
    centre: tuple[float, float, float]
    normal: tuple[float, float]
    half_width: float
    x: Floats
    pressure: Floats
    section: tuple[PartFields, ...]
    hertz_pressure: Floats | None = None
    traction: Floats | None = None
    slipping: Floats | None = None
    temperature: Floats | None = None
    z: Floats | None = None
    pressure_map: Floats | None = None
    """In 3D, the pressure at each `x` (rows) and `z` (columns)."""


@dataclass(frozen=True)
class Position:
    """The solution at one angle. `rows` holds the finite-element columns, `pair` and `status`."""

    angle_deg: float
    rows: list[Row]
    contacts: list[ContactView] = field(default_factory=list)
    parts: list[PartFields] = field(default_factory=list)
    data: dict[str, Any] = field(default_factory=dict)
    """Small JSON values that the kind needs for its findings."""


@dataclass(frozen=True)
class Solution:
    """The finite-element results of a run: its positions, and `data` on the whole motion.

    `probes` are further positions, solved to find the peaks between the sweep's angles.
    """

    positions: list[Position]
    data: dict[str, Any] = field(default_factory=dict)
    probes: list[Position] = field(default_factory=list)


class SolveError(RuntimeError):
    """A solve failed; the message says why."""


class RenderError(RuntimeError):
    """This machine cannot draw the picture; the message says what to install."""
